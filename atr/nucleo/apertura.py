"""What every command, page and task checks first: that these data are whole, and are this code's and this folder's."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import DatabaseError, connection

from atr.models import Instalacion
from atr.nucleo import lugar
from atr.sitio import entorno
from maestras.herramientas.errores import ErrorDeNegocio

PROPIAS = ("maestras", "atr", "reclamaciones")
Migracion = tuple[str, str]


class DatosPosteriores(ErrorDeNegocio):
    def __init__(self) -> None:
        super().__init__("Los datos son de una versión de Relevo posterior a esta: actualice Relevo en esta máquina.")


def exigir() -> None:
    fila = exigir_al_dia()
    lugar.exigir_su_carpeta(fila)
    lugar.callar_si_ha_cambiado(fila)


def al_abrir_una_orden(*, admite_version_anterior: bool, **senal: Any) -> None:
    if admite_version_anterior and not esta_al_dia() and _aplicadas():
        exigir_que_se_pueda_preparar()
    else:
        exigir()


def exigir_al_dia() -> Instalacion:
    fila = _fila()
    if fila is None or fila.sello != _sello():
        if not _aplicadas():
            raise ErrorDeNegocio("La base de datos está vacía: ejecute antes la orden «preparar».")
        exigir_que_no_sean_posteriores()
        raise ErrorDeNegocio(
            "Los datos son de una versión anterior, o «preparar» no ha terminado: ejecute antes «preparar»."
        )
    return fila


def esta_al_dia() -> bool:
    return (fila := _fila()) is not None and fila.sello == _sello()


def exigir_que_se_pueda_preparar() -> None:
    """It changes nothing, so that a wrong folder or an old release leaves no trace."""
    exigir_que_no_sean_posteriores()
    fila = _fila()
    if fila and fila.carpeta:
        lugar.exigir_su_carpeta(fila)
        lugar.ha_cambiado(fila)
        return
    de_otra = lugar.identificador_de_la_carpeta() not in ("", fila and fila.identificador)
    # Earlier releases had no identifier, but wrote the key before they made any table.
    sin_clave = connection.vendor != "sqlite" and _aplicadas() and not (settings.DATOS / "clave_secreta").exists()
    if de_otra or sin_clave:
        raise lugar.carpeta_ajena()


def exigir_que_no_sean_posteriores() -> None:
    fila = _fila()
    if hay_desconocidas(_aplicadas()) or (fila and _cifras(fila.version) > _cifras(entorno.version())):
        raise DatosPosteriores


def hay_desconocidas(aplicadas: Iterable[Migracion]) -> bool:
    return any(app in PROPIAS for app, _ in set(aplicadas) - _migraciones())


def desellar() -> None:
    """As an upgrade starts, so that a machine that still runs the previous release stops."""
    if (fila := _fila()) and fila.sello != _sello():
        Instalacion.objects.update(version=entorno.version(), sello="")


def sellar() -> None:
    """The last thing that `preparar` does."""
    Instalacion.objects.update(version=entorno.version(), sello=_sello())


@cache
def _sello() -> str:
    """A digest of what `preparar` puts in the database. Loading the migrations would double the start-up time."""
    resumen = hashlib.sha256(repr((entorno.version(), sorted(_migraciones()))).encode())
    for ruta in sorted(Path(settings.RECURSOS, "fixtures").rglob("*.*")):
        resumen.update(ruta.read_bytes())
    return resumen.hexdigest()


def _migraciones() -> set[Migracion]:
    return {
        (app.label, ruta.stem) for app in apps.get_app_configs() for ruta in Path(app.path).glob("migrations/[0-9]*.py")
    }


def _cifras(version: str) -> list[int]:
    return [int(cifra) for cifra in re.findall(r"\d+", version)[:3]]


def _fila() -> Instalacion | None:
    if not _hay_base():
        return None
    try:
        return Instalacion.objects.first()
    except DatabaseError:
        if Instalacion._meta.db_table in connection.introspection.table_names():
            raise
        return None


def _aplicadas() -> list[Migracion]:
    if not _hay_base() or "django_migrations" not in connection.introspection.table_names():
        return []
    with connection.cursor() as cursor:
        cursor.execute("SELECT app, name FROM django_migrations")
        return list(cursor.fetchall())


def _hay_base() -> bool:
    """Connecting to SQLite would leave an empty database behind."""
    sin_abrir = connection.vendor == "sqlite" and connection.connection is None
    return not sin_abrir or Path(connection.settings_dict["NAME"]).exists()
