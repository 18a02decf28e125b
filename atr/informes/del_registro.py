"""The tabs of the register's two reports. Each figure links to its points."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from atr.informes import peajes
from atr.informes.censo import COLUMNAS, CORRECCIONES, Censo, Nombres, inexacto
from atr.informes.definicion import Apartado, Criterio, registrar_informe
from atr.nucleo.fechas import dia
from maestras.models import RevisionDePeajes, Sector
from maestras.tablas.codigos import Codigos

MAX_MUNICIPIOS, MAX_PUNTOS = 200, 50
TITULOS = {
    "sector": "Sector",
    "agente": "Comercializador",
    "peaje": "Peaje o tarifa",
    "provincia": "Provincia",
    "municipio": "Municipio",
}
_RESULTADOS: dict[str, str] = dict(peajes.Resultado.choices)
_TONOS = dict(zip(_RESULTADOS.values(), ("aviso", "mal", "bien", "neutra", "espera"), strict=True))


class _Fila(NamedTuple):
    rotulo: str
    cifras: Counter[str]
    # What tells its list from the others, but for the column.
    cual: Mapping[str, Any]


def _tabla(
    ruta: str, titulo: str, columnas: Mapping[str, str], filas: Sequence[_Fila], total: _Fila | None = None
) -> dict[str, Any]:
    """Those fields of an Apartado."""
    lista, total = reverse(ruta), total if len(filas) > 1 else None

    def celdas(fila: _Fila) -> Sequence[Any]:
        return fila.rotulo, *(fila.cifras[columna] for columna in columnas)

    enlaces = {
        (fila.rotulo, rotulo): f"{lista}?{urlencode({**fila.cual, 'columna': columna})}"
        for fila in filter(None, (*filas, total))
        for columna, rotulo in columnas.items()
        if fila.cifras[columna]
    }
    cabecera = titulo, *columnas.values()
    return {
        "columnas": cabecera,
        "filas": list(map(celdas, filas)),
        "total": total and celdas(total),
        "enlaces": enlaces,
    }


def _total(cifras: Iterable[Counter[str]], cual: Mapping[str, Any]) -> _Fila:
    total = Counter[str]()
    for suyas in cifras:
        total.update(suyas)
    return _Fila("Total", total, cual)


# The census


def rotulador() -> Callable[[str, str, str], str]:
    """It names a row from its breakdown, sector and value."""
    nombres, codigos = Nombres(), Codigos()

    def rotular(desglose: str, sector: str, valor: str) -> str:
        match desglose:
            case "agente":
                return f"{nombres.agente(int(valor or 0))} ({sector})"
            case "peaje":
                tabla = "peaje" if sector == Sector.GAS else "tarifa"
                return codigos.rotulo(tabla, valor) or f"Sin {tabla}"
            case "provincia":
                return codigos.rotulo("provincia", valor) or "Sin provincia"
            case "municipio":
                return nombres.municipio(valor)
        return sector.capitalize()

    return rotular


@registrar_informe("censo", "Censo", sin=("proceso", "agente"))
def del_censo(criterio: Criterio) -> list[Apartado]:
    censo, rotular = Censo(criterio.desde, min(criterio.hasta, criterio.al), criterio.sector), rotulador()
    notas = {
        "sector": f"Contratos en vigor al final del {dia(censo.dia)}, tengan suministro o no. {inexacto(censo.dia)}",
        "agente": f"Del {dia(censo.desde)} al {dia(censo.dia)}. Cada cambio cuenta el día en que se anotó. Todos son "
        f"movimientos, salvo la carga de un punto nuevo. {inexacto(censo.desde)}",
        "municipio": f"Se muestran hasta {MAX_MUNICIPIOS}. Su exportación es el censo entero, con todos los desgloses.",
    }
    apartados, corregidas = [], []
    for desglose, titulo in TITULOS.items():
        cual = {"desde": censo.desde, "hasta": censo.dia, "sector": censo.sector, "desglose": desglose}
        columnas = {c: COLUMNAS[c] for c in (COLUMNAS if desglose == "agente" else ["fin"]) if c not in CORRECCIONES}
        todas = [
            _Fila(rotular(desglose, sector, valor), suyas, cual | {"sector": sector or censo.sector, "valor": valor})
            for (sector, valor), suyas in censo.cifras(desglose).items()
        ]
        filas = [fila for fila in todas if any(map(fila.cifras.get, columnas))]
        total = _total((fila.cifras for fila in filas), cual)
        tope = MAX_MUNICIPIOS if desglose == "municipio" else None
        tabla = _tabla("puntos_del_censo", titulo, columnas, filas[:tope], total)
        nota, series = notas.get(desglose, "").strip(), {COLUMNAS["fin"]: "curso"}
        apartados.append(Apartado(desglose, f"Por {titulo.lower()}", nota, series=series, **tabla))
        suyas = [fila for fila in todas if any(map(fila.cifras.get, CORRECCIONES))]
        corregidas += [fila._replace(rotulo=f"{titulo}: {fila.rotulo}") for fila in suyas[:tope]]
    apartados[-1] = replace(apartados[-1], detalle=censo.hoja(), detalle_anonimo=True)
    return apartados + ([_anotado_despues(censo, corregidas)] if corregidas else [])


def _anotado_despues(censo: Censo, filas: Sequence[_Fila]) -> Apartado:
    columnas = {columna: COLUMNAS[columna] for columna in CORRECCIONES}
    return Apartado(
        "posterior",
        "Anotado después",
        f"Cambios con efecto hasta el {dia(censo.dia)} que se anotaron más tarde. No alteran el censo de ese día.",
        series=dict(zip(columnas.values(), ("bien", "aviso"), strict=True)),
        posterior=True,
        **_tabla("puntos_del_censo", "Dónde", columnas, filas),
    )


# Tolls


@registrar_informe("peajes", "Peajes", Sector.GAS, sin=("desde", "hasta", "sector", "proceso", "agente"))
def de_los_peajes(criterio: Criterio) -> list[Apartado]:
    primera, *posteriores = peajes.para_una_pagina(criterio.al)
    apartados = _de_una_revision(primera)
    for revision in posteriores:
        apartados += [
            replace(uno, clave=f"{uno.clave}_despues", titulo=f"{uno.titulo}, con lo anotado después", posterior=True)
            for uno in _de_una_revision(revision)
        ]
    return apartados


def _de_una_revision(revision: RevisionDePeajes) -> list[Apartado]:
    cuentas: dict[str, Counter[str]] = defaultdict(Counter)
    for peaje, resultado, puntos in revision.cuentas:
        cuentas[peaje][resultado] = puntos
    codigos, cual = Codigos(), {"revision": revision.pk}
    filas = [
        _Fila(codigos.rotulo("peaje", peaje) or "Sin peaje", suyas, cual | {"peaje": peaje})
        for peaje, suyas in cuentas.items()
    ]
    total, factor = _total(cuentas.values(), cual), f"{revision.kwh_por_m3.normalize():f}".replace(".", ",")
    nota = (
        f"Calculado el {timezone.localtime(revision.pedida_en):%d/%m/%Y a las %H:%M}, a {factor} kWh por m³, con los "
        f"doce meses que acaban en la última lectura real de cada punto. {inexacto(revision.dia)}"
    )
    tabla = _tabla("puntos_del_peaje", "Peaje", _RESULTADOS, filas, total)
    return [
        Apartado("bandas", "Contratos de gas por peaje", nota.strip(), series=_TONOS, grafico="partes", **tabla),
        _fuera_de_banda(revision, sum(total.cifras[resultado] for resultado in peajes.FUERA)),
    ]


def _fuera_de_banda(revision: RevisionDePeajes, cuantos: int) -> Apartado:
    puntos, consumo = peajes.detras(revision, peajes.FUERA), "kWh en doce meses"
    filas = list(puntos.values_list("punto__cups", "peaje", "adecuado", "hasta", "kwh")[: min(cuantos, MAX_PUNTOS)])
    nota = f"Son {cuantos}. " if cuantos <= MAX_PUNTOS else f"Los {MAX_PUNTOS} primeros de {cuantos}. "
    return Apartado(
        "puntos",
        "Puntos fuera de su banda",
        f"{nota}Su exportación se puede cargar como tabla de puntos, y les pone el peaje adecuado.",
        ("CUPS", "Peaje", "Adecuado", "Última lectura real", consumo),
        filas,
        {},
        grafico="",
        detalle=peajes.hoja(puntos),
        enlaces={(cups, consumo): reverse("punto", args=[cups], fragment="lecturas") for cups, *_ in filas},
    )
