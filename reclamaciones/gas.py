"""A1_48: the checks and messages of a gas claim."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from textwrap import shorten

from atr.flujos.reglas import cups_conocido, emisor_activo
from atr.formatos.datos import Datos, primero
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas.mensajes import ACEPTADA, DeGas, con_etiqueta, resultado
from reclamaciones import reglas, tablas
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
subtipo_del_tipo = reglas.subtipo_del_tipo("el subtipo {subtipo} no pertenece al tipo {tipo}")
con_campos_minimos = reglas.con_campos_minimos("faltan campos mínimos: {campos}")


@registrar
class Reclamacion(DeGas, ReclamacionBase):
    CODIGO, NUMERO, TITULO = "A1_48", "48", "Reclamación"
    MENSAJE, SEGUIMIENTO, COMUNICA_CON = "A148", "A2648", "A2548"
    ENVIA = ("A248", "A2548", "A348")
    HABILES_PARA_RESPONDER = 5
    RECHAZA_REFERENCIA_REPETIDA = False
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "claimsubtype", "subtipo_reclamacion"
    COMPROBACIONES = (
        ("R77", emisor_activo),
        ("R29", cups_conocido),
        ("R74", subtipo_del_tipo),
        ("R74", con_campos_minimos),
        ("R81", reglas.sin_duplicar),
    )
    CAMPOS = CAMPOS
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
    YA_CONTADOS = (
        *("cups", "comreferencenum", "reqcode", "reqdate", "reqhour", "sequential", "extrainfo", "claimer"),
        *("claimertype", "claimtype", "claimsubtype", "priority", "legallimitdate", "informationdate"),
        *("informationtype", "originreference"),
    )

    class Meta(MetaProceso):
        verbose_name = "reclamación"
        verbose_name_plural = "reclamaciones"

    # A1 and A26

    @property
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

    def leer_aportacion(self, datos: Datos) -> Aportacion:
        dias = filter(None, (dia_legible(datos["reqdate"]), dia_legible(datos["informationdate"])))
        return Aportacion(
            texto=datos.get("extrainfo", ""),
            cups=datos.get("cups", ""),
            fecha=max(dias, default=None),
            es_respuesta=datos["informationtype"] != POR_INICIATIVA_PROPIA,
        )

    @cached_property
    def contenido(self) -> Datos:
        return {campo: valor for campo, valor in self.datos.items() if campo not in _NO_DISTINGUEN}

    # A2, A25 and A3

    @property
    def clasificacion(self) -> Datos:
        """Its type and subtype now."""
        tipo, subtipo = self.clasificacion_actual
        return {"claimtype": tipo, "claimsubtype": subtipo}

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.responder(t, "A2", resultado(t, ACEPTADA), srcode=self.codigo)
        return ""

    def enviar_comunicacion(self, t: Tramite, comunicacion: Comunicacion, documentos: Sequence[Documento]) -> None:
        peticion = {
            "moreinformation": comunicacion.texto,
            "moreinformationtype": comunicacion.tipo_informacion,
            "limitsenddate": comunicacion.limite,
        }
        self.responder(
            t,
            "A25",
            self.clasificacion,
            _documentos(t, documentos),
            # A request's text goes in its own block: `extrainfo` is shorter.
            {"informationlist": {"information": peticion}}
            if comunicacion.limite
            else {"extrainfo": comunicacion.texto},
            srcode=self.codigo,
            sequential=f"{comunicacion.numero:02d}",
            interventiontype=_INTERVENCION[comunicacion.clase],
            newclaimtype=comunicacion.tipo,
            newclaimsubtype=comunicacion.subtipo,
        )

    def enviar_cierre(self, t: Tramite, resolucion: Resolucion, documentos: Sequence[Documento]) -> None:
        descripcion = tablas.descripcion(resolucion.nombre_del_detalle)
        self.responder(
            t,
            "A3",
            self.clasificacion,
            con_etiqueta(t, "result", self.TABLAS.resultado, self.motivo),
            _documentos(t, documentos),
            srcode=self.codigo,
            resolutiondetail=resolucion.detalle,
            resolutiondetaildesc=shorten(descripcion, MAX_DESCRIPCION, placeholder="…"),
            creditedcompensation=resolucion.importe,
            anomalyfraudrecordnum=self.ultimo_valor("numero_expediente_fraude"),
            extrainfo=resolucion.texto,
        )


def _documentos(t: Tramite, documentos: Sequence[Documento]) -> Datos:
    enlaces = [{"date": t.hoy, "doctype": uno.tipo, "url": uno.url} for uno in documentos]
    return {"registerdoclist": {"registerdoc": enlaces}} if enlaces else {}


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
