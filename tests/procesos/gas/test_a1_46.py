"""A1_46, the annulment by reference."""

from tests.procesos.kinds import CUT


def test_an_annulment_by_reference_takes_that_order_and_not_the_retailers_latest(relevo):
    relevo.gas_points(1, 2)
    relevo.configure(aprobar_anulaciones=True)
    relevo.receive(*map(CUT.message, (1, 2)), CUT.annulment(1))
    assert [relevo.state(CUT.id(n)) for n in (1, 2)] == ["anulada", "aceptada"]
