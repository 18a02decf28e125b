"""Nobody loses their gas wrongly, and whoever has lost it can get it back."""

from datetime import date

import pytest

from atr.demo import datos
from atr.demo.mensajes import producto
from atr.models import CargoReconexion, Solicitud
from tests.installation import CUR, NEW, OLD, THIRD
from tests.procesos.kinds import (
    BAJA,
    CUT,
    END_OF_CONTRACT,
    MODIFICATION,
    PLAIN_SWITCH,
    RIPE,
    SWITCH,
    due,
    fixed,
    foreseen,
    products,
    reason,
    refusal,
    reopening,
    transfer,
    update_point,
)

SUSPENDED = {"estado": "suspendido_impago"}
CREW_OUT = ("iniciar_trabajos", {}), ("abrir_incidencia", {"motivo": "031"})

# The CUR's refusal


def test_only_a_refusal_for_non_payment_of_a_supply_known_not_to_be_essential_releases_the_baja(relevo):
    cases = dict(enumerate([("R11", "0"), (None, "0"), ("R97", "1"), ("R97", "")], 1))
    relevo.gas_points(*cases)
    relevo.receive(*map(END_OF_CONTRACT.message, cases))
    relevo.go_to(RIPE)
    for n, (code, essential) in cases.items():
        update_point(relevo, n, esencial=essential)
        relevo.receive(refusal(n, code))
        refused = transfer(n)
        assert (refused.estado, "esencial" in refused.aviso, bool(refused.aviso)) == ("aceptada", code == "R97", True)
        assert "traspaso" in relevo.refuses(BAJA.id(n), "activar", lectura=1)
        assert "ha rechazado" in relevo.refuses(refused.identificador, "activar", lectura=1)
    for action, fields in CREW_OUT:
        assert "traspaso" in relevo.refuses(BAJA.id(), action, **fields)
    relevo.receive(refusal(1, "R97"))
    assert (transfer().estado, transfer().motivo, transfer().aviso) == ("rechazada", "R97", "")


def test_a_refused_transfer_is_offered_again_with_the_mended_data_and_time_to_answer(relevo):
    END_OF_CONTRACT.start(relevo)
    offer = transfer().identificador
    assert "no lo ha rechazado" in relevo.refuses(offer, "ofrecer_de_nuevo")
    relevo.exchange(refusal(1, "R11"))
    update_point(relevo, calle="Corregida")
    assert "16/12/2026" in relevo.refuses(offer, "ofrecer_de_nuevo", fecha="2026-12-15")
    assert "90 días" in relevo.refuses(offer, "ofrecer_de_nuevo", fecha="2027-12-16")
    for today, asked, day in (("2026-12-03", None, RIPE), ("2026-12-04", RIPE, RIPE), (RIPE, None, "2026-12-17")):
        relevo.go_to(today)
        relevo.receive(refusal(1, "R11"))
        relevo.act(offer, "ofrecer_de_nuevo", **{"fecha": asked} if asked else {})
        again = relevo.sent().one("A1350")
        assert (again["reqtransferdate"], again["reqcode"]) == (day, transfer().codigo)
        assert (again.all("street")[-1], transfer().aviso) == ("Corregida", "")
    relevo.go_to("2026-12-17")
    relevo.act(offer, "activar", lectura=1)
    assert relevo.point(1).contrato.comercializador.codigo == CUR.codigo


def test_a_transfer_closed_by_a_refusal_can_be_offered_again_while_its_baja_is_open(relevo):
    relevo.gas_points(1, 2, 3)
    relevo.receive(*map(END_OF_CONTRACT.message, (1, 2, 3)))
    relevo.receive(*map(refusal, (1, 2, 3)))
    update_point(relevo, esencial="1")
    for action, fields in CREW_OUT:
        assert "esencial" in relevo.refuses(BAJA.id(), action, **fields)
    relevo.receive(SWITCH.message(3))
    for n in (1, 3):
        relevo.act(transfer(n).identificador, "ofrecer_de_nuevo")
    assert [transfer(n).estado for n in (1, 3)] == ["aceptada", "paralizada"]
    relevo.go_to(RIPE)
    assert "traspaso" in relevo.refuses(BAJA.id(), "activar", lectura=1)
    relevo.act(BAJA.id(2), "activar", lectura=1)
    assert "ya no está en curso" in relevo.refuses(transfer(2).identificador, "ofrecer_de_nuevo")


