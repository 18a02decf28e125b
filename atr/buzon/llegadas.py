"""When each file of the inbox landed there, which is when its messages were received."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, time, tzinfo
from pathlib import Path
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from atr.formatos.datos import NoEntra
from atr.formatos.sobres import Registro
from atr.models import Latido, Llegada
from atr.nucleo.cerrojos import turno_de_escritura


class Hallado(NamedTuple):
    """Sorts in order of landing. The file's own time orders those that count as landed together."""

    llegada: float
    modificado: int
    camino: str
    clave: str


class Recuento:
    """One round's look at the inbox. It must hold the inbox's lock."""

    def __init__(self, carpeta: Path, rutas: Iterable[Path]) -> None:
        """`rutas` is lazy: whatever it misses has landed after this moment."""
        self._momento = timezone.now()
        anterior = Latido.objects.filter(nombre=Latido.ENTRADA).values_list("momento", flat=True).first()
        no_antes_de = anterior.timestamp() if anterior else 0.0
        conocidas = {clave: momento.timestamp() for clave, momento in Llegada.objects.values_list("clave", "momento")}
        self.hallados: list[Hallado] = []
        for ruta in rutas:
            with suppress(FileNotFoundError):
                estado, camino = ruta.lstat(), str(ruta)
                clave = _clave(camino[len(str(carpeta)) :], estado)
                # A copy may carry an old time, and another machine's clock may run ahead.
                llegada = conocidas.get(clave, max(estado.st_mtime, no_antes_de))
                llegada = min(llegada, timezone.now().timestamp())
                self.hallados.append(Hallado(llegada, estado.st_mtime_ns, camino, clave))
        self.hallados.sort()

    def guardar(self) -> None:
        """Those that stay keep their moment, so that no later round takes them for new."""
        quedan = {uno.clave: uno for uno in self.hallados if os.path.lexists(uno.camino)}
        with turno_de_escritura(), transaction.atomic():
            Llegada.objects.all().delete()
            Llegada.objects.bulk_create((Llegada(clave, momento_de(uno)) for clave, uno in quedan.items()), 1000)
            Latido.objects.update_or_create(nombre=Latido.ENTRADA, defaults={"momento": self._momento})


def _clave(nombre: str, estado: os.stat_result) -> str:
    """Of what survives a move or a restore of the data folder."""
    return hashlib.blake2b(os.fsencode(f"{nombre}/{estado.st_size}/{int(estado.st_mtime)}"), digest_size=16).hexdigest()


def momento_de(hallado: Hallado) -> datetime:
    return datetime.fromtimestamp(hallado.llegada, timezone.get_current_timezone())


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
