from django.forms import modelform_factory
from django.urls import reverse

from atr.demo import datos
from atr.models import Solicitud
from atr.nucleo import avisos
from maestras.admin.formularios import FormularioDePunto
from maestras.models import PuntoSuministro
from maestras.registro.defectos import sin_resolver
from tests.installation import NEW, OLD
from tests.maestras.fabricas import rechazo
from tests.procesos.gas.cases import FRIDAY, SUSPENDED, metered, prepare
from tests.procesos.kinds import GAS_ALTA, MODIFICATION, PLAIN_SWITCH, RIPE, SWITCH, SWITCHES

NOT_MADE, CRITICAL = ("03", "06", "12", "14"), ("04", "05")


def order(relevo, reference, operation, n=1):
    relevo.receive(OLD.actuacion(reference, n, operation))
    return OLD.id("A1_44", reference)


def flags(relevo, request_id):
    return list(avisos.de(relevo.request(request_id)))


def queued():
    return [point.cups for point in sin_resolver()]


def test_an_alta_is_not_activated_with_critical_defects_or_with_no_inspection(relevo):
    alta = GAS_ALTA.start(relevo)
    for result in (*NOT_MADE, *CRITICAL):
        assert f"«{result} · " in relevo.refuses(alta, "activar", resultado_inspeccion=result, **GAS_ALTA.activation)
    relevo.act(alta, "activar", resultado_inspeccion="02", **GAS_ALTA.activation)


def test_neither_a_reopening_nor_a_switch_turns_gas_on_with_critical_defects(relevo):
    relevo.gas_points(1, estado="cortado", resultado_inspeccion="05")
    relevo.gas_points(2, **SUSPENDED)
    reopening = order(relevo, 7, "A10001")
    relevo.receive(SWITCH.message(2))
    assert flags(relevo, reopening) == ["abre_con_defectos"]
    relevo.go_to(RIPE)
    for request in (reopening, SWITCH.id(2)):
        found = {"lectura": 1, "fecha_inspeccion": RIPE, "resultado_inspeccion": "04"}
        assert "no se puede dar gas" in relevo.refuses(request, "activar", **found)


def test_a_failed_visit_is_no_inspection(relevo):
    relevo.gas_points(1)
    inspection = order(relevo, 7, "A10009")
    for result in NOT_MADE:
        assert "no ha habido inspección" in relevo.refuses(inspection, "activar", resultado_inspeccion=result)


def test_critical_defects_queue_the_point_and_stop_its_switch_until_a_later_inspection(relevo, admin_client):
    metered(relevo, 1)
    first = order(relevo, 7, "A10009")
    relevo.receive(PLAIN_SWITCH.message())
    relevo.act(first, "activar", resultado_inspeccion="04")
    assert reverse("defectos_criticos") in admin_client.get(reverse("hoy")).text
    assert datos.cups(1) in admin_client.get(reverse("defectos_criticos")).text
    second = order(relevo, 8, "A10009")
    relevo.go_to(FRIDAY)
    relevo.sent()
    assert (relevo.state(PLAIN_SWITCH.id()), flags(relevo, PLAIN_SWITCH.id())) == ("aceptada", ["defectos_criticos"])
    relevo.act(second, "activar", resultado_inspeccion="01")
    relevo.sent()
    assert (relevo.state(PLAIN_SWITCH.id()), queued()) == ("activada", [])


def test_every_request_that_contracts_a_point_with_critical_defects_is_flagged(relevo):
    kinds = dict(enumerate((*SWITCHES, MODIFICATION, GAS_ALTA), 1))
    for n, kind in kinds.items():
        kind.load(relevo, n, resultado_inspeccion="05", fecha_inspeccion="2026-11-02")
    relevo.receive(*(kind.message(n) for n, kind in kinds.items()))
    expected = [["defectos_criticos"]] * 4 + [["abre_con_defectos"]]
    assert [flags(relevo, kind.id(n)) for n, kind in kinds.items()] == expected


