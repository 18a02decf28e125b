"""What moves a claim's deadlines with nobody acting on it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any

from django.db.models import QuerySet

from atr.buzon.salida import ENVIADO, sigue_en_el_buzon
from atr.models import Mensaje, Solicitud
from atr.nucleo.fechas import dia
from atr.nucleo.tramite import Tramite, tramitar
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import entre
from maestras.models import Distribuidora
from reclamaciones.models import Comunicacion
from reclamaciones.sectores import POR_CODIGO, POR_SECTOR

LOTE = 500


def contar_desde_la_salida(**aviso: Any) -> None:
    """The retailer's days count from when a request first leaves the outbox. Until then its last day moves on."""
    if not (peticiones := list(_vigentes().filter(enviada_el=None))):
        return
    zona = Distribuidora.actual().zona
    hoy, salidas = reloj.hoy(zona), dict[Comunicacion, date | None]()
    for peticion, mensaje in _con_su_mensaje(peticiones):
        if mensaje.estado == ENVIADO and not sigue_en_el_buzon(mensaje):
            # Of another transport, Relevo knows only that the file is gone by now.
            salidas[peticion] = mensaje.entregado_en.astimezone(zona).date() if mensaje.entregado_en else hoy
        elif peticion.abierta and peticion.limite != _ultimo_dia(peticion, hoy):
            salidas[peticion] = None
    cambios = list(salidas.items())
    for inicio in range(0, len(cambios), LOTE):
        tramitar(partial(_anotar_salidas, cambios[inicio : inicio + LOTE]))


def _vigentes() -> QuerySet[Comunicacion]:
    """The requests for information that a result may still rest on."""
    peticiones = Comunicacion.objects.filter(limite__isnull=False, retirada_el=None, saldada_el=None)
    return peticiones.filter(solicitud__abierta=True).select_related("solicitud").defer("solicitud__datos")


def _con_su_mensaje(peticiones: Sequence[Comunicacion]) -> Iterator[tuple[Comunicacion, Mensaje]]:
    """Each communication is one message, in the same order."""
    esquemas = [modelo.MENSAJES[modelo.COMUNICA_CON].esquema for modelo in POR_SECTOR.values()]
    mensajes = Mensaje.objects.filter(
        solicitud__in=entre({una.solicitud_id for una in peticiones}), esquema__in=esquemas
    )
    de_cada_una = defaultdict(list)
    for mensaje in mensajes.select_related("destinatario", "envio").defer("xml", "envio__contenido").order_by("pk"):
        de_cada_una[mensaje.solicitud_id].append(mensaje)
    for peticion in peticiones:
        if peticion.numero <= len(suyos := de_cada_una[peticion.solicitud_id]):
            yield peticion, suyos[peticion.numero - 1]


def _ultimo_dia(peticion: Comunicacion, salida: date) -> date:
    return salida + POR_CODIGO[peticion.solicitud.proceso].PLAZOS.aportar


def _anotar_salidas(salidas: Sequence[tuple[Comunicacion, date | None]], t: Tramite) -> None:
    t.cargar(Solicitud.objects.filter(pk__in=[peticion.solicitud_id for peticion, _ in salidas]))
    for peticion, salida in salidas:
        # Staff, or another round, may have come first.
        sin_salir = _vigentes().filter(pk=peticion.pk, enviada_el=None)
        escrita = peticion.momento.astimezone(t.distribuidora.zona).date()
        limite = _ultimo_dia(peticion, max(escrita, salida or t.hoy))
        if sin_salir.filter(respondida_el=None).update(enviada_el=salida, limite=limite):
            reclamacion = t.solicitud(peticion.solicitud_id)
            reclamacion.limite_espera = limite
            if salida and salida > escrita:
                detalle = f"La petición salió del buzón el {dia(salida)}: puede responder hasta el {dia(limite)}."
                t.anotar(reclamacion, "prorrogar_peticion", "Plazo de la petición ampliado", detalle)
        else:
            sin_salir.update(enviada_el=salida)


def revisar_las_salidas(**aviso: Any) -> None:
    """For `preparar`: an earlier version counted from the day on which the request was put in the outbox."""
    contadas = _con_su_mensaje(list(_vigentes().exclude(enviada_el=None)))
    siguen = [peticion.pk for peticion, mensaje in contadas if not mensaje.reenvios and sigue_en_el_buzon(mensaje)]
    Comunicacion.objects.filter(pk__in=entre(siguen)).update(enviada_el=None)


def recalcular(**aviso: Any) -> None:
    """For `preparar`: a claim stored by an earlier version may have a later limit than the law allows."""
    abiertas = Solicitud.objects.filter(proceso__in=POR_CODIGO, vence__isnull=False)
    pks = list(abiertas.values_list("pk", flat=True))
    for inicio in range(0, len(pks), LOTE):
        tramitar(partial(_recalcular, pks[inicio : inicio + LOTE]))


def _recalcular(lote: Sequence[int], t: Tramite) -> None:
    for reclamacion in t.cargar(Solicitud.objects.filter(pk__in=lote)):
        reclamacion.calcular_plazos(t)
