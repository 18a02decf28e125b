"""The reports. Each is a few figures by row, over the requests received in a period."""

from collections import ChainMap, Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from operator import add
from typing import Any

from django.db.models import Count, F, Func, Q, QuerySet, Sum, Value

from atr.flujos.activacion import EN_MARCHA, Activable
from atr.flujos.campo import DURACION_DE_INCIDENCIA
from atr.flujos.cese import TRAS_EL_CORTE
from atr.listados.colas import del_sector
from atr.models import CargoReconexion, Estado, Incidencia, Plazo, Solicitud
from atr.nucleo.catalogo import codigos_de, de_oficio, procesos
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Agente
from maestras.tablas.codigos import Codigos

RECHAZADAS = (Estado.RECHAZADA, Estado.RECHAZADA_EN_CAMPO)
MAX_DIAS_POR_DIA, MAX_DIAS_POR_SEMANA = 31, 190


def _sin_estadisticas(dia: date) -> Func:
    """If PostgreSQL saw that a period spans a tenth of the requests, it would read them all, and take twice as long."""
    return Func(Value(dia), template="(SELECT %(expressions)s)")


@dataclass(frozen=True, slots=True)
class Criterio:
    desde: date
    hasta: date
    hoy: date
    proceso: str = ""
    agente: Agente | None = None
    sector: str = ""

    def solicitudes(self) -> QuerySet[Solicitud]:
        periodo = _sin_estadisticas(self.desde), _sin_estadisticas(self.hasta)
        consulta = Solicitud.objects.filter(del_sector(self.sector), fecha_recepcion__range=periodo)
        consulta = consulta.filter(proceso=self.proceso) if self.proceso else consulta
        return consulta.filter(agente=self.agente) if self.agente else consulta

    def cargos(self) -> QuerySet[CargoReconexion]:
        consulta = CargoReconexion.objects.filter(fecha__range=(self.desde, self.hasta))
        consulta = consulta.filter(agente__sector=self.sector) if self.sector else consulta
        consulta = consulta.filter(solicitud__proceso=self.proceso) if self.proceso else consulta
        return consulta.filter(agente=self.agente) if self.agente else consulta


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
    # If its rows are reasons for waiting, which each one is, for a link to mend it.
    esperas: Sequence[str] = ()

    @property
    def solo_cifras(self) -> bool:
        """A plain table, like a detail, may list households one by one."""
        return bool(self.grafico) and self.detalle is None

    def hoja(self) -> Hoja:
        anchos = {columna: max(12, len(columna) + 4) for columna in self.columnas} | {self.columnas[0]: 55}
        return self.detalle or Hoja(self.titulo, anchos, [*self.filas, *filter(None, [self.total])])


Informe = Callable[[Criterio], Sequence[Apartado]]
INFORMES: dict[str, tuple[str, Informe]] = {}
# Blank, it serves both.
SECTOR_DEL_INFORME: dict[str, str] = {}


def registrar_informe(clave: str, titulo: str, sector: str = "") -> Callable[[Informe], Informe]:
    """Add a tab to the reports page."""

    def registrar(informe: Informe) -> Informe:
        INFORMES[clave], SECTOR_DEL_INFORME[clave] = (titulo, informe), sector
        return informe

    return registrar


def rotulo_de_proceso(codigo: str) -> str:
    return f"{codigo} · {procesos()[codigo].TITULO}"


# Volumes

_DESENLACES = {"Completadas": "bien", "En curso": "curso", "Rechazadas": "mal", "Anuladas": "neutra"}


