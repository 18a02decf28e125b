"""Random messages, actions, slips and days on a few gas points. FUZZ_EXAMPLES=2000 hunts for longer."""

import os
import re
import sys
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
from atr.demo.mensajes import Remitente, nuevo_titular, otro_titular
from atr.formatos.validacion import compilar
from atr.models import EN_CURSO, Evento, Mensaje, Solicitud
from atr.servicios.activacion_automatica import activar_las_que_tocan
from atr.servicios.vencimientos import aplicar_vencimientos
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contrato, Movimiento, Producto, PuntoSuministro
from tests.installation import CUR, NEW, OLD, THIRD, TODAY
from tests.procesos.kinds import fixed

POINTS = st.sampled_from([1, 1, 1, 2, 3])
RETAILERS = st.sampled_from([NEW, THIRD, OLD])
PICK = st.integers(0, 11)
SWITCHES = ("A1_42", "A1_02", "A1_41")
ANNULMENT_REASONS = {"A1_42": "037", "A1_02": "002", "A1_41": "019", "A1_05": "003", "A1_38": "018", "A1_04": "004"}
BY_REFERENCE = {"A1_44": "101", "A1_48": "102"}
CUT, PAYMENTS = "A10011", ("A10002", "A10023")
MODIFICATIONS = {
    "01": otro_titular(70),
    "11": {"newtolltype": "R3"},
    "28": {"newessentialtype": "1"},
    "04": {"newfirstname": "Inés", "newessentialtype": "0"},
}
SLIPS = st.sampled_from([-365, -3, 0, 2, 40, 89, 365])
# What ends a request, or else brings its end nearer, whatever has happened to it.
WAYS_OUT = ("aprobar_anulacion", "rechazar", "rechazar_en_campo", "completar_accion", "retirar_peticion", "cerrar")
FIELDS = {
    "activar": {"lectura": 1000, "confirmar": "S"},
    "rechazar": {"motivo": "R70", "texto": "No procede"},
    "rechazar_en_campo": {"motivo": "R70", "texto": "No procede", "tipo_cierre": "028"},
    "abrir_incidencia": {"motivo": "031"},
    "comunicar": {"motivo": "050"},
    "informar": {"texto": "En estudio."},
    "anotar_accion": {"texto": "Visita."},
    "solicitar_informacion": {"tipo": "05", "texto": "El IBAN."},
    "solicitar_retipificacion": {"subtipo": "036", "texto": "La lectura."},
    "retirar_peticion": {"texto": "Ya no hace falta."},
    "retipificar": {"subtipo": "011"},
    "cerrar": {"resultado": "01", "texto": "Abonado."},
}


def implied_messages(request, events):
    """Worked out from the state, and not from what the code says that it sent."""
    number, state = request.proceso[-2:], request.estado
    if request.proceso == "A13_50":
        offers = ["A1350"] * (1 + events.count("ofrecer_de_nuevo"))
        return [*offers, *{"activada": ["A1550", "A15S50"], "anulada": ["A219"]}.get(state, [])]
    accepted = request.fecha_aceptacion is not None
    assert accepted or state in ("recibida", "rechazada", "anulada")
    steps = ["A2"] * (accepted or state == "rechazada")
    steps += {"activada": ["A3"], "cerrada": ["A3"], "rechazada_en_campo": ["A4"]}.get(state, [])
    twins = []
    if request.proceso in SWITCHES and accepted:
        twins = [f"{step}S{number}" for step in steps] + ["A2S03"] * (state == "anulada")
    told = ("abrir_incidencia", "comunicar", "reprogramar", "informar", "retipificar", "retirar_peticion")
    steps += ["A25" for event in events if (event in told or event.startswith("solicitar_")) and number != "02"]
    return [step + number for step in steps] + twins


