"""The one list of operational problems, which the home page, `diagnosticar` and the daily e-mail all show.

A job that fails says so through `atr.nucleo.averias`. What can be seen by looking is a function in `REVISIONES`,
which must be quick: it runs for every home page.
"""

import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from atr.buzon import carpetas, interrumpidas
from atr.buzon.salida import sin_enviar
from atr.listados import esperas
from atr.listados.buzon import mensajes_con_error
from atr.models import Averia, Latido, Mensaje, Solicitud
from atr.nucleo import cola, correo, lugar, silencio
from atr.transporte import estado
from maestras.herramientas import base_de_datos, reloj
from maestras.herramientas.errores import causa_del_sistema
from maestras.tablas.calendario import Calendario

RONDA, COLA, ENTRADA, SALIDA = "Ronda", "Cola de tareas", "Buzón de entrada", "Buzón de salida"
COPIAS, DISCO, CANALES = "Copias", "Disco", "Canales"
SILENCIO, BASE = "Instalación en silencio", "Base de datos"
# An hourly cron job is late, not stopped, until it has missed a turn.
SIN_RONDA = timedelta(hours=2)
EN_COLA = timedelta(minutes=15)
EN_LA_ENTRADA = timedelta(hours=1)
A_MEDIO_LLEGAR = timedelta(days=1)
CORREO_PERDIDO = ENTREGA_DUDOSA = timedelta(days=7)
MB_LIBRES = 500
# Machines' clocks may differ by this much.
DESFASE = timedelta(minutes=15)
# Longer than any job goes without the database: a channel's session is the longest.
SIN_AVANZAR = timedelta(minutes=20)
DIAS_HASTA_LA_PRIMERA_COPIA = 2


@dataclass(frozen=True, slots=True)
class Problema:
    area: str
    # Spanish, and with no personal data: it goes out by e-mail.
    texto: str
    # For the home page and `diagnosticar` only.
    detalle: str = ""
    # False for what is only advice.
    grave: bool = True

    def __str__(self) -> str:
        return f"{self.texto} {self.detalle}".rstrip()


def problemas() -> list[Problema]:
    ahora, hallados = reloj.ahora(), []
    for revisar in REVISIONES:
        try:
            hallados += list(revisar(ahora))
        except OSError as error:
            hallados.append(Problema(DISCO, "No se puede leer una carpeta de datos.", causa_del_sistema(error)))
    return hallados


def avisos_de_parada() -> list[str]:
    """A Spanish sentence for the round and for the queue, if they have stopped."""
    ahora = reloj.ahora()
    return [problema.texto for problema in (*_ronda_parada(ahora), *_cola_parada(ahora))]


def cuando(momento: datetime) -> str:
    return f"{timezone.localtime(momento):%d/%m/%Y a las %H:%M}"


def _en_silencio(ahora: datetime) -> Iterator[Problema]:
    if vigente := silencio.vigente():
        yield Problema(
            SILENCIO,
            f"Se restauró, se copió o se trasladó el {cuando(vigente.desde)}: no usa los canales que traía, no envía "
            "correo, y las solicitudes que traía no se activan ni caducan solas. "
            "Si es la que debe trabajar, quien administra Relevo debe reanudarla (orden «reanudar»).",
        )
    if cuantos := len(esperas.retenidos()):
        yield Problema(
            SALIDA,
            f"Ficheros que la copia restaurada tenía por entregar: {cuantos}, en buzon/{esperas.RETENIDOS}. Hay que "
            "borrar los que ya se entregaron, "
            "y enviar o descartar el resto (orden «reanudar --retenidos enviar» o «descartar»).",
        )


def _sesiones_paradas(ahora: datetime) -> Iterator[Problema]:
    for quien in base_de_datos.paradas(SIN_AVANZAR.total_seconds()):
        yield Problema(BASE, f"Un proceso no avanza, y bloquea a los demás: {quien}. Hay que detenerlo.")


