"""A13_50: a point whose energy contract ends passes to the retailer of last resort (CUR)."""

from datetime import date, timedelta
from typing import TYPE_CHECKING, Any, cast

from atr.flujos import suministro
from atr.formatos.datos import Datos, NoEntra
from atr.formatos.sobres import GAS, Registro
from atr.models import Estado, Seguimiento
from atr.nucleo import formularios
from atr.nucleo.acciones import frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import concurrencia
from atr.procesos.gas import del_registro as hechos
from atr.procesos.gas.concurrencia import Paralizable
from atr.procesos.gas.mensajes import ACEPTADA, REALIZADA, DeGas, resultado
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato

if TYPE_CHECKING:
    from atr.procesos.gas.baja import Baja

POR_FIN_DE_CONTRATO = "01"
POR_CONCURRENCIA_CON_TRASPASO = "18"
# `annulmentreason`
POR_UN_CAMBIO, POR_SU_BAJA = "036", "039"
VIVO = (Estado.ACEPTADA, Estado.PARALIZADA)
AVISO_DE_ESENCIAL = "El CUR ha rechazado un suministro esencial. No se puede dar de baja: resuélvalo con el CUR."


def ofrecer(t: Tramite, baja: "Baja") -> "Traspaso":
    """Start the transfer of a baja that is being accepted."""
    candidatos = [a for a in t.agentes.values() if a.sector == GAS and a.cur and a.activo and a != baja.agente]
    if not candidatos:
        raise FaltaDato("No hay otro CUR de gas activo entre los agentes al que traspasar el punto (cur).")
    nuevo = t.crear(
        Traspaso,
        emisor=t.distribuidora.codigo_gas,
        agente=candidatos[0],
        cups=baja.cups,
        vinculada_id=baja.pk,
        datos={},
        recibida_en=t.ahora,
        fecha_recepcion=t.hoy,
        fecha_cabecera=t.hoy,
    )
    traspaso = cast(Traspaso, nuevo)
    traspaso.referencia = traspaso.codigo
    baja.recordar(traspaso=traspaso.pk)
    traspaso.solicitar(t)
    return traspaso


def retirar(t: Tramite, baja: "Baja") -> None:
    """A transfer does not outlive its baja."""
    if baja.espera_a_un_traspaso:
        cast(Traspaso, t.solicitud(baja.expediente["traspaso"])).anular(t, POR_SU_BAJA)


