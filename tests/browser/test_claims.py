from django.urls import reverse
from playwright.sync_api import expect

from atr.demo import datos
from reclamaciones.models import Resolucion
from tests.browser.test_journeys import AUDIT, axe  # noqa: F401
from tests.reclamaciones.sectors import IBAN


def test_a_claim_goes_from_the_telephone_to_its_payment_by_keyboard(relevo, page, log_in, axe):  # noqa: F811
    def enter(role, name):
        with page.expect_navigation():
            page.get_by_role(role, name=name).last.press("Enter")

    def audit():
        assert page.evaluate(AUDIT) == [], page.url

    def fill(*texts):
        for text in texts:
            page.keyboard.type(text)
            page.keyboard.press("Tab")

    relevo.gas_points(9)
    log_in("Reclamaciones", reverse("punto", args=[datos.cups(9)]))
    enter("link", "Anotar una reclamación")
    expect(page.get_by_label("Buscar subtipo")).to_be_focused()
    page.keyboard.type("LECTURA disconformidad facturada")
    expect(page.locator("#id_subtipo")).to_have_value("009")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.type("Le cobran el doble.")
    audit()
    enter("button", "Anotar una reclamación")
    enter("link", "Anotar acción")
    fill("Leer el contador.", "Lectura")
    enter("button", "Anotar acción")
    page.goto(reverse("hoy"))
    audit()
    enter("link", "Leer el contador.")
    audit()
    enter("link", "Anotar lectura")
    fill("1.234")
    enter("button", "Anotar lectura")
    enter("link", "Cerrar")
    fill("01", "", "31,75")
    page.get_by_label("IBAN para abonarla").focus()
    fill(IBAN, "Se corrige la lectura.")
    enter("button", "Cerrar")
    page.goto(reverse("hoy"))
    enter("link", "Compensaciones por pagar")
    audit()
    enter("link", "Anotar el pago")
    enter("button", "Anotar el pago")
    expect(page.get_by_text("No hay ninguna por pagar.")).to_be_visible()
    assert [(one.iban, str(one.pagada_el)) for one in Resolucion.objects.all()] == [(IBAN, "2026-12-03")]
