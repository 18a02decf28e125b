"""A request that needs nobody in the field activates by itself."""

import os
import time
from contextlib import nullcontext
from datetime import date
from decimal import Decimal
from io import StringIO
from unittest.mock import patch

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from atr.buzon import carpetas, entrada
from atr.demo import datos
from atr.explotacion.instalacion import configurar
from atr.explotacion.ronda import hacer_ronda
from atr.flujos.campo import ConCampo
from atr.models import Solicitud
from atr.servicios import activacion_automatica
from maestras.models import Distribuidora, Lectura, Movimiento
from maestras.registro.lecturas import explicar
from tests.installation import CUR, NEW, OLD, THIRD
from tests.procesos.gas.cases import FRIDAY, SATURDAY, metered
from tests.procesos.kinds import (
    BAJA,
    CUT,
    END_OF_CONTRACT,
    GAS_ALTA,
    MODIFICATION,
    PLAIN_SWITCH,
    RIPE,
    SWITCH,
    SWITCHES,
    fixed,
    refusal,
    reopening,
    transfer,
    update_point,
)


def activate():
    return activacion_automatica.activar_las_que_tocan(pytest.fail)


def waits(relevo, n=1, kind=PLAIN_SWITCH):
    request = relevo.request(kind.id(n))
    return request.espera if request.abierta else None


def test_switches_modifications_and_transfers_finish_by_themselves_on_their_day_and_nothing_else_does(relevo):
    kinds = dict(enumerate((*SWITCHES, MODIFICATION, END_OF_CONTRACT, BAJA, CUT), 1))
    metered(relevo, *kinds)
    relevo.free_gas_points(8, **datos.contador(8))
    relevo.exchange(*(kind.message(n) for n, kind in kinds.items()), GAS_ALTA.message(8))
    relevo.go_to("2026-12-03", "23:59")
    assert relevo.sent() == []

    relevo.go_to(FRIDAY, "00:00")
    out = relevo.sent()
    assert [message.kind for message in out] == ["A342", "A3S42", "A302", "A3S02", "A341", "A3S41", "A305"]
    assert {(m["transfereffectivedate"], m["reallecture"], m["readingtype"] or m["extrainfo"]) for m in out} == {
        (FRIDAY, "1035", "C"),
        (FRIDAY, "1035", "La lectura es estimada."),
    }
    done = relevo.request(PLAIN_SWITCH.id(2))
    assert (done.estado, done.intervenida, done.intentar_el, done.espera) == ("activada", False, None, "")
    estimate = relevo.point(2).lecturas.latest("pk")
    assert (estimate.tipo, estimate.solicitud, estimate.calculo["consumo"]) == ("estimada", PLAIN_SWITCH.id(2), 35)

    # However late the round, the effect is from the foreseen date.
    relevo.go_to("2026-12-22")
    out = relevo.sent()
    assert sorted(out.routes()) == [("A1550", CUR.codigo), ("A15S50", OLD.codigo), ("A404", OLD.codigo)]
    assert (out.one("A1550")["transfereffectivedate"], out.one("A15S50")["reallecture"]) == (RIPE, "1056")
    assert sorted(Solicitud.objects.filter(abierta=True).values_list("proceso", flat=True)) == [
        "A1_04",
        "A1_38",
        "A1_44",
    ]


def test_the_reading_is_that_days_or_else_interpolated_or_else_projected(relevo):
    metered(relevo, 1, 2, 3, 4)
    metered(relevo, 5, 6, telemedida="S")
    relevo.receive(*map(PLAIN_SWITCH.message, range(1, 7)))
    relevo.go_to("2026-12-14")
    customer = {"tipo": "cliente"}
    of_the_day = (1, FRIDAY, 1010), (1, FRIDAY, 1011, customer), (2, FRIDAY, 1020, customer)
    relevo.load_readings(*of_the_day, (3, "2026-12-14", 1300), (5, FRIDAY, 1050), (6, FRIDAY, 1060, customer))
    out = relevo.sent()
    for kind in ("A302", "A3S02"):
        readings = [(message["reallecture"], message["readingtype"]) for message in out if message.kind == kind]
        assert readings == [("1010", "F"), ("1020", "I"), ("1200", "C"), ("1035", "C"), ("1050", "D"), ("1060", "G")]


def test_the_customers_reading_in_a_request_is_kept_if_it_is_plausible(relevo):
    metered(relevo, 1, 2, 3)
    today = fixed("2026-12-03")
    asked = [PLAIN_SWITCH.message(n, readingvalue=value, **today) for n, value in ((1, 1030), (2, 999))]
    out = relevo.exchange(*asked, MODIFICATION.message(3, readingvalue=1031, **today))
    readings = [(m["reallecture"], m["readingtype"]) for m in out if m.kind in ("A302", "A305")]
    assert readings == [("1030", "I"), ("1033", "C"), ("1031", None)]
    accepted = relevo.request(PLAIN_SWITCH.id(2)).eventos.get(accion="aceptar_automaticamente")
    assert "No se guarda la lectura del cliente" in accepted.detalle and "confirmar" not in accepted.detalle


