"""A request to annul another: it is refused by itself, or waits for staff to approve it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, cast

from atr.flujos.activacion import Activable
from atr.formatos.sobres import Registro
from atr.models import Estado
from atr.models.solicitud import ANULACIONES
from atr.nucleo import adelantadas, avisos, tablas
from atr.nucleo.acciones import Accion, transicion
from atr.nucleo.adelantadas import Sena
from atr.nucleo.comprobaciones import Examen, Motivo, Regla, Veredicto, regla
from atr.nucleo.decision import APROBAR, DENEGAR
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import Aviso
from maestras.herramientas.errores import FaltaDato

CUMPLIDA = (Estado.ACTIVADA, Estado.CERRADA)


def aprobable_sin_personal(s: Any, t: Tramite) -> bool:
    """Only staff can learn whether a crew that had the order has already disconnected the point."""
    objetivo = s.objetivo(t)
    return t.distribuidora.aprobar_anulaciones and not (isinstance(objetivo, Activable) and objetivo.pudo_hacerse(t))


@dataclass(frozen=True, kw_only=True)
class Pasos(tablas.Pasos):
    # (s, t, staff's text)
    aprobar: Callable[[Any, Any, str], None]
    # It may deal with a new annulment itself, and then returns True.
    atender_aparte: Callable[[Any, Any], bool] = lambda s, t: False
    # (s, t): whether one that passes its checks needs no staff.
    se_aprueba_sola: tablas.Predicado = aprobable_sin_personal


@dataclass(frozen=True, kw_only=True)
class Objetivo:
    """How an annulment finds the request that it is about."""

    sena: Callable[[Any], Sena]
    # (s, the request): whether it quotes another's reference or sequence.
    cita_otra: Callable[[Any, Any], bool] = lambda s, objetivo: False
    # (s, the request): what in the message does not fit it, for staff to weigh.
    discrepancia: Callable[[Any, Any], str]


def otro_cups(s: Proceso, objetivo: Proceso) -> str:
    if s.cups in ("", objetivo.cups):
        return ""
    return f"La anulación trae el CUPS {s.cups}, que no es el de {objetivo}."


class Anulacion(Proceso):
    FAMILIA = ANULACIONES
    PASOS: ClassVar[Pasos]
    OBJETIVO: ClassVar[Objetivo]

    class Meta(MetaProceso):
        pass

    @classmethod
    def codigo_de(cls, comprobacion: Regla) -> str:
        return next(codigo for codigo, una in cls.COMPROBACIONES if una is comprobacion)

    def denegar_sin_objetivo(self, t: Tramite) -> None:
        self.denegar(t, self.codigo_de(existe), "")

    def denegar_por_empezada(self, t: Tramite, texto: str) -> None:
        self.denegar(t, self.codigo_de(sin_empezar), texto)

    @property
    def sena(self) -> Sena:
        return self.OBJETIVO.sena(self)

    @classmethod
    def sena_en(cls, registro: Registro) -> Sena:
        """That of one that has not been received yet."""
        nombre = {"emisor": registro.emisor, "referencia": registro.referencia, "cups": registro.cups}
        return cls(**nombre, datos=registro.datos, tipo=registro.datos.get(cls.CAMPO_DE_TIPO, "")).sena

    def candidatas(self, t: Tramite) -> list[Proceso]:
        """The requests that it may refer to, oldest first."""
        sena = self.sena
        return t.buscar(proceso=sena.proceso, emisor=sena.emisor, **{sena.campo: sena.valor})

    def objetivo(self, t: Tramite) -> Proceso:
        return t.solicitud(cast(int, self.vinculada_id))

    def recibir(self, t: Tramite) -> None:
        if self.PASOS.atender_aparte(self, t):
            return
        # A rejected duplicate must not hide the request that it duplicated.
        if admitidas := [una for una in self.candidatas(t) if una.estado != Estado.RECHAZADA]:
            self.vinculada_id = admitidas[-1].pk
        super().recibir(t)
        # Also if it found only an old request of the same kind, long since activated.
        if self.estado == Estado.RECHAZADA and not (self.vinculada_id and self.objetivo(t).abierta):
            adelantadas.recordar(t, self, self.sena)

    def continuar(self, t: Tramite, examen: Examen) -> None:
        objetivo = self.objetivo(t)
        if objetivo.estado == Estado.POR_RECONECTAR:
            # The cut is already paid, and its reconnection ordered.
            self.aprobar(t, "")
            return
        objetivo.anulacion_id = self.pk
        t.anotar(objetivo, "pedir_anulacion", "Anulación solicitada", f"La pide {self}.")
        t.anotar(
            self, "esperar", "Pendiente de aprobación", f"Anula {objetivo}."
        ).comprobaciones = examen.comprobaciones
        if discrepancia := self.OBJETIVO.discrepancia(self, objetivo):
            avisos.poner(self, t, Aviso("discrepancia", discrepancia))
        elif self.PASOS.se_aprueba_sola(self, t):
            try:
                with t.intento(self, objetivo):
                    objetivo.aprobar_anulacion(t)
            except FaltaDato as falta:
                avisos.poner(self, t, Aviso(falta.codigo, str(falta)))
        if self.abierta and objetivo.espera_a_id:
            # A baja's transfer now waits for this too, and its page must say so.
            t.solicitud(objetivo.espera_a_id).al_avanzar_otra(t, self)

    @transicion("Anulación aprobada", de=Estado.RECIBIDA, a=Estado.ACEPTADA)
    def aprobar(self, t: Tramite, texto: str) -> str:
        self.fecha_respuesta = self.fecha_aceptacion = t.hoy
        self.PASOS.aprobar(self, t, texto)
        return texto

    @transicion("Anulación denegada", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def denegar(self, t: Tramite, motivo: str, texto: str) -> str:
        return self.responder_con_rechazo(t, [Motivo(motivo)], texto)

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
