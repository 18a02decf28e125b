from atr.models.buzon import Carga, Envio, Fichero, Latido, Mensaje
from atr.models.canales import Canal, EntregaEnCurso
from atr.models.expediente import CargoReconexion, Evento, Incidencia, Nota, Seguimiento
from atr.models.solicitud import EN_CURSO, Estado, Plazo, Solicitud

__all__ = [
    "EN_CURSO",
    "Canal",
    "Carga",
    "CargoReconexion",
    "EntregaEnCurso",
    "Envio",
    "Estado",
    "Evento",
    "Fichero",
    "Incidencia",
    "Latido",
    "Mensaje",
    "Nota",
    "Plazo",
    "Seguimiento",
    "Solicitud",
]
