from argparse import ArgumentParser
from typing import Any

from atr.buzon import resultados
from atr.buzon.resultados import Resultado
from atr.explotacion.ronda import SEGUNDOS_POR_DEFECTO, hacer_ronda
from maestras.management.orden import Orden


class Command(Orden):
    help = "Para cron: recoge, importa el buzón de entrada, aplica los plazos vencidos, vacía la cola y entrega."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--segundos",
            type=int,
            default=SEGUNDOS_POR_DEFECTO,
            help="pasado este tiempo no toma más ficheros: quedan para la siguiente ejecución",
        )

    def ejecutar(self, **opciones: Any) -> None:
        with self.progreso("Procesando") as avanzar:
            ronda = hacer_ronda(segundos=opciones["segundos"], informar=self._informar, avanzar=avanzar)
        # Cron mails whatever a job prints, so an idle run says nothing.
        if ronda.importado or ronda.vencidas or ronda.activadas or ronda.enviados or self.stdout.isatty():
            self.stdout.write(
                f"{ronda.importado} Incidencias vencidas: {ronda.vencidas}. "
                f"Activadas: {ronda.activadas}. Mensajes enviados: {ronda.enviados}."
            )
        for linea in ronda.canales:
            self.stdout.write(linea)
        for problema in ronda.problemas:
            self.stderr.write(problema)
        if ronda.problemas or ronda.importado[resultados.NO_ENTRA]:
            raise SystemExit(1)

    def _informar(self, resultado: Resultado) -> None:
        if resultado.clase in (resultados.NO_ENTRA, resultados.OMITIDO, resultados.REPETIDO):
            self.stdout.write(str(resultado))
