"""R1: the checks and messages of an electricity claim, and its annulment."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from textwrap import shorten

from atr.flujos import anulacion
from atr.flujos.reglas import cups_conocido, emisor_activo
from atr.formatos.datos import Datos, primero
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad.anulacion import AnulacionElectrica
from atr.procesos.electricidad.mensajes import DeElectricidad
from maestras.herramientas.valores import documento_valido
from maestras.tablas import cnmc
from reclamaciones import reglas
from reclamaciones.campos_minimos import Campos, Variables
from reclamaciones.contenido import (
    Aportacion,
    Clasificacion,
    Persona,
    Planteamiento,
    TablasDeCodigos,
    dia_legible,
    telefono,
)
from reclamaciones.flujo import Clase, ReclamacionBase
from reclamaciones.models import Comunicacion, DetalleResolucion, Documento, Resolucion, Subtipo, TipoReclamacion

# RD 1955/2000, art. 103.2: metering, invoices and wrongful cuts, on a small supply.
HABILES_SI_ES_URGENTE, VATIOS_DE_UN_SUMINISTRO_MAYOR = 5, 15_000
FACTURACION_Y_MEDIDA, CORTE_INDEBIDO = "02", "028"
CONSULTA_SOBRE_ACOMETIDA = "02"
MAX_DESCRIPCION, MAX_CIFRAS_DE_CONTRATO = 255, 12
_SUBTIPO_CON_ERRATA = "083"
_PASOS = ("ReclamacionPeticion", "PeticionInformacionAdicionalReclamacion", "CierreReclamacion")
_TIPO_DE_COMUNICACION: dict[str, str] = {
    Clase.PETICION: "01",
    Clase.INFORMACION: "02",
    Clase.RETIPIFICACION: "03",
    Clase.PETICION_PARA_RETIPIFICAR: "04",
}
_DETALLES = (
    "VariablesDetalleReclamacion/VariableDetalleReclamacion/",
    "VariablesAportacionInformacionParaRetipificacion/VariableAportacionInformacionParaRetipificacion/",
)


def _en_detalle(ruta: str) -> list[str]:
    return [bloque + ruta for bloque in _DETALLES]


CAMPOS = Campos(
    Variables("VariablesAportacionInformacion/VariableAportacionInformacion", "Variable", "Valor"),
    cups=["CUPS"],
    comentarios=["Comentarios"],
    nif_cliente=["Cliente/IdCliente/Identificador", "Reclamante/IdReclamante/Identificador"],
    nombre_cliente=["Cliente/Nombre", "Reclamante/Nombre"],
    telefono_contacto=[
        *_en_detalle("Contacto/Telefono/Numero"),
        "Cliente/Telefono/Numero",
        "Reclamante/Telefono/Numero",
    ],
    persona_de_contacto=_en_detalle("Contacto/PersonaDeContacto"),
    correo_contacto=[
        *_en_detalle("Contacto/CorreoElectronico"),
        "Cliente/CorreoElectronico",
        "Reclamante/CorreoElectronico",
    ],
    cta_banco=_en_detalle("IBAN"),
    num_fact=_en_detalle("NumFacturaATR"),
    codigo_de_solicitud=_en_detalle("CodigoSolicitud"),
    cod_reclam_anterior=_en_detalle("CodigoSolicitudReclamacion"),
    sol_nuevos_suministro=[*_en_detalle("NumExpedienteAcometida"), "DatosEnvioInformacion/NumExpedienteAcometida"],
    numero_expediente_fraude=_en_detalle("NumExpedienteFraude"),
    fecha_desde=_en_detalle("FechaDesde"),
    fecha_hasta=_en_detalle("FechaHasta"),
    fecha_incidente=_en_detalle("FechaIncidente"),
    ubicacion_incidencia=_en_detalle("UbicacionIncidencia"),
    importe_reclamado=_en_detalle("ImporteReclamado"),
    concepto_contratacion=_en_detalle("ParametroContratacion"),
    tipo_concepto_facturado=_en_detalle("TipoConceptoFacturado"),
    tipo_atencion_incorrecta=_en_detalle("TipoDeAtencionIncorrecta"),
    lectura=_en_detalle("LecturasAportadas"),
    fecha_de_lectura=_en_detalle("FechaLectura"),
    documento_adjunto=["RegistrosDocumento/RegistroDoc/DireccionUrl"],
    codigo_incidencia=_en_detalle("CodigoIncidencia"),
    cau=_en_detalle("CAU"),
    disconformidad_autoconsumo=_en_detalle("DisconformidadAutoconsumo"),
    motivo_consulta=[_DETALLES[0] + "MotivoConsulta"],
)


@regla("Los documentos del cliente y del reclamante son válidos")
def documentos_validos(s: ReclamacionBase, t: Tramite) -> Veredicto:
    personas = list(filter(None, (s.planteamiento.cliente, s.planteamiento.reclamante)))
    return all(documento_valido(una.tipo_de_documento, una.documento) for una in personas) if personas else None


@registrar
class ReclamacionElectrica(DeElectricidad, ReclamacionBase):
    CODIGO, TITULO = "R1", "Reclamación de electricidad"
    MENSAJE, SEGUIMIENTO = "ReclamacionPeticion/R1/01", "EnvioInformacionReclamacion/R1/04"
    COMUNICA_CON = "PeticionInformacionAdicionalReclamacion"
    ESQUEMA_DE_RECHAZO = "RechazoReclamacion"
    ENVIA = ("AceptacionReclamacion", ESQUEMA_DE_RECHAZO, COMUNICA_CON, "CierreReclamacion")
    TABLA_DE_TIPO = "subtipo_reclamacion_electricidad"
    NOMBRES_DE_PASOS = {"03": "Información al comercializador", "04": "Información del comercializador", "05": "Cierre"}
    INFORMA_DE_TODOS_LOS_FALLOS = True
    COMPROBACIONES = (
        ("70", emisor_activo),
        ("01", cups_conocido),
        ("36", documentos_validos),
        ("85", reglas.subtipo_del_tipo("subtipo del tipo {tipo}, pues el {subtipo} no lo es")),
        ("85", reglas.con_campos_minimos("{campos}")),
        ("84", reglas.sin_duplicar),
    )
    CAMPOS = CAMPOS
    TABLAS = TablasDeCodigos(
        resultado="resultado_reclamacion_electricidad",
        informacion="informacion_adicional_electricidad",
        reclamante="tipo_reclamante_electricidad",
    )
    ETIQUETAS = {
        "tipo_reclamacion_electricidad": (TipoReclamacion, [f"{paso}:Tipo" for paso in _PASOS]),
        TABLA_DE_TIPO: (Subtipo, [f"{paso}:Subtipo" for paso in _PASOS]),
        "detalle_resolucion_electricidad": (DetalleResolucion, ["CierreReclamacion:DetalleResultado"]),
    }
    YA_CONTADOS = ("CUPS", "TipoReclamante", "Reclamante", "Comentarios", "DatosSolicitud")

    class Meta(MetaProceso):
        verbose_name = "reclamación de electricidad"
        verbose_name_plural = "reclamaciones de electricidad"

    # Steps 01 and 04

    @property
    def planteamiento(self) -> Planteamiento:
        datos, solicitud = self.datos, self.datos["DatosSolicitud"]
        return Planteamiento(
            clasificacion=Clasificacion(solicitud["Tipo"], solicitud["Subtipo"]),
            cups=datos["CUPS"][:20],
            clase_de_reclamante=datos["TipoReclamante"],
            reclamante=_persona(datos.get("Reclamante"), "IdReclamante"),
            cliente=_persona(datos.get("Cliente"), "IdCliente"),
            texto=datos.get("Comentarios", ""),
            prioritaria=solicitud["Prioritario"] == "S" if "Prioritario" in solicitud else None,
            limite_legal=dia_legible(solicitud.get("FechaLimite")),
            referencia_de_origen=solicitud.get("ReferenciaOrigen", ""),
        )

    def leer_aportacion(self, datos: Datos) -> Aportacion:
        fecha = dia_legible(datos["DatosEnvioInformacion"]["FechaInformacion"])
        return Aportacion(texto=datos["Comentarios"], cups=datos["CUPS"][:20], fecha=fecha, es_respuesta=None)

    @cached_property
    def contenido(self) -> Datos:
        solicitud = self.datos["DatosSolicitud"] | {"Tipo": "", "Subtipo": ""}
        return self.datos | {"CUPS": "", "DatosSolicitud": solicitud}

    def campos_exigidos(self, subtipo: Subtipo) -> list[str]:
        """Only one reason for an enquiry is about a connection's file, and step 04 cannot give a reason."""
        claves = super().campos_exigidos(subtipo)
        if "motivo_consulta" not in claves:
            return claves
        sobran = set()
        if CONSULTA_SOBRE_ACOMETIDA not in CAMPOS.valores("motivo_consulta", [self.datos]):
            sobran.add("sol_nuevos_suministro")
        if subtipo.codigo != self.planteamiento.clasificacion.subtipo:
            sobran.add("motivo_consulta")
        return [clave for clave in claves if clave not in sobran]

    def habiles_para_cerrar(self) -> int:
        """A supply whose power is not known gets the shorter limit."""
        tipo, subtipo = self.clasificacion_actual
        if self.punto and (tipo == FACTURACION_Y_MEDIDA or subtipo == CORTE_INDEBIDO):
            contrato = self.punto.contrato or next(reversed(self.punto.contratos_terminados), None)
            if max(contrato.vatios if contrato else (), default=0) < VATIOS_DE_UN_SUMINISTRO_MAYOR:
                return HABILES_SI_ES_URGENTE
        return super().habiles_para_cerrar()

    # Steps 02, 03 and 05

    @property
    def cups_de_la_cabecera(self) -> str:
        """That of its point now, as the retailer wrote it."""
        return next((str(uno["CUPS"]) for uno in self.aportado() if uno["CUPS"][:20] == self.cups), self.cups)

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        aceptacion = {"FechaAceptacion": t.hoy, "CodigoReclamacionDistribuidora": self.codigo}
        self.responder(t, "02", "AceptacionReclamacion", {"DatosAceptacion": aceptacion})
        return ""

    def enviar_comunicacion(self, t: Tramite, comunicacion: Comunicacion, documentos: Sequence[Documento]) -> None:
        nuevo = t.codigos.etiqueta(self.TABLA_DE_TIPO, comunicacion.subtipo)
        datos = {
            "DatosInformacion": self._codigos_propios()
            | {"TipoComunicacion": _TIPO_DE_COMUNICACION[comunicacion.clase]},
            "Comentarios": comunicacion.texto or f"Se retipifica al subtipo {comunicacion.subtipo}: {nuevo}.",
        }
        self.responder(t, "03", self.COMUNICA_CON, datos | _bloque(comunicacion, nuevo) | _documentos(documentos))

    def enviar_cierre(self, t: Tramite, resolucion: Resolucion, documentos: Sequence[Documento]) -> None:
        tipo, subtipo = self.clasificacion_actual
        cierre = self._codigos_propios() | {
            "Fecha": t.hoy,
            "Hora": t.ahora.time(),
            "Tipo": tipo,
            "Subtipo": subtipo,
            "ResultadoReclamacion": self.motivo,
            "DetalleResultado": detalle_en_el_esquema(resolucion.detalle),
            "IndemnizacionAbonada": resolucion.importe,
            "NumExpedienteAnomaliaFraude": self.ultimo_valor("numero_expediente_fraude"),
        }
        datos = {"DatosCierre": cierre, "CodContrato": self._su_contrato(), "Comentarios": resolucion.texto}
        self.responder(t, "05", "CierreReclamacion", datos | _documentos(documentos))

    def _codigos_propios(self) -> Datos:
        expediente = self.ultimo_valor("sol_nuevos_suministro")
        return {"CodigoReclamacionDistribuidora": self.codigo, "NumExpedienteAcometida": expediente}

    def _su_contrato(self) -> str:
        """Any retailer may claim, and only the point's own learns its contract."""
        contrato = self.punto.contrato if self.punto else None
        codigo = contrato.codigo if contrato and contrato.comercializador_id == self.agente_id else ""
        return codigo if codigo.isascii() and codigo.isdigit() and len(codigo) <= MAX_CIFRAS_DE_CONTRATO else ""


