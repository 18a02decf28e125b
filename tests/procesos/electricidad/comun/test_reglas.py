"""Electricity's checks: their order, their words, and their edges."""

from itertools import product

import pytest

from atr.nucleo.catalogo import procesos
from maestras.tablas.codigos import Codigos
from tests.installation import NEW, OLD, THIRD
from tests.procesos.electricidad.cases import (
    A3,
    CAU,
    M1,
    THREE_PHASE,
    UNEVEN,
    asks,
    body,
    codes,
    household,
)
from tests.procesos.electricidad.checks import CASES, ends, rejections, request
from tests.procesos.kinds import update_point

CONCURRENCY = {"A3": "37", "C1": "38", "C2": "39", "M1": "40"}
OPENING = "70 01 02 11 36 03 85 46 C5 37 38 39 40"
ORDER = {
    "A3": "70 C3 01 21 37 38 39 40 20 36 85 46 C5 85 08 15 17 52 D3 14 A9 H2",
    "C1": f"{OPENING} B7 C3 D1 A2 B7",
    "C2": f"{OPENING} B7 C3 D1 A2 B7 56 55 G1 85 85 08 15 17 52 D3 14 A9 H2 D4",
    "M1": f"{OPENING} 12 56 55 G1 85 85 08 15 17 52 D3 14 A9 H2 D4 66 J4",
}


@pytest.mark.parametrize("process", ORDER)
def test_electricity_checks_run_in_order(relevo, process):
    declared = [code for code, _ in procesos()[process].COMPROBACIONES]
    assert [code for code in declared if code in ORDER[process].split()] == ORDER[process].split()
    assert set(declared) <= dict(Codigos().opciones("rechazo_electricidad", process)).keys()


def test_a_request_in_progress_rejects_the_next_with_its_own_code(relevo):
    pairs = dict(enumerate(product(CONCURRENCY, repeat=2), 1))
    relevo.power_points(*(n for n, (first, _) in pairs.items() if first == "A3"))
    household(relevo, *(n for n, (first, _) in pairs.items() if first != "A3"))
    assert not rejections(relevo.exchange(*(request(first, n) for n, (first, _) in pairs.items())))
    later = (request(second, n, None if second == "M1" else THIRD, 100 + n) for n, (_, second) in pairs.items())
    found = rejections(relevo.exchange(*later))
    for n, (first, second) in pairs.items():
        state = "" if (first == "A3") == (second == "A3") else "02 " if first == "A3" else "21 "
        assert found[100 + n] == state + CONCURRENCY[first]


def test_every_failure_goes_in_one_rejection_with_its_official_words(relevo):
    relevo.power_points(1, estado="no_contratable")
    assert body(relevo.exchange(request("A3", 1, **asks("F"))).one("02 Rechazo")) == (
        "FechaRechazo=2026-12-03 Rechazo[Secuencial=1 CodigoMotivo=20 "
        "Comentarios=Instalación no disponible o ampliación suministro en trámite] "
        'Rechazo[Secuencial=2 CodigoMotivo=85 Comentarios=Falta campo obligatorio "FechaPrevistaAccion"]'
    )


def test_a_period_that_comes_twice_is_rejected(relevo):
    relevo.power_points(1)
    assert rejections(relevo.exchange(request("A3", 1).replace(b'Periodo="2"', b'Periodo="1"'))) == {1: "52"}


def test_an_end_date_outside_the_calendar_does_not_enter(relevo):
    relevo.power_points(1)
    message = request("A3", 1, **ends("02", "2027-03-01")).replace(b"2027-03-01", b"12027-03-01")
    assert "12027-03-01" in relevo.keeps_out(message)


def test_staff_may_use_the_codes_of_table_27_and_no_other(relevo):
    offered = {process: dict(Codigos().opciones("rechazo_electricidad", process)).keys() for process in CASES}
    assert " ".join(offered["C1"]) == (
        "01 02 03 08 11 26 28 36 37 38 39 40 42 43 46 62 70 85 99 A2 A3 A4 B2 B4 B7 B8 B9 C2 C3 C5 D1 D2 D7 H8 I7 I8"
    )
    assert sorted(offered["M1"] - offered["C2"]) == ["12", "32", "66", "67", "B5", "B6", "G4", "H9", "J4"]
    assert sorted(offered["C2"] - offered["M1"]) == ["B4", "B9", "C2", "C3", "H8"]
    household(relevo)
    relevo.receive(NEW.c1(1, 1))
    assert "motivo" in relevo.refuses(NEW.id("C1", 1), "rechazar_en_campo", motivo="65")


def test_the_checks_run_again_when_staff_accept(relevo):
    household(relevo)
    relevo.configure(revision_manual=["M1"])
    relevo.receive(request("M1", 1, **THREE_PHASE))
    update_point(relevo, potencia_maxima=10_000)
    assert "14 ·" in relevo.refuses(OLD.id("M1", 1), "aceptar")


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
    assert codes(relevo.exchange(OLD.m1(1, 1, **UNEVEN, **asks(TensionSolicitada="06")))) == ["D4"]
    assert codes(relevo.exchange(OLD.m1(2, 2, **UNEVEN, **asks(TensionSolicitada="06", SolicitudTension="N")))) == []


def test_a_subrogation_is_not_backdated_onto_a_contract_that_has_changed_hands(relevo):
    household(relevo)
    relevo.receive(OLD.m1(1, 1, "S"))
    update_point(relevo, comercializador=NEW.codigo)
    assert (relevo.state(M1), relevo.request(M1).motivo) == ("rechazada_en_campo", "11")


def test_an_obsolete_voltage_code_is_not_taken_for_low_voltage(relevo):
    relevo.power_points(1, tension="99")
    assert (relevo.exchange(NEW.alta_electrica(1, 1)), "(tension)" in relevo.request(A3).aviso) == ([], True)
