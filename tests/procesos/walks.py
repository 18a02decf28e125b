"""Ways to take the requests of a process along every arrow of its diagram."""

import pytest

from atr.demo import reclamaciones_electricas as r1
from atr.models import Evento, Solicitud
from atr.nucleo.catalogo import procesos
from atr.nucleo.diagramas import aristas
from atr.servicios.vencimientos import aplicar_vencimientos
from maestras.models import Festivo
from maestras.senales import calendario_cambiado
from tests.installation import CUR, THIRD, TODAY
from tests.procesos.kinds import (
    BAJA,
    CLAIM,
    CUT,
    END_OF_CONTRACT,
    GAS_ALTA,
    HOLDER_SWITCH,
    MODIFICATION,
    ON_A_POWER_CONTRACT,
    PLAIN_SWITCH,
    POWER_CLAIM,
    RIPE,
    SWITCH,
    WITH_FIELD_WORK,
    refusal,
    reopening,
    transfer,
    update_point,
)
from tests.reclamaciones.sectors import complain

WALKED = (*WITH_FIELD_WORK, PLAIN_SWITCH, HOLDER_SWITCH, MODIFICATION, *ON_A_POWER_CONTRACT, CLAIM, POWER_CLAIM)
INTO = {
    "en_campo": "iniciar_trabajos",
    "en_incidencia": "abrir_incidencia",
    "pendiente_informacion": "solicitar_informacion",
    "paralizada": "paralizar",
}


