"""What a request meets when another is in progress on its point."""

from itertools import product

import pytest

from atr.demo import datos
from atr.nucleo.comprobaciones import FALLIDA
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    B1,
    C1,
    M1,
    NEXT_DAY,
    NOTICE,
    SECOND,
    TWO_MONTHS,
    activate,
    asks,
    cut,
    household,
    on,
    pays,
    step,
)
from tests.procesos.electricidad.checks import NO_DEBT, REQUESTS
from tests.procesos.kinds import update_point

# A code rejects the new request. With "wins" the other is paralysed, and with "both" it is not.
TABLE = """
       A3 C1 C2 M1 B1-01 B1-02 B1-03 B1-04
A3     37 38 39 40 B5    B6    B7    B8
C1     37 38 39 40 wins  wins  wins  wins
C2     37 38 39 40 wins  wins  wins  wins
C1-N   37 38 39 40 wins  wins  B7    B8
C2-N   37 38 39 40 wins  wins  B7    B8
M1     37 38 39 40 B5    B6    B7    B8
M1-T   37 38 39 40 wins  B6    both  B8
M1-S   37 38 39 40 B5    B6    both  B8
B1-01  37 38 39 40 B5    B6    both  B8
B1-02  37 38 39 40 B5    B6    B7    B8
B1-03  37 38 39 40 B5    B6    B7    B8
B1-04  37 38 39 40 B5    B6    both  B8
"""
COLUMNS, *ROWS = (line.split() for line in TABLE.strip().splitlines())
CELLS = {(row, column): cell for row, *cells in ROWS for column, cell in zip(COLUMNS, cells, strict=True)}


def test_every_cell_of_electricitys_concurrency_table(relevo):
    pairs = dict(enumerate(product([row[0] for row in ROWS], COLUMNS), 1))
    household(relevo, *(n for n, (_, first) in pairs.items() if first != "A3"))
    relevo.power_points(*(n for n, (_, first) in pairs.items() if first == "A3"))
    relevo.receive(*(REQUESTS[first](n, n) for n, (_, first) in pairs.items()))
    relevo.receive(*(REQUESTS[second](1000 + n, n) for n, (second, _) in pairs.items()))
    found = {}
    for n, pair in pairs.items():
        first, second = relevo.point(n).solicitud_set.exclude(proceso="T1").order_by("pk")
        failed = [
            check[0] for event in second.eventos.all() for check in event.comprobaciones or () if check[2] == FALLIDA
        ]
        outcome = {("paralizada", "aceptada"): "wins", ("aceptada", "aceptada"): "both"}
        clashes = " ".join(code for code in failed if code in CELLS.values())
        found[pair] = outcome.get((first.estado, second.estado), clashes)
        assert first.estado in ("aceptada", "paralizada")
    assert found == CELLS


@pytest.mark.parametrize("reason", ["01", "02", "03", "04"])
def test_a_later_switch_takes_the_date_of_the_baja_and_closes_it(relevo, reason):
    household(relevo)
    day = step(relevo.exchange(OLD.b1(1, 1, reason)), "02")["FechaActivacionPrevista"]
    accepted = step(relevo.exchange(NEW.c1(1, 1, **asks("F", "2026-12-31"))), "02")
    assert (accepted["FechaActivacionPrevista"], accepted["TipoActivacionPrevista"]) == (day, f"B{reason[1]}")
    relevo.go_to(day)
    assert "paralizada" in relevo.refuses(B1, "activar")
    assert (step(relevo.sent(), "07")["CodigoMotivo"], relevo.point(1).estado) == ("C1", "en_servicio")


def test_a_switch_is_too_late_for_a_baja_whose_crew_is_out_and_a_suspended_point_gives_one_b7(relevo):
    household(relevo, 1, 2)
    cut(relevo, 2)
    relevo.exchange(OLD.b1(1, 1))
    relevo.act_on_its_day(B1, "iniciar_trabajos")
    out = relevo.exchange(NEW.c1(1, 1), NEW.c1(2, 2, **NO_DEBT))
    assert [one.all("CodigoMotivo") for one in out] == [["B9"], ["B7"]]
    assert (relevo.state(B1), relevo.state(SECOND)) == ("en_campo", "cortada")


