from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from atr.explotacion import reanudacion, retenidos
from atr.listados import esperas
from atr.nucleo import silencio
from maestras.management.orden import Orden


class Command(Orden):
    help = "Tras restaurar o trasladar la instalación: vuelven los canales, el correo y las solicitudes en curso."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--simular", action="store_true", help="solo dice lo que se pondría en marcha")
        parser.add_argument(
            "--retenidos",
            choices=("enviar", "descartar"),
            help="qué hacer con lo que quede en buzon/retenidos: los ficheros que la copia tenía por entregar",
        )
        parser.add_argument(
            "--carpeta-nueva", action="store_true", help="la carpeta de datos se ha perdido: esta ocupa su lugar"
        )

    def abrir_instalacion(self) -> None:
        """It opens a folder or a database that has moved alone, which no other command does."""

    def ejecutar(self, **opciones: Any) -> None:
        if trasladada := reanudacion.hay_que_emparejar(carpeta_nueva=opciones["carpeta_nueva"]):
            self.stdout.write(f"Esta base de datos y {settings.DATOS} quedan unidas: la anterior deja de servir.")
        if callada := silencio.en_silencio():
            for linea in reanudacion.lo_que_se_suelta():
                self.stdout.write(linea)
        if cuantos := len(esperas.retenidos()):
            suertes = {
                "enviar": "Pasan a buzon/salida.",
                "descartar": "Se descartan.",
                None: "No salen. Borre los que ya se entregaron, y repita con «--retenidos enviar» o «descartar».",
            }
            self.stdout.write(f"Ficheros en buzon/retenidos: {cuantos}. {suertes[opciones['retenidos']]}")
        if opciones["simular"]:
            self.stdout.write("Es una simulación: no ha cambiado nada.")
            return
        if trasladada:
            reanudacion.emparejar()
        # First, so that they go ahead of whatever their requests send next.
        if opciones["retenidos"] == "enviar":
            retenidos.enviar()
        elif opciones["retenidos"] == "descartar":
            retenidos.descartar()
        reanudacion.reanudar(actor=self.actor)
        self.stdout.write("Instalación reanudada." if callada or trasladada else "No estaba en silencio.")
