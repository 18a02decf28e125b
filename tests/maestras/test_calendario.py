from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from maestras.models import Festivo
from maestras.tablas.calendario import Calendario
from maestras.tablas.festivos import asegurar_festivos, cargar_festivos
from tests.maestras.fabricas import HOY

DOS_DE_MAYO, DIADA = date(2026, 5, 2), date(2026, 9, 11)


def festivos():
    return set(Festivo.objects.values_list("fecha", flat=True))


def test_working_days_skip_madrids_holidays(distribuidora):
    cargar_festivos(distribuidora, HOY)
    calendario = Calendario.cargar()
    assert [calendario.sumar_habiles(HOY, dias).day for dias in (5, 6)] == [14, 15]
    assert calendario.primer_habil_desde(date(2026, 12, 5)) == date(2026, 12, 9)
    assert calendario.habiles_hasta(date(2026, 12, 15), HOY) == -6
    assert "Natividad" in Festivo.objects.get(fecha=date(2026, 12, 25)).nombre


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(st.sets(st.integers(0, 60)), st.integers(0, 30), st.integers(1, 15))
def test_adding_working_days_is_counting_them_one_by_one(libres, inicio, cuantos):
    dias = [HOY + timedelta(n) for n in range(150)]
    habiles = [dia for n, dia in enumerate(dias) if n > inicio and n not in libres and dia.weekday() < 5]
    assert Calendario(dias[n] for n in libres).sumar_habiles(dias[inicio], cuantos) == habiles[cuantos - 1]


def test_a_deleted_holiday_stays_deleted(distribuidora, avisos_de_calendario):
    assert cargar_festivos(distribuidora, HOY)
    assert {dia.year for dia in festivos()} == {2025, 2026, 2027}
    Festivo.objects.filter(fecha=DOS_DE_MAYO).delete()
    assert not cargar_festivos(distribuidora, HOY)
    assert DOS_DE_MAYO not in festivos() and len(avisos_de_calendario) == 1


def test_holidays_follow_the_comunidad_and_local_ones_stay(distribuidora):
    cargar_festivos(distribuidora, HOY)
    local = Festivo.objects.create(fecha=date(2026, 5, 15), nombre="Local")
    distribuidora.comunidad = "CT"
    assert asegurar_festivos(distribuidora, HOY)
    assert {DIADA, local.fecha} <= festivos() and DOS_DE_MAYO not in festivos()


def test_the_table_grows_when_the_year_turns(distribuidora, django_assert_num_queries):
    cargar_festivos(distribuidora, HOY)
    with django_assert_num_queries(0):
        assert not asegurar_festivos(distribuidora, HOY)
    assert asegurar_festivos(distribuidora, date(2027, 1, 1))
    assert {dia.year for dia in festivos()} == {2025, 2026, 2027, 2028}
