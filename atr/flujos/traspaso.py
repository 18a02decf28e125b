"""A point whose energy contract ends is offered to the retailer of last resort."""

from datetime import date, timedelta
from typing import ClassVar, cast

from atr.flujos import prioridad
from atr.flujos.campo import exigir_fecha_cercana
from atr.flujos.cese import Cese
from atr.flujos.prioridad import Paralizable
from atr.formatos.datos import Datos, NoEntra
from atr.models import Espera, Estado, Seguimiento
from atr.nucleo import formularios, permisos
from atr.nucleo.acciones import Accion, Condicion, frases, transicion
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import Agente
from maestras.models.contratos import NO_ESENCIAL

VIVO = (Estado.ACEPTADA, Estado.PARALIZADA)
AVISO_DE_ESENCIAL = "El CUR ha rechazado un suministro esencial. No se puede dar de baja: resuélvalo con el CUR."
AVISO_DE_RECHAZO = (
    "El CUR ha rechazado el traspaso por una causa que no permite dar de baja el suministro. "
    "Corrija los datos y ofrézcalo de nuevo."
)
AVISO_DE_CUADRILLA = (
    "Una cuadrilla ya había salido a dar de baja este suministro. Avísela: si ya lo ha cerrado, debe reabrirlo "
    "antes de que active el traspaso."
)
RECHAZADO = Condicion(lambda s: bool(s.motivo) or not s.abierta, "el CUR no lo ha rechazado")
CON_SU_BAJA = Condicion(lambda s: s.abierta or s.vinculada.abierta, "su baja ya no está en curso")
# What is recorded when a refusal gives no code.
SIN_MOTIVO = "?"


