"""A1_03 and A1_46: the two messages that annul a gas request."""

from typing import Any, ClassVar

from atr.flujos import anulacion
from atr.flujos.anulacion import Anulacion
from atr.formatos.datos import Datos
from atr.nucleo.adelantadas import Sena
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas.mensajes import ACEPTADA, DeGas, resultado

_DEL_OBJETIVO = ("operationtype", "claimtype", "claimsubtype", "nationality", "documenttype", "documentnum")


class AnulacionDeGas(DeGas, Anulacion):
    # The process that each `annulmentreason` annuls.
    ANULA: ClassVar[dict[str, str]]
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "annulmentreason", "motivo_anulacion"
    NO_EXISTE, YA_EMPEZADA = "R41", "R42"
    COMPROBACIONES = (
        ("R41", anulacion.existe),
        ("R42", anulacion.sin_activar),
        ("R42", anulacion.sin_empezar),
        ("R39", anulacion.sin_otra_pendiente),
    )

    class Meta(MetaProceso):
        pass

    def enviar_aprobacion(self, t: Tramite, texto: str) -> None:
        self.responder(t, "A2", resultado(t, ACEPTADA), extrainfo=texto)

    def responder(self, t: Tramite, paso: str, *partes: Datos, **datos: Any) -> None:
        super().responder(t, paso, self._del_objetivo(t) if self.vinculada_id else {}, *partes, **datos)

    def _del_objetivo(self, t: Tramite) -> Datos:
        """What the annulment did not say of it."""
        objetivo = self.objetivo(t)
        suyos = {campo: objetivo.datos.get(campo) for campo in _DEL_OBJETIVO} | {"cups": objetivo.cups}
        return {c: valor for c, valor in suyos.items() if c not in self.datos} | {"reqcodetoanul": objetivo.codigo}


@registrar
class AnulacionDeContratacion(AnulacionDeGas):
    CODIGO, NUMERO, TITULO = "A1_03", "03", "Anulación de contratación"
    MENSAJE = "A103"
    ENVIA = ("A203",)
    ANULA = {"037": "A1_42", "002": "A1_02", "019": "A1_41", "003": "A1_05", "018": "A1_38", "004": "A1_04"}

    class Meta(MetaProceso):
        pass

    @property
    def sena(self) -> Sena:
        return Sena(self.ANULA.get(self.tipo, ""), self.emisor, "cups", self.cups)

    def cita_otra(self, objetivo: Proceso) -> bool:
        return int(self.datos.get("comreferencenumanul", objetivo.referencia)) != int(objetivo.referencia)

    def discrepancia(self, objetivo: Proceso) -> str:
        if self.cita_otra(objetivo):
            referencia = self.datos["comreferencenumanul"]
            return f"La anulación cita la referencia {referencia}, pero la solicitud en curso es {objetivo}."
        return ""


@registrar
class AnulacionDeActuacion(AnulacionDeGas):
    CODIGO, NUMERO, TITULO = "A1_46", "46", "Anulación de actuación o reclamación"
    MENSAJE = "A146"
    ENVIA = ("A246",)
    ANULA = {"101": "A1_44", "102": "A1_48"}

    class Meta(MetaProceso):
        pass

    @property
    def sena(self) -> Sena:
        return Sena(self.ANULA.get(self.tipo, ""), self.emisor, "referencia", self.datos["comreferencenumdes"])
