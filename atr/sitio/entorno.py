"""Read settings from the environment, refusing a bad value in Spanish."""

import os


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
