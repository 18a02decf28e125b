"""Random electricity messages, actions and days on a few points. FUZZ_EXAMPLES=2000 hunts for longer."""

import os
from collections import Counter, defaultdict
from contextlib import contextmanager, suppress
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

from atr.buzon import resultados
from atr.demo import datos
from atr.demo.mensajes import Remitente
from atr.demo.mensajes_electricos import cliente
from atr.models import AvisoAlConsumidor, Evento, Mensaje, Solicitud
from atr.servicios import operaciones
from atr.servicios.activacion_automatica import activar_las_que_tocan
from atr.servicios.vencimientos import aplicar_vencimientos
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contrato, Movimiento, PuntoSuministro
from tests.installation import CLERK, NEW, OLD, THIRD, TODAY
from tests.procesos.electricidad.cases import (
    GENERATOR,
    SOLAR,
    SUSPENDED,
    asks,
    cor_answers,
    end_contract,
    household,
    self_consumption,
)
from tests.procesos.kinds import update_point

POINTS = st.sampled_from([5, 1, 1, 2, 3, 4, 5, 6])
RETAILERS = st.sampled_from([NEW, THIRD, OLD])
DAYS = st.sampled_from([None, None, 0, 20, 31])
PICK = st.integers(0, 11)
CHANGES = st.sampled_from(
    [
        *({"clase": kind} for kind in "TSA"),
        {"potencias": (5500, 5500)},
        {"clase": "T", "potencias": (3300, 3300)},
        {"tarifa": "019", "potencias": (20_000,) * 6},
        {"potencias": (4600, 4600), "Contrato": self_consumption(GENERATOR, GENERATOR)},
    ]
)
SWITCHES, CONTRACTING = ("C1", "C2"), ("A3", "C1", "C2", "M1", "B1")
FIELDS = {"rechazar": {"motivo": "A4"}, "rechazar_en_campo": {"motivo": "A4"}, "abrir_incidencia": {"motivo": "01"}}
AT_ACTIVATION = {"tecnologia_generador": "b11", "telegestion": "01", "modo_lectura": "4"}
# What the outgoing retailer gets with each step.
TWINS = {"02": "11", "04": "12", "05": "06"}
WAYS_OUT = {"rechazar", "rechazar_en_campo", "aprobar_anulacion", "reconectar"}


def implied_steps(request, events):
    """Worked out from the state, and not from what the code says that it sent."""
    if request.proceso == "T1":
        offers = ["01"] * (1 + events.count("ofrecer_de_nuevo"))
        return offers + {"activada": ["05", "06"], "anulada": ["10"]}.get(request.estado, [])
    if request.proceso not in CONTRACTING:
        only = {"B2": "05", "W1": "02", "B1_03": "04", "C1_08": "09", "C2_08": "09"}.get(request.proceso, "07")
        return [] if request.abierta else [only]
    accepted = request.fecha_aceptacion is not None
    if request.proceso == "B1":
        steps = ["02"] * bool(request.fichero_id and (accepted or request.estado == "rechazada"))
        steps += ["05"] * (events.count("activar") + events.count("dar_de_baja"))
        return steps + ["06"] * events.count("abrir_incidencia") + ["07"] * bool(accepted and request.motivo)
    steps = ["02"] * (accepted or request.estado == "rechazada")
    steps += {"activada": ["05"], "rechazada_en_campo": ["04"]}.get(request.estado, [])
    if request.proceso in SWITCHES and accepted:
        steps += [TWINS[step] for step in steps] + ["10"] * (request.estado == "anulada")
    return steps + ["03"] * events.count("abrir_incidencia")


