"""Which bajas are about a debt, and so are paid, protected or flagged, and which are not."""

from datetime import date

import pytest

from atr.demo import datos
from atr.models import Solicitud
from atr.nucleo.catalogo import procesos
from maestras.herramientas.errores import ErrorDeNegocio
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    B1,
    M1,
    NOTICE,
    SUSPENDED,
    TEMPORARY,
    asks,
    cor_answers,
    cut,
    end_contract,
    household,
    latest,
    pays,
    step,
)
from tests.procesos.kinds import update_point

SECOND = OLD.id("B1", 2)


def test_annulling_a_baja_pays_nothing_and_reconnects_nobody(relevo):
    household(relevo, **SUSPENDED)
    relevo.configure(aprobar_anulaciones=True)
    relevo.receive(OLD.b1(1, 1, "04"), pays())
    assert (latest("B1").identificador, latest("B1").estado) == (B1, "anulada")
    assert relevo.exchange(pays(secuencia="02"))[-1]["CodigoMotivo"] == "D2"
    assert relevo.point(1).suspendido


def test_paying_a_cut_that_was_imported_stops_the_baja_for_the_same_debt(relevo):
    household(relevo, **SUSPENDED)
    relevo.receive(OLD.b1(2, 1, "04"), pays())
    relevo.receive(pays(secuencia="02"))
    assert Solicitud.objects.filter(estado="por_reconectar").count() == 1
    relevo.act(B1, "reconectar")
    relevo.go_to(NOTICE)
    assert "se ha pagado" in relevo.refuses(SECOND, "activar")


def test_paying_a_cut_does_not_stop_the_holders_own_baja(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"), OLD.b1(2, 1, "01"), pays())
    relevo.go_to(NOTICE)
    relevo.act(SECOND, "activar")
    assert relevo.point(1).estado == "baja"


def test_a_cut_that_was_never_made_is_rejected_with_nothing_to_reconnect(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.act(B1, "rechazar_en_campo", motivo="A4")
    request = relevo.request(B1)
    assert (request.estado, request.reconecta, request.fecha_prevista.day) == ("rechazada_en_campo", False, 14)


def test_only_a_baja_for_a_debt_is_held_or_flagged_for_a_protected_supply(relevo):
    household(relevo, 1, esencial="01", bono_social="S")
    household(relevo, 2)
    relevo.receive(OLD.b1(1, 1), OLD.b1(2, 2, "03"))
    assert [(relevo.state(one), relevo.request(one).aviso) for one in (B1, SECOND)] == [("aceptada", "")] * 2
    relevo.go_to(NOTICE)
    for one in (B1, SECOND):
        relevo.act(one, "activar")
    assert (relevo.point(1).estado, relevo.request(SECOND).aviso) == ("baja", "")


def test_a_vulnerable_consumers_cut_carries_one_flag_for_each_stage_and_none_once_it_is_undone(relevo):
    household(relevo, 1, 2)
    cut(relevo)
    relevo.go_to("2027-01-04")
    for n in (1, 2):
        update_point(relevo, n, bono_social="S")
    relevo.receive(OLD.b1(2, 2, "03"))
    (made,), (waiting,) = relevo.request(B1).avisos, relevo.request(SECOND).avisos
    assert "rechácela en campo" in made and "compruebe que se le puede cortar" in waiting
    relevo.act(B1, "rechazar_en_campo", motivo="83")
    update_point(relevo, esencial="01")
    assert (relevo.request(B1).reconecta, relevo.request(B1).aviso) == (True, "")


def test_a_supply_found_essential_after_the_cors_refusal_is_not_cut_off(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "02"))
    relevo.receive(cor_answers("E4"))
    update_point(relevo, esencial="01")
    relevo.go_to("2026-12-30")
    assert "esencial" in relevo.refuses(B1, "activar")


def test_a_cut_goes_ahead_while_a_new_holder_has_not_come_yet(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"), OLD.m1(1, 1, "T", **asks("F", "2026-12-28")))
    relevo.go_to(NOTICE)
    relevo.act(B1, "activar")
    assert (relevo.state(B1), relevo.state(M1)) == ("cortada", "aceptada")


def test_a_subrogation_that_is_only_asked_for_does_not_pass_the_debt_to_another_holder(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    update_point(relevo, titular_documento=datos.nif(9))
    relevo.receive(OLD.m1(1, 1, "S", **asks("F", "2026-12-28")))
    relevo.go_to(NOTICE)
    assert "titular" in relevo.refuses(B1, "activar")


def test_a_switch_is_not_moved_back_to_the_day_of_a_cut_that_is_already_made(relevo):
    household(relevo)
    cut(relevo)
    answer = step(relevo.exchange(NEW.c1(1, 1, **asks("F", "2026-12-28"))), "02")
    assert answer["FechaActivacionPrevista"] == "2026-12-28"


def test_a_baja_accepted_after_its_notice_is_not_dated_in_the_past(relevo):
    household(relevo)
    relevo.configure(revision_manual=["B1"])
    relevo.receive(OLD.b1(1, 1))
    relevo.go_to("2026-12-21")
    relevo.act(B1, "aceptar")
    assert step(relevo.sent(), "02")["FechaActivacionPrevista"] == "2026-12-21"


def test_an_energy_contract_ends_in_cycle_only_if_it_asks_to_and_the_reading_is_known(relevo):
    household(relevo, 1)
    household(relevo, 2, proxima_lectura="2026-12-29")
    out = relevo.exchange(OLD.b1(1, 1, "02", **asks("L")), OLD.b1(2, 2, "02"))
    assert [one["TipoActivacionPrevista"] for one in out if one.to == OLD.codigo] == ["A0", "A0"]


# B2


def test_a_point_already_cut_is_ended_for_debt_on_any_day_and_keeps_its_measuring_point_but_no_debt(relevo):
    household(relevo, estado="cortado", con_impago="S", codigo_contrato="", fecha_alta_pm="2015-06-01")
    relevo.go_to("2026-12-24")
    request = end_contract(motivo="05")
    point = relevo.point(1)
    assert (point.estado, point.con_impago, point.fecha_alta_pm) == ("baja", False, date(2015, 6, 1))
    assert step(relevo.sent(), "05")["CodContrato"] == request.codigo
    relevo.receive(NEW.alta_electrica(1, 1))
    relevo.act(NEW.id("A3", 1), "activar")
    assert step(relevo.sent(), "05")["FechaAlta"] == "2015-06-01"


def test_only_temporary_contracts_that_are_over_are_listed_and_ended_as_such(relevo):
    household(relevo, 1, 2, **TEMPORARY)
    household(relevo, 3, **TEMPORARY | {"contrato_hasta": "2026-12-11"})
    household(relevo, 4, contrato_hasta="2026-12-10")
    relevo.go_to("2026-12-10")
    relevo.receive(OLD.m1(2, 2, "A"), OLD.b1(2, 2))
    end_contract(2, motivo="01")
    _, _, contracts, fields = procesos()["B2"].por_iniciar(date(2026, 12, 10))
    assert (list(contracts), fields) == ([relevo.point(1).contrato], {"motivo": "01"})
    with pytest.raises(ErrorDeNegocio, match="contrato temporal"):
        end_contract(4, motivo="01")
