"""A request that lacks a fact says all that it lacks, and goes on after an upgrade."""

from importlib import import_module
from types import SimpleNamespace

from django.apps import apps
from django.db import connection

from atr.demo import datos
from atr.models import Solicitud
from maestras.models import Agente
from maestras.senales import ajustes_cambiados
from tests.installation import CUR, NEW, OLD


def upgrade():
    Solicitud.objects.update(codigos_de_aviso="")
    import_module("atr.migrations.0025_avisos_por_codigo").completar(apps, SimpleNamespace(connection=connection))


def test_a_baja_stored_while_it_waited_for_the_cur_is_accepted_once_that_is_known(relevo):
    Agente.objects.filter(cur=True).update(activo=False)
    relevo.gas_points(1)
    relevo.receive(OLD.baja(1, 1, "05"))
    upgrade()
    Agente.objects.filter(cur=True).update(activo=True)
    ajustes_cambiados.send(sender=None)
    assert relevo.sent().one("A1350").to == CUR.codigo


def test_what_a_check_lacks_does_not_hide_what_the_answer_lacks(relevo):
    relevo.load_points(datos.cliente_electrico(1, OLD.codigo))
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.load_points(datos.cliente_electrico(1, OLD.codigo, esencial=""))
    relevo.receive(NEW.c1(1, 1))
    reading, essential = relevo.request(OLD.id("B1", 1)).avisos
    assert "ninguna lectura real" in reading and "es esencial" in essential


def test_a_stored_flag_is_not_raised_a_second_time(relevo):
    relevo.load_points(datos.cliente_electrico(1, OLD.codigo))
    relevo.receive(OLD.b1(1, 1, "03"))
    upgrade()
    relevo.receive(NEW.c1(1, 1))
    (code,) = relevo.request(OLD.id("B1", 1)).codigos_de_aviso.split()
    assert not code.startswith("anterior")
