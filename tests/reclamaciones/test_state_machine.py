"""Random messages, actions and days on a claim of either sector. FUZZ_EXAMPLES=2000 hunts for longer.

The machine keeps its own account of what was asked and what came, and judges by it each step that Relevo allows.
"""

import os
from collections import Counter
from copy import deepcopy
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from atr.buzon import resultados, salida
from atr.models import Solicitud
from maestras.herramientas.errores import ErrorDeNegocio
from reclamaciones.compensaciones import compensaciones
from reclamaciones.plazos import contar_desde_la_salida
from tests.installation import TODAY
from tests.reclamaciones.sectors import IBAN, Gas, both, complain, empty_the_outbox

INCOHERENT, ACCOUNT, READING = "06", "05", "036"
TWIN, CLAIMANT = "011", "vecina@example.org"
REQUESTS, BRINGS = st.sampled_from([INCOHERENT, ACCOUNT, READING]), st.sampled_from([None, ACCOUNT, READING])
COLLECTED, DAYS = st.sampled_from([True, False]), st.sampled_from([21, 20, 30])
CHANGED_BY_FINISHING = ("requests", "announced", "subtype", "pending", "told", "booked", "paid")
CLOSURES = [
    *({"resultado": result} for result in ("01", "02", "03", "05")),
    {"resultado": "01", "importe": "20"},
    {"resultado": "02", "aclarado": "S"},
]


@dataclass
class Request:
    what: str
    written: date
    left: date | None = None
    answered: bool = False
    dropped: bool = False
    # Whether the retailer has written since, and whether with what it asked for.
    heard: bool = False
    met: bool = False

    @property
    def open(self):
        return not (self.answered or self.dropped)


class Desk(RuleBasedStateMachine):
    """What staff do to any claim."""

    def __init__(self, relevo, sector, seen):
        super().__init__()
        self.relevo, self.sector, self.id, self.seen = relevo, sector, sector.id, seen
        self.today, self.serial = date.fromisoformat(TODAY), count(2)
        self.requests, self.announced, self.given = [], [], set()
        self.subtype, self.noted, self.pending, self.prevented, self.told = "009", 0, {}, False, 0
        self.paid = self.booked = False
        self.savepoint = transaction.savepoint()
        relevo.go_to(TODAY)

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)
        empty_the_outbox()

    @property
    def last(self):
        return self.requests[-1] if self.requests else Request("", self.today, dropped=True, heard=True)

    def act(self, action, **fields):
        """Whether it was done."""
        try:
            self.relevo.act(self.id, action, **fields)
        except ErrorDeNegocio:
            return False
        return True

    def tell(self, action, **fields):
        done = self.act(action, texto="Texto.", **fields)
        self.told += done
        return done

    def close(self, closure):
        return self.act("cerrar", texto="Hecho.", **closure)

    def done(self, kind):
        """Whatever is recorded completes the oldest action of its kind."""
        self.pending.pop(next((number for number, its in self.pending.items() if its == kind), 0), None)

    @rule(kind=st.sampled_from(["visita", "lectura", "pago", "otra"]))
    def note_an_action(self, kind):
        if self.act("anotar_accion", texto="Hacer.", tipo=kind):
            self.noted += 1
            self.pending[self.noted] = kind

    @precondition(lambda self: self.pending)
    @rule(by_the_claimant=st.sampled_from([None, "S", "N"]))
    def end_an_action(self, by_the_claimant):
        cause = {"texto": "No abre.", "por_el_reclamante": by_the_claimant} if by_the_claimant else {}
        assert self.act("cancelar_accion" if cause else "completar_accion", numero=self.pending.popitem()[0], **cause)
        self.prevented |= by_the_claimant == "S"
        self.booked &= "visita" in self.pending.values()

    @rule(outcome=st.sampled_from([None, "hecha", "ausente"]))
    def visit(self, outcome):
        if not self.act("citar", fecha=self.today, confirmar="S"):
            return
        if "visita" not in self.pending.values():
            self.noted += 1
            self.pending[self.noted] = "visita"
        self.booked = not outcome
        assert not outcome or self.act("anotar_visita", resultado=outcome)
        if outcome == "hecha":
            self.done("visita")

    @rule()
    def read_the_meter(self):
        fields = ["lectura"] if self.sector is Gas else ["lectura_p1", "lectura_p2", "lectura_p3"]
        if self.act("anotar_lectura", **dict.fromkeys(fields, next(self.serial))):
            self.done("lectura")

    @rule()
    def pay_or_take_it_back(self):
        if self.paid:
            assert self.act("deshacer_pago", texto="Devuelto.")
            self.paid = False
        elif self.act("anotar_pago", fecha=self.today, importe="20"):
            self.paid = True
            self.done("pago")

    @invariant()
    def its_actions_and_its_visit_are_as_staff_left_them(self):
        claim = self.relevo.request(self.id)
        assert {one.numero: one.tipo for one in claim.caso.acciones_por_completar()} == self.pending
        assert bool(claim.fecha_visita) == self.booked

    def money_allows(self, resultado, importe):
        if self.paid:
            return resultado in ("01", "03")
        return not importe or (resultado == "01" and not self.last.open)

    @invariant()
    def it_closes_only_as_the_rules_allow_and_always_can(self):
        """Once for each situation. All that it tries is taken back, so that the story goes on."""
        forbidden, last = [closure for closure in CLOSURES if not self.allows(**closure)], self.last
        old = last.open and (self.today - last.written).days > 20
        situation = repr((forbidden, last.what, last.open, last.met, old, self.paid))
        if situation in self.seen:
            return
        account = deepcopy({name: getattr(self, name) for name in CHANGED_BY_FINISHING})
        with transaction.atomic():
            self.act("aceptar")
            assert not [closure for closure in forbidden if self.close(closure)]
            while self.pending:
                self.end_an_action(None)
            self.give_up_on_the_claimant()
            assert any(self.close(closure) for closure in CLOSURES if self.allows(**closure)), self.requests
            self.it_got_one_answer_and_at_most_one_closure()
            assert compensaciones(pendientes=False).exclude(pagada_el=None).exists() == self.paid
            transaction.set_rollback(True)
        vars(self).update(account)
        self.seen.add(situation)


