from argparse import ArgumentParser
from operator import attrgetter
from pathlib import Path
from typing import Any

from atr.nucleo.permisos import Actor
from atr.servicios import desde_tabla
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.management.orden import Orden


class Command(Orden):
    help = "Ejecuta una acción sobre una solicitud, o muchas desde una tabla con las columnas id, accion y sus campos."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("id", nargs="?", metavar="ID", help="PROCESO/EMISOR/REFERENCIA, un CUPS o «ninguno»")
        parser.add_argument(
            "accion",
            nargs="?",
            metavar="ACCIÓN",
            help="«consultar ID» dice cuáles admite; con un CUPS, el proceso que se inicia",
        )
        parser.add_argument("campos", nargs="*", metavar="campo=valor")
        parser.add_argument("--fichero", type=Path, help="tabla CSV o XLSX, con una acción por fila")

    def ejecutar(self, **opciones: Any) -> None:
        if opciones["fichero"] and not opciones["id"]:
            self._tramitar_tabla(opciones["fichero"])
        elif opciones["accion"] and not opciones["fichero"]:
            valores = _campos(opciones["campos"])
            solicitud = desde_tabla.ejecutar_por_nombre(
                opciones["id"], opciones["accion"], valores, actor=Actor.con_todo(self.actor)
            )
            self.stdout.write(f"{solicitud}: hecho. Estado: {solicitud.get_estado_display()}.")
            for advertencia in solicitud.advertencias:
                self.stdout.write(f"Atención: {advertencia}")
        else:
            raise ErrorDeNegocio("Indique «ID ACCIÓN [campo=valor…]», o bien «--fichero TABLA».")

    def _tramitar_tabla(self, ruta: Path) -> None:
        tabla = desde_tabla.abrir_tabla(ruta, ruta.name)
        if tabla.desconocidas:
            self.stdout.write(f"{ruta.name}: se ignoran las columnas {', '.join(tabla.desconocidas)}.")
        hechas = rechazadas = 0
        with self.progreso("Tramitando") as avanzar:
            filas = desde_tabla.tramitar_tabla(tabla, actor=Actor.con_todo(self.actor))
            # Holding a row's request would keep its whole batch in memory.
            for linea, identificador, error, advertencias in map(
                attrgetter("linea", "identificador", "error", "advertencias"), filas
            ):
                for texto in filter(None, (error, *(f"Hecha, pero atención: {una}" for una in advertencias))):
                    self.stdout.write(f"{ruta.name}, línea {linea}, {identificador}: {texto}")
                hechas, rechazadas = hechas + (not error), rechazadas + bool(error)
                avanzar(1)
        self.stdout.write(f"Acciones hechas: {hechas}. Filas rechazadas: {rechazadas}.")
        if rechazadas:
            raise SystemExit(1)


def _campos(argumentos: list[str]) -> dict[str, str]:
    campos: dict[str, str] = {}
    for argumento in argumentos:
        nombre, igual, valor = argumento.partition("=")
        if not igual:
            raise ErrorDeNegocio(f"«{argumento}» no tiene la forma campo=valor.")
        if campos.setdefault(desde_tabla.nombre_de(nombre), valor) != valor:
            raise ErrorDeNegocio(f"El campo «{nombre}» aparece dos veces.")
    return campos
