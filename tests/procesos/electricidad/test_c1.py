"""C1, and what C2 shares with it."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from atr.demo import datos
from atr.models import CargoReconexion, Solicitud
from atr.servicios.activacion_automatica import activar_las_que_tocan
from maestras.models import Movimiento
from tests.installation import NEW, OLD, THIRD, US
from tests.procesos.electricidad.cases import (
    C1,
    CAU,
    NEXT_DAY,
    NO_METER,
    NOTICE,
    SOLAR,
    SUSPENDED,
    TYPED,
    activate,
    asks,
    block,
    body,
    household,
    on,
    pair,
    point_of_measure,
    reading,
    readings,
    step,
    steps,
)
from tests.procesos.kinds import POWER_ALTA, due, update_point

POWERS = "PotenciasContratadas[Potencia1=4600 Potencia2=4600]"


def reads(run):
    with CaptureQueriesContext(connection) as queries:
        run()
    return sum(query["sql"].startswith("SELECT") for query in queries)


def test_a_c1_is_answered_at_once_and_activates_by_itself_the_next_working_day(relevo):
    household(relevo, bono_social="S")
    accepted, notice = out = relevo.exchange(NEW.c1(1, 1))
    assert steps(out) == pair("02", "11")
    assert body(accepted) == (
        "DatosAceptacion[FechaAceptacion=2026-12-03 ActuacionCampo=N FechaUltimaLecturaFirme=2026-11-14] "
        f"Contrato[TipoContratoATR=01 CondicionesContractuales[TarifaATR=018 {POWERS}] "
        "TipoActivacionPrevista=A0 FechaActivacionPrevista=2026-12-04]"
    )
    assert body(notice) == "FechaActivacionPrevista=2026-12-04 IndBonoSocial=S"
    header = [US, OLD.codigo, "C1", "11", "000000000001", "01", "2026-12-03T10:00:00", datos.cups(1) + "0F"]
    assert [field.text for field in notice.root[0]] == header
    done, end = out = on(relevo, NEXT_DAY)
    assert steps(out) == pair("05", "06")
    assert body(done) == (
        "DatosActivacion[Fecha=2026-12-04 IndEsencial=00 FechaUltimoMovimientoIndEsencial=1900-01-01] "
        "Contrato[IdContrato[CodContrato=7700000001] TipoContratoATR=01 CondicionesContractuales[TarifaATR=018 "
        f"PeriodicidadFacturacion=01 TipodeTelegestion=01 {POWERS} TensionDelSuministro=06]] {point_of_measure('A')}"
    )
    assert body(end) == (
        "DatosNotificacion[FechaActivacion=2026-12-03 IndBonoSocial=S] Contrato[IdContrato[CodContrato=7700000001]] "
        + point_of_measure("B")
    )
    contract, movement = relevo.point(1).contrato, Movimiento.objects.get()
    assert (contract.comercializador.codigo, contract.desde, contract.bono_social) == (
        NEW.codigo,
        date(2026, 12, 4),
        False,
    )
    assert (movement.comercializador_anterior.codigo, contract.titular_documento) == (OLD.codigo, datos.nif(1))


@pytest.mark.parametrize(
    ("fields", "point", "expected", "answer_by"),
    [
        (asks(), {}, "2026-12-04 A0 N 2026-12-04", "2026-12-04"),
        (asks("L"), {}, "2026-12-04 A0 N 2026-12-04", "2026-12-04"),
        (asks("L"), {"proxima_lectura": "2026-12-20"}, "2026-12-20 L0 N 2026-12-20", "2026-12-14"),
        (asks("F", "2026-12-06"), {}, "2026-12-06 F0 N 2026-12-06", "2026-12-06"),
        (asks(), SUSPENDED, "2026-12-10 C0 S 2026-12-14", "2026-12-14"),
        (asks("L"), SUSPENDED | {"proxima_lectura": "2026-12-05"}, "2026-12-10 C0 S 2026-12-14", "2026-12-14"),
        (asks("F", "2026-12-04"), SUSPENDED, "2026-12-10 C0 S 2026-12-10", "2026-12-04"),
        (asks("F", "2026-12-22"), SUSPENDED, "2026-12-22 C0 S 2026-12-22", "2026-12-14"),
    ],
)
def test_an_electricity_switchs_date_and_limits_follow_its_mode(relevo, fields, point, expected, answer_by):
    household(relevo, **point)
    answer = step(relevo.exchange(NEW.c1(1, 1, **fields)), "02")
    said = [answer[name] for name in ("FechaActivacionPrevista", "TipoActivacionPrevista", "ActuacionCampo")]
    assert " ".join([*said, due(relevo, C1)[0]]) == expected
    assert relevo.request(C1).limite_respuesta.isoformat() == answer_by


def test_a_switch_that_staff_accept_on_its_last_day_still_meets_its_limit(relevo):
    household(relevo)
    relevo.configure(revision_manual=["C1"])
    relevo.receive(NEW.c1(1, 1))
    assert due(relevo, C1) == (NEXT_DAY, "respuesta")
    relevo.go_to(NEXT_DAY)
    assert "límite" in relevo.refuses(C1, "aceptar", fecha="09/12/2026")
    relevo.act(C1, "aceptar")
    assert step(relevo.sent(), "05")["Fecha"] == NEXT_DAY


def test_both_retailers_get_the_best_readings_of_the_day_and_no_other(relevo):
    household(relevo)
    relevo.load_readings(reading("2026-12-02", 1040, 2040, 3040, tipo="cliente"))
    assert step(relevo.exchange(NEW.c1(1, 1)), "02")["FechaUltimaLecturaFirme"] == "2026-11-14"
    relevo.go_to(NEXT_DAY)
    relevo.load_readings(reading(NEXT_DAY, 1050, 2060, 3070), reading(NEXT_DAY, 1051, 2061, 3071, tipo="cliente"))
    assert list(map(readings, relevo.sent())) == [["AE 91 1050 60", "AE 92 2060 60", "AE 93 3070 60"]] * 2
    assert Movimiento.objects.get().periodos == ["1050", "2060", "3070"]


def test_a_switch_keeps_self_consumption_and_the_measuring_points_age(relevo):
    household(relevo, **SOLAR)
    relevo.receive(NEW.c1(1, 1, **asks(BonoSocial="1")))
    assert step(on(relevo, NEXT_DAY), "05")["BonoSocial"] == "1"
    assert step(relevo.exchange(THIRD.c1(2, 1)), "11")["IndBonoSocial"] == "S"
    done = step(on(relevo, "2026-12-09"), "05")
    assert (done["FechaAlta"], done["BonoSocial"]) == ("2020-03-01", None)
    assert block(done, "Autoconsumo") == (
        f"Autoconsumo[DatosCAU[CAU={CAU['CAU']} TipoAutoconsumo=12 TipoSubseccion=21 "
        "DatosInstGen[TecGenerador=b11 PotInstaladaGen=4000 TipoInstalacion=01 EsquemaMedida=A]]]"
    )


def test_a_point_that_had_its_alta_here_can_be_switched(relevo):
    POWER_ALTA.start(relevo)
    first = activate(relevo, POWER_ALTA.id(), **datos.contador_electrico(1), lectura_p1=0, lectura_p2=0, lectura_p3=0)
    relevo.receive(THIRD.c1(2, 1))
    done = step(on(relevo, NEXT_DAY), "05")
    assert block(done, "Contrato") == block(first, "Contrato")
    assert (first.all("TipoMovimiento"), done.all("TipoMovimiento")) == (["A", "MO"], ["A", "CX"])


@pytest.mark.parametrize(
    ("point", "column"),
    [
        ({"bono_social": ""}, "bono_social"),
        ({"tipo_contrato": ""}, "tipo_contrato"),
        ({"potencia_p2": ""}, "potencia_p2"),
        ({"read": False}, "lectura_p1"),
    ],
)
def test_an_answer_that_lacks_a_fact_waits_and_names_its_column(relevo, point, column):
    household(relevo, **point)
    assert relevo.exchange(NEW.c1(1, 1)) == []
    assert relevo.state(C1) == "recibida"
    assert column in relevo.request(C1).aviso


@pytest.mark.parametrize(
    ("point", "column", "value"),
    [
        ({"esencial": ""}, "esencial", "00"),
        ({"tension": ""}, "tension", "02"),
        ({"contrato_desde": ""}, "fecha_alta_pm", "2001-01-01"),
        ({"tipo_contrato": "03"}, "contrato_hasta", "2027-03-01"),
        (SOLAR | {"autoconsumo_tecnologia": ""}, "autoconsumo_tecnologia", "b11"),
    ],
)
def test_an_activation_that_lacks_a_fact_goes_ahead_once_its_column_is_filled_in(relevo, point, column, value):
    household(relevo, **point)
    relevo.exchange(NEW.c1(1, 1))
    assert on(relevo, NEXT_DAY) == []
    assert column in relevo.request(C1).espera_detalle
    update_point(relevo, **{column: value})
    assert step(on(relevo, "2026-12-09"), "05")["Fecha"] == NEXT_DAY


def test_a_contract_with_no_code_is_given_one_and_a_meter_that_is_not_known_is_left_out(relevo):
    household(relevo, codigo_contrato="", **NO_METER)
    relevo.exchange(NEW.c1(1, 1))
    done, end = on(relevo, NEXT_DAY)
    assert done["CodContrato"] == end["CodContrato"] == relevo.point(1).contrato.codigo != ""
    assert done.all("Aparatos") == []


def test_a_switch_of_a_suspended_point_waits_for_the_crew_reconnects_it_and_records_the_fee(relevo):
    household(relevo, **SUSPENDED)
    relevo.exchange(NEW.c1(1, 1))
    assert on(relevo, "2026-12-10") == []
    activate(relevo, C1)
    assert (relevo.point(1).estado, CargoReconexion.objects.get().agente.codigo) == ("en_servicio", NEW.codigo)


def test_a_point_that_is_cut_after_the_acceptance_makes_the_switch_field_work(relevo):
    household(relevo)
    relevo.exchange(NEW.c1(1, 1))
    update_point(relevo, **SUSPENDED)
    assert on(relevo, NEXT_DAY) == []
    assert (relevo.request(C1).fecha_prevista, due(relevo, C1)[0]) == (date(2026, 12, 10), "2026-12-14")


@pytest.mark.parametrize(
    ("fields", "later"),
    [({"IndEsencial": "00"}, {"esencial": "01"}), ({"ContratacionIncondicionalBS": "N"}, {"bono_social": "S"})],
)
def test_a_switch_that_would_take_away_a_protection_is_left_to_staff(relevo, fields, later):
    household(relevo)
    relevo.exchange(NEW.c1(1, 1, **asks(**fields)))
    update_point(relevo, **later)
    assert on(relevo, NEXT_DAY) == []
    assert relevo.request(C1).espera == "aviso"
    assert activate(relevo, C1)["IndEsencial"] == "00"


def test_a_switch_keeps_the_limit_of_its_field_work_when_the_point_is_reconnected_first(relevo):
    household(relevo, **SUSPENDED)
    relevo.exchange(NEW.c1(1, 1))
    relevo.go_to("2026-12-09")
    update_point(relevo, estado="en_servicio")
    assert due(relevo, C1) == ("2026-12-14", "activacion")
    assert step(on(relevo, "2026-12-10"), "05")["Fecha"] == "2026-12-10"


def test_a_temporary_contract_that_has_ended_passes_to_no_retailer_or_holder(relevo):
    household(relevo, 1, 3, 5, tipo_contrato="02", contrato_hasta=NEXT_DAY)
    relevo.exchange(NEW.c1(1, 1), OLD.m1(3, 3, "T"), OLD.m1(5, 5, "A"))
    assert "08" in relevo.request(C1).aviso
    assert [message["CodigoDeSolicitud"][-1] for message in on(relevo, NEXT_DAY)] == ["5"]
    assert "08" in relevo.refuses(C1, "activar")
    update_point(relevo, contrato_hasta="2026-12-05")
    assert step(relevo.sent(), "05")["FechaFinalizacion"] == "2026-12-05"


def test_a_field_rejection_is_told_to_both_and_c1_has_no_incidences(relevo):
    household(relevo, **SUSPENDED)
    relevo.exchange(NEW.c1(1, 1))
    assert "no tiene la acción" in relevo.refuses(C1, "abrir_incidencia", motivo="01")
    relevo.act(C1, "rechazar_en_campo", motivo="C2")
    out = relevo.sent()
    assert steps(out) == pair("04", "12")
    assert list(map(body, out)) == [
        "FechaRechazo=2026-12-03 Rechazo[Secuencial=1 CodigoMotivo=C2 "
        "Comentarios=Imposible reenganchar por causas técnicas]",
        "FechaRechazo=2026-12-03",
    ]


def test_answering_and_activating_many_switches_reads_no_more_than_a_few(relevo):
    household(relevo, *range(1, 11), correo="casa@example.org", **SOLAR)
    counts = []
    for numbers in (range(1, 3), range(3, 11)):
        relevo.go_to("2026-12-03")
        answering = reads(lambda: relevo.receive(*(NEW.c1(n, n) for n in numbers)))  # noqa: B023
        relevo.go_to(NEXT_DAY)
        counts.append((answering, reads(lambda: activar_las_que_tocan(print))))
    assert Solicitud.objects.filter(estado="activada").count() == 10
    assert all(many <= few for few, many in zip(*counts, strict=True))


def test_a_switchs_reconnection_is_charged_on_its_day(relevo):
    household(relevo, **SUSPENDED)
    relevo.receive(NEW.c1(1, 1))
    relevo.go_to(TYPED)
    relevo.act(C1, "activar", fecha=NOTICE)
    assert CargoReconexion.objects.get().fecha.isoformat() == NOTICE
