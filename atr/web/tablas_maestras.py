"""Load the agents and the supply points from the browser."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from atr.web.acceso import requiere
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema
from maestras.importacion import agentes, puntos
from maestras.importacion.comun import Resumen
from maestras.models import EstadoPunto

# The page waits for the import, which a proxy allows about a minute.
MAX_MB = 10
MAX_RECHAZOS = 200


@requiere("maestras.change_agente")
def cargar_agentes(request: HttpRequest) -> HttpResponse:
    return _cargar(request, "agentes", agentes, agentes.importar_agentes)


@requiere("maestras.change_puntosuministro")
def cargar_puntos(request: HttpRequest) -> HttpResponse:
    return _cargar(request, "puntos", puntos, partial(puntos.importar_puntos, hoy=timezone.localdate()))


def _cargar(request: HttpRequest, clase: str, modulo: Any, importar: Callable[..., Resumen]) -> HttpResponse:
    rechazos: list[str] = []
    contexto = {
        "clase": clase,
        "obligatorias": modulo.OBLIGATORIAS,
        "opcionales": [columna for columna in modulo.COLUMNAS if columna not in modulo.OBLIGATORIAS],
        "estados": EstadoPunto.values,
        "max_mb": MAX_MB,
        "rechazos": rechazos,
    }

    def al_rechazar(causa: str) -> None:
        if len(rechazos) < MAX_RECHAZOS:
            rechazos.append(causa)

    if request.method == "POST":
        tabla: Any = request.FILES.get("tabla")
        try:
            if tabla is None:
                raise ErrorDeNegocio("Elija un fichero CSV o XLSX.")
            if tabla.size > MAX_MB << 20:
                raise ErrorDeNegocio(f"El fichero pasa de {MAX_MB} MB: cárguelo con la orden «importar_{clase}».")
            actor = request.user.get_username()
            contexto["resumen"] = importar(tabla.file, nombre=tabla.name, actor=actor, al_rechazar=al_rechazar)
        except ErrorDeNegocio as error:
            contexto["error"] = str(error)
        except OSError as error:
            contexto["error"] = causa_del_sistema(error)
    return render(request, "buzon/tablas_maestras.html", contexto)
