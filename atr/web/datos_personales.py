"""The supervisor's page for a person's dossier, holds and erasure. All is posted, so no document is in a URL."""

from contextlib import suppress
from datetime import date
from operator import itemgetter
from typing import Any

from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from atr.models import Anonimizacion, Custodia
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.privacidad import anonimizacion, custodias
from atr.privacidad.dossier import Dossier
from atr.web.acceso import requiere
from atr.web.comun import adjunto
from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Distribuidora

MAX_PERSONAS, MAX_ANONIMIZACIONES = 100, 10
SEGUNDOS_PARA_CONFIRMAR = 3600


@requiere(permisos.SUPERVISAR)
@require_http_methods(["GET", "HEAD", "POST"])
def datos_personales(request: HttpRequest) -> HttpResponseBase:
    if request.method != "POST":
        return _pagina(request)
    try:
        return _atender(request, Actor.de(request.user), request.POST.get("documento", ""))
    except ErrorDeNegocio as error:
        return _pagina(request, error=error)


def _atender(request: HttpRequest, actor: Actor, documento: str) -> HttpResponseBase:
    match request.POST.get("que"):
        case "dossier":
            nombre = f"datos-personales-{timezone.localdate():%Y%m%d}.zip"
            return adjunto(Dossier(documento, actor=actor).escribir, nombre, "application/zip")
        case "ver_una":
            return _vista_previa(request, actor, documento)
        case "ver_todas":
            return _vista_previa(request, actor, None)
        case "anonimizar":
            limite, de_quien = _lo_previsto(request)
            anonimizacion.encargar(actor=actor, previsto=limite, documento=de_quien)
            messages.success(request, "Anonimización en marcha. Abajo se ve cuándo termina.")
        case "custodiar":
            custodias.poner(documento, request.POST.get("motivo", ""), actor=actor)
            messages.success(request, "Sus datos quedan en custodia.")
        case "levantar" if (pk := request.POST.get("custodia", "")).isdecimal() and len(pk) < 18:
            custodias.levantar(int(pk), actor=actor)
            messages.success(request, "Custodia levantada.")
    return redirect("datos_personales")


def _vista_previa(request: HttpRequest, actor: Actor, documento: str | None) -> HttpResponseBase:
    vista = anonimizacion.simular(actor=actor, documento=documento)
    recientes = sorted(vista.personas, key=itemgetter(1), reverse=True)[:MAX_PERSONAS]
    vista.anotar_que_se_muestran([persona for persona, _ in recientes])
    return _pagina(
        request,
        vista=vista,
        sin_terminar=Anonimizacion.objects.filter(terminada_en=None).exists(),
        recuentos=sorted(vista.recuentos.items()),
        personas=[(valores.documento(persona), fin) for persona, fin in recientes],
        previsto=signing.dumps([vista.limite.isoformat(), documento], salt=__name__),
    )


def _lo_previsto(request: HttpRequest) -> tuple[date, str | None]:
    """Signed, so that nothing is erased that no preview showed."""
    with suppress(signing.BadSignature):
        limite, documento = signing.loads(
            request.POST.get("previsto", ""), salt=__name__, max_age=SEGUNDOS_PARA_CONFIRMAR
        )
        return date.fromisoformat(limite), documento
    raise ErrorDeNegocio("La vista previa ha caducado: pídala de nuevo.")


def _pagina(request: HttpRequest, **contexto: Any) -> HttpResponseBase:
    contexto |= {
        "anos": Distribuidora.actual().anos_de_conservacion,
        "custodias": Custodia.objects.filter(levantada_en=None).order_by("-pk"),
        "anonimizaciones": Anonimizacion.objects.order_by("-pk")[:MAX_ANONIMIZACIONES],
        "documento": request.POST.get("documento", ""),
        "custodiando": request.POST.get("que") == "custodiar",
        "motivo": request.POST.get("motivo", ""),
    }
    return render(request, "privacidad/datos_personales.html", contexto)
