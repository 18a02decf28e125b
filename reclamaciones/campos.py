"""What becomes of each field of a claim's messages. Staff read them on its page: none changes the register."""

from typing import Any

from atr.formatos.datos import Datos
from atr.nucleo.inventario import NoSeAplica, inventariar

ACTUALIZAR_LA_DIRECCION = "045"


def _lectura(campos: str) -> NoSeAplica:
    return NoSeAplica(campos, "La lectura que aporta no pasa al registro. Si la da por buena, use «Anotar lectura».")


def _direccion(campos: str) -> NoSeAplica:
    texto = "La dirección que indica no pasa al registro. Si procede, corríjala en el punto."
    return NoSeAplica(campos, texto, si=lambda s, datos: s.tipo == ACTUALIZAR_LA_DIRECCION)


def _limite(campo: str) -> NoSeAplica:
    texto = "Su fecha límite no está en ningún calendario, y no cuenta para el plazo de cierre."
    return NoSeAplica(campo, texto, si=lambda s, datos: s.pedido.planteamiento.limite_legal is None)


def _cita_otro_codigo(s: Any, datos: Datos) -> bool:
    return bool(datos["reqcode"].lstrip("0") != s.codigo.lstrip("0"))


_DE_GAS = """
    reqdate reqhour comreferencenum cups extrainfo registerdoclist
    wrongattentiontype targetclaimcomreferencenum conceptcontract conceptfacturation contact nnssexpedient
    fraudrecordnum incidentperiod invoicenumber incidentlocation incident claimedcompensation iban
    client/document client/titulartype client/name client/telephone client/email
"""
inventariar(
    "A148",
    f"{_DE_GAS} claimertype claimer claimtype claimsubtype originreference priority",
    _lectura("reading"),
    _direccion("clientAddress"),
    _limite("legallimitdate"),
)
inventariar(
    "A2648",
    f"{_DE_GAS} sequential informationdate informationtype variableinflist",
    _lectura("reading"),
    _direccion("clientAddress"),
    NoSeAplica(
        "reqcode",
        "Una información del comercializador cita el código de otra solicitud. Se anota aquí por su referencia.",
        si=_cita_otro_codigo,
    ),
)

_DE_ELECTRICIDAD = """
    NumExpedienteAcometida NumExpedienteFraude FechaIncidente NumFacturaATR TipoConceptoFacturado FechaLectura
    TipoDHEdM CAU DisconformidadAutoconsumo CodigoIncidencia CodigoSolicitud ParametroContratacion
    ConceptoDisconformidad TipoDeAtencionIncorrecta IBAN Contacto CodigoSolicitudReclamacion FechaDesde FechaHasta
    ImporteReclamado UbicacionIncidencia Comentarios RegistrosDocumento
    IdCliente Cliente/Nombre Cliente/Telefono Cliente/CorreoElectronico IndicadorTipoDireccion
"""
inventariar(
    "ReclamacionPeticion",
    f"{_DE_ELECTRICIDAD} Tipo Subtipo ReferenciaOrigen Prioritario MotivoConsulta TipoReclamante Reclamante",
    _lectura("LecturasAportadas"),
    _direccion("Direccion"),
    _limite("FechaLimite"),
)
inventariar(
    "EnvioInformacionReclamacion",
    f"{_DE_ELECTRICIDAD} FechaInformacion VariablesAportacionInformacion",
    _lectura("LecturasAportadas"),
    _direccion("Direccion"),
)
