"""What must hold after every step, in both sectors. None asks Relevo's own rules whether Relevo is right."""

import re
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise

from atr.models import AvisoAlConsumidor, Visita
from maestras.models import Producto
from tests.installation import AGENTS
from tests.machines.ledger import ACCEPTED, DONE, FAILED, NEWS, WITHDRAWN, Means

INVARIANTS = []
END_OF_THE_BAN = date(2026, 12, 31)
TRANSFERS = ("A13_50", "T1")
WITHOUT_SUPPLY = ("suspendido_impago", "baja")


def invariant(function):
    INVARIANTS.append(function)
    return function


# No wrong cut


def objections(m, request, contract):
    """Why the supply must not be taken away for that request."""
    later = [one for one in m.find() if one.moment > request.moment]
    if request.annulled or any(annulment.in_time for annulment in request.annulments):
        yield "annulled in time"
    if any(one.live for one in m.find(Means.SWITCH)):
        yield "a switch has priority"
    if contract is None or contract.comercializador.codigo != request.by.codigo:
        yield "not its retailer's"
        return
    protected = contract.esencial.strip("0") or contract.bono_social
    if Means.TRANSFER in request.means and (protected or not m.refused_for_debt.get(request)):
        yield "it must pass to the retailer of last resort"
    if Means.FOR_DEBT not in request.means:
        return
    if any(Means.PAYMENT in one.means and not (one.rejected or one.annulled) for one in later):
        yield "paid"
    reviewed = m.today > END_OF_THE_BAN and "aceptar" in request.actions
    if contract.esencial.strip("0") or (contract.bono_social and not reviewed):
        yield "protected"
    allowed_at = request.actions.get("autorizar", 0)
    for one in m.find(Means.PROTECTION):
        if one.by == request.by and (one.live or (one.rejected and one in later and one.moment > allowed_at)):
            yield "declared protected"
    if any(one.live and one.moment > allowed_at for one in m.find(Means.CLAIM)):
        yield "its billing is claimed"


@invariant
def no_supply_is_cut_that_is_protected_paid_or_annulled_in_time(m, step):
    """No crew is given the job, and it is not recorded as rightly done, unless it may have been done before."""
    since = m.memory.setdefault("objections", {})
    cut = [one for one in step.movements if one.estado in WITHOUT_SUPPLY and one.estado != one.estado_anterior]
    if step.action in ("activar", "dar_de_baja") and cut and step.request.means & Means.DISCONNECTION:
        request, day = step.request, cut[0].fecha
        crew_was_out = {"iniciar_trabajos", "abrir_incidencia"} & request.actions.keys()
        done_before = step.action == "activar" and (step.dated or crew_was_out)
        for cause, first_day in since.get(request, {}).items():
            assert done_before and (day <= first_day or crew_was_out) and cause != "annulled in time", cause
        if Means.FOR_DEBT in request.means and step.point.con_suministro:
            assert day.weekday() < 4, "on a weekend or its eve"
    for request in m.open(Means.DISCONNECTION):
        known = since.get(request, {})
        since[request] = {cause: known.get(cause, m.today) for cause in objections(m, request, m.contract)}
        sent_out = step.request is request and step.action == "iniciar_trabajos" and not step.refused
        if request in m.jobs or sent_out:
            assert not since[request], request
            assert m.today >= request.row.fecha_prevista, "before its day"


@invariant
def no_crew_is_sent_to_disconnect_before_the_day_that_the_consumer_asked_for(m, step):
    asked = m.memory.setdefault("asked for", {})
    if step.action == "cerrar_incidencia" and not step.refused:
        asked.pop(step.request, None)
    elif step.action in ("citar", "abrir_incidencia") and not step.refused and step.request.row.aplazada_hasta:
        asked[step.request] = step.request.row.aplazada_hasta
    for job in m.jobs:
        assert m.today >= asked.get(job, date.min), job


@invariant
def a_visit_is_pending_only_on_a_request_that_goes_on(m, step):
    pending = dict(Visita.objects.filter(resultado="").values_list("solicitud", "fecha"))
    assert pending == {one.row.pk: one.row.fecha_visita for one in m.find() if one.row.fecha_visita}
    assert pending.keys() <= {one.row.pk for one in m.open() if one.row.estado not in ("paralizada", "cortada")}


@invariant
def the_distributor_ends_no_contract_under_a_switch_nor_a_protected_one_for_debt(m, step):
    for movement in step.movements:
        if movement.proceso == "B2":
            assert not any(one.live for one in m.find(Means.SWITCH))
            assert movement.request.row.tipo == "04" or not (step.contract.es_esencial or step.contract.bono_social)


# A way back. The end of each run also takes it: see `Distributor.drain`.


@invariant
def nothing_ends_by_itself_while_a_crew_may_have_cut(m, step):
    """It would say that the household has its supply, and nobody would go back to it."""
    if m.unreported and not step.action:
        cut = m.unreported[0]
        overtaking = Means.SWITCH | Means.NEW_HOLDER | (Means.PAYMENT if Means.FOR_DEBT in cut.means else Means.NOTHING)
        for request in (message.request for message in step.heard if message.says == DONE):
            overtakes = request.means & overtaking or request.process in TRANSFERS
            # Once the cut has ended as not made, only its crew knows better.
            assert not overtakes or cut.last_open < request.moment, request


