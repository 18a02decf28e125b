"""The page of compensations."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from atr.templatetags.relevo import fecha
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, sin_exportar
from atr.web.tablas import CIFRA, SIN_PARTIR, Tabla, calculada, de_plantilla
from maestras.herramientas.errores import ErrorDeNegocio
from reclamaciones.cierre import euros
from reclamaciones.compensaciones import compensaciones, hoja_de_compensaciones
from reclamaciones.models import Resolucion


class TablaDeCompensaciones(Tabla):
    quien = de_plantilla("Para quién", "reclamaciones/_beneficiario.html", "una")
    importe = calculada("Importe", attrs=CIFRA)
    iban = de_plantilla("IBAN", "reclamaciones/_cuenta.html", "una")
    cierre = calculada("Cierre", attrs=SIN_PARTIR)
    pago = de_plantilla("Pago", "reclamaciones/_pago.html", "una", attrs=SIN_PARTIR)

    class Meta:
        attrs = {"class": "table table-hover align-middle"}

    def render_importe(self, record: Resolucion) -> str:
        return euros(record.importe) if record.importe else ""

    def render_cierre(self, record: Resolucion) -> str:
        return fecha(record.solicitud.fecha_fin)


@requiere()
@require_safe
def lista(request: HttpRequest) -> HttpResponseBase:
    """Those unpaid, the oldest first; or all, the newest first."""
    pendientes = request.GET.get("ver") != "todas"
    if formato := descarga_pedida(request):
        try:
            return exportar(formato, [hoja_de_compensaciones(pendientes=pendientes)], "compensaciones")
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    consulta = compensaciones(pendientes=pendientes)
    tabla = TablaDeCompensaciones(consulta if pendientes else consulta.reverse()).paginada(request)
    return render(request, "reclamaciones/compensaciones.html", {"tabla": tabla, "pendientes": pendientes})


urlpatterns = [path("compensaciones/", lista, name="compensaciones")]
