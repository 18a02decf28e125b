"""The reports page."""

from datetime import date, timedelta
from itertools import zip_longest
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from atr.consultas import informe_de_estimaciones, sin_intervencion  # noqa: F401 - they add their tabs
from atr.consultas.informes import INFORMES, Apartado, Criterio
from atr.nucleo.fechas import dia
from atr.web import graficos
from atr.web.acceso import requiere
from atr.web.comun import exportar, sin_exportar
from atr.web.filtros import FormularioCompacto, opciones_de_agente, opciones_de_proceso
from maestras.campos_de_formulario import CampoFecha
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente

DIAS_POR_DEFECTO = 90
MAX_ANOS = 10
TODOS = ("", "Todos")


class FormularioDeInforme(FormularioCompacto):
    informe = forms.ChoiceField(
        label="Informe", widget=forms.HiddenInput, choices=lambda: [(clave, clave) for clave in INFORMES]
    )
    desde = CampoFecha(label="Desde")
    hasta = CampoFecha(label="Hasta")
    proceso = forms.ChoiceField(label="Proceso", required=False, choices=lambda: [TODOS, *opciones_de_proceso()])
    agente = forms.ChoiceField(label="Comercializador", required=False)

    def __init__(self, datos: dict[str, Any], hoy: date) -> None:
        inicio = hoy - timedelta(DIAS_POR_DEFECTO - 1)
        por_defecto = {"informe": next(iter(INFORMES)), "desde": inicio, "hasta": hoy}
        super().__init__(por_defecto | {nombre: valor for nombre, valor in datos.items() if valor})
        self.fields["agente"].choices = [TODOS, *opciones_de_agente()]  # type: ignore[attr-defined]
        self.hoy = hoy

    def clean(self) -> dict[str, Any]:
        datos = super().clean()
        if datos.get("desde") and datos.get("hasta") and (datos["hasta"] - datos["desde"]).days > MAX_ANOS * 366:
            self.add_error("desde", f"Un informe abarca {MAX_ANOS} años como mucho.")
        return datos

    def criterio(self) -> Criterio:
        datos = self.cleaned_data
        agente = Agente.objects.get(pk=datos["agente"]) if datos["agente"] else None
        return Criterio(datos["desde"], datos["hasta"], self.hoy, datos["proceso"], agente)


@requiere()
def informes(request: HttpRequest) -> HttpResponseBase:
    formulario = FormularioDeInforme(request.GET.dict(), timezone.localdate())
    clave = formulario.data["informe"]
    apartados = INFORMES[clave][1](formulario.criterio()) if formulario.is_valid() else []
    elegidos = [apartado for apartado in apartados if request.GET.get("apartado", "") in ("", apartado.clave)]
    if elegidos and (formato := request.GET.get("exportar")):
        nombre = f"{clave}-{elegidos[0].clave}" if formato == "csv" else clave
        try:
            return exportar(formato, [apartado.hoja() for apartado in elegidos], nombre)
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    contexto = {
        "formulario": formulario,
        "clave": clave,
        "pestanas": {clave: titulo for clave, (titulo, _) in INFORMES.items()},
        "periodos": _periodos(formulario.hoy),
        "apartados": list(map(_dibujar, apartados)),
    }
    return render(request, "informes/informes.html", contexto)


def _dibujar(apartado: Apartado) -> dict[str, Any]:
    if apartado.grafico == "tiempo" and apartado.filas:
        return {
            "datos": apartado,
            "tiempo": graficos.columnas(apartado),
            "filas": [(f, None, "") for f in apartado.filas],
        }
    return {"datos": apartado, "filas": list(zip_longest(apartado.filas, graficos.barras(apartado), apartado.esperas))}


def _periodos(hoy: date) -> list[tuple[str, str, str]]:
    fin_del_anterior = hoy.replace(day=1) - timedelta(1)
    periodos = {
        "Este mes": (hoy.replace(day=1), hoy),
        "Mes pasado": (fin_del_anterior.replace(day=1), fin_del_anterior),
        "Este año": (hoy.replace(month=1, day=1), hoy),
    }
    return [(titulo, dia(desde), dia(hasta)) for titulo, (desde, hasta) in periodos.items()]
