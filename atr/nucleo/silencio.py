"""A restored, copied or moved installation keeps to itself until `reanudar`: the original may be at work, or have been.

It sends no mail, uses none of the channels that came with it, and leaves the requests that came with it to staff.
"""

from collections.abc import Callable

from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.utils import timezone

from atr.models import Canal, Restauracion, Silencio, Solicitud


def vigente() -> Silencio | None:
    return Silencio.objects.first()


def en_silencio() -> bool:
    return Silencio.objects.exists()


def callar(*, por_restauracion: bool = False) -> None:
    ahora, anterior = timezone.now(), vigente()
    campos = {
        "desde": ahora,
        "ultima_solicitud": Solicitud.objects.aggregate(ultima=Max("pk"))["ultima"] or 0,
        "canales": list(Canal.objects.values_list("pk", flat=True)),
        "restaurada_en": ahora if por_restauracion else anterior and anterior.restaurada_en,
    }
    Silencio.objects.update_or_create(pk=1, defaults=campos)


def canales_callados() -> list[int]:
    """The ids of the channels that nothing may connect to by itself."""
    return silencio.canales if (silencio := vigente()) else []


def adoptar_canal(pk: int) -> None:
    """A channel that came with the data has been set up anew, here."""
    with transaction.atomic():
        if silencio := Silencio.objects.select_for_update().first():
            silencio.canales = [otro for otro in silencio.canales if otro != pk]
            silencio.save(update_fields=["canales"])


def retenidas() -> Q:
    """The requests with which time does nothing."""
    if (silencio := vigente()) is None:
        return Q(pk__in=[])
    heredadas = Q(pk__lte=silencio.ultima_solicitud)
    return heredadas | Q(recibida_en__lt=silencio.restaurada_en) if silencio.restaurada_en else heredadas


def retiene(silencio: Silencio | None, solicitud: Solicitud) -> bool:
    return silencio is not None and Solicitud.objects.filter(retenidas(), pk=solicitud.pk).exists()


def sin_las_retenidas(solicitudes: QuerySet[Solicitud]) -> QuerySet[Solicitud]:
    return solicitudes.exclude(retenidas())


def tras_restaurar() -> Callable[[Solicitud], bool]:
    """Tell whether an installation that was lost may have carried out a request, so that billing has had it.

    It was open in the backup, or arrived before the restore and has been imported again.
    """
    if (ultima := Restauracion.objects.order_by("pk").last()) is None:
        return lambda solicitud: False
    abiertas, suelo = set(ultima.abiertas), ultima.suelos[Solicitud._meta.db_table]
    return lambda solicitud: (
        solicitud.pk in abiertas or (solicitud.pk > suelo and solicitud.recibida_en < ultima.momento)
    )