def test_one_that_lacks_a_fact_says_which_and_goes_ahead_in_the_first_round_after_it_comes(relevo):
    metered(relevo, 1, telemedida="S")
    metered(relevo, 2, consumo_anual="")
    metered(relevo, 3, cnae="")
    metered(relevo, 4, 5, 6)
    relevo.gas_points(7, 8)
    relevo.load_readings((8, "2025-12-03", 1000))
    relevo.configure(kwh_por_m3=None)
    relevo.receive(*map(PLAIN_SWITCH.message, range(1, 9)))
    update_point(relevo, 4, estado="cortado")
    relevo.receive(PLAIN_SWITCH.annulment(5))
    relevo.go_to(FRIDAY)
    relevo.load_readings((3, FRIDAY, 1030))
    assert activate() == 0
    causes = [
        "telemedida",
        "sin_consumo",
        "dato",
        "aviso",
        "anulacion",
        "sin_factor",
        "sin_lectura",
        "sin_lectura",
    ]
    assert [waits(relevo, n) for n in range(1, 9)] == causes
    assert "cnae" in relevo.request(PLAIN_SWITCH.id(3)).espera_detalle

    configurar({"kwh_por_m3": Decimal("11.5")}, actor="tests")
    assert (activate(), waits(relevo, 6)) == (1, None)
    remedies = {
        1: lambda: relevo.load_readings((1, FRIDAY, 1040)),
        2: lambda: update_point(relevo, 2, consumo_anual=7300),
        3: lambda: update_point(relevo, 3, cnae="9820"),
        4: lambda: (relevo.receive(reopening(4, 4, "A10001")), relevo.act(CUT.id(4), "activar")),
        5: lambda: relevo.act(PLAIN_SWITCH.id(5), "denegar_anulacion", texto="Ya había salido."),
        7: lambda: relevo.load_readings((7, "2025-12-04", 1000)),
    }
    for n, remedy in remedies.items():
        remedy()
        assert (activate(), waits(relevo, n)) == (1, None), n
        assert relevo.request(PLAIN_SWITCH.id(n)).fecha_fin == date(2026, 12, 4)
    assert waits(relevo, 8) == "sin_lectura"


def test_one_that_needs_a_person_says_so_from_the_start_and_staff_can_activate_it(relevo):
    metered(relevo, 1, 2)
    metered(relevo, 3, estado="suspendido_impago")
    metered(relevo, 4, 5, esencial="1")
    relevo.receive(*map(PLAIN_SWITCH.message, (1, 3)), PLAIN_SWITCH.message(4, essentialtype="0"))
    relevo.receive(MODIFICATION.message(5, motivo="28", newessentialtype="0"), CUT.message(2))
    relevo.act(PLAIN_SWITCH.id(1), "iniciar_trabajos")
    relevo.act_on_its_day(CUT.id(2), "iniciar_trabajos")
    relevo.receive(PLAIN_SWITCH.message(2))
    requests = [*map(PLAIN_SWITCH.id, range(1, 5)), MODIFICATION.id(5)]
    for day in ("2026-12-03", RIPE):
        relevo.go_to(day)
        assert activate() == 0
        assert [relevo.request(one).espera for one in requests] == ["campo", "aviso", "reconexion", "aviso", "aviso"]
    assert all("esencial" in relevo.request(one).aviso for one in requests[3:])
    assert relevo.point(4).contrato.esencial == "1"
    for one in requests:
        relevo.act(one, "activar")
        assert relevo.request(one).intervenida
    assert [relevo.point(n).contrato.esencial for n in (4, 5)] == ["0", "0"]


def test_an_essential_supply_stays_so_unless_asked_and_a_flag_goes_with_its_cause(relevo):
    metered(relevo, 1, 2, 3, esencial="1")
    metered(relevo, 4, estado="suspendido_impago")
    asked = enumerate((None, "3", "0", "0"), 1)
    relevo.receive(*(PLAIN_SWITCH.message(n, essentialtype=value) for n, value in asked))
    relevo.go_to(RIPE)
    assert activate() == 2
    update_point(relevo, 3, esencial="0")
    update_point(relevo, 4, estado="en_servicio")
    assert activate() == 2
    assert [relevo.point(n).contrato.esencial for n in (1, 2, 3, 4)] == ["1", "3", "0", "0"]


