"""A point whose energy contract ends is offered to the retailer of last resort."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, ClassVar, cast

from atr.flujos import activacion, agenda, palabras, prioridad
from atr.flujos.activacion import Activable
from atr.flujos.cese import Cese
from atr.formatos.datos import Datos, NoEntra
from atr.models import Estado, Seguimiento
from atr.nucleo import avisos, formularios, permisos
from atr.nucleo.acciones import Accion, Condicion, frases, transicion
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite, anotar_las_partes
from atr.nucleo.tablas import Aviso, Destino, Palabras
from atr.nucleo.vigencia import Antes
from maestras.herramientas.errores import FaltaDato
from maestras.models import Agente, Sector
from maestras.models.contratos import NO_ESENCIAL

VIVO = (Estado.ACEPTADA, Estado.PARALIZADA)
EL_DE_LA_BAJA = Destino("The retailer that asked for the baja", lambda s, t: s.baja(t).agente)
ESENCIAL_RECHAZADO = Aviso(
    "esencial_rechazado",
    "El destinatario ha rechazado un suministro esencial. No se puede dar de baja: resuélvalo con él.",
)
RECHAZADO_SIN_IMPAGO = Aviso(
    "rechazado_sin_impago",
    "El destinatario ha rechazado el traspaso por una causa que no permite dar de baja el suministro. "
    "Corrija los datos y ofrézcalo de nuevo.",
)
CUADRILLA_EN_LA_BAJA = Aviso(
    "cuadrilla_en_la_baja",
    "Una cuadrilla puede haber salido a dar de baja este suministro. Avísela: si ya lo ha cerrado, anótelo en la baja; "
    "si no, active el traspaso.",
)
POR_OFRECER = Condicion(
    lambda s: bool(s.motivo) or not s.abierta or sigue_siendo_el_cur.__name__ in avisos.de(s),
    "su destinatario no lo ha rechazado, y sigue siendo el de último recurso",
)
CON_SU_BAJA = Condicion(lambda s: s.abierta or s.vinculada.abierta, "su baja ya no está en curso")
# What is recorded when a refusal gives no code.
SIN_MOTIVO = "?"


@dataclass(frozen=True, kw_only=True)
class Pasos(activacion.Pasos):
    ofrecer: Callable[[Any, Any], None]
    # The code and the comment with which the transfer is refused.
    leer_el_rechazo: Callable[[Datos], tuple[str, str]]
    # (s, t, whether its baja ended and not a switch prevailed)
    retirar: Callable[[Any, Any, bool], str]


class Traspaso(Activable):
    PASOS: ClassVar[Pasos]
    # The refusal that lets its baja be carried out.
    POR_IMPAGO: ClassVar[str]
    FAMILIA, EXCLUSIVA = prioridad.TRASPASO, True
    CAMINO = (Estado.ACEPTADA, Estado.ACTIVADA)

    class Meta(MetaProceso):
        pass

    @property
    def palabras(self) -> Palabras:
        return palabras.TRASPASO

    @property
    def cede_al_cambio(self) -> bool:
        return True

    @property
    def protegido(self) -> bool:
        """Whether the supply must go on even if there is a debt. A blank is not a no."""
        contrato = self.suministro.contrato
        return contrato is None or contrato.esencial not in NO_ESENCIAL

    # The offer

    @classmethod
    def _destinatario(cls, t: Tramite, baja: Cese) -> Agente:
        cur = t.distribuidora.ultimo_recurso(cls.SECTOR, t.agentes.values())
        if cur == baja.agente:
            raise FaltaDato(
                "La baja es del propio comercializador de último recurso: no hay a quién traspasarla (cur)."
            )
        return cur

    @classmethod
    def ofrecer(cls, t: Tramite, baja: Cese) -> "Traspaso":
        """Start the transfer of a baja that is being accepted."""
        traspaso = cls.crear_de_oficio(t, cls._destinatario(t, baja), baja.cups, vinculada_id=baja.pk)
        baja.espera_a_id = traspaso.pk
        traspaso.solicitar(t)
        return traspaso

    def baja(self, t: Tramite) -> Cese:
        return cast(Cese, t.solicitud(cast(int, self.vinculada_id)))

    @transicion("Traspaso comunicado", de=Estado.RECIBIDA, a=Estado.ACEPTADA)
    def solicitar(self, t: Tramite) -> str:
        baja = self.baja(t)
        self.fecha_aceptacion = t.hoy
        anotar_las_partes(self, t)
        fecha = (baja.fecha_prevista or t.hoy) + timedelta(days=1)
        detalle = self.adoptar(Prevision(fecha, f"es el día siguiente a la baja {baja}"))
        self.PASOS.ofrecer(self, t)
        self.revisar_avisos(t)
        return detalle

    # Its answer

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        if self.repite_el_ultimo(seguimiento):
            return False
        self.exigir_que_admita_respuesta(t, seguimiento)
        return True

    def es_aceptacion(self, seguimiento: Seguimiento) -> bool:
        raise NotImplementedError

    def exigir_que_admita_respuesta(self, t: Tramite, seguimiento: Seguimiento) -> None:
        """Until the baja is made, an acceptance takes back the refusal that released it."""
        se_desdice = self.estado == Estado.RECHAZADA and self.es_aceptacion(seguimiento) and self.baja(t).abierta
        if not (self.abierta or se_desdice):
            raise NoEntra(f"El traspaso {self} ya no está en curso.")

    def recibir_aceptacion(self, t: Tramite, referencia: str) -> None:
        self.referencia_ajena = referencia
        self._olvidar_el_rechazo()
        if self.abierta:
            t.anotar(self, "responder_traspaso", "El destinatario acepta el traspaso")
        else:
            self.retomar(t)

    @transicion("El destinatario acepta el traspaso que había rechazado", de=Estado.RECHAZADA, a=Estado.ACEPTADA)
    def retomar(self, t: Tramite) -> None:
        self._detener_la_baja(t)

    def _detener_la_baja(self, t: Tramite) -> None:
        baja = self.baja(t)
        if baja.pudo_hacerse(t):
            avisos.poner(self, t, CUADRILLA_EN_LA_BAJA)
        self.abierta, baja.espera_a_id = True, self.pk

    def recibir_rechazo(self, t: Tramite, respuesta: Datos) -> None:
        codigo = self.PASOS.leer_el_rechazo(respuesta)[0]
        self._olvidar_el_rechazo()
        if codigo == self.POR_IMPAGO and not self.protegido:
            self.rechazar_por_el_cur(t, respuesta)
            return
        self.motivo = codigo or SIN_MOTIVO
        t.anotar(self, "responder_traspaso", "El destinatario rechaza el traspaso", self._causa(t, respuesta))
        avisos.poner(self, t, ESENCIAL_RECHAZADO if codigo == self.POR_IMPAGO else RECHAZADO_SIN_IMPAGO)

    @transicion("El destinatario rechaza el traspaso", de=VIVO, a=Estado.RECHAZADA)
    def rechazar_por_el_cur(self, t: Tramite, respuesta: Datos) -> str:
        self.motivo = self.PASOS.leer_el_rechazo(respuesta)[0]
        t.anotar(self.baja(t), "responder_traspaso", "El destinatario rechaza el traspaso", "La baja debe ejecutarse.")
        return self._causa(t, respuesta)

    def _causa(self, t: Tramite, respuesta: Datos) -> str:
        codigo, texto = self.PASOS.leer_el_rechazo(respuesta)
        return frases(self.rotular(t, Motivo(codigo)) if codigo else "", texto)

    @transicion(
        "Ofrecido de nuevo",
        de=(Estado.ACEPTADA, Estado.RECHAZADA),
        a=Estado.ACEPTADA,
        si=[POR_OFRECER, CON_SU_BAJA],
        accion=Accion(
            "Ofrecer de nuevo",
            permisos.DECIDIR,
            formularios.OfrecerDeNuevo,
            "Se envía otra vez, con los datos que tenga ahora el punto.",
            "principal",
        ),
    )
    def ofrecer_de_nuevo(self, t: Tramite, *, fecha: date | None = None) -> str:
        baja = self.baja(t)
        baja.exigir(t, Antes.DE_TRASPASAR, t.hoy)
        minima = (baja.fecha_prevista or t.hoy) + timedelta(days=1)
        if fecha is None:
            # The recipient gets at least a day to answer before silence activates it.
            prevista = self.fecha_prevista or minima
            fecha = prevista if prevista > t.hoy else t.calendario.sumar_habiles(t.hoy, 1)
        agenda.exigir_fecha_cercana(t, fecha)
        if fecha < minima:
            raise agenda.fecha_no_valida(
                f"El traspaso no puede ser anterior al día siguiente a la baja, el {dia(minima)}."
            )
        # The one that refused it may not have been the distributor's.
        cur = self._destinatario(t, baja)
        if cur != self.agente and self.abierta and not self.motivo:
            self.PASOS.retirar(self, t, True)
        if cur != self.agente:
            self.agente, self.referencia_ajena = cur, ""
        self._olvidar_el_rechazo()
        self._detener_la_baja(t)
        self.revisar_avisos(t)
        detalle = self.adoptar(Prevision(fecha, "es la de la nueva oferta"))
        self.PASOS.ofrecer(self, t)
        return detalle

    def _olvidar_el_rechazo(self) -> None:
        self.motivo = ""
        avisos.retirar(self, ESENCIAL_RECHAZADO.codigo, RECHAZADO_SIN_IMPAGO.codigo)

    @classmethod
    def libera_la_baja(cls, baja: Cese, t: Tramite, fecha: date) -> str | None:
        """The last guard of a baja whose transfer has ended."""
        ultimo = Proceso.objects.filter(cups=baja.cups, vinculada=baja.pk, proceso=cls.CODIGO).order_by("pk").last()
        if ultimo and ultimo.motivo != cls.POR_IMPAGO:
            return f"El destinatario no lo rechazó por impago, y el suministro debe seguir: ofrezca de nuevo {ultimo}."
        return None

    @classmethod
    def lo_cedio(cls, s: Proceso, t: Tramite) -> bool:
        """Whether that request's retailer is the one from which the point passed to its present one."""
        hechos = t.buscar(proceso=cls.CODIGO, cups=s.cups, estado=Estado.ACTIVADA.value)
        return any((uno.saliente_id, uno.agente_id) == (s.agente_id, s.contrato.comercializador_id) for uno in hechos)

    # Its end

    paralizar, reanudar = prioridad.paralizar, prioridad.reanudar

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        self.anular(t, otra.pk == self.vinculada_id)

    @transicion("Traspaso anulado", de=VIVO, a=Estado.ANULADA)
    def anular(self, t: Tramite, por_su_baja: bool) -> str:
        return self.PASOS.retirar(self, t, por_su_baja)

    def tras_cambiar_de_estado(self, t: Tramite, antes: str) -> None:
        super().tras_cambiar_de_estado(t, antes)
        prioridad.al_cambiar_de_estado(t, self, antes)

    def terminar(self, t: Tramite) -> None:
        self.estado_anterior, self.retenida_por_id = "", None
        super().terminar(t)
        baja = self.baja(t)
        baja.espera_a_id = None
        if self.estado == Estado.ACTIVADA:
            baja.cerrar_por_traspaso(t, self)


# Entries for the tables


def baja_por_anular(s: Traspaso, t: Tramite) -> bool:
    return s.baja(t).anulacion_id is not None


def sin_rechazar(s: Traspaso, t: Tramite, fecha: date) -> str | None:
    return (
        "El destinatario ha rechazado el traspaso: espere a que lo acepte, u ofrézcalo de nuevo." if s.motivo else None
    )


def sigue_siendo_el_cur(s: Traspaso, t: Tramite, fecha: date) -> str | None:
    ajustes = t.distribuidora
    elegido = ajustes.cur if s.SECTOR == Sector.GAS else ajustes.cor
    if s.comercializador.activo and s.comercializador.cur and elegido in ("", s.comercializador.codigo):
        return None
    return f"{s.agente} ya no está activo, o ya no es el de último recurso de la distribuidora: ofrézcalo de nuevo."


def baja_en_pie(s: Traspaso, t: Tramite, fecha: date) -> str | None:
    if baja_por_anular(s, t):
        return f"Su baja, {s.baja(t)}, tiene una anulación pendiente de aprobar o denegar."
    s.baja(t).exigir(t, Antes.DE_TRASPASAR, fecha)
    return None
