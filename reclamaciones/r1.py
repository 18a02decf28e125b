"""R1: an electricity claim. Any retailer may make one, whether or not it supplies the point. R1_08 annuls it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from textwrap import shorten

from atr.flujos.reglas import cups_conocido, emisor_activo
from atr.formatos.datos import Datos, todos
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.proceso import MetaProceso, Tramite
from atr.nucleo.tablas import Entra, Habiles, Sale, sin_avisar_a_nadie
from atr.procesos.electricidad.comun.formato import FORMATO
from atr.procesos.electricidad.comun.mensajes import rechazo
from maestras.herramientas.valores import documento_valido
from maestras.models import Agente
from maestras.models.agentes import HABILES_PARA_CERRAR
from maestras.tablas import cnmc
from reclamaciones import cierre, reglas
from reclamaciones.campos_minimos import Campos, Variables
from reclamaciones.contenido import (
    Aportacion,
    Clasificacion,
    PedidoDeReclamacion,
    Persona,
    Planteamiento,
    TablasDeCodigos,
    canonico,
    dia_legible,
    telefono,
)
from reclamaciones.flujo import Clase, Pasos, Plazos, Reclamacion
from reclamaciones.models import Comunicacion, DetalleResolucion, Documento, Resolucion, Subtipo, TipoReclamacion

HABILES_SI_ES_URGENTE, VATIOS_DE_UN_SUMINISTRO_MAYOR = 5, 15_000
FACTURACION_Y_MEDIDA, CORTE_INDEBIDO = "02", "028"
CONSULTA_SOBRE_ACOMETIDA = "02"
MAX_DESCRIPCION, MAX_CIFRAS_DE_CONTRATO = 255, 12
_SUBTIPO_CON_ERRATA = "083"
_CON_TIPO = ("ReclamacionPeticion", "PeticionInformacionAdicionalReclamacion", "CierreReclamacion")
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


# Steps 01 and 04: what the retailer says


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


class Pedido(PedidoDeReclamacion):
    SECTOR, CAMPOS = FORMATO.sector, CAMPOS
    YA_CONTADOS = ("CUPS", "TipoReclamante", "Reclamante", "Comentarios", "DatosSolicitud")

    @cached_property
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

    @staticmethod
    def aportacion(datos: Datos) -> Aportacion:
        fecha = dia_legible(datos["DatosEnvioInformacion"]["FechaInformacion"])
        return Aportacion(texto=datos["Comentarios"], cups=datos["CUPS"][:20], fecha=fecha, es_respuesta=None)

    @cached_property
    def contenido(self) -> Datos:
        solicitud = self.datos["DatosSolicitud"] | {"Tipo": "", "Subtipo": ""}
        return dict(canonico(self.datos), CUPS="", DatosSolicitud=solicitud)

    def dispensa(self, clave: str, subtipo: Subtipo) -> bool:
        """Only one reason for an enquiry is about a connection's file, and step 04 cannot give a reason."""
        if clave == "sol_nuevos_suministro" and "motivo_consulta" in subtipo.campos_minimos:
            return CONSULTA_SOBRE_ACOMETIDA not in CAMPOS.valores("motivo_consulta", [self.datos])
        return clave == "motivo_consulta" and subtipo.codigo != self.planteamiento.clasificacion.subtipo


def _persona(datos: Datos | None, identidad: str) -> Persona | None:
    if not datos:
        return None
    nombre = datos["Nombre"]
    return Persona(
        tipo_de_documento=datos[identidad]["TipoIdentificador"],
        documento=datos[identidad]["Identificador"],
        nombre=nombre.get("NombreDePila"),
        apellidos=tuple(map(nombre.get, ("PrimerApellido", "SegundoApellido", "RazonSocial"))),
        telefono=", ".join(telefono(uno.get("PrefijoPais"), uno.get("Numero")) for uno in todos(datos, "Telefono")),
        correo=datos.get("CorreoElectronico", ""),
    )


# Checks and limits


@regla("Los documentos del cliente y del reclamante son válidos")
def documentos_validos(s: Reclamacion, t: Tramite) -> Veredicto:
    personas = list(filter(None, (s.pedido.planteamiento.cliente, s.pedido.planteamiento.reclamante)))
    return all(documento_valido(una.tipo_de_documento, una.documento) for una in personas) if personas else None


def limite_si_es_urgente(s: Reclamacion, t: Tramite) -> date | None:
    """RD 1955/2000, art. 103.2: metering, invoices and wrongful cuts, on a supply that is small or of unknown power."""
    tipo, subtipo = s.caso.clasificacion
    if s.punto and (tipo == FACTURACION_Y_MEDIDA or subtipo == CORTE_INDEBIDO):
        contrato = reglas.ultimo_contrato(s)
        if max(contrato.vatios if contrato else (), default=0) < VATIOS_DE_UN_SUMINISTRO_MAYOR:
            return t.calendario.sumar_habiles(s.fecha_recepcion, HABILES_SI_ES_URGENTE)
    return None


# Steps 02, 03 and 05: what the distributor says


def con_el_cups_de_ahora(
    s: Reclamacion, t: Tramite, paso: str, mensaje: Sale, agente: Agente, hechos: Datos
) -> tuple[Datos, Datos]:
    """Step 04 may have moved the claim. The heading names its point now, as the retailer wrote it."""
    cabecera, datos = FORMATO.redactar(s, t, paso, mensaje, agente, hechos)
    cups = next((uno["CUPS"] for uno in s.caso.aportado() if uno["CUPS"][:20] == s.cups), s.cups)
    return cabecera | {"CUPS": cups}, datos


