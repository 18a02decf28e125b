from datetime import date
from urllib.parse import urljoin

import pytest
from django.urls import reverse

from atr.listados.colas import Jornada, en_cola
from maestras.tablas.calendario import Calendario
from tests.installation import NEW, OLD
from tests.procesos.kinds import POWER_CLAIM
from tests.reclamaciones.sectors import IBAN, LINK, Power, collect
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
    collect(relevo)
    relevo.go_to("2026-12-24")
    clerk.force_login(user("Supervisión"))
    page = text(clerk.get(page_of(relevo, CLAIM)))
    assert "No se puede cerrar mientras quede alguna pendiente" in page
    assert "no ha respondido en su plazo, que terminó el 23/12/2026" in page
    cancel = page_of(relevo, CLAIM, "cancelar_accion")
    page = text(submit(clerk, cancel, numero="1", texto="No abre.", por_el_reclamante="on"))
    assert "Por causa del reclamante: No abre." in page and "Cancelada el 24/12/2026" in page


def test_an_electricity_claim_has_the_same_page_with_the_points_readings_if_it_is_about_them(relevo, clerk):
    claim = POWER_CLAIM.start(relevo, DatosSolicitud={"Prioritario": "S", "ReferenciaOrigen": "OMIC-7"})
    relevo.act(claim, "solicitar_informacion", tipo="05", texto="El IBAN.", documento_url=LINK, documento_tipo="06")
    relevo.receive(Power.answer("Aquí va.", **Power.variable("04", IBAN)))
    page = clerk.get(page_of(relevo, claim))
    for words in ("009 · Disconformidad con lectura facturada", "Tipo 02 · Facturación y medida", "Prioridad alta"):
        assert words in text(page)
    for words in ("OMIC-7", "FE0000001", "05 · IBAN", f"06 · Facturas: {LINK}", IBAN, "Respondida el 03/12/2026"):
        assert words in text(page)
    assert "04 · Información del comercializador" in text(page) and html(page).xpath("//section[@id='lecturas']")
    closed = submit(clerk, page_of(relevo, claim, "retipificar"), subtipo="002")
    assert "Llegó como 009" in text(closed) and not html(closed).xpath("//section[@id='lecturas']")


def test_both_sectors_share_the_queues_and_the_report(relevo, user, clerk):
    power = POWER_CLAIM.start(relevo)
    working = en_cola("reclamaciones", Jornada(date(2026, 12, 3), Calendario.cargar()))
    assert {claim.identificador for claim in working} == {CLAIM, power}
    relevo.act(power, "cerrar", resultado="02", texto="Es correcta.")
    by_subtype = clerk.get(reverse("informes"), {"informe": "reclamaciones"}).context["apartados"][3]["datos"]
    assert [(row[0].rpartition(" ")[2], *row[1:]) for row in by_subtype.filas] == [
        ("(electricidad)", 1, 0, 0, 1),
        ("(gas)", 0, 1, 0, 1),
    ]
