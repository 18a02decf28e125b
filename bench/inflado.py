"""Grow a demo installation to a large distributor's size, by copying its rows with set-based SQL.

The copies keep the demo's mix of sectors, processes and states, spread over three years, with 5% still open. Each is
on a copy of its own point, and has its history, file, messages, movement and readings. Only the messages' XML and
the history's lists of checks are left out, which no list reads.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from itertools import cycle, product
from typing import Any

from django.db import connection, models, transaction
from django.utils import timezone

from atr.demo import datos
from atr.explotacion import indices
from atr.models import (
    AvisoAlConsumidor,
    CargoReconexion,
    Evento,
    Fichero,
    Foto,
    Incidencia,
    Mensaje,
    Seguimiento,
    Solicitud,
)
from maestras.herramientas.valores import clave_de_busqueda
from maestras.importacion.municipios import nombrar_municipios
from maestras.models import Autoconsumo, Contador, Contrato, Lectura, Movimiento, Producto, PuntoSuministro, Sector
from reclamaciones.models import Comunicacion, Resolucion

ABIERTAS = 0.05
DIAS_DE_HISTORIA = 3 * 365
LECTURAS_POR_PUNTO, DIAS_ENTRE_LECTURAS = 12, 61
MUNICIPIOS = 200
# A third of the points are in the capital, and one in twenty in some Calle Mayor.
CAPITAL, UNA_MAYOR_CADA = "28079", 20
# Of the points with no request, these have a temporary contract that has ended.
UN_TEMPORAL_CADA = 500
# Above every id of the demo.
BASE = 1_000_000
# Different primes, so that the three parts of a name combine freely.
_CASILLAS = (997, 1009, 1013)
_SILABAS = ("ba", "ce", "di", "fo", "ga", "lu", "me", "na", "po", "ri", "sa", "to")
_RAROS = ["".join(partes).capitalize() for partes in product(_SILABAS, repeat=3)]
_DE_UNA_SOLICITUD: dict[type[models.Model], dict[str, str]] = {
    Evento: {"comprobaciones": "NULL"},
    Foto: {},
    Mensaje: {"xml": "substr(o.xml, 1, 1)"},
    **{
        modelo: {} for modelo in (Incidencia, Seguimiento, CargoReconexion, AvisoAlConsumidor, Comunicacion, Resolucion)
    },
}
_GRANDES: tuple[type[models.Model], ...] = (
    PuntoSuministro,
    Contrato,
    Contador,
    Lectura,
    Movimiento,
    Fichero,
    Solicitud,
    *_DE_UNA_SOLICITUD,
)


def inflar(puntos: int, solicitudes: int, *, con_lecturas: bool, con_buscador: bool = True) -> None:
    with connection.constraint_checks_disabled(), transaction.atomic():
        _crear_nombres()
        _repartir(puntos, solicitudes)
        with _sin_indices():
            _copiar_puntos()
            _copiar_solicitudes()
            _copiar_lo_activado()
            if con_lecturas:
                _leer_los_contadores()
        _nombrar_municipios()
    if con_buscador:
        # As an upgrade does.
        inicio = time.perf_counter()
        indices.construir()
        print(f"the search index was built in {time.perf_counter() - inicio:.0f} s", flush=True)
    # As autovacuum would. SQLite gets no statistics, because nothing gives an installation any.
    _ejecutar("VACUUM ANALYZE" if _es_postgres() else "PRAGMA wal_checkpoint(TRUNCATE)")


def _es_postgres() -> bool:
    return connection.vendor == "postgresql"


def _ejecutar(sql: str) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return list(cursor.fetchall()) if cursor.description else []


@contextmanager
def _sin_indices() -> Iterator[None]:
    """Building an index, or checking a foreign key, is far quicker once than for each row."""
    tablas = ", ".join(f"'{modelo._meta.db_table}'" for modelo in _GRANDES)
    if _es_postgres():
        _ejecutar("SET LOCAL maintenance_work_mem = '512MB'")
        pares = _ejecutar(
            "SELECT 'DROP INDEX ' || indexname, indexdef FROM pg_indexes "
            f"WHERE tablename IN ({tablas}) AND indexname NOT IN (SELECT conname FROM pg_constraint)"
        ) + _ejecutar(
            "SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname), "
            "format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) "
            f"FROM pg_constraint WHERE contype = 'f' AND conrelid::regclass::text IN ({tablas})"
        )
    else:
        # In their order, by which the planner breaks ties.
        pares = _ejecutar(
            "SELECT 'DROP INDEX ' || name, sql FROM sqlite_master "
            f"WHERE type = 'index' AND sql IS NOT NULL AND tbl_name IN ({tablas}) ORDER BY rowid"
        )
    for quitar, _ in pares:
        _ejecutar(quitar)
    yield
    for _, poner in pares:
        _ejecutar(poner)


def _temporal(tabla: str, consulta: str) -> None:
    _ejecutar(f"CREATE TEMPORARY TABLE {tabla} AS {consulta}")
    if _es_postgres():
        _ejecutar(f"ANALYZE {tabla}")


def _rellenar(tabla: str, columnas: str, filas: list[tuple[Any, ...]]) -> None:
    _ejecutar(f"CREATE TEMPORARY TABLE {tabla} (casilla INTEGER PRIMARY KEY, {columnas})")
    with connection.cursor() as cursor:
        huecos = ", %s" * len(filas[0])
        cursor.executemany(f"INSERT INTO {tabla} VALUES (%s{huecos})", [(n, *fila) for n, fila in enumerate(filas)])


def _copiar(modelo: type[models.Model], copias: str, union: str, otras: str = "", **cambios: str) -> None:
    """For each row `c` of `copias`, insert the demo's rows `o` that join it, `c.dias` days older.

    `cambios` are SQL expressions for the columns that change.
    """
    tabla = modelo._meta.db_table
    campos = [campo for campo in modelo._meta.concrete_fields if not campo.primary_key or "id" in cambios]
    columnas = ", ".join(str(campo.column) for campo in campos)
    valores = ", ".join(cambios.get(str(campo.column)) or _heredado(campo) for campo in campos)
    # Apart, or SQLite would stage every new row, to read and write one table.
    _temporal("o", f"SELECT * FROM {tabla} WHERE id < {BASE}")
    _ejecutar(
        f"INSERT INTO {tabla} ({columnas}) SELECT {valores} FROM {copias} c CROSS JOIN o {otras} WHERE {union}"
        # SQLite keeps the order of a CROSS JOIN's first table.
        + (" ORDER BY c.id, o.id" if _es_postgres() else "")
    )
    _ejecutar("DROP TABLE o")
    if _es_postgres():
        _ejecutar(f"SELECT setval(pg_get_serial_sequence('{tabla}', 'id'), max(id)) FROM {tabla}")


def _heredado(campo: "models.Field[Any, Any]") -> str:
    columna, con_hora = f"o.{campo.column}", isinstance(campo, models.DateTimeField)
    if not isinstance(campo, models.DateField):
        return columna
    if _es_postgres():
        return f"{columna} - c.dias" + (" * INTERVAL '1 day'" if con_hora else "")
    return f"{'datetime' if con_hora else 'date'}({columna}, -c.dias || ' days')"


def _cifras(expresion: str, ancho: int) -> str:
    return f"substr(CAST({10**ancho} + {expresion} AS TEXT), 2)"


def _cups(punto: str) -> str:
    return f"'ES{datos.DISTRIBUIDORA}' || {_cifras(punto, 12)} || 'AA'"


def _crear_nombres() -> None:
    """The demo's names are as common as Spain's commonest: 6% for a first name, and 3.5% for a surname."""
    for parte, (casillas, veces) in enumerate(zip(_CASILLAS, (60, 35, 35), strict=True)):
        comunes = sorted({datos.persona(numero)[parte] for numero in range(200)})
        nombres = (comunes * veces + _RAROS)[:casillas]
        _rellenar(f"parte{parte}", "texto TEXT, clave TEXT", [(texto, clave_de_busqueda(texto)) for texto in nombres])


def _nombrar_municipios() -> None:
    """As many as Spain has, with as many that start alike."""
    codigos = (f"{provincia:02d}{numero:03d}" for provincia in range(8, 49) for numero in range(1, MUNICIPIOS))
    formas = ("San {}", *["Villa{}"] * 2, *["{} de la Sierra"] * 2, *["{}l"] * 20)
    nombres = {codigo: forma.format(raro) for codigo, forma, raro in zip(codigos, cycle(formas), cycle(_RAROS))}
    nombrar_municipios(nombres | {CAPITAL: "Madrid"}, fuente="bench", actor="bench")


def _titular(punto: str) -> tuple[str, dict[str, str]]:
    """The joins, and the columns, that give a point's holder a name and a document of their own."""
    uniones = " ".join(f"JOIN parte{n} p{n} ON p{n}.casilla = {punto} % {tope}" for n, tope in enumerate(_CASILLAS))
    return uniones, {
        "documento": f"{_cifras(f'{punto} * 7919 % 90000001', 8)} || 'X'",
        "clave_nombre": "p0.clave || ' ' || p1.clave || ' ' || p2.clave",
    }