def test_a_closure_takes_the_point_off_the_queue_for_good_and_a_cut_for_debt_does_not(relevo):
    relevo.gas_points(1, resultado_inspeccion="05")
    relevo.gas_points(2, resultado_inspeccion="05", **SUSPENDED)
    assert queued() == [datos.cups(1), datos.cups(2)]
    for reference, operation in ((7, "A10010"), (8, "A10001")):
        relevo.act(order(relevo, reference, operation), "activar")
        assert queued() == [datos.cups(2)]
    relevo.receive(NEW.cambio_simple(1, 1))
    assert flags(relevo, PLAIN_SWITCH.id()) == []


def test_a_tables_failed_visit_does_not_erase_critical_defects(relevo):
    relevo.gas_points(1, 2, resultado_inspeccion="04")
    rows = (datos.punto_de_gas(n, OLD.codigo, resultado_inspeccion=result) for n, result in ((1, "03"), (2, "01")))
    assert "defectos críticos" in rechazo(*rows)
    assert queued() == [datos.cups(1)]


def test_an_upgrade_flags_what_was_accepted_with_critical_defects(relevo):
    switch = PLAIN_SWITCH.start(relevo)
    PuntoSuministro.objects.update(resultado_inspeccion="05")
    prepare()
    assert flags(relevo, switch) == ["defectos_criticos"]


def test_the_admin_does_not_erase_critical_defects_with_a_failed_visit(relevo):
    relevo.gas_points(1, resultado_inspeccion="05")
    form = modelform_factory(PuntoSuministro, FormularioDePunto, fields=["resultado_inspeccion"])
    saved = [
        one for one in ("", *NOT_MADE, "01") if form({"resultado_inspeccion": one}, instance=relevo.point(1)).is_valid()
    ]
    assert saved == ["01"]


def test_a_transfer_of_a_point_with_critical_defects_waits_for_staff_and_the_supply_goes_on(relevo):
    metered(relevo, 1, resultado_inspeccion="05")
    relevo.receive(OLD.baja(1, 1, "05"))
    transfer = Solicitud.objects.get(proceso="A13_50")
    assert flags(relevo, transfer.identificador) == ["defectos_criticos"]
    relevo.go_to(transfer.fecha_prevista)
    relevo.sent()
    assert (relevo.state(transfer.identificador), relevo.point(1).estado) == ("aceptada", "en_servicio")
    relevo.act(transfer.identificador, "activar", defectos="001")
    assert "FUGA DE GAS" in relevo.sent().one("A1550")["extrainfo"]


def test_a_deficiency_that_kept_the_gas_off_is_remembered_though_no_message_has_a_code_for_it(relevo):
    alta = GAS_ALTA.start(relevo)
    assert "incidencia 909" in relevo.refuses(alta, "activar", resultado_inspeccion="04", **GAS_ALTA.activation)
    relevo.act(alta, "abrir_incidencia", motivo="909")
    assert flags(relevo, alta) == ["abre_con_defectos"]
    relevo.act(alta, "rechazar_en_campo", motivo="R86")
    assert relevo.sent().one("A438").all("code") == []
    assert list(relevo.point(1).hallazgos.values_list("critico", "resuelto_el")) == [(True, None)]


def test_a_closure_typed_after_a_later_reopening_leaves_the_gas_on_and_the_point_before_staff(relevo):
    relevo.gas_points(1, **SUSPENDED)
    closure, reopening = order(relevo, 7, "A10007"), order(relevo, 8, "A10002")
    relevo.act(closure, "iniciar_trabajos")
    relevo.go_to(RIPE)
    relevo.act(reopening, "activar")
    relevo.act(closure, "activar", fecha="2026-12-10")
    assert (relevo.request(closure).estado, relevo.point(1).estado) == ("activada", "en_servicio")
    assert queued() == [relevo.point(1).cups]
    relevo.act(order(relevo, 9, "A10007"), "activar")
    assert (relevo.point(1).estado, queued()) == ("cortado", [])
