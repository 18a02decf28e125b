"""What a new operator types first."""

import os
import re
from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command, get_commands, load_command_class

from atr.sitio import ayuda, cuenta
from atr.sitio.bitacora import SinDatosPersonales
from tests.conftest import PASSWORD
from tests.installation import NEW
from tests.ordenes.conftest import OnDisk

APPS = ("atr", "maestras", "reclamaciones")
OURS = [name for name, app in get_commands().items() if app in APPS and name != "qcluster"]
NOBODY = 65534


def test_the_help_lists_our_commands_and_none_of_djangos():
    assert sorted(re.findall(r"^  (\w+)", ayuda.general(), re.MULTILINE)) == sorted(OURS)


def test_each_commands_help_is_in_spanish():
    for name in OURS:
        text = load_command_class(get_commands()[name], name).create_parser("relevo", name).format_help()
        assert text.startswith(f"Uso: relevo {name}") and not re.search(r"\b(the|options|arguments|show)\b", text)


def test_the_version_is_ours_and_a_mistyped_command_gets_a_hint(tmp_path):
    assert re.fullmatch(r"Relevo \d+\.\d+\.\d+\n", OnDisk(tmp_path).run("--version"))
    assert "¿Quería decir «procesar»?" in OnDisk(tmp_path).run("procesa", status=1)


class TestFirstUser:
    @pytest.fixture
    def run(self, relevo, monkeypatch):
        def command(*arguments, typed=None, status=0):
            monkeypatch.setattr("sys.stdin", keyboard := StringIO("".join(f"{line}\n" for line in typed or ())))
            keyboard.isatty = lambda: typed is not None
            monkeypatch.setattr("getpass.getpass", input)
            output, code = StringIO(), 0
            try:
                call_command(*arguments, stdout=output, stderr=output)
            except SystemExit as stop:
                code = stop.code
            assert code == status, output.getvalue()
            return output.getvalue()

        return command

    def test_asks_again_for_a_mistyped_or_weak_password(self, run):
        output = run("createsuperuser", typed=["ana", "a", "b", "corta", "corta", PASSWORD, PASSWORD])
        assert "no coinciden" in output and "demasiado corta" in output and "«ana» creado" in output
        assert User.objects.get(is_superuser=True).check_password(PASSWORD)

    def test_takes_djangos_options_and_variables(self, run, monkeypatch):
        monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", PASSWORD)
        run("createsuperuser", "--noinput", "--username=ana", "--email=ana@example.org")
        assert User.objects.get(email="ana@example.org").check_password(PASSWORD)
        assert "Ya existe" in run("createsuperuser", "--noinput", "--username=ana", status=1)

    @pytest.mark.parametrize(
        ("typed", "expected"), [(None, "No hay terminal"), (["ana"], "Sin respuesta"), (["a b"], "No se ha creado")]
    )
    def test_a_refusal_creates_nobody(self, run, typed, expected):
        assert expected in run("createsuperuser", typed=typed, status=1)
        assert not User.objects.exists()

    def test_a_lost_password_and_a_lock(self, run, user, client):
        user(username="ana")
        for _ in range(5):
            client.post("/entrar/", {"username": "ana", "password": "mal"})
        run("changepassword", "ana", typed=["otra clave larga"] * 2)
        assert "ya puede entrar" in run("axes_reset_username", "ana")
        assert client.post("/entrar/", {"username": "ana", "password": "otra clave larga"}).status_code == 302
        assert "No existe" in run("changepassword", "eva", status=1)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give files away")
def test_root_leaves_nothing_of_its_own_in_another_users_data(on_disk):
    (on_disk.inbox / "a.xml").write_bytes(NEW.cambio(1, 1))
    for path in (on_disk.data, *on_disk.data.rglob("*")):
        os.chown(path, NOBODY, NOBODY)
    # It is refused where that user can reach neither Python nor the test's folder.
    on_disk.finish(on_disk.start("procesar"), 0, 1)
    assert {path.stat().st_uid for path in on_disk.data.rglob("*")} == {NOBODY}


def test_another_user_is_told_whose_data_it_is(tmp_path, monkeypatch):
    (tmp_path / "clave_secreta").touch()
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    with pytest.raises(SystemExit, match="ejecute la orden como ese usuario"):
        cuenta.ser_el_dueno(tmp_path)


def test_a_403_is_logged_in_one_line(client, user, caplog):
    client.force_login(user())
    assert client.get("/").status_code == 403
    (record,) = (record for record in caplog.records if record.name == "django.request")
    assert SinDatosPersonales().format(record).endswith("WARNING django.request: 403 GET /")