def _repartir(puntos: int, solicitudes: int) -> None:
    """Say what each new request copies, in `copia`, and each new point, in `gemelo`."""
    hoy, terminadas = timezone.localdate(), round(solicitudes * (1 - ABIERTAS))
    serie = f"SELECT CAST(0 AS BIGINT) UNION ALL SELECT n + 1 FROM serie WHERE n + 1 < {puntos}"
    _temporal("numero", f"WITH RECURSIVE serie(n) AS ({serie}) SELECT n FROM serie")
    originales = Solicitud.objects.filter(punto__isnull=False).order_by("abierta", "pk")
    filas = [(s.pk, s.identificador, s.punto_id, s.fichero_id, (hoy - s.fecha_recepcion).days) for s in originales]
    _rellenar("muestra", "original BIGINT, nombre TEXT, modelo BIGINT, fichero BIGINT, edad INTEGER", filas)
    cerradas = originales.filter(abierta=False).count()
    casilla = f"CASE WHEN n < {terminadas} THEN n % {cerradas} ELSE {cerradas} + n % {len(filas) - cerradas} END"
    # An open one keeps its dates, so that the round finds nothing newly due.
    dias = f"({terminadas} - n) * {DIAS_DE_HISTORIA} / {terminadas} - edad"
    # A prime stride, because a day's requests are not about neighbouring points.
    _temporal(
        "copia",
        f"SELECT {BASE} + n AS id, {BASE} + n * 7919 % {puntos} AS punto, original, nombre, modelo, fichero, "
        f"CAST(CASE WHEN {dias} > 0 THEN {dias} ELSE 0 END AS INTEGER) AS dias "
        f"FROM numero JOIN muestra ON casilla = {casilla} WHERE n < {solicitudes} ORDER BY n",
    )
    intactos = PuntoSuministro.objects.filter(estado="en_servicio", solicitud=None).order_by("pk")
    corrientes = [intactos.filter(sector=sector, contratos__fecha_finalizacion=None)[0] for sector in Sector.values]
    temporal = intactos.filter(contratos__fecha_finalizacion__isnull=False)[0]
    _rellenar("intacto", "modelo BIGINT", [(punto.pk,) for punto in (*corrientes, temporal)])
    _temporal(
        "gemelo",
        f"SELECT {BASE} + n AS id, COALESCE(c.modelo, i.modelo) AS modelo, COALESCE(c.dias, 0) AS dias FROM numero "
        f"JOIN intacto i ON casilla = CASE WHEN n % {UN_TEMPORAL_CADA} = 0 THEN 2 ELSE n % 2 END "
        f"LEFT JOIN copia c ON c.punto = {BASE} + n ORDER BY n",
    )


