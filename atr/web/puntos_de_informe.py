"""The points behind a figure of the census, or of the tolls' report."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode

from atr.informes import peajes
from atr.informes.censo import COLUMNAS, CORRECCIONES, Censo, Nombres, hoja_de_apuntes
from atr.informes.del_registro import TITULOS, rotulador
from atr.models import Solicitud
from atr.nucleo.fechas import dia
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, pagina_de, sin_exportar
from atr.web.descargas import exigir_que_quepan_en_la_descarga
from maestras.campos_de_formulario import CampoFecha
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Apunte, RevisionDePeajes, Sector
from maestras.registro.censo import ALTA, BAJA, CAMBIO, CARGA

_SIN_CIFRA = "Esta dirección no es la de una cifra, o el informe se ha vuelto a calcular. Ábrala desde el informe."


class CifraDelCenso(forms.Form):
    desde = CampoFecha()
    hasta = CampoFecha()
    sector = forms.ChoiceField(choices=Sector.choices, required=False)
    desglose = forms.ChoiceField(choices=TITULOS.items())
    columna = forms.ChoiceField(choices=COLUMNAS.items())
    valor = forms.RegexField(r"^[0-9A-Za-z]{1,9}\Z", required=False)

    def clean(self) -> dict[str, Any]:
        datos = self.cleaned_data
        if not self.errors:
            de_agente = datos["desglose"] == "agente"
            if not ((datos["valor"] or "0").isdigit() if de_agente else datos["columna"] in ("fin", *CORRECCIONES)):
                raise forms.ValidationError(_SIN_CIFRA)
        return datos


class CifraDePeajes(forms.Form):
    revision = forms.ModelChoiceField(RevisionDePeajes.objects.filter(hecha_en__isnull=False))
    columna = forms.ChoiceField(choices=peajes.Resultado.choices)
    peaje = forms.CharField(max_length=3, required=False)


@requiere()
def puntos_del_censo(request: HttpRequest) -> HttpResponseBase:
    if not (formulario := CifraDelCenso(request.GET)).is_valid():
        return _sin_cifra(request, "censo", _SIN_CIFRA)
    datos = formulario.cleaned_data
    try:
        censo = Censo(datos["desde"], datos["hasta"], datos["sector"])
    except ErrorDeNegocio as error:
        return _sin_cifra(request, "censo", str(error))
    desglose, valor = datos["desglose"], datos["valor"] if "valor" in request.GET else None
    apuntes = censo.detras(desglose, datos["columna"], valor)
    if formato := descarga_pedida(request):
        return _descargar(request, formato, apuntes, hoja_de_apuntes(apuntes))
    fila = "Total" if valor is None else rotulador()(desglose, censo.sector, valor)
    dias = f"al {dia(censo.dia)}" if desglose != "agente" else f"del {dia(censo.desde)} al {dia(censo.dia)}"
    contexto = _pagina(request, apuntes, "censo", desde=censo.desde, hasta=censo.dia)
    contexto["cifra"] = f"Censo {dias} · {fila} · {COLUMNAS[datos['columna']]}"
    return render(request, "informes/puntos.html", contexto)


@requiere()
def puntos_del_peaje(request: HttpRequest) -> HttpResponseBase:
    if not (formulario := CifraDePeajes(request.GET)).is_valid():
        return _sin_cifra(request, "peajes", _SIN_CIFRA)
    revision, resultado, peaje = (formulario.cleaned_data[campo] for campo in ("revision", "columna", "peaje"))
    puntos = peajes.detras(revision, [resultado], peaje if "peaje" in request.GET else None)
    if formato := descarga_pedida(request):
        return _descargar(
            request, formato, puntos, (hoja_de_apuntes if puntos.model is Apunte else peajes.hoja)(puntos)
        )
    contexto = _pagina(request, puntos, "peajes", al=revision.dia)
    partes = f"Peajes al {dia(revision.dia)}", peaje, peajes.Resultado(resultado).label
    return render(request, "informes/puntos.html", contexto | {"cifra": " · ".join(filter(None, partes))})


def _pagina(request: HttpRequest, consulta: QuerySet[Any], informe: str, **dias: Any) -> dict[str, Any]:
    pagina = pagina_de(request, consulta.values_list("pk", flat=True))
    por_id = consulta.model.objects.select_related("punto").in_bulk(ids := list(pagina))
    filas = [por_id[pk] for pk in ids]
    if del_censo := consulta.model is Apunte:
        _describir(filas)
    return {"pagina": pagina, "filas": filas, "del_censo": del_censo, "informe": _informe(informe, **dias)}


def _describir(apuntes: Sequence[Any]) -> None:
    nombres = Nombres()
    solicitudes = Solicitud.objects.only("proceso", "emisor", "referencia")
    por_id = solicitudes.in_bulk({uno.solicitud_id for uno in apuntes} - {None})

    def casilla(agente: int | None, peaje: str, lugar: str) -> str:
        return ", ".join(filter(None, (nombres.agente(agente), peaje, nombres.municipio(lugar))))

    for uno in apuntes:
        uno.origen = por_id.get(uno.solicitud_id)
        if uno.clase in (CARGA, ALTA, CAMBIO):
            uno.despues = casilla(uno.agente_id, uno.peaje, uno.lugar)
        if uno.clase in (CAMBIO, BAJA):
            uno.antes = casilla(uno.agente_anterior_id, uno.peaje_anterior, uno.lugar_anterior)


def _informe(informe: str, **dias: Any) -> str:
    return f"{reverse('informes')}?{urlencode({'informe': informe, **dias})}"


def _sin_cifra(request: HttpRequest, informe: str, error: str) -> HttpResponseBase:
    return render(request, "informes/puntos.html", {"error": error, "informe": _informe(informe)})


def _descargar(request: HttpRequest, formato: str, filas: QuerySet[Any], hoja: Hoja) -> HttpResponseBase:
    try:
        exigir_que_quepan_en_la_descarga(formato, filas)
        return exportar(formato, [hoja], hoja.titulo.lower())
    except ErrorDeNegocio as error:
        return sin_exportar(request, error)
