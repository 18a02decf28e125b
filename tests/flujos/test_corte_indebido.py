"""A disconnection that was really made can always be recorded, and opens its reconnection."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django.urls import reverse

from atr.models import CargoReconexion, Solicitud
from maestras.herramientas.errores import ErrorDeNegocio
from tests.flujos.cases import POWER_CUT, for_each_cut, listed
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import B1, C1, NOTICE, cut, household, pays
from tests.procesos.kinds import BAJA, CUT, POWER_BAJA, RIPE, SWITCH, for_each, reason, reopening, update_point

MADE = {"fecha": RIPE, "texto": "La cuadrilla llevaba el parte de ayer."}


def reconnection():
    return str(Solicitud.objects.get(estado="por_reconectar"))


@for_each_cut
def test_a_cut_that_can_no_longer_be_activated_is_recorded_and_reconnected_free(relevo, kind):
    request = kind.start(relevo)
    relevo.sent()
    relevo.go_to(RIPE)
    update_point(relevo, esencial="1" if kind.code != "B1" else "01")
    assert "esencial" in relevo.refuses(request, "activar", **kind.activation)
    assert "futuro" in relevo.refuses(request, "anotar_corte", fecha="2026-12-17", texto="Mañana")
    relevo.act(request, "anotar_corte", **MADE)
    assert (relevo.point(1).estado, listed(RIPE)) == ("suspendido_impago", [reconnection()])
    assert "ya consta" in relevo.refuses(request, "anotar_corte", **MADE)
    relevo.act(reconnection(), "reconectar")
    assert (relevo.point(1).estado, CargoReconexion.objects.count(), relevo.sent()) == ("en_servicio", 0, [])


@for_each(BAJA, POWER_BAJA)
def test_a_baja_made_after_it_was_annulled_is_a_closure_and_no_debt(relevo, kind):
    request = kind.start(relevo)
    relevo.receive(kind.annulment())
    relevo.act(request, "aprobar_anulacion")
    relevo.go_to("2026-12-17")
    relevo.act(request, "anotar_corte", **MADE)
    assert (relevo.point(1).estado, relevo.point(1).suspendido) == ("cortado", False)
    assert "día del corte" in relevo.refuses(reconnection(), "reconectar", fecha="2026-12-15")
    relevo.act(reconnection(), "reconectar", fecha=RIPE)
    assert relevo.point(1).estado == "en_servicio"


def test_after_a_switch_the_reconnection_is_the_new_retailers(relevo):
    CUT.start(relevo)
    relevo.receive(SWITCH.message())
    relevo.act(SWITCH.id(), "activar", lectura=10)
    relevo.go_to(RIPE)
    relevo.act(CUT.id(), "anotar_corte", **MADE)
    assert relevo.request(reconnection()).agente.codigo == NEW.codigo


def test_a_reconnection_that_is_already_open_serves(relevo):
    POWER_CUT.start(relevo)
    CUT.start(relevo, 2)
    relevo.go_to(RIPE)
    relevo.receive(pays(), reopening(9, 2))
    for request in (B1, CUT.id(2)):
        relevo.act(request, "anotar_corte", **MADE)
    assert sorted(listed(RIPE)) == sorted([reconnection(), CUT.id(9)])


def test_a_cut_that_is_in_the_register_is_not_recorded_again(relevo):
    household(relevo)
    cut(relevo)
    assert "anotar_corte" not in relevo.request(B1).acciones()
    relevo.receive(pays())
    relevo.act(B1, "reconectar")
    assert "anotar_corte" not in relevo.request(B1).acciones()


def test_a_payment_with_nothing_to_reopen_ends_at_the_desk(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(CUT.message())
    done = [one for one in relevo.exchange(reopening(8, 1), reopening(9, 2)) if one.kind == "A344"]
    assert [(one["visitnumber"], one["activationtype"]) for one in done] == [("0", "002")] * 2
    assert listed(RIPE) == []


def test_a_payment_sends_a_crew_if_an_annulled_cut_had_been_on_the_list(relevo):
    CUT.start(relevo)
    relevo.go_to(RIPE)
    relevo.receive(CUT.annulment())
    relevo.act(CUT.id(), "aprobar_anulacion")
    relevo.receive(reopening(9))
    assert listed(RIPE) == [CUT.id(9)]


def test_a_paid_cut_neither_rejects_a_switch_nor_is_charged_to_it(relevo):
    household(relevo)
    cut(relevo)
    relevo.receive(pays())
    relevo.receive(NEW.c1(1, 1, DatosSolicitud={"IndActivacion": "A", "ContratacionIncondicionalPS": "N"}))
    assert (relevo.state(C1), relevo.request(C1).avisos) == ("aceptada", [])
    relevo.go_to("2026-12-22")
    relevo.act(C1, "activar")
    assert [one.agente.codigo for one in CargoReconexion.objects.all()] == [OLD.codigo]
    assert str(relevo.request(B1).fecha_fin) == NOTICE


def test_nor_does_a_paid_gas_baja_or_cut(relevo):
    BAJA.start(relevo, motivo="02")
    relevo.gas_points(2, estado="suspendido_impago")
    relevo.receive(reopening(8, 1), reopening(9, 2))
    answers = relevo.exchange(*(SWITCH.message(n, disconnectedserviceaccepted="N") for n in (1, 2)))
    assert [reason(one) for one in answers if one.kind == "A242"] == [None, None]


@for_each(CUT, POWER_CUT)
def test_it_is_recorded_through_the_admin_and_the_command(relevo, admin_client, kind):
    first, second = relevo.request(kind.start(relevo)), kind.start(relevo, 2)
    relevo.go_to(RIPE)
    admin_client.force_login(User.objects.get())
    address = reverse("admin:atr_solicitud_accion", args=[first.pk, "anotar_corte"])
    assert admin_client.post(address, MADE | {"version": relevo.request(str(first)).version}).status_code == 302
    call_command("tramitar", second, "anotar_corte", "fecha=16/12/2026", "texto=Por error")
    orders = Solicitud.objects.filter(estado="por_reconectar", punto__estado="suspendido_impago")
    assert sorted(str(one.vinculada) for one in orders) == [str(first), second]


@pytest.mark.skipif(connection.vendor == "sqlite", reason="SQLite runs one writer at a time")
@for_each(CUT, POWER_CUT)
def test_a_cut_and_its_payment_at_the_same_instant_always_leave_a_way_back(transactional_db, relevo, kind):
    points, together = range(1, 9), Barrier(2)
    kind.load(relevo, *points)
    relevo.receive(*map(kind.message, points))
    relevo.go_to(RIPE)

    def disconnect(n):
        with suppress(ErrorDeNegocio):
            relevo.act(kind.id(n), "activar", fecha=RIPE)

    def pay(n):
        relevo.receive(reopening(100 + n, n) if kind is CUT else pays(n))

    def run(step):
        try:
            for n in points:
                together.wait(timeout=60)
                step(n)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, (disconnect, pay)))
    pending = Solicitud.objects.filter(abierta=True)
    assert sorted((one.punto_id, one.reconecta) for one in pending) == [(relevo.point(n).pk, True) for n in points]
    for one in pending:
        relevo.act(str(one), "activar" if kind is CUT else "reconectar")
    assert {relevo.point(n).estado for n in points} == {"en_servicio"}
