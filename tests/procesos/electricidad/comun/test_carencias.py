"""What the register lacks is found beforehand, and is neither made up nor a way round a check."""

import pytest

from atr.demo import datos
from atr.demo.mensajes_electricos import cliente
from atr.explotacion.diagnostico import diagnosticar
from atr.listados import puntos_incompletos
from atr.models import Solicitud
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    C2,
    LAST_READ,
    M1,
    NEXT_DAY,
    SOLAR,
    asks,
    household,
    on,
    reading,
    readings,
    step,
)
from tests.procesos.kinds import update_point

SIX = {"tarifa": "019"} | {f"potencia_p{period}": 20_000 for period in range(1, 7)}
INCOMPLETE = [
    *({column: ""} for column in ("titular_documento", "tarifa", "tipo_contrato", "potencia_p2", "esencial")),
    *({column: ""} for column in ("bono_social", "contrato_desde", "tension")),
    {"tipo_contrato": "02"},
    {"tipo_punto_medida": "03"},
    SIX | {"telegestion": "03"},
    SOLAR | {"autoconsumo_esquema_medida": ""},
]
COMPLETE = [
    {},
    SOLAR,
    dict(list(SOLAR.items())[:3]),
    SIX | {"tipo_punto_medida": "05"},
    {"contrato_desde": "", "fecha_alta_pm": "2001-01-01"},
]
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
    if column == "tipo_contrato":
        # Now that it is known to change, it needs a review.
        relevo.act(M1, "aceptar")
    assert step(relevo.sent(), "02")["ModoControlPotencia"] == "2"


def test_a_meters_time_of_use_scheme_is_not_made_up_for_an_unknown_tariff(relevo):
    household(relevo, tarifa="")
    relevo.exchange(NEW.c2(1, 1, "T", potencias=(4600, 4600), **asks(TipoModificacion="S")))
    relevo.go_to(NEXT_DAY)
    relevo.load_readings(reading(NEXT_DAY, 1050, 2060, 3070))
    end = step(relevo.sent(), "06")
    assert (end.all("TipoDHEdM"), readings(end)) == (["9"] * 3, ["AE 91 1050 60", "AE 92 2060 60", "AE 93 3070 60"])


def test_diagnosticar_counts_exactly_the_points_on_which_a_switch_waits(relevo):
    points = dict(enumerate([{}, *INCOMPLETE, *COMPLETE], 1))
    relevo.load_points(*(datos.cliente_electrico(n, OLD.codigo, **columns) for n, columns in points.items()))
    relevo.load_readings(
        *(reading(LAST_READ, 1, 2, 3, 4, 5, 6, n=n) for n in points if n > 1 and points[n].get("potencia_p6"))
    )
    relevo.load_readings(
        *(reading(LAST_READ, 1, 2, 3, n=n) for n in points if n > 1 and not points[n].get("potencia_p6"))
    )
    counted = {cups for found in puntos_incompletos.buscar() if "COR" not in found.texto for cups in found.ejemplos}
    findings = [finding.texto for finding in dict(diagnosticar())["Puntos de suministro"]]
    assert f"De electricidad, sin ninguna lectura real: 1 (por ejemplo, {datos.cups(1)})." in findings
    relevo.receive(*(NEW.c1(n, n) for n in points))
    on(relevo, NEXT_DAY)
    waiting = set(Solicitud.objects.filter(abierta=True).values_list("cups", flat=True))
    assert counted == waiting == {datos.cups(n) for n in range(1, len(INCOMPLETE) + 2)}
