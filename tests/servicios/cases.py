"""What the tests of the batch path share."""

from functools import partial
from io import BytesIO

from django.db import connection
from django.test.utils import CaptureQueriesContext

from atr.demo import datos
from atr.demo.mensajes import Remitente
from atr.flujos.campo import ConCampo
from atr.servicios import desde_tabla
from tests.installation import CLERK, NEW, OLD
from tests.procesos import kinds
from tests.procesos.electricidad.cases import household
from tests.procesos.kinds import SWITCH, Kind

FIRST, FEW, MANY = [1], [2, 3], [4, 5, 6, 7, 8]
ALL = [*FIRST, *FEW, *MANY]
C1 = Kind("C1", NEW, Remitente.c1, household, activation={})
C2 = Kind("C2", NEW, partial(Remitente.c2, clase="T"), household, activation={})
M1 = Kind("M1", OLD, partial(Remitente.m1, clase="T"), household, activation={})
B1 = Kind("B1", OLD, Remitente.b1, household, activation={})
OF_GAS = (*kinds.SWITCHES, kinds.MODIFICATION, kinds.GAS_ALTA, kinds.BAJA, kinds.END_OF_CONTRACT, kinds.CUT)
CONTRACTS = (*OF_GAS, kinds.POWER_ALTA, C1, C2, M1, B1)


def reads(work, numbers, table=""):
    with CaptureQueriesContext(connection) as queries:
        work(numbers)
    found = [query["sql"] for query in queries if query["sql"].startswith("SELECT") and table in query["sql"]]
    # On SQLite, taking identifiers is a read.
    return [sql for sql in found if "sqlite_sequence" not in sql and "nextval" not in sql]


def assert_flat(work, table=""):
    work(FIRST)
    few, many = reads(work, FEW, table), reads(work, MANY, table)
    assert len(many) == len(few), "\n".join(sql[-150:] for sql in many)


def assert_one_transaction(work):
    """Each reads the distributor's settings once."""
    assert_flat(work, "maestras_distribuidora")


def open_incidences(numbers):
    assert not any(run(*({"id": SWITCH.id(n), "accion": "abrir_incidencia", "motivo": "031"} for n in numbers)))


def break_for(monkeypatch, method, request_id, error):
    def broken(request, *arguments, **facts):
        if request.identificador == request_id:
            raise error
        return original(request, *arguments, **facts)

    original = getattr(ConCampo, method)
    monkeypatch.setattr(ConCampo, method, broken)


def run(*rows):
    table = desde_tabla.abrir_tabla(BytesIO(datos.tabla(list(rows))), "acciones.csv")
    return [row.error for row in desde_tabla.tramitar_tabla(table, actor=CLERK)]
