"""No default states a fact that nobody gave."""

import io
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection

from atr.demo import datos
from maestras.auditoria import registrar_cambio
from maestras.models import Agente, Contrato, Distribuidora
from tests.installation import CUR, NEW, OLD, THIRD
from tests.procesos.electricidad.cases import C1, M1, NEXT_DAY, household, reading, readings, step
from tests.procesos.kinds import BAJA, CUT, RIPE, transfer

NIE = "X1234567L"
FOREIGNER = {"documenttype": "04", "documentnum": NIE, "nationality": "FR"}
SWITCH = NEW.id("A1_02", 1)


def prepare(*options):
    call_command("preparar", *options, stdout=io.StringIO())


# Remote management


@pytest.mark.parametrize(("code", "mode"), [("01", "4"), ("02", "4"), ("03", "1")])
def test_unknown_remote_management_holds_the_activation_until_the_distributor_sets_one(relevo, code, mode):
    household(relevo, telegestion="")
    relevo.exchange(NEW.c1(1, 1))
    relevo.go_to(NEXT_DAY)
    assert relevo.sent() == []
    assert "telegestion" in relevo.request(C1).espera_detalle
    prepare("--telegestion", code)
    done = step(relevo.sent(), "05")
    assert (done["TipodeTelegestion"], done["ModoLectura"]) == (code, mode)


def test_staff_may_give_the_remote_management_on_activating(relevo):
    household(relevo, telegestion="")
    relevo.exchange(NEW.c1(1, 1))
    relevo.act(C1, "activar", telegestion="03")
    assert (step(relevo.sent(), "05")["ModoLectura"], relevo.point(1).telegestion) == ("1", "03")


def test_a_meter_known_to_have_none_is_not_read_remotely_whatever_the_default(relevo):
    relevo.configure(telegestion="01")
    household(relevo, telegestion="03")
    relevo.exchange(NEW.c1(1, 1))
    relevo.go_to(NEXT_DAY)
    assert step(relevo.sent(), "05")["ModoLectura"] == "1"


def test_a_change_of_power_is_field_work_unless_remote_management_is_known(relevo):
    household(relevo, telegestion="")
    assert step(relevo.exchange(OLD.m1(1, 1, potencias=(5000, 5000))), "02")["ActuacionCampo"] == "S"
    assert relevo.request(M1).espera == "campo"


@pytest.mark.parametrize(("chosen", "left"), [(False, ""), (True, "01")])
def test_an_upgrade_keeps_only_the_remote_management_that_somebody_chose(relevo, chosen, left):
    relevo.configure(telegestion="01", modo_lectura="4")
    if chosen:
        change = {"telegestion": ["03", "01"]}
        registrar_cambio(actor="ana", modelo=Distribuidora, clave="", operacion="modificación", cambios=change)
    migration = import_module("maestras.migrations.0012_ajustes_sin_suponer")
    migration.olvidar_lo_supuesto(apps, SimpleNamespace(connection=connection))
    assert Distribuidora.objects.values_list("telegestion", "modo_lectura").get() == (left, "1")


# The meter


def test_the_days_reading_is_not_dropped_for_an_unknown_seal(relevo):
    household(relevo, contador_precinto="")
    relevo.exchange(NEW.c1(1, 1))
    relevo.go_to(NEXT_DAY)
    relevo.load_readings(reading(NEXT_DAY, 1050, 2060, 3070))
    assert relevo.sent() == []
    assert "contador_precinto" in relevo.request(C1).espera_detalle
    relevo.act(C1, "activar", contador_precinto="P1")
    out = relevo.sent()
    assert readings(step(out, "05")) == readings(step(out, "06")) == ["AE 91 1050 60", "AE 92 2060 60", "AE 93 3070 60"]


# Nationality


@pytest.fixture(params=["", "ES"], ids=["unknown", "as an earlier release stored it"])
def foreigner(relevo, request):
    relevo.configure(kwh_por_m3=10)
    relevo.gas_points(1, titular_documento=NIE)
    relevo.load_readings((1, "2026-11-14", 1000))
    Contrato.objects.update(titular_nacionalidad=request.param)


