"""Electricity's envelope, and the values that all its processes share."""

from atr.formatos.datos import Datos
from atr.formatos.sobres import ELECTRICIDAD, Tipo, cabecera_de_electricidad
from atr.nucleo.formularios import ConNota
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import Formato, Sale
from atr.procesos.electricidad.comun.mensajes import CITA_CONCERTADA
from maestras.models import Agente


def proceso_de_la_cabecera(codigo: str) -> str:
    """An annulment's is that of the request that it annuls."""
    return codigo.partition("_")[0]


def _redactar(s: Proceso, t: Tramite, paso: str, mensaje: Sale, agente: Agente, hechos: Datos) -> tuple[Datos, Datos]:
    cabecera = cabecera_de_electricidad(
        emisor=t.distribuidora.codigo_electricidad,
        destinatario=agente.codigo,
        proceso=proceso_de_la_cabecera(s.CODIGO),
        paso=paso,
        ahora=t.ahora,
        referencia=s.referencia,
        secuencia=s.secuencia,
        cups=s.datos["CUPS"],
    )
    return cabecera, hechos


FORMATO = Formato(
    sector=ELECTRICIDAD,
    clave=lambda codigo, paso, esquema: Tipo(ELECTRICIDAD, esquema, proceso_de_la_cabecera(codigo), paso).clave,
    redactar=_redactar,
    cifras_de_referencia=12,
    max_texto=3500,
    # The acceptance of an annulment has no field for a text.
    formularios={"aprobar_anulacion": ConNota},
    por_incidencia_caducada="A1",
    por_aplazamiento=CITA_CONCERTADA,
    # Table 27 asks for the comments of these.
    rechazos_por_explicar=("99", "E9", "F1"),
    campo_de_respuesta="ContestacionIncidencia",
)
