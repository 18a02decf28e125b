"""The planner, a crew's sight, and outcomes from a phone."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from atr.models import Adjunto, Cuadrilla
from tests.procesos.kinds import CUT, GAS_ALTA, reopening
from tests.web.site import html, page_of, photo, text

NORTH, SOUTH, UNBOOKED = map(GAS_ALTA.id, (2, 3, 4))


@pytest.fixture(autouse=True)
def booked(relevo):
    for n, code in ((2, "N"), (3, "S")):
        Cuadrilla.objects.create(codigo=code, nombre=code, visitas_al_dia=1)
        GAS_ALTA.start(relevo, n)
        relevo.act(GAS_ALTA.id(n), "citar", fecha="2026-12-10", desde="09:00", cuadrilla=code)
    GAS_ALTA.start(relevo, 4)


def in_the_field(relevo, request_id, action):
    return reverse("accion_en_campo", args=[relevo.request(request_id).pk, action])


def test_a_crews_member_sees_its_jobs_and_any_unbooked_reconnection(relevo, client, user):
    relevo.gas_points(5, estado="suspendido_impago")
    relevo.receive(reopening(5, 5))
    client.force_login(member := user("Campo"))

    def seen():
        return [
            one for one in (NORTH, SOUTH, UNBOOKED, CUT.id(5)) if client.get(page_of(relevo, one)).status_code == 200
        ]

    assert len(seen()) == 4
    Cuadrilla.objects.get(codigo="N").miembros.add(member)
    assert seen() == [NORTH, CUT.id(5)]
    assert client.post(in_the_field(relevo, SOUTH, "citar"), {"fecha": "11/12/2026"}).status_code == 403
    assert text(client.get(reverse("semana"), {"dia": "2026-12-10"})).count("Alta de gas") == 1


def test_the_planner_shows_load_and_limits_in_a_fixed_number_of_queries(relevo, client, user):
    client.force_login(user("Contratación"))

    def planner():
        with CaptureQueriesContext(connection) as queries:
            return text(client.get(reverse("semana"), {"dia": "10/12/2026"})), len(queries)

    planner()
    said, few = planner()
    assert said.count("1 de 1, completo") == 2 and "15/12/2026 quedan 6 días hábiles" in said
    for n in (6, 7):
        GAS_ALTA.start(relevo, n)
    relevo.act(GAS_ALTA.id(6), "citar", fecha="2026-12-09")
    assert planner()[1] == few


def test_the_planner_offers_only_the_days_that_would_be_taken(relevo, client, user):
    CUT.start(relevo)
    relevo.gas_points(5, estado="suspendido_impago")
    relevo.receive(reopening(5, 5))
    client.force_login(user("Contratación"))

    def offered(request_id, **query):
        page = html(client.get(reverse("semana"), {"trabajo": relevo.request(request_id).pk, **query}))
        return {label[-5:-3] for label in page.xpath("//a[.='Citar aquí']/@aria-label")}

    assert offered(CUT.id()) == {"15", "16", "17"}
    assert offered(UNBOOKED, dia="2026-12-07") == {"09", "10", "11"}
    assert (offered(CUT.id(5)), offered(CUT.id(5), dia="2026-12-07")) == ({"03", "04"}, set())


def test_a_booking_over_a_colleagues_is_refused_with_what_was_typed_and_then_warns(relevo, client, user):
    client.force_login(user("Contratación"))
    typed = {"fecha": "10/12/2026", "desde": "16:00", "cuadrilla": "S", "version": relevo.request(NORTH).version}
    relevo.act(NORTH, "citar", fecha="2026-12-11")
    refused = client.post(url := in_the_field(relevo, NORTH, "citar"), typed)
    assert "ha cambiado" in text(refused) and str(relevo.request(NORTH).visita) == "11/12/2026"
    (form,) = (form for form in html(refused).forms if "desde" in form.fields)
    assert [form.fields[name] for name in ("fecha", "desde", "cuadrilla")] == ["10/12/2026", "16:00", "S"]
    assert "día completo" in text(client.post(url, dict(form.form_values()), follow=True))


def test_an_outcome_and_its_photo_are_kept_together_or_not_at_all(relevo, client, user):
    relevo.go_to("2026-12-10")
    client.force_login(user("Campo"))

    def send(content, **fields):
        fields |= {"foto": SimpleUploadedFile("puerta.jpg", content), "version": relevo.request(NORTH).version}
        return text(client.post(in_the_field(relevo, NORTH, "anotar_visita"), fields, follow=True))

    assert "no es una foto" in send(b"%PDF", resultado="ausente")
    assert "vuelva a elegirla" in send(photo(), resultado="imposible")
    assert (Adjunto.objects.count(), relevo.request(NORTH).visitas) == (0, 0)
    assert "La última visita falló" in send(photo(), resultado="ausente")
    assert (Adjunto.objects.get().autor, relevo.request(NORTH).visitas) == ("campo", 1)
