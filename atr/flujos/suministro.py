"""What must still hold of a supply point for a request to be carried out on it."""

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contrato, PuntoSuministro


def exigir_contrato(punto: PuntoSuministro) -> None:
    if not punto.contratado:
        raise ErrorDeNegocio(f"El punto ya no tiene un contrato en vigor: está «{punto.get_estado_display()}».")


def exigir_titular(contrato: Contrato, documento: str) -> None:
    """What was accepted for one holder is not carried out on another."""
    if documento and contrato.titular_documento != documento:
        raise ErrorDeNegocio("El titular del punto ha cambiado desde la aceptación: rechace la solicitud en campo.")


def exigir_punto_libre(punto: PuntoSuministro) -> None:
    if punto.contratado:
        raise ErrorDeNegocio("El punto ya tiene un contrato en vigor: el alta debe rechazarse en campo.")
