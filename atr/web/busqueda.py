"""The search box's page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from atr.listados import busqueda
from atr.models import Solicitud
from atr.web.acceso import a_su_vista, lo_ve_todo, requiere
from atr.web.tabla_de_solicitudes import TablaDeSolicitudes
from atr.web.tablas import calculada
from maestras.herramientas.valores import texto_limpio
from maestras.registro.presentacion import escribir_direccion
from maestras.tablas.calendario import Calendario


class TablaDeHalladas(TablaDeSolicitudes):
    coincide = calculada("Coincide")

    def __init__(self, hallazgos: busqueda.Hallazgos) -> None:
        super().__init__(hallazgos.solicitudes, Calendario.cargar(), exclude=["asignada"])
        self._hallazgos = hallazgos

    def render_coincide(self, record: Solicitud) -> str:
        return _coincide(self._hallazgos, record)


def _coincide(hallazgos: busqueda.Hallazgos, fila: Any) -> str:
    return "Por " + ", ".join(hallazgos.coincide[fila])


@requiere(o_de_campo=True)
def buscar(request: HttpRequest) -> HttpResponse:
    texto = texto_limpio(request.GET.get("q", ""))[: busqueda.MAX_TEXTO]
    hallazgos = busqueda.buscar(texto) if lo_ve_todo(request) else busqueda.buscar_trabajos(texto, a_su_vista(request))
    if isinstance(hallazgos.exacto, Solicitud):
        return redirect("solicitud", hallazgos.exacto.pk)
    if hallazgos.exacto:
        return redirect("punto", hallazgos.exacto.cups)
    tabla = TablaDeHalladas(hallazgos)
    contexto = {
        "texto": texto,
        "hallazgos": hallazgos,
        "maximo": busqueda.MAXIMO,
        "puntos": [
            (uno, contrato, escribir_direccion(uno.direccion, uno.sector, tabla.codigos), _coincide(hallazgos, uno))
            for uno, contrato in hallazgos.puntos
        ],
        "ficheros": [(uno, _coincide(hallazgos, uno)) for uno in hallazgos.ficheros],
        "tabla": tabla,
    }
    return render(request, "trabajo/buscar.html", contexto)
