"""Each rejection code of each process in `atr`. A new check fails here until it has a case."""

from typing import NamedTuple

import pytest

from atr.demo.datos import nif, punto_de_gas, punto_electrico
from atr.demo.mensajes import nuevo_titular, producto
from atr.nucleo.catalogo import procesos
from maestras.tablas.codigos import Codigos
from tests.installation import INACTIVE, NEW, OLD, THIRD
from tests.procesos.kinds import BAD_NIF, BAJA, CUT, GAS_ALTA, POWER_ALTA, SWITCH, fixed, for_each, reason

YESTERDAY, DAY_31 = "2026-12-02", "2027-01-03"
SUSPENDED, NO_ARREARS = {"estado": "suspendido_impago"}, {"disconnectedserviceaccepted": "N"}


class Case(NamedTuple):
    kind: object
    code: str
    fields: dict = {}
    point: dict | None = {}
    sender: object = None
    # What arrived before, as a function because a message takes the date from the clock.
    earlier: object = None


def products(*items):
    return {"productlist": {"product": list(items)}}


def power_date(day):
    return {"DatosSolicitud": {"IndActivacion": "F", "FechaPrevistaAccion": day}}


def gas_dates(kind, name):
    return [Case(kind, code, fixed(day, name)) for code, day in (("R07", None), ("R08", YESTERDAY), ("R94", DAY_31))]


GAS = (SWITCH, GAS_ALTA, BAJA, CUT)
CASES = [
    *(Case(kind, "R77", sender=INACTIVE) for kind in GAS),
    *(Case(kind, "R29", point=None) for kind in GAS),
    *(Case(kind, "R34", point={"estado": "baja"}) for kind in (SWITCH, BAJA, CUT)),
    Case(SWITCH, "R43", sender=OLD),
    Case(SWITCH, "S07", point={"multicomercializador": "S"}),
    Case(SWITCH, "R12", {"documentnum": nif(2)}),
    Case(SWITCH, "R61", {"updatereason": "01"}),
    Case(SWITCH, "R64", nuevo_titular(2, newdocumentnum=BAD_NIF)),
    Case(SWITCH, "R37", earlier=lambda: NEW.cambio(7, 1)),
    Case(SWITCH, "R46", earlier=lambda: THIRD.cambio(7, 1)),
    *gas_dates(SWITCH, "reqtransferdate"),
    Case(SWITCH, "S19", products(producto(), producto())),
    Case(SWITCH, "S20", products(producto(), producto("04", "R3"))),
    Case(SWITCH, "S18", NO_ARREARS, SUSPENDED),
    Case(SWITCH, "R45", NO_ARREARS, earlier=lambda: OLD.baja(7, 1, "02")),
    Case(SWITCH, "R80", NO_ARREARS, earlier=lambda: OLD.actuacion(7, 1)),
    Case(GAS_ALTA, "R43", point=punto_de_gas(1, NEW.codigo)),
    Case(GAS_ALTA, "R51", point=punto_de_gas(1, OLD.codigo)),
    Case(GAS_ALTA, "R51", point=punto_de_gas(1, OLD.codigo) | SUSPENDED),
    *(Case(GAS_ALTA, "R04", point={"estado": state}) for state in ("no_contratable", "scr", "glp")),
    Case(GAS_ALTA, "R35", earlier=lambda: NEW.alta_de_gas(7, 1)),
    Case(GAS_ALTA, "R44", earlier=lambda: THIRD.alta_de_gas(7, 1)),
    Case(GAS_ALTA, "R64", {"documentnum": BAD_NIF}),
    *gas_dates(GAS_ALTA, "reqactivationdate"),
    *(Case(kind, "R40", sender=THIRD) for kind in (BAJA, CUT)),
    *(Case(kind, "R46", earlier=lambda: NEW.cambio(7, 1)) for kind in (BAJA, CUT)),
    Case(BAJA, "R12", {"documentnum": nif(2)}),
    Case(BAJA, "R36", earlier=lambda: OLD.baja(7, 1)),
    *gas_dates(BAJA, "reqcanceldate"),
    Case(BAJA, "R90", {"motivo": "02"}, {"esencial": "1"}),
    Case(CUT, "R79", earlier=lambda: OLD.actuacion(7, 1)),
    Case(CUT, "R90", point={"esencial": "3"}),
    Case(CUT, "S18", point=SUSPENDED),
    Case(POWER_ALTA, "70", sender=INACTIVE),
    Case(POWER_ALTA, "01", point=None),
    Case(POWER_ALTA, "21", point=punto_electrico(1, estado="en_servicio", comercializador=OLD.codigo)),
    Case(POWER_ALTA, "37", earlier=lambda: THIRD.alta_electrica(7, 1)),
    Case(POWER_ALTA, "20", point={"estado": "no_contratable"}),
    Case(POWER_ALTA, "36", {"Cliente": {"IdCliente": {"TipoIdentificador": "NI", "Identificador": BAD_NIF}}}),
    Case(POWER_ALTA, "36", {"Cliente": {"IdCliente": {"TipoIdentificador": "NE", "Identificador": "X0000000A"}}}),
    *(Case(POWER_ALTA, code, power_date(day)) for code, day in (("85", None), ("46", YESTERDAY), ("C5", DAY_31))),
    *(Case(POWER_ALTA, "08", {"Contrato": {"TipoContratoATR": kind}}) for kind in ("02", "03", "09")),
    Case(POWER_ALTA, "15", {"tarifa": "019", "potencias": (20_000,) * 5 + (19_999,)}),
    Case(POWER_ALTA, "17", {"tarifa": "020", "potencias": (20_000,) * 6}),
    Case(POWER_ALTA, "17", point={"tension": "40"}),
    Case(POWER_ALTA, "52", {"potencias": (3450, 15_001)}),
    Case(POWER_ALTA, "52", {"tarifa": "019", "potencias": (15_000,) * 6}),
    Case(POWER_ALTA, "14", {"tarifa": "019", "potencias": (40_001,) * 6}),
    Case(POWER_ALTA, "A9", {"tarifa": "020", "potencias": (40_001,) * 6}, {"tension": "27"}),
]
ORDER = {
    "A1_42": "R77 R29 R34 R43 S07 R12 R61 R64 R37 R46 R07 R08 R94 S19 S20 S18 R45 R80",
    "A1_38": "R77 R29 R43 R51 R04 R35 R44 R64 R07 R08 R94",
    "A1_04": "R77 R29 R34 R40 R12 R36 R46 R07 R08 R94 R90",
    "A1_44": "R77 R29 R34 R40 R79 R90 S18 R46",
    "A3": "70 01 21 37 20 36 85 46 C5 08 15 17 52 14 A9",
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.kind.code}-{case.code}")
def test_a_failed_check_is_answered_with_its_code_and_a_whole_description(relevo, case):
    kind, sender = case.kind, case.sender or case.kind.sender
    if case.point is not None:
        kind.load(relevo, 1, **case.point)
    earlier = [case.earlier()] if case.earlier else []
    answer = relevo.exchange(*earlier, kind.build(sender, 1, 1, **case.fields))[-1]
    request = relevo.request(sender.id(kind.code, 1))

    assert (request.estado, request.vence, answer.to) == ("rechazada", None, sender.codigo)
    assert answer.all("resultreason") + answer.all("CodigoMotivo") == [case.code]
    description = answer["resultreasondesc"] or answer["Comentarios"]
    assert not any(gap in description for gap in ("@", "xxxx", "…"))
    assert [code for code, _, outcome in request.eventos.last().comprobaciones if outcome == "fallida"] == [case.code]


