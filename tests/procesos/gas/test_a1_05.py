"""A1_05, the modification."""

from atr.demo import datos
from atr.demo.mensajes import otro_titular
from atr.nucleo.inventario import sin_aplicar
from tests.installation import CUR, OLD, THIRD
from tests.procesos.kinds import (
    BAJA,
    CUT,
    END_OF_CONTRACT,
    HOLDER_SWITCH,
    MODIFICATION,
    PLAIN_SWITCH,
    RIPE,
    SWITCH,
    due,
    fixed,
    reason,
    transfer,
    update_point,
)

# H holder, A holder's address, T toll, C capacity, and the rest by their column.
REASONS = {
    "01": "H",
    "04": "H",
    "09": "cae",
    "10": "A",
    "11": "T",
    "12": "H T",
    "13": "C",
    "14": "H C",
    "15": "T C",
    "16": "H T C",
    "17": "H A",
    "18": "T A",
    "19": "H A T",
    "20": "C A",
    "21": "H A C",
    "22": "T A C",
    "23": "H A T C",
    "24": "",
    "26": "metodo_facturacion",
    "27": "gasinera",
    "28": "protegido",
}
CHANGES = {
    "H": ({"newdocumenttype": "01", "newdocumentnum": datos.nif(900)}, {"titular_documento": datos.nif(900)}),
    "A": (
        {"newprovinceowner": "45", "newcityowner": "1685", "newzipcodeowner": "45001", "newstreetowner": "Propia"},
        {"titular_calle": "Propia"},
    ),
    "T": ({"newtolltype": "R3"}, {"peaje": "R3"}),
    "C": ({"newreqqd": 55, "newreqestimatedqa": 9000}, {"caudal_diario": 55, "consumo_anual": 9000}),
    "cae": ({"newcaecode": "ES00028GN001X"}, {"cae": "ES00028GN001X"}),
    "metodo_facturacion": ({"newfactmethod": "1"}, {"metodo_facturacion": "1"}),
    "gasinera": ({"gasstationtype": "02"}, {"gasinera": "02"}),
    "protegido": ({"newprotectedtype": "0"}, {"protegido": "0"}),
}


def facts(point):
    columns = [column for _, result in CHANGES.values() for column in result]
    return {column: getattr(point if hasattr(point, column) else point.contrato, column) for column in columns}


def test_each_reason_changes_what_it_names_and_toll_capacity_and_address_wait_for_staff(relevo):
    cases = dict(enumerate(REASONS.items(), 1))
    relevo.gas_points(*cases)
    before = {n: facts(relevo.point(n)) for n in cases}
    messages = []
    for n, (code, changes) in cases.items():
        fields = {name: value for change in changes.split() for name, value in CHANGES[change][0].items()}
        name = {"newfamilyname1": "Otro"} if "H" in changes and code != "04" else {}
        messages.append(OLD.modificacion(n, n, code, **fields | name))
    relevo.receive(*messages)
    for n, (code, changes) in cases.items():
        request, parts = MODIFICATION.id(n), changes.split()
        if code == "24" or {"T", "C"} & set(parts):
            # Capacity has five days.
            assert due(relevo, request) == ("2026-12-08" if "C" in parts else "2026-12-15", "respuesta"), code
            assert ("dirección" in relevo.request(request).aviso) == (code == "24")
            relevo.act(request, "aceptar")
        assert (relevo.request(request).aviso, due(relevo, request)) == ("", ("2026-12-24", "activacion")), code
        relevo.act(request, "activar", lectura=1)
        point, changed = relevo.point(n), {name: v for change in parts for name, v in CHANGES[change][1].items()}
        assert facts(point) == before[n] | changed, code
        assert point.contratos.count() == 1 + ("H" in parts and code != "04"), code
        assert point.movimientos.get().solicitud == request


def test_a_subrogation_keeps_the_contract_and_a_correction_keeps_the_holders_other_data(relevo):
    relevo.gas_points(1, 2, correo="a@example.org", codigo_contrato="7" * 24, titular_nacionalidad="PT")
    subrogation = MODIFICATION.message(1, surrogacy="S", newnationality=None)
    relevo.receive(subrogation, MODIFICATION.message(2, motivo="04", newfirstname="Inés"))
    for n in (1, 2):
        relevo.act(MODIFICATION.id(n), "activar", lectura=1)
    taken_over, corrected = (relevo.point(n).contratos.get() for n in (1, 2))
    assert (taken_over.codigo, taken_over.titular_documento, taken_over.correo) == ("7" * 24, datos.nif(2), "")
    assert (corrected.titular, corrected.correo) == ("Inés Quintana Ibáñez", "a@example.org")
    assert (taken_over.titular_nacionalidad, corrected.titular_nacionalidad) == ("ES", "PT")


