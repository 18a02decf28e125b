"""Rows as format 1 stored them, taken through every migration. It runs in a database of its own."""

from copy import deepcopy
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import count

import pytest
from django.db import connections
from django.db.migrations.executor import MigrationExecutor

from atr.migrations._formato_1 import formas
from atr.models import Evento, Solicitud
from maestras.models import CambioMaestro, Contrato, Festivo, Movimiento, PuntoSuministro
from tests.privacidad.test_expediente import evidence, history

FORMAT_1 = [(app, "0001_initial") for app in ("maestras", "atr", "reclamaciones")]
HOLDER, OTHER_HOLDER = "11111111H", "22222222J"
STREET = {"province": "28", "zipcode": "28004", "street": "Mayor", "streetnumber": "7"}


def day(number):
    return date(2026, 11, number)


def moment(number):
    return datetime(2026, 11, number, 12, tzinfo=UTC)


def xml(**fields):
    return "".join(f"<{tag}>{value}</{tag}>" for tag, value in fields.items())


def product(toll, **fields):
    return {"productlist": {"product": {"producttype": "01", "producttolltype": toll, **fields}}}


class Format1:
    def __init__(self, apps):
        self.apps, self.references = apps, count(1)
        self.old, self.new, self.third = (self.add("Agente", codigo=code, sector="gas") for code in "123")

    def add(self, model, app="maestras", **columns):
        return self.apps.get_model(app, model).objects.create(**columns)

    def point(self, cups, sector="gas", estado="en_servicio", **columns):
        return self.add("PuntoSuministro", cups=cups, sector=sector, estado=estado, **columns)

    def contract(self, point, agent, holder=HOLDER, **columns):
        return self.add("Contrato", punto=point, comercializador=agent, titular_documento=holder, **columns)

    def request(self, process, point, agent, when, **columns):
        dates = {"recibida_en": moment(when), "fecha_recepcion": day(when), "fecha_cabecera": day(when)}
        named = {"proceso": process, "emisor": agent.codigo, "referencia": str(next(self.references))}
        columns = {"datos": {}, "fecha_aceptacion": day(when)} | columns
        return self.add("Solicitud", "atr", agente=agent, punto=point, cups=point.cups, **named, **dates, **columns)

    def event(self, request, when, action, before, after, detail=""):
        steps = {"accion": action, "antes": before, "despues": after, "detalle": detail}
        self.add("Evento", "atr", solicitud=request, momento=moment(when), **steps)

    def activated(self, process, point, agent, when, sent="", detail="", **columns):
        request = self.request(
            process, point, agent, when, estado="activada", abierta=False, fecha_fin=day(when), **columns
        )
        self.event(request, when, "activar", "aceptada", "activada", detail)
        self.event(request, when, "anotar", "activada", "activada")
        message = {"paso": {"A3": "05", "A13_50": "A15"}.get(process, "A3"), "creado_en": moment(when)}
        content = f'<m xmlns="urn:x">{sent}</m>'.encode()
        self.add("Mensaje", "atr", solicitud=request, destinatario=agent, xml=content, **message)
        return request

    def opened(self, request, holder=HOLDER, **columns):
        code = f"{request.pk:010d}" if request.proceso == "A3" else f"0999{request.pk:020d}"
        return self.contract(request.punto, request.agente, holder, codigo=code, desde=request.fecha_fin, **columns)

    def logged(self, point, when, **changes):
        self.add("CambioMaestro", momento=moment(when), tabla="punto de suministro", clave=point.cups, cambios=changes)


