"""A power, against the point's maximum and the request's own certificate."""

from dataclasses import replace
from functools import partial

import pytest

from atr.demo.mensajes import Remitente
from atr.nucleo import avisos
from tests.installation import OLD
from tests.procesos.electricidad.cases import M1, activate, codes, household
from tests.procesos.kinds import ON_A_POWER_CONTRACT, POWER_ALTA, for_each, update_point

_, SWITCH, MODIFICATION = (replace(kind, activation={}) for kind in ON_A_POWER_CONTRACT)
MODIFICATION = replace(MODIFICATION, build=Remitente.m1)
WITH_POWERS = for_each(POWER_ALTA, SWITCH, MODIFICATION)
MORE = {"potencias": (9200, 9200)}
ELECTRONIC = {"DocTecnica": {"DatosCie": {"CIEElectronico": {"CodigoCie": "1"}}}}


def paper(watts, **fields):
    certificate = {"CodigoCie": "1", "PotenciaInstBT": watts, "FechaEmisionCie": "2026-01-20", "CodigoInstalador": "1"}
    certificate |= {"TensionSuministroCIE": "06", "TipoSuministro": "VI"}
    return {"DocTecnica": {"DatosCie": {"CIEPapel": certificate | fields}}}


def start(relevo, kind, maximum, **fields):
    return replace(kind, load=partial(kind.load, potencia_maxima=maximum)).start(relevo, **MORE, **fields)


@WITH_POWERS
def test_a_power_above_its_own_certificate_is_rejected_whatever_the_points_maximum(relevo, kind):
    start(relevo, kind, 14_000, **paper(9199))
    assert codes(relevo.sent()) == ["14"]


def test_in_high_voltage_the_commissioning_record_is_the_certificate(relevo):
    household(relevo, tension="27", tarifa="020", **{f"potencia_p{period}": 30_000 for period in range(1, 7)})
    record = {"CodigoApm": "1", "PotenciaInstAT": 34_000, "FechaEmisionApm": "2026-01-20", "TensionSuministroAPM": "27"}
    papers = paper(99_000)["DocTecnica"] | {"DatosAPM": record | {"CodigoInstalador": "1"}}
    assert codes(relevo.exchange(OLD.m1(1, 1, tarifa="020", potencias=(35_000,) * 6, DocTecnica=papers))) == ["A9"]


@WITH_POWERS
def test_a_certificate_for_more_waits_for_staff_and_then_becomes_the_points(relevo, kind):
    request = start(relevo, kind, 5750, **paper(9900, FechaCaducidadCie="2026-12-02"))
    assert (relevo.sent(), "9900 W, que caducó el 02/12/2026" in relevo.request(request).aviso) == ([], True)
    relevo.act(request, "aceptar")
    assert (relevo.request(request).avisos, relevo.point(1).potencia_maxima) == ([], 5750)
    activate(relevo, request)
    assert relevo.point(1).potencia_maxima == 9900


@pytest.mark.parametrize(("maximum", "left"), [(9200, 9200), ("", 14_000)])
def test_a_certificate_that_nobody_has_reviewed_raises_no_maximum(relevo, maximum, left):
    activate(relevo, start(relevo, MODIFICATION, maximum, **paper(14_000)))
    assert relevo.point(1).potencia_maxima == left


@pytest.mark.parametrize("certificate", [ELECTRONIC, paper(0)])
def test_a_certificate_that_does_not_say_its_power_is_looked_up_by_staff(relevo, certificate):
    start(relevo, MODIFICATION, 5750, **certificate)
    assert "consúltelo" in relevo.request(M1).aviso
    relevo.act(M1, "aceptar")
    assert "potencia_maxima" in relevo.refuses(M1, "activar")
    update_point(relevo, potencia_maxima=9200)
    assert activate(relevo, M1)["Potencia"] == "9200"


@WITH_POWERS
def test_a_power_is_not_activated_once_the_maximum_has_been_lowered(relevo, kind):
    request = start(relevo, kind, 9200)
    update_point(relevo, potencia_maxima=5750)
    assert list(avisos.de(relevo.request(request))) == ["potencia_admisible"]
    assert "5750 W" in relevo.refuses(request, "activar")
    update_point(relevo, potencia_maxima=9200)
    assert relevo.request(request).avisos == []


def test_a_certificate_that_staff_took_does_not_override_a_later_lowering(relevo):
    start(relevo, MODIFICATION, 5750, **paper(9900))
    relevo.act(M1, "aceptar")
    update_point(relevo, potencia_maxima=4600)
    assert "4600 W" in relevo.refuses(M1, "activar")