class Claim(Desk):
    """A retailer's."""

    @initialize(review=st.sampled_from([False, False, False, True]), twin=st.booleans())
    def arrive(self, review, twin):
        kind, self.twin = self.sector.kind, twin
        if twin:
            subtype = {"claimsubtype" if self.sector is Gas else "subtipo": TWIN}
            self.relevo.receive(kind.build(kind.sender, 2, 1, **subtype))
        self.relevo.configure(revision_manual=[kind.code] * review)
        self.relevo.receive(kind.message())

    @property
    def expired(self):
        return self.last.open and bool(self.last.left) and (self.today - self.last.left).days > 20

    # Staff

    @rule(what=REQUESTS)
    def ask(self, what):
        self.act("aceptar")
        if what == READING:
            done = self.tell("solicitar_retipificacion", subtipo=what)
        else:
            done = self.tell("solicitar_informacion", tipo=what)
        if done:
            assert self.last.heard and not self.last.open
            assert not (what == READING and READING in self.given)
            self.requests.append(Request(what, self.today))
            self.announced += [self.last] * (what == READING)

    @precondition(lambda self: self.last.open)
    @rule()
    def withdraw(self):
        if self.tell("retirar_peticion"):
            assert self.last.met or not self.expired
            self.last.dropped = True
            assert self.last.heard or "solicitar_informacion" not in self.relevo.request(self.id).acciones()

    @rule(subtype=st.sampled_from([READING, TWIN, "009"]))
    def retipify(self, subtype):
        if self.tell("retipificar", subtipo=subtype):
            assert subtype != READING or READING in self.given
            assert subtype != self.subtype or any(one.met or not one.open for one in self.announced)
            self.subtype, self.announced = subtype, []
            self.last.dropped |= self.last.what == READING

    # The retailer, the transport and time

    @rule(brings=BRINGS, unasked=st.booleans())
    def the_retailer_writes(self, brings, unasked):
        sector = self.sector
        unasked &= sector is Gas
        fields = {None: {}, ACCOUNT: sector.variable("04", IBAN), READING: sector.reading}[brings]
        (result,) = self.relevo.deliver(
            sector.answer(f"Mensaje {next(self.serial)}.", **fields, **({"clase": "01"} if unasked else {}))
        )
        if result.clase != resultados.SEGUIMIENTO:
            assert not self.last.open
            return
        self.last.heard = True
        self.last.answered |= self.last.open and not unasked
        for one in self.requests:
            one.met |= bool(brings) and (brings == one.what or (one.what == INCOHERENT and brings not in self.given))
        self.given.add(brings)

    @precondition(lambda self: self.told > 1)
    @rule()
    def the_retailer_annuls_and_staff_would_approve(self):
        with transaction.atomic():
            self.relevo.deliver(self.sector.kind.annulment())
            assert self.paid or not self.act("cerrar", resultado="01", texto="Hecho.")
            annulled = not (self.pending or self.paid)
            assert self.act("aprobar_anulacion") == annulled
            self.it_got_one_answer_and_at_most_one_closure(ended=annulled)
            transaction.set_rollback(True)

    @precondition(lambda self: self.requests)
    @rule(collected=COLLECTED, days=DAYS)
    def days_pass(self, collected, days):
        salida.publicar_pendientes()
        if collected:
            empty_the_outbox()
            for one in self.requests:
                one.left = one.left or self.today
        contar_desde_la_salida()
        self.today += timedelta(days=days)
        self.relevo.go_to(self.today.isoformat())

    @rule(what=REQUESTS, collected=COLLECTED, days=DAYS, helps=st.booleans(), unasked=st.booleans())
    def a_whole_exchange(self, what, collected, days, helps, unasked):
        self.ask(what)
        self.it_closes_only_as_the_rules_allow_and_always_can()
        self.days_pass(collected, days)
        self.it_closes_only_as_the_rules_allow_and_always_can()
        self.the_retailer_writes({INCOHERENT: READING}.get(what, what) if helps else None, unasked)

    # What must hold

    def allows(self, resultado, importe=None, aclarado=None):
        last = self.last
        if self.pending or any(one.met for one in self.announced) or not self.money_allows(resultado, importe):
            return False
        query = next((one for one in reversed(self.requests) if one.what == INCOHERENT), None)
        unclear = query and query.answered and not query.met and not aclarado
        lacking = last.left and not (last.met or last.dropped) and (last.answered or self.expired)
        return {
            "01": not (last.open and last.what == INCOHERENT),
            "02": not last.open and not unclear,
            "03": bool(lacking) or self.prevented,
            "05": self.twin and self.subtype == TWIN,
        }[resultado]

    def give_up_on_the_claimant(self):
        self.withdraw()
        self.retipify(self.subtype)

    def it_got_one_answer_and_at_most_one_closure(self, ended=True):
        claim = self.relevo.request(self.id)
        steps = ("A2", "A25", "A3") if self.sector is Gas else ("02", "03", "05")
        expected = Counter(dict(zip(steps, (1, self.told, claim.estado == "cerrada"), strict=True)))
        assert Counter(claim.mensajes.values_list("paso", flat=True)) == expected
        assert (claim.abierta, claim.vence is None) == (not ended, ended)
        assert not Solicitud.objects.filter(vinculada=claim, abierta=True)