def _copiar_puntos() -> None:
    """A point's contract in force, and its main meter, take its id."""
    municipio = _cifras(f"28000 + c.id * {MUNICIPIOS} / {BASE} % {MUNICIPIOS}", 5)
    _rellenar("calle", "texto TEXT", [(raro,) for raro in _RAROS])
    lugar = {
        "municipio": f"CASE WHEN c.id % 3 = 0 THEN '{CAPITAL}' ELSE {municipio} END",
        "calle": f"CASE WHEN c.id / 7 % {UNA_MAYOR_CADA} = 0 THEN 'Mayor' ELSE v.texto END",
        "numero": "CAST(c.id % 97 + 1 AS TEXT)",
    }
    calle = f"JOIN calle v ON v.casilla = c.id / 11 % {len(_RAROS)}"
    _copiar(PuntoSuministro, "gemelo", "o.id = c.modelo", calle, id="c.id", cups=_cups("c.id"), **lugar)
    suyo = "o.punto_id = c.modelo"
    contador = {"id": "c.id", "punto_id": "c.id", "numero": f"'C' || {_cifras('c.id', 8)}"}
    _copiar(Contador, "gemelo", f"{suyo} AND o.hasta IS NULL AND o.posicion = 1", "", **contador)
    uniones, titular = _titular("c.id")
    titular |= {"titular_documento": titular["documento"], "titular_nombre": "p0.texto", "punto_id": "c.id"}
    titular |= {"titular_apellido1": "p1.texto", "titular_apellido2": "p2.texto"}
    titular |= {"telefono": f"'6' || {_cifras('c.id * 104729 % 99999989', 8)}", "codigo": _cifras("c.id", 12)}
    titular["correo"] = "CASE WHEN c.id % 3 = 0 THEN p1.clave || c.id || '@correo.example' ELSE '' END"
    _copiar(Contrato, "gemelo", f"{suyo} AND o.hasta IS NULL", uniones, id="c.id", **titular)
    _copiar(Contrato, "gemelo", f"{suyo} AND o.hasta IS NOT NULL", uniones, **titular)
    vigentes = f"SELECT id AS contrato, punto_id FROM maestras_contrato WHERE id < {BASE} AND hasta IS NULL"
    _temporal("vigente", f"SELECT id, dias, contrato FROM gemelo JOIN ({vigentes}) v ON punto_id = modelo")
    for modelo in (Producto, Autoconsumo):
        _copiar(modelo, "vigente", "o.contrato_id = c.contrato", contrato_id="c.id")


