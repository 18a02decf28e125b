"""Points in several towns, their holidays, and the crews' list."""

from datetime import date
from functools import partial
from io import BytesIO

import pytest

from atr.demo import datos
from atr.demo.mensajes import Remitente
from atr.listados import partes
from maestras.importacion.festivos import importar_festivos
from maestras.tablas.codigos import Codigos
from tests.installation import OLD
from tests.procesos.electricidad.cases import household
from tests.procesos.kinds import CUT, Kind

UNPAID = Kind("A1_04", OLD, partial(Remitente.baja, motivo="02"))
POWER_CUT = Kind("B1", OLD, partial(Remitente.b1, motivo="03"), household, activation={})
POWER_UNPAID = Kind("B1", OLD, partial(Remitente.b1, motivo="04"), household, activation={})
for_each_cut = pytest.mark.parametrize("kind", [CUT, UNPAID, POWER_CUT, POWER_UNPAID], ids=["A144", "A104", "03", "04"])
MADRID, TOLEDO = "28079", "45168"


def pending(relevo, kind):
    kind.start(relevo)
    relevo.sent()
    assert relevo.exchange(kind.annulment()) == []


def holidays(*days, **where):
    table = BytesIO(datos.tabla([{"fecha": day, "nombre": "Fiesta", **where} for day in days]))
    importar_festivos(table, nombre="festivos.csv", actor="tests", al_rechazar=pytest.fail)


def listed(day):
    """The jobs that crews are told to do."""
    day = date.fromisoformat(day)
    orders = partes.preparar(list(partes.del_dia(day, day)), day, Codigos())
    return [str(order.solicitud) for order in orders if not order.reparo]