class TraspasoDeOficio(Paralizable):
    # The refusal that lets its baja be carried out.
    POR_IMPAGO: ClassVar[str]
    ACTIVA_SOLA = True
    FAMILIA = prioridad.TRASPASO
    EXCLUSIVA = True
    CAMINO = (Estado.ACEPTADA, Estado.ACTIVADA)
    # Its codes for being annulled, if its sector has any.
    POR_UN_CAMBIO: ClassVar[str] = ""
    POR_SU_BAJA: ClassVar[str] = ""

    class Meta(MetaProceso):
        pass

    # What each sector provides

    def enviar_oferta(self, t: Tramite) -> None:
        raise NotImplementedError

    def enviar_anulacion(self, t: Tramite, motivo: str) -> str:
        """Return its line for the history."""
        raise NotImplementedError

    @property
    def protegido(self) -> bool:
        """Whether the supply must go on even if there is a debt. A blank is not a no."""
        contrato = self.suministro.contrato
        return contrato is None or contrato.esencial not in NO_ESENCIAL

    def leer_rechazo(self, respuesta: Datos) -> tuple[str, str]:
        """The code and the comment with which the transfer is refused."""
        raise NotImplementedError

    # The offer

    @classmethod
    def _destinatario(cls, t: Tramite, baja: Cese) -> Agente:
        cur = t.distribuidora.ultimo_recurso(cls.SECTOR, t.agentes.values())
        if cur == baja.agente:
            raise FaltaDato(f"La baja es del propio CUR de {cls.SECTOR}: no hay otro al que traspasar el punto (cur).")
        return cur

    @classmethod
    def ofrecer(cls, t: Tramite, baja: Cese) -> "TraspasoDeOficio":
        """Start the transfer of a baja that is being accepted."""
        traspaso = cls.crear_de_oficio(t, cls._destinatario(t, baja), baja.cups, vinculada_id=baja.pk)
        baja.espera_a_id = traspaso.pk
        traspaso.solicitar(t)
        return traspaso

    def baja(self, t: Tramite) -> Cese:
        return cast(Cese, t.solicitud(cast(int, self.vinculada_id)))

    @transicion("Traspaso comunicado al CUR", de=Estado.RECIBIDA, a=Estado.ACEPTADA)
    def solicitar(self, t: Tramite) -> str:
        baja = self.baja(t)
        self.fecha_aceptacion = t.hoy
        self.anotar_las_partes(t)
        fecha = (baja.fecha_prevista or t.hoy) + timedelta(days=1)
        detalle = self.adoptar(Prevision(fecha, f"es el día siguiente a la baja {baja}"))
        self.enviar_oferta(t)
        return detalle

    # Its answer

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        if self.repite_el_ultimo(seguimiento):
            return False
        if not self.abierta:
            raise NoEntra(f"El traspaso {self} ya no está en curso.")
        return True

    def recibir_aceptacion(self, t: Tramite, referencia: str) -> None:
        self.referencia_ajena = referencia
        self._olvidar_el_rechazo()
        t.anotar(self, "responder_traspaso", "El CUR acepta el traspaso")

    def recibir_rechazo(self, t: Tramite, respuesta: Datos) -> None:
        codigo = self.leer_rechazo(respuesta)[0]
        self._olvidar_el_rechazo()
        if codigo == self.POR_IMPAGO and not self.protegido:
            self.rechazar_por_el_cur(t, respuesta)
            return
        self.motivo = codigo or SIN_MOTIVO
        t.anotar(self, "responder_traspaso", "El CUR rechaza el traspaso", self._causa(t, respuesta))
        self.avisar(t, AVISO_DE_ESENCIAL if codigo == self.POR_IMPAGO else AVISO_DE_RECHAZO)

    @transicion("El CUR rechaza el traspaso", de=VIVO, a=Estado.RECHAZADA)
    def rechazar_por_el_cur(self, t: Tramite, respuesta: Datos) -> str:
        self.motivo = self.leer_rechazo(respuesta)[0]
        t.anotar(self.baja(t), "responder_traspaso", "El CUR rechaza el traspaso", "La baja debe ejecutarse.")
        return self._causa(t, respuesta)

    def _causa(self, t: Tramite, respuesta: Datos) -> str:
        codigo, texto = self.leer_rechazo(respuesta)
        return frases(self.rotular(t, Motivo(codigo)) if codigo else "", texto)

    @transicion(
        "Ofrecido de nuevo al CUR",
        de=(Estado.ACEPTADA, Estado.RECHAZADA),
        a=Estado.ACEPTADA,
        si=[RECHAZADO, CON_SU_BAJA],
        accion=Accion(
            "Ofrecer de nuevo",
            permisos.DECIDIR,
            formularios.OfrecerDeNuevo,
            "Se envía otra vez al CUR, con los datos que tenga ahora el punto.",
            "principal",
        ),
    )
    def ofrecer_de_nuevo(self, t: Tramite, *, fecha: date | None = None) -> str:
        baja = self.baja(t)
        baja.comprobar_que_sigue_procediendo(t)
        minima = (baja.fecha_prevista or t.hoy) + timedelta(days=1)
        if fecha is None:
            # The CUR gets at least a day to answer before silence activates it.
            prevista = self.fecha_prevista or minima
            fecha = prevista if prevista > t.hoy else t.calendario.sumar_habiles(t.hoy, 1)
        exigir_fecha_cercana(t, fecha)
        if fecha < minima:
            raise ErrorDeNegocio(f"El traspaso no puede ser anterior al día siguiente a la baja, el {dia(minima)}.")
        # The one that refused it may not have been the distributor's.
        self.agente = self._destinatario(t, baja)
        self.abierta, baja.espera_a_id = True, self.pk
        self._olvidar_el_rechazo()
        self.avisar_si(t, AVISO_DE_CUADRILLA, baja.trabajos_iniciados)
        detalle = self.adoptar(Prevision(fecha, "es la de la nueva oferta"))
        self.enviar_oferta(t)
        return detalle

    def _olvidar_el_rechazo(self) -> None:
        self.motivo = ""
        self.retirar_aviso(AVISO_DE_ESENCIAL)
        self.retirar_aviso(AVISO_DE_RECHAZO)

    @classmethod
    def exigir_que_libere(cls, baja: Cese) -> None:
        """The last guard of a baja whose transfer has ended."""
        ultimo = Proceso.objects.filter(cups=baja.cups, vinculada=baja.pk, proceso=cls.CODIGO).order_by("pk").last()
        if ultimo and ultimo.motivo != cls.POR_IMPAGO:
            raise ErrorDeNegocio(
                f"El CUR no lo rechazó por impago, y el suministro debe seguir: ofrezca de nuevo {ultimo}."
            )

    # Its end

    def por_que_espera(self, t: Tramite) -> Espera | None:
        return super().por_que_espera(t) or (Espera.ANULACION if self.baja(t).anulacion_id else None)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        if self.motivo:
            raise ErrorDeNegocio("El CUR ha rechazado el traspaso: espere a que lo acepte, u ofrézcalo de nuevo.")
        baja = self.baja(t)
        if baja.anulacion_id:
            raise ErrorDeNegocio(f"Su baja, {baja}, tiene una anulación pendiente de aprobar o denegar.")
        baja.comprobar_que_sigue_procediendo(t)

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        self.anular(t, self.POR_SU_BAJA if otra.pk == self.vinculada_id else self.POR_UN_CAMBIO)

    @transicion("Traspaso anulado", de=VIVO, a=Estado.ANULADA)
    def anular(self, t: Tramite, motivo: str) -> str:
        return self.enviar_anulacion(t, motivo)

    def terminar(self, t: Tramite) -> None:
        super().terminar(t)
        baja = self.baja(t)
        baja.espera_a_id = None
        if self.estado == Estado.ACTIVADA:
            baja.cerrar_por_traspaso(t, self)