class Walk:
    """Takes one request to a state, and has a method for each transition that is more than a bare action."""

    def __init__(self, relevo, kind, n):
        """Its point must be loaded."""
        self.relevo, self.kind, self.n, self.id = relevo, kind, n, kind.id(n)
        relevo.go_to(TODAY)
        self.fields = {
            "rechazar": {"motivo": kind.rejection, "texto": "No procede"},
            "rechazar_en_campo": kind.field_rejection,
            "comunicar": {"motivo": "005"},
            "informar": {"texto": "En estudio."},
            "anotar_accion": {"texto": "Visita."},
            "solicitar_informacion": {"tipo": "05", "texto": "El IBAN."},
            "solicitar_retipificacion": {"subtipo": "036", "texto": "La lectura."},
            "retirar_peticion": {"texto": "Era para otra."},
            "retipificar": {"subtipo": "011"},
            "anotar_respuesta": {"texto": "Aquí está."},
            "desistir": {"texto": "Ya no reclama."},
            "cerrar": {"resultado": "01", "texto": "Abonado."},
        }

    def follow(self, source, name, target):
        waits = source == "recibida" and name not in ("aceptar_automaticamente", "rechazar_por_contenido")
        self.relevo.configure(revision_manual=[self.kind.code] if waits else [])
        if name == "rechazar_por_contenido":
            self.relevo.receive(self.kind.message(self.n))
            return
        if "por_reconectar" in (source, target):
            self.relevo.configure(revision_manual=[])
            self.relevo.receive(self.kind.message(self.n))
            self.relevo.act(self.id, "anotar_corte", fecha=TODAY, texto="Por error.")
            self.id = str(Solicitud.objects.latest("pk"))
            if name == "reconectar":
                self.fire(name)
            elif name == "dejar_sin_objeto":
                self.relevo.receive(reopening(1000 + self.n, self.n))
                self.relevo.act(self.kind.id(1000 + self.n), "activar")
            return
        transfers = name == "cerrar_por_traspaso"
        reason = "05" if transfers else "02" if name == "autorizar" and self.kind is BAJA else ""
        self.relevo.receive(self.kind.message(self.n, **{"motivo": reason} if reason else {}))
        if transfers:
            self.rechazar_por_el_cur()
        # Only a cut whose crew was out can be recorded while it is paralysed.
        first = target if name == "reanudar" else "en_campo" if (source, name) == ("paralizada", "activar") else ""
        for state in (first, source):
            if state == "paralizada" and name == "activar":
                self.relevo.go_to(RIPE)
            if (state, name, target) == ("pendiente_informacion", "retipificar", "aceptada"):
                self.fire("solicitar_retipificacion")
            elif state in INTO:
                self.enter(state, name, target)
        if name != "aceptar_automaticamente":
            self.fire(name)

    def enter(self, state, name, target):
        """Only an incidence that is the consumer's delay can be activated, annulled, or closed with no work started."""
        delayed = name in ("activar", "aprobar_anulacion", "denegar_anulacion") or target == "aceptada"
        if state == "en_incidencia" and delayed:
            self.relevo.act(self.id, "citar", fecha=RIPE, a_peticion="S")
        else:
            self.fire(INTO[state])

    def fire(self, name):
        if hasattr(self, name):
            getattr(self, name)()
        else:
            self.relevo.act(self.id, name, **self.fields.get(name, {}))

    def activate(self, request_id, kind=SWITCH):
        self.relevo.go_to(RIPE)
        own_meter = {"contador_numero": f"C{self.n:08d}"} if "contador_numero" in kind.activation else {}
        self.relevo.act(request_id, "activar", **kind.activation | own_meter)

    def iniciar_trabajos(self):
        self.relevo.act_on_its_day(self.id, "iniciar_trabajos")

    def abrir_incidencia(self):
        self.relevo.act_on_its_day(self.id, "abrir_incidencia", motivo=self.kind.incidence)

    def activar(self):
        self.activate(self.id, self.kind)

    def aprobar_anulacion(self, action="aprobar_anulacion"):
        # One that no crew has had can be denied only if it seems to mean another request.
        other = {BAJA.code: {"documentnum": "00000000T"}, CUT.code: {"operationtype": "A10005"}}
        self.relevo.receive(self.kind.annulment(self.n, **other.get(self.kind.code, {})))
        self.relevo.act_on_its_day(self.kind.id(self.n), action, texto="Ya había salido.")

    def denegar_anulacion(self):
        self.aprobar_anulacion("denegar_anulacion")

    def caducar_incidencia(self):
        self.relevo.go_to("2027-01-25")
        aplicar_vencimientos(pytest.fail)

    def reprogramar(self):
        works = {"estado": "scr", "fecha_fin_infraestructura": "2027-02-01"}
        update_point(self.relevo, self.n, **works if self.kind is GAS_ALTA else {"estado": "suspendido_impago"})

    def anotar_nacionalidad(self):
        request = self.relevo.request(self.id)
        foreigner = request.datos | {"newdocumenttype": "04", "newdocumentnum": "X1234567L", "newnationality": ""}
        type(request).objects.filter(pk=request.pk).update(datos=foreigner)
        self.relevo.act(self.id, "anotar_nacionalidad", nacionalidad="FR")

    def autorizar(self):
        local = list(Festivo.objects.filter(comunidad=""))
        Festivo.objects.filter(comunidad="").delete()
        calendario_cambiado.send(sender=None)
        self.relevo.act(self.id, "autorizar", texto="No es fiesta.")
        Festivo.objects.bulk_create(local)

    def cerrar_por_pago(self):
        self.relevo.configure(revision_manual=[])
        self.relevo.receive(reopening(1000 + self.n, self.n))

    rechazar_por_pago = cerrar_por_pago

    def paralizar(self):
        self.relevo.receive(SWITCH.message(self.n))

    def reanudar(self):
        self.relevo.act(SWITCH.id(self.n), "rechazar_en_campo", motivo="R70", texto="No procede", tipo_cierre="028")

    def cerrar_sin_contrato(self):
        if self.relevo.state(self.id) == "paralizada":
            # Its switch would end first, and resume it.
            update_point(self.relevo, self.n, comercializador=THIRD.codigo)
        else:
            update_point(self.relevo, self.n, estado="baja")

    def cerrar_por_concurrencia(self):
        self.activate(SWITCH.id(self.n))

    def rechazar_por_concurrencia(self):
        # With no retailer on record, it cannot be answered when the switch arrives.
        contracts = self.relevo.point(self.n).contratos
        retailer = contracts.get().comercializador
        contracts.update(comercializador=None)
        self.paralizar()
        contracts.update(comercializador=retailer)
        self.relevo.act(SWITCH.id(self.n), "aceptar")
        self.cerrar_por_concurrencia()

    def ofrecer_de_nuevo(self):
        if transfer(self.n).abierta:
            self.relevo.receive(refusal(self.n, "R11"))
        self.relevo.act(transfer(self.n).identificador, "ofrecer_de_nuevo")

    def cerrar_por_traspaso(self):
        self.ofrecer_de_nuevo()
        self.activate(transfer(self.n).identificador)

    def rechazar_por_el_cur(self):
        self.relevo.receive(refusal(self.n))

    def retomar(self):
        self.relevo.receive(CUR.respuesta_al_traspaso(transfer(self.n).codigo, self.n))

    def anular(self):
        self.aprobar_anulacion()

    def recibir_respuesta(self):
        sender = self.kind.sender
        self.relevo.receive(
            sender.informacion_de_reclamacion(self.n) if self.kind is CLAIM else r1.informacion(sender, self.n)
        )

    def cancelar_accion(self):
        self.fire("anotar_accion")
        self.relevo.act(self.id, "cancelar_accion", numero=1, texto="No abre.")

    def cambiar_accion(self):
        self.fire("anotar_accion")
        self.relevo.act(self.id, "cambiar_accion", numero=1, tipo="pago")

    def completar_accion(self):
        self.fire("anotar_accion")
        self.relevo.act(self.id, "completar_accion", numero=1)


