"""Whatever is done in a batch leaves what it would have left done one step at a time."""

import os
import re
from datetime import date, timedelta
from random import Random

import pytest
from django.db import transaction

from atr.demo import datos
from atr.models import CargoReconexion, Evento, Incidencia, Mensaje, Seguimiento, Solicitud
from atr.nucleo.catalogo import procesos
from atr.servicios import activacion_automatica, desde_tabla, por_lotes
from atr.servicios.vencimientos import aplicar_vencimientos
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila
from maestras.models import Contador, Contrato, Lectura, Movimiento, Producto, PuntoSuministro
from tests.installation import CLERK, CUR, NEW, OLD, THIRD, TODAY
from tests.procesos.electricidad.cases import TEMPORARY, household

GAS, POWER = (1, 2), (3, 4)
# Each has found a fault. To search for more: STORIES=200.
SEEDS = range(int(os.environ.get("STORIES", 0))) or (3, 8)
ANNULS = {"A1_42": "037", "A1_02": "002", "A1_41": "019", "A1_05": "003", "A1_38": "018", "A1_04": "004"}
ACTIONS = ["activar"] * 3 + ["aceptar", "abrir_incidencia", "aprobar_anulacion", "denegar_anulacion", "reconectar"]
# Codes come from ids, which a batch takes in blocks.
CODE = re.compile(r"\d{8,}")


class Story:
    """Days of mixed messages and rows on a few points. The same seed tells the same, if the same comes of it."""

    def __init__(self, relevo, seed, *, together):
        self.relevo, self.random, self.together = relevo, Random(seed), together
        self.asked, self.reference, self.day = [], 0, date.fromisoformat(TODAY)

    def days(self, how_many):
        for _ in range(how_many):
            self.relevo.go_to(self.day.isoformat())
            yield self.deliver([self.message() for _ in range(10)]), everything()
            yield self.act([self.row() for _ in range(10)]), everything()
            self.day += timedelta(days=self.random.choice([1, 6, 12, 32]))
            self.relevo.go_to(self.day.isoformat())
            problems = []
            done = aplicar_vencimientos(problems.append), activacion_automatica.activar_las_que_tocan(problems.append)
            yield [*done, *sorted(map(plain, problems))], everything()

    def deliver(self, files):
        groups = [files] if self.together else [[file] for file in files]
        return [(one.clase, plain(one.texto)) for group in groups for one in self.relevo.deliver(*group)]

    def act(self, rows):
        if self.together:
            table = [Fila(n, {"id": name, "accion": action} | fields) for n, (name, action, fields) in enumerate(rows)]
            return [plain(row.error) for row in desde_tabla.tramitar_tabla(table, actor=CLERK)]
        return [plain(refusal(*row)) for row in rows]

    def message(self):
        pick, draw = self.random.choice, self.random.random()
        self.reference += 1
        transfers = [one for one in requests() if one.proceso in ("T1", "A13_50") and one.abierta]
        if transfers and draw < 0.1:
            return self.answer_to(pick(transfers))
        if self.asked and draw < 0.45:
            return self.about(*pick(self.asked[-8:]))
        n = pick(GAS + POWER)
        retailer = Contrato.objects.filter(punto__cups=datos.cups(n), hasta=None).values_list("comercializador__codigo")
        own = next((who for who in (NEW, THIRD, CUR) if (who.codigo,) in retailer), OLD)
        other = pick([who for who in (NEW, OLD, THIRD) if who != own])
        of_gas = [
            ("A1_42", other, "cambio"),
            ("A1_02", other, "cambio_simple"),
            ("A1_38", other, "alta_de_gas"),
            ("A1_05", own, "modificacion"),
            ("A1_48", own, "reclamacion"),
            *(("A1_04", own, "baja", reason) for reason in ("01", "04", "05")),
            *(("A1_44", own, "actuacion", operation) for operation in ("A10011", "A10011", "A10002", "A10002")),
        ]
        of_power = [
            ("C1", other, "c1"),
            ("C2", other, "c2", "T"),
            ("A3", other, "alta_electrica"),
            ("M1", own, "m1", pick("TS")),
            *(("B1", own, "b1", reason) for reason in ("01", "02", "03", "03", "04")),
        ]
        process, sender, builder, *more = pick(of_gas if n in GAS else of_power)
        file = getattr(sender, builder)(self.reference, n, *more)
        self.asked.append((process, sender, self.reference, n, file))
        return file

    def about(self, process, sender, reference, n, file):
        """A copy of an earlier request, an answer to its incidence, or its annulment."""
        draw = self.random.random()
        if draw < 0.1:
            return file
        if draw < 0.3 and process in ("A1_42", "A1_38", "A1_04", "A1_44"):
            return sender.respuesta_a_incidencia(process[-2:], reference, n)
        if draw < 0.3 and process in ("A3", "C2", "M1", "B1"):
            return sender.respuesta_electrica(reference, n, proceso=process)
        if process in ANNULS:
            return sender.anulacion(self.reference, n, ANNULS[process])
        if n in GAS:
            return sender.anulacion_por_referencia(self.reference, reference, "101" if process == "A1_44" else "102")
        return sender.anulacion_electrica(reference, n if draw < 0.85 else sum(POWER) - n, proceso=process)

    def answer_to(self, transfer):
        n, refuses = int(transfer.cups[6:18]), self.random.random() < 0.7
        if transfer.proceso == "T1":
            return CUR.respuesta_de_la_cor(transfer.referencia, n, *(["E4"] if refuses else []))
        return CUR.respuesta_al_traspaso(
            transfer.codigo, n, **{"result": "05", "resultreason": "R97"} if refuses else {}
        )

    def row(self):
        pick, live = self.random.choice, [one for one in requests() if one.abierta]
        if not live or self.random.random() < 0.06:
            return datos.cups(pick(POWER)), "B2", {"motivo": pick(["01", "03", "zz"])}
        request = pick(live)
        action = pick(list(request.acciones()) * 4 + ACTIONS)
        gas = request.SECTOR == "gas"
        fields = {
            "activar": {"lectura": 10 * self.reference} if gas and self.random.random() < 0.8 else {},
            "abrir_incidencia": {"motivo": "031" if gas else "01"},
            "rechazar": {"motivo": "R76" if gas else "99", "texto": "No procede."},
            "rechazar_en_campo": {"motivo": "R70" if gas else "99", "texto": "No procede."},
            "informar": {"texto": "En estudio."},
            "cerrar": {"resultado": "02", "texto": "No procede."},
        }
        return request.identificador, action, fields.get(action, {})


