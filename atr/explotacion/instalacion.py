"""Create an installation, or bring one up to date."""

from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from atr.buzon import carpetas
from atr.explotacion import censo_anterior, indices, migraciones, numeracion, pasado
from atr.listados.colas import procesos_sin_campo
from atr.models import Instalacion
from atr.nucleo import apertura, lugar
from atr.nucleo.catalogo import procesos
from atr.nucleo.cerrojos import cerrojo
from atr.nucleo.permisos import crear_roles
from maestras import senales
from maestras.auditoria import anotable, registrar_cambio
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Distribuidora, PesoMensual
from maestras.tablas.codigos import cargar_codigos
from maestras.tablas.defectos import cargar_defectos
from maestras.tablas.festivos import cargar_festivos

_OPCIONES = {
    "nombre": "--nombre",
    "codigo_gas": "--gas",
    "codigo_electricidad": "--electricidad",
    "kwh_por_m3": "--kwh-por-m3",
    "anos_de_conservacion": "--anos-de-conservacion",
    "anos_entre_inspecciones": "--anos-entre-inspecciones",
}


def procesos_revisables() -> list[str]:
    return [codigo for codigo, modelo in procesos().items() if modelo.PASOS.aceptar]


def procesos_automaticos() -> list[str]:
    return procesos_sin_campo()


def preparar(ajustes: dict[str, Any], *, actor: str) -> Distribuidora:
    """`ajustes` are fields of Distribuidora. Those not given keep their value."""
    apertura.exigir_que_se_pueda_preparar()
    crear_la_carpeta()
    with cerrojo("preparar") as tomado:
        if not tomado:
            raise ErrorDeNegocio("Ya hay otro «preparar» en marcha: espere a que termine.")
        apertura.desellar()
        migraciones.migrar()
        migraciones.crear_permisos()
        numeracion.reponer()
        if fila := Instalacion.objects.exclude(carpeta="").first():
            lugar.callar_si_ha_cambiado(fila)
        else:
            lugar.emparejar()
        indices.construir_si_faltan()
        pasado.reconstruir_si_falta()
        censo_anterior.reconstruir_si_falta()
        distribuidora = configurar(ajustes, actor=actor)
        apertura.sellar()
    return distribuidora


def crear_la_carpeta() -> None:
    carpetas.crear()
    _guardar_la_clave()


def configurar(ajustes: dict[str, Any], *, actor: str) -> Distribuidora:
    distribuidora = Distribuidora.objects.filter(pk=1).first() or Distribuidora(pk=1)
    cambios = {campo: [getattr(distribuidora, campo), valor] for campo, valor in ajustes.items()}
    cambios = {campo: list(map(anotable, valores)) for campo, valores in cambios.items() if valores[0] != valores[1]}
    for campo, valor in ajustes.items():
        setattr(distribuidora, campo, valor)
    _validar(distribuidora)
    cargar_codigos()
    with transaction.atomic():
        distribuidora.save()
        registrar_cambio(
            actor=actor, modelo=Distribuidora, clave=distribuidora.nombre, operacion="preparar", cambios=cambios
        )
        cargar_festivos(distribuidora, timezone.localdate(timezone=distribuidora.zona))
        PesoMensual.completar()
        cargar_defectos()
        senales.preparando.send(sender=None)
        if cambios:
            senales.ajustes_cambiados.send(sender=None)
        crear_roles()
    return distribuidora


def _validar(distribuidora: Distribuidora) -> None:
    faltan = [
        opcion
        for opcion, valor in (
            ("--nombre", distribuidora.nombre),
            ("--gas o --electricidad", distribuidora.codigo_gas or distribuidora.codigo_electricidad),
            ("--comunidad", distribuidora.comunidad),
        )
        if not valor
    ]
    if faltan:
        raise ErrorDeNegocio(f"Para crear la instalación falta indicar {', '.join(faltan)}.")
    try:
        distribuidora.clean_fields(exclude=["festivos_ofrecidos"])
    except ValidationError as error:
        causas = (f"{_OPCIONES.get(campo, campo)}: {' '.join(textos)}" for campo, textos in error.message_dict.items())
        raise ErrorDeNegocio(" ".join(causas)) from None


def _guardar_la_clave() -> None:
    ruta = settings.DATOS / "clave_secreta"
    if not ruta.exists():
        provisional = ruta.with_suffix(".tmp")
        provisional.touch(0o600)
        provisional.write_text(settings.SECRET_KEY)
        provisional.replace(ruta)
