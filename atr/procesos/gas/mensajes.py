"""The messages that all gas processes have in common."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, ClassVar

from atr.flujos import reglas_de_fecha
from atr.flujos.campo import TRAS_ACEPTAR, ConCampo, exigir_fecha_cercana
from atr.flujos.reglas import referencia_nueva
from atr.formatos import datos as formato
from atr.formatos.datos import Datos
from atr.formatos.sobres import GAS, cabecera_de_gas
from atr.nucleo import permisos
from atr.nucleo.acciones import Accion, frases, transicion
from atr.nucleo.comprobaciones import Motivo, examinar
from atr.nucleo.fechas import FechaPedida, Modo, dia
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import del_registro, formularios, medida
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente
from maestras.registro.aplicacion import anotar_lectura

ACEPTADA, RECHAZADA, REALIZADA, NO_REALIZADA = "01", "05", "09", "13"
NUEVA_FECHA_PREVISTA = "060"
# `activationtype`
PUESTA_EN_SERVICIO, SIN_TRABAJO_DE_CAMPO = "001", "002"
MODOS_DE_GAS = {"05": Modo.CUANTO_ANTES, "04": Modo.FECHA_FIJA, "01": Modo.DECENA, "02": Modo.CICLO_DE_LECTURA}
COMPROBACIONES_DE_FECHA = (
    ("R07", reglas_de_fecha.trae_la_fecha),
    ("R08", reglas_de_fecha.no_es_retroactiva),
    ("R94", reglas_de_fecha.no_es_lejana),
)
# `newmodeffectdate` when no code names the cause.
OTRA_FECHA = "04"
_SE_DEVUELVEN = (
    "titulartype",
    "nationality",
    "documenttype",
    "documentnum",
    "updatereason",
    "cancelreason",
    "annulmentreason",
    "operationtype",
    "claimtype",
    "claimsubtype",
)


def con_etiqueta(t: Tramite, campo: str, tabla: str, codigo: str) -> Datos:
    """A coded field and the description that gas sends beside it."""
    return {campo: codigo, f"{campo}desc": t.codigos.etiqueta(tabla, codigo)}


def resultado(t: Tramite, codigo: str) -> Datos:
    return con_etiqueta(t, "result", "resultado_gas", codigo)


def tipo_de_activacion(t: Tramite, *, en_campo: bool, da_servicio: bool) -> Datos:
    """No code fits field work that puts nothing in service."""
    codigo = SIN_TRABAJO_DE_CAMPO if not en_campo else PUESTA_EN_SERVICIO if da_servicio else ""
    return con_etiqueta(t, "activationtype", "activacion_gas", codigo)


class DeGas(Proceso):
    SECTOR = GAS
    # The process's number in headings and schema names.
    NUMERO: ClassVar[str]
    HABILES_PARA_RESPONDER = 6
    RECHAZA_REFERENCIA_REPETIDA = True

    class Meta(MetaProceso):
        pass

    def recibir(self, t: Tramite) -> None:
        if self.repetida:
            self.rechazar_por_contenido(t, examinar(self, t, [("R78", referencia_nueva)], todas=False))
            return
        self.preparar(t)
        super().recibir(t)
        if self.fecha_respuesta is None:
            # A date that no answer could echo keeps the request out now, instead of blocking it later.
            self._pedida_el(t)

    def preparar(self, t: Tramite) -> None:
        """What a new request does before it is examined."""

    def _pedida_el(self, t: Tramite) -> datetime:
        return formato.momento(self.datos["reqdate"], self.datos["reqhour"], t.distribuidora.zona)

    def esquema_de(self, paso: str) -> str:
        return paso + self.NUMERO

    def responder(self, t: Tramite, paso: str, *partes: Datos, **datos: Any) -> None:
        """Write to the retailer that made the request, echoing what its XSD wants back."""
        eco = {campo: self.datos[campo] for campo in _SE_DEVUELVEN if campo in self.datos}
        pedida = self._pedida_el(t)
        eco |= {"comreferencenum": self.referencia, "reqdate": pedida.date(), "reqhour": pedida.time()}
        self.notificar(t, self.agente, paso, eco, *partes, datos)

    def notificar(self, t: Tramite, agente: Agente, paso: str, *partes: Datos, numero: str = "") -> None:
        """Write to any agent. Nothing of the request goes in but its code, its CUPS and these facts."""
        numero = numero or self.NUMERO
        cabecera = cabecera_de_gas(
            emisor=t.distribuidora.codigo_gas, destinatario=agente.codigo, proceso=numero, paso=paso, ahora=t.ahora
        )
        datos = {"reqcode": self.codigo, "cups": self.cups, "responsedate": t.hoy, "responsehour": t.ahora.time()}
        for parte in partes:
            datos |= parte
        self.despachar(t, agente, paso + numero, paso, cabecera, datos)

    def causa(self, t: Tramite, motivo: Motivo) -> Datos:
        return {"resultreason": motivo.codigo, "resultreasondesc": self.describir(t, motivo)}

    def enviar_rechazo(self, t: Tramite, motivos: Sequence[Motivo], texto: str) -> None:
        self.responder(t, "A2", resultado(t, RECHAZADA), self.causa(t, motivos[0]), extrainfo=texto)


class DeGasConCampo(DeGas, ConCampo):
    INCIDENCIA_NO_SUBSANADA, POR_CONCURRENCIA = "R76", "R83"
    POR_OTRA_FECHA = OTRA_FECHA
    FORMULARIOS_DEL_SECTOR = {"activar": formularios.ActivarGas, "rechazar_en_campo": formularios.RechazarEnCampo}

    class Meta(MetaProceso):
        pass

    @property
    def fecha_pedida(self) -> FechaPedida:
        modo = MODOS_DE_GAS[self.datos["modeffectdate"]]
        return FechaPedida(
            modo, formato.fecha(self.datos.get(self.CAMPO_DE_FECHA)) if modo is Modo.FECHA_FIJA else None
        )

    @property
    def esencial_pedido(self) -> str:
        return str(self.datos.get("essentialtype") or self.datos.get("newessentialtype", ""))

    def guardar_la_lectura_del_cliente(self, t: Tramite) -> str:
        """The one that the request brings, as of the day on which it was made. Return its line for the history."""
        if "readingvalue" not in self.datos:
            return ""
        try:
            lectura = medida.del_cliente(self, t, min(self._pedida_el(t).date(), self.fecha_recepcion))
        except ErrorDeNegocio as error:
            return f"No se guarda la lectura del cliente. {str(error).partition('. Si es')[0]}"
        anotar_lectura(t.borrador, self.suministro, self.suministro.contador, lectura)
        return f"Se guarda la lectura del cliente: {lectura.valor:.0f}"

    def aceptacion(self, t: Tramite) -> Datos:
        fechas = {"foreseentransferdate": self.fecha_prevista, "newmodeffectdate": self.motivo_fecha}
        return resultado(t, ACEPTADA) | fechas

    def enviar_aceptacion(self, t: Tramite) -> None:
        self.responder(t, "A2", self.aceptacion(t))

    def informar_del_campo(self, t: Tramite, motivo: str, texto: str, fecha: date | None = None) -> None:
        self.responder(
            t,
            "A25",
            con_etiqueta(t, "informationtype", "informacion_gas", motivo),
            # The XSD defines these two as when the information was generated.
            visitdate=t.hoy,
            visithour=t.ahora.time(),
            visitnumber=self.visitas,
            interventiondate=fecha,
            interventiontype="03",
            extrainfo=texto,
        )

    def enviar_incidencia(self, t: Tramite, motivo: str, texto: str) -> None:
        self.informar_del_campo(t, motivo, texto)

    def enviar_cita(self, t: Tramite, motivo: str, texto: str, fecha: date | None) -> None:
        self.informar_del_campo(t, motivo, texto, fecha)

    def enviar_nueva_fecha(self, t: Tramite, fecha: date) -> None:
        if self.esquema_de("A25") in self.ENVIA:
            self.informar_del_campo(t, NUEVA_FECHA_PREVISTA, f"Nueva fecha prevista: {dia(fecha)}", fecha)

    @property
    def es_su_punto(self) -> bool:
        """Whether the contract in force is its retailer's. Another's is not told of."""
        contrato = self.suministro.contrato
        return contrato is not None and contrato.comercializador_id == self.agente_id

    def tras_el_rechazo(self, t: Tramite) -> Datos:
        """What its A4 adds about the point."""
        if not self.es_su_punto:
            return {}
        persona = self.datos.get("titulartype") or self.contrato.titular_tipo_persona
        return del_registro.de_la_clasificacion(self.contrato) | {"titulartype": persona}

    def leer_respuesta(self, datos: Datos) -> str:
        return str(datos["stateincidence"])

    def enviar_rechazo_en_campo(self, t: Tramite, motivo: Motivo, texto: str, tipo_cierre: str) -> None:
        cierre = con_etiqueta(t, "closingtype", "cierre_gas", tipo_cierre or formularios.CIERRES.get(motivo.codigo, ""))
        self.responder(
            t,
            "A4",
            resultado(t, NO_REALIZADA),
            self.causa(t, motivo),
            cierre,
            self.tras_el_rechazo(t),
            visitnumber=self.visitas,
            extrainfo=texto,
        )

    @transicion(
        "Comunicación enviada",
        de=TRAS_ACEPTAR,
        accion=Accion(
            "Comunicar", permisos.ACTIVAR, formularios.Comunicar, "Se informa del estado de los trabajos (A25)."
        ),
    )
    def comunicar(self, t: Tramite, *, motivo: str, texto: str = "", fecha: date | None = None) -> str:
        if motivo == NUEVA_FECHA_PREVISTA:
            if fecha is None:
                raise ErrorDeNegocio(f"Falta el campo «fecha»: el motivo {motivo} comunica una nueva fecha prevista.")
            self.cambiar_fecha_prevista(t, fecha)
        elif fecha:
            exigir_fecha_cercana(t, fecha, self.obras_hasta)
        self.informar_del_campo(t, motivo, texto, fecha)
        return frases(t.codigos.rotulo("informacion_gas", motivo), f"Fecha: {dia(fecha)}" if fecha else "", texto)
