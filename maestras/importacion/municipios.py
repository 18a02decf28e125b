"""Naming towns, from INE's dictionary or from any other source."""

import re
from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from django.db import transaction

from maestras import auditoria
from maestras.herramientas import valores
from maestras.herramientas.en_bloque import actualizar, insertar
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila
from maestras.importacion.comun import Resumen, Vistos, causa_de
from maestras.models import Municipio
from maestras.models.direcciones import PROVINCIAS
from maestras.models.municipios import LARGO_DEL_NOMBRE
from maestras.registro.columnas import Lector, texto
from maestras.tablas.direcciones import cifra_de_control

# INE puts the article last, in each language of a name: «Vila Joiosa, la/Villajoyosa».
_CON_ARTICULO = re.compile(r"(.+), (el|la|los|las|els|les|es|sa|ses|[ao]s?|[ls]['’])", re.IGNORECASE)


def _como_se_dice(nombre: str) -> str:
    if not (partes := _CON_ARTICULO.fullmatch(nombre)):
        return nombre
    resto, articulo = partes.groups()
    return f"{articulo} {resto}" if articulo.isalpha() else articulo + resto


def leer_nombre(valor: object) -> str:
    if not any(map(str.isalpha, nombre := texto(valor, LARGO_DEL_NOMBRE))):
        raise ErrorDeNegocio(f"{valores.citar(valor)} no es el nombre de un municipio.")
    return "/".join(map(_como_se_dice, nombre.split("/")))


def _provincia(valor: object) -> str:
    if (provincia := valores.cifras(valor, 2)) not in PROVINCIAS:
        raise ErrorDeNegocio(f"{valores.citar(valor)} no es una provincia: van de 01 a 52.")
    return provincia


def _numero(valor: object) -> str:
    if (numero := valores.cifras(valor, 3)) == "000":
        raise ErrorDeNegocio(f"{valores.citar(valor)} no es un municipio: empiezan en 001.")
    return numero


OBLIGATORIAS = ("CPRO", "CMUN", "NOMBRE")
COLUMNAS: dict[str, Lector] = {
    # The province already tells the comunidad.
    "CODAUTO": valores.texto_limpio,
    "CPRO": _provincia,
    "CMUN": _numero,
    "DC": partial(valores.cifras, ancho=1),
    "NOMBRE": leer_nombre,
}


def _codigo(datos: dict[str, Any]) -> str:
    codigo = datos["CPRO"] + datos["CMUN"]
    if datos.get("DC") not in (None, control := cifra_de_control(codigo)):
        raise ErrorDeNegocio(causa_de({"DC": f"la cifra de control de {codigo} es {control}, y no {datos['DC']}."}))
    return codigo


def importar_municipios(
    origen: Path | BinaryIO,
    *,
    nombre: str,
    actor: str,
    al_rechazar: Callable[[str], None],
    avanzar: Callable[[int], None] = lambda filas: None,
) -> Resumen:
    """Load the good rows in one transaction. A town that the file lacks stays: old addresses still name it."""
    resumen = Resumen(nombre, al_rechazar)
    nombres: dict[str, str] = {}

    def tomar(fila: Fila, datos: dict[str, Any]) -> None:
        if vistos.es_nuevo(codigo := _codigo(datos), fila.linea, {"nombre": datos["NOMBRE"]}):
            nombres[codigo] = datos["NOMBRE"]
        else:
            resumen.repetidos += 1

    with closing(Vistos("CMUN")) as vistos:
        resumen.leer(origen, COLUMNAS, OBLIGATORIAS, tomar, avanzar)
    resumen.nuevos, resumen.modificados = nombrar_municipios(nombres, fuente=nombre, actor=actor)
    resumen.sin_cambios = len(nombres) - resumen.nuevos - resumen.modificados
    return resumen


@transaction.atomic
def nombrar_municipios(
    nombres: Mapping[str, str], *, fuente: str, actor: str, renombrar: bool = True
) -> tuple[int, int]:
    """Keep these names, by INE's five digits, and return how many towns are new and how many renamed.

    A source that spells worse than INE gives `renombrar=False`, and so names only the towns that have no name.
    """
    guardados = {uno.codigo: uno for uno in Municipio.objects.select_for_update()}
    anotar = partial(auditoria.cambio, actor=actor, modelo=Municipio)
    nuevos, renombrados, cambios = [], [], []
    for codigo, nombre in nombres.items():
        if (municipio := guardados.get(codigo)) is None:
            nuevos.append(municipio := Municipio(codigo=codigo))
        elif renombrar and municipio.nombre != nombre:
            renombrados.append(municipio)
            cambio = {"nombre": [municipio.nombre, nombre]}
            cambios.append(anotar(clave=str(municipio), operacion=auditoria.MODIFICACION, cambios=cambio))
        else:
            continue
        municipio.nombrar(nombre)
    if nuevos:
        cuantos: dict[str, list[Any]] = {"municipios nuevos": [None, len(nuevos)]}
        cambios.append(anotar(clave=fuente, operacion=auditoria.IMPORTACION, cambios=cuantos))
    # Another import may have just added them.
    Municipio.objects.bulk_create(nuevos, ignore_conflicts=True)
    actualizar(renombrados, ["nombre", "clave"])
    insertar(cambios)
    return len(nuevos), len(renombrados)
