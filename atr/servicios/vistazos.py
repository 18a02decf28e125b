"""What a step would do or why it would be refused, so that a page can say it before the form is filled in."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from atr.flujos.activacion import Activable
from atr.flujos.campo import ConCampo
from atr.models import Estado
from atr.nucleo.acciones import Accion, transiciones
from atr.nucleo.ensayo import para_mirar, sin_dejar_rastro, vistazo
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso, Tramite
from atr.servicios.moldes import ACTIVAR
from atr.servicios.operaciones import acciones_permitidas
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Movimiento
from maestras.registro.aplicacion import aplicar
from maestras.registro.escritor import Origen
from maestras.tablas.calendario import UN_DIA

# How far a page looks for another day on which a step is allowed.
DIAS_ALREDEDOR = 10
# The steps that record what was done, and take its day.
_DE_LO_YA_HECHO = (ACTIVAR, "dar_de_baja")
Ensayo = Callable[[Tramite, date], None]


class Reparo(NamedTuple):
    """Why a step would be refused as it stands. It is advice: the step decides, with the date that staff give."""

    causa: str = ""
    # Whether it is allowed today all the same, once today's date is typed.
    con_la_de_hoy: bool = False
    # The first day on which it will be, and whether it could have been done on an earlier one.
    desde: date | None = None
    otro_dia: bool = False

    @property
    def con_alguna_fecha(self) -> bool:
        return self.con_la_de_hoy or self.otro_dia


def reparos(solicitud: Proceso, posibles: Collection[str], t: Tramite) -> dict[str, Reparo]:
    """By action, for those of `posibles` that have any. `t` comes from `para_mirar`."""
    ensayos: dict[str, Ensayo] = solicitud.ensayos() if isinstance(solicitud, Activable) else {}
    ensayos["denegar_anulacion"] = lambda t, fecha: solicitud.ejecutora(t).exigir_que_pueda_haber_empezado(t)
    hallados = {nombre: _reparo(solicitud, nombre, ensayos[nombre], t) for nombre in ensayos.keys() & posibles}
    return {nombre: uno for nombre, uno in hallados.items() if uno.causa}


def ofrecidas(solicitudes: Sequence[Proceso], actor: Actor, *otras: Proceso) -> dict[Proceso, dict[str, Accion]]:
    """For a list, the actions of each that the actor can take today. `otras` are those that their guards may read."""
    t, halladas = para_mirar(*solicitudes, *otras), {}
    for s in solicitudes:
        permitidas = acciones_permitidas(s, actor)
        vedadas = {nombre for nombre, uno in reparos(s, permitidas, t).items() if not uno.con_alguna_fecha}
        halladas[s] = {nombre: accion for nombre, accion in permitidas.items() if nombre not in vedadas}
    return halladas


def _reparo(s: Proceso, nombre: str, ensayo: Ensayo, t: Tramite) -> Reparo:
    def causa(hoy: date, fecha: date) -> str:
        try:
            with sin_dejar_rastro(t):
                t.hoy = hoy
                ensayo(t, fecha)
        except ErrorDeNegocio as error:
            return str(error)
        return ""

    hoy = t.hoy
    su_dia = s.fecha_de_activacion(hoy) if isinstance(s, Activable) else hoy
    if not (de_hoy := causa(hoy, su_dia)):
        return Reparo()
    if su_dia != hoy and not causa(hoy, hoy):
        return Reparo(de_hoy, con_la_de_hoy=True)
    primero, desde, anterior = max(hoy + UN_DIA, s.fecha_prevista or hoy), None, de_hoy
    for dia in (primero + UN_DIA * n for n in range(DIAS_ALREDEDOR)):
        if not (suya := causa(dia, dia)):
            desde = dia
        # A cause that does not change with the day is not about the day.
        if desde or suya == anterior:
            break
        anterior = suya
    pasados = {s.fecha_prevista or hoy, *(hoy - UN_DIA * n for n in range(1, DIAS_ALREDEDOR))}
    otro_dia = nombre in _DE_LO_YA_HECHO and any(
        not causa(hoy, dia) for dia in sorted(pasados, reverse=True) if dia < hoy
    )
    return Reparo(de_hoy, desde=desde, otro_dia=otro_dia)


def impedidas(solicitud: Proceso, posibles: Collection[str]) -> dict[str, tuple[Accion, str]]:
    """The step that would finish its course, if its state has one and a condition stands in the way, with why."""
    halladas = {}
    for paso in transiciones(type(solicitud)):
        la_esperada = paso.name == ACTIVAR or paso.target == solicitud.camino[-1]
        if la_esperada and paso.source == solicitud.estado and paso.custom["accion"] and paso.name not in posibles:
            causas = (condicion.impedimento for condicion in paso.conditions if not condicion(solicitud))
            if causa := next(causas, ""):
                verbo = solicitud.palabras.verbo if paso.name == ACTIVAR else ""
                accion = replace(paso.custom["accion"], titulo=verbo or paso.custom["accion"].titulo)
                halladas[paso.name] = accion, f"{causa[0].upper()}{causa[1:]}."
    return halladas


class _Deshacer(Exception):
    pass


def error_al_activar(s: Activable, campos: Mapping[str, Any], t: Tramite) -> ErrorDeNegocio | None:
    """Its messages are written and checked, all in memory."""
    datos = dict(campos)
    try:
        with suppress(_Deshacer), sin_dejar_rastro(t), t.intento(s):
            s.llevar_a_efecto(t, datos.pop("fecha", None), datos)
            raise _Deshacer
    except ErrorDeNegocio as error:
        return error
    return None


def reparos_para_salir(solicitudes: Sequence[Proceso], dia: date) -> dict[int, str]:
    """Why a crew must not do a request's work on that day, by its id."""
    causas = {}
    with vistazo(*solicitudes) as t:
        t.hoy = dia
        for solicitud in solicitudes:
            try:
                if isinstance(solicitud, ConCampo) and solicitud.estado != Estado.POR_RECONECTAR:
                    solicitud.antes_de_salir(t)
                    solicitud.comprobar_activacion(t, dia)
                if solicitud.estado == Estado.EN_INCIDENCIA and dia < (solicitud.fecha_visita or date.max):
                    causas[solicitud.pk] = "Tiene una incidencia abierta, y ninguna visita para ese día."
            except ErrorDeNegocio as error:
                causas[solicitud.pk] = str(error)
    return causas


def movimiento_de(solicitud: Proceso, t: Tramite) -> Movimiento | None:
    """What it has changed in the register, or would change if it were activated on its day."""
    if solicitud.punto is None:
        return None
    if solicitud.estado == Estado.ACTIVADA:
        return solicitud.punto.movimientos.filter(de_solicitud=solicitud, rectifica=None).order_by("pk").last()
    if not solicitud.abierta:
        return None
    try:
        with sin_dejar_rastro(t):
            fecha = solicitud.fecha_retroactiva or max(solicitud.fecha_prevista or date.min, t.hoy)
            if efecto := solicitud.efecto_previsto(t, fecha):
                aplicar(t.borrador, solicitud.punto, efecto, Origen(t.ahora, solicitud=solicitud.identificador))
            return next(iter(t.borrador.extraer(Movimiento)), None)
    except ErrorDeNegocio:
        return None
