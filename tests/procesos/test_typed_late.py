"""Gas work that is typed days after it was done takes its own day: in the messages, the register and the fees."""

from datetime import date

from atr.demo import datos
from atr.models import CargoReconexion
from maestras.models import DerechoReconexion
from tests.installation import OLD
from tests.procesos.kinds import BAJA, CUT, END_OF_CONTRACT, GAS_ALTA, HOLDER_SWITCH, RIPE, transfer

DONE, TYPED = date(2026, 12, 16), "2026-12-21"
INSPECTED = {"fecha_inspeccion": RIPE, "resultado_inspeccion": "02"}
NEW_METER = {"lectura": 0, "lectura_retirado": 1030, **datos.contador(2)}


def stored_readings(point):
    return list(point.lecturas.order_by("pk").values_list("contador__numero", "fecha", "valor"))


def last_move(point):
    return point.movimientos.latest("pk").fecha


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


def test_a_cut_suspends_the_point_from_its_day_with_that_days_reading(relevo):
    CUT.start(relevo)
    relevo.go_to(TYPED)
    relevo.act(CUT.id(), "activar", fecha=RIPE, lectura=40)
    point = relevo.point(1)
    assert (last_move(point), stored_readings(point)) == (DONE, [("C00000001", DONE, 40)])


def test_a_cut_made_before_a_closure_for_safety_and_typed_after_it_still_leaves_the_debt(relevo):
    CUT.start(relevo)
    relevo.go_to(TYPED)
    relevo.receive(OLD.actuacion(2, 1, "A10007"))
    relevo.act(CUT.id(2), "activar")
    relevo.act(CUT.id(), "activar", fecha=RIPE)
    assert (relevo.point(1).estado, relevo.point(1).suspendido) == ("cortado", True)


def test_a_transfer_gives_both_retailers_its_day_and_first_the_meter_that_each_bills_by(relevo):
    END_OF_CONTRACT.start(relevo)
    relevo.go_to(TYPED)
    assert "fecha prevista" in relevo.refuses(transfer().identificador, "activar", fecha="2026-12-15", lectura=1)
    relevo.act(transfer().identificador, "activar", fecha=RIPE, **NEW_METER, **INSPECTED)
    out, point = relevo.sent(), relevo.point(1)
    told = [(out.one(kind)["transfereffectivedate"], out.one(kind).all("reallecture")) for kind in ("A1550", "A15S50")]
    assert told == [(RIPE, ["0", "1030"]), (RIPE, ["1030", "0"])]
    assert (point.contrato.desde, point.fecha_inspeccion) == (DONE, DONE)
    assert stored_readings(point) == [("C00000001", DONE, 1030), ("C00000002", DONE, 0)]


def test_a_change_of_meter_takes_the_old_ones_stored_reading_of_its_day(relevo):
    relevo.gas_points(1)
    relevo.receive(OLD.actuacion(1, 1, "A10004"))
    relevo.go_to(TYPED)
    relevo.load_readings((1, RIPE, 1030))
    relevo.act(CUT.id(), "activar", fecha=RIPE, lectura=0, **datos.contador(2))
    done = relevo.sent().one("A344")
    assert (done["removallecture"], done["counterchange"], relevo.point(1).contador.desde) == ("1030", "S", DONE)


def test_a_reconnection_is_charged_at_the_fee_of_its_day(relevo):
    DerechoReconexion.objects.create(desde="2026-01-01", importe=90)
    DerechoReconexion.objects.create(desde="2026-12-17", importe=99)
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.receive(HOLDER_SWITCH.message())
    relevo.go_to(TYPED)
    assert "Una reconexión" in relevo.refuses(HOLDER_SWITCH.id(), "activar", fecha="2026-12-04", lectura=1)
    relevo.act(HOLDER_SWITCH.id(), "activar", fecha=RIPE, lectura=1)
    assert CargoReconexion.objects.values_list("fecha", "importe").get() == (DONE, 90)
    assert relevo.sent().one("A341")["interventiondate"] == RIPE


def test_an_alta_starts_its_contract_on_its_day_with_a_correct_inspection(relevo):
    GAS_ALTA.start(relevo)
    relevo.go_to(TYPED)
    relevo.act(GAS_ALTA.id(), "activar", fecha=RIPE, hora="09:00", **GAS_ALTA.activation)
    point = relevo.point(1)
    assert (point.contrato.desde, point.fecha_inspeccion, point.resultado_inspeccion) == (DONE, DONE, "01")


def test_a_baja_is_not_dated_inside_its_notice(relevo):
    BAJA.start(relevo)
    relevo.go_to(TYPED)
    assert "15/12/2026" in relevo.refuses(BAJA.id(), "activar", fecha="2026-12-14", lectura=1)
