"""The moves that both sectors share: what retailers, staff, crews and the calendar do to one supply point."""

from datetime import date, timedelta
from io import BytesIO

from atr.demo import datos
from maestras.importacion.agentes import importar_agentes
from tests.installation import CUR, NEW, OLD, THIRD
from tests.machines.invariants import TRANSFERS
from tests.machines.ledger import DONE, Means
from tests.machines.machine import Machine, N, move
from tests.procesos.kinds import update_point

FIRST_READ = date(2026, 11, 14)
# How readily staff take each action on offer. Any other has 1.
LIKING = {"aceptar": 12, "activar": 6, "reconectar": 6, "aprobar_anulacion": 4, "denegar_anulacion": 4}
LIKING |= {"ofrecer_de_nuevo": 6, "autorizar": 3, "iniciar_trabajos": 2, "cerrar_incidencia": 6, "dar_de_baja": 3}
# A claim is only a neighbour here, and `anotar_corte` is the crews'.
ON_A_CLAIM, NOT_AT_WILL = ("aceptar", "rechazar", "aprobar_anulacion", "cerrar"), ("anotar_corte",)
# What ends a request, or brings its end nearer, whatever has happened to it.
WAYS_OUT = ("aprobar_anulacion", "rechazar", "reconectar", "rechazar_en_campo", "cerrar")
CUT, BAJA, END_OF_CONTRACT = "a_cut_is_asked_for", "a_baja_is_asked_for", "an_energy_contract_ends"
SWITCH, ALTA = "a_switch_is_asked_for", "an_alta_is_asked_for"
ANNULMENT, LAST_RESORT = "a_request_is_annulled", "the_retailer_of_last_resort_answers"
ITS_DAY, STAFF = "a_requests_day_comes", "staff_do_something_on_offer"
CREW, SILENT_CREW = "a_crew_disconnects_and_says_so", "a_crew_disconnects_and_says_nothing"
NEW_HOLDER, LATE = "a_new_holder_comes", "staff_enter_an_activation_late"
DATED = ("aceptar", "activar", "comunicar", "citar", "ofrecer_de_nuevo", "reconectar", "dar_de_baja")


def contracted(weight, *, with_a_disconnection=None, clashes=Means.NOTHING):
    """The weight of a request about a contract. It is seldom sent without one, into a crowd, or to be rejected."""

    def weigh(m):
        if m.open(clashes):
            return 0.3
        if with_a_disconnection and m.open(Means.DISCONNECTION):
            return with_a_disconnection * (3 if m.unreported else 1)
        return weight * (1 if m.contract else 0.05) / (1 + len(m.open())) ** 1.5

    return weigh


