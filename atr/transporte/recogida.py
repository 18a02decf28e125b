"""Bring a server's files into the inbox.

A file is deleted there only after it is flushed here, and after reading it again has shown that it is still the
same. For that reading it is first set aside under a name of Relevo's, so that a new file of the same name is never
the one deleted. A cut can thus bring a file twice, which reception ignores as a resend, but never lose one.
"""

import hashlib
import os
import re
import secrets
import time
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any, TypedDict

from django.conf import settings
from django.utils import timezone

from atr.buzon import carpetas, procedencia
from atr.buzon.entrada import EN_TRANSITO, MAX_BYTES_DE_NOMBRE
from atr.formatos import archivos
from atr.models import Canal
from atr.nucleo.cerrojos import turno_de_escritura
from atr.transporte.errores import Denegado, NoExiste
from atr.transporte.integridad import esta_a_medias
from atr.transporte.resultado import Trasiego
from atr.transporte.sftp import Remoto, Sesion

# A file that is cut short is given up as such once Relevo has seen it unchanged for this long...
SEGUNDOS_SIN_CAMBIAR = 600
# ...or at once if the server dates it so far back that no difference between clocks explains it.
SEGUNDOS_DE_ABANDONO = 24 * 3600
# Keeps the order of files that arrived in the same second.
_NANOSEGUNDOS_ENTRE_FICHEROS = 10_000
_APARTADO = re.compile(rb"\A\.relevo-[0-9a-f]{8}-")


class _Nota(TypedDict, total=False):
    """About a file that stayed on the server."""

    firma: str
    # Since when it has been cut short and unchanged.
    visto: float
    # The digest of what is already stored, if the server would not delete it.
    guardado: str


def por_recoger(sesion: Sesion, canal: Canal) -> list[Remoto]:
    """In order of arrival."""
    remotos = (remoto for remoto in sesion.listar(canal.recoger) if remoto.es_fichero and _nombre_local(remoto))
    return sorted(remotos, key=lambda remoto: (remoto.modificado or 0, _original(remoto)))


