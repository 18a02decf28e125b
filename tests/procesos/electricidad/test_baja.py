"""B1's checks, dates and bajas, and B2."""

import pytest
from django.core.management import call_command

from atr.demo import datos
from atr.demo.mensajes_electricos import cliente
from atr.models import Solicitud
from atr.nucleo.catalogo import procesos
from maestras.herramientas.errores import ErrorDeNegocio
from tests.installation import INACTIVE, NEW, OLD, US
from tests.procesos.electricidad.cases import (
    B1,
    NOTICE,
    PHONE,
    SUSPENDED,
    TEMPORARY,
    activate,
    asks,
    body,
    cut,
    end_contract,
    household,
    latest,
    on,
    pays,
    point_of_measure,
    readings,
    step,
    steps,
)
from tests.procesos.kinds import BAD_NIF, due, update_point

CONTRACT = "Contrato[IdContrato[CodContrato=7700000001]]"
ESSENTIAL, VULNERABLE = {"esencial": "01"}, {"bono_social": "S"}
WRONG_NIF = {"IdCliente": {"TipoIdentificador": "NI", "Identificador": BAD_NIF}}
# (the codes, the point's columns or None if it is unknown, the sender, the reason, the message's blocks)
CASES = [
    ("70 11", {}, INACTIVE, "01", {}),
    ("01", None, OLD, "03", {}),
    ("02", "free", OLD, "03", {}),
    ("11", {}, NEW, "01", {}),
    ("36 03", {}, OLD, "01", {"Cliente": WRONG_NIF}),
    ("03", {}, OLD, "01", {"Cliente": cliente(999)}),
    ("85", {}, OLD, "01", asks("F")),
    ("46", {}, OLD, "01", asks("F", "2026-12-01")),
    ("C5", {}, OLD, "01", asks("F", "2027-06-01")),
    ("58", {}, OLD, "01", {"Contacto": None}),
    ("", {}, OLD, "01", {"Contacto": None, "Cliente": {"Telefono": PHONE}}),
    ("", {}, OLD, "04", {"Contacto": None}),
    *(("32", ESSENTIAL, OLD, reason, {}) for reason in ("03", "04")),
    *(("83", VULNERABLE, OLD, reason, {}) for reason in ("03", "04")),
    *(("", ESSENTIAL | VULNERABLE, OLD, reason, {}) for reason in ("01", "02")),
    ("35", SUSPENDED, OLD, "03", {}),
    ("35", {"estado": "cortado"}, OLD, "03", {}),
    ("", SUSPENDED, OLD, "04", {}),
    ("32 83 35", ESSENTIAL | VULNERABLE | SUSPENDED, OLD, "03", {}),
]


def answers(outbox):
    return {int(one["CodigoDeSolicitud"]): one for one in outbox if one["CodigoDePaso"] == "02"}


def test_each_check_of_a_baja_rejects_with_its_code_and_no_more(relevo):
    cases = dict(enumerate(CASES, 1))
    known = {n: case[1] for n, case in cases.items() if case[1] not in (None, "free")}
    household(relevo, *known)
    relevo.load_points(*(datos.cliente_electrico(n, OLD.codigo, **columns) for n, columns in known.items()))
    relevo.power_points(3)
    sent = answers(relevo.exchange(*(who.b1(n, n, why, **blocks) for n, (_, _, who, why, blocks) in cases.items())))
    assert {n: " ".join(one.all("CodigoMotivo")) for n, one in sent.items()} == {n: c[0] for n, c in cases.items()}
    order = "70 01 02 11 36 03 85 46 C5 37 38 39 40 B5 B6 B7 B8 58 32 83 35"
    assert [code for code, _ in procesos()["B1"].COMPROBACIONES] == order.split()


