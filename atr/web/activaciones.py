"""The day's activations: their readings in one grid, or from a spreadsheet."""

import re
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.forms import BoundField
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from atr.consultas import colas, exportacion, listas
from atr.models import Solicitud
from atr.nucleo import en_grupo, permisos
from atr.nucleo.en_grupo import ACTIVAR, Desenlace, Encargo
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.web.acceso import requiere
from atr.web.filtros import FiltroDeTrabajo
from atr.web.listados import exportar, jornada_de, pagina_de, sin_exportar
from atr.web.seleccion import elegidas, mostrar_desenlaces
from maestras.codigos import Codigos
from maestras.errores import ErrorDeNegocio
from maestras.lectura.valores import texto_limpio


@dataclass(slots=True)
class Fila:
    """A request with the fields of its own activation form that fit in a row."""

    solicitud: Proceso
    formulario: FormularioDeAccion
    marcada: bool = False
    error: str = ""

    def __post_init__(self) -> None:
        for nombre, campo in self.formulario.fields.items():
            clase = "form-select" if hasattr(campo, "choices") else "form-control"
            campo.help_text = ""
            campo.widget.attrs |= {"class": f"{clase} {clase}-sm", "autocomplete": "off"}
            if nombre in ("lectura", "fecha"):
                campo.widget.attrs["aria-label"] = f"{campo.label}, {self.solicitud}"

    def _a_la_vista(self, inicio: str) -> list[BoundField]:
        plegados = self.formulario.plegados[1] if self.formulario.plegados else ()
        nombres = (n for n in self.formulario.fields if n.startswith(inicio) and not n.startswith(plegados))
        return [self.formulario[nombre] for nombre in nombres]

    @property
    def titulo(self) -> str:
        return ": ".join(filter(None, (self.solicitud.TITULO, self.solicitud.rotulo_de_tipo(self.formulario.codigos))))

    @property
    def lectura(self) -> BoundField | None:
        return next(iter(self._a_la_vista("lectura")), None)

    @property
    def contador(self) -> list[BoundField]:
        """Asked for when the point has no meter."""
        return self._a_la_vista("contador_")


@requiere()
def activaciones(request: HttpRequest) -> HttpResponseBase:
    jornada = jornada_de(request)
    ids = [pk for pk in request.GET.getlist("id") if re.fullmatch("[0-9]{1,18}", pk)][: listas.POR_PAGINA]
    filtro = FiltroDeTrabajo(
        request.GET, Solicitud.objects.filter(pk__in=ids) if ids else colas.en_cola(ACTIVAR, jornada)
    )
    consulta: QuerySet[Any] = listas.ordenar(filtro.resultado, "vence")
    if formato := request.GET.get("exportar"):
        try:
            return exportar(formato, [exportacion.plantilla_de_lecturas(consulta[: en_grupo.MAX_FILAS])], "lecturas")
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    desenlaces = _activar(request) if request.method == "POST" else []
    if desenlaces and not any(desenlace.error for desenlace in desenlaces):
        hechas = ", ".join(str(desenlace.solicitud) for desenlace in desenlaces)
        messages.success(request, f"Activada{'s' if len(desenlaces) > 1 else ''}: {hechas}.")
        return redirect(reverse("activaciones") if ids else request.get_full_path())
    pagina = pagina_de(request, consulta)
    listas.completar(pagina.filas)
    filas = _filas(pagina.filas, request)
    errores = {desenlace.solicitud: desenlace.error for desenlace in desenlaces}
    for fila in filas:
        fila.error = errores.get(fila.solicitud, "")
    contexto = {
        "filtro": filtro,
        "pagina": pagina,
        "filas": filas,
        "total": len(filas) if ids else consulta.count(),
        "es_seleccion": bool(ids),
        "desenlaces": desenlaces if any(errores.values()) else [],
        "calendario": jornada.calendario,
        "activa": request.user.has_perm(permisos.ACTIVAR),
    }
    return render(request, "trabajo/activaciones.html", contexto)


def _filas(solicitudes: list[Proceso], request: HttpRequest) -> list[Fila]:
    exportacion.cargar_puntos(solicitudes)
    codigos, filas = Codigos(), []
    for solicitud in solicitudes:
        if accion := solicitud.acciones().get(ACTIVAR):
            clase, prefijo = solicitud.formulario(ACTIVAR, accion), f"s{solicitud.pk}"
            # Unbound, because a row left blank is no mistake.
            tecleado = {nombre: request.POST.get(f"{prefijo}-{nombre}") for nombre in clase.base_fields}
            formulario = clase(
                solicitud=solicitud, codigos=codigos, prefix=prefijo, initial=tecleado, use_required_attribute=False
            )
            filas.append(Fila(solicitud, formulario, f"{prefijo}-hecha" in request.POST))
    return filas


def _activar(request: HttpRequest) -> list[Desenlace]:
    """The rows that were filled in or ticked."""
    if not request.user.has_perm(permisos.ACTIVAR):
        raise PermissionDenied
    encargos = []
    for solicitud, version in elegidas(request.POST.getlist("s")).items():
        prefijo = f"s{solicitud.pk}-"
        valores = {n.removeprefix(prefijo): v for n, v in request.POST.dict().items() if n.startswith(prefijo)}
        if valores.pop("hecha", None) or any(map(texto_limpio, valores.values())):
            encargos.append(Encargo(solicitud, version, valores))
    if not encargos:
        messages.error(request, "No se ha activado ninguna: anote una lectura, o marque la casilla de una fila.")
    return list(en_grupo.ejecutar(ACTIVAR, encargos, actor=Actor.de(request.user)))


@require_POST
@requiere(permisos.ACTIVAR)
def subir_lecturas(request: HttpRequest) -> HttpResponse:
    hoja: Any = request.FILES.get("hoja")
    try:
        if hoja is None:
            raise ErrorDeNegocio("Elija la hoja con las lecturas.")
        tramitada = en_grupo.activar_desde_hoja(hoja.file, hoja.name, actor=Actor.de(request.user))
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
        return redirect("activaciones")
    avisos = []
    if tramitada.en_blanco:
        avisos.append(f"Filas sin rellenar, que se dejan como estaban: {tramitada.en_blanco}.")
    if ajenas := [columna for columna in tramitada.desconocidas if columna not in exportacion.PARA_ORIENTARSE]:
        avisos.append(f"Columnas desconocidas, que no se han leído: {', '.join(f'«{c}»' for c in ajenas)}.")
    return mostrar_desenlaces(
        request, f"Activar desde {hoja.name}", tramitada.desenlaces, reverse("activaciones"), avisos
    )