def _ronda_parada(ahora: datetime) -> Iterator[Problema]:
    ultima = _latido(Latido.RONDA)
    if ultima and ultima > ahora + DESFASE:
        yield Problema(RONDA, _en_el_futuro("La última ronda", ultima))
    if ultima and ahora - ultima <= SIN_RONDA:
        return
    desde = f"no se ejecuta desde el {cuando(ultima)}" if ultima else "no se ha ejecutado nunca"
    yield Problema(
        RONDA,
        f"La ronda automática {desde}: no se lee el buzón de entrada ni caducan las incidencias. "
        "Quien administra Relevo debe ponerla en marcha (orden «servir», o «procesar» en cron).",
        # A new installation has not had its first round yet, and nothing is late for that.
        grave=bool(ultima) or sin_enviar().exists(),
    )


def _en_el_futuro(que: str, momento: datetime) -> str:
    return f"{que} consta del {cuando(momento)}, que no ha llegado: hay que revisar la hora de cada máquina."


def _cola_parada(ahora: datetime) -> Iterator[Problema]:
    # A resent message is old by birth. One that failed has its own list, and holds back its request's later ones.
    atascadas = mensajes_con_error().values("solicitud")
    mensajes = sin_enviar().filter(error="", reenvios=0).exclude(solicitud__in=atascadas)
    inicios = (
        cola.en_espera().values_list("lock", flat=True).first(),
        mensajes.order_by("pk").values_list("creado_en", flat=True).first(),
    )
    desde = min(filter(None, inicios), default=None)
    if desde and ahora - desde > EN_COLA:
        yield Problema(
            COLA,
            f"La cola de tareas tiene trabajo sin atender desde el {cuando(desde)}: los mensajes no salen. "
            "Quien administra Relevo debe ponerla en marcha (orden «servir» o «procesar»).",
        )


def _entrada_sin_vaciar(ahora: datetime) -> Iterator[Problema]:
    entero, a_medias = esperas.los_mas_antiguos_por_leer()
    if entero and ahora - entero.desde > EN_LA_ENTRADA:
        texto = f"El buzón de entrada no se vacía: hay ficheros sin leer desde el {cuando(entero.desde)}."
        yield Problema(ENTRADA, texto, f"El más antiguo es {entero.nombre}.")
    if a_medias and ahora - a_medias.desde > A_MEDIO_LLEGAR:
        texto = f"Un fichero se quedó a medio llegar el {cuando(a_medias.desde)}: pídalo de nuevo, y bórrelo."
        yield Problema(ENTRADA, texto, f"Es {a_medias.nombre}.")


def _importaciones_a_medias(ahora: datetime) -> Iterator[Problema]:
    for carga in interrumpidas.sin_atender():
        yield Problema(ENTRADA, interrumpidas.aviso(carga), interrumpidas.remedio(carga))


def _mensajes_sin_escribir(ahora: datetime) -> Iterator[Problema]:
    if causa := mensajes_con_error().values_list("error", flat=True).first():
        yield Problema(SALIDA, "Hay mensajes que no se han podido escribir.", causa)


def _salida_sin_recoger(ahora: datetime) -> Iterator[Problema]:
    antiguas = [una for una in esperas.sin_recoger() if ahora - una.desde > timedelta(hours=23)]
    if not antiguas:
        return
    calendario = Calendario.cargar()
    if tardias := [una for una in antiguas if ahora > _un_dia_habil_despues(una.desde, calendario)]:
        yield Problema(
            SALIDA,
            f"Nadie recoge las respuestas de buzon/{carpetas.SALIDA} para {', '.join(una.nombre for una in tardias)}: "
            f"la más antigua espera desde el {cuando(min(una.desde for una in tardias))}. "
            "Revise el transporte, que debe borrar cada fichero al entregarlo.",
        )


def _un_dia_habil_despues(momento: datetime, calendario: Calendario) -> datetime:
    local = timezone.localtime(momento)
    return datetime.combine(calendario.sumar_habiles(local.date(), 1), local.timetz())


