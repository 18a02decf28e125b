"""The inbox folder. A file is moved out only after its content is committed."""

import os
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path

from django.utils import timezone

from atr.buzon import carpetas
from atr.buzon.importacion import Importacion
from atr.buzon.llegadas import Hallado, Recuento, momento_de
from atr.buzon.lotes import Origen
from atr.buzon.procedencia import procedencia_de
from atr.buzon.resultados import Resultado, Resumen
from atr.formatos import archivos
from atr.models import Carga
from atr.nucleo.cerrojos import cerrojo
from atr.nucleo.permisos import SISTEMA
from maestras.herramientas.errores import causa_del_sistema

CERROJO = "entrada"
EN_TRANSITO = (".part", ".filepart", ".tmp")
SEGUNDOS_PARA_TERMINAR_DE_LLEGAR = 60
# Leaves room for a number and ".error.txt" within a file name's 255 bytes.
MAX_BYTES_DE_NOMBRE = 220


def en_espera() -> Iterator[Path]:
    entrada = carpetas.asegurar(carpetas.ruta(carpetas.ENTRADA))
    return (ruta for ruta in archivos.ficheros_de(entrada) if not ruta.name.lower().endswith(EN_TRANSITO))


def leer(
    hasta: float,
    informar: Callable[[Resultado], None],
    avanzar: Callable[[int], None],
    al_fallar: Callable[[str], None],
    al_ceder: Callable[[], None] = lambda: None,
) -> Resumen:
    """Import the inbox until the monotonic clock says `hasta`. If another run holds files there, call `al_ceder`."""
    with cerrojo(CERROJO) as tomado:
        if not tomado:
            if any(en_espera()):
                al_ceder()
            return Resumen()
        recuento = Recuento(carpetas.ruta(carpetas.ENTRADA), en_espera())
        carga = Carga(via=Carga.Via.BUZON, actor=SISTEMA.nombre, creada_en=timezone.now())
        importacion = Importacion(carga, informar=informar, avanzar=avanzar)
        resumen = importacion.importar(_origenes(recuento.hallados, hasta, al_fallar))
        recuento.guardar()
        return resumen


def _origenes(hallados: list[Hallado], hasta: float, al_fallar: Callable[[str], None]) -> Iterator[Origen]:
    entrada = carpetas.ruta(carpetas.ENTRADA)
    for hallado in hallados:
        if time.monotonic() > hasta:
            return
        ruta = Path(camino := hallado.camino)
        try:
            estado = ruta.lstat()
        except FileNotFoundError:
            continue
        nombre = archivos.nombre_legible(camino[len(str(entrada)) + 1 :])
        # Whoever writes to the inbox must not be able to make Relevo read its other files.
        enlace = [archivos.Pieza(nombre, None, "Es un enlace simbólico, y no se sigue.")]
        procedencia = procedencia_de(nombre)
        yield Origen(
            nombre,
            enlace if ruta.is_symlink() else archivos.piezas_de_ruta(ruta, nombre),
            marca=f"{camino}/{firma_de(estado)}",
            # A channel has already waited for it to be whole.
            reciente=not procedencia and es_reciente(estado),
            al_guardar=partial(archivar, ruta, firma_de(estado), al_fallar),
            al_aplazar=partial(_aplazar, nombre, al_fallar),
            llegada=momento_de(hallado),
            procedencia=procedencia,
        )


def es_reciente(estado: os.stat_result) -> bool:
    # A time far in the future would keep a broken file waiting until then.
    cambio = estado.st_mtime if estado.st_mtime < time.time() + SEGUNDOS_PARA_TERMINAR_DE_LLEGAR else estado.st_ctime
    return time.time() - cambio < SEGUNDOS_PARA_TERMINAR_DE_LLEGAR


def _aplazar(nombre: str, al_fallar: Callable[[str], None], causa: str) -> None:
    al_fallar(f"{nombre} no se ha podido leer ahora, y sigue en el buzón de entrada. {causa}")


def firma_de(estado: os.stat_result) -> str:
    """Changes if the file is written to, or dropped in again."""
    return f"{estado.st_ino}/{estado.st_size}/{estado.st_ctime_ns}"


def archivar(ruta: Path, firma: str, al_fallar: Callable[[str], None], causas: list[str]) -> None:
    try:
        if firma_de(ruta.lstat()) != firma:
            return
        destino = _nombre_libre(carpetas.ruta(carpetas.RECHAZADOS if causas else carpetas.PROCESADOS), ruta)
        if causas:
            aviso = destino.with_name(f"{destino.name}.error.txt")
            aviso.unlink(missing_ok=True)
            with aviso.open("x", encoding="utf-8") as fichero:
                os.fchmod(fichero.fileno(), carpetas.modo_de_fichero())
                fichero.write("\n".join([*causas, ""]))
        ruta.rename(destino)
    except OSError as error:
        al_fallar(f"Un fichero ya leído sigue en el buzón de entrada. {causa_del_sistema(error)}")


def _nombre_libre(carpeta: Path, original: Path) -> Path:
    carpetas.asegurar(carpeta)
    nombre = original.name
    while len(os.fsencode(nombre)) > MAX_BYTES_DE_NOMBRE:
        nombre = nombre[1:]
    destino = primero = carpeta / nombre
    numeros = count(2)
    while os.path.lexists(destino):
        destino = carpeta / f"{primero.stem}_{next(numeros)}{primero.suffix}"
    return destino
