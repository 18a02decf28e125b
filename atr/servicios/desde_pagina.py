"""An action sent from a page: it does only what the clerk saw, and tells all that is wrong with it at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from django import forms
from django.core.files import File

from atr.flujos.activacion import Activable
from atr.nucleo.ensayo import ensayar
from atr.nucleo.fechas import dia
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite, tramitar
from atr.servicios import adjuntos, operaciones, vistazos
from maestras.auditoria import anotable
from maestras.campos_de_formulario import CampoCodigo
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import Lectura
from maestras.registro.frases import nombrados
from maestras.registro.lecturas import FaltaLectura, Metodo, cifra, lectura_del_dia


class YaHecha(ErrorDeNegocio):
    """The same action with the same data, as after going back to a form that was sent."""


@dataclass(frozen=True, slots=True)
class Visto:
    """What the form showed."""

    version: int
    # The reading that it proposed, as `sena_de` gives it. None if it is not a form that proposes one.
    lectura: str | None = None
    # Whether the clerk has been told that it is a repeat, and wants it.
    repetir: bool = False


def ejecutar(
    pk: int, nombre: str, valores: Mapping[str, Any], visto: Visto, *, actor: Actor, foto: File | None = None
) -> Proceso:
    adjunto = adjuntos.leer(foto, solo_fotos=True) if foto else None

    def comprobar(solicitud: Proceso, t: Tramite, campos: Mapping[str, Any]) -> None:
        if visto.lectura is not None and isinstance(solicitud, Activable):
            _exigir_la_lectura_vista(solicitud, t, campos, visto.lectura)
        if not visto.repetir:
            _exigir_que_sea_nueva(solicitud, t, nombre, campos)
        if adjunto:
            adjuntos.anadir(t, pk, adjunto)

    return tramitar(partial(operaciones.ejecutar_en, pk, nombre, valores, visto.version, antes=comprobar), actor)


def lectura_propuesta(solicitud: Activable, metodo: Metodo) -> Lectura | None:
    """The one that is sent if neither a reading nor a date is typed."""
    try:
        return lectura_del_dia(solicitud.suministro, solicitud.fecha_de_activacion(reloj.hoy()), metodo)
    except FaltaLectura:
        return None


def sena_de(lectura: Lectura | None) -> str:
    return f"{lectura.fecha} {lectura.tipo} {cifra(lectura.total)}" if lectura else ""


def exigir_la_lectura_marcada(s: Any, t: Tramite, campos: Mapping[str, Any], vista: str) -> None:
    """A tick stands for one reading of one day."""
    fecha = campos.get("fecha") or s.fecha_de_activacion(t.hoy)
    if "lectura" in campos:
        raise ErrorDeNegocio("Ha marcado la lectura propuesta y ha escrito otra: deje solo una (lectura).")
    if not vista.startswith(str(fecha)):
        raise ErrorDeNegocio(f"La lectura que marcó no es la del {dia(fecha)}: escriba la de ese día (lectura).")
    _exigir_la_lectura_vista(s, t, campos, vista)


def _exigir_la_lectura_vista(s: Activable, t: Tramite, campos: Mapping[str, Any], vista: str) -> None:
    su_dia = s.fecha_de_activacion(t.hoy)
    if "lectura" in campos or campos.get("fecha", su_dia) != su_dia:
        return
    if (ahora := lectura_propuesta(s, t.metodo)) and sena_de(ahora) != vista:
        raise ErrorDeNegocio(
            f"La lectura que se propone ha cambiado desde que abrió la página, y ahora es {cifra(ahora.total)}. "
            "No se ha enviado nada: repita la activación si es correcta, o anote otra.",
            codigo="otra_lectura",
            campo="lectura",
        )


def _exigir_que_sea_nueva(s: Proceso, t: Tramite, nombre: str, campos: Mapping[str, Any]) -> None:
    """An action that changes the state bars its own repeat."""
    ultimo = s.eventos.filter(accion=nombre).last()
    if ultimo is None or ultimo.antes != ultimo.despues or ultimo.momento.astimezone(t.ahora.tzinfo).date() != t.hoy:
        return
    valores = {campo: anotable(valor) for campo, valor in campos.items() if campo != "texto"}
    if valores == (ultimo.valores or {}) and campos.get("texto", "") in ultimo.detalle:
        raise YaHecha(
            f"{ultimo.actor} ya hizo esto hoy a las {ultimo.momento.astimezone(t.ahora.tzinfo):%H:%M}, "
            "con los mismos datos, y no se ha repetido."
        )


# All the errors in one round


def campos_de(error: ErrorDeNegocio, formulario: forms.Form) -> list[str]:
    """Those of the form that it blames."""
    culpados = dict.fromkeys([error.campo, *nombrados(str(error), formulario.fields)])
    return [nombre for nombre in culpados if nombre in formulario.fields and not formulario[nombre].is_hidden]


def errores_de_las_reglas(
    paso: Callable[[Mapping[str, Any], Tramite], object], formulario: forms.Form, primero: ErrorDeNegocio | None
) -> list[ErrorDeNegocio]:
    """`primero`, or none if the form itself is wrong, and those that would follow once that was mended.

    A step stops at its first error. So it is rehearsed with a stand-in for each field that has been blamed, and
    nothing is kept. The search ends at an error that blames no new field, since a stand-in may be its cause.
    """
    if primero and not campos_de(primero, formulario) and formulario.data.get("fecha"):
        # A guard names no field. If another day changes its answer, it is about the day.
        con_otra = _error_de(partial(paso, {**formulario.data, "fecha": ""}))
        primero.campo = "fecha" if str(con_otra) != str(primero) else primero.campo
    errores = [primero] if primero else []
    nuevos = campos_de(primero, formulario) if primero else [uno.name for uno in formulario if uno.errors]
    valores, suplidos = dict(formulario.data), set[str]()
    while nuevos:
        suplidos.update(nuevos)
        valores |= {campo: _suplente(formulario.fields[campo], valores.get(campo)) for campo in nuevos}
        if "lectura" in suplidos and "confirmar" in formulario.fields:
            valores["confirmar"] = "S"
        error = _error_de(partial(paso, valores))
        nuevos = campos_de(error, formulario) if error else []
        if error is None or not nuevos or suplidos.intersection(nuevos):
            break
        # With another date or number, what was typed beside it might be right.
        con_cifras = any(isinstance(formulario.fields[campo], forms.IntegerField) for campo in suplidos)
        if isinstance(error, FaltaDato) or not (con_cifras or "fecha" in suplidos):
            errores.append(error)
    return errores or _de_su_fecha(paso, formulario)


def _de_su_fecha(paso: Callable[[Mapping[str, Any], Tramite], object], formulario: forms.Form) -> list[ErrorDeNegocio]:
    """A required choice has no stand-in. But a day that its first and its last option both refuse is wrong."""
    listas = {
        uno.name: [codigo for codigo, _ in uno.field.choices if codigo]  # type: ignore[union-attr, misc]
        for uno in formulario
        if uno.errors and isinstance(uno.field, CampoCodigo) and uno.field.required
    }
    if not (listas and all(listas.values()) and formulario.data.get("fecha")):
        return []
    extremos = ({nombre: codigos[puesto] for nombre, codigos in listas.items()} for puesto in (0, -1))
    uno, otro = (_error_de(partial(paso, {**formulario.data, **elegidos})) for elegidos in extremos)
    de_una_regla = uno is not None and not isinstance(uno, operaciones.CamposErroneos)
    return [uno] if uno and de_una_regla and str(uno) == str(otro) and campos_de(uno, formulario) == ["fecha"] else []


def lo_que_faltara(formulario: FormularioDeAccion, t: Tramite) -> list[ErrorDeNegocio]:
    """The facts that an activation will lack, beyond its form's required fields. `t` comes from `para_mirar`."""
    s, faltas = formulario.solicitud, list[ErrorDeNegocio]()
    valores: dict[str, Any] = {campo.name: campo.initial for campo in formulario if isinstance(campo.initial, str)}
    valores |= {"confirmar": "S"} if "confirmar" in formulario.fields else {}
    nuevos = [nombre for nombre, campo in formulario.fields.items() if campo.required and nombre not in valores]
    while True:
        valores |= {nombre: _suplente(formulario.fields[nombre], None) for nombre in nuevos}
        relleno = type(formulario)(valores, solicitud=s, codigos=formulario.codigos)
        if not relleno.is_valid():
            return faltas
        campos = {campo: valor for campo, valor in relleno.cleaned_data.items() if valor not in (None, "")}
        error = vistazos.error_al_activar(s, campos, t)
        if not isinstance(error, FaltaDato):
            return faltas
        culpados = campos_de(error, formulario)
        nuevos = [campo for campo in culpados if campo not in valores]
        # One that blames only stand-ins may be their doing.
        faltas += [error] if nuevos or not culpados else []
        if not nuevos:
            return faltas


def _suplente(campo: forms.Field, escrito: Any) -> Any:
    if isinstance(campo.widget, forms.CheckboxInput):
        return "S"
    if isinstance(campo, forms.ChoiceField):
        # What a required one says decides what else is needed.
        return "" if campo.required else next((codigo for codigo, _ in campo.widget.choices if codigo), "")
    if isinstance(campo, forms.DateField):
        return "" if escrito else reloj.hoy()
    return "00:00" if isinstance(campo, forms.TimeField) else str(max(getattr(campo, "min_value", None) or 0, 1))


def _error_de(trabajo: Callable[[Tramite], object]) -> ErrorDeNegocio | None:
    try:
        ensayar(trabajo)
    except ErrorDeNegocio as error:
        return error
    return None
