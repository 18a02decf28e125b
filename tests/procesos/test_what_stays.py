"""What each gas activation leaves in the register, and the movement that billing gets."""

from datetime import date
from importlib import import_module

from django.apps import apps

from atr.demo import datos
from atr.demo.mensajes import nuevo_titular, producto
from atr.models import Solicitud
from maestras.models import Codigo, Distribuidora
from maestras.tablas.codigos import Codigos, cargar_codigos
from tests.installation import CUR, NEW, OLD, THIRD, US
from tests.procesos.kinds import (
    BAJA,
    CUT,
    END_OF_CONTRACT,
    GAS_ALTA,
    HOLDER_SWITCH,
    MODIFICATION,
    PLAIN_SWITCH,
    RIPE,
    SWITCH,
    fixed,
    products,
    refusal,
    reopening,
    transfer,
    update_point,
)

MOVEMENT = (
    *("estado_anterior", "estado", "comercializador_anterior__codigo", "comercializador__codigo"),
    *("titular_anterior", "titular_documento", "contador_anterior", "contador"),
)


def test_each_activation_leaves_one_movement_with_what_was_before_and_after(relevo):
    kinds = dict(
        enumerate((SWITCH, PLAIN_SWITCH, HOLDER_SWITCH, MODIFICATION, BAJA, CUT, END_OF_CONTRACT, GAS_ALTA), 1)
    )
    relevo.gas_points(*range(1, 8))
    relevo.free_gas_points(8)
    relevo.receive(*(kind.message(n) for n, kind in kinds.items()))
    relevo.go_to(RIPE)
    # The state and the retailer afterwards, and the holder's number.
    after = [
        *(("en_servicio", NEW, holder) for holder in (1, 2, 4)),
        *(("en_servicio", OLD, 5), ("baja", None, None), ("suspendido_impago", OLD, 6)),
        *(("en_servicio", CUR, 7), ("en_servicio", NEW, 8)),
    ]
    for (n, kind), (state, retailer, holder) in zip(kinds.items(), after, strict=True):
        request, meter = transfer(n).identificador if n == 7 else kind.id(n), f"C{n:08d}"
        relevo.act(request, "activar", lectura=n, **datos.contador(n) if kind is GAS_ALTA else {})
        point = relevo.point(n)
        was = ("contratable", None, "", "") if kind is GAS_ALTA else ("en_servicio", OLD.codigo, datos.nif(n), meter)
        now = (state, retailer and retailer.codigo, datos.nif(holder) if holder else "", meter)
        assert point.movimientos.values_list(*MOVEMENT).get() == sum(zip(was, now, strict=True), ())
        rest = point.movimientos.values_list("solicitud", "fecha", "lectura", "tipo_lectura").get()
        assert rest == point.lecturas.values_list("solicitud", "fecha", "valor", "tipo").get()
        assert rest == (request, date(2026, 12, 16), n, "real")
        contract = point.contrato
        assert (point.estado, contract and contract.comercializador.codigo) == now[:2]
        if kind not in (BAJA, CUT):
            assert (contract.codigo, contract.desde) == (US + relevo.request(request).codigo.zfill(20), rest[1])


def test_a_new_indefinite_product_replaces_the_inherited_one_and_later_messages_have_its_terms(relevo):
    first = products(producto(productqd=40), producto("02", productqd=5, productqa=100))
    SWITCH.start(relevo, **first)
    relevo.act(SWITCH.id(), "activar", lectura=1)
    relevo.go_to(RIPE)
    relevo.sent()
    answer = relevo.exchange(THIRD.cambio(1, 1, **products(producto("01", "R3", productqd=60, productqa=20_000))))[0]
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


