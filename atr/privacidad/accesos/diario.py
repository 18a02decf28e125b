"""Entries wait in the data folder, a file each, so that no page needs the database's write lock."""

import json
import logging
import os
from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any, TypedDict, TypeVar
from uuid import uuid4

from django.conf import settings
from django.db import DatabaseError, Error, connection, transaction

from atr.models import Acceso, AccesoAMuchos, AccesoAUno, Solicitud
from atr.nucleo.cerrojos import cerrojo, turno_de_escritura
from maestras.herramientas.base_de_datos import SEGUNDOS_DE_ESPERA
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import PuntoSuministro

CARPETA = CERROJO = "accesos"
# Beside it, where no backup looks.
_BORRADORES = ".accesos"
# With more points than this, an entry is stored as a map.
MAX_SUELTOS = 200
_POR_CONSULTA, _POR_TRANSACCION = 5000, 100
_MAX_BYTES_DESDE_UNA_PAGINA = 20_000
T = TypeVar("T")
bitacora = logging.getLogger(__name__)


class Apunte(TypedDict):
    """A long export writes several with one `marca`."""

    marca: str
    momento: str
    quien: str
    via: str
    que: str
    cups: list[str]
    solicitudes: list[int]
    identificadores: list[str]


# What neither the folder nor the database would take, for the next try.
_atrasados: deque[Apunte] = deque(maxlen=10_000)


def apuntar(apunte: Apunte) -> None:
    """It never fails: a full disk or a read-only copy must still be readable in an emergency."""
    if not _guardar(apunte):
        _atrasados.append(apunte)
        bitacora.warning(
            f"No se ha podido anotar en el registro de accesos que {apunte['quien']} ha leído «{apunte['que']}»: "
            "los datos son de solo lectura, o el disco está lleno."
        )
        return
    with suppress(IndexError):
        while _guardar(atrasado := _atrasados.popleft()):
            pass
        _atrasados.appendleft(atrasado)


def _guardar(apunte: Apunte) -> bool:
    with suppress(OSError):
        _escribir(apunte)
        return True
    with suppress(Error):
        _insertar([_Entrada([apunte])])
        return True
    return False


def _escribir(apunte: Apunte) -> None:
    nombre = f"{apunte['marca']}.{uuid4().hex}.json"
    borrador, definitivo = (Path(settings.DATOS, carpeta, nombre) for carpeta in (_BORRADORES, CARPETA))
    for ruta in (borrador, definitivo):
        ruta.parent.mkdir(0o700, exist_ok=True)
    try:
        with borrador.open("xb", buffering=0) as fichero:
            if fichero.write(contenido := json.dumps(apunte).encode()) != len(contenido):
                raise OSError
            borrador.rename(definitivo)
            # After the rename, so that one wait covers both.
            os.fsync(fichero.fileno())
    except OSError:
        borrador.unlink(missing_ok=True)
        raise


def pendientes() -> dict[str, list[Path]]:
    """The files of each entry that the database lacks."""
    por_marca = defaultdict(list)
    for ruta in Path(settings.DATOS, CARPETA).glob("*.json"):
        por_marca[ruta.name.partition(".")[0]].append(ruta)
    return por_marca


def volcar() -> None:
    """Store all that waits. A step of the round, and the first of whatever must give the whole log."""
    if not pendientes():
        return
    with cerrojo(CERROJO, espera=SEGUNDOS_DE_ESPERA) as tomado:
        if not tomado:
            raise ErrorDeNegocio("El registro de accesos lleva demasiado tiempo ocupado: repítalo más tarde.")
        for lote in _trozos(pendientes().values(), _POR_TRANSACCION):
            entradas = [_Entrada(_leer(rutas)) for rutas in lote]
            with turno_de_escritura():
                _insertar(entradas)
            _retirar(lote)


def volcar_sin_esperar() -> None:
    """For the log's own page: a few short entries, and none if the database is busy."""
    with suppress(OSError, DatabaseError), cerrojo(CERROJO) as tomado:
        cortas = (
            r for r in pendientes().values() if sum(una.stat().st_size for una in r) < _MAX_BYTES_DESDE_UNA_PAGINA
        )
        if tomado and (lote := list(islice(cortas, _POR_TRANSACCION))):
            entradas = [_Entrada(_leer(rutas)) for rutas in lote]
            with _sin_esperar():
                _insertar(entradas)
            _retirar(lote)


