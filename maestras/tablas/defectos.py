"""The defects that a new installation starts with."""

from maestras.models import Defecto
from maestras.tablas import cnmc

# The CNMC's anomalies of a household's installation and appliances.
_DE_UN_HOGAR = range(1, 25)


def de_la_cnmc() -> dict[str, str]:
    return cnmc.etiquetas("TAULA_ANOMALIA_INSTALACION")


def cargar_defectos() -> None:
    """Only into an empty table. The CNMC's lists each again as A01 to A24, with an M before the major ones."""
    if Defecto.objects.exists():
        return
    etiquetas = de_la_cnmc()
    Defecto.objects.bulk_create(
        Defecto(codigo=f"{n:03}", descripcion=etiquetas[f"{n:03}"], critico=etiquetas[f"A{n:02}"].startswith("M - "))
        for n in _DE_UN_HOGAR
    )
