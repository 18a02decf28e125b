from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django import forms
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from maestras.campos_de_formulario import CampoCodigo, CampoDecimal, CampoEntero, CampoFecha, CampoTexto, errores_de
from maestras.herramientas import valores as v
from maestras.herramientas.errores import ErrorDeNegocio
from tests.maestras.fabricas import cups

MADRID = ZoneInfo("Europe/Madrid")


@pytest.mark.parametrize(
    ("lector", "esperado", "formas"),
    [
        (v.fecha, date(2026, 12, 3), ["03/12/2026", "3-12-2026", "2026-12-03", "3/12/26", "3 de diciembre de 2026"]),
        (v.fecha, date(2026, 12, 3), ["03/12/2026 0:00", 46359, date(2026, 12, 3), datetime.fromisoformat("20261203")]),
        (v.entero, 12345, ["12345", "12.345", "12 345", "12345,00", "12.345,0", 12345, 12345.0]),
        (v.decimal, Decimal("1234.5"), ["1.234,5", "1234,5", "1234.5", "1,234.5", 1234.5]),
        (v.decimal, Decimal("0.02"), ["0.020", "0,02", "2E-02", 0.02]),
        (v.decimal, Decimal("1.013"), ["1,013", 1.013]),
        (v.booleano, True, ["S", "Sí", "si", "1", "true", "X", True, 1]),
        (v.booleano, False, ["N", "No", "0", "false", False, 0]),
        (v.cups, cups(1), [cups(1).lower(), " ".join(cups(1)), cups(1) + "0F"]),
        (v.documento, "12345678Z", ["12.345.678-z", "ES12345678Z"]),
        (v.texto_limpio, "Peña", [" Pe\x00ña\x0b\n", "Pen\u0303a", "\ufeffPeña\xa0", "Peña\udcff"]),
    ],
)
def test_spellings_of_one_value(lector, esperado, formas):
    assert [lector(forma) for forma in formas] == [esperado] * len(formas)


@pytest.mark.parametrize(
    ("lector", "formas"),
    [
        (v.fecha, ["12/31/2026", "30/02/2026", "mañana", "7", "01/01/0026"]),
        (v.entero, ["12,5", "12,000", "1.23.4", "NaN", "1,23E+11", 12.345, True]),
        (v.decimal, ["1.234", "inf", "1,2,3"]),
        (v.booleano, ["quizá", "2"]),
        (v.cups, [cups(1)[:-2] + "XX", "ES123"]),
    ],
)
def test_wrong_or_ambiguous_values_are_refused_by_name(lector, formas):
    for forma in formas:
        with pytest.raises(ErrorDeNegocio) as error:
            lector(forma)
        assert str(forma) in str(error.value)


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.text("0123456789.,-+/: eETZ", max_size=25) | st.text() | st.floats() | st.integers())
def test_no_value_gives_a_traceback(valor):
    for lector in (v.fecha, v.entero, v.decimal, v.booleano, v.cups):
        with suppress(ErrorDeNegocio):
            lector(valor)


def test_a_time_is_local_unless_it_has_an_offset():
    assert v.fecha_y_hora("03/07/2026 9:30", MADRID) == datetime(2026, 7, 3, 7, 30, tzinfo=UTC)
    assert v.fecha_y_hora("2026-12-03T23:30:00.5Z", MADRID).date() == date(2026, 12, 4)


@pytest.mark.parametrize(
    ("escrito", "tipo", "canonico"),
    [
        ("1.234.567-l", None, "01234567L"),
        ("ES1234567L", "01", "01234567L"),
        ("001234567L", "NI", "01234567L"),
        ("x-02345678-t", "04", "X2345678T"),
        ("1234567A", "01", "1234567A"),
        ("X02345678A", "04", "X02345678A"),
        ("1234567l", "03", "1234567L"),
        ("ES12345678Z", "PS", "ES12345678Z"),
        ("1234567L", "OT", "1234567L"),
        ("00123456", None, "00123456"),
    ],
)
def test_a_document_has_one_form_and_a_passport_keeps_its_own(escrito, tipo, canonico):
    assert v.documento(escrito, tipo) == canonico == v.documento(canonico, tipo)


def test_only_nif_and_nie_are_checked():
    assert v.documento_valido("01", "12345678Z") and v.documento_valido("NE", "X1234567L")
    assert not v.documento_valido("NI", "12345678A") and not v.documento_valido("04", "12345678Z")
    assert v.documento_valido("03", "PA1")
    assert [v.tipo_de_documento(n) for n in ("12345678Z", "B12345674", "X1234567L", "PA1")] == ["01", "01", "04", "08"]


class Formulario(forms.Form):
    texto = CampoTexto(max_length=5)
    fecha = CampoFecha()
    lectura = CampoEntero(min_value=0)
    importe = CampoDecimal(decimal_places=2, required=False)
    motivo = CampoCodigo("incidencia_gas", choices=[("031", "Ausente"), ("R04", "Otro")])


def test_fields_take_text_and_cells():
    formulario = Formulario({"texto": 7.0, "fecha": "3/12/2026", "lectura": 0, "importe": "1.200,500", "motivo": 31})
    assert formulario.is_valid()
    assert list(formulario.cleaned_data.values()) == ["7", date(2026, 12, 3), 0, Decimal("1200.5"), "031"]


def test_errors_name_each_field():
    errores = errores_de(Formulario({"texto": "demasiado", "lectura": "1", "motivo": "r05"}))
    assert errores == (
        "Campo «texto»: tiene 9 caracteres, y solo caben 5. Falta el campo «fecha». "
        "Campo «motivo»: «r05» no es un valor admitido. Valen: 031, R04."
    )


def test_what_a_field_shows_reads_back_the_same():
    pagina = str(Formulario(initial={"fecha": date(2026, 12, 3), "importe": Decimal("1.013")}))
    assert 'value="03/12/2026"' in pagina and 'value="1,013"' in pagina


@pytest.mark.parametrize(
    ("numero", "tipo", "nacionalidad"),
    [
        ("12.345.678-z", None, "ES"),
        ("B12345674", "NI", "ES"),
        ("X2345678T", "01", ""),
        ("N1234567D", "01", ""),
        ("M1234567L", "01", ""),
        ("12345678Z", "03", ""),
        ("PAA123456", "", ""),
    ],
)
def test_only_a_spanish_document_tells_a_nationality(numero, tipo, nacionalidad):
    assert v.nacionalidad_del_documento(numero, tipo) == nacionalidad


@pytest.mark.parametrize(("zona", "dia"), [("Europe/Madrid", 20), ("Atlantic/Canary", 19)])
def test_a_moment_with_an_offset_has_the_distributors_day(zona, dia):
    with timezone.override(zona):
        assert v.fecha("2026-11-19T23:00:00.000Z") == v.fecha("2026-11-20T00:30+01:00") == date(2026, 11, dia)
        assert v.fecha("2026-11-19T23:30") == date(2026, 11, 19)


def test_a_month_may_be_named_in_english():
    assert v.fecha("14 Jan 2027") == v.fecha("14-ene-2027") == date(2027, 1, 14)
