"""The messages that all electricity processes have in common."""

from collections.abc import Sequence
from datetime import date
from typing import ClassVar

from atr.flujos import reglas_de_fecha
from atr.flujos.campo import ConCampo
from atr.formatos.datos import Datos
from atr.formatos.sobres import ELECTRICIDAD, cabecera_de_electricidad
from atr.nucleo.acciones import frases
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import FaltaDato
from maestras.models import Agente

COMPROBACIONES_DE_FECHA = (
    ("85", reglas_de_fecha.trae_la_fecha),
    ("46", reglas_de_fecha.no_es_retroactiva),
    ("C5", reglas_de_fecha.no_es_lejana),
)
# Tables 55 and 28.
TRAS_ACTUACION_EN_CAMPO = "C0"
CITA_CONCERTADA = "08"


class DeElectricidad(Proceso):
    SECTOR = ELECTRICIDAD
    HABILES_PARA_RESPONDER = 5
    MAX_TEXTO = 3500
    PASO_DE_RESPUESTA: ClassVar[str] = "02"
    ESQUEMA_DE_RECHAZO: ClassVar[str] = "Rechazo"

    class Meta(MetaProceso):
        pass

    @property
    def proceso_de_la_cabecera(self) -> str:
        """An annulment's is that of the request that it annuls."""
        return self.CODIGO.partition("_")[0]

    @property
    def cups_de_la_cabecera(self) -> str:
        return str(self.datos["CUPS"])

    @property
    def referencia_propia(self) -> str:
        return self.codigo.zfill(12)

    def responder(self, t: Tramite, paso: str, esquema: str, datos: Datos) -> None:
        self.escribir_a(t, self.agente, paso, esquema, datos)

    def escribir_a(self, t: Tramite, agente: Agente, paso: str, esquema: str, datos: Datos) -> None:
        cabecera = cabecera_de_electricidad(
            emisor=t.distribuidora.codigo_electricidad,
            destinatario=agente.codigo,
            proceso=self.proceso_de_la_cabecera,
            paso=paso,
            ahora=t.ahora,
            referencia=self.referencia,
            secuencia=self.secuencia,
            cups=self.cups_de_la_cabecera,
        )
        self.despachar(t, agente, esquema, paso, cabecera, datos)

    def enviar_rechazo(self, t: Tramite, motivos: Sequence[Motivo], texto: str) -> None:
        self.responder(t, self.PASO_DE_RESPUESTA, self.ESQUEMA_DE_RECHAZO, self.rechazos(t, motivos, texto))

    def rechazos(self, t: Tramite, motivos: Sequence[Motivo], texto: str) -> Datos:
        return {
            "FechaRechazo": t.hoy,
            "Rechazo": [
                _causa(numero, motivo.codigo, self.describir(t, motivo), texto)
                for numero, motivo in enumerate(motivos, 1)
            ],
        }


class DeElectricidadConCampo(DeElectricidad, ConCampo):
    INCIDENCIA_NO_SUBSANADA = "A1"
    INFORMA_DE_TODOS_LOS_FALLOS = True
    PASO_DE_INCIDENCIA: ClassVar[str] = "03"
    PASO_DE_RECHAZO_EN_CAMPO: ClassVar[str] = "04"

    class Meta(MetaProceso):
        pass

    def enviar_incidencia(self, t: Tramite, motivo: str, texto: str) -> None:
        self.enviar_cita(t, motivo, texto, None)

    def enviar_cita(self, t: Tramite, motivo: str, texto: str, fecha: date | None) -> None:
        if motivo == CITA_CONCERTADA and fecha is None:
            raise FaltaDato("Una incidencia por cita concertada debe llevar el día de la cita (fecha).")
        incidencia = _causa(1, motivo, t.codigos.etiqueta("incidencia_electricidad", motivo), texto)
        datos = {"FechaIncidencia": t.hoy, "FechaPrevistaAccion": fecha, "Incidencia": incidencia}
        self.responder(t, self.PASO_DE_INCIDENCIA, "IncidenciasATRDistribuidor", datos)

    def leer_respuesta(self, datos: Datos) -> str:
        return str(datos["ContestacionIncidencia"])

    def enviar_rechazo_en_campo(self, t: Tramite, motivo: Motivo, texto: str, tipo_cierre: str) -> None:
        self.responder(t, self.PASO_DE_RECHAZO_EN_CAMPO, "Rechazo", self.rechazos(t, [motivo], texto))


def _causa(numero: int, codigo: str, descripcion: str, texto: str) -> Datos:
    comentarios = f"{frases(descripcion)} {texto}" if texto else descripcion
    return {"Secuencial": numero, "CodigoMotivo": codigo, "Comentarios": comentarios}
