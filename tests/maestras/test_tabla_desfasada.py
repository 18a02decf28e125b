"""Simulating an import, and a table that is older than an activation."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from maestras.models import Agente
from maestras.registro.aplicacion import Medida, NuevoContrato
from tests.maestras.fabricas import HOY, activar, cups, fila, importar, importar_contenido, punto, rechazo, tabla

pytestmark = pytest.mark.usefixtures("maestros")

ANTES = {"comercializador": "0031", "titular_documento": "11111111H", "contador_numero": "007"}
ANTES |= {"peaje": "R2", "esencial": "0", "potencia_p1": "4600"}


@pytest.fixture
def cambiado():
    importar(fila(1, **ANTES))
    activar(
        1,
        nuevo_contrato=NuevoContrato(Agente.objects.get(codigo="0032"), "C"),
        punto={"peaje": "R3"},
        contrato={"titular_documento": "22222222J", "esencial": "1", "potencia_p1": 5750},
        medida=Medida(contador={"numero": "008"}),
    )


@pytest.mark.parametrize("columna", ANTES)
def test_what_an_activation_replaced_is_not_put_back(cambiado, columna):
    antigua = fila(1, calle="Mayor", **{columna: ANTES[columna].lstrip("0") or "0"})
    error = rechazo(antigua)
    assert f"línea 2: Columna «{columna}»" in error and "A1_42/0032/1 el 03/12/2026" in error
    assert punto().calle == ""
    assert importar(antigua, forzar=True).modificados == 1


def test_the_protection_lasts_ninety_days_and_stops_nothing_new(cambiado):
    importar(fila(1, titular_documento="X1234567L", contador_numero="009", peaje="R4"))
    assert rechazo(fila(1, comercializador="31"), hoy=HOY + timedelta(days=90))
    assert importar(fila(1, comercializador="31"), hoy=HOY + timedelta(days=91)).contratos_terminados == 1


@pytest.mark.parametrize(
    ("antes", "despues", "se_admite"),
    [
        ("en_servicio", "suspendido_impago", True),
        ("suspendido_impago", "en_servicio", False),
        ("en_servicio", "cortado", False),
        ("en_servicio", "baja", False),
        ("contratable", "en_servicio", False),
    ],
)
def test_a_state_comes_back_only_to_end_a_suspension(antes, despues, se_admite):
    importar(fila(1, estado=antes))
    activar(1, punto={"estado": despues}, fin_del_contrato=despues == "baja")
    resumen, _ = importar_contenido(tabla(fila(1, estado=antes)))
    assert (punto().estado, resumen.desfasados) == ((antes, 0) if se_admite else (despues, 1))


def test_a_simulation_gives_the_same_outcome_and_only_reads(avisos_de_puntos):
    importar(fila(1, **ANTES), fila(2, **ANTES))
    otros = ANTES | {"comercializador": "32", "contador_numero": "8"}
    contenido = tabla(fila(1, **otros), fila(2, **ANTES), fila(3, **ANTES), fila(4, estado="roto"))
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
    assert importar(fila(1, estado="cortado", con_impago="N")).modificados == 1
