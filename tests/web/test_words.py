"""Pages say what a request does to the household, and where it really stands."""

import pytest
from django.urls import reverse
from django.utils import timezone

from atr.buzon import carpetas
from atr.models import Evento
from tests.installation import CUR, NEW, OLD
from tests.procesos.electricidad.cases import B1, cut, household, latest, pays
from tests.web.site import html, page_of, submit, text

SWITCH = NEW.id("A1_42", 1)


@pytest.fixture
def clerk(relevo, admin_client, admin_user):
    def opens(url, **query):
        admin_client.force_login(admin_user)
        return admin_client.get(url, query)

    return opens


def buttons(page):
    return html(page).xpath("//nav[@aria-label='Acciones']/a/text()")


def state(page):
    (badge,) = html(page).xpath("//h1/following-sibling::span[1]")
    failed = "insignia-mal" in badge.classes or bool(html(page).find_class("paso-truncado"))
    return badge.text, failed


@pytest.mark.parametrize(
    ("request_id", "message", "button", "done"),
    [
        (OLD.id("A1_44", 1), lambda: OLD.actuacion(1, 1), "Cortar", "Cortada"),
        (OLD.id("A1_44", 1), lambda: OLD.actuacion(1, 1, "A10007"), "Cerrar el suministro", "Suministro cerrado"),
        (OLD.id("A1_04", 1), lambda: OLD.baja(1, 1), "Dar de baja", "Dada de baja"),
        (SWITCH, lambda: NEW.cambio(1, 1), "Activar", "Activada"),
    ],
)
def test_the_button_the_history_and_the_state_say_what_is_done(relevo, clerk, request_id, message, button, done):
    relevo.gas_points(1)
    relevo.receive(message())
    relevo.go_to(str(relevo.request(request_id).fecha_prevista))
    assert buttons(clerk(page_of(relevo, request_id)))[0] == button
    relevo.act(request_id, "activar", lectura="10")
    assert state(clerk(page_of(relevo, request_id))) == (done, False)
    assert Evento.objects.get(accion="activar").titulo == done
    assert relevo.state(request_id) == "activada"


def test_a_paid_cut_does_not_end_as_a_failure(relevo, clerk):
    household(relevo, 1)
    relevo.gas_points(2)
    relevo.receive(OLD.actuacion(2, 2), OLD.actuacion(3, 2, "A10002"))
    cut(relevo)
    relevo.receive(pays())
    relevo.act(B1, "reconectar")
    for request_id, stored in ((B1, "anulada"), (OLD.id("A1_44", 2), "rechazada_en_campo")):
        assert relevo.state(request_id) == stored
        assert state(clerk(page_of(relevo, request_id))) == ("Deuda pagada", False)


def test_a_baja_that_became_a_transfer_was_not_rejected(relevo, clerk):
    relevo.gas_points(1)
    relevo.receive(OLD.baja(1, 1, "05"))
    relevo.act_on_its_day(str(latest("A13_50")), "activar", lectura="10")
    assert state(clerk(page_of(relevo, OLD.id("A1_04", 1)))) == ("Pasó a otro comercializador", False)


def test_an_electricity_transfer_does_not_speak_of_the_cur(relevo, clerk):
    household(relevo, 1)
    relevo.receive(OLD.b1(1, 1, "02"))
    relevo.receive(CUR.respuesta_de_la_cor(latest("T1").referencia, 1, "08"))
    page = clerk(page_of(relevo, str(latest("T1"))))
    assert "rechaza el traspaso" in text(page)
    assert not [words for words in ("l CUR", "CUR ha") if words in text(page)]


def test_a_message_is_sent_only_once_it_has_left_the_outbox(relevo, clerk):
    relevo.gas_points(1)
    relevo.receive(NEW.cambio(1, 1))
    relevo.sent()
    assert "Enviado" not in text(clerk(page_of(relevo, SWITCH)))
    for path in carpetas.ruta(carpetas.SALIDA).glob("*/*"):
        path.unlink()
    assert "Enviado" in text(clerk(page_of(relevo, SWITCH)))


def test_what_staff_must_do_is_not_said_to_go_on_by_itself(relevo, clerk):
    relevo.configure(activacion_manual=["A1_42"])
    relevo.gas_points(1)
    relevo.receive(NEW.cambio(1, 1))
    page = text(clerk(page_of(relevo, SWITCH)))
    assert "La activa el personal" in page
    assert "Seguirá sola" not in page


def test_a_request_read_late_shows_one_day_of_reception(relevo, clerk):
    relevo.gas_points(1)
    message, landed = NEW.cambio(1, 1), timezone.localtime()
    relevo.go_to("2026-12-04")
    relevo.receive(message, received=landed)
    page = html(clerk(page_of(relevo, SWITCH)))
    places = page.xpath("//li[.//strong='Recibida'] | //dt[.='Recibida']/following-sibling::dd[1]")
    assert ["03/12/2026" in place.text_content() for place in places] == [True] * 3


def test_a_field_rejection_offers_what_can_happen_after_acceptance(relevo, clerk):
    relevo.power_points(1)
    relevo.receive(NEW.alta_electrica(1, 1))
    page = html(clerk(page_of(relevo, NEW.id("A3", 1), "rechazar_en_campo")))
    offered = page.xpath("//select[@name='motivo']//option/@value")
    assert {"26", "59", "99"} <= set(offered)
    assert not {"42", "43", "D2", "36", "46"} & set(offered)


def test_a_text_that_no_message_can_carry_is_not_said_to_be_for_the_retailer(relevo, clerk):
    relevo.power_points(1)
    relevo.receive(NEW.alta_electrica(1, 1), NEW.anulacion_electrica(1, 1))
    for request_id in (NEW.id("A3", 1), NEW.id("A3_06", 1)):
        label = html(clerk(page_of(relevo, request_id, "aprobar_anulacion"))).xpath("string(//label[@for='id_texto'])")
        assert label.strip() == "Comentario para el historial"


def test_the_home_page_says_that_a_switch_is_a_reconnection(relevo, clerk):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.receive(NEW.cambio(1, 1, disconnectedserviceaccepted="S"))
    assert "Reconexión · Cambio" in html(clerk(reverse("hoy"))).xpath("string(//tbody/tr[1])")


@pytest.mark.parametrize(("action", "reason"), [("abrir_incidencia", "910"), ("comunicar", "050")])
def test_an_agreed_visit_is_on_the_crews_list_of_its_day(relevo, clerk, admin_client, action, reason):
    alta = NEW.id("A1_38", 1)
    relevo.free_gas_points(1)
    relevo.receive(NEW.alta_de_gas(1, 1))
    submit(admin_client, page_of(relevo, alta, action), motivo=reason, fecha="21/12/2026")
    assert "21/12/2026 Concertada" in text(clerk(page_of(relevo, alta)))
    assert [alta in text(clerk(reverse("partes"), dia=day)) for day in ("18/12/2026", "21/12/2026")] == [False, True]
    relevo.act(alta, "comunicar", motivo="051")
    assert "21/12/2026 Anulada" in text(clerk(page_of(relevo, alta)))
