"""Read settings from the environment, refusing a bad value in Spanish.

environs refuses in English, takes a blank variable for a value, knows no «sí», and adds 27 ms to every command.
"""

import os
import tomllib
from collections.abc import Iterable
from ipaddress import ip_address
from pathlib import Path

SITIO = Path(__file__).resolve().parent
# A wheel carries templates/, static/ and fixtures/ inside this package; a checkout has them at its top.
INSTALADO = (SITIO / "templates").is_dir()
RECURSOS = SITIO if INSTALADO else SITIO.parent.parent
# Set by atr.sitio.cuenta, to the user that root has become.
CUENTA = "RELEVO_CUENTA"


def version() -> str:
    if INSTALADO:
        from importlib.metadata import version

        return version("relevo")
    return str(tomllib.loads((RECURSOS / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"])


def carpeta_de_datos() -> Path:
    por_defecto = "~/relevo-datos" if INSTALADO else str(RECURSOS / "datos")
    return Path(texto("RELEVO_DATOS", por_defecto)).expanduser().absolute()


def texto(nombre: str, por_defecto: str = "") -> str:
    return os.environ.get(nombre, "").strip() or por_defecto


def entero(nombre: str, por_defecto: int) -> int:
    valor = texto(nombre, str(por_defecto))
    if not valor.isdecimal() or int(valor) == 0:
        raise SystemExit(f"La variable {nombre} vale «{valor}» y debe ser un número entero mayor que cero.")
    return int(valor)


def activado(nombre: str) -> bool:
    valor = texto(nombre, "0").lower()
    if valor not in {"0", "1", "n", "s", "no", "si", "sí", "false", "true"}:
        raise SystemExit(f"La variable {nombre} vale «{valor}» y debe ser 1 o 0.")
    return valor in {"1", "s", "si", "sí", "true"}


def lista(nombre: str) -> list[str]:
    return [parte.strip() for parte in texto(nombre).split(",") if parte.strip()]


def con_https(nombres: Iterable[str]) -> bool:
    """Any name but this machine's own means HTTPS. RELEVO_HTTPS=0 waives it only within a private network."""
    pedido = activado("RELEVO_HTTPS")
    sin_cifrar = {"propio", "privado"} if texto("RELEVO_HTTPS") else {"propio"}
    return pedido or not set(map(alcance, nombres)) <= sin_cifrar


def alcance(nombre: str) -> str:
    """From where a name can be reached: "propio", "privado" or "publico"."""
    nombre = nombre.lower().strip("[]").rstrip(".")
    try:
        direccion = ip_address(nombre)
    except ValueError:
        dominio = nombre.rpartition(".")[2]
        propio, privado = dominio == "localhost", dominio in ("local", "internal", "lan") or dominio == nombre != "*"
    else:
        propio, privado = direccion.is_loopback, direccion.is_private
    return "propio" if propio else "privado" if privado else "publico"
