"""Random messages, actions and days on a few points. FUZZ_EXAMPLES=2000 hunts for longer."""

import os
import re
from collections import Counter, defaultdict
from datetime import date, timedelta
from itertools import count

import pytest
from django.db import transaction
from django.db.models import Count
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
from lxml import etree

from atr.buzon import resultados
from atr.demo import datos
from atr.demo.mensajes import Remitente, nuevo_titular
from atr.formatos.validacion import compilar
from atr.models import EN_CURSO, Evento, Mensaje, Solicitud
from atr.servicios.vencimientos import aplicar_vencimientos
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contrato, PuntoSuministro
from tests.installation import CUR, NEW, OLD, THIRD, TODAY
from tests.procesos.kinds import fixed

POINTS = st.sampled_from([1, 1, 1, 2, 3])
RETAILERS = st.sampled_from([NEW, THIRD, OLD])
PICK = st.integers(0, 11)
ANNULMENT_REASONS = {"A1_42": "037", "A1_38": "018", "A1_04": "004"}
FIELDS = {
    "activar": {"lectura": 10},
    "rechazar": {"motivo": "R70"},
    "rechazar_en_campo": {"motivo": "R70"},
    "abrir_incidencia": {"motivo": "031"},
    "comunicar": {"motivo": "050"},
}


def implied_messages(request, events):
    """Worked out from the state, and not from what the code says that it sent."""
    number, state = request.proceso[-2:], request.estado
    if request.proceso == "A13_50":
        return ["A1350", *{"activada": ["A1550", "A15S50"], "anulada": ["A219"]}.get(state, [])]
    accepted = request.fecha_aceptacion is not None
    assert accepted or state in ("recibida", "rechazada", "anulada")
    steps = ["A2"] * (accepted or state == "rechazada")
    steps += {"activada": ["A3"], "rechazada_en_campo": ["A4"]}.get(state, [])
    twins = []
    if request.proceso == "A1_42" and accepted:
        twins = [f"{step}S42" for step in steps] + ["A2S03"] * (state == "anulada")
    steps += ["A25" for event in events if event in ("abrir_incidencia", "comunicar")]
    return [step + number for step in steps] + twins


