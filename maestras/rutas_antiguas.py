"""The one table of the modules that have moved, so that a program which imports them by their old path still runs."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# Old path: the modules that now hold its names, searched in this order. One that lists itself still exists.
RUTAS: dict[str, tuple[str, ...]] = {
    "atr.consultas.hojas": ("maestras.herramientas.hojas.escritor",),
    "atr.consultas.listas": ("atr.consultas.paginacion",),
    "atr.flujos.activable": ("atr.flujos.activacion", "atr.compatibilidad.procesos"),
    "atr.flujos.campo": ("atr.flujos.campo", "atr.procesos.gas.mensajes"),
    "atr.flujos.electricidad": ("atr.procesos.electricidad.mensajes",),
    "atr.flujos.gas": ("atr.procesos.gas.mensajes",),
    "atr.flujos.hechos_de_gas": ("atr.procesos.gas.del_registro", "atr.compatibilidad.registro"),
    "atr.flujos.medida_electrica": (
        "atr.compatibilidad.electricidad",
        "atr.procesos.electricidad.formularios",
        "atr.procesos.electricidad.tarifas",
    ),
    "atr.flujos.productos": ("atr.procesos.gas.productos", "atr.compatibilidad.registro"),
    "atr.flujos.suministro": ("atr.flujos.suministro", "atr.compatibilidad.registro"),
    "atr.flujos.revisable": ("atr.flujos.revision",),
    "atr.nucleo.fechas": (
        "atr.nucleo.fechas",
        "atr.flujos.reglas_de_fecha",
        "atr.procesos.gas.mensajes",
        "atr.compatibilidad.procesos",
    ),
    "atr.nucleo.formularios": ("atr.nucleo.formularios", "atr.procesos.gas.formularios", "atr.compatibilidad.procesos"),
    "atr.nucleo.registro": ("atr.nucleo.catalogo",),
    "atr.procesos.actuacion": (
        "atr.procesos.gas.actuacion",
        "atr.procesos.gas.operaciones",
        "atr.flujos.cese",
        "atr.compatibilidad.procesos",
    ),
    "atr.procesos.alta_electricidad": (
        "atr.procesos.electricidad.alta",
        "atr.procesos.electricidad.reglas",
        "atr.procesos.electricidad.tarifas",
        "atr.procesos.electricidad.pedido",
        "atr.procesos.electricidad.mensajes",
    ),
    "atr.procesos.alta_gas": ("atr.procesos.gas.alta",),
    "atr.procesos.anulaciones": ("atr.procesos.gas.anulacion", "atr.procesos.electricidad.anulacion"),
    "atr.procesos.baja": ("atr.procesos.gas.baja",),
    "atr.procesos.cambio_gas": ("atr.procesos.gas.cambio", "atr.procesos.gas.productos", "atr.procesos.gas.titular"),
    "atr.procesos.concurrencia": (
        "atr.compatibilidad.procesos",
        "atr.procesos.gas.concurrencia",
        "atr.flujos.prioridad",
        "atr.flujos.cese",
    ),
    "atr.procesos.traspaso": ("atr.procesos.gas.traspaso", "atr.flujos.traspaso", "atr.compatibilidad.procesos"),
    "atr.servicios.en_grupo": ("atr.servicios.sobre_seleccion",),
    "atr.servicios.en_tabla": ("atr.servicios.desde_tabla",),
    "atr.servicios.reparos": ("atr.servicios.impedimentos",),
    "atr.web.activaciones": ("atr.web.activaciones", "atr.web.rejilla"),
    "atr.web.listados": ("atr.web.comun",),
    "atr.web.listas": ("atr.web.solicitudes",),
    "atr.web.rutas_de_trabajo": ("atr.web.urls",),
    "maestras.avisos": ("maestras.senales",),
    "maestras.busqueda": ("maestras.registro.busqueda",),
    "maestras.calendario": ("maestras.tablas.calendario",),
    "maestras.cambios": ("maestras.auditoria",),
    "maestras.campos": ("maestras.campos_de_formulario",),
    "maestras.catalogo": ("maestras.tablas.catalogo",),
    "maestras.cnmc": ("maestras.tablas.cnmc",),
    "maestras.codigos": ("maestras.tablas.codigos",),
    "maestras.columnas": ("maestras.registro.columnas",),
    "maestras.errores": ("maestras.herramientas.errores",),
    "maestras.escritura": ("maestras.herramientas.en_bloque",),
    "maestras.festivos": ("maestras.tablas.festivos",),
    "maestras.importacion.orden": ("maestras.management.orden_de_importacion",),
    "maestras.lectura": ("maestras.herramientas",),
    "maestras.lectura.cabecera": ("maestras.herramientas.hojas.cabecera",),
    "maestras.lectura.delimitado": ("maestras.herramientas.hojas.delimitado",),
    "maestras.lectura.libro": ("maestras.herramientas.hojas.libro",),
    "maestras.lectura.tablas": ("maestras.herramientas.hojas.lector",),
    "maestras.lectura.texto": ("maestras.herramientas.decodificacion",),
    "maestras.lectura.valores": ("maestras.herramientas.valores",),
    "maestras.models.puntos": ("maestras.models.puntos", "maestras.models.contratos"),
    "maestras.models.registro": ("maestras.models.historial",),
    "maestras.ordenes": ("maestras.management.orden",),
    "maestras.procesos": ("maestras.tablas.procesos",),
    "reclamaciones.campos_minimos": (
        "reclamaciones.campos_minimos",
        "reclamaciones.gas",
        "reclamaciones.compatibilidad",
    ),
    "reclamaciones.proceso": ("reclamaciones.flujo", "reclamaciones.gas", "reclamaciones.reglas"),
    "reclamaciones.tablas": ("reclamaciones.tablas", "reclamaciones.sectores"),
}


def _casa(ruta: str, nombre: str) -> ModuleType | None:
    if nombre.startswith("__"):
        return None
    modulos = (import_module(otra) for otra in RUTAS[ruta] if otra != ruta)
    return next((modulo for modulo in modulos if nombre in vars(modulo)), None)


def _leer(ruta: str, nombre: str) -> Any:
    if casa := _casa(ruta, nombre):
        return getattr(casa, nombre)
    raise AttributeError(f"module {ruta!r} has no attribute {nombre!r}")


class _ModuloAntiguo(ModuleType):
    """Holds nothing: each name is read from, and set on, the module that has it now."""

    def __getattr__(self, nombre: str) -> Any:
        if nombre == "__all__":
            return [uno for uno in dir(self) if not uno.startswith("_")]
        return _leer(self.__name__, nombre)

    def __setattr__(self, nombre: str, valor: Any) -> None:
        if not isinstance(valor, _ModuloAntiguo) and (casa := _casa(self.__name__, nombre)):
            setattr(casa, nombre, valor)
        else:
            super().__setattr__(nombre, valor)

    def __dir__(self) -> list[str]:
        return sorted({nombre for ruta in RUTAS[self.__name__] for nombre in vars(import_module(ruta))})


class _CargadorDeRecortado(SourceFileLoader):
    """For a module that is still there, but has lost some names to others."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_leer, self.name)


class _Buscador(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if fullname not in RUTAS:
            return None
        if fullname in RUTAS[fullname]:
            spec = PathFinder.find_spec(fullname, path)
            if spec and spec.origin:
                spec.loader = _CargadorDeRecortado(fullname, spec.origin)
            return spec
        return ModuleSpec(fullname, self, is_package=any(ruta.startswith(f"{fullname}.") for ruta in RUTAS))

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _ModuloAntiguo(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


def instalar() -> None:
    if not any(isinstance(buscador, _Buscador) for buscador in sys.meta_path):
        sys.meta_path.insert(0, _Buscador())
