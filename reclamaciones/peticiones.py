"""A request for information: whether what it asked for has come."""

from collections.abc import Sequence

from stdnum import iban

from atr.formatos.datos import Datos
from reclamaciones.campos_minimos import Campos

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


def traen_lo_pedido(tipo: str, campos: Campos, mensajes: Sequence[Datos]) -> bool:
    """As far as fields can show. Which one was incoherent is only in the request's text, so any will do for that."""
    grupos = _NECESITA.get(tipo, [tuple(campos.keys() - {"cups", "comentarios"})])
    return all(any(_sirve(clave, campos, mensajes) for clave in grupo) for grupo in grupos)


def _sirve(clave: str, campos: Campos, mensajes: Sequence[Datos]) -> bool:
    valores = campos.valores(clave, mensajes)
    # An account of zeros is the spec's own example of incoherent information.
    return any(map(iban.is_valid, valores)) if clave == "cta_banco" else bool(valores)
