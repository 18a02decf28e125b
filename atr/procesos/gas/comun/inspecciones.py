"""What the result of an inspection allows, and the points whose critical defects nobody has dealt with."""

from collections.abc import Sequence
from datetime import date

from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Defecto, Hallazgo
from maestras.models.puntos import DEFECTOS_CRITICOS, DEFECTOS_MENORES, SIN_DEFECTOS, SIN_INSPECCION
from maestras.registro import hallazgos
from maestras.registro.defectos import criticos_sin_cerrar

# A rejection in the field, whose code also stands for a defect that nobody named, and an incidence.
POR_ANOMALIA, POR_DEFICIENCIA = "R84", "909"


def exigir_que_se_pueda_anotar(s: Proceso, t: Tramite, resultado: str) -> None:
    """A failed visit is no inspection, and gas is never turned on with critical defects."""
    if resultado in SIN_INSPECCION:
        causa = f"no ha habido inspección: {_salida(s)}"
    elif _da_gas(s) and resultado in DEFECTOS_CRITICOS:
        causa = f"no se puede dar gas: {_salida_con_defectos(s)}"
    else:
        return
    raise ErrorDeNegocio(
        f"Con el resultado «{t.codigos.rotulo('resultado_inspeccion', resultado)}» {causa} (resultado_inspeccion).",
        campo="resultado_inspeccion",
    )


def exigir_que_casen(s: Proceso, defectos: Sequence[Defecto], resultado: str) -> None:
    """The defects that an activation names, with its inspection's result, if it has one."""
    critico = next((uno for uno in defectos if uno.critico), None)
    if critico and _da_gas(s):
        raise ErrorDeNegocio(
            f"Con el defecto {critico} no se puede dar gas: {_salida_con_defectos(s)} (defectos).", campo="defectos"
        )
    if (defectos and resultado in SIN_DEFECTOS) or (critico and resultado == DEFECTOS_MENORES):
        texto = f"El resultado {resultado} de la inspección no casa con el defecto {critico or defectos[0]} (defectos)."
        raise ErrorDeNegocio(texto, campo="defectos")


def recordar_la_anomalia(s: Proceso, t: Tramite, motivo: str) -> None:
    """One that kept the gas off is critical, even if nobody named it."""
    if motivo not in (POR_ANOMALIA, POR_DEFICIENCIA) or not _da_gas(s):
        return
    if not any(uno.solicitud == s.identificador for uno in hallazgos.pendientes(s.suministro)):
        _anotar_sin_detalle(s, t, "Anomalía sin detallar, que impidió dar gas")
        if motivo == POR_DEFICIENCIA:
            s.revisar_avisos(t)


def recordar_que_se_reabrio(s: Proceso, t: Tramite, cerrado_el: date) -> str:
    """For a closure that is typed after the gas was turned back on. Return its line for the history."""
    if s.suministro.cortado or not s.suministro.contratado:
        return ""
    texto = f"Se volvió a dar gas después del cierre del {dia(cerrado_el)}"
    _anotar_sin_detalle(s, t, texto)
    return f"{texto}: queda como defecto crítico, hasta que se cierre de nuevo o se compruebe la instalación"


def _anotar_sin_detalle(s: Proceso, t: Tramite, descripcion: str) -> None:
    anomalia = Defecto(codigo=POR_ANOMALIA, descripcion=descripcion, critico=True)
    hallazgos.anotar(t.borrador, s.suministro, [anomalia], t.hoy, s.identificador)


def _da_gas(s: Proceso) -> bool:
    return s.reconecta or not s.suministro.contratado


def _salida(s: Proceso) -> str:
    return f"{'abra una incidencia, o rechace' if 'A25' in s.MENSAJES else 'rechace'} la solicitud en campo"


def _salida_con_defectos(s: Proceso) -> str:
    incidencia = f"abra una incidencia {POR_DEFICIENCIA}, o " if "A25" in s.MENSAJES else ""
    return f"{incidencia}rechace la solicitud en campo con {POR_ANOMALIA}, y marque sus defectos"


# For `SIGUE_VALIENDO`


def defectos_criticos(s: Proceso, t: Tramite, fecha: date) -> str | None:
    if s.punto is None or not (criticos := criticos_sin_cerrar(s.punto)):
        return None
    return f"{_hallazgo(criticos)}. No consta que se haya cerrado, subsanado ni vuelto a inspeccionar."


def abre_con_defectos(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """For an alta or a reopening. A closure made the point safe, but mended nothing."""
    if s.punto is None or s.punto.con_suministro or not (criticos := hallazgos.criticos(s.punto)):
        return None
    return f"{_hallazgo(criticos)}: compruebe que se han subsanado antes de dar gas, y anote la nueva inspección."


def _hallazgo(criticos: Sequence[Hallazgo]) -> str:
    ultimo = criticos[-1]
    donde = "el punto" if ultimo.codigo else "la última inspección del punto"
    return f"Defectos críticos en {donde}{f', del {dia(ultimo.fecha)}' if ultimo.fecha else ''}"
