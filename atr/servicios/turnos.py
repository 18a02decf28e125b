"""Clerks who work one queue are each sent to a different request."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import Q

from atr.models import Atencion
from atr.nucleo.cerrojos import turno_de_escritura
from maestras.herramientas import reloj

DURACION = timedelta(minutes=15)


def tomar(usuario: Any, candidatas: Iterable[int]) -> int | None:
    """Leave the one that they were at, and take the first that nobody else is at."""
    ahora = reloj.ahora()
    with turno_de_escritura(), transaction.atomic():
        Atencion.objects.filter(Q(usuario=usuario) | Q(hasta__lte=ahora)).delete()
        ocupadas = set(Atencion.objects.values_list("solicitud", flat=True))
        for pk in candidatas:
            if pk not in ocupadas:
                try:
                    with transaction.atomic():
                        Atencion.objects.create(usuario=usuario, solicitud_id=pk, hasta=ahora + DURACION)
                except IntegrityError:
                    # A colleague has just taken it or, on a double click, the user's other request has taken one.
                    Atencion.objects.filter(usuario=usuario).delete()
                    continue
                return pk
    return None


def quien_esta_en(solicitudes: Iterable[int]) -> dict[int, str]:
    vigentes = Atencion.objects.filter(solicitud__in=solicitudes, hasta__gt=reloj.ahora())
    return dict(vigentes.values_list("solicitud", "usuario__username"))
