"""The day's work orders."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from maestras.models import Contrato
from tests.installation import NEW, OLD
from tests.web.desk import visit, words
from tests.web.site import CONTACT, html, submit

BAJA, CUT = OLD.id("A1_04", 1), OLD.id("A1_44", 2)


@pytest.fixture(autouse=True)
def on(relevo, client, user):
    crew = user("Campo")

    def go(day):
        relevo.go_to(day)
        client.force_login(crew)

    go("2026-12-03")
    return go


def orders(client, **query):
    groups = visit(client, "partes", **query).context["municipios"]
    return [(town.clave, [str(order.solicitud) for order in town.partes]) for town, _ in groups]


def test_orders_go_by_municipality_with_reconnections_first_and_no_desk_work(relevo, client, on):
    relevo.gas_points(1, municipio="0053")
    relevo.gas_points(2, 5)
    relevo.gas_points(3, 4, estado="suspendido_impago")
    relevo.receive(OLD.baja(1, 1), OLD.baja(2, 2), OLD.actuacion(3, 3, "A10002"), NEW.cambio(4, 4), NEW.cambio(5, 5))
    reopening = OLD.id("A1_44", 3)
    assert orders(client) == [("28079", [reopening])]
    everything = [("28079", [reopening, NEW.id("A1_42", 4), OLD.id("A1_04", 2)]), ("28005", [BAJA])]
    # Another day has only its own, and the reconnections that are due by then.
    assert orders(client, dia="21/12/2026") == [("28079", everything[0][1][:2])]
    on("2026-12-21")
    assert orders(client) == everything
    assert orders(client, municipio="28005") == everything[1:]
    assert orders(client, mias="1") == orders(client, municipio="x") == []
    assert "no es una fecha" in words(visit(client, "partes", dia="mañana"))


def test_an_order_has_the_whole_address_every_contact_and_the_meter(relevo, client, on):
    relevo.gas_points(1, portal="2", escalera="B", piso="4", puerta="C")
    relevo.load_readings((1, "2026-11-13", 1000))
    relevo.receive(OLD.baja(1, 1, contactphonenumber="611222333", extrainfo="Perro <b>suelto</b>"))
    relevo.act_on_its_day(BAJA, "abrir_incidencia", motivo="031")
    relevo.receive(OLD.respuesta_a_incidencia("04", 1, 1, contact=CONTACT | {"contacttelephone1": "699000111"}))
    on("2026-12-21")
    assert orders(client) == []
    relevo.act(BAJA, "cerrar_incidencia")
    page = words(visit(client, "partes"))
    assert "Calle de la Muestra 2, portal 2, esc. B, piso 4, puerta C, 28011" in page
    assert "Tras la incidencia: Portería 699000111 En la solicitud: 611222333 Titular: Martín" in page
    assert all(part in page for part in ("C00000001", "1.000 m³ el 13/11/2026", "Perro <b>suelto</b>"))


def test_a_cut_that_must_not_be_made_is_no_order(relevo, client, on):
    relevo.gas_points(2)
    relevo.receive(OLD.actuacion(2, 2))
    on("2026-12-17")
    assert orders(client) == [("28079", [CUT])]
    assert orders(client, dia="18/12/2026") == []
    Contrato.objects.update(esencial="3")
    assert orders(client) == [] and "El suministro es esencial" in words(visit(client, "partes"))


def test_a_crew_starts_and_finishes_without_leaving_its_list(relevo, client, on):
    relevo.gas_points(1)
    relevo.receive(OLD.baja(1, 1))
    on("2026-12-21")
    here = f"{reverse('partes')}?municipio=28079"
    (start,) = html(client.get(here)).xpath("//article//form")
    assert client.post(start.action, dict(start.fields)).url == here and relevo.state(BAJA) == "en_campo"
    (finish,) = html(client.get(here)).xpath("//a[text()='Anotar el resultado']/@href")
    assert "Revise los campos" in words(submit(client, finish, lectura="doce"))
    (action,) = html(client.get(finish)).xpath("//main//form/@action")
    assert submit(client, action, lectura="12").redirect_chain == [(here, 302)] and relevo.state(BAJA) == "activada"


def test_queries_do_not_grow_with_the_orders(relevo, client, on):
    counts = []
    for numbers in ([1], [2, 3, 4]):
        on("2026-12-03")
        relevo.gas_points(*numbers, *(10 + n for n in numbers))
        relevo.receive(*(file for n in numbers for file in (OLD.actuacion(n, n), OLD.baja(n, 10 + n))))
        on("2026-12-21")
        client.get(reverse("partes"))
        with CaptureQueriesContext(connection) as queries:
            assert len(orders(client)[0][1]) == 2 * numbers[-1]
        counts.append(len(queries))
    assert counts[0] == counts[1]
