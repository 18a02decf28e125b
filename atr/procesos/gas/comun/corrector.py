"""A point's volume corrector. Its reading is never estimated: it goes in a message only if staff give it."""

from typing import NamedTuple

from atr.formatos.datos import Datos
from atr.formatos.escritura import exigir_bloque
from atr.formatos.estructura import estructura
from atr.nucleo.proceso import Proceso
from maestras.herramientas.errores import ErrorDeNegocio


class Corregida(NamedTuple):
    en_mensaje: Datos
    en_historial: str
    lectura: int | None = None


def se_envia(s: Proceso) -> bool:
    """Whether its point has one, and its activation a place for it."""
    if not (s.punto and s.punto.corrector_numero):
        return False
    activacion = estructura(_esquema(s)).registro
    return bool(activacion and activacion.hijo("correctorlist"))


def leer(s: Proceso, lectura: int | None) -> Corregida:
    if lectura is None:
        return Corregida({}, "Se envía sin la lectura del corrector" if se_envia(s) else "")
    if not se_envia(s):
        raise ErrorDeNegocio(
            "El punto no tiene corrector, o este mensaje no lleva su lectura (lectura_corregida).",
            campo="lectura_corregida",
        )
    punto = s.suministro
    bloque = {
        "correctormodel": punto.corrector_modelo,
        "correctortype": punto.corrector_tipo,
        "correctornumber": punto.corrector_numero,
        "correctorproperty": punto.corrector_propiedad,
        "correctedlecture": lectura,
    }
    lista = {"correctorlist": {"corrector": bloque}}
    exigir_bloque(_esquema(s), "correctorlist", lista)
    return Corregida(lista, f"Lectura del corrector: {lectura}", lectura)


def _esquema(s: Proceso) -> str:
    """A transfer's activation is A15."""
    return (s.MENSAJES.get("A3") or s.MENSAJES["A15"]).esquema
