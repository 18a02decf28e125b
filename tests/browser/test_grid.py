"""What is typed in the grid stays until it is sent, and a tick stands only for the reading beside it."""

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from atr.listados import paginacion
from tests.browser.test_drafts import enter, press
from tests.lecturas.test_pages import switch


@pytest.mark.parametrize("width", [1280, 390])
def test_readings_survive_paging_back_and_the_session_and_a_stale_tick_does_not(
    relevo, page, log_in, monkeypatch, width
):
    monkeypatch.setattr(paginacion, "POR_PAGINA", 2)
    relevo.configure(activacion_manual=["A1_02"], kwh_por_m3=10)
    typed, ticked, _ = (switch(relevo, number) for number in (11, 12, 13))
    page.set_viewport_size({"width": width, "height": 800})
    log_in("Contratación", reverse("activaciones") + "?proceso=A1_02")
    username = page.locator("[data-usuario]").get_attribute("data-usuario")
    reading, tick = page.get_by_label(f"Lectura de {typed}", exact=True), page.get_by_role("checkbox", name=ticked)
    reading.fill("1041")
    tick.check()

    page.get_by_role("link", name="Siguientes").click()
    page.get_by_role("link", name="Anteriores").click()
    page.get_by_role("link", name=typed).click()
    page.wait_for_load_state()
    page.go_back()
    expect(reading).to_have_value("1041")
    expect(tick).to_be_checked()

    Session.objects.all().delete()
    relevo.load_readings((12, "2026-12-03", 1054))
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Activar 2 solicitudes")
    enter(page, username)
    expect(reading).to_have_value("1041")
    expect(tick).not_to_be_checked()
    press(page, "Activar 1 solicitud")
    assert (relevo.sent().one("A302")["reallecture"], relevo.state(ticked)) == ("1041", "aceptada")
