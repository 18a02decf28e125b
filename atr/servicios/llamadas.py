"""Noting a call about a supply point."""

from atr.models import Llamada
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.servicios.operaciones import texto_de_nota
from maestras.herramientas import reloj
from maestras.models import PuntoSuministro


def anotar_llamada(punto: PuntoSuministro, texto: str, *, actor: Actor) -> Llamada:
    for permiso in (permisos.VER, permisos.ORGANIZAR):
        actor.exigir(permiso, "anotar llamadas")
    return Llamada.objects.create(punto=punto, momento=reloj.ahora(), autor=actor.nombre, texto=texto_de_nota(texto))
