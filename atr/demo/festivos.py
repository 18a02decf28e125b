"""The demo's calendar, without which its cuts would be held."""

from datetime import date

from maestras.models import Festivo

_LOCALES = {"San Isidro": (5, 15), "La Almudena": (11, 9)}


def poner_festivos(ano: int) -> None:
    """Around that year. Nothing here is real, so an estimated year is taken as it is."""
    Festivo.objects.update(estimado=False)
    for uno in (ano - 1, ano, ano + 1):
        Festivo.objects.bulk_create(Festivo(fecha=date(uno, *dia), nombre=nombre) for nombre, dia in _LOCALES.items())
