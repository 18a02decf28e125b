"""A point whose energy contract ends is offered to the retailer of last resort."""

from datetime import date, timedelta
from typing import ClassVar, cast

from atr.flujos import prioridad
from atr.flujos.cese import Cese
from atr.flujos.prioridad import Paralizable
from atr.formatos.datos import Datos, NoEntra
from atr.models import Estado, Seguimiento
from atr.nucleo.acciones import frases, transicion
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato

VIVO = (Estado.ACEPTADA, Estado.PARALIZADA)
AVISO_DE_ESENCIAL = "El CUR ha rechazado un suministro esencial. No se puede dar de baja: resuélvalo con el CUR."


class TraspasoDeOficio(Paralizable):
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

    def leer_rechazo(self, respuesta: Datos) -> tuple[str, str]:
        """The code and the comment with which the transfer is refused."""
        raise NotImplementedError

    # The offer

    @classmethod
    def ofrecer(cls, t: Tramite, baja: Cese) -> "TraspasoDeOficio":
        """Start the transfer of a baja that is being accepted."""
        candidatos = [
            a for a in t.agentes.values() if a.sector == cls.SECTOR and a.cur and a.activo and a != baja.agente
        ]
        if not candidatos:
            raise FaltaDato(
                f"No hay otro CUR de {cls.SECTOR} activo entre los agentes al que traspasar el punto (cur)."
            )
        nuevo = t.crear(
            cls,
            emisor=t.distribuidora.codigo(cls.SECTOR),
            agente=candidatos[0],
            cups=baja.cups,
            vinculada_id=baja.pk,
            datos={},
            recibida_en=t.ahora,
            fecha_recepcion=t.hoy,
            fecha_cabecera=t.hoy,
        )
        traspaso = cast(TraspasoDeOficio, nuevo)
        traspaso.referencia = traspaso.codigo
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
        self.retirar_aviso(AVISO_DE_ESENCIAL)
        t.anotar(self, "responder_traspaso", "El CUR acepta el traspaso")

    def recibir_rechazo(self, t: Tramite, respuesta: Datos) -> None:
        if self.suministro.contrato and self.contrato.es_esencial:
            t.anotar(self, "responder_traspaso", "El CUR rechaza el traspaso", self._causa(t, respuesta))
            self.avisar(t, AVISO_DE_ESENCIAL)
        else:
            self.rechazar_por_el_cur(t, respuesta)

    @transicion("El CUR rechaza el traspaso", de=VIVO, a=Estado.RECHAZADA)
    def rechazar_por_el_cur(self, t: Tramite, respuesta: Datos) -> str:
        self.motivo = self.leer_rechazo(respuesta)[0]
        t.anotar(self.baja(t), "responder_traspaso", "El CUR rechaza el traspaso", "La baja debe ejecutarse.")
        return self._causa(t, respuesta)

    def _causa(self, t: Tramite, respuesta: Datos) -> str:
        codigo, texto = self.leer_rechazo(respuesta)
        return frases(self.rotular(t, Motivo(codigo)) if codigo else "", texto)

    # Its end

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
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
