from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django.db import IntegrityError, connection, transaction

from maestras.herramientas.en_bloque import actualizar, buscar_por_indice, insertar, reservar_ids
from maestras.models import CambioMaestro, Contador, EstadoPunto, Festivo, PuntoSuministro

pytestmark = pytest.mark.django_db


def test_values_come_back_as_they_went():
    punto = PuntoSuministro(cups="A", estado=EstadoPunto.BAJA, calle="Peña\t\\N\n%s", telemedida=False)
    contador = Contador(punto=punto, presion=Decimal("1.013"), desde=date(2026, 1, 2))
    (punto.id,) = reservar_ids(PuntoSuministro, 1)
    insertar([punto])
    insertar([contador])
    leido = Contador.objects.get()
    assert (leido.presion, leido.desde, leido.hasta) == (Decimal("1.013"), date(2026, 1, 2), None)
    assert (leido.punto.estado, leido.punto.calle, leido.punto.telemedida) == ("baja", punto.calle, False)

    leido.presion = Decimal("0.5")
    actualizar([leido], ["presion"])
    assert Contador.objects.get().presion == Decimal("0.5")


@pytest.mark.parametrize("calles", [["", ""], ["", "x"], ["x", ""], ["0", "0"], ["'", "'"]])
@pytest.mark.parametrize("marcas", [[False, False], [True, True], [False, True], [True, False]])
def test_each_row_keeps_its_own_value_whether_or_not_the_others_share_it(calles, marcas):
    filas = list(zip("AB", calles, marcas, strict=True))
    insertar(PuntoSuministro(cups=cups, calle=calle, telemedida=marca) for cups, calle, marca in filas)
    assert list(PuntoSuministro.objects.order_by("pk").values_list("cups", "calle", "telemedida")) == filas


def test_each_row_keeps_its_own_date():
    (punto,) = PuntoSuministro.objects.bulk_create([PuntoSuministro(cups="A")])
    dias = [date(2026, 1, 2), None, date(2026, 1, 3), date(2026, 1, 2)]
    insertar(Contador(punto=punto, desde=dia, hasta=date(2026, 2, 1)) for dia in dias)
    assert list(Contador.objects.order_by("pk").values_list("desde", flat=True)) == dias


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite plans without statistics")
def test_a_batch_finds_its_rows_by_index_with_no_statistics():
    buscar_por_indice()
    assert "Seq Scan" not in Contador.objects.filter(punto__in=range(500)).explain()


def test_the_repeated_hour_of_october_keeps_both_moments():
    momentos = [datetime(2026, 10, 25, 2, 30, fold=n, tzinfo=ZoneInfo("Europe/Madrid")) for n in (0, 1)]
    insertar(CambioMaestro(momento=momento, cambios={"ñ": [None, 1]}) for momento in momentos)
    primero, segundo = CambioMaestro.objects.order_by("pk")
    assert (segundo.momento - primero.momento).total_seconds() == 3600
    assert primero.cambios == {"ñ": [None, 1]}


def test_a_reserved_id_is_never_given_again():
    ids = reservar_ids(Festivo, 3) + reservar_ids(Festivo, 2)
    ids.append(Festivo.objects.create(fecha=date(2026, 1, 1)).pk)
    ids += reservar_ids(Festivo, 1)
    assert ids == sorted(set(ids)) and len(ids) == 7


def test_a_broken_constraint_is_djangos_error():
    with pytest.raises(IntegrityError), transaction.atomic():
        insertar([Festivo(fecha=date(2026, 1, 1)), Festivo(fecha=date(2026, 1, 1))])
    assert not Festivo.objects.exists()
