"""Ways along every arrow of B1, its annulment, T1, B2 and W1."""

from functools import partial

from atr.demo.mensajes import Remitente
from atr.nucleo.catalogo import procesos
from atr.nucleo.diagramas import aristas
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import GOOD, cor_answers, end_contract, household, latest, pays
from tests.procesos.kinds import RIPE, Kind, update_point
from tests.procesos.walks import INTO, Walk, history, numbered

AFTER_THE_CUT = ("cortada", "por_reconectar")


def baja(reason):
    return Kind("B1", OLD, partial(Remitente.b1, motivo=reason), household, "", {}, "01", "99")


class PowerWalk(Walk):
    def __init__(self, relevo, reason, n):
        super().__init__(relevo, baja(reason), n)
        self.switch = NEW.id("C1", n)
        self.fields |= {name: {"motivo": "A4"} for name in ("rechazar", "rechazar_en_campo")}

    def follow(self, source, name, target):
        waits = source == "recibida" and name not in ("aceptar_automaticamente", "rechazar_por_contenido")
        self.relevo.configure(revision_manual=["B1"] if waits else [])
        if name == "pedir_la_reconexion":
            update_point(self.relevo, self.n, estado="suspendido_impago")
            self.relevo.receive(pays(self.n))
            return
        self.relevo.receive(self.kind.message(self.n))
        if name == "cerrar_por_traspaso":
            self.rechazar_por_el_cur()
        first = target if name == "reanudar" else "en_campo" if (source, name) == ("paralizada", "activar") else ""
        if name == "activar":
            self.relevo.go_to(RIPE)
        for state in (first, source):
            if state in INTO:
                self.enter(state, name, target)
        if source in AFTER_THE_CUT:
            self.activar()
        if source == "por_reconectar":
            self.fire("aprobar_anulacion" if target == "anulada" else "rechazar_en_campo")
        if source != "recibida" or waits:
            self.fire(name)

    def activate(self, request_id, kind=None):
        self.relevo.go_to(max(RIPE, self.relevo.request(request_id).fecha_prevista.isoformat()))
        self.relevo.act(request_id, "activar")

    def aprobar_anulacion(self, action="aprobar_anulacion"):
        # Only one that names another point keeps a cut's annulment from being approved at once.
        self.relevo.receive(pays(self.n, 999))
        self.relevo.act(self.kind.id(self.n), action, texto="Es de otro punto.")

    def dar_de_baja(self):
        self.relevo.go_to("2027-02-16")
        self.relevo.act(self.id, "dar_de_baja")

    def paralizar(self):
        self.relevo.receive(NEW.c1(self.n, self.n))

    def reanudar(self):
        self.relevo.act(self.switch, "rechazar_en_campo", motivo="A4")

    def cerrar_por_concurrencia(self):
        if self.relevo.state(self.id) == "paralizada":
            self.activate(self.switch)
        else:
            end_contract(self.n, motivo="04")

    rechazar_por_concurrencia = dejar_sin_objeto = cerrar_por_concurrencia

    def rechazar_por_el_cur(self):
        self.relevo.receive(cor_answers("E4", n=self.n))

    def retomar(self):
        self.relevo.receive(cor_answers(n=self.n))

    def ofrecer_de_nuevo(self):
        if latest("T1", self.n).abierta:
            self.relevo.receive(cor_answers("08", n=self.n))
        self.relevo.act(latest("T1", self.n).identificador, "ofrecer_de_nuevo")

    def cerrar_por_traspaso(self):
        self.ofrecer_de_nuevo()
        self.activate(latest("T1", self.n).identificador)


def walk_b1(relevo):
    for n, edge in numbered(relevo, baja("01"), aristas(procesos()["B1"])):
        is_a_baja = edge.nombre == "activar" and edge.destino == "activada"
        reason = "02" if edge.nombre == "cerrar_por_traspaso" else "01" if is_a_baja else "03"
        PowerWalk(relevo, reason, n).follow(*edge)
        request = relevo.request(OLD.id("B1", n))
        assert edge in history(request) and request.estado == edge.destino, edge


def walk_t1(relevo):
    for n, edge in numbered(relevo, baja("02"), aristas(procesos()["T1"])):
        walk = PowerWalk(relevo, "02", n)
        relevo.receive(OLD.b1(n, n, "02"))
        walk.id = latest("T1", n).identificador
        if way_in := {"paralizada": "paralizar", "rechazada": "rechazar_por_el_cur"}.get(edge.origen):
            walk.fire(way_in)
        if edge.nombre != "solicitar":
            walk.fire(edge.nombre)
        assert edge in history(latest("T1", n)), edge


def walk_b1_03(relevo):
    household(relevo, 1, 2)
    for n, action in ((1, "aprobar_anulacion"), (2, "denegar_anulacion")):
        PowerWalk(relevo, "01", n).follow("aceptada", action, "")
    relevo.receive(pays(3))
    walked = set().union(*(history(relevo.request(OLD.id("B1_03", n))) for n in (1, 2, 3)))
    assert set(aristas(procesos()["B1_03"])) <= walked


def walk_b2(relevo):
    household(relevo)
    assert set(aristas(procesos()["B2"])) <= history(end_contract(motivo="04"))


def walk_w1(relevo):
    household(relevo)
    relevo.receive(OLD.w1(1, 1, *GOOD), OLD.w1(2, 1, 1))
    relevo.configure(revision_manual=["W1"])
    relevo.receive(OLD.w1(3, 1, *GOOD), OLD.w1(4, 1, *GOOD))
    relevo.act(OLD.id("W1", 3), "aceptar")
    relevo.act(OLD.id("W1", 4), "rechazar", motivo="76")
    walked = set().union(*(history(relevo.request(OLD.id("W1", n))) for n in (1, 2, 3, 4)))
    assert set(aristas(procesos()["W1"])) <= walked
