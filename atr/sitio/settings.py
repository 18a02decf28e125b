"""Django settings. An installation changes them through the environment (docs/operations.md)."""

import re
import secrets
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from atr.sitio import entorno

SITIO, INSTALADO, RECURSOS = entorno.SITIO, entorno.INSTALADO, entorno.RECURSOS
CUENTA_ADOPTADA = entorno.texto(entorno.CUENTA)

DATOS = entorno.carpeta_de_datos()
# A folder inside DATOS, there only while a restore is unfinished.
TALLER_DE_RESTAURACION = ".restaurando"
GRUPO_BUZON = entorno.texto("RELEVO_GRUPO_BUZON")
DIAS_SIN_COPIA = entorno.entero("RELEVO_DIAS_SIN_COPIA", 3)
CARPETA_XSD = entorno.texto("RELEVO_XSD")

MAX_MB_MENSAJE = entorno.entero("RELEVO_MAX_MB_MENSAJE", 100)
MAX_MB_ARCHIVO = entorno.entero("RELEVO_MAX_MB_ARCHIVO", 1024)
MAX_ENTRADAS_ARCHIVO = entorno.entero("RELEVO_MAX_ENTRADAS_ARCHIVO", 200_000)
MAX_NIVELES_ARCHIVO = entorno.entero("RELEVO_MAX_NIVELES_ARCHIVO", 3)
MAX_NIVELES_XML = entorno.entero("RELEVO_MAX_NIVELES_XML", 50)
MAX_ATRIBUTOS_XML = entorno.entero("RELEVO_MAX_ATRIBUTOS_XML", 100)
MAX_MB_ESTILOS = entorno.entero("RELEVO_MAX_MB_ESTILOS", 20)
MAX_MB_ADJUNTO = entorno.entero("RELEVO_MAX_MB_ADJUNTO", 20)


def _clave_secreta() -> str:
    try:
        return entorno.texto("RELEVO_CLAVE_SECRETA") or (DATOS / "clave_secreta").read_text().strip()
    except (FileNotFoundError, NotADirectoryError):
        # No installation yet: `preparar` stores this one.
        return secrets.token_urlsafe(50)
    except PermissionError:
        raise SystemExit(f"No hay permiso para leer la carpeta de datos {DATOS}.") from None


def _postgresql(url: str) -> dict[str, Any]:
    # An unescaped / ? or # ends the host early. The rest of the password would pass for the database's name or an
    # option, and be shown in errors.
    with suppress(ValueError):
        partes = urlsplit(url)
        if "@" not in partes.path + partes.fragment and not re.search("(^|&)[^=]*@", partes.query):
            return dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    raise SystemExit(
        "No se entiende DATABASE_URL. Su forma es postgresql://USUARIO:CLAVE@SERVIDOR:PUERTO/BASE, y los signos de "
        "la clave van codificados: / es %2F, ? es %3F, # es %23, [ es %5B y % es %25."
    )


def _base_de_datos() -> dict[str, Any]:
    if url := entorno.texto("DATABASE_URL"):
        if not url.startswith(("postgres://", "postgresql://")):
            raise SystemExit("DATABASE_URL debe ser una dirección de PostgreSQL (postgresql://…).")
        return _postgresql(url)
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATOS / "relevo.sqlite3",
        "CONN_MAX_AGE": 60,
        "OPTIONS": {
            # IMMEDIATE takes the write lock at BEGIN: it stands in for row locks.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            # FULL, because inbox files are moved and messages published on the strength of a commit.
            # The log is copied back every 40 MB and not every 4, which a single batch would fill.
            "init_command": (
                "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-32000; "
                "PRAGMA wal_autocheckpoint=10000"
            ),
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
    "atr.sitio.apps.Administracion",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_q",
    "django_filters",
    "crispy_forms",
    "crispy_bootstrap5",
    "bootstrap",
    "axes",
]

