"""A1_04, the baja."""

from datetime import date

import pytest
from django.utils import timezone

from atr.demo.mensajes import producto
from atr.listados import partes
from tests.installation import NEW, OLD
from tests.procesos.gas.cases import DONE, INSPECTED, SUSPENDED, TYPED, last_move, stored_readings
from tests.procesos.kinds import BAJA, CUT, RIPE, SWITCH, due, fixed, foreseen, products, reopening


def test_a_baja_ends_the_contract_on_its_day_and_keeps_its_reading_and_inspection(relevo):
    relevo.gas_points(1, titular_tipo_persona="F")
    relevo.receive(BAJA.message(titulartype="J"))
    relevo.go_to(TYPED)
    relevo.act(BAJA.id(), "activar", fecha=RIPE, lectura=40, **INSPECTED)
    done, point = relevo.sent().one("A304"), relevo.point(1)
    assert (done["transfereffectivedate"], done["reallecture"], done["titulartype"]) == (RIPE, "40", "J")
    assert (point.contrato, point.contratos.get().hasta, last_move(point)) == (None, DONE, DONE)
    assert stored_readings(point) == [("C00000001", DONE, 40)]
    assert (point.fecha_inspeccion, point.resultado_inspeccion) == (DONE, "02")


def test_a_baja_and_a_cut_say_in_their_text_that_their_reading_is_estimated(relevo):
    requests = BAJA.start(relevo), CUT.start(relevo, 2)
    relevo.go_to(RIPE)
    for request in requests:
        relevo.act(request, "activar", lectura=40, tipo_lectura="C")
    out = relevo.sent()
    assert [out.one(kind)["extrainfo"] for kind in ("A304", "A344")] == ["La lectura es estimada."] * 2


def test_a_baja_is_not_dated_inside_its_notice(relevo):
    BAJA.start(relevo)
    relevo.go_to(TYPED)
    assert "15/12/2026" in relevo.refuses(BAJA.id(), "activar", fecha="2026-12-14", lectura=1)


def test_a_baja_ends_the_contract_and_sends_the_reading(relevo):
    BAJA.start(relevo)
    relevo.go_to(RIPE)
    assert "lectura" in relevo.refuses(BAJA.id(), "activar")
    relevo.act(BAJA.id(), "activar", lectura=77)
    done, point = relevo.sent().one("A304"), relevo.point(1)
    assert (done.to, done["result"], done["reallecture"], done["transfereffectivedate"]) == (
        OLD.codigo,
        "09",
        "77",
        RIPE,
    )
    assert (point.estado, point.contrato, point.contratos.get().hasta) == ("baja", None, date(2026, 12, 16))


def test_a_baja_with_reason_09_always_waits_for_staff(relevo):
    assert relevo.state(BAJA.start(relevo, motivo="09")) == "recibida"


def test_a_baja_for_non_payment_keeps_a_cuts_barred_days_unless_the_point_is_already_cut(relevo):
    relevo.gas_points(1, 3)
    relevo.gas_points(2, **SUSPENDED)
    eve = fixed("2026-12-24", "reqcanceldate")
    out = relevo.exchange(*(BAJA.message(n, motivo=why, **eve) for n, why in ((1, "02"), (2, "02"), (3, "01"))))
    assert list(map(foreseen, out)) == [("2026-12-28", "04"), ("2026-12-24", None), ("2026-12-24", None)]
    assert "víspera" in relevo.refuses(BAJA.id(), "comunicar", motivo="060", fecha="2026-12-31")
    relevo.go_to("2026-12-31")
    assert "víspera" in relevo.refuses(BAJA.id(), "activar", lectura=1)
    for n in (2, 3):
        relevo.act(BAJA.id(n), "activar", lectura=1)
    assert [relevo.point(n).estado for n in (1, 2, 3)] == ["en_servicio", "baja", "baja"]


def test_baja_09_ends_only_the_indefinite_product(relevo):
    SWITCH.start(relevo, **products(producto(), producto("02")))
    relevo.act(SWITCH.id(), "activar", lectura=1)
    relevo.receive(NEW.baja(1, 1, "09"))
    relevo.act(NEW.id("A1_04", 1), "aceptar")
    relevo.go_to(RIPE)
    relevo.act(NEW.id("A1_04", 1), "activar", lectura=2)
    point = relevo.point(1)
    assert (point.estado, point.contrato.comercializador.codigo) == ("en_servicio", NEW.codigo)
    ends = point.contrato.productos.order_by("tipo").values_list("hasta", flat=True)
    assert list(ends) == [date(2026, 12, 15), date(2027, 12, 31)]


def test_a_baja_as_soon_as_possible_does_not_wait_for_the_next_reading(relevo):
    relevo.gas_points(1, proxima_lectura="2026-12-30")
    assert foreseen(relevo.exchange(BAJA.message()).one("A204")) == ("2026-12-15", None)


def test_a_baja_leaves_no_debt_on_the_point_and_a_late_reopening_does_not_bring_it_back(relevo):
    relevo.gas_points(1, estado="cortado", con_impago="S")
    relevo.receive(BAJA.message(), reopening(1, 1, "A10001"))
    relevo.go_to(RIPE)
    relevo.act(CUT.id(), "iniciar_trabajos")
    relevo.act(BAJA.id(), "activar", lectura=1)
    relevo.act(CUT.id(), "activar")
    point, done = relevo.point(1), relevo.sent().one("A344")
    assert (point.estado, point.con_impago, done["supplystatus"], done["servicestatus"]) == ("baja", False, "08", "99")


@pytest.mark.parametrize(
    ("fields", "point", "day", "why"),
    [
        ({}, {}, "2026-12-15", None),
        (fixed("2026-12-14", "reqcanceldate"), {}, "2026-12-15", "16"),
        (fixed("2026-12-15", "reqcanceldate"), {}, "2026-12-15", None),
        (fixed("2026-12-28", "reqcanceldate"), {}, "2026-12-28", None),
        ({"modeffectdate": "01"}, {}, "2026-12-21", None),
        ({"modeffectdate": "02"}, {"proxima_lectura": "2027-01-20"}, "2027-01-20", None),
        ({"modeffectdate": "02"}, {"proxima_lectura": "2026-12-10"}, "2026-12-15", "16"),
        ({"modeffectdate": "02"}, {}, "2026-12-15", "04"),
    ],
)
def test_a_baja_is_never_foreseen_inside_its_notice(relevo, fields, point, day, why):
    relevo.gas_points(1, **point)
    assert foreseen(relevo.exchange(BAJA.message(**fields)).one("A204")) == (day, why)
    assert due(relevo, BAJA.id()) == (day, "activacion")


def test_no_crew_is_sent_to_a_baja_that_keeps_the_supply(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(BAJA.message(1, motivo="09"), BAJA.message(2))
    relevo.act(BAJA.id(1), "aceptar")
    relevo.go_to(RIPE)
    assert [one.identificador for one in partes.del_dia(timezone.localdate())] == [BAJA.id(2)]
