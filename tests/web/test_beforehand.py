"""What a request's page and its forms say before anything is sent."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from atr.demo import datos
from maestras.models import RespuestaTipo
from tests.installation import NEW, OLD
from tests.web import site
from tests.web.site import admin_url, html, page_of, populate, text


@pytest.fixture
def admin_client(client, user, relevo, settings):
    settings.SESSION_COOKIE_AGE = 10**8
    client.force_login(user("Administración"))
    return client


def offered(page):
    return html(page).xpath("//nav[@aria-label='Acciones']/a/text()")


def test_only_todays_actions_are_offered_and_the_page_says_from_when(relevo, admin_client):
    relevo.gas_points(1)
    relevo.receive(OLD.actuacion(1, 1))
    url = page_of(relevo, OLD.id("A1_44", 1))
    page = admin_client.get(url)
    assert {"Cortar", "Iniciar trabajos", "Abrir incidencia"}.isdisjoint(offered(page))
    assert "Cortar, hoy no. No se puede cortar antes de su fecha prevista, el 15/12/2026." in text(
        page
    ) and "se hizo otro día" not in text(page)
    relevo.go_to("2026-12-15")
    assert {"Cortar", "Iniciar trabajos"} <= set(offered(admin_client.get(url)))
    # A Friday is a holiday's eve.
    relevo.go_to("2026-12-18")
    page = admin_client.get(url)
    assert "Cortar" not in offered(page) and "Se podrá el 21/12/2026. Anotar que se hizo otro día" in text(page)


def test_a_claim_says_why_it_cannot_be_closed(relevo, admin_client):
    populate(relevo)
    relevo.act(site.CLAIM, "anotar_accion", texto="Refacturar.")
    assert "Cerrar, hoy no. Tiene una acción pendiente" in text(admin_client.get(page_of(relevo, site.CLAIM)))


def test_an_activation_says_what_it_will_lack_and_writes_nothing(relevo, admin_client):
    relevo.gas_points(1, contador_modelo="")
    relevo.receive(NEW.cambio(1, 1))
    url = page_of(relevo, NEW.id("A1_42", 1), "activar")
    admin_client.get(url)
    with CaptureQueriesContext(connection) as queries:
        page = html(admin_client.get(url))
    assert all(query["sql"].startswith("SELECT") for query in queries)
    (needs,) = page.xpath("//*[@class='advertencia']")
    assert "lectura" in needs.text_content() and "modelo" in needs.text_content()
    assert page.xpath("//details[@open]//input[@name='contador_modelo']")
    assert page.xpath("//h1/following-sibling::span/text()") == ["Aceptada"]


def test_what_is_asked_is_under_headings_beside_what_the_register_has(relevo, admin_client):
    relevo.gas_points(1)
    relevo.free_gas_points(2)
    relevo.power_points(3)
    relevo.receive(NEW.cambio_con_modificacion(1, 1), NEW.alta_de_gas(2, 2, street="Olmo"), NEW.alta_electrica(3, 3))

    def sheet(process, number):
        return admin_client.get(page_of(relevo, NEW.id(process, number))).context["ficha"]

    def values(sheet, heading):
        (found,) = (one for one in sheet.temas if one.titulo == heading)
        return {fact.valor for group in found.grupos for fact in group.datos}

    switch, gas, power = sheet("A1_41", 1), sheet("A1_38", 2), sheet("A3", 3)
    newcomer = switch.solicitud.datos["newdocumentnum"]
    assert datos.nif(1) in values(switch, "Titular") and newcomer in values(switch, "Nuevo titular")
    assert ("Titular", datos.nif(1), newcomer) in switch.cambios["Titular"]
    assert "Olmo" in values(gas, "Dirección del suministro")
    assert power.solicitud.documento in values(power, "Titular") and values(power, "Contrato")
    for one in (switch, gas, power):
        assert sum(len(group.datos) for heading in one.temas for group in heading.grupos) == sum(
            len(group.datos) for group in one.grupos
        )


def test_a_standard_reply_is_offered_in_its_action_and_sector(relevo, admin_client):
    populate(relevo)
    for title, columns in {
        "ambos": {},
        "gas": {"sector": "gas"},
        "luz": {"sector": "electricidad"},
        "inactiva": {"activa": False},
        "otra": {"accion": "informar"},
    }.items():
        RespuestaTipo.objects.create(**{"titulo": title, "accion": "cerrar", "texto": "<b>Revisada</b>"} | columns)
    claim = relevo.request(site.CLAIM)
    for url in (page_of(relevo, site.CLAIM, "cerrar"), f"/admin/atr/solicitud/{claim.pk}/accion/cerrar/"):
        options = html(admin_client.get(url)).xpath("//select[@data-respuestas-para='id_texto']/option")[1:]
        assert [(one.text, one.get("value")) for one in options] == [(t, "<b>Revisada</b>") for t in ("ambos", "gas")]


@pytest.mark.parametrize(
    ("action", "sector", "reply", "error"),
    [
        ("abrir_incidencia", "", "x" * 401, "de gas solo caben 400"),
        ("abrir_incidencia", "electricidad", "x" * 401, ""),
        ("comunicar", "electricidad", "Hola", "Ninguna solicitud de ese sector"),
        ("iniciar_trabajos", "", "Hola", "opción válida"),
        ("cerrar", "", "...", "ninguna palabra"),
    ],
    ids=range(5),
)
def test_a_reply_that_could_never_be_sent_is_not_saved(admin_client, action, sector, reply, error):
    fields = {"titulo": "Una", "accion": action, "sector": sector, "texto": reply, "activa": "on"}
    page = admin_client.post(admin_url(RespuestaTipo, "add"), fields, follow=True)
    assert error in text(page) and RespuestaTipo.objects.exists() == (not error)


def test_the_admin_shows_the_conversation_beside_a_claims_form(relevo, admin_client):
    populate(relevo)
    relevo.act(site.CLAIM, "informar", texto="Revisaremos el precinto.")
    pk = relevo.request(site.CLAIM).pk
    for url in (f"/admin/atr/solicitud/{pk}/change/", f"/admin/atr/solicitud/{pk}/accion/retipificar/"):
        (table,) = html(admin_client.get(url)).xpath("//table[caption='Conversación']")
        assert "Revisaremos el precinto." in table.text_content()
