"""The demo's crews, and their week."""

from contextlib import suppress
from datetime import date
from functools import partial
from io import BytesIO
from itertools import cycle

from django.contrib.auth import get_user_model
from django.core.files.base import ContentFile
from django.db.models import Q

from atr.demo.mesa import Caso, Mesa
from atr.models import Cuadrilla
from atr.nucleo.permisos import Actor
from atr.servicios import adjuntos
from atr.visitas import consultas
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.calendario import Calendario

CUADRILLAS = {"N": "Norte (de ejemplo)", "S": "Sur (de ejemplo)"}
_FRANJAS = (("09:00", "11:00"), ("11:00", "13:00"), ("15:00", "17:00"))


def crear_las_cuadrillas() -> None:
    for codigo, nombre in CUADRILLAS.items():
        Cuadrilla.objects.create(codigo=codigo, nombre=nombre, visitas_al_dia=len(_FRANJAS))
    Cuadrilla.objects.get(codigo="N").miembros.add(get_user_model().objects.get(username="campo"))


def _habil(m: Mesa, dias: int) -> date:
    return Calendario.cargar().sumar_habiles(m.hoy, dias)


def alta_con_cita(m: Mesa, *, dias: int, cuadrilla: str = "N", falla: bool = False, a_peticion: bool = False) -> Caso:
    (punto, nuevo), ref = m.libre(gas=True), m.referencia()
    yield m.enviar(nuevo.alta_de_gas(ref, punto))
    solicitud, (desde, hasta) = nuevo.id("A1_38", ref), _FRANJAS[punto % len(_FRANJAS)]
    cita = {"fecha": _habil(m, dias), "desde": desde, "hasta": hasta, "cuadrilla": cuadrilla}
    m.hacer("contratacion", solicitud, "citar", **cita, a_peticion="S" if a_peticion else "N")
    if falla:
        yield _habil(m, dias)
        m.hacer("campo", solicitud, "anotar_visita", resultado="ausente", texto="Nadie contesta al portero.")
        adjuntos.adjuntar(m.ver(solicitud).pk, ContentFile(_foto(), "portal.png"), actor=Actor.con_todo("campo"))


def citar_la_semana(m: Mesa) -> Caso:
    """Two in three of the jobs that wait, each on the first day that takes it. The rest are left to try the planner."""
    turnos = cycle((cuadrilla, franja) for franja in _FRANJAS for cuadrilla in CUADRILLAS)
    por_citar = consultas.sin_citar(Q()).filter(visita_fallida=False, reconecta=False)
    for numero, solicitud in enumerate(list(por_citar)):
        if numero % 3 == 2:
            continue
        cuadrilla, (desde, hasta) = next(turnos)
        fecha = max(solicitud.fecha_prevista or m.hoy, m.hoy)
        with suppress(ErrorDeNegocio):
            cita = {"fecha": fecha, "desde": desde, "hasta": hasta, "cuadrilla": cuadrilla}
            m.hacer("contratacion", solicitud.identificador, "citar", **cita)
    yield m.hoy


def _foto() -> bytes:
    from PIL import Image, ImageDraw

    imagen = Image.new("RGB", (480, 320), "#d9d2c3")
    lapiz = ImageDraw.Draw(imagen)
    lapiz.rectangle((170, 70, 310, 320), fill="#5b4636")
    lapiz.text((16, 16), "Foto inventada", fill="black", font_size=24)
    imagen.save(salida := BytesIO(), "png")
    return salida.getvalue()


# What starts, by the working days that are left: see `casos.ESCAPARATE`.
ESCAPARATE = {
    4: (partial(alta_con_cita, dias=3, falla=True), partial(alta_con_cita, dias=4)),
    2: (partial(alta_con_cita, dias=2), partial(alta_con_cita, dias=12, cuadrilla="S", a_peticion=True)),
    1: (partial(alta_con_cita, dias=2), partial(alta_con_cita, dias=3, cuadrilla="S"), partial(alta_con_cita, dias=4)),
    0: (partial(alta_con_cita, dias=1, cuadrilla="S"), citar_la_semana),
}
