"""What bars each result of a claim. A rule takes the claim, its last request for information and today."""

from collections.abc import Callable
from datetime import date

from atr.nucleo.fechas import dia
from reclamaciones.caso import Caso
from reclamaciones.models import Comunicacion
from reclamaciones.peticiones import INFORMACION_INCOHERENTE

# It returns why not, or "" if the result is allowed.
Impedimento = Callable[[Caso, Comunicacion | None, date], str]


def sin_incoherencia_por_aclarar(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    if ultima and ultima.abierta and ultima.tipo_informacion == INFORMACION_INCOHERENTE:
        return "la información mínima es incoherente, y la petición para aclararla sigue sin responder"
    return ""


def sin_peticion_abierta(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    return "hay una petición de información sin responder" if ultima and ultima.abierta else ""


def no_llego_lo_pedido(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    if ultima is None or ultima.limite is None:
        return "no se ha pedido ninguna información al comercializador"
    if ultima.retirada_el:
        return "la última petición de información se retiró"
    if ultima.saldada_el:
        return "la última petición de información quedó saldada al retipificarla"
    if caso.tiene_lo_pedido(ultima):
        return "el comercializador aportó lo que se le pidió"
    if ultima.respondida_el or ultima.agotada(hoy):
        return ""
    if ultima.enviada_el is None:
        return "la petición de información aún no ha salido al buzón, y su plazo cuenta desde ese día"
    return f"el comercializador puede responder hasta el {dia(ultima.limite)}"


def igual_a_otra_al_retipificar(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    if not caso.retipificada:
        return "solo cabe si una retipificación la hace igual a otra"
    return "" if caso.tiene_gemela() else "tras retipificarla, no es igual a ninguna otra reclamación en curso"
