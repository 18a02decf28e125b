"""The less usual things that a request says of a contract: each is checked, waits for staff, or is kept."""

from datetime import date

import pytest

from atr.demo import datos
from atr.procesos.electricidad.comun.revisiones import rechazo_propuesto
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    A3,
    C1,
    CAU,
    GENERATOR,
    M1,
    NEXT_DAY,
    SOLAR,
    SUSPENDED,
    activate,
    asks,
    household,
    on,
    reading,
    self_consumption,
    step,
)
from tests.procesos.kinds import update_point

SAME, MORE = {"potencias": (4600, 4600)}, {"potencias": (5000, 5500)}
OTHER_CAU = datos.cups(1) + "0FA001"


def codes(outbox):
    return step(outbox, "02").all("CodigoMotivo")


def by_itself(relevo, *args, **fields):
    relevo.receive(OLD.m1(1, 1, *args, **fields))
    return step(on(relevo, NEXT_DAY), "05")


# Checks


def test_an_alta_is_rejected_while_the_point_is_in_works_or_if_one_cau_has_two_types(relevo):
    relevo.power_points(1, estado="scr")
    relevo.power_points(2, 3, potencia_maxima="")
    twice = {"Autoconsumo": {"DatosCAU": [CAU, CAU | {"TipoSubseccion": "20"}]}}
    assert codes(relevo.exchange(NEW.alta_electrica(1, 1))) == ["20"]
    assert codes(relevo.exchange(NEW.alta_electrica(2, 2, Contrato=twice))) == ["H2"]
    assert codes(relevo.exchange(NEW.alta_electrica(3, 3))) == []


def test_one_wrong_power_of_the_two_is_enough_to_reject(relevo):
    relevo.power_points(1, 2, potencia_maxima=5000)
    assert codes(relevo.exchange(NEW.alta_electrica(1, 1, potencias=(4600, 4601)))) == ["D3"]
    assert codes(relevo.exchange(NEW.alta_electrica(2, 2, potencias=(4600, 5100)))) == ["14"]


def test_the_electric_vehicles_30td_is_a_low_voltage_tariff(relevo):
    relevo.power_points(1)
    assert codes(relevo.exchange(NEW.alta_electrica(1, 1, tarifa="024", potencias=(20_000,) * 6))) == []


def test_naming_the_voltage_in_force_is_asking_for_it_unless_the_request_says_not(relevo):
    household(relevo, 1, 2)
    assert codes(relevo.exchange(OLD.m1(1, 1, **MORE, **asks(TensionSolicitada="06")))) == ["D4"]
    assert codes(relevo.exchange(OLD.m1(2, 2, **MORE, **asks(TensionSolicitada="06", SolicitudTension="N")))) == []


def test_a_subrogation_is_not_backdated_onto_a_contract_that_has_changed_hands(relevo):
    household(relevo)
    relevo.receive(OLD.m1(1, 1, "S"))
    update_point(relevo, comercializador=NEW.codigo)
    assert "ya no es del comercializador" in relevo.refuses(M1, "activar")


def test_an_obsolete_voltage_code_is_not_taken_for_low_voltage(relevo):
    relevo.power_points(1, tension="99")
    assert (relevo.exchange(NEW.alta_electrica(1, 1)), "(tension)" in relevo.request(A3).aviso) == ([], True)


def test_a_temporary_contract_need_not_repeat_its_end_and_may_be_given_another(relevo):
    household(relevo, 1, 2, tipo_contrato="02", contrato_hasta="2027-02-01")
    temporary = {"TipoContratoATR": "02"}
    assert codes(relevo.exchange(OLD.m1(1, 1, **MORE, Contrato=temporary))) == []
    relevo.receive(OLD.m1(2, 2, "F", **SAME, Contrato=temporary | {"FechaFinalizacion": "2027-03-01"}))
    relevo.act(OLD.id("M1", 2), "aceptar")
    assert step(on(relevo, NEXT_DAY), "05")["FechaFinalizacion"] == "2027-03-01"


def test_a_temporary_contract_that_is_over_gets_no_other_powers(relevo):
    household(relevo, tipo_contrato="02", contrato_hasta="2026-12-01")
    relevo.receive(OLD.m1(1, 1, **MORE, Contrato={"TipoContratoATR": "02"}))
    assert "ya ha terminado" in relevo.refuses(M1, "activar")


# What waits for staff or for a crew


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


# Dates


