"""An action's form, from showing it to running it. The request's page and Django admin both use it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import OperationalError
from django.forms import BoundField
from django.http import HttpRequest
from django.template import TemplateDoesNotExist
from django.template.loader import get_template

from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.permisos import SinPermiso
from atr.servicios import operaciones
from atr.templatetags.relevo import momento
from atr.web.errores import BASE_NO_DISPONIBLE
from atr.web.ficha.lectura import Ficha, Oferta
from maestras.herramientas.errores import ErrorDeNegocio

_AJENOS_A_LA_ACCION = ("csrfmiddlewaretoken", "version")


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
        """What was typed, is wrong or is named by the refusal must not be out of sight."""
        return any(campo.errors or campo.value() or campo.name in self.rechazo for campo in campos)

    def _se_pliega(self, campo: BoundField) -> bool:
        plegados = self.formulario.plegados
        return plegados is not None and campo.name.startswith(plegados[1]) and not campo.field.required


def atender(request: HttpRequest, pk: int, nombre: str) -> tuple[Ficha, Gestion | None]:
    """Without a form to show, the caller goes back to the request, where a message tells what happened."""
    ficha, rechazo, valores = Ficha.de(pk, request.user), "", None
    if request.method == "POST":
        valores = {campo: valor for campo, valor in request.POST.dict().items() if campo not in _AJENOS_A_LA_ACCION}
        try:
            solicitud = operaciones.ejecutar(pk, nombre, valores, actor=ficha.actor, version=version_vista(request))
        except SinPermiso:
            raise PermissionDenied from None
        except operaciones.CamposErroneos:
            rechazo = "Revise los campos señalados."
        except operaciones.PaginaAntigua as error:
            ficha = Ficha.de(pk, request.user)
            ultimo = ficha.eventos[-1]
            rechazo = f"{error} Lo último: «{ultimo.titulo}», de {ultimo.actor}, el {momento(ultimo.momento)}."
        except ErrorDeNegocio as error:
            rechazo = str(error)
        except OperationalError:
            rechazo = BASE_NO_DISPONIBLE
        else:
            messages.success(request, f"Hecho: {_ultimo_paso(solicitud, nombre)}.")
            return ficha, None
    if nombre in ficha.ofertas:
        return ficha, _preparar(ficha, ficha.ofertas[nombre], valores, request.GET.dict(), rechazo)
    if nombre in ficha.solicitud.acciones():
        raise PermissionDenied
    messages.warning(request, rechazo or "Esa acción no es posible ahora: revise el estado de la solicitud.")
    return ficha, None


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


def _preparar(ficha: Ficha, oferta: Oferta, valores: Any, iniciales: dict[str, Any], rechazo: str) -> Gestion:
    clase = ficha.solicitud.formulario(oferta.nombre, oferta.accion)
    formulario = clase(valores, solicitud=ficha.solicitud, codigos=ficha.codigos, initial=iniciales, label_suffix="")
    try:
        complemento = get_template(ficha.plantilla_propia(f"_{oferta.nombre}"))
    except TemplateDoesNotExist:
        complemento = None
    gestion = Gestion(oferta, formulario, rechazo, complemento)
    for campo in ([campo for campo in formulario.visible_fields() if campo.errors] or gestion.a_la_vista)[:1]:
        campo.field.widget.attrs["autofocus"] = True
    return gestion
