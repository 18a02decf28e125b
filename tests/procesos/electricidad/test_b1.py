"""B1's dates and bajas."""

from datetime import date

import pytest

from atr.demo import datos
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    B1,
    CONTRACT,
    NOTICE,
    SECOND,
    SUSPENDED,
    TYPED,
    activate,
    asks,
    body,
    cut,
    end_contract,
    household,
    latest,
    moves,
    on,
    pays,
    point_of_measure,
    readings,
    step,
    steps,
)
from tests.procesos.electricidad.checks import answers
from tests.procesos.kinds import due, update_point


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
        relevo.act_on_its_day(OLD.id("B1", n), "abrir_incidencia", motivo="01")
    assert steps(relevo.exchange(OLD.respuesta_electrica(1, 1, "01", proceso="B1"))) == [("06", OLD.codigo)] * 2
    assert relevo.request(B1).incidencias.get().estado == "respondida"
    first, second = sorted(on(relevo, "2027-01-18"), key=lambda one: one["CodigoDeSolicitud"])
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


def test_a_baja_is_not_carried_out_on_another_holder_or_retailer(relevo):
    household(relevo, 1, 2)
    cut(relevo, 2)
    relevo.receive(OLD.b1(1, 1))
    update_point(relevo, 1, titular_documento=datos.nif(9))
    update_point(relevo, 2, comercializador=NEW.codigo)
    relevo.go_to("2027-02-15")
    assert "titular" in relevo.refuses(B1, "iniciar_trabajos") and "titular" in relevo.refuses(B1, "activar")
    assert "comercializador" in relevo.refuses(OLD.id("B1", 2), "dar_de_baja")


def test_annulling_a_baja_pays_nothing_and_reconnects_nobody(relevo):
    household(relevo, **SUSPENDED)
    relevo.configure(aprobar_anulaciones=True)
    relevo.receive(OLD.b1(1, 1, "04"), pays())
    assert (latest("B1").identificador, latest("B1").estado) == (B1, "anulada")
    assert relevo.exchange(pays(secuencia="02"))[-1]["CodigoMotivo"] == "D2"
    assert relevo.point(1).suspendido


def test_only_a_baja_for_a_debt_is_held_for_a_protected_supply(relevo):
    household(relevo, 1, esencial="01", bono_social="S")
    household(relevo, 2)
    relevo.receive(OLD.b1(1, 1), OLD.b1(2, 2, "03"))
    assert [(relevo.state(one), relevo.request(one).retenciones) for one in (B1, SECOND)] == [("aceptada", "")] * 2
    relevo.go_to(NOTICE)
    for one in (B1, SECOND):
        relevo.act(one, "activar")
    assert (relevo.point(1).estado, relevo.request(SECOND).aviso) == ("baja", "")


def test_a_baja_accepted_after_its_notice_is_not_dated_in_the_past(relevo):
    household(relevo)
    relevo.configure(revision_manual=["B1"])
    relevo.receive(OLD.b1(1, 1))
    relevo.go_to("2026-12-21")
    relevo.act(B1, "aceptar")
    assert step(relevo.sent(), "02")["FechaActivacionPrevista"] == "2026-12-21"


def test_an_energy_contract_ends_in_cycle_only_if_it_asks_to_and_the_reading_is_known(relevo):
    household(relevo, 1)
    household(relevo, 2, proxima_lectura="2026-12-29")
    out = relevo.exchange(OLD.b1(1, 1, "02", **asks("L")), OLD.b1(2, 2, "02"))
    assert [one["TipoActivacionPrevista"] for one in out if one.to == OLD.codigo] == ["A0", "A0"]


def test_a_point_already_cut_is_ended_for_debt_on_any_day_and_keeps_its_measuring_point_but_no_debt(relevo):
    household(relevo, estado="cortado", con_impago="S", codigo_contrato="", fecha_alta_pm="2015-06-01")
    relevo.go_to("2026-12-24")
    request = end_contract(motivo="05")
    point = relevo.point(1)
    assert (point.estado, point.con_impago, point.fecha_alta_pm) == ("baja", False, date(2015, 6, 1))
    assert step(relevo.sent(), "05")["CodContrato"] == request.codigo
    relevo.receive(NEW.alta_electrica(1, 1))
    relevo.act(NEW.id("A3", 1), "activar")
    assert step(relevo.sent(), "05")["FechaAlta"] == "2015-06-01"


def test_a_baja_ends_the_contract_on_its_day(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1))
    relevo.go_to(TYPED)
    assert activate(relevo, B1, fecha=NOTICE)["FechaActivacion"] == NOTICE
    assert moves(relevo) == [(NOTICE, "baja")]
