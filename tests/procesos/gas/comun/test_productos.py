"""Capacity products: their dates, their tolls, and which carry over."""

from datetime import date

from atr.demo.mensajes import producto
from tests.installation import NEW, THIRD
from tests.procesos.gas.cases import activate_switch, metered
from tests.procesos.kinds import GAS_ALTA, RIPE, SWITCH, fixed, for_each, products


def test_a_product_that_follows_another_keeps_its_own_quantities_and_never_starts_in_the_past(relevo):
    SWITCH.start(relevo, **products(producto(productqd=5), producto("05", productqd=7)))
    relevo.act(SWITCH.id(), "activar", lectura=1)
    indefinite, daily = relevo.point(1).contrato.productos.order_by("pk")
    relevo.go_to("2026-12-16")
    following = [
        producto("05", reqtype="01", productcode=one.codigo, productqd=9, productqa=90) for one in (indefinite, daily)
    ]
    relevo.receive(THIRD.cambio(1, 1, **products(*following)))
    relevo.act(THIRD.id("A1_42", 1), "activar", lectura=2)
    added = relevo.point(1).contrato.productos.filter(tipo="05").values_list("desde", "caudal_diario", "consumo_anual")
    assert list(added) == [(date(2026, 12, 16), 9, 90)] * 2


def test_a_product_that_follows_another_starts_the_day_after_its_end(relevo):
    SWITCH.start(relevo, **products(producto("04", productqd=7)))
    relevo.act(SWITCH.id(), "activar", lectura=1)
    monthly = relevo.point(1).contrato.productos.get(tipo="04")
    relevo.receive(THIRD.cambio(1, 1, **products(producto("05", reqtype="01", productcode=monthly.codigo))))
    relevo.act(THIRD.id("A1_42", 1), "activar", lectura=1)
    assert relevo.point(1).contrato.productos.get(tipo="05").desde == date(2027, 2, 1)


def test_each_product_is_announced_with_the_end_of_its_period(relevo):
    SWITCH.start(relevo, **products(*(producto(kind, productqd=7) for kind in ("02", "03", "04"))))
    answer = relevo.sent().one("A242")
    assert answer.all("productstartdate") == ["2027-01-01"] * 3
    assert answer.all("productenddate") == ["2027-12-31", "2027-03-31", "2027-01-31"]


def test_a_new_indefinite_product_replaces_the_inherited_one_and_later_messages_have_its_terms(relevo):
    first = products(producto(productqd=40), producto("02", productqd=5, productqa=100))
    SWITCH.start(relevo, **first)
    relevo.act(SWITCH.id(), "activar", lectura=1)
    relevo.go_to(RIPE)
    relevo.sent()
    relevo.receive(THIRD.cambio(1, 1, **products(producto("01", "R3", productqd=60, productqa=20_000))))
    relevo.act(THIRD.id("A1_42", 1), "aceptar")
    answer = relevo.sent()[0]
    announced = [answer.all(name) for name in ("producttype", "producttolltype", "productqd", "productqa")]
    assert announced == [["02", "01"], ["R3", "R3"], ["5", "60"], ["100", "20000"]]
    relevo.act(THIRD.id("A1_42", 1), "activar", lectura=2)
    assert list(relevo.point(1).contrato.productos.order_by("pk").values_list("tipo", "peaje", "hasta")) == [
        ("02", "R3", date(2027, 12, 31)),
        ("01", "R3", None),
    ]
    assert relevo.point(1).movimientos.last().cambios["peaje"] == ["R2", "R3"]
    offer = relevo.exchange(THIRD.baja(1, 1, "05")).one("A1350")
    assert (offer["tolltype"], offer["reqqd"], offer["reqestimatedqa"]) == ("R3", "60", "20000")


def test_a_product_starts_on_the_first_day_that_its_type_allows(relevo):
    wanted = products(*(producto(kind) for kind in ("02", "03", "04", "05", "06")))
    spans = {
        "2027-01-17": "2027-04-01/2028-03-31 2027-04-01/2027-06-30 2027-02-01/2027-02-28 2027-01-17/2027-01-17",
        "2027-02-01": "2027-04-01/2028-03-31 2027-04-01/2027-06-30 2027-02-01/2027-02-28 2027-02-01/2027-02-01",
        "2027-07-01": "2027-07-01/2028-06-30 2027-07-01/2027-09-30 2027-07-01/2027-07-31 2027-07-01/2027-07-01",
    }
    for n, (day, expected) in enumerate(spans.items(), 1):
        relevo.go_to(day)
        relevo.act(SWITCH.start(relevo, n, **wanted), "activar", lectura=1)
        stored = [f"{one.desde}/{one.hasta}" for one in relevo.point(n).contrato.productos.order_by("pk")]
        assert stored == [*expected.split(), f"{day}/{day}"]