@registrar
class Traspaso(Paralizable, DeGas):
    CODIGO, NUMERO, TITULO = "A13_50", "50", "Traspaso al CUR"
    SEGUIMIENTO = "A1450"
    ENVIA = ("A1350", "A1550", "A15S50", "A219")
    EXCLUSIVA = True
    CAMINO = (Estado.ACEPTADA, Estado.ACTIVADA)
    FORMULARIOS = {"activar": formularios.ActivarGas}

    class Meta(MetaProceso):
        pass

    @property
    def esquema(self) -> str:
        return "A1350"

    @property
    def motivo_para_el_cambio(self) -> str:
        return POR_CONCURRENCIA_CON_TRASPASO

    def baja(self, t: Tramite) -> "Baja":
        return cast("Baja", t.solicitud(cast(int, self.vinculada_id)))

    # A13

    @transicion("Traspaso comunicado al CUR", de=Estado.RECIBIDA, a=Estado.ACEPTADA)
    def solicitar(self, t: Tramite) -> str:
        baja, punto, contrato = self.baja(t), self.suministro, self.contrato
        self.fecha_aceptacion = t.hoy
        fecha = (baja.fecha_prevista or t.hoy) + timedelta(days=1)
        detalle = self.adoptar(Prevision(fecha, f"es el día siguiente a la baja {baja}"))
        telefono = baja.datos["contactphonenumber"]
        en_impago = punto.suspendido or any(otra.es_por_impago for otra in concurrencia.concurrentes(t, self))
        solicitud = {
            "reqdate": t.hoy,
            "reqhour": t.ahora.time(),
            "transferreason": POR_FIN_DE_CONTRATO,
            "reqtransferdate": fecha,
            "suspbajaimpagoencurso": en_impago,
            "contact": {"contactname": contrato.titular[:100], "contacttelephone1": telefono},
            "client": hechos.del_titular(contrato) | {"telephone1": contrato.telefono or telefono},
            # The supply address is the only one that the distributor holds.
            "typefiscaladdress": "S",
            "reqqd": punto.caudal_diario,
            "reqestimatedqa": punto.consumo_anual,
        }
        self.notificar(t, self.agente, "A13", hechos.del_punto(punto), hechos.del_contrato(contrato), solicitud)
        self.recordar(documento=contrato.titular_documento)
        return detalle

    # A14

    @classmethod
    def destino_del_seguimiento(cls, t: Tramite, registro: Registro) -> Proceso:
        codigo = registro.datos["reqcode"]
        for traspaso in t.buscar(proceso=cls.CODIGO, referencia=codigo):
            if traspaso.agente.codigo == registro.emisor:
                return traspaso
        raise NoEntra(f"No se ha comunicado a {registro.emisor} ningún traspaso con el código «{codigo}».")

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        if self.repite_el_ultimo(seguimiento):
            return False
        if not self.abierta:
            raise NoEntra(f"El traspaso {self} ya no está en curso.")
        return True

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        respuesta = seguimiento.datos
        if respuesta["result"] == ACEPTADA:
            self.recordar(referencia_del_cur=respuesta.get("comreferencenum"))
            self.retirar_aviso(AVISO_DE_ESENCIAL)
            t.anotar(self, "responder_traspaso", "El CUR acepta el traspaso")
        elif self.suministro.contrato and self.contrato.es_esencial:
            t.anotar(self, "responder_traspaso", "El CUR rechaza el traspaso", self._causa_del_cur(t, respuesta))
            self.avisar(t, AVISO_DE_ESENCIAL)
        else:
            self.rechazar_por_el_cur(t, respuesta)

    @transicion("El CUR rechaza el traspaso", de=VIVO, a=Estado.RECHAZADA)
    def rechazar_por_el_cur(self, t: Tramite, respuesta: Datos) -> str:
        self.motivo = respuesta.get("resultreason", "")
        t.anotar(self.baja(t), "responder_traspaso", "El CUR rechaza el traspaso", "La baja debe ejecutarse.")
        return self._causa_del_cur(t, respuesta)

    def _causa_del_cur(self, t: Tramite, respuesta: Datos) -> str:
        codigo = respuesta.get("resultreason")
        return frases(self.rotular(t, Motivo(codigo)) if codigo else "", respuesta.get("extrainfo", ""))

    # A15 and A15S

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        baja = self.baja(t)
        if baja.anulacion_id:
            raise ErrorDeNegocio(f"Su baja, {baja}, tiene una anulación pendiente de aprobar o denegar.")
        baja.comprobar_que_sigue_procediendo(t)

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        punto, anterior = self.suministro, self.contrato
        codigo = hechos.codigo_de_contrato(t.distribuidora.codigo_gas, self.codigo)
        contrato = suministro.relevar_contrato(punto, self.agente, fecha, codigo)
        medida = hechos.anotar_lectura(punto, fecha, **datos) | {"transfereffectivedate": fecha}
        propios = {"comreferencenum": self.expediente.get("referencia_del_cur"), "enservicio": not punto.suspendido}
        del_suministro = hechos.del_punto(punto) | hechos.del_titular(contrato) | hechos.del_contrato(contrato)
        self.notificar(t, self.agente, "A15", resultado(t, REALIZADA), del_suministro, medida, propios)
        previo = {"previousatrcode": hechos.del_contrato(anterior)["atrcode"]}
        self.notificar(t, self.baja(t).agente, "A15S", hechos.del_documento(anterior), medida, previo)
        return f"Lectura: {datos['lectura']}"

    # A2_19

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        self.anular(t, POR_UN_CAMBIO)

    @transicion("Traspaso anulado", de=VIVO, a=Estado.ANULADA)
    def anular(self, t: Tramite, motivo: str) -> str:
        anulacion = {
            "documentnum": self.expediente["documento"],
            "annulmentreqcode": self.codigo,
            "annulmentcomreferencenum": self.expediente.get("referencia_del_cur"),
            "annulmentreason": motivo,
        }
        self.notificar(t, self.agente, "A2", resultado(t, ACEPTADA), anulacion, numero="19")
        return t.codigos.rotulo("motivo_anulacion", motivo)

    def terminar(self, t: Tramite) -> None:
        super().terminar(t)
        baja = self.baja(t)
        baja.recordar(traspaso=None)
        if self.estado == Estado.ACTIVADA:
            baja.cerrar_por_traspaso(t, self)
