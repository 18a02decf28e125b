"""Expiries go in batches, and each stands alone."""

from datetime import date

import pytest

from atr.servicios.vencimientos import aplicar_vencimientos
from tests.procesos.kinds import SWITCH
from tests.servicios.cases import ALL, FEW, FIRST, MANY, assert_one_transaction, break_for, open_incidences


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


def test_an_expiry_that_meets_an_internal_error_is_flagged_and_stops_no_other(relevo, monkeypatch):
    SWITCH.load(relevo, 1, 2, 3)
    relevo.receive(*map(SWITCH.message, (1, 2, 3)))
    open_incidences([1, 2, 3])
    relevo.go_to("2027-01-20")
    break_for(monkeypatch, "enviar", SWITCH.id(2), KeyError("campo"))
    problems = []
    assert aplicar_vencimientos(problems.append) == 2
    assert len(problems) == 1 and "error interno" in relevo.request(SWITCH.id(2)).aviso
