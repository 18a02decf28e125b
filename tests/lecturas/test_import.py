"""Tables of readings."""

from datetime import date
from io import BytesIO, StringIO
from random import Random

import pytest
from django.core.management import call_command

from atr.demo.datos import cups
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.importacion import lecturas
from maestras.models import CambioMaestro, Contador, Lectura
from maestras.senales import puntos_cambiados


@pytest.fixture(autouse=True)
def points(relevo):
    relevo.configure(kwh_por_m3=10)
    relevo.gas_points(1, 2)
    relevo.power_points(3)


def load(*rows, header="cups;fecha;lectura", **options):
    """Rows start with the point's number. Returns (new, corrected, unchanged), and the refusals."""
    text, refused = "\n".join([header, *(cups(int(row[0])) + row[1:] for row in rows)]), []
    summary = lecturas.importar_lecturas(
        BytesIO(text.encode()), nombre="l.csv", actor="x", hoy=date(2026, 12, 3), al_rechazar=refused.append, **options
    )
    assert summary.rechazados == len(refused)
    return (summary.nuevos, summary.modificados, summary.sin_cambios), refused


def stored(*fields):
    return list(
        Lectura.objects.order_by("punto__cups", "fecha", "pk").values_list(*fields or ["valor"], flat=not fields)
    )


def test_any_order_gives_the_same_and_loading_again_changes_nothing(monkeypatch):
    monkeypatch.setattr(lecturas, "FILAS_POR_LOTE", 3)
    rows = [f"{n};01/{month}/2026;{month * 10}" for n in (1, 2) for month in range(1, 9)] + ["1;15/04/2026;4"]
    Random(1).shuffle(rows)
    counts, (refusal,) = load(*rows)
    assert counts == (16, 0, 0) and f"línea {rows.index('1;15/04/2026;4') + 2}" in refusal
    assert "40 m³ el 01/04/2026" in refusal
    log = CambioMaestro.objects.count()
    assert load(*rows) == ((0, 0, 16), [refusal])
    assert stored() == [month * 10 for month in range(1, 9)] * 2 and CambioMaestro.objects.count() == log


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("9;01/12/2026;5", "no es un punto de la distribuidora"),
        ("1;04/12/2026;5", "fecha futura"),
        ("1;01/12/2026;", "no puede estar vacía"),
        ("1;01/12/2026;-5", "entre 0 y"),
        ("1;01/12/2026;5,5", "m³ enteros"),
        ("1;01/12/2026;1,090", "ambiguo"),
        ("3;01/12/2026;1010,257", "más de 2 decimales"),
        ("3;01/12/2026;10000000000", "no pasa de 9.999.999.999,99"),
        ("3;01/12/2026;10,257", "escriba 10257, o hasta 2 decimales"),
        ("2;01/12/2026;8", "ya está en la línea 2"),
    ],
)
def test_a_bad_row_is_refused_alone(row, cause):
    counts, (refusal,) = load("2;01/12/2026;1.007", row, "2;2026-12-01;1007,0")
    assert counts == (1, 0, 0) and "línea 3" in refusal and cause in refusal
    assert stored() == [1007]


