"""Bring the mailbox's folders into line with what has been erased in the database.

It needs nothing of who was erased, so it can be repeated after a kill.
"""

import os
import re
import zipfile
from collections.abc import Iterator
from datetime import UTC, date, datetime
from io import BytesIO
from pathlib import Path, PurePosixPath

from atr.buzon import carpetas
from atr.buzon.lotes import resumir
from atr.formatos import archivos
from atr.models import Envio, Evento, Fichero, FicheroAnonimizado, Mensaje
from atr.models.privacidad import ANONIMIZAR, TACHADO
from atr.privacidad.ambito import con
from atr.privacidad.xml import Documento

_CAUSAS = ".error.txt"
_DE_UN_MENSAJE = re.compile(r"[0-9]{14}_([0-9]{10})_.*")


def ponerlo_al_dia(limite: date) -> None:
    anonimizados = dict(FicheroAnonimizado.objects.values_list("huella", "fichero"))
    for carpeta in (carpetas.PROCESADOS, carpetas.RECHAZADOS):
        for ruta in _ficheros(carpeta):
            if not ruta.name.endswith(_CAUSAS):
                _uno_recibido(ruta, anonimizados, limite)
    _los_no_recogidos()


def _ficheros(carpeta: str) -> Iterator[Path]:
    todos = archivos.ficheros_de(carpetas.asegurar(carpetas.ruta(carpeta)))
    return (ruta for ruta in todos if ruta.is_file() and not ruta.is_symlink())


def _uno_recibido(ruta: Path, anonimizados: dict[str, int], limite: date) -> None:
    def piezas() -> Iterator[tuple[archivos.Pieza, int | None]]:
        for pieza in archivos.piezas_de_ruta(ruta, ruta.name):
            if pieza.pasajero:
                raise OSError(pieza.error)
            yield pieza, anonimizados.get(resumir(pieza.contenido)) if pieza.contenido else None

    halladas = [(pieza.nombre, pieza.contenido is None, pk) for pieza, pk in piezas()]
    ficheros = {uno.pk: uno for uno in con(Fichero.objects.all(), "pk", {pk for *_, pk in halladas if pk})}
    # What Relevo could not open, it cannot search either: that goes with its age.
    llegada = datetime.fromtimestamp(ruta.stat().st_mtime, UTC).date()
    caducado = llegada < limite and any(ilegible for _, ilegible, _ in halladas)
    if not (ficheros or caducado):
        return
    causas = ruta.with_name(ruta.name + _CAUSAS)
    if causas.exists():
        _reemplazar(
            causas, "Fichero anonimizado. Sus causas están en Relevo, en Buzón > Ficheros recibidos.\n".encode()
        )
    nuevas = (
        (ficheros[pk].nombre, ficheros[pk].contenido) if pk else (una.nombre, una.contenido) for una, pk in piezas()
    )
    if [nombre for nombre, *_ in halladas] != [archivos.nombre_legible(ruta.name)]:
        _reemplazar(ruta, _archivo(nuevas))
        return
    nombre, contenido = next(nuevas)
    if contenido is None:
        causas.unlink(missing_ok=True)
        ruta.unlink()
        return
    if TACHADO in (nombre := PurePosixPath(nombre).name):
        destino = carpetas.nombre_libre(ruta.with_name(f"anonimizado{ruta.suffix[:5]}"))
        if causas.exists():
            causas.rename(destino.with_name(destino.name + _CAUSAS))
        ruta = ruta.rename(destino)
    _reemplazar(ruta, contenido)


def _archivo(piezas: Iterator[tuple[str, bytes | None]]) -> bytes:
    with zipfile.ZipFile(destino := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archivo:
        for numero, (nombre, contenido) in enumerate(piezas, 1):
            if contenido is not None:
                archivo.writestr(f"{numero}-{PurePosixPath(nombre).name}", contenido)
    return destino.getvalue()


def _reemplazar(ruta: Path, contenido: bytes) -> None:
    """Whole or not at all, and with its own date. A kill leaves only a hidden file that is already clean."""
    provisional, estado = ruta.with_name(".anonimizando"), ruta.stat()
    carpetas.escribir(str(provisional), contenido)
    os.utime(provisional, ns=(estado.st_atime_ns, estado.st_mtime_ns))
    carpetas.sincronizar(provisional)
    provisional.replace(ruta)


def _los_no_recogidos() -> None:
    """A file that has waited for the transport all these years is withdrawn: it must not go out half erased."""
    rutas = [(ruta, int(de[1])) for ruta in _ficheros(carpetas.SALIDA) if (de := _DE_UN_MENSAJE.fullmatch(ruta.name))]
    envios = dict(con(Envio.objects.values_list("nombre", "pk"), "nombre", {ruta.name for ruta, _ in rutas}))
    tocados = Mensaje.objects.filter(solicitud__in=Evento.objects.filter(accion=ANONIMIZAR).values("solicitud"))
    mensajes = {uno.pk: bytes(uno.xml) for uno in con(tocados.only("xml"), "pk", {pk for _, pk in rutas})}
    for ruta, pk in rutas:
        guardado = bytes(Envio.objects.get(pk=envios[ruta.name]).contenido) if ruta.name in envios else mensajes.get(pk)
        if guardado is None or TACHADO.encode() not in guardado:
            continue
        documento = Documento(guardado)
        borrados = [uno for uno in documento.registros[1:] if any(TACHADO in hoja.valor for hoja in uno.hojas)]
        if len(borrados) == len(documento.registros) - 1:
            ruta.unlink(missing_ok=True)
            continue
        # The other records of a grouped file can still be delivered.
        texto = documento.texto
        for uno in reversed(borrados):
            texto = texto[: uno.inicio] + texto[uno.fin :]
        _reemplazar(ruta, documento.codificar(texto))
