"""Every process takes the batch path: more requests cost no more reads, and no more transactions."""

from functools import partial

from atr.demo import datos
from atr.models import Solicitud
from atr.servicios import sobre_seleccion
from tests.installation import CLERK, OLD
from tests.procesos import kinds
from tests.procesos.electricidad.cases import household
from tests.procesos.kinds import SWITCH, Kind, for_each
from tests.servicios.cases import ALL, CONTRACTS, assert_flat, open_incidences

W1 = Kind("W1", OLD, lambda sender, ref, n: sender.w1(ref, n, 1001, 2001, 3001), household)
CLAIMS = (kinds.CLAIM, kinds.POWER_CLAIM)


@for_each(*CONTRACTS, W1, *CLAIMS)
def test_requests_are_answered_together(relevo, kind):
    kind.load(relevo, *ALL)
    assert_flat(lambda numbers: relevo.receive(*map(kind.message, numbers)))
    assert not Solicitud.objects.filter(estado__in=["recibida", "rechazada"]).exists()


@for_each(*(kind for kind in CONTRACTS if kind is not kinds.CUT), kinds.POWER_CLAIM)
def test_annulments_find_their_requests_together(relevo, kind):
    kind.load(relevo, *ALL)
    relevo.configure(aprobar_anulaciones=True)
    relevo.receive(*map(kind.message, ALL))
    assert_flat(lambda numbers: relevo.receive(*map(kind.annulment, numbers)))
    assert {relevo.state(kind.id(n)) for n in ALL} == {"anulada"}


def test_incidences_are_opened_and_answered_in_one_transaction(relevo):
    SWITCH.load(relevo, *ALL)
    relevo.receive(*map(SWITCH.message, ALL))
    assert_flat(open_incidences)
    assert_flat(lambda numbers: relevo.receive(*(SWITCH.reply(n=n) for n in numbers)), 'FROM "atr_solicitud"')


def test_a_selection_is_assigned_in_one_transaction(relevo, user):
    def assign(clerk, numbers):
        chosen = {one: one.version for one in Solicitud.objects.filter(cups__in=map(datos.cups, numbers))}
        assert not any(outcome.error for outcome in sobre_seleccion.asignar(chosen, clerk, actor=CLERK))

    SWITCH.load(relevo, *ALL)
    relevo.receive(*map(SWITCH.message, ALL))
    assert_flat(partial(assign, clerk := user("Contratación")))
    assert Solicitud.objects.filter(asignada=clerk).count() == len(ALL)


def test_a_transfer_says_that_it_waits_for_an_annulment_that_came_in_a_later_batch(relevo):
    baja = kinds.END_OF_CONTRACT.start(relevo)
    relevo.go_to(kinds.RIPE)
    relevo.receive(kinds.END_OF_CONTRACT.annulment(documentnum="00000000T"))
    assert kinds.transfer().espera == "anulacion"
    relevo.act(baja, "denegar_anulacion", texto="Es de otro titular.")
    assert kinds.transfer().espera == ""
