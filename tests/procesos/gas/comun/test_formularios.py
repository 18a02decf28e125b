"""What staff type into a gas action is refused if no message could take it."""

from atr.demo import datos
from tests.procesos.kinds import CUT, RIPE, SWITCH


def test_a_fact_that_a_message_or_the_register_could_not_take_is_refused(relevo):
    relevo.gas_points(1, contador_modelo="")
    relevo.gas_points(2, 3, fecha_inspeccion="2026-12-10")
    tomorrows = {"readingdate": "2026-12-17", "readingvalue": 5}
    relevo.receive(
        SWITCH.message(), CUT.message(2, operacion="A20001", **tomorrows), CUT.message(3, operacion="A10009")
    )
    relevo.go_to(RIPE)
    assert "retirado" in relevo.refuses(SWITCH.id(), "activar", lectura=0, lectura_retirado=5, **datos.contador(9))
    assert "futura" in relevo.refuses(CUT.id(2), "activar")
    # An inspection that is typed late does not replace a later one.
    relevo.act(CUT.id(3), "activar", fecha="2026-12-09", resultado_inspeccion="02")
    assert (relevo.point(3).fecha_inspeccion.day, relevo.point(3).resultado_inspeccion) == (10, "01")
    assert relevo.sent().one("A344")["resultinspection"] == "02"


def test_a_customers_refusal_is_not_blamed_on_the_distributor(relevo):
    cases = [("R86", "", "064"), ("R87", "", "065"), ("R70", "028", "028"), ("R86", "062", "062")]
    numbers = range(1, len(cases) + 1)
    relevo.gas_points(*numbers)
    relevo.exchange(*map(SWITCH.message, numbers))
    for n, (code, given, _) in zip(numbers, cases, strict=True):
        relevo.act(SWITCH.id(n), "rechazar_en_campo", motivo=code, texto="No procede", tipo_cierre=given)
    assert [m["closingtype"] for m in relevo.sent() if m.kind == "A442"] == [sent for _, _, sent in cases]
