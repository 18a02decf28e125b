"""What is left for people: the grid, the request's page, the home page and the reports."""

from datetime import date

import pytest
from django.urls import reverse

from atr.buzon import lecturas
from atr.demo.mensajes import producto
from atr.explotacion.ronda import hacer_ronda
from atr.informes.definicion import INFORMES, Criterio
from maestras.models import Contador, Lectura
from maestras.senales import ajustes_cambiados
from tests.installation import NEW, THIRD
from tests.web.desk import body, listed, mark, visit, words, workbook
from tests.web.site import html, page_of, text

TODAY = "2026-12-03"


@pytest.fixture(autouse=True)
def clerk(relevo, user, client):
    relevo.configure(kwh_por_m3=10)
    client.force_login(someone := user("Administración"))
    return someone


def switch(relevo, number, day=TODAY, read=True, **columns):
    """Of a point that uses 2 m³ a day, and showed 1,000 twenty days ago."""
    relevo.gas_points(number, **{"consumo_anual": 7300} | columns)
    if read:
        relevo.load_readings((number, "2026-11-13", 1000))
    relevo.receive(NEW.cambio_simple(number, number, modeffectdate="04", reqtransferdate=day))
    return NEW.id("A1_02", number)


def fill(relevo, client, request_id, **fields):
    row = {f"s{relevo.request(request_id).pk}-{name}": value for name, value in fields.items()}
    return client.post(reverse("activaciones"), {"s": mark(relevo, request_id), **row}, follow=True)


def report(name):
    return {part.clave: part for part in INFORMES[name][1](Criterio(date(2026, 12, 1), date(2026, 12, 31), date.max))}


def test_one_that_will_finish_by_itself_is_in_no_queue_until_it_is_overdue(relevo, client, clerk):
    today, tomorrow = switch(relevo, 1), switch(relevo, 2, "2026-12-04")
    assert [listed(client, cola=queue) for queue in ("activar", "hoy", "pronto")] == [[], [], []]
    assert listed(client, espera="ninguna") == [today, tomorrow]
    assert "No hay ningún plazo abierto" in words(visit(client, "hoy"))
    assert "Se activará sola en la próxima ronda" in text(client.get(page_of(relevo, today)))
    assert "Se activará sola el 04/12/2026" in text(client.get(page_of(relevo, tomorrow)))
    relevo.go_to("2026-12-04")
    client.force_login(clerk)
    assert listed(client, cola="vencidas") == listed(client, cola="activar") == [today]


def test_a_request_explains_its_estimate_or_its_wait(relevo, client, user):
    done, waiting = switch(relevo, 1), switch(relevo, 2, read=False)
    relevo.sent()
    page = text(client.get(page_of(relevo, done)))
    assert "Se activó sola" in page and "1.040 m³, es estimada" in page
    page = client.get(page_of(relevo, waiting))
    assert "No se activa sola. No hay una lectura real reciente." in text(page)
    assert html(page).xpath("//div[contains(@class, 'alert')]/a/@href") == [reverse("cargar_lecturas")]
    client.force_login(user("Consulta"))
    assert "le corresponde a otro perfil" in text(client.get(page_of(relevo, waiting)))


def test_no_estimate_beats_a_table_that_another_round_is_loading(relevo, monkeypatch):
    request = switch(relevo, 1)
    monkeypatch.setattr(lecturas, "leer", lambda *args: False)
    hacer_ronda()
    assert relevo.state(request) == "aceptada"


def test_the_grid_says_why_and_a_tick_takes_its_proposal(relevo, client):
    relevo.configure(activacion_manual=["A1_02"])
    request, unread = switch(relevo, 1), switch(relevo, 2, read=False)
    grid = visit(client, "activaciones")
    assert all(part in words(grid) for part in ("Su proceso se activa a mano", "Con 1.040 Estimada", "no se puede est"))
    assert html(grid).xpath("//input[contains(@name, '-hecha')]/@name") == [f"s{relevo.request(request).pk}-hecha"]
    header, *rows = workbook(visit(client, "activaciones", exportar="xlsx")).active.values
    assert dict(zip(header, rows[0], strict=True))["Última real"] == "1.000 m³ el 13/11/2026"
    fill(relevo, client, request, hecha=html(grid).xpath("//input[contains(@name, '-hecha')]/@value")[0])
    fill(relevo, client, unread, lectura="77", tipo_lectura="cliente")
    sent = [(message["reallecture"], message["readingtype"]) for message in relevo.sent() if message.kind == "A302"]
    assert sent == [("1040", "C"), ("77", "I")]


def test_the_grid_offers_to_confirm_only_after_a_refusal(relevo, client):
    relevo.configure(activacion_manual=["A1_02"])
    request = switch(relevo, 1)
    assert b'-confirmar"' not in visit(client, "activaciones").content
    refused = fill(relevo, client, request, lectura="104")
    assert b'-confirmar"' in refused.content and "1.000 m³ el 13/11/2026" in words(refused)
    fill(relevo, client, request, lectura="104", confirmar="S")
    assert Lectura.objects.get(solicitud=request).confirmada


