from django import template

from atr.web.ficha.lectura import Ficha
from reclamaciones.ficha import FichaDeReclamacion

register = template.Library()


@register.simple_tag
def leer_reclamacion(ficha: Ficha) -> FichaDeReclamacion:
    """{% leer_reclamacion ficha as reclamacion %}"""
    return FichaDeReclamacion(ficha)
