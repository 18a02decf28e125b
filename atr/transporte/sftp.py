"""One SFTP session, with the host key pinned and a time limit on every operation.

asyncssh is driven one call at a time, so that callers stay synchronous and may use the database in between.
Importing it is slow: import this module only when there is a server to call.
"""

import asyncio
import errno
import socket
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import asyncssh

from atr.models import Canal
from atr.transporte.claves import clave_de
from atr.transporte.errores import Denegado, NoExiste, SinConexion

T = TypeVar("T")
SEGUNDOS_POR_OPERACION = 15.0
SEGUNDOS_POR_SESION = 900.0
SEGUNDOS_PARA_CERRAR = 1.0
TROZO = 128 << 10
NOMBRES_POR_TANDA = 1000
# A server has one key of each family, and shows only the one that is negotiated.
_FAMILIAS = (
    ("ssh-ed25519",),
    ("ecdsa-sha2-nistp256",),
    ("ecdsa-sha2-nistp384",),
    ("ecdsa-sha2-nistp521",),
    ("rsa-sha2-512", "rsa-sha2-256"),
)
# An RSA key's type, and also the name of signing with it and SHA-1, which is all that an old server can do.
_RSA = "ssh-rsa"
_DE_RED = {
    errno.ECONNREFUSED: "rechaza la conexión",
    errno.EHOSTUNREACH: "no es accesible desde esta red",
    errno.ENETUNREACH: "no es accesible desde esta red",
    errno.ETIMEDOUT: "no responde",
}


@dataclass(frozen=True, slots=True)
class Remoto:
    """An entry of a remote folder. Its name is bytes, because a server may use any encoding."""

    nombre: bytes
    es_fichero: bool
    tamano: int
    modificado: int | None


class _Portero(asyncssh.SSHClient):
    """Judges the server's key, which happens before Relevo says who it is."""

    def __init__(self, huella: str) -> None:
        self._huella = huella
        self.rechazadas: dict[str, str] = {}

    def validate_host_public_key(self, host: str, addr: str, port: int, key: asyncssh.SSHKey) -> bool:
        if (huella := key.get_fingerprint("sha256")) != self._huella:
            self.rechazadas[key.get_algorithm()] = huella
        return huella == self._huella


@contextmanager
def abrir(canal: Canal) -> Iterator["Sesion"]:
    sesion = Sesion(canal)
    try:
        sesion.conectar()
        yield sesion
    finally:
        sesion.cerrar()


