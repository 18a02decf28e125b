from atr.models.accesos import Acceso, AccesoAMuchos, AccesoAUno
from atr.models.adjuntos import Adjunto
from atr.models.busqueda import SenaDeFichero, TextoDeSolicitud
from atr.models.buzon import Carga, Envio, Fichero, Latido, Llegada, Mensaje
from atr.models.canales import Canal, EntregaEnCurso
from atr.models.consumidores import AvisoAlConsumidor, Remesa
from atr.models.expediente import AnulacionPendiente, CargoReconexion, Evento, Incidencia, Nota, Seguimiento
from atr.models.explotacion import Averia, Correo, Instalacion, Restauracion, Silencio
from atr.models.fotos import Foto
from atr.models.llamadas import Llamada
from atr.models.privacidad import Anonimizacion, Custodia, FicheroAnonimizado
from atr.models.reparto import Atencion
from atr.models.solicitud import EN_CURSO, Espera, Estado, Plazo, Solicitud
from atr.models.visitas import Cuadrilla, Visita

__all__ = [
    "EN_CURSO",
    "Acceso",
    "AccesoAMuchos",
    "AccesoAUno",
    "Adjunto",
    "Anonimizacion",
    "AnulacionPendiente",
    "Atencion",
    "Averia",
    "AvisoAlConsumidor",
    "Canal",
    "Carga",
    "CargoReconexion",
    "Correo",
    "Cuadrilla",
    "Custodia",
    "EntregaEnCurso",
    "Envio",
    "Espera",
    "Estado",
    "Evento",
    "Fichero",
    "FicheroAnonimizado",
    "Foto",
    "Incidencia",
    "Instalacion",
    "Latido",
    "Llamada",
    "Llegada",
    "Mensaje",
    "Nota",
    "Plazo",
    "Remesa",
    "Restauracion",
    "Seguimiento",
    "SenaDeFichero",
    "Silencio",
    "Solicitud",
    "TextoDeSolicitud",
    "Visita",
]