def test_the_grid_unfolds_to_ask_for_the_old_meters_last_reading(relevo, client):
    relevo.configure(activacion_manual=["A1_02"])
    request = switch(relevo, 1)
    meter = {f"contador_{field}": "02" for field in ("numero", "modelo", "tipo", "propiedad", "presion")}
    refused = fill(relevo, client, request, lectura="0", **meter)
    assert html(refused).xpath("//details[@open]//input[contains(@name, 'lectura_retirado')]")
    fill(relevo, client, request, lectura="0", lectura_retirado="1038", **meter)
    assert relevo.sent().one("A302").all("reallecture") == ["0", "1038"]


def test_the_home_page_and_the_report_count_who_finished_what(relevo, client):
    for number in (1, 2, 3):
        switch(relevo, number)
    typed, unread = switch(relevo, 4, read=False), switch(relevo, 5, read=False)
    switch(relevo, 6, consumo_anual="")
    switch(relevo, 7, "2026-12-10")
    relevo.sent()
    relevo.act(typed, "activar", lectura=5)
    home = words(visit(client, "hoy"))
    assert "75 % 3 de las últimas 4" in home and "1 en camino" in home
    assert "real reciente 1 1 Cargar lecturas Falta el consumo anual del punto 0 1 Cargar puntos" in home
    assert listed(client, espera="sin_lectura") == [unread]
    assert [row[1:] for row in report("automaticas")["procesos"].filas] == [(3, 1, 75.0)]
    assert "reciente Cargar lecturas" in words(visit(client, "informes", informe="automaticas"))


def test_the_report_follows_a_setting_that_holds_or_frees_an_activation(relevo):
    switch(relevo, 1, "2026-12-10")
    for manual, waiting in ((["A1_02"], [("Su proceso se activa a mano", 0, 1, 1)]), ([], [])):
        relevo.configure(activacion_manual=manual)
        ajustes_cambiados.send(sender=None)
        assert report("automaticas")["causas"].filas == waiting


def test_an_export_ends_its_day_at_midnight_in_the_canaries(relevo, client, admin_user):
    relevo.configure(comunidad="CN")
    switch(relevo, 1, consumo_anual=109_500)
    relevo.go_to("2026-12-04", "00:30")
    relevo.sent()
    relevo.go_to("2026-12-09")
    client.force_login(admin_user)
    figure = {"informe": "estimaciones", "apartado": "repartos", "al": TODAY}
    assert relevo.point(1).cups in body(visit(client, "informes", exportar="csv", **figure)).decode()


def test_estimates_are_compared_with_the_real_readings_that_followed(relevo):
    for number in (1, 2, 3, 4):
        switch(relevo, number)
    relevo.sent()
    relevo.go_to("2026-12-23")
    relevo.load_readings((1, "2026-12-23", 1100), (2, "2026-12-23", 1030), (3, "2026-12-23", 1182))
    accuracy = report("estimaciones")["acierto"]
    assert [row[1] for row in accuracy.filas] == [1, 0, 1, 1, 0, 1]
    assert [row[-2:] for row in accuracy.hoja().filas] == [(1050, -10), (1015, 25), (1091, -51), (None, None)]
    assert "media: 28,7 m³" in accuracy.nota and "real siguiente: 1." in accuracy.nota


def test_a_large_points_next_reading_is_split_by_days_among_its_retailers(relevo):
    switch(relevo, 1, consumo_anual=109_500)
    switch(relevo, 2, consumo_anual=99_999)
    relevo.sent()
    assert [row[6:] for row in report("estimaciones")["repartos"].filas] == [(None, None, None, 1600, None)]
    relevo.go_to("2026-12-13")
    relevo.exchange(THIRD.cambio_simple(9, 1, modeffectdate="04", reqtransferdate="2026-12-13"))
    relevo.go_to("2026-12-23")
    relevo.load_readings((1, "2026-12-23", 2600), (2, "2026-12-23", 2600))
    assert [row[2:4] + row[6:] for row in report("estimaciones")["repartos"].filas] == [
        ("0202", "0101", 1600, 800, 400, 1600, 200),
        ("0101", "0303", 1600, 400, 400, 1900, 300),
    ]


def test_a_switch_is_split_if_its_point_was_large_before_it_or_after_it(relevo):
    for number, (had, declared) in enumerate([(400_000, 90_000), (90_000, 120_000), (90_000, 80_000)], 1):
        relevo.gas_points(number, consumo_anual=had, peaje="R4")
        relevo.load_readings((number, "2026-11-13", 1000))
        product = producto(peaje="R4", productqa=declared)
        relevo.receive(NEW.cambio(number, number, productlist={"product": product}))
    relevo.go_to("2026-12-04")
    relevo.sent()
    assert [relevo.point(number).consumo_anual for number in (1, 2, 3)] == [90_000, 120_000, 80_000]
    relevo.gas_points(2, consumo_anual=5000)
    relevo.gas_points(3, consumo_anual=500_000)
    assert [row[0] for row in report("estimaciones")["repartos"].filas] == [relevo.point(n).cups for n in (1, 2)]


def test_an_estimate_is_never_compared_with_another_meters_reading(relevo):
    switch(relevo, 1)
    relevo.sent()
    Contador.objects.update(hasta="2026-12-10")
    Contador.objects.create(punto=relevo.point(1), numero="N2", desde="2026-12-10")
    relevo.go_to("2026-12-23")
    relevo.load_readings((1, "2026-12-23", 5000))
    assert [row[1:] for row in report("estimaciones")["acierto"].filas] == [(1, None)]
