"""Whether the jobs that run by themselves are still running."""

from datetime import datetime, timedelta

from django.utils import timezone

from atr.buzon.salida import sin_enviar
from atr.consultas.buzon import mensajes_con_error
from atr.models import Latido
from atr.nucleo import cola

# An hourly cron job is late, not stopped, until it has missed a turn.
SIN_RONDA = timedelta(hours=2)
EN_COLA = timedelta(minutes=15)


def avisos_de_parada() -> list[str]:
    """A Spanish sentence for each thing that has stopped."""
    ahora = timezone.now()
    return [aviso for aviso in (_de_la_ronda(ahora), _de_la_cola(ahora)) if aviso]


def _de_la_ronda(ahora: datetime) -> str:
    ultima = Latido.objects.filter(nombre=Latido.RONDA).values_list("momento", flat=True).first()
    if ultima and ahora - ultima <= SIN_RONDA:
        return ""
    cuando = f"no se ejecuta desde el {_cuando(ultima)}" if ultima else "no se ha ejecutado nunca"
    return (
        f"La ronda automática {cuando}: no se lee el buzón de entrada ni caducan las incidencias. "
        "Hay que arrancar «servir» o programar «procesar» en cron."
    )


def _de_la_cola(ahora: datetime) -> str:
    # A resent message is old by birth. One that failed has its own list, and holds back its request's later ones.
    atascadas = mensajes_con_error().values("solicitud")
    mensajes = sin_enviar().filter(error="", reenvios=0).exclude(solicitud__in=atascadas)
    esperas = (
        cola.en_espera().values_list("lock", flat=True).first(),
        mensajes.order_by("pk").values_list("creado_en", flat=True).first(),
    )
    desde = min(filter(None, esperas), default=None)
    if desde is None or ahora - desde <= EN_COLA:
        return ""
    return (
        f"La cola de tareas tiene trabajo sin atender desde el {_cuando(desde)}: los mensajes no salen. "
        "Hay que arrancar «servir» o ejecutar «procesar»."
    )


def _cuando(momento: datetime) -> str:
    return f"{timezone.localtime(momento):%d/%m/%Y a las %H:%M}"
