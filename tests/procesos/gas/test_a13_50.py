"""A13_50, the transfer to the retailer of last resort."""

import pytest

from atr.buzon import resultados
from atr.demo import datos
from atr.models import Solicitud
from maestras.models import Agente, Contrato
from tests.installation import CUR, NEW, OLD, THIRD, US
from tests.procesos.gas.cases import (
    CREW_OUT,
    DONE,
    DUE,
    FOREIGNER,
    INSPECTED,
    NIE,
    SUSPENDED,
    TYPED,
    metered,
    prepare,
    stored_readings,
)
from tests.procesos.kinds import BAJA, CUT, END_OF_CONTRACT, RIPE, SWITCH, due, reason, refusal, transfer, update_point

NEW_METER = {"lectura": 0, "lectura_retirado": 1030, **datos.contador(2)}


@pytest.fixture(params=["", "ES"], ids=["unknown", "as an earlier release stored it"])
def foreigner(relevo, request):
    relevo.configure(kwh_por_m3=10)
    relevo.gas_points(1, titular_documento=NIE)
    relevo.load_readings((1, "2026-11-14", 1000))
    Contrato.objects.update(titular_nacionalidad=request.param)


@pytest.fixture
def offered(relevo):
    END_OF_CONTRACT.start(relevo)
    relevo.sent()
    return transfer()


def test_accepting_the_baja_offers_the_point_to_the_cur_for_the_next_day(relevo):
    END_OF_CONTRACT.start(relevo)
    out = relevo.sent()
    offer = out.one("A1350")
    assert out.routes() == [("A204", OLD.codigo), ("A1350", CUR.codigo)]
    assert (offer["reqtransferdate"], offer["transferreason"], offer["suspbajaimpagoencurso"]) == (RIPE, "01", "N")
    assert due(relevo, f"A13_50/{US}/{offer['reqcode']}") == (RIPE, "activacion")
    assert due(relevo, BAJA.id()) is None


def test_the_cur_is_told_of_a_cut_in_progress(relevo):
    CUT.start(relevo)
    assert relevo.exchange(END_OF_CONTRACT.message()).one("A1350")["suspbajaimpagoencurso"] == "S"


def test_while_the_transfer_lives_the_baja_is_neither_activated_nor_moved(relevo, offered):
    relevo.go_to("2026-12-15")
    assert "traspaso" in relevo.refuses(BAJA.id(), "activar", lectura=1)
    assert "traspaso" in relevo.refuses(BAJA.id(), "comunicar", motivo="060", fecha="2026-12-21")
    assert "fecha prevista" in relevo.refuses(offered.identificador, "activar", lectura=1)


@pytest.mark.parametrize("reference", [None, "0042"], ids=["silent", "accepted"])
def test_unless_the_cur_refuses_the_point_passes_to_it_and_stays_in_service(relevo, offered, reference):
    if reference:
        relevo.receive(CUR.respuesta_al_traspaso(offered.codigo, 1, comreferencenum=reference))
    relevo.go_to(RIPE)
    relevo.act(offered.identificador, "activar", lectura=9)
    out, point = relevo.sent(), relevo.point(1)
    assert sorted(out.routes()) == [("A1550", CUR.codigo), ("A15S50", OLD.codigo), ("A404", OLD.codigo)]
    assert (out.one("A1550")["comreferencenum"], reason(out.one("A404"))) == (reference, "R83")
    assert (point.estado, point.contrato.comercializador.codigo) == ("en_servicio", CUR.codigo)


def test_if_the_cur_refuses_the_baja_is_carried_out(relevo, offered):
    relevo.receive(refusal())
    assert (transfer().estado, due(relevo, BAJA.id())) == ("rechazada", ("2026-12-15", "activacion"))
    relevo.go_to(RIPE)
    relevo.act(BAJA.id(), "activar", lectura=9)
    assert (relevo.sent().routes(), relevo.point(1).estado) == ([("A304", OLD.codigo)], "baja")