@pytest.mark.parametrize("decimal", ["2.15", "0.750", "1010.250", "1,010.5"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_point_and_three_digits_is_ambiguous_if_any_row_has_a_decimal_point(monkeypatch, decimal, order):
    monkeypatch.setattr(lecturas, "FILAS_POR_LOTE", 1)
    rows = ["1;01/11/2026;1.000;", "3;01/11/2026;4.907;AS", f"3;01/11/2026;{decimal};AE"]
    counts, refusals = load(*rows[::order], header="cups;fecha;lectura;magnitud")
    assert counts == (1, 0, 0) and stored("magnitud") == [("AE",)]
    assert [f"es ambiguo, porque en este fichero el punto separa decimales («{decimal}»" in r for r in refusals] == [
        True,
        True,
    ]


def test_a_point_is_one_of_thousands_beside_decimal_commas():
    load("3;01/11/2026;4.907", "3;02/11/2026;4.910,5", "1;01/11/2026;1.234.567")
    assert stored() == [1234567, 4907, 4910.5]


def test_the_type_has_two_names_which_must_agree():
    rows = ("1;01/11/2026;5;;Estimada", "1;02/11/2026;6;cliente;autolectura", "1;03/11/2026;7;real;estimada")
    _, (refusal,) = load(*rows, header="cups;fecha;lectura;tipo;Tipo de lectura")
    assert "dice «estimada», y la columna «tipo» dice «real»" in refusal
    assert stored("tipo") == [("estimada",), ("cliente",)]


def test_a_table_with_no_column_of_values_is_refused_whole():
    with pytest.raises(ErrorDeNegocio, match="falta la columna «lectura»"):
        load("1;01/12/2026;5", header="cups;fecha;valor")


def test_readings_of_the_same_day_are_corrected_together_and_logged():
    load("1;01/10/2026;100", "1;01/11/2026;200")
    assert load("1;01/10/2026;300", "1;01/11/2026;400") == ((0, 2, 0), [])
    assert stored() == [300, 400]
    assert CambioMaestro.objects.latest("pk").cambios == {"Lectura del 01/11/2026": ["200 m³", "400 m³"]}
    assert load("1;01/10/2026;401")[0] == (0, 0, 0)


def test_a_sent_reading_is_kept_beside_its_correction():
    load("1;01/11/2026;200")
    Lectura.objects.update(solicitud="A1_42/0101/1")
    assert load("1;01/11/2026;205")[0] == (1, 0, 0)
    assert load("1;01/11/2026;205")[0] == (0, 0, 1)
    assert stored("valor", "solicitud") == [(200, "A1_42/0101/1"), (205, "")]


def test_an_old_reading_and_a_years_history_are_both_consulted():
    load("1;01/01/2026;500", "2;01/11/2025;0")
    load("2;01/11/2026;36500;S", header="cups;fecha;lectura;confirmar")
    counts, (refusal,) = load("1;01/12/2026;499", "2;01/12/2026;39500")
    assert counts == (1, 0, 0) and "500 m³ el 01/01/2026" in refusal


def test_confirming_marks_only_the_readings_that_needed_it():
    load("1;01/10/2026;500;S", "1;01/11/2026;50;sí", header="CUPS;Fecha;Lectura;Confirmar")
    assert stored("valor", "confirmada") == [(500, False), (50, True)]


def test_a_reading_goes_to_the_meter_named_or_else_to_that_of_its_day(relevo):
    old = relevo.point(1).contador
    load("1;01/11/2026;900")
    Contador.objects.filter(pk=old.pk).update(hasta="2026-11-01")
    new = Contador.objects.create(punto=old.punto, numero="0077", desde="2026-11-01")
    rows = ("1;01/10/2026;800;", "1;01/11/2026;900;", "1;01/11/2026;0;77", "1;01/12/2026;30;", "1;02/12/2026;31;78")
    counts, (refusal,) = load(*rows, header="cups;fecha;lectura;contador_numero")
    assert counts == (3, 0, 1) and "«78» no es un contador del punto" in refusal
    assert stored("valor", "contador") == [(800, old.pk), (900, old.pk), (0, new.pk), (30, new.pk)]


def test_electricity_has_periods_and_magnitudes_and_gas_has_neither():
    rows = ["3;01/11/2026;1.200;80,5;0;;", "3;01/11/2026;4,6;3;;Potencia máxima;"]
    rows += ["3;02/11/2026;1201;81;0;AE;Del cliente"]
    bad = ("3;02/11/2026;4.600;3;;PM;", "1;01/11/2026;5;6;;;")
    counts, refusals = load(*rows, *bad, header="cups;fecha;Lectura P1;lectura_p2;lectura_p3;magnitud;tipo")
    assert counts == (3, 0, 0) and "ambiguo" in refusals[0] and "es de gas" in refusals[1]
    assert [(m, kind, float(p1), float(p2)) for m, kind, p1, p2 in stored("magnitud", "tipo", "p1", "p2")] == [
        ("AE", "real", 1200, 80.5),
        ("PM", "real", 4.6, 3),
        ("AE", "cliente", 1201, 81),
    ]


def test_only_the_points_that_changed_are_announced():
    load("1;01/11/2026;5")
    heard = []

    def listen(cups, **_):
        heard.extend(cups)

    puntos_cambiados.connect(listen)
    load("1;01/11/2026;5", "2;01/11/2026;5")
    assert heard == [cups(2)]


def test_the_command_simulates_and_then_loads(tmp_path):
    (table := tmp_path / "l.csv").write_text(f"cups,fecha,lectura\n{cups(1)},01/11/2026,5\n{cups(1)},02/11/2026,4\n")
    for options, kept in ((["--simular"], []), ([], [5])):
        out, err = StringIO(), StringIO()
        with pytest.raises(SystemExit):
            call_command("importar_lecturas", table, *options, stdout=out, stderr=err)
        assert "Nuevos: 1" in out.getvalue() and "línea 3" in err.getvalue() and stored() == kept