class Distributor(RuleBasedStateMachine):
    def __init__(self, relevo):
        super().__init__()
        self.relevo, self.references, self.today = relevo, count(1), date.fromisoformat(TODAY)
        self.queue, self.last_validated, self.last_movement = [], 0, 0
        self.savepoint = transaction.savepoint()
        relevo.go_to(TODAY)

    def teardown(self):
        try:
            if sys.exception() is None:
                self.every_open_request_has_some_way_to_end()
        finally:
            transaction.savepoint_rollback(self.savepoint)

    @initialize(
        review=st.sets(st.sampled_from(["A1_42", "A1_02", "A1_04", "A1_44", "A1_48"]), max_size=2),
        approve=st.booleans(),
    )
    def configure(self, review, approve):
        self.relevo.configure(revision_manual=sorted(review), aprobar_anulaciones=approve)

    def send(self, message, hold=False):
        """A held message arrives in the same run as the next."""
        self.queue.append(message)
        if not hold:
            refused = [r.texto for r in self.relevo.deliver(*self.queue) if r.clase == resultados.NO_ENTRA]
            # Only a follow-up may find that its moment has passed.
            assert not [cause for cause in refused if not re.search("incidencia|no está en curso|A1_48/", cause)]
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
        way=st.sampled_from(["plain", "plain", "products", "products and holder", "holder", "not essential"]),
        hold=st.booleans(),
    )
    def switch(self, point, who, days, arrears, way, hold):
        fields = self.current(point)[1] | ({} if days is None else fixed(self.today + timedelta(days=days)))
        build, more = {
            "plain": (who.cambio_simple, {}),
            "not essential": (who.cambio_simple, {"essentialtype": "0"}),
            "products": (who.cambio, {}),
            "products and holder": (who.cambio, nuevo_titular(50)),
            "holder": (who.cambio_con_modificacion, {}),
        }[way]
        self.send(build(next(self.references), point, disconnectedserviceaccepted=arrears, **fields | more), hold)

    @rule(point=POINTS, motive=st.sampled_from(list(MODIFICATIONS)), hold=st.booleans())
    def modification(self, point, motive, hold):
        who, holder = self.current(point)
        self.send(who.modificacion(next(self.references), point, motive, **holder | MODIFICATIONS[motive]), hold)

    @rule(point=POINTS, who=RETAILERS)
    def claim(self, point, who):
        self.send(who.reclamacion(next(self.references), point))

    @rule(point=POINTS, motive=st.sampled_from(["05", "05", "01", "02", "02", "09"]), hold=st.booleans())
    def baja(self, point, motive, hold):
        who, holder = self.current(point)
        self.send(who.baja(next(self.references), point, motive, **holder), hold)

    @rule(
        point=POINTS,
        operation=st.sampled_from([CUT, CUT, CUT, *PAYMENTS, "A10005", "A10007", "A10001"]),
        hold=st.booleans(),
    )
    def actuacion(self, point, operation, hold):
        self.send(self.current(point)[0].actuacion(next(self.references), point, operation), hold)

    @precondition(lambda self: PuntoSuministro.objects.filter(estado="baja").exists())
    @rule(point=POINTS, who=RETAILERS)
    def alta(self, point, who):
        self.send(who.alta_de_gas(next(self.references), point, documentnum=datos.nif(60)))

    @precondition(lambda self: self.open_requests(*BY_REFERENCE, *ANNULMENT_REASONS))
    @rule(index=PICK, annuls=st.booleans(), hold=st.booleans())
    def annul_or_answer_an_incidence(self, index, annuls, hold):
        request, who, point = self.pick(index, *BY_REFERENCE, *ANNULMENT_REASONS)
        if not annuls and request.proceso == "A1_48":
            self.send(who.informacion_de_reclamacion(int(request.referencia)), hold)
        elif not annuls and request.limite_espera:
            self.send(who.respuesta_a_incidencia(request.proceso[-2:], int(request.referencia), point), hold)
        elif why := BY_REFERENCE.get(request.proceso):
            self.send(who.anulacion_por_referencia(next(self.references), int(request.referencia), why), hold)
        else:
            self.send(who.anulacion(next(self.references), point, ANNULMENT_REASONS[request.proceso]), hold)

    @precondition(lambda self: self.open_requests("A13_50"))
    @rule(index=PICK, refusal=st.sampled_from(["R97", "R11", None]))
    def the_cur_answers(self, index, refusal):
        request, _, point = self.pick(index, "A13_50")
        result = "05" if refusal else "01"
        self.send(CUR.respuesta_al_traspaso(request.codigo, point, result=result, resultreason=refusal))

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

    @precondition(lambda self: self.open_requests())
    @rule(index=PICK, days=SLIPS, reading=st.sampled_from([None, 1, 1100, 99_999]), choice=PICK)
    def staff_type_a_wrong_date_or_reading(self, index, days, reading, choice):
        request = self.pick(index)[0]
        typed = {"aceptar": {}, "comunicar": {"motivo": "060"}, "activar": {"lectura": reading}, "ofrecer_de_nuevo": {}}
        if actions := [action for action in request.acciones() if action in typed]:
            action = actions[choice % len(actions)]
            self.act(request, action, typed[action] | {"fecha": (self.today + timedelta(days=days)).isoformat()})

    def act(self, request, action, fields=None):
        """Whether it was done."""
        switching = Solicitud.objects.filter(cups=request.cups, proceso__in=SWITCHES, abierta=True).exists()
        before = Evento.objects.count(), Mensaje.objects.count()
        if action == "completar_accion":
            pending = request.eventos.filter(accion=action).count()
            fields = {"numero": pending + 1}
        try:
            self.relevo.act(request.identificador, action, **fields or FIELDS.get(action, {}))
        except ErrorDeNegocio:
            assert (Evento.objects.count(), Mensaje.objects.count()) == before
            return False
        if switching and action == "activar" and gives_way(request):
            was_due = request.retenida_por and request.fecha_prevista <= request.retenida_por.fecha_recepcion
            assert request.tipo == CUT and (request.trabajos_iniciados or was_due)
        return True

    @rule(days=st.sampled_from([1, 3, 12, 31]))
    def days_pass(self, days):
        self.today += timedelta(days=days)
        self.relevo.go_to(self.today.isoformat())
        aplicar_vencimientos(pytest.fail)
        activar_las_que_tocan(pytest.fail)
        assert not Solicitud.objects.filter(estado="aceptada", espera="", intentar_el__lte=self.today)

    def every_open_request_has_some_way_to_end(self):
        """Checked at the end, because it ends them. A transfer, and whatever a switch holds, end with another."""
        while requests := self.open_requests():
            ways = ((one, action) for one in requests for action in WAYS_OUT if action in one.acciones())
            assert any(self.act(*way) for way in ways), requests

    @invariant()
    def no_essential_or_paid_up_supply_is_cut(self):
        for movement in Movimiento.objects.filter(pk__gt=self.last_movement).order_by("pk"):
            self.last_movement, request = movement.pk, self.relevo.request(movement.solicitud)
            if (request.proceso, request.tipo) not in (("A1_44", CUT), ("A1_04", "02"), ("A1_04", "05")):
                continue
            assert movement.punto.contratos.latest("pk").esencial == "0"
            later = Solicitud.objects.filter(cups=request.cups, pk__gt=request.pk)
            if request.tipo == "05":
                assert later.get(proceso="A13_50", vinculada=request).motivo == "R97"
            else:
                assert not later.filter(tipo__in=PAYMENTS).exclude(estado__in=("rechazada", "anulada"))
            if request.tipo != "05" and movement.estado_anterior == "en_servicio":
                assert movement.fecha.weekday() < 4

    @invariant()
    def no_date_is_out_of_reach_and_a_point_has_one_toll_and_one_indefinite_product(self):
        assert not Solicitud.objects.filter(fecha_prevista__gt=self.today + timedelta(days=91))
        in_force = Producto.objects.filter(contrato__hasta=None).exclude(hasta__lt=self.today)
        products = list(in_force.values_list("contrato", "tipo", "peaje", "contrato__punto__peaje"))
        assert all(toll == of_the_point for _, _, toll, of_the_point in products)
        assert max(Counter(row[0] for row in products if row[1] == "01").values(), default=1) == 1

    @invariant()
    def a_point_has_one_contract_in_force_if_it_is_contracted_and_else_none(self):
        in_force = dict(Contrato.objects.filter(hasta=None).values_list("punto").annotate(Count("pk")))
        for point in PuntoSuministro.objects.all():
            assert in_force.get(point.pk, 0) == point.contratado

    @invariant()
    def a_request_is_paralysed_exactly_while_a_switch_lives_on_its_point(self):
        requests = self.open_requests()
        switches = {request.cups: request.pk for request in requests if request.proceso in SWITCHES}
        for request in requests:
            holder = switches.get(request.cups) if gives_way(request) and request.estado != "recibida" else None
            assert (request.estado == "paralizada", request.retenida_por_id) == (holder is not None, holder)

    @invariant()
    def transfers_and_annulments_live_no_longer_than_what_they_depend_on(self):
        assert not Solicitud.objects.filter(abierta=True, vinculada__abierta=False).exclude(proceso="A1_48")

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
    return request.proceso in ("A1_04", "A13_50") or request.tipo == CUT


def test_the_invariants_hold_whatever_happens(relevo):
    relevo.gas_points(1)
    relevo.gas_points(2, estado="suspendido_impago")
    relevo.gas_points(3, esencial="1")
    relevo.configure(kwh_por_m3=11)
    relevo.load_readings((1, TODAY, 1000), (3, TODAY, 1000))
    options = settings(
        max_examples=int(os.environ.get("FUZZ_EXAMPLES", 12)),
        stateful_step_count=40,
        derandomize=True,
        database=None,
        # Shrinking a failure takes minutes; the steps are printed anyway.
        phases=[Phase.generate],
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Distributor(relevo), settings=options)
