"""A13_50: a point whose energy contract ends passes to the retailer of last resort (CUR)."""

from datetime import date
from typing import Any

from atr.flujos import activacion, prioridad, reconexion, suministro, traspaso
from atr.flujos.traspaso import EL_DE_LA_BAJA, Pasos, Traspaso
from atr.formatos.datos import Datos, NoEntra
from atr.formatos.escritura import exigir_bloque
from atr.formatos.sobres import Registro
from atr.models import Espera, Seguimiento
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import ULTIMO_RECURSO, Entra, Plazos, Sale, fecha_prometida
from atr.nucleo.vigencia import Antes, Avisa, Exige, Impide
from atr.procesos.gas.comun import al_registro, del_registro, inspecciones, medida, pedido
from atr.procesos.gas.comun.formato import FORMATO
from atr.procesos.gas.comun.mensajes import ACEPTADA, REALIZADA, resultado
from maestras.herramientas.errores import FaltaDato
from maestras.registro.aplicacion import Efecto, NuevoContrato

POR_FIN_DE_CONTRATO = "01"
MAX_CONTACTO = 100
# `annulmentreason`
POR_UN_CAMBIO, POR_SU_BAJA = "036", "039"


def _nacionalidad(s: Traspaso, t: Tramite) -> str | None:
    return al_registro.nacionalidad(s.baja(t).datos, s.contrato)


def _del_titular(s: Traspaso, t: Tramite) -> Datos:
    """The register's, with the nationality that the baja states."""
    titular = del_registro.del_titular(s.contrato)
    return titular | {"nationality": _nacionalidad(s, t) or titular["nationality"]}


def oferta(s: Traspaso, t: Tramite) -> None:
    punto, contrato = s.suministro, s.contrato
    telefono = s.baja(t).datos["contactphonenumber"]
    en_impago = reconexion.con_deuda(s, t) or any(
        otra.es_por_impago and not otra.pagada for otra in prioridad.concurrentes(t, s)
    )
    domicilio = del_registro.del_domicilio(contrato, punto)
    if contrato.domicilio:
        try:
            exigir_bloque("A1350", "address", domicilio)
        except FaltaDato as falta:
            raise FaltaDato(f"{falta} Es del domicilio del titular, cuyas columnas empiezan por titular_.") from None
    solicitud = {
        "reqdate": t.hoy,
        "reqhour": t.ahora.time(),
        "transferreason": POR_FIN_DE_CONTRATO,
        "reqtransferdate": s.fecha_prevista,
        "suspbajaimpagoencurso": en_impago,
        "contact": {
            "contactname": (contrato.contacto_nombre or contrato.titular)[:MAX_CONTACTO],
            "contacttelephone1": telefono,
            "contacttelephone2": contrato.contacto_telefono if contrato.contacto_telefono != telefono else None,
            "contactemail": contrato.correo,
        },
        "client": _del_titular(s, t) | {"telephone1": contrato.telefono or telefono},
    }
    del_suministro = del_registro.del_punto(punto) | del_registro.del_consumo(punto)
    s.enviar(t, "A13", del_suministro, del_registro.del_contrato(contrato), domicilio, solicitud)


def activacion_a_los_dos(s: Traspaso, t: Tramite, fecha: date, **datos: Any) -> str:
    anterior, toma = s.contrato, medida.tomar(s, t, fecha, datos)
    nuevo = NuevoContrato(s.comercializador, del_registro.codigo_de_contrato(t.distribuidora.codigo_gas, s.codigo))
    inspeccion = medida.inspeccion(s, t, datos)
    titular, del_contrato = _del_titular(s, t), {"titular_nacionalidad": _nacionalidad(s, t)}
    efecto = Efecto(fecha=fecha, punto=inspeccion, nuevo_contrato=nuevo, contrato=del_contrato, medida=toma.medida())
    aplicado = t.aplicar(s, efecto)
    s.enviar(
        t,
        "A15",
        resultado(t, REALIZADA),
        del_registro.del_punto(s.suministro),
        titular,
        del_registro.del_contrato(s.contrato),
        toma.en_mensaje(s, "A15", aplicado),
        {"transfereffectivedate": fecha, "comreferencenum": s.referencia_ajena},
    )
    s.enviar(
        t,
        "A15S",
        titular,
        toma.en_mensaje(s, "A15S", aplicado, al_saliente=True),
        {"transfereffectivedate": fecha, "previousatrcode": del_registro.atrcode(anterior)},
    )
    return str(toma)