def test_a_product_that_follows_another_on_the_same_terms_takes_its_flow(relevo):
    SWITCH.start(relevo, **products(producto("04", productqd=7, productqa=70)))
    relevo.act(SWITCH.id(), "activar", lectura=1)
    code = relevo.point(1).contrato.productos.get().codigo
    ways = ("01", code), ("02", code), ("03", code), ("01", "9" * len(code))
    following = (producto("04", reqtype=way, productcode=after, productqa=None) for way, after in ways)
    relevo.receive(THIRD.cambio(1, 1, **products(*following)))
    relevo.act(THIRD.id("A1_42", 1), "activar", lectura=1)
    stored = (
        relevo.point(1).contrato.productos.order_by("pk").values_list("desde__month", "caudal_diario", "consumo_anual")
    )
    assert list(stored) == [(1, 7, 70), (2, 7, 70), (2, None, None), (1, None, None), (1, None, None)]


def test_a_point_never_ends_up_with_two_tolls(relevo):
    SWITCH.start(relevo, **products(producto(productqd=40), producto("02", productqd=5)))
    relevo.act(SWITCH.id(), "activar", lectura=1)
    relevo.receive(NEW.modificacion(1, 1, "15", newtolltype="R3", newreqqd=55))
    relevo.receive(THIRD.cambio(1, 1, **products(producto("04"))))
    relevo.act(NEW.id("A1_05", 1), "aceptar")
    relevo.act(NEW.id("A1_05", 1), "activar", lectura=1)
    terms = relevo.point(1).contrato.productos.order_by("tipo").values_list("peaje", "caudal_diario", "desde")
    assert list(terms) == [("R3", 55, date(2026, 12, 3)), ("R3", 5, date(2027, 1, 1))]
    assert "S20" in relevo.refuses(THIRD.id("A1_42", 1), "activar", lectura=1)


def test_products_in_force_carry_over_and_those_requested_are_added(relevo):
    first = [producto(productqd="+030.50", productqa="007"), producto("05", productqd=5), producto("04")]
    SWITCH.start(relevo, productlist={"product": first})
    announced = relevo.sent().one("A242")
    assert (announced.all("productqd"), announced.all("productqa")) == (["30.5", "5"], ["7", "8000"])
    activate_switch(relevo)
    monthly = relevo.point(1).contrato.productos.get(tipo="04")

    relevo.go_to(RIPE)
    following = producto("03", reqtype="02", productcode=monthly.codigo, productqd=9)
    relevo.receive(THIRD.cambio(2, 1, productlist={"product": following}))
    assert activate_switch(relevo, THIRD.id("A1_42", 2)).one("A342").all("producttype") == ["01", "03"]
    assert list(relevo.point(1).contrato.productos.order_by("pk").values_list("tipo", "desde", "hasta")) == [
        ("01", date(2026, 12, 3), None),
        ("04", date(2027, 1, 1), date(2027, 1, 31)),
        ("03", date(2027, 4, 1), date(2027, 6, 30)),
    ]


DATED = products(producto("02", productqd=5), producto("04", productqd=5))


@for_each(SWITCH, GAS_ALTA)
def test_an_activation_that_starts_a_product_later_than_promised_needs_confirming(relevo, kind):
    request = kind.start(relevo, **DATED | fixed("2027-01-01") | {"reqactivationdate": "2027-01-01"})
    relevo.go_to("2027-01-04")
    relevo.sent()
    relevo.act(request, "iniciar_trabajos")
    refusal = relevo.refuses(request, "activar", **kind.activation)
    assert "el anual, el 01/04/2027 en vez del 01/01/2027; el mensual, el 01/02/2027 en vez del 01/01/2027" in refusal
    relevo.act(request, "activar", confirmar="S", **kind.activation)
    assert relevo.sent().one(f"A3{kind.number}").all("productstartdate") == ["2027-04-01", "2027-02-01"]


def test_a_switch_that_was_put_off_does_not_move_its_products_by_itself(relevo):
    metered(relevo, 1, 2)
    relevo.receive(*(SWITCH.message(n, **DATED | fixed("2026-12-21")) for n in (1, 2)))
    for n, day in ((1, "2027-01-04"), (2, "2026-12-30")):
        relevo.act(SWITCH.id(n), "comunicar", motivo="060", fecha=day)
    relevo.go_to("2027-01-04")
    relevo.sent()
    assert (relevo.state(SWITCH.id(1)), relevo.state(SWITCH.id(2))) == ("aceptada", "activada")
    # The same tick would let this reading in.
    refusal = relevo.refuses(SWITCH.id(), "activar", lectura=900)
    assert "900" in refusal and "más tarde de lo prometido" in refusal