def test_a_baja_whose_transfer_format_1_closed_for_another_cause_is_not_carried_out(relevo):
    END_OF_CONTRACT.start(relevo)
    relevo.receive(refusal())
    Solicitud.objects.filter(pk=transfer().pk).update(motivo="R11")
    relevo.go_to(RIPE)
    assert "ofrezca de nuevo" in relevo.refuses(BAJA.id(), "activar", lectura=1)


def test_the_offer_tells_of_a_suspension_and_is_never_made_with_half_an_address_or_to_the_sender(relevo):
    relevo.gas_points(1, **SUSPENDED)
    relevo.gas_points(2, titular_calle="Propia")
    relevo.gas_points(3, comercializador=CUR.codigo)
    out = relevo.exchange(*map(END_OF_CONTRACT.message, (1, 2)), CUR.baja(3, 3, "05"))
    assert (len(out), out.one("A1350")["suspbajaimpagoencurso"], out.one("A1350")["typefiscaladdress"]) == (2, "S", "S")
    assert "domicilio del titular" in relevo.request(BAJA.id(2)).aviso
    assert "propio CUR" in relevo.request(CUR.id("A1_04", 3)).aviso


# Paying


@pytest.mark.parametrize("operation", ["A10002", "A10023"])
def test_a_reopening_after_payment_closes_the_pending_cut_and_is_due_in_48_hours(relevo, operation):
    relevo.gas_points(1, 2, 3, 4)
    relevo.receive(*map(CUT.message, (1, 2, 3)), CUT.message(4, operacion="A10005"))
    relevo.act(CUT.id(2), "iniciar_trabajos")
    relevo.exchange(SWITCH.message(3))
    out = relevo.exchange(*(reopening(10 + n, n, operation) for n in (1, 2, 3, 4)))
    closings = [(m["comreferencenum"][-1], reason(m), m["closingtype"]) for m in out if m.kind == "A444"]
    assert closings == [(n, "R88", "023") for n in "123"]
    assert [relevo.state(CUT.id(n)) for n in (1, 2, 3, 4)] == ["rechazada_en_campo"] * 3 + ["aceptada"]
    assert ["cuadrilla" in relevo.request(CUT.id(10 + n)).aviso for n in (1, 2)] == [False, True]
    assert due(relevo, CUT.id(11)) == ("2026-12-05", "activacion")


def test_a_reopening_that_waits_for_review_is_due_all_the_same_and_already_stops_the_cut(relevo):
    CUT.start(relevo)
    relevo.configure(revision_manual=["A1_44"])
    relevo.go_to(RIPE)
    relevo.receive(reopening(2))
    assert due(relevo, CUT.id(2)) == ("2026-12-18", "respuesta")
    for action in ("activar", "iniciar_trabajos"):
        assert "se ha pagado" in relevo.refuses(CUT.id(), action)
    assert "18/12/2026" in relevo.refuses(CUT.id(2), "aceptar", fecha="2026-12-19")
    relevo.act(CUT.id(2), "rechazar", motivo="R70")
    relevo.act(CUT.id(), "activar")


def test_a_baja_for_a_debt_that_was_paid_is_flagged_and_refused_unless_the_payment_is_taken_back(relevo):
    relevo.gas_points(1, 2, 3, 4)
    relevo.receive(*(BAJA.message(n, motivo="02") for n in (1, 2, 3)), BAJA.message(4))
    relevo.receive(*(reopening(n, n) for n in (1, 2, 3, 4)), reopening(13, 3, "A10023"))
    for n in (1, 13):
        relevo.act(CUT.id(n), "activar")
    relevo.configure(aprobar_anulaciones=True)
    relevo.receive(*map(CUT.annulment, (2, 3)))
    relevo.go_to(RIPE)
    assert ["se ha pagado" in relevo.request(BAJA.id(n)).aviso for n in (1, 2, 3, 4)] == [True, False, True, False]
    for n in (1, 3):
        assert "se ha pagado" in relevo.refuses(BAJA.id(n), "activar", lectura=1)
    for action, fields in CREW_OUT:
        assert "se ha pagado" in relevo.refuses(BAJA.id(), action, **fields)
    for n in (2, 4):
        relevo.act(BAJA.id(n), "activar", lectura=1)


