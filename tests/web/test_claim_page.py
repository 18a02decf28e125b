from urllib.parse import urljoin

import pytest

from tests.installation import NEW, OLD
from tests.web.site import CLAIM, html, page_of, submit, text

READING = {"claimreference": {"reading": {"readingdate": "2026-11-30", "readingvalue": 2140}}}


@pytest.fixture
def clerk(relevo, user, client):
    relevo.gas_points(7)
    relevo.receive(OLD.reclamacion(7, 7, priority="1", legallimitdate="2026-12-10"))
    client.force_login(user("Reclamaciones"))
    return client


def test_the_claim_is_told_in_plain_spanish_beside_the_points_others(relevo, clerk):
    relevo.receive(NEW.reclamacion(1, 7))
    page = text(clerk.get(page_of(relevo, CLAIM)))
    for words in (
        "009 · Disconformidad con lectura facturada",
        "Prioridad alta",
        "10/12/2026 quedan 3 días hábiles",
        "Número de factura FG0000007",
        "Otras reclamaciones del punto 009",
    ):
        assert words in page


def test_retipifying_shows_what_is_missing_and_offers_to_ask_for_it(relevo, clerk):
    url = page_of(relevo, CLAIM, "retipificar")
    (note,) = html(submit(clerk, url, subtipo="036")).xpath("//*[@data-subtipo][not(@hidden)]")
    assert "Consta: CUPS" in note.text_content() and "Falta: lectura" in note.text_content()

    (form,) = html(clerk.get(ask := urljoin(url, note.xpath(".//a/@href")[0]))).xpath("//section/form")
    assert "necesitamos: lectura, fecha de la lectura" in form.fields["texto"]
    clerk.post(ask, dict(form.form_values()))
    relevo.go_to("2026-12-03", "10:05")
    relevo.receive(OLD.informacion_de_reclamacion(7, "03", claimreferencelist=READING))
    relevo.go_to("2026-12-03", "10:10")

    assert "Falta" not in html(clerk.get(url)).xpath("string(//*[@data-subtipo='036'])")
    turns = html(submit(clerk, url, subtipo="036")).xpath("//li[contains(@class, 'turno')]/p[1]/text()")
    assert [turn.partition(" el ")[0].strip() for turn in turns] == [
        "reclama",
        "pide datos para retipificar",
        "responde",
        "retipifica",
    ]


def test_closing_offers_only_the_allowed_results_and_says_why_not_the_others(relevo, clerk):
    url = page_of(relevo, CLAIM, "cerrar")
    response = clerk.get(url)
    assert html(response).xpath("//select[@name='resultado']/option/@value") == ["", "01", "02"]
    assert "No gestionable: no se ha pedido ninguna información" in text(response)
    assert "No se puede cerrar como" in text(submit(clerk, url, resultado="03", texto="Sin datos."))
    closed = text(submit(clerk, url, resultado="01", texto="Refacturado.", importe="23,4"))
    assert "Cerrada como 01 · Procedente" in closed and "23,40 €" in closed


def test_the_page_says_what_stands_in_the_way_of_closing(relevo, user, clerk):
    relevo.act(CLAIM, "anotar_accion", texto="Visitar.")
    relevo.act(CLAIM, "solicitar_informacion", tipo="01", texto="¿Teléfono?")
    relevo.go_to("2026-12-24")
    clerk.force_login(user("Supervisión"))
    page = text(clerk.get(page_of(relevo, CLAIM)))
    assert "No se puede cerrar mientras quede alguna pendiente" in page
    assert "no ha respondido en su plazo, que terminó el 23/12/2026" in page
