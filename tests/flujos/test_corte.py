"""The reconnection that follows a cut."""

from tests.installation import OLD
from tests.procesos.electricidad.cases import B1, cut, household, moves, pays


def test_a_reconnection_is_not_dated_before_the_payment(relevo):
    household(relevo)
    cut(relevo)
    relevo.go_to("2026-12-21")
    relevo.receive(pays())
    relevo.go_to("2026-12-22")
    assert "21/12/2026, día del pago" in relevo.refuses(B1, "reconectar", fecha="2026-12-20")
    relevo.act(B1, "reconectar", fecha="2026-12-21")
    assert moves(relevo)[-1] == ("2026-12-21", "en_servicio")


def test_a_cut_does_not_end_the_contract_of_a_supply_since_declared_protected(relevo):
    household(relevo)
    cut(relevo)
    relevo.receive(OLD.m1(2, 1, clase="A", DatosSolicitud={"BonoSocial": "1"}))
    relevo.go_to("2027-02-15")
    assert relevo.state(OLD.id("M1", 2)) == "rechazada"
    assert "declara que es esencial o que tiene el bono social" in relevo.refuses(B1, "dar_de_baja")