@registrar
class AnulacionDeReclamacion(AnulacionElectrica):
    CODIGO, TITULO = "R1_08", "Anulación de reclamación de electricidad"
    MENSAJE, PASO_DE_RESPUESTA = "AnulacionSolicitudReclamacion/R1/08", "09"
    APROBACION, ESQUEMA_DE_RECHAZO = "AceptacionAnulacionReclamacion", "RechazoReclamacion"
    ENVIA = (APROBACION, ESQUEMA_DE_RECHAZO)
    NO_EXISTE = "G3"
    COMPROBACIONES = (
        ("G3", anulacion.existe),
        ("43", anulacion.sin_activar),
        ("42", anulacion.sin_empezar),
    )

    class Meta(MetaProceso):
        pass


def detalle_en_el_esquema(codigo: str) -> str:
    """The XSD spells the details of one subtype with a trailing space. Reading it is too slow to do for them all."""
    if not codigo.startswith(_SUBTIPO_CON_ERRATA):
        return codigo
    permitidos = cnmc.valores_permitidos("CierreReclamacion", "DetalleResultado")
    return next((permitido for permitido in permitidos if permitido.strip() == codigo), codigo)


def _bloque(comunicacion: Comunicacion, nombre_del_subtipo: str) -> Datos:
    """Each kind of communication has its own. The whole text is in `Comentarios`."""
    resumen = shorten(comunicacion.texto, MAX_DESCRIPCION, placeholder="…")
    nuevo = {"Tipo": comunicacion.tipo, "Subtipo": comunicacion.subtipo}
    if comunicacion.clase == Clase.INFORMACION:
        return {"InformacionIntermedia": {"DescInformacionIntermedia": resumen}}
    if comunicacion.clase == Clase.RETIPIFICACION:
        return {"Retipificacion": nuevo | {"DescRetipificacion": nombre_del_subtipo}}
    limite = {"FechaLimiteEnvio": comunicacion.limite}
    if comunicacion.clase == Clase.PETICION:
        peticion = {"TipoInformacionAdicional": comunicacion.tipo_informacion, "DescPeticionInformacion": resumen}
        return {"SolicitudesInformacionAdicional": {"SolicitudInformacionAdicional": peticion | limite}}
    return {"SolicitudesInformacionAdicional": {"SolicitudInformacionAdicionalParaRetipificacion": nuevo | limite}}


def _documentos(documentos: Sequence[Documento]) -> Datos:
    enlaces = [{"TipoDocAportado": uno.tipo, "DireccionUrl": uno.url} for uno in documentos]
    return {"RegistrosDocumento": {"RegistroDoc": enlaces}} if enlaces else {}


def _persona(datos: Datos | None, identidad: str) -> Persona | None:
    if not datos:
        return None
    nombre, tel = datos["Nombre"], primero(datos, "Telefono") or {}
    return Persona(
        tipo_de_documento=datos[identidad]["TipoIdentificador"],
        documento=datos[identidad]["Identificador"],
        nombre=nombre.get("NombreDePila"),
        apellidos=tuple(map(nombre.get, ("PrimerApellido", "SegundoApellido", "RazonSocial"))),
        telefono=telefono(tel.get("PrefijoPais"), tel.get("Numero")),
        correo=datos.get("CorreoElectronico", ""),
    )
