"""The distributor's settings and fees, with what only `atr` knows about the requests."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest

from atr.explotacion.instalacion import procesos_automaticos, procesos_revisables
from atr.flujos import reconexion
from atr.nucleo.fechas import dia
from maestras.admin.agentes import DistribuidoraAdmin
from maestras.admin.base import ConAuditoria
from maestras.admin.formularios import FormularioDeDistribuidora
from maestras.models import DerechoReconexion, Distribuidora
from maestras.models.agentes import HABILES_PARA_CERRAR

_SI_HAY_VARIOS = "Solo hace falta si hay varios agentes marcados como de último recurso."


class FormularioDeAjustes(FormularioDeDistribuidora):
    class Meta:
        help_texts = {
            "cur": _SI_HAY_VARIOS,
            "cor": _SI_HAY_VARIOS,
            "telegestion": "La de los puntos de tipo 05 en los que no consta. En blanco, sus activaciones esperan.",
            "modo_lectura": "El de los puntos de tipo 05 en los que no consta. Con telegestión operativa es el 4.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        admitidos = {"revision_manual": procesos_revisables(), "activacion_manual": procesos_automaticos()}
        for nombre in admitidos.keys() & self.fields.keys():
            campo: Any = self.fields[nombre]
            campo.choices = [opcion for opcion in campo.choices if opcion[0] in admitidos[nombre]]
        if dias := self.fields.get("dias_de_reclamacion"):
            dias.help_text = f"Solo puede acortar el plazo legal: un valor mayor cuenta como {HABILES_PARA_CERRAR}."

    def clean_dias_de_reclamacion(self) -> int:
        """A longer value that is already stored does no harm, and must not block other changes."""
        dias: int = self.cleaned_data["dias_de_reclamacion"]
        if dias > HABILES_PARA_CERRAR and dias != self.instance.dias_de_reclamacion:
            raise forms.ValidationError(f"No puede pasar de {HABILES_PARA_CERRAR} (Ley 10/2025, art. 17).")
        return dias


admin.site.unregister(Distribuidora)
admin.site.register(Distribuidora, DistribuidoraAdmin, form=FormularioDeAjustes)


@admin.register(DerechoReconexion)
class DerechoReconexionAdmin(ConAuditoria):
    list_display = ("desde", "sector", "importe")

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if dias := reconexion.valorar_las_pendientes():
            messages.warning(
                request,
                f"Reconexiones anteriores que ahora tienen importe: {len(dias)}. Para facturarlas, exporte de nuevo "
                f"el informe «Reconexiones por facturar», del {dia(dias[0])} al {dia(dias[-1])}.",
            )
        if primera := reconexion.sin_importe().order_by("fecha").first():
            messages.warning(request, f"Quedan reconexiones sin importe: falta el derecho del {dia(primera.fecha)}.")
