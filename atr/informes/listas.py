"""The requests behind a figure, as they stood on the report's day."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice
from typing import Any

from atr.listados.exportacion import DE_ESTADISTICA, Estadistica
from atr.models import Estado, Foto, Solicitud
from atr.models.fotos import COPIADAS, del_dia
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.hojas.escritor import Hoja

LOTE = 1000
_ESTADOS = dict(Estado.choices)
_COLUMNAS = {"ID": 26, "Proceso": 32, "Tipo": 32, "Comercializador": 32, "CUPS": 24, "Estado": 22}
_COLUMNAS |= {"Motivo o resultado": 40, "Recibida": 12, "Respondida": 12, "Activada o cerrada": 18}


def como_estaban(ids: Sequence[int], al: date) -> list[Any]:
    """Only to be read. One that Relevo did not have yet is as it is now. Each has its `estado_de_hoy`."""
    de_entonces = Foto.objects.filter(del_dia(al), solicitud__in=entre(ids)).values_list("solicitud", *COPIADAS)
    fotos = {pk: valores for pk, *valores in de_entonces}
    solicitudes: Any = Solicitud.objects.filter(pk__in=entre(ids)).only("emisor", "referencia", "cups", *COPIADAS)
    for s in (solicitudes := list(solicitudes.order_by("pk"))):
        s.estado_de_hoy = s.get_estado_display()
        s.__dict__.update(zip(COPIADAS, fotos.get(s.pk, ()), strict=False))
    return list(solicitudes)


def hoja_al_dia(ids: Iterable[int], al: date) -> Hoja:
    """It names no person, so erasing one changes nothing in it."""
    return Hoja("Solicitudes", _COLUMNAS | DE_ESTADISTICA, _filas(iter(ids), al))


def _filas(ids: Iterator[int], al: date) -> Iterator[Sequence[Any]]:
    estadistica = Estadistica()
    while lote := list(islice(ids, LOTE)):
        for s in como_estaban(lote, al):
            yield (
                s.identificador,
                f"{s.proceso} · {s.TITULO}",
                s.rotulo_de_tipo(estadistica.codigos),
                estadistica.agentes.get(s.agente_id),
                s.cups,
                _ESTADOS[s.estado],
                s.rotulo_de_motivo(estadistica.codigos),
                s.fecha_recepcion,
                s.fecha_respuesta,
                s.fecha_fin,
                *estadistica.de(s),
            )
