"""A13_50: the transfer to the retailer of last resort."""

import pytest

from atr.buzon import resultados
from atr.models import Solicitud
from maestras.models import Agente
from tests.installation import CUR, OLD, THIRD, US
from tests.procesos.kinds import BAJA, CUT, END_OF_CONTRACT, RIPE, due, reason, refusal, transfer, update_point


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
    assert "ya no está en curso" in relevo.keeps_out(CUR.respuesta_al_traspaso(offered.codigo, 1))


@pytest.mark.parametrize("annulled", [True, False], ids=["annulled", "rejected in the field"])
def test_a_transfer_is_annulled_when_its_baja_ends_otherwise(relevo, offered, annulled):
    relevo.go_to(RIPE)
    if annulled:
        relevo.receive(BAJA.annulment())
        assert "anulación pendiente" in relevo.refuses(offered.identificador, "activar", lectura=1)
        relevo.act(BAJA.id(), "aprobar_anulacion")
    else:
        relevo.act(BAJA.id(), "rechazar_en_campo", motivo="R70")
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
