"""A1_38, the alta."""

from datetime import date

import pytest

from atr.demo import datos
from atr.demo.mensajes import producto
from tests.installation import NEW, OLD, THIRD
from tests.procesos.gas.cases import DONE, TYPED
from tests.procesos.kinds import BAJA, GAS_ALTA, RIPE, due, fixed, foreseen, update_point

ID = GAS_ALTA.id()


def waiting_for_works(relevo, **fields):
    relevo.free_gas_points(1, estado="scr", fecha_fin_infraestructura="2027-01-20")
    return relevo.exchange(GAS_ALTA.message(**fields)).one("A238")


def works_until(day, state="scr"):
    return {"estado": state, "fecha_fin_infraestructura": day}


@pytest.mark.parametrize(
    ("fields", "point", "day", "why", "limit"),
    [
        ({}, {}, "2026-12-10", None, "2026-12-15"),
        ({"modeffectdate": "02", "reqactivationdate": "2026-12-30"}, {}, "2026-12-10", None, "2026-12-15"),
        ({"modeffectdate": "01"}, {}, "2026-12-11", None, "2026-12-15"),
        (fixed("2026-12-04", "reqactivationdate"), {}, "2026-12-04", None, "2026-12-15"),
        (fixed("2026-12-30", "reqactivationdate"), {}, "2026-12-30", None, "2026-12-30"),
        ({}, works_until("2027-01-20", "glp"), "2027-01-20", "17", "2027-01-20"),
        ({}, works_until("2026-12-09"), "2026-12-10", None, "2026-12-15"),
        (fixed("2026-12-30", "reqactivationdate"), works_until("2027-01-20"), "2027-01-20", "17", "2027-01-20"),
        (fixed("2026-12-30", "reqactivationdate"), works_until("2026-12-20"), "2026-12-30", None, "2026-12-30"),
    ],
)
def test_the_foreseen_date_and_the_limit_follow_the_request_and_the_works(relevo, fields, point, day, why, limit):
    relevo.free_gas_points(1, **point)
    assert foreseen(relevo.exchange(GAS_ALTA.message(**fields)).one("A238")) == (day, why)
    assert due(relevo, ID) == (limit, "activacion")


def test_a_1st_11th_or_21st_beyond_the_limit_extends_it(relevo):
    relevo.go_to("2027-01-21")
    assert due(relevo, GAS_ALTA.start(relevo, modeffectdate="01")) == ("2027-02-01", "activacion")


def test_the_lead_time_never_passes_the_limit(relevo):
    relevo.configure(dias_de_campo=20)
    assert relevo.request(GAS_ALTA.start(relevo)).fecha_prevista == date(2026, 12, 15)


def test_the_limit_runs_from_the_acceptance_and_a_date_set_by_staff_does_not_extend_it(relevo):
    relevo.configure(revision_manual=["A1_38"])
    GAS_ALTA.start(relevo)
    relevo.go_to("2026-12-09")
    assert "17/12/2026" in relevo.refuses(ID, "aceptar", fecha="2026-12-18")
    relevo.act(ID, "aceptar", fecha="2026-12-17")
    relevo.act(ID, "comunicar", motivo="060", fecha="2026-12-30")
    assert due(relevo, ID) == ("2026-12-17", "activacion")


def test_activation_records_the_meter_the_holder_the_products_and_the_contract(relevo):
    GAS_ALTA.start(relevo, reqestimatedqa="+09000", reqqd="40.", productlist={"product": producto(productqd=40)})
    assert "contador_numero" in relevo.refuses(ID, "activar", lectura=0)
    relevo.act(ID, "activar", **GAS_ALTA.activation)
    done, point = relevo.sent().one("A338"), relevo.point(1)
    assert (done["interventiondate"], done["interventionhour"], done["reallecture"]) == ("2026-12-03", "10:00:00", "0")
    assert (done["finalclientyearlyconsumption"], done["finalqdgranted"]) == ("9000", "40")
    assert (done["atr"], done["productcode"]) == (point.contrato.codigo, point.contrato.productos.get().codigo)
    assert (point.estado, point.contador.numero) == ("en_servicio", "C00000001")
    assert (point.contrato.comercializador.codigo, point.contrato.titular_documento) == (NEW.codigo, datos.nif(1))


def test_the_request_completes_an_address_that_the_distributor_lacks(relevo):
    relevo.free_gas_points(1, calle="")
    relevo.receive(GAS_ALTA.message(street="Nueva", streetnumber="77"))
    relevo.act(ID, "activar", hora="08:15", **GAS_ALTA.activation)
    done = relevo.sent().one("A338")
    assert (done["street"], done["streetnumber"], done["interventionhour"]) == ("Nueva", "2", "08:15:00")
    assert "otra dirección" in relevo.request(ID).eventos.get(accion="activar").detalle


