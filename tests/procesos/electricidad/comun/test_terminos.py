"""The less usual terms of a contract: each is checked, waits for staff, or is kept."""

from datetime import date

import pytest

from atr.demo import datos
from atr.procesos.electricidad.comun.revisiones import rechazo_propuesto
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    M1,
    NEXT_DAY,
    SAME,
    UNEVEN,
    activate,
    asks,
    codes,
    household,
    on,
    reading,
    step,
)


def test_a_temporary_contract_need_not_repeat_its_end_and_may_be_given_another(relevo):
    household(relevo, 1, 2, tipo_contrato="02", contrato_hasta="2027-02-01")
    temporary = {"TipoContratoATR": "02"}
    assert codes(relevo.exchange(OLD.m1(1, 1, **UNEVEN, Contrato=temporary))) == []
    relevo.receive(OLD.m1(2, 2, "F", **SAME, Contrato=temporary | {"FechaFinalizacion": "2027-03-01"}))
    relevo.act(OLD.id("M1", 2), "aceptar")
    assert step(on(relevo, NEXT_DAY), "05")["FechaFinalizacion"] == "2027-03-01"


def test_a_temporary_contract_that_is_over_gets_no_other_powers(relevo):
    household(relevo, tipo_contrato="02", contrato_hasta="2026-12-01")
    relevo.receive(OLD.m1(1, 1, **UNEVEN, Contrato={"TipoContratoATR": "02"}))
    assert "ya ha terminado" in relevo.refuses(M1, "activar")


def test_a_voltage_that_is_asked_for_but_not_named_is_asked_of_staff(relevo):
    household(relevo)
    relevo.power_points(2)
    other = asks(SolicitudTension="S")
    relevo.receive(OLD.m1(1, 1, **SAME, **other), NEW.alta_electrica(2, 2, **other))
    for request in (M1, NEW.id("A3", 2)):
        assert "(tension)" in relevo.refuses(request, "activar")
        assert activate(relevo, request, tension="02")["TensionDelSuministro"] == "02"


def test_a_change_of_who_owns_the_meter_is_field_work(relevo):
    household(relevo)
    answer = step(relevo.exchange(OLD.m1(1, 1, **SAME, Medida={"CambioPropiedadElementoEdM": "S"})), "02")
    assert answer["ActuacionCampo"] == "S"


def test_another_main_cups_waits_for_staff(relevo):
    household(relevo, cups_principal=datos.cups(8) + "0F")
    relevo.receive(OLD.m1(1, 1, **SAME, Contrato={"CUPSPrincipal": datos.cups(9) + "0F"}))
    assert (relevo.state(M1), "CUPS principal" in relevo.request(M1).aviso) == ("recibida", True)


def test_the_minimum_vital_supply_is_not_a_change_of_power_of_the_holders(relevo):
    household(relevo, bono_social="S", fecha_cambio_potencia="2026-10-01")
    relevo.receive(OLD.m1(1, 1, potencias=(3500, 3500), **asks(TipoModificacion="M")))
    assert rechazo_propuesto(relevo.request(M1)) == ""
    relevo.act(M1, "aceptar")
    assert activate(relevo, M1).all("Potencia") == ["3500", "3500"]
    assert relevo.point(1).contrato.fecha_cambio_potencia == date(2026, 10, 1)


@pytest.mark.parametrize(
    ("accepted", "foreseen"), [("2026-12-11", "2026-12-14"), ("2026-12-14", "2026-12-14"), ("2026-12-15", "2026-12-18")]
)
def test_the_field_lead_time_gives_way_to_the_limit_while_that_can_be_met(relevo, accepted, foreseen):
    household(relevo, telegestion="03")
    relevo.configure(revision_manual=["M1"])
    relevo.receive(OLD.m1(1, 1, **UNEVEN))
    relevo.go_to(accepted)
    relevo.act(M1, "aceptar")
    assert relevo.request(M1).fecha_prevista.isoformat() == foreseen


def test_a_change_of_power_for_a_fixed_day_takes_the_day_on_which_the_meter_is_set(relevo):
    household(relevo)
    relevo.receive(OLD.m1(1, 1, **UNEVEN, **asks("F", "2026-12-16")))
    relevo.go_to("2026-12-18")
    assert activate(relevo, M1)["Fecha"] == "2026-12-18"


def test_a_subrogation_is_backdated_only_if_it_touches_no_meter_and_never_starts_tomorrow(relevo):
    household(relevo, 1, 3)
    relevo.load_readings(reading("2026-12-03", 1010, 2010, 3010, n=3))
    relevo.receive(OLD.m1(1, 1, "S", **UNEVEN), OLD.m1(3, 3, "S"))
    assert [activate(relevo, OLD.id("M1", n))["Fecha"] for n in (1, 3)] == ["2026-12-03"] * 2


def test_a_switch_that_speaks_of_the_bono_social_has_its_word_back(relevo):
    household(relevo)
    out = relevo.exchange(NEW.c1(1, 1, **asks(BonoSocial="0", ContratacionIncondicionalBS="N")))
    assert (step(out, "02")["BonoSocial"], step(on(relevo, NEXT_DAY), "05")["BonoSocial"]) == ("0", "0")
