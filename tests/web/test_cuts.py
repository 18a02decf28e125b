"""The pages of electricity's bajas, cuts, transfers and self-readings."""

from django.urls import reverse

from atr.demo import datos
from atr.models import Solicitud
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    B1,
    TEMPORARY,
    TWO_MONTHS,
    cor_answers,
    cut,
    end_contract,
    household,
    latest,
    pays,
)
from tests.procesos.kinds import reopening
from tests.web.desk import listed, visit, words
from tests.web.site import html, page_of, submit, text


def test_reconnections_due_head_the_home_page_and_the_crews_list(relevo, admin_client, admin_user):
    household(relevo, 1, 2)
    household(relevo, 3, estado="suspendido_impago")
    relevo.gas_points(4, estado="suspendido_impago")
    relevo.receive(OLD.b1(2, 2))
    cut(relevo)
    relevo.go_to("2026-12-18")
    relevo.receive(pays(), NEW.c1(3, 3), reopening(4, 4))
    admin_client.force_login(admin_user)
    home = html(visit(admin_client, "hoy"))
    card = home.xpath("//a[contains(@class, 'tarjeta')]")[0]
    assert B1 in home.xpath("string(//tbody/tr[1])")
    assert card.text_content().split()[:2] == ["2", "Reconexiones"]
    assert set(listed(admin_client, cola="reconectar")) == {B1, OLD.id("A1_44", 4)}
    assert listed(admin_client, estado="por_reconectar") == [B1]
    first = html(visit(admin_client, "partes", sector="electricidad")).xpath("//article")[0]
    assert first.xpath("string(.//h3)") == "Reconexión Reconectar el suministro"
    (button,) = first.xpath(".//a[contains(@href, '/reconectar/')]/@href")
    submit(admin_client, button)
    assert relevo.point(1).estado == "en_servicio" and B1 not in listed(admin_client, cola="reconectar")


def test_a_cut_is_listed_once_it_has_lasted_two_months(relevo, admin_client, admin_user):
    household(relevo)
    cut(relevo)
    for day, expected in (("2027-02-13", []), (TWO_MONTHS, [B1])):
        relevo.go_to(day)
        admin_client.force_login(admin_user)
        assert listed(admin_client, cola="cortadas") == expected
        assert ("Dar de baja, hoy no" in text(admin_client.get(page_of(relevo, B1)))) == (not expected)
    assert "Cortes de más de dos meses 1" in words(visit(admin_client, "hoy"))
    assert "Cortes de más" not in words(visit(admin_client, "hoy", sector="gas"))
    assert html(admin_client.get(page_of(relevo, B1))).xpath("//li[@aria-current='step']/strong/text()") == ["Cortada"]
    submit(admin_client, page_of(relevo, B1, "dar_de_baja"))
    assert relevo.point(1).estado == "baja"


def test_an_ended_temporary_contract_is_listed_and_staff_end_it_from_there(relevo, admin_client, admin_user):
    household(relevo, 1, **TEMPORARY)
    household(relevo, 2, **TEMPORARY | {"contrato_hasta": "2026-12-11"})
    relevo.go_to("2026-12-10")
    admin_client.force_login(admin_user)
    assert "Contratos temporales terminados 1" in words(visit(admin_client, "hoy"))
    (url,) = html(visit(admin_client, "por_iniciar", "B2")).xpath("//td/a[contains(@class, 'btn')]/@href")
    assert url.partition("?")[0] in html(visit(admin_client, "punto", datos.cups(1))).xpath("//a/@href")
    form = html(admin_client.get(url))
    assert form.xpath("//option[@selected]/@value") == ["01"]
    fields = {"motivo": "01", "contrato": form.xpath("//input[@name='contrato']/@value")[0]}
    for wrong, cause in (({"fecha": "09/12/2026"}, "no termina hasta"), ({"contrato": "0"}, "ha cambiado")):
        assert cause in text(admin_client.post(url, fields | wrong))
    assert "Dada de baja de oficio" in text(admin_client.post(url, fields, follow=True))
    assert "ningún contrato" in text(admin_client.post(url, fields, follow=True))
    assert Solicitud.objects.count() == 1 and "No queda ninguno" in words(visit(admin_client, "por_iniciar", "B2"))
    assert admin_client.get(reverse("iniciar", args=[datos.cups(2), "B1"])).status_code == 404


def test_the_pages_of_a_self_reading_a_transfer_and_a_reconnection_say_what_they_have(relevo, admin_client):
    household(relevo, 1, 2)
    household(relevo, 3, estado="suspendido_impago")
    relevo.receive(OLD.w1(1, 1, 1050, 2060, 3070), OLD.b1(2, 2, "02"), pays(3))
    relevo.receive(cor_answers("08", n=2))
    assert all(value in text(admin_client.get(page_of(relevo, OLD.id("W1", 1)))) for value in ("1050,00", "3070,00"))
    transfer = admin_client.get(page_of(relevo, latest("T1", 2).identificador))
    assert "01 · Oferta a la COR" in text(transfer) and "02 · Respuesta de la COR" in text(transfer)
    for link in html(transfer).xpath("//table[contains(@class, 'intercambios')]//td[1]/a/@href"):
        assert admin_client.get(link).status_code == 200
    assert "Lo que pide" not in text(admin_client.get(page_of(relevo, OLD.id("B1", 3))))


def test_the_reports_time_a_cut_to_its_own_day_and_leave_b2_out(relevo, admin_client, admin_user):
    household(relevo, 1, 2, 3)
    cut(relevo, 1, 2)
    end_contract(3, motivo="04", fecha="2026-12-01")
    relevo.go_to(TWO_MONTHS)
    relevo.act(B1, "dar_de_baja")
    admin_client.force_login(admin_user)
    page = words(visit(admin_client, "informes", informe="tiempos", desde="2026-12-01", hasta=TWO_MONTHS))
    assert "Baja o corte de electricidad Media: 11,0 2 11,0 11 11 11" in page
    assert "Baja de oficio de electricidad Media" not in page