def test_a_transfer_waits_while_it_is_refused_or_its_baja_may_be_annulled(relevo):
    metered(relevo, 1, 2, 3)
    relevo.receive(*map(END_OF_CONTRACT.message, (1, 2, 3)))
    relevo.receive(refusal(1, "R11"), PLAIN_SWITCH.message(3))
    relevo.act(PLAIN_SWITCH.id(3), "iniciar_trabajos")
    relevo.go_to(RIPE)
    relevo.receive(BAJA.annulment(2, documentnum="00000000T"))
    assert (activate(), transfer(1).espera, transfer(2).espera) == (0, "aviso", "anulacion")
    relevo.receive(CUR.respuesta_al_traspaso(transfer(1).codigo, 1))
    relevo.act(BAJA.id(2), "denegar_anulacion", texto="Es de otro titular.")
    relevo.act(PLAIN_SWITCH.id(3), "rechazar_en_campo", motivo="R70", texto="No procede")
    assert activate() == 3


def test_preparar_sets_which_processes_are_activated_by_hand(relevo, monkeypatch):
    def prepare(processes):
        output = StringIO()
        call_command("preparar", "--activacion-manual", processes, stdout=output, stderr=output)
        return output.getvalue()

    monkeypatch.setattr("atr.explotacion.migraciones.migrar", lambda: None)
    metered(relevo, 1, 2)
    relevo.receive(PLAIN_SWITCH.message(), MODIFICATION.message(2))
    assert "Activación manual: A13_50, A1_02." in prepare("a1_02, A13_50")
    assert (waits(relevo), waits(relevo, 2, MODIFICATION)) == ("manual", "")
    relevo.go_to(FRIDAY)
    assert (activate(), waits(relevo)) == (1, "manual")
    with pytest.raises(SystemExit):
        prepare("A1_04")
    assert Distribuidora.actual().activacion_manual == ["A13_50", "A1_02"]
    prepare("ninguno")
    assert (waits(relevo), activate()) == ("", 1)


def test_a_new_date_moves_the_day_on_which_it_activates(relevo):
    metered(relevo, 1)
    relevo.receive(MODIFICATION.message())
    relevo.act(MODIFICATION.id(), "comunicar", motivo="060", fecha=SATURDAY)
    relevo.go_to(FRIDAY)
    assert activate() == 0
    relevo.go_to(SATURDAY)
    assert activate() == 1


def test_an_annulment_in_the_inbox_is_read_before_anything_activates(relevo, settings):
    metered(relevo, 1)
    relevo.exchange(PLAIN_SWITCH.message())
    relevo.go_to(FRIDAY)
    (settings.DATOS / "buzon" / "entrada" / "a.xml").write_bytes(PLAIN_SWITCH.annulment())
    assert (relevo.sent(), waits(relevo)) == ([], "anulacion")


def test_a_failure_holds_up_no_other_and_leaves_no_trace_even_on_the_requests_that_it_had_closed(relevo, monkeypatch):
    original = ConCampo.tras_cambiar_de_estado

    def break_the_fourth(request, t, before):
        original(request, t, before)
        if request.identificador == PLAIN_SWITCH.id(4):
            raise ZeroDivisionError

    numbers = range(1, 7)
    metered(relevo, *numbers)
    update_point(relevo, 2, cnae="")
    by_the_table = Movimiento.objects.get()
    relevo.receive(*map(END_OF_CONTRACT.message, (1, 4)), BAJA.message(2), *map(PLAIN_SWITCH.message, numbers))
    relevo.sent()
    relevo.go_to(FRIDAY)
    with monkeypatch.context() as patch:
        patch.setattr(ConCampo, "tras_cambiar_de_estado", break_the_fourth)
        done = hacer_ronda()
    assert (done.activadas, done.problemas) == (
        4,
        [f"{PLAIN_SWITCH.id(4)}: Error interno (ZeroDivisionError) al activarla."],
    )
    assert [waits(relevo, n) for n in numbers] == [None, "dato", None, "error", None, None]
    for n in (2, 4):
        point = relevo.point(n)
        assert (relevo.state(BAJA.id(n)), point.contratos.get().hasta, point.lecturas.count()) == (
            "paralizada",
            None,
            1,
        )
    assert Movimiento.objects.exclude(pk=by_the_table.pk).count() == 4
    assert {message["cups"] for message in relevo.sent()} == {datos.cups(n) for n in (1, 3, 5, 6)}
    relevo.go_to(SATURDAY)
    assert (activate(), transfer(4).estado) == (1, "anulada")


