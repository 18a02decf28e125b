"""Among files that came together, a request is decided before its annulment."""

from collections.abc import Iterable, Iterator

from atr.buzon.lotes import REGISTROS_POR_LOTE, Lote, Origen, Tramo
from atr.buzon.simulados import Simulados
from atr.flujos.anulacion import Anulacion
from atr.formatos.sobres import Registro
from atr.models import Solicitud
from atr.nucleo.adelantadas import Sena, senas_de
from atr.servicios.recepcion import proceso_de
from maestras.herramientas.en_bloque import entre


def con_las_anulaciones_detras(lotes: Iterable[Lote], simulados: Simulados | None = None) -> Iterator[Lote]:
    """Put off each file whose annulments would all find no target. Any other keeps its turn.

    Each batch must be committed before the next is asked for.
    """
    aplazados = _Aplazados()
    for lote in lotes:
        buscadas = [anuladas_por(tramo) for tramo in lote.tramos]
        if not (aplazados.tramos or any(buscadas)):
            yield lote
            continue
        vivas, actual = _en_curso(set().union(*buscadas)), Lote()
        if simulados:
            # Its earlier batches are not in the database.
            vivas.update(*map(_senas, simulados.previos(uno for tramo in lote.tramos for uno in tramo.registros)))
        for tramo, suyas in zip(lote.tramos, buscadas, strict=True):
            if aplazados.van_antes_de(tramo.origen):
                yield actual
                yield from aplazados.soltar()
                actual = Lote()
            if suyas and suyas.isdisjoint(vivas) and not tramo.desde and tramo.ultimo:
                aplazados.anadir(tramo)
                continue
            actual.tramos.append(tramo)
            vivas.update(*map(_senas, tramo.registros))
        actual.terminados = [origen for origen in lote.terminados if not aplazados.retiene(origen)]
        yield actual
    yield from aplazados.soltar()


def anuladas_por(tramo: Tramo) -> set[Sena]:
    """Empty unless it holds annulments."""
    if not tramo.registros or not issubclass(modelo := proceso_de(tramo.registros[0].tipo), Anulacion):
        return set()
    return {modelo.sena_en(registro) for registro in tramo.registros}


def _senas(registro: Registro) -> tuple[Sena, Sena]:
    return senas_de(proceso_de(registro.tipo).CODIGO, registro.emisor, registro.cups, registro.referencia)


def _en_curso(senas: set[Sena]) -> set[Sena]:
    halladas: set[Sena] = set()
    for campo in {sena.campo for sena in senas}:
        # Not filtered by state, which would tempt the database away from this column's index.
        citadas = Solicitud.objects.filter(**{f"{campo}__in": entre({s.valor for s in senas if s.campo == campo})})
        for abierta, *nombre in citadas.values_list("abierta", "proceso", "emisor", "cups", "referencia"):
            halladas.update(senas_de(*nombre) if abierta else ())
    return halladas


class _Aplazados:
    def __init__(self) -> None:
        self.tramos: list[Tramo] = []
        self._marcas: set[str] = set()
        self._terminados: list[Origen] = []
        self._hasta = 0.0

    def anadir(self, tramo: Tramo) -> None:
        self.tramos.append(tramo)
        self._marcas.add(tramo.origen.marca)
        self._hasta = max(self._hasta, tramo.origen.junto_hasta)

    def van_antes_de(self, origen: Origen) -> bool:
        if not self.tramos or origen.marca in self._marcas:
            return False
        return (origen.llegada.timestamp() if origen.llegada else 0.0) >= self._hasta

    def retiene(self, origen: Origen) -> bool:
        """A delivery is not over until all of it is committed."""
        if retenido := origen.marca in self._marcas:
            self._terminados.append(origen)
        return retenido

    def soltar(self) -> Iterator[Lote]:
        lote, registros = Lote(), 0
        for tramo in self.tramos:
            if registros >= REGISTROS_POR_LOTE:
                yield lote
                lote, registros = Lote(), 0
            lote.tramos.append(tramo)
            registros += len(tramo.registros)
        if lote.tramos:
            yield Lote(lote.tramos, self._terminados)
        self.tramos, self._marcas, self._terminados, self._hasta = [], set(), [], 0.0
