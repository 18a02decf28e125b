"""A1_48: a gas claim. Any retailer may make one, with or without a CUPS. A1_46 annuls it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from functools import cached_property
from textwrap import shorten

from atr.flujos.reglas import cups_conocido, emisor_activo
from atr.formatos.datos import Datos, primero
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Tramite
from atr.nucleo.tablas import Entra, Habiles, Sale, sin_avisar_a_nadie
from atr.procesos.gas.comun.formato import FORMATO
from atr.procesos.gas.comun.mensajes import ACEPTADA, con_etiqueta, rechazo, resultado
from maestras.models.agentes import HABILES_PARA_CERRAR
from reclamaciones import cierre, reglas, tablas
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

POR_INICIATIVA_PROPIA = "01"
MAX_DESCRIPCION = 100
REFERENCIA = "claimreferencelist/claimreference/"
_NO_DISTINGUEN = ("comreferencenum", "reqdate", "reqhour", "claimtype", "claimsubtype", "cups")
_INTERVENCION: dict[str, str] = {
    Clase.RETIPIFICACION: "01",
    Clase.PETICION: "02",
    Clase.INFORMACION: "04",
    Clase.PETICION_PARA_RETIPIFICAR: "05",
}


# A1 and A26: what the retailer says


def _en_referencia(*rutas: str) -> list[str]:
    return [REFERENCIA + ruta for ruta in rutas]


CAMPOS = Campos(
    Variables("variableinflist/variableinf", "variabletype", "variablevalue"),
    cups=["cups"],
    comentarios=["extrainfo"],
    nif_cliente=["claimer/claimerid/claimerdocumentnum", *_en_referencia("client/document/documentnum")],
    nombre_cliente=["claimer/claimername", *_en_referencia("client/name")],
    telefono_contacto=[
        *_en_referencia("contact/contacttelephone/telephonenumber", "client/telephone/telephonenumber"),
        "claimer/claimertelephone/claimertelephone1",
    ],
    persona_de_contacto=_en_referencia("contact/contactname"),
    correo_contacto=[*_en_referencia("contact/contactemail", "client/email"), "claimer/claimeremail"],
    cta_banco=_en_referencia("iban"),
    num_fact=_en_referencia("invoicenumber"),
    codigo_de_solicitud=_en_referencia("comreferencenum"),
    cod_reclam_anterior=_en_referencia("targetclaimcomreferencenum", "comreferencenum"),
    sol_nuevos_suministro=_en_referencia("nnssexpedient"),
    numero_expediente_fraude=_en_referencia("fraudrecordnum"),
    fecha_desde=_en_referencia("incidentperiod/datefrom"),
    fecha_hasta=_en_referencia("incidentperiod/dateto"),
    fecha_incidente=_en_referencia("incident/incidentdate"),
    ubicacion_incidencia=_en_referencia("incidentlocation"),
    importe_reclamado=_en_referencia("claimedcompensation"),
    concepto_contratacion=_en_referencia("conceptcontract"),
    tipo_concepto_facturado=_en_referencia("conceptfacturation"),
    tipo_atencion_incorrecta=_en_referencia("wrongattentiontype"),
    lectura=_en_referencia("reading/readingvalue"),
    fecha_de_lectura=_en_referencia("reading/readingdate"),
    documento_adjunto=["registerdoclist/registerdoc/url"],
)


class Pedido(PedidoDeReclamacion):
    SECTOR, CAMPOS = FORMATO.sector, CAMPOS
    YA_CONTADOS = (
        *("cups", "comreferencenum", "reqcode", "reqdate", "reqhour", "sequential", "extrainfo", "claimer"),
        *("claimertype", "claimtype", "claimsubtype", "priority", "legallimitdate", "informationtype"),
        "originreference",
    )

    @cached_property
    def planteamiento(self) -> Planteamiento:
        datos = self.datos
        return Planteamiento(
            clasificacion=Clasificacion(datos["claimtype"], datos["claimsubtype"]),
            cups=datos.get("cups", ""),
            clase_de_reclamante=datos["claimertype"],
            reclamante=_reclamante(datos.get("claimer")),
            cliente=_cliente(primero(datos, REFERENCIA + "client")),
            texto=datos.get("extrainfo", ""),
            prioritaria=datos["priority"] != "0" if "priority" in datos else None,
            limite_legal=dia_legible(datos.get("legallimitdate")),
            referencia_de_origen=datos.get("originreference", ""),
        )

    @staticmethod
    def aportacion(datos: Datos) -> Aportacion:
        dias = filter(None, (dia_legible(datos["reqdate"]), dia_legible(datos["informationdate"])))
        return Aportacion(
            texto=datos.get("extrainfo", ""),
            cups=datos.get("cups", ""),
            fecha=max(dias, default=None),
            es_respuesta=datos["informationtype"] != POR_INICIATIVA_PROPIA,
        )

    @cached_property
    def contenido(self) -> Datos:
        return {campo: canonico(valor) for campo, valor in self.datos.items() if campo not in _NO_DISTINGUEN}


def _reclamante(datos: Datos | None) -> Persona | None:
    if not datos:
        return None
    nombre, tel = datos["claimername"], datos.get("claimertelephone") or {}
    return Persona(
        tipo_de_documento=datos["claimerid"]["claimerdocumenttype"],
        documento=datos["claimerid"]["claimerdocumentnum"],
        nombre=nombre.get("claimerfirstname"),
        apellidos=tuple(map(nombre.get, ("claimerlastname", "claimersecondname", "claimerbusinessname"))),
        telefono=telefono(tel.get("claimerprefixtel1"), tel.get("claimertelephone1")),
        correo=datos.get("claimeremail", ""),
    )


def _cliente(datos: Datos | None) -> Persona | None:
    if not datos:
        return None
    nombre, tel = datos["name"], datos.get("telephone") or {}
    return Persona(
        tipo_de_documento=datos["document"]["documenttype"],
        documento=datos["document"]["documentnum"],
        nombre=nombre.get("firstname"),
        apellidos=tuple(map(nombre.get, ("familyname1", "familyname2", "businessName"))),
        telefono=telefono(tel.get("telephoneprefix"), tel.get("telephonenumber")),
        correo=datos.get("email", ""),
    )


# A2, A25 and A3: what the distributor says


def aceptacion(s: Reclamacion, t: Tramite) -> None:
    s.enviar(t, "A2", resultado(t, ACEPTADA), srcode=s.codigo)


def informacion(s: Reclamacion, t: Tramite, comunicacion: Comunicacion, documentos: Sequence[Documento]) -> None:
    peticion = {
        "moreinformation": comunicacion.texto,
        "moreinformationtype": comunicacion.tipo_informacion,
        "limitsenddate": comunicacion.limite,
    }
    s.enviar(
        t,
        "A25",
        _clasificacion(s),
        _documentos(t, documentos),
        # A request's text goes in its own block: `extrainfo` is shorter.
        {"informationlist": {"information": peticion}} if comunicacion.limite else {"extrainfo": comunicacion.texto},
        srcode=s.codigo,
        sequential=f"{comunicacion.numero:02d}",
        interventiontype=_INTERVENCION[comunicacion.clase],
        newclaimtype=comunicacion.tipo,
        newclaimsubtype=comunicacion.subtipo,
    )


def notificacion_de_cierre(s: Reclamacion, t: Tramite, resolucion: Resolucion, documentos: Sequence[Documento]) -> None:
    descripcion = tablas.descripcion(resolucion.nombre_del_detalle)
    s.enviar(
        t,
        "A3",
        _clasificacion(s),
        con_etiqueta(t, "result", s.TABLAS.resultado, s.motivo),
        _documentos(t, documentos),
        srcode=s.codigo,
        resolutiondetail=resolucion.detalle,
        resolutiondetaildesc=shorten(descripcion, MAX_DESCRIPCION, placeholder="…"),
        creditedcompensation=resolucion.importe,
        anomalyfraudrecordnum=s.caso.ultimo_valor("numero_expediente_fraude"),
        extrainfo=cierre.para_el_comercializador(resolucion),
    )


def _clasificacion(s: Reclamacion) -> Datos:
    """Its type and subtype now, in place of those that came."""
    tipo, subtipo = s.caso.clasificacion
    return {"claimtype": tipo, "claimsubtype": subtipo}


def _documentos(t: Tramite, documentos: Sequence[Documento]) -> Datos:
    enlaces = [{"date": t.hoy, "doctype": uno.tipo, "url": uno.url} for uno in documentos]
    return {"registerdoclist": {"registerdoc": enlaces}} if enlaces else {}


@registrar
class A1_48(Reclamacion):
    CODIGO, TITULO, PEDIDO = "A1_48", "Reclamación", Pedido
    # A reused reference is no duplicate: it does not enter.
    FORMATO = replace(FORMATO, por_referencia_repetida="")
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "claimsubtype", "subtipo_reclamacion"

    MENSAJES = {
        "A1": Entra("A148", "Solicitud"),
        "A2": Sale("A248", "Respuesta"),
        "A25": Sale("A2548", "Información al comercializador"),
        "A26": Entra("A2648", "Información del comercializador"),
        "A3": Sale("A348", "Activación o cierre"),
    }
    COMUNICA_CON = "A25"
    PASOS = Pasos(
        recibir=[reglas.clasificar],
        aceptar=aceptacion,
        rechazar=rechazo,
        comunicar=informacion,
        cerrar=notificacion_de_cierre,
        anular=sin_avisar_a_nadie,
    )
    COMPROBACIONES = (
        ("R77", emisor_activo),
        ("R29", cups_conocido),
        ("R74", reglas.subtipo_del_tipo("el subtipo {subtipo} no pertenece al tipo {tipo}")),
        ("R74", reglas.con_campos_minimos("faltan campos mínimos: {campos}")),
        ("R81", reglas.sin_duplicar),
    )
    AVISOS = (reglas.no_es_el_titular,)
    PLAZOS = Plazos(
        responder=Habiles(5),
        aportar=timedelta(days=20),
        # Ley 10/2025, art. 17, gives 15 working days.
        cerrar=(Habiles(HABILES_PARA_CERRAR), reglas.limite_de_los_ajustes, reglas.limite_que_trae),
    )
    RESULTADOS = {
        "01": cierre.sin_incoherencia_por_aclarar,  # Procedente
        "02": cierre.sin_peticion_abierta,  # Improcedente
        "03": cierre.falta_algo_del_reclamante,  # No gestionable
        "05": cierre.igual_a_otra_al_retipificar,  # Duplicada
    }
    # Gas's table took these from electricity's.
    DETALLES_AJENOS = (
        *("0080202", "0670106"),  # The ICP
        *("0090105", "0090208", "0360203"),  # The load curve
        *("0090107", "0090209", "0360201"),  # Reactive energy, and a meter's integrators
        *("0340102", "0340103", "0660102", "0660103"),  # Power and voltage
        *("0030102", "0670102", "0060102"),  # Current transformers and concentrators
        *("0210208", "0350204"),  # Zonal quality, and the electrical certificate
    )

    TABLAS = TablasDeCodigos(
        resultado="resultado_reclamacion",
        informacion="informacion_adicional",
        reclamante="tipo_reclamante",
    )
    ETIQUETAS = {
        "tipo_reclamacion": (TipoReclamacion, ["claimtype", "newclaimtype"]),
        TABLA_DE_TIPO: (Subtipo, ["claimsubtype", "newclaimsubtype"]),
        "detalle_resolucion": (DetalleResolucion, ["resolutiondetail"]),
    }

    class Meta(MetaProceso):
        pass
