import os
import shutil
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any, NoReturn

from django.conf import settings
from django.db import connection

from atr.demo import instalacion
from atr.explotacion.instalacion import preparar
from atr.management.commands import servir
from atr.nucleo import apertura
from atr.sitio.entorno import alcance
from maestras.herramientas.errores import ErrorDeNegocio


class Command(servir.Command):
    help = "Crea una instalación aparte, con datos inventados, y la sirve."
    necesita_instalacion = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--carpeta", type=Path, help="dónde; por defecto, junto a la de datos y acabada en -demo")
        parser.add_argument("--rehacer", action="store_true", help="borra la demostración anterior y empieza de nuevo")
        parser.add_argument("--sin-servir", action="store_true", help="solo la crea")
        parser.add_argument("--aqui", action="store_true", help="usa RELEVO_DATOS y DATABASE_URL, si están vacías")

    def ejecutar(self, **opciones: Any) -> None:
        if not opciones["aqui"]:
            self._pasar_a_su_carpeta(opciones)
        if not instalacion.esta_completa(settings.DATOS):
            self.stdout.write("Creando la demostración: unos meses de mensajes inventados…")
            with self.progreso("Días", instalacion.DIAS) as avanzar:
                instalacion.crear(avanzar)
        elif not apertura.esta_al_dia():
            preparar({}, actor=self.actor)
        apertura.exigir()
        clave = instalacion.renovar_claves()
        self.stdout.write(f"Datos inventados en {settings.DATOS}")
        self.stdout.write(f"Ficheros para probar a subir: {instalacion.escribir_ejemplos()}")
        self.stdout.write(f"Usuario: demo\nContraseña: {clave}")
        self.stdout.write(f"Con la misma contraseña, un usuario por perfil: {', '.join(instalacion.USUARIOS)}")
        if not opciones["sin_servir"]:
            super().ejecutar(**opciones)

    def _pasar_a_su_carpeta(self, opciones: dict[str, Any]) -> NoReturn:
        """Settings are fixed at start-up, so another installation means another process."""
        carpeta = (opciones["carpeta"] or settings.DATOS.with_name(f"{settings.DATOS.name}-demo")).absolute()
        if instalacion.es_demo(carpeta):
            if opciones["rehacer"] or not instalacion.esta_completa(carpeta):
                shutil.rmtree(carpeta)
        elif carpeta.exists() and any(carpeta.iterdir()):
            raise ErrorDeNegocio(f"La carpeta {carpeta} no está vacía y no es una demostración: indique otra.")
        propias = ("RELEVO_", "DATABASE_URL")
        entorno = {nombre: valor for nombre, valor in os.environ.items() if not nombre.startswith(propias)}
        # It has no proxy, so it answers to no public name.
        nombres = ",".join(nombre for nombre in settings.ALLOWED_HOSTS if alcance(nombre) != "publico")
        entorno |= {"RELEVO_DATOS": str(carpeta), "RELEVO_HOSTS": nombres, "RELEVO_HTTPS": "0"}
        orden = [sys.executable, sys.argv[0], "demo", "--aqui", f"--host={opciones['host']}"]
        orden += [f"--puerto={opciones['puerto']}", *(["--sin-servir"] if opciones["sin_servir"] else [])]
        orden += ["--sin-web"] if opciones["sin_web"] else []
        connection.close()
        os.execve(sys.executable, orden, entorno)
