"""A table of readings that staff have uploaded: what it would do, and its wait on disk until they confirm."""

from dataclasses import dataclass, field
from io import BytesIO

from django.utils import timezone

from atr.nucleo import en_espera
from maestras.importacion.comun import Resumen
from maestras.importacion.lecturas import importar_lecturas
from maestras.models import Lectura, PuntoSuministro

MAX_RECHAZOS, MAX_MUESTRA = 200, 20


@dataclass(slots=True)
class VistaPrevia:
    resumen: Resumen
    rechazos: list[str]
    muestra: list[tuple[PuntoSuministro, Lectura]] = field(default_factory=list)
    # Names the kept table. Empty if it would change nothing.
    resguardo: str = ""


def preparar(contenido: bytes, nombre: str) -> VistaPrevia:
    rechazos: list[str] = []
    muestra: list[tuple[PuntoSuministro, Lectura]] = []
    resumen = importar_lecturas(
        BytesIO(contenido),
        nombre=nombre,
        actor="",
        hoy=timezone.localdate(),
        simular=True,
        al_rechazar=lambda causa: rechazos.append(causa) if len(rechazos) < MAX_RECHAZOS else None,
        al_admitir=lambda *par: muestra.append(par) if len(muestra) < MAX_MUESTRA else None,
    )
    return VistaPrevia(resumen, rechazos, muestra, en_espera.guardar(BytesIO(contenido)) if muestra else "")


def recoger(resguardo: str) -> bytes:
    return en_espera.recuperar(resguardo).read_bytes()


def descartar(resguardo: str) -> None:
    en_espera.descartar(resguardo)
