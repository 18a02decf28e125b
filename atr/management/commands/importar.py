from argparse import ArgumentParser
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import Any

from django.utils import timezone

from atr.buzon import interrumpidas, resultados
from atr.buzon.importacion import Importacion, origenes_de_rutas
from atr.buzon.lotes import lotes
from atr.buzon.resultados import Resultado
from atr.formatos.archivos import ficheros_de
from atr.models import Carga
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.por_adelantado import por_adelantado
from maestras.herramientas.valores import fecha_y_hora
from maestras.management.orden import Orden


class Command(Orden):
    help = "Importa ficheros XML, archivos ZIP y carpetas, y decide cada solicitud. No mueve los ficheros."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("rutas", nargs="*", type=Path, metavar="RUTA")
        parser.add_argument("--recibido", metavar="FECHA_Y_HORA", help="cuándo se recibieron, si no fue ahora")
        parser.add_argument("--simular", action="store_true", help="dice qué pasaría, sin importar nada")
        parser.add_argument("--descartar", type=int, metavar="CARGA", help="da por atendida una orden interrumpida")

    def handle(self, *args: Any, **opciones: Any) -> None:
        if not opciones["rutas"] and opciones["descartar"] is None:
            self._mal_uso("importar", "falta RUTA")
        super().handle(*args, **opciones)

    def ejecutar(self, **opciones: Any) -> None:
        rutas, simular = opciones["rutas"], opciones["simular"]
        if opciones["descartar"] is not None:
            if rutas or simular:
                raise ErrorDeNegocio("--descartar va solo, sin rutas ni --simular.")
            interrumpidas.descartar(opciones["descartar"])
            self.stdout.write("Se da por atendida.")
            return
        recibido = _recibido(opciones["recibido"])
        carga = Carga(via=Carga.Via.ORDEN, actor=self.actor, creada_en=timezone.now(), simulada=simular)

        def informar(resultado: Resultado) -> None:
            if resultado.clase != resultados.ACEPTADA or simular or opciones["verbosity"] > 1:
                self.stdout.write(str(resultado))

        with (
            nullcontext() if simular else interrumpidas.en_marcha(carga, rutas),
            # Reading and validating need no database, so another core does them meanwhile.
            por_adelantado(lotes(origenes_de_rutas(rutas))) as leidos,
            self.progreso("Importando", _contar(rutas) if self.stdout.isatty() else None) as avanzar,
        ):
            importacion = Importacion(carga, recibido=recibido, informar=informar, avanzar=avanzar)
            resumen = importacion.importar_lotes(leidos)
        self.stdout.write(f"Simulación: no se ha importado nada. {resumen}" if simular else str(resumen))
        if resumen[resultados.NO_ENTRA]:
            raise SystemExit(1)


def _recibido(texto: str | None) -> datetime | None:
    if texto is None:
        return None
    try:
        recibido = fecha_y_hora(texto, timezone.get_current_timezone())
    except ErrorDeNegocio as error:
        raise ErrorDeNegocio(f"--recibido: {error}") from None
    if recibido > timezone.now():
        raise ErrorDeNegocio(f"--recibido: {recibido:%d/%m/%Y %H:%M} todavía no ha llegado.")
    return recibido


def _contar(rutas: list[Path]) -> int:
    return sum(sum(1 for _ in ficheros_de(ruta)) if ruta.is_dir() else 1 for ruta in rutas)
