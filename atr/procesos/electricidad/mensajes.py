"""The messages that all electricity processes have in common."""

from collections.abc import Sequence
from typing import ClassVar

from atr.flujos import reglas_de_fecha
from atr.flujos.campo import ConCampo
from atr.formatos.datos import Datos
from atr.formatos.sobres import ELECTRICIDAD, cabecera_de_electricidad
from atr.nucleo.acciones import frases
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite

COMPROBACIONES_DE_FECHA = (
    ("85", reglas_de_fecha.trae_la_fecha),
    ("46", reglas_de_fecha.no_es_retroactiva),
    ("C5", reglas_de_fecha.no_es_lejana),
)


class DeElectricidad(Proceso):
    SECTOR = ELECTRICIDAD
    HABILES_PARA_RESPONDER = 5
    MAX_TEXTO = 3500
    PASO_DE_RESPUESTA: ClassVar[str] = "02"

    class Meta(MetaProceso):
        pass

    def responder(self, t: Tramite, paso: str, esquema: str, datos: Datos) -> None:
        cabecera = cabecera_de_electricidad(
            emisor=t.distribuidora.codigo_electricidad,
            destinatario=self.emisor,
            proceso=self.MENSAJE.split("/")[1],
            paso=paso,
            ahora=t.ahora,
            referencia=self.referencia,
            secuencia=self.secuencia,
            cups=self.datos["CUPS"],
        )
        self.despachar(t, self.agente, esquema, paso, cabecera, datos)

    def enviar_rechazo(self, t: Tramite, motivos: Sequence[Motivo], texto: str) -> None:
        self.responder(t, self.PASO_DE_RESPUESTA, "Rechazo", self.rechazos(t, motivos, texto))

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

    class Meta(MetaProceso):
        pass

    def enviar_incidencia(self, t: Tramite, motivo: str, texto: str) -> None:
        incidencia = _causa(1, motivo, t.codigos.etiqueta("incidencia_electricidad", motivo), texto)
        self.responder(t, "03", "IncidenciasATRDistribuidor", {"FechaIncidencia": t.hoy, "Incidencia": incidencia})

    def leer_respuesta(self, datos: Datos) -> str:
        return str(datos["ContestacionIncidencia"])

    def enviar_rechazo_en_campo(self, t: Tramite, motivo: Motivo, texto: str, tipo_cierre: str) -> None:
        self.responder(t, "04", "Rechazo", self.rechazos(t, [motivo], texto))


def _causa(numero: int, codigo: str, descripcion: str, texto: str) -> Datos:
    comentarios = f"{frases(descripcion)} {texto}" if texto else descripcion
    return {"Secuencial": numero, "CodigoMotivo": codigo, "Comentarios": comentarios}
