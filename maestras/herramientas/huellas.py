"""The fingerprint of a replaced value. Stored rows and a migration depend on it, so what it gives must not change."""

from hashlib import blake2b


def huella_de_valor(tabla: str, pk: int, columna: str, valor: object) -> int:
    """`valor` is as the change log keeps it. Letter case and leading zeros tell no two values apart."""
    texto = "" if valor in (None, "") else str(valor).casefold().lstrip("0") or "0"
    resumen = blake2b(f"{tabla}|{pk}|{columna}|{texto}".encode(), digest_size=8).digest()
    return int.from_bytes(resumen, signed=True)
