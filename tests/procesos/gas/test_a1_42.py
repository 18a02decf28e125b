"""A1_42, the switch with products: its dates, its messages, and what its activation does to the point."""

from datetime import date
from decimal import Decimal

import pytest

from atr.demo import datos
from atr.demo.mensajes import nuevo_titular, referencia
from atr.models import CargoReconexion
from maestras.models import DerechoReconexion
from tests.installation import NEW, OLD, THIRD
from tests.procesos.gas.cases import ID, SUSPENDED, activate_switch
from tests.procesos.kinds import RIPE, SWITCH, due, fixed, foreseen, update_point


def test_both_retailers_hear_of_the_acceptance_and_of_the_activation(relevo):
    SWITCH.start(relevo)
    assert relevo.sent().routes() == [("A242", NEW.codigo), ("A2S42", OLD.codigo)]
    assert relevo.point(1).contrato.comercializador.codigo == OLD.codigo
    out = activate_switch(relevo)
    assert out.routes() == [("A342", NEW.codigo), ("A3S42", OLD.codigo)]
    facts = ("transfereffectivedate", "reallecture", "readingtype", "counternumber", "counterpressure")
    assert {tuple(m[fact] for fact in facts) for m in out} == {("2026-12-03", "4812", "F", "C00000001", "0.022")}


def test_activation_ends_the_old_contract_and_starts_the_new_one_for_the_same_holder(relevo):
    SWITCH.start(relevo, cnae="5610")
    activate_switch(relevo)
    old, new = relevo.point(1).contratos.order_by("pk")
    assert (old.hasta, new.desde, new.hasta) == (date(2026, 12, 3), date(2026, 12, 3), None)
    assert (new.comercializador.codigo, new.titular, new.cnae) == (NEW.codigo, old.titular, "5610")


def test_the_holders_document_matches_without_its_leading_zeros(relevo):
    relevo.gas_points(1, titular_documento="01234567L")
    assert relevo.exchange(NEW.cambio(1, 1, documentnum="1.234.567-l")).one("A242")["result"] == "01"


def test_a_holder_change_replaces_all_of_the_old_holders_data(relevo):
    SWITCH.start(relevo, **nuevo_titular(50, newfirstname=None, newfamilyname2=None, newtitulartype="J"))
    done = activate_switch(relevo).one("A342")
    contract = relevo.point(1).contrato
    assert (done["documentnum"], done["titulartype"], done["updatereason"]) == (datos.nif(50), "J", "01")
    assert (contract.titular_documento, contract.titular) == (datos.nif(50), datos.persona(50)[1])


def test_a_new_owner_without_the_update_reason_changes_no_holder(relevo):
    SWITCH.start(relevo, **nuevo_titular(50) | {"updatereason": None})
    activate_switch(relevo)
    assert relevo.point(1).contrato.titular_documento == datos.nif(1)


@pytest.mark.parametrize("ending", ["activar", "rechazar_en_campo", "aprobar_anulacion"])
def test_the_outgoing_retailer_learns_neither_the_incoming_one_nor_the_new_holder(relevo, ending):
    secret, reference = "Se va con la competencia", 987654
    relevo.gas_points(1)
    relevo.receive(NEW.cambio(reference, 1, documentnum=datos.nif(50), extrainfo=secret, **nuevo_titular(50)))
    fields = {"activar": {"lectura": 1}, "rechazar_en_campo": {"motivo": "R74", "tipo_cierre": "028", "texto": secret}}
    if ending == "aprobar_anulacion":
        relevo.receive(NEW.anulacion(reference, 1, documentnum=datos.nif(50), extrainfo=secret))
    relevo.act(NEW.id("A1_42", reference), ending, **fields.get(ending, {"texto": secret}))

    told = [message for message in relevo.sent() if message.to == OLD.codigo]
    assert [message["documentnum"] for message in told] == [datos.nif(1)] * 2
    private = (f">{NEW.codigo}<", referencia(reference), datos.nif(50), datos.persona(50)[1], secret, "updatereason")
    assert not [word for word in private for message in told if word.encode() in message.content]


@pytest.mark.parametrize("fee", [Decimal("95.40"), None])
def test_activation_reconnects_a_suspended_point_and_charges_the_incoming_retailer(relevo, fee):
    DerechoReconexion.objects.create(desde="2027-01-01", importe=99)
    if fee:
        DerechoReconexion.objects.create(desde="2025-01-01", importe=90)
        DerechoReconexion.objects.create(desde="2026-01-01", importe=fee)
    relevo.gas_points(1, estado="suspendido_impago")
    assert relevo.exchange(SWITCH.message()).one("A242")["StatusPS"] == "0"
    relevo.go_to("2026-12-09")
    assert activate_switch(relevo).one("A342")["StatusPS"] == "1"
    charge = CargoReconexion.objects.get()
    assert (relevo.point(1).estado, charge.agente.codigo, charge.importe) == ("en_servicio", NEW.codigo, fee)


def test_a_point_that_cannot_be_reconnected_stays_suspended_and_free_of_charge(relevo):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.exchange(SWITCH.message())
    relevo.act(ID, "rechazar_en_campo", motivo="R89", tipo_cierre="028")
    assert [message["resultreason"] for message in relevo.sent()] == ["R89", "R89"]
    assert (relevo.point(1).estado, CargoReconexion.objects.count()) == ("suspendido_impago", 0)