class Sesion:
    def __init__(self, canal: Canal) -> None:
        self._canal = canal
        self._servidor = f"El servidor {canal.servidor} (puerto {canal.puerto})"
        self._bucle = asyncio.new_event_loop()
        self._limite = time.monotonic() + SEGUNDOS_POR_SESION
        self._conexion: asyncssh.SSHClientConnection | None = None
        self._sftp: asyncssh.SFTPClient

    def conectar(self) -> None:
        clave, portero = asyncssh.import_private_key(clave_de(self._canal)), _Portero(self._canal.huella)
        try:
            self._hacer("abrir una sesión SFTP", self._conectar(clave, portero))
        except Denegado as error:
            raise SinConexion(str(error)) from None

    def cerrar(self) -> None:
        if self._conexion:
            self._conexion.close()
            self._esperar(self._bucle.create_task(self._conexion.wait_closed()), SEGUNDOS_PARA_CERRAR)
            self._conexion.abort()
        for tarea in asyncio.all_tasks(self._bucle):
            tarea.cancel()
            self._esperar(tarea, SEGUNDOS_PARA_CERRAR)
        self._esperar(self._bucle.create_task(self._bucle.shutdown_asyncgens()), SEGUNDOS_PARA_CERRAR)
        self._bucle.close()

    def listar(self, carpeta: str) -> list[Remoto]:
        entradas, remotos = self._sftp.scandir(carpeta.encode()), []
        while tanda := self._hacer(f"leer la carpeta {carpeta}", _tanda(entradas)):
            remotos += tanda
        return remotos

    def exigir_carpeta(self, carpeta: str) -> None:
        atributos = self._hacer(f"usar la carpeta {carpeta}", self._sftp.stat(carpeta.encode()))
        if atributos.type == asyncssh.FILEXFER_TYPE_REGULAR:
            raise Denegado(f"En el servidor, {carpeta} no es una carpeta.")

    def existe(self, carpeta: str, nombre: bytes) -> bool:
        with suppress(Denegado):
            self._hacer(f"leer la carpeta {carpeta}", self._sftp.stat(_ruta(carpeta, nombre)))
            return True
        return False

    def bajar(self, carpeta: str, nombre: bytes, recibir: Callable[[bytes], object], maximo: int) -> None:
        que, leidos = f"leer un fichero de {carpeta}", 0
        with self._abierto(que, _ruta(carpeta, nombre), "rb") as fichero:
            while trozo := self._hacer(que, fichero.read(TROZO, leidos)):
                if (leidos := leidos + len(trozo)) > maximo:
                    raise Denegado("El fichero ha crecido demasiado mientras se leía.")
                recibir(trozo)

    def subir(self, carpeta: str, nombre: bytes, contenido: bytes) -> None:
        que = f"escribir en {carpeta}"
        with self._abierto(que, _ruta(carpeta, nombre), "wb") as fichero:
            for desde in range(0, len(contenido), TROZO):
                self._hacer(que, fichero.write(contenido[desde : desde + TROZO], desde))
            self._hacer(que, _asentar(fichero))

    def renombrar(self, carpeta: str, nombre: bytes, nuevo: bytes) -> None:
        """SFTP's own rename, which replaces nothing."""
        cambio = self._sftp.rename(_ruta(carpeta, nombre), _ruta(carpeta, nuevo))
        self._hacer(f"renombrar un fichero de {carpeta}", cambio)

    def borrar(self, carpeta: str, nombre: bytes) -> None:
        self._hacer(f"borrar un fichero de {carpeta}", self._sftp.remove(_ruta(carpeta, nombre)))

    @contextmanager
    def _abierto(self, que: str, ruta: bytes, modo: str) -> Iterator[Any]:
        fichero: Any = self._hacer(que, self._sftp.open(ruta, modo))
        try:
            yield fichero
        except (Denegado, OSError):
            with suppress(Denegado):
                self._hacer(que, fichero.close())
            raise
        # Some servers store the file, or find their disk full, only now.
        self._hacer(que, fichero.close())

    async def _conectar(self, clave: asyncssh.SSHKey, portero: _Portero) -> None:
        antiguo = False
        while self._conexion is None:
            modernos = [uno for familia in _FAMILIAS if familia[0] not in portero.rechazadas for uno in familia]
            vistas = len(portero.rechazadas)
            try:
                self._conexion = await self._llamar(clave, portero, [_RSA] if antiguo else modernos)
            except asyncssh.PermissionDenied:
                causa = f"{self._servidor} no acepta al usuario «{self._canal.usuario}» con esta clave."
                if antiguo and clave.get_algorithm() != _RSA:
                    causa += " Solo ofrece «ssh-rsa», y quizá no admite otras claves: haga una con «ssh-keygen -t rsa»."
                elif not antiguo and clave.get_algorithm() == _RSA:
                    causa += " Si la tiene autorizada, quizá exige firmar con SHA-1 («ssh-rsa»): use una clave Ed25519."
                raise SinConexion(causa) from None
            except (asyncssh.Error, OSError) as error:
                if isinstance(error, asyncssh.KeyExchangeFailed) and not antiguo:
                    antiguo = True
                elif not portero.rechazadas:
                    raise
                elif len(portero.rechazadas) == vistas or _RSA in portero.rechazadas:
                    otras = ", ".join(portero.rechazadas.values())
                    raise SinConexion(
                        f"{self._servidor} no tiene la huella fijada: presenta {otras}."
                        " No se le ha enviado nada. Confirme la huella con su administrador antes de cambiarla."
                    ) from None
        self._sftp = await self._conexion.start_sftp_client()

    async def _llamar(
        self, clave: asyncssh.SSHKey, portero: _Portero, algoritmos: list[str]
    ) -> asyncssh.SSHClientConnection:
        return await asyncssh.connect(
            self._canal.servidor,
            self._canal.puerto,
            username=self._canal.usuario,
            client_keys=[clave],
            client_factory=lambda: portero,
            server_host_key_algs=algoritmos,
            preferred_auth="publickey",
            # An old server may name signatures that it then refuses.
            pubkey_signature_algs=[_RSA] if algoritmos == [_RSA] == [clave.get_algorithm()] else (),
            # A banner or an error's text may be in any encoding, and none is used.
            utf8_decode_errors="replace",
            # Nothing of the system user's own SSH set-up counts. `known_hosts=None` would trust every server.
            known_hosts=([], [], []),
            config=None,
            agent_path=None,
            gss_host=None,
            x509_trusted_certs=None,
        )

    def _hacer(self, que: str, operacion: Awaitable[T]) -> T:
        tarea = asyncio.ensure_future(operacion, loop=self._bucle)
        if not self._esperar(tarea, min(SEGUNDOS_POR_OPERACION, self._limite - time.monotonic())):
            if self._conexion:
                self._conexion.abort()
            causa = "va demasiado lento" if time.monotonic() >= self._limite else "no responde"
            raise SinConexion(f"{self._servidor} {causa} al {que}.")
        try:
            return tarea.result()
        except (asyncssh.Error, OSError, ValueError) as error:
            raise self._explicar(que, error) from None

    def _esperar(self, tarea: "asyncio.Future[Any]", segundos: float) -> bool:
        # A task that is given up may still fail, and asyncio would log it.
        tarea.add_done_callback(lambda hecha: hecha.cancelled() or hecha.exception())
        # Not `wait_for`, which after cancelling waits again, with no limit.
        self._bucle.run_until_complete(asyncio.wait([tarea], timeout=max(0, segundos)))
        return tarea.done()

    def _explicar(self, que: str, error: Exception) -> Exception:
        match error:
            case asyncssh.SFTPNoSuchFile() | asyncssh.SFTPNoSuchPath():
                return NoExiste(f"No se puede {que}: no existe en el servidor.")
            case asyncssh.SFTPPermissionDenied():
                return Denegado(f"No se puede {que}: el servidor no da permiso.")
            case asyncssh.SFTPConnectionLost() | asyncssh.SFTPNoConnection():
                causa = f"ha cortado la conexión al {que}"
            case asyncssh.SFTPBadMessage():
                # OpenSSH's word for a name that is too long.
                return Denegado(f"No se puede {que}: el servidor no admite el nombre.")
            case asyncssh.SFTPError():
                return Denegado(f"No se puede {que}: el servidor da un error, quizá por falta de espacio.")
            case socket.gaierror() | UnicodeError():
                causa = "no se encuentra: revise su nombre"
            case asyncssh.KeyExchangeFailed():
                causa = "no admite ninguno de los cifrados de Relevo"
            case asyncssh.ChannelOpenError():
                causa = "acepta la conexión, pero no ofrece SFTP"
            case OSError() if self._conexion is None and not isinstance(error, ConnectionResetError):
                causa = _DE_RED.get(error.errno or 0, "no admite la conexión")
            case _:
                causa = f"ha cortado la conexión al {que}"
        return SinConexion(f"{self._servidor} {causa}.")


def _ruta(carpeta: str, nombre: bytes) -> bytes:
    return carpeta.rstrip("/").encode() + b"/" + nombre


async def _tanda(entradas: AsyncIterator[Any]) -> list[Remoto]:
    tanda = []
    async for entrada in entradas:
        atributos = entrada.attrs
        es_fichero = atributos.type in (asyncssh.FILEXFER_TYPE_REGULAR, asyncssh.FILEXFER_TYPE_UNKNOWN)
        tanda.append(Remoto(entrada.filename, es_fichero, atributos.size or 0, atributos.mtime))
        if len(tanda) == NOMBRES_POR_TANDA:
            break
    return tanda


async def _asentar(fichero: Any) -> None:
    with suppress(asyncssh.SFTPOpUnsupported):
        await fichero.fsync()
