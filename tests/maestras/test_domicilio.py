"""The holder's own address holds no filler, and half of one is told before it can stop a transfer."""

from io import BytesIO

import pytest
from django.utils import timezone

from atr.demo import datos
from atr.listados import puntos_incompletos
from maestras.importacion.puntos import importar_puntos
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import A3, activate
from tests.procesos.kinds import GAS_ALTA

PLACE = {"titular_provincia": "45", "titular_municipio": "45168", "titular_codigo_postal": "45001"}
STREET = {"titular_tipo_via": "CL", "titular_calle": "Propia", "titular_numero": "7"}


def test_a_table_and_diagnosticar_count_the_points_with_half_of_one(relevo):
    def load(*rows):
        options = {"nombre": "p.csv", "actor": "tests", "hoy": timezone.localdate(), "al_rechazar": pytest.fail}
        notices = importar_puntos(BytesIO(datos.tabla(list(rows))), **options).avisos
        found = [one.ejemplos for one in puntos_incompletos.buscar() if "domicilio" in one.texto]
        return [notice[-2:] for notice in notices], found

    addresses = (PLACE, {}, PLACE | STREET, PLACE | {"titular_apartado": "12"})
    rows = [datos.cliente_electrico(n, OLD.codigo, **columns) for n, columns in enumerate(addresses, 1)]
    gas = datos.punto_de_gas(5, OLD.codigo, titular_calle="Propia")
    for _ in ("new", "already there"):
        assert load(*rows, gas) == (["2."], [[datos.cups(1), datos.cups(5)]])
    assert load(datos.cliente_electrico(1, OLD.codigo, **STREET)) == ([], [[datos.cups(5)]])


@pytest.mark.parametrize(("country", "postcode"), [("España", ""), ("Francia", "00000")])
def test_zeros_beside_a_real_street_are_no_spanish_postcode(relevo, country, postcode):
    relevo.power_points(1)
    where = {"Pais": country, "Provincia": "45", "Municipio": "45168", "CodPostal": "00000"}
    where["Via"] = {"TipoVia": "CL", "Calle": "Propia", "NumeroFinca": "-"}
    relevo.receive(NEW.alta_electrica(1, 1, Cliente={"IndicadorTipoDireccion": "F", "Direccion": where}))
    activate(relevo, A3)
    own = relevo.point(1).contrato.domicilio
    assert (own.calle, own.numero, own.codigo_postal) == ("Propia", "-", postcode)


def test_nor_do_they_make_another_address_of_the_supplys_in_gas(relevo):
    alta = GAS_ALTA.start(relevo, zipcodeowner="00000")
    relevo.act(alta, "activar", **GAS_ALTA.activation)
    assert relevo.point(1).contrato.domicilio is None
