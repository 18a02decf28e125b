"""What a report is: its criterion, its sections, and what stands behind each figure."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, tzinfo
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from atr.models import Foto, Latido
from atr.models.fotos import del_dia
from atr.nucleo.catalogo import procesos
from atr.nucleo.fechas import dia
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Agente
from maestras.tablas.procesos import codigos_de_los_sectores


def exigir_periodo(desde: date, hasta: date, al: date, hoy: date) -> None:
    """It may end after today, as this year does."""
    if hasta < desde:
        raise ErrorDeNegocio(
            f"El periodo termina antes de empezar: va del {dia(desde)} al {dia(hasta)}.", campo="hasta"
        )
    if desde > hoy:
        raise ErrorDeNegocio(f"El periodo empieza el {dia(desde)}, que aún no ha llegado.", campo="desde")
    if al > hoy:
        raise ErrorDeNegocio(f"No hay cifras a {dia(al)}, que aún no ha llegado.", campo="al")
    if al < desde:
        raise ErrorDeNegocio(f"A {dia(al)} aún no había empezado el periodo.", campo="al")


def exacto_desde() -> date | None:
    """The day of the upgrade that rebuilt the requests' past. None if Relevo has recorded it all."""
    momento = Latido.objects.filter(nombre=Latido.FOTOS).values_list("momento", flat=True).first()
    return timezone.localdate(momento) if momento else None


def aviso_de_exactitud(al: date) -> str:
    if (desde := exacto_desde()) is None:
        return ""
    aviso = f"Las cifras son exactas a partir del {dia(desde)}, cuando se actualizó Relevo."
    if al < desde:
        aviso += (
            " A un día anterior, los estados y sus fechas salen del historial, pero los límites, los subtipos y las "
            "fechas rectificadas son los que había al actualizar."
        )
    return f"{aviso} De lo recibido antes, el peaje o la tarifa solo consta si llegó a activarse."


@dataclass(frozen=True, slots=True)
class Criterio:
    desde: date
    hasta: date
    # The report has only what Relevo knew by the end of this day.
    al: date
    proceso: str = ""
    agente: Agente | None = None
    sector: str = ""
    # A download is read after its view has returned, when the distributor's is no longer current.
    zona: tzinfo = field(default_factory=timezone.get_current_timezone)
    # The list behind a figure needs only its own section, so a report may leave out the others.
    apartado: str = ""

    def pide(self, apartado: str) -> bool:
        return self.apartado in ("", apartado)

    @property
    def fin_del_dia(self) -> datetime:
        return datetime.combine(min(self.al, reloj.hoy(self.zona)), time.max, self.zona)

    def filtro(self, entre: Collection[str] | None = None, *, de: str = "") -> Q:
        """All but the days, for a photo or a request, or for a row that reaches one by the relation `de`."""
        elegidos = set(codigos_de_los_sectores([self.sector]) if self.sector else procesos())
        elegidos &= {self.proceso} if self.proceso else elegidos
        # Always by process, which leads the photos' index.
        condiciones: dict[str, Any] = {"proceso__in": sorted(elegidos if entre is None else elegidos & {*entre})}
        if self.sector:
            condiciones["sector_propio__in"] = ("", self.sector)
        if self.agente:
            condiciones["agente"] = self.agente
        return Q(**{f"{de}__{campo}" if de else campo: valor for campo, valor in condiciones.items()})

    def recibidas(self, entre: Collection[str] | None = None) -> Q:
        """The period's requests, of those processes."""
        return self.filtro(entre) & Q(fecha_recepcion__range=(self.desde, min(self.hasta, self.al)))

    def fotos(self, cuales: Q | None = None) -> QuerySet[Foto]:
        """As they stood that day. By default, the period's."""
        return Foto.objects.filter(self.recibidas() if cuales is None else cuales, del_dia(self.al))

    def solicitudes(self) -> QuerySet[Any, int]:
        """The ids of the period's, in order."""
        return self.fotos().order_by("solicitud_id").values_list("solicitud", flat=True)

    def dias(self) -> list[date]:
        return [self.desde + timedelta(n) for n in range((self.hasta - self.desde).days + 1)]


