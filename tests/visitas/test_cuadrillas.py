"""Crews as master data, and the day's list as a file."""

import csv
from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from atr.demo import datos
from atr.models import Cuadrilla
from maestras.models import CambioMaestro
from tests.procesos.kinds import CUT, GAS_ALTA, reopening, update_point
from tests.web.site import admin_url, text


def run(*arguments):
    call_command(*map(str, arguments), stdout=(output := StringIO()), stderr=output)
    return output.getvalue()


def test_good_rows_load_and_a_bad_one_gets_its_line_column_and_cause(relevo, client, user):
    Cuadrilla.objects.create(codigo="01", nombre="Vieja", visitas_al_dia=4)
    table = "Código;Nombre;Visitas al día\nn;Peñalara;6\n1;Primera;\nS;Sur;0\nE;;3\nN;Otra;6\n"
    client.force_login(user("Administración"))
    said = text(
        client.post(reverse("cargar_cuadrillas"), {"tabla": SimpleUploadedFile("c.csv", table.encode("cp1252"))})
    )
    assert "línea 4: Columna «visitas_al_dia»: «0» debe estar entre 1 y 999" in said
    assert "línea 5: Columna «nombre»" in said and "ya está en la línea 2" in said
    stored = Cuadrilla.objects.values_list("codigo", "nombre", "visitas_al_dia")
    assert list(stored) == [("01", "Primera", 4), ("N", "Peñalara", 6)]


def test_the_admin_logs_members_and_refuses_a_code_that_reads_as_another(crews, client, user):
    member = user("Campo")
    client.force_login(user("Administración"))
    assert "Se confundiría" in text(client.post(admin_url(Cuadrilla, "add"), {"codigo": "n", "nombre": "Otra"}))
    client.post(admin_url(Cuadrilla, "add"), {"codigo": "e", "nombre": "Este", "miembros": [member.pk]})
    assert User.objects.get(cuadrillas__codigo="E") == member
    assert CambioMaestro.objects.latest("pk").cambios == {"miembros": ["", "campo"]}


def test_a_table_of_bookings_counts_its_own_rows_towards_a_full_day(relevo, crews, tmp_path):
    for n in (1, 2, 3):
        GAS_ALTA.start(relevo, n)
    rows = [{"id": GAS_ALTA.id(n), "accion": "citar", "fecha": "10/12/2026", "cuadrilla": "N"} for n in (1, 2, 3)]
    (table := tmp_path / "citas.csv").write_bytes(datos.tabla(rows))
    said = run("tramitar", "--fichero", table)
    assert (said.count("día completo"), "línea 4" in said, crews[0].visitas.count()) == (1, True, 3)


def test_the_days_file_has_a_crews_jobs_by_time_and_never_a_cut_that_must_not_be_made(relevo, crews, tmp_path):
    for n, hour in ((2, "12:00"), (3, "09:00")):
        GAS_ALTA.start(relevo, n)
        relevo.act(GAS_ALTA.id(n), "citar", fecha="2026-12-15", desde=hour, cuadrilla="N")
    CUT.start(relevo)
    update_point(relevo, esencial="3")
    relevo.gas_points(4, estado="suspendido_impago")
    relevo.receive(reopening(4, 4))

    def exported(*options):
        said = run("exportar_trabajos", file := tmp_path / "dia.csv", "--dia", "15/12/2026", *options)
        return said, list(csv.DictReader(file.read_text("utf-8-sig").splitlines(), delimiter=";"))

    said, rows = exported()
    assert [row["id"] for row in rows] == [CUT.id(4), GAS_ALTA.id(3), GAS_ALTA.id(2)]
    assert f"Queda fuera {CUT.id()}" in said and all(row["direccion"] and row["contacto"] for row in rows)
    said, rows = exported("--cuadrilla", "n")
    assert [(row["fecha"], row["desde"]) for row in rows] == [("15/12/2026", '="09:00"'), ("15/12/2026", '="12:00"')]
    assert f"la reconexión {CUT.id(4)} no tiene cuadrilla" in said
    with pytest.raises((CommandError, SystemExit)):
        exported("--cuadrilla", "X")
