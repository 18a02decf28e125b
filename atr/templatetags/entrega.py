from django import template

from atr.buzon.salida import sigue_en_el_buzon

register = template.Library()
register.filter(sigue_en_el_buzon)
