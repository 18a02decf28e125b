"""W1, the self-reading."""

from atr.nucleo.catalogo import procesos
from atr.nucleo.diagramas import aristas
from tests.installation import INACTIVE, NEW, OLD
from tests.procesos.electricidad.cases import B1, LAST_READ, body, codes, household, step
from tests.procesos.test_transitions import history

GOOD, W1 = (1050, 2060, 3070), OLD.id("W1", 1)
# 4.6 kW over the 20 days from LAST_READ to today, both included.
AT_MOST = 2208
SIX = {"tarifa": "019"} | {f"potencia_p{p}": 15_001 for p in range(1, 7)}
TWICE = [{"Integrador": "AE", "TipoCodigoPeriodoDH": f"9{p}", "LecturaPropuesta": "3100.00"} for p in (1, 2, 3, 3)]


def test_a_self_reading_is_rejected_with_its_first_failing_check(relevo):
    household(relevo, 1)
    household(relevo, 2, read=False, **SIX)
    household(relevo, 3, read=False, potencia_p2=15_000)
    relevo.power_points(4)
    cases = [
        ("70", INACTIVE, 9, (1,), None),
        ("72", OLD, 9, GOOD, None),
        ("72", OLD, 4, GOOD, None),
        ("72", NEW, 1, GOOD, None),
        ("73", OLD, 2, (1,) * 6, None),
        ("75", OLD, 1, (1, 2), "2026-12-04"),
        ("75", OLD, 1, (4000,) * 6, None),
        ("79", OLD, 1, (1, 2, 3), "2026-12-04"),
        ("79", OLD, 1, GOOD, LAST_READ),
        ("77", OLD, 1, (999, 9000, 9000), None),
        ("77", OLD, 3, (-1, 0, 0), None),
        ("78", OLD, 1, (1001, 2000, 3000 + AT_MOST), None),
        ("", OLD, 1, (1000, 2000, 3000 + AT_MOST), None),
        ("", OLD, 1, (1000, 2000, 3000), "2026-11-15"),
        ("", OLD, 3, GOOD, None),
    ]
    messages = [who.w1(n, point, *values, dia=day) for n, (_, who, point, values, day) in enumerate(cases, 1)]
    out = sorted(relevo.exchange(*messages, OLD.w1(99, 1, LecturaAportada=TWICE)), key=lambda m: m["CodigoDeSolicitud"])
    assert [" ".join(one.all("CodigoMotivo")) for one in out] == [*(case[0] for case in cases), "75"]
    assert [code for code, _ in procesos()["W1"].COMPROBACIONES] == ["70", "72", "73", "75", "79", "77", "78"]


def test_a_self_reading_is_stored_as_the_customers_is_not_real_and_blocks_nothing(relevo):
    household(relevo)
    (accepted,) = relevo.exchange(OLD.w1(1, 1, *GOOD, dia="2026-12-02"))
    assert (accepted.kind, body(accepted)) == ("02 AceptacionAportacionLectura", "FechaAceptacion=2026-12-03")
    stored = relevo.point(1).lecturas.latest("fecha")
    assert (stored.fecha.isoformat(), stored.tipo, tuple(stored.periodos)) == ("2026-12-02", "cliente", GOOD)
    assert not relevo.request(W1).abierta
    relevo.configure(revision_manual=["W1"])
    assert step(relevo.exchange(OLD.w1(2, 1, *GOOD), OLD.b1(1, 1)), "02")["FechaUltimaLecturaFirme"] == LAST_READ
    assert relevo.state(B1) == "aceptada"


def test_every_transition_of_a_self_reading_happens_and_is_recorded(relevo):
    household(relevo)
    relevo.receive(OLD.w1(1, 1, *GOOD), OLD.w1(2, 1, 1))
    relevo.configure(revision_manual=["W1"])
    relevo.receive(OLD.w1(3, 1, *GOOD), OLD.w1(4, 1, *GOOD))
    relevo.act(OLD.id("W1", 3), "aceptar")
    relevo.act(OLD.id("W1", 4), "rechazar", motivo="76")
    walked = set().union(*(history(relevo.request(OLD.id("W1", n))) for n in (1, 2, 3, 4)))
    assert set(aristas(procesos()["W1"])) <= walked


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
