"""Self-consumption and its generators."""

from atr.demo import datos
from tests.installation import OLD
from tests.procesos.electricidad.cases import CAU, GENERATOR, SAME, SOLAR, activate, codes, household, self_consumption
from tests.procesos.kinds import ON_A_POWER_CONTRACT, POWER_ALTA, for_each

OTHER_CAU = datos.cups(1) + "0FA001"


def change_self_consumption(relevo, asked, reference=1, **fields):
    relevo.receive(OLD.m1(reference, 1, **SAME, Contrato=asked))
    relevo.act(OLD.id("M1", reference), "aceptar")
    return activate(relevo, OLD.id("M1", reference), **fields)


def test_leaving_one_collective_keeps_the_points_other_self_consumption(relevo):
    household(relevo, **SOLAR)
    assert change_self_consumption(relevo, self_consumption(CAU=OTHER_CAU)).all("CAU") == [CAU["CAU"], OTHER_CAU]
    leaves = self_consumption(CAU=OTHER_CAU, TipoAutoconsumo="0C", TipoSubseccion="0C")
    assert change_self_consumption(relevo, leaves, 2).all("CAU") == [CAU["CAU"]]
    assert codes(relevo.exchange(OLD.m1(3, 1, **SAME, Contrato=leaves))) == ["J4"]


def test_a_generator_is_known_by_its_cil_and_another_inherits_nothing_from_it(relevo):
    known, other = (datos.cups(1) + f"1F00{n}" for n in (1, 2))
    household(relevo, **SOLAR, autoconsumo_cil=known)
    both = self_consumption(GENERATOR | {"CIL": other}, GENERATOR | {"CIL": known})
    assert change_self_consumption(relevo, both, tecnologia_generador="b12").all("TecGenerador") == ["b12", "b11"]
    replaced = self_consumption(GENERATOR | {"CIL": datos.cups(1) + "1F003"}, GENERATOR | {"CIL": known})
    relevo.receive(OLD.m1(2, 1, **SAME, Contrato=replaced))
    relevo.act(OLD.id("M1", 2), "aceptar")
    assert "tecnologia_generador" in relevo.refuses(OLD.id("M1", 2), "activar")


@for_each(POWER_ALTA, *ON_A_POWER_CONTRACT[1:])
def test_an_individual_self_consumption_with_another_points_cau_waits_for_staff(relevo, kind):
    """The CAU is that of point 1."""
    for n, collective in ((1, "N"), (2, "N"), (3, "S")):
        kind.start(relevo, n, potencias=(5000, 5000), Contrato=self_consumption(Colectivo=collective))
    assert ["es de otro punto" in relevo.request(kind.id(n)).aviso for n in (1, 2, 3)] == [False, True, False]
    assert relevo.state(kind.id(2)) == "recibida"
