"""Each minimum field that a subtype may ask for, and where an A1 or an A26 carries it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from atr.formatos.datos import Datos, todos

REFERENCIA = "claimreferencelist/claimreference/"


class CampoMinimo(NamedTuple):
    nombre: str
    rutas: tuple[str, ...]
    # The `variabletype` under which an A26 may also give it.
    variable: str = ""


def _en_referencia(nombre: str, *rutas: str, variable: str = "") -> CampoMinimo:
    return CampoMinimo(nombre, tuple(REFERENCIA + ruta for ruta in rutas), variable)


CAMPOS = {
    "cups": CampoMinimo("CUPS", ("cups",)),
    "comentarios": CampoMinimo("comentarios", ("extrainfo",)),
    "nif_cliente": CampoMinimo(
        "documento del cliente", ("claimer/claimerid/claimerdocumentnum", REFERENCIA + "client/document/documentnum")
    ),
    "nombre_cliente": CampoMinimo("nombre del cliente", ("claimer/claimername", REFERENCIA + "client/name")),
    "telefono_contacto": CampoMinimo(
        "teléfono de contacto",
        (
            REFERENCIA + "contact/contacttelephone/telephonenumber",
            REFERENCIA + "client/telephone/telephonenumber",
            "claimer/claimertelephone/claimertelephone1",
        ),
        "01",
    ),
    "persona_de_contacto": _en_referencia("persona de contacto", "contact/contactname", variable="02"),
    "cta_banco": _en_referencia("IBAN", "iban", variable="04"),
    "num_fact": _en_referencia("número de factura", "invoicenumber"),
    "codigo_de_solicitud": _en_referencia("código de solicitud", "comreferencenum"),
    "cod_reclam_anterior": _en_referencia("reclamación anterior", "targetclaimcomreferencenum"),
    "sol_nuevos_suministro": _en_referencia("expediente de nuevo suministro", "nnssexpedient"),
    "numero_expediente_fraude": _en_referencia("expediente de fraude", "fraudrecordnum"),
    "fecha_desde": _en_referencia("fecha desde", "incidentperiod/datefrom"),
    "fecha_hasta": _en_referencia("fecha hasta", "incidentperiod/dateto"),
    "fecha_incidente": _en_referencia("fecha del incidente", "incident/incidentdate"),
    "ubicacion_incidencia": _en_referencia("lugar del incidente", "incidentlocation"),
    "importe_reclamado": _en_referencia("importe reclamado", "claimedcompensation"),
    "concepto_contratacion": _en_referencia("concepto de contratación", "conceptcontract"),
    "tipo_concepto_facturado": _en_referencia("concepto facturado", "conceptfacturation"),
    "tipo_atencion_incorrecta": _en_referencia("tipo de atención incorrecta", "wrongattentiontype"),
    "lectura": _en_referencia("lectura", "reading/readingvalue"),
    "fecha_de_lectura": _en_referencia("fecha de la lectura", "reading/readingdate"),
}


def consta(clave: str, mensajes: Sequence[Datos]) -> bool:
    campo = CAMPOS[clave]
    return any(
        any(todos(datos, ruta) for ruta in campo.rutas)
        or any(
            variable.get("variabletype") == campo.variable and "variablevalue" in variable
            for variable in todos(datos, "variableinflist/variableinf")
        )
        for datos in mensajes
    )


def faltan(claves: Iterable[str], mensajes: Sequence[Datos]) -> list[str]:
    """The names of those that none of the messages carries."""
    return [CAMPOS[clave].nombre for clave in claves if clave in CAMPOS and not consta(clave, mensajes)]
