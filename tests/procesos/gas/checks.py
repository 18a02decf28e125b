"""What fails each check of each gas request, and what is let through. All cases of a process share one run."""

from typing import NamedTuple

from atr.demo import datos
from atr.demo.mensajes import nuevo_titular, otro_titular, producto
from tests.installation import INACTIVE, NEW, OLD, THIRD
from tests.procesos.kinds import (
    BAD_NIF,
    BAJA,
    CUT,
    GAS_ALTA,
    HOLDER_SWITCH,
    MODIFICATION,
    PLAIN_SWITCH,
    SWITCH,
    SWITCHES,
    fixed,
    products,
)

GAS = (*SWITCHES, MODIFICATION, GAS_ALTA, BAJA, CUT)
ORDER = {
    "A1_42": "R77 R29 R34 R43 S07 R12 R61 R64 R37 R46 R07 R08 R94 S19 S20 R92 S18 R45 R80",
    "A1_02": "R77 R29 R34 R43 S07 R12 R37 R46 R07 R08 R94 R92 S18 R45 R80",
    "A1_41": "R77 R29 R34 R43 S07 R12 R37 R46 R07 R08 R94 R61 R64 R19 R61 R61 R26 S12 R92 S18 R45 R80",
    "A1_05": "R77 R29 R34 R40 R12 R38 R46 R36 R07 R08 R94 R61 R64 R19 S17 R24 R26 R62 S27",
    "A1_38": "R77 R29 R43 R51 R04 R35 R44 R64 R07 R08 R94 S19 S20 R62",
    "A1_04": "R77 R29 R34 R40 R12 R36 R46 R07 R08 R94 R90",
    "A1_44": "R77 R29 R34 R40 R79 R90 S18 R46",
}
# Every point has the same holder, so that a case need not know its number.
HOLDER, STRANGER = datos.nif(500), {"documentnum": datos.nif(900)}
SUSPENDED, NO_ARREARS = {"estado": "suspendido_impago"}, {"disconnectedserviceaccepted": "N"}
FLOW = {"caudal_diario": 40}
TWO_INDEFINITE = products(producto(productqd=5), producto(productqd=5))


class Case(NamedTuple):
    kind: object
    # None if it passes, and "review" if it passes and waits for staff.
    code: str | None
    fields: dict = {}
    point: dict | None = {}
    sender: object = None
    # (sender, message, fields) of what came before.
    earlier: tuple = ()
    # What its description must name.
    names: str = ""


def dates(kind, name):
    return [
        Case(kind, "R07", fixed(None, name)),
        Case(kind, "R08", fixed("2026-12-02", name), names="02/12/2026"),
        Case(kind, "R94", fixed("2027-01-03", name)),
        Case(kind, None, fixed("2026-12-03", name)),
        Case(kind, None, fixed("2027-01-02", name)),
    ]


def contracted(sender):
    return {"estado": "en_servicio", "comercializador": sender.codigo}


def modification(code, reason, point=FLOW, names="", **fields):
    return Case(MODIFICATION, code, {"motivo": reason} | fields, point, names=names)


def switch_cases(kind):
    return [
        Case(kind, "R43", sender=OLD),
        Case(kind, "S07", point={"multicomercializador": "S"}),
        *(Case(kind, "R37", earlier=(NEW, other, {})) for other in SWITCHES),
        *(Case(kind, "R46", earlier=(THIRD, other, {})) for other in SWITCHES),
        *dates(kind, "reqtransferdate"),
        Case(kind, "R92", point={"estado": "cortado"}),
        Case(kind, "S18", NO_ARREARS, SUSPENDED),
        Case(kind, "R45", NO_ARREARS, earlier=(OLD, BAJA, {"motivo": "02"})),
        Case(kind, "R80", NO_ARREARS, earlier=(OLD, CUT, {})),
        Case(kind, None, NO_ARREARS, earlier=(OLD, BAJA, {})),
        Case(kind, None, NO_ARREARS, earlier=(OLD, CUT, {"operacion": "A10005"})),
        Case(kind, None, point=SUSPENDED),
    ]


