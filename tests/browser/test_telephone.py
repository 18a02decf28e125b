from django.urls import reverse
from playwright.sync_api import expect

from atr.demo import datos
from atr.models import Fichero
from maestras.importacion.municipios import nombrar_municipios
from maestras.models import Agente, Municipio
from tests.browser.test_journeys import AUDIT, axe  # noqa: F401
from tests.installation import NEW
from tests.web.site import admin_url


def test_a_caller_is_found_and_noted_by_keyboard_on_pages_that_pass_axe(relevo, page, log_in, axe):  # noqa: F811
    nombrar_municipios({"28079": "Villaejemplo"}, fuente="tests", actor="tests")
    Agente.objects.update(correo="atr@agente.example", telefono="900000001")
    relevo.gas_points(90, titular_apellido1="Zúñiga")
    relevo.deliver(NEW.cambio(90, 90), NEW.cambio(91, 90)[:-30])
    log_in("Administración")
    page.get_by_role("searchbox").fill("villaejemplo zuniga")
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name=datos.cups(90)).first).to_be_focused()
    page.keyboard.press("Enter")
    page.get_by_label("Quién llama").fill("Pregunta cuándo cambia.")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#llamadas .nota")).to_contain_text("Pregunta cuándo cambia.")
    for url in (
        page.url,
        f"{reverse('buscar')}?q={datos.cups(90)}",
        reverse("fichero", args=[Fichero.objects.latest("pk").pk]),
        reverse("cargar_municipios"),
        *(admin_url(model, view) for model in (Municipio, Agente) for view in ("changelist", "add")),
    ):
        page.goto(url)
        assert page.evaluate(AUDIT) == [], url
