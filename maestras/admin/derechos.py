from typing import Any

from django import forms
from django.contrib import admin

from maestras.admin.base import ConAuditoria, con_los_guardados
from maestras.campos_de_formulario import SIN_ELEGIR, CampoCodigo, leer
from maestras.herramientas import valores
from maestras.models import Derecho, Sector
from maestras.models.derechos import ALTA
from maestras.tablas.codigos import Codigos

_PEAJES = {Sector.GAS.value: "peaje", Sector.ELECTRICIDAD.value: "tarifa"}


class FormularioDeDerecho(forms.ModelForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.codigos = Codigos()
        opciones = {
            "trabajo": [(ALTA, "Alta"), *self.codigos.opciones("operacion")],
            "peaje": [opcion for tabla in _PEAJES.values() for opcion in self.codigos.opciones(tabla)],
        }
        for nombre in opciones.keys() & self.fields.keys():
            campo, todas = self.fields[nombre], [SIN_ELEGIR, *opciones[nombre]]
            self.fields[nombre] = CampoCodigo(
                "",
                choices=con_los_guardados(todas, [getattr(self.instance, nombre)]),
                label=campo.label,
                required=campo.required,
                help_text=campo.help_text,
            )

    def clean(self) -> dict[str, Any]:
        super().clean()
        datos = self.cleaned_data
        if not (sector := datos.get("sector")):
            return datos
        try:
            cifras = 4 if sector == Sector.GAS else 2
            datos["concepto"] = leer(lambda valor: valores.cifras(valor, cifras), datos.get("concepto"))
        except forms.ValidationError as error:
            self.add_error("concepto", error)
        if datos.get("peaje") and not self.codigos.etiqueta(_PEAJES[sector], datos["peaje"]):
            self.add_error("peaje", f"No es de {sector}.")
        if sector == Sector.GAS:
            self._comprobar_que_cabe_en_el_mensaje(datos)
        elif datos.get("trabajo", ALTA) != ALTA:
            self.add_error("trabajo", "Las actuaciones son de gas.")
        return datos

    def _comprobar_que_cabe_en_el_mensaje(self, datos: dict[str, Any]) -> None:
        for campo in ("nivel", "periodicidad"):
            if datos.get(campo) == "":
                self.add_error(campo, "Los mensajes de gas exigen este dato.")
        if (importe := datos.get("importe")) and importe != round(importe, 2):
            self.add_error("importe", "En los mensajes de gas solo caben dos decimales.")
        if datos.get("por_kw"):
            self.add_error("por_kw", "En gas no se contrata potencia.")


@admin.register(Derecho)
class DerechoAdmin(ConAuditoria):
    form = FormularioDeDerecho
    fields = (
        *("sector", "trabajo", "concepto", "descripcion", "desde", "importe"),
        *("peaje", "solo_nuevos", "por_kw", "nivel", "periodicidad"),
    )
    list_display = ("descripcion", "sector", "trabajo", "concepto", "peaje", "desde", "euros")
    list_filter = ("sector",)
    save_as = True

    @admin.display(description="importe (€)", ordering="importe")
    def euros(self, derecho: Derecho) -> str:
        return f"{derecho.importe.normalize():f}".replace(".", ",") + (" por kW" if derecho.por_kw else "")
