"""The admin saves nothing that could never be sent, and says what it does in plain Spanish."""

import re
from contextlib import suppress

import pytest
from django.conf import settings
from django.utils.translation import gettext
from lxml import etree

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import (
    Agente,
    CambioMaestro,
    Codigo,
    Defecto,
    Distribuidora,
    Festivo,
    Lectura,
    Movimiento,
    PuntoSuministro,
)
from maestras.registro.columnas import LECTORES, lector_de
from maestras.registro.tabla_de_puntos import columna_de
from maestras.tablas import catalogo, cnmc
from maestras.tablas.codigos import Codigos
from tests.installation import CUR, NEW, OLD
from tests.maestras.test_admin import guardar, rellenar
from tests.procesos.electricidad.cases import C1, activate, household
from tests.procesos.gas.cases import metered
from tests.procesos.kinds import END_OF_CONTRACT
from tests.web.site import admin_url, html, text

NOT_FREE = ("cups", "titular_documento", "codigo_contrato")
ADD_CODE = admin_url(Codigo, "add")


def page(row):
    return admin_url(type(row), "change", row.pk)


@pytest.mark.parametrize(("table", "code", "room"), [("rechazo_gas", "R29", 250), ("resultado_gas", "09", 100)])
def test_a_label_must_fit_its_message_and_one_stored_too_long_keeps_nothing_out(
    relevo, admin_client, table, code, room
):
    relevo.gas_points(2)
    row = Codigo.objects.get(tabla=table, codigo=code)
    assert f"solo caben {room}" in guardar(admin_client, page(row), {"etiqueta": "x" * (room + 1)})
    assert not guardar(admin_client, page(row), {"etiqueta": "x\x0b" * room})
    Codigo.objects.filter(pk=row.pk).update(etiqueta="xy\x0b " * 70)
    assert relevo.exchange(NEW.cambio(1, 1)).one("A242")["resultreason"] == "R29"


def test_a_label_that_fills_its_room_still_takes_the_values_of_its_gaps(relevo):
    relevo.gas_points(2)
    Codigo.objects.filter(tabla="rechazo_gas").update(etiqueta="y" * 245 + " xxxx")
    assert len(relevo.exchange(NEW.cambio(1, 1)).one("A242")["resultreasondesc"]) == 250


def test_each_tables_room_is_that_of_the_field_that_carries_its_label():
    files = (path.read_bytes() for path in cnmc.ruta_xsd("A142").parent.glob("*.xsd"))
    schemas = [etree.fromstring(file) for file in files if b"desc" in file]
    limits = {}
    for node in (node for schema in schemas for node in schema.iter("{*}element", "{*}simpleType")):
        if (limit := node.find(".//{*}maxLength")) is not None and node.get("name"):
            limits[node.get("name").lower().removesuffix("type")] = int(limit.get("value"))
    limits["informationtypedesc"] = limits["informationdesc"]
    fields = {field: table for table in catalogo.tablas().values() for field in table.campos}
    rooms = {field: table.largo for field, table in fields.items() if f"{field}desc" in limits and field != "city"}
    rooms.pop("province", None)
    assert len(rooms) >= 8 and rooms == {field: limits[f"{field}desc"] for field in rooms}


@pytest.mark.parametrize(("table", "code"), [("peaje", "ZZ"), ("marca_aparato", "ACME"), ("tipo_via_gas", "CAMINOS")])
def test_a_code_that_no_message_takes_is_refused_and_one_saved_before_can_go(relevo, admin_client, table, code):
    assert "no admiten" in guardar(
        admin_client, ADD_CODE, {"tabla": table, "codigo": code, "etiqueta": "x", "activo": []}
    )
    wrong = Codigo.objects.create(tabla=table, codigo=code, etiqueta="x")
    official = Codigo.objects.filter(tabla=table).exclude(pk=wrong.pk).first()
    answers = [admin_client.post(admin_url(Codigo, "delete", row.pk), {"post": "yes"}) for row in (wrong, official)]
    assert [answer.status_code for answer in answers] == [302, 403]


def test_a_code_is_offered_to_no_process_whose_messages_lack_it(relevo, admin_client):
    row = Codigo.objects.get(tabla="rechazo_gas", codigo="R97")
    assert "solo admiten" in guardar(admin_client, page(row), {"procesos": ["A13_50", "A1_42"]})


def test_the_settings_keep_what_messages_need(relevo, admin_client):
    relevo.gas_points(1)
    address = page(Distribuidora.actual())
    assert "hay puntos de gas" in guardar(admin_client, address, {"codigo_gas": ""})
    assert "último recurso" in guardar(admin_client, address, {"cur": NEW.codigo})
    assert not guardar(admin_client, address, {"cur": "0909", "codigo_electricidad": ""})


