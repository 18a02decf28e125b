"""Give their photos to the requests of a release that kept none, from what their history shows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, tzinfo
from itertools import pairwise
from typing import Any

from django.db import transaction

from atr.flujos.cese import TRAS_EL_CORTE
from atr.models import Estado, Evento, Foto, Incidencia, Latido, Mensaje, Solicitud
from atr.models.fotos import COPIADAS
from atr.nucleo import fotos
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import actualizar, buscar_por_indice, entre, insertar, nueva_fila
from maestras.models import Distribuidora, Movimiento, PuntoSuministro

LOTE = 2000
_ENTREGAS = ("respuesta_entregada_el", "fin_entregado_el", "envio_entregado_el")
_HECHOS = ("fecha_respuesta", "fecha_aceptacion", "fecha_notificacion", "terminada_el", *_ENTREGAS)
_DERIVADAS = ("provincia", "peaje_o_tarifa", "terminada_el", "suspendida_desde", "tope_fin", *_ENTREGAS)
_SIN_DESENLACE = {"motivo": "", "final": "", "compensacion": None}
_SIN_ACTIVAR = {"fecha_fin": None, "limite_notificacion": None}


@transaction.atomic
def reconstruir_si_falta() -> None:
    """States and their days are known. Limits and codes are known only as they stand, which the reports say."""
    if Foto.objects.exists() or not Solicitud.objects.exists():
        return
    buscar_por_indice()
    zona, ultima = Distribuidora.actual().zona, 0
    while lote := list(Solicitud.objects.filter(pk__gt=ultima).defer("datos", "expediente").order_by("pk")[:LOTE]):
        _reconstruir(lote, zona)
        ultima = lote[-1].pk
    fotos.juzgar_todas()
    Latido(Latido.FOTOS, reloj.ahora()).save()


def _por_solicitud(filas: Iterable[Any]) -> dict[int, list[Any]]:
    grupos = defaultdict(list)
    for fila in filas:
        grupos[fila.solicitud_id].append(fila)
    return grupos


def _reconstruir(lote: list[Solicitud], zona: tzinfo) -> None:
    ids = entre([s.pk for s in lote])
    historia = Evento.objects.filter(solicitud__in=ids).order_by("pk")
    eventos = _por_solicitud(historia.values_list("solicitud_id", "momento", "despues", named=True))
    mensajes = _por_solicitud(Mensaje.objects.filter(solicitud__in=ids).defer("xml").order_by("pk"))
    abiertas = Incidencia.objects.filter(solicitud__in=ids, terminada_el=None)
    incidencias = dict(abiertas.values_list("solicitud", "abierta_el"))
    puntos = entre({s.punto_id for s in lote if s.punto_id})
    provincias = dict(PuntoSuministro.objects.filter(pk__in=puntos).values_list("pk", "provincia"))
    # Only an activation recorded the toll of its day.
    movimientos = Movimiento.objects.filter(punto__in=puntos).order_by("pk")
    peajes = {de: peaje or tarifa for de, peaje, tarifa in movimientos.values_list("solicitud", "peaje", "tarifa")}
    nuevas: list[Foto] = []
    for s in lote:
        estados = {uno.momento.astimezone(zona).date(): uno.despues for uno in eventos[s.pk]}
        dias = sorted(estados) or [s.fecha_recepcion]
        # The first day of its last run in the state that it has.
        otro = max((dia for dia in estados if estados[dia] != s.estado), default=date.min)
        asi_desde = min((dia for dia in dias if dia > otro), default=dias[-1])
        s.terminada_el = None if s.abierta else asi_desde
        s.provincia, s.peaje_o_tarifa = provincias.get(s.punto_id or 0, ""), peajes.get(s.identificador, "")
        s.suspendida_desde = incidencias.get(s.pk) if s.estado == Estado.EN_INCIDENCIA else None
        s.tope_fin = fotos.tope_fin(s) or _tope_ya_vencido(s, estados)
        s.__dict__.update(fotos.entregas(s, mensajes[s.pk], zona))
        nuevas += _fotos(s, {dia: estados[dia] for dia in estados if dia < asi_desde}, asi_desde)
    actualizar(lote, _DERIVADAS)
    insertar(nuevas)


def _tope_ya_vencido(s: Solicitud, estados: dict[date, str]) -> date | None:
    """If it was annulled or paralysed past its limit. By how much an incidence had moved it is not known."""
    if s.limite_fin is None or s.fecha_fin or s.espera_a_id:
        return None
    for (_, antes), (dia, despues) in pairwise(sorted(estados.items())):
        corria = antes in fotos.CON_PLAZO and antes != Estado.EN_INCIDENCIA
        if corria and despues in (Estado.ANULADA, Estado.PARALIZADA) and dia > s.limite_fin:
            return s.limite_fin
    return None


def _fotos(s: Solicitud, anteriores: dict[date, str], asi_desde: date) -> Iterator[Foto]:
    actual = {columna: getattr(s, columna) for columna in COPIADAS}
    estados = anteriores | {asi_desde: s.estado}
    primero = min(estados)
    dias = sorted({*estados, *(actual[hecho] for hecho in _HECHOS if actual[hecho] and actual[hecho] > primero)})
    estado = ""
    for dia, siguiente in zip(dias, [*dias[1:], None], strict=True):
        estado = estados.get(dia, estado)
        valores = actual | {hecho: None for hecho in _HECHOS if actual[hecho] and actual[hecho] > dia}
        if dia < asi_desde:
            valores |= _SIN_DESENLACE | ({} if estado in TRAS_EL_CORTE else _SIN_ACTIVAR)
            valores |= {"estado": estado, "abierta": True, "suspendida_desde": None, "limite_espera": None}
            vencida = estado == Estado.PARALIZADA and s.tope_fin and s.tope_fin < dia
            valores["tope_fin"] = s.limite_fin if estado in fotos.CON_PLAZO or vencida else None
        yield nueva_fila(Foto, solicitud_id=s.pk, desde=dia, hasta=siguiente, **valores)
