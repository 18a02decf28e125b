"""A request for information: whether what it asked for has come."""

from collections.abc import Sequence
from typing import Any

from stdnum import iban

from atr.formatos.datos import Datos
from reclamaciones.campos_minimos import Campos
from reclamaciones.contenido import canonico

INFORMACION_INCOHERENTE = "06"
_CONTACTO, _DOCUMENTO = ("telefono_contacto", "persona_de_contacto", "correo_contacto"), ("documento_adjunto",)
# By the kind of information asked for, the same in both sectors: it needs one field of each group.
_NECESITA: dict[str, list[tuple[str, ...]]] = {
    "01": [_DOCUMENTO],
    "02": [_CONTACTO],
    "03": [_DOCUMENTO],
    "04": [_CONTACTO, _DOCUMENTO],
    "05": [("cta_banco",)],
}


def campos_pedidos(tipo: str) -> set[str]:
    return {clave for grupo in _NECESITA.get(tipo, ()) for clave in grupo}


def traen_lo_pedido(tipo: str, campos: Campos, antes: Sequence[Datos], despues: Sequence[Datos]) -> bool:
    """As far as the fields of the messages that came after it can show."""
    if tipo in _NECESITA:
        return all(any(_utiles(clave, campos, despues) for clave in grupo) for grupo in _NECESITA[tipo])
    # Which field was incoherent is only in the request's text, so a change to any will do.
    antes, despues = list(map(canonico, antes)), list(map(canonico, despues))
    return any(
        valor not in campos.valores(clave, antes)
        for clave in campos.keys() - {"cups", "comentarios"}
        for valor in _utiles(clave, campos, despues)
    )


def _utiles(clave: str, campos: Campos, mensajes: Sequence[Datos]) -> list[Any]:
    # An account of zeros is the spec's own example of incoherent information.
    return [valor for valor in campos.valores(clave, mensajes) if clave != "cta_banco" or iban.is_valid(valor)]
