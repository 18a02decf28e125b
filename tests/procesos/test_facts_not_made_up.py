"""No default states a fact that nobody gave."""

import io
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection

from atr.demo import datos
from atr.models import Solicitud
from maestras.auditoria import registrar_cambio
from maestras.models import Agente, Contrato, Distribuidora
from tests.installation import CUR, NEW, OLD, THIRD
from tests.procesos.electricidad.cases import B1, C1, M1, NEXT_DAY, NOTICE, household, reading, readings, step
from tests.procesos.kinds import BAJA, CUT, END_OF_CONTRACT, HOLDER_SWITCH, RIPE, transfer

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


def test_a_cut_that_was_made_is_recorded_though_its_meters_seal_is_unknown(relevo):
    household(relevo, contador_precinto="")
    relevo.exchange(OLD.b1(1, 1, "03"))
    relevo.go_to(NOTICE)
    relevo.load_readings(reading(NOTICE, 1050, 2060, 3070))
    relevo.act(B1, "activar")
    assert relevo.point(1).suspendido and "contador_precinto" in relevo.request(B1).eventos.last().detalle
    assert readings(step(relevo.sent(), "05")) == []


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


def test_a_switch_that_was_accepted_without_the_holders_nationality_takes_it_from_the_request(relevo, foreigner):
    relevo.exchange(NEW.cambio_simple(1, 1, **FOREIGNER))
    Solicitud.objects.update(titular_nacionalidad="")
    relevo.go_to(NEXT_DAY)
    assert [message["nationality"] for message in relevo.sent()] == ["FR"] * 2


@pytest.mark.parametrize(
    ("action", "fields", "answer"),
    [("activar", HOLDER_SWITCH.activation, "A341"), ("rechazar_en_campo", HOLDER_SWITCH.field_rejection, "A441")],
)
def test_staff_give_the_nationality_of_a_new_holder_who_was_accepted_without_it(relevo, action, fields, answer):
    holder = {"newdocumenttype": "04", "newdocumentnum": NIE, "newnationality": "FR"}
    switch = HOLDER_SWITCH.start(relevo, **holder, **dict.fromkeys(FOREIGNER))
    relevo.sent()
    assert "no le falta" in relevo.refuses(switch, "anotar_nacionalidad", nacionalidad="PT")
    received = relevo.request(switch).datos
    del received["newnationality"]
    Solicitud.objects.update(datos=received)
    assert "nacionalidad" in relevo.refuses(switch, action, **fields)
    relevo.act(switch, "anotar_nacionalidad", nacionalidad="PT")
    relevo.act(switch, action, **fields)
    assert relevo.sent().one(answer)["nationality"] == "PT"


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


def test_a_transfer_that_the_wrong_one_refused_is_offered_again_to_the_right_one(relevo):
    relevo.gas_points(1)
    Agente.objects.filter(codigo=THIRD.codigo).update(cur=True)
    relevo.configure(cur=THIRD.codigo)
    relevo.exchange(OLD.baja(1, 1, "05"))
    relevo.receive(THIRD.respuesta_al_traspaso(transfer().codigo, 1, result="05", resultreason="R11"))
    prepare("--cur", CUR.codigo)
    relevo.act(transfer().identificador, "ofrecer_de_nuevo")
    assert relevo.sent().routes() == [("A1350", CUR.codigo)]
    relevo.go_to(RIPE)
    relevo.act(transfer().identificador, "activar", lectura=10)
    assert relevo.point(1).contrato.comercializador.codigo == CUR.codigo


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


@pytest.mark.parametrize("kind", [BAJA, END_OF_CONTRACT], ids=["01", "05"])
def test_an_old_baja_is_not_accepted_because_a_switch_came_and_failed(relevo, kind):
    relevo.gas_points(1)
    relevo.go_to("2026-06-01")
    old = kind.message()
    relevo.go_to("2026-12-03")
    relevo.receive(old, NEW.cambio_simple(1, 1, documentnum=datos.nif(2)))
    assert (relevo.state(kind.id()), relevo.state(SWITCH)) == ("recibida", "rechazada")
    relevo.receive(NEW.cambio_simple(2, 1))
    relevo.act(NEW.id("A1_02", 2), "activar", lectura=10)
    assert relevo.state(kind.id()) == "rechazada"


def test_a_sector_with_no_points_rejects_nobody(relevo):
    household(relevo, 2)
    message = NEW.cambio_simple(1, 1)
    assert "no hay puntos de gas" in relevo.keeps_out(message)
    relevo.gas_points(1)
    relevo.receive(message)
    assert relevo.state(SWITCH) == "aceptada"
