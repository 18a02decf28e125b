from argparse import ArgumentParser
from typing import Any

from atr.nucleo.permisos import Actor
from atr.privacidad import anonimizacion
from maestras.management.orden import Orden
from maestras.models import Distribuidora


class Command(Orden):
    help = "Borra los datos personales que han cumplido el plazo de conservación."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--simular", action="store_true", help="dice qué se borraría, y no borra nada")
        parser.add_argument("--documento", help="solo los de esa persona; si todavía no se puede, dice por qué")

    def ejecutar(self, **opciones: Any) -> None:
        simular, documento = opciones["simular"], opciones["documento"]
        if documento is None and not Distribuidora.actual().anos_de_conservacion:
            self.stdout.write(anonimizacion.SIN_PLAZO)
            return
        hacer = anonimizacion.simular if simular else anonimizacion.anonimizar
        resultado = hacer(actor=Actor.con_todo(self.actor), documento=documento, progreso=self.progreso)
        cuales = "que se anonimizarían" if simular else "anonimizadas"
        self.stdout.write(
            f"Personas {cuales}: {len(resultado.personas)}. Terminaron antes del {resultado.limite:%d/%m/%Y}."
        )
        for titulo, cuantas in sorted(resultado.recuentos.items()):
            self.stdout.write(f"  {titulo}: {cuantas}")
        if resultado.en_custodia:
            self.stdout.write(f"Se saltan por estar en custodia: {resultado.en_custodia}.")
        if resultado.con_algo_abierto:
            self.stdout.write(f"Se saltan por tener algo abierto: {resultado.con_algo_abierto}.")
        if simular:
            self.stdout.write("Es una simulación: no se ha borrado nada.")
