"""The reports page, and the lists behind its figures."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import zip_longest
from typing import Any

from dateutil.relativedelta import relativedelta
from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from atr.informes import (  # noqa: F401 - they add their tabs
    correcciones,
    del_registro,
    derechos,
    estimaciones,
    listas,
    peajes,
    plazos,
    reconexiones,
    sin_intervencion,
    solicitudes,
)
from atr.informes.definicion import (
    FILTROS_QUE_NO_USA,
    INFORMES,
    SECTOR_DEL_INFORME,
    Apartado,
    Criterio,
    aviso_de_exactitud,
    exigir_periodo,
)
from atr.listados.exportacion import Estadistica
from atr.models import Foto
from atr.models.fotos import del_dia
from atr.nucleo.fechas import dia
from atr.web import graficos
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, pagina_de, sin_exportar
from atr.web.filtros import AMBOS, FormularioCompacto, opciones_de_agente
from atr.web.solicitudes import MAX_FILAS_DE_XLSX
from maestras.campos_de_formulario import CampoFecha
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Agente, Sector
from maestras.tablas.procesos import opciones_de_proceso
from maestras.tablas.sectores import sectores_de

DIAS_POR_DEFECTO = 90
MAX_ANOS = 10
SEGUNDOS_HASTA_RECARGAR = 30
TODOS = ("", "Todos")
PRIMEROS = ("volumen", "rechazos", "plazos", "tiempos", "reclamaciones")


class FormularioDeInforme(FormularioCompacto):
    informe = forms.ChoiceField(label="Informe", widget=forms.HiddenInput)
    desde = CampoFecha(label="Desde")
    hasta = CampoFecha(label="Hasta")
    al = CampoFecha(label="Cifras a día", required=False)
    sector = forms.ChoiceField(label="Sector", required=False, choices=[("", "Los dos"), *Sector.choices])
    proceso = forms.ChoiceField(label="Proceso", required=False)
    agente = forms.ChoiceField(label="Comercializador", required=False)

    def __init__(self, datos: dict[str, Any], hoy: date, sectores: Sequence[str] = AMBOS) -> None:
        inicio = hoy - timedelta(DIAS_POR_DEFECTO - 1)
        por_defecto = {"informe": PRIMEROS[0], "desde": inicio, "hasta": hoy}
        super().__init__(por_defecto | {nombre: valor for nombre, valor in datos.items() if valor})
        campos: dict[str, Any] = self.fields
        campos["proceso"].choices = [TODOS, *opciones_de_proceso(sectores)]
        campos["agente"].choices = [TODOS, *opciones_de_agente(sectores)]
        campos["al"].widget.attrs["placeholder"] = "Hoy"
        self.pestanas = {
            clave: INFORMES[clave][0]
            for clave in (*PRIMEROS, *INFORMES)
            if SECTOR_DEL_INFORME[clave] in ("", *sectores)
        }
        campos["informe"].choices = list(self.pestanas.items())
        for nombre in {*FILTROS_QUE_NO_USA.get(self.data["informe"], ()), *(["sector"] * (len(sectores) == 1))}:
            del campos[nombre]
        self.hoy = hoy

    def clean(self) -> dict[str, Any]:
        datos = super().clean()
        if not self.errors:
            desde, hasta, al = self._dias()
            try:
                exigir_periodo(desde, hasta, al, self.hoy)
            except ErrorDeNegocio as error:
                self.add_error(error.campo if error.campo in self.fields else "al", str(error))
            if (hasta - desde).days > MAX_ANOS * 366:
                self.add_error("desde", f"Un informe abarca {MAX_ANOS} años como mucho.")
        return datos

    def _dias(self) -> tuple[date, date, date]:
        """A report that has no period takes its own day for one."""
        al = self.cleaned_data.get("al") or self.hoy
        hasta = self.cleaned_data.get("hasta", al)
        return self.cleaned_data.get("desde", min(hasta, al)), hasta, al

    def criterio(self) -> Criterio:
        datos = self.cleaned_data
        agente = Agente.objects.get(pk=datos["agente"]) if datos.get("agente") else None
        return Criterio(*self._dias(), datos.get("proceso", ""), agente, datos.get("sector", ""))

    def consulta(self) -> str:
        """Its filters, for the address of another page."""
        return urlencode({nombre: self.data[nombre] for nombre in self.fields if nombre in self.data})


def _formulario(request: HttpRequest, **fijos: str) -> FormularioDeInforme:
    return FormularioDeInforme(request.GET.dict() | fijos, timezone.localdate(), sectores_de(request))


@requiere()
def informes(request: HttpRequest) -> HttpResponseBase:
    formulario = _formulario(request)
    clave = formulario.data["informe"]
    criterio = formulario.criterio() if formulario.is_valid() else None
    calculando = False
    try:
        apartados = INFORMES[clave][1](criterio) if criterio else []
    except ErrorDeNegocio as error:
        messages.warning(request, str(error))
        apartados, criterio, calculando = [], None, isinstance(error, peajes.Calculando)
    pedido = request.GET.get("apartado", "")
    elegidos = [uno for uno in apartados if (pedido == uno.clave if pedido else not uno.posterior)]
    solo_cifras = all(apartado.solo_cifras for apartado in elegidos)
    if criterio and elegidos and (formato := request.GET.get("exportar") if solo_cifras else descarga_pedida(request)):
        nombre = f"{clave}-{elegidos[0].clave}" if formato == "csv" else clave
        try:
            hojas = [*(apartado.hoja() for apartado in elegidos), _portada(clave, criterio, elegidos)]
            return exportar(formato, hojas, nombre)
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    # Corrections go first, where nobody can miss them.
    en_orden = sorted(apartados, key=lambda apartado: not apartado.posterior)
    lista = f"{reverse('detras_de_la_cifra')}?{formulario.consulta()}"
    contexto = {
        "clave": clave,
        "solo_cifras": solo_cifras,
        "pestanas": formulario.pestanas,
        "periodos": _periodos(formulario.hoy),
        "apartados": [_dibujar(apartado, lista) for apartado in en_orden],
    }
    respuesta = render(request, "informes/informes.html", contexto | _del_criterio(formulario, criterio))
    if calculando:
        respuesta["Refresh"] = SEGUNDOS_HASTA_RECARGAR
    return respuesta


def _del_criterio(formulario: FormularioDeInforme, criterio: Criterio | None) -> dict[str, Any]:
    return {
        "formulario": formulario,
        "criterio": criterio,
        "cerrado": criterio and criterio.al < formulario.hoy,
        "exactitud": criterio and aviso_de_exactitud(criterio.al),
    }


def _portada(clave: str, criterio: Criterio, apartados: Sequence[Apartado]) -> Hoja:
    """Whoever signs a workbook must find in it what it is of, and what the page warns of."""
    filas = [
        ("Informe", INFORMES[clave][0]),
        ("Desde", criterio.desde),
        ("Hasta", criterio.hasta),
        ("Cifras a día", criterio.al),
        ("Sector", criterio.sector or "Todos"),
        ("Proceso", criterio.proceso or "Todos"),
        ("Comercializador", str(criterio.agente or "Todos")),
        ("Exactitud", aviso_de_exactitud(criterio.al)),
        *((apartado.titulo, apartado.nota) for apartado in apartados),
    ]
    return Hoja("Criterio", {"Dato": 36, "Valor": 60}, [fila for fila in filas if fila[1]])


def _dibujar(apartado: Apartado, lista: str) -> dict[str, Any]:
    def celdas(fila: Sequence[Any], rotulo: str | None) -> list[tuple[Any, str]]:
        pares = zip(fila[1:], apartado.columnas[1:], strict=True)
        return [(valor, _enlace(apartado, lista, rotulo, columna, valor)) for valor, columna in pares]

    en_el_tiempo = apartado.grafico == "tiempo" and apartado.filas
    barras = () if en_el_tiempo else graficos.barras(apartado)
    return {
        "datos": apartado,
        "tiempo": en_el_tiempo and graficos.columnas(apartado),
        "filas": [
            (fila[0], celdas(fila, str(fila[0])), barra, espera)
            for fila, barra, espera in zip_longest(apartado.filas, barras, apartado.esperas)
        ],
        "total": apartado.total and celdas(apartado.total, None),
    }


def _enlace(apartado: Apartado, lista: str, fila: str | None, columna: str, valor: Any) -> str:
    """With no row, the total's. A count of none opens nothing, though a share or a mean of zero does."""
    detras = apartado.detras
    vacia = valor is None or (valor == 0 and isinstance(valor, int))
    if vacia or not detras or columna not in detras.columnas or fila not in (None, *detras.filas):
        return apartado.enlaces.get((fila or "Total", columna), "")
    cifra = {"apartado": apartado.clave, "columna": columna} | ({} if fila is None else {"fila": fila})
    return f"{lista}&{urlencode(cifra)}"