def test_a_baja_resumes_when_the_new_holder_fails_and_closes_when_one_arrives(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1), OLD.m1(1, 1, "T"))
    relevo.act(M1, "rechazar_en_campo", motivo="A4")
    assert relevo.state(B1) == "aceptada"
    relevo.receive(OLD.m1(2, 1, "T"))
    assert (step(on(relevo, NEXT_DAY), "07")["CodigoMotivo"], relevo.state(B1)) == ("C1", "rechazada_en_campo")


def test_a_baja_gives_way_to_a_new_holder_that_is_still_under_review(relevo):
    household(relevo, 1, 2)
    relevo.configure(revision_manual=["M1"])
    relevo.receive(OLD.b1(1, 1), OLD.m1(1, 1, "T"))
    relevo.go_to(NOTICE)
    assert all("prioridad" in relevo.refuses(B1, action) for action in ("iniciar_trabajos", "activar"))
    relevo.configure(revision_manual=["B1"])
    relevo.receive(OLD.b1(2, 2), OLD.m1(2, 2, "T"))
    relevo.act(SECOND, "aceptar")
    assert relevo.state(SECOND) == "paralizada"


@pytest.mark.parametrize(("request_id", "message"), [(C1, REQUESTS["C1"]), (M1, REQUESTS["M1-T"])], ids=["C1", "M1"])
def test_a_switch_or_a_new_holder_waits_while_a_crew_is_out_to_cut(relevo, request_id, message):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.go_to(NOTICE)
    relevo.act(B1, "iniciar_trabajos")
    relevo.receive(message(1, 1))
    on(relevo, "2026-12-15")
    assert "cuadrilla" in relevo.request(request_id).aviso
    activate(relevo, B1, fecha=NOTICE)
    assert relevo.request(request_id).reconecta and not relevo.request(request_id).aviso
    relevo.go_to("2026-12-22")
    relevo.act(request_id, "activar")
    assert (step(relevo.sent(), "07")["CodigoMotivo"], relevo.point(1).estado) == ("C1", "en_servicio")


def test_a_subrogation_keeps_the_cut(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"), OLD.m1(1, 1, "S"))
    on(relevo, "2026-12-04")
    relevo.go_to(NOTICE)
    relevo.act(B1, "activar")
    assert (relevo.point(1).contrato.titular_documento, relevo.state(B1)) == (datos.nif(2), "cortada")


def test_a_baja_closes_the_cut_with_c8_and_the_cuts_own_baja_closes_the_other_with_02(relevo):
    household(relevo, 1, 2)
    cut(relevo, 1, 2)
    relevo.exchange(OLD.b1(3, 1, "04"), OLD.b1(4, 2, "01"))
    relevo.go_to("2026-12-22")
    relevo.act(OLD.id("B1", 3), "activar")
    assert (step(relevo.sent(), "07")["CodigoMotivo"], relevo.state(B1)) == ("C8", "rechazada_en_campo")
    relevo.go_to(TWO_MONTHS)
    relevo.act(SECOND, "dar_de_baja")
    assert step(relevo.sent(), "07")["CodigoMotivo"] == "02"


def test_a_paid_cut_blocks_nothing(relevo):
    household(relevo)
    cut(relevo)
    relevo.receive(pays(), OLD.b1(2, 1, "02"))
    assert relevo.state(SECOND) == "aceptada"


def test_a_cut_goes_ahead_while_a_new_holder_has_not_come_yet(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"), OLD.m1(1, 1, "T", **asks("F", "2026-12-28")))
    relevo.go_to(NOTICE)
    relevo.act(B1, "activar")
    assert (relevo.state(B1), relevo.state(M1)) == ("cortada", "aceptada")


def test_a_subrogation_that_is_only_asked_for_does_not_pass_the_debt_to_another_holder(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    update_point(relevo, titular_documento=datos.nif(9))
    relevo.receive(OLD.m1(1, 1, "S", **asks("F", "2026-12-28")))
    relevo.go_to(NOTICE)
    assert "titular" in relevo.refuses(B1, "activar")


def test_a_switch_is_not_moved_back_to_the_day_of_a_cut_that_is_already_made(relevo):
    household(relevo)
    cut(relevo)
    answer = step(relevo.exchange(NEW.c1(1, 1, **asks("F", "2026-12-28"))), "02")
    assert answer["FechaActivacionPrevista"] == "2026-12-28"
