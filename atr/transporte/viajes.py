"""One visit to a channel's server, to collect or to deliver, in a thread of its own."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import connection
from django.utils import timezone

from atr.models import Canal, EntregaEnCurso
from atr.nucleo.cerrojos import cerrojo
from atr.transporte import estado
from atr.transporte.errores import SinConexion
from atr.transporte.pendientes import por_entregar
from atr.transporte.resultado import Trasiego
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema

SEGUNDOS_POR_VIAJE = 300.0
bitacora = logging.getLogger(__name__)


def en_un_hilo(trabajo: Callable[[], None]) -> None:
    # A thread does not inherit it.
    zona = timezone.get_current_timezone()

    def hacer() -> None:
        try:
            with timezone.override(zona):
                trabajo()
        finally:
            connection.close()

    # A daemon, since a visit may be cut at any step and must never keep its process from stopping.
    threading.Thread(target=hacer, name="canal", daemon=True).start()


class Viaje:
    CAMPO: str

    def __init__(self, canal: Canal, segundos: float) -> None:
        self.canal, self.trasiego, self._segundos = canal, Trasiego(), segundos
        # The first is set as soon as it is known whether the server answers.
        self.llamado, self.terminado = threading.Event(), threading.Event()
        self._conecto = False
        # Another round, of this node or of another, was there already.
        self.ocupado = False

    def hacer(self) -> None:
        try:
            with self._sin_fallar():
                if self._toca():
                    self._hacer_en_exclusiva()
        finally:
            self.terminado.set()
            self.llamado.set()

    def _hacer_en_exclusiva(self) -> None:
        with cerrojo(f"canal-{self.canal.pk}-{self.CAMPO}") as tomado:
            self.ocupado = not tomado
            # Read under the lock: another round may just have been there.
            canal = Canal.objects.filter(pk=self.canal.pk, activo=True).first() if tomado else None
            if canal:
                with self._sin_fallar():
                    self._trabajar(canal, time.monotonic() + self._segundos)
                estado.anotar(canal, self.CAMPO, self.trasiego, conecto=self._conecto)

    def _toca(self) -> bool:
        return True

    def _trabajar(self, canal: Canal, hasta: float) -> None:
        raise NotImplementedError

    def _al_conectar(self) -> None:
        self._conecto = True
        self.llamado.set()

    @contextmanager
    def _sin_fallar(self) -> Iterator[None]:
        try:
            yield
        except ErrorDeNegocio as error:
            self.trasiego.sin_conexion = isinstance(error, SinConexion)
            self.trasiego.problemas.insert(0, str(error))
        except OSError as error:
            self.trasiego.problemas.insert(0, causa_del_sistema(error))
        except Exception as error:
            bitacora.exception("El canal %d ha fallado", self.canal.pk)
            self.trasiego.problemas.insert(0, f"Error interno ({type(error).__name__}).")


class ViajeDeRecogida(Viaje):
    CAMPO = estado.AL_RECOGER

    def _trabajar(self, canal: Canal, hasta: float) -> None:
        from atr.transporte import recogida, sftp

        with sftp.abrir(canal) as sesion:
            self._al_conectar()
            recogida.Recogida(sesion, canal, self.trasiego).recoger(hasta)


class ViajeDeEntrega(Viaje):
    CAMPO = estado.AL_DEJAR

    def __init__(self, canal: Canal, anterior: Viaje | None) -> None:
        super().__init__(canal, SEGUNDOS_POR_VIAJE)
        self._anterior = anterior

    def _toca(self) -> bool:
        """A server that could not be reached in this round is not called again."""
        if (anterior := self._anterior) is None:
            return True
        (anterior.terminado if isinstance(anterior, ViajeDeEntrega) else anterior.llamado).wait()
        self.trasiego.sin_conexion = anterior.trasiego.sin_conexion and not anterior._conecto
        return not self.trasiego.sin_conexion

    def _trabajar(self, canal: Canal, hasta: float) -> None:
        if por_entregar(canal) or EntregaEnCurso.objects.filter(destino=canal.destino).exists():
            from atr.transporte import entrega, sftp

            with sftp.abrir(canal) as sesion:
                self._al_conectar()
                entrega.Entrega(sesion, canal, self.trasiego).entregar(hasta)