@dataclass(frozen=True, slots=True)
class Detras:
    """The rows that a table counts. A cell's are those that meet its row's condition and its column's."""

    consulta: QuerySet[Any]
    # By the text of the row's first cell, and by the column's title.
    filas: Mapping[str, Q]
    columnas: Mapping[str, Q]
    # The column that has the request's id.
    hacia: str = "solicitud"
    # By row and column, how many rows of `consulta` the table has already counted.
    cuentas: Mapping[str, Mapping[str, int]] = field(default_factory=dict)

    def solicitudes(self, fila: str | None, columna: str) -> QuerySet[Any, int]:
        """Their ids, in order. With no row, the total's."""
        de_la_fila = reduce(or_, self.filas.values(), Q(pk__in=[])) if fila is None else self.filas[fila]
        ids = self.consulta.filter(de_la_fila, self.columnas[columna]).values_list(self.hacia, flat=True)
        ids = ids.order_by(f"{self.hacia}_id")
        return ids if self.consulta.model is Foto else ids.distinct()

    def cuantas(self, fila: str | None, columna: str) -> int:
        """How many `solicitudes` there are. A request has one photo, so a count of photos already says it."""
        filas = [self.cuentas.get(una, {}) for una in (self.filas if fila is None else [fila])]
        if self.consulta.model is Foto and all(columna in una for una in filas):
            return sum(una[columna] for una in filas)
        return self.solicitudes(fila, columna).count()


@dataclass(frozen=True, slots=True)
class Apartado:
    """A table whose first column names the row, and how to draw it."""

    clave: str
    titulo: str
    nota: str
    columnas: Sequence[str]
    filas: Sequence[Sequence[Any]]
    # Column → tone, of those that the chart stacks.
    series: Mapping[str, str]
    # "barras" compares rows, "partes" gives each row the whole width, "tiempo" stands them up in a line.
    # Blank, it is a plain table.
    grafico: str = "barras"
    total: Sequence[Any] | None = None
    # What to export instead of the table.
    detalle: Hoja | None = None
    # Whether that, too, has only counts.
    detalle_anonimo: bool = False
    # If its rows are reasons for waiting, which each one is, for a link to mend it.
    esperas: Sequence[str] = ()
    detras: Detras | None = None
    # For figures that count no requests: (row, column) → address.
    enlaces: Mapping[tuple[str, str], str] = field(default_factory=dict)
    # It tells of what was recorded after the report's day, so it is no part of the file that is signed.
    posterior: bool = False

    @property
    def solo_cifras(self) -> bool:
        """A plain table, like a detail, may list households one by one."""
        return bool(self.grafico) and (self.detalle is None or self.detalle_anonimo)

    def hoja(self) -> Hoja:
        anchos = {columna: max(12, len(columna) + 4) for columna in self.columnas} | {self.columnas[0]: 55}
        return self.detalle or Hoja(self.titulo, anchos, [*self.filas, *filter(None, [self.total])])


Informe = Callable[[Criterio], Sequence[Apartado]]
INFORMES: dict[str, tuple[str, Informe]] = {}
# Blank, it serves both.
SECTOR_DEL_INFORME: dict[str, str] = {}
FILTROS_QUE_NO_USA: dict[str, Collection[str]] = {}


def registrar_informe(
    clave: str, titulo: str, sector: str = "", *, sin: Collection[str] = ()
) -> Callable[[Informe], Informe]:
    """Add a tab to the reports page. `sin` names the filters that mean nothing to it."""

    def registrar(informe: Informe) -> Informe:
        INFORMES[clave], SECTOR_DEL_INFORME[clave], FILTROS_QUE_NO_USA[clave] = (titulo, informe), sector, sin
        return informe

    return registrar


def rotulo_de_proceso(codigo: str) -> str:
    return f"{codigo} · {procesos()[codigo].TITULO}"
