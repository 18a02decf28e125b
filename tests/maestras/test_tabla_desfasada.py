"""Simulating an import, and a table that is older than a change."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from maestras.models import Agente, Autoconsumo
from maestras.registro.aplicacion import Medida, NuevoContrato
from tests.maestras.fabricas import (
    HOY,
    activar,
    cups,
    electrico,
    fila,
    importar,
    importar_contenido,
    punto,
    rechazo,
    tabla,
)

pytestmark = pytest.mark.usefixtures("maestros")

ANTES = {"comercializador": "0031", "titular_documento": "11111111H", "contador_numero": "007"}
ANTES |= {"peaje": "R2", "esencial": "2", "potencia_p1": "4600", "telefono": "600000001"}


@pytest.fixture
def cambiado():
    importar(fila(1, **ANTES))
    activar(
        1,
        nuevo_contrato=NuevoContrato(Agente.objects.get(codigo="0032"), "C"),
        punto={"peaje": "R3"},
        contrato={"titular_documento": "22222222J", "esencial": "1", "potencia_p1": 5750, "telefono": "600000002"},
        medida=Medida(contador={"numero": "008"}),
    )


@pytest.mark.parametrize("columna", ANTES)
def test_what_an_activation_replaced_is_not_put_back(cambiado, columna):
    antigua = fila(1, calle="Mayor", **{columna: ANTES[columna].lstrip("0") or "0"})
    error = rechazo(antigua)
    assert f"línea 2: Columna «{columna}»" in error and "A1_42/0032/1 el 03/12/2026" in error
    assert punto().calle == ""
    assert importar(antigua, forzar=True).modificados == 1


def test_the_protection_never_ends_and_stops_nothing_new(cambiado):
    importar(fila(1, titular_documento="X1234567L", contador_numero="009", peaje="R4"))
    assert "«comercializador»" in rechazo(fila(1, comercializador="31"), hoy=HOY + timedelta(days=4000))


def test_what_a_table_replaced_another_may_put_back():
    for peaje in ("R2", "R3", "R2"):
        importar(fila(1, peaje=peaje))
    assert punto().peaje == "R2"


def test_a_new_meter_may_be_of_the_old_ones_model_if_the_row_names_it():
    importar(fila(1, contador_numero="1", contador_modelo="M"))
    activar(1, medida=Medida(contador={"numero": "2"}))
    assert "«contador_modelo»" in rechazo(fila(1, contador_modelo="M"))
    assert importar(fila(1, contador_numero="2", contador_modelo="M")).modificados == 1


def test_a_new_holder_may_have_the_kind_of_document_of_an_earlier_one():
    importar(fila(1, titular_documento="11111111H"))
    activar(1, contrato={"titular_documento": "X1234567L", "titular_tipo_documento": "04"}, nuevo_titular=True)
    importar(fila(1, titular_documento="22222222J"))
    assert punto().contrato.titular_tipo_documento == "01"


@pytest.mark.parametrize(
    ("columna", "cambio"),
    [
        ("esencial", {"esencial": "00"}),
        ("esencial", {"esencial": "02"}),
        ("esencial", {"esencial": ""}),
        ("esencial", {"estado": "baja"}),
        ("bono_social", {"bono_social": "N"}),
        ("bono_social", {"bono_social": ""}),
        ("bono_social", {"titular_documento": "22222222J"}),
    ],
)
def test_a_protection_is_lowered_only_by_force(columna, cambio):
    importar(electrico(1, titular_documento="11111111H", esencial="01", bono_social="S"))
    assert importar(electrico(1, esencial="", bono_social="")).sin_cambios == 1
    assert f"Columna «{columna}»" in rechazo(electrico(1, **cambio), vaciar=True)
    assert (punto().contrato.esencial, punto().contrato.bono_social) == ("01", True)
    assert importar(electrico(1, **cambio), vaciar=True, forzar=True).modificados == 1


@pytest.mark.parametrize("valor", ["N", ""])
def test_so_is_a_protected_gas_customer_whose_baja_needs_none(valor):
    importar(fila(1, protegido="S"), fila(2, protegido="S"))
    assert "Columna «protegido»" in rechazo(fila(1, protegido=valor), vaciar=True)
    assert importar(fila(1, protegido=valor), vaciar=True, forzar=True).modificados == 1
    assert importar(fila(2, estado="baja")).modificados == 1


def test_an_old_export_removes_no_self_consumption(tmp_path):
    importar(electrico(1))
    call_command("exportar_puntos", tmp_path / "p.csv")
    activar(1, autoconsumos=[Autoconsumo(cau="C" * 26, tipo="12", subseccion="21")])
    assert importar_contenido((tmp_path / "p.csv").read_bytes())[0].sin_cambios == 1
    assert importar_contenido((tmp_path / "p.csv").read_bytes(), vaciar=True)[0].desfasados == 1
    call_command("importar_puntos", tmp_path / "p.csv", "--vaciar", "--forzar")
    assert not Autoconsumo.objects.exists()


def test_a_row_reads_nothing_of_its_points_history(cambiado):
    with CaptureQueriesContext(connection) as consultas:
        importar(fila(1, peaje="R4", titular_documento="X1234567L"), simular=True)
    assert not [una for una in consultas if "maestras_movimiento" in una["sql"]]


@pytest.mark.parametrize(
    ("antes", "despues", "de_la_tabla"),
    [
        ("en_servicio", "suspendido_impago", "en_servicio"),
        ("suspendido_impago", "en_servicio", "suspendido_impago"),
        ("en_servicio", "cortado", "en_servicio"),
        ("suspendido_impago", "cortado", "en_servicio"),
        ("en_servicio", "cortado", "suspendido_impago"),
        ("en_servicio", "baja", "en_servicio"),
        ("contratable", "en_servicio", "contratable"),
    ],
)
def test_a_state_does_not_come_back_nor_a_cut_end(antes, despues, de_la_tabla):
    importar(fila(1, estado=antes))
    activar(1, punto={"estado": despues}, fin_del_contrato=despues == "baja")
    assert "«estado»" in rechazo(fila(1, estado=de_la_tabla))
    assert punto().estado == despues


def test_a_simulation_gives_the_same_outcome_and_only_reads(avisos_de_puntos):
    segundo = fila(2, **ANTES | {"contador_numero": "2"})
    importar(fila(1, **ANTES), segundo)
    otros = ANTES | {"comercializador": "32", "contador_numero": "8"}
    contenido = tabla(fila(1, **otros), segundo, fila(3, **ANTES), fila(4, estado="roto"))
    with CaptureQueriesContext(connection) as consultas:
        simulado, errores = importar_contenido(contenido, simular=True)
    assert {consulta["sql"].split()[0] for consulta in consultas} <= {"SELECT", "DECLARE"} and not avisos_de_puntos
    real, errores_reales = importar_contenido(contenido)
    assert (str(simulado), errores) == (str(real), errores_reales)
    assert (real.nuevos, real.sin_cambios, real.contratos_terminados, real.contadores_retirados) == (1, 1, 1, 1)


def test_the_command_says_what_would_change(cambiado, tmp_path, capsys):
    (tmp_path / "p.csv").write_bytes(tabla(fila(1, **ANTES)))
    call_command("importar_puntos", tmp_path / "p.csv", "--simular", "--forzar")
    salida = capsys.readouterr().out
    assert f"Línea 2, {cups(1)}. Termina el contrato. Se retira el contador. peaje: R3 → R2" in salida
    assert "no se ha guardado nada" in salida and punto().peaje == "R3"


def test_a_paid_debt_and_a_replaced_flow_are_not_put_back():
    importar(fila(1, estado="cortado", con_impago="S", caudal_diario="20,5"))
    activar(1, punto={"con_impago": False, "caudal_diario": Decimal(30)})
    assert "«con_impago»" in rechazo(fila(1, estado="cortado", con_impago="S"))
    assert "«caudal_diario»" in rechazo(fila(1, estado="cortado", caudal_diario="20,50"))
    activar(1, punto={"con_impago": True})
    assert "«estado»" in rechazo(fila(1, estado="en_servicio"))


def test_a_closure_from_a_table_keeps_the_cut_for_debt():
    importar(fila(1))
    activar(1, punto={"estado": "suspendido_impago"})
    assert "«estado»" in rechazo(fila(1, estado="cortado", con_impago="N"))
    importar(fila(1, estado="cortado"))
    assert punto().suspendido
