import io
import json
from decimal import Decimal

from django.core.management import call_command
from django.urls import reverse

from atr.demo import datos
from atr.demo.mensajes import nuevo_titular, otro_titular, producto
from atr.nucleo import avisos
from atr.nucleo.inventario import sin_aplicar
from maestras.models import Direccion
from tests.installation import NEW, OLD, THIRD
from tests.procesos.gas.cases import FRIDAY, NIE, metered
from tests.procesos.kinds import GAS_ALTA, HOLDER_SWITCH, MODIFICATION, PLAIN_SWITCH, RIPE, SWITCH, products

BARCELONA = {"province": "08", "city": "08019", "zipcode": "08001"}
FILLER = {"cityowner": "00000", "zipcodeowner": "00000", "streetowner": "-", "streetnumberowner": "0"}


def flags(relevo, request_id):
    return list(avisos.de(relevo.request(request_id)))


def test_what_is_not_applied_is_named_on_the_page_and_in_consultar_and_stops_nothing(relevo, admin_client):
    metered(relevo, 1)
    relevo.receive(PLAIN_SWITCH.message(reqqd=41, reqtransferdate="2026-12-20"))
    call_command("consultar", PLAIN_SWITCH.id(), "--json", stdout=(out := io.StringIO()))
    named = json.loads(out.getvalue())["sin_aplicar"]
    page = admin_client.get(reverse("solicitud", args=[relevo.request(PLAIN_SWITCH.id()).pk])).text
    assert [text.split()[1] for text in named if text in page] == ["fecha", "caudal"]
    relevo.go_to(FRIDAY)
    relevo.sent()
    assert relevo.state(PLAIN_SWITCH.id()) == "activada"


def test_a_new_holder_who_would_be_dropped_leaves_the_switch_to_staff(relevo):
    metered(relevo, 1)
    relevo.receive(SWITCH.message(**nuevo_titular(50) | {"updatereason": None}))
    relevo.go_to(FRIDAY)
    relevo.sent()
    assert (relevo.state(SWITCH.id()), flags(relevo, SWITCH.id())) == ("aceptada", ["sin_aplicar"])
    relevo.act(SWITCH.id(), "activar")


def test_an_alta_is_flagged_if_it_asks_for_appliances_to_be_converted_and_only_then(relevo):
    asked, plain = GAS_ALTA.start(relevo, 1, aptransind="S", aptransnumber=2), GAS_ALTA.start(relevo, 2)
    assert (flags(relevo, asked), flags(relevo, plain)) == (["sin_aplicar"], [])
    assert sin_aplicar(relevo.request(plain)) == []


def test_the_contact_that_answers_an_incidence_is_shown_with_its_e_mail(relevo, admin_client):
    relevo.act(GAS_ALTA.start(relevo), "abrir_incidencia", motivo="031")
    contact = {"contactname": "Portero", "contacttelephone1": "600000009", "contactemail": "portero@example.com"}
    relevo.receive(NEW.respuesta_a_incidencia("38", 1, 1, contact=contact))
    page = admin_client.get(reverse("solicitud", args=[relevo.request(GAS_ALTA.id()).pk])).text
    assert "portero@example.com" in page


def test_a_new_holder_at_another_place_is_flagged_until_the_register_agrees(relevo):
    place = BARCELONA | {"street": {"streettype": "C", "street": "Nou", "streetnumber": "3"}}
    holder = nuevo_titular(50)
    holder["newowner"]["addressPS"] = place
    alta, switch = GAS_ALTA.start(relevo, 1, **BARCELONA), SWITCH.start(relevo, 2, **holder)
    assert flags(relevo, alta) == flags(relevo, switch) == ["en_otro_lugar"]
    assert "la provincia, el municipio, el código postal" in relevo.request(alta).aviso
    relevo.free_gas_points(1, provincia="08", municipio="0193", codigo_postal="08001")
    assert flags(relevo, alta) == []