def test_a_point_whose_contract_ended_can_be_contracted_again(relevo):
    BAJA.start(relevo)
    relevo.go_to(RIPE)
    relevo.act(BAJA.id(), "activar", lectura=70)
    relevo.receive(GAS_ALTA.message(documentnum=datos.nif(2)))
    relevo.act(ID, "activar", lectura=70)
    holders = relevo.point(1).contratos.order_by("pk").values_list("titular_documento", "hasta")
    assert list(holders) == [(datos.nif(1), date(2026, 12, 16)), (datos.nif(2), None)]


def test_an_alta_is_not_activated_on_a_point_that_got_a_contract_meanwhile(relevo):
    GAS_ALTA.start(relevo)
    relevo.load_points(datos.punto_de_gas(1, OLD.codigo))
    assert "ya tiene un contrato" in relevo.refuses(ID, "activar", lectura=0)


@pytest.mark.parametrize(
    ("columns", "day", "limit"),
    [
        (works_until("2027-02-10"), "2027-02-10", "2027-02-10"),
        (works_until("2026-12-21"), "2026-12-21", "2026-12-21"),
        (works_until("", "contratable"), "2026-12-10", "2026-12-15"),
    ],
    ids=["later", "earlier", "finished"],
)
def test_a_new_end_of_works_moves_the_alta_and_the_retailer_is_told(relevo, columns, day, limit):
    waiting_for_works(relevo)
    update_point(relevo, **columns)
    notice = relevo.sent().one("A2538")
    assert (notice["informationtype"], notice["interventiondate"]) == ("060", day)
    assert due(relevo, ID) == (limit, "activacion")
    relevo.go_to(day)
    relevo.act(ID, "activar", **GAS_ALTA.activation)
    assert relevo.point(1).estado == "en_servicio"


def test_works_that_ended_long_after_the_acceptance_bring_the_alta_to_today(relevo):
    waiting_for_works(relevo)
    relevo.go_to("2027-01-11")
    update_point(relevo, **works_until("2027-01-08"))
    assert relevo.sent().one("A2538")["interventiondate"] == "2027-01-11"


@pytest.mark.parametrize(("day", "told"), [("2027-01-11", ["2027-01-11"]), ("2027-01-25", [])])
def test_a_point_that_becomes_contractable_releases_its_alta(relevo, day, told):
    waiting_for_works(relevo)
    relevo.go_to(day)
    update_point(relevo, estado="contratable")
    assert [notice["interventiondate"] for notice in relevo.sent()] == told
    relevo.act(ID, "activar", **GAS_ALTA.activation)


def test_an_end_of_works_that_moves_no_date_sends_nothing(relevo):
    relevo.free_gas_points(1, **works_until("2026-12-10"))
    relevo.free_gas_points(2)
    relevo.receive(GAS_ALTA.message(**fixed("2026-12-30", "reqactivationdate")), GAS_ALTA.message(2))
    relevo.act(GAS_ALTA.id(2), "comunicar", motivo="060", fecha="2026-12-14")
    relevo.sent()
    update_point(relevo, **works_until("2026-12-20"))
    update_point(relevo, 2, **works_until("2020-01-01", "contratable"))
    assert relevo.sent() == []


def test_works_that_lose_their_end_date_flag_the_alta_and_hold_it(relevo):
    waiting_for_works(relevo)
    update_point(relevo, **works_until(""))
    relevo.go_to("2027-01-20")
    assert "sin fecha de fin" in relevo.request(ID).aviso
    assert "obras" in relevo.refuses(ID, "activar", **GAS_ALTA.activation)
    update_point(relevo, **works_until("2027-01-20"))
    assert relevo.request(ID).aviso == ""