class Distributor(Machine):
    """A sector adds its scenes, its messages and the fields of its actions."""

    # The seeds take these in turn: a request, and something that may unseat it. A run makes its opening's moves as
    # soon as it can, and so starts where chance seldom gets. After a move's name may come the choice that it makes.
    OPENINGS = (
        (CUT, "the_debt_is_paid"),
        (CUT, "the_supply_is_declared_protected", ITS_DAY),
        (CUT, "the_billing_is_claimed", ITS_DAY),
        (CUT, "the_register_changes_its_protection", ITS_DAY),
        (CUT, f"{STAFF} iniciar_trabajos", SWITCH),
        (CUT, ITS_DAY, SILENT_CREW, NEW_HOLDER, ITS_DAY),
        (CUT, ITS_DAY, SILENT_CREW, SWITCH, ITS_DAY),
        (CUT, ITS_DAY, SILENT_CREW, "the_debt_is_paid", "the_crew_tells_at_last"),
        (CUT, BAJA, "days_pass 12", "days_pass 1", CREW, LATE),
        (CUT, ITS_DAY, CREW, END_OF_CONTRACT, ITS_DAY),
        ("the_register_changes_its_state", END_OF_CONTRACT, "days_pass 31", "the_debt_is_paid"),
        (BAJA, ITS_DAY, SILENT_CREW, SWITCH, ITS_DAY),
        (BAJA, ANNULMENT, f"{STAFF} denegar_anulacion", ITS_DAY),
        (END_OF_CONTRACT, f"{LAST_RESORT} debt", f"{LAST_RESORT} yes", ITS_DAY),
        (END_OF_CONTRACT, ANNULMENT, f"{STAFF} denegar_anulacion", f"{LAST_RESORT} debt", ITS_DAY),
        (SWITCH, "a_retailer_is_disqualified_or_readmitted", ITS_DAY),
        (SWITCH, f"{STAFF} iniciar_trabajos", "days_pass 12", "the_meter_is_changed", LATE),
        (NEW_HOLDER, SWITCH),
        (ALTA, ITS_DAY, f"{STAFF} activar"),
        (),
        (),
    )

    def __init__(self, relevo, seed):
        super().__init__(relevo, seed)
        self.inactive, self.creditor, self.meters = set(), None, 0
        # By baja, whether the last word of the retailer of last resort was a refusal for debt.
        self.refused_for_debt = {}
        # The request and the day of a disconnection that a crew has made and not yet told of.
        self.unreported = None
        # While the household gets its supply back at the end, nobody asks for a date or makes a slip.
        self.returning = False

    def set_the_scene(self, opening):
        review = self.random.sample(self.REVIEWABLE, self.one_of(0, 0, 0, 1) if opening else self.one_of(0, 1, 2))
        settings = {"revision_manual": sorted(review), "aprobar_anulaciones": self.chance(0.3), "kwh_por_m3": 11}
        columns = self.one_of(*self.SCENES)
        if opening:
            columns = None if ALTA in opening else {}
        self.relevo.configure(**settings)
        self.change(f"{settings} {columns}", lambda: self.load(columns))

    def can_be_cut(self):
        return self.point.con_suministro and not (self.contract.es_esencial or self.contract.bono_social)

    def newcomer(self):
        return self.one_of(*(who for who in (NEW, NEW, THIRD, OLD) if who != self.retailer))

    def stranger(self):
        """The number of a person who has never held the point."""
        return 100 + next(self.moments)

    def some_day(self):
        """That which a request asks for, if it asks for any."""
        days = self.one_of(*[None] * 8, 0, 5, 5, 20, 20, 31)
        return None if days is None or self.returning or self.opening else self.today + timedelta(days=days)

    def reading(self, day):
        """What the meter of that day showed."""
        meter = self.point.contadores.exclude(desde__gt=day).order_by("pk").last()
        fitted = meter and meter.desde
        return 2 * (day - fitted).days if fitted else 1000 + 2 * max(0, (day - FIRST_READ).days)

    def new_meter(self):
        self.meters += 1
        return f"N{self.meters:08d}"

    # Retailers

    @move(
        lambda m: contracted(12, clashes=Means.SWITCH | Means.SUSPENSION)(m) * (1 if m.can_be_cut() else 0.1),
        starts=True,
    )
    def a_cut_is_asked_for(self):
        self.ask_for_a_cut()

    @move(contracted(7, clashes=Means.SWITCH | Means.BAJA), starts=True)
    def a_baja_is_asked_for(self):
        self.ask_for_a_baja(self.one_of(Means.BAJA, Means.BAJA | Means.FOR_DEBT))

    @move(contracted(6, clashes=Means.SWITCH | Means.BAJA), starts=True)
    def an_energy_contract_ends(self):
        self.ask_for_a_baja(Means.BAJA | Means.TRANSFER)

    @move(contracted(12, with_a_disconnection=3, clashes=Means.SWITCH), starts=True)
    def a_switch_is_asked_for(self):
        self.ask_for_a_switch(self.newcomer())

    @move(contracted(6, with_a_disconnection=1, clashes=Means.SWITCH), starts=True)
    def a_modification_is_asked_for(self):
        self.ask_for_a_modification()

    @move(contracted(4, with_a_disconnection=2, clashes=Means.SWITCH))
    def a_new_holder_comes(self):
        self.ask_for_a_new_holder()

    @move(lambda m: 0.1 if m.contract or m.open(Means.ALTA) else 20, starts=True)
    def an_alta_is_asked_for(self):
        self.ask_for_an_alta(self.newcomer())

    @move(lambda m: 3 if m.open(Means.FOR_DEBT) else 0.2)
    def the_supply_is_declared_protected(self):
        self.declare_it_protected()

    @move(lambda m: 0.1 if m.open(Means.CLAIM) else 2 if m.open(Means.FOR_DEBT) else 0.3, starts=True)
    def the_billing_is_claimed(self):
        self.claim(self.one_of(self.retailer, self.retailer, THIRD))

    @move(lambda m: 0 if m.batch else 4 if m.point.suspendido or m.unreported else 2 if m.open(Means.FOR_DEBT) else 0.2)
    def the_debt_is_paid(self):
        self.pay(self.creditor if self.point.suspendido else self.retailer)

    def annullable(self):
        return [one for one in self.find() if one.by and not one.annulments and self.can_annul(one)]

    @move(lambda m: 0 if m.batch else sum(1.5 if one.row.abierta else 0.05 for one in m.annullable()))
    def a_request_is_annulled(self):
        requests = self.annullable()
        self.annul(*self.random.choices(requests, [30 if one.row.abierta else 1 for one in requests]))

    def in_incidence(self):
        return [one for one in self.open() if one.by and one.row.estado == "en_incidencia"]

    @move(lambda m: 2 * len(m.in_incidence()))
    def an_incidence_is_answered(self):
        request = self.one_of(*self.in_incidence())
        self.follow_up(self.answer_to_an_incidence(request), f"the incidence of {request} is fixed")
        self.judge()

    def transfers(self):
        bajas = {one.row.pk: one for one in self.open(Means.TRANSFER)}
        found = [one for one in self.find() if one.process in TRANSFERS and one.row.vinculada_id in bajas]
        return [(one, bajas[one.row.vinculada_id]) for one in found]

    @move(lambda m: 6 * bool(m.transfers()))
    def the_retailer_of_last_resort_answers(self, says=None):
        transfer, baja = self.transfers()[-1]
        says = says or self.one_of("debt", "debt", "another cause", "yes", "yes")
        entered = self.follow_up(self.answer_to_a_transfer(transfer, says), f"{transfer} is answered: {says}")
        # Until the baja is made, an acceptance takes back a refusal.
        if says == "yes" or (entered and says == "debt"):
            self.refused_for_debt[baja] = says == "debt"
        self.judge()

    # Staff

    def offers(self):
        requests = self.open() + [transfer for transfer, _ in self.transfers() if not transfer.row.abierta]
        return [
            (request, action)
            for request in requests
            for action in request.row.acciones()
            if action not in NOT_AT_WILL and (Means.CLAIM not in request.means or action in ON_A_CLAIM)
        ]

    def fields(self, request, action, day=None):
        # A text that names the retailer must reach no other.
        text = {"texto": f"Para {request.row.agente.codigo}."}
        if action in ("activar", "dar_de_baja"):
            fields = self.activation(request, min(day or self.today, self.today))
        elif action in ("autorizar", "denegar_anulacion", "anotar_corte"):
            fields = text
        elif action == "citar":
            fields = {"fecha": self.today + timedelta(days=self.one_of(0, 1, 6))}
        elif action == "anotar_visita":
            fields = text | {"resultado": self.one_of("ausente", "imposible")}
        elif action == "cerrar":
            fields = text | {"resultado": "01"}
        else:
            fields = self.FIELDS[action] | text if action in self.FIELDS else {}
        return fields | ({"fecha": day} if day else {})

    def try_to(self, request, action, day=None):
        done = self.act(request, action, **self.fields(request, action, day))
        if done and self.unreported:
            cut = self.unreported[0]
            visited = action == "reconectar" or (action == "activar" and Means.PAYMENT in request.means)
            if visited or DONE in cut.told() or not self.contract:
                self.unreported = None
        return done

    @move(lambda m: 5 * bool(m.open()) + 8 * sum(one.row.estado == "recibida" for one in m.open()))
    def staff_do_something_on_offer(self, wanted=None):
        self.deliver()
        offers = self.offers()
        if offers := [offer for offer in offers if offer[1] == wanted] or offers:
            self.try_to(*self.random.choices(offers, [LIKING.get(action, 1) for _, action in offers])[0])

    @move(lambda m: 1.5 * bool(m.open()))
    def staff_type_a_wrong_date(self):
        self.deliver()
        if offers := [(request, action) for request, action in self.offers() if action in DATED]:
            days = self.one_of(-365, -10, -3, -1, 2, 40, 89, 365)
            self.try_to(*self.one_of(*offers), self.today + timedelta(days=days))

    def bookable(self):
        return [one for one in self.open() if Means.CLAIM not in one.means and "citar" in one.row.acciones()]

    @move(lambda m: 2.5 * bool(m.bookable()))
    def the_consumer_puts_off_the_visit(self):
        request = self.one_of(*self.bookable())
        day = max(request.row.fecha_prevista or self.today, self.today) + timedelta(days=self.one_of(1, 7, 7, 35))
        self.act(request, "citar", fecha=day, a_peticion="S", confirmar="S")

    def booked(self):
        return [one for one in self.open() if one.row.fecha_visita]

    @move(lambda m: 5 * bool(m.booked()))
    def a_visit_is_moved_cancelled_or_fails(self):
        self.try_to(self.one_of(*self.booked()), self.one_of("citar", "anular_visita", "anotar_visita"))

    def overdue(self):
        return [one for one in self.open() if (one.row.fecha_prevista or date.max) < self.today]

    @move(lambda m: 3 * bool(m.overdue()))
    def staff_enter_an_activation_late(self):
        request = self.one_of(*self.overdue())
        self.try_to(request, "activar", request.row.fecha_prevista)

    # Crews, who work from the day's list and may tell of it much later

    @move(lambda m: 8 * bool(m.jobs and not m.batch))
    def a_crew_disconnects_and_says_so(self):
        self.try_to(self.jobs[0], "activar")

    @move(lambda m: 14 * bool(m.jobs and m.point.con_suministro and not (m.unreported or m.batch)))
    def a_crew_disconnects_and_says_nothing(self):
        self.unreported = self.one_of(*self.jobs), self.today
        self.story.append(f"{self.today:%a %Y-%m-%d} a crew makes {self.unreported[0]}, and does not say so")

    @move(lambda m: 2.5 * bool(m.unreported))
    def the_crew_tells_at_last(self):
        self.deliver()
        (request, day), self.unreported = self.unreported, None
        # The register may have come to say the same for another cause.
        if not self.contract or (self.point.cortado and Means.FOR_DEBT not in request.means):
            return
        recorded = self.try_to(request, "activar", day) or self.try_to(request, "anotar_corte", day)
        self.require(recorded, "a_disconnection_that_was_made_can_be_recorded")
        known = not self.point.con_suministro or any(one.row.reconecta for one in self.open())
        self.require(known, "a_disconnection_that_was_made_can_be_recorded")

    # The calendar

    def days_to_come(self):
        """A cut that has been made has its day again after two months."""
        rows = [one.row for one in self.open()]
        days = [row.fecha_fin + timedelta(days=63) if row.estado == "cortada" else row.fecha_prevista for row in rows]
        days += [row.fecha_visita for row in rows]
        return sorted(day for day in days if day and day > self.today)

    @move(lambda m: 9 * bool(m.days_to_come()))
    def a_requests_day_comes(self):
        self.go_to(self.days_to_come()[0])

    @move(lambda m: 3 if m.open() else 0.5)
    def days_pass(self, days=None):
        self.go_to(self.today + timedelta(days=int(days or self.one_of(0, 1, 1, 1, 3, 6, 12, 31))))

    # The register and the agents, by their tables

    def update(self, **columns):
        self.change(f"the register gets {columns}", lambda: update_point(self.relevo, N, **columns))

    @move(lambda m: bool(m.contract) * (1 if m.open(Means.DISCONNECTION) else 0.2))
    def the_register_changes_its_protection(self):
        self.update(**self.one_of(*self.PROTECTIONS))

    @move(lambda m: 0.3 * (m.point.estado in ("en_servicio", "suspendido_impago") and not m.unreported))
    def the_register_changes_its_state(self):
        self.update(estado="suspendido_impago" if self.point.con_suministro else "en_servicio")

    @move(lambda m: bool(m.contract) * (3 if m.overdue() else 0.3))
    def the_meter_is_changed(self):
        self.update(**self.meter() | {"contador_numero": self.new_meter()})

    def gaining(self):
        requests = self.open(Means.SWITCH | Means.ALTA)
        return [one.by for one in requests] + [CUR] * bool(self.transfers())

    @move(lambda m: 1.5 * bool(m.gaining()) + 2 * len(m.inactive))
    def a_retailer_is_disqualified_or_readmitted(self):
        self.deliver()
        if who := sorted(self.inactive, key=str) or self.gaining():
            self.set_active(self.one_of(*who), bool(self.inactive))

    def set_active(self, who, active):
        row = {"codigo": who.codigo, "sector": self.SECTOR, "nombre": f"Agente {who.codigo}", "activo": "NS"[active]}

        def load():
            refused = []
            importar_agentes(BytesIO(datos.tabla([row])), nombre="a.csv", actor="tests", al_rechazar=refused.append)
            assert not refused
            self.inactive ^= {who}

        self.change(f"the agents get {row}", load)

    # The end of a run

    def drain(self):
        """Every request can be finished, and the household can then have its supply."""
        self.story.append("The run is over:")
        # Whatever wrongly still stands gets its chance.
        if days := self.days_to_come():
            self.go_to(days[-1])
        if self.unreported:
            self.the_crew_tells_at_last()
        for request in self.open():
            if "activar" in request.row.acciones() and self.chance(0.8):
                self.try_to(request, "activar", self.one_of(None, request.row.fecha_prevista))
        self.finish_all()
        self.relevo.configure(revision_manual=[])
        for who in sorted(self.inactive, key=str):
            self.set_active(who, True)
        self.returning = True
        # A point may be closed for two causes.
        for _ in range(2):
            if not self.point.con_suministro:
                self.ask_for_the_supply_back()
                self.deliver()
                self.carry_out()
        self.require(self.point.con_suministro, "a_household_without_supply_has_a_way_back")

    def finish_all(self):
        while requests := self.open():
            ways = [(one, action) for action in WAYS_OUT for one in requests if action in one.row.acciones()]
            self.require(any(self.try_to(*way) for way in ways), "every_request_can_be_finished")

    def ask_for_the_supply_back(self):
        if not self.contract:
            self.ask_for_an_alta(NEW)
        elif self.point.suspendido:
            self.pay(self.retailer)
        else:
            self.reopen()

    def carry_out(self):
        for request in self.open():
            if "aceptar" in request.row.acciones():
                self.try_to(request, "aceptar")
            if (request.row.fecha_prevista or self.today) > self.today:
                self.go_to(request.row.fecha_prevista)
            for action in sorted({"activar", "reconectar"} & request.row.acciones().keys()):
                self.try_to(request, action)