def test_what_a_request_cannot_change_is_named_in_its_answer_and_its_history_and_not_applied(relevo):
    others = {"newtolltype": "R3", "newfamilyname1": "Otro"} | CHANGES["A"][0]
    cases = [
        (MODIFICATION, {"motivo": "26", "newfactmethod": "1"} | others, "peaje, titular, domicilio"),
        (MODIFICATION, {"motivo": "26", "newfactmethod": "1", "newtolltype": "R2"}, None),
        (PLAIN_SWITCH, {"reqqd": 41, "reqestimatedqa": 9000}, "reqqd, reqestimatedqa"),
        (PLAIN_SWITCH, {"reqqd": "40.0", "reqestimatedqa": 8000}, None),
        (HOLDER_SWITCH, {"newreqqd": 41}, "newreqqd"),
        (HOLDER_SWITCH, {"motivo": "02", "newreqqd": 41, "newfamilyname1": "Otro"}, "newfamilyname1"),
        (SWITCH, {"newowner": {"newclient": otro_titular(50), "typefiscaladdress": "S"}}, "newowner"),
    ]
    relevo.gas_points(*range(1, len(cases) + 1), caudal_diario=40)
    relevo.receive(*(kind.message(n, **fields) for n, (kind, fields, _) in enumerate(cases, 1)))
    relevo.act(HOLDER_SWITCH.id(6), "aceptar")
    answers = {int(m["comreferencenum"]): m["extrainfo"] for m in relevo.sent() if m["comreferencenum"]}
    for n, (kind, _, names) in enumerate(cases, 1):
        assert (answers[n] and answers[n].partition(": ")[2]) == names
        request = relevo.request(kind.id(n))
        assert (answers[n] or "") in request.eventos.get(despues="aceptada", antes="recibida").detalle
        assert bool(sin_aplicar(request)) == bool(names)
        relevo.act(kind.id(n), "activar", lectura=1)
        point = relevo.point(n)
        assert (point.peaje, point.consumo_anual, point.caudal_diario) == ("R2", 8000, 41 if n == 6 else 40)
        assert (point.contrato.titular_apellido1 != "Otro", point.contrato.domicilio) == (True, None)


def test_a_modification_is_closed_when_another_request_ends_its_retailers_contract(relevo):
    late, toll = fixed("2026-12-30"), {"motivo": "11", "newtolltype": "R3"}
    relevo.gas_points(1, 2, 3, 4, 5)
    relevo.receive(*(MODIFICATION.message(n, **late | (toll if n == 2 else {})) for n in (1, 2, 3, 4, 5)))
    relevo.receive(SWITCH.message(1), SWITCH.message(2), BAJA.message(3), END_OF_CONTRACT.message(4), CUT.message(5))
    assert relevo.state(MODIFICATION.id()) == "aceptada"
    relevo.go_to(RIPE)
    for request in (SWITCH.id(1), SWITCH.id(2), BAJA.id(3), transfer(4).identificador, CUT.id(5)):
        relevo.act(request, "activar", lectura=1)
    closed = [(m.kind, reason(m)) for m in relevo.sent() if m.kind.endswith("05") and reason(m)]
    assert closed == [("A405", "R83"), ("A205", "R83"), ("A405", "R34"), ("A405", "R83")]
    assert (relevo.state(MODIFICATION.id(5)), relevo.point(4).contrato.comercializador.codigo) == (
        "aceptada",
        CUR.codigo,
    )


def test_a_modification_under_review_is_not_barred_by_what_came_after_it(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(*(MODIFICATION.message(n, motivo="11", newtolltype="R3") for n in (1, 2)))
    relevo.receive(SWITCH.message(1), BAJA.message(2))
    for n in (1, 2):
        relevo.act(MODIFICATION.id(n), "aceptar")
        assert relevo.state(MODIFICATION.id(n)) == "aceptada"


def test_a_modification_is_not_activated_on_a_point_that_changed_under_it(relevo):
    changes = {
        "Contrato terminado": {"estado": "baja"},
        "ninguna": {"comercializador": THIRD.codigo},
        "titular": {"titular_documento": datos.nif(900)},
    }
    for n, (cause, columns) in enumerate(changes.items(), 1):
        MODIFICATION.start(relevo, n)
        update_point(relevo, n, **columns)
        assert cause in relevo.refuses(MODIFICATION.id(n), "activar", lectura=1)
