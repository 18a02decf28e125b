from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from atr.demo import datos
from reclamaciones.compensaciones import hoja_de_compensaciones
from reclamaciones.models import Subtipo
from tests.installation import NEW, OLD
from tests.reclamaciones.sectors import IBAN, ZEROS, Gas, both, collect, complain, unasked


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


def test_its_account_is_corrected_only_between_the_closure_and_the_payment(relevo):
    Gas.kind.start(relevo)
    correction = {"iban": IBAN, "texto": "Llama el cliente."}
    assert "por pagar" in relevo.refuses(Gas.id, "corregir_iban", **correction)
    relevo.act(Gas.id, "cerrar", resultado="01", texto="Se abona.", importe="42,50")
    assert "iban" in relevo.refuses(Gas.id, "corregir_iban", **correction | {"iban": "ES00 1234"}).lower()
    relevo.act(Gas.id, "corregir_iban", **correction)
    assert rows(unpaid=True)[0][4] == IBAN
    relevo.act(Gas.id, "anotar_pago", fecha="2026-12-03")
    assert "por pagar" in relevo.refuses(Gas.id, "corregir_iban", **correction)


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


@both
def test_the_closure_says_that_it_is_unpaid_unless_its_day_is_given(relevo, sector):
    unpaid, paid = (sector.kind.start(relevo, n) for n in (1, 2))
    closure = {"resultado": "01", "texto": "Tiene razón.", "importe": "42,5"}
    assert "Acorte" in relevo.refuses(unpaid, "cerrar", **closure | {"texto": "a" * 4000})
    assert "El pago no puede" in relevo.refuses(paid, "cerrar", **closure, fecha_pago="2026-12-04")
    assert "importe" in relevo.refuses(paid, "cerrar", resultado="01", texto="Sí.", fecha_pago="2026-12-03")
    relevo.sent()
    relevo.act(unpaid, "cerrar", **closure)
    text = "extrainfo" if sector is Gas else "Comentarios"
    assert relevo.sent().one(sector.closure)[text] == "Tiene razón. La compensación de 42,50 € está pendiente de pago."
    relevo.act(paid, "cerrar", **closure, fecha_pago="2026-12-03")
    assert relevo.sent().one(sector.closure)[text] == "Tiene razón."
    assert [row[0] for row in rows(unpaid=True)] == [unpaid]


@both
def test_one_that_was_paid_is_not_annulled(relevo, sector):
    sector.kind.start(relevo)
    direct = complain(1)
    for claim in (sector.id, direct):
        relevo.act(claim, "anotar_pago", fecha="2026-12-03", importe="10")
    assert "pago" in relevo.refuses(direct, "desistir", texto="Lo deja.")
    relevo.receive(sector.kind.annulment())
    relevo.act(sector.id, "cerrar", resultado="01", texto="Abonado.")
    assert [row[0] for row in rows(unpaid=False)] == [sector.id]


def test_nor_is_one_paid_while_its_annulment_waits(relevo):
    Gas.kind.start(relevo)
    relevo.receive(Gas.kind.annulment())
    assert "anulación" in relevo.refuses(Gas.id, "anotar_pago", fecha="2026-12-03", importe="10")


@pytest.mark.parametrize(("asked", "result"), [("05", "01"), ("06", "03")])
def test_a_retailers_silence_does_not_trap_one_that_was_paid(relevo, asked, result):
    Gas.kind.start(relevo)
    relevo.act(Gas.id, "anotar_pago", fecha="2026-12-03", importe="10")
    relevo.act(Gas.id, "solicitar_informacion", tipo=asked, texto="Un dato.")
    collect(relevo)
    relevo.go_to("2027-01-12")
    relevo.act(Gas.id, "cerrar", resultado=result, texto="Sin respuesta.")
    assert [(row[3], row[6]) for row in rows(unpaid=False)] == [(10, date(2026, 12, 3))]


def test_it_goes_to_the_retailers_own_customer_and_not_to_whoever_came_later(relevo):
    relevo.gas_points(1)
    relevo.gas_points(1, titular_documento=datos.nif(7), comercializador=NEW.codigo)
    Subtipo.objects.update(campos_minimos=[])
    relevo.receive(OLD.reclamacion(1, 1, claimer=None, claimertype="06"))
    relevo.act(Gas.id, "cerrar", resultado="01", texto="Se abona.", importe="5")
    assert rows(unpaid=True)[0][2] == datos.nif(1)
