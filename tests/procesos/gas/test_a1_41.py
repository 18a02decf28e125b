"""A1_41, the switch with changes. What it shares with the other switches is tested in `comun/`."""

import pytest

from atr.demo import datos
from atr.models import CargoReconexion, Solicitud
from maestras.models import DerechoReconexion
from tests.procesos.gas.cases import DONE, FOREIGNER, NIE, TYPED
from tests.procesos.kinds import HOLDER_SWITCH, RIPE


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


def test_a_switch_with_a_new_holder_does_not_strip_an_essential_supply_by_itself(relevo):
    relevo.gas_points(1, esencial="1")
    relevo.receive(HOLDER_SWITCH.message(essentialtype="0", newessentialtype="0"))
    assert "no esencial" in relevo.request(HOLDER_SWITCH.id()).aviso


def test_a_switch_with_no_document_tells_the_retailer_no_more_than_its_schema_needs(relevo):
    relevo.gas_points(1, 2, caudal_diario=40)
    nameless = dict.fromkeys(("nationality", "documenttype", "documentnum"))
    relevo.receive(HOLDER_SWITCH.message(1, **nameless), HOLDER_SWITCH.message(2, motivo="02", newreqqd=41, **nameless))
    assert ["documento" in relevo.request(HOLDER_SWITCH.id(n)).aviso for n in (1, 2)] == [False, True]
    relevo.act(HOLDER_SWITCH.id(2), "aceptar")
    assert relevo.request(HOLDER_SWITCH.id(2)).aviso == ""
    for n in (1, 2):
        relevo.act(HOLDER_SWITCH.id(n), "rechazar_en_campo", motivo="R70", texto="No procede", tipo_cierre="028")
    old, new = [datos.nif(1), datos.nif(2)], datos.nif(2)
    told = [message["documentnum"] for message in relevo.sent()]
    assert told == [None, old[0], None, old[1], new, old[0], old[1], old[1]]


def test_a_reconnection_is_charged_at_the_fee_of_its_day(relevo):
    DerechoReconexion.objects.create(desde="2026-01-01", importe=90)
    DerechoReconexion.objects.create(desde="2026-12-17", importe=99)
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.receive(HOLDER_SWITCH.message())
    relevo.go_to(TYPED)
    assert "Una reconexión" in relevo.refuses(HOLDER_SWITCH.id(), "activar", fecha="2026-12-04", lectura=1)
    relevo.act(HOLDER_SWITCH.id(), "activar", fecha=RIPE, lectura=1)
    assert CargoReconexion.objects.values_list("fecha", "importe").get() == (DONE, 90)
    assert relevo.sent().one("A341")["interventiondate"] == RIPE
