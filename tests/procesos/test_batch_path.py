"""Every process takes the batch path: more requests cost no more reads, and no more transactions."""

from datetime import date
from functools import partial

import pytest
from django.db import DataError, OperationalError, connection
from django.test.utils import CaptureQueriesContext

from atr.demo import datos
from atr.demo.mensajes import Remitente
from atr.flujos.campo import ConCampo
from atr.models import Solicitud
from atr.servicios import sobre_seleccion
from atr.servicios.vencimientos import aplicar_vencimientos
from tests.installation import CLERK, NEW, OLD
from tests.procesos import kinds
from tests.procesos.electricidad.cases import TEMPORARY, household
from tests.procesos.kinds import RIPE, SWITCH, Kind, for_each
from tests.procesos.test_batches import run

FIRST, FEW, MANY = [1], [2, 3], [4, 5, 6, 7, 8]
ALL = [*FIRST, *FEW, *MANY]
C1 = Kind("C1", NEW, Remitente.c1, household, activation={})
C2 = Kind("C2", NEW, partial(Remitente.c2, clase="T"), household, activation={})
M1 = Kind("M1", OLD, partial(Remitente.m1, clase="T"), household, activation={})
B1 = Kind("B1", OLD, Remitente.b1, household, activation={})
W1 = Kind("W1", OLD, lambda sender, ref, n: sender.w1(ref, n, 1001, 2001, 3001), household)
OF_GAS = (*kinds.SWITCHES, kinds.MODIFICATION, kinds.GAS_ALTA, kinds.BAJA, kinds.END_OF_CONTRACT, kinds.CUT)
CONTRACTS = (*OF_GAS, kinds.POWER_ALTA, C1, C2, M1, B1)
CLAIMS = (kinds.CLAIM, kinds.POWER_CLAIM)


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


@for_each(*CONTRACTS, W1, *CLAIMS)
def test_requests_are_answered_together(relevo, kind):
    kind.load(relevo, *ALL)
    assert_flat(lambda numbers: relevo.receive(*map(kind.message, numbers)))
    assert not Solicitud.objects.filter(estado__in=["recibida", "rechazada"]).exists()


@for_each(*(kind for kind in CONTRACTS if kind is not kinds.CUT), kinds.POWER_CLAIM)
def test_annulments_find_their_requests_together(relevo, kind):
    kind.load(relevo, *ALL)
    relevo.configure(aprobar_anulaciones=True)
    relevo.receive(*map(kind.message, ALL))
    assert_flat(lambda numbers: relevo.receive(*map(kind.annulment, numbers)))
    assert {relevo.state(kind.id(n)) for n in ALL} == {"anulada"}


@for_each(*(kind for kind in CONTRACTS if kind is not kinds.END_OF_CONTRACT))
def test_a_table_activates_together(relevo, kind):
    def activate(numbers):
        assert not any(run(*({"id": kind.id(n), "accion": "activar"} | kind.activation for n in numbers)))

    kind.load(relevo, *ALL)
    relevo.receive(*map(kind.message, ALL))
    relevo.go_to(RIPE)
    assert_flat(activate)


def open_incidences(numbers):
    assert not any(run(*({"id": SWITCH.id(n), "accion": "abrir_incidencia", "motivo": "031"} for n in numbers)))


def test_incidences_are_opened_and_answered_in_one_transaction(relevo):
    SWITCH.load(relevo, *ALL)
    relevo.receive(*map(SWITCH.message, ALL))
    assert_flat(open_incidences)
    assert_flat(lambda numbers: relevo.receive(*(SWITCH.reply(n=n) for n in numbers)), 'FROM "atr_solicitud"')


def test_incidences_expire_in_one_transaction(relevo):
    def expire(numbers):
        relevo.go_to(date(2027, 1, 13 + numbers[0]).isoformat())
        assert aplicar_vencimientos(pytest.fail) == len(numbers)

    SWITCH.load(relevo, *ALL)
    relevo.receive(*map(SWITCH.message, ALL))
    for numbers in (FIRST, FEW, MANY):
        relevo.go_to(date(2026, 12, 13 + numbers[0]).isoformat())
        open_incidences(numbers)
    assert_one_transaction(expire)
    assert {relevo.state(SWITCH.id(n)) for n in ALL} == {"rechazada_en_campo"}


def test_a_selection_is_assigned_in_one_transaction(relevo, user):
    def assign(clerk, numbers):
        chosen = {one: one.version for one in Solicitud.objects.filter(cups__in=map(datos.cups, numbers))}
        assert not any(outcome.error for outcome in sobre_seleccion.asignar(chosen, clerk, actor=CLERK))

    SWITCH.load(relevo, *ALL)
    relevo.receive(*map(SWITCH.message, ALL))
    assert_flat(partial(assign, clerk := user("Contratación")))
    assert Solicitud.objects.filter(asignada=clerk).count() == len(ALL)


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


def break_for(monkeypatch, method, request_id, error):
    def broken(request, *arguments, **facts):
        if request.identificador == request_id:
            raise error
        return original(request, *arguments, **facts)

    original = getattr(ConCampo, method)
    monkeypatch.setattr(ConCampo, method, broken)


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


def test_an_expiry_that_meets_an_internal_error_is_flagged_and_stops_no_other(relevo, monkeypatch):
    SWITCH.load(relevo, 1, 2, 3)
    relevo.receive(*map(SWITCH.message, (1, 2, 3)))
    open_incidences([1, 2, 3])
    relevo.go_to("2027-01-20")
    break_for(monkeypatch, "enviar", SWITCH.id(2), KeyError("campo"))
    problems = []
    assert aplicar_vencimientos(problems.append) == 2
    assert len(problems) == 1 and "error interno" in relevo.request(SWITCH.id(2)).aviso


def test_a_transfer_says_that_it_waits_for_an_annulment_that_came_in_a_later_batch(relevo):
    baja = kinds.END_OF_CONTRACT.start(relevo)
    relevo.receive(kinds.END_OF_CONTRACT.annulment())
    assert kinds.transfer().espera == "anulacion"
    relevo.act(baja, "denegar_anulacion")
    assert kinds.transfer().espera == ""