@pytest.mark.parametrize(
    ("accepted", "foreseen"), [("2026-12-11", "2026-12-14"), ("2026-12-14", "2026-12-14"), ("2026-12-15", "2026-12-18")]
)
def test_the_field_lead_time_gives_way_to_the_limit_while_that_can_be_met(relevo, accepted, foreseen):
    household(relevo, telegestion="03")
    relevo.configure(revision_manual=["M1"])
    relevo.receive(OLD.m1(1, 1, **MORE))
    relevo.go_to(accepted)
    relevo.act(M1, "aceptar")
    assert relevo.request(M1).fecha_prevista.isoformat() == foreseen


def test_a_change_of_power_for_a_fixed_day_takes_the_day_on_which_the_meter_is_set(relevo):
    household(relevo)
    relevo.receive(OLD.m1(1, 1, **MORE, **asks("F", "2026-12-16")))
    relevo.go_to("2026-12-18")
    assert activate(relevo, M1)["Fecha"] == "2026-12-18"


def test_a_subrogation_is_backdated_only_if_it_touches_no_meter_and_never_starts_tomorrow(relevo):
    household(relevo, 1, 3)
    relevo.load_readings(reading("2026-12-03", 1010, 2010, 3010, n=3))
    relevo.receive(OLD.m1(1, 1, "S", **MORE), OLD.m1(3, 3, "S"))
    assert [activate(relevo, OLD.id("M1", n))["Fecha"] for n in (1, 3)] == ["2026-12-03"] * 2


@pytest.mark.parametrize(
    ("status", "given", "sent"),
    [("01", "2026-11-20", "2026-11-20"), ("01", "1900-01-01", NEXT_DAY), ("00", None, "2024-05-06")],
)
def test_the_essential_status_is_dated_as_the_request_says_or_else_when_it_changes(relevo, status, given, sent):
    household(relevo, fecha_esencial="2024-05-06")
    done = by_itself(relevo, "A", **asks(IndEsencial=status, FechaUltimoMovimientoIndEsencial=given))
    assert (done["IndEsencial"], done["FechaUltimoMovimientoIndEsencial"]) == (status, sent)


# What stays in the register


def test_a_company_is_stored_by_its_name_and_an_address_that_is_not_the_supplys_stays_its_own(relevo):
    household(relevo)
    where = {"Pais": "España", "Provincia": "45", "Municipio": "45168", "CodPostal": "45001"}
    where["Via"] = {"TipoVia": "CL", "Calle": "Propia", "NumeroFinca": "7", "Piso": "003"}
    by_itself(relevo, "T", Cliente={"Nombre": {"RazonSocial": "Ejemplo SL"}, "Direccion": where})
    point = relevo.point(1)
    assert (point.contrato.titular, point.contrato.domicilio.calle) == ("Ejemplo SL", "Propia")
    assert (point.direccion.calle, point.direccion.piso) == ("de la Muestra", "")


def test_a_fiscal_address_in_the_same_building_is_the_holders_and_does_not_complete_the_supplys(relevo):
    household(relevo)
    where = {"Pais": "España", "Provincia": "28", "Municipio": "28079", "CodPostal": "28011"}
    where["Via"] = {"TipoVia": "CL", "Calle": "de la Muestra", "NumeroFinca": "2", "Piso": "003"}
    by_itself(relevo, "A", Cliente={"IndicadorTipoDireccion": "F", "Direccion": where})
    point = relevo.point(1)
    assert (point.contrato.domicilio.piso, point.direccion.piso) == ("003", "")


def test_a_switch_that_speaks_of_the_bono_social_has_its_word_back(relevo):
    household(relevo)
    out = relevo.exchange(NEW.c1(1, 1, **asks(BonoSocial="0", ContratacionIncondicionalBS="N")))
    assert (step(out, "02")["BonoSocial"], step(on(relevo, NEXT_DAY), "05")["BonoSocial"]) == ("0", "0")


def test_a_contract_imported_with_no_code_gets_one_and_a_new_holder_another(relevo):
    household(relevo, 1, 3, codigo_contrato="")
    assert by_itself(relevo, "A")["CodContrato"] == relevo.request(M1).codigo
    relevo.receive(NEW.c2(3, 3, "T"))
    out = on(relevo, "2026-12-09")
    assert step(out, "05")["CodContrato"] != step(out, "06")["CodContrato"]


def test_the_code_that_a_switch_gives_a_contract_is_in_its_movement(relevo):
    household(relevo, codigo_contrato="")
    relevo.receive(NEW.c1(1, 1))
    code = activate(relevo, C1)["CodContrato"]
    assert relevo.point(1).movimientos.get().cambios["codigo_contrato"] == ["", code]


