"""The inbox folder. A file is moved out only after its content is committed."""

import os
import stat
import time
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, partial
from math import inf
from pathlib import Path

from atr.buzon import carpetas
from atr.buzon.importacion import Importacion
from atr.buzon.integridad import cierra_un_mensaje, esta_a_medias
from atr.buzon.llegadas import Hallado, Recuento, dentro_de_la_espera, momento_de
from atr.buzon.lotes import Origen
from atr.buzon.procedencia import PREFIJO, SUELTOS, canal_de, procedencia_de
from atr.buzon.resultados import Resultado, Resumen
from atr.formatos import archivos
from atr.models import Canal, Carga
from atr.nucleo.cerrojos import cerrojo
from atr.nucleo.permisos import SISTEMA
from maestras.herramientas import reloj
from maestras.herramientas.errores import causa_del_sistema

CERROJO = "entrada"
EN_TRANSITO = (".part", ".filepart", ".tmp")
SEGUNDOS_PARA_TERMINAR_DE_LLEGAR = 60
# Leaves room for a number and ".error.txt" within a file name's 255 bytes.
MAX_BYTES_DE_NOMBRE = 220


@dataclass(slots=True)
class Pasada:
    resumen: Resumen = field(default_factory=Resumen)
    # The channels, or SUELTOS, with files that are still to be read and worth waiting for.
    sin_leer: set[str] = field(default_factory=set)


def en_espera() -> Iterator[Path]:
    return (ruta for ruta in _todos() if not _en_transito(ruta.name))


def leer(
    hasta: float,
    informar: Callable[[Resultado], None],
    avanzar: Callable[[int], None],
    al_fallar: Callable[[str], None],
    recogiendo: Collection[str] = (),
) -> Pasada:
    """Import the inbox until the monotonic clock says `hasta`, less the channels that are still bringing files."""
    entrada = carpetas.ruta(carpetas.ENTRADA)
    with cerrojo(CERROJO) as tomado:
        if not tomado:
            return Pasada(sin_leer={canal_de(str(ruta.relative_to(entrada))) for ruta in en_espera()})
        with quitando_las_vacias(carpetas.asegurar(entrada)):
            recuento = Recuento(entrada, _todos(), _sigue_llegando)
            lectura = _Lectura(hasta, al_fallar)
            carga = Carga(via=Carga.Via.BUZON, actor=SISTEMA.nombre, creada_en=reloj.ahora())
            importacion = Importacion(carga, informar=informar, avanzar=avanzar)
            resumen = importacion.importar(lectura.origenes(_a_los_que_toca(recuento.hallados, recogiendo)))
            return Pasada(resumen, {uno.canal for uno in recuento.guardar() if lectura.hay_que_esperar(uno)})


def _todos() -> Iterator[Path]:
    return archivos.ficheros_de(carpetas.asegurar(carpetas.ruta(carpetas.ENTRADA)))


def _en_transito(nombre: str) -> bool:
    return nombre.lower().endswith(EN_TRANSITO)


def _sigue_llegando(ruta: Path, estado: os.stat_result) -> bool:
    if not (es_reciente(estado) and stat.S_ISREG(estado.st_mode)):
        return False
    try:
        return _en_transito(ruta.name) or (not cierra_un_mensaje(ruta, estado.st_size) and esta_a_medias(ruta))
    except (OSError, MemoryError):
        # Reading it will report the cause.
        return False


def _a_los_que_toca(hallados: list[Hallado], recogiendo: Collection[str]) -> Iterator[Hallado]:
    """None overtakes a file that is still arriving by the same way, unless that one takes over an hour."""
    con_nombre = [hallado for hallado in hallados if not _en_transito(hallado.camino)]
    if not con_nombre:
        return
    turnos = dict(Canal.objects.values_list("nombre", "llegando_desde"))
    topes = {canal: turno.timestamp() for canal, turno in turnos.items() if turno and dentro_de_la_espera(turno)}
    topes[SUELTOS] = min((uno.llegada for uno in con_nombre if uno.llegando and not _atascado(uno)), default=inf)
    topes |= dict.fromkeys(recogiendo, -inf)
    for hallado in con_nombre:
        # A growing file bears the time of its last byte so far, not of its first.
        if hallado.llegada < topes.get(hallado.canal, inf) - SEGUNDOS_PARA_TERMINAR_DE_LLEGAR:
            yield hallado