def refusal(name, action, fields):
    try:
        desde_tabla.ejecutar_por_nombre(name, action, fields, actor=CLERK)
    except ErrorDeNegocio as error:
        return str(error)
    return ""


def requests():
    return Solicitud.objects.order_by("cups", "pk")


def plain(value):
    return CODE.sub("#", str(bytes(value) if isinstance(value, memoryview) else value))


def everything():
    """Each table, a request or a point at a time, with no ids."""
    places = {pk: place for place, pk in enumerate(requests().values_list("pk", flat=True))}
    orders = {Solicitud: "cups", PuntoSuministro: "cups", Producto: "contrato__punto"}
    orders |= dict.fromkeys((Contrato, Contador, Lectura, Movimiento), "punto")
    orders |= dict.fromkeys((Evento, Mensaje, Incidencia, Seguimiento, CargoReconexion), "solicitud__cups solicitud_id")

    def cell(field, value):
        if field.related_model and issubclass(field.related_model, Solicitud):
            return places.get(value)
        stable = field.name in ("agente", "comercializador", "destinatario", "saliente", "punto")
        return value is None if (field.primary_key or field.is_relation) and not stable else plain(value)

    tables = {
        model.__name__: [
            {
                field.name: cell(field, row[field.attname])
                for field in model._meta.concrete_fields
                if field.name != "huella"
            }
            for row in model._default_manager.order_by(*order.split(), "pk").values()
        ]
        for model, order in orders.items()
    }
    for request in tables["Solicitud"]:
        # A limit is stored when its request is written, so one that stopped running before that never was.
        if request["estado"] in ("paralizada", "anulada", "rechazada", "rechazada_en_campo"):
            del request["limite_fin"]
    return tables


@pytest.mark.parametrize("seed", SEEDS)
def test_a_story_ends_the_same_in_batches_as_one_by_one(relevo, monkeypatch, seed):
    relevo.gas_points(*GAS)
    relevo.load_readings(*((n, "2026-11-14", 5) for n in GAS))
    household(relevo, *POWER, **TEMPORARY if seed % 2 else {})
    manual = [code for code in procesos() if code in ("A1_04", "A1_44", "B1", "C1") and seed % 4 == 3]
    relevo.configure(aprobar_anulaciones=seed % 3 == 1, revision_manual=manual, kwh_por_m3=11.5)
    with transaction.atomic():
        in_batches = list(Story(relevo, seed, together=True).days(4))
        transaction.set_rollback(True)
    monkeypatch.setattr(por_lotes, "LOTE", 1)
    monkeypatch.setattr(activacion_automatica, "LOTE", 1)
    for (said, left), (says, leaves) in zip(in_batches, Story(relevo, seed, together=False).days(4), strict=True):
        assert said == says
        for table, rows in leaves.items():
            for row, expected in zip(left[table], rows, strict=True):
                assert row == expected, table
