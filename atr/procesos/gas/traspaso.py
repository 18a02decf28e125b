"""A13_50: a point whose energy contract ends passes to the retailer of last resort (CUR)."""

from datetime import date
from typing import Any

from atr.flujos import prioridad, suministro
from atr.flujos.traspaso import TraspasoDeOficio
from atr.formatos.datos import Datos, NoEntra
from atr.formatos.sobres import Registro
from atr.models import Seguimiento
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import del_registro as hechos
from atr.procesos.gas import formularios
from atr.procesos.gas.mensajes import ACEPTADA, REALIZADA, DeGas, resultado

POR_FIN_DE_CONTRATO = "01"
POR_CONCURRENCIA_CON_TRASPASO = "18"
# `annulmentreason`
POR_UN_CAMBIO, POR_SU_BAJA = "036", "039"


@registrar
class Traspaso(DeGas, TraspasoDeOficio):
    CODIGO, NUMERO, TITULO = "A13_50", "50", "Traspaso al CUR"
    SEGUIMIENTO = "A1450"
    ENVIA = ("A1350", "A1550", "A15S50", "A219")
    POR_UN_CAMBIO, POR_SU_BAJA = POR_UN_CAMBIO, POR_SU_BAJA
    FORMULARIOS = {"activar": formularios.ActivarGas}

    class Meta(MetaProceso):
        pass

    @property
    def esquema(self) -> str:
        return "A1350"

    @property
    def motivo_para_el_cambio(self) -> str:
        return POR_CONCURRENCIA_CON_TRASPASO

    # A13

    def enviar_oferta(self, t: Tramite) -> None:
        baja, punto, contrato = self.baja(t), self.suministro, self.contrato
        telefono = baja.datos["contactphonenumber"]
        en_impago = punto.suspendido or any(otra.es_por_impago for otra in prioridad.concurrentes(t, self))
        solicitud = {
            "reqdate": t.hoy,
            "reqhour": t.ahora.time(),
            "transferreason": POR_FIN_DE_CONTRATO,
            "reqtransferdate": self.fecha_prevista,
            "suspbajaimpagoencurso": en_impago,
            "contact": {"contactname": contrato.titular[:100], "contacttelephone1": telefono},
            "client": hechos.del_titular(contrato) | {"telephone1": contrato.telefono or telefono},
            # The supply address is the only one that the distributor holds.
            "typefiscaladdress": "S",
            "reqqd": punto.caudal_diario,
            "reqestimatedqa": punto.consumo_anual,
        }
        self.notificar(t, self.agente, "A13", hechos.del_punto(punto), hechos.del_contrato(contrato), solicitud)

    # A14

    @classmethod
    def destino_del_seguimiento(cls, t: Tramite, registro: Registro) -> Proceso:
        codigo = registro.datos["reqcode"]
        for traspaso in t.buscar(proceso=cls.CODIGO, referencia=codigo):
            if traspaso.agente.codigo == registro.emisor:
                return traspaso
        raise NoEntra(f"No se ha comunicado a {registro.emisor} ningún traspaso con el código «{codigo}».")

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        respuesta = seguimiento.datos
        if respuesta["result"] == ACEPTADA:
            self.recibir_aceptacion(t, respuesta.get("comreferencenum", ""))
        else:
            self.recibir_rechazo(t, respuesta)

    def leer_rechazo(self, respuesta: Datos) -> tuple[str, str]:
        return respuesta.get("resultreason", ""), respuesta.get("extrainfo", "")

    # A15 and A15S

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        punto, anterior = self.suministro, self.contrato
        codigo = hechos.codigo_de_contrato(t.distribuidora.codigo_gas, self.codigo)
        contrato = suministro.relevar_contrato(punto, self.agente, fecha, codigo)
        medida = hechos.anotar_lectura(punto, fecha, **datos) | {"transfereffectivedate": fecha}
        propios = {"comreferencenum": self.referencia_ajena, "enservicio": not punto.suspendido}
        del_suministro = hechos.del_punto(punto) | hechos.del_titular(contrato) | hechos.del_contrato(contrato)
        self.notificar(t, self.agente, "A15", resultado(t, REALIZADA), del_suministro, medida, propios)
        previo = {"previousatrcode": hechos.del_contrato(anterior)["atrcode"]}
        self.notificar(t, self.baja(t).agente, "A15S", hechos.del_documento(anterior), medida, previo)
        return f"Lectura: {datos['lectura']}"

    # A2_19

    def enviar_anulacion(self, t: Tramite, motivo: str) -> str:
        anulacion = {
            "documentnum": self.titular_documento,
            "annulmentreqcode": self.codigo,
            "annulmentcomreferencenum": self.referencia_ajena,
            "annulmentreason": motivo,
        }
        self.notificar(t, self.agente, "A2", resultado(t, ACEPTADA), anulacion, numero="19")
        return t.codigos.rotulo("motivo_anulacion", motivo)
