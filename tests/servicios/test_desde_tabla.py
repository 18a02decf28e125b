"""Staff's actions from a table go in batches, and each row still stands alone."""

import pytest
from django.db import DataError, OperationalError, connection
from django.test.utils import CaptureQueriesContext

from atr.demo import datos
from atr.flujos.campo import ConCampo
from atr.models import Incidencia, Solicitud
from atr.servicios import desde_tabla
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila
from maestras.models import Lectura, Movimiento
from tests.installation import CLERK
from tests.procesos import kinds
from tests.procesos.electricidad.cases import TEMPORARY, household
from tests.procesos.kinds import RIPE, SWITCH, for_each
from tests.servicios.cases import ALL, CONTRACTS, assert_flat, assert_one_transaction, break_for, open_incidences, run


def switches(relevo, *numbers):
    relevo.gas_points(*numbers)
    relevo.receive(*map(SWITCH.message, numbers))


def activation(n, **fields):
    return {"id": SWITCH.id(n), "accion": "activar", "lectura": n} | fields


@for_each(*(kind for kind in CONTRACTS if kind is not kinds.END_OF_CONTRACT))
def test_a_table_activates_together(relevo, kind):
    def activate(numbers):
        meters = {n: {"contador_numero": f"N{n}"} if "contador_numero" in kind.activation else {} for n in numbers}
        assert not any(run(*({"id": kind.id(n), "accion": "activar"} | kind.activation | meters[n] for n in numbers)))

    kind.load(relevo, *ALL)
    relevo.receive(*map(kind.message, ALL))
    relevo.go_to(RIPE)
    assert_flat(activate)


def test_a_table_starts_processes_by_cups_and_each_row_stands_alone(relevo):
    household(relevo, 1, 2, 3, **TEMPORARY)
    relevo.go_to(RIPE)
    rows = [{"id": datos.cups(n), "accion": "b2", "motivo": reason} for n, reason in ((1, "01"), (2, "zz"), (3, "01"))]
    errors = run(*rows, {"id": datos.cups(9), "accion": "B2", "motivo": "01"}, {"id": datos.cups(2), "accion": "C1"})
    assert [bool(error) for error in errors] == [False, True, False, True, True], errors
    assert "motivo" in errors[1] and "No existe ningún punto" in errors[3] and "no es un proceso" in errors[4]
    assert sorted(Solicitud.objects.values_list("proceso", "cups")) == [("B2", datos.cups(n)) for n in (1, 3)]


def test_a_row_on_an_annulment_with_no_cups_keeps_its_place_among_those_of_its_target(relevo):
    cut = kinds.CUT
    cut.load(relevo, 1, 2)
    relevo.receive(*map(cut.message, (1, 2)), *map(cut.annulment, (1, 2)))
    relevo.go_to(RIPE)
    errors = run(
        {"id": cut.annulment_id(1), "accion": "aprobar_anulacion"},
        {"id": cut.annulment_id(2), "accion": "aprobar_anulacion"},
        {"id": cut.id(2), "accion": "denegar_anulacion"},
        {"id": cut.id(2), "accion": "activar", "lectura": 10},
    )
    assert (relevo.state(cut.id(2)), relevo.point(2).estado) == ("anulada", "en_servicio")
    assert [bool(error) for error in errors] == [False, False, True, True]


def test_annulments_with_no_cups_are_approved_in_one_transaction(relevo):
    def approve(numbers):
        assert not any(run(*({"id": kinds.CUT.annulment_id(n), "accion": "aprobar_anulacion"} for n in numbers)))

    kinds.CUT.load(relevo, *ALL)
    relevo.receive(*map(kinds.CUT.message, ALL), *map(kinds.CUT.annulment, ALL))
    assert_one_transaction(approve)


@pytest.mark.parametrize("error", [KeyError("campo"), DataError("valor")], ids=repr)
def test_a_row_that_meets_an_internal_error_stops_no_other(relevo, monkeypatch, error):
    SWITCH.load(relevo, 1, 2, 3)
    relevo.receive(*map(SWITCH.message, (1, 2, 3)))
    break_for(monkeypatch, "enviar", SWITCH.id(2), error)
    errors = run(*({"id": SWITCH.id(n), "accion": "abrir_incidencia", "motivo": "031"} for n in (1, 2, 3)))
    assert errors[::2] == ["", ""] and f"error interno ({type(error).__name__})" in errors[1]
    assert [relevo.state(SWITCH.id(n)) for n in (1, 2, 3)] == ["en_incidencia", "aceptada", "en_incidencia"]


def test_a_failure_of_the_database_is_blamed_on_no_row(relevo, monkeypatch):
    SWITCH.start(relevo)
    break_for(monkeypatch, "enviar", SWITCH.id(1), OperationalError("disk I/O error"))
    with pytest.raises(OperationalError):
        open_incidences([1])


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
