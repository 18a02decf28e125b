"""The legal limits: how they were met, and each of them one by one. Both go by the photos' verdicts."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from atr.flujos.activacion import Activable
from atr.flujos.cese import Cese
from atr.flujos.corte import Corte
from atr.informes.correcciones import correcciones
from atr.informes.definicion import Apartado, Criterio, registrar_informe, rotulo_de_proceso
from atr.informes.recuento import Cifras, Recuento, porcentaje
from atr.models import Estado, Evento, Foto, Incidencia
from atr.models.fotos import Veredicto, del_dia
from atr.nucleo.catalogo import codigos_de, procesos
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import EstadoPunto, Movimiento, Sector
from maestras.tablas.procesos import codigos_de_los_sectores

LOTE = 2000
# A message that is due later than this after `fecha_fin` is of the baja that followed a cut, whose day is not kept.
_MAX_HASTA_EL_ENVIO = timedelta(30)
_SERIES = {"En plazo": "bien", "Tarde": "aviso", "Vencidas sin hacer": "mal"}
_CASOS = (*_SERIES, "Por vencer")
_CUMPLIDO = "% cumplido"
NOMBRES = {
    "respuesta": "Responder",
    "activacion": "Activar",
    "incidencia": "Resolver la incidencia",
    "envio": "Enviar la activación",
    "reconexion": "Reconectar",
    "cierre": "Cerrar",
}


@dataclass(frozen=True, slots=True)
class Obligacion:
    clave: str
    titulo: str
    nota: str
    # The photo's columns with its verdict, and with the last day on which it is not overdue.
    veredicto: str
    tope: str
    # Whether it binds only the processes that are activated, or only the others. None is all.
    de_activables: bool | None = None

    def casos(self, al: date) -> list[Q]:
        """In the order of `_CASOS`."""
        corre = Q(**{self.veredicto: Veredicto.CORRE.value})
        return [
            Q(**{self.veredicto: Veredicto.EN_PLAZO.value}),
            Q(**{self.veredicto: Veredicto.TARDE.value}),
            corre & Q(**{f"{self.tope}__lt": al}),
            corre & Q(**{f"{self.tope}__gte": al}),
        ]

    def obliga_a(self, proceso: str) -> bool:
        return self.de_activables in (None, issubclass(procesos()[proceso], Activable))


RESPUESTA = Obligacion(
    "respuesta",
    "Plazo para responder",
    "Las vencidas cuentan como incumplidas, aunque luego se anulen; las que aún no vencen, no cuentan. "
    "Un mensaje cuenta el día en que se entregó, si salió por un canal de Relevo.",
    "de_respuesta",
    "limite_respuesta",
)
ACTIVACION = Obligacion(
    "activacion",
    "Plazo para activar",
    "Un rechazo en campo tiene el mismo plazo, y una incidencia lo detiene 30 días como mucho. "
    "Las paralizadas, las anuladas y las que cerró otra solicitud solo cuentan si ya habían vencido.",
    "de_fin",
    "tope_fin",
    de_activables=True,
)
ENVIO = Obligacion(
    "notificacion",
    "Plazo para enviar la activación",
    "Un día hábil desde la fecha de activación.",
    "de_envio",
    "limite_notificacion",
)
ENVIO_DEL_CORTE = replace(
    ENVIO,
    clave="notificacion_del_corte",
    titulo="Plazo para enviar un corte que acabó en baja",
    nota="El mensaje de su baja cuenta en la tabla anterior.",
)
CIERRE = Obligacion(
    "cierre",
    "Plazo para cerrar una reclamación",
    "15 días hábiles, o menos si lo piden la ley, la propia reclamación o los ajustes.",
    "de_fin",
    "tope_fin",
    de_activables=False,
)


@registrar_informe("plazos", "Plazos legales")
def plazos(criterio: Criterio) -> list[Apartado]:
    de_las_fotos = RESPUESTA, ACTIVACION, ENVIO, CIERRE
    if sola := [una for una in de_las_fotos if una.clave == criterio.apartado]:
        return cumplimientos(criterio.fotos(), criterio.al, *sola)
    respuesta, activacion, envio, cierre = cumplimientos(criterio.fotos(), criterio.al, *de_las_fotos)
    incidencias, reconexiones = _de_incidencias(criterio), _de_reconexiones(criterio)
    cortes = _antes_de_su_baja(Foto.objects.filter(criterio.recibidas(codigos_de(Corte))), criterio.al)
    envios = [envio, *(uno for uno in cumplimientos(cortes, criterio.al, ENVIO_DEL_CORTE) if uno.filas)]
    return [respuesta, activacion, incidencias, *envios, reconexiones, cierre, *correcciones(criterio)]


def _antes_de_su_baja(fotos: QuerySet[Foto], al: date) -> QuerySet[Foto]:
    """A baja's message takes the columns of its cut's, which only the last photo before it still has."""
    baja = Foto.objects.filter(solicitud=OuterRef("solicitud"), desde=OuterRef("hasta"), estado=Estado.ACTIVADA)
    return fotos.filter(Exists(baja), estado=Estado.CORTADA, hasta__lte=al, fecha_notificacion__isnull=False)


def cumplimientos(fotos: QuerySet[Foto], al: date, *obligaciones: Obligacion) -> list[Apartado]:
    """How each was met, by process, in one pass."""
    casos = {(una.veredicto, titulo): caso for una in obligaciones for titulo, caso in _titulados(una.casos(al))}
    recuento = Recuento(fotos, ["proceso"], casos)

    def apartado(una: Obligacion) -> Apartado:
        cifras = recuento.por(
            ["proceso"],
            lambda proceso: rotulo_de_proceso(proceso) if una.obliga_a(proceso) else None,
            {titulo: (una.veredicto, titulo) for titulo in _CASOS},
            _medidas(una.casos(al)),
        )
        return _apartado(una.clave, una.titulo, una.nota, cifras)

    return list(map(apartado, obligaciones))


def _titulados(casos: Sequence[Q]) -> Iterator[tuple[str, Q]]:
    return zip(_CASOS, casos, strict=True)


def _medidas(casos: Sequence[Q]) -> dict[str, Q]:
    return {_CUMPLIDO: casos[0] | casos[1] | casos[2]}


def _apartado(clave: str, titulo: str, nota: str, cifras: Cifras) -> Apartado:
    def con_porcentaje(fila: Sequence[Any]) -> tuple[Any, ...]:
        return *fila, porcentaje(fila[1], sum(fila[1:4]))

    filas, total = list(map(con_porcentaje, cifras.por_rotulo())), cifras.total()
    columnas = ("Proceso", *_CASOS, _CUMPLIDO)
    return Apartado(
        clave, titulo, nota, columnas, filas, _SERIES, "partes", total and con_porcentaje(total), detras=cifras.detras
    )


# Incidences. A request may have several, so they come from their own table.


def _incidencias(al: date) -> QuerySet[Any]:
    """With `ultimo_dia`, as it stood then: the consumer may since have put off the visit."""
    suya = Foto.objects.filter(del_dia(al), solicitud=OuterRef("solicitud"))
    ultimo_dia = Case(
        When(terminada_el__lte=al, then="limite"), default=Coalesce(Subquery(suya.values("limite_espera")), "limite")
    )
    return Incidencia.objects.filter(abierta_el__lte=al).annotate(ultimo_dia=ultimo_dia)


def _de_incidencias(criterio: Criterio) -> Apartado:
    al = criterio.al
    # The consumer keeps the whole of the last day, so an expiry on the next is in time.
    caduca_a_tiempo = Q(estado=Incidencia.Situacion.CADUCADA, terminada_el__lte=F("limite") + timedelta(1))
    a_tiempo, terminada = Q(terminada_el__lte=F("limite")) | caduca_a_tiempo, Q(terminada_el__lte=al)
    abierta = Q(terminada_el=None) | Q(terminada_el__gt=al)
    casos = [
        terminada & a_tiempo,
        terminada & ~a_tiempo,
        abierta & Q(ultimo_dia__lt=al),
        abierta & Q(ultimo_dia__gte=al),
    ]
    suyas = _incidencias(al).filter(
        criterio.filtro(de="solicitud"),
        abierta_el__gte=criterio.desde,
        solicitud__fecha_recepcion__range=(criterio.desde, criterio.hasta),
    )
    campos = ["solicitud__proceso"]
    cifras = Recuento(suyas, campos, dict(_titulados(casos))).por(campos, rotulo_de_proceso, None, _medidas(casos))
    nota = "Cuenta incidencias, y una solicitud puede tener varias. La que caduca al día siguiente del último, cumple."
    return _apartado("incidencia", "Plazo de las incidencias", nota, cifras)


# Reconnections. Once ordered, neither their limit nor, once made, their day ever changes, so no photo keeps them.


def _reconexiones(fotos: QuerySet[Foto]) -> QuerySet[Any]:
    """Those that had been ordered one, with its `ultimo_dia` and the day on which it was `hecha`, if it had been."""
    ordenada = Evento.objects.filter(solicitud=OuterRef("solicitud"), despues=Estado.POR_RECONECTAR)
    suyos = Movimiento.objects.filter(punto=OuterRef("solicitud__punto"), de_solicitud=OuterRef("solicitud"))
    de_vuelta = suyos.filter(estado_anterior__in=(EstadoPunto.SUSPENDIDO_IMPAGO, EstadoPunto.CORTADO)).order_by("-pk")
    # With no fee and no movement, the point already had its supply, or had lost its contract.
    hecha = Coalesce("solicitud__cargo__fecha", Subquery(de_vuelta.values("fecha")[:1]), "terminada_el")
    return fotos.filter(
        Exists(ordenada),
        estado__in=(Estado.POR_RECONECTAR, Estado.ANULADA, Estado.RECHAZADA_EN_CAMPO),
        solicitud__reconecta=True,
        solicitud__fecha_comprometida__isnull=False,
    ).annotate(ultimo_dia=F("solicitud__fecha_comprometida"), hecha=Case(When(abierta=False, then=hecha)))


def _de_reconexiones(criterio: Criterio) -> Apartado:
    casos = [
        Q(hecha__lte=F("ultimo_dia")),
        Q(hecha__gt=F("ultimo_dia")),
        Q(abierta=True, ultimo_dia__lt=criterio.al),
        Q(abierta=True, ultimo_dia__gte=criterio.al),
    ]
    suyas, campos = _reconexiones(criterio.fotos(criterio.recibidas(codigos_de(Cese)))), ["proceso"]
    cifras = Recuento(suyas, campos, dict(_titulados(casos))).por(campos, rotulo_de_proceso, None, _medidas(casos))
    nota = "Tras un pago o un corte indebido. La reapertura de gas que pide un comercializador cuenta al activarla."
    return _apartado("reconexion", "Plazo para reconectar", nota, cifras)


# One by one


class Limite(NamedTuple):
    id: str
    plazo: str
    base_legal: str
    inicio: date | None
    limite: date
    dias_suspendido: int
    cumplido: date | None
    entregado: date | None
    dias_de_retraso: int


_ANCHOS = dict(zip(Limite._fields, (26, 12, 70, 12, 12, 18, 12, 12, 18), strict=True))
_LEIDAS = (
    *("solicitud", "proceso", "solicitud__emisor", "solicitud__referencia", "de_respuesta", "de_fin", "de_envio"),
    *("fecha_recepcion", "fecha_respuesta", "fecha_aceptacion", "fecha_fin", "fecha_notificacion", "tope_fin"),
    *("limite_respuesta", "limite_fin", "limite_notificacion", "dias_suspendida", "suspendida_desde"),
    *("respuesta_entregada_el", "fin_entregado_el", "envio_entregado_el", "estado", "terminada_el"),
)


@cache
def bases_legales() -> dict[str, dict[str, Any]]:
    """By process. What one does not say, it takes from its sector, or from `propio`."""
    leidas = tomllib.loads((settings.RECURSOS / "fixtures" / "bases_legales.toml").read_text("utf-8"))
    sectores = {codigo: sector for sector in Sector.values for codigo in codigos_de_los_sectores([sector])}
    return {
        codigo: leidas["propio"] | leidas.get(sectores.get(codigo, ""), {}) | leidas.get(codigo, {})
        for codigo in procesos()
    }


def hoja_de_plazos(criterio: Criterio) -> Hoja:
    filas = (uno for _, suyos in limites(criterio.fotos(), criterio.al) for uno in suyos)
    return Hoja("Plazos", _ANCHOS, filas)


def cuantos_plazos(criterio: Criterio) -> int:
    partes = [parte for parte in plazos(criterio) if not parte.posterior]
    return sum(sum(fila[1:-1]) for parte in partes for fila in parte.filas)


def limites(fotos: QuerySet[Foto], al: date) -> Iterator[tuple[int, list[Limite]]]:
    """Each request's id, with its limits."""
    filas = fotos.order_by("solicitud_id").values_list(*_LEIDAS, named=True).iterator(LOTE)
    activables, ceses = frozenset(codigos_de(Activable)), frozenset(codigos_de(Cese))
    while lote := list(islice(filas, LOTE)):
        incidencias = defaultdict(list)
        for una in _incidencias(al).filter(solicitud__in=entre([f.solicitud for f in lote])).defer("texto"):
            incidencias[una.solicitud_id].append(una)
        de_ceses = Foto.objects.filter(solicitud__in=entre([f.solicitud for f in lote if f.proceso in ceses]))
        ordenadas = _reconexiones(de_ceses.filter(del_dia(al)))
        reconexiones = {
            una.solicitud: una for una in ordenadas.values_list("solicitud", "ultimo_dia", "hecha", named=True)
        }
        cortes = {uno.solicitud: uno for uno in _antes_de_su_baja(de_ceses, al).values_list(*_LEIDAS, named=True)}
        for f in lote:
            suyos = incidencias.get(f.solicitud, ()), cortes.get(f.solicitud), reconexiones.get(f.solicitud)
            yield f.solicitud, list(_de_una(f, *suyos, al, f.proceso in activables))


