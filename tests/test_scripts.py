"""The names that the manual offers to a script stay where they are."""

from atr.demo import datos
from atr.models import Solicitud
from atr.nucleo.permisos import Actor
from atr.servicios.operaciones import ejecutar, iniciar, localizar
from maestras.models import PuntoSuministro
from tests.procesos.electricidad.cases import household
from tests.procesos.kinds import SWITCH


def test_a_script_finds_a_request_acts_on_it_and_reads_the_result(relevo):
    request = localizar(SWITCH.start(relevo))
    ejecutar(request.pk, "activar", {"lectura": "10"}, actor=Actor.con_todo("script"))
    assert Solicitud.objects.get(pk=request.pk).estado == "activada"
    assert PuntoSuministro.objects.get(cups=request.cups).contrato.comercializador == request.agente


def test_a_script_starts_a_process_on_a_point(relevo):
    household(relevo)
    request = iniciar("B2", datos.cups(1), {"motivo": "04"}, actor=Actor.con_todo("script"))
    assert localizar(request.identificador).pk == request.pk
