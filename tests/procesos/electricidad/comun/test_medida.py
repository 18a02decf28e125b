"""Meters and readings in an electricity activation."""

import pytest

from atr.demo import datos
from maestras.models import Contador, Movimiento
from tests.installation import NEW, OLD, TODAY
from tests.procesos.electricidad.cases import (
    A3,
    B1,
    C1,
    M1,
    NEXT_DAY,
    NO_METER,
    NOTICE,
    THREE_PHASE,
    activate,
    block,
    household,
    reading,
    readings,
    step,
)
from tests.procesos.gas.cases import prepare
from tests.procesos.kinds import POWER_ALTA

METER = datos.contador_electrico(2)


def typed(name, *values):
    return {f"{name}_p{period}": value for period, value in enumerate(values, 1)}


def switch(relevo, **point):
    household(relevo, **point)
    relevo.exchange(NEW.c1(1, 1))


def test_the_meter_and_its_readings_go_in_when_staff_give_them_whole(relevo):
    POWER_ALTA.start(relevo)
    assert "contador_marca" in relevo.refuses(A3, "activar", contador_numero="E1")
    assert "contador_numero" in relevo.refuses(A3, "activar", lectura=5)
    assert "lectura_p4" in relevo.refuses(A3, "activar", lectura_p4=5, **METER)
    done = activate(relevo, A3, **METER, contador_modelo="M1", contador_digitos=6, lectura="1,5", tipo_lectura="30")
    assert block(done, "Aparato") == (
        "Aparato[ModeloAparato[TipoAparato=CG MarcaAparato=199 ModeloMarca=M1] TipoMovimiento=MO TipoEquipoMedida=L03 "
        "TipoPropiedadAparato=1 TipoDHEdM=9 CodPrecinto=P2 DatosAparato[PeriodoFabricacion=2019 NumeroSerie=E00000002 "
        "FuncionAparato=M RuedasEnteras=6] Medidas[Medida[TipoDHEdM=9 Periodo=90 MagnitudMedida=AE Procedencia=30 "
        "UltimaLecturaFirme=1.5 FechaLecturaFirme=2026-12-03]]]"
    )
    point = relevo.point(1)
    assert (point.contador.precinto, [float(one.valor) for one in point.lecturas.filter(contador=point.contador)]) == (
        "P2",
        [1.5],
    )


@pytest.mark.parametrize(("known", "fields"), [(METER, {}), (METER, METER), ({}, METER | {"contador_montado": "N"})])
def test_a_meter_that_was_already_there_is_not_reported_as_fitted(relevo, known, fields):
    relevo.power_points(1, **known)
    relevo.receive(POWER_ALTA.message())
    assert activate(relevo, A3, lectura=7, **fields).all("TipoMovimiento") == ["A", "CX"]


def test_a_meter_first_recorded_in_a_switch_was_already_there(relevo):
    switch(relevo, **NO_METER)
    assert "menor" in relevo.refuses(C1, "activar", **METER, **typed("lectura", 5, 5, 5))
    assert activate(relevo, C1, **METER).all("TipoMovimiento") == ["A", "CX"]


def test_step_05_carries_several_meters_and_magnitudes(relevo):
    relevo.power_points(1, telegestion="03", modo_lectura="1")
    relevo.receive(POWER_ALTA.message(**THREE_PHASE))
    second = {name.replace("_", "2_"): value for name, value in datos.contador_electrico(3).items()}
    values = typed("lectura", *[1] * 6) | {"exportada": 2, "reactiva": 3, "maximetro_p2": 4, "exportada2": 5}
    done = activate(relevo, A3, **METER, **second, **values)
    assert (done.all("NumeroSerie"), done.all("TipoMovimiento")) == (["E00000002", "E00000003"], ["A", "MO", "MO"])
    assert readings(done)[5:] == ["AE A6 1 30", "AS A0 2 30", "PM A2 4 30", "R1 A0 3 30", "AS A0 5 30"]
    assert list(Contador.objects.order_by("posicion").values_list("posicion", "numero")) == [
        (1, "E00000002"),
        (2, "E00000003"),
    ]


def test_a_change_of_meter_reports_both_to_both_retailers(relevo):
    switch(relevo)
    old, new = typed("lectura_retirado", 1010, 2020, 3030), typed("lectura", 0, 0, 1)
    assert "contador_numero" in relevo.refuses(C1, "activar", **old)
    assert "lectura_retirado" in relevo.refuses(C1, "activar", **METER, **new)
    assert "del nuevo" in relevo.refuses(C1, "activar", **METER, **old)
    assert "menor" in relevo.refuses(C1, "activar", **METER, **new, **old | {"lectura_retirado_p1": 999})
    relevo.act(C1, "activar", **METER, **old, **new)
    for message in relevo.sent():
        assert (message.all("NumeroSerie"), message.all("TipoMovimiento")[1:]) == (
            ["E00000001", "E00000002"],
            ["DX", "MO"],
        )
        assert message.all("UltimaLecturaFirme") == ["1010", "2020", "3030", "0", "0", "1"]
    movement = Movimiento.objects.get()
    assert (movement.periodos_retirado, movement.periodos) == (["1010", "2020", "3030"], ["0", "0", "1"])