def _canales(ahora: datetime) -> Iterator[Problema]:
    for canal in estado.averiados():
        # The cause may quote a file's name.
        yield Problema(CANALES, estado.desde_cuando(canal), estado.causa(canal))
    for canal in estado.por_confirmar():
        yield Problema(CANALES, estado.sin_agentes(canal))
    if dudosas := Mensaje.objects.filter(entrega_dudosa=True, entregado_en__gt=ahora - ENTREGA_DUDOSA).count():
        texto = f"Mensajes entregados sin confirmar en los últimos {ENTREGA_DUDOSA.days} días: {dudosas}."
        yield Problema(
            CANALES, texto, "Están en Buzón, Mensajes enviados: reenvíe los que no hayan llegado.", grave=False
        )


def _averias(ahora: datetime) -> Iterator[Problema]:
    for averia in Averia.objects.order_by("desde", "clave"):
        yield Problema(averia.area, f"{averia.texto} Falla desde el {cuando(averia.desde)}.", averia.detalle)


def _correos_sin_salir(ahora: datetime) -> Iterator[Problema]:
    rechazados = correo.sin_enviar().filter(caduca_en__gt=ahora).exclude(error="")
    if primero := rechazados.order_by("pk").first():
        texto = f"Correos rechazados, que Relevo reintenta: {rechazados.count()}. {primero.error}"
        yield Problema(correo.AREA, texto, f"El primero es «{primero}», para {', '.join(primero.destinatarios)}.")
    perdidos = correo.sin_enviar().filter(caduca_en__range=(ahora - CORREO_PERDIDO, ahora))
    if ultimo := perdidos.order_by("pk").last():
        texto = f"Correos que no llegaron a salir y ya no se reintentan: {perdidos.count()}."
        yield Problema(correo.AREA, texto, f"El último es «{ultimo}», para {', '.join(ultimo.destinatarios)}.")


def _copias_paradas(ahora: datetime) -> Iterator[Problema]:
    """A job that is killed, or never started, records no failure."""
    ultima = _latido(Latido.COPIA)
    if ultima is None:
        if _ya_debe_haber_copia(ahora):
            yield Problema(
                COPIAS,
                "Hay solicitudes, y nunca se ha hecho una copia de seguridad: "
                "quien administra Relevo debe programarla (orden «copia»).",
            )
    elif ultima > ahora + DESFASE:
        yield Problema(COPIAS, _en_el_futuro("La última copia de seguridad", ultima))
    elif ahora - ultima > timedelta(days=settings.DIAS_SIN_COPIA):
        yield Problema(COPIAS, f"No se hace ninguna copia de seguridad desde el {cuando(ultima)}.")


def _ya_debe_haber_copia(ahora: datetime) -> bool:
    primera = Solicitud.objects.order_by("pk").values_list("fecha_recepcion", flat=True).first()
    if primera is None or (settings.DATOS / lugar.MARCA_DE_DEMO).exists():
        return False
    return (timezone.localdate(ahora) - primera).days >= DIAS_HASTA_LA_PRIMERA_COPIA


def _disco_casi_lleno(ahora: datetime) -> Iterator[Problema]:
    if (libres := shutil.disk_usage(settings.DATOS).free >> 20) < MB_LIBRES:
        yield Problema(DISCO, f"Solo quedan {libres} MB libres en el disco de los datos.")


def _latido(nombre: str) -> datetime | None:
    return Latido.objects.filter(nombre=nombre).values_list("momento", flat=True).first()


REVISIONES: list[Callable[[datetime], Iterator[Problema]]] = [
    _en_silencio,
    _sesiones_paradas,
    _ronda_parada,
    _cola_parada,
    _entrada_sin_vaciar,
    _importaciones_a_medias,
    _mensajes_sin_escribir,
    _salida_sin_recoger,
    _canales,
    _averias,
    _correos_sin_salir,
    _copias_paradas,
    _disco_casi_lleno,
]
