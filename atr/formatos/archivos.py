"""Turn paths, folders and ZIP archives into a stream of files, within the configured limits.

Nothing is unpacked to a named file, so a name inside an archive never becomes a path.
"""

import errno
import os
import stat
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile
from typing import IO

from django.conf import settings

from atr.formatos.datos import NoEntra
from maestras.herramientas.comprimidos import FIRMAS_ZIP, METODOS, excede_las_entradas
from maestras.herramientas.errores import causa_de_la_maquina, causa_del_sistema, es_de_la_maquina
from maestras.herramientas.valores import texto_limpio

MB = 1 << 20
MAX_NOMBRE = 400
_BASURA = {"__macosx", "thumbs.db", "desktop.ini", ".ds_store", "ehthumbs.db"}
_NOMBRE_EN_UTF8, _CIFRADO = 0x800, 0x1
_NO_ES_UN_FICHERO = "No es un fichero corriente, sino una tubería, un conector o un dispositivo."


@dataclass(frozen=True, slots=True)
class Pieza:
    """A file to read, or one that cannot be (`error`). `contenido` is None when it was too large to hold."""

    nombre: str
    contenido: bytes | None
    error: str = ""
    # A document that came in an archive or folder beside the messages: listed, but no failure.
    acompanante: bool = False
    incompleta: bool = False
    # The error is the machine's, and the file may be fine.
    pasajero: bool = False


@dataclass(slots=True)
class _Consumo:
    entradas: int = 0
    bytes: int = 0


def es_basura(nombre: str) -> bool:
    return any(parte.lower() in _BASURA or parte.startswith("._") for parte in nombre.replace("\\", "/").split("/"))


def ficheros_de(carpeta: Path) -> Iterator[Path]:
    """The folder's files at any depth, by name, less the hidden ones and the system's litter."""
    for nombre in sorted(os.listdir(carpeta)):  # noqa: PTH208 - names alone weigh far less than paths
        if nombre.startswith(".") or es_basura(nombre):
            continue
        ruta = carpeta / nombre
        if ruta.is_file() or not ruta.is_dir():
            yield ruta
        elif not ruta.is_symlink():
            try:
                yield from ficheros_de(ruta)
            except (OSError, RecursionError):
                # Opening it will report the cause, and the other files go on.
                yield ruta


def piezas_de_ruta(ruta: Path, nombre: str, *, en_carpeta: bool = False) -> Iterator[Pieza]:
    nombre = nombre_legible(nombre)
    try:
        # Without O_NONBLOCK, opening a named pipe would wait for ever.
        with open(ruta, "rb", opener=lambda camino, modo: os.open(camino, modo | os.O_NONBLOCK)) as fichero:
            if stat.S_ISREG(os.fstat(fichero.fileno()).st_mode):
                yield from _abrir(fichero, nombre, 0, _Consumo(), en_carpeta)
            else:
                yield Pieza(nombre, None, _NO_ES_UN_FICHERO)
    except (OSError, MemoryError) as error:
        yield _sin_leer(ruta, nombre, error)


def _sin_leer(ruta: Path, nombre: str, error: Exception) -> Pieza:
    if isinstance(error, FileNotFoundError) and error.filename == str(ruta):
        return Pieza(nombre, None, nombre_legible(causa_del_sistema(error)))
    if isinstance(error, OSError) and error.errno == errno.ENXIO:
        return Pieza(nombre, None, _NO_ES_UN_FICHERO)
    return Pieza(nombre, None, nombre_legible(causa_de_la_maquina(error)), pasajero=True)


def medir(ruta: Path) -> tuple[int, int]:
    """How many files it holds at its first level, and their size. Reading it is what finds any damage."""
    with suppress(Exception), ruta.open("rb") as fichero:
        _comprobar_indice(fichero, 1)
        miembros = _miembros(zipfile.ZipFile(fichero))
        return len(miembros), sum(miembro.file_size for miembro in miembros)
    return 1, ruta.stat().st_size


def nombre_legible(nombre: str) -> str:
    """A name fit to store and print, whatever bytes the file system gave."""
    if not nombre.isascii():
        crudo = nombre.encode("utf-8", "surrogateescape")
        try:
            nombre = crudo.decode()
        except UnicodeDecodeError:
            nombre = crudo.decode("cp1252", "replace")
    return (nombre if nombre.isprintable() else " ".join(texto_limpio(nombre).split()))[-MAX_NOMBRE:]


def _abrir(fichero: IO[bytes], nombre: str, nivel: int, consumo: _Consumo, agrupado: bool) -> Iterator[Pieza]:
    tamano = fichero.seek(0, os.SEEK_END)
    fichero.seek(0)
    es_zip = fichero.read(4) in FIRMAS_ZIP
    if es_zip:
        try:
            yield from _desempaquetar(fichero, nombre, nivel + 1, consumo, agrupado)
        except NoEntra as error:
            yield Pieza(nombre, _contenido(fichero, tamano), str(error))
        except Exception as error:
            if es_de_la_maquina(error):
                raise
            yield Pieza(nombre, _contenido(fichero, tamano), "El archivo ZIP está dañado o cortado.", incompleta=True)
    elif (contenido := _contenido(fichero, tamano)) is None:
        yield Pieza(nombre, None, _demasiado_grande())
    else:
        yield Pieza(nombre, contenido, acompanante=agrupado and _es_acompanante(nombre, contenido))