def test_a_reopening_left_open_neither_stops_a_later_cut_nor_keeps_its_payment_out(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(reopening(11, 1), reopening(12, 2), *map(CUT.message, (1, 2)), reopening(21, 1))
    assert (relevo.state(CUT.id(21)), relevo.state(CUT.id(1))) == ("aceptada", "rechazada_en_campo")
    relevo.go_to(RIPE)
    relevo.act(CUT.id(2), "activar")


# Bajas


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


def test_no_crew_takes_away_the_supply_of_a_point_that_has_changed_hands(relevo):
    relevo.gas_points(1, 2, 3, 4)
    closures = [CUT.message(n, operacion="A10007") for n in (2, 3)]
    relevo.receive(BAJA.message(), *closures, CUT.message(4, operacion="A10005"))
    relevo.act(CUT.id(3), "iniciar_trabajos")
    for n in (1, 2, 3, 4):
        update_point(relevo, n, comercializador=THIRD.codigo)
    for request, action in ((BAJA.id(), "iniciar_trabajos"), (CUT.id(2), "iniciar_trabajos"), (CUT.id(2), "activar")):
        assert "ya no es del comercializador" in relevo.refuses(request, action)
    relevo.act(CUT.id(4), "iniciar_trabajos")
    # What a crew was rightly sent to do is recorded.
    for n in (3, 4):
        relevo.act(CUT.id(n), "activar")
    assert [relevo.point(n).estado for n in (2, 3, 4)] == ["en_servicio", "cortado", "en_servicio"]


def test_a_new_holder_is_not_cut_for_the_last_ones_debt(relevo):
    CUT.start(relevo)
    relevo.receive(MODIFICATION.message())
    relevo.act(MODIFICATION.id(), "activar", lectura=1)
    relevo.go_to(RIPE)
    assert "titular" in relevo.refuses(CUT.id(), "activar")


# A cut that meets a switch


def test_a_cut_made_just_before_a_switch_arrived_is_recorded_and_the_switch_reconnects(relevo):
    relevo.gas_points(1, 2, 3)
    relevo.receive(*map(CUT.message, (1, 2, 3)))
    relevo.go_to("2026-12-15")
    for n in (1, 3):
        relevo.act(CUT.id(n), "iniciar_trabajos")
    relevo.go_to(RIPE)
    relevo.exchange(SWITCH.message(1), SWITCH.message(2), PLAIN_SWITCH.message(3))
    assert all("cuadrilla" in relevo.request(one).aviso for one in (CUT.id(), SWITCH.id()))
    assert ("partes" in relevo.request(SWITCH.id(2)).aviso, relevo.request(CUT.id(2)).aviso) == (True, "")
    assert "paralizada" in relevo.refuses(CUT.id(2), "activar")
    relevo.go_to("2026-12-17")
    assert "16/12/2026" in relevo.refuses(CUT.id(), "activar")

    for n in (1, 3):
        relevo.act(CUT.id(n), "activar", fecha=RIPE)
    out, switch = relevo.sent(), relevo.request(SWITCH.id())
    assert [m.kind for m in out if m["cups"] != datos.cups(2)] == ["A344", "A2542", "A344"]
    assert (out.one("A2542")["informationtype"], out.one("A2542")["interventiondate"]) == ("060", "2026-12-21")
    assert (relevo.point(1).estado, switch.aviso, switch.espera) == ("suspendido_impago", "", "reconexion")
    assert due(relevo, SWITCH.id()) == ("2027-01-06", "activacion")
    assert "21/12/2026" in relevo.refuses(SWITCH.id(), "activar", lectura=1)
    assert "21/12/2026" in relevo.refuses(SWITCH.id(), "comunicar", motivo="060", fecha="2026-12-18")
    relevo.go_to("2026-12-21")
    relevo.act(SWITCH.id(), "activar", lectura=1)
    assert (relevo.point(1).estado, CargoReconexion.objects.get().agente.codigo) == ("en_servicio", NEW.codigo)


def test_a_retailer_that_declined_arrears_is_flagged_if_the_point_is_cut_after_all(relevo):
    SWITCH.start(relevo, disconnectedserviceaccepted="N", **fixed("2026-12-22"))
    relevo.sent()
    update_point(relevo, **SUSPENDED)
    assert ("no asumirlo" in relevo.request(SWITCH.id()).aviso, relevo.sent()) == (True, [])
    assert due(relevo, SWITCH.id()) == ("2026-12-22", "activacion")


# Work orders


def test_a_point_can_be_closed_for_debt_and_for_safety_and_each_reopening_ends_only_its_own_cause(relevo):
    # The operation; then the point's state, and the `supplystatus` that its A3 gives.
    steps = """A10010 cortado 11, A10002 cortado 20, A10001 en_servicio 02, A10011 suspendido_impago 05,
    A10030 suspendido_impago 05, A10007 cortado 20, A10005 cortado 20, A10008 suspendido_impago 05,
    A10023 en_servicio 02, A10003 cortado 04, A10011 cortado 05, A10002 cortado 20, A20002 en_servicio 02"""
    relevo.gas_points(1)
    expected, day = [], 0
    for n, (operation, state, status) in enumerate(map(str.split, steps.split(",")), 1):
        relevo.receive(OLD.actuacion(n, 1, operation))
        if operation == "A10011":
            day += 1
            relevo.go_to(("2026-12-15", "2026-12-28")[day - 1])
        relevo.act(CUT.id(n), "activar")
        assert relevo.point(1).estado == state, n
        reopened = state == "en_servicio" and operation != "A20002"
        expected.append((status, "00" if state == "en_servicio" else "99", reopened))
    done = [message for message in relevo.sent() if message.kind == "A344"]
    assert [(m["supplystatus"], m["servicestatus"], m["activationtype"] == "001") for m in done] == expected
    moves = relevo.point(1).movimientos.order_by("pk").values_list("estado", flat=True)
    assert list(moves)[:3] == ["cortado", "en_servicio", "suspendido_impago"]


def test_every_reopening_for_safety_ends_a_closure(relevo):
    operations = ["A10001", "A10006", "A10008", "A10013", "A10015", "A10016", "A10017", "A10018", "A10030", "A20002"]
    numbers = range(1, len(operations) + 1)
    relevo.gas_points(*numbers, estado="cortado")
    relevo.receive(*map(reopening, numbers, numbers, operations))
    for n in numbers:
        assert relevo.request(CUT.id(n)).reconecta
        relevo.act(CUT.id(n), "activar")
        assert relevo.point(n).estado == "en_servicio"


def test_a_work_order_does_to_the_register_what_its_label_says(relevo):
    relevo.gas_points(1, telemedida="S")
    relevo.load_readings((1, "2026-11-14", 1000))
    given = {"readingdate": "2026-12-01", "readingvalue": 1020}
    orders = ("A10004", {}), ("A10009", {}), ("A20001", given), ("A20004", {})
    relevo.receive(*(OLD.actuacion(n, 1, operation, **fields) for n, (operation, fields) in enumerate(orders, 1)))
    relevo.act(CUT.id(3), "activar")
    for number in ("", "C00000001"):
        assert "contador_numero" in relevo.refuses(CUT.id(1), "activar", lectura=1030, contador_numero=number)
    relevo.act(CUT.id(1), "activar", lectura=0, lectura_retirado=1030, **datos.contador(2))
    assert "resultado_inspeccion" in relevo.refuses(CUT.id(2), "activar")
    relevo.act(CUT.id(2), "activar", resultado_inspeccion="02")
    relevo.act(CUT.id(4), "activar")
    point = relevo.point(1)
    assert (point.contador.numero, point.contador.desde, point.telemedida) == ("C00000002", date(2026, 12, 3), False)
    assert (point.fecha_inspeccion, point.resultado_inspeccion) == (date(2026, 12, 3), "02")
    assert list(point.lecturas.order_by("pk").values_list("contador__numero", "fecha__day", "tipo", "valor"))[1:] == [
        ("C00000001", 1, "cliente", 1020),
        ("C00000001", 3, "real", 1030),
        ("C00000002", 3, "real", 0),
    ]