def _copiar_solicitudes() -> None:
    _copiar(Fichero, "copia", "o.id = c.fichero", id="c.id", marca="CAST(c.id AS TEXT)")
    uniones, titular = _titular("c.punto")
    _copiar(
        Solicitud,
        "copia",
        "o.id = c.original",
        uniones,
        id="c.id",
        referencia=f"'9' || {_cifras('c.id', 11)}",
        punto_id="c.punto",
        cups=_cups("c.punto"),
        fichero_id="CASE WHEN o.fichero_id IS NOT NULL THEN c.id END",
        **{columna: f"CASE WHEN o.{columna} = '' THEN '' ELSE {suya} END" for columna, suya in titular.items()},
    )
    for modelo, cambios in _DE_UNA_SOLICITUD.items():
        _copiar(modelo, "copia", "o.solicitud_id = c.original", solicitud_id="c.id", **cambios)


def _copiar_lo_activado() -> None:
    """They name their request by its identifier, which ends in its reference."""
    suyos = {
        "punto_id": "c.punto",
        "solicitud": f"substr(c.nombre, 1, length(c.nombre) - 12) || '9' || {_cifras('c.id', 11)}",
    }
    _copiar(Movimiento, "copia", "o.solicitud = c.nombre AND o.rectifica_id IS NULL", de_solicitud_id="c.id", **suyos)
    contador = "(SELECT id FROM maestras_contador WHERE id = c.punto)"
    _copiar(Lectura, "copia", "o.solicitud = c.nombre", contador_id=contador, **suyos)


def _leer_los_contadores() -> None:
    """A cycle at a time, so that a point's readings lie as far apart in the table as they would in life."""
    _temporal(
        "leido",
        "SELECT p.id, m.id AS contador, p.sector = 'gas' AS gas FROM maestras_puntosuministro p "
        f"LEFT JOIN maestras_contador m ON m.id = p.id WHERE p.id >= {BASE} ORDER BY p.id",
    )
    for ciclo in range(1, LECTURAS_POR_PUNTO + 1):
        dia = timezone.localdate() - timedelta(20 + DIAS_ENTRE_LECTURAS * (LECTURAS_POR_PUNTO - ciclo))
        periodo = f"CASE WHEN NOT gas THEN {200 * ciclo} END"
        _ejecutar(
            "INSERT INTO maestras_lectura "
            "(punto_id, contador_id, fecha, tipo, magnitud, valor, p1, p2, p3, codigo, confirmada, solicitud) "
            f"SELECT id, contador, '{dia}', 'real', 'AE', CASE WHEN gas THEN {400 * ciclo} END, "
            f"{periodo}, {periodo}, {periodo}, '', FALSE, '' FROM leido"
        )
