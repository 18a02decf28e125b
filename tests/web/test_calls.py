from django.urls import reverse

from atr.demo import datos
from atr.models import Llamada
from atr.servicios.operaciones import MAX_NOTA
from tests.web.desk import attach, visit, words

CUPS = datos.cups(1)


def note(client, text):
    return client.post(reverse("anotar_llamada", args=[CUPS]), {"llamada": text}, follow=True)


def test_calls_show_on_their_point_newest_first_and_as_text(relevo, client, user):
    relevo.gas_points(1, 2)
    client.force_login(user("Reclamaciones"))
    note(client, "Pregunta por su cita")
    note(client, "<b>Otra vez</b>")
    client.force_login(user("Consulta"))
    page = words(visit(client, "punto", CUPS))
    assert "10:00 <b>Otra vez</b> reclamaciones , 03/12/2026 10:00 Pregunta por su cita" in page
    assert "Anotar la llamada" not in page and "su cita" not in words(visit(client, "punto", datos.cups(2)))


def test_a_note_that_is_too_long_is_refused_and_not_lost(relevo, admin_client):
    relevo.gas_points(1)
    page = words(note(admin_client, text := "x" * (MAX_NOTA + 1)))
    assert f"entre 1 y {MAX_NOTA}" in page and text in page and not Llamada.objects.exists()


def test_a_point_shows_how_to_reach_its_retailer(relevo, admin_client):
    relevo.gas_points(1)
    table = datos.tabla([{"codigo": "0202", "sector": "gas", "nombre": "Otro", "Teléfono": "(+34) 900 100 200"}])
    admin_client.post(reverse("cargar_agentes"), {"tabla": attach("agentes.csv", table)})
    assert 'href="tel:900100200"' in visit(admin_client, "punto", CUPS).content.decode()