def test_a_stored_contract_code_that_no_message_can_carry_is_named(relevo):
    household(relevo)
    relevo.receive(NEW.c1(1, 1))
    # Past the importer, which refuses them too.
    for code in ("A-17", "1" * 13):
        relevo.point(1).contratos.update(codigo=code)
        assert "codigo_contrato" in relevo.refuses(C1, "activar")
    update_point(relevo, codigo_contrato="1" * 12)
    assert activate(relevo, C1)["CodContrato"] == "1" * 12


def test_a_new_holder_ends_the_debt_but_not_a_closure_by_the_distributor(relevo):
    household(relevo, **SUSPENDED)
    relevo.receive(OLD.m1(1, 1, "T"))
    update_point(relevo, estado="cortado", con_impago="S")
    relevo.go_to("2026-12-10")
    relevo.act(M1, "activar")
    assert (relevo.point(1).estado, relevo.point(1).suspendido) == ("cortado", False)


# Self-consumption


def change_self_consumption(relevo, asked, reference=1, **fields):
    relevo.receive(OLD.m1(reference, 1, **SAME, Contrato=asked))
    relevo.act(OLD.id("M1", reference), "aceptar")
    return activate(relevo, OLD.id("M1", reference), **fields)


def test_leaving_one_collective_keeps_the_points_other_self_consumption(relevo):
    household(relevo, **SOLAR)
    assert change_self_consumption(relevo, self_consumption(CAU=OTHER_CAU)).all("CAU") == [CAU["CAU"], OTHER_CAU]
    leaves = self_consumption(CAU=OTHER_CAU, TipoAutoconsumo="0C", TipoSubseccion="0C")
    assert change_self_consumption(relevo, leaves, 2).all("CAU") == [CAU["CAU"]]
    assert codes(relevo.exchange(OLD.m1(3, 1, **SAME, Contrato=leaves))) == ["J4"]


def test_a_generator_is_known_by_its_cil_and_another_inherits_nothing_from_it(relevo):
    known, other = (datos.cups(1) + f"1F00{n}" for n in (1, 2))
    household(relevo, **SOLAR, autoconsumo_cil=known)
    both = self_consumption(GENERATOR | {"CIL": other}, GENERATOR | {"CIL": known})
    assert change_self_consumption(relevo, both, tecnologia_generador="b12").all("TecGenerador") == ["b12", "b11"]
    replaced = self_consumption(GENERATOR | {"CIL": datos.cups(1) + "1F003"}, GENERATOR | {"CIL": known})
    relevo.receive(OLD.m1(2, 1, **SAME, Contrato=replaced))
    relevo.act(OLD.id("M1", 2), "aceptar")
    assert "tecnologia_generador" in relevo.refuses(OLD.id("M1", 2), "activar")


# W1


def test_a_self_reading_is_compared_in_all_with_a_real_one_of_other_periods_and_takes_no_foreign_period(relevo):
    household(relevo, read=False)
    relevo.load_readings((1, "2026-11-14", 6000))
    assert codes(relevo.exchange(OLD.w1(1, 1, 1000, 2000, 2999))) == ["77"]
    assert codes(relevo.exchange(OLD.w1(2, 1, 0, 3000, 3000))) == []
    periods = ("91", "92", "93", "A4")
    extra = [{"Integrador": "AE", "TipoCodigoPeriodoDH": code, "LecturaPropuesta": "2100.00"} for code in periods]
    assert codes(relevo.exchange(OLD.w1(3, 1, LecturaAportada=extra))) == ["75"]


def test_exported_energy_in_a_self_reading_is_stored_apart_from_consumption(relevo):
    household(relevo)
    given = [
        {"Integrador": magnitude, "TipoCodigoPeriodoDH": f"9{period}", "LecturaPropuesta": f"{period * scale}.00"}
        for magnitude, scale in (("AE", 1010), ("AS", 5))
        for period in (1, 2, 3)
    ]
    relevo.receive(OLD.w1(1, 1, LecturaAportada=given))
    stored = {one.magnitud: list(one.periodos) for one in relevo.point(1).lecturas.filter(tipo="cliente")}
    assert stored == {"AE": [1010, 2020, 3030], "AS": [5, 10, 15]}


def test_a_self_reading_waits_while_the_tariff_or_the_powers_are_not_known(relevo):
    household(relevo, 1, tarifa="")
    household(relevo, 2, potencia_p1="", potencia_p2="")
    assert relevo.exchange(*(OLD.w1(n, n, 1050, 2060, 3070) for n in (1, 2))) == []
    assert "(tarifa)" in relevo.request(OLD.id("W1", 1)).aviso
    assert "potencia_p1" in relevo.request(OLD.id("W1", 2)).aviso
