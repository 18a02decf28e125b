"""Real processes that overlap, race, run out of room, and are killed."""

import resource
import time
import zipfile
from collections import Counter

import pytest
from django.utils import timezone

from atr.demo import datos
from atr.demo.mensajes import en_un_fichero
from atr.models import Estado
from atr.nucleo.catalogo import procesos
from tests.installation import NEW, OLD, THIRD
from tests.ordenes.conftest import POINTS, SERVER, OnDisk

ONE_OF_EACH = Counter((kind, datos.cups(number)) for number in POINTS for kind in ("A242", "A2S42"))
sqlite_only = pytest.mark.skipif(bool(SERVER), reason="is about SQLite's own file")


def fill_inbox(installation):
    for number in POINTS:
        (installation.inbox / f"{number}.xml").write_bytes(NEW.cambio(number, number))


def written(installation):
    return Counter((file.kind, file["cups"]) for file in installation.outbox())


def wait_for(condition, process):
    """The limit is only there so that a failure does not hang."""
    limit = time.monotonic() + 120
    while not condition() and process.poll() is None:
        assert time.monotonic() < limit
        time.sleep(0.002)


def test_overlapping_runs_do_everything_once(on_disk):
    fill_inbox(on_disk)
    for process in [on_disk.start("procesar") for _ in range(3)]:
        on_disk.finish(process)
    assert written(on_disk) == ONE_OF_EACH


def test_runs_killed_at_each_stage_lose_nothing_and_repeat_nothing(on_disk):
    fill_inbox(on_disk)
    collected = Counter()
    for stage in ("procesados/*", "preparados/*", "salida/*/*"):
        process = on_disk.start("procesar")
        wait_for(lambda stage=stage: any(on_disk.data.glob(f"buzon/{stage}")), process)
        process.kill()
        process.communicate()
        collected += written(on_disk)
        for path in on_disk.data.glob("buzon/salida/*/*"):
            path.unlink()
    on_disk.run("procesar")
    assert collected + written(on_disk) == ONE_OF_EACH


def test_overlapping_and_killed_rounds_activate_each_switch_once(on_disk):
    today = timezone.localdate()
    readings = [{"cups": datos.cups(number), "fecha": today, "lectura": number} for number in POINTS]
    (on_disk.data / "buzon" / "lecturas" / "hoy.csv").write_bytes(datos.tabla(readings))
    due = (NEW.cambio_simple(number, number, modeffectdate="04", reqtransferdate=today) for number in POINTS)
    (on_disk.inbox / "cambios.xml").write_bytes(en_un_fichero("A102", *due))

    # One is killed between two of its batches, or inside the second, and two others share what is left.
    killed = on_disk.start("procesar")
    wait_for(lambda: on_disk.count("maestras_movimiento"), killed)
    killed.kill()
    killed.communicate()
    for process in [on_disk.start("procesar") for _ in range(2)]:
        on_disk.finish(process)
    kinds = ("A202", "A2S02", "A302", "A3S02")
    assert written(on_disk) == Counter((kind, datos.cups(number)) for number in POINTS for kind in kinds)
    assert [on_disk.count(f"maestras_{table}") / len(POINTS) for table in ("movimiento", "contrato")] == [1, 2]


@sqlite_only
def test_a_disk_that_fills_up_is_reported_and_loses_nothing(on_disk):
    fill_inbox(on_disk)
    output = on_disk.run(
        "procesar", status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000,) * 2)
    )
    assert "La base de datos ha fallado" in output
    on_disk.run("procesar")
    assert written(on_disk) == ONE_OF_EACH


def test_of_two_competing_switches_at_the_same_instant_exactly_one_is_accepted(on_disk):
    rivals = [
        on_disk.file(en_un_fichero("A142", *(sender.cambio(number, number) for number in order)))
        for sender, order in ((NEW, POINTS), (THIRD, reversed(POINTS)))
    ]
    for process in [on_disk.start("importar", file) for file in rivals]:
        on_disk.finish(process)
    on_disk.run("procesar")
    answers = Counter((file["cups"], file["resultreason"]) for file in on_disk.outbox() if file.kind == "A242")
    assert answers == Counter((datos.cups(number), reason) for number in POINTS for reason in (None, "R46"))


