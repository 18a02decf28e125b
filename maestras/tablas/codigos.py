"""Reading the code tables, and filling them from the CNMC's schemas."""

import json
import re
import tomllib
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import TextField
from django.db.models.functions import Cast

from maestras.herramientas.en_bloque import insertar
from maestras.models import Codigo, Municipio
from maestras.models.direcciones import municipio_del_ine
from maestras.tablas import catalogo, cnmc

# Where an official label leaves room for a value.
HUECO = re.compile(r"@replace\d*@|x{4,}", re.IGNORECASE)
_NINGUNO = "[]"
_de_json = lru_cache(maxsize=256)(json.loads)


def acortar(descripcion: str, largo: int = catalogo.MAX_ETIQUETA) -> str:
    return descripcion if len(descripcion) <= largo else f"{descripcion[: largo - 1].rstrip()}…"


class _Entrada(NamedTuple):
    etiqueta: str
    # As JSON: a page reads a thousand codes, and asks for the processes of few.
    en_procesos: str
    activo: bool

    @property
    def procesos(self) -> list[str]:
        return _de_json(self.en_procesos)


class Codigos:
    """One instance per operation or page: each table is read once, when first needed."""

    def __init__(self) -> None:
        self._tablas: dict[str, dict[str, _Entrada]] = {}
        self._municipios: dict[str, dict[str, str]] = {}

    def precargar(self, *tablas: str) -> None:
        nuevas: dict[str, dict[str, _Entrada]] = {tabla: {} for tabla in tablas if tabla not in self._tablas}
        for tabla in nuevas.keys() & catalogo.AJENAS.keys():
            nuevas[tabla] = {
                codigo: _Entrada(etiqueta, _NINGUNO, True) for codigo, etiqueta in catalogo.AJENAS[tabla].leer()
            }
        if propias := nuevas.keys() - catalogo.AJENAS.keys():
            filas = Codigo.objects.filter(tabla__in=propias).annotate(en_procesos=Cast("procesos", TextField()))
            for tabla, codigo, *entrada in filas.values_list("tabla", "codigo", *_Entrada._fields):
                nuevas[tabla][codigo] = _Entrada._make(entrada)
        self._tablas |= nuevas

    def etiqueta(self, tabla: str, codigo: str) -> str:
        """The label with its placeholders, or "" for an unknown code. It fits its messages, whatever was stored."""
        entrada, propia = self._tabla(tabla).get(codigo), catalogo.tablas().get(tabla)
        etiqueta = entrada.etiqueta if entrada else ""
        return acortar(etiqueta, propia.largo) if propia else etiqueta

    def rotulo(self, tabla: str, codigo: str) -> str:
        etiqueta = self.etiqueta(tabla, codigo)
        return f"{codigo} · {HUECO.sub('…', etiqueta)}" if etiqueta else codigo

    def opciones(self, tabla: str, proceso: str | None = None) -> list[tuple[str, str]]:
        """The active codes. A process narrows only a table whose codes are assigned to processes."""
        entradas = self._tabla(tabla)
        filtrar = proceso is not None and any(entrada.procesos for entrada in entradas.values())
        return [
            (codigo, self.rotulo(tabla, codigo))
            for codigo, entrada in entradas.items()
            if entrada.activo and (not filtrar or proceso in entrada.procesos)
        ]

    def municipio(self, provincia: str, municipio: str) -> str:
        """A town's name, however its code is written, or "". Its whole province is read at once."""
        if not (codigo := municipio_del_ine(provincia, municipio)):
            return ""
        if (suya := codigo[:2]) not in self._municipios:
            suyos = Municipio.objects.filter(codigo__range=(f"{suya}000", f"{suya}999"))
            self._municipios[suya] = dict(suyos.values_list("codigo", "nombre"))
        return self._municipios[suya].get(codigo, "")

    def _tabla(self, tabla: str) -> dict[str, _Entrada]:
        if tabla not in self._tablas:
            self.precargar(tabla)
        return self._tablas[tabla]