def longest_texts(row, sector, prefix=""):
    """For each free text of a row, the longest that its reader takes."""
    texts = {}
    for field in row._meta.concrete_fields:
        column = columna_de(type(row), field.name)
        if column in LECTORES and field.max_length and not (field.choices or column in NOT_FREE):
            for length in range(field.max_length, 0, -1):
                with suppress(ErrorDeNegocio):
                    texts[prefix + field.name] = lector_de(column, sector, Codigos())("Ñ&<"[:length].ljust(length, "x"))
                    break
    return texts


@pytest.mark.parametrize("sector", ["gas", "electricidad"])
def test_a_point_filled_to_the_brim_in_the_admin_still_goes_in_every_message(relevo, admin_client, sector):
    metered(relevo, 1) if sector == "gas" else household(relevo)
    point = relevo.point(1)
    typed = longest_texts(point, sector) | longest_texts(point.contador, sector, "contadores-0-")
    typed |= longest_texts(point.contrato, sector, "contratos-0-") | {"contadores-0-correccion": "on"}
    assert "Hace falta en el domicilio" in guardar(admin_client, page(point), {"contratos-0-titular_calle": "Mayor"})
    for part in ("provincia", "municipio", "codigo_postal", "tipo_via"):
        typed[f"contratos-0-titular_{part}"] = getattr(point, part)
    assert len(typed) > 20 and not guardar(admin_client, page(point), typed)
    offer = relevo.exchange(END_OF_CONTRACT.message() if sector == "gas" else OLD.b1(1, 1, "02"))[-1]
    assert offer.to == CUR.codigo and typed["contratos-0-titular_nombre"] in offer.root.itertext()
    relevo.receive(NEW.cambio(2, 1) if sector == "gas" else NEW.c1(2, 1))
    relevo.go_to("2026-12-09")
    relevo.sent()
    switch = relevo.request(NEW.id("A1_42" if sector == "gas" else "C1", 2))
    assert switch.estado == "activada", (switch.aviso, switch.espera_detalle)


def test_a_retailer_in_use_is_kept_for_that_reason_and_an_unused_one_goes(relevo, client, user):
    client.force_login(user("Administración"))
    relevo.gas_points(1)
    relevo.receive(NEW.cambio(1, 1))
    used, unused = (Agente.objects.get(codigo=code, sector="gas") for code in (OLD.codigo, "0303"))
    both = {"action": "delete_selected", "_selected_action": [used.pk, unused.pk]}
    for told in (
        client.post(admin_url(Agente, "delete", used.pk), {"post": "yes"}),
        client.post(admin_url(Agente, "changelist"), both),
    ):
        assert "desmarque «Activo»" in text(told) and "permiso" not in text(told)
    gone = client.post(admin_url(Agente, "delete", unused.pk), {"post": "yes"}, follow=True)
    assert "Se ha eliminado «0303 · Agente 0303»." in text(gone)


def test_a_reader_sees_words_and_no_stored_value(relevo, client, admin_client, user):
    household(relevo)
    relevo.receive(NEW.c1(1, 1))
    activate(relevo, C1)
    relevo.go_to("2026-12-03")
    assert not guardar(admin_client, page(Distribuidora.actual()), {"revision_manual": ["A1_42"], "kwh_por_m3": "11,5"})
    client.force_login(user("Consulta"))
    expected = {
        Distribuidora.actual(): "A1_42 · Cambio de comercializador",
        Codigo.objects.get(tabla="rechazo_gas", codigo="R97"): "Motivos de rechazo (gas)",
        PuntoSuministro.objects.get(): "018 · 2.0",
        Movimiento.objects.get(): "4.600 / 4.600",
        CambioMaestro.objects.latest("pk"): "Procesos con revisión manual: (vacío) → A1_42 · Cambio",
    }
    for row, words in expected.items():
        shown = text(client.get(page(row)))
        assert words in shown and not re.search(r"[\[\]{}]", shown), shown


def test_no_message_gives_a_table_a_gender(relevo, admin_client):
    relevo.gas_points(1)
    relevo.load_readings((1, "2026-12-01", 5))
    address = page(Lectura.objects.get())
    saved = admin_client.post(address, rellenar(admin_client, address), follow=True)
    assert html(saved).xpath("//ul[@class='messagelist']/li")[0].text_content().startswith("Se ha guardado «")
    repeated = guardar(admin_client, admin_url(Defecto, "add"), {"codigo": "001"})
    assert "otra fila con el mismo valor en «Código»" in repeated
    assert "ya es festivo" in guardar(admin_client, admin_url(Festivo, "add"), {"fecha": "15/5/2026", "nombre": "x"})


def test_the_compiled_wording_is_that_of_its_source():
    source = (settings.LOCALE_PATHS[0] / "es/LC_MESSAGES/django.po").read_text().replace('\\"', '"')
    pairs = re.findall(r'msgid "(.+)"\nmsgstr "(.+)"', source)
    assert pairs and [(english, gettext(english)) for english, _ in pairs] == pairs
