"""What goes into a backup's file and comes out of it, and how a failure is told."""

import errno
import os
import tarfile
from contextlib import contextmanager

import pytest
from django.core.management import call_command

from atr.buzon import carpetas
from atr.explotacion.copias import archivo, copia, copiar, restauracion
from atr.listados import salud
from maestras.herramientas.errores import ErrorDeNegocio


@pytest.fixture
def backup(relevo, settings, tmp_path, monkeypatch):
    """The test's own transaction allows no snapshot: the tests with real processes take one."""

    @contextmanager
    def snapshot(path):
        yield path.touch()

    def read(file, path):
        if "ilegible" in path.name:
            raise OSError(errno.EIO, "error de lectura", str(path))
        return file.read()

    monkeypatch.setattr(copia, "_instantanea", snapshot)
    monkeypatch.setattr(archivo, "_trozo", read)
    (settings.DATOS / "clave_secreta").write_text("clave")
    return tmp_path / "copia.tar.gz"


def told():
    return " ".join(str(problem) for problem in salud.problemas() if problem.area == salud.COPIAS)


def test_files_keep_their_place_and_their_time_to_the_nanosecond(backup, settings, tmp_path):
    names = ["buzon/entrada/canal@a/z\udcf1.xml", "buzon/entrada/a.xml", "buzon/nueva/b.csv", "subidas/x/0"]
    times = {name: 1_796_000_000_000_000_001 + number for number, name in enumerate(names)}
    for name, moment in times.items():
        (settings.DATOS / name).parent.mkdir(parents=True, exist_ok=True)
        (settings.DATOS / name).write_bytes(b"x")
        os.utime(settings.DATOS / name, ns=(moment, moment))
    os.mkfifo(carpetas.ruta("entrada") / "tubo")
    (carpetas.ruta("entrada") / "enlace").symlink_to(settings.DATOS / "clave_secreta")
    copiar(backup)
    archivo.extraer(backup, out := tmp_path / "out")
    assert {name: (out / name).stat().st_mtime_ns for name in names} == times
    assert sorted(path.name for path in (out / "buzon/entrada").iterdir()) == ["a.xml", "canal@a"]


def test_an_unreadable_file_that_was_already_read_is_only_named(backup, tmp_path):
    for name in ("ilegible.xml", "z.xml"):
        (carpetas.ruta("rechazados") / name).touch()
    copiar(backup, (notices := []).append)
    archivo.extraer(backup, tmp_path / "out")
    assert [path.name for path in (tmp_path / "out/buzon/rechazados").iterdir()] == ["z.xml"]
    assert "ilegible.xml" in notices[0] and told() == ""


def test_a_backup_that_lacks_a_waiting_file_is_written_and_is_a_problem(backup):
    (carpetas.ruta("entrada") / "ilegible.xml").touch()
    with pytest.raises(ErrorDeNegocio, match=r"le faltan.*ilegible\.xml"):
        copiar(backup)
    assert backup.exists() and "le faltan" in told()


def test_a_failed_backup_keeps_the_last_one_and_is_told_until_another_works(backup, monkeypatch):
    def full(path):
        raise OSError(errno.ENOSPC, "")

    backup.write_text("la de ayer")
    with monkeypatch.context() as patch, pytest.raises(ErrorDeNegocio, match="disco está lleno"):
        patch.setattr(carpetas, "sincronizar", full)
        copiar(backup)
    assert backup.read_text() == "la de ayer" and "disco está lleno" in told()
    copiar(backup)
    assert told() == ""


@pytest.mark.parametrize(("name", "kind"), [("../x", tarfile.REGTYPE), ("buzon/x", tarfile.SYMTYPE)])
def test_only_files_and_folders_of_the_data_folder_are_restored(tmp_path, name, kind):
    with tarfile.open(tmp_path / "a.tar.gz", "w:gz") as archive:
        member = tarfile.TarInfo(name)
        member.type = kind
        archive.addfile(member)
    with pytest.raises(tarfile.TarError):
        archivo.extraer(tmp_path / "a.tar.gz", tmp_path / "out")


def test_a_backup_of_a_later_version_is_refused(db):
    with pytest.raises(ErrorDeNegocio, match="posterior"):
        restauracion._exigir_version_conocida({("atr", "0001_initial"), ("atr", "9999_futura")})


@pytest.mark.parametrize("command", ["procesar", "preparar"])
def test_nothing_runs_on_half_a_restore(relevo, settings, capsys, command):
    (settings.DATOS / settings.TALLER_DE_RESTAURACION).mkdir()
    with pytest.raises(SystemExit):
        call_command(command)
    assert "restauración sin terminar" in capsys.readouterr().err
