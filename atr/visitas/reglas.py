"""Which requests can have a visit, and on which days."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any, NamedTuple

from atr.flujos.activacion import TRAS_ACEPTAR
from atr.flujos.agenda import fecha_no_valida
from atr.flujos.campo import ConCampo
from atr.flujos.cese import Cese
from atr.models import Estado, Visita
from atr.nucleo.avisos_al_consumidor import Destinatario
from atr.nucleo.ensayo import vistazo
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.calendario import UN_DIA


class OtraVisita(NamedTuple):
    """How a request that is not field work, such as a claim, comes to have visits."""

    # It is asked of any request. While it holds, `citar` is offered; once it does not, the booking is cancelled.
    cuando: Callable[[Any], bool]
    # Whom to tell. None is the point's holder.
    destinatario: Callable[[Any], Destinatario | None] = lambda s: None


OTRAS: list[OtraVisita] = []


def admite_visita(s: Proceso) -> bool:
    if not (s.abierta and s.punto_id):
        return False
    if not isinstance(s, ConCampo):
        return any(otra.cuando(s) for otra in OTRAS)
    de_oficina = s.espera_a_id or (s.tipo in s.TIPOS_SIN_VISITA and not s.trabajos_iniciados)
    return s.estado == Estado.POR_RECONECTAR or (s.estado in TRAS_ACEPTAR and not de_oficina)


def desconecta(s: Proceso) -> bool:
    return isinstance(s, Cese) and s.desconecta and not s.reconecta


def es_un_corte(s: Proceso) -> bool:
    return isinstance(s, Cese) and s.es_por_impago and not s.reconecta


def conserva_el_suministro(s: Proceso, t: Tramite) -> bool:
    """Whether its consumer asked to keep the supply until a day still to come. That outlives the visit."""
    return desconecta(s) and t.hoy < (s.aplazada_hasta or date.min)


def por_que_no_pudo_fallar(s: Proceso, hoy: date, resultado: str) -> str:
    if desconecta(s) and not s.adelantable and s.fecha_prevista and hoy < s.fecha_prevista:
        return f"Nadie debía ir antes de su fecha prevista, el {dia(s.fecha_prevista)}."
    if s.fecha_visita and hoy < s.fecha_visita and resultado == Visita.Resultado.AUSENTE and not s.reconecta:
        return f"La visita es el {dia(s.fecha_visita)}: hoy el consumidor no tenía que estar."
    return ""


def limite(s: Proceso) -> date | None:
    return s.fecha_comprometida if s.estado == Estado.POR_RECONECTAR else s.limite_fin


def exigir_dia_permitido(s: Proceso, t: Tramite, fecha: date) -> None:
    """Whatever would refuse the work on that day refuses its visit. Nothing stands in a reconnection's way."""
    if not isinstance(s, ConCampo) or s.estado == Estado.POR_RECONECTAR:
        return
    try:
        with _llegado(t, fecha):
            s.antes_de_salir(t)
            s.comprobar_activacion(t, fecha)
    except ErrorDeNegocio as error:
        raise ErrorDeNegocio(str(error), codigo=error.codigo, campo="fecha") from None


@contextmanager
def _llegado(t: Tramite, fecha: date) -> Iterator[None]:
    hoy, t.hoy = t.hoy, fecha
    try:
        yield
    finally:
        t.hoy = hoy


def exigir_lo_debido_al_consumidor(s: Proceso, t: Tramite, fecha: date) -> None:
    """Of any day that the consumer did not ask for, by whatever action it is booked."""
    if s.estado == Estado.EN_INCIDENCIA and not s.aplazada_hasta:
        if s.limite_espera and fecha > s.limite_espera:
            raise fecha_no_valida(
                f"Su incidencia caduca tras el {dia(s.limite_espera)}: cite antes de ese día, o ciérrela primero."
            )
    elif desconecta(s) and s.aplazada_hasta and fecha < s.aplazada_hasta:
        raise fecha_no_valida(
            f"El consumidor ha pedido que no se haga hasta el {dia(s.aplazada_hasta)}. "
            "Si ahora pide otro día, indíquelo al citar (a_peticion)."
        )
    elif s.reconecta and fecha not in (s.fecha_visita, s.aplazada_hasta):
        _exigir_que_no_retrase_la_reconexion(s, t, fecha)


def _exigir_que_no_retrase_la_reconexion(s: Proceso, t: Tramite, fecha: date) -> None:
    # A switch's own limit may be weeks away.
    tope = (limite(s) if isinstance(s, Cese) else s.fecha_prevista) or t.hoy
    if fecha > (tope := tope if tope >= t.hoy else t.hoy + UN_DIA):
        raise fecha_no_valida(
            f"Una reconexión no puede citarse después del {dia(tope)}, salvo que lo pida el consumidor (a_peticion)."
        )


def exigir_dia_habil(s: Proceso, t: Tramite, fecha: date) -> None:
    if not (s.reconecta or t.calendario.del_punto(s.suministro).es_habil(fecha)):
        raise fecha_no_valida(
            f"El {dia(fecha)} no es día hábil donde está el punto. Si la cuadrilla va a ir, confírmelo (confirmar)."
        )


def reparos(s: Proceso, dias: Iterable[date]) -> dict[date, str]:
    """Why an ordinary booking would be refused on each day, or a blank. It changes nothing."""
    causas = dict.fromkeys(dias, "")
    with vistazo(s) as t:
        for fecha in causas:
            try:
                for exigir in (exigir_dia_permitido, exigir_lo_debido_al_consumidor, exigir_dia_habil):
                    exigir(s, t, fecha)
            except ErrorDeNegocio as error:
                causas[fecha] = str(error)
    return causas
