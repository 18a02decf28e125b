"""Load a table of readings from the browser: first what it would do, then the load."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from atr.buzon import lecturas, vista_previa
from atr.formatos.archivos import nombre_legible
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.web.acceso import requiere
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema
from maestras.registro.lecturas import mostrar


@requiere(permisos.ACTIVAR)
def cargar_lecturas(request: HttpRequest) -> HttpResponse:
    contexto: dict[str, Any] = {}
    try:
        if "resguardo" in request.POST:
            return _confirmar(request)
        if request.method == "POST":
            contexto |= _prever(request.FILES.get("tabla"))
    except ErrorDeNegocio as error:
        contexto["error"] = str(error)
    except OSError as error:
        contexto["error"] = causa_del_sistema(error)
    return _pagina(request, contexto)


def _pagina(request: HttpRequest, contexto: dict[str, Any]) -> HttpResponse:
    return render(request, "lecturas/cargar.html", contexto | {"max_mb": lecturas.MAX_MB})


def _prever(tabla: Any) -> dict[str, Any]:
    if tabla is None:
        raise ErrorDeNegocio("Elija un fichero CSV o XLSX.")
    if tabla.size > lecturas.MAX_MB << 20:
        raise ErrorDeNegocio(
            f"El fichero pasa de {lecturas.MAX_MB} MB: pártalo, o pida que lo cargue quien administra Relevo."
        )
    return _a_la_vista(vista_previa.preparar(tabla.read(), nombre_legible(tabla.name)))


def _a_la_vista(previa: vista_previa.VistaPrevia) -> dict[str, Any]:
    muestra = [(punto, lectura, mostrar(lectura, punto.sector)) for punto, lectura in previa.muestra]
    return {"previa": previa, "muestra": muestra, "por_cargar": previa.resumen.nuevos + previa.resumen.modificados}


def _confirmar(request: HttpRequest) -> HttpResponse:
    resguardo, nombre = request.POST["resguardo"], nombre_legible(request.POST.get("nombre", ""))
    contenido = vista_previa.recoger(resguardo)
    # A reading that came in since the preview would be corrected without anyone having been told.
    ahora = vista_previa.preparar(contenido, nombre)
    if str(ahora.resumen.modificados) != request.POST.get("corrige", "0"):
        vista_previa.descartar(resguardo)
        error = "Las lecturas del registro han cambiado desde la vista previa, y no se ha cargado nada: revísela."
        return _pagina(request, _a_la_vista(ahora) | {"error": error})
    vista_previa.descartar(ahora.resguardo)
    fichero, resumen = lecturas.cargar(contenido, nombre, actor=Actor.de(request.user))
    vista_previa.descartar(resguardo)
    cargadas = f"Lecturas nuevas: {resumen.nuevos}. Corregidas: {resumen.modificados}."
    messages.success(request, f"{cargadas} Las solicitudes que las esperaban siguen en la próxima ronda.")
    return redirect("fichero", fichero.pk) if fichero.causas else redirect("cargar_lecturas")
