"""The processes that this installation runs. `maestras` cannot import them, so they sign in at start-up."""

# Code → title.
PROCESOS: dict[str, str] = {}


def opciones_de_proceso() -> list[tuple[str, str]]:
    return [(codigo, f"{codigo} · {titulo}") for codigo, titulo in PROCESOS.items()]