@registrar_informe("volumen", "Volumen")
def volumen(criterio: Criterio) -> list[Apartado]:
    cifras = {
        "total": Count("pk"),
        "en_curso": Count("pk", filter=Q(abierta=True)),
        "rechazadas": Count("pk", filter=Q(estado__in=RECHAZADAS)),
        "anuladas": Count("pk", filter=Q(estado=Estado.ANULADA)),
    }
    grupos = criterio.solicitudes().values_list("fecha_recepcion", "proceso", "agente").annotate(**cifras)
    unidad, inicio_de = _escala(criterio)
    dias = (criterio.desde + timedelta(n) for n in range((criterio.hasta - criterio.desde).days + 1))
    tramo_de = {dia: max(inicio_de(dia), criterio.desde) for dia in dias}
    agentes = {None: "Sin comercializador"} | {agente.pk: str(agente) for agente in Agente.objects.all()}
    rotulos = {codigo: rotulo_de_proceso(codigo) for codigo in procesos()}
    por_fecha = {fecha: [0] * 5 for fecha in tramo_de.values()}
    por_proceso: dict[str, list[int]] = defaultdict(lambda: [0] * 5)
    por_agente: dict[str, list[int]] = defaultdict(lambda: [0] * 5)
    for dia, proceso, agente, total, *resto in grupos:
        fila = (total - sum(resto), *resto, total)
        for suma in (por_fecha[tramo_de[dia]], por_proceso[rotulos[proceso]], por_agente[agentes[agente]]):
            suma[:] = map(add, suma, fila)

    def apartado(clave: str, titulo: str, fila: str, sumas: Mapping[Any, list[int]], grafico: str) -> Apartado:
        filas = [(rotulo, *suma) for rotulo, suma in sumas.items()] if por_proceso else []
        if grafico == "barras":
            filas.sort(key=lambda fila: (-fila[-1], fila[0]))
        nota = "Las solicitudes recibidas en el periodo, según cómo están hoy." if grafico == "tiempo" else ""
        return Apartado(clave, titulo, nota, (fila, *_DESENLACES, "Total"), filas, _DESENLACES, grafico)

    return [
        apartado("fechas", f"Solicitudes por {unidad}", "Día" if unidad == "día" else "Desde el", por_fecha, "tiempo"),
        apartado("procesos", "Por proceso", "Proceso", por_proceso, "barras"),
        apartado("agentes", "Por comercializador", "Comercializador", por_agente, "barras"),
    ]


def _escala(criterio: Criterio) -> tuple[str, Callable[[date], date]]:
    dias = (criterio.hasta - criterio.desde).days + 1
    if dias <= MAX_DIAS_POR_DIA:
        return "día", lambda dia: dia
    if dias <= MAX_DIAS_POR_SEMANA:
        return "semana", lambda dia: dia - timedelta(dia.weekday())
    return "mes", lambda dia: dia.replace(day=1)


# Rejections


@registrar_informe("rechazos", "Rechazos")
def rechazos(criterio: Criterio) -> list[Apartado]:
    grupos = criterio.solicitudes().filter(estado__in=RECHAZADAS).values_list("proceso", "motivo", "estado")
    codigos = Codigos()
    motivos: dict[str, Counter[str]] = defaultdict(Counter)
    for proceso, motivo, estado, cuantas in grupos.annotate(Count("pk")):
        sector = procesos()[proceso].SECTOR
        rotulo = codigos.rotulo(f"rechazo_{sector}", motivo) or "Sin motivo"
        motivos[f"{rotulo} ({sector})"][estado] += cuantas
    filas: list[tuple[Any, ...]] = [
        (rotulo, *(cuenta[e] for e in RECHAZADAS), cuenta.total()) for rotulo, cuenta in motivos.items()
    ]
    filas.sort(key=lambda fila: (-fila[-1], fila[0]))
    series = {"Al recibirla": "mal", "En campo": "aviso"}
    nota = "Una solicitud de electricidad rechazada por varios motivos cuenta en el primero."
    return [Apartado("motivos", "Rechazos por motivo", nota, ("Motivo", *series, "Total"), filas, series)]


# Deadlines


@dataclass(frozen=True, slots=True)
class Obligacion:
    """The date `hecho` must meet the date `limite`. `corre` picks those whose deadline is still running."""

    clave: str
    titulo: str
    nota: str
    hecho: str
    limite: str
    corre: Q
    # Empty, it binds them all.
    procesos: Collection[str] = ()

    def cuentas(self, hoy: date) -> list[Count]:
        """In time, late, overdue and not yet due."""
        casos = (
            Q(**{f"{self.hecho}__lte": F(self.limite)}),
            Q(**{f"{self.hecho}__gt": F(self.limite)}),
            Q(**{self.hecho: None, f"{self.limite}__lt": hoy}) & self.corre,
            Q(**{self.hecho: None, f"{self.limite}__gte": hoy}) & self.corre,
        )
        return [Count("pk", filter=caso) for caso in casos]


