from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from atr.demo.mensajes import Remitente
from atr.demo.mensajes_electricos import cliente
from tests.installation import CUR
from tests.machines.distributor import STAFF, Distributor, contracted
from tests.machines.ledger import Means
from tests.machines.machine import N, Step, move
from tests.procesos.electricidad.cases import (
    GENERATOR,
    SOLAR,
    SUSPENDED,
    THREE_PHASE,
    asks,
    end_contract,
    household,
    self_consumption,
)
from tests.procesos.kinds import POWER_ANNULMENTS

BAJAS = {Means.BAJA: "01", Means.BAJA | Means.TRANSFER: "02", Means.CUT: "03", Means.BAJA | Means.FOR_DEBT: "04"}
MORE_POWER = {"potencias": (9200, 9200)}
CHANGES = (
    *({"clase": kind} for kind in "TTSSA"),
    MORE_POWER,
    {"clase": "T", "potencias": (3300, 3300)},
    THREE_PHASE,
    {"potencias": (4600, 4600), "Contrato": self_consumption(GENERATOR, GENERATOR)},
)
# What only some activations ask for.
AT_ACTIVATION = {"tecnologia_generador": "b11", "telegestion": "01", "modo_lectura": "4"}


class Electricity(Distributor):
    SECTOR = "electricidad"
    REVIEWABLE = ("A3", "C1", "C2", "M1", "B1", "R1")
    OPENINGS = (
        *Distributor.OPENINGS,
        ("more_power_is_asked_for", "the_points_maximum_power_changes", f"{STAFF} activar"),
        ("more_power_is_asked_for", "staff_end_the_contract 04"),
    )
    # None is a point that nobody has contracted.
    SCENES = ({}, SUSPENDED, {"bono_social": "S"}, {"esencial": "01", **SOLAR}, None)
    PROTECTIONS = ({"esencial": "01"}, {"bono_social": "S"}, {"esencial": "00", "bono_social": "N"})
    FIELDS = {"rechazar": {"motivo": "36"}, "rechazar_en_campo": {"motivo": "A4"}, "abrir_incidencia": {"motivo": "01"}}

    def load(self, columns):
        if columns is None:
            self.relevo.power_points(N)
        else:
            household(self.relevo, N, **columns)

    def meter(self):
        return datos.contador_electrico(N)

    def when(self, **fields):
        day = self.some_day()
        return asks("F", day, **fields) if day else asks(**fields)

    def b1(self, means):
        fields = {"motivo": BAJAS[means], "Cliente": cliente(self.holder)} | self.when()
        self.ask(self.retailer, "B1", Remitente.b1, means, **fields)

    ask_for_a_baja = b1

    def ask_for_a_cut(self):
        self.b1(Means.CUT)

    def pay(self, who):
        """It annuls the cut. One that Relevo did not make has a reference that it does not know."""
        cuts = [one for one in self.open(Means.SUSPENSION) if one.by == who]
        if cuts and not cuts[-1].annulments:
            self.annul(cuts[-1])
        elif self.point.suspendido and not cuts:
            self.ask(who, "B1_03", Remitente.anulacion_electrica, Means.ANNULMENT | Means.PAYMENT, proceso="B1")

    def reopen(self):
        """No message of a retailer ends a closure of the distributor's own."""
        self.update(estado="en_servicio")

    def change_the_terms(self, who, process, build, means, change=None, **asked):
        change = change or self.one_of(*CHANGES)
        new_holder = change.get("clase") in ("T", "S")
        fields = change | {"persona": self.stranger() if new_holder else self.holder} | self.when(**asked)
        self.ask(who, process, build, means | Means.NEW_HOLDER if change.get("clase") == "T" else means, **fields)

    def ask_for_a_switch(self, who):
        arrears = {"ContratacionIncondicionalPS": self.one_of(*"SSSN")}
        if self.chance(0.5):
            self.change_the_terms(who, "C2", Remitente.c2, Means.SWITCH, **arrears)
        else:
            self.ask(who, "C1", Remitente.c1, Means.SWITCH, Cliente=cliente(self.holder), **self.when(**arrears))

    def ask_for_a_modification(self):
        self.change_the_terms(self.retailer, "M1", Remitente.m1, Means.NOTHING)

    def ask_for_a_new_holder(self):
        self.change_the_terms(self.retailer, "M1", Remitente.m1, Means.NOTHING, {"clase": "T"})

    @move(contracted(2, clashes=Means.SWITCH))
    def more_power_is_asked_for(self):
        self.change_the_terms(self.retailer, "M1", Remitente.m1, Means.NOTHING, MORE_POWER)

    def declare_it_protected(self):
        fields = self.when(**self.one_of({"IndEsencial": "01"}, {"BonoSocial": "1"}))
        self.ask(self.retailer, "M1", Remitente.m1, Means.PROTECTION, clase="A", persona=self.holder, **fields)

    def ask_for_an_alta(self, who):
        fields = {"Cliente": cliente(self.stranger())} | self.when()
        self.ask(who, "A3", Remitente.alta_electrica, Means.ALTA, **fields)

    def claim(self, who):
        self.ask(who, "R1", r1.reclamacion, Means.CLAIM, Cliente=r1.cliente(self.holder))

    @move(contracted(1), starts=True)
    def the_customer_reads_the_meter(self):
        values = self.one_of(self.periods(self.today), (1, 1, 1))
        self.ask(self.retailer, "W1", lambda who, reference, n: who.w1(reference, n, *values))

    @move(lambda m: bool(m.contract) * (0.7 if m.open() else 0.3), starts=True)
    def staff_end_the_contract(self, reason=None):
        self.deliver()
        reason = reason or self.one_of("03", "04", "04", "05")
        self.do(f"B2 with reason {reason}", Step("iniciar"), lambda: end_contract(N, motivo=reason))

    @move(lambda m: 2 * any(one.process in ("M1", "C2") for one in m.open()))
    def the_points_maximum_power_changes(self):
        self.update(potencia_maxima=5750 if self.point.potencia_maxima > 5750 else 40_000)

    def can_annul(self, request):
        return request.process in POWER_ANNULMENTS

    def annul(self, request):
        means = Means.ANNULMENT | Means.PAYMENT if Means.SUSPENSION in request.means else Means.ANNULMENT
        build, fields = Remitente.anulacion_electrica, {"proceso": request.process}
        if request.process == "R1":
            build, fields = r1.anulacion, {}
        process = POWER_ANNULMENTS[request.process]
        self.ask(request.by, process, build, means, reference=request.reference, target=request, **fields)

    def answer_to_an_incidence(self, request):
        return request.by.respuesta_electrica(request.reference, N, proceso=request.process)

    def answer_to_a_transfer(self, transfer, says):
        reasons = {"debt": ["E4"], "another cause": ["08"]}.get(says, [])
        return CUR.respuesta_de_la_cor(transfer.row.referencia, N, *reasons, secuencia=transfer.row.secuencia)

    def periods(self, day):
        value = self.reading(day)
        return (value, value + 1000, value + 2000) if value >= 1000 else (value,) * 3

    def activation(self, request, day):
        if request.process == "T1":
            return {}
        asked = request.row.FORMULARIOS["activar"].campos_del_caso(request.row)
        fields = {name: AT_ACTIVATION[name] for name in asked if name in AT_ACTIVATION}
        if request.process == "A3" and not self.point.contador:
            return fields | self.meter() | dict.fromkeys(("lectura_p1", "lectura_p2", "lectura_p3"), 0)
        if self.contract and self.contract.tarifa == "018" and self.chance(0.5):
            fields |= {f"lectura_p{period}": value for period, value in enumerate(self.periods(day), 1)}
            fields["confirmar"] = "S"
        return fields
