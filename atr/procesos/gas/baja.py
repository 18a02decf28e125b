"""A1_04: a gas supply point's contract ends."""

from datetime import date
from typing import Any

from atr.flujos import cese, prioridad, reglas
from atr.flujos.cese import Cese
from atr.nucleo import fechas
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.fechas import Modo, Prevision
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import del_registro, medida, productos, traspaso
from atr.procesos.gas.mensajes import (
    COMPROBACIONES_DE_FECHA,
    REALIZADA,
    SIN_TRABAJO_DE_CAMPO,
    DeGasConCampo,
    con_etiqueta,
    resultado,
)
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import EstadoPunto
from maestras.registro.aplicacion import Efecto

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
    TIPOS_SIN_VISITA = (SOLO_EL_INDEFINIDO,)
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

    def fin_del_preaviso(self, t: Tramite) -> date:
        return t.calendario.sumar_habiles(self.fecha_recepcion, HABILES_DE_PREAVISO)

    def _primer_dia_posible(self, t: Tramite) -> date:
        return max(t.hoy, self.fin_del_preaviso(t))

    def elige_el_dia_de_visita(self, t: Tramite) -> bool:
        con_visita = self.tipo not in (FIN_DE_CONTRATO, SOLO_EL_INDEFINIDO)
        return con_visita and not self.es_un_corte and self.fecha_pedida.modo is Modo.CUANTO_ANTES

    def prever(self, t: Tramite) -> Prevision:
        pedida = self.fecha_pedida
        cuanto_antes = Prevision(self._primer_dia_posible(t), "es el primer día tras el preaviso")
        if pedida.modo is Modo.DECENA:
            return Prevision(fechas.primera_decena_desde(cuanto_antes.fecha), "es el día 1, 11 o 21 tras el preaviso")
        if pedida.modo is Modo.CICLO_DE_LECTURA:
            return fechas.segun_la_lectura(self.suministro.proxima_lectura, t.hoy, cuanto_antes)
        return fechas.segun_lo_pedido(pedida, t.hoy, cuanto_antes)

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        avisada = prevision.no_antes_de(self._primer_dia_posible(t), POR_PREAVISO, "el preaviso es de 6 días hábiles")
        return self.en_dia_de_corte(t, avisada)

    # A2, and the A13 of an energy contract that ends

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        detalle = super().responder_con_aceptacion(t, fecha)
        if self.tipo != FIN_DE_CONTRATO:
            return detalle
        return frases(detalle, f"El punto se ofrece al CUR con {traspaso.Traspaso.ofrecer(t, self)}")

    # A3

    def antes_de_salir(self, t: Tramite) -> None:
        super().antes_de_salir(t)
        self._exigir_que_proceda(t)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        self._exigir_que_proceda(t)

    def _exigir_que_proceda(self, t: Tramite) -> None:
        self.comprobar_que_sigue_procediendo(t)
        if self.tipo == FIN_DE_CONTRATO and cese.es_esencial(self):
            raise ErrorDeNegocio("El suministro es esencial: no se da de baja aunque el CUR lo haya rechazado.")
        if self.tipo == FIN_DE_CONTRATO:
            traspaso.Traspaso.exigir_que_libere(self)

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        contrato, toma = self.contrato, medida.tomar(self, t, fecha, datos)
        efecto = Efecto(fecha=fecha, punto=medida.inspeccion(self, t, datos), medida=toma.medida())
        if sigue := self.tipo == SOLO_EL_INDEFINIDO:
            efecto.productos_que_terminan = productos.indefinidos(contrato, fecha)
        else:
            efecto.punto = {**efecto.punto, "estado": EstadoPunto.BAJA.value, "con_impago": False}
            efecto.fin_del_contrato = True
        aplicado = t.aplicar(self, efecto)
        en_campo = REALIZADA_EN_CAMPO if self.trabajos_iniciados or not sigue else SIN_TRABAJO_DE_CAMPO
        self.responder(
            t,
            "A3",
            resultado(t, REALIZADA),
            con_etiqueta(t, "activationtype", "activacion_gas", en_campo),
            del_registro.del_contrato(contrato),
            toma.en_mensaje(self, "A304", aplicado),
            titulartype=self.datos.get("titulartype") or contrato.titular_tipo_persona,
            moreinformation=False,
            transfereffectivedate=fecha,
            extrainfo=toma.advertencia,
        )
        return frases(
            str(toma), "Termina el producto indefinido, y el suministro sigue" if sigue else "El punto queda de baja"
        )
