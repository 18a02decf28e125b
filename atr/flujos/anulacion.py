"""A request to annul another: it is refused by itself, or waits for staff to approve it."""

from typing import ClassVar, cast

from atr.flujos.revision import APROBAR, DENEGAR, Revisable
from atr.formatos.sobres import Registro
from atr.models import Estado
from atr.nucleo import adelantadas
from atr.nucleo.acciones import Accion, transicion
from atr.nucleo.adelantadas import Sena
from atr.nucleo.comprobaciones import Examen, Motivo, Veredicto, regla
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import FaltaDato

CUMPLIDA = (Estado.ACTIVADA, Estado.CERRADA)


class Anulacion(Proceso):
    # Its rejection codes for a target that does not exist, and for one whose work has begun.
    NO_EXISTE: ClassVar[str]
    YA_EMPEZADA: ClassVar[str]
    CAMINO = (Estado.RECIBIDA, Estado.ACEPTADA)

    class Meta(MetaProceso):
        pass

    @property
    def sena(self) -> Sena:
        raise NotImplementedError

    @classmethod
    def sena_en(cls, registro: Registro) -> Sena:
        """That of one that has not been received yet."""
        nombre = {"emisor": registro.emisor, "referencia": registro.referencia, "cups": registro.cups}
        return cls(**nombre, datos=registro.datos, tipo=registro.datos.get(cls.CAMPO_DE_TIPO, "")).sena

    def candidatas(self, t: Tramite) -> list[Proceso]:
        """The requests that it may refer to, oldest first."""
        sena = self.sena
        return t.buscar(proceso=sena.proceso, emisor=sena.emisor, **{sena.campo: sena.valor})

    def cita_otra(self, objetivo: Proceso) -> bool:
        """Whether it quotes the reference, or the sequence, of another request."""
        return False

    def discrepancia(self, objetivo: Proceso) -> str:
        """What in the message does not fit the target, for staff to weigh."""
        if self.cups not in ("", objetivo.cups):
            return f"La anulación trae el CUPS {self.cups}, que no es el de {objetivo}."
        return ""

    def se_aprueba_sola(self, t: Tramite) -> bool:
        return t.distribuidora.aprobar_anulaciones

    def enviar_aprobacion(self, t: Tramite, texto: str) -> None:
        raise NotImplementedError

    def objetivo(self, t: Tramite) -> Revisable:
        return cast(Revisable, t.solicitud(cast(int, self.vinculada_id)))

    def recibir(self, t: Tramite) -> None:
        # A rejected duplicate must not hide the request that it duplicated.
        if admitidas := [una for una in self.candidatas(t) if una.estado != Estado.RECHAZADA]:
            self.vinculada_id = admitidas[-1].pk
        super().recibir(t)
        # Also if it found only an old request of the same kind, long since activated.
        if self.estado == Estado.RECHAZADA and not (self.vinculada_id and self.objetivo(t).abierta):
            adelantadas.recordar(t, self, self.sena)

    def continuar(self, t: Tramite, examen: Examen) -> None:
        objetivo = self.objetivo(t)
        objetivo.anulacion_id = self.pk
        t.anotar(objetivo, "pedir_anulacion", "Anulación solicitada", f"La pide {self}.")
        t.anotar(
            self, "esperar", "Pendiente de aprobación", f"Anula {objetivo}."
        ).comprobaciones = examen.comprobaciones
        if discrepancia := self.discrepancia(objetivo):
            self.avisar(t, discrepancia)
        elif self.se_aprueba_sola(t):
            try:
                with t.intento(self, objetivo):
                    objetivo.aprobar_anulacion(t)
            except FaltaDato as falta:
                self.avisar(t, str(falta))
        if self.abierta and objetivo.espera_a_id:
            # A baja's transfer now waits for this too, and its page must say so.
            t.solicitud(objetivo.espera_a_id).al_avanzar_otra(t, self)

    @transicion("Anulación aprobada", de=Estado.RECIBIDA, a=Estado.ACEPTADA)
    def aprobar(self, t: Tramite, texto: str) -> str:
        self.fecha_respuesta = self.fecha_aceptacion = t.hoy
        self.enviar_aprobacion(t, texto)
        return texto

    @transicion("Anulación denegada", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def denegar(self, t: Tramite, motivo: str, texto: str) -> str:
        return self.responder_con_rechazo(t, [Motivo(motivo)], texto)

    def tras_cambiar_de_estado(self, t: Tramite, antes: str) -> None:
        self.terminar(t)
        super().tras_cambiar_de_estado(t, antes)

    def admite_nueva_secuencia(self) -> bool:
        return not self.abierta

    def acciones(self) -> dict[str, Accion]:
        return {"aprobar_anulacion": APROBAR, "denegar_anulacion": DENEGAR} if self.abierta else {}

    def ejecutora(self, t: Tramite) -> Proceso:
        return self.objetivo(t) if self.vinculada_id else self


@regla("Existe la solicitud que se quiere anular")
def existe(s: Anulacion, t: Tramite) -> Veredicto:
    return s.vinculada_id is not None and (s.objetivo(t).abierta or s.objetivo(t).estado in CUMPLIDA)


@regla("Esa solicitud no está activada ni cerrada")
def sin_activar(s: Anulacion, t: Tramite) -> Veredicto:
    return s.objetivo(t).estado not in CUMPLIDA


@regla("Sus trabajos no han empezado")
def sin_empezar(s: Anulacion, t: Tramite) -> Veredicto:
    return not s.objetivo(t).ha_empezado()


@regla("No tiene ya otra anulación pendiente")
def sin_otra_pendiente(s: Anulacion, t: Tramite) -> Veredicto:
    return s.objetivo(t).anulacion_id is None
