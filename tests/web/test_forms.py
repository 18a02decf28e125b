"""An action's form does what was seen, once, and says all that is wrong in the page's own words."""

import pytest
from django.urls import reverse

from atr.models import Evento, Solicitud
from maestras.registro.frases import nombrados, sin_nombres
from tests.conftest import PASSWORD
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import household
from tests.web.site import admin_url, html, page_of, submit, text

ALTA, CLAIM, SWITCH = NEW.id("A1_38", 1), OLD.id("A1_48", 1), NEW.id("A1_42", 1)
each_door = pytest.mark.parametrize("door", ["page", "admin"])


@pytest.fixture
def clerk(relevo, admin_client):
    return admin_client


@pytest.fixture
def claim(relevo):
    relevo.gas_points(1)
    relevo.receive(OLD.reclamacion(1, 1))
    relevo.sent()


def form_of(relevo, request_id, action, door="page"):
    pk = relevo.request(request_id).pk
    if door == "admin":
        return admin_url(Solicitud, "accion", pk, action)
    return reverse("accion" if door == "page" else "accion_en_campo", args=[pk, action])


def hidden(response):
    (form,) = html(response).xpath("//form[@data-borrador][.//input[@name='version']]")
    return {field.name: field.value for field in form.xpath(".//input[@type='hidden']")}


def marked(response):
    return set(html(response).xpath("//*[@aria-invalid='true' or contains(@class, 'is-invalid')]/@name"))


@pytest.mark.parametrize(
    ("sentence", "shown", "named"),
    [
        ("Falta el modelo (contador_modelo), la hora (hora).", "Falta el modelo, la hora.", ["hora"]),
        ("Confírmela (confirmar=S).", "Confírmela.", ["confirmar"]),
        ("No consta (potencia_p1… o cnae).", "No consta.", []),
        ("Espere (orden «procesar»). No sale (esquema A338).", "Espere. No sale.", []),
        ("La última (real) es del día (03/12/2026).", "La última (real) es del día (03/12/2026).", []),
    ],
)
def test_a_page_drops_only_the_brackets_meant_for_commands(sentence, shown, named):
    assert sin_nombres(sentence) == shown
    assert nombrados(sentence, ["hora", "confirmar"]) == named


@pytest.mark.parametrize("door", ["page", "admin", "crew"])
def test_all_that_an_alta_lacks_is_marked_in_one_round(relevo, clerk, admin_user, door):
    relevo.free_gas_points(1)
    relevo.receive(NEW.alta_de_gas(1, 1))
    relevo.go_to("2026-12-04")
    clerk.force_login(admin_user)
    steps = Evento.objects.count()
    page = submit(clerk, form_of(relevo, ALTA, "activar", door), fecha="03/12/2026")
    assert marked(page) >= {"hora", "lectura", "contador_numero", "contador_modelo", "contador_propiedad"}
    assert "fecha" not in marked(page)
    assert not [word for word in ("contador_", "A338", "(hora)") if word in text(page)]
    assert (relevo.state(ALTA), Evento.objects.count(), relevo.point(1).contador) == ("aceptada", steps, None)
    assert "contador_modelo" in relevo.refuses(ALTA, "activar", lectura="0", contador_numero="7")


def test_a_badly_typed_field_does_not_hide_what_else_is_missing(relevo, clerk):
    relevo.free_gas_points(1)
    relevo.receive(NEW.alta_de_gas(1, 1))
    assert marked(submit(clerk, form_of(relevo, ALTA, "activar"), lectura="doce")) >= {"lectura", "contador_modelo"}


def test_a_doubtful_reading_is_confirmed_with_the_pages_own_tick(relevo, clerk):
    relevo.gas_points(1)
    relevo.configure(kwh_por_m3=11)
    relevo.load_readings((1, "2026-11-14", 1000))
    relevo.receive(NEW.cambio(1, 1))
    page = submit(clerk, form_of(relevo, SWITCH, "activar"), lectura="900000")
    assert marked(page) == {"lectura"}
    assert "confírmela" in text(page)
    assert "confirmar=" not in text(page)


