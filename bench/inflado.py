"""Grow a demo installation to a large distributor's size, by copying its rows with set-based SQL.

The copies keep the demo's mix of processes and states, spread over three years, with 5% still open. They have
their history, incidences, files and messages, but not the XML bytes, which no page under test reads.
"""

from itertools import product
from typing import Any

from django.db import connection, models, transaction
from django.db.models import Max

from atr.demo import datos
from atr.models import Evento, Fichero, Incidencia, Mensaje, Solicitud
from maestras.herramientas.valores import clave_de_busqueda
from maestras.models import Contrato, PuntoSuministro

ABIERTAS = 0.05
DIAS_DE_HISTORIA = 3 * 365
# Above every id of the demo.
BASE = 1_000_000
# Different primes, so that the three parts of a name combine freely.
_CASILLAS = (997, 1009, 1013)


def inflar(puntos: int, solicitudes: int) -> None:
    with transaction.atomic():
        _ejecutar("CREATE TEMPORARY TABLE numero (n BIGINT PRIMARY KEY)")
        _ejecutar(
            "INSERT INTO numero WITH RECURSIVE serie(n) AS "
            f"(SELECT 0 UNION ALL SELECT n + 1 FROM serie WHERE n + 1 < {puntos}) SELECT n FROM serie"
        )
        _crear_nombres()
        _copiar_puntos()
        _copiar_solicitudes(solicitudes, puntos // solicitudes)
        if connection.vendor == "postgresql":
            for modelo in (PuntoSuministro, Solicitud, Fichero):
                ultimo = modelo._default_manager.aggregate(ultimo=Max("pk"))["ultimo"]
                _ejecutar(f"SELECT setval(pg_get_serial_sequence('{modelo._meta.db_table}', 'id'), {ultimo})")
    # As autovacuum would. SQLite gets no statistics, because nothing gives an installation any.
    _ejecutar("VACUUM ANALYZE" if connection.vendor == "postgresql" else "PRAGMA wal_checkpoint(TRUNCATE)")


def _ejecutar(sql: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql)


def _rellenar(tabla: str, columnas: str, filas: list[tuple[Any, ...]]) -> None:
    _ejecutar(f"CREATE TEMPORARY TABLE {tabla} (casilla INTEGER PRIMARY KEY, {columnas})")
    with connection.cursor() as cursor:
        huecos = ", %s" * len(filas[0])
        cursor.executemany(f"INSERT INTO {tabla} VALUES (%s{huecos})", [(n, *fila) for n, fila in enumerate(filas)])


def _copiar(modelo: type[models.Model], origen: str, **cambios: str) -> None:
    """Insert the rows called `o` in `origen`, with SQL expressions for the columns that change."""
    columnas = [str(c.column) for c in modelo._meta.concrete_fields if not c.primary_key or "id" in cambios]
    valores = ", ".join(cambios.get(columna, f"o.{columna}") for columna in columnas)
    _ejecutar(f"INSERT INTO {modelo._meta.db_table} ({', '.join(columnas)}) SELECT {valores} FROM {origen}")


def _cifras(expresion: str, ancho: int) -> str:
    return f"substr(CAST({10**ancho} + {expresion} AS TEXT), 2)"


def _antes(columna: str, *, con_hora: bool = False) -> str:
    if connection.vendor == "postgresql":
        return f"o.{columna} - c.dias" + (" * INTERVAL '1 day'" if con_hora else "")
    return f"{'datetime' if con_hora else 'date'}(o.{columna}, -c.dias || ' days')"


def _crear_nombres() -> None:
    """The demo's names are as common as Spain's commonest: 6% for a first name, and 3.5% for a surname."""
    silabas = ("ba", "ce", "di", "fo", "ga", "lu", "me", "na", "po", "ri", "sa", "to")
    raros = ["".join(partes).capitalize() for partes in product(silabas, repeat=3)]
    for parte, (casillas, veces) in enumerate(zip(_CASILLAS, (60, 35, 35), strict=True)):
        comunes = sorted({datos.persona(numero)[parte] for numero in range(200)})
        nombres = (comunes * veces + raros)[:casillas]
        _rellenar(f"parte{parte}", "texto TEXT, clave TEXT", [(texto, clave_de_busqueda(texto)) for texto in nombres])


def _copiar_puntos() -> None:
    modelo = Contrato.objects.filter(hasta=None, punto__sector="gas").earliest("pk")
    _copiar(
        PuntoSuministro,
        f"numero CROSS JOIN maestras_puntosuministro o WHERE o.id = {modelo.punto_id} ORDER BY n",
        id=f"{BASE} + n",
        cups=f"'ES{datos.DISTRIBUIDORA}' || {_cifras(f'{BASE} + n', 12)} || 'AA'",
    )
    partes = " ".join(f"JOIN parte{n} p{n} ON p{n}.casilla = n % {casillas}" for n, casillas in enumerate(_CASILLAS))
    _copiar(
        Contrato,
        f"numero {partes} CROSS JOIN maestras_contrato o WHERE o.id = {modelo.pk} ORDER BY n",
        punto_id=f"{BASE} + n",
        titular_documento=f"{_cifras('n * 7919 % 90000001', 8)} || 'X'",
        titular_nombre="p0.texto",
        titular_apellido1="p1.texto",
        titular_apellido2="p2.texto",
        clave_nombre="p0.clave || ' ' || p1.clave || ' ' || p2.clave",
        clave_apellidos="p1.clave || ' ' || p2.clave || ' ' || p0.clave",
    )


def _copiar_solicitudes(cuantas: int, paso: int) -> None:
    terminadas = round(cuantas * (1 - ABIERTAS))
    _ejecutar("CREATE TEMPORARY TABLE copia (id BIGINT PRIMARY KEY, original BIGINT, punto BIGINT, dias INTEGER)")
    for tabla, abierta, desde, hasta, dias in (
        ("terminada", False, 0, terminadas, f"({terminadas} - n) * {DIAS_DE_HISTORIA} / {terminadas}"),
        ("abierta", True, terminadas, cuantas, "n % 7"),
    ):
        originales = list(Solicitud.objects.filter(abierta=abierta).order_by("pk").values_list("pk"))
        _rellenar(tabla, "original BIGINT", originales)
        _ejecutar(
            f"INSERT INTO copia SELECT {BASE} + n, original, {BASE} + n * {paso}, {dias} "
            f"FROM numero JOIN {tabla} ON casilla = n % {len(originales)} WHERE n >= {desde} AND n < {hasta}"
        )
    if connection.vendor == "postgresql":
        _ejecutar("ANALYZE copia")
    _copiar(
        Fichero,
        "copia c JOIN atr_solicitud s ON s.id = c.original JOIN atr_fichero o ON o.id = s.fichero_id ORDER BY c.id",
        id="c.id",
        marca="CAST(c.id AS TEXT)",
        comprimido="NULL",
        recibido_en=_antes("recibido_en", con_hora=True),
    )
    fechas = (campo for campo in Solicitud._meta.concrete_fields if isinstance(campo, models.DateField))
    del_titular = {
        "documento": "titular_documento",
        "clave_nombre": "clave_nombre",
        "clave_apellidos": "clave_apellidos",
    }
    _copiar(
        Solicitud,
        "copia c JOIN atr_solicitud o ON o.id = c.original "
        "JOIN maestras_contrato t ON t.punto_id = c.punto AND t.hasta IS NULL ORDER BY c.id",
        id="c.id",
        referencia=f"'9' || {_cifras('c.id', 11)}",
        punto_id="c.punto",
        cups=f"'ES{datos.DISTRIBUIDORA}' || {_cifras('c.punto', 12)} || 'AA'",
        fichero_id="CASE WHEN o.fichero_id IS NOT NULL THEN c.id END",
        **{columna: f"CASE WHEN o.{columna} = '' THEN '' ELSE t.{suya} END" for columna, suya in del_titular.items()},
        **{campo.name: _antes(campo.name, con_hora=isinstance(campo, models.DateTimeField)) for campo in fechas},
    )
    propios: dict[type[models.Model], dict[str, str]] = {
        Evento: {"comprobaciones": "NULL"},
        Incidencia: {},
        Mensaje: {"xml": "substr(o.xml, 1, 1)", "creado_en": _antes("creado_en", con_hora=True)},
    }
    for modelo, cambios in propios.items():
        origen = f"copia c JOIN {modelo._meta.db_table} o ON o.solicitud_id = c.original ORDER BY c.id"
        _copiar(modelo, origen, solicitud_id="c.id", **cambios)
