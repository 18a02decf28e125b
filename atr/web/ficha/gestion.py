"""An action's form, from showing it to running it. The request's page and Django admin both use it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import OperationalError
from django.forms import BoundField, Form
from django.http import HttpRequest
from django.template import TemplateDoesNotExist
from django.template.loader import get_template
from django.urls import reverse
from django.utils.html import format_html

from atr.nucleo.fechas import dia
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.permisos import SinPermiso
from atr.servicios import adjuntos, desde_pagina, operaciones, respuestas
from atr.servicios.desde_pagina import Visto
from atr.servicios.moldes import ACTIVAR
from atr.templatetags.relevo import momento
from atr.web.errores import BASE_NO_DISPONIBLE
from atr.web.ficha.lectura import Ficha, Oferta
from maestras.campos_de_formulario import CampoCodigo
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio, FalloDeLaMaquina, FaltaDato
from maestras.models import RespuestaTipo
from maestras.registro.columnas import LECTORES
from maestras.registro.frases import nombrados, sin_nombres
from maestras.registro.lecturas import cifra

_AJENOS_A_LA_ACCION = ("csrfmiddlewaretoken", "version", "lectura_vista", "repetir")
# These say nothing against what was typed.
_DE_LA_PAGINA = (operaciones.PaginaAntigua, desde_pagina.YaHecha, adjuntos.NoSeAdjunta, FalloDeLaMaquina)


@dataclass(frozen=True, slots=True)
class Tabla:
    """A form's `Cuadricula`, with its fields."""

    titulo: str
    sueltos: list[BoundField]
    columnas: Sequence[str]
    filas: list[tuple[str, list[BoundField]]]
    abierta: bool


@dataclass(frozen=True, slots=True)
class Gestion:
    oferta: Oferta
    formulario: FormularioDeAccion
    rechazo: str
    # The template with which the process adds to this form, if it has one.
    complemento: Any
    # See `Visto`.
    lectura_vista: str | None
    repetida: bool
    # What it will be refused without, and the fields that give it.
    necesita: Sequence[str] = ()
    necesarios: Collection[str] = ()

    @property
    def respuestas(self) -> list[RespuestaTipo]:
        return respuestas.para(self.oferta.nombre, self.formulario)

    @property
    def a_la_vista(self) -> list[BoundField]:
        return [campo for campo in self._sueltos if not self._se_pliega(campo)]

    @property
    def plegados(self) -> list[BoundField]:
        return [campo for campo in self._sueltos if self._se_pliega(campo)]

    @property
    def desplegar(self) -> bool:
        return self._hay_que_verlos(self.plegados)

    @property
    def tablas(self) -> list[Tabla]:
        tablas = []
        for cuadricula in self.formulario.cuadriculas:
            filas = [(titulo, self._campos(nombres)) for titulo, nombres in cuadricula.filas.items()]
            abierta = self._hay_que_verlos(self._campos(cuadricula.campos))
            tablas.append(
                Tabla(cuadricula.titulo, self._campos(cuadricula.sueltos), cuadricula.columnas, filas, abierta)
            )
        return tablas

    def _campos(self, nombres: Sequence[str]) -> list[BoundField]:
        return [self.formulario[nombre] for nombre in nombres if nombre in self.formulario.fields]

    @property
    def _sueltos(self) -> list[BoundField]:
        en_tablas = {nombre for cuadricula in self.formulario.cuadriculas for nombre in cuadricula.campos}
        return [campo for campo in self.formulario.visible_fields() if campo.name not in en_tablas]

    def _hay_que_verlos(self, campos: list[BoundField]) -> bool:
        """What was typed, or is wrong, must not be out of sight."""
        return any(campo.errors or campo.value() or campo.name in self.necesarios for campo in campos)

    def _se_pliega(self, campo: BoundField) -> bool:
        plegados = self.formulario.plegados
        return plegados is not None and campo.name.startswith(plegados[1]) and not campo.field.required


def atender(
    request: HttpRequest, pk: int, nombre: str, *, de_paso: bool = False, foto: File | None = None
) -> tuple[Ficha, Gestion | None]:
    """Without a form to show, the caller goes back to the request, where a message tells what happened.

    With `de_paso` it may go on to another page, and so the message names the request.
    """
    ficha, valores = Ficha.de(pk, request.user), None
    error: ErrorDeNegocio | None = None
    if request.method == "POST":
        valores = {campo: valor for campo, valor in request.POST.dict().items() if campo not in _AJENOS_A_LA_ACCION}
        visto = Visto(version_vista(request), request.POST.get("lectura_vista"), "repetir" in request.POST)
        try:
            solicitud = desde_pagina.ejecutar(pk, nombre, valores, visto, actor=ficha.actor, foto=foto)
        except SinPermiso:
            raise PermissionDenied from None
        except operaciones.PaginaAntigua as antigua:
            ficha = Ficha.de(pk, request.user)
            ultimo = ficha.eventos[-1]
            error = operaciones.PaginaAntigua(
                f"{antigua} Lo último: «{ultimo.titulo}», de {ultimo.actor}, el {momento(ultimo.momento)}."
            )
        except ErrorDeNegocio as rechazo:
            error = rechazo
        except OperationalError:
            error = FalloDeLaMaquina(BASE_NO_DISPONIBLE)
        else:
            hecho, ficha.hecha = f"Hecho: {_ultimo_paso(solicitud, nombre)}.", True
            if de_paso:
                url = reverse("solicitud", args=[pk])
                hecho = format_html('{} <a href="{}">{} {}</a>', hecho, url, solicitud.titulo, solicitud)
            messages.success(request, hecho)
            for advertencia in solicitud.advertencias:
                messages.warning(request, sin_nombres(advertencia))
            return ficha, None
    if nombre in ficha.ofertas:
        return ficha, _preparar(ficha, ficha.ofertas[nombre], valores, request.GET.dict(), error)
    if nombre in ficha.posibles:
        raise PermissionDenied
    imposible = "Esa acción no es posible ahora: revise el estado de la solicitud."
    messages.warning(request, sin_nombres(str(error or imposible)))
    if escrito := _escrito(ficha, nombre, valores or {}):
        messages.info(request, f"Había escrito esto, que no se ha enviado:\n{escrito}", "escrito")
    return ficha, None


