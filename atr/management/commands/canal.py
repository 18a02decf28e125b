from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from atr.models import Canal
from atr.nucleo import silencio
from atr.transporte import ajustes, claves, estado
from atr.transporte.ajustes import TODOS
from atr.transporte.prueba import probar
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.management.orden import Orden

_AJUSTES = ("servidor", "puerto", "usuario", "huella", "recoger", "dejar", "agentes", "activo")


class Command(Orden):
    help = "Añade, cambia o prueba un canal SFTP. Sin opciones lo muestra, y sin nombre los muestra todos."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("nombre", nargs="?", metavar="NOMBRE")
        parser.add_argument("--servidor", help="su nombre o su dirección IP")
        parser.add_argument("--puerto", metavar="N", help="22 si no se indica")
        parser.add_argument("--usuario")
        parser.add_argument("--clave-privada", type=Path, metavar="FICHERO", help="se guarda una copia cifrada")
        parser.add_argument("--huella", metavar="SHA256:…", help="la de la clave del servidor")
        parser.add_argument("--recoger", metavar="CARPETA", help="dónde dejan sus ficheros los comercializadores")
        parser.add_argument("--dejar", metavar="CARPETA", help="dónde deja Relevo los suyos")
        parser.add_argument("--agentes", metavar="1234,2222", help=f"o «{TODOS}»: los que no tienen otro canal")
        parser.add_argument("--pausar", dest="activo", action="store_false", default=None, help="deja de usarlo")
        parser.add_argument("--reanudar", dest="activo", action="store_true", default=None, help="vuelve a usarlo")
        parser.add_argument("--probar", action="store_true", help="se conecta, sin recoger ni entregar mensajes")

    def ejecutar(self, **opciones: Any) -> None:
        nombre, ruta = opciones["nombre"], opciones["clave_privada"]
        cambios = {campo: opciones[campo] for campo in _AJUSTES if opciones[campo] is not None}
        if cambios or ruta:
            if not nombre:
                raise ErrorDeNegocio("Falta el nombre del canal.")
            canales = [ajustes.guardar(nombre, cambios, clave=_leer(ruta) if ruta else None, actor=self.actor)]
            self.stdout.write("Canal guardado.")
        else:
            canales = list(Canal.objects.filter(nombre=nombre) if nombre else Canal.objects.all())
        if not canales and (nombre or opciones["probar"]):
            raise ErrorDeNegocio(f"No hay ningún canal{f' llamado «{nombre}»' if nombre else ''}.")
        if not opciones["probar"]:
            self.stdout.write("\n".join(map(_describir, canales)) or "No hay ningún canal.")
        elif not all([self._probar(canal) for canal in canales]):  # noqa: C419 - every one is tried
            raise SystemExit(1)

    def _probar(self, canal: Canal) -> bool:
        try:
            self.stdout.write(probar(canal))
        except ErrorDeNegocio as error:
            self.stderr.write(str(error))
            return False
        return True


def _leer(ruta: Path) -> bytes:
    try:
        with ruta.open("rb") as fichero:
            return fichero.read(claves.MAX_BYTES)
    except OSError:
        if "PRIVATE KEY" in str(ruta):
            # The usual error would print it.
            raise ErrorDeNegocio("--clave-privada es el nombre del fichero de la clave, no su contenido.") from None
        raise


def _describir(canal: Canal) -> str:
    lineas = [
        f"{canal}: {canal.usuario} en {canal.servidor}, puerto {canal.puerto}{'' if canal.activo else ' (en pausa)'}",
        f"Recoge de {canal.recoger} y deja en {canal.dejar}",
        f"Agentes: {estado.agentes_de(canal)}",
        f"Huella del servidor: {canal.huella}",
        f"Clave pública de Relevo: {canal.clave_publica}",
    ]
    if canal.pk in silencio.canales_callados():
        lineas.append(estado.CALLADO)
    return "\n  ".join([*lineas, estado.averia(canal)] if canal.activo and canal.falla_desde else lineas)