def cumplimiento(
    clave: str, titulo: str, nota: str, consulta: QuerySet[Solicitud], hoy: date, *, hecho: str, limite: str, corre: Q
) -> Apartado:
    return cumplimientos(consulta, hoy, Obligacion(clave, titulo, nota, hecho, limite, corre))[0]


def cumplimientos(consulta: QuerySet[Solicitud], hoy: date, *obligaciones: Obligacion) -> list[Apartado]:
    """How each was met, by process, in one pass over the requests."""
    cuentas = {una: {f"{una.clave}_{n}": cuenta for n, cuenta in enumerate(una.cuentas(hoy))} for una in obligaciones}
    grupos: list[Any] = list(consulta.values("proceso").annotate(**ChainMap(*cuentas.values())).order_by("proceso"))
    return [
        _como_se_cumple(una, {grupo["proceso"]: [grupo[nombre] for nombre in suyas] for grupo in grupos})
        for una, suyas in cuentas.items()
    ]


def _como_se_cumple(obligacion: Obligacion, por_proceso: Mapping[str, list[int]]) -> Apartado:
    sumas = {
        rotulo_de_proceso(proceso): cifras
        for proceso, cifras in por_proceso.items()
        if any(cifras) and proceso in (obligacion.procesos or por_proceso)
    }
    filas = [_con_porcentaje(rotulo, *cifras) for rotulo, cifras in sumas.items()]
    total = _con_porcentaje("Total", *map(sum, zip(*sumas.values(), strict=True))) if len(sumas) > 1 else None
    series = {"En plazo": "bien", "Tarde": "aviso", "Vencidas sin hacer": "mal"}
    columnas = ("Proceso", *series, "Por vencer", "% cumplido")
    return Apartado(obligacion.clave, obligacion.titulo, obligacion.nota, columnas, filas, series, "partes", total)


def _con_porcentaje(rotulo: str, a_tiempo: int, tarde: int, vencidas: int, por_vencer: int) -> Sequence[Any]:
    # Rounded down: with one deadline missed it must never read 100.
    tanto = 1000 * a_tiempo // medidas / 10 if (medidas := a_tiempo + tarde + vencidas) else None
    return rotulo, a_tiempo, tarde, vencidas, por_vencer, tanto


@registrar_informe("plazos", "Plazos legales")
def plazos(criterio: Criterio) -> list[Apartado]:
    activables, pasada = tuple(codigos_de(Activable)), DURACION_DE_INCIDENCIA + timedelta(days=1)
    # Its limit had passed when the incidence was opened, or has since, unless the consumer asked for a longer delay.
    abiertas = Incidencia.objects.filter(estado__in=Incidencia.SIN_RESOLVER)
    ya_vencidas = abiertas.filter(abierta_el__gt=F("solicitud__limite_fin")).values("solicitud")
    vencida_en_incidencia = Q(estado=Estado.EN_INCIDENCIA, limite_fin__lt=criterio.hoy) & (
        Q(pk__in=ya_vencidas) | Q(limite_fin__lte=criterio.hoy - pasada, aplazada_hasta=None)
    )
    return cumplimientos(
        criterio.solicitudes(),
        criterio.hoy,
        Obligacion(
            "respuesta",
            "Plazo para responder",
            "Las vencidas que siguen abiertas cuentan como incumplidas; las que aún no vencen, no cuentan.",
            hecho="fecha_respuesta",
            limite="limite_respuesta",
            corre=Q(estado=Estado.RECIBIDA),
        ),
        Obligacion(
            "activacion",
            "Plazo para activar",
            "Un rechazo en campo tiene el mismo plazo, y una incidencia lo detiene 30 días como mucho. "
            "No cuentan las paralizadas, las anuladas ni las que cerró otra solicitud.",
            hecho="fecha_fin",
            limite="limite_fin",
            corre=Q(estado__in=EN_MARCHA, plazo__in=(Plazo.ACTIVACION, Plazo.ANULACION)) | vencida_en_incidencia,
            procesos=activables,
        ),
        Obligacion(
            "notificacion",
            "Plazo para enviar la activación",
            "Un día hábil desde la fecha de activación.",
            hecho="fecha_notificacion",
            limite="limite_notificacion",
            corre=Q(estado__in=(Estado.ACTIVADA, *TRAS_EL_CORTE)),
            procesos=activables,
        ),
    )


