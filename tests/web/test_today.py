import pytest
from django.utils import timezone

from atr.listados.colas import COLAS
from atr.listados.salud import avisos_de_parada
from atr.models import Mensaje
from atr.servicios import operaciones
from maestras.models import Agente
from tests.installation import CLERK, NEW, OLD
from tests.web.desk import listed, switches, visit, words


@pytest.fixture
def clerk(client, user):
    client.force_login(someone := user("Supervisión"))
    return someone


def counts(client):
    context = visit(client, "hoy").context
    return {row.titulo: row.total for rows in (context["plazos"], *context["grupos"].values()) for row in rows}


def test_each_count_opens_the_list_that_it_counts(relevo, client, user):
    clerk = user("Supervisión")
    late, stuck, annulled = switches(relevo, 1, 2, 3)
    relevo.gas_points(4, 5, 6, 7)
    Agente.objects.update(cur=False)
    relevo.receive(NEW.reclamacion(4, 4), NEW.reclamacion(5, 5))
    working, waiting = NEW.id("A1_48", 4), NEW.id("A1_48", 5)
    relevo.act(waiting, "solicitar_informacion", tipo="01", texto="¿Qué factura?")
    relevo.act(stuck, "abrir_incidencia", motivo="031")
    relevo.receive(NEW.respuesta_a_incidencia("42", 2, 2), NEW.anulacion(30, 3))
    operaciones.asignar(relevo.request(late).pk, clerk, actor=CLERK)
    relevo.go_to("2026-12-29")
    relevo.receive(OLD.baja(6, 6, "09"), OLD.baja(7, 7, "05"))
    client.force_login(clerk)

    review, flagged, annulment = OLD.id("A1_04", 6), OLD.id("A1_04", 7), NEW.id("A1_03", 30)
    expected = {
        "reconectar": set(),
        "cortadas": set(),
        "vencidas": {late, annulled, annulment, waiting},
        "hoy": {working},
        "pronto": set(),
        "mias": {late},
        "revisar": {review, flagged},
        "avisos": {flagged},
        "anulaciones": {annulment},
        "activar": {late},
        "incidencias": {stuck},
        "respondidas": {stuck},
        "caducan": {stuck},
        "reclamaciones": {working},
        "acciones_atrasadas": set(),
        "mis_acciones": set(),
        "agotadas": {waiting},
    }
    assert {key: set(listed(client, cola=key)) for key in COLAS} == expected
    shown = counts(client)
    assert {key: shown[queue.titulo] for key, queue in COLAS.items()} == {k: len(v) for k, v in expected.items()}


def test_due_soon_is_two_working_days(relevo, client, user):
    relevo.configure(activacion_manual=["A1_42"])
    (switch,) = switches(relevo, 1)
    clerk = user("Consulta")
    # It is due on Thursday the 24th.
    for day, soon in (("2026-12-21", []), ("2026-12-22", [switch]), ("2026-12-24", [])):
        relevo.go_to(day)
        client.force_login(clerk)
        assert listed(client, cola="pronto") == soon


def test_the_mailbox_shows_its_troubles(relevo, client, clerk):
    switches(relevo, 1)
    relevo.keeps_out(b"<roto")
    Mensaje.objects.filter(paso="A2").update(error="El disco está lleno.")
    shown = counts(client)
    assert (shown["Ficheros que no entraron"], shown["Mensajes sin poder escribir"]) == (1, 1)
    assert "El disco está lleno." in words(visit(client, "mensajes", ver="con_error"))


def test_a_new_installation_says_where_to_start(relevo, client, user):
    Agente.objects.all().delete()
    client.force_login(user("Administración"))
    assert "Cargar los agentes" in words(visit(client, "hoy"))
    for route in ("solicitudes", "activaciones", "buzon", "ficheros", "mensajes", "informes"):
        assert b'class="vacio"' in visit(client, route).content


def test_a_stopped_round_is_announced(relevo, client, clerk):
    assert "no se ha ejecutado nunca" in words(visit(client, "hoy"))
    relevo.sent()
    relevo.go_to("2026-12-03", "11:59")
    assert avisos_de_parada() == []
    relevo.go_to("2026-12-03", "12:01")
    with timezone.override("Europe/Madrid"):
        (warning,) = avisos_de_parada()
    assert "desde el 03/12/2026 a las 10:00" in warning


def test_a_stopped_queue_is_announced(relevo):
    relevo.sent()
    switches(relevo, 1)
    assert avisos_de_parada() == []
    relevo.go_to("2026-12-03", "10:20")
    (warning,) = avisos_de_parada()
    assert "los mensajes no salen" in warning
    relevo.sent()
    assert avisos_de_parada() == []
