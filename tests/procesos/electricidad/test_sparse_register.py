"""Points imported with few columns: what the register lacks is neither made up nor a way round a check."""

import pytest

from atr.demo.mensajes_electricos import cliente
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import C2, M1, NEXT_DAY, asks, household, reading, readings, step
from tests.procesos.kinds import update_point

NO_TERMS = {"tarifa": "", "potencia_p1": "", "potencia_p2": ""}
NO_NAME = {"titular_nombre": "", "titular_apellido1": "", "titular_apellido2": ""}


def test_terms_that_the_register_learns_from_a_request_are_checked(relevo):
    household(relevo, 1, 3, 5, 7, **NO_TERMS)
    out = relevo.exchange(
        NEW.c2(1, 1, "T", potencias=(20_000, 20_000), **asks(TipoModificacion="S")),
        OLD.m1(3, 3, "A", potencias=(4601, 4600), **asks(TipoModificacion="S")),
        OLD.m1(5, 5, "T", tarifa="020", potencias=(4600,) * 6, **asks(TipoModificacion="S")),
        OLD.m1(7, 7, "A", potencias=(4600, 4600), **asks(TipoModificacion="S")),
    )
    assert [message.all("CodigoMotivo") for message in out] == [["52"], ["D3"], ["17"], []]


def test_a_correction_of_the_document_waits_if_there_is_no_name_to_tell_the_holder_by(relevo):
    household(relevo, 1, 2, **NO_NAME)
    out = relevo.exchange(NEW.c2(1, 1, "C", persona=9), OLD.m1(2, 2, "C", Cliente={"Nombre": cliente(9)["Nombre"]}))
    assert [message.kind for message in out] == ["02 AceptacionModificacionDeATR"]
    assert (relevo.state(C2), "titular_apellido1" in relevo.request(C2).aviso) == ("recibida", True)


@pytest.mark.parametrize(("column", "value"), [("control_potencia", "1"), ("tipo_contrato", "05")])
def test_nothing_changes_is_not_said_of_a_term_that_the_register_lacks(relevo, column, value):
    household(relevo, **{"control_potencia": "2", column: ""})
    message = OLD.m1(1, 1, potencias=(4600, 4600))
    control = b"</PotenciasContratadas><ModoControlPotencia>2</ModoControlPotencia>"
    assert relevo.exchange(message.replace(b"</PotenciasContratadas>", control)) == []
    assert column in relevo.request(M1).aviso
    update_point(relevo, **{column: value})
    relevo.act(M1, "aceptar")
    assert step(relevo.sent(), "02")["ModoControlPotencia"] == "2"


def test_a_meters_time_of_use_scheme_is_not_made_up_for_an_unknown_tariff(relevo):
    household(relevo, tarifa="")
    relevo.exchange(NEW.c2(1, 1, "T", potencias=(4600, 4600), **asks(TipoModificacion="S")))
    relevo.go_to(NEXT_DAY)
    relevo.load_readings(reading(NEXT_DAY, 1050, 2060, 3070))
    end = step(relevo.sent(), "06")
    assert (end.all("TipoDHEdM"), readings(end)) == (["9"] * 3, ["AE 91 1050 60", "AE 92 2060 60", "AE 93 3070 60"])
