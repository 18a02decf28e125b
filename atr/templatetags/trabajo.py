"""How the work pages show figures."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import template

from atr.templatetags.relevo import SIN_VALOR, fecha
from maestras.campos_de_formulario import opciones_en_html

register = template.Library()
register.filter("opciones", opciones_en_html)
_A_LA_ESPANOLA = str.maketrans(",.", ".,")


@register.filter
def cifra(valor: Any) -> str:
    """12.345, 97,5 or 1.234,50. A date or a text passes as the pages show it."""
    if valor is None:
        return SIN_VALOR
    if isinstance(valor, date):
        return fecha(valor)
    return f"{valor:,}".translate(_A_LA_ESPANOLA) if isinstance(valor, int | float | Decimal) else str(valor)
