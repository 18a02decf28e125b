"""Every change to a point is a movement, whatever its door."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import transaction

from maestras.herramientas.borrador import Borrador
from maestras.models import Agente, Autoconsumo, Contador, Contrato, Lectura, Movimiento, Producto, Via
from maestras.registro import escritor
from maestras.registro.aplicacion import Medida
from maestras.registro.rectificacion import rectificar_lectura
from tests.maestras.fabricas import HOY, activar, electrico, fila, importar, punto, rechazo
from tests.maestras.test_admin import guardar, rellenar, url
from tests.maestras.test_exportacion import exportar, filas_de_csv

EARLIER = HOY - timedelta(days=10)
HOLDER = {"comercializador": "31", "titular_documento": "11111111H", "telefono": "600000001"}


@pytest.fixture(autouse=True)
def point(maestros, time_machine):
    time_machine.move_to(f"{HOY} 10:00Z")
    importar(fila(1, peaje="R2", consumo_anual=9000, contador_numero="1", contador_presion="0,02", **HOLDER))
    Producto.objects.create(contrato=punto().contrato, codigo="P", tipo="01", peaje="R2", desde=date(2026, 1, 1))


@pytest.fixture
def edit(admin_client):
    return lambda changes: guardar(admin_client, url("puntosuministro", "change", punto().pk), changes)


def test_a_new_point_or_an_untouched_one_is_no_movement(edit):
    importar(fila(1, peaje="R2"))
    assert not edit({}) and not Movimiento.objects.exists()


@pytest.mark.parametrize("door", [Via.TABLA, Via.ADMINISTRACION, Via.SOLICITUD])
def test_each_door_leaves_the_same_typed_values_and_its_toll_reaches_the_products(door, edit):
    if door == Via.TABLA:
        importar(fila(1, peaje="R3", consumo_anual=20000, contador_presion="0,05", telefono="600000002"))
    elif door == Via.ADMINISTRACION:
        rows = {"contadores-0-presion": "0,05", "contratos-0-telefono": "600000002"}
        assert not edit({"peaje": "R3", "consumo_anual": "20000"} | rows)
    else:
        meter = Medida(contador={"presion": Decimal("0.05")})
        activar(1, punto={"peaje": "R3", "consumo_anual": 20000}, contrato={"telefono": "600000002"}, medida=meter)
    movement, product = Movimiento.objects.get(), {"tipo": "01", "desde": "2026-01-01"}
    assert (movement.via, movement.fecha, movement.peaje) == (door, HOY, "R3")
    assert movement.cambios == {
        "peaje": ["R2", "R3"],
        "consumo_anual": [9000, 20000],
        "telefono": ["600000001", "600000002"],
        "contador_presion": ["0.02", "0.05"],
        "producto P": [product | {"peaje": "R2"}, product | {"peaje": "R3", "consumo_anual": 20000}],
    }
    assert Producto.objects.values_list("peaje", "consumo_anual").get() == ("R3", 20000)


def test_a_movement_has_a_key_to_its_author_and_the_export_ends_with_its_marks(edit, admin_user, tmp_path):
    edit({"calle": "Mayor"})
    assert Movimiento.objects.get().usuario == admin_user
    (row,) = filas_de_csv(exportar("exportar_movimientos", tmp_path / "m.csv"))
    last = [("via", "administracion"), ("autor", "admin"), ("tras_restaurar", "N"), ("rectifica", "")]
    assert (row["id"], list(row.items())[-4:]) == ("", last)


def test_a_contract_that_ends_leaves_all_its_values_in_the_movement():
    importar(fila(1, estado="baja"))
    movement = Movimiento.objects.get()
    assert (movement.titular_anterior, movement.comercializador_anterior.codigo) == ("11111111H", "0031")
    assert (movement.cambios["telefono"], movement.cambios["producto P"][1]) == (["600000001", None], None)


@pytest.mark.parametrize(
    ("columns", "day"),
    [
        ({"estado": "suspendido_impago"}, HOY),
        ({"comercializador": "32", "contrato_desde": EARLIER}, EARLIER),
        ({"comercializador": "32", "contrato_desde": EARLIER, "estado": "cortado"}, HOY),
        ({"contador_numero": "2", "contador_desde": EARLIER}, EARLIER),
    ],
)
def test_a_table_dates_its_movement(columns, day):
    importar(fila(1, **columns))
    assert Movimiento.objects.values_list("fecha", "estado_anterior").get() == (day, "en_servicio")


def test_the_admin_dates_a_cut_but_not_before_a_later_change_of_state(edit):
    assert "futura" in edit({"estado": "cortado", "fecha_efecto": HOY + timedelta(days=1)})
    assert not edit({"estado": "cortado", "fecha_efecto": EARLIER})
    assert Movimiento.objects.values_list("fecha", "estado").get() == (EARLIER, "cortado")
    assert "cambió después" in edit({"estado": "en_servicio", "fecha_efecto": EARLIER - timedelta(days=1)})
    assert "en la administración el 23/11/2026" in rechazo(fila(1))


def test_a_contract_added_in_the_admin_keeps_the_products_and_dates_the_movement(edit):
    other = Agente.objects.get(codigo="0032")
    new = {"contratos-TOTAL_FORMS": 2, "contratos-1-desde": EARLIER, "contratos-1-comercializador": other.pk}
    assert not edit(new | {"contratos-0-hasta": EARLIER})
    assert Movimiento.objects.values_list("fecha", "comercializador").get() == (EARLIER, other.pk)
    assert punto().contrato.productos.get().codigo == "P"
    assert not edit({"contratos-1-hasta": HOY})
    changed = {f"historial, contrato {Contrato.objects.earliest('pk').pk}: hasta": ["2026-11-23", "2026-12-03"]}
    assert Movimiento.objects.latest("pk").cambios == changed


@pytest.mark.parametrize(
    ("typed", "left"),
    [
        ({"titular_documento": "11111111H"}, ("01", True)),
        ({"titular_documento": "22222222J"}, ("01", None)),
        ({"esencial": "00", "bono_social": "false"}, ("00", False)),
    ],
)
def test_a_contract_added_in_the_admin_loses_no_protection_by_a_blank(admin_client, typed, left):
    importar(electrico(2, titular_documento="11111111H", esencial="01", bono_social="S"))
    new = {f"contratos-1-{field}": value for field, value in (typed | {"desde": HOY}).items()}
    page = url("puntosuministro", "change", punto(2).pk)
    assert not guardar(admin_client, page, new | {"contratos-TOTAL_FORMS": 2, "contratos-0-hasta": HOY})
    assert (punto(2).contrato.esencial, punto(2).contrato.bono_social) == left


@pytest.mark.parametrize(
    ("row", "field", "value"), [("contadores", "numero", "2"), ("contratos", "titular_documento", "22222222J")]
)
def test_another_meter_or_holder_is_not_typed_over_the_last(edit, row, field, value):
    assert "añada uno nuevo" in edit({f"{row}-0-{field}": value})
    assert not edit({f"{row}-0-{field}": value, f"{row}-0-correccion": "on"})
    assert Movimiento.objects.count() == 1


def test_a_product_cannot_leave_its_points_toll(admin_client):
    address = url("contrato", "change", punto().contrato.pk)
    assert "cámbielo en el punto" in guardar(admin_client, address, {"productos-0-peaje": "R3"})
    assert not guardar(admin_client, address, {"productos-0-DELETE": "on"})
    assert Movimiento.objects.get().cambios["producto P"][1] is None


def test_a_self_consumption_removed_in_the_admin_is_kept_whole_and_not_put_back(admin_client):
    solar = {"autoconsumo_cau": "C" * 26, "autoconsumo_tipo": "12", "autoconsumo_subseccion": "21"}
    importar(electrico(2, **solar))
    assert not guardar(admin_client, url("contrato", "change", punto(2).contrato.pk), {"autoconsumos-0-DELETE": "on"})
    assert not Autoconsumo.objects.exists()
    assert Movimiento.objects.get().cambios == {column: [value, None] for column, value in solar.items()}
    assert "«autoconsumo_cau»" in rechazo(electrico(2, **solar))


def test_the_points_admin_page_has_only_the_rows_in_force_and_the_last_that_ended(admin_client):
    for model in (Contrato, Contador):
        model.objects.bulk_create(model(punto=punto(), hasta=EARLIER) for _ in range(30))
    shown = rellenar(admin_client, url("puntosuministro", "change", punto().pk))
    assert shown["contratos-TOTAL_FORMS"] == shown["contadores-TOTAL_FORMS"] == ["2"]


def test_a_table_of_agents_does_not_undo_the_admin(admin_client, tmp_path, capsys):
    agent = Agente.objects.filter(codigo="0031")
    assert not guardar(admin_client, url("agente", "change", agent.get().pk), {"activo": ""})
    (tmp_path / "a.csv").write_text("codigo;sector;nombre;activo\n31;gas;Agente 0031;S\n")
    with pytest.raises(SystemExit):
        call_command("importar_agentes", tmp_path / "a.csv")
    assert "línea 2: Columna «activo»" in capsys.readouterr().err and not agent.get().activo
    call_command("importar_agentes", tmp_path / "a.csv", "--forzar")
    assert agent.get().activo


@transaction.atomic
def correct(sent, value):
    origin, right = escritor.Origen.del_personal(Via.TABLA, "ana"), Lectura(fecha=HOY, valor=Decimal(value))
    rectificar_lectura(draft := Borrador(), sent, right, sent.contador, origin)
    escritor.guardar(draft)


def test_a_correction_names_the_movement_that_billing_had_and_changes_nothing_else():
    fitted, retired = (Lectura(fecha=HOY, valor=Decimal(value)) for value in (5, 1035))
    activar(1, medida=Medida(contador={"numero": "2"}, lecturas=[fitted], lecturas_del_retirado=[retired]))
    for sent, value in ((retired, 1305), (retired, 1305), (fitted, 6)):
        correct(sent, value)
    original, *corrections = Movimiento.objects.order_by("pk")
    assert [(m.rectifica, m.contador_anterior, m.lectura, m.lectura_retirado, m.cambios) for m in corrections] == [
        (original, "2", 5, 1305, {"lectura_retirado": ["1035", "1305"]}),
        (original, "2", 6, 1305, {"lectura": ["5", "6"]}),
    ]
