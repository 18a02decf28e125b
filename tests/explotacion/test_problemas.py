"""Whatever stops is told in the same words on the home page, by `diagnosticar` and in the daily e-mail."""

import errno
import shutil
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone
from django.utils.html import escape

from atr.buzon import carpetas, salida
from atr.explotacion.diagnostico import diagnosticar
from atr.explotacion.resumen_diario import redactar
from atr.explotacion.ronda import hacer_ronda
from atr.listados import salud
from atr.models import Latido, Mensaje
from atr.nucleo import averias
from atr.nucleo.permisos import SISTEMA
from tests.installation import NEW


def told(area):
    with timezone.override("Europe/Madrid"):
        return " ".join(str(problem) for problem in salud.problemas() if problem.area == area)


def wait_since(relevo, path, **wait):
    """A file's change time cannot be set, so the clock goes to it."""
    moment = datetime.fromtimestamp(path.stat().st_ctime + timedelta(**wait).total_seconds(), ZoneInfo("Europe/Madrid"))
    relevo.go_to(f"{moment:%F}", f"{moment:%T}")


@pytest.fixture
def answered(relevo):
    relevo.gas_points(1, 2)
    relevo.go_to("2026-12-04")
    relevo.exchange(NEW.cambio(1, 1))
    return relevo


def test_a_sound_installation_has_no_problem(answered):
    assert salud.problemas() == []


def test_all_three_places_tell_it_and_the_mail_leaves_out_the_detail(answered, client, user):
    averias.anotar("prueba", area="Canal", texto="Falla <el> canal.", detalle="Con Ana\0\udcf1.xml")
    client.force_login(user("Consulta"))
    whole = "Falla <el> canal. Falla desde el 04/12/2026 a las 10:00. Con Ana?.xml"
    assert escape(whole) in client.get("/").text
    assert [one.texto for one in dict(diagnosticar())["Funcionamiento"] if one.es_problema] == [f"Canal. {whole}"]
    subject, body = redactar(timezone.localdate())
    assert subject.endswith("Problemas de funcionamiento: 1") and "Falla <el> canal." in body and "Ana" not in body


def test_an_answer_may_wait_one_working_day(answered):
    # Written on Friday the 4th, before two holidays.
    answered.go_to("2026-12-09", "09:59")
    assert told(salud.SALIDA) == ""
    answered.go_to("2026-12-09", "10:01")
    assert "para 0101, 0202: la más antigua espera desde el 04/12/2026 a las 10:00" in told(salud.SALIDA)
    shutil.rmtree(carpetas.ruta("salida") / "0101")
    assert "para 0202:" in told(salud.SALIDA)


def test_a_resent_answer_waits_from_its_resending_and_hides_no_other(answered):
    shutil.rmtree(carpetas.ruta("salida"))
    answered.go_to("2026-12-09")
    answered.exchange(NEW.cambio(2, 2))
    shutil.rmtree(carpetas.ruta("salida") / "0202")
    answered.go_to("2026-12-10", "09:00")
    salida.reenviar(Mensaje.objects.filter(esquema="A242").earliest("pk").pk, actor=SISTEMA)
    answered.sent()
    assert told(salud.SALIDA) == ""
    answered.go_to("2026-12-10", "11:00")
    assert "desde el 09/12/2026" in told(salud.SALIDA)


@pytest.mark.parametrize(
    ("name", "hours", "expected"), [("a/b.xml", 1, "no se vacía"), ("b.xml.part", 24, "a medio llegar")]
)
def test_a_file_that_stays_in_the_inbox(relevo, name, hours, expected):
    (path := carpetas.ruta("entrada") / name).parent.mkdir(exist_ok=True)
    path.touch()
    wait_since(relevo, path, hours=hours, minutes=-1)
    assert told(salud.ENTRADA) == ""
    wait_since(relevo, path, hours=hours, minutes=61)
    assert expected in told(salud.ENTRADA) and f"entrada/{name}" in told(salud.ENTRADA)


def test_hidden_files_and_litter_may_stay_in_the_inbox(relevo):
    for name in (".oculto", "Thumbs.db"):
        (path := carpetas.ruta("entrada") / name).touch()
    wait_since(relevo, path, days=2)
    assert told(salud.ENTRADA) == ""


def test_a_failing_step_of_the_round_is_told_until_it_works(relevo, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("atr.explotacion.ronda.aplicar_vencimientos", lambda *arguments: 1 / 0)
        hacer_ronda()
        relevo.go_to("2026-12-03", "11:00")
        assert len(hacer_ronda().problemas) == 1
    assert "desde el 03/12/2026 a las 10:00. Error interno (ZeroDivisionError)" in told(salud.RONDA)
    hacer_ronda()
    assert told(salud.RONDA) == ""


def test_backups_that_have_stopped(relevo):
    Latido.objects.create(nombre=Latido.COPIA, momento=timezone.now())
    relevo.go_to("2026-12-06", "09:59")
    assert told(salud.COPIAS) == ""
    relevo.go_to("2026-12-06", "10:01")
    assert "desde el 03/12/2026" in told(salud.COPIAS)


def test_a_nearly_full_disk(relevo, monkeypatch):
    monkeypatch.setattr(salud, "MB_LIBRES", 1 << 50)
    assert "MB libres" in told(salud.DISCO)


def test_no_backup_at_all_is_a_problem_from_the_third_day_of_real_requests(answered, settings):
    answered.go_to("2026-12-05", "23:59")
    assert told(salud.COPIAS) == ""
    answered.go_to("2026-12-06", "00:01")
    assert "nunca se ha hecho una copia" in told(salud.COPIAS)
    (settings.DATOS / "DEMOSTRACION").touch()
    assert told(salud.COPIAS) == ""


@pytest.mark.parametrize(("job", "area"), [(Latido.RONDA, salud.RONDA), (Latido.COPIA, salud.COPIAS)])
def test_a_job_stamped_in_the_future_is_a_problem(relevo, job, area):
    Latido.objects.create(nombre=job, momento=timezone.now() + timedelta(minutes=5))
    assert told(area) == ""
    Latido.objects.update(momento=timezone.now() + timedelta(days=30))
    assert "02/01/2027 a las 10:00, que no ha llegado" in told(area)


@pytest.mark.parametrize(
    "where", ["atr.flujos.activacion.Activable.activar_sola", "atr.nucleo.proceso.Tramite.guardar"]
)
def test_a_fault_of_the_machine_puts_an_activation_off_only_to_the_next_round(relevo, monkeypatch, where):
    def fail(*arguments):
        raise OSError(errno.EMFILE, "")

    relevo.gas_points(1, 2)
    relevo.exchange(*(NEW.cambio_simple(n, n, modeffectdate="04", reqtransferdate="2026-12-04") for n in (1, 2)))
    relevo.go_to("2026-12-04")
    relevo.load_readings((1, "2026-12-04", 10), (2, "2026-12-04", 10))
    with monkeypatch.context() as patch:
        patch.setattr(where, fail)
        (problem,) = hacer_ronda().problemas
    assert "demasiados ficheros abiertos" in problem
    assert hacer_ronda().activadas == 2
