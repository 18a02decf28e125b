"""Electricity's checks: their order, their words, and their edges."""

from dataclasses import dataclass, field
from itertools import product

import pytest

from atr.demo import datos
from atr.demo.mensajes import Remitente
from atr.demo.mensajes_electricos import cliente
from atr.nucleo.catalogo import procesos
from maestras.models import Agente
from maestras.tablas.codigos import Codigos
from tests.installation import CUR, INACTIVE, NEW, OLD, THIRD
from tests.procesos.electricidad.cases import (
    A3,
    CAU,
    LAST_READ,
    M1,
    SUSPENDED,
    THREE_PHASE,
    UNEVEN,
    asks,
    body,
    codes,
    household,
    reading,
    self_consumption,
)
from tests.procesos.kinds import BAD_NIF, update_point

BUILDERS = {"A3": Remitente.alta_electrica, "C1": Remitente.c1, "C2": Remitente.c2, "M1": Remitente.m1}
UNSECURED, FREE, MORE = CUR, {"estado": "contratable"}, {"potencias": (5000, 5000)}
HIGH_VOLTAGE = {"tension": "27"}


@dataclass
class Case:
    codes: str
    fields: dict = field(default_factory=dict)
    # None is a CUPS that is not ours.
    point: dict | None = field(default_factory=dict)
    sender: Remitente | None = None


def document(number):
    return {"Cliente": {"IdCliente": {"TipoIdentificador": "NI", "Identificador": number}}}


def ends(kind, day):
    return MORE | {"Contrato": {"TipoContratoATR": kind, "FechaFinalizacion": day}}


def solar(kind, subsection, **fields):
    return MORE | {"Contrato": self_consumption(TipoAutoconsumo=kind, TipoSubseccion=subsection, **fields)}


DATES = [
    Case("85", asks("F")),
    Case("46", asks("F", "2026-12-02")),
    Case("C5", asks("F", "2027-01-03")),
    Case("", asks("F", "2027-01-02")),
]
TERMS = [
    *(Case("08", ends(kind, None)) for kind in ("02", "03", "09", "10")),
    Case("08", ends("02", "2026-12-20") | asks("F", "2026-12-20")),
    Case("08", ends("02", "2027-12-21") | asks("F", "2026-12-20")),
    Case("", ends("02", "2027-12-20") | asks("F", "2026-12-20")),
    Case("08", ends("07", "2026-11-01")),
    Case("", ends("07", "9999-12-31")),
    Case("15", {"tarifa": "019", "potencias": (20_000,) * 5 + (19_999,)}),
    Case("17", {"tarifa": "020", "potencias": (20_000,) * 6}),
    Case("17", MORE, HIGH_VOLTAGE),
    Case("17", MORE | asks(TensionSolicitada="27")),
    Case("52", {"tarifa": "019", "potencias": (20_000, 20_000)}),
    Case("52", {"potencias": (0, 0)}),
    Case("D3", {"potencias": (4600, 4601)}),
    Case("", {"potencias": (5750, 3464)}),
    Case("14", {"tarifa": "019", "potencias": (40_001,) * 6}),
    Case("", {"tarifa": "019", "potencias": (40_000,) * 6}),
    Case("A9", {"tarifa": "020", "potencias": (40_001,) * 6}, HIGH_VOLTAGE),
    *(Case("H2", solar(*pair)) for pair in (("11", "21"), ("12", "10"), ("00", "20"), ("11", "11"))),
    Case("", solar("11", "11", Colectivo="S")),
]
ON_A_CONTRACT = [
    Case("01", point=None),
    Case("02", point=FREE),
    Case("36 03", document(BAD_NIF)),
    Case("03", document(datos.nif(999))),
    *DATES,
]
SWITCHES = [
    *ON_A_CONTRACT,
    Case("70", sender=INACTIVE),
    Case("11", sender=OLD),
    Case("C3", sender=UNSECURED),
    Case("D1", asks(ContratacionIncondicionalBS="N"), {"bono_social": "S"}),
    Case("", asks(ContratacionIncondicionalBS="N", ContratacionIncondicionalPS="N")),
    Case("", point={"bono_social": "S"} | SUSPENDED),
    Case("A2", point={"estado": "cortado"}),
    Case("B7", asks(ContratacionIncondicionalPS="N"), SUSPENDED),
]
SOMEONE_ELSE = cliente(999)
CHANGES = [
    *TERMS,
    Case("56", asks(TipoModificacion="S") | {"potencias": ()}),
    Case("55", {"clase": "T", "persona": 1} | MORE, {"titular_documento": datos.nif(1)}),
    *(Case("G1", {"clase": kind, "persona": 999, "potencias": ()}) for kind in "CD"),
    Case("", {"clase": "C", "Cliente": {"IdCliente": SOMEONE_ELSE["IdCliente"]}, "potencias": ()}),
    Case("", {"clase": "C", "Cliente": {"Nombre": SOMEONE_ELSE["Nombre"]}, "potencias": ()}),
    Case("03", {"clase": "A", "persona": 999, "potencias": ()}),
    *(Case("85", {"clase": kind, "potencias": ()}) for kind in ("", "P", "F")),
    Case("17", {"clase": "A", "potencias": ()} | asks(TensionSolicitada="27")),
    Case("D4", MORE | asks(SolicitudTension="S", TensionSolicitada="06")),
    Case("", MORE | asks(SolicitudTension="N", TensionSolicitada="06")),
]
SAME = {"potencias": (4600, 4600)}
CASES = {
    "A3": [
        *DATES,
        *TERMS,
        Case("70", sender=INACTIVE),
        Case("C3", sender=UNSECURED),
        Case("01", point=None),
        Case("21", point={"estado": "en_servicio", "comercializador": OLD.codigo}),
        Case("20", point={"estado": "no_contratable"}),
        Case("36", document(BAD_NIF)),
    ],
    "C1": SWITCHES,
    "C2": [
        *SWITCHES,
        *CHANGES,
        Case("", SAME),
        Case("", {"potencias": (4601, 4601)}, {"potencia_p1": 4601, "potencia_p2": 4601}),
        Case("", {"clase": "T"} | asks(ContratacionIncondicionalBS="N"), {"bono_social": "S"}),
    ],
    "M1": [
        *ON_A_CONTRACT,
        *CHANGES,
        Case("70", point={"comercializador": INACTIVE.codigo}, sender=INACTIVE),
        Case("11", sender=NEW),
        Case("J4", SAME),
        Case("", SAME | asks(TensionSolicitada="02")),
        Case("12", point=SUSPENDED),
        *(Case("", {"clase": kind, "potencias": ()}, SUSPENDED) for kind in "TS"),
    ],
}
CONCURRENCY = {"A3": "37", "C1": "38", "C2": "39", "M1": "40"}
OPENING = "70 01 02 11 36 03 85 46 C5 37 38 39 40"
ORDER = {
    "A3": "70 C3 01 21 37 38 39 40 20 36 85 46 C5 08 15 17 52 D3 14 A9 H2",
    "C1": f"{OPENING} B7 C3 D1 A2 B7",
    "C2": f"{OPENING} B7 C3 D1 A2 B7 56 55 G1 85 08 15 17 52 D3 14 A9 H2 D4",
    "M1": f"{OPENING} 12 56 55 G1 85 08 15 17 52 D3 14 A9 H2 D4 J4",
}


