"""A13_50: a point whose energy contract ends passes to the retailer of last resort (CUR)."""

from datetime import date
from typing import Any

from atr.flujos import prioridad
from atr.flujos.traspaso import TraspasoDeOficio
from atr.formatos.datos import Datos, NoEntra
from atr.formatos.escritura import exigir_bloque
from atr.formatos.sobres import Registro
from atr.models import Seguimiento
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import al_registro, del_registro, formularios, medida
from atr.procesos.gas.mensajes import ACEPTADA, REALIZADA, DeGas, resultado
from maestras.herramientas.errores import FaltaDato
from maestras.registro.aplicacion import Efecto, NuevoContrato

POR_FIN_DE_CONTRATO = "01"
MAX_CONTACTO = 100
POR_CONCURRENCIA_CON_TRASPASO = "18"
# `annulmentreason`
POR_UN_CAMBIO, POR_SU_BAJA = "036", "039"


@registrar
class Traspaso(DeGas, TraspasoDeOficio):
    CODIGO, NUMERO, TITULO = "A13_50", "50", "Traspaso al CUR"
    SEGUIMIENTO = "A1450"
    ENVIA = ("A1350", "A1550", "A15S50", "A219")
    POR_UN_CAMBIO, POR_SU_BAJA = POR_UN_CAMBIO, POR_SU_BAJA
    POR_IMPAGO = "R97"
    FORMULARIOS = {"activar": formularios.ActivarGas}

    class Meta(MetaProceso):
        pass

    @property
    def esquema(self) -> str:
        return "A1350"

    @property
    def motivo_para_el_cambio(self) -> str:
        return POR_CONCURRENCIA_CON_TRASPASO

    def _nacionalidad(self, t: Tramite) -> str | None:
        return al_registro.nacionalidad(self.baja(t).datos, self.contrato)

    def _del_titular(self, t: Tramite) -> Datos:
        """The register's, with the nationality that the baja states."""
        titular = del_registro.del_titular(self.contrato)
        return titular | {"nationality": self._nacionalidad(t) or titular["nationality"]}

    # A13

    def enviar_oferta(self, t: Tramite) -> None:
        punto, contrato = self.suministro, self.contrato
        telefono = self.baja(t).datos["contactphonenumber"]
        en_impago = punto.suspendido or any(otra.es_por_impago for otra in prioridad.concurrentes(t, self))
        domicilio = del_registro.del_domicilio(contrato, punto)
        if contrato.domicilio:
            try:
                exigir_bloque("A1350", "address", domicilio)
            except FaltaDato as falta:
                raise FaltaDato(
                    f"{falta} Es del domicilio del titular, cuyas columnas empiezan por titular_."
                ) from None
        solicitud = {
            "reqdate": t.hoy,
            "reqhour": t.ahora.time(),
            "transferreason": POR_FIN_DE_CONTRATO,
            "reqtransferdate": self.fecha_prevista,
            "suspbajaimpagoencurso": en_impago,
            "contact": {
                "contactname": (contrato.contacto_nombre or contrato.titular)[:MAX_CONTACTO],
                "contacttelephone1": telefono,
                "contacttelephone2": contrato.contacto_telefono if contrato.contacto_telefono != telefono else None,
                "contactemail": contrato.correo,
            },
            "client": self._del_titular(t) | {"telephone1": contrato.telefono or telefono},
        }
        del_suministro = del_registro.del_punto(punto) | del_registro.del_consumo(punto)
        self.notificar(t, self.agente, "A13", del_suministro, del_registro.del_contrato(contrato), domicilio, solicitud)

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
        anterior, toma = self.contrato, medida.tomar(self, t, fecha, datos)
        nuevo = NuevoContrato(self.agente, del_registro.codigo_de_contrato(t.distribuidora.codigo_gas, self.codigo))
        inspeccion = medida.inspeccion(self, t, datos)
        titular, del_contrato = self._del_titular(t), {"titular_nacionalidad": self._nacionalidad(t)}
        efecto = Efecto(
            fecha=fecha, punto=inspeccion, nuevo_contrato=nuevo, contrato=del_contrato, medida=toma.medida()
        )
        aplicado = t.aplicar(self, efecto)
        self.notificar(
            t,
            self.agente,
            "A15",
            resultado(t, REALIZADA),
            del_registro.del_punto(self.suministro),
            titular,
            del_registro.del_contrato(self.contrato),
            toma.en_mensaje(self, "A1550", aplicado),
            {"transfereffectivedate": fecha, "comreferencenum": self.referencia_ajena},
        )
        self.notificar(
            t,
            self.baja(t).agente,
            "A15S",
            titular,
            toma.en_mensaje(self, "A15S50", aplicado, al_saliente=True),
            {"transfereffectivedate": fecha, "previousatrcode": del_registro.atrcode(anterior)},
        )
        return str(toma)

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
