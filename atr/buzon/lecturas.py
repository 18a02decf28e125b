"""Tables of readings from the mailbox's folder or the browser, each kept on record like any received file."""

import os
import stat
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from django.db import transaction

from atr.buzon import carpetas, entrada, resultados
from atr.buzon.anotacion import MAX_CAUSAS
from atr.buzon.lotes import resumir
from atr.buzon.resultados import Resultado, Resumen
from atr.formatos import archivos
from atr.models import Carga, Fichero
from atr.nucleo import permisos
from atr.nucleo.cerrojos import cerrojo
from atr.nucleo.permisos import SISTEMA, Actor
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema
from maestras.importacion import comun
from maestras.importacion.lecturas import importar_lecturas

CERROJO = "lecturas"
# A page waits for its table, and a refused one is kept in the database, up to this size.
MAX_MB = 5
_FINALES_DE_LINEA = (b"\n", b"\r", b"\n\0")


class _SigueLlegando(Exception):
    """None of the table can be loaded yet."""


def leer(
    hasta: float, resumen: Resumen, informar: Callable[[Resultado], None], al_fallar: Callable[[str], None]
) -> bool:
    """Load the folder, oldest first. False if some table is still to be read, by this run or by another."""
    with entrada.quitando_las_vacias(carpetas.ruta(carpetas.LECTURAS)):
        return _leer(hasta, resumen, informar, al_fallar)


def _leer(
    hasta: float, resumen: Resumen, informar: Callable[[Resultado], None], al_fallar: Callable[[str], None]
) -> bool:
    if not (rutas := [ruta for _, ruta in sorted(_en_espera())]):
        return True
    al_dia = True
    with cerrojo(CERROJO) as tomado:
        for ruta in rutas:
            if not tomado or time.monotonic() > hasta:
                return False
            try:
                if fichero := _tomar(ruta, al_fallar):
                    resumen.update(fichero.carga.resumen)
                    for causa in fichero.causas:
                        informar(Resultado(fichero.nombre, resultados.NO_ENTRA, causa))
            except _SigueLlegando:
                al_dia = False
            except OSError as error:
                if os.path.lexists(ruta):
                    al_fallar(f"Una tabla de lecturas sigue en el buzón. {causa_del_sistema(error)}")
    return al_dia


def _en_espera() -> Iterator[tuple[int, Path]]:
    for ruta in archivos.ficheros_de(carpetas.asegurar(carpetas.ruta(carpetas.LECTURAS))):
        if not ruta.name.lower().endswith(entrada.EN_TRANSITO):
            with suppress(FileNotFoundError):
                yield ruta.lstat().st_mtime_ns, ruta


def _tomar(ruta: Path, al_fallar: Callable[[str], None]) -> Fichero | None:
    nombre = archivos.nombre_legible(str(ruta.relative_to(carpetas.ruta(carpetas.LECTURAS))))
    estado = ruta.lstat()
    # Whoever writes to the folder must not be able to make Relevo read its other files, or wait on a pipe.
    if not stat.S_ISREG(estado.st_mode):
        causas = ["No es un fichero corriente, sino un enlace o un dispositivo, y no se lee."]
        fichero = _anotar(BytesIO(), nombre, Carga.Via.BUZON, SISTEMA, comun.Resumen(nombre, causas.append), causas)
    else:
        with open(ruta, "rb", opener=lambda camino, modo: os.open(camino, modo | os.O_NOFOLLOW)) as flujo:
            if entrada.es_reciente(estado):
                # Nothing marks the end of a CSV. Its whole lines count now, and it stays until it stops growing.
                if not _parece_entera(flujo, estado.st_size):
                    raise _SigueLlegando
                _importar(_hasta(flujo, estado.st_size), nombre, SISTEMA)
                return None
            fichero = _anotar(flujo, nombre, Carga.Via.BUZON, SISTEMA, *_importar(flujo, nombre, SISTEMA))
    entrada.archivar(ruta, entrada.firma_de(estado), al_fallar, fichero.causas)
    return fichero


def _parece_entera(flujo: BinaryIO, tamano: int) -> bool:
    if tamano > MAX_MB << 20:
        return False
    if flujo.read(2) == b"PK":
        return zipfile.is_zipfile(flujo)
    flujo.seek(max(0, tamano - 2))
    return flujo.read(min(2, tamano)).endswith(_FINALES_DE_LINEA)


def _hasta(flujo: BinaryIO, tamano: int) -> BytesIO:
    """A copy, since the file may gain half a line while it is read."""
    flujo.seek(0)
    return BytesIO(flujo.read(tamano))


def cargar(contenido: bytes, nombre: str, *, actor: Actor, via: str = Carga.Via.WEB) -> tuple[Fichero, comun.Resumen]:
    actor.exigir(permisos.ACTIVAR, "cargar lecturas")
    resumen, causas = _importar(BytesIO(contenido), nombre, actor)
    return _anotar(BytesIO(contenido), nombre, via, actor, resumen, causas), resumen


def _importar(flujo: BinaryIO, nombre: str, actor: Actor) -> tuple[comun.Resumen, list[str]]:
    causas: list[str] = []

    def al_rechazar(causa: str) -> None:
        if len(causas) < MAX_CAUSAS:
            causas.append("Línea" + causa.removeprefix(f"{nombre}, línea"))

    try:
        hoy = reloj.hoy()
        resumen = importar_lecturas(flujo, nombre=nombre, actor=actor.nombre, hoy=hoy, al_rechazar=al_rechazar)
    except ErrorDeNegocio as error:
        return comun.Resumen(nombre, al_rechazar), [str(error).removeprefix(f"{nombre}: ")]
    if resumen.rechazados > len(causas):
        causas.append(f"Hay {resumen.rechazados - len(causas)} filas más que no entraron.")
    return resumen, causas


@transaction.atomic
def _anotar(flujo: BinaryIO, nombre: str, via: str, actor: Actor, resumen: comun.Resumen, causas: list[str]) -> Fichero:
    tamano = flujo.seek(0, os.SEEK_END)
    contenido = _hasta(flujo, tamano).getvalue() if tamano <= MAX_MB << 20 else b""
    buenas, ahora = resumen.nuevos + resumen.modificados + resumen.sin_cambios, reloj.ahora()
    cuentas = {
        resultados.FICHEROS: 1,
        resultados.LECTURAS: buenas,
        resultados.NO_ENTRA: resumen.rechazados or len(causas),
    }
    carga = Carga.objects.create(via=via, actor=actor.nombre, creada_en=ahora, terminada_en=ahora, resumen=cuentas)
    situacion = Fichero.Resultado
    fichero = Fichero.objects.create(
        carga=carga,
        marca=uuid4().hex,
        nombre=nombre,
        recibido_en=ahora,
        comprimido=zlib.compress(contenido, 1) if causas and contenido else None,
        tamano=tamano,
        huella=resumir(contenido) if contenido else "",
        esquema=Fichero.DE_LECTURAS,
        resultado=situacion.LEIDO if not causas else situacion.PARCIAL if buenas else situacion.RECHAZADO,
        registros=buenas + resumen.repetidos + resumen.rechazados,
        admitidos=buenas,
        causas=causas,
        pendiente=bool(causas),
    )
    Fichero.relevar_a_los_pendientes([fichero])
    return fichero