def test_if_the_cur_refuses_an_essential_supply_the_transfer_stays_open_and_flagged(relevo, offered):
    update_point(relevo, esencial="1")
    relevo.receive(refusal())
    relevo.go_to(RIPE)
    assert (transfer().estado, "esencial" in transfer().aviso) == ("aceptada", True)
    assert "traspaso" in relevo.refuses(BAJA.id(), "activar", lectura=1)
    relevo.receive(CUR.respuesta_al_traspaso(offered.codigo, 1))
    assert transfer().aviso == ""


def test_a_supply_found_essential_after_the_refusal_is_not_cut_off(relevo, offered):
    relevo.receive(refusal())
    update_point(relevo, esencial="1")
    relevo.go_to(RIPE)
    assert "esencial" in relevo.refuses(BAJA.id(), "activar", lectura=1)


def test_only_the_cur_answers_and_only_while_the_transfer_lives(relevo, offered):
    assert "ningún traspaso" in relevo.keeps_out(THIRD.respuesta_al_traspaso(offered.codigo, 1, result="05"))
    assert "ningún traspaso" in relevo.keeps_out(CUR.respuesta_al_traspaso("999999999", 1))
    assert relevo.receive(refusal(), refusal())[1].clase == resultados.REPETIDO
    assert "ya no está en curso" in relevo.keeps_out(refusal(code="R11"))


@pytest.mark.parametrize("annulled", [True, False], ids=["annulled", "rejected in the field"])
def test_a_transfer_is_annulled_when_its_baja_ends_otherwise(relevo, offered, annulled):
    relevo.go_to(RIPE)
    if annulled:
        relevo.receive(BAJA.annulment())
        assert "anulación pendiente" in relevo.refuses(offered.identificador, "activar", lectura=1)
        relevo.act(BAJA.id(), "aprobar_anulacion")
    else:
        relevo.act(BAJA.id(), "rechazar_en_campo", motivo="R70", texto="No procede")
    notice = relevo.sent().one("A219")
    assert (notice.to, notice["annulmentreason"], notice["annulmentreqcode"]) == (CUR.codigo, "039", offered.codigo)
    assert (transfer().estado, relevo.point(1).contrato.comercializador.codigo) == ("anulada", OLD.codigo)


def test_with_no_cur_the_baja_waits_for_staff_with_that_cause(relevo):
    Agente.objects.filter(cur=True).update(activo=False)
    request = relevo.request(END_OF_CONTRACT.start(relevo))
    assert (request.estado, "último recurso" in request.aviso) == ("recibida", True)
    assert (relevo.sent(), Solicitud.objects.count()) == ([], 1)
    Agente.objects.filter(cur=True).update(activo=True)
    relevo.act(BAJA.id(), "aceptar")
    assert relevo.sent().one("A1350").to == CUR.codigo


def test_only_a_refusal_for_non_payment_of_a_supply_known_not_to_be_essential_releases_the_baja(relevo):
    cases = dict(enumerate([("R11", "0"), (None, "0"), ("R97", "1"), ("R97", "")], 1))
    relevo.gas_points(*cases)
    relevo.receive(*map(END_OF_CONTRACT.message, cases))
    relevo.go_to(RIPE)
    for n, (code, essential) in cases.items():
        update_point(relevo, n, esencial=essential)
        relevo.receive(refusal(n, code))
        refused = transfer(n)
        assert (refused.estado, "esencial" in refused.aviso, bool(refused.aviso)) == ("aceptada", code == "R97", True)
        assert "traspaso" in relevo.refuses(BAJA.id(n), "activar", lectura=1)
        assert "ha rechazado" in relevo.refuses(refused.identificador, "activar", lectura=1)
    for action, fields in CREW_OUT:
        assert "traspaso" in relevo.refuses(BAJA.id(), action, **fields)
    relevo.receive(refusal(1, "R97"))
    assert (transfer().estado, transfer().motivo, transfer().aviso) == ("rechazada", "R97", "")


