"""What the three gas switches share."""

import pytest

from atr.demo import datos
from atr.demo.mensajes import otro_titular
from atr.models import Solicitud
from maestras.models import Contrato
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import NEXT_DAY
from tests.procesos.gas.cases import FOREIGNER, NIE
from tests.procesos.kinds import (
    BAJA,
    CUT,
    END_OF_CONTRACT,
    HOLDER_SWITCH,
    MODIFICATION,
    PLAIN_SWITCH,
    RIPE,
    due,
    fixed,
    for_each,
    foreseen,
    transfer,
)


@pytest.fixture(params=["", "ES"], ids=["unknown", "as an earlier release stored it"])
def foreigner(relevo, request):
    relevo.configure(kwh_por_m3=10)
    relevo.gas_points(1, titular_documento=NIE)
    relevo.load_readings((1, "2026-11-14", 1000))
    Contrato.objects.update(titular_nacionalidad=request.param)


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


@for_each(PLAIN_SWITCH, HOLDER_SWITCH, MODIFICATION)
def test_their_dates_and_limits_are_those_of_a_switch_with_products(relevo, kind):
    cases = [
        ({}, "2026-12-04", None, "2026-12-24"),
        (fixed("2026-12-27"), "2026-12-27", None, "2026-12-27"),
        ({"modeffectdate": "01"}, "2026-12-11", None, "2026-12-11"),
        ({"modeffectdate": "02"}, "2026-12-04", "04", "2026-12-24"),
        ({"modeffectdate": "02"}, "2027-01-20", None, "2027-01-20"),
        # Only a switch reconnects.
        ({}, *(("2026-12-04", None) if kind is MODIFICATION else ("2026-12-09", "15")), "2026-12-24"),
    ]
    columns = [{}] * 4 + [{"proxima_lectura": "2027-01-20"}, {"estado": "suspendido_impago"}]
    relevo.load_points(*(datos.punto_de_gas(n, OLD.codigo, **more) for n, more in enumerate(columns, 1)))
    out = relevo.exchange(*(kind.message(n, **case[0]) for n, case in enumerate(cases, 1)))
    answers = [foreseen(message) for message in out if message.kind == f"A2{kind.number}"]
    assert [(*one, due(relevo, kind.id(n))[0]) for n, one in enumerate(answers, 1)] == [case[1:] for case in cases]
    assert "fecha prevista" in relevo.refuses(kind.id(2), "activar", lectura=1)


@for_each(PLAIN_SWITCH, HOLDER_SWITCH)
def test_they_have_a_switchs_priority(relevo, kind):
    relevo.gas_points(1, 2, 3)
    relevo.exchange(END_OF_CONTRACT.message(1), CUT.message(2), BAJA.message(3, motivo="04"))
    out = relevo.exchange(*(kind.message(n, **fixed("2026-12-22")) for n in (1, 2, 3)))
    assert [foreseen(message)[1] for message in out if message.to == NEW.codigo] == ["14", "04", "13"]
    held = transfer().identificador, BAJA.id(1), CUT.id(2), BAJA.id(3)
    assert set(map(relevo.state, held)) == {"paralizada"}
    relevo.receive(kind.annulment(3))
    relevo.act(kind.id(3), "aprobar_anulacion")
    relevo.go_to(RIPE)
    for n in (1, 2):
        relevo.act(kind.id(n), "activar", lectura=1)
    assert list(map(relevo.state, held)) == ["anulada", "rechazada_en_campo", "rechazada_en_campo", "aceptada"]


def test_the_outgoing_retailer_is_told_of_the_holder_whom_it_has_on_that_day(relevo):
    relevo.gas_points(1)
    relevo.receive(OLD.modificacion(1, 1, **otro_titular(7)), NEW.cambio_con_modificacion(1, 1))
    relevo.act(OLD.id("A1_05", 1), "activar", lectura=10)
    relevo.act(NEW.id("A1_41", 1), "activar", lectura=10)
    sent = relevo.sent()
    assert [sent.one(kind)["documentnum"] for kind in ("A2S41", "A3S41", "A341")] == list(map(datos.nif, (1, 7, 2)))
