"""What each command takes, prints and exits with."""

import json
import shutil
from datetime import date
from io import StringIO

import pytest
from django.contrib.auth.models import Group
from django.core.management import call_command

from atr.buzon import carpetas
from atr.demo import datos
from atr.explotacion import diagnostico
from atr.explotacion.ronda import hacer_ronda
from atr.formatos import validacion
from atr.models import Latido, Solicitud
from maestras.models import Agente, CambioMaestro, Codigo, Distribuidora, Festivo
from maestras.tablas import cnmc
from tests.installation import NEW

SWITCH = NEW.id("A1_42", 1)


@pytest.fixture
def run(relevo):
    relevo.gas_points(1, 2, 3)

    def command(*arguments, status=0):
        output, code = StringIO(), 0
        try:
            call_command(*map(str, arguments), stdout=output, stderr=output)
        except SystemExit as stop:
            code = stop.code
        assert code == status, output.getvalue()
        return output.getvalue()

    return command


@pytest.fixture
def file(tmp_path):
    def write(name, content):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return write


class TestPreparar:
    @pytest.fixture(autouse=True)
    def already_migrated(self, monkeypatch):
        # SQLite cannot migrate inside the test's transaction; the tests with real processes do.
        monkeypatch.setattr("atr.explotacion.migraciones.migrar", lambda: None)

    def test_changes_only_what_is_given_and_keeps_staffs_edits(self, run):
        run("preparar", "--revision-manual", "a1_42, A1_48")
        Codigo.objects.filter(codigo="R29").update(etiqueta="Editada")
        Festivo.objects.filter(fecha="2026-12-08").delete()
        Group.objects.get(name="Campo").permissions.remove(
            Group.objects.get(name="Campo").permissions.get(codename="activar")
        )
        run("preparar", "--gas", "31")
        settings = Distribuidora.actual()
        assert (settings.nombre, settings.codigo_gas, settings.revision_manual) == (
            "Pruebas",
            "0031",
            ["A1_42", "A1_48"],
        )
        assert Codigo.objects.filter(etiqueta="Editada").exists() and not Festivo.objects.filter(fecha="2026-12-08")
        assert not Group.objects.get(name="Campo").permissions.filter(codename="activar")
        assert CambioMaestro.objects.latest("pk").cambios == {"codigo_gas": [datos.DISTRIBUIDORA, "0031"]}

    @pytest.mark.parametrize(
        ("option", "value"), [("--comunidad", "XX"), ("--gas", "12345"), ("--revision-manual", "A1_46")]
    )
    def test_refuses_a_bad_value_naming_it(self, run, option, value):
        output = run("preparar", option, value, status=1)
        assert option in output and value in output

    def test_needs_a_name_a_sector_and_a_region_the_first_time(self, run):
        Distribuidora.objects.all().delete()
        assert "falta indicar --gas o --electricidad, --comunidad" in run("preparar", "--nombre", "X", status=1)


class TestImportar:
    def test_reports_each_refusal_leaves_the_files_and_takes_the_rest(self, run, file, tmp_path):
        good, bad = file("bueno.xml", NEW.cambio(1, 1)), file("malo.xml", b"<a>\n<b></a>")
        output = run("importar", bad, tmp_path / "falta.xml", good, status=1)
        assert "malo.xml: Línea 2" in output and "falta.xml: no existe" in output
        assert "Solicitudes aceptadas: 1. No entraron: 2." in output and good.exists()

    def test_a_rejection_and_a_resend_are_normal_outcomes(self, run, file):
        unknown = file("a.xml", NEW.cambio(1, 99))
        output = run("importar", unknown, unknown)
        assert "R29" in output and "ya recibido" in output

    def test_deadlines_run_from_the_given_reception(self, relevo, run, file):
        relevo.configure(revision_manual=["A1_42"])
        assert "no ha llegado" in run("importar", "--recibido", "04/12/2026 09:00", "a.xml", status=1)
        run("importar", "--recibido", "01/12/2026 09:00", file("a.xml", NEW.cambio(1, 1)))
        assert relevo.request(SWITCH).vence == date(2026, 12, 11)

    def test_simular_imports_nothing(self, run, file):
        assert f"{SWITCH}: aceptada" in run("importar", "--simular", file("a.xml", NEW.cambio(1, 1)))
        assert not Solicitud.objects.exists()


