from datetime import date
from decimal import Decimal

from django.core.management import call_command

from atr.demo import datos
from reclamaciones.compensaciones import hoja_de_compensaciones
from tests.reclamaciones.sectors import IBAN, ZEROS, Gas, both, unasked


def rows(*, unpaid):
    return [row[:7] for row in hoja_de_compensaciones(pendientes=unpaid).filas]


@both
def test_finance_is_told_of_one_until_it_is_paid(relevo, sector):
    sector.kind.start(relevo)
    for account in (IBAN, ZEROS):
        relevo.receive(unasked(sector, **sector.variable("04", account)))
    relevo.act(sector.id, "cerrar", resultado="01", texto="Se abona.", importe="42,50")
    row = (sector.id, datos.cups(1), datos.nif(1), Decimal("42.50"), IBAN, date(2026, 12, 3))
    assert rows(unpaid=True) == [(*row, None)]
    for day in ("2026-12-02", "2026-12-04"):
        assert "El pago no puede" in relevo.refuses(sector.id, "anotar_pago", fecha=day)
    relevo.act(sector.id, "anotar_pago", fecha="2026-12-03")
    assert (rows(unpaid=True), rows(unpaid=False)) == ([], [(*row, date(2026, 12, 3))])
    assert "por pagar" in relevo.refuses(sector.id, "anotar_pago", fecha="2026-12-03")
    relevo.act(sector.id, "deshacer_pago", texto="Devuelto.", iban="ES79 2100 0813 6101 2345 6789")
    assert rows(unpaid=True)[0][4] == "ES7921000813610123456789"


def test_one_that_is_paid_before_the_closure_is_never_owed(relevo, tmp_path):
    Gas.kind.start(relevo)
    relevo.act(Gas.id, "anotar_accion", texto="Abonar.", tipo="pago")
    relevo.act(Gas.id, "anotar_pago", fecha="2026-12-03", importe="10")
    assert "Consta un pago de 10,00 €" in relevo.refuses(Gas.id, "cerrar", resultado="02", texto="No.")
    assert "Consta un pago" in relevo.refuses(Gas.id, "cerrar", resultado="01", texto="Sí.", importe="11")
    relevo.act(Gas.id, "cerrar", resultado="01", texto="Abonado.")
    assert relevo.sent().one("A348")["creditedcompensation"] == "10"
    for options, lines in (((), 2), (("--pendientes",), 1)):
        call_command("exportar_compensaciones", tmp_path / "c.csv", *options)
        assert len((tmp_path / "c.csv").read_text().splitlines()) == lines


def test_a_closure_with_no_amount_has_nothing_to_pay(relevo):
    Gas.kind.start(relevo)
    assert "no es un IBAN" in relevo.refuses(Gas.id, "cerrar", resultado="01", texto="Sí.", importe="1", iban=ZEROS)
    relevo.act(Gas.id, "cerrar", resultado="01", texto="Resuelta.", importe="0")
    assert (rows(unpaid=False), relevo.request(Gas.id).acciones()) == ([], {})
