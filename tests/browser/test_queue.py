from playwright.sync_api import expect

from atr.models import AnulacionPendiente, Incidencia
from maestras.models import RespuestaTipo
from tests.browser.test_journeys import AUDIT, axe  # noqa: F401
from tests.installation import OLD
from tests.web import site
from tests.web.site import admin_url, page_of


def test_a_queue_is_worked_by_keyboard_with_an_edited_standard_reply(relevo, page, log_in, axe):  # noqa: F811
    relevo.receive(OLD.reclamacion(9, 1))
    for title in ("Contador revisado", "Lectura correcta"):
        RespuestaTipo.objects.create(titulo=title, accion="cerrar", texto=f"{title}.")
    log_in("Administración", "/solicitudes/?cola=reclamaciones")
    page.get_by_role("button", name="Empezar por la primera libre").press("Enter")
    expect(page.get_by_role("link", name="Cerrar", exact=True)).to_be_focused()
    page.keyboard.press("Enter")
    page.locator("#id_resultado").select_option("02")
    replies, reply = page.get_by_label("Añadir una respuesta tipo"), page.locator("#id_texto")
    reply.fill("Buenos días.")
    replies.press("ArrowDown")
    replies.press("ArrowDown")
    expect(reply).to_have_value("Buenos días.\nLectura correcta.")
    reply.press("Control+End")
    reply.press_sequentially(" Un saludo.")
    faults = page.evaluate(AUDIT)
    page.get_by_role("button", name="Cerrar").press("Enter")
    expect(page.locator(".senas")).to_contain_text(OLD.id("A1_48", 9))
    assert "Lectura correcta. Un saludo." in relevo.request(site.CLAIM).eventos.last().detalle
    lists = [admin_url(model, "changelist") for model in (Incidencia, AnulacionPendiente)]
    for url in (*lists, admin_url(RespuestaTipo, "add"), page_of(relevo, site.ANNULMENT)):
        page.goto(url)
        faults += page.evaluate(AUDIT)
    assert not faults
