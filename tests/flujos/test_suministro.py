"""A request is not carried out on a point that has changed hands."""

import pytest

from atr.demo.datos import nif
from tests.installation import OLD, THIRD
from tests.procesos.kinds import BAJA, CUT, RIPE, update_point


@pytest.mark.parametrize(("kind", "fields"), [(BAJA, {"motivo": "02"}), (CUT, {})], ids=["baja", "cut"])
@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"estado": "baja"}, "Contrato terminado"),
        ({"comercializador": THIRD.codigo}, "Contrato terminado"),
        ({"titular_documento": nif(2)}, "titular"),
        ({"esencial": "1"}, "es esencial"),
        ({"esencial": ""}, "No consta"),
    ],
)
def test_nobody_is_cut_off_if_the_point_changed_since_the_acceptance(relevo, kind, fields, columns, cause):
    kind.start(relevo, **fields)
    update_point(relevo, **columns)
    relevo.go_to(RIPE)
    assert cause in relevo.refuses(kind.id(), "activar", lectura=1)


def test_a_cut_left_over_from_the_last_tenant_does_not_reach_the_next(relevo):
    relevo.gas_points(1)
    relevo.receive(CUT.message(), BAJA.message())
    relevo.go_to(RIPE)
    relevo.act(BAJA.id(), "activar", lectura=1)
    relevo.receive(OLD.alta_de_gas(1, 1, documentnum=nif(2)))
    relevo.act(OLD.id("A1_38", 1), "activar", lectura=1)
    assert relevo.request(CUT.id()).motivo == "R34"


def test_no_crew_takes_away_the_supply_of_a_point_that_has_changed_hands(relevo):
    relevo.gas_points(1, 2, 3, 4)
    closures = [CUT.message(n, operacion="A10007") for n in (2, 3)]
    relevo.receive(BAJA.message(), *closures, CUT.message(4, operacion="A10005"))
    relevo.act(CUT.id(3), "iniciar_trabajos")
    for n in (1, 2, 3, 4):
        update_point(relevo, n, comercializador=THIRD.codigo)
    assert [relevo.request(one).motivo for one in (BAJA.id(), CUT.id(2), CUT.id(4))] == ["R40"] * 3
    # What a crew was rightly sent to do is recorded.
    relevo.act(CUT.id(3), "activar")
    assert [relevo.point(n).estado for n in (2, 3, 4)] == ["en_servicio", "cortado", "en_servicio"]
