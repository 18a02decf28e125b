import csv
from datetime import datetime

import pytest
from django.urls import reverse

from atr.listados import paginacion
from atr.models import Solicitud
from atr.servicios import operaciones
from atr.web import solicitudes as pages
from maestras.models import Agente
from tests.installation import CLERK, NEW, THIRD
from tests.web.desk import body, listed, switches, visit, words, workbook
from tests.web.site import html

FORMULA = '=HYPERLINK("x";"y")'


@pytest.fixture(autouse=True)
def clerk(client, user):
    client.force_login(someone := user("Supervisión"))
    return someone


def test_filters_and_orders(relevo, client, clerk):
    (first,) = switches(relevo, 1)
    relevo.go_to("2026-12-04")
    (second,) = switches(relevo, 2, sender=THIRD)
    relevo.free_gas_points(3)
    relevo.receive(NEW.alta_de_gas(3, 3), NEW.cambio(9, 9))
    alta, rejected = NEW.id("A1_38", 3), NEW.id("A1_42", 9)
    operaciones.asignar(relevo.request(second).pk, clerk, actor=CLERK)
    client.force_login(clerk)

    assert listed(client) == [alta, first, second]
    assert listed(client, orden="-vence") == [second, first, alta]
    assert listed(client, orden="cups") == [first, second, alta]
    assert listed(client, cola="todas") == [rejected, alta, second, first]
    assert listed(client, cola="todas", orden="vence")[-1] == rejected
    assert listed(client, cola="terminadas") == listed(client, estado="rechazada") == [rejected]
    assert listed(client, proceso="A1_38") == listed(client, vence_hasta="23/12/2026") == [alta]
    assert listed(client, agente=relevo.request(second).agente_id) == listed(client, asignada=clerk.pk) == [second]
    assert listed(client, asignada="nadie") == [alta, first]
    assert (
        listed(client, recibida_hasta="2026-12-03")
        == listed(client, fichero=relevo.request(first).fichero_id)
        == [first]
    )
    for order in paginacion.ORDENES:
        assert len(listed(client, orden=f"-{order}")) == 3


def test_a_long_history_is_neither_counted_nor_sorted_whole(relevo, client, monkeypatch):
    monkeypatch.setattr(paginacion, "TOPE", 2)
    monkeypatch.setattr(paginacion, "POR_PAGINA", 2)
    one, two, three = switches(relevo, 1, 2, 3)
    assert "Más de 2 solicitudes" in words(visit(client, "solicitudes", cola="todas"))
    assert listed(client, cola="todas", orden="cups") == [three, two]
    assert listed(client, cola="todas", pagina=2) == [one]
    assert listed(client, pagina=7) == [one, two]


def test_the_pager_numbers_its_rows_and_keeps_the_order(relevo, client, monkeypatch):
    monkeypatch.setattr(paginacion, "POR_PAGINA", 2)
    switches(relevo, 1, 2, 3, 4, 5)
    for number, rows, links in ((1, "1 a 2", [2]), (2, "3 a 4", [1, 3]), (3, "5 a 5", [1, 2])):
        page = visit(client, "solicitudes", orden="-cups", pagina=number)
        assert f"Filas {rows}" in words(page)
        assert html(page).xpath("//nav[@class='paginas']/a/@href") == [f"?orden=-cups&pagina={n}" for n in links]
        assert html(page).xpath("//th[@aria-sort='descending']/a/@href") == ["?orden=cups"]


def test_an_export_has_the_order_of_its_list(relevo, client):
    switches(relevo, 1, 2)
    rows = body(visit(client, "solicitudes", exportar="csv", orden="-cups")).decode("utf-8-sig").splitlines()
    assert [row["Referencia"][-2] for row in csv.DictReader(rows, delimiter=";")] == ["2", "1"]


def test_a_wrong_filter_shows_its_cause_and_no_rows(relevo, client):
    switches(relevo, 1)
    for query, cause in (
        ({"vence_desde": "31/02/2026"}, "no es una fecha válida"),
        ({"recibida_desde": "2/1/2027", "recibida_hasta": "1/1/2027"}, "termina antes de empezar"),
        ({"agente": "x", "exportar": "csv"}, "Comercializador:"),
        ({"cola": "otra"}, "Ver:"),
    ):
        assert cause in words(visit(client, "solicitudes", **query))
        assert listed(client, **query) == []


@pytest.mark.parametrize("junk", ["\x00", "9" * 30, "-1", "²", "<b>' ñ"])
def test_no_query_string_breaks_a_page(relevo, client, junk):
    switches(relevo, 1)
    for route, names in {
        "solicitudes": ["cola estado proceso agente asignada fichero carga vence_desde", "orden pagina", "exportar"],
        "activaciones": ["id pagina", "agente", "exportar"],
        "buscar": ["q"],
        "ficheros": ["ver desde", "nombre pagina"],
        "mensajes": ["ver destinatario hasta", "exportar pagina"],
        "informes": ["informe desde agente", "exportar", "apartado exportar"],
    }.items():
        for together in names:
            response = client.get(reverse(route), dict.fromkeys(together.split(), junk), follow=True)
            assert response.status_code == 200
            assert b"<b>" not in response.content


def test_csv_opens_in_a_spanish_excel(relevo, client):
    switches(relevo, 7)
    switches(relevo, 8, sender=THIRD)
    Agente.objects.update(nombre="Gas; Muñoz")
    Solicitud.objects.update(aviso=FORMULA)
    content = body(visit(client, "solicitudes", exportar="csv", agente=relevo.request(NEW.id("A1_42", 7)).agente_id))
    assert content.startswith(b"\xef\xbb\xbf")
    (row,) = csv.DictReader(content.decode("utf-8-sig").splitlines(), delimiter=";")
    assert (row["Referencia"], row["Comercializador"]) == ('="000000000007"', "0101 · Gas; Muñoz")
    assert (row["Recibida"], row["Vence"], row["Aviso"]) == ("03/12/2026 10:00", "24/12/2026", f"'{FORMULA}")


def test_xlsx_keeps_text_as_text_and_dates_as_dates(relevo, client):
    switches(relevo, 7)
    Solicitud.objects.update(aviso=FORMULA)
    titles, cells = workbook(visit(client, "solicitudes", exportar="xlsx")).active.rows
    row = {title.value: cell for title, cell in zip(titles, cells, strict=True)}
    assert row["Referencia"].value == "000000000007"
    assert (row["Aviso"].value, row["Aviso"].data_type) == (FORMULA, "s")
    assert row["Recibida"].value == datetime.fromisoformat("2026-12-03T10:00")
    assert row["Vence"].number_format == "dd/mm/yyyy"


def test_too_many_rows_for_xlsx_are_refused_not_cut(relevo, client, monkeypatch):
    monkeypatch.setattr(pages, "MAX_FILAS_DE_XLSX", 1)
    switches(relevo, 1, 2)
    assert "expórtela a CSV" in words(client.get(reverse("solicitudes"), {"exportar": "xlsx"}, follow=True))
