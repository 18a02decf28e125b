"""When each file of the inbox landed there, which is when its messages were received."""

import hashlib
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta, tzinfo
from pathlib import Path
from typing import NamedTuple

from django.db import transaction

from atr.buzon.procedencia import canal_de
from atr.formatos.datos import NoEntra
from atr.formatos.sobres import Registro
from atr.models import Latido, Llegada
from atr.nucleo.cerrojos import turno_de_escritura
from maestras.herramientas import reloj

# The longest that anything waits for a file or a channel that is stuck.
MAYOR_ESPERA = timedelta(hours=1)


def dentro_de_la_espera(desde: datetime | None) -> bool:
    """Either way, since another node's clock may have written it."""
    return desde is not None and abs(reloj.ahora() - desde) < MAYOR_ESPERA


class Hallado(NamedTuple):
    """Sorts in order of landing. The file's own time orders those that count as landed together."""

    llegada: float
    modificado: int
    camino: str
    clave: str
    canal: str
    # It is still being written.
    llegando: bool
    # When a round first left it, if one has.
    dejado_en: datetime | None


class Recuento:
    """One round's look at the inbox. It must hold the inbox's lock."""

    def __init__(self, carpeta: Path, rutas: Iterable[Path], crece: Callable[[Path, os.stat_result], bool]) -> None:
        """`rutas` is lazy: whatever it misses has landed after this moment."""
        self._momento = reloj.ahora()
        anterior = Latido.objects.filter(nombre=Latido.ENTRADA).values_list("momento", flat=True).first()
        no_antes_de = anterior.timestamp() if anterior else 0.0
        conocidas = Llegada.objects.in_bulk()
        self.hallados: list[Hallado] = []
        for ruta in rutas:
            with suppress(FileNotFoundError):
                estado, camino = ruta.lstat(), str(ruta)
                nombre = camino[len(str(carpeta)) :]
                canal, clave = canal_de(nombre[1:]), _clave(f"{nombre}/{estado.st_size}/{int(estado.st_mtime)}")
                # One that was growing is known by its name alone.
                conocida = conocidas and (conocidas.get(clave) or conocidas.get(_clave(nombre)))
                # A copy may carry an old time, and another machine's clock may run ahead. A channel has seen to that.
                creible = estado.st_mtime if canal else max(estado.st_mtime, no_antes_de)
                llegada = min(conocida.momento.timestamp() if conocida else creible, reloj.ahora().timestamp())
                if llegando := not canal and crece(ruta, estado):
                    clave = _clave(nombre)
                dejado_en = conocida.dejada_en if conocida else None
                self.hallados.append(Hallado(llegada, estado.st_mtime_ns, camino, clave, canal, llegando, dejado_en))
        self.hallados.sort(key=lambda hallado: hallado[:3])

    def guardar(self) -> list[Hallado]:
        """Return those that stay. They keep their moment, so that no later round takes them for new."""
        quedan = [uno for uno in self.hallados if os.path.lexists(uno.camino)]
        filas = (Llegada(uno.clave, momento_de(uno), uno.dejado_en or reloj.ahora()) for uno in quedan)
        with turno_de_escritura(), transaction.atomic():
            Llegada.objects.all().delete()
            Llegada.objects.bulk_create(filas, 1000)
            Latido.objects.update_or_create(nombre=Latido.ENTRADA, defaults={"momento": self._momento})
        return quedan


def _clave(rasgos: str) -> str:
    """Only of what survives a move or a restore of the data folder."""
    return hashlib.blake2b(os.fsencode(rasgos), digest_size=16).hexdigest()


def momento_de(hallado: Hallado) -> datetime:
    # Two local times compare by their digits alone, which October's repeated hour puts out of order.
    return datetime.fromtimestamp(hallado.llegada, UTC)


def recepcion_de(llegada: datetime, registro: Registro | None, *, ahora: datetime, zona: tzinfo) -> datetime:
    """A message cannot have been received before the day on which it was written."""
    if registro:
        # A date outside the calendar refuses the record later, with its cause.
        with suppress(NoEntra):
            if (dia := registro.fecha_de_cabecera(zona)) > ahora.astimezone(zona).date():
                return ahora
            if dia > llegada.astimezone(zona).date():
                return datetime.combine(dia, time(), zona)
    return min(llegada, ahora)
