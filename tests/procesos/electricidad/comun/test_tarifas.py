"""The arithmetic of tariffs and powers."""

import pytest

from atr.procesos.electricidad.comun import tarifas


@pytest.mark.parametrize(
    ("watts", "kind"),
    [
        *((1, "05"), (15_000, "05"), (15_001, "04"), (50_000, "04"), (50_001, "03")),
        *((450_000, "03"), (450_001, "02"), (9_999_999, "02"), (10_000_000, "01")),
    ],
)
def test_the_measuring_points_type_follows_the_highest_power(watts, kind):
    assert tarifas.tipo_de_punto_de_medida([0, watts, 1]) == kind


def test_a_household_power_is_standard_or_a_multiple_of_100():
    allowed = [0, 100, 345, 3450, 5750, 14_490, 3464, 13_856, 9873, 1905, 190, 191, 4700]
    assert list(filter(tarifas.es_contratable, [*allowed, 1, 4601, 4650, 3463, 3465, 14_999])) == allowed


@pytest.mark.parametrize(
    ("tariff", "fits", "does_not_fit"),
    [
        ("018", [(15_000, 0), (100, 15_000)], [(4600,), (4600,) * 3, (0, 0), (100, 15_001)]),
        ("019", [(1,) * 5 + (15_001,)], [(20_000,) * 2, (15_000,) * 6]),
        ("027", [(16_000,) * 6], [(15_000,) * 6]),
        ("020", [(1,) * 6], [(0,) * 6, (20_000,) * 5]),
    ],
)
def test_each_tariff_has_its_periods_and_its_range(tariff, fits, does_not_fit):
    assert [powers for powers in fits + does_not_fit if tarifas.admite(tariff, powers)] == fits