class TestTramitar:
    @pytest.fixture(autouse=True)
    def switches(self, relevo, run):
        relevo.exchange(*(NEW.cambio(n, n) for n in (1, 2, 3)))

    def test_takes_the_spellings_of_a_spanish_user(self, relevo, run):
        run("tramitar", SWITCH.lower(), "Activar", "Lectura=12.345", "fecha=3/12/2026")
        assert relevo.sent().one("A342")["reallecture"] == "12345"

    @pytest.mark.parametrize(
        ("arguments", "expected"),
        [
            ([SWITCH], "Indique"),
            (["A1_42/0101/7", "activar"], "No existe la solicitud"),
            ([SWITCH, "volar"], "Acciones posibles ahora: activar"),
            ([SWITCH, "aceptar"], "su estado es «Aceptada»"),
            ([SWITCH, "activar"], "Falta la lectura del 03/12/2026"),
            ([SWITCH, "activar", "7"], "campo=valor"),
            ([SWITCH, "activar", "lectura=1", "lectura=2"], "dos veces"),
            ([SWITCH, "activar", "lectura=1", "fehca=hoy"], "no admite fehca"),
            ([SWITCH, "comunicar", "motivo=5", "texto=" + "x" * 401], "solo caben 400"),
        ],
    )
    def test_a_refusal_says_why_and_sends_nothing(self, relevo, run, arguments, expected):
        assert expected in run("tramitar", *arguments, status=1)
        assert relevo.sent() == []

    def test_a_month_first_table_is_not_half_read(self, relevo, run, file):
        days = {1: "1/2/2027", 2: "12/21/2026", 3: "2026-12-21"}
        rows = [f"{NEW.id('A1_42', n)};comunicar;060;{day}" for n, day in days.items()]
        table = file("t.csv", "\n".join(["id;accion;motivo;fecha", *rows]).encode())
        output = run("tramitar", "--fichero", table, status=1)
        assert "no se sabe si «1/2/2027»" in output and "«12/21/2026» lleva el mes primero" in output
        assert [message["cups"] for message in relevo.sent() if message.kind == "A2542"] == [datos.cups(3)]

    def test_each_row_of_a_table_stands_alone(self, relevo, run, file):
        rows = [
            f"{NEW.id('A1_42', 1)};Activar;1.200;;a",
            f"{NEW.id('A1_42', 2)};activar;;;",
            f"{NEW.id('A1_42', 3)};Abrir incidencia;;31;",
        ]
        table = file("t.csv", "\n".join(["ID;Acción;Lectura;Motivo;Ruta", *rows]).encode("cp1252"))
        output = run("tramitar", "--fichero", table, status=1)
        assert "t.csv, línea 3" in output and "Ruta" in output
        assert [relevo.state(NEW.id("A1_42", n)) for n in (1, 2, 3)] == ["activada", "aceptada", "en_incidencia"]


def test_a_misused_command_is_refused_in_spanish(run, capsys):
    assert "falta RUTA" in run("importar", status=1)
    run("servir", "--puerto", "ocho", status=1)
    errors = capsys.readouterr().err
    assert "--puerto: no es un número entero" in errors


def test_consultar_shows_a_request_or_a_point(relevo, run):
    relevo.receive(NEW.cambio(1, 1))
    shown = json.loads(printed := run("consultar", SWITCH, "--json"))
    # Its history has accents, and the locale may have none.
    assert printed.isascii() and not "".join(shown["historial"]).isascii()
    assert [shown[key] for key in ("id", "estado", "fecha_prevista", "vence")] == [
        SWITCH,
        "aceptada",
        "2026-12-04",
        "2026-12-24",
    ]
    assert "vence: 24/12/2026" in run("consultar", SWITCH)
    point = json.loads(run("consultar", f"{datos.cups(1).lower()} 0f", "--json"))
    assert (point["comercializador"], point["titular_documento"]) == ("0202", datos.nif(1))
    assert "No existe" in run("consultar", datos.cups(99), status=1)


class TestProcesar:
    def test_says_nothing_when_idle(self, run):
        assert run("procesar") == ""

    def test_exits_1_for_a_file_that_does_not_enter(self, run):
        (carpetas.ruta("entrada") / "a.xml").write_bytes(b"%PDF-1.4")
        assert "a.xml: El fichero es un documento PDF" in run("procesar", status=1)

    def test_extends_the_holidays_to_the_coming_year(self, relevo, run):
        relevo.go_to("2027-01-04")
        run("procesar")
        assert Festivo.objects.filter(fecha="2028-01-06").exists()

    def test_sends_the_daily_mail_once_if_asked_to(self, relevo, run, mailoutbox):
        relevo.exchange(NEW.cambio(1, 1))
        shutil.rmtree(carpetas.ruta("salida"))
        relevo.configure(correo_resumen="a@example.org, b@example.org")
        Latido.objects.create(nombre=Latido.COPIA, momento="2026-12-28T02:00Z")
        for hour in ("06:30", "07:00", "15:00"):
            relevo.go_to("2026-12-28", hour)
            run("procesar")
        (mail,) = mailoutbox
        assert (mail.subject, len(mail.to)) == ("Relevo, 28/12/2026: 1 vencidas y 0 para hoy", 2)
        assert SWITCH in mail.body and datos.cups(1) not in mail.body


class TestDiagnosticar:
    def test_passes_a_sound_installation(self, run):
        assert "PROBLEMA" not in run("diagnosticar")

    @pytest.mark.parametrize(
        ("harm", "expected"),
        [
            (lambda relevo: Agente.objects.update(cur=False), "bajas por fin de contrato"),
            (lambda relevo: Festivo.objects.filter(fecha__year=2027).delete(), "2027"),
            (lambda relevo: carpetas.ruta("salida").rmdir(), "No se puede escribir"),
            (lambda relevo: relevo.gas_points(9, contador_modelo=""), datos.cups(9)),
            (lambda relevo: (hacer_ronda(), relevo.go_to("2026-12-04")), "ronda"),
        ],
    )
    def test_exits_1_naming_a_problem(self, relevo, run, harm, expected):
        harm(relevo)
        assert any(expected in line for line in run("diagnosticar", status=1).splitlines() if "PROBLEMA" in line)

    def test_names_a_schema_that_a_newer_folder_lacks(self, run, settings, tmp_path, monkeypatch):
        settings.CARPETA_XSD = str(shutil.copytree(cnmc.carpeta_xsd(), tmp_path / "xsd"))
        (tmp_path / "xsd" / "A3S42.xsd").unlink()
        monkeypatch.setattr(validacion._hilo, "esquemas", {})
        (finding,) = dict(diagnostico.diagnosticar())["Esquemas"]
        assert "A3S42" in finding.texto
