"""Read the log. What was read since the last round is there only after `diario.volcar`."""

from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import Count, Min, QuerySet, Sum
from django.db.models.functions import Substr

from atr.models import Acceso, AccesoAMuchos, AccesoAUno
from maestras.models import PuntoSuministro


def accesos_a(cups: Collection[str] = (), solicitudes: Collection[int] = ()) -> QuerySet[Acceso]:
    """The readings of any of these points or of their requests, oldest first. `solicitudes` adds those with no CUPS."""
    sueltos = AccesoAUno.objects.values("acceso")
    de_bloques = {
        acceso
        for pk in PuntoSuministro.objects.filter(cups__in=cups).values_list("pk", flat=True)
        for acceso in _bloques_con(pk).values_list("acceso", flat=True)
    }
    halladas = sueltos.filter(cups__in=[uno for uno in cups if uno]).union(
        sueltos.filter(solicitud__in=solicitudes), Acceso.objects.filter(pk__in=de_bloques).values("pk")
    )
    return Acceso.objects.filter(pk__in=halladas).order_by("momento", "pk")


def _bloques_con(punto: int) -> QuerySet[AccesoAMuchos]:
    bloque, posicion = divmod(punto, AccesoAMuchos.PUNTOS_POR_BLOQUE)
    cifra, bit = divmod(posicion, 4)
    con_su_bit = [f"{valor:x}" for valor in range(16) if valor >> bit & 1]
    return AccesoAMuchos.objects.alias(cifra=Substr("mapa", cifra + 1, 1)).filter(bloque=bloque, cifra__in=con_su_bit)


def contar_sus_puntos(accesos: Sequence[Any]) -> None:
    """Give each `puntos`, how many it showed, and `cups` if it showed only that one."""
    sueltos = AccesoAUno.objects.filter(acceso__in=accesos).values_list("acceso")
    cuentas = sueltos.annotate(Count("cups", distinct=True), Min("cups"))
    de_sueltos = {pk: (cuantos, cups) for pk, cuantos, cups in cuentas.exclude(cups="")}
    de_bloques = dict(AccesoAMuchos.objects.filter(acceso__in=accesos).values_list("acceso").annotate(Sum("cuantos")))
    for acceso in accesos:
        cuantos, cups = de_sueltos.get(acceso.pk, (0, ""))
        acceso.puntos = cuantos + de_bloques.get(acceso.pk, 0)
        acceso.cups = cups if acceso.puntos == 1 else ""
