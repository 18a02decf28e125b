"""W1, the self-reading."""

from tests.installation import OLD
from tests.procesos.electricidad.cases import B1, GOOD, LAST_READ, body, codes, household, step

W1 = OLD.id("W1", 1)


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
