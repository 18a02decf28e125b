"""Booking by keyboard, and an outcome from a phone."""

from django.urls import reverse

from atr.models import Adjunto, Cuadrilla
from tests.browser.test_journeys import AUDIT, axe  # noqa: F401
from tests.installation import NEW
from tests.web.site import admin_url, page_of, photo

ALTA = NEW.id("A3", 8)


def test_a_job_is_booked_by_keyboard_and_its_outcome_sent_from_a_phone(relevo, page, log_in, axe, settings):  # noqa: F811
    def press(name, role="link"):
        assert not page.evaluate(AUDIT), page.url
        with page.expect_navigation():
            page.get_by_role(role, name=name).first.press("Enter")

    settings.MAX_MB_ADJUNTO = 1
    crew = Cuadrilla.objects.create(codigo="N", nombre="Norte", visitas_al_dia=1)
    log_in("Administración", reverse("semana") + "?dia=2026-12-03")
    press(f"Citar {ALTA}")
    page.wait_for_function("() => document.activeElement.id === 'eligiendo'")
    press("Citar aquí: N · Norte, jueves 03/12")
    press("Citar", "button")
    assert (str(relevo.request(ALTA).visita), relevo.request(ALTA).cuadrilla) == ("03/12/2026", crew)

    page.set_viewport_size({"width": 390, "height": 800})
    press("El día")
    press(f"No había nadie: {ALTA}")
    for size, said in ((2 << 20, "pasa de 1 MB"), (0, "")):
        page.get_by_label("Una foto").set_input_files(
            {"name": "puerta.jpg", "mimeType": "image/jpeg", "buffer": photo() + bytes(size)}
        )
        assert said in page.locator("#foto + [role=alert]").inner_text()
    press("Anotar la visita", "button")
    assert (relevo.request(ALTA).visitas, Adjunto.objects.count()) == (1, 1)
    for url in (page_of(relevo, ALTA), admin_url(Cuadrilla, "change", crew.pk)):
        page.goto(url)
        assert not page.evaluate(AUDIT), url
