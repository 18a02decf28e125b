"""After a restore, number every table above whatever the lost installation may have issued.

Request, contract and product codes, the outbox's names and billing's cursor are all ids. What was issued after the
backup is unknown, so the numbering jumps to one that follows the clock, far faster than any distributor's. That also
parts two restores of one backup, unless they come close together: for those, each is noted beside the backup.
"""

import json
import time
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

from django.apps import apps
from django.db import connection, models
from django.utils import timezone

from atr.models import Restauracion, Solicitud
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema

ORIGEN = datetime(2026, 1, 1, tzinfo=UTC).timestamp()
# 432,000 a day, at which a reqcode's ten digits last until 2088.
POR_SEGUNDO = 5
MARGEN = 1_000_000
TOPE = 9_900_000_000
LIBRO = "relevo-restauraciones.jsonl"


def adelantar(copia: Path, tomada: float, minimo: int, avisar: Callable[[str], None]) -> None:
    """`tomada` is when the backup was taken, and `minimo` a number that the operator knows to be safe."""
    ahora, libro = time.time(), copia.parent / LIBRO
    del_reloj = int(POR_SEGUNDO * (ahora - ORIGEN))
    desde_la_copia = int(POR_SEGUNDO * max(0, ahora - tomada))
    en_la_copia, anotados = _suelos_vigentes(), _leer(libro)
    suelos = {
        tabla: max(
            del_reloj,
            max(_mayor_id(modelo), en_la_copia.get(tabla, 0)) + MARGEN + desde_la_copia,
            anotados.get(tabla, 0) + MARGEN,
            minimo,
        )
        for tabla, modelo in _numeradas().items()
    }
    if suelos[Solicitud._meta.db_table] > TOPE:
        raise ErrorDeNegocio(
            f"Los códigos no cabrían en diez cifras: revise la fecha del equipo, --numerar-desde y {libro}."
        )
    abiertas = list(Solicitud.objects.filter(abierta=True).values_list("pk", flat=True))
    Restauracion.objects.create(momento=timezone.now(), suelos=suelos, abiertas=abiertas)
    reponer()
    try:
        with libro.open("a", encoding="utf-8") as fichero:
            fichero.write(f"\n{json.dumps(suelos)}")
    except OSError as error:
        avisar(f"Si repite esta restauración en los próximos días, use --numerar-desde. {causa_del_sistema(error)}")


def reponer() -> None:
    """Call it after migrating: SQLite alters a table by making it anew, which forgets where its numbering stood."""
    suelos = _suelos_vigentes()
    with connection.cursor() as cursor:
        for tabla, modelo in _numeradas().items():
            if not (suelo := suelos.get(tabla)):
                continue
            if connection.vendor == "sqlite":
                cursor.execute("UPDATE sqlite_sequence SET seq = max(seq, %s) WHERE name = %s", [suelo, tabla])
                if not cursor.rowcount:
                    cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [tabla, suelo])
            else:
                cursor.execute(
                    "SELECT setval(s, %s) FROM CAST(pg_get_serial_sequence(%s, %s) AS regclass) s "
                    "WHERE coalesce(pg_sequence_last_value(s), 0) < %s",
                    [suelo, tabla, modelo._meta.pk.column, suelo],
                )


def seguir_a_las_filas() -> None:
    """PostgreSQL's sequences do not follow rows that are loaded with their ids."""
    with connection.cursor() as cursor:
        for tabla in connection.introspection.table_names() if connection.vendor != "sqlite" else ():
            for secuencia in connection.introspection.get_sequences(cursor, tabla):
                columna, citada = map(connection.ops.quote_name, (secuencia["column"], tabla))
                cursor.execute(f"SELECT setval(%s, max({columna})) FROM {citada}", [secuencia["name"]])


def _numeradas() -> dict[str, type[models.Model]]:
    """Django's own tables have 32-bit ids, which never leave the installation."""
    modelos = (modelo for modelo in apps.get_models() if modelo._meta.managed and not modelo._meta.proxy)
    return {modelo._meta.db_table: modelo for modelo in modelos if isinstance(modelo._meta.pk, models.BigAutoField)}


def _mayor_id(modelo: type[models.Model]) -> int:
    return int(modelo._base_manager.aggregate(mayor=models.Max("pk"))["mayor"] or 0)


def _suelos_vigentes() -> dict[str, int]:
    return Restauracion.objects.order_by("pk").values_list("suelos", flat=True).last() or {}


def _leer(libro: Path) -> dict[str, int]:
    """Each table's highest floor. A line that was cut short belongs to a restore that did not finish."""
    suelos: dict[str, int] = {}
    try:
        lineas = libro.read_bytes().splitlines()
    except FileNotFoundError:
        return suelos
    for linea in lineas:
        try:
            suelos |= {tabla: max(int(suelo), suelos.get(tabla, 0)) for tabla, suelo in json.loads(linea).items()}
        except (ValueError, TypeError, AttributeError):
            continue
    return suelos