class Recogida:
    def __init__(self, sesion: Sesion, canal: Canal, trasiego: Trasiego) -> None:
        self._sesion, self._canal, self._trasiego = sesion, canal, trasiego
        self._carpeta = procedencia.carpeta_de(canal)
        self._provisional = self._carpeta / ".recogiendo"
        self._notas: dict[str, _Nota] = dict(canal.remotos)
        self._ahora = timezone.now()
        self._llegada = self._ultima_llegada()

    def recoger(self, hasta: float) -> None:
        """Starts no file after the monotonic clock says `hasta`."""
        remotos = por_recoger(self._sesion, self._canal)
        presentes = set(map(_clave, remotos))
        self._notas = {clave: nota for clave, nota in self._notas.items() if clave in presentes}
        # Those that cannot be deleted go last, or they could use up every round.
        remotos.sort(key=lambda remoto: "guardado" in self._nota(remoto))
        cambios: dict[str, Any] = {}
        try:
            for hechos, remoto in enumerate(remotos):
                if time.monotonic() > hasta:
                    self._trasiego.agotar_el_tiempo(len(remotos) - hechos)
                    return
                try:
                    self._traer(remoto)
                except NoExiste:
                    # Its sender has taken it back, or renamed it.
                    continue
                except Denegado as error:
                    self._trasiego.problemas.append(f"«{_nombre_local(remoto)}»: {error}")
            cambios["recogido_en"] = self._ahora
        finally:
            with turno_de_escritura():
                Canal.objects.filter(pk=self._canal.pk).update(remotos=self._notas, **cambios)
            with suppress(OSError):
                self._provisional.unlink()

    def _traer(self, remoto: Remoto) -> None:
        if remoto.tamano > _maximo():
            raise Denegado(f"Supera el límite de {_maximo() // archivos.MB} MB, y se deja en el servidor.")
        nota = self._nota(remoto)
        if "visto" in nota and not self._abandonado(remoto):
            return
        resumen, tamano = self._bajar(remoto)
        if resumen != self._notas.get(_clave(remoto), {}).get("guardado"):
            if tamano != remoto.tamano and remoto.tamano:
                # It is being written. The next round lists it again.
                return
            if not self._abandonado(remoto) and esta_a_medias(self._provisional):
                self._notas[_clave(remoto)] = {"firma": _firma(remoto), "visto": self._ahora.timestamp()}
                return
            self._guardar(remoto)
        self._retirar(remoto, resumen)

    def _nota(self, remoto: Remoto) -> _Nota:
        nota = self._notas.get(_clave(remoto), {})
        return nota if nota.get("firma") == _firma(remoto) else {}

    def _abandonado(self, remoto: Remoto) -> bool:
        ahora = self._ahora.timestamp()
        antiguo = bool(remoto.modificado) and ahora - (remoto.modificado or 0) > SEGUNDOS_DE_ABANDONO
        return antiguo or ahora - self._nota(remoto).get("visto", ahora) >= SEGUNDOS_SIN_CAMBIAR

    def _bajar(self, remoto: Remoto) -> tuple[str, int]:
        carpetas.asegurar(self._carpeta)
        self._provisional.unlink(missing_ok=True)
        resumen = hashlib.sha256()
        with self._provisional.open("xb") as fichero:
            os.fchmod(fichero.fileno(), carpetas.modo_de_fichero())

            def recibir(trozo: bytes) -> None:
                fichero.write(trozo)
                resumen.update(trozo)

            self._sesion.bajar(self._canal.recoger, remoto.nombre, recibir, _maximo())
            return resumen.hexdigest(), fichero.tell()

    def _guardar(self, remoto: Remoto) -> None:
        # The inbox takes this time as that of reception. A server's clock, or a time that a copy kept, is believed
        # only between the last collection that did not find the file and this one.
        ahora = int(self._ahora.timestamp() * 1e9)
        declarada = min(remoto.modificado * 10**9, ahora) if remoto.modificado else ahora
        self._llegada = max(declarada, self._llegada + _NANOSEGUNDOS_ENTRE_FICHEROS)
        os.utime(self._provisional, ns=(self._llegada, self._llegada))
        carpetas.sincronizar(self._provisional)
        self._provisional.rename(_nombre_libre(self._carpeta / _nombre_local(remoto)))
        for carpeta in (self._carpeta, self._carpeta.parent):
            carpetas.sincronizar(carpeta)
        self._trasiego.ficheros += 1

    def _retirar(self, remoto: Remoto, resumen: str) -> None:
        """If it has changed it stays, and the next round takes it as a new file."""
        carpeta, nombre = self._canal.recoger, remoto.nombre
        apartado = nombre if _APARTADO.match(nombre) else f".relevo-{secrets.token_hex(4)}-".encode() + nombre
        # A cut may leave it under either name.
        claves = {nombre.hex(), apartado.hex()}
        self._notas |= {clave: {"firma": _firma(remoto), "guardado": resumen} for clave in claves}
        # Some servers allow deleting and not renaming.
        with suppress(Denegado):
            if apartado != nombre:
                self._sesion.renombrar(carpeta, nombre, apartado)
                nombre = apartado
        actual = hashlib.sha256()
        try:
            self._sesion.bajar(carpeta, nombre, actual.update, _maximo())
            if actual.hexdigest() == resumen:
                self._sesion.borrar(carpeta, nombre)
        except NoExiste:
            pass
        except Denegado as error:
            raise Denegado(f"Ya está recogido. {error}") from None
        for clave in claves:
            del self._notas[clave]

    def _ultima_llegada(self) -> int:
        """What comes now is later than whatever is still waiting from before."""
        tiempos = [int((self._canal.recogido_en or self._ahora).timestamp() * 1e9)]
        for ruta in self._carpeta.glob("[!.]*"):
            with suppress(FileNotFoundError):
                tiempos.append(ruta.lstat().st_mtime_ns)
        return max(tiempos)


def _maximo() -> int:
    return int(max(settings.MAX_MB_ARCHIVO, settings.MAX_MB_MENSAJE) * archivos.MB)


def _original(remoto: Remoto) -> bytes:
    return _APARTADO.sub(b"", remoto.nombre)


def _clave(remoto: Remoto) -> str:
    return remoto.nombre.hex()


def _firma(remoto: Remoto) -> str:
    return f"{remoto.tamano}/{remoto.modificado}"


def _nombre_local(remoto: Remoto) -> str:
    """Empty for a file that is to be left: one that the inbox would not read, or whose name is a path."""
    nombre = archivos.nombre_legible(_original(remoto).decode("utf-8", "surrogateescape"))
    if "/" in nombre or nombre.startswith(".") or nombre.lower().endswith(EN_TRANSITO) or archivos.es_basura(nombre):
        return ""
    if len(nombre.encode()) > MAX_BYTES_DE_NOMBRE:
        return "…" + nombre.encode()[10 - MAX_BYTES_DE_NOMBRE :].decode(errors="ignore")
    return nombre or "sin nombre"


def _nombre_libre(primero: Path) -> Path:
    destino, numeros = primero, count(2)
    while os.path.lexists(destino):
        destino = primero.with_stem(f"{primero.stem}_{next(numeros)}")
    return destino
