from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html
from django.utils.text import capfirst

from atr.models import Canal
from atr.nucleo import silencio
from atr.transporte import estado
from atr.transporte.ajustes import FormularioDeCanal
from atr.transporte.pendientes import por_entregar
from atr.transporte.prueba import probar
from maestras.admin.base import ConAuditoria
from maestras.herramientas.errores import ErrorDeNegocio

_PROBAR = "_probar"


@admin.register(Canal)
class CanalAdmin(ConAuditoria):
    form = FormularioDeCanal
    list_display = ("nombre", "servidor", "sirve_a", "situacion", "recogido_en", "sin_entregar")
    actions = ("probar_los_elegidos",)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        # The name says which channel brought the files that wait in the inbox.
        return ("nombre", "situacion", "recogido_en", "sin_entregar", "publica", "sirve_a") if obj else ()

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        edita = obj is None or self.has_change_permission(request, obj)
        clave = (*(["clave_privada"] if edita else []), *(["publica"] if obj else []))
        situacion = ("situacion", "recogido_en", "sin_entregar") if obj else ()
        return (
            (None, {"fields": ("nombre", *situacion, "activo", "agentes" if edita else "sirve_a")}),
            ("Conexión", {"fields": ("servidor", "puerto", "huella", "usuario", *clave)}),
            ("Carpetas del servidor", {"fields": ("recoger", "dejar")}),
        )

    def changeform_view(self, request: HttpRequest, object_id: Any = None, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method == "POST":
            self._buscar_solape(request, object_id)
        respuesta = super().changeform_view(request, object_id, *args, **kwargs)
        # Only now: while the form's transaction is open, SQLite would keep every other writer waiting.
        if guardado := getattr(request, "canal_por_probar", None):
            self._probar(request, guardado)
        return respuesta

    def _buscar_solape(self, request: Any, object_id: Any) -> None:
        """Before the form's transaction opens."""
        canal = self.get_object(request, object_id) if object_id else None
        if self.has_change_permission(request, canal) if canal else self.has_add_permission(request):
            formulario: Any = self.get_form(request, canal, change=bool(canal))
            request.solape = formulario(request.POST, request.FILES, instance=canal).solape()
            for fichero in request.FILES.values():
                fichero.seek(0)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        formulario: Any = super().get_form(request, obj, change, **kwargs)
        formulario.solape_hallado = getattr(request, "solape", "")
        return formulario

    def save_model(self, request: Any, obj: Canal, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if _PROBAR in request.POST:
            request.canal_por_probar = obj

    @admin.action(description="Probar los canales elegidos", permissions=["change"])
    def probar_los_elegidos(self, request: HttpRequest, canales: QuerySet[Canal]) -> None:
        for canal in canales:
            self._probar(request, canal)

    def _probar(self, request: HttpRequest, canal: Canal) -> None:
        try:
            messages.success(request, probar(canal))
        except ErrorDeNegocio as error:
            messages.error(request, str(error))

    @admin.display(description="agentes")
    def sirve_a(self, canal: Canal) -> str:
        return capfirst(estado.agentes_de(canal))

    @admin.display(description="situación")
    def situacion(self, canal: Canal) -> str:
        if not canal.activo:
            return "En pausa"
        if canal.pk in silencio.canales_callados():
            return estado.CALLADO
        if canal.falla_desde:
            return estado.averia(canal)
        if canal.provisionales is not None:
            return estado.sin_agentes(canal)
        return "Funciona" if canal.recogido_en else "Sin usar todavía"

    @admin.display(description="ficheros por entregar")
    def sin_entregar(self, canal: Canal) -> int:
        return len(por_entregar(canal))

    @admin.display(description="clave pública de Relevo")
    def publica(self, canal: Canal) -> str:
        return format_html(
            '<textarea readonly rows="3" cols="80" aria-label="Clave pública">{}</textarea>', canal.clave_publica
        )
