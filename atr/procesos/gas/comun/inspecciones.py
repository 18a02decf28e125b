"""What the result of an inspection allows, and the points whose critical defects nobody has dealt with."""

from datetime import date

from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import PuntoSuministro
from maestras.models.puntos import DEFECTOS_CRITICOS, SIN_INSPECCION
from maestras.registro.defectos import siguen_sin_resolver


def exigir_que_se_pueda_anotar(s: Proceso, t: Tramite, resultado: str) -> None:
    """A failed visit is no inspection, and gas is never turned on with critical defects."""
    da_gas = s.reconecta or not s.suministro.contratado
    if resultado in SIN_INSPECCION:
        causa = "no ha habido inspección"
    elif da_gas and resultado in DEFECTOS_CRITICOS:
        causa = "no se puede dar gas"
    else:
        return
    salida = "abra una incidencia, o rechace" if "A25" in s.MENSAJES else "rechace"
    raise ErrorDeNegocio(
        f"Con el resultado «{t.codigos.rotulo('resultado_inspeccion', resultado)}» {causa}: "
        f"{salida} la solicitud en campo (resultado_inspeccion).",
        campo="resultado_inspeccion",
    )


# For `SIGUE_VALIENDO`


def defectos_criticos(s: Proceso, t: Tramite, fecha: date) -> str | None:
    if s.punto is None or not siguen_sin_resolver(s.punto):
        return None
    return f"{_hallazgo(s.punto)}. No consta que se haya cerrado ni vuelto a inspeccionar."


def abre_con_defectos(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """For an alta or a reopening. A closure made the point safe, but mended nothing."""
    if s.punto is None or s.punto.con_suministro or not s.punto.con_defectos_criticos:
        return None
    return f"{_hallazgo(s.punto)}: compruebe que se han subsanado antes de dar gas, y anote la nueva inspección."


def _hallazgo(punto: PuntoSuministro) -> str:
    cuando = f", del {dia(punto.fecha_inspeccion)}" if punto.fecha_inspeccion else ""
    return f"Defectos críticos en la última inspección del punto{cuando}"
