"""A request must still stand, whatever happens to its point, its retailer or its neighbours."""

from io import BytesIO

import pytest

from atr.demo import datos
from atr.models import Solicitud
from maestras.importacion.agentes import importar_agentes
from maestras.senales import calendario_cambiado
from tests.installation import CUR, NEW, OLD, THIRD
from tests.procesos.electricidad.cases import C1, LAST_READ, M1, NEXT_DAY, end_contract, household, on, reading
from tests.procesos.gas.cases import metered
from tests.procesos.kinds import (
    BAJA,
    CLAIM,
    CUT,
    END_OF_CONTRACT,
    GAS_ALTA,
    MODIFICATION,
    ON_A_POWER_CONTRACT,
    PLAIN_SWITCH,
    POWER_ALTA,
    POWER_BAJA,
    RIPE,
    SWITCH,
    for_each,
    reason,
    transfer,
    update_point,
)

POWER_SWITCH, _, NEW_HOLDER = ON_A_POWER_CONTRACT


def agent(who, **columns):
    rows = [{"codigo": who.codigo, "sector": one, "nombre": "Agente", **columns} for one in ("gas", "electricidad")]
    importar_agentes(BytesIO(datos.tabla(rows)), nombre="agentes.csv", actor="tests", al_rechazar=pytest.fail)


@for_each(PLAIN_SWITCH, POWER_SWITCH, GAS_ALTA, POWER_ALTA, CUT)
def test_it_is_flagged_and_refused_while_its_retailer_is_inactive(relevo, kind):
    request = kind.start(relevo)
    agent(kind.sender, activo="N")
    assert "ya no está activo" in relevo.request(request).aviso
    on(relevo, RIPE)
    assert "ya no está activo" in relevo.refuses(request, "activar", **kind.activation)
    agent(kind.sender, activo="S")
    assert relevo.request(request).avisos == []
    relevo.act(request, "activar", **kind.activation)


@for_each(MODIFICATION, NEW_HOLDER, BAJA, CLAIM)
def test_any_other_request_of_an_inactive_retailer_says_so_and_waits_for_staff(relevo, kind):
    request = kind.start(relevo)
    agent(OLD, activo="N")
    on(relevo, RIPE)
    assert relevo.state(request) == "aceptada" and "ya no está activo" in relevo.request(request).aviso


def test_a_switch_waits_while_its_retailer_is_short_of_guarantees(relevo):
    POWER_SWITCH.start(relevo)
    agent(NEW, sin_garantias="S")
    on(relevo, NEXT_DAY)
    assert "garantías" in relevo.refuses(C1, "activar")
    agent(NEW, sin_garantias="N")
    relevo.sent()
    assert relevo.state(C1) == "activada"


def test_no_transfer_activates_by_itself_for_a_retailer_that_has_become_inactive(relevo):
    metered(relevo, 1)
    household(relevo, 2)
    relevo.exchange(END_OF_CONTRACT.message(), OLD.b1(2, 2, "02"))
    agent(CUR, activo="N")
    assert on(relevo, "2027-01-05") == []
    waiting = Solicitud.objects.filter(proceso__in=("A13_50", "T1"))
    assert [(one.estado, "ya no está activo" in one.aviso) for one in waiting] == [("aceptada", True)] * 2


def test_a_transfer_is_offered_to_the_new_cur_and_withdrawn_from_the_old(relevo):
    END_OF_CONTRACT.start(relevo)
    relevo.sent()
    agent(CUR, cur="N")
    agent(THIRD, cur="S")
    relevo.go_to(RIPE)
    assert "último recurso" in relevo.refuses(str(transfer()), "activar", lectura=10)
    relevo.act(str(transfer()), "ofrecer_de_nuevo")
    assert relevo.sent().routes() == [("A219", CUR.codigo), ("A1350", THIRD.codigo)]
    assert transfer().avisos == []


@pytest.mark.parametrize(
    ("kind", "columns", "code"),
    [
        (SWITCH, {"estado": "baja"}, "R34"),
        (CUT, {"comercializador": THIRD.codigo}, "R40"),
        (POWER_SWITCH, {"estado": "baja"}, "02"),
        (POWER_BAJA, {"comercializador": THIRD.codigo}, "11"),
    ],
)
def test_it_closes_with_the_code_that_says_that_its_contract_has_ended(relevo, kind, columns, code):
    request = kind.start(relevo)
    relevo.sent()
    update_point(relevo, **columns)
    assert (relevo.state(request), reason(relevo.sent()[0])) == ("rechazada_en_campo", code)


