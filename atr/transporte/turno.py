"""The channels' part of one round. Every visit runs beside the round, which waits for none while it has work."""

import time
from collections.abc import Iterator

from atr.models import Canal
from atr.transporte import estado, viajes
from atr.transporte.viajes import Viaje, ViajeDeEntrega, ViajeDeRecogida

# Enough for a healthy server, so that its files are decided together with the inbox's, in order of arrival.
SEGUNDOS_DE_CORTESIA = 3.0
_SEGUNDOS_ENTRE_VISTAZOS = 0.02


class Turno:
    def __init__(self, hasta: float) -> None:
        """No file is collected after the monotonic clock says `hasta`."""
        self._hasta = hasta
        self._canales: list[Canal] = []
        self._en_espera: list[str] = []
        self._viajes: list[Viaje] = []
        self._rezagados: list[Viaje] = []

    def recoger(self) -> None:
        for canal in Canal.objects.filter(activo=True):
            if estado.en_espera(canal):
                self._en_espera.append(estado.averia(canal))
                continue
            self._canales.append(canal)
            if (quedan := self._hasta - time.monotonic()) > 0:
                self._lanzar(ViajeDeRecogida(canal, min(quedan, viajes.SEGUNDOS_POR_VIAJE)))
        cortesia = time.monotonic() + SEGUNDOS_DE_CORTESIA
        for viaje in self._viajes:
            if not viaje.terminado.wait(0 if viaje.canal.fallos else max(0, cortesia - time.monotonic())):
                self._rezagados.append(viaje)

    def dejar(self) -> None:
        ultimos = {viaje.canal.pk: viaje for viaje in self._viajes}
        for canal in self._canales:
            self._lanzar(ViajeDeEntrega(canal, ultimos.get(canal.pk)))

    def llegadas_tardias(self) -> Iterator[None]:
        """Wait for every visit, and yield each time that one has brought files after `recoger` returned."""
        while self._rezagados:
            terminados = [viaje for viaje in self._rezagados if viaje.terminado.is_set()]
            self._rezagados = [viaje for viaje in self._rezagados if viaje not in terminados]
            if any(viaje.trasiego.ficheros for viaje in terminados):
                yield
            elif not terminados:
                time.sleep(_SEGUNDOS_ENTRE_VISTAZOS)
        for viaje in self._viajes:
            viaje.terminado.wait()

    def problemas(self) -> list[str]:
        fallidos = (viaje for viaje in self._viajes if viaje.terminado.is_set() and viaje.trasiego.error)
        return [*self._en_espera, *dict.fromkeys(f"Canal «{uno.canal}»: {uno.trasiego.error}" for uno in fallidos)]

    def informe(self) -> list[str]:
        """A line for each channel that moved something."""
        lineas = []
        for canal in self._canales:
            suyos = [viaje for viaje in self._viajes if viaje.canal == canal]
            recogidos, entregados = (
                sum(viaje.trasiego.ficheros for viaje in suyos if isinstance(viaje, clase))
                for clase in (ViajeDeRecogida, ViajeDeEntrega)
            )
            if recogidos or entregados:
                cifras = f"Canal «{canal}». Ficheros recogidos: {recogidos}. Ficheros entregados: {entregados}."
                lineas.append(" ".join([cifras, *(aviso for viaje in suyos for aviso in viaje.trasiego.avisos)]))
        return lineas

    def _lanzar(self, viaje: Viaje) -> None:
        viajes.en_un_hilo(viaje)
        self._viajes.append(viaje)