def test_what_an_alta_said_is_enough_to_switch_the_point_and_to_offer_it_to_the_cur(relevo):
    home = {"provinceowner": "45", "cityowner": "1685", "zipcodeowner": "45001", "streetowner": "Propia"}
    person = {"email": "a@example.org", "telephone2": "600000002", "language": "02", "regularaddress": "N"}
    GAS_ALTA.start(relevo, floor="3", door="C", floorowner="1", nationality="PT", gasusetype="02", **home | person)
    relevo.go_to("2026-12-04")
    assert "hora" in relevo.refuses(GAS_ALTA.id(), "activar", fecha="2026-12-03", **GAS_ALTA.activation)
    relevo.act(GAS_ALTA.id(), "activar", **GAS_ALTA.activation)
    offer = relevo.exchange(NEW.baja(1, 1, "05")).one("A1350")
    assert (offer["typefiscaladdress"], offer.all("zipcode"), offer.all("floor")) == (
        "F",
        ["45001", "28011"],
        ["1", "3"],
    )
    told = [offer[name] for name in ("nationality", "email", "telephone2", "language", "door", "gasusetype")]
    assert told == ["PT", "a@example.org", "600000002", "02", "C", "02"]
    relevo.receive(THIRD.cambio_simple(1, 1))
    relevo.act(THIRD.id("A1_02", 1), "activar", lectura=0)
    done = relevo.sent().one("A302")
    assert (done["lastinspectionsdate"], done["lastinspectionsresult"]) == ("2026-12-04", "01")
    assert (relevo.point(1).contador.desde, relevo.point(1).contrato.vivienda_habitual) == (date(2026, 12, 4), False)


def test_an_alta_whose_works_were_cancelled_keeps_its_date_is_flagged_and_cannot_be_activated(relevo):
    relevo.free_gas_points(1, estado="scr", fecha_fin_infraestructura="2027-01-20")
    relevo.exchange(GAS_ALTA.message())
    update_point(relevo, estado="no_contratable")
    request = relevo.request(GAS_ALTA.id())
    assert (relevo.sent(), request.fecha_prevista, "contratar" in request.aviso) == ([], date(2027, 1, 20), True)
    relevo.go_to("2027-01-20")
    assert "no se puede contratar" in relevo.refuses(GAS_ALTA.id(), "activar", **GAS_ALTA.activation)
    update_point(relevo, estado="contratable")
    assert relevo.request(GAS_ALTA.id()).aviso == ""


def test_an_altas_limit_counts_from_its_acceptance_unless_it_asked_for_a_later_day(relevo):
    relevo.free_gas_points(1, 2)
    relevo.receive(GAS_ALTA.message(), GAS_ALTA.message(2, **fixed("2026-12-28", "reqactivationdate")))
    relevo.go_to("2026-12-10")
    for n in (1, 2):
        relevo.act(GAS_ALTA.id(n), "iniciar_trabajos")
    assert [due(relevo, GAS_ALTA.id(n))[0] for n in (1, 2)] == ["2026-12-15", "2026-12-28"]


def test_the_last_retailer_of_a_point_may_contract_it_again(relevo):
    relevo.gas_points(1, estado="baja")
    relevo.receive(OLD.alta_de_gas(1, 1))
    assert relevo.state(OLD.id("A1_38", 1)) == "aceptada"


def test_an_alta_that_waits_for_works_may_be_dated_further_ahead(relevo):
    relevo.free_gas_points(1, estado="scr", fecha_fin_infraestructura="2027-06-01")
    relevo.receive(GAS_ALTA.message())
    assert "01/06/2027" in relevo.refuses(GAS_ALTA.id(), "comunicar", motivo="060", fecha="2027-05-31")
    relevo.act(GAS_ALTA.id(), "comunicar", motivo="060", fecha="2027-08-30")
    assert "30/08/2027" in relevo.refuses(GAS_ALTA.id(), "comunicar", motivo="060", fecha="2027-08-31")


def test_an_alta_starts_its_contract_on_its_day_with_a_correct_inspection(relevo):
    GAS_ALTA.start(relevo)
    relevo.go_to(TYPED)
    relevo.act(GAS_ALTA.id(), "activar", fecha=RIPE, hora="09:00", **GAS_ALTA.activation)
    point = relevo.point(1)
    assert (point.contrato.desde, point.fecha_inspeccion, point.resultado_inspeccion) == (DONE, DONE, "01")


def test_works_that_are_overdue_flag_the_alta_until_the_point_is_ready(relevo):
    relevo.free_gas_points(1, estado="scr", fecha_fin_infraestructura="2026-10-01")
    relevo.free_gas_points(2, estado="glp", fecha_fin_infraestructura="2026-12-10")
    relevo.receive(GAS_ALTA.message(1), GAS_ALTA.message(2))

    def flagged_on(day):
        relevo.go_to(day)
        relevo.sent()
        return ["debían terminar" in relevo.request(GAS_ALTA.id(n)).aviso for n in (1, 2)]

    assert flagged_on("2026-12-10") == [True, False]
    assert flagged_on("2026-12-11") == [True, True]
    relevo.free_gas_points(1)
    assert flagged_on("2026-12-11") == [False, True]
