"""How checks are run and reported."""

from atr.demo.datos import nif
from tests.installation import INACTIVE
from tests.procesos.kinds import GAS_ALTA, POWER_ALTA, SWITCH, fixed, reason


def power_date(day):
    return {"DatosSolicitud": {"IndActivacion": "F", "FechaPrevistaAccion": day}}


def test_gas_reports_only_the_first_failure_and_stops_there(relevo):
    relevo.gas_points(1, multicomercializador="S")
    answer = relevo.exchange(SWITCH.message(documentnum=nif(2), **fixed(None))).one("A242")
    assert (answer["result"], answer.all("resultreason")) == ("05", ["S07"])
    assert relevo.request(SWITCH.id()).eventos.last().comprobaciones[-1][0] == "S07"


def test_electricity_lists_every_failure_in_one_rejection(relevo):
    relevo.power_points(1, estado="no_contratable")
    message = INACTIVE.alta_electrica(1, 1, potencias=(50_000, 50_000), **power_date(None))
    answer = relevo.exchange(message).one("02 Rechazo")
    assert answer.all("CodigoMotivo") == ["70", "20", "85", "52", "14"]
    assert answer.all("Secuencial") == ["1", "2", "3", "4", "5"]
    assert "FechaPrevistaAccion" in answer.all("Comentarios")[2]


def test_a_point_of_the_other_sector_is_unknown(relevo):
    relevo.power_points(1)
    relevo.free_gas_points(2)
    assert list(map(reason, relevo.exchange(GAS_ALTA.message(1), POWER_ALTA.message(2)))) == ["R29", "01"]