def test_the_reading_of_a_removed_meter_is_never_dropped_for_lack_of_its_data(relevo):
    switch(relevo, contador_marca="")
    assert "contador_marca" in relevo.refuses(C1, "activar", **METER, lectura=0, lectura_retirado=6100)


def test_an_implausible_reading_needs_confirming(relevo):
    switch(relevo)
    assert "confirmar=S" in relevo.refuses(C1, "activar", **typed("lectura", 999, 2000, 3000))
    assert "diez veces" in relevo.refuses(C1, "activar", **typed("lectura", 900_000, 2000, 3000))
    assert readings(activate(relevo, C1, **typed("lectura", 999, 2000, 3000), confirmar="S"))[0] == "AE 91 999 60"


@pytest.mark.parametrize(("kind", "origin"), [("real", "30"), ("cliente", "50"), ("estimada", "40")])
def test_a_readings_origin_follows_its_type(relevo, kind, origin):
    switch(relevo, telegestion="03")
    relevo.load_readings(reading(TODAY, 1001, 2001, 3001, tipo=kind))
    assert set(activate(relevo, C1).all("Procedencia")) == {origin}


def test_a_typed_reading_prevails_over_the_one_stored(relevo):
    switch(relevo)
    relevo.load_readings(reading(TODAY, 1001, 2001, 3001))
    assert readings(activate(relevo, C1, **typed("lectura", 1002, 2002, 3002), tipo_lectura="50"))[0] == "AE 91 1002 50"


def test_on_a_change_of_tariff_a_reading_keeps_the_periods_that_it_was_taken_in(relevo):
    household(relevo, telegestion="01", modo_lectura="4", contador_discriminacion="9")
    relevo.receive(OLD.m1(1, 1, **THREE_PHASE))
    done = activate(relevo, M1, **typed("lectura", 1001, 2001, 3001))
    assert (done.all("TipoDHEdM"), done.all("Periodo")) == (["A", "9", "9", "9"], ["91", "92", "93"])
    assert relevo.point(1).contador.discriminacion == "A"


@pytest.mark.parametrize(("code", "mode"), [("01", "4"), ("02", "4"), ("03", "1")])
def test_unknown_remote_management_holds_the_activation_until_the_distributor_sets_one(relevo, code, mode):
    household(relevo, telegestion="")
    relevo.exchange(NEW.c1(1, 1))
    relevo.go_to(NEXT_DAY)
    assert relevo.sent() == []
    assert "telegestion" in relevo.request(C1).espera_detalle
    prepare("--telegestion", code)
    done = step(relevo.sent(), "05")
    assert (done["TipodeTelegestion"], done["ModoLectura"]) == (code, mode)


def test_staff_may_give_the_remote_management_on_activating(relevo):
    household(relevo, telegestion="")
    relevo.exchange(NEW.c1(1, 1))
    relevo.act(C1, "activar", telegestion="03")
    assert (step(relevo.sent(), "05")["ModoLectura"], relevo.point(1).telegestion) == ("1", "03")


def test_a_meter_known_to_have_none_is_not_read_remotely_whatever_the_default(relevo):
    relevo.configure(telegestion="01")
    household(relevo, telegestion="03")
    relevo.exchange(NEW.c1(1, 1))
    relevo.go_to(NEXT_DAY)
    assert step(relevo.sent(), "05")["ModoLectura"] == "1"


def test_the_days_reading_is_not_dropped_for_an_unknown_seal(relevo):
    household(relevo, contador_precinto="")
    relevo.exchange(NEW.c1(1, 1))
    relevo.go_to(NEXT_DAY)
    relevo.load_readings(reading(NEXT_DAY, 1050, 2060, 3070))
    assert relevo.sent() == []
    assert "contador_precinto" in relevo.request(C1).espera_detalle
    relevo.act(C1, "activar", contador_precinto="P1")
    out = relevo.sent()
    assert readings(step(out, "05")) == readings(step(out, "06")) == ["AE 91 1050 60", "AE 92 2060 60", "AE 93 3070 60"]


def test_a_cut_that_was_made_is_recorded_though_its_meters_seal_is_unknown(relevo):
    household(relevo, contador_precinto="")
    relevo.exchange(OLD.b1(1, 1, "03"))
    relevo.go_to(NOTICE)
    relevo.load_readings(reading(NOTICE, 1050, 2060, 3070))
    relevo.act(B1, "activar")
    assert relevo.point(1).suspendido and "contador_precinto" in relevo.request(B1).eventos.last().detalle
    assert readings(step(relevo.sent(), "05")) == []
