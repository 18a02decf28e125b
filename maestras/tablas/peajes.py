"""The gas tolls' bands of yearly consumption."""

from bisect import bisect_left

# Where each band ends, in kWh, as the tolls' labels say. The eleventh has no end.
_TOPES = (5_000, 15_000, 50_000, 300_000, 1_500_000, 5_000_000, 15_000_000, 50_000_000, 150_000_000, 500_000_000)
BANDAS = {f"R{cifra}": cifra for cifra in range(1, 10)} | {"L0": 10, "L1": 11}


def banda(consumo_anual: int) -> int:
    return bisect_left(_TOPES, consumo_anual) + 1
