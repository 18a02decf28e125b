"""Form fields that take the same spellings from a page, the admin, a command or a spreadsheet cell."""

from collections.abc import Callable, Iterable
from datetime import date, time
from decimal import Decimal
from html import escape
from typing import Any, TypeVar

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString

from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.codigos import Codigos

T = TypeVar("T")
SIN_ELEGIR = ("", "———")


def leer(lector: Callable[[Any], T], valor: object) -> T | None:
    """Run one of `valores` inside a form. A blank is None."""
    if not valores.texto_limpio(valor):
        return None
    try:
        return lector(valor)
    except ErrorDeNegocio as error:
        raise forms.ValidationError(str(error), code="invalid") from None


class CampoTexto(forms.CharField):
    default_error_messages = {"max_length": "Tiene %(show_value)d caracteres, y solo caben %(limit_value)d."}

    def to_python(self, value: Any) -> str | None:
        return super().to_python(valores.texto_limpio(value))

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # With `maxlength` the browser would cut pasted text without a word.
        return {clave: valor for clave, valor in super().widget_attrs(widget).items() if clave != "maxlength"}


class EntradaDeFecha(forms.DateInput):
    """Typed, because the browser's own control would put the month first in an English browser."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        propios = {"placeholder": "dd/mm/aaaa", "autocomplete": "off", "data-fecha": True}
        super().__init__(propios | (attrs or {}), format="%d/%m/%Y")


class CampoFecha(forms.DateField):
    widget = EntradaDeFecha

    def to_python(self, value: Any) -> date | None:
        return leer(valores.fecha, value)


class CampoHora(forms.TimeField):
    widget = forms.TimeInput({"type": "time"})

    def to_python(self, value: Any) -> time | None:
        return leer(valores.hora, value)


class CampoEntero(forms.IntegerField):
    # A number input would read 12.345 by the browser's locale, not ours.
    widget = forms.TextInput(attrs={"inputmode": "numeric"})

    def to_python(self, value: Any) -> int | None:
        return leer(valores.entero, value)


class CampoDecimal(forms.DecimalField):
    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        numero = leer(valores.decimal, value)
        # Trailing zeros must not count against `decimal_places`.
        return None if numero is None else Decimal(format(numero.normalize(), "f"))

    def prepare_value(self, value: Any) -> Any:
        return format(value.normalize(), "f").replace(".", ",") if isinstance(value, Decimal) else value


class CampoSiNo(forms.Field):
    """A tick box on a page, and S or N anywhere else. Unticked or N is None: nothing was said."""

    class Casilla(forms.CheckboxInput):
        def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
            return data.get(name)

    def __init__(self, **opciones: Any) -> None:
        super().__init__(required=False, widget=self.Casilla(check_test=lambda valor: valor in ("on", "S")), **opciones)

    def to_python(self, value: Any) -> bool | None:
        return value == "on" or leer(valores.booleano, value) or None


def opciones_en_html(opciones: Iterable[tuple[Any, Any]], elegida: Any) -> SafeString:
    """A template takes a tenth of a millisecond for each, and a page may have over a thousand."""
    marcas = {"" if elegida is None else str(elegida): " selected"}
    pares = ((str(codigo), str(rotulo)) for codigo, rotulo in opciones)
    return SafeString("".join(f'<option value="{escape(c)}"{marcas.get(c, "")}>{escape(r)}</option>' for c, r in pares))


class SelectorLargo(forms.Select):
    """For choices with no groups. `Select` renders a template for each: see `opciones_en_html`."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        atributos, opciones = flatatt(self.build_attrs(self.attrs, attrs)), opciones_en_html(self.choices, value)
        return format_html('<select name="{}"{}>{}</select>', name, atributos, opciones)


class CampoCodigo(forms.ChoiceField):
    """A select over a code table. It has no choices until `cargar` is called or `choices` is set."""

    def __init__(self, tabla: str, proceso: str | None = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.tabla, self.proceso = tabla, proceso

    def cargar(self, codigos: Codigos, proceso: str | None = None) -> None:
        # When first needed: a row of a table leaves most fields blank, and shows none.
        self.choices = lambda: [SIN_ELEGIR, *codigos.opciones(self.tabla, proceso or self.proceso)]

    def to_python(self, value: Any) -> str:
        return leer(self._codigo, value) or ""

    def _codigo(self, valor: Any) -> str:
        """By its code, or by the label that the pages show, with the code or without it."""
        opciones: Any = self.choices
        rotulos = {str(codigo): str(rotulo) for codigo, rotulo in opciones if codigo}
        try:
            return valores.codigo(valor, rotulos)
        except ErrorDeNegocio:
            clave = valores.clave_de_busqueda(valores.texto_limpio(valor))
            suyos = [
                codigo
                for codigo, rotulo in rotulos.items()
                if clave in map(valores.clave_de_busqueda, (rotulo, rotulo.removeprefix(f"{codigo} · ")))
            ]
            if not clave or len(suyos) != 1:
                raise
            return suyos[0]


def errores_de(formulario: forms.BaseForm) -> str:
    """A sentence per bad field, under the name that a command or a table gives it."""
    frases = []
    for nombre, errores in formulario.errors.as_data().items():
        causa = " ".join(mensaje for error in errores for mensaje in error.messages)
        if nombre not in formulario.fields:
            frases.append(causa)
        elif errores[0].code == "required":
            frases.append(f"Falta el campo «{nombre}».")
        else:
            frases.append(f"Campo «{nombre}»: {causa[:1].lower()}{causa[1:]}")
    return " ".join(frases)