def history(request):
    return set(Evento.objects.filter(solicitud=request).values_list("antes", "accion", "despues"))


def numbered(relevo, kind, edges):
    """Each with a point of its own, except the one that is to be rejected."""
    edges = list(enumerate(edges, 1))
    kind.load(relevo, *(n for n, edge in edges if edge.nombre != "rechazar_por_contenido"))
    return edges


def walk_requests(relevo, kind):
    for n, edge in numbered(relevo, kind, aristas(procesos()[kind.code])):
        (walk := Walk(relevo, kind, n)).follow(*edge)
        request = relevo.request(walk.id)
        assert edge in history(request)
        assert request.estado == edge.destino
    assert relevo.sent()


def walk_direct_claims(relevo):
    relevo.gas_points(1)
    for edge in aristas(procesos()["RD"]):
        walk = Walk(relevo, CLAIM, 1)
        walk.id = complain(1)
        if edge.origen in INTO:
            walk.fire(INTO[edge.origen])
        if edge.nombre != "iniciar":
            walk.fire(edge.nombre)
        assert edge in history(relevo.request(walk.id))


def walk_transfers(relevo):
    for n, edge in numbered(relevo, BAJA, aristas(procesos()["A13_50"])):
        walk = Walk(relevo, END_OF_CONTRACT, n)
        relevo.receive(END_OF_CONTRACT.message(n))
        walk.id = transfer(n).identificador
        if way_in := {"paralizada": "paralizar", "rechazada": "rechazar_por_el_cur"}.get(edge.origen):
            walk.fire(way_in)
        if edge.nombre != "solicitar":
            walk.fire(edge.nombre)
        assert edge in history(transfer(n))


def walk_annulments(relevo, kind):
    for n, action in ((1, "aprobar_anulacion"), (2, "denegar_anulacion")):
        kind.start(relevo, n)
        Walk(relevo, kind, n).fire(action)
    relevo.receive(kind.annulment(3))
    annulments = [relevo.request(kind.annulment_id(n)) for n in (1, 2, 3)]
    assert set(aristas(type(annulments[0]))) <= set().union(*map(history, annulments))