def _periodos(hoy: date) -> list[tuple[str, str, str, str | None]]:
    """Each with its days, and the day that it is drawn as at: its last, once it has ended."""
    mes, ano = hoy.replace(day=1), hoy.replace(month=1, day=1)
    trimestre = mes - relativedelta(months=(mes.month - 1) % 3)
    trimestres = [trimestre - relativedelta(months=3 * n) for n in (4, 3, 2, 1, 0)]
    periodos = {
        "Este mes": (mes, 1),
        "Mes pasado": (mes - relativedelta(months=1), 1),
        **{f"T{uno.month // 3 + 1} {uno.year}": (uno, 3) for uno in trimestres},
        "Este año": (ano, 12),
        "Año pasado": (ano - relativedelta(years=1), 12),
    }
    return [
        (titulo, dia(desde), dia(min(hasta, hoy)), dia(hasta) if hasta < hoy else None)
        for titulo, (desde, meses) in periodos.items()
        for hasta in [desde + relativedelta(months=meses, days=-1)]
    ]


@requiere()
def detras_de_la_cifra(request: HttpRequest) -> HttpResponseBase:
    """With no figure named, all the period's requests."""
    formulario = _formulario(request)
    if not formulario.is_valid():
        return render(request, "informes/detras.html", _del_criterio(formulario, None))
    criterio, fila, columna = formulario.criterio(), request.GET.get("fila"), request.GET.get("columna", "")
    if pedido := request.GET.get("apartado"):
        try:
            apartados = INFORMES[formulario.data["informe"]][1](replace(criterio, apartado=pedido))
        except ErrorDeNegocio:
            raise Http404 from None
        apartado = next((uno for uno in apartados if uno.clave == pedido), None)
        if not (apartado and apartado.detras and columna in apartado.detras.columnas):
            raise Http404
        # A row of today's report may have emptied since it was drawn.
        sigue = fila in (None, *apartado.detras.filas)
        ids = apartado.detras.solicitudes(fila if sigue else None, columna)
        ids, total = (ids, apartado.detras.cuantas(fila, columna)) if sigue else (ids.none(), 0)
        cifra = " · ".join(filter(None, (apartado.titulo, fila, columna)))
    else:
        ids, cifra = criterio.solicitudes(), "Todas las recibidas en el periodo"
        total = ids.count()
    if formato := descarga_pedida(request):
        return _descargar(request, formato, listas.hoja_al_dia(ids.iterator(listas.LOTE), criterio.al), total)
    pagina = pagina_de(request, ids)
    de_la_pagina, rotulos = list(pagina), Estadistica()
    limites, cambios = _limites(de_la_pagina, criterio.al), correcciones.de_cada_una(de_la_pagina, criterio.al)
    filas = [
        {
            "s": s,
            "agente": rotulos.agentes.get(s.agente_id, ""),
            "tipo": s.rotulo_de_tipo(rotulos.codigos),
            "motivo": s.rotulo_de_motivo(rotulos.codigos),
            "limites": limites.get(s.pk, ()),
            "correcciones": cambios[s.pk],
        }
        for s in listas.como_estaban(de_la_pagina, criterio.al)
    ]
    contexto = {"cifra": cifra, "total": total, "pagina": pagina, "filas": filas}
    return render(request, "informes/detras.html", contexto | _del_criterio(formulario, criterio))