def test_a_modification_does_not_outlive_the_distributors_baja(relevo):
    household(relevo)
    relevo.receive(OLD.m1(1, 1, "A"))
    end_contract(motivo="04")
    assert (relevo.state(M1), relevo.request(M1).motivo) == ("rechazada_en_campo", "02")
    relevo.receive(POWER_ALTA.message())
    assert relevo.state(POWER_ALTA.id()) == "aceptada"


def test_a_former_retailers_work_order_closes_or_tells_nothing_of_the_meter(relevo):
    relevo.gas_points(1)
    relevo.receive(OLD.actuacion(1, 1, "A10005"), OLD.actuacion(2, 1, "A10014"), SWITCH.message())
    relevo.act(CUT.id(2), "iniciar_trabajos")
    relevo.act(SWITCH.id(), "activar", lectura=10, **datos.contador(1))
    assert reason(relevo.sent().one("A444")) == "R83" and relevo.request(CUT.id(2)).avisos
    relevo.go_to(RIPE)
    relevo.act(CUT.id(2), "activar", lectura=20)
    assert relevo.sent().one("A344")["reallecture"] is None


def test_one_that_waited_for_a_fact_is_decided_when_it_comes(relevo):
    household(relevo, read=False)
    assert relevo.exchange(NEW.c1(1, 1)) == []
    lines = relevo.request(C1).eventos.count()
    update_point(relevo, calle="Otra")
    assert (relevo.state(C1), relevo.request(C1).eventos.count()) == ("recibida", lines)
    relevo.load_readings(reading(LAST_READ, 1, 2, 3))
    assert (relevo.state(C1), relevo.request(C1).avisos) == ("aceptada", [])


def test_the_fact_that_comes_may_reject_it_and_never_skips_a_review(relevo):
    relevo.gas_points(1, 2, 3, esencial="")
    relevo.configure(revision_manual=["A1_44"])
    relevo.receive(CUT.message(1), CUT.message(2))
    update_point(relevo, 1, esencial="1")
    update_point(relevo, 2, esencial="0")
    assert relevo.request(CUT.id(1)).motivo == "R90"
    assert (relevo.state(CUT.id(2)), relevo.request(CUT.id(2)).avisos) == ("recibida", [])
    update_point(relevo, 2, esencial="1")
    assert "R90" in relevo.request(CUT.id(2)).aviso


def test_a_corrected_document_is_the_same_holders_and_another_name_is_not(relevo):
    for n in (1, 2):
        PLAIN_SWITCH.start(relevo, n)
    row = datos.punto_de_gas(1, OLD.codigo)
    relevo.load_points(row | {"titular_documento": datos.nif(8)})
    update_point(relevo, 2, titular_documento=datos.nif(9), titular_nombre="Otra")
    relevo.act(PLAIN_SWITCH.id(1), "activar", lectura=10)
    assert "titular" in relevo.refuses(PLAIN_SWITCH.id(2), "activar", lectura=10)


def test_an_electricity_switch_outlives_the_correction_too(relevo):
    POWER_SWITCH.start(relevo)
    household(relevo, read=False, titular_documento=datos.nif(8))
    on(relevo, NEXT_DAY)
    assert (relevo.state(C1), relevo.point(1).contrato.titular_documento) == ("activada", datos.nif(8))


def test_so_is_a_document_that_its_retailer_corrects(relevo):
    relevo.gas_points(1)
    relevo.receive(OLD.modificacion(1, 1, "04", newdocumenttype="01", newdocumentnum=datos.nif(8)), SWITCH.message())
    relevo.act(MODIFICATION.id(), "activar", lectura=10)
    relevo.act(SWITCH.id(), "activar", lectura=10)
    assert relevo.point(1).contrato.titular_documento == datos.nif(8)


def test_a_baja_is_not_dated_before_a_later_cut(relevo):
    relevo.gas_points(1)
    relevo.receive(BAJA.message(), CUT.message())
    relevo.go_to("2026-12-17")
    relevo.act(CUT.id(), "activar")
    assert "17/12/2026" in relevo.refuses(BAJA.id(), "activar", fecha="2026-12-15", lectura=10)
    relevo.act(BAJA.id(), "activar", lectura=10)


def test_recounting_the_limits_keeps_why_a_request_waits(relevo):
    relevo.gas_points(1, telemedida="S", caudal_diario="40")
    relevo.receive(PLAIN_SWITCH.message())
    on(relevo, NEXT_DAY)
    calendario_cambiado.send(sender=None)
    assert Solicitud.objects.get().espera == "telemedida"
