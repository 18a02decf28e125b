"""Gas readings and monthly weights as they stood on a report's day, by undoing what the audit log has since."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import Model, QuerySet
from django.utils.dates import MONTHS

from atr.informes.definicion import Criterio
from maestras import auditoria
from maestras.herramientas import reloj
from maestras.models import CambioMaestro, Lectura, PesoMensual
from maestras.registro.estimacion import Marca, Pesos


def _posteriores(modelo: type[Model], claves: Collection[str], criterio: Criterio) -> QuerySet[CambioMaestro]:
    """The latest first."""
    if criterio.al >= reloj.hoy(criterio.zona):
        return CambioMaestro.objects.none()
    suyos = CambioMaestro.objects.filter(tabla=modelo._meta.verbose_name, clave__in=claves)
    return suyos.filter(operacion=auditoria.MODIFICACION, momento__gt=criterio.fin_del_dia).order_by("-pk")


def pesos_de_entonces(criterio: Criterio) -> Pesos:
    pesos = dict(zip(map(str, MONTHS.values()), PesoMensual.del_ano(), strict=True))
    for cambio in _posteriores(PesoMensual, list(pesos), criterio):
        pesos[cambio.clave] = Decimal(cambio.cambios["peso"][0])
    return tuple(pesos.values())


class LecturasCorregidas:
    """Those whose value was written over, of these CUPS and days. One that a request sent never is."""

    def __init__(self, cuales: Collection[tuple[str, date]], criterio: Criterio) -> None:
        dias = {dia: str(Lectura(fecha=dia)) for dia in {dia for _, dia in cuales}}
        # A table logs under the CUPS, with the values as they are shown. The admin and a claim, under the reading.
        claves = {clave for cups, dia in cuales for clave in (cups, f"{cups} · {dias[dia]}")}
        fechas = {rotulo: dia for dia, rotulo in dias.items()}
        self._cambios: dict[tuple[str, date], list[list[Decimal]]] = defaultdict(list)
        for cambio in _posteriores(Lectura, claves, criterio):
            cups, _, rotulo = cambio.clave.partition(" · ")
            for campo, par in cambio.cambios.items():
                if campo in fechas:
                    self._cambios[cups, fechas[campo]].append([_sin_formato(uno) for uno in par])
                elif rotulo and campo == "valor" and None not in par:
                    self._cambios[cups, fechas[rotulo]].append([Decimal(uno) for uno in par])

    def de_entonces(self, cups: str, marca: Marca | None) -> Marca | None:
        if marca is None:
            return None
        valor = marca.valor
        for antes, despues in self._cambios.get((cups, marca.fecha), ()):
            # The log does not say which of the day's readings it was, but its value does.
            valor = antes if despues == valor else valor
        return Marca(marca.fecha, valor)


def _sin_formato(mostrada: str) -> Decimal:
    """Of "1.234 m³"."""
    return Decimal(mostrada.split()[0].replace(".", "").replace(",", "."))
