"""B2, the baja by the distributor."""

from datetime import date

import pytest
from django.core.management import call_command

from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from atr.models import Solicitud
from atr.nucleo.catalogo import procesos
from maestras.herramientas.errores import ErrorDeNegocio
from tests.installation import NEW, OLD, US
from tests.procesos.electricidad.cases import (
    CONTRACT,
    ESSENTIAL_SUPPLY,
    TEMPORARY,
    TYPED,
    VULNERABLE,
    body,
    cor_answers,
    end_contract,
    household,
    latest,
    on,
    point_of_measure,
    step,
)


def test_staff_end_a_contract_with_one_message_which_closes_its_open_baja(relevo):
    household(relevo)
    relevo.exchange(OLD.b1(1, 1, "03"))
    call_command("tramitar", datos.cups(1).lower() + "0f", "b2", "motivo=04", "fecha=02/12/2026")
    out, request = relevo.sent(), latest("B2")
    assert body(step(out, "05")) == (
        f"DatosActivacionBaja[Motivo=04 FechaActivacion=2026-12-02] {CONTRACT} {point_of_measure('B', '2026-12-02')}"
    )
    header = [US, OLD.codigo, "B2", "05", f"{request.pk:012d}", "01", "2026-12-03T10:00:00", datos.cups(1)]
    assert [field.text for field in step(out, "05").root[0]] == header
    assert (step(out, "07")["CodigoMotivo"], request.estado, relevo.point(1).estado) == ("02", "activada", "baja")


def test_what_staff_may_not_end_names_its_rule_and_changes_nothing(relevo):
    household(relevo, 1, 5, 6)
    for n, columns in ((2, TEMPORARY), (3, ESSENTIAL_SUPPLY), (4, VULNERABLE)):
        household(relevo, n, **columns)
    household(relevo, 9, estado="suspendido_impago")
    relevo.power_points(7)
    relevo.gas_points(8)
    relevo.receive(NEW.c1(5, 5), OLD.b1(6, 6, "04"), r1.reclamacion(OLD, 9, 9))
    before = relevo._snapshot()
    for n, fields, rule in [
        (1, {}, "motivo"),
        (1, {"motivo": "09"}, "09"),
        (1, {"motivo": "04", "fecha": "2026-12-04"}, "futura"),
        (1, {"motivo": "04", "fecha": "2019-12-04"}, "última lectura real"),
        (1, {"motivo": "03"}, "rechazó la COR"),
        (1, {"motivo": "05"}, "está en servicio"),
        (9, {"motivo": "05"}, "facturación"),
        (1, {"motivo": "01"}, "contrato temporal"),
        (1, {"motivo": "05", "fecha": "2026-11-27"}, "víspera"),
        (2, {"motivo": "01"}, "10/12/2026"),
        (3, {"motivo": "03"}, "esencial"),
        (3, {"motivo": "03", "confirmar": "S"}, "esencial"),
        (3, {"motivo": "04"}, "confirme la baja"),
        (4, {"motivo": "02", "confirmar": "N"}, "confirme la baja"),
        (4, {"motivo": "05"}, "bono social"),
        (5, {"motivo": "02"}, "prioridad"),
        (6, {"motivo": "05"}, "tramite esa solicitud"),
        (7, {"motivo": "04"}, "contrato en vigor"),
        (8, {"motivo": "04"}, "ningún punto de electricidad"),
    ]:
        with pytest.raises(ErrorDeNegocio, match=rule):
            end_contract(n, **fields)
    assert relevo._snapshot() == before
    assert end_contract(3, motivo="04", confirmar="S").estado == "activada"


def test_a_temporary_contract_is_never_ended_by_itself(relevo):
    household(relevo, **TEMPORARY)
    assert on(relevo, "2026-12-11") == [] and not Solicitud.objects.exists()
    end_contract(motivo="01", fecha="2026-12-10")
    assert step(relevo.sent(), "05")["Motivo"] == "01"


def test_a_temporary_contract_is_not_ended_while_its_extension_is_in_progress(relevo):
    household(relevo, **TEMPORARY)
    longer = {"TipoContratoATR": TEMPORARY["tipo_contrato"], "FechaFinalizacion": "2027-03-01"}
    relevo.receive(OLD.m1(1, 1, potencias=(4600, 4600), Contrato=longer))
    relevo.go_to("2026-12-11")
    with pytest.raises(ErrorDeNegocio, match="M1/"):
        end_contract(motivo="01")
    relevo.act(OLD.id("M1", 1), "rechazar", motivo="08")
    end_contract(motivo="01")
    assert relevo.point(1).estado == "baja"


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


def test_a_temporary_contract_that_is_over_is_not_ended_on_a_day_when_it_was_not(relevo):
    household(relevo, **TEMPORARY)
    relevo.go_to(TYPED)
    with pytest.raises(ErrorDeNegocio, match="10/12/2026"):
        end_contract(motivo="01", fecha="2026-12-09")


def test_a_refused_transfer_lets_staff_end_the_contract_from_its_day(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "02"))
    relevo.receive(cor_answers("E4"))
    with pytest.raises(ErrorDeNegocio, match="29/12/2026"):
        end_contract(motivo="03")
    relevo.go_to("2026-12-29")
    assert end_contract(motivo="03").estado == "activada"


def test_it_is_not_dated_before_the_points_last_change(relevo):
    household(relevo)
    household(relevo, read=False, estado="suspendido_impago")
    with pytest.raises(ErrorDeNegocio, match="cambió el estado"):
        end_contract(motivo="04", fecha="2026-12-01")


def test_a_supply_that_may_be_essential_is_ended_only_once_staff_confirm_it(relevo):
    household(relevo, esencial="")
    with pytest.raises(ErrorDeNegocio, match="No consta si el suministro es esencial"):
        end_contract(motivo="04")
    assert end_contract(motivo="04", confirmar="S").estado == "activada"
