"""Which actions can take a standard reply, and how long it may be."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from django.db.models import Q

from atr.nucleo.acciones import ANADIDAS, transiciones
from atr.nucleo.catalogo import procesos
from atr.nucleo.formularios import ConTexto, FormularioDeAccion
from maestras.models import RespuestaTipo, Sector

CAMPO = "texto"


class Destino(NamedTuple):
    titulo: str
    # The longest text that it takes, in each sector that has it.
    maximos: dict[str, int]


@cache
def destinos() -> dict[str, Destino]:
    """By action."""
    titulos: dict[str, str] = {}
    maximos: dict[str, dict[str, int]] = defaultdict(dict)
    for modelo in procesos().values():
        propias = {paso.name: paso.custom["accion"] for paso in transiciones(modelo) if paso.custom["accion"]}
        for nombre, accion in (propias | {nombre: una.accion for nombre, una in ANADIDAS.items()}).items():
            formulario = modelo().formulario(nombre, accion)
            if campo := formulario.base_fields.get(CAMPO):
                maximo = modelo.FORMATO.max_texto if issubclass(formulario, ConTexto) else campo.max_length  # type: ignore[attr-defined]
                titulos.setdefault(nombre, accion.titulo)
                for sector in [modelo.SECTOR] if modelo.SECTOR in Sector.values else Sector.values:
                    maximos[nombre][sector] = max(maximo, maximos[nombre].get(sector, 0))
    return {nombre: Destino(titulos[nombre], maximos[nombre]) for nombre in sorted(titulos, key=titulos.__getitem__)}


def para(nombre: str, formulario: FormularioDeAccion) -> list[RespuestaTipo]:
    if CAMPO not in formulario.fields:
        return []
    del_sector = Q(sector="") | Q(sector=formulario.solicitud.SECTOR)
    return list(RespuestaTipo.objects.filter(del_sector, accion=nombre, activa=True))
