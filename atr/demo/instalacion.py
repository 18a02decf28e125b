"""The demo installation: its settings, users and sample files."""

import secrets
import zipfile
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group
from django.db import connection
from django.utils import timezone

from atr.demo import datos, electricidad, festivos, mensajes
from atr.demo.accesos import poner_accesos
from atr.demo.historia import DIAS, LIBRES_PARA_EJEMPLOS, Historia
from atr.demo.mesa import AGENTES, lectura
from atr.demo.respuestas import poner_respuestas
from atr.explotacion.instalacion import preparar
from atr.nucleo import lugar
from atr.nucleo.permisos import ADMINISTRACION
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Distribuidora

__all__ = ["DIAS", "USUARIOS", "crear", "es_demo", "escribir_ejemplos", "esta_completa", "renovar_claves"]

NOMBRE = "Distribuidora de ejemplo (datos inventados)"
USUARIOS = {
    "consulta": "Consulta",
    "contratacion": "Contratación",
    "campo": "Campo",
    "reclamaciones": "Reclamaciones",
    "supervision": "Supervisión",
}
_MARCA, _COMPLETA = lugar.MARCA_DE_DEMO, "Todos los datos de esta instalación son inventados.\n"


def es_demo(carpeta: Path) -> bool:
    return (carpeta / _MARCA).is_file()


def esta_completa(carpeta: Path) -> bool:
    return es_demo(carpeta) and (carpeta / _MARCA).read_text(encoding="utf-8") == _COMPLETA


def crear(avanzar: Callable[[int], None]) -> None:
    """In the installation that the settings name, which must not exist yet."""
    ocupada = settings.DATOS.exists() and any(settings.DATOS.iterdir())
    if ocupada or (connection.vendor != "sqlite" and connection.introspection.table_names()):
        raise ErrorDeNegocio("La demostración solo se crea en una carpeta de datos y una base de datos vacías.")
    settings.DATOS.mkdir(0o700, parents=True, exist_ok=True)
    (settings.DATOS / _MARCA).touch()
    codigos = {"codigo_gas": datos.DISTRIBUIDORA, "codigo_electricidad": datos.DISTRIBUIDORA}
    preparar({"nombre": NOMBRE, "comunidad": "MD", **codigos}, actor="demo")
    timezone.activate(Distribuidora.actual().zona)
    festivos.poner_festivos(timezone.localdate().year)
    for nombre, rol in {"demo": ADMINISTRACION, **USUARIOS}.items():
        usuario = get_user_model().objects.create_user(nombre, is_staff=True)
        usuario.groups.add(Group.objects.get(name=rol))
    poner_respuestas()
    Historia().contar(avanzar)
    poner_accesos()
    (settings.DATOS / _MARCA).write_text(_COMPLETA, encoding="utf-8")


def renovar_claves() -> str:
    clave = secrets.token_hex(6)
    get_user_model().objects.filter(username__in=["demo", *USUARIOS]).update(password=make_password(clave))
    return clave


def escribir_ejemplos() -> Path:
    """Messages dated today, about points that the demo's history leaves alone."""
    vigente, nuevo = (mensajes.Remitente(codigo) for codigo in list(AGENTES)[:2])
    en_servicio, gas_libre, luz_libre = LIBRES_PARA_EJEMPLOS
    lote, hoy = BytesIO(), timezone.localdate()
    para_hoy: dict[str, Any] = {"modeffectdate": "04", "reqtransferdate": hoy}
    with zipfile.ZipFile(lote, "w", zipfile.ZIP_DEFLATED) as archivo:
        for numero in range(10, 20):
            archivo.writestr(f"cambio-{numero}.xml", nuevo.cambio_simple(900_000 + numero, en_servicio + numero))
    inverosimil = lectura(en_servicio + 19, hoy) | {"lectura": 12}
    ejemplos = {
        "cambio.xml": nuevo.cambio_simple(900_001, en_servicio, **para_hoy),
        "cambio-con-producto.xml": nuevo.cambio(900_020, en_servicio + 7),
        "modificacion.xml": vigente.modificacion(900_021, en_servicio + 8, **para_hoy),
        "lecturas.csv": datos.tabla([*(lectura(en_servicio + n, hoy) for n in range(10, 19)), inverosimil]),
        "cambio-de-titular.xml": nuevo.cambio_con_modificacion(900_002, en_servicio + 1, **para_hoy),
        "cambio-que-se-rechaza.xml": nuevo.cambio(900_003, en_servicio + 2, documentnum=datos.nif(1)),
        "cambio-que-no-entra.xml": nuevo.cambio(900_004, en_servicio + 3).replace(b"date>05<", b"date>55<"),
        "baja.xml": vigente.baja(900_005, en_servicio + 4),
        "corte.xml": vigente.actuacion(900_006, en_servicio + 5),
        "corte_y_su_anulacion.xml": vigente.anulacion_por_referencia(900_007, 900_006),
        "reclamacion.xml": vigente.reclamacion(900_008, en_servicio + 6),
        "alta-de-gas.xml": nuevo.alta_de_gas(900_009, gas_libre),
        "alta-de-electricidad.xml": nuevo.alta_electrica(900_009, luz_libre),
        "cambio-de-electricidad.xml": mensajes.Remitente("0790").c1(900_010, electricidad.PARA_EJEMPLOS),
        "diez-cambios.zip": lote.getvalue(),
    }
    carpeta = Path(settings.DATOS, "ejemplos")
    carpeta.mkdir(exist_ok=True)
    for nombre, contenido in ejemplos.items():
        (carpeta / nombre).write_bytes(contenido)
    return carpeta