MIDDLEWARE = [
    "atr.web.intermedios.salud_primero",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "atr.web.intermedios.con_los_datos_en_orden",
    "atr.web.intermedios.con_preferencia",
    "atr.web.intermedios.sin_cache",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    # Before the CSRF check, which reads the whole body.
    "atr.web.sesion.ExigirSesion",
    "atr.web.intermedios.LimiteDeAdjuntos",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "atr.web.intermedios.actividad",
    "atr.web.intermedios.zona_horaria",
    "atr.web.intermedios.sin_callejones",
    "atr.web.accesos.con_registro_de_accesos",
    "axes.middleware.AxesMiddleware",
]

# Access: see docs/security.md.
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "hoy"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
# Counted from the last activity: see atr.web.intermedios.actividad.
SESSION_COOKIE_AGE = 60 * entorno.entero("RELEVO_MINUTOS_DE_SESION", 30)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
CSRF_FAILURE_VIEW = "atr.web.errores.formulario_caducado"

# By the pair, so that nobody can lock out a whole office, nor a colleague who works elsewhere.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "atr.web.sesion.bloqueado"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = AXES_VERBOSE = False

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        # Bootstrap draws its ticks and arrows with data: images.
        "img-src": ["'self'", "data:"],
        "connect-src": ["'self'"],
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

HTTPS = entorno.con_https(ALLOWED_HOSTS)
# How many proxies of ours append to X-Forwarded-For. With none, anyone could have written that header.
PROXIES = entorno.entero("RELEVO_PROXIES", 1) if HTTPS or entorno.texto("RELEVO_PROXIES") else 0
if PROXIES:
    AXES_IPWARE_META_PRECEDENCE_ORDER = ("HTTP_X_FORWARDED_FOR", "REMOTE_ADDR")
    # The client's address is the one that the first proxy appended. Strict, ipware would find none if the client
    # had written more before it.
    AXES_IPWARE_PROXY_COUNT, IPWARE_STRICT = PROXIES - 1, False
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

FILE_UPLOAD_HANDLERS = ["atr.web.adjuntos.Receptor"]
DATA_UPLOAD_MAX_NUMBER_FILES = DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreto": {"()": "atr.sitio.bitacora.SinDatosPersonales"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreto"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "WARNING"}},
}

EMAIL_BACKEND = "atr.nucleo.smtp.Servidor"
EMAIL_HOST = entorno.texto("RELEVO_SMTP_HOST", "localhost")
_EXIGE_TLS = entorno.activado("RELEVO_SMTP_TLS")
EMAIL_PORT = entorno.entero("RELEVO_SMTP_PUERTO", 587 if _EXIGE_TLS else 25)
# That port speaks TLS from its first byte.
EMAIL_USE_SSL = EMAIL_PORT == 465
EMAIL_USE_TLS = _EXIGE_TLS and not EMAIL_USE_SSL
EMAIL_HOST_USER = entorno.texto("RELEVO_SMTP_USUARIO")
EMAIL_HOST_PASSWORD = entorno.texto("RELEVO_SMTP_CLAVE")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = entorno.texto("RELEVO_REMITENTE")

ROOT_URLCONF = "atr.sitio.urls"
WSGI_APPLICATION = "atr.sitio.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RECURSOS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            # As an installed application, every command would load it, and psycopg with it.
            "libraries": {"django_tables2": "django_tables2.templatetags.django_tables2"},
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
DJANGO_TABLES2_TEMPLATE = "trabajo/_tabla.html"
DJANGO_TABLES2_TABLE_ATTRS = {"class": "table table-hover"}
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

STATIC_URL = "/static/"
STATICFILES_DIRS = [RECURSOS / "static", ("guia/img", RECURSOS / "docs" / "img")]
# Served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "es"
TIME_ZONE = "Europe/Madrid"
USE_TZ = True
LOCALE_PATHS = [Path(__file__).parent / "idiomas"]
FORMAT_MODULE_PATH = "atr.sitio.idiomas"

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