class Distributor(RuleBasedStateMachine):
    def __init__(self, relevo):
        super().__init__()
        self.relevo, self.references, self.today = relevo, count(1), date.fromisoformat(TODAY)
        self.queue, self.last_validated = [], 0
        self.savepoint = transaction.savepoint()
        relevo.go_to(TODAY)

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    @initialize(review=st.sets(st.sampled_from(["A1_42", "A1_04", "A1_44"]), max_size=2), approve=st.booleans())
    def configure(self, review, approve):
        self.relevo.configure(revision_manual=sorted(review), aprobar_anulaciones=approve)

    def send(self, message, hold=False):
        """A held message arrives in the same run as the next."""
        self.queue.append(message)
        if not hold:
            refused = [r.texto for r in self.relevo.deliver(*self.queue) if r.clase == resultados.NO_ENTRA]
            assert not [cause for cause in refused if not re.search("ninguna incidencia|no está en curso", cause)]
            self.queue = []

    def current(self, point):
        contract = self.relevo.point(point).contrato
        if contract is None:
            return OLD, {}
        return Remitente(contract.comercializador.codigo), {"documentnum": contract.titular_documento}

    def open_requests(self, *processes):
        return list(
            Solicitud.objects.filter(abierta=True, **{"proceso__in": processes} if processes else {}).order_by("pk")
        )

    def pick(self, index, *processes):
        found = self.open_requests(*processes)
        request = found[index % len(found)]
        return request, Remitente(request.agente.codigo), int(request.cups[6:18] or 0)

    @rule(
        point=POINTS,
        who=RETAILERS,
        days=st.sampled_from([None, 0, 20, 31]),
        arrears=st.sampled_from("SSN"),
        new_holder=st.booleans(),
        hold=st.booleans(),
    )
    def switch(self, point, who, days, arrears, new_holder, hold):
        fields = self.current(point)[1] | ({} if days is None else fixed(self.today + timedelta(days=days)))
        fields |= nuevo_titular(50) if new_holder else {}
        self.send(who.cambio(next(self.references), point, disconnectedserviceaccepted=arrears, **fields), hold)

    @rule(point=POINTS, motive=st.sampled_from(["05", "01", "02", "09"]), hold=st.booleans())
    def baja(self, point, motive, hold):
        who, holder = self.current(point)
        self.send(who.baja(next(self.references), point, motive, **holder), hold)

    @rule(point=POINTS, operation=st.sampled_from(["A10011", "A10011", "A10002", "A10005"]), hold=st.booleans())
    def actuacion(self, point, operation, hold):
        self.send(self.current(point)[0].actuacion(next(self.references), point, operation), hold)

    @precondition(lambda self: PuntoSuministro.objects.filter(estado="baja").exists())
    @rule(point=POINTS, who=RETAILERS)
    def alta(self, point, who):
        self.send(who.alta_de_gas(next(self.references), point, documentnum=datos.nif(60)))

    @precondition(lambda self: self.open_requests("A1_44", *ANNULMENT_REASONS))
    @rule(index=PICK, annuls=st.booleans(), hold=st.booleans())
    def annul_or_answer_an_incidence(self, index, annuls, hold):
        request, who, point = self.pick(index, "A1_44", *ANNULMENT_REASONS)
        if not annuls and request.limite_espera:
            self.send(who.respuesta_a_incidencia(request.proceso[-2:], int(request.referencia), point), hold)
        elif request.proceso == "A1_44":
            self.send(who.anulacion_por_referencia(next(self.references), int(request.referencia)), hold)
        else:
            self.send(who.anulacion(next(self.references), point, ANNULMENT_REASONS[request.proceso]), hold)

    @precondition(lambda self: self.open_requests("A13_50"))
    @rule(index=PICK, result=st.sampled_from(["05", "01"]))
    def the_cur_answers(self, index, result):
        request, _, point = self.pick(index, "A13_50")
        self.send(CUR.respuesta_al_traspaso(request.codigo, point, result=result))

    @precondition(lambda self: self.open_requests())
    @rule(index=PICK, choice=PICK)
    def staff_do_something_on_offer(self, index, choice):
        request = self.pick(index)[0]
        if actions := list(request.acciones()):
            self.act(request, actions[choice % len(actions)])

    @precondition(lambda self: self.open_requests())
    @rule(index=PICK)
    def staff_try_to_activate_on_the_day(self, index):
        request = self.pick(index)[0]
        self.days_pass(max(0, ((request.fecha_prevista or self.today) - self.today).days))
        self.act(request, "activar")

    def act(self, request, action):
        switching = Solicitud.objects.filter(cups=request.cups, proceso="A1_42", abierta=True).exists()
        before = Evento.objects.count(), Mensaje.objects.count()
        try:
            self.relevo.act(request.identificador, action, **FIELDS.get(action, {}))
        except ErrorDeNegocio:
            assert (Evento.objects.count(), Mensaje.objects.count()) == before
        else:
            assert not (switching and action == "activar" and gives_way(request))

    @rule(days=st.sampled_from([1, 3, 12, 31]))
    def days_pass(self, days):
        self.today += timedelta(days=days)
        self.relevo.go_to(self.today.isoformat())
        aplicar_vencimientos(pytest.fail)

    @invariant()
    def a_point_has_one_contract_in_force_if_it_is_contracted_and_else_none(self):
        in_force = dict(Contrato.objects.filter(hasta=None).values_list("punto").annotate(Count("pk")))
        for point in PuntoSuministro.objects.all():
            assert in_force.get(point.pk, 0) == point.contratado

    @invariant()
    def a_request_is_paralysed_exactly_while_a_switch_lives_on_its_point(self):
        requests = self.open_requests()
        switches = {request.cups: request.pk for request in requests if request.proceso == "A1_42"}
        for request in requests:
            holder = switches.get(request.cups) if gives_way(request) and request.estado != "recibida" else None
            assert (request.estado == "paralizada", request.retenida_por_id) == (holder is not None, holder)

    @invariant()
    def transfers_and_annulments_live_no_longer_than_what_they_depend_on(self):
        assert not Solicitud.objects.filter(abierta=True, vinculada__abierta=False)

    @invariant()
    def every_request_has_exactly_the_messages_that_its_state_implies(self):
        sent, events = defaultdict(Counter), defaultdict(list)
        for request, schema in Mensaje.objects.values_list("solicitud", "esquema"):
            sent[request][schema] += 1
        for request, action in Evento.objects.values_list("solicitud", "accion"):
            events[request].append(action)
        for request in Solicitud.objects.all():
            assert sent[request.pk] == Counter(implied_messages(request, events[request.pk])), request
            assert request.abierta == (request.estado in EN_CURSO) or request.proceso in ("A1_03", "A1_46")

    @invariant()
    def each_new_message_is_valid_and_none_to_the_outgoing_retailer_goes_without_its_twin(self):
        new = list(Mensaje.objects.filter(pk__gt=self.last_validated).order_by("pk"))
        for previous, message in zip([None, *new], new, strict=False):
            compilar(message.esquema).assertValid(etree.fromstring(bytes(message.xml)))
            if message.paso.endswith("S"):
                assert previous.esquema == message.esquema.replace("S", "")
                assert previous.destinatario_id != message.destinatario_id
            self.last_validated = message.pk


def gives_way(request):
    return request.proceso in ("A1_04", "A13_50") or request.tipo == "A10011"


def test_the_invariants_hold_whatever_happens(relevo):
    relevo.gas_points(1)
    relevo.gas_points(2, estado="suspendido_impago")
    relevo.gas_points(3, esencial="1")
    options = settings(
        max_examples=int(os.environ.get("FUZZ_EXAMPLES", 15)),
        stateful_step_count=40,
        derandomize=True,
        database=None,
        # Shrinking a failure takes minutes; the steps are printed anyway.
        phases=[Phase.generate],
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Distributor(relevo), settings=options)
