"""A request's flags. Each is known by its code, so its sentence can be reworded, or can name a date."""

from collections.abc import Iterable
from typing import Any

from atr.models import Solicitud
from atr.nucleo import inventario
from atr.nucleo.tablas import Aviso
from atr.nucleo.unidad import UnidadDeTrabajo

Unidad = UnidadDeTrabajo[Any]
# A stored flag whose code the migration could not tell. It takes its code when it is raised again.
_SIN_CODIGO = "anterior_"


def de(s: Solicitud) -> dict[str, str]:
    """The sentences, by their codes."""
    return dict(zip(s.codigos_de_aviso.split(), s.avisos, strict=False))


def tiene(s: Solicitud, aviso: Aviso) -> bool:
    return aviso.codigo in s.codigos_de_aviso.split()


def poner(s: Solicitud, t: Unidad, aviso: Aviso) -> None:
    # One line each, beside its code.
    texto, puestos = " ".join((aviso.texto if isinstance(aviso.texto, str) else aviso.texto(s)).split()), de(s)
    if puestos.get(aviso.codigo) == texto:
        return
    otros = {codigo: suyo for codigo, suyo in puestos.items() if suyo != texto or not codigo.startswith(_SIN_CODIGO)}
    _guardar(s, otros | {aviso.codigo: texto})
    if len(otros) == len(puestos):
        t.anotar(s, "avisar", "Requiere atención", texto).valores = {"aviso": aviso.codigo}


def retirar(s: Solicitud, *codigos: str) -> None:
    if s.codigos_de_aviso:
        _guardar(s, {codigo: texto for codigo, texto in de(s).items() if codigo not in codigos})


def retirar_todos(s: Solicitud) -> None:
    s.aviso = s.codigos_de_aviso = ""


def revisar(s: Solicitud, t: Unidad, tabla: Iterable[Aviso]) -> None:
    """Raise or drop the flags that follow from how the request's point, and the others on it, stand now."""
    for aviso in (*tabla, inventario.AVISO):
        if aviso.cuando is None:
            continue
        if aviso.cuando(s, t):
            poner(s, t, aviso)
        elif s.codigos_de_aviso:
            retirar(s, aviso.codigo)


def _guardar(s: Solicitud, puestos: dict[str, str]) -> None:
    s.codigos_de_aviso, s.aviso = " ".join(puestos), "\n".join(puestos.values())
