from django.urls import reverse
from playwright.sync_api import expect

from atr.demo import datos, instalaciones
from maestras.models import Defecto, Derecho
from tests.browser.test_journeys import AUDIT, axe  # noqa: F401
from tests.installation import TODAY
from tests.procesos.gas.comun.test_inspecciones import order
from tests.web.site import admin_url


def test_defects_are_ticked_listed_and_mended_on_pages_with_no_serious_fault(relevo, page, log_in, axe):  # noqa: F811
    def audit():
        assert page.evaluate(AUDIT) == [], page.url

    instalaciones.cargar_tablas(TODAY)
    relevo.gas_points(40, 41, fecha_inspeccion="2020-01-01")
    inspection = relevo.request(order(relevo, 40, "A10009", 40))
    log_in("Administración", reverse("accion_en_campo", args=[inspection.pk, "activar"]))
    page.get_by_label("Resultado de la inspección").select_option("04")
    page.get_by_text("Marcar los que haya").click()
    for defect in ("X01", "X02"):
        page.get_by_label(defect).check()
    page.reload()
    expect(page.get_by_label("X01")).to_be_checked()
    audit()
    page.get_by_role("button", name="Dar por realizada").click()
    expect(page.get_by_text("Hecho: realizada")).to_be_visible()
    expect(page.get_by_text("no se ha enviado")).to_have_count(0)
    for url in (admin_url(Derecho, "add"), admin_url(Defecto, "add"), reverse("informes") + "?informe=derechos"):
        page.goto(url)
        audit()
    for route in ("inspecciones", "defectos"):
        page.goto(reverse(route))
        audit()
    page.get_by_role("link", name=datos.cups(40)).click()
    audit()
    page.get_by_role("link", name="Anotar su subsanación").click()
    audit()
    page.get_by_label("X02").check()
    page.get_by_label("Cómo consta").fill("Certificado 7")
    page.get_by_role("button", name="Darlos por subsanados").click()
    expect(page.get_by_text("Certificado 7")).to_be_visible()
