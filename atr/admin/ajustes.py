"""The distributor's settings, with what only `atr` knows about the processes."""

from typing import Any

from django import forms
from django.contrib import admin

from atr.explotacion.instalacion import procesos_automaticos, procesos_revisables
from maestras.admin.agentes import DistribuidoraAdmin
from maestras.admin.formularios import FormularioDeDistribuidora
from maestras.models import Distribuidora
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
