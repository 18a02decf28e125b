"""A request on a contract in force, which changes its retailer, its holder or its terms: C1, C2 and M1."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any, ClassVar

from atr.flujos.campo import TRAS_ACEPTAR
from atr.formatos.datos import Datos
from atr.models import Espera, Estado, Plazo
from atr.nucleo import fechas
from atr.nucleo.comprobaciones import Examen
from atr.nucleo.fechas import Modo, Prevision, dia
from atr.nucleo.proceso import MetaProceso, Tramite
from atr.procesos.electricidad import cambios, del_registro, tarifas
from atr.procesos.electricidad.cambios import Cambios
from atr.procesos.electricidad.contratacion import Contratacion
from atr.procesos.electricidad.formularios import RechazarConPropuesta
from atr.procesos.electricidad.mensajes import TRAS_ACTUACION_EN_CAMPO
from atr.procesos.electricidad.pedido import DEL_NOMBRE, NUEVO_DOCUMENTO, TRASPASO
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import EstadoPunto
from maestras.registro.aplicacion import Efecto, NuevoContrato
from maestras.tablas.codigos import Codigos

# Table 55.
CUANTO_ANTES, EN_CICLO, A_FECHA_FIJA = "A0", "L0", "F0"
POR_SEGUNDO_CAMBIO = "65"
# Table 53: the kinds that rest on papers which only staff can judge.
CON_DOCUMENTOS = {
    "R": "Cambia el acuerdo de reparto de un autoconsumo colectivo",
    "U": "Cambia datos administrativos del autoconsumo",
    "G": "Aporta documentación de hidrógeno renovable",
}
# Short names for the two letters of `tipo`: tables 7 and 53.
_TECNICAS = {"N": "cambio técnico", "A": "cambio técnico", "M": "mínimo vital", "B": "fin del mínimo vital"}
_ADMINISTRATIVAS = {
    "T": "traspaso",
    "S": "subrogación",
    "A": "datos administrativos",
    "C": "corrección del titular",
    "D": "otro documento",
    "F": "fecha de fin",
    "P": "periodicidad",
    "R": "acuerdo de reparto",
    "U": "datos del autoconsumo",
    "G": "hidrógeno renovable",
}
AVISO_DE_TERMINADO = (
    "El contrato es temporal, y para esa fecha ya ha terminado: corrija su fin (contrato_hasta), "
    "o rechace la solicitud con 08."
)
LAS_DOS_POTENCIAS = ("potencia_p1", "potencia_p2")


class SobreUnContrato(Contratacion):
    ACTIVA_SOLA = True
    EXCLUSIVA = True
    ANTES_Y_DESPUES = True
    FORMULARIOS = Contratacion.FORMULARIOS | {"rechazar": RechazarConPropuesta}
    # The schemas of steps 02 and 05.
    ACEPTACION: ClassVar[str]
    ACTIVACION: ClassVar[str]

    class Meta(MetaProceso):
        pass

    @property
    def cambios(self) -> Cambios:
        return cambios.comparar(self.pedido, self.punto)

    @property
    def pide_condiciones(self) -> bool:
        """Terms that the register only learns from it are no change, but they are checked as any others."""
        pedido, vigente = self.pedido, self.vigente
        if not pedido.tarifa or vigente is None:
            return False
        return (pedido.tarifa, pedido.potencias) != (vigente.tarifa, vigente.vatios) or self.cambios.tension

    @property
    def debe_reconectar(self) -> bool:
        raise NotImplementedError

    def necesita_campo(self, t: Tramite) -> bool:
        if self.debe_reconectar:
            return True
        if not (any(pedidos := self.cambios) and self.vigente):
            return False
        remota = del_registro.con_telegestion(self.suministro, self.vigente, t.distribuidora)
        return pedidos.necesitan_visita(con_telegestion=remota)

    def recibir(self, t: Tramite) -> None:
        self.tipo = self.pedido.modificacion + self.pedido.clase_administrativa
        super().recibir(t)

    def rotulo_de_tipo(self, codigos: Codigos) -> str:
        partes = (_ADMINISTRATIVAS.get(self.tipo[1:]), _TECNICAS.get(self.tipo[:1]))
        return " y ".join(filter(None, partes)).capitalize()

    # What staff must judge

    def motivos_de_revision(self) -> list[str]:
        pedidos, motivos = self.cambios, []
        if ultimo := self._cambio_reciente():
            motivos.append(
                f"El titular ya cambió de tarifa o potencia el {dia(ultimo)}, hace menos de 12 meses: "
                f"recházela con {POR_SEGUNDO_CAMBIO}, salvo que le ampare una excepción."
            )
        if pedidos.minimo_vital:
            motivos.append("Aplica o retira el suministro mínimo vital: compruebe que procede antes de aceptarla.")
        elif pedidos.tocan_la_medida and not self.pedido.es_tecnica and not pedidos.autoconsumo:
            motivos.append("Dice ser solo administrativa, pero trae condiciones técnicas que no son las del contrato.")
        por_revisar = [CON_DOCUMENTOS.get(self.pedido.clase_administrativa)]
        por_revisar += ["Cambia el autoconsumo" if pedidos.autoconsumo else None]
        por_revisar += [
            "Cambia el tipo de contrato, su fecha de fin o su CUPS principal" if pedidos.modalidad else None
        ]
        return motivos + [f"{que}: revise la documentación antes de aceptarla." for que in por_revisar if que]

    def _cambio_reciente(self) -> date | None:
        """The same holder's last change of tariff or power, if this is another within 12 months."""
        ultimo = self.vigente.fecha_cambio_potencia if self.vigente else None
        if ultimo is None or self.pedido.cambia_de_titular:
            return None
        pedidos, hoy = self.cambios, self.fecha_recepcion
        reciente = (hoy.year - 1, hoy.month, hoy.day) < (ultimo.year, ultimo.month, ultimo.day)
        return ultimo if reciente and pedidos.de_tarifa_o_potencia and not pedidos.minimo_vital else None

    def rechazo_propuesto(self) -> str:
        return POR_SEGUNDO_CAMBIO if self._cambio_reciente() else ""

    def necesita_revision(self, t: Tramite) -> bool:
        return super().necesita_revision(t) or bool(self.motivos_de_revision())

    def continuar(self, t: Tramite, examen: Examen) -> None:
        super().continuar(t, examen)
        for motivo in self.motivos_de_revision() if self.estado == Estado.RECIBIDA else ():
            self.avisar(t, motivo)

    def _hereda_un_contrato_terminado(self, fecha: date) -> bool:
        """Its data may still be mended, but it is not handed on, or given other terms, past its end."""
        vigente, pedido = self.vigente, self.pedido
        if vigente is None or vigente.tipo_contrato not in tarifas.CONTRATOS_TEMPORALES or pedido.fecha_finalizacion:
            return False
        if pedido.contrato.get("TipoContratoATR", vigente.tipo_contrato) != vigente.tipo_contrato:
            return False
        terminado = vigente.fecha_finalizacion is not None and vigente.fecha_finalizacion <= fecha
        de_otro = self.agente_id != vigente.comercializador_id or pedido.cambia_de_titular
        return terminado and (de_otro or self.cambios.tocan_la_medida)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        self.avisar_si(t, AVISO_DE_TERMINADO, self._hereda_un_contrato_terminado(self.fecha_prevista or t.hoy))

    # Dates

    def limite_ordinario(self, t: Tramite, *, con_campo: bool) -> date:
        """The limit to activate it "as soon as possible", from its reception."""
        raise NotImplementedError

    def prever(self, t: Tramite) -> Prevision:
        siguiente = max(t.calendario.sumar_habiles(self.fecha_recepcion, 1), t.hoy)
        cuanto_antes = Prevision(siguiente, "cuanto antes, el siguiente día hábil", cuanto_antes=True, adelantable=True)
        if not self.necesita_campo(t):
            return fechas.segun_el_modo(self.fecha_pedida, t.hoy, self.suministro.proxima_lectura, cuanto_antes)
        tras_el_campo = replace(cuanto_antes, fecha=self.dia_de_campo(t), porque="cuanto antes, con trabajo de campo")
        fija = self.fecha_pedida.fecha
        if fija and fija >= t.hoy:
            pedida = Prevision(fija, "es la fecha fija solicitada")
            return pedida.no_antes_de(tras_el_campo.fecha, "", "el trabajo de campo no llega a la fecha solicitada")
        return tras_el_campo

    def dia_de_campo(self, t: Tramite) -> date:
        """The field lead time, which gives way to the limit while that can still be met."""
        dia_ = t.calendario.sumar_habiles(t.hoy, t.distribuidora.dias_de_campo)
        limite = self.limite_ordinario(t, con_campo=True)
        return min(dia_, limite) if limite >= t.hoy else dia_

    def limite_para_activar(self, t: Tramite) -> date:
        con_campo = self.expediente.get("con_campo") or self.necesita_campo(t)
        return self.fecha_comprometida or self.limite_ordinario(t, con_campo=con_campo)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        # A limit that field work has given is not taken back when the point stops needing it.
        if self.estado in TRAS_ACEPTAR and self.necesita_campo(t):
            self.recordar(con_campo=True)
        return super().plazos_abiertos(t)

    def limite_legal(self, t: Tramite) -> date:
        return self.limite_para_activar(t)

    def limite_para_responder(self, t: Tramite) -> date:
        ordinario = super().limite_para_responder(t)
        if self.punto is None:
            return ordinario
        pedida, con_campo = self.fecha_pedida, self.necesita_campo(t)
        prometida = self.suministro.proxima_lectura if pedida.modo is Modo.CICLO_DE_LECTURA else pedida.fecha
        limite = self.limite_ordinario(t, con_campo=con_campo)
        if prometida and prometida >= self.fecha_recepcion and not (con_campo and pedida.fecha is None):
            limite = prometida
        return min(ordinario, limite)

    def fecha_de_activacion(self, hoy: date) -> date:
        """A meter is set on the day that somebody sets it."""
        return hoy if self.cambios.tocan_la_medida else self.dia_prometido(hoy)

    # 02

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.anotar_las_partes(t)
        self.reconecta = self.debe_reconectar
        return super().responder_con_aceptacion(t, fecha)

    def datos_de_aceptacion(self, t: Tramite) -> Datos:
        """What its step 02 says besides the date and the field work."""
        raise NotImplementedError

    def enviar_aceptacion(self, t: Tramite) -> None:
        pedido, con_campo = self.pedido, self.necesita_campo(t)
        if pedido.contrato:
            control = pedido.condiciones.get("ModoControlPotencia") or self.contrato.control_potencia
            terminos = del_registro.terminos(pedido.contrato["TipoContratoATR"], self.tarifa, self.potencias, control)
        else:
            terminos = del_registro.terminos_de(self.contrato)
        prevision = {
            "TipoActivacionPrevista": self.motivo_fecha or self._tipo_de_activacion(con_campo),
            "FechaActivacionPrevista": self.fecha_prevista,
        }
        aceptacion = {"FechaAceptacion": t.hoy, "ActuacionCampo": con_campo} | self.datos_de_aceptacion(t)
        self.responder(t, "02", self.ACEPTACION, {"DatosAceptacion": aceptacion, "Contrato": terminos | prevision})

    def _tipo_de_activacion(self, con_campo: bool) -> str:
        if con_campo:
            return TRAS_ACTUACION_EN_CAMPO
        if self.fecha_comprometida is None:
            return CUANTO_ANTES
        return EN_CICLO if self.fecha_pedida.modo is Modo.CICLO_DE_LECTURA else A_FECHA_FIJA

    # 05

    def por_que_espera(self, t: Tramite) -> Espera | None:
        causa = super().por_que_espera(t)
        if causa in (Espera.RECONEXION, Espera.ANULACION) or not self.cambios.tocan_la_medida:
            return causa
        # A flag must not hide from the crews that they have to go.
        return Espera.CAMPO if self.necesita_campo(t) else causa or Espera.CONTADOR

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        if self._hereda_un_contrato_terminado(fecha):
            raise ErrorDeNegocio(AVISO_DE_TERMINADO)

    def campos_al_activar(self) -> list[str]:
        campos = super().campos_al_activar() + (["tension"] if self.cambios.tension else [])
        return [*campos, *(LAS_DOS_POTENCIAS if self._sin_potencias() else ())]

    def _sin_potencias(self) -> bool:
        return self.cambios.minimo_vital and not self.pedido.potencias

    def efecto(self, fecha: date, campos: Mapping[str, Any]) -> Efecto:
        efecto, pedido, pedidos = super().efecto(fecha, campos), self.pedido, self.cambios
        punto, vigente = self.suministro, self.contrato
        contrato = {**efecto.contrato, "bono_social": pedido.bono_social}
        if pedido.cambia_de_titular:
            efecto.nuevo_titular = True
            contrato |= pedido.identidad() | {"bono_social": bool(pedido.bono_social)}
        elif pedido.corrige_al_titular:
            contrato |= pedido.identidad()
            if pedido.clase_administrativa == NUEVO_DOCUMENTO:
                contrato |= dict.fromkeys(DEL_NOMBRE)
        if pedidos.de_tarifa_o_potencia and not pedidos.minimo_vital:
            contrato["fecha_cambio_potencia"] = fecha
        efecto.contrato = contrato | {campo: campos[campo] for campo in LAS_DOS_POTENCIAS if campo in campos}
        if self.debe_reconectar:
            reconectado = {"con_impago": False} if punto.cortado else {"estado": EstadoPunto.EN_SERVICIO}
            efecto.punto = {**efecto.punto, **reconectado}
        # The register keeps a row for each retailer, holder and self-consumption, even under one code.
        if self.agente_id != vigente.comercializador_id or pedido.cambia_de_titular or efecto.autoconsumos is not None:
            codigo = "" if pedido.clase_administrativa == TRASPASO else vigente.codigo
            efecto.nuevo_contrato = NuevoContrato(self.agente, codigo or self.codigo)
        elif not vigente.codigo:
            efecto.contrato = {**efecto.contrato, "codigo": self.codigo}
        return efecto

    def efecto_previsto(self, fecha: date) -> Efecto | None:
        return self.efecto(fecha, {})

    def activar_el_contrato(
        self, t: Tramite, fecha: date, campos: Mapping[str, Any], movimiento: str
    ) -> del_registro.Activacion:
        """Change the register, and send step 05."""
        self._exigir_lo_que_no_dice(campos)
        # A new row of the contract starts today, and must not pass for the measuring point's start.
        if (alta := self.suministro.fecha_alta_pm or self.contrato.desde) is None:
            raise FaltaDato("No consta desde cuándo existe el punto de medida (fecha_alta_pm o contrato_desde).")
        efecto = self.efecto(fecha, campos)
        efecto.punto = {**efecto.punto, "fecha_alta_pm": alta}
        hecha = self.aplicar(t, efecto, campos)
        self.responder(t, "05", self.ACTIVACION, self.activacion(hecha, movimiento))
        return hecha

    def _exigir_lo_que_no_dice(self, campos: Mapping[str, Any]) -> None:
        if self.cambios.tension and not (self.pedido.tension or "tension" in campos):
            raise FaltaDato("Se pide otra tensión, sin decir cuál: indique con cuál queda el punto (tension).")
        dadas = [campos[campo] for campo in LAS_DOS_POTENCIAS if campo in campos]
        if self._sin_potencias() and not tarifas.admite(self.tarifa, dadas):
            raise FaltaDato("Indique las potencias con las que queda el contrato (potencia_p1, potencia_p2).")
        if not all(map(tarifas.es_contratable, dadas)):
            raise ErrorDeNegocio("Cada potencia debe ser normalizada o múltiplo de 100 W (potencia_p1, potencia_p2).")
