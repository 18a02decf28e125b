"""The reports page."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import zip_longest
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from atr.informes import derechos, estimaciones, sin_intervencion  # noqa: F401 - they add their tabs
from atr.informes.definicion import INFORMES, SECTOR_DEL_INFORME, Apartado, Criterio
from atr.nucleo.fechas import dia
from atr.web import graficos
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, sin_exportar
from atr.web.filtros import AMBOS, FormularioCompacto, opciones_de_agente
from maestras.campos_de_formulario import CampoFecha
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente, Sector
from maestras.tablas.procesos import opciones_de_proceso
from maestras.tablas.sectores import sectores_de

DIAS_POR_DEFECTO = 90
MAX_ANOS = 10
TODOS = ("", "Todos")


class FormularioDeInforme(FormularioCompacto):
    informe = forms.ChoiceField(label="Informe", widget=forms.HiddenInput)
    desde = CampoFecha(label="Desde")
    hasta = CampoFecha(label="Hasta")
    sector = forms.ChoiceField(label="Sector", required=False, choices=[("", "Los dos"), *Sector.choices])
    proceso = forms.ChoiceField(label="Proceso", required=False)
    agente = forms.ChoiceField(label="Comercializador", required=False)

    def __init__(self, datos: dict[str, Any], hoy: date, sectores: Sequence[str] = AMBOS) -> None:
        inicio = hoy - timedelta(DIAS_POR_DEFECTO - 1)
        por_defecto = {"informe": next(iter(INFORMES)), "desde": inicio, "hasta": hoy}
        super().__init__(por_defecto | {nombre: valor for nombre, valor in datos.items() if valor})
        campos: dict[str, Any] = self.fields
        campos["proceso"].choices = [TODOS, *opciones_de_proceso(sectores)]
        campos["agente"].choices = [TODOS, *opciones_de_agente(sectores)]
        self.pestanas = {
            clave: titulo
            for clave, (titulo, _) in INFORMES.items()
            if SECTOR_DEL_INFORME.get(clave, "") in ("", *sectores)
        }
        campos["informe"].choices = list(self.pestanas.items())
        if len(sectores) == 1:
            del campos["sector"]
        self.hoy = hoy

    def clean(self) -> dict[str, Any]:
        datos = super().clean()
        if datos.get("desde") and datos.get("hasta") and (datos["hasta"] - datos["desde"]).days > MAX_ANOS * 366:
            self.add_error("desde", f"Un informe abarca {MAX_ANOS} años como mucho.")
        return datos

    def criterio(self) -> Criterio:
        datos = self.cleaned_data
        agente = Agente.objects.get(pk=datos["agente"]) if datos["agente"] else None
        return Criterio(datos["desde"], datos["hasta"], self.hoy, datos["proceso"], agente, datos.get("sector", ""))


@requiere()
def informes(request: HttpRequest) -> HttpResponseBase:
    formulario = FormularioDeInforme(request.GET.dict(), timezone.localdate(), sectores_de(request))
    clave = formulario.data["informe"]
    apartados = INFORMES[clave][1](formulario.criterio()) if formulario.is_valid() else []
    elegidos = [apartado for apartado in apartados if request.GET.get("apartado", "") in ("", apartado.clave)]
    solo_cifras = all(apartado.solo_cifras for apartado in elegidos)
    if elegidos and (formato := request.GET.get("exportar") if solo_cifras else descarga_pedida(request)):
        nombre = f"{clave}-{elegidos[0].clave}" if formato == "csv" else clave
        try:
            return exportar(formato, [apartado.hoja() for apartado in elegidos], nombre)
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    contexto = {
        "formulario": formulario,
        "clave": clave,
        "solo_cifras": solo_cifras,
        "pestanas": formulario.pestanas,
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
