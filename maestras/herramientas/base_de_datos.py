"""Bound the waits on the database, and say why it failed and who is in the way."""

import os
import socket
import sys
from typing import Any

from django.db import Error, OperationalError, connection

SEGUNDOS_DE_ESPERA = 60
_SESION = {
    "lock_timeout": f"{SEGUNDOS_DE_ESPERA}s",
    # The server drops a machine that has vanished, and its locks, in two minutes and not in two hours.
    "tcp_keepalives_idle": "60",
    "tcp_keepalives_interval": "10",
    "tcp_keepalives_count": "6",
    "tcp_user_timeout": "120s",
}
_LLENO = "el disco está lleno"
_PARADA = "está parada, o no se puede conectar con ella"
_ESQUEMA = "no es la que espera esta versión de Relevo: ejecute «preparar»"
_BLOQUEO = "55P03"
# By the start of PostgreSQL's SQLSTATE, or of SQLite's name for the error.
_CAUSAS = {
    "53100": _LLENO,
    "08": _PARADA,
    "57P": _PARADA,
    "25006": "es de solo lectura",
    "42P01": _ESQUEMA,
    "42703": _ESQUEMA,
    "SQLITE_FULL": _LLENO,
    "SQLITE_IOERR": "el disco está lleno o ha fallado",
    "SQLITE_BUSY": "otro proceso la tiene ocupada",
    "SQLITE_READONLY": "no hay permiso para escribir en ella, o el disco es de solo lectura",
    "SQLITE_CANTOPEN": "no se puede abrir su fichero: no hay permiso, o el disco está lleno",
    "SQLITE_CORRUPT": "está dañada: restaure la última copia",
    "SQLITE_NOTADB": "está dañada: restaure la última copia",
}


class Ocupada(OperationalError):
    """A wait for another process has run out. The text names it."""


def este_proceso() -> str:
    orden = sys.argv[1] if sys.argv[1:] and sys.argv[1].isidentifier() else "web"
    return f"relevo {orden}, proceso {os.getpid()} de {socket.gethostname()}"


def al_conectar(*, connection: Any, **senal: Any) -> None:
    if connection.vendor == "postgresql":
        # Compiling a query that only looks costly takes longer than running any of ours: half a second in a report.
        ajustes = _SESION | {"application_name": este_proceso(), "jit": "off"}
        connection.connection.execute(
            "SELECT set_config(nombre, valor, false) FROM unnest(%s::text[], %s::text[]) AS ajuste(nombre, valor)",
            [list(ajustes), list(ajustes.values())],
        )


def causa_de_la_base(error: Error) -> str:
    if isinstance(error, Ocupada):
        return str(error)
    origen = error.__cause__
    codigo = getattr(origen, "sqlstate", None) or getattr(origen, "sqlite_errorname", "")
    if codigo == _BLOQUEO:
        return str(ocupada(_con_bloqueos()))
    # PostgreSQL gives no code when there is no connection to give it.
    if not codigo and connection.vendor == "postgresql" and isinstance(error, OperationalError):
        codigo = "08"
    causa = next((f": {texto}" for inicio, texto in _CAUSAS.items() if codigo.startswith(inicio)), "")
    detalle = str(error).strip().partition("\n")[0]
    return f"La base de datos ha fallado{causa} ({detalle})."


def ocupada(quienes: list[str]) -> Ocupada:
    quien = "; ".join(quienes) or "otro proceso"
    return Ocupada(f"La base de datos lleva demasiado tiempo ocupada por: {quien}. Si no avanza, deténgalo.")


def paradas(segundos: float, *, cerrojo: int | None = None) -> list[str]:
    """PostgreSQL's sessions that hold a lock, or that one, and have done nothing for so long."""
    return _sesiones(
        "state LIKE 'idle%%' AND state_change < clock_timestamp() - make_interval(secs => %(segundos)s) AND "
        + ("l.locktype = 'advisory' AND l.objid = %(cerrojo)s::bigint::oid" if cerrojo else "TRUE"),
        {"segundos": segundos, "cerrojo": cerrojo},
    )


def _con_bloqueos() -> list[str]:
    """Those that were already there when a wait began, and are not themselves waiting."""
    try:
        return _sesiones(
            "xact_start < clock_timestamp() - current_setting('lock_timeout')::interval "
            "AND wait_event_type IS DISTINCT FROM 'Lock'",
            {},
        )
    except Error:
        return []


def _sesiones(condicion: str, valores: dict[str, Any]) -> list[str]:
    if connection.vendor != "postgresql":
        return []
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT DISTINCT application_name, host(client_addr), pid "
            "FROM pg_stat_activity JOIN pg_locks l USING (pid) "
            "WHERE datname = current_database() AND pid <> pg_backend_pid() AND l.granted "
            f"AND l.locktype IN ('advisory', 'transactionid') AND {condicion} ORDER BY pid",
            valores,
        )
        return [
            f"{nombre or 'un programa sin nombre'} (sesión {sesion} de PostgreSQL, desde {origen or 'su máquina'})"
            for nombre, origen, sesion in cursor.fetchall()
        ]