def test_a_switch_and_a_baja_at_the_same_instant_never_leave_the_baja_running(on_disk):
    switches = on_disk.file(en_un_fichero("A142", *(NEW.cambio(number, number) for number in POINTS)))
    bajas = on_disk.file(en_un_fichero("A104", *(OLD.baja(number, number) for number in reversed(POINTS))))
    for process in [on_disk.start("importar", file) for file in (switches, bajas)]:
        on_disk.finish(process)
    query = "print(*Solicitud.objects.filter(proceso='A1_04').values_list('estado', flat=True))"
    states = on_disk.run("shell", "-v0", "-c", f"from atr.models import Solicitud; {query}").split()
    assert len(states) == len(POINTS) and set(states) <= {"paralizada", "rechazada"}


def test_of_two_equal_claims_without_a_cups_at_the_same_instant_one_is_a_duplicate(on_disk):
    def claims(first):
        fields = {"cups": None, "claimsubtype": "101"}
        return en_un_fichero("A148", *(OLD.reclamacion(first + number, number, **fields) for number in range(100)))

    for process in [on_disk.start("importar", on_disk.file(content)) for content in (claims(1000), claims(2000))]:
        on_disk.finish(process)
    on_disk.run("procesar")
    assert Counter(file["resultreason"] for file in on_disk.outbox()) == {None: 100, "R81": 100}


def test_of_two_clerks_on_one_request_one_is_refused(on_disk):
    on_disk.run("importar", on_disk.file(NEW.cambio(1, 1)))
    clerks = [on_disk.start("tramitar", NEW.id("A1_42", 1), "activar", f"lectura={reading}") for reading in (1, 2)]
    for clerk in clerks:
        on_disk.finish(clerk, 0, 1)
    on_disk.run("procesar")
    assert sorted(clerk.returncode for clerk in clerks) == [0, 1]
    assert sorted(file.kind for file in on_disk.outbox()) == ["A242", "A2S42", "A342", "A3S42"]


def test_the_limits_hold_under_a_cap_on_memory_and_time(on_disk):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (300 << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    with (huge := on_disk.file(b"")).open("wb") as file:
        file.truncate(2 << 30)
    with (
        zipfile.ZipFile(bomb := on_disk.file(b""), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.xml", "w") as member,
    ):
        for _ in range(320):
            member.write(bytes(1 << 20))
    wide = on_disk.file(NEW.cambio(1, 1).replace(b"<a142>", b"<a142>" + b"<x/>" * 5_000_000))
    output = on_disk.run("importar", huge, bomb, wide, on_disk.file(NEW.cambio(2, 2)), status=1, preexec_fn=cap)
    assert output.count("RELEVO_MAX_MB_MENSAJE") == 2 and "Un solo registro" in output
    assert "Solicitudes aceptadas: 1." in output


@sqlite_only
def test_a_command_without_an_installation_says_so_and_creates_nothing(tmp_path):
    for command in ("procesar", "createsuperuser"):
        assert "preparar" in OnDisk(tmp_path).run(command, status=1)
    assert list(tmp_path.iterdir()) == []


@sqlite_only
# The longest test of all, so it goes with a group that starts first.
@pytest.mark.xdist_group("prepared_on_disk")
def test_the_demo_is_a_separate_installation_with_every_process_and_state(tmp_path):
    output = OnDisk(tmp_path).run("demo", "--sin-servir")
    assert "Contraseña: " in output and "se queda a medias" not in output, output
    assert [path.name for path in tmp_path.iterdir()] == ["datos-demo"]
    demo = OnDisk(tmp_path)
    demo.data = tmp_path / "datos-demo"
    query = "print(*(value for row in Solicitud.objects.values_list('proceso', 'estado') for value in row))"
    shown = demo.run("shell", "-v0", "-c", f"from atr.models import Solicitud; {query}").split()
    assert set(shown) == {*procesos(), *Estado.values}
    assert "No entraron: 1." in demo.run("importar", demo.data / "ejemplos", status=1)