def _oficiales(tabla: catalogo.TablaDeCodigos, propio: dict[str, Any]) -> Iterator[Codigo]:
    etiquetas = {codigo: texto for fuente in tabla.fuentes for codigo, texto in cnmc.etiquetas(fuente).items()}
    etiquetas |= propio["etiquetas"].get(tabla.nombre, {})
    aplicables = {proceso: lista.split() for proceso, lista in propio["procesos"].get(tabla.nombre, {}).items()}
    for codigo in sorted(codigos_del_esquema(tabla.nombre) or etiquetas):
        procesos = [proceso for proceso, codigos in aplicables.items() if codigo in codigos]
        if procesos or tabla.nombre not in propio["parciales"]["tablas"]:
            etiqueta = acortar(" ".join((etiquetas.get(codigo) or f"Código {codigo}").split()), tabla.largo)
            activo = codigo not in propio["retirados"].get(tabla.nombre, "").split()
            yield Codigo(tabla=tabla.nombre, codigo=codigo, etiqueta=etiqueta, procesos=procesos, activo=activo)


def codigos_del_esquema(tabla: str) -> set[str] | None:
    """What the XSD allows in a table, or None if it does not list the codes. Slow on first use."""
    tipos = catalogo.tablas()[tabla].tipos
    return {codigo for tipo in tipos for codigo in cnmc.valores_permitidos(*tipo.split(":"))} if tipos else None


def cabe_en_los_mensajes(tabla: str, codigo: str) -> bool:
    permitidos = codigos_del_esquema(tabla)
    return codigo in permitidos if permitidos else bool(re.fullmatch(catalogo.tablas()[tabla].patron, codigo))


def es_oficial(fila: Codigo) -> bool:
    """Whether `preparar` would bring it back."""
    tabla = catalogo.tablas().get(fila.tabla)
    return tabla is not None and any(uno.codigo == fila.codigo for uno in _oficiales(tabla, _lo_propio()))


def _lo_propio() -> dict[str, Any]:
    with (settings.RECURSOS / "fixtures" / "codigos.toml").open("rb") as fichero:
        return tomllib.load(fichero)


def cargar_codigos() -> None:
    """Add the codes that are missing and retire those that the XSD no longer allows. Staff's edits stay."""
    propio = _lo_propio()
    oficiales = [codigo for tabla in catalogo.tablas().values() for codigo in _oficiales(tabla, propio)]
    permitidos = {tabla: codigos for tabla in catalogo.tablas() if (codigos := codigos_del_esquema(tabla))}
    with transaction.atomic():
        guardados = {(tabla, codigo): pk for tabla, codigo, pk in Codigo.objects.values_list("tabla", "codigo", "pk")}
        insertar([codigo for codigo in oficiales if (codigo.tabla, codigo.codigo) not in guardados])
        retirados = [pk for (tabla, codigo), pk in guardados.items() if codigo not in permitidos.get(tabla, {codigo})]
        Codigo.objects.filter(pk__in=retirados, activo=True).update(activo=False)
        _asignar_a_procesos_nuevos(propio["procesos"], guardados.keys())
        for tabla, codigos in propio["retirados"].items():
            Codigo.objects.filter(tabla=tabla, codigo__in=codigos.split()).update(activo=False)
        _corregir_etiquetas(propio["etiquetas"])


def _corregir_etiquetas(correctas: dict[str, dict[str, str]]) -> None:
    """A label that is still the library's takes our correction. One that staff wrote stays."""
    for tabla, por_codigo in correctas.items():
        for fuente in catalogo.tablas()[tabla].fuentes:
            ajenas = cnmc.etiquetas(fuente)
            for codigo in por_codigo.keys() & ajenas.keys():
                sin_tocar = Codigo.objects.filter(tabla=tabla, codigo=codigo, etiqueta=ajenas[codigo])
                sin_tocar.update(etiqueta=por_codigo[codigo])


def _asignar_a_procesos_nuevos(aplicables: dict[str, dict[str, str]], anteriores: Collection[tuple[str, str]]) -> None:
    """A process that none of a table's earlier codes mentions is new to this installation."""
    for tabla, por_proceso in aplicables.items():
        filas = [fila for fila in Codigo.objects.filter(tabla=tabla) if (tabla, fila.codigo) in anteriores]
        nuevos = [proceso for proceso in por_proceso if not any(proceso in fila.procesos for fila in filas)]
        for fila in filas:
            if suyos := [proceso for proceso in nuevos if fila.codigo in por_proceso[proceso].split()]:
                fila.procesos += suyos
                fila.save(update_fields=["procesos"])
