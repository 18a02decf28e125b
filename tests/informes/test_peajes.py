"""Tolls against twelve months of real readings, at 10 kWh a cubic metre and with every day weighing the same."""

from datetime import date
from io import StringIO

import pytest
from django.core.management import call_command

from atr.demo import datos
from atr.informes import peajes
from maestras.models import Movimiento
from tests.installation import TODAY
from tests.procesos.kinds import update_point

DAY = date.fromisoformat(TODAY)


@pytest.fixture
def gas(relevo):
    relevo.configure(kwh_por_m3=10)
    return relevo


def read(relevo, n, *values, **columns):
    """On 1 December 2025, 1 June and 1 December 2026, counting from the last."""
    days = ("2025-12-01", "2026-06-01", "2026-12-01")[-len(values) :]
    rows = [(n, day, value, {"confirmar": "S"} | columns) for day, value in zip(days, values, strict=True)]
    relevo.load_readings(*rows)


def found(day=DAY):
    return list(peajes.revisar(day).puntos.order_by("punto").values_list("resultado", "adecuado", "kwh"))


def test_a_band_includes_its_upper_limit_and_not_its_lower_one(gas):
    gas.gas_points(1, 2, 3, 4)
    for n, used in enumerate((500, 501, 1500, 1501), 1):
        read(gas, n, 100, 200, 100 + used)
    assert found() == [("menos", "R1", 5000), ("mas", "R3", 15010)]
    review = peajes.guardadas(DAY)[0]
    assert review.cuentas == [["R2", "bien", 2], ["R2", "mas", 1], ["R2", "menos", 1]]
    assert [one.punto.cups for one in peajes.detras(review, ["bien"], "R2")] == [datos.cups(2), datos.cups(3)]


def test_only_twelve_months_count_and_a_roll_over_is_followed(gas):
    gas.gas_points(1, contador_digitos=4)
    gas.load_readings((1, "2024-12-01", 1000), (1, "2025-06-01", 5000, {"confirmar": "S"}))
    read(gas, 1, 9900, 9990, 200)
    assert found() == [("menos", "R1", 3000)]


def test_both_meters_count_across_a_change(gas):
    gas.gas_points(1, 2)
    for n in (1, 2):
        gas.load_readings((n, "2025-12-01", 7000))
    gas.load_readings((1, "2026-06-01", 8000))
    for n in (1, 2):
        update_point(gas, n, **datos.contador(50 + n), contador_desde="2026-06-01")
        read(gas, n, 0, 1000, contador_numero=datos.contador(50 + n)["contador_numero"])
    # Nobody read the second point's old meter when it was taken away.
    assert found() == [("mas", "R3", 20000), ("lecturas", "", None)]


def test_too_little_real_history_is_not_judged(gas):
    gas.gas_points(1, 2, 3, 4)
    read(gas, 1, 0, 10)
    read(gas, 2, 0, 5, 10, tipo="estimada")
    gas.load_readings((3, "2024-11-01", 0), (3, "2025-11-01", 10))
    read(gas, 4, 900, 0, 10)
    assert found() == [("lecturas", "", None)] * 4


def test_days_without_supply_do_not_lower_a_toll(gas):
    gas.go_to("2026-02-01")
    gas.gas_points(1, 2)
    for n in (1, 2):
        update_point(gas, n, estado="cortado")
    for n, day in ((1, "2026-03-01"), (2, "2026-09-01")):
        gas.go_to(day)
        update_point(gas, n, estado="en_servicio")
    gas.go_to(TODAY)
    for n in (1, 2):
        read(gas, n, 0, 200, 480)
    assert found() == [("lecturas", "", None)]
    assert ["R2", "bien", 1] in peajes.guardadas(DAY)[0].cuentas


def test_a_point_with_no_toll_is_counted_apart_with_the_one_that_fits(gas):
    gas.gas_points(1, peaje="")
    read(gas, 1, 0, 100, 200)
    assert found() == [("banda", "R1", 2000)]


def test_a_closed_day_keeps_its_first_review_and_a_later_correction_goes_beside_it(gas):
    gas.gas_points(1)
    read(gas, 1, 0, 100, 200)
    gas.go_to("2026-12-10")
    first = peajes.revisar(DAY)
    update_point(gas, 1, peaje="R1")
    gas.load_readings((1, "2026-12-09", 900, {"confirmar": "S"}))
    assert peajes.revisar(DAY) == first and found(date(2026, 12, 10))[0][:2] == ("mas", "R2")
    gas.go_to("2026-12-11")
    read(gas, 1, 800)
    assert found() == []
    assert [one.cuentas for one in peajes.guardadas(DAY)] == [[["R2", "menos", 1]], [["R2", "bien", 1]]]


def test_a_reading_loaded_after_the_day_is_beside_it_even_in_its_first_review(gas):
    gas.gas_points(1)
    gas.go_to("2026-12-10")
    read(gas, 1, 0, 100, 200)
    assert found() == [("menos", "R1", 2000)]
    assert [one.cuentas for one in peajes.guardadas(DAY)] == [[["R2", "lecturas", 1]], [["R2", "menos", 1]]]


@pytest.mark.parametrize("name", ["peajes.csv", "peajes.xlsx"])
def test_importing_the_export_changes_the_tolls_and_nothing_else(gas, tmp_path, name):
    gas.gas_points(1, 2)
    read(gas, 1, 0, 100, 200)
    read(gas, 2, 0, 400, 800)
    gas.go_to("2026-12-10")
    update_point(gas, 1, estado="suspendido_impago")
    call_command("exportar_peajes", tmp_path / name, "--dia", TODAY, stdout=StringIO())
    call_command("importar_puntos", tmp_path / name, stdout=StringIO())
    _, last = Movimiento.objects.order_by("pk")
    assert (last.punto, last.estado, last.cambios) == (gas.point(1), "suspendido_impago", {"peaje": ["R2", "R1"]})
    assert found(date(2026, 12, 10)) == []


def test_no_factor_is_assumed(relevo, tmp_path, capsys):
    with pytest.raises(SystemExit):
        call_command("exportar_peajes", path := tmp_path / "peajes.csv")
    assert "kWh por m³" in capsys.readouterr().err and not path.exists()
