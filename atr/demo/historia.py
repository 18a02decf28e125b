"""Plays the demo's recent months, a working day at a time, under a clock that is set back."""

import random
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from io import BytesIO

import time_machine
from django.utils import timezone

from atr.buzon import carpetas
from atr.demo import casos, datos
from atr.demo.mesa import AGENTES, Caso, Mesa
from atr.explotacion.ronda import hacer_ronda
from maestras.importacion.puntos import importar_puntos
from maestras.models import Agente, DerechoReconexion, Sector
from maestras.tablas.calendario import Calendario

DIAS = 70
CASOS_POR_DIA = 4
# The first numbers of the points in service, free for gas and free for electricity that only the samples use.
LIBRES_PARA_EJEMPLOS = (9000, 9100, 9200)


class Historia:
    def __init__(self) -> None:
        self._azar = random.Random(1)
        self._mesa = Mesa(self._azar)
        # Each case yields the day on which it wants to go on.
        self._agenda: list[tuple[date, Caso]] = []

    def contar(self, avanzar: Callable[[int], None]) -> None:
        ahora = timezone.localtime()
        calendario = Calendario.cargar()
        dias = [ahora.date() - timedelta(days=atras) for atras in range(2 * DIAS, -1, -1)]
        dias = [dia for dia in dias if calendario.es_habil(dia)][-DIAS:]
        self._cargar_maestros(dias[0])
        for numero, dia in enumerate(dias, 1):
            momento = min(
                datetime.combine(dia, time(9), ahora.tzinfo), max(ahora - timedelta(minutes=30), _alba(ahora))
            )
            with time_machine.travel(momento.timestamp()):
                self._vivir(dia, quedan=DIAS - numero)
            if dia < ahora.date():
                _recoger_la_salida()
            avanzar(1)
        hacer_ronda()

    def _vivir(self, dia: date, quedan: int) -> None:
        tipos, pesos = zip(*casos.HABITUALES.items(), strict=True)
        nuevos = [*self._azar.choices(tipos, pesos, k=CASOS_POR_DIA), *casos.ESCAPARATE.get(quedan, ())]
        self._agenda += [(dia, caso(self._mesa)) for caso in nuevos]
        while tocan := [caso for cuando, caso in self._agenda if cuando <= dia]:
            self._agenda = [(cuando, caso) for cuando, caso in self._agenda if cuando > dia]
            self._agenda += [(cuando, caso) for caso in tocan if (cuando := next(caso, None))]
            self._mesa.entregar()
        hacer_ronda()

    def _cargar_maestros(self, desde: date) -> None:
        for codigo, nombre in AGENTES.items():
            for sector in Sector.values:
                Agente.objects.create(codigo=codigo, sector=sector, nombre=nombre, cur="CUR" in nombre)
        DerechoReconexion.objects.create(desde=desde, importe=Decimal("85.00"))
        en_servicio, gas_libre, luz_libre = LIBRES_PARA_EJEMPLOS
        filas = [datos.punto_de_gas(en_servicio + n, next(iter(AGENTES))) for n in range(20)]
        filas += [datos.punto_de_gas(gas_libre), datos.punto_electrico(luz_libre), *self._mesa.puntos()]
        importar_puntos(BytesIO(datos.tabla(filas)), nombre="puntos.csv", actor="demo", hoy=desde, al_rechazar=print)


def _recoger_la_salida() -> None:
    """As the transport would."""
    for fichero in carpetas.ruta(carpetas.SALIDA).glob("*/*"):
        fichero.unlink()


def _alba(momento: datetime) -> datetime:
    return momento.replace(hour=0, minute=0, second=0)
