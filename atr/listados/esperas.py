"""What is waiting in the mailbox's folders, and since when."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

from atr.buzon import carpetas
from atr.buzon.entrada import EN_TRANSITO
from atr.formatos.archivos import es_basura, nombre_legible
from atr.models import Mensaje

# Keeps the home page quick. A stuck file beyond these is seen once the others have gone.
MAX_FICHEROS = 1000
# A folder of the mailbox: see atr.explotacion.retenidos.
RETENIDOS = "retenidos"
_POR_LEER = (carpetas.ENTRADA, carpetas.LECTURAS)
# See Mensaje.nombre_propio.
_SALIENTE = re.compile(r"[0-9]{14}_(?P<numero>[0-9]{10})_.+?(?P<reenvio>_r[0-9]+)?\.xml")


@dataclass(frozen=True, slots=True, order=True)
class Espera:
    desde: datetime
    nombre: str


def los_mas_antiguos_por_leer() -> tuple[Espera | None, Espera | None]:
    """Of the whole files, and of those still arriving."""
    enteros: list[Espera] = []
    a_medias: list[Espera] = []
    for nombre in _POR_LEER:
        for fichero in islice(_ficheros(str(carpetas.ruta(nombre))), MAX_FICHEROS):
            with suppress(FileNotFoundError):
                # Not its modification time, which a copy may bring from long ago.
                desde = datetime.fromtimestamp(fichero.stat(follow_symlinks=False).st_ctime, UTC)
                espera = Espera(desde, nombre_legible(fichero.path.removeprefix(f"{carpetas.ruta('')}/")))
                (a_medias if fichero.name.lower().endswith(EN_TRANSITO) else enteros).append(espera)
    return min(enteros, default=None), min(a_medias, default=None)


def sin_recoger() -> list[Espera]:
    """For each recipient with files in the outbox, its code and when the oldest was written."""
    agentes = {numero: ruta.name for ruta in carpetas.ruta(carpetas.SALIDA).glob("*/") for numero in _primeros(ruta)}
    esperas: dict[str, Espera] = {}
    for numero, desde in Mensaje.objects.filter(pk__in=agentes).values_list("pk", "enviado_en"):
        if desde:
            espera = Espera(desde, agentes[numero])
            esperas[espera.nombre] = min(espera, esperas.get(espera.nombre, espera))
    return [esperas[agente] for agente in sorted(esperas)]


def retenidos() -> list[Path]:
    return sorted(ruta for ruta in carpetas.ruta(RETENIDOS).glob("*/*") if ruta.is_file())


def _primeros(carpeta: os.PathLike[str]) -> Iterator[int]:
    """The messages that may be the folder's oldest. A resend keeps its old name, so it says nothing of the rest."""
    try:
        nombres = sorted(os.listdir(carpeta))  # noqa: PTH208 - names alone weigh far less than paths
    except FileNotFoundError:
        return
    for nombre in islice(filter(None, map(_SALIENTE.fullmatch, nombres)), MAX_FICHEROS):
        yield int(nombre["numero"])
        if not nombre["reenvio"]:
            return


def _ficheros(carpeta: str) -> Iterator[os.DirEntry[str]]:
    with suppress(FileNotFoundError), os.scandir(carpeta) as entradas:
        for entrada in entradas:
            if entrada.name.startswith(".") or es_basura(entrada.name):
                continue
            if entrada.is_dir(follow_symlinks=False):
                yield from _ficheros(entrada.path)
            elif not entrada.is_dir():
                yield entrada
