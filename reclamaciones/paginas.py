"""The page of compensations, and what claims add to Hoy and to the filters. No command loads it."""

import django_filters as filters
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path, reverse
from django.views.decorators.http import require_safe

from atr.listados import colas, paginacion
from atr.nucleo import avisos_al_consumidor
from atr.nucleo.permisos import RECLAMACIONES
from atr.templatetags.relevo import fecha
from atr.web import filtros, hoy
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, sin_exportar
from atr.web.tablas import CIFRA, SIN_PARTIR, Tabla, calculada, de_plantilla
from maestras.herramientas.errores import ErrorDeNegocio
from reclamaciones import subtipos
from reclamaciones.cierre import euros
from reclamaciones.compensaciones import compensaciones, hoja_de_compensaciones
from reclamaciones.consultas import GRUPO, del_subtipo
from reclamaciones.models import Resolucion
from reclamaciones.rd import RD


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


def _por_pagar(request: HttpRequest, jornada: colas.Jornada, sector: str) -> tuple[str, hoy.Cuenta]:
    total = paginacion.contar(compensaciones(pendientes=True), hoy.TOPE)
    titulo, ayuda = "Compensaciones por pagar", "Las de todas las reclamaciones cerradas cuyo pago no consta."
    return GRUPO, hoy.Cuenta(titulo, ayuda, reverse("compensaciones"), total, "aviso", hoy.TOPE, RECLAMACIONES)


def _cartas(request: HttpRequest, jornada: colas.Jornada, sector: str) -> tuple[str, hoy.Cuenta]:
    total = paginacion.contar(avisos_al_consumidor.por_enviar().filter(solicitud__proceso=RD.CODIGO), hoy.TOPE)
    titulo, ayuda = "Cartas a reclamantes", "Justificantes y resoluciones que no han salido por correo electrónico."
    return GRUPO, hoy.Cuenta(titulo, ayuda, reverse("avisos_a_consumidores"), total, "aviso", hoy.TOPE, RECLAMACIONES)


def _por_subtipo(jornada: colas.Jornada) -> filters.Filter:
    return filters.ChoiceFilter(
        "tipo",
        label="Subtipo de reclamación",
        empty_label="Todos",
        choices=subtipos.para_filtrar(jornada.sectores),
        widget=subtipos.SelectorDeSubtipo,
        method=lambda consulta, nombre, clave: del_subtipo(consulta, clave),
    )


hoy.CUENTAS.extend((_por_pagar, _cartas))
hoy.PANELES.append("reclamaciones/mis_acciones.html")
filtros.ANADIDOS["subtipo"] = _por_subtipo
urlpatterns = [path("compensaciones/", lista, name="compensaciones")]