class DirectClaim(Desk):
    @initialize()
    def arrive(self):
        self.id = complain(1, subtipo=self.subtype, nombre="Vecina Inventada", correo=CLAIMANT)

    @rule(what=st.sampled_from([INCOHERENT, ACCOUNT]), days=st.sampled_from([0, 21]))
    def ask_and_wait(self, what, days):
        assert self.tell("solicitar_informacion", tipo=what) != self.last.open
        if not self.last.open:
            self.requests.append(Request(what, self.today))
        self.today += timedelta(days=days)
        self.relevo.go_to(self.today.isoformat())

    @rule(refuses=st.booleans())
    def the_claimant_calls(self, refuses):
        if self.act("anotar_respuesta", texto="Llama.", sin_lo_pedido="S" if refuses else "N"):
            self.last.answered |= self.last.open
            for one in self.requests:
                one.met |= not refuses
        else:
            assert refuses and not self.last.open

    @rule()
    def give_up_on_the_claimant(self):
        assert self.tell("retirar_peticion") == self.last.open
        self.last.dropped |= self.last.open

    def allows(self, resultado, importe=None, aclarado=None):
        last = self.last
        query = next((one for one in reversed(self.requests) if one.what == INCOHERENT), None)
        allowed = {
            "01": not (last.open and last.what == INCOHERENT),
            "02": not last.open and not (query and query.answered and not query.met and not aclarado),
            "03": not last.open and (self.prevented or (last.answered and not last.met)),
            "05": False,
        }
        return allowed[resultado] and not self.pending and self.money_allows(resultado, importe)

    def it_got_one_answer_and_at_most_one_closure(self):
        claim = self.relevo.request(self.id)
        notices = claim.avisos_al_consumidor.select_related("correo").order_by("pk")
        subjects = [one.asunto.partition(": ")[2] for one in notices if one.asunto.startswith("Reclamación")]
        assert (subjects[0], subjects[-1], len(subjects)) == ("recibida", "resolución", self.told + 2)
        assert all(one.correo.destinatarios == [CLAIMANT] for one in notices)
        assert (claim.vence, claim.mensajes.count()) == (None, 0)


@both
@pytest.mark.parametrize("machine", [Claim, DirectClaim])
def test_every_claim_can_be_finished_and_only_as_the_rules_allow(relevo, sector, machine):
    sector.kind.load(relevo, 1)
    seen = set()
    options = settings(
        max_examples=int(os.environ.get("FUZZ_EXAMPLES", 5)),
        stateful_step_count=6,
        derandomize=True,
        database=None,
        phases=[Phase.generate],
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: machine(relevo, sector, seen), settings=options)
