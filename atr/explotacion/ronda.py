"""The periodic job: read the inbox, apply expired deadlines, activate what is due, and write what is pending."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from django.db import InterfaceError, OperationalError

from atr.buzon import en_camino, entrada, interrumpidas, lecturas, salida, subidas
from atr.buzon.procedencia import SUELTOS
from atr.buzon.resultados import Resultado, Resumen
from atr.explotacion.resumen_diario import encolar_si_toca
from atr.listados import salud
from atr.models import Latido
from atr.nucleo import averias, cola, correo, en_espera
from atr.privacidad.accesos import diario
from atr.servicios import reparto
from atr.servicios.activacion_automatica import activar_las_que_tocan
from atr.servicios.vencimientos import aplicar_vencimientos
from atr.transporte import viajes
from atr.transporte.turno import Turno
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema
from maestras.models import Distribuidora
from maestras.tablas.festivos import asegurar_festivos

SEGUNDOS_POR_DEFECTO = 2700
FALLOS_A_LA_VISTA = 3
SIN_TERMINAR = "La ronda automática no consigue terminar su trabajo."
bitacora = logging.getLogger(__name__)


@dataclass(slots=True)
class Ronda:
    importado: Resumen = field(default_factory=Resumen)
    # False while a table of readings is still being loaded: an estimate must not beat it.
    lecturas_al_dia: bool = True
    vencidas: int = 0
    enviados: int = 0
    problemas: list[str] = field(default_factory=list)
    activadas: int = 0
    canales: list[str] = field(default_factory=list)
    # The channels, or SUELTOS, with something unread: it may be an annulment, or an incidence's answer.
    sin_leer: set[str] = field(default_factory=set)


def hacer_ronda(
    *,
    segundos: int = SEGUNDOS_POR_DEFECTO,
    informar: Callable[[Resultado], None] = lambda resultado: None,
    avanzar: Callable[[int], None] = lambda pasos: None,
    esperar_a_los_canales: bool = True,
) -> Ronda:
    """A step that fails is reported, and does not stop the others."""
    ronda, hasta = Ronda(), time.monotonic() + segundos
    distribuidora = Distribuidora.actual()
    _latir()
    asegurar_festivos(distribuidora, reloj.hoy(distribuidora.zona))

    # Unlike a message, a channel or the mail, these have no record of their own.
    fallos: list[str] = []

    def leer_las_lecturas() -> None:
        ronda.lecturas_al_dia = lecturas.leer(hasta, ronda.importado, informar, fallos.append)

    def leer_la_entrada() -> None:
        # In case this step fails.
        ronda.sin_leer = {SUELTOS}
        # Asked first: a collection that ends during the pass brings files that it has not seen.
        recogiendo, pendientes = canales.sin_leer()
        pasada = entrada.leer(hasta, informar, avanzar, fallos.append, recogiendo)
        ronda.importado.update(pasada.resumen)
        ronda.sin_leer = pendientes | pasada.sin_leer

    def vencer() -> None:
        ronda.vencidas += aplicar_vencimientos(ronda.problemas.append, en_camino.que_deben_esperar(ronda.sin_leer))

    def activar() -> None:
        if SUELTOS not in ronda.sin_leer and not ronda.lecturas_al_dia:
            # Or two rounds that took a folder each would both leave it to the other.
            leer_las_lecturas()
        if ronda.lecturas_al_dia:
            esperan = en_camino.que_deben_esperar(ronda.sin_leer)
            ronda.activadas += activar_las_que_tocan(ronda.problemas.append, hasta, esperan)

    def vaciar_la_cola() -> None:
        ronda.enviados += sum(hecho.enviados for hecho in cola.vaciar(hasta) if isinstance(hecho, salida.Publicacion))

    def publicar() -> None:
        publicacion = salida.publicar_pendientes()
        ronda.enviados += publicacion.enviados
        ronda.problemas += publicacion.errores

    def repasar_la_salida() -> None:
        salida.tras_repartir.send(sender=None)

    def enviar_el_correo() -> None:
        ronda.problemas += correo.enviar_pendientes()

    def atender_a_los_lentos() -> None:
        for _ in canales.llegadas_tardias():
            antes = len(fallos)
            for paso in (leer_la_entrada, vencer, activar, vaciar_la_cola, publicar, canales.dejar):
                _intentar(paso, fallos.append)
            if len(fallos) > antes:
                _recordar("ronda", SIN_TERMINAR, fallos)

    canales = Turno(hasta)
    # All that has come is read before anything activates, since it may be an annulment. Uploads and the outbox
    # have their tasks, but one may have died with its worker.
    propios = (leer_las_lecturas, leer_la_entrada, subidas.leer_pendientes, vencer, activar, vaciar_la_cola, publicar)
    limpieza = (repasar_la_salida, en_espera.retirar_las_caducadas, reparto.devolver_a_la_cola, diario.volcar)
    for paso in (canales.recoger, *propios, canales.dejar, *limpieza):
        _intentar(paso, fallos.append)
    # The daily e-mail tells of this round's failures too.
    _recordar("ronda", SIN_TERMINAR, fallos)
    del_correo: list[str] = []
    for paso in (encolar_si_toca, enviar_el_correo):
        _intentar(paso, del_correo.append)
    _recordar("ronda/correo", "La ronda automática no consigue atender el correo.", del_correo)
    if esperar_a_los_canales:
        atender_a_los_lentos()
    elif canales.hay_rezagados:
        viajes.en_un_hilo(atender_a_los_lentos)
    a_medias = [f"{interrumpidas.aviso(una)} {interrumpidas.remedio(una)}" for una in interrumpidas.sin_atender()]
    ronda.problemas = list(dict.fromkeys(ronda.problemas + fallos + del_correo + canales.problemas() + a_medias))
    ronda.canales = canales.informe()
    return ronda


def _intentar(paso: Callable[[], object], al_fallar: Callable[[str], None]) -> None:
    try:
        paso()
    except ErrorDeNegocio as error:
        al_fallar(str(error))
    except OSError as error:
        al_fallar(causa_del_sistema(error))
    except (OperationalError, InterfaceError):
        # Without the database no other step can run either.
        raise
    except Exception as error:
        bitacora.exception("Un paso de la ronda ha fallado")
        al_fallar(f"Error interno ({type(error).__name__}) en el paso «{paso.__name__}» de la ronda.")


def _recordar(clave: str, texto: str, fallos: list[str]) -> None:
    """Under `servir` nobody reads a round's output."""
    if fallos:
        averias.anotar(clave, area=salud.RONDA, texto=texto, detalle=" ".join(fallos[:FALLOS_A_LA_VISTA]))
    else:
        averias.resolver(clave)


def _latir() -> None:
    Latido.objects.update_or_create(nombre=Latido.RONDA, defaults={"momento": reloj.ahora()})


def ronda_del_servidor() -> None:
    """The task that `servir` queues in place of cron."""
    # What waits for a slow channel goes on in a thread, so that the worker is free for the next round.
    if problemas := hacer_ronda(esperar_a_los_canales=False).problemas:
        # The texts may quote personal data; staff read them on the pages.
        bitacora.warning("La ronda terminó con %d problemas: véase la página de inicio.", len(problemas))