# Time to activate


@registrar_informe("tiempos", "Tiempo de activación")
def tiempos(criterio: Criterio) -> list[Apartado]:
    activadas = criterio.solicitudes().filter(estado__in=(Estado.ACTIVADA, *TRAS_EL_CORTE), fecha_fin__isnull=False)
    # One that staff start is recorded once it is done.
    activadas = activadas.exclude(proceso__in=list(de_oficio()))
    grupos = activadas.values_list("proceso", "fecha_recepcion", "fecha_fin").annotate(Count("pk"))
    demoras: dict[str, Counter[int]] = defaultdict(Counter)
    for proceso, recibida, activada, cuantas in grupos:
        demoras[proceso][((activada or recibida) - recibida).days] += cuantas
    filas = [
        (
            rotulo_de_proceso(proceso),
            dias.total(),
            round(sum(demora * cuantas for demora, cuantas in dias.items()) / dias.total(), 1),
            _percentil(dias, 50),
            _percentil(dias, 90),
            max(dias),
        )
        for proceso, dias in sorted(demoras.items())
    ]
    columnas = ("Proceso", "Activadas", "Media", "La mitad en", "Nueve de cada diez en", "Máximo")
    nota = "Días naturales desde la recepción hasta la fecha de activación."
    return [Apartado("dias", "Días hasta la activación", nota, columnas, filas, {"Media": "curso"})]


def _percentil(dias: Counter[int], tanto: int) -> int:
    vistas, total = 0, dias.total()
    for demora in sorted(dias):
        vistas += dias[demora]
        if 100 * vistas >= tanto * total:
            break
    return demora


# Reconnection fees


@registrar_informe("reconexiones", "Reconexiones por facturar")
def reconexiones(criterio: Criterio) -> list[Apartado]:
    grupos = criterio.cargos().values_list("agente__codigo", "agente__nombre").order_by("agente__codigo")
    cuentas = grupos.annotate(con=Count("importe"), sin=Count("pk", filter=Q(importe=None)), euros=Sum("importe"))
    filas: list[tuple[Any, ...]] = [
        (f"{codigo} · {nombre}", con, sin, None if euros is None else euros.quantize(Decimal("0.01")))
        for codigo, nombre, con, sin, euros in cuentas
    ]
    series = {"Con importe": "curso", "Sin importe": "aviso"}
    nota = (
        "Por fecha de reconexión, a cargo del comercializador que la pide. Queda sin importe hasta que la tabla "
        "de derechos de reconexión tiene uno para ese día. La exportación las detalla una a una, y dice cuáles se "
        "valoraron después."
    )
    anchos = {"Comercializador": 32, "Fecha": 12, "CUPS": 24, "Solicitud": 26, "Importe (€)": 12}
    anchos["Valorada después, el"] = 20
    detalle = Hoja("Reconexiones", anchos, _cargos(criterio))
    columnas = ("Comercializador", *series, "Importe (€)")
    total = ("Total", *(sum(fila[n] or 0 for fila in filas) for n in (1, 2, 3))) if len(filas) > 1 else None
    return [Apartado("cargos", "Derechos de reconexión", nota, columnas, filas, series, total=total, detalle=detalle)]


def _cargos(criterio: Criterio) -> Iterator[Sequence[Any]]:
    cargos = criterio.cargos().select_related("agente", "solicitud").defer("solicitud__datos")
    for cargo in cargos.order_by("agente__codigo", "fecha", "pk").iterator(500):
        de_quien = cargo.solicitud.cups, cargo.solicitud.identificador
        yield str(cargo.agente), cargo.fecha, *de_quien, cargo.importe, cargo.valorado_el
