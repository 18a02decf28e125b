"""A supply point's page: its data, and its contracts, meters and requests on one timeline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from atr.nucleo import permisos
from atr.nucleo.catalogo import de_oficio
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.servicios import llamadas
from atr.web.acceso import requiere
from atr.web.ficha.datos_del_punto import DatosDelPunto
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import clave_de_cups
from maestras.models import Contador, Contrato, Movimiento, PuntoSuministro
from maestras.registro.movimientos import cargos_de, euros
from maestras.registro.presentacion import cantidad, escribir_direccion
from maestras.tablas.calendario import Calendario
from maestras.tablas.codigos import Codigos


@dataclass(frozen=True, slots=True)
class Hito:
    dia: date | None
    clase: str
    objeto: Any
    detalle: str = ""
    # (name, before, after)
    cambios: Sequence[tuple[str, str, str]] = ()


def direccion(punto: PuntoSuministro, codigos: Codigos) -> str:
    return escribir_direccion(punto.direccion, punto.sector, codigos)


@requiere()
@require_safe
def punto(request: HttpRequest, cups: str) -> HttpResponse:
    return _pagina(request, cups)


@requiere(permisos.ORGANIZAR)
@require_POST
def anotar_llamada(request: HttpRequest, cups: str) -> HttpResponse:
    uno, texto = get_object_or_404(PuntoSuministro, cups=clave_de_cups(cups)), request.POST.get("llamada", "")
    try:
        llamadas.anotar_llamada(uno, texto, actor=Actor.de(request.user))
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
        return _pagina(request, cups, llamada=texto)
    messages.success(request, "Llamada anotada.")
    return redirect("punto", uno.cups)


def _pagina(request: HttpRequest, cups: str, llamada: str = "") -> HttpResponse:
    """A CUPS that is not ours has a page too, if some request named it."""
    cups, codigos = clave_de_cups(cups), Codigos()
    solicitudes = list(Proceso.objects.filter(cups=cups).select_related("agente").defer("datos").order_by("pk"))
    uno = PuntoSuministro.objects.filter(cups=cups).first()
    if not uno and not solicitudes:
        raise Http404
    contratos = list(uno.contratos.select_related("comercializador").order_by("pk")) if uno else []
    contadores = list(uno.contadores.order_by("pk")) if uno else []
    hitos = list(_hitos(solicitudes, contratos, contadores, codigos))
    contexto: dict[str, Any] = {"cups": cups, "punto": uno, "calendario": Calendario.cargar()}
    if uno:
        datos, actor = DatosDelPunto(uno, codigos), Actor.de(request.user)
        contexto["de_oficio"] = {
            codigo: accion
            for codigo, (modelo, accion) in de_oficio().items()
            if (modelo.SIN_COMERCIALIZADOR or (uno.contratado and uno.sector == modelo.SECTOR))
            and actor.puede(accion.permiso)
        }
        contexto |= {"llamadas": uno.llamadas.order_by("-pk"), "llamada": llamada}
        instalados = sorted((c for c in contadores if c.hasta is None), key=lambda contador: contador.posicion)
        contexto |= datos.para_la_pagina(next((c for c in contratos if c.hasta is None), None), instalados)
        for movimiento in uno.movimientos.select_related("comercializador_anterior", "comercializador").order_by("pk"):
            hitos.append(
                Hito(
                    movimiento.fecha,
                    "movimiento",
                    movimiento,
                    _leido_y_cobrado(movimiento),
                    datos.antes_y_despues(movimiento),
                )
            )
    contexto["hitos"] = sorted(hitos, key=lambda hito: hito.dia or date.min)[::-1]
    return render(request, "punto/pagina.html", contexto)


def _hitos(
    solicitudes: Sequence[Proceso], contratos: Sequence[Contrato], contadores: Sequence[Contador], codigos: Codigos
) -> Iterator[Hito]:
    """Within a day, in this order: a request comes before the contract that it starts."""
    for solicitud in solicitudes:
        rotulos = (solicitud.rotulo_de_tipo(codigos), solicitud.rotulo_de_motivo(codigos))
        yield Hito(solicitud.fecha_recepcion, "solicitud", solicitud, " → ".join(filter(None, rotulos)))
    for clase, filas in (("contrato", contratos), ("contador", contadores)):
        for fila in filas:
            if fila.desde or clase == "contrato":
                yield Hito(fila.desde, clase, fila)
            if fila.hasta:
                yield Hito(fila.hasta, f"fin-de-{clase}", fila)


def _leido_y_cobrado(m: Movimiento) -> str:
    series = {
        f"Lectura ({m.get_tipo_lectura_display().lower()})": m.periodos or [m.lectura],
        "Lectura del contador retirado": m.periodos_retirado or [m.lectura_retirado],
        "Lectura del corrector": [m.lectura_corregida],
    }
    leidas = (
        f"{nombre}: {' / '.join('—' if valor is None else cantidad(valor) for valor in valores)}"
        for nombre, valores in series.items()
        if valores != [None]
    )
    return ". ".join([*leidas, *(f"{uno.descripcion}: {euros(uno.importe)}" for uno in cargos_de(m.derechos))])
