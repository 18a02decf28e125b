import csv
from io import StringIO

import pytest
from django.core.management import call_command
from django.urls import reverse

from atr.demo import datos
from maestras.models import PuntoSuministro
from tests.procesos.gas.cases import prepare
from tests.web.site import html, text


@pytest.fixture
def exported(tmp_path):
    def export(*options, columns=("cups", "vence")):
        call_command("exportar_inspecciones", tmp_path / "i.csv", *options, stdout=StringIO())
        rows = csv.DictReader((tmp_path / "i.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
        return [tuple(row[column] for column in columns) for row in rows]

    return export


def test_a_point_in_service_is_due_after_five_years_or_with_no_known_inspection(relevo, exported):
    relevo.gas_points(1, fecha_inspeccion="2021-12-03")
    relevo.gas_points(2, fecha_inspeccion="2021-12-04")
    relevo.gas_points(3, fecha_inspeccion="", resultado_inspeccion="")
    relevo.gas_points(4, fecha_inspeccion="2026-11-02", resultado_inspeccion="03")
    relevo.gas_points(5, fecha_inspeccion="2010-01-01", estado="cortado")
    relevo.free_gas_points(6)
    relevo.power_points(7)
    assert exported() == [(datos.cups(3), ""), (datos.cups(4), ""), (datos.cups(1), "03/12/2026")]


def test_the_period_is_a_setting_that_can_only_be_shortened(relevo, exported):
    relevo.gas_points(1, fecha_inspeccion="2024-02-29")
    prepare("--anos-entre-inspecciones", "3")
    assert exported("--hasta", "27/02/2027") == []
    assert exported("--hasta", "28/02/2027") == [(datos.cups(1), "28/02/2027")]
    with pytest.raises(SystemExit):
        prepare("--anos-entre-inspecciones", "6")


def test_the_lists_filter_by_town_however_its_code_was_stored_and_export_what_they_show(relevo, admin_client, exported):
    relevo.gas_points(1, 2, fecha_inspeccion="2020-01-01", resultado_inspeccion="05")
    relevo.gas_points(3, fecha_inspeccion="2020-01-01", resultado_inspeccion="05", municipio="0650")
    PuntoSuministro.objects.filter(cups=datos.cups(2)).update(municipio="28079")
    madrid = [datos.cups(1), datos.cups(2)]
    for route in ("inspecciones", "defectos", "defectos_criticos"):
        page = html(admin_client.get(reverse(route), {"municipio": "28079"}))
        assert sorted(page.xpath("//select[@name='municipio']/option/@value")) == ["", "28065", "28079"]
        assert page.xpath("//td/a/text()") == madrid
        file = admin_client.get(reverse(route), {"municipio": "28079", "exportar": "csv"}).getvalue().decode()
        assert [line.split(";")[0] for line in file.splitlines()[1:]] == madrid
        assert admin_client.get(reverse(route), {"exportar": "xlsx"}).getvalue().startswith(b"PK")
    assert reverse("inspecciones") in admin_client.get(reverse("hoy")).text
    assert exported("--defectos", "--municipio", "28065", columns=("cups", "critico")) == [(datos.cups(3), "S")]
    with pytest.raises(SystemExit):
        exported("--municipio", "28080")
    refused = admin_client.get(reverse("inspecciones"), {"hasta": "ayer", "exportar": "csv"})
    assert "ayer" in text(refused) and datos.cups(1) not in text(refused)