def request(process, n, sender=None, ref=None, **fields):
    fields = (MORE if process in ("C2", "M1") else {}) | fields
    return BUILDERS[process](sender or (OLD if process == "M1" else NEW), ref or n, n, **fields)


def rejections(outbox):
    return {int(m["CodigoDeSolicitud"]): " ".join(m.all("CodigoMotivo")) for m in outbox if m.kind == "02 Rechazo"}


@pytest.mark.parametrize("process", CASES)
def test_each_electricity_check_rejects_with_its_code_and_no_more(relevo, process):
    Agente.objects.filter(codigo=UNSECURED.codigo).update(sin_garantias=True)
    cases = dict(enumerate(CASES[process], 1))
    ours = {n: case.point for n, case in cases.items() if case.point is not None}
    free = {n for n, point in ours.items() if process == "A3" or point is FREE}
    relevo.load_points(
        *(datos.punto_electrico(n, **ours[n]) for n in free),
        *(datos.cliente_electrico(n, OLD.codigo, **ours[n]) for n in ours.keys() - free),
    )
    relevo.load_readings(*(reading(LAST_READ, 1, 2, 3, n=n) for n in ours))
    out = relevo.exchange(*(request(process, n, case.sender, **case.fields) for n, case in cases.items()))
    expected = {n: case.codes for n, case in cases.items() if case.codes}
    assert rejections(out) == expected
    assert not [m for m in out if m["CodigoDePaso"] == "11" and int(m["CodigoDeSolicitud"]) in expected]


@pytest.mark.parametrize("process", ORDER)
def test_electricity_checks_run_in_order_and_each_has_a_case(relevo, process):
    declared = [code for code, _ in procesos()[process].COMPROBACIONES]
    assert [code for code in declared if code in ORDER[process].split()] == ORDER[process].split()
    tried = " ".join([*(case.codes for case in CASES[process]), *CONCURRENCY.values()]).split()
    assert set(tried) == set(ORDER[process].split())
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
    assert "ya no es del comercializador" in relevo.refuses(M1, "activar")


def test_an_obsolete_voltage_code_is_not_taken_for_low_voltage(relevo):
    relevo.power_points(1, tension="99")
    assert (relevo.exchange(NEW.alta_electrica(1, 1)), "(tension)" in relevo.request(A3).aviso) == ([], True)