def test_every_check_has_a_case():
    declared = {(code, check) for code in ORDER for check, _ in procesos()[code].COMPROBACIONES}
    assert declared == {(case.kind.code, case.code) for case in CASES}
    # The rest have their own tests of this kind.
    assert set(procesos()) - set(ORDER) == {"A1_03", "A1_46", "A3_06", "A1_48", "A13_50", "R1", "R1_08"}


@for_each(SWITCH, GAS_ALTA, BAJA, CUT, POWER_ALTA)
def test_an_acceptance_records_every_check_in_order(relevo, kind):
    checks = relevo.request(kind.start(relevo)).eventos.last().comprobaciones
    assert [code for code, _, _ in checks] == ORDER[kind.code].split()
    assert {outcome for _, _, outcome in checks} <= {"superada", "no_aplica"}


def test_gas_reports_only_the_first_failure_and_stops_there(relevo):
    relevo.gas_points(1, multicomercializador="S")
    answer = relevo.exchange(SWITCH.message(documentnum=nif(2), **fixed(None))).one("A242")
    assert (answer["result"], answer.all("resultreason")) == ("05", ["S07"])
    assert relevo.request(SWITCH.id()).eventos.last().comprobaciones[-1][0] == "S07"


def test_electricity_lists_every_failure_in_one_rejection(relevo):
    relevo.power_points(1, estado="no_contratable")
    message = INACTIVE.alta_electrica(1, 1, potencias=(50_000, 50_000), **power_date(None))
    answer = relevo.exchange(message).one("02 Rechazo")
    assert answer.all("CodigoMotivo") == ["70", "20", "85", "52", "14"]
    assert answer.all("Secuencial") == ["1", "2", "3", "4", "5"]
    assert "FechaPrevistaAccion" in answer.all("Comentarios")[2]


@pytest.mark.parametrize(
    ("kind", "fields", "point"),
    [
        (SWITCH, fixed("2027-01-02"), {}),
        (SWITCH, {"documentnum": f"es-{nif(1).lower()}"}, {}),
        (SWITCH, nuevo_titular(2) | {"documentnum": nif(2)}, {}),
        (SWITCH, nuevo_titular(2, newdocumenttype="03", newdocumentnum="P123"), {}),
        (SWITCH, products(producto(), producto("02"), producto("02")), {}),
        (GAS_ALTA, {}, {"estado": "baja"}),
        (BAJA, {}, {"esencial": "1"}),
        (CUT, {"operacion": "A10005"}, {"esencial": "1"} | SUSPENDED),
        (POWER_ALTA, {"potencias": (15_000, 3450)}, {}),
        (POWER_ALTA, {"tarifa": "024", "potencias": (100,) * 5 + (40_000,)}, {}),
        (POWER_ALTA, {"tarifa": "019", "potencias": (900_000,) * 6}, {"potencia_maxima": ""}),
        (POWER_ALTA, {"Contrato": {"TipoContratoATR": "02", "FechaFinalizacion": "2027-03-01"}}, {}),
    ],
)
def test_a_request_just_inside_the_rules_is_accepted(relevo, kind, fields, point):
    kind.load(relevo, 1, **point)
    relevo.receive(kind.message(**fields))
    assert relevo.state(kind.id()) == "aceptada"


def test_a_point_of_the_other_sector_is_unknown(relevo):
    relevo.power_points(1)
    relevo.free_gas_points(2)
    assert list(map(reason, relevo.exchange(GAS_ALTA.message(1), POWER_ALTA.message(2)))) == ["R29", "01"]


def test_staff_can_choose_every_code_that_a_check_gives(relevo):
    for code, model in procesos().items():
        offered = dict(Codigos().opciones(f"rechazo_{model.SECTOR}", code.removesuffix("_06")))
        assert {check for check, _ in model.COMPROBACIONES} <= offered.keys()