@requiere()
def plazos_uno_a_uno(request: HttpRequest) -> HttpResponseBase:
    """What `exportar_plazos` writes."""
    formulario = _formulario(request, informe="plazos")
    if not formulario.is_valid():
        return render(request, "informes/plazos.html", _del_criterio(formulario, None))
    criterio = formulario.criterio()
    if formato := descarga_pedida(request):
        filas = plazos.cuantos_plazos(criterio) if formato == "xlsx" else 0
        return _descargar(request, formato, plazos.hoja_de_plazos(criterio), filas)
    pagina = pagina_de(request, criterio.solicitudes())
    contexto = {"pagina": pagina, "limites": _limites(list(pagina), criterio.al)}
    return render(request, "informes/plazos.html", contexto | _del_criterio(formulario, criterio))


def _limites(ids: Sequence[int], al: date) -> dict[int, list[tuple[str, plazos.Limite]]]:
    """By request, each with its name."""
    de_cada_una = plazos.limites(Foto.objects.filter(del_dia(al), solicitud__in=ids), al)
    return {pk: [(plazos.NOMBRES[uno.plazo], uno) for uno in suyos] for pk, suyos in de_cada_una}


def _descargar(request: HttpRequest, formato: str, hoja: Hoja, filas: int) -> HttpResponseBase:
    try:
        if formato == "xlsx" and filas > MAX_FILAS_DE_XLSX:
            raise ErrorDeNegocio("Son demasiadas filas para un XLSX: acote el periodo, o expórtelas a CSV.")
        return exportar(formato, [hoja], hoja.titulo.lower())
    except ErrorDeNegocio as error:
        return sin_exportar(request, error)
