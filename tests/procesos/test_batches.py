"""Staff's actions from a table go in batches, and each row still stands alone."""

from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from atr.demo import datos
from atr.flujos.campo import ConCampo
from atr.models import Incidencia
from atr.servicios import desde_tabla
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila
from maestras.models import Lectura, Movimiento
from tests.installation import CLERK
from tests.procesos.kinds import SWITCH


def run(*rows):
    table = desde_tabla.abrir_tabla(BytesIO(datos.tabla(list(rows))), "acciones.csv")
    return [row.error for row in desde_tabla.tramitar_tabla(table, actor=CLERK)]


def switches(relevo, *numbers):
    relevo.gas_points(*numbers)
    relevo.receive(*map(SWITCH.message, numbers))


def activation(n, **fields):
    return {"id": SWITCH.id(n), "accion": "activar", "lectura": n} | fields


def test_a_row_that_fails_after_changing_the_register_leaves_no_trace_and_undoes_no_other(relevo):
    switches(relevo, 1, 2, 3)
    relevo.gas_points(2, cnae="")
    before, by_the_table = relevo.request(SWITCH.id(2)), Movimiento.objects.get()
    errors = run(activation(1), activation(2), activation(9), activation(3))
    assert [bool(error) for error in errors] == [False, True, True, False]
    assert "cnae" in errors[1] and "No existe" in errors[2]
    after = relevo.request(SWITCH.id(2))
    assert (after.estado, after.version, after.intervenida) == ("aceptada", before.version, False)
    assert relevo.point(2).contratos.get().hasta is None
    assert [int(reading.valor) for reading in Lectura.objects.order_by("pk")] == [1, 3]
    movements = Movimiento.objects.exclude(pk=by_the_table.pk).order_by("pk")
    assert list(movements.values_list("solicitud", flat=True)) == [SWITCH.id(1), SWITCH.id(3)]


def test_a_row_that_fails_after_writing_a_row_of_its_own_takes_it_back(relevo, monkeypatch):
    def refuse_the_first(request, *arguments, **facts):
        if request.identificador == SWITCH.id(1):
            raise ErrorDeNegocio("No sale.")

    switches(relevo, 1, 2)
    monkeypatch.setattr(ConCampo, "enviar", refuse_the_first)
    assert run(*({"id": SWITCH.id(n), "accion": "abrir_incidencia", "motivo": "031"} for n in (1, 2))) == [
        "No sale.",
        "",
    ]
    assert Incidencia.objects.get().solicitud.identificador == SWITCH.id(2)


def test_the_rows_of_one_request_run_in_their_order(relevo):
    switches(relevo, 1, 2)
    steps = [{"accion": "abrir_incidencia", "motivo": "031"}, {"accion": "cerrar_incidencia"}]
    rows = [row for n in (1, 2) for row in (*({"id": SWITCH.id(n)} | step for step in steps), activation(n))]
    assert [bool(error) for error in run(*rows, activation(1))] == [False] * 6 + [True]
    assert [relevo.state(SWITCH.id(n)) for n in (1, 2)] == ["activada"] * 2


def test_the_rows_before_a_break_in_the_file_are_done(relevo):
    def table():
        yield Fila(2, activation(1))
        raise ErrorDeNegocio("El fichero está cortado.")

    switches(relevo, 1)
    with pytest.raises(ErrorDeNegocio, match="cortado"):
        list(desde_tabla.tramitar_tabla(table(), actor=CLERK))
    assert relevo.state(SWITCH.id(1)) == "activada"


def test_more_rows_cost_no_more_queries(relevo):
    def queries(numbers):
        with CaptureQueriesContext(connection) as captured:
            assert not any(run(*map(activation, numbers)))
        return sum("SAVEPOINT" not in query["sql"] for query in captured)

    switches(relevo, *range(1, 12))
    queries([1])
    assert queries([2, 3]) == queries(range(4, 12))
