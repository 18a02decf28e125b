"""What the demo's gas meters show on any day. The estimate never sees this, so it misses by a little."""

from datetime import date
from decimal import Decimal

from maestras.registro.estimacion import anos

KWH_POR_M3 = Decimal("11.5")
# Invented, like the rest: a heating profile.
PESOS = tuple(map(Decimal, ("4", "3.5", "2.8", "1.8", "1", "0.6", "0.5", "0.4", "0.6", "1.2", "2.6", "3.8")))
_ORIGEN = date(2020, 1, 1)


def marca(punto: int, dia: date, kwh_al_ano: int = 8000) -> int:
    # Each household uses its own amount, and leans on the winter more or less than the profile.
    anual, calefaccion = kwh_al_ano * (60 + punto * 37 % 80) // 100, Decimal(punto * 13 % 9) / 8
    pesos = tuple(peso * calefaccion + Decimal("0.4") for peso in PESOS)
    return punto * 53 % 900 + int(anos(_ORIGEN, dia, pesos) * anual / float(KWH_POR_M3))
