"""Turn a backup into an installation, whole or not at all."""

import gzip
import os
import shutil
import sqlite3
import tarfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from decimal import InvalidOperation
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction

from atr.buzon import carpetas
from atr.explotacion import migraciones, numeracion, retenidos
from atr.explotacion.copias import archivo, tablas
from atr.explotacion.copias.archivo import BASE, BUZON
from atr.explotacion.copias.copia import dar_por_hecha
from atr.nucleo import apertura, lugar, silencio
from maestras.herramientas.errores import ErrorDeNegocio

_DANADA = (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError, InvalidOperation, sqlite3.DatabaseError)


def restaurar(origen: Path, avisar: Callable[[str], None] = lambda texto: None, *, numerar_desde: int = 0) -> None:
    """Into an empty data folder and database, which a failure leaves so."""
    _exigir_que_este_vacia()
    settings.DATOS.mkdir(0o700, parents=True, exist_ok=True)
    # While it is there, every command refuses to run.
    (taller := settings.DATOS / settings.TALLER_DE_RESTAURACION).mkdir(0o700)
    try:
        _restaurar(origen, taller, avisar, numerar_desde)
    except BaseException as error:
        for parte in _contenido():
            shutil.rmtree(parte) if parte.is_dir() else parte.unlink()
        if isinstance(error, _DANADA):
            raise ErrorDeNegocio(f"{origen} no es una copia de Relevo, o está dañada o incompleta.") from None
        raise
    finally:
        shutil.rmtree(taller, ignore_errors=True)


def _contenido() -> list[Path]:
    return [
        parte for parte in settings.DATOS.iterdir() if parte.name not in (settings.TALLER_DE_RESTAURACION, "lost+found")
    ]


def _exigir_que_este_vacia() -> None:
    if settings.DATOS.exists() and _contenido():
        raise ErrorDeNegocio(f"La carpeta de datos {settings.DATOS} no está vacía: no se restaura encima de nada.")
    if connection.vendor != "sqlite" and connection.introspection.table_names():
        raise ErrorDeNegocio("La base de datos de DATABASE_URL no está vacía: no se restaura encima de nada.")


def _restaurar(origen: Path, taller: Path, avisar: Callable[[str], None], numerar_desde: int) -> None:
    extraido = archivo.extraer(origen, ficheros := taller / "ficheros")
    if extraido.base is None:
        raise tarfile.TarError
    guardada = extraido.base.rename(taller / extraido.base.name)
    with closing(sqlite3.connect(guardada)) as base:
        tablas.comprobar(base)
        aplicadas = set(base.execute("SELECT app, name FROM django_migrations"))
    # Again, since unpacking takes long and a failure from here on drops every table.
    _exigir_que_este_vacia()
    with _base_en_obras(taller / BASE):
        _exigir_version_conocida(aplicadas)
        if connection.vendor != "sqlite" or guardada.name != BASE:
            migraciones.migrar(aplicadas)
            with closing(sqlite3.connect(guardada)) as base, transaction.atomic():
                tablas.cargar(base, avisar)
                numeracion.seguir_a_las_filas()
        apertura.exigir_que_no_sean_posteriores()
        # Before numbering: a table that is newer than the backup may have issued numbers too.
        migraciones.migrar()
        numeracion.adelantar(origen, extraido.tomada, numerar_desde, avisar)
        dar_por_hecha(extraido.tomada)
        silencio.callar(por_restauracion=True)
        retenidos.retener(ficheros / BUZON)
        _colocar(ficheros)
        lugar.emparejar()
    if extraido.con_grupo and not settings.GRUPO_BUZON:
        avisar("El buzón estaba abierto a un grupo, y ya no: defina RELEVO_GRUPO_BUZON y ejecute «preparar».")


@contextmanager
def _base_en_obras(provisional: Path) -> Iterator[None]:
    """Leave no database behind on a failure."""
    if connection.vendor != "sqlite":
        # Not one transaction: PostgreSQL alters no table that the same transaction has filled and then updated.
        try:
            yield
            with connection.cursor() as cursor:
                cursor.execute("ANALYZE")
        except BaseException:
            _borrar_las_tablas()
            raise
        return
    definitiva = connection.settings_dict["NAME"]
    connection.close()
    connection.settings_dict["NAME"] = provisional
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = definitiva
    carpetas.sincronizar(provisional)
    provisional.rename(definitiva)
    carpetas.sincronizar(settings.DATOS)


def _borrar_las_tablas() -> None:
    """They are all this restore's: the database was empty."""
    # An interrupted statement may have left the connection unusable.
    connection.close()
    with connection.cursor() as cursor:
        for tabla in connection.introspection.table_names():
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(tabla)} CASCADE")


def _exigir_version_conocida(aplicadas: set[apertura.Migracion]) -> None:
    if not any(app in apertura.PROPIAS for app, _ in aplicadas):
        raise tarfile.TarError
    if apertura.hay_desconocidas(aplicadas):
        raise apertura.DatosPosteriores


def _colocar(ficheros: Path) -> None:
    for parte in ficheros.glob("*"):
        parte.rename(settings.DATOS / parte.name)
    carpetas.crear()
    _abrir_el_buzon()
    rutas = (ruta.relative_to(settings.DATOS) for parte in _contenido() for ruta in (parte, *parte.rglob("*")))
    carpetas.sincronizar_varios(settings.DATOS, list(map(str, rutas)))


def _abrir_el_buzon() -> None:
    """Give all that the mailbox holds the permissions that Relevo gives what it writes there."""
    if not settings.GRUPO_BUZON:
        return
    grupo = (settings.DATOS / BUZON).stat().st_gid
    for ruta in (settings.DATOS / BUZON).rglob("*"):
        if ruta != carpetas.ruta(carpetas.PREPARADOS):
            os.chown(ruta, -1, grupo)
            ruta.chmod(0o2770 if ruta.is_dir() else carpetas.modo_de_fichero())