@pytest.mark.parametrize("column", ["contador_numero", "fecha_inspeccion", "cnae", "metodo_facturacion"])
def test_an_activation_that_lacks_a_fact_is_refused_naming_it(relevo, column):
    relevo.gas_points(1, estado="suspendido_impago", **{column: ""})
    relevo.receive(SWITCH.message())
    relevo.go_to(RIPE)
    assert column in relevo.refuses(ID, "activar", lectura=1)
    assert not CargoReconexion.objects.exists()


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"comercializador": THIRD.codigo}, "comercializador"),
        ({"titular_documento": datos.nif(2)}, "titular"),
        ({"estado": "suspendido_impago"}, "reconexión"),
    ],
)
def test_a_switch_is_not_activated_on_a_point_that_changed_under_it(relevo, columns, cause):
    SWITCH.start(relevo)
    update_point(relevo, **columns)
    assert cause in relevo.refuses(ID, "activar", lectura=1)
    relevo.act(ID, "rechazar_en_campo", motivo="R70", texto="No procede", tipo_cierre="028")
    assert relevo.sent().one("A4S42").to == OLD.codigo


@pytest.mark.parametrize(
    ("fields", "point", "day", "why", "limit"),
    [
        ({}, {}, "2026-12-04", None, "2026-12-24"),
        ({"reqtransferdate": "2020-01-01"}, {}, "2026-12-04", None, "2026-12-24"),
        (fixed("2026-12-03"), {}, "2026-12-03", None, "2026-12-03"),
        (fixed("2026-12-27"), {}, "2026-12-27", None, "2026-12-27"),
        (fixed("2026-12-10+14:00"), {}, "2026-12-10", None, "2026-12-10"),
        ({"modeffectdate": "01"}, {}, "2026-12-11", None, "2026-12-11"),
        ({"modeffectdate": "02"}, {"proxima_lectura": "2027-01-20"}, "2027-01-20", None, "2027-01-20"),
        ({"modeffectdate": "02"}, {}, "2026-12-04", "04", "2026-12-24"),
        ({"modeffectdate": "02"}, {"proxima_lectura": "2026-12-02"}, "2026-12-04", "04", "2026-12-24"),
        ({}, SUSPENDED, "2026-12-09", "15", "2026-12-24"),
        (fixed("2026-12-04"), SUSPENDED, "2026-12-09", "15", "2026-12-09"),
        (fixed("2026-12-10"), SUSPENDED, "2026-12-10", None, "2026-12-10"),
    ],
)
def test_a_switch_is_foreseen_and_limited_by_its_mode(relevo, fields, point, day, why, limit):
    relevo.gas_points(1, **point)
    out = relevo.exchange(SWITCH.message(**fields))
    assert foreseen(out.one("A242")) == (day, why)
    assert out.one("A2S42")["foreseentransferdate"] == day
    assert due(relevo, SWITCH.id()) == (limit, "activacion")


@pytest.mark.parametrize(("today", "day"), [("2026-12-11", "2026-12-21"), ("2026-12-21", "2027-01-01")])
def test_the_next_1st_11th_or_21st_is_never_today(relevo, today, day):
    relevo.go_to(today)
    assert relevo.request(SWITCH.start(relevo, modeffectdate="01")).fecha_prevista.isoformat() == day


@pytest.mark.parametrize(
    ("today", "hour", "day"),
    [
        ("2026-12-14", "23:59", "2026-12-16"),
        # Sunday 28 March has 23 hours, so 48 of them end on Tuesday.
        ("2027-03-27", "23:30", "2027-03-30"),
        # Sunday 25 October has 25, so they end on Monday.
        ("2026-10-25", "00:30", "2026-10-26"),
    ],
)
def test_a_reconnection_counts_48_real_hours(relevo, today, hour, day):
    relevo.go_to(today, hour)
    relevo.gas_points(1, **SUSPENDED)
    assert relevo.exchange(SWITCH.message()).one("A242")["foreseentransferdate"] == day


def test_a_switch_that_declines_arrears_goes_ahead_on_a_point_with_none_but_not_once_its_contract_ends(relevo):
    SWITCH.start(relevo, disconnectedserviceaccepted="N")
    assert relevo.request(SWITCH.id()).aviso == ""
    update_point(relevo, estado="baja")
    assert (relevo.request(SWITCH.id()).motivo, relevo.sent().one("A4S42").to) == ("R34", OLD.codigo)


def test_a_reconnection_cannot_be_brought_forward_into_its_48_hours(relevo):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.receive(SWITCH.message())
    assert "09/12/2026" in relevo.refuses(SWITCH.id(), "comunicar", motivo="060", fecha="2026-12-04")


def test_the_outgoing_retailer_is_not_given_the_code_of_a_contract_that_is_anothers_by_then(relevo):
    relevo.gas_points(1, 2, codigo_contrato="7" * 24)
    relevo.exchange(*map(SWITCH.message, (1, 2)))
    update_point(relevo, 2, comercializador=THIRD.codigo, codigo_contrato="8" * 24)
    for n in (1, 2):
        relevo.act(SWITCH.id(n), "rechazar_en_campo", motivo="R70", texto="No procede", tipo_cierre="028")
    assert [(m.to, m["previousatrcode"]) for m in relevo.sent() if m.kind == "A4S42"] == [
        (OLD.codigo, "7" * 24),
        (OLD.codigo, None),
    ]