def an_alta_and_two_switches(f):
    point = f.point("ALTA", provincia="28", calle="Mayor", numero="7", peaje="R2", consumo_anual=9000)
    owner = {"provinceowner": "45", "zipcodeowner": "45001", "streetowner": "Alfileritos", "floorowner": "1"}
    data = STREET | owner | {"documentnum": "1234567L", "floor": "3", "door": "B", "email": "a@example.com"}
    data |= {"regularaddress": "N", "reqqh": "40", "reqestimatedqa": "9000"}
    sent = xml(tolltype="R2", counternumber="007", reallecture="0")
    alta = f.activated("A1_38", point, f.old, 2, sent, datos=data, documento="1234567L")
    f.opened(alta, "1234567L", hasta=day(10), titular_tipo_documento="01")
    data = {"documentnum": "1234567L"} | product("R3", productqa="30000", productqd="82.5")
    sent = xml(readingtype="I", counternumber="007", reallecture="15")
    second = f.opened(f.activated("A1_42", point, f.new, 10, sent, datos=data), "1234567L", hasta=day(20))
    for code, since in (("inherited", 2), ("asked", 10)):
        f.add("Producto", contrato=second, codigo=code, tipo="01", desde=day(since))
    client = {"newdocumentnum": OTHER_HOLDER, "newtelephone2": "600000002"}
    address = {"province": "08", "zipcode": "08001", "street": {"street": "Rambla", "door": "2"}}
    data = {"documentnum": "1234567L", "updatereason": "01", "newowner": {"newclient": client, "address": address}}
    sent = xml(readingtype="C", counternumber="008", reallecture="1")
    f.opened(f.activated("A1_42", point, f.third, 20, sent, "Punto reconectado, con cargo", datos=data), OTHER_HOLDER)
    f.add("Contador", punto=point, numero="007", desde=day(2), hasta=day(20))
    f.add("Contador", punto=point, numero="008", desde=day(20))


def a_switch_that_staff_corrected(f):
    point = f.point("CORREGIDO", peaje="R4", consumo_anual=9000)
    f.contract(point, f.old, hasta=day(5))
    data = {"documentnum": HOLDER} | product("R3", productqa="30000")
    f.opened(f.activated("A1_42", point, f.new, 5, datos=data))
    f.logged(point, 1, consumo_anual=[1, 9000])
    f.logged(point, 6, peaje=["R2", "R4"])


def a_switch_a_cut_a_baja_and_an_alta(f):
    point = f.point("DE_NUEVO", peaje="R1", calle="Otra", fecha_inspeccion=day(28), resultado_inspeccion="02")
    f.contract(point, f.old, hasta=day(3))
    data = {"documentnum": HOLDER, "titulartype": "F"} | product("R3")
    f.opened(f.activated("A1_42", point, f.new, 3, datos=data), hasta=day(8))
    f.activated("A1_44", point, f.new, 4, detail="El punto queda «Suspendido por impago»", tipo="A10011")
    f.activated("A1_04", point, f.new, 8, xml(reallecture="70"))
    data = STREET | {"documentnum": HOLDER, "floor": "9"}
    f.opened(f.activated("A1_38", point, f.third, 8, xml(tolltype="R1"), datos=data))


def an_electricity_alta(f):
    point = f.point("LUZ", "electricidad", tipo_via="C", calle="Mayor")
    powers = {"Potencia": [{"@Periodo": "2", "$": "5750"}, {"@Periodo": "1", "$": "4600"}]}
    generators = [{"PotInstaladaGen": "3000", "UTM": {"X": "1"}}, {"PotInstaladaGen": "500", "SSAA": "N"}]
    cau = {"CAU": "C" * 26, "TipoAutoconsumo": "12", "TipoSubseccion": "21", "DatosInstGen": generators}
    contract = {
        "TipoContratoATR": "02",
        "FechaFinalizacion": "2027-03-01",
        "CondicionesContractuales": {"TarifaATR": "018", "PotenciasContratadas": powers},
        "Autoconsumo": {"DatosSuministro": {"TipoCUPS": "01"}, "DatosCAU": cau},
        "Contacto": {"PersonaDeContacto": "Ana", "Telefono": {"PrefijoPais": "34", "Numero": "600000003"}},
    }
    client = {
        "IdCliente": {"Identificador": "X02345678T"},
        "Telefono": {"PrefijoPais": "33", "Numero": "600000001"},
        "IndicadorTipoDireccion": "S",
        "Direccion": {"Pais": "España", "Via": {"TipoVia": "CL", "Calle": "MAYOR", "Piso": "002"}},
    }
    readings = (xml(Periodo=f"9{n}", Procedencia="50", UltimaLecturaFirme=f"{n}0.50") for n in (1, 2))
    sent = xml(IndEsencial="00", FechaUltimoMovimientoIndEsencial="2026-11-07", TecGenerador="b11", CodPM="PM")
    sent += xml(FechaAlta="2026-11-07", MarcaAparato="132", PeriodoFabricacion="2019", NumeroSerie="E1")
    sent += "".join(xml(Medida=one) for one in readings)
    alta = f.activated("A3", point, f.new, 7, sent, datos={"Contrato": contract, "Cliente": client})
    terms = {"potencias": "4600 / 5750", "titular_tipo_documento": "04", "telefono": "600000001", "esencial": "00"}
    f.opened(alta, "X02345678T", hasta=day(15), **terms)
    # An import gave the point another holder.
    f.contract(point, f.new, "1234567L", desde=day(15), potencias="unos 5 kW", titular_tipo_documento="03")
    f.add("Contador", punto=point, numero="E1", desde=day(7), propiedad="2")
    f.add("Contador", punto=point, numero="E0", hasta=day(1), propiedad="02")


