from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from maestras.admin.base import ConAuditoria
from maestras.admin.formularios import FormularioDeAgente, FormularioDeDistribuidora
from maestras.models import Agente, Distribuidora, Sector
from maestras.registro import sustituidos
from maestras.senales import ajustes_cambiados, calendario_cambiado
from maestras.tablas.sectores import sectores_de

# By the first field of each group.
_SECTOR_DEL_GRUPO = {"kwh_por_m3": Sector.GAS, "cor": Sector.ELECTRICIDAD, "tipo_punto_medida": Sector.ELECTRICIDAD}
_OPCIONES = ("activo", "cur", "sin_garantias", "codificacion", "agrupar")


@admin.register(Distribuidora)
class DistribuidoraAdmin(ConAuditoria):
    form = FormularioDeDistribuidora
    fieldsets = (
        (None, {"fields": ("nombre", "codigo_gas", "codigo_electricidad", "comunidad", "correo_resumen")}),
        (
            "Tramitación",
            {
                "fields": (
                    "revision_manual",
                    "activacion_manual",
                    "aprobar_anulaciones",
                    "dias_de_campo",
                    "dias_de_reclamacion",
                    "dias_de_fin_de_contrato",
                    "fin_del_escudo_social",
                )
            },
        ),
        ("Datos personales", {"fields": ("anos_de_conservacion",)}),
        ("Gas", {"fields": ("kwh_por_m3", "cur", "anos_entre_inspecciones")}),
        ("Electricidad", {"fields": ("cor",)}),
        (
            "Valores por defecto de los puntos de electricidad",
            {"fields": ("tipo_punto_medida", "telegestion", "modo_lectura", "periodicidad_facturacion")},
        ),
    )

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        """A sector's settings appear once it has its code."""
        ajenos = {campo for campo, sector in _SECTOR_DEL_GRUPO.items() if sector not in sectores_de(request)}
        return [
            (titulo, grupo) for titulo, grupo in super().get_fieldsets(request, obj) if grupo["fields"][0] not in ajenos
        ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("admin:maestras_distribuidora_change", 1)

    def tras_cambiar(self, request: HttpRequest, objeto: Distribuidora, diferencias: dict[str, list[Any]]) -> None:
        ajustes_cambiados.send(sender=None)
        calendario_cambiado.send(sender=None)


@admin.register(Agente)
class AgenteAdmin(ConAuditoria):
    form = FormularioDeAgente
    list_display = ("codigo", "nombre", "sector", "telefono", "correo", *_OPCIONES)
    list_filter = ("sector", "activo", "cur", "sin_garantias")
    search_fields = ("codigo", "nombre")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        # They are part of every request's ID.
        return ("codigo", "sector") if obj else ()

    def get_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("codigo", "sector", "nombre", "telefono", "correo", *_OPCIONES)

    def tras_cambiar(self, request: HttpRequest, objeto: Agente, diferencias: dict[str, list[Any]]) -> None:
        sustituidos.anotar(objeto, diferencias, timezone.localdate())
        ajustes_cambiados.send(sender=None)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Django would load every row that names it, and then blame the user for not being allowed to delete them."""
        relaciones: Any = [una for una in self.opts.get_fields(include_hidden=True) if una.one_to_many]
        en_uso = [
            f"{agente} ({agente.sector}) figura en {donde}. Si ya no opera, desmarque «Activo» en su página."
            for agente in objs
            if (
                donde := ", ".join(
                    dict.fromkeys(
                        str(una.related_model._meta.verbose_name_plural)
                        for una in relaciones
                        if una.related_model._base_manager.filter(**{una.field.name: agente}).exists()
                    )
                )
            )
        ]
        return ([], {}, set(), en_uso) if en_uso else super().get_deleted_objects(objs, request)
