"""Adding holidays from a table: a town's, the distributor's own, or a comunidad's official year."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from django.db import transaction

from maestras import auditoria
from maestras.herramientas import reloj, valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila
from maestras.herramientas.valores import citar, clave_de_busqueda, texto_limpio
from maestras.importacion.comun import Resumen
from maestras.models import Distribuidora, Festivo, PuntoSuministro
from maestras.models.agentes import COMUNIDADES
from maestras.registro.columnas import Lector, texto
from maestras.senales import calendario_cambiado
from maestras.tablas.festivos import ofrecer
from maestras.tablas.territorio import COMUNIDAD_DE_LA_PROVINCIA, lugar_de

# A comunidad keeps eleven or twelve. With fewer than this, a table does not have its whole year.
MINIMO_DE_UN_ANO = 10
ANOS_DE_MARGEN = 10
EJEMPLOS = 5
# Its date, comunidad and town.
Clave = tuple[date, str, str]


def leer_fecha(valor: object) -> date:
    fecha = valores.fecha(valor)
    if abs(fecha.year - reloj.hoy().year) > ANOS_DE_MARGEN:
        raise ErrorDeNegocio(f"{citar(valor)} está a más de {ANOS_DE_MARGEN} años de hoy: revise el año.")
    return fecha


def leer_municipio(valor: object, provincia: str = "") -> str:
    """INE's five digits. Four are gas's code if a province is given, and else have lost a leading zero."""
    cifras = valores.cifras(valor, 6)
    escritas = len(re.sub(r"[.,]0$", "", texto_limpio(valor)))
    lugar = lugar_de(provincia, cifras[-max(escritas, 4 if provincia else 5) :])
    if not lugar.municipio or lugar.municipio.endswith("000"):
        raise ErrorDeNegocio(f"{citar(valor)} no es un municipio del INE: cinco cifras, con la provincia delante.")
    if not lugar.municipio.startswith(provincia):
        raise ErrorDeNegocio(f"{citar(valor)} no es de la provincia {provincia}.")
    return lugar.municipio


def _comunidades(valor: object) -> list[str]:
    """A name, one or more codes, or all of them."""
    clave = clave_de_busqueda(texto_limpio(valor))
    if clave in ("TODAS", "ES"):
        return list(COMUNIDADES)
    por_nombre = [una for una, nombre in COMUNIDADES.items() if f" {clave_de_busqueda(nombre)}".endswith(f" {clave}")]
    codigos = por_nombre if len(por_nombre) == 1 else clave.split()
    if not codigos or not COMUNIDADES.keys() >= set(codigos):
        raise ErrorDeNegocio(f"{citar(valor)} no es una comunidad. Valen {', '.join(COMUNIDADES)} y «todas».")
    return codigos


OBLIGATORIAS = ("fecha", "nombre")
COLUMNAS: dict[str, Lector] = {
    "fecha": leer_fecha,
    "nombre": partial(texto, largo=120),
    "municipio": texto_limpio,
    "provincia": partial(valores.codigo, validos=sorted(COMUNIDAD_DE_LA_PROVINCIA)),
    "comunidad": _comunidades,
}


def _claves(datos: dict[str, Any]) -> list[Clave]:
    fecha, comunidades, provincia = datos["fecha"], datos.get("comunidad"), datos.get("provincia") or ""
    if not datos.get("municipio"):
        if provincia:
            raise ErrorDeNegocio("Columna «municipio»: no puede estar vacía si se indica la provincia.")
        return [(fecha, comunidad, "") for comunidad in comunidades or [""]]
    try:
        municipio = leer_municipio(datos["municipio"], provincia)
    except ErrorDeNegocio as error:
        raise ErrorDeNegocio(f"Columna «municipio»: {error}") from None
    if comunidades and comunidades != [lugar_de("", municipio).comunidad]:
        raise ErrorDeNegocio(f"Columna «comunidad»: «{' '.join(comunidades)}» no es la del municipio {municipio}.")
    return [(fecha, "", municipio)]


def importar_festivos(
    origen: Path | BinaryIO,
    *,
    nombre: str,
    actor: str,
    al_rechazar: Callable[[str], None],
    avanzar: Callable[[int], None] = lambda filas: None,
) -> Resumen:
    """Load the good rows in one transaction. The only holidays that it removes are estimates."""
    resumen = Resumen(nombre, al_rechazar)
    leidos: dict[Clave, str] = {}

    def tomar(fila: Fila, datos: dict[str, Any]) -> None:
        for clave in _claves(datos):
            resumen.repetidos += clave in leidos
            leidos.setdefault(clave, datos["nombre"])

    resumen.leer(origen, COLUMNAS, OBLIGATORIAS, tomar, avanzar)
    _avisar_de_municipios_sin_puntos(leidos, resumen)
    distribuidora = Distribuidora.actual()
    with transaction.atomic():
        dias = ofrecer(distribuidora, reloj.hoy(), {dia.year for dia, comunidad, _ in leidos if comunidad})
        dias |= _guardar(leidos, actor, resumen)
        _sustituir_las_estimaciones(leidos, actor, resumen)
        calendario_cambiado.send(sender=None, dias=dias)
    return resumen


def _avisar_de_municipios_sin_puntos(claves: Iterable[Clave], resumen: Resumen) -> None:
    """A postcode looks just like a town's code."""
    if not (municipios := {municipio for _, _, municipio in claves if municipio}):
        return
    direcciones = PuntoSuministro.objects.order_by().values_list("provincia", "municipio").distinct()
    con_puntos = {lugar_de(*direccion).municipio for direccion in direcciones}
    if con_puntos and (ajenos := sorted(municipios - con_puntos)):
        cuales = ", ".join(ajenos[:EJEMPLOS]) + ("…" if len(ajenos) > EJEMPLOS else "")
        resumen.avisos.append(f"Municipios sin ningún punto de suministro: {len(ajenos)} ({cuales}).")


