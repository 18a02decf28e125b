"""Received files and outbound messages, as the mailbox pages read them."""

import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from io import BytesIO
from itertools import islice
from typing import IO

from django.db.models import Prefetch, QuerySet
from django.utils import timezone

from atr.buzon.salida import sin_enviar
from atr.listados.paginacion import contar, ligeras
from atr.models import Fichero, Mensaje, Solicitud
from maestras.herramientas.decodificacion import NoEsTexto, a_utf8
from maestras.herramientas.errores import ErrorDeNegocio

SOLICITUDES_POR_FICHERO = 3
LINEAS_DE_CONTEXTO = 4
MAX_ANCHO = 2000
MAX_EXTRACTOS = 10
MAX_MENSAJES_EN_ZIP = 50_000
_LINEA = re.compile(r"Línea ([0-9]{1,9}):")


def ficheros() -> QuerySet[Fichero]:
    """Newest first, each with its `primeras` requests."""
    primeras = ligeras(Solicitud.objects.order_by("pk"))[:SOLICITUDES_POR_FICHERO]
    con_solicitudes = Prefetch("solicitudes", primeras, to_attr="primeras")
    return Fichero.objects.defer("comprimido").prefetch_related(con_solicitudes).order_by("-pk")


def ficheros_por_atender() -> QuerySet[Fichero]:
    return Fichero.objects.filter(pendiente=True)


def con_resultado(consulta: QuerySet[Fichero], *resultados: str) -> QuerySet[Fichero]:
    consulta = consulta.filter(resultado__in=resultados)
    # SQLite takes a partial index only when the query repeats its condition.
    return consulta if Fichero.Resultado.LEIDO in resultados else consulta.exclude(resultado=Fichero.Resultado.LEIDO)


def mensajes() -> QuerySet[Mensaje]:
    con_solicitud = Prefetch("solicitud", ligeras(Solicitud.objects.all()))
    ligeros = Mensaje.objects.select_related("envio").defer("xml", "envio__contenido")
    return ligeros.prefetch_related("destinatario", con_solicitud).order_by("-creado_en", "-pk")


def mensajes_con_error() -> QuerySet[Mensaje]:
    return sin_enviar().exclude(error="")


def comprimir(consulta: QuerySet[Mensaje], al_incluir: Callable[[Mensaje], None], destino: IO[bytes]) -> None:
    """Write the sent files of these messages to a ZIP, as they went out, in a folder for each recipient."""
    enviados = consulta.filter(estado=Mensaje.Situacion.ENVIADO).prefetch_related(None).defer(None)
    cuantos = contar(enviados, MAX_MENSAJES_EN_ZIP)
    if not cuantos:
        raise ErrorDeNegocio("No hay ningún mensaje enviado con esos filtros.")
    if cuantos > MAX_MENSAJES_EN_ZIP:
        raise ErrorDeNegocio("Son demasiados mensajes para un solo ZIP: acorte el periodo.")
    # Several messages may share one file.
    envios: set[int] = set()
    with zipfile.ZipFile(destino, "w", zipfile.ZIP_DEFLATED) as archivo:
        for mensaje in enviados.select_related("destinatario").reverse().iterator(500):
            if mensaje.envio_id in envios:
                continue
            if mensaje.envio_id:
                envios.add(mensaje.envio_id)
            al_incluir(mensaje)
            cuando = timezone.localtime(mensaje.enviado_en or mensaje.creado_en).timetuple()[:6]
            entrada = zipfile.ZipInfo(f"{mensaje.destinatario.codigo}/{mensaje.nombre}", cuando)
            archivo.writestr(entrada, mensaje.contenido, zipfile.ZIP_DEFLATED)


@dataclass(frozen=True, slots=True)
class Extracto:
    """A cause, and the lines around the one that it blames: (number, text, whether it is that one)."""

    causa: str
    lineas: list[tuple[int, str, bool]]


def extractos(fichero: Fichero) -> list[Extracto]:
    texto = _texto(fichero) if fichero.causas else b""
    # One cause may name several lines.
    causas = (parte for causa in fichero.causas for parte in re.split(r"(?<=\.) (?=Línea [0-9]+:)", causa))
    return [
        Extracto(causa, list(_alrededor(texto, causa)) if posicion < MAX_EXTRACTOS else [])
        for posicion, causa in enumerate(causas)
    ]


def _texto(fichero: Fichero) -> bytes:
    contenido = fichero.contenido or b""
    try:
        return a_utf8(contenido)
    except NoEsTexto:
        return b""
    except ErrorDeNegocio:
        return contenido


def _alrededor(texto: bytes, causa: str) -> Iterator[tuple[int, str, bool]]:
    if not (citada := _LINEA.match(causa)):
        return
    culpable = int(citada[1])
    desde = max(1, culpable - LINEAS_DE_CONTEXTO)
    for numero, linea in enumerate(islice(BytesIO(texto), desde - 1, culpable + LINEAS_DE_CONTEXTO), desde):
        yield numero, _recortar(linea.rstrip(), causa), numero == culpable


def _recortar(linea: bytes, causa: str) -> str:
    """A file may be all on one line: show the stretch that holds what the cause quotes."""
    citados = (linea.find(citado.encode()) for citado in re.findall("«([^«»]+)»", causa))
    centro = next((posicion for posicion in citados if posicion >= 0), 0) if len(linea) > MAX_ANCHO else 0
    inicio = max(0, centro - MAX_ANCHO // 2)
    tramo = linea[inicio : inicio + MAX_ANCHO].decode(errors="replace").replace("\0", "")
    return f"{'…' if inicio else ''}{tramo}{'…' if len(linea) > inicio + MAX_ANCHO else ''}"
