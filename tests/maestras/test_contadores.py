"""A meter is on one point, and was made before it was fitted."""

from io import BytesIO

from django.utils import timezone

from atr.demo import datos
from atr.servicios.desde_tabla import abrir_tabla, tramitar_tabla
from maestras.admin.formularios import FormularioDeContador
from maestras.importacion.puntos import importar_puntos
from maestras.models import Contador
from tests.installation import CLERK, OLD
from tests.procesos.kinds import GAS_ALTA, POWER_ALTA


def refused(*rows, **options):
    causes = []
    table = BytesIO(datos.tabla(list(rows)))
    options |= {"nombre": "p.csv", "actor": "tests", "hoy": timezone.localdate()}
    importar_puntos(table, al_rechazar=causes.append, **options)
    return causes


def gas(point, meter, **columns):
    return datos.punto_de_gas(point, OLD.codigo) | datos.contador(meter) | columns


def installed():
    return [
        int(one[-2:]) for one in Contador.objects.filter(hasta=None).order_by("punto").values_list("numero", flat=True)
    ]


def in_admin(point, **fields):
    class Form(FormularioDeContador):
        class Meta:
            model, fields = Contador, ["numero", "modelo", "fabricacion", "desde", "hasta"]

    stored = {name: getattr(point.contador, name) or "" for name in Form.Meta.fields}
    return Form(stored | fields | {"correccion": "on"}, instance=point.contador, punto=point).errors


def test_a_table_puts_no_meter_on_two_points_but_may_swap_them(relevo):
    (cause,) = refused(gas(1, 1), gas(2, 2), gas(3, 3), gas(4, 1, contador_numero="00c00000001"))
    assert "línea 5" in cause and f"ya está instalado en {datos.cups(1)}" in cause
    # The second row is refused, so its meter stays, and the first cannot take it.
    assert len(refused(gas(1, 2), gas(2, 3), gas(4, 3))) == 3 and installed() == [1, 2, 3]
    assert refused(gas(1, 2), gas(2, 1), gas(3, 9), gas(4, 3)) == [] and installed() == [2, 1, 9, 3]


def test_a_simulation_finds_across_its_batches_what_the_load_does(relevo, monkeypatch):
    monkeypatch.setattr("maestras.importacion.puntos.FILAS_POR_LOTE", 1)
    relevo.gas_points(1)
    # The first frees meter 1 and takes 9.
    rows = (gas(1, 9), gas(2, 1), gas(3, 9), gas(4, 4), gas(5, 4))
    simulated = refused(*rows, simular=True)
    assert installed() == [1] and [cause[:15] for cause in simulated] == ["p.csv, línea 4:", "p.csv, línea 6:"]
    assert refused(*rows) == simulated


def test_a_filler_or_another_makers_or_sectors_number_is_no_other_points_meter(relevo):
    electric = datos.cliente_electrico(5, OLD.codigo, contador_numero="C00000001")
    fillers = [gas(point, 0, contador_numero="S/N") for point in (3, 4)]
    assert refused(gas(1, 1), gas(2, 1, contador_modelo="De turbina"), *fillers, electric) == []


def test_an_activation_fits_no_meter_that_is_on_another_point_even_in_its_own_batch(relevo):
    relevo.free_gas_points(1, 2)
    relevo.gas_points(3)
    relevo.power_points(4)
    relevo.power_points(5, **datos.contador_electrico(5))
    relevo.receive(GAS_ALTA.message(1), GAS_ALTA.message(2), POWER_ALTA.message(4))
    assert datos.cups(3) in relevo.refuses(GAS_ALTA.id(1), "activar", lectura=0, **datos.contador(3))
    assert datos.cups(5) in relevo.refuses(POWER_ALTA.id(4), "activar", **datos.contador_electrico(5))
    rows = [{"id": GAS_ALTA.id(n), "accion": "activar", "lectura": 0} | datos.contador(7) for n in (1, 2)]
    first, second = tramitar_tabla(abrir_tabla(BytesIO(datos.tabla(rows)), "a.csv"), actor=CLERK)
    assert not first.error and datos.cups(1) in second.error


def test_the_admin_makes_no_pair_and_one_that_was_stored_stops_nothing(relevo):
    relevo.gas_points(1, 2)
    assert datos.cups(1) in in_admin(relevo.point(2), numero="C00000001")["numero"][0]
    Contador.objects.update(numero="C00000001")
    assert not in_admin(relevo.point(2), fabricacion=2020)
    assert refused(gas(1, 1, contador_digitos=5), gas(2, 1, contador_digitos=5)) == []
    relevo.receive(OLD.actuacion(1, 2, operacion="A10005"))
    relevo.act(OLD.id("A1_44", 1), "activar", lectura=5, **datos.contador(1))
    assert relevo.sent().one("A344")["counternumber"] == "C00000001"


def test_no_door_takes_a_meter_that_is_yet_to_be_made(relevo):
    POWER_ALTA.start(relevo)
    meter = datos.contador_electrico(1) | {"contador_fabricacion": 2027}
    assert "2027" in relevo.refuses(POWER_ALTA.id(), "activar", **meter)
    assert "entre 1900 y 2026" in refused(datos.punto_electrico(2, **meter))[0]
    relevo.act(POWER_ALTA.id(), "activar", **meter | {"contador_fabricacion": 2026})
    assert "fabricacion" in in_admin(relevo.point(1), fabricacion=2999)
