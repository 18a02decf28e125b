"""The pages of the census and of the tolls, and the lists behind their figures."""

from datetime import date
from io import BytesIO

import pytest
from django.urls import reverse

from atr.demo import datos
from atr.informes import peajes
from maestras.importacion.puntos import importar_puntos
from tests.informes.test_censo import play
from tests.informes.test_peajes import read
from tests.installation import TODAY
from tests.web.desk import workbook
from tests.web.site import html


@pytest.fixture
def get(client, user):
    """It logs in each time, since the tests move the clock."""
    supervisor = user("Supervisión")

    def page(url=None, **query):
        client.force_login(supervisor)
        return client.get(url or reverse("informes"), query or None)

    return page


@pytest.fixture
def gas(relevo):
    relevo.configure(kwh_por_m3=10)
    relevo.gas_points(1, 2, 3)
    read(relevo, 1, 0, 100, 200)
    read(relevo, 2, 0, 400, 800)
    return relevo


def opens_its_points(get, page):
    figures = html(page).xpath("//td/a[contains(@href, 'columna=')]")
    for link in figures:
        assert len(html(get(link.get("href"))).xpath("//tbody/tr")) == int(link.text), link.get("href")
    return figures


def test_each_figure_of_the_census_opens_as_many_points(relevo, get):
    play(relevo, 0)
    page = get(informe="censo", desde="2026-12-17", hasta="2026-12-21")
    figures = opens_its_points(get, page)
    assert len(figures) > 20 and "Anotado después" in page.text
    assert get(f"{figures[-1].get('href')}&exportar=csv").getvalue().count(b"ES0999") == int(figures[-1].text)


def test_the_census_file_of_a_closed_day_leaves_out_what_came_later(relevo, get):
    relevo.gas_points(1)
    query = {"informe": "censo", "hasta": TODAY, "apartado": "municipio", "exportar": "csv"}
    signed = get(**query).getvalue()
    relevo.go_to("2026-12-10")
    relevo.gas_points(2, contrato_desde="2026-12-01")
    assert signed.endswith(b";R2;28;28079;1\r\n") and get(**query).getvalue() == signed


@pytest.mark.parametrize(
    "query", [{"al": "2026-12-04"}, {"desde": TODAY, "hasta": "2026-12-01"}, {"informe": "peajes", "al": "2026-12-04"}]
)
def test_a_future_day_or_a_reversed_period_gives_an_error_and_no_file(gas, get, query):
    page = get(**{"informe": "censo", "exportar": "xlsx"} | query)
    assert not page.streaming and html(page).xpath("//*[@role='alert']")


def test_an_address_that_names_no_figure_says_so(gas, get):
    good = {"desde": TODAY, "hasta": TODAY, "desglose": "agente", "columna": "fin"}
    for bad in (
        {"valor": "R2"},
        {"valor": "9" * 30},
        {"desglose": "sector", "columna": "ganados"},
        {"hasta": "2027-01-01"},
    ):
        assert html(get(reverse("puntos_del_censo"), **good | bad)).xpath("//*[@role='alert']")
    assert html(get(reverse("puntos_del_peaje"), revision=9**30, columna="mas")).xpath("//*[@role='alert']")


def test_the_tolls_page_lists_the_points_and_its_workbook_can_be_loaded(gas, get):
    page = get(informe="peajes")
    assert len(opens_its_points(get, page)) == 3 and datos.cups(1) in page.text and datos.cups(2) not in page.text
    book = BytesIO(get(informe="peajes", exportar="xlsx").getvalue())
    importar_puntos(book, nombre="p.xlsx", actor="tests", hoy=date.fromisoformat(TODAY), al_rechazar=pytest.fail)
    assert gas.point(1).peaje == "R1" and datos.cups(1) not in get(informe="peajes").text


def test_without_the_factor_the_page_asks_for_it(relevo, get):
    assert "Faltan los kWh por m³" in get(informe="peajes", exportar="csv").text


def test_a_large_register_is_reviewed_by_the_queue(gas, get, monkeypatch):
    monkeypatch.setattr(peajes, "MAX_AL_MOMENTO", 2)
    assert "Se está calculando" in (page := get(informe="peajes")).text and page["Refresh"]
    gas.sent()
    assert datos.cups(1) in (page := get(informe="peajes")).text and "Refresh" not in page
    read(gas, 1, 800)
    gas.go_to(TODAY, "12:00")
    assert datos.cups(1) in get(informe="peajes").text
    gas.sent()
    assert datos.cups(1) not in get(informe="peajes").text


@pytest.mark.parametrize("opened", [("2026-12-04", "00:10"), ("2026-12-09", "10:00")])
def test_a_review_made_during_a_day_is_not_given_as_its_close(gas, get, monkeypatch, opened):
    monkeypatch.setattr(peajes, "MAX_AL_MOMENTO", 2)
    gas.go_to(TODAY, "23:30")
    get(informe="peajes")
    gas.sent()
    read(gas, 1, 800)
    gas.go_to(*opened)
    assert "Se está calculando" in get(informe="peajes", al=TODAY).text
    gas.sent()
    page = get(informe="peajes", al=TODAY).text
    assert "Contratos de gas por peaje" in page and datos.cups(1) not in page


def test_the_census_workbook_says_from_which_day_it_is_exact(gas, get):
    book = workbook(get(informe="censo", desde="1/11/2026", hasta="30/11/2026", exportar="xlsx"))
    assert "El registro empieza el 03/12/2026" in str(list(book["Criterio"].values))
