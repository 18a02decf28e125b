"""The pages' words for what is not a plain activation: see `tablas.Palabras`."""

from atr.models import Solicitud
from atr.nucleo.tablas import Palabras

CORTE = Palabras(
    titulo="Corte por impago",
    verbo="Cortar",
    hecha="Cortada",
    ayuda="Anótelo una vez cortado: el punto queda suspendido, y se comunica al comercializador.",
)
BAJA = Palabras(
    verbo="Dar de baja",
    hecha="Dada de baja",
    ayuda="El contrato termina, el punto queda sin suministro y se comunica al comercializador. No se puede deshacer.",
)
TRASPASO = Palabras(
    verbo="Traspasar",
    hecha="Traspasada",
    ayuda="El suministro sigue, con el comercializador de último recurso. No se puede deshacer.",
)
CON_RECONEXION = Palabras(
    verbo="Reconectar y activar",
    hecha="Activada",
    ayuda="Anótelo una vez reconectado: el punto vuelve a tener suministro, y se envía la activación.",
)

# The end of a cut that is stored as a rejection or an annulment.
PAGADA = "Deuda pagada"


def si_paso_a_otro(s: Solicitud, motivo: str, suyas: Palabras) -> Palabras:
    """`motivo` is the code with which a switch or a transfer ends it."""
    return suyas._replace(final="Pasó a otro comercializador") if s.motivo == motivo and not s.abierta else suyas