def test_a_new_holders_address_is_kept_only_if_it_is_not_the_supplys(relevo):
    here = {"province": "28", "city": "0796", "zipcode": "28011"}
    here |= {"street": {"streettype": "CALLE", "street": "de la Muestra", "streetnumber": "2"}}
    upstairs = here | {"street": here["street"] | {"floor": "4"}}
    cases = [("F", here, None, None), ("F", upstairs, None, "4"), ("S", upstairs, upstairs, None)]
    relevo.load_points(*(datos.punto_de_gas(1, OLD.codigo, cups=datos.cups(n)) for n in (1, 2, 3)))
    for n, (kind, own, supply, floor) in enumerate(cases, 1):
        fields = nuevo_titular(50, newnationality="FR")
        fields["newowner"] |= {"typefiscaladdress": kind, "address": own, "addressPS": supply, "newregularaddress": "S"}
        relevo.receive(SWITCH.message(n, **fields))
        assert relevo.request(SWITCH.id(n)).documento == datos.nif(50)
        relevo.act(SWITCH.id(n), "activar", lectura=1)
        point, contract = relevo.point(n), relevo.point(n).contrato
        assert (contract.domicilio and contract.domicilio.piso, point.piso) == (floor, "4" if supply else "")
        assert (contract.titular_nacionalidad, contract.vivienda_habitual) == ("FR", True)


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


# An installation of format 1


def test_the_requests_that_format_1_left_in_progress_get_the_facts_on_which_the_safeguards_rest(relevo):
    relevo.gas_points(1, 3, 4, 5, 6, 7, 9)
    relevo.gas_points(2, estado="suspendido_impago")
    relevo.free_gas_points(8, estado="scr", fecha_fin_infraestructura="2027-01-20")
    relevo.receive(SWITCH.message(1, **fixed("2026-12-10")), SWITCH.message(2), SWITCH.message(9), GAS_ALTA.message(8))
    relevo.receive(END_OF_CONTRACT.message(3), END_OF_CONTRACT.message(7), reopening(16, 6))
    relevo.receive(*(BAJA.message(n, motivo="02") for n in (4, 5, 6)), reopening(4, 4), reopening(5, 5))
    relevo.receive(refusal(3, "R11"), CUT.annulment(5))
    relevo.act(CUT.id(5), "aprobar_anulacion")
    relevo.act(SWITCH.id(1), "comunicar", motivo="060", fecha="2027-02-10")
    relevo.act(SWITCH.id(9), "activar", lectura=1)
    columns = ("fecha_minima", "obras_hasta", "reconecta", "pagada", "aviso")
    still_open = Solicitud.objects.filter(abierta=True).order_by("pk")
    expected = list(still_open.values_list(*columns))

    Solicitud.objects.update(fecha_minima=None, obras_hasta=None, intentar_el=None, reconecta=False, intervenida=False)
    still_open.update(motivo="", espera="")
    migration = import_module("atr.migrations.0009_solicitudes_en_curso")
    Solicitud.objects.filter(pagada=True).update(pagada=False, aviso=migration.AVISO_ANTERIOR)
    migration.completar(apps, None)

    assert list(still_open.values_list(*columns)) == expected
    assert Distribuidora.actual().activacion_manual == ["A13_50", "A1_42"]
    postponed = relevo.request(SWITCH.id())
    assert (postponed.espera, postponed.intentar_el) == ("manual", date(2027, 2, 10))
    assert (relevo.request(SWITCH.id(9)).intervenida, postponed.intervenida) == (True, False)
    assert ["ofrecer_de_nuevo" in transfer(n).acciones() for n in (3, 7)] == [True, False]
    relevo.act(SWITCH.id(), "comunicar", motivo="060", fecha="2026-12-10")


def test_a_process_that_is_new_to_an_installation_gets_its_codes_and_staffs_choices_stay(relevo):
    tables = ("rechazo_gas", "incidencia_gas", "comunicacion_gas")
    offered = {table: Codigos().opciones(table, "A1_05") for table in tables}
    rows = list(Codigo.objects.filter(tabla__in=tables))
    for row in rows:
        row.procesos = [one for one in row.procesos if one != "A1_05" and (one, row.codigo) != ("A1_42", "R70")]
    Codigo.objects.bulk_update(rows, ["procesos"])
    assert Codigos().opciones("rechazo_gas", "A1_05") == []
    cargar_codigos()
    assert all(offered.values()) and {table: Codigos().opciones(table, "A1_05") for table in tables} == offered
    assert "R70" not in dict(Codigos().opciones("rechazo_gas", "A1_42"))
