"""M1: the current retailer changes an electricity contract's holder, data or terms."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from atr.flujos import prioridad, suministro
from atr.flujos import reglas as comunes
from atr.flujos.activacion import HABILES_PARA_NOTIFICAR
from atr.flujos.cambio import AVISO_DE_CUADRILLA
from atr.flujos.campo import TRAS_ACEPTAR
from atr.formatos.datos import Datos
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso, Tramite
from atr.procesos.electricidad import concurrencia, del_registro, reglas, reglas_de_modificacion, tarifas
from atr.procesos.electricidad.en_vigor import SobreUnContrato
from atr.procesos.electricidad.mensajes import COMPROBACIONES_DE_FECHA
from atr.procesos.electricidad.pedido import SUBROGACION, TRASPASO
from atr.procesos.electricidad.reglas import con_contrato
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato

# RD 88/2026 art. 38.6.
PLAZO_SIN_CAMPO = timedelta(days=3)
HABILES_EN_BAJA_TENSION, HABILES_EN_ALTA_TENSION = 5, 10
AVISO_DE_CORTADO = "El punto está cortado por la distribuidora: si eso impide la modificación, recházela con A2."


@con_contrato
@regla("El punto no está suspendido por impago, o cambia de titular")
def sin_suspender(s: "ModificacionElectrica", t: Tramite) -> Veredicto:
    return s.pedido.cambia_de_titular or not s.suministro.suspendido


@con_contrato
@regla("La modificación técnica cambia algo")
def cambia_algo(s: "ModificacionElectrica", t: Tramite) -> Veredicto:
    if not (s.pedido.es_tecnica and s.pedido.contrato):
        return None
    if any(s.cambios):
        return True
    terminos = s.pedido.terminos()
    for columna in ("control_potencia", "tipo_contrato", "cups_principal"):
        if terminos[columna] and not getattr(s.contrato, columna):
            raise FaltaDato(f"No se sabe si cambia algo, porque falta un dato del contrato ({columna}).")
    return False


@registrar
class ModificacionElectrica(SobreUnContrato):
    CODIGO, TITULO = "M1", "Modificación de electricidad"
    MENSAJE, SEGUIMIENTO = "ModificacionDeATR/M1/01", "ContestacionIncidencia/M1/13"
    ACEPTACION, ACTIVACION = "AceptacionModificacionDeATR", "ActivacionModificacionDeATR"
    ENVIA = (ACEPTACION, "Rechazo", "IncidenciasATRDistribuidor", ACTIVACION)
    SIN_PASOS = ("reprogramar",)
    COMPROBACIONES = (
        ("70", comunes.emisor_activo),
        ("01", comunes.cups_conocido),
        ("02", reglas.contrato_en_vigor),
        ("11", con_contrato(comunes.emisor_es_el_vigente)),
        ("36", reglas.cliente_valido),
        ("03", reglas.documento_del_titular),
        *COMPROBACIONES_DE_FECHA,
        *concurrencia.comprobaciones("M1", "M1 T", "M1 S"),
        ("12", sin_suspender),
        *reglas_de_modificacion.COMPROBACIONES,
        ("J4", cambia_algo),
    )

    class Meta(MetaProceso):
        pass

    @property
    def fila_de_concurrencia(self) -> str:
        return f"M1 {self.pedido.clase_administrativa}" if self.pedido.cambia_de_titular else "M1"

    @property
    def debe_reconectar(self) -> bool:
        return self.pedido.clase_administrativa == TRASPASO and self.punto is not None and self.punto.suspendido

    @property
    def es_retroactiva(self) -> bool:
        """A subrogation that touches no meter starts where the last billing cycle closed."""
        return self.pedido.clase_administrativa == SUBROGACION and not self.cambios.tocan_la_medida

    def motivos_de_revision(self) -> list[str]:
        return super().motivos_de_revision() + ([AVISO_DE_CORTADO] if self.suministro.cortado else [])

    def limite_ordinario(self, t: Tramite, *, con_campo: bool) -> date:
        if con_campo:
            en_alta = (self.pedido.tension or self.suministro.tension) in tarifas.ALTA_TENSION
            habiles = HABILES_EN_ALTA_TENSION if en_alta else HABILES_EN_BAJA_TENSION
            return t.calendario.sumar_habiles(self.fecha_recepcion, habiles)
        if self.cambios.tocan_la_medida:
            return self.fecha_recepcion + PLAZO_SIN_CAMPO
        # The law gives a change on paper no limit of its own: that of its answer serves.
        return t.calendario.sumar_habiles(self.fecha_recepcion, self.HABILES_PARA_RESPONDER)

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        return replace(prevision, adelantable=False) if self.debe_reconectar else prevision

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        if self.pedido.clase_administrativa == TRASPASO:
            en_campo = any(otra.trabajos_iniciados for otra in prioridad.concurrentes(t, self))
            self.avisar_si(t, AVISO_DE_CUADRILLA, en_campo)

    def al_cambiar_el_punto(self, t: Tramite) -> None:
        if self.estado in TRAS_ACEPTAR:
            self.reconecta = self.debe_reconectar
        super().al_cambiar_el_punto(t)

    # 02

    def datos_de_aceptacion(self, t: Tramite) -> Datos:
        return {"BonoSocial": self.bono(None if self.pedido.cambia_de_titular else self.contrato)}

    # 05

    def activar_sola(self, t: Tramite) -> None:
        self.activar(t, fecha=None if self.es_retroactiva else self.fecha_prevista)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        suministro.exigir_contrato(self.suministro)
        if self.comercializador_vigente(t) != self.agente:
            raise ErrorDeNegocio("El punto ya no es del comercializador que lo pidió: rechace la solicitud en campo.")
        suministro.exigir_titular(self.contrato, self.titular_documento)

    def llevar_a_efecto(self, t: Tramite, fecha: date | None, datos: dict[str, Any]) -> str:
        if not self.es_retroactiva or (fecha and fecha > t.hoy):
            return super().llevar_a_efecto(t, fecha, datos)
        # Its limits are met on the day that it is done, however far back it takes effect.
        self.fecha_fin = t.hoy
        self.comprobar_activacion(t, t.hoy)
        self.limite_notificacion = t.calendario.sumar_habiles(t.hoy, HABILES_PARA_NOTIFICAR)
        fecha = fecha or self._inicio_del_ciclo(t.hoy)
        return frases(f"Con efecto del {dia(fecha)}", self.hacer_efectiva(t, fecha, **datos))

    def _inicio_del_ciclo(self, hoy: date) -> date:
        tras_la_lectura = del_registro.ultima_lectura_real(self.suministro, hoy) + timedelta(days=1)
        return min(max(tras_la_lectura, self.contrato.desde or date.min), hoy)

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        reconecta = self.debe_reconectar
        self.activar_el_contrato(t, fecha, datos, del_registro.LO_MODIFICA)
        return frases(f"Contrato {self.contrato.codigo}", "Punto reconectado" if reconecta else "")
