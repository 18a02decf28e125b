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
from datetime import UTC, datetime
from typing import Any, TypedDict

from django.conf import settings
from django.utils import timezone

from atr.buzon import carpetas, procedencia
from atr.buzon.entrada import EN_TRANSITO, MAX_BYTES_DE_NOMBRE, SEGUNDOS_PARA_TERMINAR_DE_LLEGAR
from atr.buzon.integridad import esta_a_medias
from atr.buzon.llegadas import dentro_de_la_espera
from atr.formatos import archivos
from atr.models import Canal
from atr.nucleo.cerrojos import turno_de_escritura
from atr.transporte.errores import Denegado, NoExiste
from atr.transporte.pendientes import Saliente
from atr.transporte.resultado import Trasiego
from atr.transporte.sftp import Remoto, Sesion

# A file that is cut short is given up as such once Relevo has seen it unchanged for this long...
SEGUNDOS_SIN_CAMBIAR = 600
# ...or at once if the server dates it so far back that no difference between clocks explains it.
SEGUNDOS_DE_ABANDONO = 24 * 3600
# Keeps the order of files that arrived in the same second.
_NANOSEGUNDOS_ENTRE_FICHEROS = 10_000
_APARTADO = re.compile(rb"\A\.relevo-[0-9a-f]{8}-")
_ES_PROPIO = "Es un mensaje de Relevo, y no se toca: la carpeta de la que recoge debe ser distinta de las de entrega."


class _Nota(TypedDict, total=False):
    """About a file that stayed on the server."""

    firma: str
    # Since when it has been cut short and unchanged.
    visto: float
    # The digest of what is already stored, if the server would not delete it.
    guardado: str
    # The time of reception, in nanoseconds, that it was given when first seen arriving.
    turno: int
    # It is a message that Relevo delivered.
    propio: bool


def por_recoger(listado: list[Remoto]) -> list[Remoto]:
    """In order of arrival."""
    remotos = (remoto for remoto in listado if remoto.es_fichero and _nombre_local(remoto))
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
        listado = self._sesion.listar(self._canal.recoger)
        remotos, hay_ilegibles = por_recoger(listado), False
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
                    hay_ilegibles |= self._nota(remoto).keys().isdisjoint(("guardado", "propio"))
            cambios["recogido_en"] = self._ahora
            self._trasiego.completo = not (hay_ilegibles or any(map(self._en_transito, listado)))
        finally:
            turnos = (nota["turno"] for nota in self._notas.values() if "turno" in nota)
            momentos = (datetime.fromtimestamp(turno / 1e9, UTC) for turno in turnos)
            llegando = min(filter(dentro_de_la_espera, momentos), default=None)
            a_medias = "recogido_en" not in cambios and self._trasiego.ficheros > 0
            self._trasiego.sigue = a_medias or llegando is not None
            if self._trasiego.completo or a_medias:
                cambios["sin_leer_desde"] = None
            with turno_de_escritura():
                Canal.objects.filter(pk=self._canal.pk).update(remotos=self._notas, llegando_desde=llegando, **cambios)
            with suppress(OSError):
                self._provisional.unlink()

    def _traer(self, remoto: Remoto) -> None:
        if remoto.tamano > _maximo():
            raise Denegado(f"Supera el límite de {_maximo() // archivos.MB} MB, y se deja en el servidor.")
        nota = self._nota(remoto)
        if "propio" in nota:
            raise Denegado(_ES_PROPIO)
        if "visto" in nota and not self._abandonado(remoto):
            return
        resumen, tamano = self._bajar(remoto)
        if resumen != self._notas.get(_clave(remoto), {}).get("guardado"):
            if tamano != remoto.tamano and remoto.tamano:
                # It is being written. The next round lists it again.
                self._notas[_clave(remoto)] = {"turno": self._turno(remoto)}
                return
            if not self._abandonado(remoto) and esta_a_medias(self._provisional):
                visto, turno = self._ahora.timestamp(), self._turno(remoto)
                self._notas[_clave(remoto)] = {"firma": _firma(remoto), "visto": visto, "turno": turno}
                return
            if _es_propio(remoto, resumen):
                self._notas[_clave(remoto)] = {"firma": _firma(remoto), "propio": True}
                raise Denegado(_ES_PROPIO)
            self._guardar(remoto)
        self._retirar(remoto, resumen)

    def _nota(self, remoto: Remoto) -> _Nota:
        nota = self._notas.get(_clave(remoto), {})
        return nota if nota.get("firma") == _firma(remoto) else {}

    def _en_transito(self, remoto: Remoto) -> bool:
        """Being uploaded under a temporary name. Relevo's own are hidden."""
        nombre = remoto.nombre.decode("latin-1").lower()
        reciente = abs(self._ahora.timestamp() - (remoto.modificado or 0)) < SEGUNDOS_PARA_TERMINAR_DE_LLEGAR
        return reciente and nombre.endswith(EN_TRANSITO) and not nombre.startswith(".relevo-")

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

    def _turno(self, remoto: Remoto) -> int:
        if turno := self._notas.get(_clave(remoto), {}).get("turno"):
            return turno
        # The inbox takes this time as that of reception. A server's clock, or a time that a copy kept, is believed
        # only between the last collection that did not find the file and this one.
        ahora = int(self._ahora.timestamp() * 1e9)
        declarada = min(remoto.modificado * 10**9, ahora) if remoto.modificado else ahora
        self._llegada = max(declarada, self._llegada + _NANOSEGUNDOS_ENTRE_FICHEROS)
        return self._llegada

    def _guardar(self, remoto: Remoto) -> None:
        turno = self._turno(remoto)
        os.utime(self._provisional, ns=(turno, turno))
        carpetas.sincronizar(self._provisional)
        self._provisional.rename(carpetas.nombre_libre(self._carpeta / _nombre_local(remoto)))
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


def _es_propio(remoto: Remoto, resumen: str) -> bool:
    """By its content too, since a retailer may name its reply after the file that it answers."""
    saliente = Saliente.de("", _nombre_local(remoto))
    mensajes = saliente.mensajes() if saliente else []
    return bool(mensajes) and hashlib.sha256(mensajes[0].contenido).hexdigest() == resumen