def _atascado(hallado: Hallado) -> bool:
    return hallado.dejado_en is not None and not dentro_de_la_espera(hallado.dejado_en)


class _Lectura:
    def __init__(self, hasta: float, al_fallar: Callable[[str], None]) -> None:
        self._hasta, self._al_fallar = hasta, al_fallar
        self._procedencia = cache(procedencia_de)
        self._leidos: set[str] = set()
        self._fallidos: set[str] = set()

    def origenes(self, hallados: Iterable[Hallado]) -> Iterator[Origen]:
        entrada = carpetas.ruta(carpetas.ENTRADA)
        for hallado in hallados:
            if time.monotonic() > self._hasta:
                return
            ruta = Path(camino := hallado.camino)
            try:
                estado = ruta.lstat()
            except FileNotFoundError:
                continue
            nombre = archivos.nombre_legible(camino[len(str(entrada)) + 1 :])
            # Whoever writes to the inbox must not be able to make Relevo read its other files.
            enlace = [archivos.Pieza(nombre, None, "Es un enlace simbólico, y no se sigue.")]
            yield Origen(
                nombre,
                enlace if ruta.is_symlink() else archivos.piezas_de_ruta(ruta, nombre),
                marca=f"{camino}/{firma_de(estado)}",
                # A channel has already waited for it to be whole.
                reciente=not hallado.canal and es_reciente(estado),
                al_guardar=partial(self._archivar, ruta, firma_de(estado)),
                al_aplazar=partial(self._aplazar, camino, nombre),
                llegada=momento_de(hallado),
                # One that has waited may have done so for a file that was dated after it.
                junto_hasta=int(hallado.llegada) + 1 + (SEGUNDOS_PARA_TERMINAR_DE_LLEGAR if hallado.dejado_en else 0),
                procedencia=self._procedencia(hallado.canal),
            )

    def hay_que_esperar(self, hallado: Hallado) -> bool:
        """Of a file that is still there after the pass."""
        if hallado.llegando or hallado.camino in self._fallidos:
            return not _atascado(hallado)
        return hallado.camino not in self._leidos and not _en_transito(hallado.camino)

    def _archivar(self, ruta: Path, firma: str, causas: list[str]) -> None:
        self._leidos.add(str(ruta))
        archivar(ruta, firma, self._al_fallar, causas)

    def _aplazar(self, camino: str, nombre: str, causa: str) -> None:
        self._fallidos.add(camino)
        self._al_fallar(f"{nombre} no se ha podido leer ahora, y sigue en el buzón de entrada. {causa}")


@contextmanager
def quitando_las_vacias(carpeta: Path) -> Iterator[None]:
    """Remove the subfolders that the block leaves empty, unless someone was writing to them as it began."""
    quietas = []
    for camino, _, _ in os.walk(carpeta, topdown=False):
        with suppress(OSError):
            if abs(reloj.ahora().timestamp() - os.lstat(camino).st_mtime) >= SEGUNDOS_PARA_TERMINAR_DE_LLEGAR:
                quietas.append(Path(camino))
    yield
    for una in quietas:
        # A channel's own folder stays, for its next collection.
        if una != carpeta and not una.name.startswith(PREFIJO):
            # It fails if there is anything in it.
            with suppress(OSError):
                una.rmdir()


def es_reciente(estado: os.stat_result) -> bool:
    ahora = reloj.ahora().timestamp()
    # A time far in the future would keep a broken file waiting until then.
    cambio = estado.st_mtime if estado.st_mtime < ahora + SEGUNDOS_PARA_TERMINAR_DE_LLEGAR else estado.st_ctime
    return ahora - cambio < SEGUNDOS_PARA_TERMINAR_DE_LLEGAR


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
    return carpetas.nombre_libre(carpeta / nombre)
