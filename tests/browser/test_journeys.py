import pytest
from axe_playwright_python.sync_playwright import Axe
from django.contrib.auth.models import Group, User
from django.urls import reverse
from playwright.sync_api import expect

from atr.models import Fichero, Solicitud
from maestras.models import Codigo, Contrato, Distribuidora, Festivo, PesoMensual, PuntoSuministro
from reclamaciones.models import Subtipo
from tests.installation import NEW, OLD
from tests.web import site
from tests.web.site import admin_url, our_pages, page_of

both_doors = pytest.mark.parametrize("door", ["pages", "admin"])
# To preload a sheet's imports, axe would add an inline style, which the CSP reports.
# The `region` rule is slow, and finds nothing serious.
AUDIT = """async () => {
    const options = {resultTypes: ["violations"], preload: false, rules: {region: {enabled: false}}};
    return (await axe.run(options)).violations
        .filter(fault => ["serious", "critical"].includes(fault.impact))
        .map(fault => [fault.id, fault.nodes.slice(0, 2).map(node => node.html.slice(0, 120))]);
}"""


def entrance(relevo, door, request_id):
    pk = relevo.request(request_id).pk
    return reverse("solicitud", args=[pk]) if door == "pages" else admin_url(Solicitud, "change", pk)


def start(page, action):
    page.get_by_role("navigation", name="Acciones").get_by_role("link", name=action, exact=True).click()
    page.wait_for_load_state()


def confirm(page, action, outcome):
    page.get_by_role("button", name=action, exact=True).click()
    expect(page.get_by_text(f"Hecho: {outcome}.")).to_be_visible()


def test_upload_activate_and_download(relevo, page, log_in):
    relevo.gas_points(9)
    log_in("Contratación")
    page.get_by_role("navigation", name="Secciones").get_by_role("link", name="Buzón").click()
    page.wait_for_load_state()
    page.locator("input[type=file]").set_input_files(
        {"name": "a.xml", "mimeType": "text/xml", "buffer": NEW.cambio(9, 9)}
    )
    page.get_by_role("button", name="Importar").click()
    page.get_by_role("link", name=NEW.id("A1_42", 9)).click()
    start(page, "Activar")
    expect(page.get_by_label("Lectura del contador (m³)")).to_be_focused()
    page.keyboard.type("1.234")
    confirm(page, "Activar", "activada")

    sent = relevo.sent()
    assert sent.routes() == [("A242", NEW.codigo), ("A2S42", OLD.codigo), ("A342", NEW.codigo), ("A3S42", OLD.codigo)]
    with page.expect_download() as download:
        page.get_by_role("link", name="Descargar A3", exact=True).click()
    assert download.value.path().read_bytes() == sent.one("A342").content


@both_doors
def test_open_and_close_an_incidence(relevo, page, log_in, door):
    # A crew has the job once it is under way, and no admin.
    relevo.act(site.SWITCH, "iniciar_trabajos")
    log_in("Campo" if door == "pages" else "Supervisión", entrance(relevo, door, site.SWITCH))
    start(page, "Abrir incidencia")
    page.get_by_label("Motivo").select_option("031")
    confirm(page, "Abrir incidencia", "incidencia abierta")
    start(page, "Cerrar incidencia")
    confirm(page, "Cerrar incidencia", "incidencia cerrada")
    assert (relevo.state(site.SWITCH), relevo.sent().routes()) == ("en_campo", [("A2542", NEW.codigo)])


@both_doors
def test_approve_an_annulment(relevo, page, log_in, door):
    log_in("Supervisión", entrance(relevo, door, site.TO_ANNUL))
    start(page, "Aprobar la anulación")
    confirm(page, "Aprobar la anulación", "anulada")
    assert relevo.sent().routes() == [("A203", NEW.codigo), ("A2S03", OLD.codigo)]


@both_doors
def test_retipify_and_close_a_claim(relevo, page, log_in, door):
    log_in("Reclamaciones", entrance(relevo, door, site.CLAIM))
    start(page, "Retipificar")
    page.get_by_label("Nuevo subtipo").select_option("036")
    expect(page.get_by_text("Falta: fecha de la lectura").locator("visible=true")).to_have_count(1)
    page.get_by_role("link", name="Pedir al comercializador los que faltan").click()
    confirm(page, "Pedir datos para retipificar", "información solicitada para retipificar")

    reading = {"claimreference": {"reading": {"readingdate": "2026-11-30", "readingvalue": 2140}}}
    relevo.receive(OLD.informacion_de_reclamacion(7, "03", claimreferencelist=reading))
    start(page, "Retipificar")
    page.get_by_label("Nuevo subtipo").select_option("036")
    confirm(page, "Retipificar", "retipificada")

    start(page, "Cerrar")
    page.get_by_label("Resultado").select_option("01")
    details = page.locator("#id_detalle option:enabled").evaluate_all("options => options.map(one => one.value)")
    assert {detail[:5] for detail in details} == {"", "03601"}
    page.locator("textarea[name=texto]").fill("Refacturado con la lectura aportada.")
    confirm(page, "Cerrar", "cerrada")
    closing = relevo.sent().one("A348")
    assert (closing["claimsubtype"], closing["result"]) == ("036", "01")


def test_a_request_fits_a_phone(relevo, page, log_in):
    page.set_viewport_size({"width": 360, "height": 740})
    log_in("Supervisión", reverse("password_change"))
    for url in (
        page_of(relevo, site.IN_INCIDENCE),
        page_of(relevo, site.POWER, "activar"),
        page_of(relevo, site.CLAIM),
    ):
        page.goto(url)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, url


@pytest.fixture
def axe(page):
    """Sent once for every page to come, since it is half a megabyte."""
    with page.add_init_script(Axe().axe_script):
        yield


def test_no_page_has_a_serious_accessibility_fault(relevo, page, log_in, axe):
    faults = []

    def audit(url):
        page.goto(url)
        faults.extend((url, *fault) for fault in page.evaluate(AUDIT))

    audit(reverse("login"))
    log_in("Administración", reverse("password_change"))
    ours = our_pages(relevo)
    # The last two share a template with a page that stays.
    del ours["login"], ours["solicitud"], ours["ver_seguimiento"]
    pages = [url for url in ours.values() if is_a_page(page.request.get(url, max_redirects=0))]
    pages += [reverse("buscar") + "?q=ES09", page_of(relevo, site.IN_INCIDENCE), page_of(relevo, site.HELD)]
    pages += [page_of(relevo, site.CLAIM, "retipificar") + "?subtipo=036", reverse("admin:index")]
    pages += [admin_url(model, "changelist") for model in (Solicitud, User, Festivo, PesoMensual)]
    pages += [admin_url(User, "add"), admin_url(Solicitud, "accion", relevo.request(site.CLAIM).pk, "cerrar")]
    edited = (Solicitud, Fichero, PuntoSuministro, Contrato, Distribuidora, Codigo, Subtipo, Group)
    pages += [admin_url(model, "change", model.objects.first().pk) for model in edited]
    assert {reverse("hoy"), reverse("informes"), reverse("buzon")} <= set(pages)
    for url in (*pages, admin_url(User, "change", User.objects.get().pk)):
        audit(url)
    assert not faults, "\n".join(map(str, faults))


def is_a_page(response):
    return response.status == 200 and response.headers["content-type"].startswith("text/html")
