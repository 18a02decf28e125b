from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from typing import Any

from django.conf import settings

from atr.explotacion.instalacion import preparar, procesos_automaticos, procesos_revisables
from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.management.orden import Orden
from maestras.models.agentes import COMUNIDADES
from maestras.tablas import cnmc


class Command(Orden):
    help = "Crea la instalación o la pone al día. Se puede repetir: solo cambia los ajustes que se indiquen."
    necesita_instalacion = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--nombre", help="nombre de la distribuidora")
        parser.add_argument("--gas", metavar="CÓDIGO", help="su código de agente en gas")
        parser.add_argument("--electricidad", metavar="CÓDIGO", help="su código de agente en electricidad")
        parser.add_argument("--comunidad", help=f"para los festivos y la hora: {', '.join(COMUNIDADES)}")
        parser.add_argument("--revision-manual", metavar="PROCESOS", help="los que esperan al personal, o «ninguno»")
        parser.add_argument("--activacion-manual", metavar="PROCESOS", help="los que no se activan solos, o «ninguno»")
        parser.add_argument("--kwh-por-m3", metavar="FACTOR", help="para estimar lecturas de gas, como 11,5")
        parser.add_argument(
            "--telegestion",
            metavar="CÓDIGO",
            help="la de un hogar en el que no consta: 01 con curva horaria, 02 sin ella, 03 no tiene, o «ninguno»",
        )
        parser.add_argument("--anos-entre-inspecciones", metavar="N", help="de gas: 5, o los que fije su comunidad")
        parser.add_argument("--anos-de-conservacion", metavar="N", help="de los datos personales, o «ninguno»")
        parser.add_argument("--cur", metavar="CÓDIGO", help="su CUR de gas, si hay varios marcados, o «ninguno»")
        parser.add_argument("--cor", metavar="CÓDIGO", help="su COR de electricidad, si hay varias, o «ninguno»")
        parser.add_argument("--aprobar-anulaciones", metavar="S|N", help="si se aprueban sin esperar al personal")

    def ejecutar(self, **opciones: Any) -> None:
        lectores: dict[str, tuple[str, Any]] = {
            "nombre": ("nombre", valores.texto_limpio),
            "gas": ("codigo_gas", _agente),
            "electricidad": ("codigo_electricidad", _agente),
            "comunidad": ("comunidad", lambda texto: valores.codigo(texto, COMUNIDADES)),
            "revision_manual": ("revision_manual", partial(_procesos, procesos_revisables())),
            "activacion_manual": ("activacion_manual", partial(_procesos, procesos_automaticos())),
            "kwh_por_m3": ("kwh_por_m3", valores.decimal),
            "telegestion": ("telegestion", partial(_o_ninguno, _telegestion)),
            "anos_entre_inspecciones": ("anos_entre_inspecciones", valores.entero),
            "anos_de_conservacion": ("anos_de_conservacion", _anos),
            "cur": ("cur", partial(_o_ninguno, _agente)),
            "cor": ("cor", partial(_o_ninguno, _agente)),
            "aprobar_anulaciones": ("aprobar_anulaciones", valores.booleano),
        }
        ajustes = {}
        for opcion, (campo, leer) in lectores.items():
            try:
                if opciones[opcion] is not None:
                    ajustes[campo] = leer(opciones[opcion])
            except ErrorDeNegocio as error:
                raise ErrorDeNegocio(f"--{opcion.replace('_', '-')}: {error}") from None
        distribuidora = preparar(ajustes, actor=self.actor)
        self.stdout.write(f"Instalación de {distribuidora} preparada en {settings.DATOS}.")
        self.stdout.write(f"Revisión manual: {', '.join(distribuidora.revision_manual) or 'ninguno'}.")
        self.stdout.write(f"Activación manual: {', '.join(distribuidora.activacion_manual) or 'ninguno'}.")


def _agente(texto: str) -> str | None:
    return valores.cifras(texto, 4)


def _anos(texto: str) -> int | None:
    return None if texto.strip().lower() == "ninguno" else valores.entero(texto)


def _telegestion(texto: str) -> str | None:
    return valores.codigo(texto, cnmc.etiquetas("TABLA_111"))


def _o_ninguno(leer: Callable[[str], str | None], texto: str) -> str:
    return "" if texto.strip().lower() == "ninguno" else leer(texto) or ""


def _procesos(validos: list[str], texto: str) -> list[str]:
    nombres = texto.replace(",", " ").split()
    if [nombre.lower() for nombre in nombres] == ["ninguno"]:
        return []
    return sorted({valores.codigo(nombre, validos) for nombre in nombres})