def _de_una(
    f: Any, incidencias: Sequence[Any], corte: Any, reconexion: Any, al: date, activable: bool
) -> Iterator[Limite]:
    nombre, bases = f"{f.proceso}/{f.solicitud__emisor}/{f.solicitud__referencia}", bases_legales()[f.proceso]
    # What was never done stops growing late when the request ends. An activated one still owes its message.
    ultimo = al if f.estado == Estado.ACTIVADA else f.terminada_el or al

    def fila(
        plazo: str,
        inicio: date | None,
        limite: date,
        cumplido: date | None,
        entregado: date | None = None,
        *,
        parado: int = 0,
        margen: int = 0,
    ) -> Limite:
        retraso = max(0, ((entregado or cumplido or ultimo) - limite).days - margen)
        return Limite(nombre, plazo, bases[plazo], inicio, limite, parado, cumplido, entregado, retraso)

    if f.de_respuesta:
        yield fila("respuesta", f.fecha_recepcion, f.limite_respuesta, f.fecha_respuesta, f.respuesta_entregada_el)
    if f.de_fin:
        # An open incidence has moved it by its days so far.
        parado = (f.tope_fin - f.limite_fin).days if f.tope_fin else 0
        if f.suspendida_desde:
            parado = min(parado, (al - f.suspendida_desde).days)
        yield fila(
            "activacion" if activable else "cierre",
            f.fecha_aceptacion if bases.get("desde_la_aceptacion") else f.fecha_recepcion,
            f.limite_fin + timedelta(parado),
            f.fecha_fin,
            f.fin_entregado_el,
            parado=f.dias_suspendida + parado,
        )
    for una in incidencias:
        terminada = una.terminada_el if una.terminada_el and una.terminada_el <= al else None
        caducada = terminada is not None and una.estado == Incidencia.Situacion.CADUCADA
        yield fila("incidencia", una.abierta_el, una.ultimo_dia, terminada, margen=caducada)
    for e in (corte, f):
        if e and e.de_envio:
            inicio = e.fecha_fin if e.fecha_fin and e.limite_notificacion - e.fecha_fin <= _MAX_HASTA_EL_ENVIO else None
            yield fila("envio", inicio, e.limite_notificacion, e.fecha_notificacion, e.envio_entregado_el)
    if reconexion:
        plazos: Any = procesos()[f.proceso].PLAZOS
        yield fila("reconexion", reconexion.ultimo_dia - plazos.reconectar, reconexion.ultimo_dia, reconexion.hecha)
