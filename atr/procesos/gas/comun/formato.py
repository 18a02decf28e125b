"""Gas's envelope, and the values that all its processes share."""

from atr.formatos.datos import Datos
from atr.formatos.sobres import GAS, cabecera_de_gas
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import SOLICITANTE, Formato, Sale
from atr.procesos.gas.comun import defectos, formularios
from atr.procesos.gas.comun.pedido import pedida_el
from maestras.herramientas.valores import documento
from maestras.models import Agente

_SE_DEVUELVEN = (
    *("titulartype", "nationality", "documenttype", "documentnum"),
    *("updatereason", "cancelreason", "annulmentreason", "operationtype", "claimtype", "claimsubtype"),
)


def _eco(s: Proceso, t: Tramite) -> Datos:
    pedida = pedida_el(s, t.distribuidora.zona)
    eco = {campo: s.datos[campo] for campo in _SE_DEVUELVEN if campo in s.datos}
    if numero := eco.get("documentnum"):
        eco["documentnum"] = documento(numero, eco.get("documenttype")) or numero
    return eco | {"comreferencenum": s.referencia, "reqdate": pedida.date(), "reqhour": pedida.time()}


def _comprobar_eco(s: Proceso, t: Tramite) -> None:
    _eco(s, t)


def _redactar(s: Proceso, t: Tramite, paso: str, mensaje: Sale, agente: Agente, hechos: Datos) -> tuple[Datos, Datos]:
    """Only its sender gets anything of the request back, but for its code and its CUPS."""
    cabecera = cabecera_de_gas(
        emisor=t.distribuidora.codigo_gas,
        destinatario=agente.codigo,
        proceso=mensaje.esquema.removeprefix(paso),
        paso=paso,
        ahora=t.ahora,
    )
    datos = {"reqcode": s.codigo, "cups": s.cups, "responsedate": t.hoy, "responsehour": t.ahora.time()}
    if mensaje.a is SOLICITANTE:
        datos |= _eco(s, t)
    if mensaje.a is SOLICITANTE or paso == "A15":
        hechos = hechos | defectos.en_mensaje(s, paso, mensaje.esquema, hechos.get("extrainfo"))
    return cabecera, datos | hechos


FORMATO = Formato(
    sector=GAS,
    clave=lambda proceso, paso, esquema: esquema,
    redactar=_redactar,
    comprobar_eco=_comprobar_eco,
    cifras_de_referencia=10,
    max_texto=400,
    formularios={
        "activar": formularios.ActivarGas,
        "abrir_incidencia": formularios.AbrirIncidenciaDeGas,
        "rechazar_en_campo": formularios.RechazarEnCampo,
    },
    anotar_defectos=defectos.anotar,
    por_referencia_repetida="R78",
    por_incidencia_caducada="R76",
    por_aplazamiento="910",
    rechazos_por_explicar=("R70",),
    por_otra_fecha="04",
    campo_de_respuesta="stateincidence",
)
