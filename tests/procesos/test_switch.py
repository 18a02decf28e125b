"""A1_42: its messages, and what its activation does to the point."""

from datetime import date
from decimal import Decimal

import pytest

from atr.demo import datos
from atr.demo.mensajes import nuevo_titular, producto, referencia
from atr.models import CargoReconexion
from maestras.models import Contador, DerechoReconexion
from tests.installation import NEW, OLD, THIRD
from tests.procesos.kinds import RIPE, SWITCH, update_point

ID = SWITCH.id()


def activate(relevo, request_id=ID, **fields):
    relevo.sent()
    relevo.act(request_id, "activar", **{"lectura": 4812} | fields)
    return relevo.sent()


def test_both_retailers_hear_of_the_acceptance_and_of_the_activation(relevo):
    SWITCH.start(relevo)
    assert relevo.sent().routes() == [("A242", NEW.codigo), ("A2S42", OLD.codigo)]
    assert relevo.point(1).contrato.comercializador.codigo == OLD.codigo
    out = activate(relevo)
    assert out.routes() == [("A342", NEW.codigo), ("A3S42", OLD.codigo)]
    facts = ("transfereffectivedate", "reallecture", "readingtype", "counternumber", "counterpressure")
    assert {tuple(m[fact] for fact in facts) for m in out} == {("2026-12-03", "4812", "F", "C00000001", "0.022")}


def test_activation_ends_the_old_contract_and_starts_the_new_one_for_the_same_holder(relevo):
    SWITCH.start(relevo, cnae="5610")
    activate(relevo)
    old, new = relevo.point(1).contratos.order_by("pk")
    assert (old.hasta, new.desde, new.hasta) == (date(2026, 12, 3), date(2026, 12, 3), None)
    assert (new.comercializador.codigo, new.titular, new.cnae) == (NEW.codigo, old.titular, "5610")


def test_the_holders_document_matches_without_its_leading_zeros(relevo):
    relevo.gas_points(1, titular_documento="01234567L")
    assert relevo.exchange(NEW.cambio(1, 1, documentnum="1.234.567-l")).one("A242")["result"] == "01"


def test_a_holder_change_replaces_all_of_the_old_holders_data(relevo):
    SWITCH.start(relevo, **nuevo_titular(50, newfirstname=None, newfamilyname2=None, newtitulartype="J"))
    done = activate(relevo).one("A342")
    contract = relevo.point(1).contrato
    assert (done["documentnum"], done["titulartype"], done["updatereason"]) == (datos.nif(50), "J", "01")
    assert (contract.titular_documento, contract.titular) == (datos.nif(50), datos.persona(50)[1])


def test_a_new_owner_without_the_update_reason_changes_no_holder(relevo):
    SWITCH.start(relevo, **nuevo_titular(50) | {"updatereason": None})
    activate(relevo)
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


def test_products_in_force_carry_over_and_those_requested_are_added(relevo):
    first = [producto(productqd="+030.50", productqa="007"), producto("05", productqd=5), producto("04")]
    SWITCH.start(relevo, productlist={"product": first})
    announced = relevo.sent().one("A242")
    assert (announced.all("productqd"), announced.all("productqa")) == (["30.5", "5"], ["7", "8000"])
    activate(relevo)
    monthly = relevo.point(1).contrato.productos.get(tipo="04")

    relevo.go_to(RIPE)
    following = producto("03", reqtype="02", productcode=monthly.codigo, productqd=9)
    relevo.receive(THIRD.cambio(2, 1, productlist={"product": following}))
    assert activate(relevo, THIRD.id("A1_42", 2)).one("A342").all("producttype") == ["01", "03"]
    assert list(relevo.point(1).contrato.productos.order_by("pk").values_list("tipo", "desde", "hasta")) == [
        ("01", date(2026, 12, 3), None),
        ("04", date(2027, 1, 1), date(2027, 1, 31)),
        ("03", date(2027, 4, 1), date(2027, 6, 30)),
    ]


@pytest.mark.parametrize("fee", [Decimal("95.40"), None])
def test_activation_reconnects_a_suspended_point_and_charges_the_incoming_retailer(relevo, fee):
    DerechoReconexion.objects.create(desde="2027-01-01", importe=99)
    if fee:
        DerechoReconexion.objects.create(desde="2025-01-01", importe=90)
        DerechoReconexion.objects.create(desde="2026-01-01", importe=fee)
    relevo.gas_points(1, estado="suspendido_impago")
    assert relevo.exchange(SWITCH.message()).one("A242")["StatusPS"] == "0"
    relevo.go_to("2026-12-09")
    assert activate(relevo).one("A342")["StatusPS"] == "1"
    charge = CargoReconexion.objects.get()
    assert (relevo.point(1).estado, charge.agente.codigo, charge.importe) == ("en_servicio", NEW.codigo, fee)


def test_a_point_that_cannot_be_reconnected_stays_suspended_and_free_of_charge(relevo):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.exchange(SWITCH.message())
    relevo.act(ID, "rechazar_en_campo", motivo="R89", tipo_cierre="028")
    assert [message["resultreason"] for message in relevo.sent()] == ["R89", "R89"]
    assert (relevo.point(1).estado, CargoReconexion.objects.count()) == ("suspendido_impago", 0)


def test_a_reading_is_never_made_up(relevo):
    assert "lectura" in relevo.refuses(SWITCH.start(relevo), "activar")


@pytest.mark.parametrize("column", ["contador_numero", "fecha_inspeccion", "cnae", "metodo_facturacion"])
def test_an_activation_that_lacks_a_fact_is_refused_naming_it(relevo, column):
    relevo.gas_points(1, estado="suspendido_impago", **{column: ""})
    relevo.receive(SWITCH.message())
    relevo.go_to(RIPE)
    assert column in relevo.refuses(ID, "activar", lectura=1)
    assert not CargoReconexion.objects.exists()


def test_a_new_meter_inherits_nothing_from_the_one_that_it_replaces(relevo):
    SWITCH.start(relevo)
    assert "contador_modelo" in relevo.refuses(ID, "activar", lectura=0, lectura_retirado=9, contador_numero="N1")
    assert activate(relevo, lectura_retirado=9, **datos.contador(2)).one("A342")["counternumber"] == "C00000002"
    assert list(Contador.objects.order_by("pk").values_list("hasta", flat=True)) == [date(2026, 12, 3), None]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"estado": "baja"}, "contrato en vigor"),
        ({"comercializador": THIRD.codigo}, "comercializador"),
        ({"titular_documento": datos.nif(2)}, "titular"),
        ({"estado": "suspendido_impago"}, "reconexión"),
    ],
)
def test_a_switch_is_not_activated_on_a_point_that_changed_under_it(relevo, columns, cause):
    SWITCH.start(relevo)
    update_point(relevo, **columns)
    assert cause in relevo.refuses(ID, "activar", lectura=1)
    relevo.act(ID, "rechazar_en_campo", motivo="R70", tipo_cierre="028")
    assert relevo.sent().one("A4S42").to == OLD.codigo
