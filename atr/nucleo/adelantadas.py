"""An annulment that found no target is remembered for a day, in case it only overtook it."""

from collections import defaultdict
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from atr.models import Solicitud
from atr.models.buzon import AnulacionSinObjetivo
from atr.nucleo import avisos
from atr.nucleo.avisos import Unidad
from atr.nucleo.tablas import Aviso

MEMORIA = timedelta(days=1)
AVISO = Aviso(
    "anulada_antes",
    "Su comercializador pidió anularla antes de que llegara, y esa anulación se rechazó por no encontrarla: "
    "confirme con él si sigue en pie antes de aceptarla.",
)


class Sena(NamedTuple):
    """How an annulment names its target. `campo` is `cups` or `referencia`."""

    proceso: str
    emisor: str
    campo: str
    valor: str

    def __str__(self) -> str:
        return "/".join(self)


def senas_de(proceso: str, emisor: str, cups: str, referencia: str) -> tuple[Sena, Sena]:
    """Both ways in which a request can be named."""
    return Sena(proceso, emisor, "cups", cups), Sena(proceso, emisor, "referencia", referencia)


def recordar(t: Unidad, anulacion: Solicitud, sena: Sena) -> None:
    fila = AnulacionSinObjetivo(anulacion_id=anulacion.pk, sena=str(sena), recibida_en=anulacion.recibida_en)
    t.tabla(_Memoria).anadir(t.borrador.anadir(fila))


def avisar_si_se_anulo(t: Unidad, solicitud: Solicitud) -> None:
    if not (recordadas := t.tabla(_Memoria).desde_la_vispera_de(solicitud)):
        return
    for sena in senas_de(solicitud.proceso, solicitud.emisor, solicitud.cups, solicitud.referencia):
        for fila in recordadas.get(str(sena), {}).values():
            if abs(solicitud.recibida_en - fila.recibida_en) <= MEMORIA:
                anulacion: Any = t.solicitud(fila.anulacion_id)
                if not anulacion.OBJETIVO.cita_otra(anulacion, solicitud):
                    t.anotar(solicitud, "anulacion_adelantada", "Su anulación llegó antes", f"Es {anulacion}.")
                    avisos.poner(solicitud, t, AVISO)


class _Memoria:
    """One query serves a whole batch."""

    def __init__(self) -> None:
        self._dia = date.max
        self._filas: dict[str, dict[int, AnulacionSinObjetivo]] = defaultdict(dict)

    def anadir(self, fila: AnulacionSinObjetivo) -> None:
        self._filas[fila.sena][fila.anulacion_id] = fila

    def desde_la_vispera_de(self, solicitud: Solicitud) -> dict[str, dict[int, AnulacionSinObjetivo]]:
        if solicitud.fecha_recepcion < self._dia:
            self._dia = solicitud.fecha_recepcion
            desde = datetime.combine(self._dia, time(), solicitud.recibida_en.tzinfo) - MEMORIA
            for fila in AnulacionSinObjetivo.objects.filter(recibida_en__gte=desde):
                self.anadir(fila)
        return self._filas
