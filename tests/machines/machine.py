"""The engine of a run: one supply point, a seeded choice of moves, and every invariant after each.

It is not Hypothesis's, which cannot weigh a move by the state and so seldom gets past a request's acceptance.
"""

import random
import shutil
from dataclasses import dataclass, field
from datetime import date
from itertools import count

from django.db import transaction

from atr.buzon import carpetas, resultados
from atr.demo.mensajes import Remitente
from atr.explotacion.ronda import hacer_ronda
from atr.listados import partes
from atr.models import Mensaje, Solicitud
from atr.servicios import operaciones
from atr.servicios.vistazos import reparos_para_salir
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Movimiento
from tests.installation import CLERK, OLD, TODAY
from tests.machines.invariants import INVARIANTS
from tests.machines.ledger import Heard, Means, Request

# The number of the point.
N = 1


class Broken(AssertionError):
    def __init__(self, invariant, machine):
        self.invariant = invariant
        super().__init__("\n".join([f"{invariant} is broken, with seed {machine.seed}, after:", *machine.story]))


def move(weight, starts=False):
    """Marks a method as a move, which `starts` a process or not. `weight(machine)` is its odds: at 0 it is not made."""

    def mark(method):
        method.weight, method.starts = weight, starts
        return method

    return mark


@dataclass
class Step:
    """One thing done to Relevo, and what came of it."""

    # For staff's: the action, on what, and the date that they typed.
    action: str = ""
    request: Request | None = None
    dated: date | None = None
    refused: bool = False
    is_round: bool = False
    sent: list = field(default_factory=list)
    heard: list = field(default_factory=list)
    movements: list = field(default_factory=list)
    # The point and its contract as they were.
    point: object = None
    contract: object = None


