from datetime import date
from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from maestras.admin.base import ConAuditoria
from maestras.models import PesoMensual, Sector
from maestras.registro.estimacion import anos
from maestras.senales import ajustes_cambiados
from maestras.tablas.sectores import sectores_de


@admin.register(PesoMensual)
class PesoMensualAdmin(ConAuditoria):
    list_display = ("mes", "peso", "parte_del_ano")
    list_editable = ("peso",)
    fields = ("mes", "peso")
    readonly_fields = ("mes",)
    actions = None

    def has_module_permission(self, request: HttpRequest) -> bool:
        return Sector.GAS in sectores_de(request) and super().has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_changelist_form(self, request: HttpRequest, **kwargs: Any) -> Any:
        """The admin gives a list's fields no label."""

        class ConRotulo(super().get_changelist_form(request, **kwargs)):  # type: ignore[misc]
            def __init__(self, *args: Any, **kwargs: Any) -> None:
                super().__init__(*args, **kwargs)
                self.fields["peso"].widget.attrs["aria-label"] = f"Peso de {self.instance.get_mes_display()}"

        return ConRotulo

    def tras_cambiar(self, request: HttpRequest, objeto: PesoMensual, diferencias: dict[str, list[Any]]) -> None:
        ajustes_cambiados.send(sender=None)

    @admin.display(description="parte del año")
    def parte_del_ano(self, fila: PesoMensual) -> str:
        desde, hasta = date(2001, fila.mes, 1), date(2001 + fila.mes // 12, fila.mes % 12 + 1, 1)
        return f"{float(100 * anos(desde, hasta, PesoMensual.del_ano())):.1f} %".replace(".", ",")
