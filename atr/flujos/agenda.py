"""The foreseen date of a request that may need a crew: Relevo's, the point's holidays, and staff's."""

from dataclasses import replace
from datetime import date, timedelta

from atr.flujos import prioridad
from atr.flujos.activacion import Activable
from atr.models import Espera
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.calendario import UN_DIA

MAXIMO_APLAZAMIENTO = timedelta(days=90)


def fecha_no_valida(texto: str) -> ErrorDeNegocio:
    return ErrorDeNegocio(texto, codigo="fecha_no_valida", campo="fecha")


def exigir_fecha_cercana(t: Tramite, fecha: date, desde: date | None = None) -> None:
    """A date that staff type is neither past nor so far ahead that it must be a slip."""
    if fecha < t.hoy:
        raise fecha_no_valida(f"La fecha ({dia(fecha)}) no puede haber pasado.")
    if fecha > (tope := max(t.hoy, desde or t.hoy) + MAXIMO_APLAZAMIENTO):
        raise fecha_no_valida(
            f"La fecha ({dia(fecha)}) no puede estar a más de {MAXIMO_APLAZAMIENTO.days} días: "
            f"como muy tarde, el {dia(tope)}. Revise el año."
        )


def prever(s: Activable, t: Tramite) -> Prevision:
    assert s.FECHAS.prever
    return s.FECHAS.prever(s, t)


def fijar(s: Activable, t: Tramite, del_personal: date | None) -> str:
    """On accepting it. Return its line for the history."""
    ajustar = s.FECHAS.ajustar
    detalle = s.adoptar(prevision := ajustar(s, t, prever(s, t)))
    if (visita := dia_de_visita(s, t, prevision.fecha)) != prevision.fecha:
        porque = f"{prevision.porque}, pero el {dia(prevision.fecha)} es festivo donde está el punto"
        detalle = s.adoptar(ajustar(s, t, replace(prevision, fecha=visita, porque=porque)))
    if del_personal and del_personal != s.fecha_prevista:
        minima = s.fecha_minima
        detalle = s.adoptar(_a_mano(s, t, del_personal))
        s.fecha_minima = minima
    if s.FECHAS.retroactiva and not del_personal and (efecto := s.FECHAS.retroactiva(s, t)):
        s.fecha_retroactiva, detalle = efecto, f"{detalle} Tendrá efecto desde el {dia(efecto)}."
    return detalle


def _a_mano(s: Activable, t: Tramite, fecha: date) -> Prevision:
    exigir_fecha_cercana(t, fecha, s.obras_hasta)
    pedida = prever(s, t)
    dada = s.FECHAS.ajustar(s, t, replace(pedida, fecha=fecha, motivo="", movida=True, porque="la fija el personal"))
    if dada.fecha != fecha:
        raise fecha_no_valida(f"La fecha prevista no puede ser el {dia(fecha)}: {dada.porque} ({dia(dada.fecha)}).")
    if s.fecha_minima and fecha < min(s.fecha_minima, pedida.fecha) and not pedida.cuanto_antes:
        raise fecha_no_valida(f"La fecha prevista no puede ser anterior a la solicitada, el {dia(pedida.fecha)}.")
    if (limite := _limite_legal(s, t)) and fecha > (tope := max(limite, s.fecha_prevista or limite)):
        raise fecha_no_valida(f"La fecha prevista no puede pasar del límite para activarla, el {dia(tope)}.")
    return dada


def cambiar(s: Activable, t: Tramite, fecha: date) -> None:
    """By staff, later and either way. The legal limit stays where it was."""
    if s.fecha_minima and fecha < s.fecha_minima:
        raise fecha_no_valida(
            f"La nueva fecha prevista no puede ser anterior al {dia(s.fecha_minima)}, "
            "el primer día que permiten lo solicitado y sus plazos."
        )
    exigir_fecha_cercana(t, fecha, s.obras_hasta)
    if s.familia == prioridad.CAMBIO:
        # A reconnection's 48 hours may already have taken it further.
        tope = max(prioridad.adelantar_el_cambio(t, s, Prevision(fecha, "")).fecha, s.fecha_minima or t.hoy)
        if fecha > tope:
            raise fecha_no_valida(
                f"La nueva fecha prevista no puede pasar del {dia(tope)}: "
                "el cambio mantiene paralizados una baja, un corte o un traspaso, y no puede ir después."
            )
    s.fecha_prevista = fecha


def dia_de_visita(s: Activable, t: Tramite, fecha: date) -> date:
    """The point's next working day or, if that would miss a legal limit that `fecha` meets, its last one before."""
    if not (s.FECHAS.elige_el_dia or visita_cuanto_antes)(s, t):
        return fecha
    calendario = t.calendario.del_punto(s.suministro)
    if calendario.es_habil(fecha):
        return fecha
    despues, limite = calendario.primer_habil_desde(fecha), _limite_legal(s, t)
    if limite is None or not fecha <= limite < despues:
        return despues
    anteriores = (fecha - UN_DIA * n for n in range(1, (fecha - t.hoy).days + 1))
    return next(filter(calendario.es_habil, anteriores), fecha)


def visita_cuanto_antes(s: Activable, t: Tramite) -> bool:
    """Whether a crew must go, on a day of the distributor's choosing. A reconnection waits for no holiday."""
    if not s.adelantable or s.reconecta:
        return False
    return not s.SE_ACTIVA_SOLA_SALVO or s.por_que_espera(t) is Espera.CAMPO


def _limite_legal(s: Activable, t: Tramite) -> date | None:
    return s.PLAZOS.tope_del_personal(s, t) if s.PLAZOS.tope_del_personal else None
