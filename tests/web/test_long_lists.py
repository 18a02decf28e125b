"""What keeps the pages quick in a large installation must not change what they say."""

from datetime import date

import pytest
from django import forms
from django.urls import reverse
from lxml.html import fromstring

from atr.informes import estimaciones
from atr.informes.definicion import INFORMES, Criterio
from atr.listados import paginacion, partes
from atr.models import Fichero
from maestras.admin import puntos
from maestras.campos_de_formulario import SelectorLargo
from tests.installation import NEW, OLD
from tests.web.desk import listed, records, switches, visit, words
from tests.web.site import html


@pytest.fixture
def clerk(relevo, client, user):
    someone = user("Administración", is_staff=True)

    def on(day):
        relevo.go_to(day)
        client.force_login(someone)

    on("2026-12-03")
    return on


def test_work_orders_go_a_page_at_a_time_and_all_together_for_printing(relevo, client, clerk, monkeypatch):
    def orders(response):
        return [str(order.solicitud) for town, _ in response.context["municipios"] for order in town.partes]

    monkeypatch.setattr(paginacion, "POR_PAGINA", 2)
    relevo.gas_points(1, 2)
    relevo.gas_points(3, municipio="0053")
    relevo.receive(*(OLD.baja(n, n) for n in (1, 2, 3)))
    route = [OLD.id("A1_04", n) for n in (3, 1, 2)]
    clerk("2026-12-21")
    first = visit(client, "partes")
    assert orders(first) == route[:2] and orders(visit(client, "partes", pagina=2)) == route[2:]
    assert all(part in words(first) for part in ("2 trabajos de 3", "28005 · Provincia: Madrid (1)", "Madrid (2)"))
    (link,) = html(first).xpath("//a[text()='Ver todos para imprimir']/@href")
    whole = client.get(reverse("partes") + link)
    assert orders(whole) == route and html(whole).xpath("//button[@data-imprimir]")
    assert orders(visit(client, "partes", municipio="28079")) == route[1:]
    monkeypatch.setattr(partes, "MAX_PARTES", 2)
    capped = visit(client, "partes", imprimir=1)
    assert orders(capped) == route[:2] and "elija un municipio" in words(capped)


def test_a_filter_by_due_date_over_the_whole_history_keeps_the_other_filters(relevo, client, clerk):
    waiting, unsent, done = switches(relevo, 1, 2, 3)
    relevo.act(done, "activar", lectura=1)
    relevo.sent()
    relevo.act(unsent, "activar", lectura=1)
    due = {"vence_desde": "1/12/2026"}
    assert listed(client, cola="todas") == [done, unsent, waiting]
    assert listed(client, cola="todas", **due) == [unsent, waiting]
    assert listed(client, cola="terminadas", **due) == listed(client, estado="activada", **due) == [unsent]
    assert listed(client, cola="todas", vence_hasta="1/12/2026") == []


def test_received_files_keep_their_order_and_their_requests(relevo, client, clerk):
    requests = switches(relevo, 1, 2, 3)
    first, _, last = Fichero.objects.order_by("pk")
    Fichero.objects.filter(pk__in=(first.pk, last.pk)).update(nombre="Lote.xml")
    found = records(visit(client, "ficheros", nombre="lote", desde="3/12/2026"))
    assert [str(file.primeras[0]) for file in found] == [requests[2], requests[0]]


def test_many_estimates_are_sampled_across_the_period_but_exported_and_split_whole(relevo, monkeypatch):
    monkeypatch.setattr(estimaciones, "MUESTRA", 2)
    monkeypatch.setattr(estimaciones, "LOTE", 3)
    relevo.configure(kwh_por_m3=10)
    numbers = (1, 2, 3, 4)
    relevo.gas_points(*numbers, consumo_anual=109_500)
    relevo.load_readings(*((n, "2026-11-13", 1000) for n in numbers))
    relevo.exchange(*(NEW.cambio_simple(n, n, modeffectdate="04", reqtransferdate="2026-12-03") for n in numbers))
    relevo.go_to("2026-12-23")
    # Against 1,600 sent, the first gives 1,600 and the third 1,800.
    relevo.load_readings((1, "2026-12-23", 2200), (3, "2026-12-23", 2600))
    accuracy, splits = INFORMES["estimaciones"][1](Criterio(date(2026, 12, 1), date(2026, 12, 31), date.max))
    assert [row[1] for row in accuracy.filas] == [1, 0, 1, 0, 0]
    assert "una muestra: 2 de las 4 activaciones" in accuracy.nota
    assert [row[-1] for row in accuracy.hoja().filas] == [0, None, -200, None]
    assert [row[-1] for row in splits.filas] == [0, None, 200, None]


def test_the_admin_finds_points_by_state_and_a_bounded_number_by_holder(relevo, client, clerk, monkeypatch):
    def found(**query):
        return list(visit(client, "admin:maestras_puntosuministro_changelist", **query).context["cl"].result_list)

    relevo.gas_points(1, 2, titular_apellido1="Zurita")
    relevo.gas_points(3, estado="suspendido_impago")
    every = [relevo.point(n) for n in (1, 2, 3)]
    assert found() == every and found(estado__exact="baja") == []
    assert found(estado__exact="en_servicio") == found(q="zurita") == every[:2]
    assert found(estado__exact="suspendido_impago") == every[2:]
    monkeypatch.setattr(puntos, "MAX_HALLADOS", 1)
    assert len(found(q="zurita")) == 1


@pytest.mark.parametrize("value", [None, "", 7, '"><b>', "absent"])
def test_the_quick_select_says_what_djangos_does(value):
    def parsed(widget):
        choices = [("", "———"), (7, "Siete"), ('"><b>', "<i>A & B</i>")]
        select = fromstring(widget({"required": True}, choices).render("campo", value, {"id": "x", "disabled": False}))
        return dict(select.attrib), [(dict(option.attrib), option.text) for option in select]

    assert parsed(SelectorLargo) == parsed(forms.Select)