def aceptacion(s: Reclamacion, t: Tramite) -> None:
    s.enviar(t, "02", DatosAceptacion={"FechaAceptacion": t.hoy, "CodigoReclamacionDistribuidora": s.codigo})


def informacion(s: Reclamacion, t: Tramite, comunicacion: Comunicacion, documentos: Sequence[Documento]) -> None:
    nuevo = t.codigos.etiqueta(s.TABLA_DE_TIPO, comunicacion.subtipo)
    datos = {
        "DatosInformacion": _codigos_propios(s) | {"TipoComunicacion": _TIPO_DE_COMUNICACION[comunicacion.clase]},
        "Comentarios": comunicacion.texto or f"Se retipifica al subtipo {comunicacion.subtipo}: {nuevo}.",
    }
    s.enviar(t, "03", datos, _bloque(comunicacion, nuevo), _documentos(documentos))


def notificacion_de_cierre(s: Reclamacion, t: Tramite, resolucion: Resolucion, documentos: Sequence[Documento]) -> None:
    tipo, subtipo = s.caso.clasificacion
    cerrada = _codigos_propios(s) | {
        "Fecha": t.hoy,
        "Hora": t.ahora.time(),
        "Tipo": tipo,
        "Subtipo": subtipo,
        "ResultadoReclamacion": s.motivo,
        "DetalleResultado": detalle_en_el_esquema(resolucion.detalle),
        "IndemnizacionAbonada": resolucion.importe,
        "NumExpedienteAnomaliaFraude": s.caso.ultimo_valor("numero_expediente_fraude"),
    }
    texto = cierre.para_el_comercializador(resolucion)
    datos = {"DatosCierre": cerrada, "CodContrato": _su_contrato(s), "Comentarios": texto}
    s.enviar(t, "05", datos, _documentos(documentos))


def _codigos_propios(s: Reclamacion) -> Datos:
    expediente = s.caso.ultimo_valor("sol_nuevos_suministro")
    return {"CodigoReclamacionDistribuidora": s.codigo, "NumExpedienteAcometida": expediente}


def _su_contrato(s: Reclamacion) -> str:
    """Any retailer may claim, and only the point's own learns its contract."""
    contrato = s.punto.contrato if s.punto else None
    codigo = contrato.codigo if contrato and contrato.comercializador_id == s.agente_id else ""
    return codigo if codigo.isascii() and codigo.isdigit() and len(codigo) <= MAX_CIFRAS_DE_CONTRATO else ""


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


@registrar
class R1(Reclamacion):
    CODIGO, TITULO, PEDIDO = "R1", "Reclamación de electricidad", Pedido
    FORMATO = replace(FORMATO, redactar=con_el_cups_de_ahora)
    TABLA_DE_TIPO = "subtipo_reclamacion_electricidad"

    MENSAJES = {
        "01": Entra("ReclamacionPeticion", "Solicitud"),
        "02": Sale("AceptacionReclamacion", "Respuesta"),
        "02 rechazo": Sale("RechazoReclamacion", "Respuesta"),
        "03": Sale("PeticionInformacionAdicionalReclamacion", "Información al comercializador"),
        "04": Entra("EnvioInformacionReclamacion", "Información del comercializador"),
        "05": Sale("CierreReclamacion", "Cierre"),
    }
    COMUNICA_CON = "03"
    PASOS = Pasos(
        recibir=[reglas.clasificar],
        aceptar=aceptacion,
        rechazar=rechazo("02 rechazo"),
        comunicar=informacion,
        cerrar=notificacion_de_cierre,
        anular=sin_avisar_a_nadie,
    )
    INFORMA_DE_TODOS_LOS_FALLOS = True
    COMPROBACIONES = (
        ("70", emisor_activo),
        ("01", cups_conocido),
        ("36", documentos_validos),
        ("85", reglas.subtipo_del_tipo("subtipo del tipo {tipo}, pues el {subtipo} no lo es")),
        ("85", reglas.con_campos_minimos("{campos}")),
        ("84", reglas.sin_duplicar),
    )
    AVISOS = (reglas.no_es_el_titular,)
    PLAZOS = Plazos(
        responder=Habiles(5),
        aportar=timedelta(days=20),
        # Ley 10/2025, art. 17, gives 15 working days.
        cerrar=(
            Habiles(HABILES_PARA_CERRAR),
            limite_si_es_urgente,
            reglas.limite_de_los_ajustes,
            reglas.limite_que_trae,
        ),
    )
    RESULTADOS = {
        "01": cierre.sin_incoherencia_por_aclarar,  # Procedente
        "02": cierre.sin_peticion_abierta,  # Improcedente
        "03": cierre.falta_algo_del_reclamante,  # No gestionable
        "05": cierre.igual_a_otra_al_retipificar,  # Duplicada
    }

    TABLAS = TablasDeCodigos(
        resultado="resultado_reclamacion_electricidad",
        informacion="informacion_adicional_electricidad",
        reclamante="tipo_reclamante_electricidad",
    )
    ETIQUETAS = {
        "tipo_reclamacion_electricidad": (TipoReclamacion, [f"{esquema}:Tipo" for esquema in _CON_TIPO]),
        TABLA_DE_TIPO: (Subtipo, [f"{esquema}:Subtipo" for esquema in _CON_TIPO]),
        "detalle_resolucion_electricidad": (DetalleResolucion, ["CierreReclamacion:DetalleResultado"]),
    }

    class Meta(MetaProceso):
        pass
