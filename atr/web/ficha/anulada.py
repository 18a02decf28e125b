"""What whoever decides on an annulment must know of the request that it is about."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from atr.listados import siguiente_paso
from atr.web.ficha.puntos import direccion
from maestras.tablas.codigos import Codigos


@dataclass(frozen=True, slots=True)
class PorAnular:
    solicitud: Any
    codigos: Codigos
    hoy: date

    @property
    def operacion(self) -> str:
        return siguiente_paso.operacion(self.solicitud, self.codigos)

    @property
    def direccion(self) -> str:
        return direccion(self.solicitud.punto, self.codigos) if self.solicitud.punto else ""

    @property
    def fecha(self) -> str:
        return siguiente_paso.su_fecha(self.solicitud)

    @property
    def trabajos(self) -> str:
        return siguiente_paso.trabajos(self.solicitud, self.hoy)
