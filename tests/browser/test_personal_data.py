from django.urls import reverse
from playwright.sync_api import expect

from atr.demo import datos
from tests.browser.test_journeys import AUDIT, axe  # noqa: F401


def test_a_supervisor_holds_one_person_and_erases_another_on_a_page_that_passes_axe(relevo, page, log_in, axe):  # noqa: F811
    for point in (91, 92):
        relevo.gas_points(point)
        relevo.gas_points(point, titular_documento=datos.nif(100 + point), titular_apellido1="Urdaneta")
    relevo.configure(anos_de_conservacion=6)
    relevo.go_to("2033-06-01")
    log_in("Supervisión")
    page.goto(reverse("datos_personales"))
    page.get_by_label("Documento de la persona").fill(datos.nif(91))
    page.get_by_role("button", name="Poner en custodia").click()
    expect(page.get_by_role("alert")).to_contain_text("Diga el motivo")
    assert page.evaluate(AUDIT) == []
    page.get_by_label("Motivo").fill("Pleito")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Ver a quién le toca").click()
    expect(page.get_by_role("region", name="Vista previa")).to_contain_text(datos.nif(92))
    assert page.evaluate(AUDIT) == []
    page.get_by_role("button", name="Anonimizar", exact=True).click()
    expect(page.get_by_text("Sin terminar")).to_be_visible()