def marcar(formulario: Form, errores: Sequence[ErrorDeNegocio]) -> str:
    """Put each error beside the fields that it blames. Return what is said above the form."""
    generales = []
    for error in errores:
        frase, campos = _frase(error, formulario), desde_pagina.campos_de(error, formulario)
        culpables = [campo for campo in campos if campo != "confirmar"] or campos
        if len(culpables) == 1:
            formulario.add_error(culpables[0], frase)
            continue
        generales.append(frase)
        for campo in culpables:
            formulario.add_error(campo, "Revise este dato." if formulario[campo].value() else "Falta este dato.")
    return " ".join([*generales, *(["Revise los campos señalados."] if formulario.errors else [])])


def _frase(error: ErrorDeNegocio, formulario: Form) -> str:
    frase, campos = sin_nombres(str(error), formulario.fields), desde_pagina.campos_de(error, formulario)
    if isinstance(error, FaltaDato) and set(nombrados(str(error), LECTORES)) - {*campos}:
        frase += " Lo que no pide este formulario se completa en los datos del punto."
    return frase


def _escrito(ficha: Ficha, nombre: str, valores: dict[str, Any]) -> str:
    """A line for each field, by its label, of a form that can no longer be shown."""
    if not any(valores.values()) or not (accion := operaciones.accion_de(ficha.solicitud, nombre)):
        return ""
    campos = ficha.solicitud.formulario(nombre, accion).base_fields
    return "\n".join(f"{campo.label}: {valores[uno]}" for uno, campo in campos.items() if valores.get(uno))


def version_vista(request: HttpRequest, campo: str = "version") -> int:
    """A form that does not say which version it saw is stale."""
    try:
        return int(request.POST.get(campo, ""))
    except ValueError:
        return -1


def _ultimo_paso(solicitud: Any, nombre: str) -> str:
    eventos = solicitud.eventos.values_list("titulo", flat=True)
    titulo = str(eventos.filter(accion=nombre).last() or eventos.last())
    return titulo[:1].lower() + titulo[1:]


def _preparar(
    ficha: Ficha, oferta: Oferta, valores: Any, iniciales: dict[str, Any], error: ErrorDeNegocio | None
) -> Gestion:
    solicitud = ficha.solicitud
    clase = solicitud.formulario(oferta.nombre, oferta.accion)
    formulario = clase(valores, solicitud=solicitud, codigos=ficha.codigos, initial=iniciales, label_suffix="")
    tablas = (campo.tabla for campo in formulario.fields.values() if isinstance(campo, CampoCodigo))
    ficha.codigos.precargar(*filter(None, tablas))
    lectura_vista = _proponer_la_lectura(formulario, ficha)
    errores: list[ErrorDeNegocio] = []
    if isinstance(error, _DE_LA_PAGINA):
        errores = [error]
    elif error:
        de_una_regla = None if isinstance(error, operaciones.CamposErroneos) else error
        errores = desde_pagina.errores_de_las_reglas(
            lambda otros, t: operaciones.ejecutar_en(solicitud.pk, oferta.nombre, otros, None, t),
            formulario,
            de_una_regla,
        )
    try:
        complemento = get_template(ficha.plantilla_propia(f"_{oferta.nombre}"))
    except TemplateDoesNotExist:
        complemento = None
    repetida = isinstance(error, desde_pagina.YaHecha)
    se_ensaya = oferta.nombre == ACTIVAR and valores is None and not oferta.reparo
    faltas = desde_pagina.lo_que_faltara(formulario, ficha.t) if se_ensaya else []
    gestion = Gestion(
        oferta,
        formulario,
        marcar(formulario, errores),
        complemento,
        lectura_vista,
        repetida,
        [_frase(falta, formulario) for falta in faltas],
        {campo for falta in faltas for campo in desde_pagina.campos_de(falta, formulario)},
    )
    for campo in ([campo for campo in formulario.visible_fields() if campo.errors] or gestion.a_la_vista)[:1]:
        campo.field.widget.attrs["autofocus"] = True
    return gestion


def _proponer_la_lectura(formulario: FormularioDeAccion, ficha: Ficha) -> str | None:
    """Say which one a blank stands for, where it stands for any."""
    if not getattr(formulario, "estima", False):
        return None
    propuesta = desde_pagina.lectura_propuesta(formulario.solicitud, ficha.t.metodo)
    fecha = dia(formulario.solicitud.fecha_de_activacion(reloj.hoy()))
    formulario.fields["lectura"].help_text = (
        f"La del {fecha}. En blanco, {cifra(propuesta.total)} ({propuesta.get_tipo_display().lower()})."
        if propuesta
        else f"La del {fecha}. No consta, ni se puede estimar."
    )
    return desde_pagina.sena_de(propuesta)
