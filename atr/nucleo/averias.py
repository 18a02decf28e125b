"""Failures of the jobs that nobody watches. Each is kept, and shown to staff, until its job works again."""

from datetime import datetime, timedelta

from django.db.models import F

from atr.models import Averia
from maestras.herramientas import reloj

PRIMERA_ESPERA = timedelta(minutes=1)
MAYOR_ESPERA = timedelta(hours=1)


def anotar(clave: str, *, area: str, texto: str, detalle: str = "") -> None:
    """`texto` is a Spanish sentence with no personal data, since it is mailed. `detalle` is never mailed."""
    ahora = reloj.ahora()
    campos = {"area": area, "texto": texto, "detalle": guardable(detalle), "ultimo_intento": ahora}
    if not Averia.objects.filter(clave=clave).update(intentos=F("intentos") + 1, **campos):
        Averia.objects.get_or_create(clave=clave, defaults={"desde": ahora, **campos})


def resolver(clave: str) -> None:
    # Looking first spares a sound round the write lock.
    if (averia := Averia.objects.filter(clave=clave)).exists():
        averia.delete()


def toca_intentar(clave: str) -> bool:
    """False while a failing job should be left alone."""
    averia = Averia.objects.filter(clave=clave).first()
    return averia is None or not (
        averia.ultimo_intento <= reloj.ahora() < reintento(averia.ultimo_intento, averia.intentos)
    )


def reintento(fallo: datetime, intentos: int) -> datetime:
    """The wait doubles with each failure, up to a limit."""
    return fallo + min(PRIMERA_ESPERA * (1 << min(intentos - 1, 16)), MAYOR_ESPERA)


def guardable(texto: str) -> str:
    """A file's name or a server's reply may hold what no database takes."""
    return texto.encode(errors="replace").decode().replace("\0", "")