def test_the_cur_is_told_the_nationality_that_the_baja_states(relevo, foreigner):
    assert relevo.exchange(OLD.baja(1, 1, "05", **FOREIGNER)).one("A1350")["nationality"] == "FR"
    relevo.go_to(RIPE)
    out = relevo.sent()
    assert (out.one("A1550")["nationality"], out.one("A15S50")["nationality"]) == ("FR", "FR")
    assert relevo.point(1).contrato.titular_nacionalidad == "FR"


def test_both_retailers_are_told_the_nationality_that_the_switch_states(relevo, foreigner):
    out = relevo.exchange(NEW.cambio_simple(1, 1, **FOREIGNER))
    relevo.go_to(NEXT_DAY)
    assert [message["nationality"] for message in out + relevo.sent()] == ["FR"] * 4
    assert relevo.point(1).contrato.titular_nacionalidad == "FR"


@pytest.mark.parametrize(("document", "kind", "code"), [(NIE, "04", "R61"), (datos.nif(9), "01", None)])
def test_a_new_holder_with_no_nationality_is_spanish_only_by_a_spanish_document(relevo, document, kind, code):
    relevo.gas_points(1)
    holder = {"newdocumenttype": kind, "newdocumentnum": document, "newnationality": None}
    assert relevo.exchange(NEW.cambio_con_modificacion(1, 1, **holder)).one("A241")["resultreason"] == code


# Who is to blame


def test_a_field_rejection_needs_its_closing_type_unless_its_code_gives_it(relevo):
    CUT.start(relevo)
    assert "tipo de cierre" in relevo.refuses(CUT.id(), "rechazar_en_campo", motivo="R91")
    relevo.act(CUT.id(), "rechazar_en_campo", motivo="R91", tipo_cierre="032")
    assert relevo.sent().one("A444")["closingtype"] == "032"


# The retailer of last resort


def test_of_two_retailers_of_last_resort_the_settings_name_one(relevo):
    relevo.gas_points(1)
    Agente.objects.filter(codigo=THIRD.codigo).update(cur=True)
    assert relevo.exchange(OLD.baja(1, 1, "05")) == []
    assert "--cur" in relevo.request(BAJA.id()).aviso
    prepare("--cur", NEW.codigo)
    assert relevo.sent() == []
    prepare("--cur", CUR.codigo)
    assert relevo.sent().routes() == [("A204", OLD.codigo), ("A1350", CUR.codigo)]
    assert (transfer().agente.codigo, relevo.request(BAJA.id()).aviso) == (CUR.codigo, "")


def test_electricity_has_a_setting_of_its_own(relevo):
    household(relevo)
    Agente.objects.filter(codigo=THIRD.codigo).update(cur=True)
    relevo.configure(cur=CUR.codigo)
    assert relevo.exchange(OLD.b1(1, 1, "02")) == []
    prepare("--cor", THIRD.codigo)
    assert step(relevo.sent(), "01").to == THIRD.codigo


# Messages out of their time


@pytest.mark.parametrize(("written", "state"), [("2026-11-02", "recibida"), ("2026-11-03", "aceptada")])
@pytest.mark.parametrize("process", ["A1_02", "A1_44", "C1", "A1_48"])
def test_a_request_over_thirty_days_old_waits_for_staff(relevo, process, written, state):
    household(relevo, 2)
    relevo.gas_points(1)
    relevo.go_to(written)
    sender, write, point = {
        "A1_02": (NEW, NEW.cambio_simple, 1),
        "A1_44": (OLD, OLD.actuacion, 1),
        "C1": (NEW, NEW.c1, 2),
        "A1_48": (OLD, OLD.reclamacion, 1),
    }[process]
    message = write(1, point)
    relevo.go_to("2026-12-03")
    relevo.receive(message)
    request = relevo.request(sender.id(process, 1))
    assert (request.estado, "30 días" in request.aviso) == (state, state == "recibida")


def test_a_sector_with_no_points_rejects_nobody(relevo):
    household(relevo, 2)
    message = NEW.cambio_simple(1, 1)
    assert "no hay puntos de gas" in relevo.keeps_out(message)
    relevo.gas_points(1)
    relevo.receive(message)
    assert relevo.state(SWITCH) == "aceptada"
