"""The fields of the visits' actions."""

from typing import Any

from django import forms

from atr.flujos.campo import ConCampo
from atr.models import Cuadrilla, Solicitud, Visita
from atr.nucleo.formularios import FormularioDeAccion, campo_de_texto
from maestras.campos_de_formulario import CampoCodigo, CampoFecha, CampoHora, CampoSiNo

Resultado = Visita.Resultado


class Citar(FormularioDeAccion):
    fecha = CampoFecha(label="Día")
    cuadrilla = CampoCodigo("", label="Cuadrilla", required=False)
    desde = CampoHora(label="Desde las", required=False)
    hasta = CampoHora(label="Hasta las", required=False)
    a_peticion = CampoSiNo(label="El consumidor ha pedido retrasarla hasta ese día")
    confirmar = CampoSiNo(label="Se irá aunque no sea día hábil")

    def adaptar(self) -> None:
        s = self.solicitud
        self.cuadrillas = {una.codigo: una for una in Cuadrilla.objects.filter(activa=True)}
        self.suya = next((una for una in self.cuadrillas.values() if una.pk == s.cuadrilla_id), None)
        lista: Any = self.fields["cuadrilla"]
        lista.choices = [("", "Sin asignar"), *((codigo, str(una)) for codigo, una in self.cuadrillas.items())]
        lista.initial = self.suya and self.suya.codigo
        for nombre in ("fecha", "desde", "hasta") if s.visita else ():
            self.fields[nombre].initial = getattr(s.visita, nombre)

    def clean_cuadrilla(self) -> Cuadrilla | None:
        """A command or a table that names none keeps the job's own."""
        return self.cuadrillas.get(self.cleaned_data["cuadrilla"]) if "cuadrilla" in self.data else self.suya

    def clean(self) -> None:
        desde, hasta = self.cleaned_data.get("desde"), self.cleaned_data.get("hasta")
        if desde and hasta and hasta <= desde:
            self.add_error("hasta", f"Debe ser posterior a las {desde:%H:%M}.")


def resultados_de(s: Solicitud) -> tuple[Visita.Resultado, ...]:
    """A job that is done changes the register, so `activar` records it."""
    return Visita.FALLIDAS if isinstance(s, ConCampo) else (Resultado.HECHA, *Visita.FALLIDAS)


class AnotarVisita(FormularioDeAccion):
    resultado = CampoCodigo("", label="Qué ha pasado", widget=forms.RadioSelect)
    texto = campo_de_texto(etiqueta="Detalles, para el historial", maximo=2000)

    def adaptar(self) -> None:
        lista: Any = self.fields["resultado"]
        lista.choices = [(uno.value, uno.label) for uno in resultados_de(self.solicitud)]

    def clean(self) -> None:
        if self.cleaned_data.get("resultado") == Resultado.IMPOSIBLE and self.cleaned_data.get("texto") == "":
            self.add_error("texto", "Diga por qué no se pudo hacer.")
