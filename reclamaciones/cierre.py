"""What bars each result of a claim. A rule takes the claim, its last request for information and today."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from atr.nucleo.fechas import dia
from maestras.herramientas.errores import ErrorDeNegocio
from reclamaciones.caso import Caso
from reclamaciones.models import Comunicacion
from reclamaciones.peticiones import INFORMACION_INCOHERENTE

PROCEDENTE, IMPROCEDENTE = "01", "02"
# It returns why not, or "" if the result is allowed.
Impedimento = Callable[[Caso, Comunicacion | None, date], str]


def sin_incoherencia_por_aclarar(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    if ultima and ultima.abierta and ultima.tipo_informacion == INFORMACION_INCOHERENTE:
        return "la información mínima es incoherente, y la petición para aclararla sigue sin responder"
    return ""


def sin_peticion_abierta(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    return "hay una petición de información sin responder" if ultima and ultima.abierta else ""


def falta_algo_del_reclamante(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    """An action that the claimant prevented, or information that did not come."""
    # A request that is still in time may bring a way to do it, such as another telephone.
    en_plazo = ultima and ultima.abierta and not ultima.agotada(hoy)
    if not en_plazo and caso.acciones().filter(por_el_reclamante=True).exists():
        return ""
    if ultima is None or ultima.limite is None:
        return "no se ha pedido ninguna información, ni se ha cancelado una acción por causa del reclamante"
    if ultima.retirada_el:
        return "la última petición de información se retiró"
    if ultima.saldada_el:
        return "la última petición de información quedó saldada al retipificarla"
    if caso.tiene_lo_pedido(ultima):
        return "el comercializador aportó lo que se le pidió"
    if ultima.subtipo and not caso.faltan_para(ultima.subtipo):
        return f"ya tiene los campos mínimos del subtipo {ultima.subtipo}, y se puede retipificar"
    if ultima.enviada_el is None:
        return "la petición de información aún no ha salido del buzón, y su plazo cuenta desde que salga"
    if ultima.respondida_el or ultima.agotada(hoy):
        return ""
    return f"el comercializador puede responder hasta el {dia(ultima.limite)}"


def igual_a_otra_al_retipificar(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    if not caso.retipificada:
        return "haría falta una retipificación que la hiciera igual a otra"
    return "" if caso.tiene_gemela() else "tras retipificarla, no es igual a ninguna otra reclamación en curso"


# What the closure's other fields need


def exigir_que_quepa_la_compensacion(resultado: str, importe: Decimal | None, ultima: Comunicacion | None) -> None:
    if importe and resultado != PROCEDENTE:
        causa = "Solo una reclamación procedente lleva compensación."
        raise ErrorDeNegocio(causa, codigo="compensacion_improcedente", campo="importe")
    if importe and ultima and ultima.abierta:
        causa = "Con una petición de información abierta, una compensación es un compromiso: espere a la respuesta."
        raise ErrorDeNegocio(causa, codigo="compensacion_prometida", campo="importe")


def exigir_que_este_aclarado(caso: Caso, resultado: str, aclarado: bool) -> None:
    if resultado == IMPROCEDENTE and not aclarado and caso.sigue_incoherente():
        raise ErrorDeNegocio(
            "La respuesta sobre la información incoherente no cambió ningún dato. "
            "Solo se cierra como improcedente si indica que lo ha aclarado (aclarado=S).",
            codigo="sin_aclarar",
            campo="aclarado",
        )
