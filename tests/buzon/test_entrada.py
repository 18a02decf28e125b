import os
import time

import pytest

from atr.buzon import carpetas
from atr.explotacion.ronda import hacer_ronda
from atr.models import Fichero, Solicitud
from tests.formatos.test_archivos import archive
from tests.installation import NEW, THIRD


@pytest.fixture(autouse=True)
def points(relevo):
    relevo.gas_points(1, 2, 3)


def names(folder):
    return sorted(path.name for path in carpetas.ruta(folder).rglob("*") if not path.is_dir())


def test_files_go_to_procesados_or_to_rechazados_beside_their_cause(relevo, drop):
    drop("0101/bueno", NEW.cambio(1, 1))
    drop("mezcla.zip", archive({"a.xml": NEW.cambio(2, 2), "b.xml": b""}))
    assert len(relevo.sent()) == 4
    assert (names("entrada"), names("procesados")) == ([], ["bueno"])
    assert names("rechazados") == ["mezcla.zip", "mezcla.zip.error.txt"]
    assert (
        "mezcla.zip/b.xml: El fichero está vacío" in (carpetas.ruta("rechazados") / "mezcla.zip.error.txt").read_text()
    )


def test_files_are_decided_in_order_of_arrival(relevo, drop):
    drop("a.xml", THIRD.cambio(1, 1), age=100)
    drop("b.xml", NEW.cambio(1, 1), age=200)
    relevo.sent()
    assert (relevo.state(NEW.id("A1_42", 1)), relevo.state(THIRD.id("A1_42", 1))) == ("aceptada", "rechazada")


@pytest.mark.parametrize("name", [".oculto.xml", "a.xml.part", "a.FILEPART", "a.tmp"])
def test_a_file_in_transit_is_left(relevo, drop, name):
    drop(name, NEW.cambio(1, 1))
    assert (relevo.sent(), names("entrada")) == ([], [name])


@pytest.mark.parametrize("whole", [NEW.cambio, lambda *numbers: archive({"a.xml": NEW.cambio(*numbers)})])
def test_an_incomplete_file_is_left_for_a_minute_with_those_behind_it(relevo, drop, whole):
    drop("a", whole(1, 1)[:200], age=59)
    drop("b", whole(2, 2), age=0)
    drop("c", whole(3, 3), age=120)
    assert len(relevo.sent()) == 2
    assert (names("entrada"), Fichero.objects.count()) == (["a", "b"], 1)
    relevo.go_to("2026-12-03", "10:01")
    assert len(relevo.sent()) == 2
    assert (names("entrada"), names("rechazados")) == ([], ["a", "a.error.txt"])


def test_a_name_that_comes_again_overwrites_nothing(relevo, drop):
    for number in (1, 2):
        drop("cambio.xml", NEW.cambio(number, number))
        assert len(relevo.sent()) == 2
    assert names("procesados") == ["cambio.xml", "cambio_2.xml"]


def test_a_name_used_for_years_is_not_counted_from_the_start(relevo, drop, monkeypatch):
    for name in ("A102.xml", *(f"A102_{number}.xml" for number in range(2, 1001))):
        (carpetas.ruta("procesados") / name).touch()
    drop("A102.xml", NEW.cambio(1, 1))
    looks, lexists = [], os.path.lexists
    monkeypatch.setattr(os.path, "lexists", lambda path: looks.append(path) or lexists(path))
    relevo.sent()
    assert (carpetas.ruta("procesados") / "A102_1001.xml").read_bytes() == NEW.cambio(1, 1) and len(looks) < 30


def test_an_emptied_subfolder_goes_unless_someone_is_writing_to_it(relevo, drop):
    ages = {"quieta": 120, "en_uso": 5, "fija": 120, "canal@portal": 120}
    for number, name in enumerate(("quieta", "en_uso", "fija"), 1):
        drop(f"{name}/a.xml", NEW.cambio(number, number))
    drop("fija/.conservar", b"")
    for name, age in ages.items():
        (folder := carpetas.ruta("entrada") / name).mkdir(exist_ok=True)
        os.utime(folder, (time.time() - age,) * 2)
    assert len(relevo.sent()) == 6
    assert sorted(path.name for path in carpetas.ruta("entrada").iterdir()) == ["canal@portal", "en_uso", "fija"]


@pytest.mark.parametrize("name", [os.fsdecode("señal.xml".encode("latin-1")), "ñ" * 125 + ".xml", "a\nb.xml"])
def test_any_name_will_do(relevo, drop, name):
    drop(name, b"<roto>")
    relevo.sent()
    assert (names("entrada"), len(names("rechazados"))) == ([], 2)
    assert Fichero.objects.get().nombre.isprintable()


def test_a_link_is_not_followed(relevo, tmp_path):
    (tmp_path / "private").write_bytes(NEW.cambio(1, 1))
    (carpetas.ruta("entrada") / "link.xml").symlink_to(tmp_path / "private")
    assert relevo.sent() == []
    assert (Fichero.objects.get().contenido, (tmp_path / "private").exists()) == (None, True)


def test_a_file_that_cannot_be_moved_is_reported_and_not_read_again(relevo, drop):
    drop("a.xml", NEW.cambio(1, 1))
    carpetas.ruta("procesados").rmdir()
    carpetas.ruta("procesados").touch()
    assert "sigue en el buzón" in hacer_ronda().problemas[0]
    carpetas.ruta("procesados").unlink()
    assert len(relevo.sent()) == 2
    assert (names("procesados"), Fichero.objects.count()) == (["a.xml"], 1)


def test_a_run_past_its_time_leaves_the_rest_for_the_next(relevo, drop):
    drop("a.xml", NEW.cambio(1, 1))
    hacer_ronda(segundos=-1)
    assert (names("entrada"), Solicitud.objects.count()) == (["a.xml"], 0)


def test_a_step_that_fails_does_not_keep_the_answers_from_going_out(relevo, drop, monkeypatch):
    monkeypatch.setattr("atr.explotacion.ronda.aplicar_vencimientos", lambda *arguments: 1 / 0)
    drop("a.xml", NEW.cambio(1, 1))
    result = hacer_ronda()
    assert (result.enviados, result.problemas) == (
        2,
        ["Error interno (ZeroDivisionError) en el paso «vencer» de la ronda."],
    )