CASES = [
    *(Case(kind, "R77", sender=INACTIVE) for kind in GAS),
    *(Case(kind, "R29", point=None) for kind in GAS),
    *(Case(kind, "R34", point={"estado": "baja"}) for kind in GAS if kind is not GAS_ALTA),
    *(case for kind in SWITCHES for case in switch_cases(kind)),
    *(Case(kind, "R12", STRANGER) for kind in (SWITCH, PLAIN_SWITCH, MODIFICATION, BAJA)),
    *(Case(kind, "R40", sender=THIRD) for kind in (MODIFICATION, BAJA, CUT)),
    *(Case(kind, "R46", earlier=(NEW, other, {})) for kind in (MODIFICATION, BAJA, CUT) for other in SWITCHES),
    Case(SWITCH, None, {"documentnum": f"es-{HOLDER.lower()}"}),
    Case(SWITCH, None, nuevo_titular(2) | STRANGER),
    Case(SWITCH, None, nuevo_titular(2, newdocumenttype="03", newdocumentnum="P123")),
    Case(SWITCH, "R61", {"updatereason": "01"}, names="newowner"),
    Case(SWITCH, "R64", nuevo_titular(2, newdocumentnum=BAD_NIF)),
    Case(SWITCH, "S19", TWO_INDEFINITE),
    Case(SWITCH, "S20", products(producto(), producto("04", "R3"))),
    Case(SWITCH, "S20", products(producto("04", "R3"))),
    Case(SWITCH, None, products(producto("04"))),
    Case(SWITCH, None, products(producto("04", "R3")), {"peaje": ""}),
    Case(SWITCH, None, products(producto("01", "R3"), producto("02", "R3"), producto("02", "R3"))),
    Case(HOLDER_SWITCH, None, STRANGER),
    Case(HOLDER_SWITCH, "review", {"motivo": "03", "newreqqd": 41} | STRANGER, FLOW),
    Case(HOLDER_SWITCH, "R12", {"motivo": "02", "newreqqd": 41} | STRANGER, FLOW),
    *(Case(HOLDER_SWITCH, "R61", {name: None}, names=name) for name in ("newdocumentnum", "newfamilyname1")),
    Case(HOLDER_SWITCH, "R64", {"newdocumentnum": BAD_NIF}),
    Case(HOLDER_SWITCH, "R19", {"newdocumentnum": HOLDER.lower()}),
    Case(
        HOLDER_SWITCH,
        "R61",
        {"newdocumenttype": "04", "newdocumentnum": "X1234567L", "newnationality": None},
        names="newnationality",
    ),
    *(Case(HOLDER_SWITCH, "R61", {"motivo": reason}, names="newreqqd") for reason in ("02", "03")),
    Case(HOLDER_SWITCH, "R26", {"motivo": "02", "newreqqd": "40.0"}, FLOW),
    Case(HOLDER_SWITCH, "S12", {"motivo": "03", "newreqqd": "39.9"}, FLOW),
    Case(HOLDER_SWITCH, "review", {"motivo": "02", "newreqqd": "40.1"}, FLOW),
    Case(HOLDER_SWITCH, "review", {"motivo": "02", "newreqqd": 1}),
    Case(MODIFICATION, "R38", earlier=(OLD, MODIFICATION, {})),
    Case(MODIFICATION, "R36", earlier=(OLD, BAJA, {})),
    Case(MODIFICATION, None, earlier=(OLD, CUT, {})),
    *dates(MODIFICATION, "reqtransferdate"),
    modification("R61", "01", newfamilyname1=None, names="newfamilyname1"),
    modification("R61", "04", names="newdocumentnum"),
    modification("R61", "09", names="newcaecode"),
    modification("R61", "10", newprovinceowner="28", newcityowner="0796", newstreetowner="A", names="newzipcodeowner"),
    modification("R61", "11", names="newtolltype"),
    modification("R61", "15", newtolltype="R3", names="newreqqd o newreqestimatedqa"),
    modification("R61", "26", names="newfactmethod"),
    modification("R61", "27", names="gasstationtype"),
    modification("R61", "28", names="newessentialtype"),
    modification("R64", "01", newdocumentnum=BAD_NIF),
    modification("R64", "04", newdocumentnum=BAD_NIF),
    modification("R19", "01", newdocumentnum=HOLDER),
    modification("S17", "04", **otro_titular(901) | {"newfamilyname1": "Otro"}),
    modification(None, "04", newdocumentnum=datos.nif(901)),
    modification(None, "04", newdocumentnum=HOLDER, newfamilyname1="Otro"),
    modification("R24", "11", newtolltype="R2"),
    modification("R26", "13", newreqqd=40),
    modification("review", "13", newreqqd=39),
    modification("R62", "11", {"telemedida": "S"}, newtolltype="R3"),
    modification("R62", "13", {"telemedida": "S"}, newreqestimatedqa=9000),
    modification("review", "13", {"telemedida": "S"}, newreqqd=5),
    modification("review", "11", {"telemedida": "S"} | FLOW, newtolltype="R3"),
    modification("review", "11", {}, newtolltype="R3"),
    modification(None, "26", {"telemedida": "S"}, newfactmethod="1"),
    modification("S27", "26", newfactmethod="2"),
    modification("S27", "13", newreqestimatedqa=8000),
    modification("S27", "28", newcnae="9820", newessentialtype="0"),
    modification("review", "24"),
    Case(GAS_ALTA, "R43", point=contracted(NEW)),
    *(Case(GAS_ALTA, "R51", point=contracted(OLD) | state) for state in ({}, SUSPENDED, {"estado": "cortado"})),
    *(Case(GAS_ALTA, "R04", point={"estado": state}) for state in ("no_contratable", "scr", "glp")),
    Case(GAS_ALTA, None, point={"estado": "baja"}),
    Case(GAS_ALTA, "R35", earlier=(NEW, GAS_ALTA, {})),
    Case(GAS_ALTA, "R44", earlier=(THIRD, GAS_ALTA, {})),
    Case(GAS_ALTA, "R64", {"documentnum": BAD_NIF}),
    *(Case(GAS_ALTA, None, {"documentnum": number}) for number in ("1234567L", "X02345678T")),
    *dates(GAS_ALTA, "reqactivationdate"),
    Case(GAS_ALTA, "S19", TWO_INDEFINITE),
    Case(GAS_ALTA, "S20", products(producto("01", "R3", productqd=5))),
    Case(GAS_ALTA, None, products(producto("04", "R3", productqd=5)) | {"tolltype": None}),
    *(Case(GAS_ALTA, "R62", {"telemetering": "S", "reqqd": flow}) for flow in (None, 0)),
    Case(GAS_ALTA, None, {"telemetering": "S", "reqqd": 5}),
    Case(GAS_ALTA, None, {"telemetering": "S"} | products(producto(productqd=5))),
    Case(BAJA, "R36", earlier=(OLD, BAJA, {})),
    *dates(BAJA, "reqcanceldate"),
    Case(BAJA, "R90", {"motivo": "02"}, {"esencial": "1"}),
    Case(BAJA, None, point={"esencial": "1"}),
    Case(BAJA, "review", {"motivo": "02"}, {"esencial": ""}),
    Case(BAJA, "review", {"motivo": "09"}),
    Case(CUT, "R79", earlier=(OLD, CUT, {})),
    Case(
        CUT,
        "R79",
        {"operacion": "A10002"},
        {"estado": "suspendido_impago"},
        earlier=(OLD, CUT, {"operacion": "A10002"}),
    ),
    Case(CUT, None, earlier=(OLD, CUT, {"operacion": "A10005"})),
    Case(CUT, "R90", point={"esencial": "3"}),
    Case(CUT, "review", point={"esencial": ""}),
    Case(CUT, "S18", point=SUSPENDED),
    Case(CUT, "S18", point={"estado": "cortado", "con_impago": "S"}),
    Case(CUT, None, {"operacion": "A10005"}, {"esencial": "1"} | SUSPENDED),
    Case(CUT, None, {"operacion": "A10005"}, earlier=(NEW, SWITCH, {})),
]


