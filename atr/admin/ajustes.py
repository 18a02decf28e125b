"""The distributor's settings, with what only `atr` knows about the processes."""

from typing import Any

from django.contrib import admin

from atr.explotacion.instalacion import procesos_revisables
from maestras.admin.agentes import DistribuidoraAdmin
from maestras.admin.formularios import FormularioDeDistribuidora
from maestras.models import Distribuidora


class FormularioDeAjustes(FormularioDeDistribuidora):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "revision_manual" in self.fields:
            campo: Any = self.fields["revision_manual"]
            campo.choices = [opcion for opcion in campo.choices if opcion[0] in procesos_revisables()]


admin.site.unregister(Distribuidora)
admin.site.register(Distribuidora, DistribuidoraAdmin, form=FormularioDeAjustes)
