"""A1_04: a gas supply point's contract ends."""

from datetime import date
from typing import Any

from atr.flujos import cese, prioridad, reglas, suministro
from atr.flujos.cese import Cese
from atr.nucleo import fechas
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.fechas import Modo, Prevision
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import del_registro as hechos
from atr.procesos.gas import traspaso
from atr.procesos.gas.mensajes import COMPROBACIONES_DE_FECHA, REALIZADA, DeGasConCampo, con_etiqueta, resultado
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import EstadoPunto

POR_IMPAGO, FIN_DE_CONTRATO, SOLO_EL_INDEFINIDO = "02", "05", "09"
# RD 1434/2002, art. 37.4.
HABILES_DE_PREAVISO = 6
POR_PREAVISO = "16"
# The `newmodeffectdate` of a switch that takes the date of a baja, by the baja's reason.
MOTIVO_PARA_EL_CAMBIO = {"01": "11", "02": "12", "04": "13", "05": "14"}
REALIZADA_EN_CAMPO = "001"


@registrar
class Baja(DeGasConCampo, Cese):
    CODIGO, NUMERO, TITULO = "A1_04", "04", "Baja"
    MENSAJE, SEGUIMIENTO = "A104", "A2604"
    ENVIA = ("A204", "A2504", "A304", "A404")
    EXCLUSIVA = True
    POR_ESENCIAL = "R90"
    CAMPO_DE_FECHA = "reqcanceldate"
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "cancelreason", "motivo_baja"
    COMPROBACIONES = (
        ("R77", reglas.emisor_activo),
        ("R29", reglas.cups_conocido),
        ("R34", reglas.contrato_en_vigor),
        ("R40", reglas.emisor_es_el_vigente),
        ("R12", reglas.documento_del_titular),
        ("R36", reglas.sin_otra),
        ("R46", prioridad.sin_cambio_anterior),
        *COMPROBACIONES_DE_FECHA,
        ("R90", cese.no_es_esencial),
    )

    class Meta(MetaProceso):
        pass

    @property
    def es_por_impago(self) -> bool:
        return self.tipo == POR_IMPAGO

    @property
    def motivo_para_el_cambio(self) -> str:
        return MOTIVO_PARA_EL_CAMBIO.get(self.tipo, self.POR_OTRA_FECHA)

    def necesita_revision(self, t: Tramite) -> bool:
        return self.tipo == SOLO_EL_INDEFINIDO or super().necesita_revision(t)

    # Dates

    def _primer_dia_posible(self, t: Tramite) -> date:
        return max(t.hoy, t.calendario.sumar_habiles(self.fecha_recepcion, HABILES_DE_PREAVISO))

    def prever(self, t: Tramite) -> Prevision:
        pedida = self.fecha_pedida
        cuanto_antes = Prevision(self._primer_dia_posible(t), "es el primer día tras el preaviso")
        if pedida.modo is Modo.DECENA:
            return Prevision(fechas.primera_decena_desde(cuanto_antes.fecha), "es el día 1, 11 o 21 tras el preaviso")
        if pedida.modo is Modo.CICLO_DE_LECTURA:
            return fechas.segun_la_lectura(self.suministro.proxima_lectura, t.hoy, cuanto_antes)
        return fechas.segun_lo_pedido(pedida, t.hoy, cuanto_antes)

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        return prevision.no_antes_de(self._primer_dia_posible(t), POR_PREAVISO, "el preaviso es de 6 días hábiles")

    def cambiar_fecha_prevista(self, t: Tramite, fecha: date) -> None:
        if self.espera_a_un_traspaso:
            raise ErrorDeNegocio("La fecha no se puede cambiar: ya se ha comunicado al CUR la del traspaso.")
        super().cambiar_fecha_prevista(t, fecha)

    # A2, and the A13 of an energy contract that ends

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        detalle = super().responder_con_aceptacion(t, fecha)
        if self.tipo != FIN_DE_CONTRATO:
            return detalle
        return frases(detalle, f"El punto se ofrece al CUR con {traspaso.Traspaso.ofrecer(t, self)}")

    # A3

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        self.comprobar_que_sigue_procediendo(t)
        if self.tipo == FIN_DE_CONTRATO and cese.es_esencial(self):
            raise ErrorDeNegocio("El suministro es esencial: no se da de baja aunque el CUR lo haya rechazado.")

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        punto = self.suministro
        self.responder(
            t,
            "A3",
            resultado(t, REALIZADA),
            con_etiqueta(t, "activationtype", "activacion_gas", REALIZADA_EN_CAMPO),
            hechos.del_contrato(self.contrato),
            hechos.anotar_lectura(punto, fecha, **datos),
            moreinformation=False,
            transfereffectivedate=fecha,
        )
        suministro.terminar_contrato(punto, fecha)
        suministro.actualizar_punto(punto, estado=EstadoPunto.BAJA)
        return f"Lectura: {datos['lectura']}. El punto queda de baja"
