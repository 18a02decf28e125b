"""A table of readings that staff have uploaded: what it would do, and its wait on disk until they confirm."""

import re
import time
from contextlib import suppress
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from uuid import uuid4

from django.conf import settings
from django.utils import timezone

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.importacion.comun import Resumen
from maestras.importacion.lecturas import importar_lecturas
from maestras.models import Lectura, PuntoSuministro

MAX_RECHAZOS, MAX_MUESTRA = 200, 20
SEGUNDOS_DE_ESPERA = 24 * 3600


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
    return VistaPrevia(resumen, rechazos, muestra, _guardar(contenido) if muestra else "")


def recoger(resguardo: str) -> bytes:
    with suppress(FileNotFoundError):
        if re.fullmatch("[0-9a-f]{32}", resguardo):
            return (_carpeta() / resguardo).read_bytes()
    raise ErrorDeNegocio("Esa tabla ya se ha cargado, o su vista previa ha caducado: vuelva a subirla.")


def descartar(resguardo: str) -> None:
    (_carpeta() / resguardo).unlink(missing_ok=True)


def _carpeta() -> Path:
    return Path(settings.DATOS, "subidas", "lecturas")


def _guardar(contenido: bytes) -> str:
    _carpeta().mkdir(0o700, parents=True, exist_ok=True)
    for antigua in _carpeta().iterdir():
        with suppress(FileNotFoundError):
            if time.time() - antigua.stat().st_mtime > SEGUNDOS_DE_ESPERA:
                antigua.unlink()
    (ruta := _carpeta() / uuid4().hex).write_bytes(contenido)
    return ruta.name
