"""Nothing goes ahead of an annulment that has reached Relevo and is not read yet."""

from contextlib import nullcontext
from io import BytesIO

import pytest

from atr.buzon import entrada, importacion, interrumpidas, lotes, subidas
from atr.explotacion.ronda import hacer_ronda
from tests.buzon.test_ilegibles import fail_on
from tests.formatos.test_archivos import archive
from tests.installation import CLERK, NEW, OLD, THIRD
from tests.transporte.conftest import run

DAY = "2026-12-04"
SWITCH, LATER = NEW.id("A1_42", 1), NEW.id("A1_42", 3)


@pytest.fixture
def due(relevo):
    """NEW's switch of point 1 and THIRD's of point 2 are due, and no round has run today."""
    relevo.gas_points(1, 2, 3)
    relevo.load_readings((1, "2026-12-03", 100), (2, "2026-12-03", 100))
    relevo.configure(kwh_por_m3=11)
    relevo.exchange(NEW.cambio(1, 1), THIRD.cambio(2, 2))
    relevo.go_to(DAY)


def another_process_holds(patch, module):
    patch.setattr(module, "cerrojo", lambda name: nullcontext(False))


def waits_an_hour(relevo, meanwhile=lambda: None):
    for hour, state in (("10:00", "aceptada"), ("10:59", "aceptada"), ("11:00", "activada")):
        relevo.go_to(DAY, hour)
        meanwhile()
        hacer_ronda()
        assert relevo.state(SWITCH) == state, hour


@pytest.mark.parametrize("name", ["a.xml", "a.xml.part"])
def test_a_file_that_never_ends_arriving_is_waited_for_an_hour(relevo, due, drop, name):
    waits_an_hour(relevo, lambda: drop(name, NEW.anulacion(9, 1)[:200], age=0))


def test_so_is_one_that_the_machine_cannot_read(relevo, due, drop, monkeypatch):
    drop("a.xml", NEW.anulacion(9, 1), age=10_000)
    fail_on(monkeypatch, lotes, "Documento", "", MemoryError())
    waits_an_hour(relevo)


def test_so_is_an_upload_that_another_process_has(relevo, due, monkeypatch):
    another_process_holds(monkeypatch, subidas)
    subidas.subir([("a.xml", BytesIO(NEW.anulacion(9, 1)))], actor=CLERK)
    waits_an_hour(relevo)


def test_nothing_activates_while_the_inbox_cannot_be_listed(relevo, due, monkeypatch):
    fail_on(monkeypatch, entrada, "Recuento", "", PermissionError(13, ""))
    assert hacer_ronda().problemas and relevo.state(SWITCH) == "aceptada"


class Killed(BaseException):
    pass


@pytest.fixture
def killed(relevo, due, tmp_path):
    (folder := tmp_path / "lote").mkdir()
    (folder / "a.xml").write_bytes(NEW.cambio(3, 3))
    with pytest.MonkeyPatch.context() as patch:
        fail_on(patch, importacion.Importacion, "_guardar", "", Killed())
        with pytest.raises(Killed):
            run("importar", folder / "a.xml")
    return folder


def test_a_killed_import_is_told_until_it_is_repeated(relevo, killed, tmp_path):
    waits_an_hour(relevo)
    (tmp_path / "otro.xml").write_bytes(NEW.cambio(1, 1))
    run("importar", tmp_path / "otro.xml")
    run("importar", killed, "--simular")
    output = run("procesar", status=1)
    assert "«importar») del 04/12/2026 a las 10:00 se interrumpió" in output and str(killed) in output
    run("importar", killed)
    assert "interrumpió" not in run("procesar")


def test_or_until_it_is_set_aside(relevo, killed):
    number = interrumpidas.sin_atender()[0].pk
    run("importar", "--descartar", number)
    assert "Activadas: 2" in run("procesar")
    assert "no es una importación interrumpida" in run("importar", "--descartar", number, status=1)


def test_an_import_that_is_running_is_waited_for_and_is_no_problem(relevo, killed, monkeypatch):
    another_process_holds(monkeypatch, interrumpidas)
    for hour in ("10:00", "12:00"):
        relevo.go_to(DAY, hour)
        assert (relevo.sent(), relevo.state(SWITCH)) == ([], "aceptada")


@pytest.mark.parametrize("door", ["inbox", "zip", "importar", "upload"])
def test_a_request_goes_before_the_annulment_that_came_with_it(relevo, due, drop, tmp_path, monkeypatch, door):
    monkeypatch.setattr(lotes, "REGISTROS_POR_LOTE", 1)
    files = {"A103.xml": NEW.anulacion(9, 3), "A104.xml": OLD.reclamacion(8, 2), "A142.xml": NEW.cambio(3, 3)}
    if door == "upload":
        subidas.subir([(name, BytesIO(content)) for name, content in files.items()], actor=CLERK)
    for name, content in {"zip": {"a.zip": archive(files)}, "upload": {}}.get(door, files).items():
        (tmp_path / name).write_bytes(content) if door == "importar" else drop(name, content)
    if door == "importar":
        run("importar", *sorted(tmp_path.glob("A*")))
    relevo.sent()
    assert relevo.request(LATER).anulacion_id and not any(entrada.en_espera())


def test_an_annulment_that_has_its_target_keeps_its_turn(relevo, due, drop):
    relevo.configure(aprobar_anulaciones=True)
    drop("A103.xml", NEW.anulacion(9, 1))
    drop("A142.xml", NEW.cambio(3, 1))
    relevo.sent()
    assert (relevo.state(SWITCH), relevo.state(LATER)) == ("anulada", "aceptada")


def test_an_annulment_that_came_earlier_keeps_its_turn(relevo, due, drop):
    drop("A103.xml", NEW.anulacion(9, 3), age=130)
    drop("A142.xml", NEW.cambio(3, 3))
    assert relevo.sent().one("A203")["resultreason"] == "R41"


def test_a_file_that_was_arriving_keeps_its_turn(relevo, due, drop):
    drop("z.xml", NEW.cambio(3, 3)[:200], age=10)
    drop("a.xml", THIRD.cambio(3, 3), age=5)
    relevo.sent()
    relevo.go_to(DAY, "10:05")
    drop("z.xml", NEW.cambio(3, 3), age=0)
    relevo.sent()
    assert (relevo.state(LATER), relevo.state(THIRD.id("A1_42", 3))) == ("aceptada", "rechazada")
