"""The steps that electricity's processes share. Each is told which of the process's `MENSAJES` it sends."""

from collections.abc import Callable, Sequence
from datetime import date

from atr.formatos.datos import Datos
from atr.nucleo.acciones import frases
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.proceso import Proceso, Tramite
from maestras.herramientas.errores import FaltaDato

# Table 55.
CUANTO_ANTES, EN_CICLO, A_FECHA_FIJA, TRAS_ACTUACION_EN_CAMPO = "A0", "L0", "F0", "C0"
# Table 28.
CITA_CONCERTADA = "08"


def rechazos(s: Proceso, t: Tramite, motivos: Sequence[Motivo], texto: str) -> Datos:
    causas = [_causa(numero, uno.codigo, s.describir(t, uno), texto) for numero, uno in enumerate(motivos, 1)]
    return {"FechaRechazo": t.hoy, "Rechazo": causas}


def rechazo(clave: str) -> Callable[[Proceso, Tramite, Sequence[Motivo], str], None]:
    return lambda s, t, motivos, texto: s.enviar(t, clave, rechazos(s, t, motivos, texto))


def rechazo_en_campo(clave: str) -> Callable[[Proceso, Tramite, Motivo, str, str], None]:
    return lambda s, t, motivo, texto, cierre: s.enviar(t, clave, rechazos(s, t, [motivo], texto))


def incidencia(clave: str) -> Callable[[Proceso, Tramite, str, str, date | None], None]:
    def enviar(s: Proceso, t: Tramite, motivo: str, texto: str, fecha: date | None) -> None:
        if motivo == CITA_CONCERTADA and fecha is None:
            raise FaltaDato("Una incidencia por cita concertada debe llevar el día de la cita (fecha).", campo="fecha")
        causa = _causa(1, motivo, t.codigos.etiqueta("incidencia_electricidad", motivo), texto)
        s.enviar(t, clave, FechaIncidencia=t.hoy, FechaPrevistaAccion=fecha, Incidencia=causa)

    return enviar


def _causa(numero: int, codigo: str, descripcion: str, texto: str) -> Datos:
    comentarios = f"{frases(descripcion)} {texto}" if texto else descripcion
    return {"Secuencial": numero, "CodigoMotivo": codigo, "Comentarios": comentarios}
