"""A supervisor's holds, which make the erasure skip a person."""

from django.db import transaction

from atr.models import Custodia
from atr.nucleo import permisos
from atr.nucleo.cerrojos import turno_de_escritura
from atr.nucleo.permisos import Actor
from atr.privacidad.ambito import Ambito
from atr.privacidad.mapa import Mapa, en_custodia
from atr.privacidad.personas import BORRADA, clave
from maestras.herramientas import reloj, valores
from maestras.herramientas.errores import ErrorDeNegocio

MAX_DOCUMENTO, MAX_MOTIVO = 20, 500


def desconocida() -> ErrorDeNegocio:
    return ErrorDeNegocio("No consta nadie con ese documento, o sus datos ya se han anonimizado.", campo="documento")


def persona_de(documento: str) -> str:
    """The key of a document as staff type it."""
    persona = clave(valores.texto_limpio(documento))
    if persona in ("", BORRADA) or len(persona) > MAX_DOCUMENTO or " " in persona:
        raise desconocida()
    return persona


def ambito_de(documento: str) -> tuple[str, Ambito]:
    persona = persona_de(documento)
    ambito = Ambito(Mapa(persona=persona), [persona])
    if ambito.situaciones()[persona].fin is None:
        raise desconocida()
    return persona, ambito


def poner(documento: str, motivo: str, *, actor: Actor) -> None:
    """Only on someone who is known, or a slip in the document would protect nobody."""
    actor.exigir(permisos.SUPERVISAR, "poner datos en custodia")
    if not 0 < len(motivo := valores.texto_limpio(motivo)) <= MAX_MOTIVO:
        raise ErrorDeNegocio(f"Diga el motivo de la custodia, en {MAX_MOTIVO} caracteres como mucho.", campo="motivo")
    persona, _ = ambito_de(documento)
    with turno_de_escritura(), transaction.atomic():
        if persona in en_custodia():
            raise ErrorDeNegocio("Sus datos ya están en custodia.", campo="documento")
        escrito = valores.documento(valores.texto_limpio(documento))[-MAX_DOCUMENTO:]
        Custodia.objects.create(documento=escrito, motivo=motivo, puesta_en=reloj.ahora(), puesta_por=actor.nombre)


def levantar(pk: int, *, actor: Actor) -> None:
    actor.exigir(permisos.SUPERVISAR, "levantar una custodia")
    with turno_de_escritura():
        en_vigor = Custodia.objects.filter(pk=pk, levantada_en=None)
        if not en_vigor.update(levantada_en=reloj.ahora(), levantada_por=actor.nombre):
            raise ErrorDeNegocio("Esa custodia ya se había levantado.")
