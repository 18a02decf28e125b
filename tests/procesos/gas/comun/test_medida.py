"""Meters, readings and inspections in a gas activation."""

from datetime import date

from atr.demo import datos
from maestras.models import Contador
from tests.procesos.gas.cases import ID, activate_switch
from tests.procesos.kinds import BAJA, CUT, GAS_ALTA, MODIFICATION, RIPE, SWITCH


def test_an_implausible_reading_is_refused_with_the_last_real_one_until_it_is_confirmed(relevo):
    relevo.configure(kwh_por_m3=11)
    kinds = dict(enumerate((SWITCH, MODIFICATION, BAJA, CUT), 1))
    relevo.gas_points(*kinds)
    relevo.load_readings(*((n, "2026-11-14", 1000) for n in kinds))
    relevo.receive(*(kind.message(n) for n, kind in kinds.items()))
    relevo.go_to(RIPE)
    for n, kind in kinds.items():
        for slip in (999, 10_500):
            assert "1.000 m³ el 14/11/2026" in relevo.refuses(kind.id(n), "activar", lectura=slip)
        relevo.act(kind.id(n), "activar", lectura=999, confirmar="S")
        assert relevo.point(n).lecturas.values_list("valor", "confirmada").latest("pk") == (999, True)


def test_the_fields_of_a_meter_a_reading_or_an_inspection_must_fit_together(relevo):
    SWITCH.start(relevo)
    relevo.load_readings((1, "2026-11-14", 1000))
    new, inspected = datos.contador(2), {"lectura": 1010, "resultado_inspeccion": "01"}
    slips = [
        ({"tipo_lectura": "F"}, "Falta el campo «lectura»"),
        ({"lectura": -1}, "lectura"),
        ({"lectura": 1010, "tipo_lectura": "Z"}, "tipo_lectura"),
        ({"lectura": 1010, "lectura_retirado": 1005}, "contador_numero"),
        ({"lectura": 0} | new, "lectura_retirado"),
        ({"lectura_retirado": 1005} | new, "contador nuevo"),
        ({"lectura": 0, "lectura_retirado": 5} | new, "1.000 m³"),
        ({"lectura": 0, "lectura_retirado": 1005} | new | {"contador_tipo": ""}, "contador nuevo"),
        (inspected, "fecha_inspeccion"),
        (inspected | {"fecha_inspeccion": "2026-12-04"}, "futura"),
        (inspected | {"fecha_inspeccion": "2025-03-11"}, "12/03/2025"),
    ]
    for fields, cause in slips:
        assert cause in relevo.refuses(SWITCH.id(), "activar", **fields), fields
    # Neither the same number in another form, nor a reading that the register has, is a new one.
    relevo.load_readings((1, "2026-12-03", 1010))
    relevo.act(SWITCH.id(), "activar", contador_numero="c00000001", fecha_inspeccion="2026-12-03", **inspected)
    point = relevo.point(1)
    assert (point.contadores.get().desde, point.lecturas.count(), point.fecha_inspeccion.year) == (None, 2, 2026)


def test_that_days_stored_reading_serves_an_alta_a_work_order_and_the_meter_that_is_removed(relevo):
    relevo.free_gas_points(1, **datos.contador(1))
    relevo.gas_points(2, 3)
    relevo.load_readings((1, "2026-12-02", 5))
    relevo.receive(GAS_ALTA.message(1), CUT.message(2, operacion="A10005"), SWITCH.message(3))
    assert "03/12/2026" in relevo.refuses(GAS_ALTA.id(), "activar")
    relevo.load_readings(*((n, "2026-12-03", 9, {"tipo": "cliente"}) for n in (1, 2)))
    relevo.load_readings(*((n, "2026-12-03", 7) for n in (1, 3)))
    relevo.sent()
    relevo.act(GAS_ALTA.id(), "activar")
    relevo.act(CUT.id(2), "activar")
    relevo.act(SWITCH.id(3), "activar", lectura=0, **datos.contador(4))
    assert [message.all("reallecture") for message in relevo.sent()] == [["7"], ["9"], ["0", "7"], ["7", "0"]]
    assert relevo.point(1).contador.desde is None


def test_a_reading_is_never_made_up(relevo):
    assert "lectura" in relevo.refuses(SWITCH.start(relevo), "activar")


def test_a_new_meter_inherits_nothing_from_the_one_that_it_replaces(relevo):
    SWITCH.start(relevo)
    assert "contador_modelo" in relevo.refuses(ID, "activar", lectura=0, lectura_retirado=9, contador_numero="N1")
    assert activate_switch(relevo, lectura_retirado=9, **datos.contador(2)).one("A342")["counternumber"] == "C00000002"
    assert list(Contador.objects.order_by("pk").values_list("hasta", flat=True)) == [date(2026, 12, 3), None]
