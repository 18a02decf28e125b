"""Django settings. An installation changes them through the environment (docs/operations.md)."""

import secrets
from pathlib import Path
from typing import Any

import dj_database_url

from atr.sitio import entorno

SITIO = Path(__file__).resolve().parent
# A wheel carries templates/, static/ and fixtures/ inside this package; a checkout has them at its top.
INSTALADO = (SITIO / "templates").is_dir()
RECURSOS = SITIO if INSTALADO else SITIO.parent.parent

DATOS = Path(entorno.texto("RELEVO_DATOS", "~/relevo-datos" if INSTALADO else str(RECURSOS / "datos")))
DATOS = DATOS.expanduser().absolute()
GRUPO_BUZON = entorno.texto("RELEVO_GRUPO_BUZON")
CARPETA_XSD = entorno.texto("RELEVO_XSD")

MAX_MB_MENSAJE = entorno.entero("RELEVO_MAX_MB_MENSAJE", 100)
MAX_MB_ARCHIVO = entorno.entero("RELEVO_MAX_MB_ARCHIVO", 1024)
MAX_ENTRADAS_ARCHIVO = entorno.entero("RELEVO_MAX_ENTRADAS_ARCHIVO", 200_000)
MAX_NIVELES_ARCHIVO = entorno.entero("RELEVO_MAX_NIVELES_ARCHIVO", 3)
MAX_NIVELES_XML = entorno.entero("RELEVO_MAX_NIVELES_XML", 50)


def _clave_secreta() -> str:
    try:
        return entorno.texto("RELEVO_CLAVE_SECRETA") or (DATOS / "clave_secreta").read_text().strip()
    except (FileNotFoundError, NotADirectoryError):
        # No installation yet: `preparar` stores this one.
        return secrets.token_urlsafe(50)
    except PermissionError:
        raise SystemExit(f"No hay permiso para leer la carpeta de datos {DATOS}.") from None


def _base_de_datos() -> dict[str, Any]:
    if url := entorno.texto("DATABASE_URL"):
        if not url.startswith(("postgres://", "postgresql://")):
            raise SystemExit("DATABASE_URL debe ser una dirección de PostgreSQL (postgresql://…).")
        return dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATOS / "relevo.sqlite3",
        "CONN_MAX_AGE": 60,
        "OPTIONS": {
            # IMMEDIATE takes the write lock at BEGIN: it stands in for row locks.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            # FULL, because inbox files are moved and messages published on the strength of a commit.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-32000",
        },
    }


SECRET_KEY = _clave_secreta()
DATABASES = {"default": _base_de_datos()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DEBUG = False
ALLOWED_HOSTS = entorno.lista("RELEVO_HOSTS") or ["127.0.0.1", "localhost", "[::1]"]

INSTALLED_APPS = [
    "reclamaciones",
    "atr",
    "maestras",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_q",
    "django_tables2",
    "django_filters",
    "crispy_forms",
    "crispy_bootstrap5",
    "bootstrap",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "atr.web.intermedios.zona_horaria",
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "hoy"

ROOT_URLCONF = "atr.sitio.urls"
WSGI_APPLICATION = "atr.sitio.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RECURSOS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

STATIC_URL = "/static/"
STATICFILES_DIRS = [RECURSOS / "static"]
# Served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "es"
TIME_ZONE = "Europe/Madrid"
USE_TZ = True

Q_CLUSTER = {
    "name": "relevo",
    "label": "Cola de tareas",
    "orm": "default",
    "workers": entorno.entero("RELEVO_TRABAJADORES", 2),
    "timeout": 3000,
    "retry": 3600,
    "ack_failures": True,
    "catch_up": False,
    "poll": 1,
    "save_limit": 50,
    "log_level": "WARNING",
}