@invariant
def a_household_that_has_paid_or_was_wrongly_cut_has_its_reconnection_open(m, step):
    if m.point.suspendido and not (step.point and step.point.suspendido):
        m.creditor = m.retailer
    for request in step.sent:
        if Means.PAYMENT in request.means and request.by == m.creditor and request.by not in m.inactive:
            m.memory["owed"] = True
    if step.action == "anotar_corte" and not step.refused:
        m.memory["owed"] = True
    turned_down = (
        step.action in ("rechazar", "rechazar_en_campo", "abrir_incidencia", "anotar_visita") and not step.refused
    )
    taken_back = any(one.target and Means.PAYMENT in one.target.means for one in (*m.open(), *step.sent))
    if not m.point.suspendido or taken_back or (turned_down and Means.PAYMENT in step.request.means):
        m.memory["owed"] = False
    if m.memory.get("owed"):
        assert any(one.row.reconecta or Means.PAYMENT in one.means for one in m.open())


# One answer, and an end. The end of each run finishes them all.

# By state, what its retailer must have been told.
CONVERSATIONS = {
    "recibida": "",
    "rechazada": "R",
    "activada": "AN*D",
    "cerrada": "AN*D",
    "rechazada_en_campo": "AN*F",
    "anulada": "(AN*)?",
}
IN_PROGRESS = "AN*"
# An electricity cut stays open once it is made.
OF_A_B1_CUT = CONVERSATIONS | {
    "cortada": "AN*D",
    "por_reconectar": "AN*(DF?)?",
    "activada": "AN*DD",
    "rechazada_en_campo": "AN*D?F",
    "anulada": "(AN*D?)?",
}
OF_A_TRANSFER = {"activada": "O+D", "anulada": "O+X"}
# The actions that tell the retailer something, and change no more.
TELL = ("abrir_incidencia", "comunicar", "informar", "solicitar_informacion")


def conversation(request):
    state = request.row.estado
    if request.process in TRANSFERS:
        return OF_A_TRANSFER.get(state, "O+")
    if not request.by:
        return "N*[DF]?"
    is_a_b1_cut = request.process == "B1" and Means.SUSPENSION in request.means
    return (OF_A_B1_CUT if is_a_b1_cut else CONVERSATIONS).get(state, IN_PROGRESS)


@invariant
def every_request_gets_one_answer_and_one_ending(m, step):
    for request in m.requests.values():
        assert request.row, request
        assert re.fullmatch(conversation(request), request.told()), (request, request.row.estado, request.told())
        if request.row.estado == "anulada" and request.by:
            assert request.annulled or m.find(Means.ANNULMENT), request
    if step.refused:
        assert not step.heard and not step.movements
    elif step.action in TELL:
        assert [message.says for message in step.heard] == [NEWS] or not step.request.by


@invariant
def nothing_outlives_what_it_depends_on(m, step):
    rows = {one.row.pk: one.row for one in m.find()}
    switches = [one.row.pk for one in m.open(Means.SWITCH)]
    for request in m.open():
        row = request.row
        assert (row.estado == "paralizada") == bool(row.retenida_por_id), request
        assert not row.retenida_por_id or rows[row.retenida_por_id].abierta, request
        if request.process in TRANSFERS or Means.ANNULMENT in request.means:
            assert rows[row.vinculada_id].abierta, request
        if switches and (request.means & Means.DISCONNECTION or request.process in TRANSFERS):
            assert row.estado in ("recibida", "paralizada", "cortada", "por_reconectar"), request
        if request.process in ("M1", "A1_05") or request.means & Means.DISCONNECTION:
            assert m.contract or row.anulacion_id, f"{request} is about a contract that has ended"
        assert (row.fecha_prevista or m.today) <= m.today + timedelta(days=91), request


@invariant
def the_round_leaves_nothing_due_without_saying_why(m, step):
    for row in (one.row for one in m.open() if step.is_round and one.row.estado == "aceptada"):
        assert not getattr(row, "ACTIVA_SOLA", False) or row.espera or row.fecha_prevista > m.today, row


@invariant
def a_request_that_no_longer_stands_is_not_activated(m, step):
    for movement in (one for one in step.movements if one.request):
        if movement.comercializador_id and movement.comercializador_id != movement.comercializador_anterior_id:
            assert step.action or movement.comercializador.codigo not in {who.codigo for who in m.inactive}
        if step.contract and max(movement.potencias, default=0) > max(step.contract.vatios, default=0):
            assert max(movement.potencias) <= step.point.potencia_maxima


@invariant
def gas_is_turned_on_only_after_an_inspection_with_no_critical_defect(m, step):
    """Results 03 and 06 say that none was made."""
    assert m.point.resultado_inspeccion not in ("03", "06")
    if any(movement.proceso == "A1_38" for movement in step.movements):
        assert m.point.resultado_inspeccion not in ("04", "05")