def test_a_refused_transfer_is_offered_again_with_the_mended_data_and_time_to_answer(relevo):
    END_OF_CONTRACT.start(relevo)
    offer = transfer().identificador
    assert "no lo ha rechazado" in relevo.refuses(offer, "ofrecer_de_nuevo")
    relevo.exchange(refusal(1, "R11"))
    update_point(relevo, calle="Corregida")
    assert "16/12/2026" in relevo.refuses(offer, "ofrecer_de_nuevo", fecha="2026-12-15")
    assert "90 días" in relevo.refuses(offer, "ofrecer_de_nuevo", fecha="2027-12-16")
    for today, asked, day in (("2026-12-03", None, RIPE), ("2026-12-04", RIPE, RIPE), (RIPE, None, "2026-12-17")):
        relevo.go_to(today)
        relevo.receive(refusal(1, "R11"))
        relevo.act(offer, "ofrecer_de_nuevo", **{"fecha": asked} if asked else {})
        again = relevo.sent().one("A1350")
        assert (again["reqtransferdate"], again["reqcode"]) == (day, transfer().codigo)
        assert (again.all("street")[-1], transfer().aviso) == ("Corregida", "")
    relevo.go_to("2026-12-17")
    relevo.act(offer, "activar", lectura=1)
    assert relevo.point(1).contrato.comercializador.codigo == CUR.codigo


def test_a_transfer_closed_by_a_refusal_can_be_offered_again_while_its_baja_is_open(relevo):
    relevo.gas_points(1, 2, 3)
    relevo.receive(*map(END_OF_CONTRACT.message, (1, 2, 3)))
    relevo.receive(*map(refusal, (1, 2, 3)))
    update_point(relevo, esencial="1")
    for action, fields in CREW_OUT:
        assert "esencial" in relevo.refuses(BAJA.id(), action, **fields)
    relevo.receive(SWITCH.message(3))
    for n in (1, 3):
        relevo.act(transfer(n).identificador, "ofrecer_de_nuevo")
    assert [transfer(n).estado for n in (1, 3)] == ["aceptada", "paralizada"]
    relevo.go_to(RIPE)
    assert "traspaso" in relevo.refuses(BAJA.id(), "activar", lectura=1)
    relevo.act(BAJA.id(2), "activar", lectura=1)
    assert "ya no está en curso" in relevo.refuses(transfer(2).identificador, "ofrecer_de_nuevo")


def test_a_baja_whose_transfer_format_1_closed_for_another_cause_is_not_carried_out(relevo):
    END_OF_CONTRACT.start(relevo)
    relevo.receive(refusal())
    Solicitud.objects.filter(pk=transfer().pk).update(motivo="R11")
    relevo.go_to(RIPE)
    assert "ofrezca de nuevo" in relevo.refuses(BAJA.id(), "activar", lectura=1)


def test_the_offer_tells_of_a_suspension_and_is_never_made_with_half_an_address_or_to_the_sender(relevo):
    relevo.gas_points(1, **SUSPENDED)
    relevo.gas_points(2, titular_calle="Propia")
    relevo.gas_points(3, comercializador=CUR.codigo)
    out = relevo.exchange(*map(END_OF_CONTRACT.message, (1, 2)), CUR.baja(3, 3, "05"))
    assert (len(out), out.one("A1350")["suspbajaimpagoencurso"], out.one("A1350")["typefiscaladdress"]) == (2, "S", "S")
    assert "domicilio del titular" in relevo.request(BAJA.id(2)).aviso
    assert "propio comercializador de último recurso" in relevo.request(CUR.id("A1_04", 3)).aviso


