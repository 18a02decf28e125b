"""A request's place in its process, as the steps that its page draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from atr.models import Evento
from atr.nucleo.proceso import Proceso

HECHO, OMITIDO, ACTUAL, DETENIDO, TRUNCADO, FUTURO = "hecho", "omitido", "actual", "detenido", "truncado", "futuro"


@dataclass(frozen=True, slots=True)
class Paso:
    titulo: str
    situacion: str
    momento: datetime | None = None


def pasos(solicitud: Proceso, eventos: Sequence[Evento]) -> list[Paso]:
    """Its normal course. A state off that course goes after the last step reached, and if it is final, ends it."""
    cambios = [evento for evento in eventos if evento.despues != evento.antes]
    llegadas = {evento.despues: evento.momento for evento in reversed(cambios)}
    camino, estado = list(solicitud.camino), solicitud.estado
    if estado in camino:
        situacion = ACTUAL if solicitud.abierta else HECHO
    else:
        situacion = DETENIDO if solicitud.abierta else HECHO if solicitud.palabras.final else TRUNCADO
        alcanzados = max((puesto for puesto, uno in enumerate(camino, 1) if uno in llegadas), default=0)
        camino[alcanzados:] = [estado, *(camino[alcanzados:] if solicitud.abierta else ())]
        llegadas |= {evento.despues: evento.momento for evento in cambios[-1:]}
    puesto = camino.index(estado)
    anteriores = [HECHO if uno in llegadas else OMITIDO for uno in camino[:puesto]]
    situaciones = [*anteriores, situacion, *[FUTURO] * len(camino[puesto + 1 :])]
    return [
        Paso(solicitud.rotulo_de_estado(uno), como, llegadas.get(uno))
        for uno, como in zip(camino, situaciones, strict=True)
    ]
