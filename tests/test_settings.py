"""What the environment makes of the settings."""

import runpy

import pytest

from atr.sitio import entorno


@pytest.fixture
def given(monkeypatch):
    def load(**environment):
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(entorno.SITIO / "settings.py")

    return load


@pytest.mark.parametrize(
    ("hosts", "asked", "https"),
    [
        ("", "", False),
        ("localhost,127.0.0.2,[::1],relevo.localhost", "", False),
        ("localhost", "1", True),
        ("localhost,relevo.example.org", "", True),
        ("relevo.example.org", "0", True),
        (".org", "0", True),
        ("*", "0", True),
        ("192.168.1.5", "", True),
        ("192.168.1.5,servidor,relevo.internal", "0", False),
    ],
)
def test_a_public_name_means_https(given, hosts, asked, https):
    found = given(RELEVO_HOSTS=hosts, RELEVO_HTTPS=asked)
    assert [found.get(name, False) for name in ("SECURE_SSL_REDIRECT", "SESSION_COOKIE_SECURE")] == [https] * 2


@pytest.mark.parametrize("password", ["se/creta", "12/creta", "se#creta", "12#creta", "12?creta", "se[creta"])
def test_a_database_address_that_cannot_be_read_is_refused_without_its_password(given, password):
    with pytest.raises(SystemExit, match="No se entiende DATABASE_URL") as refusal:
        given(DATABASE_URL=f"postgresql://relevo:{password}@db.example.org/relevo")
    assert "creta" not in str(refusal.value)


def test_a_database_address_may_have_escapes_and_options(given):
    found = given(DATABASE_URL="postgresql://relevo:se%2Fcreta@db.example.org/relevo?user=a@b")["DATABASES"]["default"]
    assert (found["PASSWORD"], found["OPTIONS"]["user"]) == ("se/creta", "a@b")


def test_mail_has_no_sender_and_port_465_speaks_tls_from_the_start(given):
    found = given(RELEVO_SMTP_PUERTO="465", RELEVO_SMTP_TLS="1")
    names = ("DEFAULT_FROM_EMAIL", "EMAIL_BACKEND", "EMAIL_USE_SSL", "EMAIL_USE_TLS")
    assert [found[name] for name in names] == ["", "atr.nucleo.smtp.Servidor", True, False]
