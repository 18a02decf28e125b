"""A household without supply keeps an open way back, for as long as it needs one and no longer."""

import pytest

from atr.demo import reclamaciones_electricas as r1
from atr.models import CargoReconexion, Solicitud
from maestras.models import PuntoSuministro
from maestras.senales import preparando
from tests.flujos.cases import for_each_cut, listed
from tests.installation import OLD, THIRD
from tests.procesos.electricidad.cases import B1, M1, SUSPENDED, TWO_MONTHS, cut, household
from tests.procesos.kinds import (
    BAJA,
    CUT,
    ON_A_POWER_CONTRACT,
    POWER_BAJA,
    RIPE,
    SWITCH,
    for_each,
    reopening,
    update_point,
)

MADE, LATER = {"fecha": RIPE, "texto": "La cuadrilla llevaba el parte de ayer."}, "2026-12-23"


def wrongly_cut(relevo, request):
    relevo.go_to(RIPE)
    relevo.act(request, "anotar_corte", **MADE)
    return str(Solicitud.objects.get(estado="por_reconectar"))


@for_each_cut
def test_a_switch_that_reconnects_the_point_ends_our_own_order_free_of_charge(relevo, kind):
    order = wrongly_cut(relevo, kind.start(relevo))
    switch = ON_A_POWER_CONTRACT[0] if kind.code == "B1" else SWITCH
    relevo.receive(switch.message())
    relevo.go_to(LATER)
    relevo.act(switch.id(), "activar", **kind.activation)
    assert (relevo.state(order), listed(LATER), CargoReconexion.objects.count()) == ("anulada", [], 0)


@for_each(BAJA, POWER_BAJA)
def test_no_crew_reconnects_a_point_whose_contract_a_baja_has_ended(relevo, kind):
    order = wrongly_cut(relevo, kind.start(relevo))
    relevo.act(kind.id(), "activar", **kind.activation)
    assert (relevo.state(order), listed(RIPE)) == ("anulada", [])


@pytest.mark.parametrize(("operation", "left"), [("A10002", "anulada"), ("A10001", "por_reconectar")])
def test_a_retailers_reopening_ends_our_order_only_if_it_is_for_the_same_cause(relevo, operation, left):
    order = wrongly_cut(relevo, CUT.start(relevo))
    relevo.receive(reopening(9, 1, operation))
    relevo.act(CUT.id(9), "activar")
    assert relevo.state(order) == left


def test_a_new_holder_who_only_ends_the_debt_leaves_the_order_that_ends_a_wrong_closure(relevo):
    household(relevo, **SUSPENDED)
    relevo.receive(POWER_BAJA.message(), OLD.m1(1, 1, "T"))
    order = wrongly_cut(relevo, B1)
    relevo.act(M1, "activar")
    assert relevo.point(1).estado == "cortado"
    relevo.act(order, "reconectar")
    assert relevo.point(1).estado == "en_servicio"


def test_a_switch_that_knew_of_no_cut_leaves_the_reopening_of_one_that_a_crew_may_have_made(relevo):
    CUT.start(relevo)
    relevo.go_to(RIPE)
    relevo.receive(reopening(9), SWITCH.message())
    relevo.act(SWITCH.id(), "activar", lectura=10)
    assert listed(RIPE) == [CUT.id(9)]
    relevo.act(CUT.id(9), "activar")


def test_one_that_reconnects_the_point_closes_that_reopening(relevo):
    relevo.gas_points(1, **SUSPENDED)
    relevo.receive(reopening(9), SWITCH.message())
    relevo.go_to(RIPE)
    relevo.act(SWITCH.id(), "activar", lectura=10)
    assert relevo.request(CUT.id(9)).motivo == "R83"


@pytest.mark.parametrize("wrong", [{"estado": "baja"}, {"estado": "en_servicio", "comercializador": THIRD.codigo}])
def test_a_wrong_table_closes_nothing_that_gives_the_supply_back(relevo, wrong):
    relevo.gas_points(1, 2, **SUSPENDED)
    household(relevo, 3, **SUSPENDED)
    relevo.receive(reopening(1), SWITCH.message(2), OLD.m1(3, 3, "T"))
    relevo.sent()
    for n in (1, 2, 3):
        update_point(relevo, n, **wrong)
        update_point(relevo, n, puerta="Z")
    assert relevo.sent() == []
    relevo.gas_points(1, 2, **SUSPENDED)
    household(relevo, 3, read=False, **SUSPENDED)
    assert sorted(listed(RIPE)) == sorted([CUT.id(), SWITCH.id(2), OLD.id("M1", 3)])
    relevo.act(CUT.id(), "activar")
    assert relevo.point(1).estado == "en_servicio"


def test_a_switch_waits_for_staff_once_a_crew_has_the_order_to_close_the_supply(relevo):
    relevo.gas_points(1)
    relevo.receive(OLD.actuacion(1, 1, "A10007"))
    relevo.go_to(RIPE)
    relevo.receive(SWITCH.message())
    assert f"cerrar este suministro. Avísela: si ya lo ha desconectado, anótelo en {CUT.id()}" in (
        relevo.request(SWITCH.id()).aviso
    )


def test_what_holds_a_cut_keeps_one_that_was_made_from_ending_its_contract(relevo):
    household(relevo)
    cut(relevo)
    relevo.receive(r1.reclamacion(OLD, 2, 1))
    relevo.go_to(TWO_MONTHS)
    assert "facturación" in relevo.refuses(B1, "dar_de_baja") and "facturación" in relevo.request(B1).aviso


def test_upgrading_closes_a_request_that_outlived_its_contract_and_would_block_the_next_alta(relevo):
    household(relevo)
    relevo.receive(OLD.m1(1, 1, "A"))
    PuntoSuministro.objects.update(estado="baja")
    preparando.send(sender=None)
    assert relevo.request(M1).motivo == "02"
