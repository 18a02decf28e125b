"""What happens to requests with nobody acting on them: time passes, or master data changes."""

from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any

from django.db.models import Q, QuerySet

from atr.flujos import alta
from atr.flujos.prioridad import TRASPASO
from atr.models import Estado, Solicitud
from atr.models.solicitud import PENDIENTE
from atr.nucleo import avisos
from atr.nucleo.acciones import avisar_a_los_vigilantes, festivos_nuevos
from atr.nucleo.fechas import dia
from atr.nucleo.pausas import cediendo_el_paso
from atr.nucleo.permisos import Actor
from atr.nucleo.silencio import sin_las_retenidas
from atr.nucleo.tablas import Aviso
from atr.nucleo.tramite import Tramite, tramitar
from atr.servicios import por_lotes
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente, Distribuidora, EstadoPunto, PuntoSuministro
from maestras.registro import defectos

LOTE = 500


def aplicar_vencimientos(al_fallar: Callable[[str], None], salvo: Q | None = None) -> int:
    """Expire the incidences that are due, and flag late works. An expiry that fails is flagged, and stops no other.

    `salvo` matches those that must wait for a later round.
    """
    hoy = reloj.hoy(Distribuidora.actual().zona)
    vencidas = Solicitud.objects.filter(vence__lt=hoy, estado=Estado.EN_INCIDENCIA, limite_espera__lt=hoy)
    vencidas = sin_las_retenidas(vencidas).exclude(salvo or Q())
    pasos = [por_lotes.Paso(pk, cups, partial(_vencer, pk)) for pk, cups in vencidas.values_list("pk", "cups")]
    resultados = por_lotes.ejecutar(pasos)
    for paso, resultado in zip(pasos, resultados, strict=True):
        if paso.pk and isinstance(resultado, ErrorDeNegocio):
            al_fallar(tramitar(partial(_avisar, paso.pk, f"La incidencia ha caducado. {resultado}")))
    _avisar_de_las_obras_retrasadas(hoy)
    return resultados.count(True)


def _avisar_de_las_obras_retrasadas(hoy: date) -> None:
    # The exclusion lets SQLite use its partial index.
    puntos = PuntoSuministro.objects.exclude(estado=EstadoPunto.EN_SERVICIO)
    puntos = puntos.filter(estado__in=(EstadoPunto.SCR, EstadoPunto.GLP), fecha_fin_infraestructura__lt=hoy)
    altas = Solicitud.objects.filter(cups__in=puntos.values("cups"), abierta=True, espera_obras=True)
    sin_avisar = altas.exclude(codigos_de_aviso__contains=alta.obras_retrasadas.__name__)
    _revisar_todas(sin_avisar)


def _vencer(pk: int, t: Tramite) -> bool:
    return t.solicitud(pk).vencer(t)


def _avisar(pk: int, texto: str, t: Tramite) -> str:
    avisos.poner(t.solicitud(pk), t, Aviso("no_caduca", texto))
    return f"{t.solicitud(pk)}: {texto}"


def al_cambiar_el_calendario(*, dias: Collection[date] = (), **aviso: Any) -> None:
    """`dias` are those that have become holidays."""
    for lote in _lotes(list(Solicitud.objects.filter(PENDIENTE).values_list("pk", flat=True))):
        with cediendo_el_paso():
            tramitar(partial(_recalcular, lote, dias))


def _recalcular(lote: Sequence[int], dias: Collection[date], t: Tramite) -> None:
    t.tabla(festivos_nuevos).update(dias)
    for solicitud in t.cargar(Solicitud.objects.filter(pk__in=lote)):
        antes = solicitud.vence
        if solicitud.abierta:
            solicitud.al_cambiar_el_calendario(t, dias)
            avisar_a_los_vigilantes(solicitud, t)
        solicitud.calcular_plazos(t)
        if antes and solicitud.vence and solicitud.vence != antes:
            detalle = f"Al cambiar el calendario, pasa del {dia(antes)} al {dia(solicitud.vence)}."
            t.anotar(solicitud, "recalcular", "Plazo recalculado", detalle)


def al_cambiar_los_puntos(*, cups: Sequence[str], actor: str, **aviso: Any) -> None:
    for lote in _lotes(cups):
        if Solicitud.objects.filter(cups__in=lote, abierta=True).exists():
            tramitar(partial(_revisar, Q(cups__in=lote)), Actor(actor))


def al_cambiar_el_fin_de_obras(*, cups: Sequence[str], actor: str, **aviso: Any) -> None:
    al_cambiar_los_puntos(cups=cups, actor=actor)


def al_cambiar_los_ajustes(**aviso: Any) -> None:
    """A setting or an agent. It may be what a flag was about, or what a request now lacks."""
    en_duda = Agente.objects.filter(Q(activo=False) | Q(sin_garantias=True))
    afectadas = Q(aviso__gt="") | Q(familia=TRASPASO) | Q(agente__in=en_duda)
    _revisar_todas(Solicitud.objects.filter(afectadas, abierta=True))


def al_preparar(**aviso: Any) -> None:
    """An earlier release flagged no request for critical defects, and left open those whose contract had ended."""
    en_duda = Q(cups__in=defectos.sin_resolver().values("cups")) | Q(punto__estado=EstadoPunto.BAJA)
    _revisar_todas(Solicitud.objects.filter(en_duda, abierta=True))


def _revisar_todas(solicitudes: QuerySet[Solicitud]) -> None:
    for lote in _lotes(list(solicitudes.order_by("pk").values_list("pk", flat=True))):
        tramitar(partial(_revisar, Q(pk__in=lote)))


def _revisar(cuales: Q, t: Tramite) -> None:
    for solicitud in t.cargar(Solicitud.objects.filter(cuales, abierta=True).order_by("pk")):
        # An earlier one may have ended it.
        if solicitud.abierta:
            solicitud.al_cambiar_los_datos(t)


def _lotes(elementos: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (elementos[inicio : inicio + LOTE] for inicio in range(0, len(elementos), LOTE))
