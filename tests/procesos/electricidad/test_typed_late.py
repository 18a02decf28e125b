"""Work that is typed days after it was done takes its own day: in the messages, the register and the fees."""

from datetime import date

import pytest

from atr.models import CargoReconexion
from maestras.herramientas.errores import ErrorDeNegocio
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    B1,
    C1,
    END,
    NOTICE,
    SUSPENDED,
    TEMPORARY,
    TWO_MONTHS,
    activate,
    cut,
    end_contract,
    household,
    on,
    pays,
    step,
)
from tests.procesos.kinds import due

TYPED = "2026-12-21"


def moves(relevo):
    return [(day.isoformat(), state) for day, state in relevo.point(1).movimientos.values_list("fecha", "estado")]


def test_a_baja_ends_the_contract_on_its_day(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1))
    relevo.go_to(TYPED)
    assert activate(relevo, B1, fecha=NOTICE)["FechaActivacion"] == NOTICE
    assert moves(relevo) == [(NOTICE, "baja")]


def test_a_cut_and_its_reconnection_each_take_their_day(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.go_to(TYPED)
    relevo.act(B1, "activar", fecha=NOTICE)
    assert due(relevo, B1) == ("2026-12-15", "notificacion")
    assert (step(relevo.sent(), "05")["FechaActivacion"], due(relevo, B1)) == (NOTICE, None)
    relevo.receive(pays())
    relevo.go_to("2026-12-23")
    relevo.act(B1, "reconectar", fecha=TYPED)
    assert sorted(moves(relevo)) == [(NOTICE, "suspendido_impago"), (TYPED, "en_servicio")]


def test_the_baja_after_a_cut_is_not_dated_before_its_two_months(relevo):
    household(relevo)
    cut(relevo)
    relevo.go_to("2027-02-22")
    assert "14/02/2027" in relevo.refuses(B1, "dar_de_baja", fecha="2027-02-13")
    relevo.act(B1, "dar_de_baja", fecha=TWO_MONTHS)
    assert step(relevo.sent(), "05")["FechaActivacion"] == TWO_MONTHS


def test_a_temporary_contract_that_is_over_is_not_ended_on_a_day_when_it_was_not(relevo):
    household(relevo, **TEMPORARY)
    relevo.go_to(TYPED)
    with pytest.raises(ErrorDeNegocio, match="10/12/2026"):
        end_contract(motivo="01", fecha="2026-12-09")


def test_a_transfer_activated_by_a_late_round_keeps_its_day(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "02"))
    out = on(relevo, "2027-01-04")
    assert (step(out, "05")["FechaActivacion"], step(out, "06")["FechaActivacion"]) == ("2026-12-30", END)
    assert relevo.point(1).contrato.desde == date(2026, 12, 30)


def test_a_switchs_reconnection_is_charged_on_its_day(relevo):
    household(relevo, **SUSPENDED)
    relevo.receive(NEW.c1(1, 1))
    relevo.go_to(TYPED)
    relevo.act(C1, "activar", fecha=NOTICE)
    assert CargoReconexion.objects.get().fecha.isoformat() == NOTICE
