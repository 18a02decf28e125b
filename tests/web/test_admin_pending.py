"""The admin's lists of incidences and of pending annulments."""

import pytest
from django.contrib.auth.models import User

from atr.models import AnulacionPendiente, Incidencia
from tests.installation import NEW
from tests.web.site import ANNULMENT, CONTACT, IN_INCIDENCE, SWITCH, TO_ANNUL, admin_url, html, populate, submit, text

INCIDENCES, ANNULMENTS = (admin_url(model, "changelist") for model in (Incidencia, AnulacionPendiente))


@pytest.fixture
def boss(relevo, user, client):
    populate(relevo)
    client.force_login(user("Supervisión"))
    return client


def buttons(response):
    return {link.text: link.get("href") for link in html(response).xpath("//div[@class='botonera']/a")}


def rows(client, url, **query):
    return list(client.get(url, query).context["cl"].result_list)


def select(client, url, action, *selected, shown=None):
    hidden = html(shown or client.get(url)).xpath("//*[@id='result_list']//input[@type='hidden']")
    form = {one.name: one.value for one in hidden} | {"action": action}
    return client.post(url, form | {"_selected_action": [row.pk for row in selected]}, follow=True)


def confirm(client, page, reason=""):
    (form,) = html(page).xpath("//form[.//input[@name='confirmar']]")
    fields = {one.name: reason for one in form.xpath(".//textarea")}
    fields |= {one.name: one.value for one in form.xpath(".//input")} | {"s": form.xpath(".//*[@name='s']/@value")}
    return text(client.post(form.action, fields))


def on_selection(client, *args, **kwargs):
    page = select(client, *args, **kwargs)
    return text(page) + confirm(client, page)


def test_an_incidence_is_listed_with_its_reason_and_closed_from_its_row(relevo, boss):
    page = boss.get(INCIDENCES)
    assert IN_INCIDENCE in text(page) and "031 · " in text(page) and "02/01/2027" in text(page)
    assert list(buttons(page)) == ["Cerrar incidencia", "Rechazar en campo"]
    detail = admin_url(Incidencia, "change", Incidencia.objects.get().pk)
    assert list(buttons(boss.get(detail))) == list(buttons(page))
    submit(boss, buttons(page)["Cerrar incidencia"])
    assert relevo.request(IN_INCIDENCE).eventos.values_list("despues", "actor").last() == ("en_campo", "supervisión")
    assert [len(rows(boss, INCIDENCES, situacion=kind)) for kind in ("abierta", "cerrada", "todas")] == [0, 1, 1]
    assert (rows(boss, INCIDENCES), buttons(boss.get(detail))) == ([], {})


def test_closing_a_selection_never_closes_a_later_incidence(relevo, boss):
    ended = Incidencia.objects.get()
    relevo.act(IN_INCIDENCE, "cerrar_incidencia")
    for request in (IN_INCIDENCE, SWITCH):
        relevo.act(request, "abrir_incidencia", motivo="031")
    told = on_selection(boss, INCIDENCES + "?situacion=todas", "cerrar", ended, Incidencia.objects.last())
    assert "ya había terminado" in told
    assert [relevo.state(request) for request in (IN_INCIDENCE, SWITCH)] == ["en_incidencia", "en_campo"]


def test_an_incidence_that_was_answered_after_the_list_was_shown_is_not_closed(relevo, boss):
    relevo.act(SWITCH, "abrir_incidencia", motivo="031")
    shown = boss.get(INCIDENCES)
    relevo.receive(NEW.respuesta_a_incidencia("42", 1, 1, contact=CONTACT))
    assert "ha cambiado" in on_selection(boss, INCIDENCES, "cerrar", Incidencia.objects.last(), shown=shown)
    assert relevo.state(SWITCH) == "en_incidencia"


def test_a_pending_annulment_is_listed_with_its_target_until_it_is_answered(relevo, boss):
    page = boss.get(ANNULMENTS)
    assert (rows(boss, ANNULMENTS), TO_ANNUL in text(page)) == ([relevo.request(ANNULMENT)], True)
    assert list(buttons(page)) == ["Aprobar la anulación", "Denegar la anulación"]
    done = submit(boss, admin_url(AnulacionPendiente, "accion", relevo.request(ANNULMENT).pk, "aprobar_anulacion"))
    assert "Anulación aprobada" in text(done)
    assert (relevo.state(TO_ANNUL), rows(boss, ANNULMENTS)) == ("anulada", [])


def test_a_selection_of_annulments_is_approved_or_denied_only_once_confirmed(relevo, boss):
    relevo.receive(NEW.anulacion(9, 1))
    relevo.go_to("2026-12-04")
    boss.force_login(User.objects.get(groups__name="Supervisión"))
    first, second = rows(boss, ANNULMENTS)
    approval, denial = select(boss, ANNULMENTS, "aprobar", first), select(boss, ANNULMENTS, "denegar", second)
    confirm(boss, denial)
    assert rows(boss, ANNULMENTS) == [first, second]
    confirm(boss, approval)
    confirm(boss, denial, "La cuadrilla ya había salido")
    assert rows(boss, ANNULMENTS) == []
    assert [relevo.state(request) for request in (TO_ANNUL, SWITCH)] == ["anulada", "aceptada"]


def test_a_role_without_the_permission_sees_the_lists_and_no_action(relevo, user, boss):
    boss.force_login(user("Consulta"))
    for url, action in ((INCIDENCES, "cerrar"), (ANNULMENTS, "aprobar")):
        page = boss.get(url)
        assert (buttons(page), html(page).xpath("//select[@name='action']")) == ({}, [])
        select(boss, url, action, *rows(boss, url))
        assert len(rows(boss, url)) == 1