def test_the_cur_is_told_the_nationality_that_the_baja_states(relevo, foreigner):
    assert relevo.exchange(OLD.baja(1, 1, "05", **FOREIGNER)).one("A1350")["nationality"] == "FR"
    relevo.go_to(RIPE)
    out = relevo.sent()
    assert (out.one("A1550")["nationality"], out.one("A15S50")["nationality"]) == ("FR", "FR")
    assert relevo.point(1).contrato.titular_nacionalidad == "FR"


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


def test_a_point_that_has_changed_hands_is_neither_passed_to_the_cur_nor_offered_again(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(*map(END_OF_CONTRACT.message, (1, 2)))
    relevo.receive(refusal(2, "R11"))
    relevo.go_to(RIPE)
    for n, action, fields in ((1, "activar", {"lectura": 1}), (2, "ofrecer_de_nuevo", {})):
        update_point(relevo, n, comercializador=THIRD.codigo)
        assert "Anulada" in relevo.refuses(transfer(n).identificador, action, **fields)


def test_a_refused_transfer_shows_only_the_last_refusal_and_is_offered_again_for_the_day_that_it_had(relevo):
    relevo.gas_points(1, esencial="1")
    relevo.receive(END_OF_CONTRACT.message())
    offer = transfer().identificador
    relevo.receive(refusal(1, "R97"), refusal(1, "R11"))
    assert (transfer().motivo, len(transfer().avisos), "Corrija" in transfer().aviso) == ("R11", 1, True)
    assert [event.detalle[:3] for event in transfer().eventos.filter(titulo__contains="rechaza")] == ["R97", "R11"]
    relevo.act(offer, "ofrecer_de_nuevo", fecha="2026-12-21")
    relevo.receive(refusal(1, "R43"))
    relevo.act(offer, "ofrecer_de_nuevo")
    assert [m["reqtransferdate"] for m in relevo.sent() if m.kind == "A1350"] == [RIPE, "2026-12-21", "2026-12-21"]


def test_the_cur_gets_the_bajas_telephone_once_and_also_as_the_holders_if_none_is_known(relevo):
    relevo.gas_points(1, telefono="", contacto_telefono=datos.telefono(1))
    offer = relevo.exchange(END_OF_CONTRACT.message()).one("A1350")
    phones = [offer[field] for field in ("telephone1", "contacttelephone1", "contacttelephone2")]
    assert phones == [datos.telefono(1), datos.telefono(1), None]


def test_a_transfer_offered_again_waits_for_the_crew_that_left_for_its_baja(relevo):
    metered(relevo, 1)
    relevo.receive(END_OF_CONTRACT.message())
    relevo.receive(refusal())
    relevo.go_to(DUE)
    relevo.act(BAJA.id(), "iniciar_trabajos")
    relevo.act(transfer().identificador, "ofrecer_de_nuevo")
    relevo.go_to(RIPE)
    relevo.sent()
    assert (transfer().estado, "cuadrilla" in transfer().aviso) == ("aceptada", True)
    relevo.act(transfer().identificador, "activar")
    assert relevo.state(BAJA.id()) == "rechazada_en_campo"


def test_a_transfer_gives_both_retailers_its_day_and_first_the_meter_that_each_bills_by(relevo):
    END_OF_CONTRACT.start(relevo)
    relevo.go_to(TYPED)
    assert "fecha prevista" in relevo.refuses(transfer().identificador, "activar", fecha="2026-12-15", lectura=1)
    relevo.act(transfer().identificador, "activar", fecha=RIPE, **NEW_METER, **INSPECTED)
    out, point = relevo.sent(), relevo.point(1)
    told = [(out.one(kind)["transfereffectivedate"], out.one(kind).all("reallecture")) for kind in ("A1550", "A15S50")]
    assert told == [(RIPE, ["0", "1030"]), (RIPE, ["1030", "0"])]
    assert (point.contrato.desde, point.fecha_inspeccion) == (DONE, DONE)
    assert stored_readings(point) == [("C00000001", DONE, 1030), ("C00000002", DONE, 0)]