@each_door
def test_a_blank_reading_is_sent_only_if_it_is_the_one_that_was_shown(relevo, clerk, door):
    relevo.gas_points(1)
    relevo.load_readings((1, "2026-12-03", 1066, {"tipo": "cliente"}))
    relevo.receive(NEW.cambio(1, 1))
    url = form_of(relevo, SWITCH, "activar", door)
    seen = clerk.get(url)
    assert "En blanco, 1.066" in text(seen)
    relevo.load_readings((1, "2026-12-03", 1504))

    refused = clerk.post(url, hidden(seen) | {"version": relevo.request(SWITCH).version})
    assert "ahora es 1.504" in text(refused)
    assert relevo.state(SWITCH) == "aceptada"
    clerk.post(url, hidden(refused))
    assert relevo.sent().one("A342")["reallecture"] == "1504"


@each_door
def test_a_form_sent_again_from_a_fresh_page_is_repeated_only_on_purpose(relevo, claim, clerk, door):
    url = form_of(relevo, CLAIM, "informar", door)
    submit(clerk, url, texto="Lo revisamos")
    assert "ya hizo esto hoy" in text(submit(clerk, url, texto="Lo revisamos"))
    assert len(relevo.sent()) == 1
    submit(clerk, url, texto="Lo revisamos", repetir="on")
    submit(clerk, url, texto="Ya está revisado")
    assert len(relevo.sent()) == 2


@each_door
def test_a_text_is_given_back_when_a_colleague_has_made_its_action_impossible(relevo, claim, clerk, door):
    url = form_of(relevo, CLAIM, "cerrar", door)
    seen = hidden(clerk.get(url))
    relevo.act(CLAIM, "cerrar", resultado="02", texto="No procede")
    page = clerk.post(url, seen | {"resultado": "01", "texto": "Tiene razón <b>"}, follow=True)
    assert "Tiene razón <b>" in text(page)


@pytest.mark.parametrize("referer", [None, "/buzon/", "/buzon/subir/"])
def test_logging_in_after_an_upload_leads_back_to_its_page(relevo, client, user, referer):
    headers = {"Accept": "text/html"} | ({"Referer": f"http://testserver{referer}"} if referer else {})
    login = client.post(reverse("subir"), headers=headers).url
    credentials = {"username": user("Contratación").username, "password": PASSWORD}
    page = client.post(login, credentials, follow=True, headers=headers)
    assert (page.status_code, page.request["PATH_INFO"]) == (200, reverse("buzon"))
    assert "lo último que envió no se hizo" in text(page)


def test_a_note_leads_back_to_the_form_that_was_open(relevo, claim, clerk):
    url = page_of(relevo, CLAIM, "cerrar")
    (form,) = html(clerk.get(url)).xpath("//form[.//textarea[@name='nota']]")
    assert clerk.post(form.action, dict(form.fields) | {"nota": "Llamar"}).url == url


def test_a_day_that_a_guard_refuses_marks_its_field(relevo, clerk):
    relevo.gas_points(1)
    relevo.receive(NEW.cambio(1, 1))
    assert "fecha" in marked(submit(clerk, form_of(relevo, SWITCH, "activar"), fecha="01/01/2030", lectura="5"))


def test_a_form_on_a_point_marks_the_field_that_a_rule_blames(relevo, clerk):
    household(relevo, 1)
    point = relevo.point(1)
    fields = {"contrato": point.contrato.pk, "motivo": "01", "fecha": "01/01/2030"}
    page = clerk.post(reverse("iniciar", args=[point.cups, "B2"]), fields)
    assert marked(page) == {"fecha"}


def test_a_points_form_marks_a_blank_field_and_a_refused_day_in_one_round(relevo, clerk):
    household(relevo, 1)
    point = relevo.point(1)
    url, fields = reverse("iniciar", args=[point.cups, "B2"]), {"contrato": point.contrato.pk, "fecha": "01/01/2030"}
    assert marked(clerk.post(url, fields)) == {"motivo", "fecha"}
