"""Build the search box's indexes from the data. Every change keeps them true from then on."""

from django.db import transaction

from atr.buzon import rechazados
from atr.models import TextoDeSolicitud
from atr.nucleo import indice as de_solicitudes
from atr.nucleo.cerrojos import turno_de_escritura
from maestras.herramientas import texto_completo
from maestras.herramientas.en_bloque import buscar_por_indice
from maestras.models import TextoDePunto
from maestras.registro import indice as de_puntos


def construir_si_faltan() -> None:
    """Every point has an entry, so data with none is of a release that kept no index."""
    if not TextoDePunto.objects.exists():
        construir()


def rehacer() -> None:
    """For data that was changed by hand. It also leaves no trace of the words that are gone."""
    with turno_de_escritura():
        construir()
        for modelo in (TextoDePunto, TextoDeSolicitud):
            texto_completo.purgar(modelo)


@transaction.atomic
def construir() -> None:
    buscar_por_indice()
    de_puntos.indexar_todos()
    de_solicitudes.indexar_todas()
    rechazados.indexar_todos()