def test_a_bajas_date_keeps_its_notice_and_a_cuts_barred_days(relevo):
    cases = [
        ("01", asks(), "2026-12-14 C0"),
        ("01", asks("F", "2026-12-11"), "2026-12-14 P0"),
        ("01", asks("F", "2026-12-18"), "2026-12-18 C0"),
        ("01", asks("L"), "2026-12-30 C0"),
        ("02", asks(), "2026-12-29 A0"),
        ("02", asks("F", "2026-12-28"), "2026-12-29 P0"),
        ("02", asks("F", "2026-12-31"), "2026-12-31 F0"),
        ("02", asks("L"), "2026-12-30 L0"),
        ("03", asks("F", "2026-12-04"), "2026-12-14 P0"),
        ("03", asks("F", "2026-12-18"), "2026-12-21 C0"),
        ("04", asks("F", "2026-12-24"), "2026-12-28 C0"),
    ]
    household(relevo, *range(1, len(cases) + 1), proxima_lectura="2026-12-30")
    sent = answers(relevo.exchange(*(OLD.b1(n, n, why, **when) for n, (why, when, _) in enumerate(cases, 1))))
    given = [f"{one['FechaActivacionPrevista']} {one['TipoActivacionPrevista']}" for _, one in sorted(sent.items())]
    assert given == [expected for *_, expected in cases]


@pytest.mark.parametrize("reason", ["01", "04"])
def test_staff_activate_a_baja_which_ends_the_contract(relevo, reason):
    household(relevo)
    (accepted,) = relevo.exchange(OLD.b1(1, 1, reason))
    assert body(accepted) == (
        "DatosAceptacion[FechaAceptacion=2026-12-03 ActuacionCampo=S FechaUltimaLecturaFirme=2026-11-14 "
        "TipoActivacionPrevista=C0 FechaActivacionPrevista=2026-12-14]"
    )
    assert due(relevo, B1) == (NOTICE, "activacion")
    relevo.go_to("2026-12-10")
    assert "antes de su fecha prevista" in relevo.refuses(B1, "activar")
    assert on(relevo, NOTICE) == []
    expected = f"DatosActivacionBaja[FechaActivacion={NOTICE}] {CONTRACT} {point_of_measure('B', NOTICE)}"
    assert body(activate(relevo, B1)) == expected
    point = relevo.point(1)
    assert (relevo.state(B1), point.estado, point.contrato, due(relevo, B1)) == ("activada", "baja", None, None)


def test_a_baja_carries_the_readings_that_the_crew_took(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1))
    relevo.go_to(NOTICE)
    done = activate(relevo, B1, lectura_p1=1010, lectura_p2=2020, lectura_p3=3030)
    assert readings(done) == ["AE 91 1010 60", "AE 92 2020 60", "AE 93 3030 60"]


def test_a_bajas_incidence_is_step_06_and_expires_with_a1_only_for_reason_01(relevo):
    household(relevo, 1, 2)
    relevo.exchange(OLD.b1(1, 1), OLD.b1(2, 2, "03"))
    for n in (1, 2):
        relevo.act(OLD.id("B1", n), "abrir_incidencia", motivo="01")
    assert steps(relevo.exchange(OLD.respuesta_electrica(1, 1, "01", proceso="B1"))) == [("06", OLD.codigo)] * 2
    assert relevo.request(B1).incidencias.get().estado == "respondida"
    first, second = sorted(on(relevo, "2027-01-04"), key=lambda one: one["CodigoDeSolicitud"])
    assert [(one.kind, one["CodigoMotivo"]) for one in (first, second)] == [("07 Rechazo", "A1"), ("07 Rechazo", "99")]
    assert "Incidencia no subsanada" in second["Comentarios"]


def test_a_bajas_annulment_waits_for_staff_and_is_refused_once_the_crew_is_out(relevo):
    household(relevo, 1, 2, 3)
    relevo.exchange(*(OLD.b1(n, n) for n in (1, 2, 3)))
    relevo.go_to(NOTICE)
    relevo.act(OLD.id("B1", 2), "iniciar_trabajos")
    activate(relevo, OLD.id("B1", 3))
    refused = relevo.exchange(*map(pays, (1, 2, 3, 4)))
    assert [(one.kind, one["CodigoMotivo"]) for one in refused] == [("04 Rechazo", c) for c in ("42", "43", "D2")]
    assert "anulación pendiente" in relevo.refuses(B1, "activar")
    relevo.act(B1, "aprobar_anulacion")
    assert (relevo.sent()[0].kind, relevo.state(B1)) == ("04 AceptacionAnulacionBaja", "anulada")