@contextmanager
def _sin_esperar() -> Iterator[None]:
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        (espera,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout = 0")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {espera:d}")


def _leer(rutas: Iterable[Path]) -> Iterator[Apunte]:
    for ruta in rutas:
        try:
            yield json.loads(ruta.read_bytes())
        except ValueError:
            # A power cut came before it was on disk, and so before its page was sent.
            ruta.rename(ruta.with_suffix(".incompleto"))


def _retirar(lote: Iterable[Iterable[Path]]) -> None:
    for rutas in lote:
        for ruta in rutas:
            ruta.unlink(missing_ok=True)


def _trozos(todos: Iterable[T], tamano: int = _POR_CONSULTA) -> Iterator[list[T]]:
    resto = iter(todos)
    while trozo := list(islice(resto, tamano)):
        yield trozo


class _Entrada:
    """The rows of one entry. It only reads, so the write lock is held for the inserts alone."""

    def __init__(self, apuntes: Iterable[Apunte]) -> None:
        self.acceso: Acceso | None = None
        self.cups: set[str] = set()
        self.sin_cups: set[int] = set()
        self.mapas: dict[int, int] = defaultdict(int)
        for apunte in apuntes:
            campos = {"quien": apunte["quien"], "via": apunte["via"], "que": apunte["que"]}
            self.acceso = Acceso(marca=apunte["marca"], momento=datetime.fromisoformat(apunte["momento"]), **campos)
            cups = set(apunte["cups"])
            for pk, suyo in _solicitudes(apunte):
                cups.add(suyo) if suyo else self.sin_cups.add(pk)
            self.cups |= self._a_los_mapas(cups) if len(cups) > MAX_SUELTOS else cups

    def _a_los_mapas(self, cups: set[str]) -> set[str]:
        """Return those that are not in the register."""
        ajenos = set(cups)
        for trozo in _trozos(cups):
            for pk, suyo in PuntoSuministro.objects.filter(cups__in=entre(trozo)).values_list("pk", "cups"):
                bloque, posicion = divmod(pk, AccesoAMuchos.PUNTOS_POR_BLOQUE)
                self.mapas[bloque] |= 1 << posicion
                ajenos.remove(suyo)
        return ajenos

    def sueltos(self, pk: int) -> list[AccesoAUno]:
        de_puntos = [AccesoAUno(acceso_id=pk, cups=uno) for uno in self.cups]
        return de_puntos + [AccesoAUno(acceso_id=pk, solicitud_id=una) for una in self.sin_cups]

    def bloques(self, pk: int) -> list[AccesoAMuchos]:
        return [
            AccesoAMuchos(acceso_id=pk, bloque=bloque, cuantos=mapa.bit_count(), mapa=f"{mapa:x}"[::-1])
            for bloque, mapa in self.mapas.items()
        ]


def _solicitudes(apunte: Apunte) -> Iterator[tuple[int, str]]:
    """(id, CUPS) of those that exist."""
    for ids in _trozos(apunte["solicitudes"]):
        yield from Solicitud.objects.filter(pk__in=entre(ids)).values_list("pk", "cups")
    nombradas = set(apunte["identificadores"])
    for referencias in _trozos({una.split("/", 2)[2] for una in nombradas}):
        candidatas = Solicitud.objects.filter(referencia__in=entre(referencias))
        for pk, cups, *partes in candidatas.values_list("pk", "cups", "proceso", "emisor", "referencia"):
            if "/".join(partes) in nombradas:
                yield pk, cups


def _insertar(entradas: Collection[_Entrada]) -> None:
    """Repeating it after a kill adds no second entry."""
    por_marca: dict[str, Any] = {
        str(una.acceso.marca): una for una in entradas if una.acceso and (una.cups or una.sin_cups or una.mapas)
    }
    with transaction.atomic():
        Acceso.objects.bulk_create([una.acceso for una in por_marca.values()], ignore_conflicts=True)
        guardados = Acceso.objects.filter(marca__in=por_marca).values_list("pk", "marca")
        suyas = [(pk, por_marca[marca.hex]) for pk, marca in guardados]
        AccesoAUno.objects.bulk_create([fila for pk, una in suyas for fila in una.sueltos(pk)], 2000)
        AccesoAMuchos.objects.bulk_create([fila for pk, una in suyas for fila in una.bloques(pk)], 2000)
