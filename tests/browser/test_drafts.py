"""What is typed outlives the page that it was typed in, and nobody else finds it."""

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from maestras.models import Distribuidora
from tests.conftest import PASSWORD
from tests.web.site import CLAIM, SWITCH, admin_url, page_of

TYPED = "Revisado el contador de Ana Pérez <b>"
STORED = "JSON.stringify(sessionStorage)"


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def enter(page, username):
    page.get_by_label("Nombre de usuario").fill(username)
    page.get_by_label("Contraseña").fill(PASSWORD)
    press(page, "Entrar")


@pytest.mark.parametrize("width", [1280, 390])
def test_a_text_survives_until_it_is_sent_and_no_longer(relevo, page, log_in, width):
    page.set_viewport_size({"width": width, "height": 800})
    log_in("Reclamaciones", page_of(relevo, CLAIM, "informar"))
    text, username = page.locator("[name=texto]"), page.locator("[data-usuario]").get_attribute("data-usuario")
    text.fill(TYPED)

    page.goto(reverse("password_change"))
    page.go_back()
    expect(text).to_have_value(TYPED)

    page.get_by_label("Nueva nota").fill("Llamar mañana")
    press(page, "Guardar la nota")
    expect(text).to_have_value(TYPED)
    expect(page.get_by_label("Nueva nota")).to_have_value("")

    Session.objects.all().delete()
    press(page, "Informar")
    enter(page, username)
    expect(page.get_by_text("lo último que envió no se hizo")).to_be_visible()
    expect(text).to_have_value(TYPED)

    press(page, "Informar")
    page.go_back()
    expect(text).to_have_value("")
    assert "Ana" not in page.evaluate(STORED)
    assert relevo.sent().one("A2548")["extrainfo"] == TYPED


def test_a_draft_is_for_its_author_alone(relevo, page, log_in, user):
    form = page_of(relevo, CLAIM, "informar")
    log_in("Reclamaciones", form)
    page.locator("[name=texto]").fill(TYPED)
    page.goto(page_of(relevo, CLAIM))
    expect(page.locator(".borrador")).to_contain_text(TYPED)

    Session.objects.all().delete()
    page.goto(form)
    enter(page, user("Supervisión").username)
    assert "Ana" not in page.evaluate(STORED)

    page.locator("[name=texto]").fill(TYPED)
    page.locator("[data-usuario] summary").click()
    press(page, "Salir")
    assert "Ana" not in page.evaluate(STORED)


def test_a_crew_keeps_its_text_when_the_office_ends_the_job_first(relevo, page, log_in):
    page.set_viewport_size({"width": 390, "height": 800})
    relevo.act(SWITCH, "iniciar_trabajos")
    log_in("Campo", reverse("accion_en_campo", args=[relevo.request(SWITCH).pk, "abrir_incidencia"]))
    page.locator("[name=texto]").fill(TYPED)
    relevo.act(SWITCH, "abrir_incidencia", motivo="031")
    press(page, "Abrir incidencia")
    expect(page.get_by_text(TYPED)).to_be_visible()


def test_an_edit_in_the_admin_survives_back_until_it_is_discarded(relevo, page, log_in):
    log_in("Administración", admin_url(Distribuidora, "change", 1))
    page.locator("[name=nombre]").fill("Otro nombre")
    page.goto(reverse("password_change"))
    page.go_back()
    expect(page.locator("[name=nombre]")).to_have_value("Otro nombre")
    page.get_by_role("button", name="Descartarlo").click()
    page.reload()
    expect(page.locator("[name=nombre]")).to_have_value("Pruebas")
