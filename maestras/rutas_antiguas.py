"""The one table of the modules that have moved, so that a program which imports them by their old path still runs."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Old path: the modules that now hold its names, searched in this order.
RUTAS: dict[str, tuple[str, ...]] = {
    "atr.consultas.hojas": ("maestras.herramientas.hojas.escritor",),
    "atr.consultas.listas": ("atr.consultas.paginacion",),
    "atr.flujos.activable": ("atr.flujos.activacion",),
    "atr.flujos.electricidad": ("atr.procesos.electricidad.mensajes",),
    "atr.flujos.gas": ("atr.procesos.gas.mensajes",),
    "atr.flujos.hechos_de_gas": ("atr.procesos.gas.del_registro",),
    "atr.flujos.medida_electrica": ("atr.procesos.electricidad.medida",),
    "atr.flujos.productos": ("atr.procesos.gas.productos",),
    "atr.flujos.revisable": ("atr.flujos.revision",),
    "atr.nucleo.registro": ("atr.nucleo.catalogo",),
    "atr.procesos.actuacion": ("atr.procesos.gas.actuacion",),
    "atr.procesos.alta_electricidad": ("atr.procesos.electricidad.alta",),
    "atr.procesos.alta_gas": ("atr.procesos.gas.alta",),
    "atr.procesos.anulaciones": ("atr.procesos.gas.anulacion",),
    "atr.procesos.baja": ("atr.procesos.gas.baja",),
    "atr.procesos.cambio_gas": ("atr.procesos.gas.cambio",),
    "atr.procesos.concurrencia": ("atr.procesos.gas.concurrencia",),
    "atr.procesos.traspaso": ("atr.procesos.gas.traspaso",),
    "atr.servicios.en_grupo": ("atr.servicios.sobre_seleccion",),
    "atr.servicios.en_tabla": ("atr.servicios.desde_tabla",),
    "atr.servicios.reparos": ("atr.servicios.impedimentos",),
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
    "maestras.models.registro": ("maestras.models.historial",),
    "maestras.ordenes": ("maestras.management.orden",),
    "maestras.procesos": ("maestras.tablas.procesos",),
}


class _ModuloAntiguo(ModuleType):
    """Holds nothing: each name is read from, and set on, the module that has it now."""

    def _casa(self, nombre: str) -> ModuleType | None:
        return next((modulo for modulo in map(import_module, RUTAS[self.__name__]) if hasattr(modulo, nombre)), None)

    def __getattr__(self, nombre: str) -> Any:
        if nombre == "__all__":
            return [uno for uno in dir(self) if not uno.startswith("_")]
        if nombre.startswith("__") or (casa := self._casa(nombre)) is None:
            raise AttributeError(f"module {self.__name__!r} has no attribute {nombre!r}")
        return getattr(casa, nombre)

    def __setattr__(self, nombre: str, valor: Any) -> None:
        if not nombre.startswith("__") and not isinstance(valor, _ModuloAntiguo) and (casa := self._casa(nombre)):
            setattr(casa, nombre, valor)
        else:
            super().__setattr__(nombre, valor)

    def __dir__(self) -> list[str]:
        return sorted({nombre for ruta in RUTAS[self.__name__] for nombre in vars(import_module(ruta))})


class _Buscador(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if fullname not in RUTAS:
            return None
        return ModuleSpec(fullname, self, is_package=any(ruta.startswith(f"{fullname}.") for ruta in RUTAS))

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _ModuloAntiguo(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


def instalar() -> None:
    if not any(isinstance(buscador, _Buscador) for buscador in sys.meta_path):
        sys.meta_path.insert(0, _Buscador())