def anulacion(s: Traspaso, t: Tramite, por_su_baja: bool) -> str:
    motivo = POR_SU_BAJA if por_su_baja else POR_UN_CAMBIO
    datos = {
        "documentnum": s.titular_documento,
        "annulmentreqcode": s.codigo,
        "annulmentcomreferencenum": s.referencia_ajena,
        "annulmentreason": motivo,
        # No reason says this.
        "extrainfo": "Se ofrece a otro CUR" if por_su_baja and s.baja(t).abierta else "",
    }
    s.enviar(t, "A2", resultado(t, ACEPTADA), datos)
    return t.codigos.rotulo("motivo_anulacion", motivo)


def motivo_del_rechazo(respuesta: Datos) -> tuple[str, str]:
    return respuesta.get("resultreason", ""), respuesta.get("extrainfo", "")


@registrar
class A13_50(Traspaso):
    CODIGO, TITULO, FORMATO, PEDIDO = "A13_50", "Traspaso al CUR", FORMATO, pedido.Pedido
    POR_IMPAGO = "R97"

    MENSAJES = {
        "A13": Sale("A1350", "Solicitud de la distribuidora", a=ULTIMO_RECURSO),
        "A14": Entra("A1450", "Respuesta del comercializador"),
        "A15": Sale("A1550", "Activación", a=ULTIMO_RECURSO),
        "A15S": Sale("A15S50", "Activación, al saliente", a=EL_DE_LA_BAJA),
        "A2": Sale("A219", "Respuesta", a=ULTIMO_RECURSO),
    }
    PASOS = Pasos(
        ofrecer=oferta,  # A13, on accepting a baja with reason 05, for the day after it
        leer_el_rechazo=motivo_del_rechazo,  # A14
        activar=activacion_a_los_dos,  # A15 and A15S
        retirar=anulacion,  # A2, when its baja ends or a switch is activated
    )
    PLAZOS = Plazos(activar=fecha_prometida)
    SIGUE_VALIENDO = (
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Exige(Antes.DE_ACTIVAR, suministro.sin_cambios_posteriores),
        Impide(traspaso.sigue_siendo_el_cur),
        Avisa(prioridad.sin_desconectar),
        Exige(Antes.DE_ACTIVAR, traspaso.sin_rechazar),
        Exige(Antes.DE_ACTIVAR, traspaso.baja_en_pie),
        Avisa(inspecciones.defectos_criticos),
    )
    SE_ACTIVA_SOLA_SALVO = (*activacion.CON_AVISO_O_A_MANO, (Espera.ANULACION, traspaso.baja_por_anular))

    class Meta(MetaProceso):
        pass

    @property
    def motivo_para_el_cambio(self) -> str:
        return "18"

    @classmethod
    def destino_del_seguimiento(cls, t: Tramite, registro: Registro) -> Proceso:
        codigo = registro.datos["reqcode"]
        for uno in t.buscar(proceso=cls.CODIGO, referencia=codigo):
            if uno.comercializador.codigo == registro.emisor:
                return uno
        raise NoEntra(f"No se ha comunicado a {registro.emisor} ningún traspaso con el código «{codigo}».")

    def es_aceptacion(self, seguimiento: Seguimiento) -> bool:
        return bool(seguimiento.datos["result"] == ACEPTADA)

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        respuesta = seguimiento.datos
        if self.es_aceptacion(seguimiento):
            self.recibir_aceptacion(t, respuesta.get("comreferencenum", ""))
        else:
            self.recibir_rechazo(t, respuesta)
