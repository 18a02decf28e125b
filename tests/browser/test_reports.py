from django.urls import reverse

from tests.browser.test_journeys import AUDIT, axe  # noqa: F401
from tests.web.desk import switches


def test_a_closed_years_figure_opens_its_requests_on_accessible_pages(relevo, page, log_in, axe):  # noqa: F811
    (late,) = switches(relevo, 21)
    relevo.go_to("2027-01-05")
    relevo.act(late, "activar", lectura=1, fecha="2026-12-30")
    log_in("Supervisión", reverse("informes"))

    def follow(link):
        link.click()
        page.wait_for_load_state()
        assert page.evaluate(AUDIT) == [], page.url

    page.get_by_role("link", name="Año pasado").click()
    follow(page.get_by_label("Informes").get_by_role("link", name="Reclamaciones"))
    follow(page.get_by_role("link", name="Plazos legales"))
    follow(page.get_by_role("link", name="Ver cada plazo"))
    page.get_by_role("link", name="Volver al informe").click()
    follow(page.get_by_role("group", name="Plazo para activar").locator("tfoot a[href*=Vencidas]"))
    row = page.locator("tr").filter(has_text=late).inner_text()
    assert "7 días tarde" in row and "anotada después" in row
