"""The week's planner, and the day's list as a sheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Any

from django.db.models import F, Q, QuerySet

from atr.listados import colas, partes
from atr.listados.partes import Parte
from atr.models import Cuadrilla, Solicitud, Visita
from atr.servicios.visibilidad import con_visita
from maestras.exportacion.celdas import ancho
from maestras.herramientas.hojas.escritor import Hoja
from maestras.tablas.codigos import Codigos

# In one cell of the planner. The day's list has them all.
MAX_POR_CASILLA = 12
_LABORABLES = 5
_COLUMNAS = {
    **{columna: ancho(columna) for columna in ("id", "cups")},
    "trabajo": 40,
    **{columna: ancho(columna) for columna in ("fecha", "desde", "hasta", "cuadrilla")},
    "direccion": 50,
    "contacto": 30,
    "telefono": 22,
    "contador": 16,
    "observaciones": 50,
}


@dataclass(frozen=True, slots=True)
class Casilla:
    dia: date
    total: int
    visitas: list[Visita]
    caben: int | None

    @property
    def llena(self) -> bool:
        return self.caben is not None and self.total >= self.caben


@dataclass(frozen=True, slots=True)
class Semana:
    dias: list[date]
    # The row with no crew is last.
    filas: list[tuple[Cuadrilla | None, list[Casilla]]]


def semana(lunes: date, hoy: date, cuadrillas: Sequence[Cuadrilla], visibles: Q) -> Semana:
    """The weekend, a crew that is no longer active and the row with none appear only if they have a visit."""
    dias = [lunes + timedelta(days=n) for n in range(7)]
    en_pie = Q(resultado="", solicitud__anulacion=None) | Q(resultado__in=(Visita.Resultado.HECHA, *Visita.FALLIDAS))
    todas = Visita.objects.filter(en_pie, fecha__range=(lunes, dias[-1]))
    todas = todas.filter(solicitud__in=Solicitud.objects.filter(visibles)) if visibles else todas
    casillas = defaultdict(list)
    for pk, *donde in todas.order_by(F("desde").asc(nulls_last=True), "pk").values_list("pk", "cuadrilla", "fecha"):
        casillas[tuple(donde)].append(pk)
    a_la_vista = [pk for suyas in casillas.values() for pk in suyas[:MAX_POR_CASILLA]]
    visitas = Visita.objects.select_related("solicitud__punto").defer("solicitud__datos").in_bulk(a_la_vista)
    con_visitas, ocupados = {suya for suya, _ in casillas}, {dia for _, dia in casillas}
    dias = [dia for dia in dias if dia.weekday() < _LABORABLES or dia in (hoy, *ocupados)]

    def fila(cuadrilla: Cuadrilla | None) -> Iterator[Casilla]:
        for dia in dias:
            suyas = casillas.get((cuadrilla.pk if cuadrilla else None, dia), [])
            primeras = [visitas[pk] for pk in suyas[:MAX_POR_CASILLA]]
            yield Casilla(dia, len(suyas), primeras, cuadrilla.visitas_al_dia if cuadrilla else None)

    filas: list[Cuadrilla | None] = [una for una in cuadrillas if una.activa or una.pk in con_visitas]
    filas += [None] if None in con_visitas or not filas else []
    return Semana(dias, [(cuadrilla, list(fila(cuadrilla))) for cuadrilla in filas])


def sin_citar(visibles: Q) -> QuerySet[Solicitud]:
    """Reconnections first, and then by their limits. A delay whose visit was dropped needs another."""
    aplazadas = Q(aplazada_hasta__isnull=False, anulacion=None, retenida_por=None)
    por_citar = colas.pendientes().filter(visibles, con_visita() | aplazadas, fecha_visita=None, retenciones="")
    return por_citar.order_by("-reconecta", F("vence").asc(nulls_last=True), "pk")


def trabajos_del_dia(consulta: QuerySet[Solicitud], dia: date) -> list[Parte]:
    """By crew and time, reconnections first. Each says whether it must not be done."""
    ids, codigos, todos = [pk for pk, _ in partes.en_orden_de_ruta(consulta)], Codigos(), []
    for inicio in range(0, len(ids), partes.MAX_PARTES):
        solicitudes = Solicitud.objects.in_bulk(lote := ids[inicio : inicio + partes.MAX_PARTES])
        todos += partes.preparar([solicitudes[pk] for pk in lote], dia, codigos)
    return sorted(todos, key=_turno)


def _turno(parte: Parte) -> tuple[str, bool, time]:
    s = parte.solicitud
    return s.cuadrilla.codigo if s.cuadrilla else "", not s.reconecta, (parte.visita and parte.visita.desde) or time.max


def hoja_de_trabajos(todos: Sequence[Parte]) -> Hoja:
    return Hoja("Trabajos", _COLUMNAS, (_fila(parte) for parte in todos if not parte.reparo))


def _fila(parte: Parte) -> list[Any]:
    s, visita = parte.solicitud, parte.visita
    horas = (visita.desde, visita.hasta) if visita else (None, None)
    contador = s.punto.contador
    return [
        s.identificador,
        s.cups,
        parte.tarea,
        s.fecha_visita or s.fecha_prevista,
        *(f"{hora:%H:%M}" if hora else None for hora in horas),
        s.cuadrilla.codigo if s.cuadrilla else None,
        parte.direccion,
        " / ".join(nombre for contacto in parte.contactos for nombre in contacto.nombres),
        " / ".join(telefono for contacto in parte.contactos for telefono in contacto.telefonos),
        contador.numero if contador else None,
        " ".join((*s.avisos, *parte.comentarios)),
    ]
