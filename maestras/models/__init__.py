from maestras.models.agentes import Agente, Distribuidora, Sector
from maestras.models.busqueda import TextoDePunto
from maestras.models.censo import Apunte, PeajeRevisado, RevisionDePeajes, Saldo
from maestras.models.contratos import Autoconsumo, Contrato, Producto
from maestras.models.defectos import Defecto, Hallazgo
from maestras.models.derechos import Derecho
from maestras.models.direcciones import Direccion
from maestras.models.historial import CambioMaestro, SoloAnadir
from maestras.models.medida import Contador, Lectura, PesoMensual
from maestras.models.movimientos import Movimiento, ValorSustituido, Via
from maestras.models.municipios import Municipio
from maestras.models.puntos import EstadoPunto, PuntoSuministro
from maestras.models.respuestas import RespuestaTipo
from maestras.models.tablas import Codigo, DerechoReconexion, Festivo

__all__ = [
    "Agente",
    "Apunte",
    "Autoconsumo",
    "CambioMaestro",
    "Codigo",
    "Contador",
    "Contrato",
    "Defecto",
    "Derecho",
    "DerechoReconexion",
    "Direccion",
    "Distribuidora",
    "EstadoPunto",
    "Festivo",
    "Hallazgo",
    "Lectura",
    "Movimiento",
    "Municipio",
    "PeajeRevisado",
    "PesoMensual",
    "Producto",
    "PuntoSuministro",
    "RespuestaTipo",
    "RevisionDePeajes",
    "Saldo",
    "Sector",
    "SoloAnadir",
    "TextoDePunto",
    "ValorSustituido",
    "Via",
]
