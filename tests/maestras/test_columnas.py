"""The columns beyond a point's basic data: terms, dates, self-consumption, and what differs between sectors."""

from datetime import date

import pytest
from django.core.management import call_command

from maestras.models import Agente, Autoconsumo, Contador, Contrato
from tests.maestras.fabricas import HOY, cups, electrico, fila, importar, punto, rechazo

pytestmark = pytest.mark.usefixtures("maestros")

CAU = cups(1) + "1FA000"
SOLAR = {"autoconsumo_cau": CAU, "autoconsumo_tipo": "12", "autoconsumo_subseccion": "21"}


@pytest.mark.parametrize(
    ("columna", "valor", "causa"),
    [
        ("piso", "Ático", "solo caben 3"),
        ("titular_calle", "x" * 31, "solo caben 30"),
        ("codigo_contrato", "C-1", "hasta 12 cifras"),
        ("correo", "ana@", "no es una dirección"),
        ("codigo_pm", "1P", "22 letras o cifras"),
        ("potencia_p1", "4,6", "no es un número entero"),
        ("potencia_p2", "4600", "«potencia_p1»: no puede estar vacía"),
        ("contrato_desde", "4/12/2026", "fecha futura"),
        ("contador_fabricacion", "19", "entre 1900 y 20"),
        ("caudal_diario", "1000000000", "debe estar entre"),
        ("con_impago", "S", "«cortado»"),
        ("autoconsumo_potencia", "3000", "«autoconsumo_cau»: hace falta"),
    ],
)
def test_what_no_message_could_carry_is_refused_whole(columna, valor, causa):
    importar(electrico(1, calle="Mayor"))
    for numero in (1, 2):
        assert causa in rechazo(electrico(numero, calle="Otra", **{columna: valor}))
    assert (punto().calle, Contrato.objects.count()) == ("Mayor", 1)


def test_the_two_period_tariff_has_two_powers():
    assert "solo tiene dos" in rechazo(electrico(1, tarifa="2.0TD", potencia_p1=1, potencia_p2=1, potencia_p3=1))


def test_gas_codes_given_for_electricity_are_translated():
    dadas = ("02", "10", "2", "12")
    importar(
        *(electrico(n, contador_numero="E", contador_propiedad=dada, tipo_via="c") for n, dada in enumerate(dadas))
    )
    assert [punto(n).contador.propiedad for n in range(4)] == ["1", "2", "2", ""]
    assert punto().tipo_via == "CL"


def test_dropped_zeros_change_nothing():
    datos = {"municipio": "08019", "contador_numero": "000123", "titular_documento": "00456", "red": "07"}
    importar(fila(1, **datos))
    assert importar(fila(1, **{columna: int(valor) for columna, valor in datos.items()})).sin_cambios == 1


def test_zeros_that_come_back_mend_the_same_meter():
    importar(fila(1, contador_numero="123"))
    importar(fila(1, contador_numero="000123"))
    assert Contador.objects.get().numero == "000123"


def test_an_electricity_municipality_gets_its_provinces_zero():
    importar(electrico(1, provincia=8, municipio=8019), electrico(2, provincia=28, municipio="280796"))
    assert (punto(1).municipio, punto(2).municipio) == ("08019", "280796")


def test_a_passport_is_not_taken_for_a_dni():
    importar(
        fila(1, titular_documento="1234567L", titular_tipo_documento="03"), fila(2, titular_documento="X02345678T")
    )
    assert [punto(n).contrato.titular_documento for n in (1, 2)] == ["1234567L", "X2345678T"]
    assert importar(fila(2, titular_documento="x02345678t")).sin_cambios == 1


def test_closing_a_suspended_point_keeps_its_debt_and_its_contract():
    importar(fila(1, estado="suspendido_impago", comercializador="31"))
    importar(fila(1, estado="cortado"))
    assert punto().cortado and punto().suspendido and punto().contrato.comercializador
    importar(fila(1))
    assert not punto().con_impago


def test_a_new_contract_starts_on_its_own_date_but_never_on_the_old_ones():
    importar(fila(1, comercializador="31", contrato_desde="1/3/2020", contrato_hasta="1/3/2027"))
    importar(fila(1, comercializador="32", contrato_desde="1/11/2026"))
    assert (punto().contrato.desde, punto().contrato.fecha_finalizacion) == (date(2026, 11, 1), date(2027, 3, 1))
    antigua = fila(1, comercializador="31", contrato_desde="1/3/2020")
    assert "«contrato_desde» no se carga" in importar(antigua).avisos[0]
    assert importar(antigua).sin_cambios == 1
    assert list(Contrato.objects.order_by("pk").values_list("hasta", flat=True)) == [date(2026, 11, 1), HOY, None]


def test_another_retailer_keeps_an_electricity_contracts_code_terms_and_self_consumption():
    Agente.objects.create(codigo="0034", sector="electricidad", nombre="Otra")
    importar(electrico(1, comercializador="33", codigo_contrato="77", potencia_p1=4600, correo="a@b.es", **SOLAR))
    importar(electrico(1, comercializador="34"))
    contrato = punto().contrato
    assert (contrato.codigo, contrato.vatios, contrato.correo) == ("77", [4600], "a@b.es")
    assert [uno.cau for uno in contrato.todos_los_autoconsumos] == [CAU] and Autoconsumo.objects.count() == 2


def test_another_holder_has_neither_the_address_nor_the_bono_social_of_the_last():
    importar(electrico(1, titular_documento="11111111H", titular_calle="Sol", bono_social="S", tarifa="18"))
    importar(electrico(1, titular_documento="22222222J"), forzar=True)
    assert (punto().contrato.domicilio, punto().contrato.bono_social, punto().contrato.tarifa) == (None, None, "018")


def test_one_self_consumption_is_added_changed_and_removed():
    importar(electrico(1))
    importar(electrico(1, **SOLAR))
    importar(electrico(1, autoconsumo_potencia="3000", autoconsumo_tecnologia="B11"))
    assert Autoconsumo.objects.values_list("cau", "potencia", "tecnologia").get() == (CAU, 3000, "b11")
    assert importar(electrico(1, autoconsumo_cau=""), vaciar=True).modificados == 1
    assert not Autoconsumo.objects.exists()
    assert "un punto de gas" in rechazo(fila(2, **SOLAR))


def test_several_generators_are_not_changed_from_a_table():
    importar(electrico(1, **SOLAR))
    Autoconsumo.objects.create(contrato=punto().contrato, cau=CAU, tipo="12", subseccion="21", potencia=500)
    assert "varios autoconsumos" in rechazo(electrico(1, autoconsumo_potencia="1000"))


def test_only_the_points_that_changed_are_announced(avisos_de_puntos):
    importar(fila(1), fila(2), fila(3))
    importar(fila(1, contador_numero="7"), fila(2, contador_numero=""), fila(4, contador_numero=""))
    assert avisos_de_puntos == [{"cups": [cups(1)], "actor": "ana"}]


def test_a_change_to_the_agents_is_announced_once(tmp_path, avisos_de_ajustes):
    (tmp_path / "a.csv").write_text("codigo;sector;nombre;sin_garantias\n33;electricidad;Luz;S\n")
    for _ in range(2):
        call_command("importar_agentes", tmp_path / "a.csv")
    assert len(avisos_de_ajustes) == 1 and Agente.objects.get(codigo="0033").sin_garantias
