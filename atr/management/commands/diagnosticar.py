from typing import Any

from atr.explotacion.diagnostico import diagnosticar
from maestras.management.orden import Orden


class Command(Orden):
    help = "Revisa la instalación, y termina con estado 1 si encuentra algún problema."

    def ejecutar(self, **opciones: Any) -> None:
        problemas = 0
        for titulo, hallazgos in diagnosticar():
            if not hallazgos:
                self.stdout.write(f"[bien]     {titulo}")
            for hallazgo in hallazgos:
                self.stdout.write(
                    f"{'[PROBLEMA]' if hallazgo.es_problema else '[aviso]   '} {titulo}: {hallazgo.texto}"
                )
                problemas += hallazgo.es_problema
        if problemas:
            raise SystemExit(1)