def try_checks(relevo, kind):
    """Each gives its code, with a whole description, and no other."""
    cases = dict(enumerate((case for case in CASES if case.kind is kind), 1))
    retailer, holder = "" if kind is GAS_ALTA else OLD.codigo, {"documentnum": HOLDER}
    known = {n: case.point for n, case in cases.items() if case.point is not None}
    rows = {n: datos.punto_de_gas(n, retailer) | columns for n, columns in known.items()}
    relevo.load_points(
        *(row | {"titular_documento": HOLDER} if "comercializador" in row else row for row in rows.values())
    )
    before = [(n, *case.earlier) for n, case in cases.items() if case.earlier]
    relevo.exchange(*(other.build(sender, 1000 + n, n, **holder | fields) for n, sender, other, fields in before))
    senders = {n: case.sender or kind.sender for n, case in cases.items()}
    out = relevo.exchange(*(kind.build(senders[n], n, n, **holder | case.fields) for n, case in cases.items()))
    answers = {int(message["comreferencenum"]): message for message in out if message.kind == f"A2{kind.number}"}

    for n, case in cases.items():
        request, answer = relevo.request(senders[n].id(kind.code, n)), answers.get(n)
        checks = request.eventos.exclude(comprobaciones=None).last().comprobaciones
        failed = [code for code, _, outcome in checks if outcome == "fallida"]
        if case.code in (None, "review"):
            assert (request.estado, failed) == ("recibida" if case.code else "aceptada", []), case
            assert (answer and answer["result"]) == (None if case.code else "01"), case
            assert [code for code, _, _ in checks] == ORDER[kind.code].split()
            continue
        assert (request.estado, request.vence, request.motivo, failed) == ("rechazada", None, case.code, [case.code])
        assert (answer.to, answer["result"], answer.all("resultreason")) == (senders[n].codigo, "05", [case.code])
        assert checks[-1][0] == case.code
        assert case.names in answer["resultreasondesc"]
        assert not any(gap in answer["resultreasondesc"].lower() for gap in ("@", "xxxx", "…", "no se indica")), case