def _guardar(leidos: dict[Clave, str], actor: str, resumen: Resumen) -> set[date]:
    """Return the days added."""
    de_esos_dias = Festivo.objects.filter(fecha__in={dia for dia, _, _ in leidos})
    guardados = {(uno.fecha, uno.comunidad, uno.municipio): uno for uno in de_esos_dias}
    nuevos = []
    for (fecha, comunidad, municipio), nombre in leidos.items():
        if (festivo := guardados.get((fecha, comunidad, municipio))) is None:
            nuevos.append(festivo := Festivo(fecha=fecha, nombre=nombre, comunidad=comunidad, municipio=municipio))
            _anotar(actor, festivo, auditoria.ALTA, {}, auditoria.instantanea(festivo))
        elif festivo.nombre == nombre:
            resumen.sin_cambios += 1
        else:
            _anotar(actor, festivo, auditoria.MODIFICACION, {"nombre": festivo.nombre}, {"nombre": nombre})
            Festivo.objects.filter(pk=festivo.pk).update(nombre=nombre)
            resumen.modificados += 1
    resumen.nuevos = len(Festivo.objects.bulk_create(nuevos))
    return {festivo.fecha for festivo in nuevos}


def _sustituir_las_estimaciones(claves: Iterable[Clave], actor: str, resumen: Resumen) -> None:
    """Only by a whole year: a date that is left out, or whose row was refused, would become a working day."""
    anos: dict[tuple[str, int], set[date]] = defaultdict(set)
    for fecha, comunidad, _ in claves:
        anos[comunidad, fecha.year].add(fecha)
    a_medias: dict[int, list[str]] = defaultdict(list)
    for (comunidad, ano), dias in anos.items():
        if not (estimados := Festivo.objects.filter(comunidad=comunidad, fecha__year=ano, estimado=True)):
            continue
        if resumen.rechazados or len(dias) < MINIMO_DE_UN_ANO:
            a_medias[ano].append(comunidad)
            continue
        retirados = [festivo for festivo in estimados if festivo.fecha not in dias]
        for festivo in retirados:
            _anotar(actor, festivo, auditoria.BORRADO, auditoria.instantanea(festivo), {})
            festivo.delete()
        confirmar(comunidad, ano, actor)
        fechas = ", ".join(f"{festivo.fecha:%d/%m}" for festivo in retirados) or "ninguno"
        resumen.avisos.append(
            f"Queda confirmado {ano} en {COMUNIDADES[comunidad]}. Estimados que se retiran: {fechas}."
        )
    for ano, comunidades in a_medias.items():
        resumen.avisos.append(
            f"{ano} sigue siendo una estimación en {', '.join(comunidades)}: cargue el año entero sin filas "
            "rechazadas, o confírmelo en los datos maestros."
        )


def confirmar(comunidad: str, ano: int, actor: str) -> None:
    """Take a comunidad's year as official, as it stands. The caller announces the change."""
    if Festivo.objects.filter(comunidad=comunidad, fecha__year=ano, estimado=True).update(estimado=False):
        _anotar(actor, f"{ano} · {comunidad}", auditoria.MODIFICACION, {"estimado": True}, {"estimado": False})


def _anotar(actor: str, que: object, operacion: str, antes: dict[str, Any], despues: dict[str, Any]) -> None:
    cambios = auditoria.diferencias(antes, despues)
    auditoria.registrar_cambio(actor=actor, modelo=Festivo, clave=str(que), operacion=operacion, cambios=cambios)
