"""The grid of activations and its sheet: what goes out is what was seen, or filled in."""

from datetime import time
from io import BytesIO

import pytest

from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from tests.installation import NEW, OLD
from tests.lecturas.test_pages import fill, switch
from tests.procesos.electricidad.cases import M1, THREE_PHASE, asks, household, readings, step
from tests.web.desk import attach, visit, words, workbook
from tests.web.site import html


@pytest.fixture
def client(relevo, client, admin_user):
    relevo.configure(activacion_manual=["A1_02"], kwh_por_m3=10)
    client.force_login(admin_user)
    return client


def tick(page):
    (box,) = html(page).xpath("//input[contains(@name, '-hecha')]")
    return box


def send_back(client, cells):
    """Download the sheet, fill in {ID: {column: value}}, and upload it."""
    book = workbook(visit(client, "activaciones", exportar="xlsx"))
    titles = [cell.value for cell in book.active[1]]
    for row in book.active.rows:
        for title, value in cells.get(row[0].value, {}).items():
            row[titles.index(title)].value = value
    book.save(saved := BytesIO())
    return words(client.post("/activaciones/hoja/", {"hoja": attach("lecturas.xlsx", saved.getvalue())}))


def test_a_tick_is_refused_once_another_reading_has_arrived(relevo, client):
    request = switch(relevo, 1)
    seen = tick(visit(client, "activaciones")).get("value")
    relevo.load_readings((1, "2026-12-03", 1054))
    refused = fill(relevo, client, request, hecha=seen)
    assert "ahora es 1.054" in words(refused) and not tick(refused).checked
    assert relevo.state(request) == "aceptada"
    fill(relevo, client, request, hecha=tick(refused).get("value"))
    assert relevo.sent().one("A302")["reallecture"] == "1054"


@pytest.mark.parametrize(
    ("typed", "cause"), [({"fecha": "4/12/2026"}, "no es la del"), ({"lectura": "1041"}, "solo una")]
)
def test_a_tick_stands_for_no_other_day_or_reading(relevo, client, admin_user, typed, cause):
    request = switch(relevo, 1)
    relevo.go_to("2026-12-04")
    client.force_login(admin_user)
    assert cause in words(
        fill(relevo, client, request, hecha=tick(visit(client, "activaciones")).get("value"), **typed)
    )
    assert relevo.state(request) == "aceptada"


def test_a_bad_value_is_marked_and_told_under_its_label(relevo, client):
    refused = fill(relevo, client, switch(relevo, 1), lectura="1041", contador_digitos="doce")
    assert "Dígitos enteros: «doce» no es un número" in words(refused)
    assert html(refused).xpath("//details[@open]//*[contains(@class, 'is-invalid')]/@value") == ["doce"]


def test_a_row_with_no_reading_or_date_activates_nothing(relevo, client):
    requests = [switch(relevo, number) for number in (1, 2, 3)]
    alone = [{"Confirmar": "N"}, {"Tipo de lectura": "Real", "Confirmar": "no"}, {"Confirmar": "S"}]
    result = send_back(client, dict(zip(requests, alone, strict=True)))
    assert "se dejan como estaban: 2" in result and "No trae lectura ni fecha" in result
    fill(relevo, client, requests[0], confirmar="S")
    assert {relevo.state(request) for request in requests} == {"aceptada"}


def test_the_sheet_takes_the_words_of_the_page_and_an_hour_on_any_row(relevo, client, admin_user):
    request, alta = switch(relevo, 1), NEW.id("A1_38", 2)
    relevo.free_gas_points(2)
    relevo.receive(NEW.alta_de_gas(2, 2))
    relevo.go_to("2026-12-14")
    client.force_login(admin_user)
    meter = {"Contador número": "007", "Contador modelo": "G4", "Contador tipo": "M", "Contador presión": 0.02}
    owner = html(visit(client, "activaciones")).xpath("//select[contains(@name, 'propiedad')]/option")[1]
    meter["Contador propiedad"] = owner.text.partition(" · ")[2].lower()
    cells = {
        request: {"Lectura": 1041, "Tipo de lectura": "Del cliente", "Hora": time(9, 30), "Confirmar": "N"},
        alta: {"Lectura": 0, "Fecha": "11/12/2026", "Hora": "9.30 h", **meter},
    }
    result = send_back(client, cells)
    assert "hora no se ha usado" in result and "desconocidas" not in result
    sent = relevo.sent()
    assert sent.one("A302")["readingtype"] == "I", result
    assert (sent.one("A338")["interventionhour"], sent.one("A338")["counterproperty"]) == (
        "09:30:00",
        owner.get("value"),
    )


def test_a_sheet_whose_column_of_readings_was_renamed_sends_no_estimate(relevo, client):
    request = switch(relevo, 1)
    sheet = attach("hoja.csv", f"ID;Lectura de hoy;Fecha\n{request};1050;03/12/2026\n".encode())
    assert "no se reconoce la columna" in words(client.post("/activaciones/hoja/", {"hoja": sheet}, follow=True))
    assert relevo.state(request) == "aceptada"


@pytest.mark.parametrize("door", ["grid", "sheet"])
def test_an_electricity_row_takes_what_its_case_needs_and_readings_by_period(relevo, client, admin_user, door):
    household(relevo, telegestion="")
    relevo.receive(OLD.m1(1, 1, **THREE_PHASE))
    relevo.go_to(str(relevo.request(M1).fecha_prevista))
    client.force_login(admin_user)
    grid = visit(client, "activaciones")
    assert "(m³)" not in words(grid) and "Está hecha" in words(grid)
    if door == "grid":
        typed = {"telegestion": "01", "modo_lectura": "4", "tipo_lectura": "50"}
        typed |= {f"lectura_p{period}": period * 1010 for period in (1, 2, 3)}
        assert all(f'-{name}"' in grid.content.decode() for name in typed)
        result = words(fill(relevo, client, M1, **typed))
    else:
        cells = {"Telegestión": 1, "Modo de lectura": 4, "Tipo de lectura": "Del cliente"}
        result = send_back(client, {M1: cells | {f"Lectura P{period}": period * 1010 for period in (1, 2, 3)}})
    assert relevo.state(M1) == "activada", result
    assert readings(step(relevo.sent(), "05")) == [f"AE 9{period} {period * 1010} 50" for period in (1, 2, 3)]


def test_the_sheet_takes_the_new_powers(relevo, client, admin_user):
    household(relevo, bono_social="S")
    relevo.receive(OLD.m1(1, 1, **asks(TipoModificacion="M")))
    relevo.act(M1, "aceptar")
    relevo.go_to("2026-12-30")
    client.force_login(admin_user)
    assert "Potencia que queda en P1 (W)" in words(visit(client, "activaciones"))
    send_back(client, {M1: {"Potencia P1": 3500, "Potencia P2": "3.500"}})
    assert relevo.point(1).contrato.vatios == [3500, 3500]


@pytest.mark.parametrize("typed", ["9:30", "09:30:00", "9.30", "9,30 h", "9h30", time(9, 30), 9.5 / 24])
def test_an_hour_is_read_as_people_write_it(typed):
    assert valores.hora(typed) == time(9, 30)


@pytest.mark.parametrize("typed", ["24:00", "9:60", "9,5", 9.3, "930", "tarde"])
def test_a_doubtful_hour_is_refused(typed):
    with pytest.raises(ErrorDeNegocio, match="no es una hora"):
        valores.hora(typed)