# Messages and the register


@invariant
def the_outgoing_retailer_hears_all_that_the_incoming_one_does(m, step):
    notices = 0
    for request in m.find():
        expected = ""
        if Means.SWITCH in request.means and request.accepted:
            expected = request.told().replace(NEWS, "") + WITHDRAWN * (request.row.estado == "anulada")
            notices += sum(map(expected.count, (ACCEPTED, WITHDRAWN, FAILED))) * (m.SECTOR == "electricidad")
        elif request.process in TRANSFERS:
            expected = DONE * (DONE in request.told())
        assert request.told(outgoing=True) == expected, request
    if any(message.to_the_outgoing for message in step.heard):
        assert AvisoAlConsumidor.objects.filter(asunto__startswith="Cambio de comercializador").count() == notices


def effective_day(message):
    day = message.day("transfereffectivedate", "interventiondate", "FechaActivacion", "Fecha")
    # An electricity contract ends the day before the next one starts.
    return day + timedelta(days=1) if message.to_the_outgoing and message["FechaActivacion"] else day


def spans(row, day):
    return (row.desde or date.min) <= day <= (row.hasta or date.max)


@invariant
def an_activation_tells_the_registers_facts_of_its_own_day(m, step):
    done = [one for one in step.heard if one.says == DONE and Means.CLAIM not in one.request.means]
    for message in done:
        day, readings = effective_day(message), message.readings()
        assert day <= m.today
        for movement in (one for one in step.movements if one.request is message.request):
            assert movement.fecha == day
            if message.request.process == "A1_44":
                # A work order changes no party, and may be recorded after they have changed.
                continue
            party = movement.comercializador_anterior if message.to_the_outgoing else movement.comercializador
            assert message.to == (party or movement.comercializador_anterior).codigo
            holder = movement.titular_anterior if message.to_the_outgoing else movement.titular_documento
            assert message["documentnum"] in (None, holder or movement.titular_anterior)
        for number, values in readings.items():
            meters = [meter for meter in m.point.contadores.filter(numero=number) if spans(meter, day)]
            assert meters, f"{number} was not the point's meter on {day}"
            stored = m.point.lecturas.filter(contador__in=meters, fecha=day)
            assert values <= {float(value or 0) for one in stored for value in (one.valor, *one.periodos)}
        for twin in (one for one in done if one.request is message.request):
            assert (effective_day(twin), twin.readings().keys()) == (day, readings.keys())
            assert twin.readings() == readings or m.point.contrato.tarifa != step.contract.tarifa


@invariant
def what_activates_by_itself_does_so_on_the_day_promised(m, step):
    """No message tells of the new date of a switch that has to reconnect."""
    m.memory["was cut"] = m.memory.get("was cut") or m.point.suspendido
    for message in step.heard if step.is_round and not m.memory["was cut"] else ():
        if message.says == DONE and message.request.told() == ACCEPTED + DONE:
            promised = message.request.heard[0].day("foreseentransferdate", "FechaActivacionPrevista")
            assert promised in (None, effective_day(message))


@invariant
def the_register_tells_one_story(m, step):
    if not step.movements:
        return
    # A reopening that is typed late contradicts no change of retailer.
    latest = m.memory.setdefault("latest change", dict.fromkeys(("state", "retailer"), date.min))
    for one in step.movements if step.action != "anotar_corte" else ():
        if one.comercializador_id != one.comercializador_anterior_id:
            assert one.fecha >= max(latest.values()), "it is dated before a later change"
            latest["retailer"] = one.fecha
        if one.estado != one.estado_anterior:
            assert one.fecha >= latest["state"], "it is dated before a later change"
            latest["state"] = one.fecha
    contracts = list(m.point.contratos.order_by("pk"))
    assert [contract.hasta for contract in contracts].count(None) == m.point.contratado
    for earlier, later in pairwise(contracts):
        assert earlier.hasta and earlier.hasta <= later.desde
    products = Producto.objects.filter(contrato=m.contract).exclude(hasta__lt=m.today)
    assert all(product.peaje == m.point.peaje for product in products)
    assert Counter(product.tipo for product in products)["01"] <= 1


@invariant
def no_retailer_learns_of_another(m, step):
    """Neither its code or name, nor its customer's document, nor a reading of a day on which the point was its."""
    for message in step.heard:
        text = " ".join(message.root.itertext())
        for other in {agent["codigo"] for agent in AGENTS} - {message.to}:
            assert not re.search(rf"\b{other}\b", text), message
        documents = set(message.all("documentnum", "newdocumentnum", "Identificador"))
        if not (documents or any(message.readings().values())):
            continue
        its_own = m.point.contratos.filter(comercializador__codigo=message.to)
        if message.to_the_outgoing:
            assert documents <= {contract.titular_documento for contract in its_own}, message
        if message.says == DONE and any(message.readings().values()):
            assert any(spans(contract, effective_day(message)) for contract in its_own), message