def requests_in_progress(f):
    point = f.point("EN_CURSO")
    holder = {"documentnum": "1234567L", "documenttype": "01", "nationality": "ES"}
    switch = f.request(
        "A1_42", point, f.new, 25, estado="aceptada", expediente={"saliente": f.old.pk, "titular": holder}
    )
    f.event(switch, 25, "aceptar", "recibida", "aceptada", "Prevista para el 26/11/2026: cuanto antes.")
    transfer = f.request("A13_50", point, f.third, 25, estado="aceptada", expediente={"referencia_del_cur": "55"})
    f.request("A1_04", point, f.old, 25, estado="aceptada", expediente={"traspaso": transfer.pk, "documento": HOLDER})


@pytest.fixture(scope="module", autouse=True)
def upgraded(request, django_db_blocker):
    usual = connections["default"]
    if postgres := usual.vendor == "postgresql":
        request.getfixturevalue("django_db_setup")
    options = deepcopy(usual.settings_dict)
    if postgres:
        options["OPTIONS"]["options"] = "-c search_path=formato_1"
    else:
        options["NAME"] = ":memory:"
    connections["default"] = own = type(usual)(options)
    with django_db_blocker.unblock(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(formas, "LOTE", 2)
        try:
            if postgres:
                own.cursor().execute("DROP SCHEMA IF EXISTS formato_1 CASCADE; CREATE SCHEMA formato_1")
            stored = Format1(MigrationExecutor(own).migrate(FORMAT_1).apps)
            for story in STORIES:
                story(stored)
            executor = MigrationExecutor(own)
            executor.migrate(executor.loader.graph.leaf_nodes())
            yield
        finally:
            own.close()
            connections["default"] = usual


def holidays(f):
    f.add("Distribuidora", id=1, comunidad="MD")
    for when, official in (("2026-12-25", True), ("2027-05-03", True), ("2027-05-15", False)):
        f.add("Festivo", fecha=when, oficial=official)


STORIES = (
    holidays,
    an_alta_and_two_switches,
    a_switch_that_staff_corrected,
    a_switch_a_cut_a_baja_and_an_alta,
    an_electricity_alta,
    requests_in_progress,
)


def point(cups):
    return PuntoSuministro.objects.get(cups=cups)


def contracts(cups, *fields):
    return list(Contrato.objects.filter(punto__cups=cups).order_by("pk").values_list(*fields))


def movements(cups, *fields):
    return list(Movimiento.objects.filter(punto__cups=cups).order_by("pk").values_list(*fields))


def test_a_point_gets_the_toll_of_its_switch_and_the_address_and_inspection_of_its_alta():
    p = point("ALTA")
    assert (p.peaje, p.consumo_anual, p.caudal_diario, p.caudal_horario) == ("R3", 30000, Decimal("82.5"), 40)
    assert (p.piso, p.puerta, p.codigo_postal) == ("3", "B", "28004")
    assert (p.fecha_inspeccion, p.resultado_inspeccion) == (day(2), "01")


def test_personal_data_follow_their_holder_and_no_other():
    assert contracts("ALTA", "titular_documento", "titular_calle", "correo", "vivienda_habitual", "telefono2") == [
        ("01234567L", "Alfileritos", "a@example.com", False, ""),
        ("01234567L", "Alfileritos", "a@example.com", False, ""),
        (OTHER_HOLDER, "Rambla", "", None, "600000002"),
    ]
    assert contracts("DE_NUEVO", "titular_tipo_persona") == [("",), ("F",), ("",)]


def test_what_was_changed_later_stays():
    assert (point("CORREGIDO").peaje, point("CORREGIDO").consumo_anual) == ("R4", 30000)
    p = point("DE_NUEVO")
    assert (p.peaje, p.calle, p.piso, p.fecha_inspeccion, p.resultado_inspeccion) == ("R1", "Otra", "", day(28), "02")


def test_readings_go_to_their_meters():
    readings = (
        point("ALTA").lecturas.order_by("pk").values_list("contador__numero", "fecha", "valor", "tipo", "solicitud")
    )
    assert list(readings) == [
        ("007", day(2), 0, "real", "A1_38/1/1"),
        ("007", day(10), 15, "cliente", "A1_42/2/2"),
        ("008", day(20), 1, "estimada", "A1_42/3/3"),
    ]


def test_each_activation_has_one_movement():
    parties = ("comercializador_anterior__codigo", "comercializador__codigo", "estado_anterior", "estado")
    assert movements("ALTA", *parties, "contador_anterior", "contador", "lectura", "peaje") == [
        (None, "1", "", "en_servicio", "", "007", 0, "R2"),
        ("1", "2", "en_servicio", "en_servicio", "007", "007", 15, "R3"),
        ("2", "3", "suspendido_impago", "en_servicio", "007", "008", 1, "R3"),
    ]
    assert movements("ALTA", "titular_anterior", "titular_documento")[2] == ("01234567L", OTHER_HOLDER)
    assert movements("ALTA", "cambios__peaje")[1] == (["R2", "R3"],)
    assert movements("DE_NUEVO", *parties)[1:] == [
        ("2", "2", "en_servicio", "suspendido_impago"),
        ("2", None, "", "baja"),
        (None, "3", "baja", "en_servicio"),
    ]


def test_the_older_of_two_indefinite_products_ends():
    products = Contrato.objects.filter(productos__isnull=False).first().productos.order_by("pk")
    assert list(products.values_list("codigo", "hasta")) == [("inherited", day(9)), ("asked", None)]


def test_an_electricity_contract_gets_its_terms_and_its_sectors_codes():
    assert contracts("LUZ", "titular_documento", "titular_tipo_documento", "contacto_nombre", "potencia_p2") == [
        ("X2345678T", "NE", "Ana", 5750),
        ("1234567L", "PS", "", None),
    ]
    assert contracts("LUZ", "tipo_contrato", "fecha_finalizacion", "tipo_cups") == [("02", date(2027, 3, 1), "01")] * 2
    assert contracts("LUZ", "telefono", "titular_calle", "fecha_esencial")[0] == ("+33 600000001", "", day(7))
    generators = point("LUZ").contrato.autoconsumos.order_by("pk")
    assert list(generators.values_list("tecnologia", "potencia", "servicios_auxiliares", "otros_datos")) == [
        ("b11", 3000, None, {"UTM": {"X": "1"}}),
        ("b11", 500, False, {}),
    ]


def test_an_electricity_point_gets_its_meter_and_readings():
    p = point("LUZ")
    assert (p.tipo_via, p.piso, p.codigo_pm, p.fecha_alta_pm) == ("CL", "002", "PM", day(7))
    meters = p.contadores.order_by("pk").values_list("marca", "fabricacion", "propiedad")
    assert list(meters) == [("132", 2019, "2"), ("", None, "1")]
    (reading,) = p.lecturas.all()
    assert (reading.valores, reading.tipo, reading.codigo) == ([Decimal("10.5"), Decimal("20.5")], "cliente", "50")
    assert movements("LUZ", "tarifa", "potencias", "periodos") == [("018", [4600, 5750], ["10.5", "20.5"])]


def test_what_has_no_place_stays_in_the_log():
    logged = CambioMaestro.objects.filter(clave="LUZ").order_by("pk").values_list("cambios", flat=True)
    assert list(logged) == [{"potencias": ["unos 5 kW", None]}, {"propiedad": ["02", "1"]}]


def test_requests_keep_their_facts_in_columns():
    switch, transfer, baja = Solicitud.objects.filter(cups="EN_CURSO").order_by("pk")
    assert (switch.saliente.codigo, switch.titular_documento, switch.titular_tipo_documento) == ("1", "01234567L", "01")
    assert (baja.espera_a_id, baja.titular_documento, transfer.referencia_ajena) == (transfer.pk, HOLDER, "55")
    assert Evento.objects.get(solicitud=switch).nueva_fecha == day(26)
    assert Solicitud.objects.get(cups="ALTA", proceso="A1_38").documento == "01234567L"


def test_official_holidays_take_the_distributors_comunidad_and_a_guess_is_marked():
    assert list(Festivo.objects.values_list("comunidad", "estimado")) == [("MD", False), ("MD", True), ("", False)]


def test_an_old_request_s_evidence_says_what_is_missing(settings, tmp_path):
    settings.DATOS = tmp_path
    files = evidence(Solicitud.objects.get(proceso="A1_38", emisor="1", referencia="1"))
    assert "Falta: no consta el fichero en que llegó" in history(files)
    assert not [name for name in files if "recibido" in name]
