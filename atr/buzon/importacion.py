"""Import files, whichever door they came through."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from math import inf
from pathlib import Path
from uuid import uuid4

from django.db import InterfaceError, OperationalError

from atr.buzon import resultados
from atr.buzon.anotacion import MAX_CAUSAS, Anotacion
from atr.buzon.lotes import Lote, Origen, Tramo, lotes
from atr.buzon.orden import con_las_anulaciones_detras
from atr.buzon.resultados import Resultado, Resumen
from atr.buzon.simulados import Simulados
from atr.formatos import archivos
from atr.models import Carga
from atr.nucleo.ensayo import ensayar
from atr.nucleo.mitades import mitades, por_mitades
from atr.nucleo.tramite import Tramite, tramitar
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio

bitacora = logging.getLogger(__name__)


class Importacion:
    """Decides the records in order, a batch to a transaction. A simulated `Carga` changes nothing."""

    def __init__(
        self,
        carga: Carga,
        *,
        recibido: datetime | None = None,
        informar: Callable[[Resultado], None] = lambda resultado: None,
        avanzar: Callable[[int], None] = lambda origenes: None,
    ) -> None:
        self._carga, self._recibido = carga, recibido
        self._informar, self._avanzar = informar, avanzar
        self._simulados = Simulados() if carga.simulada else None
        self.resumen = Resumen({} if carga.simulada else carga.resumen)

    def importar(self, origenes: Iterable[Origen]) -> Resumen:
        return self.importar_lotes(lotes(origenes))

    def importar_lotes(self, leidos: Iterable[Lote]) -> Resumen:
        try:
            for lote in con_las_anulaciones_detras(leidos, self._simulados):
                if not self._carga.pk and not self._carga.simulada:
                    self._carga.save()
                self._guardar(lote.tramos)
                for origen in lote.terminados:
                    if origen.al_guardar:
                        origen.al_guardar(origen.causas)
                self._avanzar(len(lote.terminados))
        finally:
            if self._simulados:
                self._simulados.cerrar()
        self._actualizar_carga(resumen=self.resumen, terminada_en=reloj.ahora())
        return self.resumen

    def _guardar(self, tramos: Sequence[Tramo]) -> None:
        if tramos:
            por_mitades(tramos, self._anotar, self._rechazar, es_general=_es_general, partir=_partir)

    def _rechazar(self, tramo: Tramo, error: Exception) -> None:
        if not tramo.registros:
            raise error
        self._anotar([tramo], _causa(error))

    def _anotar(self, tramos: Sequence[Tramo], fallo: str = "") -> None:
        registros = [uno for tramo in tramos for uno in tramo.registros]
        previos = self._simulados.previos(registros) if self._simulados else []

        def trabajo(t: Tramite) -> tuple[Anotacion, Resumen]:
            anotacion = Anotacion(t, tramos, carga_id=self._carga.pk or 0, recibido=self._recibido)
            anotacion.anotar(fallo=fallo, previos=previos)
            resumen = Resumen(self.resumen)
            resumen.update(resultado.clase for resultado in anotacion.resultados)
            resumen[resultados.FICHEROS] += anotacion.terminados
            self._actualizar_carga(resumen=resumen)
            return anotacion, resumen

        hacer = ensayar if self._carga.simulada else tramitar
        anotacion, self.resumen = hacer(trabajo, previstas=max(1, len(registros)))
        if self._simulados:
            self._simulados.recordar(() if fallo else registros)
            self._actualizar_carga(resumen=self.resumen)
        for resultado in anotacion.resultados:
            self._informar(resultado)
        for tramo in tramos:
            if tramo.ultimo and len(tramo.origen.causas) < MAX_CAUSAS:
                fichero = anotacion.ficheros[tramo.marca]
                tramo.origen.causas += [f"{fichero.nombre}: {causa}" for causa in fichero.causas]

    def _actualizar_carga(self, **campos: object) -> None:
        if self._carga.pk:
            Carga.objects.filter(pk=self._carga.pk).update(**campos)


def _es_general(error: Exception) -> bool:
    """The machine's fault, not the file's: it must be read again later, not refused."""
    return isinstance(error, OperationalError | InterfaceError | OSError | MemoryError)


def _partir(tramos: Sequence[Tramo]) -> list[Sequence[Tramo]]:
    tramo = tramos[0]
    if len(tramos) > 1 or not (mitad := len(tramo.registros) // 2):
        return mitades(tramos)
    return [
        [replace(tramo, registros=tramo.registros[:mitad], ultimo=False)],
        [replace(tramo, registros=tramo.registros[mitad:], desde=tramo.desde + mitad)],
    ]


def _causa(error: Exception) -> str:
    if isinstance(error, ErrorDeNegocio):
        return str(error)
    bitacora.error("Un registro no se pudo tramitar", exc_info=error)
    return f"Relevo no ha podido tramitar este registro por un error interno ({type(error).__name__})."


def origenes_de_rutas(rutas: Iterable[Path]) -> Iterator[Origen]:
    """For files that stay where they are: every run is a new delivery."""
    ejecucion = uuid4().hex
    for numero, ruta in enumerate(rutas):
        en_carpeta = ruta.is_dir()
        for fichero in archivos.ficheros_de(ruta) if en_carpeta else [ruta]:
            nombre = str(fichero)
            piezas = archivos.piezas_de_ruta(fichero, nombre, en_carpeta=en_carpeta)
            yield Origen(nombre, piezas, f"{ejecucion}/{numero}/{nombre}", junto_hasta=inf)
