from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maestras.models import Festivo, PuntoSuministro
from maestras.models.agentes import COMUNIDADES
from maestras.tablas.calendario import Calendario
from maestras.tablas.festivos import asegurar_festivos, cargar_festivos
from maestras.tablas.territorio import COMUNIDAD_DE_LA_PROVINCIA, lugar_de
from tests.maestras.fabricas import HOY

DOS_DE_MAYO, DIADA = date(2026, 5, 2), date(2026, 9, 11)


def festivos(comunidad="MD", **filtro):
    return set(Festivo.objects.filter(comunidad=comunidad, **filtro).values_list("fecha", flat=True))


def test_working_days_skip_madrids_holidays(distribuidora):
    cargar_festivos(distribuidora, HOY)
    calendario = Calendario.cargar()
    assert [calendario.sumar_habiles(HOY, dias).day for dias in (5, 6)] == [14, 15]
    assert calendario.primer_habil_desde(date(2026, 12, 5)) == date(2026, 12, 9)
    assert calendario.habiles_hasta(date(2026, 12, 15), HOY) == -6
    assert "Natividad" in Festivo.objects.get(fecha=date(2026, 12, 25), comunidad="MD").nombre


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(st.sets(st.integers(0, 60)), st.integers(0, 30), st.integers(1, 15))
def test_adding_working_days_is_counting_them_one_by_one(libres, inicio, cuantos):
    dias = [HOY + timedelta(n) for n in range(150)]
    habiles = [dia for n, dia in enumerate(dias) if n > inicio and n not in libres and dia.weekday() < 5]
    assert Calendario(dias[n] for n in libres).sumar_habiles(dias[inicio], cuantos) == habiles[cuantos - 1]


def test_a_deleted_holiday_stays_deleted(distribuidora):
    cargar_festivos(distribuidora, HOY)
    assert {dia.year for dia in festivos()} == {2025, 2026, 2027}
    Festivo.objects.filter(fecha=DOS_DE_MAYO).delete()
    cargar_festivos(distribuidora, HOY)
    assert DOS_DE_MAYO not in festivos()


def test_the_calendar_follows_the_comunidad_and_local_ones_stay(distribuidora):
    cargar_festivos(distribuidora, HOY)
    local = Festivo.objects.create(fecha=date(2026, 5, 15), nombre="Local")
    assert Calendario.cargar().es_habil(DIADA)
    distribuidora.comunidad = "CT"
    distribuidora.save()
    assert not any(map(Calendario.cargar().es_habil, (DIADA, local.fecha)))


def test_the_table_grows_by_an_estimate_when_the_year_turns(distribuidora, django_assert_num_queries):
    cargar_festivos(distribuidora, HOY)
    with django_assert_num_queries(0):
        asegurar_festivos(distribuidora, HOY)
    asegurar_festivos(distribuidora, date(2027, 1, 1))
    assert {dia.year for dia in festivos(estimado=False)} == {2025, 2026, 2027}
    assert {dia.year for dia in festivos(estimado=True)} == {2028}


def test_2027_is_the_boes(distribuidora):
    cargar_festivos(distribuidora, HOY)
    dias = {una: {f"{dia:%d/%m}" for dia in festivos(una, fecha__year=2027)} for una in COMUNIDADES}
    assert {una: len(suyos) for una, suyos in dias.items()} == dict.fromkeys(COMUNIDADES, 12) | {"CN": 11}
    comunes = set.intersection(*dias.values())
    assert comunes == {"01/01", "06/01", "26/03", "01/05", "12/10", "01/11", "06/12", "08/12", "25/12"}
    # Those that the package guesses wrong.
    propios = {
        "CE": "25/03 17/05 05/08",
        "CN": "25/03 16/08",
        "EX": "25/03 08/09 11/10",
        "GA": "19/03 25/03 17/05",
        "MD": "19/03 25/03 16/08",
        "ML": "10/03 25/03 17/05",
        "NC": "19/03 25/03 29/03",
        "PV": "25/03 29/03 07/10",
        "VC": "19/03 29/03 09/10",
    }
    assert {una: dias[una] - comunes for una in propios} == {una: set(suyos.split()) for una, suyos in propios.items()}


def test_a_year_that_is_not_loaded_still_has_its_holidays(distribuidora):
    calendario, barcelona = Calendario.cargar(), PuntoSuministro(provincia="08")
    assert not calendario.es_habil(date(2031, 1, 6)) and calendario.del_ano(2031).es_estimado("MD")
    assert calendario.es_habil(date(2031, 9, 11)) and not calendario.del_punto(barcelona).es_habil(date(2031, 9, 11))


@pytest.mark.parametrize(
    ("provincia", "municipio", "lugar"),
    [
        ("28", "0796", ("MD", "28079")),
        ("28", "28079", ("MD", "28079")),
        ("", "280796", ("MD", "28079")),
        ("45", "1685", ("CM", "45168")),
        ("08", "0193", ("CT", "08019")),
        ("08", "8019", ("CT", "08019")),
        ("38", "", ("CN", "")),
        ("", "0796", ("", "")),
    ],
)
def test_a_town_is_the_same_however_its_code_is_written(provincia, municipio, lugar):
    assert lugar_de(provincia, municipio) == lugar


def test_every_province_has_its_comunidad():
    assert sorted(COMUNIDAD_DE_LA_PROVINCIA) == [f"{n:02d}" for n in range(1, 53)]
    assert set(COMUNIDAD_DE_LA_PROVINCIA.values()) == set(COMUNIDADES)