class PowerDistributor(RuleBasedStateMachine):
    def __init__(self, relevo):
        super().__init__()
        self.relevo, self.references, self.today = relevo, count(1), date.fromisoformat(TODAY)
        self.queue, self.savepoint = [], transaction.savepoint()
        # The cuts and bajas whose debt has been paid.
        self.paid = set()
        relevo.go_to(TODAY)

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    @initialize(review=st.sets(st.sampled_from(CONTRACTING), max_size=1), approve=st.booleans())
    def configure(self, review, approve):
        self.relevo.configure(revision_manual=sorted(review), aprobar_anulaciones=approve)

    @initialize(reason=st.sampled_from(["02", "04", "01", "03"]), made=st.sampled_from([True, True, False]))
    def start_with_a_cut_and_a_baja(self, reason, made):
        """Chance alone would seldom get this far."""
        self.send(OLD.b1(next(self.references), 5, "03"), hold=True)
        self.send(OLD.b1(next(self.references), 6, reason))
        if made:
            self.staff_do_something_on_offer(0, 0, on_its_day=True)

    def send(self, message, hold=False):
        """A held message arrives in the same run as the next."""
        self.queue.append(message)
        if not hold:
            assert not [result for result in self.relevo.deliver(*self.queue) if result.clase == resultados.NO_ENTRA]
            self.queue = []

    def parties(self, point):
        """Its retailer, and the number of the person who holds it."""
        contract = self.relevo.point(point).contrato
        if contract is None:
            return OLD, point
        return Remitente(contract.comercializador.codigo), int(contract.titular_documento[2:-1])

    def when(self, days, **fields):
        return asks(**fields) if days is None else asks("F", self.today + timedelta(days=days), **fields)

    def open_requests(self):
        return list(Solicitud.objects.filter(abierta=True, proceso__in=(*CONTRACTING, "T1")).order_by("pk"))

    def pick(self, index):
        found = self.open_requests()
        return found[index % len(found)]

    @rule(point=POINTS, who=RETAILERS, days=DAYS, arrears=st.sampled_from("SSN"), hold=st.booleans())
    def switch(self, point, who, days, arrears, hold):
        holder = {"IdCliente": {"TipoIdentificador": "NI", "Identificador": datos.nif(self.parties(point)[1])}}
        fields = self.when(days, ContratacionIncondicionalPS=arrears)
        self.send(who.c1(next(self.references), point, Cliente=holder, **fields), hold)

    @rule(point=POINTS, who=RETAILERS, change=CHANGES, days=DAYS, hold=st.booleans())
    def change(self, point, who, change, days, hold):
        current, person = self.parties(point)
        person += change.get("clase") in ("T", "S")
        build = who.m1 if who == current else who.c2
        self.send(build(next(self.references), point, persona=person, **change, **self.when(days)), hold)

    @rule(who=RETAILERS, days=DAYS)
    def alta(self, who, days):
        self.send(who.alta_electrica(next(self.references), 4, **self.when(days)))

    @rule(point=POINTS, reason=st.sampled_from(["03", "03", "03", "04", "01", "02"]), days=DAYS, hold=st.booleans())
    def baja(self, point, reason, days, hold):
        current, person = self.parties(point)
        self.send(current.b1(next(self.references), point, reason, Cliente=cliente(person), **self.when(days)), hold)

    @rule(point=POINTS, kwh=st.sampled_from([1, 3001]))
    def self_reading(self, point, kwh):
        self.send(self.parties(point)[0].w1(next(self.references), point, 1000, 2000, kwh))

    @precondition(lambda self: not self.queue and Solicitud.objects.filter(proceso="T1", abierta=True).exists())
    @rule(reasons=st.sampled_from([("E4",), ("08",), ()]))
    def the_cor_answers(self, reasons):
        transfer = Solicitud.objects.filter(proceso="T1", abierta=True).earliest("pk")
        self.send(cor_answers(*reasons, n=int(transfer.cups[6:18]), secuencia=transfer.secuencia))

    @rule(point=POINTS, reason=st.sampled_from(["03", "04"]))
    def staff_end_a_contract(self, point, reason):
        with self.watching(datos.cups(point), for_debt=reason == "03"), suppress(ErrorDeNegocio):
            end_contract(point, motivo=reason)

    @rule(point=st.sampled_from([1, 5, 6]), column=st.sampled_from([{"esencial": "01"}, {"bono_social": True}]))
    def a_supply_becomes_protected(self, point, column):
        Contrato.objects.filter(punto__cups=datos.cups(point), hasta=None).update(**column)

    @contextmanager
    def watching(self, cups, *, for_debt, paid=False, reviewed=False):
        """Nobody who is protected or paid up loses the supply for a debt, and no contract ends under a switch."""
        before = PuntoSuministro.objects.get(cups=cups)
        contract = before.contrato
        switching = Solicitud.objects.filter(cups=cups, abierta=True, proceso__in=SWITCHES).exists()
        yield
        state = PuntoSuministro.objects.get(cups=cups).estado
        if state != before.estado and state in ("baja", "suspendido_impago"):
            assert not (switching and state == "baja")
            spared = (
                paid or contract.es_esencial or (contract.bono_social and not (reviewed and self.today.year > 2026))
            )
            assert not (for_debt and spared)

    @precondition(lambda self: self.open_requests())
    @rule(index=PICK, hold=st.booleans())
    def annul(self, index, hold):
        request = self.pick(index)
        reference, point = int(request.referencia), int(request.cups[6:18])
        if not request.fichero_id:
            return
        if (request.proceso, request.tipo) == ("B1", "03"):
            debts = Solicitud.objects.filter(cups=request.cups, abierta=True, proceso="B1", tipo__in=("03", "04"))
            if request.estado != "por_reconectar":
                self.paid |= set(debts.values_list("pk", flat=True))
            hold = False
        self.send(Remitente(request.emisor).anulacion_electrica(reference, point, proceso=request.proceso), hold)

    @rule(point=st.sampled_from([1, 2]), state=st.sampled_from(["suspendido_impago", "cortado", "en_servicio"]))
    def the_register_changes(self, point, state):
        if not Movimiento.objects.filter(punto__cups=datos.cups(point)).exclude(
            estado_anterior="en_servicio", estado="en_servicio"
        ):
            update_point(self.relevo, point, estado=state)

    @precondition(lambda self: self.open_requests())
    @rule(index=PICK, choice=st.sampled_from([0, 0, 0, 1, 2, 3]), on_its_day=st.sampled_from([True, False]))
    def staff_do_something_on_offer(self, index, choice, on_its_day):
        request = self.pick(index)
        if on_its_day and request.proceso == "B1" and request.fecha_prevista:
            self.today = max(self.today, request.fecha_prevista + timedelta(days=62 * (request.estado == "cortada")))
            self.relevo.go_to(self.today.isoformat())
        # A transfer, and a baja that a switch holds, may offer none.
        if not (actions := list(request.acciones())):
            return
        action = actions[choice % len(actions)]
        fields = FIELDS.get(action, {})
        if action == "activar" and request.proceso != "T1":
            asked = request.FORMULARIOS["activar"].campos_del_caso(request)
            fields = {name: AT_ACTIVATION[name] for name in asked if name in AT_ACTIVATION}
        before = Evento.objects.count(), Mensaje.objects.count(), Movimiento.objects.count()
        debt = {"for_debt": request.proceso == "B1" and request.tipo != "01", "paid": request.pk in self.paid}
        reviewed = Evento.objects.filter(solicitud=request, accion="aceptar").exists()
        try:
            with self.watching(request.cups, reviewed=reviewed, **debt):
                operaciones.ejecutar(request.pk, action, fields, actor=CLERK)
        except ErrorDeNegocio:
            assert action not in WAYS_OUT
            assert (Evento.objects.count(), Mensaje.objects.count(), Movimiento.objects.count()) == before

    @rule(days=st.sampled_from([1, 1, 6, 12, 31, 62]))
    def days_pass(self, days):
        self.today += timedelta(days=days)
        self.relevo.go_to(self.today.isoformat())
        aplicar_vencimientos(pytest.fail)
        activar_las_que_tocan(pytest.fail)
        for request in self.open_requests():
            assert (
                request.estado != "aceptada"
                or request.fecha_prevista > self.today
                or request.espera
                or request.proceso in ("A3", "B1")
            )

    @invariant()
    def contracts_follow_one_another_and_one_is_in_force_on_a_contracted_point(self):
        spans = defaultdict(list)
        for point, since, until in Contrato.objects.order_by("pk").values_list("punto", "desde", "hasta"):
            assert not spans[point] or spans[point][-1] == since
            spans[point].append(until)
        for point in PuntoSuministro.objects.all():
            assert spans[point.pk].count(None) == point.contratado

    @invariant()
    def a_point_has_one_request_in_progress_besides_its_bajas_and_each_has_a_way_to_end(self):
        requests = {request.pk: request for request in self.open_requests()}
        contracting = [request.cups for request in requests.values() if request.proceso not in ("B1", "T1")]
        assert len(set(contracting)) == len(contracting)
        for request in requests.values():
            # A transfer ends with its baja, and what is paralysed with what holds it.
            if other := request.retenida_por_id or (request.proceso == "T1" and request.vinculada_id):
                assert other in requests
            else:
                assert WAYS_OUT & request.acciones().keys()
                assert request.vence or request.estado == "cortada" or request.espera_a_id in requests

    @invariant()
    def every_request_has_the_messages_and_notices_that_its_state_implies(self):
        sent, events = defaultdict(Counter), defaultdict(list)
        for request, step, to in Mensaje.objects.values_list("solicitud", "paso", "destinatario"):
            sent[request][step, to] += 1
        for request, action in Evento.objects.values_list("solicitud", "accion"):
            events[request].append(action)
        notices = Counter(AvisoAlConsumidor.objects.values_list("solicitud", flat=True))
        for request in Solicitud.objects.all():
            steps = implied_steps(request, events[request.pk])
            theirs = {"10", *TWINS.values()}
            theirs = {"B1": (), "T1": ("06",)}.get(request.proceso, theirs)
            routes = [(step, request.saliente_id if step in theirs else request.agente_id) for step in steps]
            assert sent[request.pk] == Counter(routes), request
            assert notices[request.pk] == (request.proceso in SWITCHES) * sum(map(steps.count, ("10", "11", "12")))


def test_electricitys_invariants_hold_whatever_happens(relevo):
    household(relevo, 1, 5, 6)
    household(relevo, 2, **SUSPENDED)
    household(relevo, 3, bono_social="S", esencial="01", **SOLAR)
    relevo.power_points(4)
    options = settings(
        max_examples=int(os.environ.get("FUZZ_EXAMPLES", 6)),
        stateful_step_count=35,
        derandomize=True,
        database=None,
        phases=[Phase.generate],
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: PowerDistributor(relevo), settings=options)
