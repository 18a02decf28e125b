from django.urls import reverse
from playwright.sync_api import expect

from atr.demo import datos
from tests.browser.test_journeys import AUDIT, axe  # noqa: F401
from tests.informes.test_peajes import read


def test_the_census_and_the_tolls_lead_to_their_points_with_no_serious_fault(relevo, page, log_in, axe):  # noqa: F811
    relevo.configure(kwh_por_m3=10)
    relevo.gas_points(40)
    read(relevo, 40, 0, 100, 200)
    log_in("Supervisión", reverse("informes"))
    for tab, figure in (("Censo", "desglose=municipio"), ("Peajes", "columna=menos")):
        page.get_by_role("link", name=tab, exact=True).click()
        assert page.evaluate(AUDIT) == [], page.url
        page.locator(f"td a[href*='{figure}']").first.click()
        expect(page.get_by_role("link", name=datos.cups(40))).to_be_visible()
        assert page.evaluate(AUDIT) == [], page.url
        page.get_by_role("link", name="Volver al informe").click()
