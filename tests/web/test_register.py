"""The register in the pages: a point, a table's preview, and the downloads."""

import json
import re
from io import StringIO

import pytest
from django.contrib.auth.models import Group, Permission
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from atr.demo import datos
from atr.demo.mensajes import producto
from atr.nucleo import en_espera
from atr.nucleo.permisos import crear_roles
from atr.web import descargas
from tests.installation import NEW, OLD, THIRD
from tests.web.site import html, text


@pytest.fixture
def switched(relevo, user, client):
    client.force_login(user("Administración"))
    relevo.gas_points(1, piso="3", puerta="B", correo="ana@example.com", titular_calle="<b>Sol</b>", peaje="R2")
    relevo.receive(NEW.cambio(1, 1, productlist={"product": producto(peaje="R3")}))
    relevo.act(NEW.id("A1_42", 1), "activar", lectura=1200)


def preview(client, *rows, **options):
    table = SimpleUploadedFile("tabla.csv", datos.tabla(list(rows)))
    return client.post(reverse("cargar_puntos"), {"tabla": table, "paso": "simular"} | options)


def answer(client, page, **more):
    form = next(form for form in html(page).forms if "clave" in form.fields)
    return client.post(reverse("cargar_puntos"), dict(form.form_values()) | more)


def test_a_points_page_has_its_address_its_holder_and_what_each_request_changed(switched, client):
    page = text(client.get(reverse("punto", args=[datos.cups(1).lower() + "0f"])))
    for shown in ("piso 3, puerta B", "ana@example.com", "<b>Sol</b>", f"{OLD.codigo} → {NEW.codigo}", "(real): 1.200"):
        assert shown in page
    assert re.search(r"PeajeR2 · .*? → R3 · ", page)


def test_an_electricity_points_page_has_its_terms_and_its_self_consumption(relevo, user, client):
    client.force_login(user("Consulta"))
    solar = {"autoconsumo_cau": "C" * 26, "autoconsumo_tipo": "12", "autoconsumo_subseccion": "21"}
    meter = {"contador_propiedad": "1", "contador_fabricacion": "2019", "codigo_pm": "P" * 22}
    relevo.power_points(8, estado="en_servicio", potencia_p1="4600", bono_social="S", **solar, **meter)
    page = text(client.get(reverse("punto", args=[datos.cups(8)])))
    for shown in ("P1 (W)4.600", "Bono socialSí", "C" * 26, "P" * 22, "1 · Distribuidor", "fabricación2019"):
        assert shown in page


def test_consultar_gives_the_toll_and_the_last_reading(switched):
    call_command("consultar", datos.cups(1).lower() + " 0F", "--json", stdout=(out := StringIO()))
    assert (json.loads(out.getvalue())["peaje"], json.loads(out.getvalue())["potencias"]) == ("R3", [])
    assert '"tipo": "real", "valores": [1200]}' in out.getvalue()


def test_a_gas_message_may_give_the_cups_with_its_suffix_and_the_dni_without_its_zero(relevo):
    relevo.gas_points(1, titular_documento="01234567L")
    message = NEW.cambio(1, 1, documentnum="1234567l").replace(
        datos.cups(1).encode(), f"{datos.cups(1)}0F".lower().encode()
    )
    accepted = relevo.exchange(message).one("A242")
    assert (accepted["result"], accepted["cups"], accepted["documentnum"]) == ("01", datos.cups(1), "01234567L")


def test_a_previewed_table_is_loaded_once_without_uploading_it_again(switched, relevo, client, settings):
    page = preview(client, datos.punto_de_gas(1, THIRD.codigo, peaje="R3"))
    assert "Termina el contrato" in text(page) and relevo.point(1).contrato.comercializador.codigo == NEW.codigo
    assert "modificados: 1" in text(answer(client, page))
    assert relevo.point(1).contrato.comercializador.codigo == THIRD.codigo
    assert "vuelva a subir" in text(answer(client, page))
    assert not list((settings.DATOS / "tablas_en_espera").iterdir())


def test_undoing_an_activation_takes_a_preview_of_its_own(switched, relevo, client):
    page = preview(client, datos.punto_de_gas(1, OLD.codigo))
    assert "la tabla parece anterior" in text(page) and "Confirmar" not in text(page)
    forced = answer(client, page, paso="simular_forzando")
    assert relevo.point(1).contrato.comercializador.codigo == NEW.codigo
    answer(client, forced)
    assert relevo.point(1).contrato.comercializador.codigo == OLD.codigo


def test_a_forced_load_is_only_what_its_preview_showed(switched, relevo, client):
    forced = answer(client, preview(client, datos.punto_de_gas(1, OLD.codigo)), paso="simular_forzando")
    relevo.gas_points(1, calle="Nueva")
    assert "ha cambiado desde la vista previa" in text(again := answer(client, forced))
    assert relevo.point(1).calle == "Nueva"
    assert "modificados: 1" in text(answer(client, again)) and relevo.point(1).calle != "Nueva"


def test_a_blank_cell_empties_its_field_only_if_the_box_is_ticked(switched, relevo, client):
    row = {"cups": datos.cups(1), "sector": "gas", "estado": "en_servicio", "piso": ""}
    assert "sin cambios: 1" in text(preview(client, row))
    answer(client, preview(client, row, vaciar="S"))
    assert relevo.point(1).piso == ""


def test_a_preview_is_its_owners_and_expires(switched, relevo, user, client, monkeypatch):
    monkeypatch.setattr(en_espera, "SEGUNDOS_DE_ESPERA", 20 * 60)
    page = preview(client, datos.punto_de_gas(2, OLD.codigo))
    relevo.go_to("2026-12-03", "10:21")
    assert "vuelva a subir" in text(answer(client, page))
    page = preview(client, datos.punto_de_gas(2, OLD.codigo))
    client.force_login(user("Administración", username="otra"))
    assert "vuelva a subir" in text(answer(client, page))


def test_both_tables_are_downloaded(switched, client, monkeypatch):
    def download(**query):
        return client.get(reverse("descargas"), query, follow=True)

    assert datos.cups(1).encode() in download(exportar="csv", tabla="puntos").getvalue()
    assert NEW.id("A1_42", 1).encode() in download(exportar="csv", tabla="movimientos", desde="").getvalue()
    assert download(exportar="csv", tabla="movimientos", desde="999999").getvalue().count(b"\n") == 1
    assert download(exportar="xlsx", tabla="movimientos").getvalue().startswith(b"PK")
    assert "no es un número" in text(download(exportar="csv", tabla="movimientos", desde="x"))
    monkeypatch.setattr(descargas, "MAX_FILAS_EN_XLSX", 0)
    assert "descárguelas en CSV" in text(download(exportar="xlsx", tabla="puntos"))


def test_the_roles_of_an_older_installation_gain_the_download(user):
    permission = Permission.objects.get(codename="exportar_registro")
    permission.group_set.clear()
    crear_roles()
    assert {role.name for role in Group.objects.filter(permissions=permission)} == {"Supervisión", "Administración"}
