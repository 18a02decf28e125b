"""A message acts on the request, the contract, the product or the incidence that it names, and on no other."""

from datetime import date

from atr.demo.mensajes import producto
from tests.installation import OLD, THIRD
from tests.procesos.kinds import CUT, SWITCH, products, update_point


def test_an_annulment_by_reference_takes_that_order_and_not_the_retailers_latest(relevo):
    relevo.gas_points(1, 2)
    relevo.configure(aprobar_anulaciones=True)
    relevo.receive(*map(CUT.message, (1, 2)), CUT.annulment(1))
    assert [relevo.state(CUT.id(n)) for n in (1, 2)] == ["anulada", "aceptada"]


def test_the_outgoing_retailer_is_not_given_the_code_of_a_contract_that_is_anothers_by_then(relevo):
    relevo.gas_points(1, 2, codigo_contrato="7" * 24)
    relevo.exchange(*map(SWITCH.message, (1, 2)))
    update_point(relevo, 2, comercializador=THIRD.codigo, codigo_contrato="8" * 24)
    for n in (1, 2):
        relevo.act(SWITCH.id(n), "rechazar_en_campo", motivo="R70", tipo_cierre="028")
    assert [(m.to, m["previousatrcode"]) for m in relevo.sent() if m.kind == "A4S42"] == [
        (OLD.codigo, "7" * 24),
        (OLD.codigo, None),
    ]


def test_an_expiry_is_recorded_on_the_open_incidence_and_gives_the_request_its_code(relevo):
    relevo.gas_points(1)
    relevo.receive(OLD.actuacion(1, 1, "A10005"))
    for action, fields in (("abrir_incidencia", {"motivo": "031"}), ("cerrar_incidencia", {})) * 2:
        relevo.act(CUT.id(), action, **fields)
    relevo.act(CUT.id(), "abrir_incidencia", motivo="031")
    relevo.go_to("2027-01-03")
    relevo.sent()
    request = relevo.request(CUT.id())
    assert list(request.incidencias.order_by("pk").values_list("estado", flat=True)) == ["cerrada"] * 2 + ["caducada"]
    assert request.motivo == "R76"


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
