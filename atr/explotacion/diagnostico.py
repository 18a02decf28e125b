"""Check an installation, for an administrator or a monitoring job."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from atr.buzon import carpetas
from atr.consultas import salud
from atr.consultas.buzon import ficheros_por_atender
from atr.formatos.validacion import compilar
from atr.models import Latido
from atr.nucleo.catalogo import procesos
from maestras.herramientas.base_de_datos import causa_de_la_base
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema
from maestras.models import (
    Agente,
    Contador,
    Contrato,
    DerechoReconexion,
    Distribuidora,
    EstadoPunto,
    Festivo,
    PuntoSuministro,
    Sector,
)

EJEMPLOS = 3
MB_LIBRES, SEGUNDOS_EN_LA_ENTRADA = salud.MB_LIBRES, salud.EN_LA_ENTRADA.seconds
_CON_CONTRATO = (EstadoPunto.EN_SERVICIO, EstadoPunto.SUSPENDIDO_IMPAGO)
_CONTRATABLES = (EstadoPunto.CONTRATABLE, EstadoPunto.BAJA)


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
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            if cursor.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                yield Hallazgo("Está dañada: restaure la última copia.")
    if settings.DATOS.stat().st_mode & 0o067:
        yield Hallazgo("Otros usuarios pueden entrar en la carpeta de datos: ejecute «preparar».")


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
    modelos = procesos().values()
    entrantes = {
        clave.partition("/")[0] for modelo in modelos for clave in (modelo.MENSAJE, *modelo.seguimientos_que_admite())
    }
    return sorted(entrantes.union(*(modelo.ENVIA for modelo in modelos)) - {""})


def _festivos() -> Iterator[Hallazgo]:
    hoy = timezone.localdate()
    for ano in (hoy.year, hoy.year + 1):
        if not Festivo.objects.filter(fecha__year=ano).exists():
            yield Hallazgo(f"No hay ninguno de {ano}: ejecute «preparar», o añádalos.")
    if not Festivo.objects.filter(fecha__year=hoy.year, oficial=False).exists():
        yield Hallazgo(f"No hay festivos locales de {hoy.year}: añádalos en los datos maestros.", es_problema=False)


def _agentes() -> Iterator[Hallazgo]:
    if not Agente.objects.filter(activo=True).exists():
        yield Hallazgo("No hay ninguno activo: cárguelos con «importar_agentes».")
    distribuidora, curs = Distribuidora.actual(), Agente.objects.filter(cur=True, activo=True)
    if distribuidora.codigo_gas and not curs.filter(sector=Sector.GAS).exists():
        yield Hallazgo("No hay ningún CUR de gas activo: las bajas por fin de contrato quedarán en espera.")
    if distribuidora.codigo_electricidad and not curs.filter(sector=Sector.ELECTRICIDAD).exists():
        aviso = "No hay ninguna COR activa: las bajas eléctricas por fin de contrato quedarán en espera."
        yield Hallazgo(aviso, es_problema=False)
    if not DerechoReconexion.objects.exists():
        yield Hallazgo("No hay derechos de reconexión: se anotarán sin importe.", es_problema=False)


def _puntos() -> Iterator[Hallazgo]:
    if not PuntoSuministro.objects.exists():
        yield Hallazgo("No hay ninguno: cárguelos con «importar_puntos».")
    grupos = [("Sin", _carencias())]
    grupos += [(f"De {modelo.SECTOR}, sin", modelo.puntos_incompletos()) for modelo in procesos().values()]
    for de_cuales, carencias in grupos:
        for columna, puntos in carencias.items():
            if ejemplos := list(puntos.values_list("cups", flat=True)[:EJEMPLOS]):
                yield Hallazgo(f"{de_cuales} {columna}: {puntos.count()} (por ejemplo, {', '.join(ejemplos)}).")


def _carencias() -> dict[str, QuerySet[PuntoSuministro]]:
    """The points that would make an answer wait, or an activation be refused, by what they lack."""
    gas = PuntoSuministro.objects.filter(sector=Sector.GAS)
    en_servicio = gas.filter(estado__in=_CON_CONTRATO)
    contrato = Contrato.objects.filter(punto=OuterRef("pk"), hasta=None)
    contador = Contador.objects.filter(punto=OuterRef("pk"), hasta=None, presion__isnull=False)
    completo = contador.exclude(Q(numero="") | Q(modelo="") | Q(tipo="") | Q(propiedad=""))
    titular = contrato.filter(comercializador__isnull=False).exclude(titular_documento="")
    clasificado = contrato.exclude(Q(cnae="") | Q(esencial="") | Q(protegido=""))
    return {
        "comercializador o titular_documento": en_servicio.filter(~Exists(titular)),
        "cnae, esencial o protegido": en_servicio.filter(~Exists(clasificado)),
        "todos los datos del contador": en_servicio.filter(~Exists(completo)),
        "fecha_inspeccion o resultado_inspeccion": en_servicio.filter(
            Q(fecha_inspeccion=None) | Q(resultado_inspeccion="")
        ),
        "telemedida o metodo_facturacion": en_servicio.filter(Q(telemedida=None) | Q(metodo_facturacion="")),
        "red": gas.filter(estado__in=(*_CON_CONTRATO, *_CONTRATABLES), red=""),
        "tension": PuntoSuministro.objects.filter(sector=Sector.ELECTRICIDAD, estado__in=_CONTRATABLES, tension=""),
    }


_REVISIONES: dict[str, Callable[[], Iterator[Hallazgo]]] = {
    "Base de datos": _base_de_datos,
    "Funcionamiento": _funcionamiento,
    "Buzón": _buzon,
    "Esquemas": _esquemas,
    "Festivos": _festivos,
    "Agentes": _agentes,
    "Puntos de suministro": _puntos,
}