class Machine:
    def __init__(self, relevo, seed):
        self.relevo, self.seed, self.random = relevo, seed, random.Random(f"{self.SECTOR} {seed}")
        self.today = date.fromisoformat(TODAY)
        self.references, self.moments = count(1), count(1)
        self.requests, self.story, self.batch = {}, [], []
        self.point = self.contract = None
        self.jobs, self.opening = [], []
        self.last_message = self.last_movement = 0
        # What each invariant needs to remember, under its own key.
        self.memory = {}

    def run(self, steps, opening=None):
        """Returns the processes that it reached. The database is left as it was."""
        opening = opening or self.OPENINGS[self.seed % len(self.OPENINGS)]
        with transaction.atomic():
            self.relevo.go_to(TODAY)
            try:
                self.set_the_scene(opening)
                self.make_moves(steps, opening)
                self.drain()
            except Broken:
                raise
            except Exception as error:
                error.add_note("\n".join([f"With seed {self.seed}, after:", *self.story]))
                raise
            finally:
                transaction.set_rollback(True)
                for folder in carpetas.ruta(carpetas.SALIDA).iterdir():
                    shutil.rmtree(folder)
        return {request.process for request in self.requests.values()}

    @classmethod
    def moves(cls):
        return [name for name in dir(cls) if hasattr(getattr(cls, name), "weight")]

    def make_moves(self, steps, opening):
        moves, self.opening = [getattr(self, name) for name in self.moves()], [line.split() for line in opening]
        # Each run has its own favourites, which takes it further than an even mix would.
        taste = [self.one_of(0.3, 1, 1, 3) for _ in moves]
        for _ in range(len(opening) + steps):
            if self.opening and (scripted := getattr(self, self.opening[0][0])).weight(self):
                scripted(*self.opening[0][1:])
                self.deliver()
                del self.opening[0]
                continue
            weights = [one.weight(self) * liking for one, liking in zip(moves, taste, strict=True)]
            self.random.choices(moves, weights)[0]()
            # Now and then two messages come together, the second written in ignorance of the first.
            if not self.chance(0.15):
                self.deliver()
        self.deliver()

    def one_of(self, *options):
        return self.random.choice(options)

    def chance(self, probability):
        return self.random.random() < probability

    def require(self, holds, invariant):
        if not holds:
            raise Broken(invariant, self)

    # What is known

    def find(self, means=None, *, open=False):
        found = [one for one in self.requests.values() if one.row and (one.row.abierta or not open)]
        return [one for one in found if means is None or one.means & means]

    def open(self, means=None):
        return self.find(means, open=True)

    @property
    def retailer(self):
        return Remitente(self.contract.comercializador.codigo) if self.contract else OLD

    @property
    def holder(self):
        """The number of the invented person."""
        return int(self.contract.titular_documento[2:-1]) if self.contract else N

    # The ways in which anything reaches Relevo

    def ask(self, who, process, build, means=Means.NOTHING, *, reference=None, target=None, **fields):
        """Write a request, with `build(who, reference, N, **fields)`. It comes with the next delivery."""
        reference = reference or next(self.references)
        request = Request(who.id(process, reference), who, means, target=target)
        self.batch.append((build(who, reference, N, **fields), request, f"{request} {means.name} {fields or ''}"))
        return request

    def follow_up(self, message, about):
        """Returns whether it entered."""
        self.deliver()
        (result,) = self.do(about, Step(), lambda: self.relevo.deliver(message), judge=False)
        return result.clase != resultados.NO_ENTRA

    def deliver(self):
        if not self.batch:
            return
        (messages, requests, lines), self.batch = zip(*self.batch, strict=True), []
        for request in requests:
            request.moment = next(self.moments)
            self.requests[request.id] = request
            if target := request.target:
                target.annulments.append(request)
                its_day = target.row.fecha_prevista
                request.in_time = bool(its_day and self.today < its_day and not target.reached_a_crew)
        self.do(" + ".join(lines), Step(sent=requests), lambda: self.relevo.receive(*messages))

    def act(self, request, action, **fields):
        """Returns whether it was done."""
        self.deliver()

        def execute():
            operaciones.ejecutar(request.row.pk, action, fields, actor=CLERK)
            request.actions[action] = next(self.moments)

        step = Step(action, request, fields.get("fecha"))
        self.do(f"{action} {request} {' '.join(f'{name}={value}' for name, value in fields.items())}", step, execute)
        return not step.refused

    def change(self, about, function):
        self.deliver()
        self.do(about, Step(), function)

    def go_to(self, day):
        """The days between have no round, as after an outage."""
        self.deliver()
        self.today = max(day, self.today)
        self.relevo.go_to(self.today.isoformat())
        self.do("the round", Step(is_round=True), self.round)

    def round(self):
        self.require(not (problems := hacer_ronda().problemas), f"the_round_does_its_work {problems}")

    def do(self, about, step, function, judge=True):
        self.story.append(f"{self.today:%a %Y-%m-%d} {about}")
        step.point, step.contract, result = self.point, self.contract, None
        try:
            result = function()
        except ErrorDeNegocio as error:
            if not step.action:
                raise
            step.refused = True
            self.story.append(f"    refused: {error}")
        self.observe(step)
        self.step = step
        if judge:
            self.judge()
        return result

    def observe(self, step):
        by_pk = {}
        for row in Solicitud.objects.select_related("agente").order_by("pk"):
            if row.identificador not in self.requests:
                self.requests[row.identificador] = Request(row.identificador, moment=next(self.moments))
            request = by_pk[row.pk] = self.requests[row.identificador]
            if not request.row or (request.row.estado, request.row.aviso) != (row.estado, row.aviso):
                self.story.append(f"    {request}: {row.estado} {row.motivo} {row.codigos_de_aviso.split() or ''}")
            if request.row and request.row.abierta:
                request.last_open = next(self.moments)
            request.row = row
        for message in Mensaje.objects.filter(pk__gt=self.last_message).select_related("destinatario").order_by("pk"):
            self.last_message, request = message.pk, by_pk[message.solicitud_id]
            step.heard.append(heard := Heard(message, request))
            request.heard.append(heard)
        if step.heard:
            self.story.append(f"    {step.heard}")
        for movement in Movimiento.objects.filter(pk__gt=self.last_movement).order_by("pk"):
            self.last_movement, movement.request = movement.pk, by_pk.get(movement.de_solicitud_id)
            step.movements.append(movement)
            self.story.append(f"    the point: {movement.estado} from {movement.fecha}")
        if step.movements or not self.point:
            self.point = self.relevo.point(N)
            self.contract = self.point.contratos.select_related("comercializador").filter(hasta=None).first()
        self.jobs = self.disconnections_on_the_crews_list()

    def disconnections_on_the_crews_list(self):
        due = [one for one in self.open(Means.DISCONNECTION) if one.row.fecha_prevista]
        due = [one for one in due if one.row.fecha_prevista <= self.today or one.row.fecha_visita]
        if not due:
            return []
        listed = list(
            partes.del_dia(self.today, self.today).filter(pk__in=[one.row.pk for one in due], reconecta=False)
        )
        allowed = {row.pk for row in listed} - reparos_para_salir(listed, self.today).keys()
        jobs = [one for one in due if one.row.pk in allowed]
        for job in jobs:
            job.reached_a_crew = True
        return jobs

    def judge(self):
        for invariant in INVARIANTS:
            try:
                invariant(self, self.step)
            except AssertionError as error:
                raise Broken(invariant.__name__, self) from error
