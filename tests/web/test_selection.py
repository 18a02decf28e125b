"""Acting on many requests: from a list, from the grid of readings and from a sheet."""

from io import BytesIO

import pytest
from django.urls import reverse

from atr.demo import datos
from atr.models import Mensaje
from tests.installation import NEW
from tests.web.desk import attach, mark, switches, visit, words, workbook


@pytest.fixture(autouse=True)
def clerk(client, user):
    client.force_login(someone := user("Supervisión"))
    return someone


@pytest.fixture
def due(relevo, client, clerk):
    """Three switches whose day has come, and that are left to staff."""
    relevo.configure(activacion_manual=["A1_42"])
    ids = switches(relevo, 1, 2, 3)
    relevo.go_to("2026-12-04")
    client.force_login(clerk)
    return ids


def post(client, route, **data):
    return client.post(reverse(route), data, follow=True)


def test_assigning(relevo, client, clerk):
    one, two = switches(relevo, 1, 2)
    page = post(client, "asignar_seleccion", s=[mark(relevo, one), "999:0", "x"], usuario=clerk.pk, next="//otro.test/")
    assert "Hecho en 1 solicitud" in words(page)
    assert page.context["volver"] == reverse("solicitudes")
    assert (relevo.request(one).asignada, relevo.request(two).asignada) == (clerk, None)
    assert "Elija a quién" in words(post(client, "asignar_seleccion", s=mark(relevo, one), usuario="999"))
    assert "Marque antes" in words(post(client, "asignar_seleccion", usuario="nadie"))
    post(client, "asignar_seleccion", s=mark(relevo, one), usuario="nadie")
    assert relevo.request(one).asignada is None


def test_one_action_on_a_selection_is_confirmed_and_never_sent_twice(relevo, client):
    relevo.configure(revision_manual=["A1_42"])
    one, two, three = switches(relevo, 1, 2, 3)
    relevo.act(three, "aceptar")
    marks = [mark(relevo, each) for each in (one, two, three)]
    assert "Rechazar (2 de 3)" in words(post(client, "tramitar_seleccion", s=marks))
    form = post(client, "tramitar_seleccion", s=marks, accion="rechazar")
    assert f"se queda como está: {three}" in words(form)
    (group,) = form.context["grupos"]
    confirm = {"s": form.context["marcas_que_admiten"], "accion": "rechazar", "confirmar": "1"}
    assert "obligatorio" in words(post(client, "tramitar_seleccion", **confirm))
    assert relevo.state(one) == "recibida"

    # A colleague takes the first one meanwhile.
    relevo.act(one, "aceptar")
    confirm[f"{group.formulario.prefix}-motivo"] = "R12"
    result = words(post(client, "tramitar_seleccion", **confirm))
    assert "Hecho en 1 solicitud" in result
    assert f"{one} ha cambiado" in result
    assert (relevo.state(one), relevo.request(two).motivo) == ("aceptada", "R12")
    sent = Mensaje.objects.count()
    assert "No ha cambiado ninguna" in words(post(client, "tramitar_seleccion", **confirm))
    assert Mensaje.objects.count() == sent


def test_each_sector_gets_its_own_codes_and_each_role_its_own_actions(relevo, client, user):
    (switch,) = switches(relevo, 1)
    relevo.power_points(2)
    relevo.receive(NEW.alta_electrica(2, 2))
    marks = [mark(relevo, switch), mark(relevo, NEW.id("A3", 2))]
    assert len(post(client, "tramitar_seleccion", s=marks, accion="abrir_incidencia").context["grupos"]) == 2
    assert len(post(client, "tramitar_seleccion", s=marks, accion="activar").context["filas"]) == 2
    client.force_login(user("Reclamaciones"))
    assert "ninguna acción de su perfil" in words(post(client, "tramitar_seleccion", s=marks))
    forced = post(client, "tramitar_seleccion", s=marks, accion="iniciar_trabajos", confirmar="1")
    assert "Su perfil no permite" in words(forced)
    assert relevo.state(switch) == "aceptada"


def test_the_grid_activates_the_rows_filled_in_and_keeps_the_wrong_ones(relevo, client, due):
    first, second, _ = (relevo.request(each).pk for each in due)
    typed = {"s": [mark(relevo, each) for each in due], f"s{first}-lectura": "12.345", f"s{second}-lectura": "doce"}
    page = post(client, "activaciones", **typed)
    assert [relevo.state(each) for each in due] == ["activada", "aceptada", "aceptada"]
    assert b'value="doce"' in page.content
    assert [bool(row.error) for row in page.context["filas"]] == [True, False]
    assert "ha cambiado" in words(post(client, "activaciones", **typed))
    assert relevo.sent().one("A342")["reallecture"].startswith("12345")


def test_the_grid_takes_a_new_meter_and_a_row_with_no_reading(relevo, client, clerk):
    relevo.free_gas_points(1)
    relevo.power_points(2)
    relevo.receive(NEW.alta_de_gas(1, 1), NEW.alta_electrica(2, 2))
    ids = NEW.id("A1_38", 1), NEW.id("A3", 2)
    relevo.go_to("2026-12-11")
    client.force_login(clerk)
    gas, power = (relevo.request(each).pk for each in ids)
    typed = {f"s{gas}-{name}": value for name, value in (datos.contador(1) | {"lectura": "0"}).items()}
    typed[f"s{power}-hecha"] = "S"
    grid = visit(client, "activaciones").content.decode()
    assert all(f'name="{name}"' in grid for name in typed)
    assert "No queda ninguna" in words(post(client, "activaciones", s=[mark(relevo, each) for each in ids], **typed))


def test_a_reader_sees_the_grid_but_cannot_use_it(relevo, client, user, due):
    client.force_login(user("Consulta"))
    assert b"-lectura" not in visit(client, "activaciones").content
    typed = {"s": mark(relevo, due[0]), f"s{relevo.request(due[0]).pk}-lectura": "1"}
    assert post(client, "activaciones", **typed).status_code == 403


def test_the_template_comes_back_and_its_blank_rows_are_left_alone(relevo, client, clerk, due):
    relevo.power_points(4)
    relevo.receive(NEW.alta_electrica(4, 4))
    relevo.go_to("2026-12-15")
    client.force_login(clerk)
    book = workbook(visit(client, "activaciones", exportar="xlsx"))
    reading = [cell.value for cell in book.active[1]].index("Lectura")
    next(row for row in book.active.rows if row[0].value == due[1])[reading].value = 77
    book.save(saved := BytesIO())
    result = words(post(client, "subir_lecturas", hoja=attach("lecturas.xlsx", saved.getvalue())))
    assert "se dejan como estaban: 3" in result
    assert "desconocidas" not in result
    states = [relevo.state(each) for each in (*due, NEW.id("A3", 4))]
    assert states == ["aceptada", "activada", "aceptada", "aceptada"]


def test_a_sheet_only_ever_activates(relevo, client, due):
    rows = f"id;acción;lectura;x\n{due[0]};iniciar trabajos;;\n{due[1]};Activar;5;\nA1_42/1/1;;5;\n"
    result = words(post(client, "subir_lecturas", hoja=attach("hoja.csv", rows.encode("cp1252"))))
    assert all(part in result for part in ("solo se puede activar", "No existe la solicitud", "«x»"))
    assert [relevo.state(each) for each in due] == ["aceptada", "activada", "aceptada"]
    assert "un documento PDF" in words(post(client, "subir_lecturas", hoja=attach("hoja.csv", b"%PDF-1.4")))
    assert "Elija la hoja" in words(post(client, "subir_lecturas"))
