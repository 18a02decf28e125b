"""What an electricity activation keeps of the holder and the contract."""

import pytest

from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import C1, M1, NEXT_DAY, SUSPENDED, activate, asks, household, on, step
from tests.procesos.kinds import update_point


def by_itself(relevo, *args, **fields):
    relevo.receive(OLD.m1(1, 1, *args, **fields))
    return step(on(relevo, NEXT_DAY), "05")


@pytest.mark.parametrize(
    ("status", "given", "sent"),
    [("01", "2026-11-20", "2026-11-20"), ("01", "1900-01-01", NEXT_DAY), ("00", None, "2024-05-06")],
)
def test_the_essential_status_is_dated_as_the_request_says_or_else_when_it_changes(relevo, status, given, sent):
    household(relevo, fecha_esencial="2024-05-06")
    done = by_itself(relevo, "A", **asks(IndEsencial=status, FechaUltimoMovimientoIndEsencial=given))
    assert (done["IndEsencial"], done["FechaUltimoMovimientoIndEsencial"]) == (status, sent)


def test_a_company_is_stored_by_its_name_and_an_address_that_is_not_the_supplys_stays_its_own(relevo):
    household(relevo)
    where = {"Pais": "España", "Provincia": "45", "Municipio": "45168", "CodPostal": "45001"}
    where["Via"] = {"TipoVia": "CL", "Calle": "Propia", "NumeroFinca": "7", "Piso": "003"}
    by_itself(relevo, "T", Cliente={"Nombre": {"RazonSocial": "Ejemplo SL"}, "Direccion": where})
    point = relevo.point(1)
    assert (point.contrato.titular, point.contrato.domicilio.calle) == ("Ejemplo SL", "Propia")
    assert (point.direccion.calle, point.direccion.piso) == ("de la Muestra", "")


def test_a_fiscal_address_in_the_same_building_is_the_holders_and_does_not_complete_the_supplys(relevo):
    household(relevo)
    where = {"Pais": "España", "Provincia": "28", "Municipio": "28079", "CodPostal": "28011"}
    where["Via"] = {"TipoVia": "CL", "Calle": "de la Muestra", "NumeroFinca": "2", "Piso": "003"}
    by_itself(relevo, "A", Cliente={"IndicadorTipoDireccion": "F", "Direccion": where})
    point = relevo.point(1)
    assert (point.contrato.domicilio.piso, point.direccion.piso) == ("003", "")


def test_a_contract_imported_with_no_code_gets_one_and_a_new_holder_another(relevo):
    household(relevo, 1, 3, codigo_contrato="")
    assert by_itself(relevo, "A")["CodContrato"] == relevo.request(M1).codigo
    relevo.receive(NEW.c2(3, 3, "T"))
    out = on(relevo, "2026-12-09")
    assert step(out, "05")["CodContrato"] != step(out, "06")["CodContrato"]


def test_the_code_that_a_switch_gives_a_contract_is_in_its_movement(relevo):
    household(relevo, codigo_contrato="")
    relevo.receive(NEW.c1(1, 1))
    code = activate(relevo, C1)["CodContrato"]
    assert relevo.point(1).movimientos.get().cambios["codigo_contrato"] == ["", code]


def test_a_stored_contract_code_that_no_message_can_carry_is_named(relevo):
    household(relevo)
    relevo.receive(NEW.c1(1, 1))
    # Past the importer, which refuses them too.
    for code in ("A-17", "1" * 13):
        relevo.point(1).contratos.update(codigo=code)
        assert "codigo_contrato" in relevo.refuses(C1, "activar")
    update_point(relevo, codigo_contrato="1" * 12)
    assert activate(relevo, C1)["CodContrato"] == "1" * 12


def test_a_new_holder_ends_the_debt_but_not_a_closure_by_the_distributor(relevo):
    household(relevo, **SUSPENDED)
    relevo.receive(OLD.m1(1, 1, "T"))
    update_point(relevo, estado="cortado", con_impago="S")
    relevo.go_to("2026-12-10")
    relevo.act(M1, "activar")
    assert (relevo.point(1).estado, relevo.point(1).suspendido) == ("cortado", False)