# B2


def test_staff_end_a_contract_with_one_message_which_closes_its_open_baja(relevo):
    household(relevo)
    relevo.exchange(OLD.b1(1, 1, "03"))
    call_command("tramitar", datos.cups(1).lower() + "0f", "b2", "motivo=04", "fecha=02/12/2026")
    out, request = relevo.sent(), latest("B2")
    assert body(step(out, "05")) == (
        f"DatosActivacionBaja[Motivo=04 FechaActivacion=2026-12-02] {CONTRACT} {point_of_measure('B', '2026-12-02')}"
    )
    header = [US, OLD.codigo, "B2", "05", f"{request.pk:012d}", "01", "2026-12-03T10:00:00", datos.cups(1)]
    assert [field.text for field in step(out, "05").root[0]] == header
    assert (step(out, "07")["CodigoMotivo"], request.estado, relevo.point(1).estado) == ("02", "activada", "baja")


def test_what_staff_may_not_end_names_its_rule_and_changes_nothing(relevo):
    household(relevo, 1, 5, 6)
    for n, columns in ((2, TEMPORARY), (3, ESSENTIAL), (4, VULNERABLE)):
        household(relevo, n, **columns)
    relevo.power_points(7)
    relevo.gas_points(8)
    relevo.receive(NEW.c1(5, 5), OLD.b1(6, 6, "04"))
    before = relevo._snapshot()
    for n, fields, rule in [
        (1, {}, "motivo"),
        (1, {"motivo": "09"}, "09"),
        (1, {"motivo": "04", "fecha": "2026-12-04"}, "futura"),
        (1, {"motivo": "04", "fecha": "2019-12-04"}, "inicio del contrato"),
        (1, {"motivo": "01"}, "contrato temporal"),
        (1, {"motivo": "05", "fecha": "2026-11-27"}, "víspera"),
        (2, {"motivo": "01"}, "10/12/2026"),
        (3, {"motivo": "03"}, "esencial"),
        (4, {"motivo": "05"}, "bono social"),
        (5, {"motivo": "02"}, "prioridad"),
        (6, {"motivo": "05"}, "tramite esa solicitud"),
        (7, {"motivo": "04"}, "contrato en vigor"),
        (8, {"motivo": "04"}, "ningún punto de electricidad"),
    ]:
        with pytest.raises(ErrorDeNegocio, match=rule):
            end_contract(n, **fields)
    assert relevo._snapshot() == before
    assert end_contract(3, motivo="04").estado == "activada"


def test_a_temporary_contract_is_never_ended_by_itself(relevo):
    household(relevo, **TEMPORARY)
    assert on(relevo, "2026-12-11") == [] and not Solicitud.objects.exists()
    end_contract(motivo="01", fecha="2026-12-10")
    assert step(relevo.sent(), "05")["Motivo"] == "01"


def test_a_temporary_contract_is_not_ended_while_its_extension_is_in_progress(relevo):
    household(relevo, **TEMPORARY)
    longer = {"TipoContratoATR": TEMPORARY["tipo_contrato"], "FechaFinalizacion": "2027-03-01"}
    relevo.receive(OLD.m1(1, 1, potencias=(4600, 4600), Contrato=longer))
    relevo.go_to("2026-12-11")
    with pytest.raises(ErrorDeNegocio, match="M1/"):
        end_contract(motivo="01")
    relevo.act(OLD.id("M1", 1), "rechazar", motivo="08")
    end_contract(motivo="01")
    assert relevo.point(1).estado == "baja"


def test_a_baja_is_not_carried_out_on_another_holder_or_retailer(relevo):
    household(relevo, 1, 2)
    cut(relevo, 2)
    relevo.receive(OLD.b1(1, 1))
    update_point(relevo, 1, titular_documento=datos.nif(9))
    update_point(relevo, 2, comercializador=NEW.codigo)
    relevo.go_to("2027-02-15")
    assert "titular" in relevo.refuses(B1, "iniciar_trabajos") and "titular" in relevo.refuses(B1, "activar")
    assert "comercializador" in relevo.refuses(OLD.id("B1", 2), "dar_de_baja")
