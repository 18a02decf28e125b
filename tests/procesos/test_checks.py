"""Every check really rejects a request. A new one, or a new process, fails here until it has a case."""

from functools import partial

import pytest

from atr.demo import reclamaciones_electricas as r1
from atr.models import Evento
from atr.nucleo.catalogo import procesos
from atr.nucleo.comprobaciones import FALLIDA
from maestras.tablas.codigos import Codigos
from tests.installation import INACTIVE, OLD
from tests.procesos.electricidad import checks as power
from tests.procesos.gas import checks as gas
from tests.procesos.kinds import ANNULS, BAD_NIF, CLAIM, POWER_CLAIM, RIPE, reason

# For a target that does not exist, is finished, has begun, and has another annulment pending.
OF_GAS, OF_POWER = ["R41", "R42", "R42", "R39"], ["D2", "43", "42"]


def try_annulment(relevo, kind):
    finished, begun = kind.start(relevo, 2), kind.start(relevo, 3)
    kind.start(relevo, 4)
    if kind is POWER_CLAIM:
        relevo.act(begun, "anotar_accion", texto="Visita.")
        relevo.act(finished, "cerrar", resultado="01", texto="Abonado.")
    else:
        relevo.go_to(RIPE)
        relevo.act(begun, "iniciar_trabajos")
        relevo.act(finished, "activar", **kind.activation)
    annulments, codes = [kind.annulment(n) for n in (1, 2, 3)], ["G3", "43", "42"] if kind is POWER_CLAIM else OF_POWER
    if kind.annulment_reason:
        relevo.receive(kind.annulment(4))
        annulments, codes = [*annulments, kind.annulment(4, reference=5)], OF_GAS
    relevo.sent()
    assert list(map(reason, relevo.exchange(*annulments))) == codes


def try_power(relevo, code, row):
    if code == "B1":
        power.try_b1(relevo)
    else:
        power.try_contract(relevo, code)
    power.meet_others(relevo, row)


def try_gas_claim(relevo):
    CLAIM.start(relevo)
    relevo.sent()
    out = relevo.exchange(
        INACTIVE.reclamacion(2, 1),
        OLD.reclamacion(3, 2),
        OLD.reclamacion(4, 1, claimtype="01"),
        OLD.reclamacion(5, 1, claimreferencelist=None),
        OLD.reclamacion(6, 1),
    )
    assert list(map(reason, out)) == ["R77", "R29", "R74", "R74", "R81"]


def try_power_claim(relevo):
    POWER_CLAIM.start(relevo)
    relevo.sent()
    claimant = {"IdReclamante": {"TipoIdentificador": "NI", "Identificador": BAD_NIF}, "Nombre": {"RazonSocial": "A"}}
    out = relevo.exchange(
        r1.reclamacion(INACTIVE, 2, 1),
        r1.reclamacion(OLD, 3, 2),
        r1.reclamacion(OLD, 4, 1, Reclamante=claimant),
        r1.reclamacion(OLD, 5, 1, tipo="05"),
        r1.reclamacion(OLD, 6, 1, Comentarios=None),
        r1.reclamacion(OLD, 7, 1),
    )
    assert list(map(reason, out)) == ["70", "01", "36", "85", "85", "84"]


# A switch that takes no debt, and the end of an energy contract, are the ones that most others bar.
CONCURRENCY_ROWS = {"A3": "A3", "C1": "C1-N", "C2": "C2-N", "M1": "M1", "B1": "B1-02"}
TRIALS = {
    **{kind.code: partial(gas.try_checks, kind=kind) for kind in gas.GAS},
    **{code: partial(try_power, code=code, row=row) for code, row in CONCURRENCY_ROWS.items()},
    **{code: partial(try_annulment, kind=kind) for code, kind in ANNULS.items()},
    "W1": power.try_w1,
    "A1_48": try_gas_claim,
    "R1": try_power_claim,
}


@pytest.mark.parametrize("code", [code for code, model in procesos().items() if model.COMPROBACIONES])
def test_every_check_rejects_some_request(relevo, code):
    assert code in TRIALS, "give the process cases"
    TRIALS[code](relevo)
    rejections = Evento.objects.filter(solicitud__proceso=code, accion="rechazar_por_contenido")
    failed = {
        (check, title) for one in rejections for check, title, outcome in one.comprobaciones if outcome == FALLIDA
    }
    # By its title too, since several checks may give one code.
    assert failed == {(check, rule.titulo) for check, rule in procesos()[code].COMPROBACIONES}


def test_staff_can_choose_every_code_that_a_check_gives(relevo):
    for code, model in procesos().items():
        if model.PASOS.aceptar:
            offered = dict(Codigos().opciones(f"rechazo_{model.SECTOR}", code))
            assert {check for check, _ in model.COMPROBACIONES} <= offered.keys(), code
