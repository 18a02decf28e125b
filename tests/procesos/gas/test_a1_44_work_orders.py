"""What an A1_44 that cuts nothing takes from its request and from staff, and leaves in the register."""

from datetime import date

from atr.demo import datos
from tests.installation import OLD
from tests.procesos.gas.cases import DONE, TYPED
from tests.procesos.kinds import CUT, RIPE, SWITCH, due

SUSPENDED = {"estado": "suspendido_impago"}
GIVEN = {"readingdate": "2026-12-01", "readingvalue": 1020}


def order(relevo, operation, n=1, **fields):
    relevo.receive(OLD.actuacion(n, n, operation, **fields))
    return CUT.id(n)


def test_the_reading_in_a_request_is_stored_only_by_its_own_operation_and_unless_staff_type_another(relevo):
    relevo.gas_points(1, 2, 3, 4)
    cases = [
        (order(relevo, "A20001", 1, readingvalue=1020), {}),
        (order(relevo, "A20001", 2, **GIVEN), {"lectura": 1025}),
        (order(relevo, "A20001", 3), {}),
        (order(relevo, "A10005", 4, **GIVEN), {}),
    ]
    relevo.go_to("2026-12-04")
    for request, fields in cases:
        relevo.act(request, "activar", **fields)
    stored = [list(relevo.point(n).lecturas.values_list("fecha__day", "tipo", "valor")) for n in (1, 2, 3, 4)]
    assert stored == [[(3, "cliente", 1020)], [(4, "real", 1025)], [], []]


def test_a_customers_reading_below_the_last_real_one_enters_only_when_staff_confirm_it(relevo):
    relevo.gas_points(1)
    relevo.load_readings((1, "2026-11-14", 1500))
    request = order(relevo, "A20001", **GIVEN)
    assert "confirmar" in relevo.refuses(request, "activar")
    relevo.act(request, "activar", confirmar="S")
    assert relevo.point(1).lecturas.latest("fecha").valor == 1020


def test_a_typed_reading_is_not_left_out_of_the_message_for_lack_of_the_meters_data(relevo):
    relevo.gas_points(1, contador_modelo="")
    assert "contador_modelo" in relevo.refuses(order(relevo, "A10005"), "activar", lectura=7)


def test_a_removed_meters_reading_is_refused_when_no_other_meter_is_given(relevo):
    relevo.gas_points(1)
    assert "contador_numero" in relevo.refuses(order(relevo, "A10005"), "activar", lectura=7, lectura_retirado=7)


def test_an_inspection_made_during_any_order_is_recorded_with_its_day(relevo):
    relevo.gas_points(1)
    relevo.act(order(relevo, "A10005"), "activar", resultado_inspeccion="02")
    point = relevo.point(1)
    assert (point.fecha_inspeccion, point.resultado_inspeccion) == (date(2026, 12, 3), "02")


def test_an_order_done_at_a_desk_counts_a_visit_only_if_a_crew_went(relevo):
    relevo.gas_points(1, 2)
    at_a_desk, visited = order(relevo, "A20003"), order(relevo, "A20003", 2)
    relevo.act(visited, "iniciar_trabajos")
    for request in (at_a_desk, visited):
        relevo.act(request, "activar")
    done = [(m["activationtype"], int(m["visitnumber"])) for m in relevo.sent() if m.kind == "A344"]
    assert done == [("002", 0), (None, 1)]


def test_a_change_of_meter_is_reported_even_if_the_old_ones_number_was_not_known(relevo):
    relevo.gas_points(1, contador_numero="")
    request = order(relevo, "A10004")
    assert "contador_numero" in relevo.refuses(request, "activar", lectura=0)
    relevo.load_readings((1, "2026-11-14", 1000))
    assert "contador_modelo" in relevo.refuses(request, "activar", lectura=0, contador_numero="N1")
    relevo.act(request, "activar", lectura=0, lectura_retirado=1030, **datos.contador(2))
    done = relevo.sent().one("A344")
    assert (done.all("counternumber"), done["counterchange"], done["removallecture"]) == (["C00000002"], "S", "1030")
    assert list(relevo.point(1).lecturas.order_by("pk").values_list("contador__numero", flat=True)) == [
        "",
        "",
        "C00000002",
    ]


def test_a_work_order_changes_nothing_in_the_point_and_does_not_give_way_to_a_switch(relevo):
    relevo.gas_points(1, **SUSPENDED)
    relevo.receive(OLD.actuacion(1, 1, "A10005"), SWITCH.message(), OLD.actuacion(2, 1, "A10012"))
    assert due(relevo, CUT.id()) == due(relevo, CUT.id(2)) == ("2026-12-10", "activacion")
    relevo.act(CUT.id(), "activar")
    assert (relevo.sent().one("A344")["result"], relevo.point(1).estado) == ("09", "suspendido_impago")


def test_a_reading_that_the_message_would_drop_is_refused(relevo):
    relevo.gas_points(1, contador_modelo="")
    relevo.receive(CUT.message(operacion="A10005"))
    assert "contador_modelo" in relevo.refuses(CUT.id(), "activar", lectura=5)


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


def test_a_change_of_meter_takes_the_old_ones_stored_reading_of_its_day(relevo):
    relevo.gas_points(1)
    relevo.receive(OLD.actuacion(1, 1, "A10004"))
    relevo.go_to(TYPED)
    relevo.load_readings((1, RIPE, 1030))
    relevo.act(CUT.id(), "activar", fecha=RIPE, lectura=0, **datos.contador(2))
    done = relevo.sent().one("A344")
    assert (done["removallecture"], done["counterchange"], relevo.point(1).contador.desde) == ("1030", "S", DONE)