def test_a_step_that_is_refused_at_its_very_end_is_undone_inside_its_batch(relevo):
    """The baja's A4 is the last message of the switch's activation."""
    metered(relevo, 1, 2)
    relevo.receive(*map(BAJA.message, (1, 2)), *map(PLAIN_SWITCH.message, (1, 2)))
    baja = relevo.request(BAJA.id())
    Solicitud.objects.filter(pk=baja.pk).update(datos=baja.datos | {"documentnum": ""})
    relevo.sent()
    relevo.go_to(FRIDAY)
    assert {message["cups"] for message in relevo.sent()} == {datos.cups(2)}
    assert (waits(relevo), relevo.request(BAJA.id()).eventos.last().accion) == ("dato", "paralizar")
    assert (relevo.point(1).contratos.get().hasta, Lectura.objects.filter(tipo="estimada").count()) == (None, 1)


def test_two_requests_on_one_point_activate_in_order_of_date_in_one_batch(relevo):
    metered(relevo, 1)
    relevo.receive(MODIFICATION.message(motivo="26", newfactmethod="1"), PLAIN_SWITCH.message(**fixed("2026-12-10")))
    relevo.sent()
    relevo.go_to(RIPE)
    out = relevo.sent()
    assert (out.one("A305")["reallecture"], out.one("A302")["reallecture"]) == ("1035", "1045")
    assert (out.one("A302")["factmethod"], relevo.point(1).contrato.comercializador.codigo) == ("1", NEW.codigo)


def test_a_bigger_batch_takes_no_more_queries_and_those_that_wait_cost_later_rounds_none(relevo):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            activate()
        return len(captured)

    idle, counts = queries(), []
    kinds = (*SWITCHES, MODIFICATION, END_OF_CONTRACT)
    for first, size in ((100, 1), (200, 4)):
        relevo.go_to("2026-12-03")
        numbers = range(first, first + size * len(kinds))
        metered(relevo, *numbers)
        relevo.gas_points(*range(first + 50, first + 50 + size))
        stuck = map(PLAIN_SWITCH.message, range(first + 50, first + 50 + size))
        relevo.receive(*(kinds[n % len(kinds)].message(n) for n in numbers), *stuck)
        relevo.go_to(RIPE)
        counts.append(queries())
        assert Solicitud.objects.filter(abierta=True).exclude(espera="sin_lectura").count() == 0
    assert counts[1] <= counts[0]
    assert queries() == idle


def test_an_estimate_counts_no_consumption_for_the_days_with_no_supply(relevo):
    metered(relevo, 1, 2)
    relevo.receive(*map(CUT.message, (1, 2)))
    relevo.go_to("2026-12-15")
    for n in (1, 2):
        relevo.act(CUT.id(n), "activar")
    relevo.go_to("2027-01-14")
    relevo.receive(reopening(9, 2), THIRD.cambio_simple(1, 1))
    relevo.act(CUT.id(9), "activar")
    relevo.receive(THIRD.cambio_simple(2, 2, **fixed("2027-01-24")))
    relevo.go_to("2027-01-24")
    relevo.act(THIRD.id("A1_02", 1), "activar")
    # 31 days until the cut; and 10 more since the reopening.
    assert [message["reallecture"] for message in relevo.sent() if message.kind == "A302"] == ["1054", "1071"]
    assert "71 días transcurridos (menos 30 sin suministro)" in explicar(relevo.point(2).lecturas.latest("pk"))


def test_nothing_activates_or_expires_while_a_backup_or_another_round_holds_an_unread_inbox(relevo):
    metered(relevo, 1, 2)
    relevo.receive(PLAIN_SWITCH.message(1), SWITCH.message(2))
    relevo.act(SWITCH.id(2), "abrir_incidencia", motivo="031")
    hacer_ronda()
    relevo.go_to("2027-01-02")
    for name, content in (("a.xml", PLAIN_SWITCH.annulment()), ("b.xml", SWITCH.reply(n=2))):
        (path := carpetas.ruta(carpetas.ENTRADA) / name).write_bytes(content)
        os.utime(path, (time.time(),) * 2)
    relevo.go_to("2027-01-03")
    with patch.object(entrada, "cerrojo", return_value=nullcontext(False)):
        hacer_ronda()
    hacer_ronda()
    assert (relevo.request(PLAIN_SWITCH.id()).espera, relevo.state(SWITCH.id(2))) == ("anulacion", "en_incidencia")


def test_an_estimate_does_not_beat_a_fresh_table_that_may_still_be_growing(relevo):
    metered(relevo, 1)
    relevo.exchange(PLAIN_SWITCH.message())
    relevo.go_to(FRIDAY)
    (path := carpetas.ruta(carpetas.LECTURAS) / "a.csv").write_text(
        f"cups;fecha;lectura\n{datos.cups(1)};{FRIDAY};1077"
    )
    os.utime(path, (time.time(),) * 2)
    assert relevo.sent() == []
    relevo.go_to(FRIDAY, "10:02")
    assert relevo.sent().one("A302")["reallecture"] == "1077"
