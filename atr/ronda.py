"""The periodic job: read the inbox, apply expired deadlines, and write what is pending."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from django.utils import timezone

from atr import cola
from atr.buzon import entrada, salida, subidas
from atr.buzon.resultados import Resultado, Resumen
from atr.models import Latido
from atr.nucleo.vencimientos import aplicar_vencimientos
from atr.resumen_diario import enviar_si_toca
from maestras.errores import ErrorDeNegocio, causa_del_sistema
from maestras.festivos import asegurar_festivos
from maestras.models import Distribuidora

LATIDO = "ronda"
SEGUNDOS_POR_DEFECTO = 2700
registro = logging.getLogger(__name__)


@dataclass(slots=True)
class Ronda:
    importado: Resumen = field(default_factory=Resumen)
    vencidas: int = 0
    enviados: int = 0
    problemas: list[str] = field(default_factory=list)


def hacer_ronda(
    *,
    segundos: int = SEGUNDOS_POR_DEFECTO,
    informar: Callable[[Resultado], None] = lambda resultado: None,
    avanzar: Callable[[int], None] = lambda pasos: None,
) -> Ronda:
    """A step that fails is reported, and does not stop the others."""
    ronda, hasta = Ronda(), time.monotonic() + segundos
    distribuidora = Distribuidora.actual()
    latir()
    asegurar_festivos(distribuidora, timezone.localdate(timezone=distribuidora.zona))

    def leer_la_entrada() -> None:
        ronda.importado = entrada.leer(hasta, informar, avanzar, ronda.problemas.append)

    def vencer() -> None:
        ronda.vencidas = aplicar_vencimientos(ronda.problemas.append)

    def vaciar_la_cola() -> None:
        ronda.enviados += sum(hecho.enviados for hecho in cola.vaciar(hasta) if isinstance(hecho, salida.Publicacion))

    def publicar() -> None:
        publicacion = salida.publicar_pendientes()
        ronda.enviados += publicacion.enviados
        ronda.problemas += publicacion.errores

    # After the queue come the same jobs again, for those whose task died with its worker.
    for paso in (leer_la_entrada, vencer, vaciar_la_cola, subidas.leer_pendientes, publicar, enviar_si_toca):
        try:
            paso()
        except ErrorDeNegocio as error:
            ronda.problemas.append(str(error))
        except OSError as error:
            ronda.problemas.append(causa_del_sistema(error))
    return ronda


def latir() -> None:
    Latido.objects.bulk_create(
        [Latido(LATIDO, timezone.now())], update_conflicts=True, update_fields=["momento"], unique_fields=["nombre"]
    )


def ronda_del_servidor() -> None:
    """The task that `servir` queues in place of cron."""
    if problemas := hacer_ronda().problemas:
        # The texts may quote personal data; staff read them on the pages.
        registro.warning("La ronda terminó con %d problemas: véase la página de inicio.", len(problemas))
