"""The facts that a subtype or a request may ask for, and how they are found in a sector's messages."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from atr.formatos.datos import Datos, todos

NOMBRES = {
    "cups": "CUPS",
    "comentarios": "comentarios",
    "nif_cliente": "documento del cliente",
    "nombre_cliente": "nombre del cliente",
    "telefono_contacto": "teléfono de contacto",
    "persona_de_contacto": "persona de contacto",
    "correo_contacto": "correo de contacto",
    "cta_banco": "IBAN",
    "num_fact": "número de factura",
    "codigo_de_solicitud": "código de solicitud",
    "cod_reclam_anterior": "reclamación anterior",
    "sol_nuevos_suministro": "expediente de nuevo suministro",
    "numero_expediente_fraude": "expediente de fraude",
    "fecha_desde": "fecha desde",
    "fecha_hasta": "fecha hasta",
    "fecha_incidente": "fecha del incidente",
    "ubicacion_incidencia": "lugar del incidente",
    "importe_reclamado": "importe reclamado",
    "concepto_contratacion": "concepto de contratación",
    "tipo_concepto_facturado": "concepto facturado",
    "tipo_atencion_incorrecta": "tipo de atención incorrecta",
    "lectura": "lectura",
    "fecha_de_lectura": "fecha de la lectura",
    "documento_adjunto": "documento adjunto",
    "codigo_incidencia": "incidencia del equipo de medida",
    "cau": "CAU",
    "disconformidad_autoconsumo": "disconformidad con el autoconsumo",
    "motivo_consulta": "motivo de la consulta",
}
# A follow-up may also give these as a variable, whose codes are the same in both sectors.
_VARIABLES = {"telefono_contacto": "01", "persona_de_contacto": "02", "correo_contacto": "03", "cta_banco": "04"}


class CampoMinimo(NamedTuple):
    rutas: tuple[str, ...]
    variable: str = ""


class Variables(NamedTuple):
    """Where a follow-up lists its variables, and the fields of each."""

    ruta: str
    codigo: str
    valor: str


class Campos(dict[str, CampoMinimo]):
    """Those that have a place in one sector's messages, by key."""

    def __init__(self, variables: Variables | None, **rutas: Sequence[str]) -> None:
        super().__init__({c: CampoMinimo(tuple(r), _VARIABLES.get(c, "")) for c, r in rutas.items()})
        self._variables = variables

    def valores(self, clave: str, mensajes: Sequence[Datos]) -> list[Any]:
        """What the messages give for it, oldest first."""
        campo, variables = self[clave], self._variables
        hallados = []
        for datos in mensajes:
            hallados += [uno for propia in campo.rutas for uno in todos(datos, propia)]
            if variables:
                ruta, codigo, valor = variables
                hallados += [una.get(valor) for una in todos(datos, ruta) if una.get(codigo) == campo.variable]
        return list(filter(None, hallados))
