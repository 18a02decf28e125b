"""Nothing activates while its annulment may be on a channel. Two switches are due, and NEW has a channel."""

import time
from types import SimpleNamespace

import pytest

from atr.buzon import carpetas
from atr.explotacion.ronda import hacer_ronda, ronda_del_servidor
from atr.models import Canal
from atr.transporte import turno, viajes
from tests.buzon.test_en_camino import DAY, another_process_holds, due  # noqa: F401
from tests.installation import NEW, THIRD
from tests.transporte.conftest import before, run
from tests.transporte.openssh import free_port

SWITCH, OTHER = NEW.id("A1_42", 1), THIRD.id("A1_42", 2)


@pytest.fixture(autouse=True)
def channel(relevo, due, remote):  # noqa: F811
    run("canal", "propio", *remote.options(agentes=NEW.codigo))


def states(relevo):
    return relevo.state(SWITCH), relevo.state(OTHER)


@pytest.mark.parametrize("annulled", [True, False])
@pytest.mark.parametrize("served", [True, False])
def test_a_slow_channel_holds_its_own_agent_until_it_has_been_read(relevo, remote, monkeypatch, served, annulled):
    threads = []

    def at_last(seconds):
        assert states(relevo) == ("aceptada", "activada")
        monkeypatch.setattr(viajes, "en_un_hilo", lambda work: work())
        for visit in threads[:2]:
            visit()

    monkeypatch.setattr(viajes, "en_un_hilo", threads.append)
    monkeypatch.setattr(turno, "SEGUNDOS_DE_CORTESIA", 0)
    monkeypatch.setattr(turno, "time", SimpleNamespace(monotonic=time.monotonic, sleep=at_last))
    if annulled:
        remote.put("a.xml", NEW.anulacion(9, 1))
    if served:
        ronda_del_servidor()
        threads[2]()
    else:
        run("procesar")
    assert (relevo.state(SWITCH), remote.waiting()) == ("aceptada" if annulled else "activada", [])
    assert remote.delivered() == (["A242"] if annulled else ["A242", "A342"])


def test_a_channel_that_another_round_is_reading_holds_its_agent_and_its_files(relevo, monkeypatch):
    (first := carpetas.asegurar(carpetas.ruta("entrada/canal@propio")) / "a.xml").write_bytes(NEW.anulacion(9, 3))
    another_process_holds(monkeypatch, viajes)
    hacer_ronda()
    assert states(relevo) == ("aceptada", "activada") and first.exists()


def test_a_channel_for_everyone_holds_those_with_no_other(relevo, remote):
    run("canal", "portal", *remote.options(puerto=free_port()))
    hacer_ronda()
    assert states(relevo) == ("activada", "aceptada")


@pytest.mark.parametrize("trouble", ["down", "paused", "unreadable"])
def test_a_channel_that_cannot_be_read_is_waited_for_an_hour(relevo, remote, settings, trouble):
    if trouble == "unreadable":
        settings.MAX_MB_ARCHIVO = settings.MAX_MB_MENSAJE = 1
        remote.put("enorme.zip", bytes(2 << 20))
    else:
        Canal.objects.update(**{"puerto": free_port()} if trouble == "down" else {"activo": False})
    for hour, state in (("10:00", "aceptada"), ("10:59:59", "aceptada"), ("11:00", "activada")):
        relevo.go_to(DAY, hour)
        hacer_ronda()
        assert states(relevo) == (state, "activada")


def test_a_backlog_is_waited_for_however_long_it_takes(relevo, remote, monkeypatch):
    for name in "abc":
        remote.put(name, NEW.anulacion(9, 1) if name == "c" else b"%PDF-1.7 una carta")
    monkeypatch.setattr("atr.transporte.recogida.time", clock := SimpleNamespace())
    for hour in ("10:00", "12:00", "14:00"):
        relevo.go_to(DAY, hour)
        clock.monotonic = lambda: 0
        before(monkeypatch, "borrar", lambda: setattr(clock, "monotonic", lambda: float("inf")))
        hacer_ronda()
        assert states(relevo) == ("aceptada", "activada")
    assert relevo.request(SWITCH).anulacion_id


@pytest.mark.parametrize("name", ["a.xml", "a.xml.part"])
def test_a_file_that_is_being_uploaded_is_waited_for(relevo, remote, name):
    remote.put(name, NEW.anulacion(9, 1)[:200])
    hacer_ronda()
    assert states(relevo) == ("aceptada", "activada")


@pytest.mark.parametrize("arriving", [None, 0, 20], ids=["whole", "in that second", "still growing"])
def test_a_request_goes_before_the_annulment_that_came_with_it(relevo, remote, arriving):
    hacer_ronda()
    relevo.go_to(DAY, "10:01")
    remote.put("A103.xml", NEW.anulacion(9, 3), age=arriving or 0)
    if arriving is not None:
        remote.put("A142.xml", NEW.cambio(3, 3)[:200])
        hacer_ronda()
        relevo.go_to(DAY, "10:05")
    remote.put("A142.xml", NEW.cambio(3, 3))
    hacer_ronda()
    assert relevo.request(NEW.id("A1_42", 3)).anulacion_id
