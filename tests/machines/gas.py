from atr.demo import datos
from atr.demo.mensajes import Remitente, nuevo_titular, otro_titular
from tests.installation import CUR
from tests.machines.distributor import FIRST_READ, STAFF, SWITCH, Distributor, contracted
from tests.machines.ledger import Means
from tests.machines.machine import N, move
from tests.procesos.kinds import fixed

ANNULMENT_REASONS = {"A1_42": "037", "A1_02": "002", "A1_41": "019", "A1_05": "003", "A1_38": "018", "A1_04": "004"}
BY_REFERENCE = {"A1_44": "101", "A1_48": "102"}
BAJAS = {Means.BAJA: "01", Means.BAJA | Means.FOR_DEBT: "02", Means.BAJA | Means.TRANSFER: "05"}
CLOSURE, REOPENING, NEW_METER, INSPECTION, OTHER_WORK = "A10007", "A10001", "A10004", "A10009", "A10005"


class Gas(Distributor):
    SECTOR = "gas"
    REVIEWABLE = ("A1_42", "A1_02", "A1_04", "A1_44", "A1_05", "A1_48")
    OPENINGS = (
        *Distributor.OPENINGS,
        (f"a_work_order_is_asked_for {OTHER_WORK}", SWITCH, "days_pass 12", f"{STAFF} activar"),
        (f"a_work_order_is_asked_for {INSPECTION}", f"{STAFF} activar", f"{STAFF} activar", SWITCH),
    )
    # None is a point that nobody has contracted.
    SCENES = ({}, {"estado": "suspendido_impago"}, {"esencial": "1"}, {"telemedida": "S"}, None)
    PROTECTIONS = ({"esencial": "1"}, {"esencial": "1"}, {"esencial": "0"})
    FIELDS = {
        "rechazar": {"motivo": "R70"},
        "rechazar_en_campo": {"motivo": "R70", "tipo_cierre": "028"},
        "abrir_incidencia": {"motivo": "031"},
        "comunicar": {"motivo": "060"},
    }

    def load(self, columns):
        if columns is None:
            self.relevo.free_gas_points(N)
        else:
            self.relevo.gas_points(N, **columns)
            self.relevo.load_readings((N, FIRST_READ, 1000))

    def meter(self):
        return datos.contador(N)

    def about_the_contract(self, date_field="reqtransferdate"):
        day = self.some_day()
        return {"documentnum": datos.nif(self.holder)} | (fixed(day, date_field) if day else {})

    def work_order(self, who, operation, means=Means.NOTHING):
        self.ask(who, "A1_44", Remitente.actuacion, means, operacion=operation)

    def ask_for_a_cut(self):
        self.work_order(self.retailer, "A10011", Means.CUT)

    def pay(self, who):
        self.work_order(who, self.one_of("A10002", "A10023"), Means.PAYMENT)

    def reopen(self):
        self.work_order(self.retailer, REOPENING)

    @move(contracted(7), starts=True)
    def a_work_order_is_asked_for(self, operation=None):
        operations = [CLOSURE, NEW_METER, NEW_METER, INSPECTION, OTHER_WORK, *[REOPENING] * 3 * self.point.cortado]
        self.work_order(self.retailer, operation or self.one_of(*operations))

    def ask_for_a_baja(self, means):
        fields = self.about_the_contract("reqcanceldate")
        # Reason 09 ends a product, and the supply goes on.
        means, reason = (Means.NOTHING, "09") if self.chance(0.1) else (means, BAJAS[means])
        self.ask(self.retailer, "A1_04", Remitente.baja, means, motivo=reason, **fields)

    def ask_for_a_switch(self, who):
        process, build, means, fields = self.one_of(
            ("A1_02", Remitente.cambio_simple, Means.NOTHING, {}),
            ("A1_02", Remitente.cambio_simple, Means.NOTHING, {"essentialtype": "0"}),
            ("A1_42", Remitente.cambio, Means.NOTHING, {}),
            ("A1_42", Remitente.cambio, Means.NEW_HOLDER, nuevo_titular(self.stranger())),
            ("A1_41", Remitente.cambio_con_modificacion, Means.NEW_HOLDER, otro_titular(self.stranger())),
        )
        fields |= self.about_the_contract() | {"disconnectedserviceaccepted": self.one_of(*"SSSN")}
        self.ask(who, process, build, means | Means.SWITCH, **fields)

    def modify(self, reason, means, fields):
        fields = self.about_the_contract() | fields
        self.ask(self.retailer, "A1_05", Remitente.modificacion, means, motivo=reason, **fields)

    def ask_for_a_new_holder(self):
        self.modify("01", Means.NEW_HOLDER, otro_titular(self.stranger()))

    def ask_for_a_modification(self):
        toll = ("11", Means.NOTHING, {"newtolltype": "R3" if self.point.peaje == "R2" else "R2"})
        name = ("04", Means.NOTHING, {"newfirstname": "Inés", "newessentialtype": "0"})
        self.modify(*self.one_of(toll, toll, name))

    def declare_it_protected(self):
        self.modify("28", Means.PROTECTION, {"newessentialtype": "1"})

    def ask_for_an_alta(self, who):
        fields = self.about_the_contract() | {"documentnum": datos.nif(self.stranger())}
        self.ask(who, "A1_38", Remitente.alta_de_gas, Means.ALTA, **fields)

    def claim(self, who):
        self.ask(who, "A1_48", Remitente.reclamacion, Means.CLAIM)

    def can_annul(self, request):
        """An A1_03 names no request: it is about the sender's latest of that process."""
        if request.process not in ANNULMENT_REASONS:
            return request.process in BY_REFERENCE
        alike = [one for one in self.find() if (one.process, one.by) == (request.process, request.by)]
        return not any(one.moment > request.moment and not one.rejected for one in alike)

    def annul(self, request):
        if reason := ANNULMENT_REASONS.get(request.process):
            if not request.rejected:
                self.ask(request.by, "A1_03", Remitente.anulacion, Means.ANNULMENT, target=request, motivo=reason)
            return

        def build(who, reference, _):
            return who.anulacion_por_referencia(reference, request.reference, BY_REFERENCE[request.process])

        self.ask(request.by, "A1_46", build, Means.ANNULMENT, target=request)

    def answer_to_an_incidence(self, request):
        return request.by.respuesta_a_incidencia(request.process[-2:], request.reference, N)

    def answer_to_a_transfer(self, transfer, says):
        refusal = {"debt": "R97", "another cause": "R11"}.get(says)
        return CUR.respuesta_al_traspaso(transfer.row.codigo, N, result="05" if refusal else "01", resultreason=refusal)

    def activation(self, request, day):
        row, fields = request.row, {}
        if request.process in ("A1_38", "A1_44"):
            fields["hora"] = "09:00"
        if request.process == "A1_38" and not self.returning and self.chance(0.6):
            fields["resultado_inspeccion"] = self.one_of("02", "05", "06")
        if request.process == "A1_38" and not self.point.contador:
            return fields | self.meter() | {"lectura": 0}
        if row.tipo == NEW_METER:
            new = self.meter() | {"contador_numero": self.new_meter(), "lectura": 0}
            return fields | new | {"lectura_retirado": self.reading(day), "confirmar": "S"}
        if row.tipo == INSPECTION:
            fields["resultado_inspeccion"] = self.one_of("01", "03", "03", "04")
        # Left blank, it is estimated.
        if request.means & (Means.SWITCH | Means.NEW_HOLDER) and self.chance(0.3):
            return fields
        return fields | {"lectura": self.reading(day), "confirmar": "S"}