def _contenido(fichero: IO[bytes], tamano: int) -> bytes | None:
    fichero.seek(0)
    return fichero.read(tamano) if tamano <= settings.MAX_MB_MENSAJE * MB else None


def _es_acompanante(nombre: str, contenido: bytes) -> bool:
    if nombre.lower().endswith((".xml", ".zip")):
        return False
    return not contenido[:1024].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


def _demasiado_grande() -> str:
    return f"El fichero supera el límite de {settings.MAX_MB_MENSAJE} MB por mensaje (RELEVO_MAX_MB_MENSAJE)."


def _desempaquetar(fichero: IO[bytes], nombre: str, nivel: int, consumo: _Consumo, agrupado: bool) -> Iterator[Pieza]:
    _comprobar_indice(fichero, nivel)
    with zipfile.ZipFile(fichero) as archivo:
        if "[Content_Types].xml" in archivo.NameToInfo or "mimetype" in archivo.NameToInfo:
            contenido = _contenido(fichero, fichero.seek(0, os.SEEK_END))
            yield Pieza(nombre, contenido, "El fichero es un documento de oficina, no un mensaje XML.", agrupado)
            return
        _anotar_consumo(archivo, consumo)
        miembros = _miembros(archivo)
        if not miembros:
            raise NoEntra("El archivo ZIP está vacío.")
        for miembro in miembros:
            interior = nombre_legible(f"{nombre}/{_nombre_de(miembro)}")
            yield from _abrir_miembro(archivo, miembro, interior, nivel, consumo)


def _miembros(archivo: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [uno for uno in archivo.infolist() if not uno.filename.endswith("/") and not es_basura(uno.filename)]


def _comprobar_indice(fichero: IO[bytes], nivel: int) -> None:
    if nivel > settings.MAX_NIVELES_ARCHIVO:
        raise NoEntra(
            f"Supera el límite de {settings.MAX_NIVELES_ARCHIVO} niveles de ZIP anidados (RELEVO_MAX_NIVELES_ARCHIVO)."
        )
    if excede_las_entradas(fichero):
        raise _demasiadas_entradas()


def _demasiadas_entradas() -> NoEntra:
    maximo = settings.MAX_ENTRADAS_ARCHIVO
    return NoEntra(f"El ZIP supera el límite de {maximo} entradas (RELEVO_MAX_ENTRADAS_ARCHIVO).")


def _anotar_consumo(archivo: zipfile.ZipFile, consumo: _Consumo) -> None:
    """Declared sizes can be trusted: zipfile never returns more than they say."""
    consumo.entradas += len(archivo.infolist())
    consumo.bytes += sum(miembro.file_size for miembro in archivo.infolist())
    if consumo.entradas > settings.MAX_ENTRADAS_ARCHIVO:
        raise _demasiadas_entradas()
    if consumo.bytes > settings.MAX_MB_ARCHIVO * MB:
        maximo = settings.MAX_MB_ARCHIVO
        raise NoEntra(f"Descomprimido, el ZIP supera el límite de {maximo} MB (RELEVO_MAX_MB_ARCHIVO).")


def _abrir_miembro(
    archivo: zipfile.ZipFile, miembro: zipfile.ZipInfo, nombre: str, nivel: int, consumo: _Consumo
) -> Iterator[Pieza]:
    if miembro.flag_bits & _CIFRADO:
        yield Pieza(nombre, None, "El fichero está cifrado con contraseña dentro del ZIP.")
        return
    if miembro.compress_type not in METODOS:
        yield Pieza(nombre, None, "El ZIP usa un método de compresión no admitido: vuelva a comprimirlo con «deflate».")
        return
    with SpooledTemporaryFile(8 * MB) as copia:
        try:
            with archivo.open(miembro) as origen:
                firma = origen.read(4)
                if firma not in FIRMAS_ZIP and miembro.file_size > settings.MAX_MB_MENSAJE * MB:
                    yield Pieza(nombre, None, _demasiado_grande())
                    return
                copia.write(firma)
                copyfileobj(origen, copia)
        except Exception as error:
            if es_de_la_maquina(error):
                raise
            yield Pieza(nombre, None, "Está dañado dentro del ZIP.")
            return
        yield from _abrir(copia, nombre, nivel, consumo, True)


def _nombre_de(miembro: zipfile.ZipInfo) -> str:
    if miembro.flag_bits & _NOMBRE_EN_UTF8:
        return miembro.filename
    crudo = miembro.filename.encode("cp437", "replace")
    with suppress(UnicodeDecodeError):
        return crudo.decode()
    # Spanish Windows writes names in its console code page.
    return crudo.decode("cp850")
