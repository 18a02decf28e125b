"""Keeps the table of holidays filled with the official ones of every comunidad, and reads a year of it."""

import tomllib
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import Any

from django.conf import settings
from django.db import transaction

from maestras.models import Distribuidora, Festivo
from maestras.models.agentes import COMUNIDADES
from maestras.senales import calendario_cambiado
from maestras.tablas.territorio import lugar_de

# The last year that the `holidays` package has checked against the BOE. After it, the package guesses.
ULTIMO_COMPROBADO = 2026


@cache
def _del_boe() -> dict[str, list[dict[str, Any]]]:
    return tomllib.loads((settings.RECURSOS / "fixtures" / "festivos.toml").read_text("utf-8"))


def es_una_estimacion(ano: int) -> bool:
    """Whether Relevo can only guess that year's official holidays."""
    return ano > ULTIMO_COMPROBADO and str(ano) not in _del_boe()


@cache
def oficiales(comunidad: str, ano: int) -> dict[date, str]:
    """As far as Relevo knows them, whatever the table says."""
    if publicados := _del_boe().get(str(ano)):
        return {uno["dia"]: uno["nombre"] for uno in publicados if comunidad in uno.get("en", comunidad).split()}
    import holidays

    return dict(holidays.country_holidays("ES", subdiv=comunidad, years=ano, language="es"))


class FestivosDelAno:
    """One year of the table. What it lacks of a whole comunidad is worked out, so that no date goes without it."""

    def __init__(self, ano: int) -> None:
        self.ano = ano
        # By comunidad, by town, or under "" if it names neither.
        self._dias: dict[str, set[date]] = defaultdict(set)
        self._estimadas: set[str] = set()
        filas = Festivo.objects.filter(fecha__year=ano).order_by()
        for fecha, comunidad, municipio, estimado in filas.values_list("fecha", "comunidad", "municipio", "estimado"):
            self._dias[comunidad or municipio].add(fecha)
            if estimado:
                self._estimadas.add(comunidad)

    def tiene(self, comunidad: str) -> bool:
        return comunidad in self._dias

    def de_la_comunidad(self, comunidad: str) -> set[date]:
        return self._dias.get(comunidad) or set(oficiales(comunidad, self.ano))

    def es_estimado(self, comunidad: str) -> bool:
        return comunidad in self._estimadas if self.tiene(comunidad) else es_una_estimacion(self.ano)

    def locales(self, municipio: str) -> set[date]:
        """One that names no town is every town's."""
        return self._dias.get("", set()) | self._dias.get(municipio, set())


def comunidades_en_uso(distribuidora: Distribuidora) -> list[str]:
    """Its own, and those of the towns that have holidays. Asking the points would read them all."""
    municipios = Festivo.objects.exclude(municipio="").order_by().values_list("municipio", flat=True).distinct()
    otras = {lugar_de("", municipio).comunidad for municipio in municipios} - {"", distribuidora.comunidad}
    return [distribuidora.comunidad, *sorted(otras)]


def _marca(comunidad: str, dia: date) -> str:
    """How `festivos_ofrecidos` remembers a holiday: MD:2026-12-25."""
    return f"{comunidad}:{dia}"


def _poner_al_dia(ano: int, marcas: set[str]) -> set[date]:
    """A holiday is offered once, so one that staff delete stays deleted. One that proves wrong is withdrawn."""
    tabla, estimado, nuevos = FestivosDelAno(ano), es_una_estimacion(ano), []
    del_ano = Festivo.objects.filter(fecha__year=ano)
    for comunidad in COMUNIDADES:
        ofrecidos = {date.fromisoformat(marca[3:]) for marca in marcas if marca.startswith(f"{comunidad}:{ano}")}
        if estimado and ofrecidos and tabla.tiene(comunidad):
            # A new guess is no better than what is there, which staff may have confirmed.
            continue
        ciertos = oficiales(comunidad, ano)
        if retirados := ofrecidos - ciertos.keys():
            del_ano.filter(comunidad=comunidad, fecha__in=retirados).delete()
        vistos = ofrecidos | tabla.de_la_comunidad(comunidad) if tabla.tiene(comunidad) else set()
        nuevos += [
            Festivo(fecha=dia, nombre=ciertos[dia], comunidad=comunidad, estimado=estimado)
            for dia in sorted(ciertos.keys() - vistos)
        ]
        marcas -= {_marca(comunidad, dia) for dia in retirados}
        marcas |= {_marca(comunidad, dia) for dia in ciertos}
    Festivo.objects.bulk_create(nuevos)
    if not estimado:
        del_ano.filter(estimado=True).update(estimado=False)
    return {festivo.fecha for festivo in nuevos}


def ofrecer(distribuidora: Distribuidora, hoy: date, otros_anos: Iterable[int] = ()) -> set[date]:
    """Load last year, this one, the next and any of the others that is missing, and return the days added.

    Until the caller's transaction ends, nobody else loads holidays.
    """
    fila = Distribuidora.objects.filter(pk=distribuidora.pk)
    marcas = set(fila.select_for_update(no_key=True).get().festivos_ofrecidos)
    cargados = {marca[3:7] for marca in marcas}
    anos = {hoy.year - 1, hoy.year, hoy.year + 1} | {ano for ano in otros_anos if str(ano) not in cargados}
    nuevos = {dia for ano in sorted(anos) for dia in _poner_al_dia(ano, marcas)}
    vigentes = (marca for marca in marcas if int(marca[3:7]) >= hoy.year - 1)
    distribuidora.festivos_ofrecidos = sorted(vigentes, key=lambda marca: (marca[3:], marca))
    fila.update(festivos_ofrecidos=distribuidora.festivos_ofrecidos)
    return nuevos


@transaction.atomic
def cargar_festivos(distribuidora: Distribuidora, hoy: date, otros_anos: Iterable[int] = ()) -> None:
    """It announces a change even if the table needed none: the comunidad, the year or the rules may be new."""
    calendario_cambiado.send(sender=None, dias=ofrecer(distribuidora, hoy, otros_anos))


def asegurar_festivos(distribuidora: Distribuidora, hoy: date) -> None:
    """`cargar_festivos` for every command: it does nothing until the year turns."""
    marcas = distribuidora.festivos_ofrecidos
    if not marcas or int(marcas[0][3:7]) < hoy.year - 1 or int(marcas[-1][3:7]) <= hoy.year:
        cargar_festivos(distribuidora, hoy)
