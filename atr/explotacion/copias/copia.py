"""Take a backup while staff work. Only the mailbox waits."""

import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.db import DatabaseError, connection, transaction

from atr.buzon import carpetas, entrada, salida, subidas
from atr.explotacion.copias import archivo, tablas
from atr.explotacion.copias.archivo import BASE, BUZON, CLAVE, TABLAS
from atr.listados import salud
from atr.models import Latido
from atr.nucleo import averias, en_espera
from atr.nucleo.cerrojos import cerrojo
from atr.privacidad.accesos import diario
from maestras.herramientas.base_de_datos import causa_de_la_base
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema

SEGUNDOS_DE_ESPERA = 600
CAUSAS_A_LA_VISTA = 10
# Only a record of what the database keeps too, so they are copied without stopping anything.
_ARCHIVADO = (f"{BUZON}/{carpetas.PROCESADOS}", f"{BUZON}/{carpetas.RECHAZADOS}")
_AVERIA = "copia"


def copiar(destino: Path, avisar: Callable[[str], None] = lambda texto: None) -> None:
    """`destino` appears whole or not at all. A failure stays on the home page until a backup works."""
    try:
        tomada, faltan = _copiar(destino, avisar)
    except (ErrorDeNegocio, OSError, DatabaseError, sqlite3.Error) as error:
        causa = _causa(error)
        _anotar_el_fallo("La copia de seguridad no se puede hacer.", causa)
        raise ErrorDeNegocio(f"No se ha hecho la copia. {causa}") from None
    # An installation that is about to be upgraded may lack the table of failures.
    with suppress(DatabaseError):
        dar_por_hecha(tomada)
    if faltan:
        causas = " ".join(faltan[:CAUSAS_A_LA_VISTA])
        _anotar_el_fallo("A la copia de seguridad le faltan ficheros en curso.", causas)
        raise ErrorDeNegocio(f"La copia está en {destino}, pero le faltan ficheros en curso: {len(faltan)}. {causas}")


def _causa(error: Exception) -> str:
    if isinstance(error, DatabaseError):
        return causa_de_la_base(error)
    return causa_del_sistema(error) if isinstance(error, OSError) else str(error)


def dar_por_hecha(tomada: float) -> None:
    Latido.objects.update_or_create(nombre=Latido.COPIA, defaults={"momento": datetime.fromtimestamp(tomada, UTC)})
    averias.resolver(_AVERIA)


def _anotar_el_fallo(texto: str, causa: str) -> None:
    with suppress(DatabaseError):
        averias.anotar(_AVERIA, area=salud.COPIAS, texto=texto, detalle=causa)


def _copiar(destino: Path, avisar: Callable[[str], None]) -> tuple[float, list[str]]:
    if destino.resolve().is_relative_to(settings.DATOS.resolve()):
        raise ErrorDeNegocio("No puede guardarse dentro de la carpeta de datos.")
    if not destino.parent.is_dir():
        raise ErrorDeNegocio(f"No existe la carpeta {destino.parent}.")
    if destino.exists() and not destino.is_file():
        raise ErrorDeNegocio(f"{destino} no es un fichero: indique el nombre que tendrá la copia.")
    if not (settings.DATOS / CLAVE).is_file():
        raise ErrorDeNegocio(f"{settings.DATOS} no es la carpeta de datos de la instalación: revise RELEVO_DATOS.")
    with TemporaryDirectory(dir=destino.parent, prefix=".relevo-") as temporal:
        provisional = Path(temporal, "copia")
        base = Path(temporal, BASE if connection.vendor == "sqlite" else TABLAS)
        with archivo.escribir(provisional) as escritor:
            with _buzon_quieto() as cerrojos, _instantanea(base):
                tomada = time.time()
                faltan = [causa for nombre in _en_curso() for causa in escritor.anadir(settings.DATOS / nombre, nombre)]
                cerrojos.close()
            for nombre in _ARCHIVADO:
                for causa in escritor.anadir(settings.DATOS / nombre, nombre):
                    avisar(f"Queda fuera de la copia un fichero ya leído. {causa}")
            escritor.anadir_la_base(base, base.name, tomada)
        carpetas.sincronizar(provisional)
        provisional.replace(destino)
    # A drop folder may be writable and yet not readable.
    with suppress(PermissionError):
        carpetas.sincronizar(destino.parent)
    return tomada, faltan


@contextmanager
def _buzon_quieto() -> Iterator[ExitStack]:
    with ExitStack() as cerrojos:
        # The log's too: an entry stored after the snapshot would be in neither the database nor its folder.
        for nombre in (entrada.CERROJO, *subidas.CERROJOS, salida.CERROJO, diario.CERROJO):
            if not cerrojos.enter_context(cerrojo(nombre, espera=SEGUNDOS_DE_ESPERA)):
                raise ErrorDeNegocio("El buzón lleva demasiado tiempo ocupado: repítala más tarde.")
        yield cerrojos


@contextmanager
def _instantanea(base: Path) -> Iterator[None]:
    """The database as it is on entering. It is written on leaving, so that the mailbox need not wait for that."""
    if connection.vendor == "sqlite":
        with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=60)) as viva:
            viva.execute("BEGIN")
            viva.execute("SELECT count(*) FROM sqlite_master").fetchone()
            yield
            with closing(sqlite3.connect(base)) as copia:
                viva.backup(copia)
                tablas.comprobar(copia)
        return
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SELECT 1")
        yield
        tablas.volcar(base)


def _en_curso() -> list[str]:
    """All that must match the database: whatever the data folder holds, so that nothing new is forgotten."""
    rutas = [*settings.DATOS.iterdir(), *(settings.DATOS / BUZON).glob("*")]
    nombres = {str(ruta.relative_to(settings.DATOS)) for ruta in rutas if not ruta.name.startswith((".", BASE, TABLAS))}
    return sorted(nombres - {BUZON, "cerrojos", en_espera.CARPETA, "lost+found", f"{BUZON}/lost+found", *_ARCHIVADO})
