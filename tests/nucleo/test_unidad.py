"""The unit of work: its clock, its silence, and trying without keeping."""

from datetime import UTC, date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django_q.models import OrmQ

from atr.models import AvisoAlConsumidor, Correo, Mensaje, Solicitud
from atr.nucleo import avisos_al_consumidor
from atr.nucleo.ensayo import ensayar, vistazo
from atr.nucleo.tramite import tramitar
from atr.servicios import operaciones
from maestras.herramientas import reloj
from maestras.herramientas.borrador import Borrador
from maestras.models import Agente
from maestras.models.direcciones import Direccion
from tests.installation import CLERK
from tests.procesos.kinds import RIPE, SWITCH


@pytest.fixture
def switch(relevo):
    relevo.gas_points(1)
    relevo.exchange(SWITCH.message(1))
    return relevo.request(SWITCH.id(1))


def rename_the_agents():
    Agente.objects.update(nombre="Otro")


def test_it_reads_the_clock_that_it_is_given_in_the_distributors_zone(relevo):
    with reloj.puesto_en(datetime(2026, 3, 1, 23, 30, tzinfo=UTC)):
        assert tramitar(lambda t: t.hoy) == date(2026, 3, 2)
    assert tramitar(lambda t: t.hoy) == date(2026, 12, 3)


def test_an_action_and_the_round_that_sends_it_read_that_clock(relevo, switch):
    with reloj.puesto_en(moment := datetime.fromisoformat(f"{RIPE}T10:00Z")):
        relevo.act(SWITCH.id(1), "activar", lectura=10)
        relevo.sent()
    message = Mensaje.objects.latest("pk")
    assert {message.creado_en, message.enviado_en, switch.eventos.last().momento} == {moment}
    assert relevo.point(1).movimientos.latest("pk").momento == moment


@pytest.mark.parametrize("silent", [False, True])
def test_told_to_send_nothing_it_keeps_the_change_and_queues_no_message_notice_mail_or_task(relevo, switch, silent):
    def work(t):
        request = operaciones.ejecutar_en(switch.pk, "activar", {"lectura": 10}, None, t)
        nowhere = Direccion(*[""] * len(Direccion._fields))
        holder = avisos_al_consumidor.Destinatario("Ana", "ana@example.com", "", nowhere)
        avisos_al_consumidor.avisar(t, request, holder, "Asunto", "Texto")

    relevo.go_to(RIPE)
    tramitar(work, CLERK, sin_enviar=silent)
    queued = Mensaje.objects.filter(enviado_en=None), AvisoAlConsumidor.objects, Correo.objects, OrmQ.objects
    assert [rows.exists() for rows in queued] == [not silent] * 4
    assert relevo.state(SWITCH.id(1)) == "activada"


def test_a_trial_gives_its_result_and_keeps_nothing(relevo, switch):
    def work(t):
        rename_the_agents()
        t.actor = CLERK
        return operaciones.ejecutar_en(switch.pk, "activar", {"lectura": 10}, None, t).estado

    relevo.go_to(RIPE)
    assert ensayar(work) == "activada"
    assert relevo.state(SWITCH.id(1)) == "aceptada" and not Agente.objects.filter(nombre="Otro")
    assert relevo.sent() == []


def test_a_look_locks_nothing_and_leaves_its_rows_as_they_were(switch):
    point, before = switch.punto, switch.punto.estado
    with CaptureQueriesContext(connection) as queries, vistazo(switch) as t:
        assert t.punto(switch.cups, "gas") == point and t.en_curso(switch) == []
        t.borrador.editar(point, estado="otro")
    assert point.estado == before
    assert all(query["sql"].startswith("SELECT") and " FOR " not in query["sql"] for query in queries)


def test_a_direct_write_is_refused_where_it_could_not_be_undone(switch):
    def work(t):
        with t.intento():
            rename_the_agents()

    with pytest.raises(RuntimeError, match="direct write"):
        tramitar(work)
    with pytest.raises(RuntimeError, match="direct write"), vistazo(switch):
        rename_the_agents()


@pytest.mark.parametrize("name", ["estdo", "punto", "identificador"])
def test_only_a_column_or_a_cached_value_can_be_edited(name):
    with pytest.raises(TypeError, match=name):
        Borrador().editar(Solicitud(), **{name: None})
