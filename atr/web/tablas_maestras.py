"""Load master data from the browser."""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from atr.visitas import cuadrillas
from atr.web import tablas_en_espera
from atr.web.acceso import requiere
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema
from maestras.importacion import agentes, festivos, municipios, puntos
from maestras.importacion.comun import Resumen
from maestras.importacion.lote import Cambio
from maestras.models import EstadoPunto

# The page waits for the import, which a proxy allows about a minute.
MAX_MB = 10
MAX_RECHAZOS = MAX_CAMBIOS = 200


class _Pagina:
    """What an upload shows, gathered as the import goes."""

    def __init__(self, request: HttpRequest, clase: str, modulo: Any) -> None:
        self.request, self.clase = request, clase
        self.rechazos: list[str] = []
        self.contexto: dict[str, Any] = {
            "clase": clase,
            "obligatorias": modulo.OBLIGATORIAS,
            "opcionales": [columna for columna in modulo.COLUMNAS if columna not in modulo.OBLIGATORIAS],
            "estados": EstadoPunto.values,
            "max_mb": MAX_MB,
            "rechazos": self.rechazos,
        }

    def al_rechazar(self, causa: str) -> None:
        if len(self.rechazos) < MAX_RECHAZOS:
            self.rechazos.append(causa)

    def subida(self) -> Any:
        tabla: Any = self.request.FILES.get("tabla")
        if tabla is None:
            raise ErrorDeNegocio("Elija un fichero CSV o XLSX.")
        if tabla.size > MAX_MB << 20:
            raise ErrorDeNegocio(f"El fichero pasa de {MAX_MB} MB: pártalo, o pida que lo carguen desde el servidor.")
        return tabla

    def importar(self, importar: Callable[..., Resumen], origen: Any, nombre: str, **opciones: Any) -> None:
        actor = self.request.user.get_username()
        self.contexto["resumen"] = importar(
            origen, nombre=nombre, actor=actor, al_rechazar=self.al_rechazar, **opciones
        )

    def responder(self, cargar: Callable[["_Pagina"], None]) -> HttpResponse:
        try:
            if self.request.method == "POST":
                cargar(self)
        except ErrorDeNegocio as error:
            self.contexto["error"] = str(error)
        except OSError as error:
            self.contexto["error"] = causa_del_sistema(error)
        return render(self.request, "buzon/tablas_maestras.html", self.contexto)


@requiere("maestras.change_agente")
def cargar_agentes(request: HttpRequest) -> HttpResponse:
    return _Pagina(request, "agentes", agentes).responder(_cargar_agentes)


@requiere("maestras.change_puntosuministro")
def cargar_puntos(request: HttpRequest) -> HttpResponse:
    return _Pagina(request, "puntos", puntos).responder(_cargar_puntos)


@requiere("maestras.change_festivo")
def cargar_festivos(request: HttpRequest) -> HttpResponse:
    return _Pagina(request, "festivos", festivos).responder(_sin_opciones(festivos.importar_festivos))


@requiere("maestras.change_municipio")
def cargar_municipios(request: HttpRequest) -> HttpResponse:
    return _Pagina(request, "municipios", municipios).responder(_sin_opciones(municipios.importar_municipios))


@requiere("atr.change_cuadrilla")
def cargar_cuadrillas(request: HttpRequest) -> HttpResponse:
    return _Pagina(request, "cuadrillas", cuadrillas).responder(_sin_opciones(cuadrillas.importar_cuadrillas))


def _sin_opciones(importar: Callable[..., Resumen]) -> Callable[[_Pagina], None]:
    def cargar(pagina: _Pagina) -> None:
        tabla = pagina.subida()
        pagina.importar(importar, tabla.file, tabla.name)

    return cargar


def _cargar_agentes(pagina: _Pagina) -> None:
    tabla = pagina.subida()
    pagina.importar(agentes.importar_agentes, tabla.file, tabla.name, forzar=pagina.request.POST.get("forzar") == "S")


def _cargar_puntos(pagina: _Pagina) -> None:
    request = pagina.request
    paso, clave = request.POST.get("paso", ""), request.POST.get("clave", "")
    if paso == "descartar":
        tablas_en_espera.descartar(request)
        return
    origen: Any
    if clave:
        origen, nombre = tablas_en_espera.recuperar(request, clave)
    else:
        tabla = pagina.subida()
        origen, nombre = tabla.file, tabla.name
    forzar = paso == "simular_forzando" or request.POST.get("forzar") == "S"
    opciones: dict[str, Any] = {"forzar": forzar, "vaciar": request.POST.get("vaciar") == "S"}
    importar = partial(puntos.importar_puntos, hoy=timezone.localdate(), **opciones)
    if paso.startswith("simular") or forzar or (clave and opciones["vaciar"]):
        vista = _prever(pagina, partial(importar, simular=True), origen, nombre)
        # Forcing or emptying overrides whatever the register has, so it must be just what the preview showed.
        if paso.startswith("simular") or not clave or vista["visto"] != request.POST.get("visto"):
            if clave and not paso:
                vista["error"] = "El registro ha cambiado desde la vista previa, y no se ha cargado nada: revísela."
            pagina.contexto |= opciones | vista | {"clave": clave or tablas_en_espera.guardar(request, origen, nombre)}
            return
        pagina.rechazos.clear()
    pagina.importar(importar, origen, nombre)
    tablas_en_espera.descartar(request)


def _prever(pagina: _Pagina, simular: Callable[..., Resumen], origen: Any, nombre: str) -> dict[str, Any]:
    """The first changes, and a fingerprint of them all."""
    con_bajas: list[Cambio] = []
    otros: list[Cambio] = []
    visto = hashlib.sha256()

    def al_cambiar(cambio: Cambio) -> None:
        visto.update(str(cambio).encode())
        if len(lista := con_bajas if cambio.bajas else otros) < MAX_CAMBIOS:
            lista.append(cambio)

    pagina.importar(simular, origen, nombre, al_cambiar=al_cambiar)
    return {"cambios": (con_bajas + otros)[:MAX_CAMBIOS], "visto": visto.hexdigest()}
