"""Check an installation, for an administrator or a monitoring job."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

from django.conf import settings
from django.db import DatabaseError, connection

from atr.buzon import carpetas
from atr.flujos import reconexion
from atr.formatos.validacion import compilar
from atr.listados import puntos_incompletos, salud
from atr.listados.buzon import ficheros_por_atender
from atr.listados.festivos import revisar_festivos
from atr.models import Latido
from atr.nucleo.catalogo import procesos
from maestras.herramientas.base_de_datos import causa_de_la_base
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato, causa_del_sistema
from maestras.models import (
    Agente,
    DerechoReconexion,
    Distribuidora,
    PuntoSuministro,
    Sector,
)

# A larger database takes too long to read whole. Every `copia` does, and its failure is a problem here.
MB_QUE_SE_COMPRUEBAN = 200


@dataclass(frozen=True, slots=True)
class Hallazgo:
    texto: str
    # A problem stops or delays a message. The rest is advice.
    es_problema: bool = True


def diagnosticar() -> Iterator[tuple[str, list[Hallazgo]]]:
    for titulo, revisar in _REVISIONES.items():
        try:
            yield titulo, list(revisar())
        except OSError as error:
            yield titulo, [Hallazgo(causa_del_sistema(error))]
        except DatabaseError as error:
            yield titulo, [Hallazgo(causa_de_la_base(error))]
        except ErrorDeNegocio as error:
            yield titulo, [Hallazgo(str(error))]


def _base_de_datos() -> Iterator[Hallazgo]:
    if connection.vendor == "sqlite" and _mb_de_la_base() <= MB_QUE_SE_COMPRUEBAN:
        with connection.cursor() as cursor:
            if cursor.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                yield Hallazgo("Está dañada: restaure la última copia.")
    if settings.DATOS.stat().st_mode & 0o067:
        yield Hallazgo("Otros usuarios pueden entrar en la carpeta de datos: ejecute «preparar».")


def _mb_de_la_base() -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT page_count * page_size >> 20 FROM pragma_page_count, pragma_page_size")
        return int(cursor.fetchone()[0])


def _funcionamiento() -> Iterator[Hallazgo]:
    problemas = salud.problemas()
    yield from (Hallazgo(f"{problema.area}. {problema}", problema.grave) for problema in problemas)
    ya_dicho = any(problema.area == salud.COPIAS for problema in problemas)
    if not ya_dicho and not Latido.objects.filter(nombre=Latido.COPIA).exists():
        yield Hallazgo(f"{salud.COPIAS}. Todavía no se ha hecho ninguna: programe «copia».", es_problema=False)


def _buzon() -> Iterator[Hallazgo]:
    nombres = (carpetas.ENTRADA, carpetas.PROCESADOS, carpetas.RECHAZADOS, carpetas.PREPARADOS, carpetas.SALIDA)
    rutas = [*map(carpetas.ruta, nombres), *carpetas.ruta(carpetas.SALIDA).glob("[0-9]" * 4)]
    if rotas := [ruta for ruta in rutas if not _admite_ficheros(ruta)]:
        yield from (Hallazgo(f"No se puede escribir en la carpeta {ruta}.") for ruta in rotas)
        return
    if len({ruta.stat().st_dev for ruta in rutas}) > 1:
        yield Hallazgo("Sus carpetas no están todas en el mismo sistema de ficheros.")
    if pendientes := ficheros_por_atender().count():
        yield Hallazgo(f"Ficheros que no entraron y nadie ha atendido: {pendientes}.", es_problema=False)


def _admite_ficheros(carpeta: Path) -> bool:
    try:
        with TemporaryFile(dir=carpeta, prefix="."):
            return os.access(carpeta, os.R_OK)
    except OSError:
        return False


def _esquemas() -> Iterator[Hallazgo]:
    for esquema in _esquemas_en_uso():
        try:
            compilar(esquema)
        except ErrorDeNegocio as error:
            yield Hallazgo(str(error))


def _esquemas_en_uso() -> list[str]:
    return sorted({mensaje.esquema for modelo in procesos().values() for mensaje in modelo.MENSAJES.values()})


def _festivos() -> Iterator[Hallazgo]:
    return (Hallazgo(texto, es_problema) for texto, es_problema in revisar_festivos())


def _agentes() -> Iterator[Hallazgo]:
    if not Agente.objects.filter(activo=True).exists():
        yield Hallazgo("No hay ninguno activo: cárguelos con «importar_agentes».")
    distribuidora = Distribuidora.actual()
    for sector in filter(distribuidora.codigo, Sector.values):
        try:
            distribuidora.ultimo_recurso(sector, Agente.objects.all())
        except FaltaDato as falta:
            # An electricity distributor may go without a COR until its first such baja.
            grave = sector == Sector.GAS or Agente.objects.filter(sector=sector, cur=True, activo=True).exists()
            yield Hallazgo(f"{falta} Las bajas por fin de contrato quedarán en espera.", grave)
    if cuantas := reconexion.sin_importe().count():
        yield Hallazgo(f"Reconexiones sin importe: {cuantas}. Añada el derecho de su fecha.", es_problema=False)
    elif not DerechoReconexion.objects.exists():
        yield Hallazgo("No hay derechos de reconexión: se anotarán sin importe.", es_problema=False)


def _puntos() -> Iterator[Hallazgo]:
    if not PuntoSuministro.objects.exists():
        yield Hallazgo("No hay ninguno: cárguelos con «importar_puntos».")
    for carencia in puntos_incompletos.buscar():
        yield Hallazgo(f"{carencia.texto}: {carencia.puntos} (por ejemplo, {', '.join(carencia.ejemplos)}).")


_REVISIONES: dict[str, Callable[[], Iterator[Hallazgo]]] = {
    "Base de datos": _base_de_datos,
    "Funcionamiento": _funcionamiento,
    "Buzón": _buzon,
    "Esquemas": _esquemas,
    "Festivos": _festivos,
    "Agentes": _agentes,
    "Puntos de suministro": _puntos,
}
