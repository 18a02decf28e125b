"""Requests that format 1 left in progress can be finished safely."""

from datetime import date
from importlib import import_module

from django.apps import apps

from atr.models import Solicitud
from maestras.models import Distribuidora
from tests.procesos.kinds import BAJA, CUT, END_OF_CONTRACT, GAS_ALTA, SWITCH, fixed, refusal, reopening, transfer


def test_the_requests_that_format_1_left_in_progress_get_the_facts_on_which_the_safeguards_rest(relevo):
    relevo.gas_points(1, 3, 7, 9)
    relevo.gas_points(2, 4, 5, 6, estado="suspendido_impago")
    relevo.free_gas_points(8, estado="scr", fecha_fin_infraestructura="2027-01-20")
    relevo.receive(SWITCH.message(1, **fixed("2026-12-10")), SWITCH.message(2), SWITCH.message(9), GAS_ALTA.message(8))
    relevo.receive(END_OF_CONTRACT.message(3), END_OF_CONTRACT.message(7), reopening(16, 6))
    relevo.receive(*(BAJA.message(n, motivo="02") for n in (4, 5, 6)), reopening(4, 4), reopening(5, 5))
    relevo.receive(refusal(3, "R11"), CUT.annulment(5))
    relevo.act(CUT.id(5), "aprobar_anulacion")
    relevo.act(SWITCH.id(1), "comunicar", motivo="060", fecha="2027-02-10")
    relevo.act(SWITCH.id(9), "activar", lectura=1)
    columns = ("fecha_minima", "obras_hasta", "reconecta", "pagada", "aviso")
    still_open = Solicitud.objects.filter(abierta=True).order_by("pk")
    expected = list(still_open.values_list(*columns))

    Solicitud.objects.update(fecha_minima=None, obras_hasta=None, intentar_el=None, reconecta=False, intervenida=False)
    still_open.update(motivo="", espera="")
    migration = import_module("atr.migrations.0009_solicitudes_en_curso")
    Solicitud.objects.filter(pagada=True).update(pagada=False, aviso=migration.AVISO_ANTERIOR)
    migration.completar(apps, None)

    assert list(still_open.values_list(*columns)) == expected
    assert Distribuidora.actual().activacion_manual == ["A13_50", "A1_42"]
    postponed = relevo.request(SWITCH.id())
    assert (postponed.espera, postponed.intentar_el) == ("manual", date(2027, 2, 10))
    assert (relevo.request(SWITCH.id(9)).intervenida, postponed.intervenida) == (True, False)
    assert ["ofrecer_de_nuevo" in transfer(n).acciones() for n in (3, 7)] == [True, False]
    relevo.act(SWITCH.id(), "comunicar", motivo="060", fecha="2026-12-10")