def test_a_town_is_the_same_in_either_code_and_filler_is_no_address(relevo):
    same = GAS_ALTA.start(relevo, 1, city="28079", cityowner="28079", streettypeowner="C")
    filler = GAS_ALTA.start(relevo, 2, zipcode="00000", street="-", floor="-", **FILLER)
    for n, alta in enumerate((same, filler), 1):
        before = relevo.point(n).direccion
        assert (flags(relevo, alta), sin_aplicar(relevo.request(alta))) == ([], [])
        relevo.act(alta, "activar", lectura=0, **datos.contador(n))
        assert (relevo.point(n).direccion, relevo.point(n).contrato.domicilio) == (before, None)
    assert not Direccion("28", "28079").es_compatible_con(Direccion("28", "0058"))
    assert Direccion("28", "280796").es_compatible_con(Direccion("", "0796"))


def test_neither_filler_nor_another_code_for_its_town_changes_a_holders_address(relevo):
    own = {"provincia": "28", "municipio": "0796", "codigo_postal": "28001", "calle": "Sol"}
    relevo.gas_points(1, 2, **{f"titular_{column}": value for column, value in own.items()})
    asked = {"newprovinceowner": "28", "newcityowner": "28079", "newzipcodeowner": "28001", "newstreetowner": "Sol"}
    out = relevo.exchange(
        MODIFICATION.message(1, motivo="10", **asked),
        MODIFICATION.message(2, motivo="10", **asked | {"newstreetowner": "-"}),
    )
    assert [reason for answer in out for reason in answer.all("resultreason")] == ["S27", "R61"]


def test_a_plain_street_prints_in_spanish(relevo, admin_client):
    relevo.gas_points(1, tipo_via="C", calle="Mayor")
    assert "Calle Mayor" in admin_client.get(reverse("punto", args=[datos.cups(1)])).text


def test_answers_carry_the_clean_document(relevo):
    relevo.gas_points(1, 2, 3)
    nameless = dict.fromkeys(("nationality", "documenttype", "documentnum"))
    relevo.receive(
        PLAIN_SWITCH.message(1, documentnum=f"ES{datos.nif(1)}"),
        SWITCH.message(2, documentnum="11.111.111-H"),
        HOLDER_SWITCH.message(3, **nameless | otro_titular(50) | {"newdocumentnum": f"ES{datos.nif(50)}"}),
    )
    relevo.act(HOLDER_SWITCH.id(3), "rechazar_en_campo", motivo="R86")
    out = relevo.sent()
    sent = [out.one(kind)["documentnum"] for kind in ("A202", "A242", "A441")]
    assert sent == [datos.nif(1), "11111111H", datos.nif(50)]


def test_a_stated_nationality_replaces_the_default_and_is_named_if_it_contradicts_a_fact(relevo):
    relevo.gas_points(1)
    relevo.gas_points(2, titular_documento=NIE, titular_nacionalidad="FR")
    relevo.receive(
        PLAIN_SWITCH.message(1, nationality="PT"), PLAIN_SWITCH.message(2, documenttype="04", documentnum=NIE)
    )
    assert [len(sin_aplicar(relevo.request(PLAIN_SWITCH.id(n)))) for n in (1, 2)] == [0, 1]
    for n in (1, 2):
        relevo.act(PLAIN_SWITCH.id(n), "activar", lectura=1)
    assert [relevo.point(n).contrato.titular_nacionalidad for n in (1, 2)] == ["PT", "FR"]


def test_a_daily_flow_keeps_every_digit_for_the_next_switch(relevo):
    flows = {1: "999999999.9999999", 2: "987654321.1234567", 3: "0.0000001"}
    relevo.gas_points(*flows)
    relevo.receive(*(SWITCH.message(n, **products(producto(productqd=flow))) for n, flow in flows.items()))
    for n in flows:
        relevo.act(SWITCH.id(n), "activar", lectura=1)
    relevo.go_to(RIPE)
    relevo.sent()
    out = relevo.exchange(*(THIRD.cambio_simple(n, n) for n in flows))
    assert [flow for answer in out if answer.to != OLD.codigo for flow in answer.all("qdgranted")] == list(
        flows.values()
    )
    for n, flow in flows.items():
        assert relevo.point(n).contrato.productos.get().caudal_diario == Decimal(flow)
