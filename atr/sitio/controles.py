"""Django's form renderer, writing the commonest controls itself. Its templates would take a third of a page's time."""

from collections.abc import Callable, Mapping
from typing import Any

from django.forms.renderers import DjangoTemplates
from django.http import HttpRequest
from django.template.base import render_value_in_context
from django.template.context import Context
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString

Datos = Mapping[str, Any]
_OPCION = "django/forms/widgets/select_option.html"
_SIN_VARIABLES = Context()


def _texto(valor: Any) -> str:
    """As `{{ valor }}` gives it."""
    return render_value_in_context(valor, _SIN_VARIABLES)


def _atributos(atributos: Datos) -> str:
    return "".join(
        f" {_texto(nombre)}" if valor is True else f' {_texto(nombre)}="{conditional_escape(str(valor))}"'
        for nombre, valor in atributos.items()
        if valor is not False
    )


def _etiqueta(contexto: Datos) -> str:
    marca, rotulo = contexto["tag"], _texto(contexto["label"])
    return f"<{marca}{_atributos(contexto['attrs'] or {})}>{rotulo}</{marca}>" if contexto["use_tag"] else rotulo


def _errores(contexto: Datos) -> str | None:
    return None if contexto["errors"] else ""


def _entrada(contexto: Datos) -> str:
    control = contexto["widget"]
    propios = {nombre: control[nombre] for nombre in ("type", "name", "value") if control[nombre] is not None}
    return f"<input{_atributos(propios)}{_atributos(control['attrs'])}>"


def _selector(contexto: Datos) -> str | None:
    control = contexto["widget"]
    lineas = [f'<select name="{_texto(control["name"])}"{_atributos(control["attrs"])}>']
    for grupo, opciones, _ in control["optgroups"]:
        if any(opcion["template_name"] != _OPCION for opcion in opciones):
            return None
        suyas = [_opcion(opcion) for opcion in opciones]
        lineas += [f'  <optgroup label="{_texto(grupo)}">', *suyas, "  </optgroup>"] if grupo else suyas
    return "\n".join((*lineas, "</select>"))


def _opcion(opcion: Datos) -> str:
    valor = conditional_escape(str(opcion["value"]))
    return f'  <option value="{valor}"{_atributos(opcion["attrs"])}>{_texto(opcion["label"])}</option>\n'


# By the template that each stands in for. One that answers None leaves the case to it.
_ATAJOS: dict[str, Callable[[Datos], str | None]] = {
    "django/forms/label.html": _etiqueta,
    "django/forms/errors/list/default.html": _errores,
    "django/forms/errors/list/ul.html": _errores,
    "django/forms/widgets/text.html": _entrada,
    "django/forms/widgets/select.html": _selector,
}


class ControlesRapidos(DjangoTemplates):
    def render(self, template_name: str, context: dict[str, Any], request: HttpRequest | None = None) -> str:
        html = _ATAJOS[template_name](context) if template_name in _ATAJOS else None
        return super().render(template_name, context, request) if html is None else SafeString(html)
