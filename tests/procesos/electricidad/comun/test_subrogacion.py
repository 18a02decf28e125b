"""The date of a subrogation: step 05 gives the one that step 02 promised."""

import pytest

from tests.installation import OLD, TODAY
from tests.procesos.electricidad.cases import LAST_READ, M1, NEXT_DAY, activate, asks, household, on, reading, step
from tests.procesos.kinds import update_point


def promised(outbox):
    answer = step(outbox, "02")
    return answer["TipoActivacionPrevista"], answer["FechaActivacionPrevista"]


@pytest.mark.parametrize(
    ("read", "point", "asked", "kind", "effect"),
    [
        (LAST_READ, {}, {}, "L0", "2026-11-15"),
        (LAST_READ, {"proxima_lectura": "2026-12-20"}, asks("L"), "L0", "2026-11-15"),
        (LAST_READ, {"contrato_desde": "2026-11-20"}, {}, "L0", "2026-11-20"),
        (LAST_READ, {"fecha_cambio_potencia": "2026-11-25"}, {}, "L0", "2026-11-25"),
        ("2025-06-01", {}, {}, "L0", "2026-10-02"),
        (LAST_READ, {}, asks("F", NEXT_DAY), "F0", NEXT_DAY),
    ],
)
def test_it_goes_back_to_the_last_real_reading_within_62_days_and_the_contracts_last_change(
    relevo, read, point, asked, kind, effect
):
    household(relevo, read=False, **point)
    relevo.load_readings(reading(read, 1000, 2000, 3000), reading("2026-12-01", 1010, 2010, 3010, tipo="cliente"))
    assert promised(relevo.exchange(OLD.m1(1, 1, "S", **asked))) == (kind, effect)
    done, request = step(on(relevo, NEXT_DAY), "05"), relevo.request(M1)
    assert (done["Fecha"], done["CodContrato"]) == (effect, "7700000001")
    assert relevo.point(1).contrato.desde.isoformat() == effect
    assert request.fecha_notificacion <= request.limite_notificacion


def test_it_does_not_backdate_an_earlier_requests_change(relevo):
    household(relevo)
    relevo.receive(OLD.m1(2, 1, "A", **asks(CNAE="4711")))
    activate(relevo, OLD.id("M1", 2))
    assert promised(relevo.exchange(OLD.m1(1, 1, "S"))) == ("L0", TODAY)


def test_a_reading_or_a_missing_fact_that_comes_after_the_answer_does_not_move_it(relevo):
    household(relevo, cnae="")
    relevo.exchange(OLD.m1(1, 1, "S"))
    relevo.load_readings(reading("2026-12-01", 1010, 2010, 3010))
    update_point(relevo, cnae="4711")
    assert step(on(relevo, NEXT_DAY), "05")["Fecha"] == "2026-11-15"


def test_after_a_change_of_terms_since_the_answer_staff_give_its_date(relevo):
    household(relevo)
    relevo.exchange(OLD.m1(1, 1, "S"))
    update_point(relevo, potencia_p1=5000)
    assert (on(relevo, NEXT_DAY), "03/12/2026" in relevo.request(M1).espera_detalle) == ([], True)
    assert "futura" in relevo.refuses(M1, "activar", fecha="05/12/2026")
    assert "prometió" in relevo.refuses(M1, "activar", fecha="01/11/2026")
    assert activate(relevo, M1, fecha=TODAY)["Fecha"] == TODAY


def test_with_no_real_reading_it_waits_for_one_or_for_staffs_date(relevo):
    household(relevo, read=False)
    assert (relevo.exchange(OLD.m1(1, 1, "S")), "lectura" in relevo.request(M1).aviso) == ([], True)
    relevo.act(M1, "aceptar", fecha=NEXT_DAY)
    assert promised(relevo.sent()) == ("A0", NEXT_DAY)
    assert step(on(relevo, NEXT_DAY), "05")["Fecha"] == NEXT_DAY
