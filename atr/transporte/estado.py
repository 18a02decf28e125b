"""How each channel is doing, and how long a failing one is left alone."""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from atr.buzon.llegadas import dentro_de_la_espera
from atr.models import Canal
from atr.nucleo.cerrojos import turno_de_escritura
from atr.nucleo.silencio import canales_callados
from atr.transporte.resultado import Trasiego

AL_RECOGER, AL_DEJAR = "error_al_recoger", "error_al_dejar"
# After each connection that fails in a row. One failure may be chance, so the next round tries at once.
ESPERAS = tuple(timedelta(seconds=segundos) for segundos in (0, 30, 60, 120, 300, 600))
CALLADO = "Vino con unos datos restaurados o trasladados, y no se usa hasta ejecutar «reanudar»."
SIN_ESPERA: dict[str, Any] = {"fallos": 0, "reintentar_en": None}


def en_espera(canal: Canal) -> bool:
    """A time further off than any wait means that the clock has been put back."""
    return canal.reintentar_en is not None and timedelta(0) < canal.reintentar_en - timezone.now() <= ESPERAS[-1]


def anotar(canal: Canal, campo: str, trasiego: Trasiego, *, conecto: bool) -> None:
    if not (trasiego.error or getattr(canal, campo) or (conecto and canal.fallos)):
        return
    ahora = timezone.now()
    with turno_de_escritura(), transaction.atomic():
        fila = Canal.objects.filter(pk=canal.pk)
        if (actual := fila.select_for_update().first()) is None:
            return
        setattr(actual, campo, trasiego.error)
        desde = (actual.falla_desde or ahora) if actual.error else None
        cambios: dict[str, Any] = {campo: trasiego.error, "falla_desde": desde}
        if trasiego.sin_conexion:
            # A session that moved something before it was cut starts the count again.
            fallos = 0 if trasiego.ficheros else actual.fallos
            cambios |= {"fallos": fallos + 1, "reintentar_en": ahora + ESPERAS[min(fallos, len(ESPERAS) - 1)]}
        elif conecto:
            cambios |= SIN_ESPERA
        fila.update(**cambios)


def dar_por_reparado(canal: Canal) -> None:
    """If anything still fails, the next round says so again."""
    with turno_de_escritura():
        Canal.objects.filter(pk=canal.pk).update(error_al_recoger="", error_al_dejar="", falla_desde=None, **SIN_ESPERA)


def acaba_de_caer(canal: Canal) -> bool:
    """For a channel that this round cannot read: whether its agents' requests should still wait for it."""
    fila = Canal.objects.filter(pk=canal.pk)
    if desde := fila.values_list("sin_leer_desde", flat=True).first():
        return dentro_de_la_espera(desde)
    with turno_de_escritura():
        fila.update(sin_leer_desde=timezone.now())
    return True


def por_confirmar() -> list[Canal]:
    return _en_uso(provisionales__isnull=False)


def _en_uso(**filtro: bool) -> list[Canal]:
    """There are seldom any, and then the silence is not read."""
    canales = list(Canal.objects.filter(activo=True, **filtro))
    callados = canales_callados() if canales else []
    return [canal for canal in canales if canal.pk not in callados]


def agentes_de(canal: Canal) -> str:
    if canal.provisionales is not None:
        return "sin indicar"
    return ", ".join(canal.agentes) or "todos los que no tienen otro canal"


def sin_agentes(canal: Canal) -> str:
    return (
        f"El canal «{canal}» no dice a qué agentes sirve, y solo entrega a los que ya habían escrito por él "
        f"({', '.join(canal.provisionales or []) or 'ninguno'}). Indíquelos con «canal {canal} --agentes», "
        "con sus códigos o «todos»."
    )


def averiados() -> list[Canal]:
    return _en_uso(falla_desde__isnull=False)


def averia(canal: Canal) -> str:
    return f"{desde_cuando(canal)} {causa(canal)}"


def desde_cuando(canal: Canal) -> str:
    return f"El canal «{canal}» falla desde el {timezone.localtime(canal.falla_desde):%d/%m/%Y a las %H:%M}."


def causa(canal: Canal) -> str:
    if not en_espera(canal):
        return canal.error
    return f"{canal.error} No se reintenta hasta las {timezone.localtime(canal.reintentar_en):%H:%M:%S}."
