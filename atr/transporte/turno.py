"""The channels' part of one round. Every visit runs beside the round, which waits for none while it has work."""

import time
from collections.abc import Iterator

from atr.models import Canal
from atr.nucleo import silencio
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
        self._problemas: list[str] = []
        # Paused, or left alone after failing.
        self._parados: list[Canal] = []
        self._viajes: list[Viaje] = []
        self._rezagados: list[Viaje] = []

    def recoger(self) -> None:
        canales = list(Canal.objects.all())
        callados = silencio.canales_callados() if canales else []
        for canal in (uno for uno in canales if uno.pk not in callados):
            if not canal.activo or estado.en_espera(canal):
                self._parados.append(canal)
                self._problemas += [estado.averia(canal)] if canal.activo else []
                continue
            self._canales.append(canal)
            self._problemas += [] if canal.provisionales is None else [estado.sin_agentes(canal)]
        for canal in self._canales:
            if (quedan := self._hasta - time.monotonic()) > 0:
                self._lanzar(ViajeDeRecogida(canal, min(quedan, viajes.SEGUNDOS_POR_VIAJE)))
        cortesia = time.monotonic() + SEGUNDOS_DE_CORTESIA
        for viaje in self._viajes:
            if not viaje.terminado.wait(0 if viaje.canal.fallos else max(0, cortesia - time.monotonic())):
                self._rezagados.append(viaje)

    def sin_leer(self) -> tuple[set[str], set[str]]:
        """The channels that are being collected right now, and those whose agents' requests must wait."""
        recogidas = {viaje.canal.pk: viaje for viaje in self._viajes if isinstance(viaje, ViajeDeRecogida)}
        recogiendo, pendientes = set(), {canal.nombre for canal in self._parados if estado.acaba_de_caer(canal)}
        for canal in self._canales:
            viaje = recogidas.get(canal.pk)
            if viaje and (not viaje.terminado.is_set() or viaje.ocupado):
                recogiendo.add(canal.nombre)
            elif not viaje or viaje.trasiego.sigue or (not viaje.trasiego.completo and estado.acaba_de_caer(canal)):
                pendientes.add(canal.nombre)
        return recogiendo, recogiendo | pendientes

    @property
    def hay_rezagados(self) -> bool:
        return bool(self._rezagados)

    def dejar(self) -> None:
        ultimos = {viaje.canal.pk: viaje for viaje in self._viajes}
        for canal in self._canales:
            self._lanzar(ViajeDeEntrega(canal, ultimos.get(canal.pk)))

    def llegadas_tardias(self) -> Iterator[None]:
        """Wait for every visit, and yield each time that a collection ends after `recoger` returned."""
        while self._rezagados:
            terminados = [viaje for viaje in self._rezagados if viaje.terminado.is_set()]
            self._rezagados = [viaje for viaje in self._rezagados if viaje not in terminados]
            if terminados:
                yield
            else:
                time.sleep(_SEGUNDOS_ENTRE_VISTAZOS)
        for viaje in self._viajes:
            viaje.terminado.wait()

    def problemas(self) -> list[str]:
        fallidos = (viaje for viaje in self._viajes if viaje.terminado.is_set() and viaje.trasiego.error)
        return [*self._problemas, *dict.fromkeys(f"Canal «{uno.canal}»: {uno.trasiego.error}" for uno in fallidos)]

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
        viajes.en_un_hilo(viaje.hacer)
        self._viajes.append(viaje)
