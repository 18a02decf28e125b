from maestras.models.agentes import Agente, Distribuidora, Sector
from maestras.models.historial import CambioMaestro, SoloAnadir
from maestras.models.puntos import Contador, Contrato, EstadoPunto, Producto, PuntoSuministro
from maestras.models.tablas import Codigo, DerechoReconexion, Festivo

__all__ = [
    "Agente",
    "CambioMaestro",
    "Codigo",
    "Contador",
    "Contrato",
    "DerechoReconexion",
    "Distribuidora",
    "EstadoPunto",
    "Festivo",
    "Producto",
    "PuntoSuministro",
    "Sector",
    "SoloAnadir",
]
