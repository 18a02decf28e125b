"""What bars each result of a claim. A rule takes the claim, its last request for information and today."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from django.utils.formats import number_format

from atr.nucleo.acciones import frases
from atr.nucleo.fechas import dia
from maestras.herramientas.errores import ErrorDeNegocio
from reclamaciones.caso import Caso
from reclamaciones.models import Comunicacion, Resolucion
from reclamaciones.peticiones import INFORMACION_INCOHERENTE

PROCEDENTE, IMPROCEDENTE, NO_GESTIONABLE = "01", "02", "03"
MAX_CIERRE = 4000
# The key, in `expediente`, of a payment that was made before the closure.
PAGO_ADELANTADO = "pago"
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


def el_reclamante_lo_impide(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    """A direct claim never closes because time ran out (Ley 10/2025, art. 13.2)."""
    if ultima and ultima.abierta:
        return "hay una petición sin responder, y el silencio no la cierra: retírela, y resuelva con lo que consta"
    se_nego = ultima and ultima.respondida_el and not caso.tiene_lo_pedido(ultima)
    if se_nego or caso.acciones().filter(por_el_reclamante=True).exists():
        return ""
    return "quien reclama no ha impedido ninguna acción, ni se ha negado a dar lo que se le pidió"


def repite_otra_suya(caso: Caso, ultima: Comunicacion | None, hoy: date) -> str:
    return "" if caso.tiene_gemela() else "esa persona no tiene en curso otra anterior, del mismo punto y subtipo"


# What the closure's other fields need


def euros(importe: Decimal) -> str:
    return f"{number_format(importe, 2)} €"


def exigir_dia_de_pago(caso: Caso, fecha: date, hoy: date, *, campo: str) -> None:
    if not (recibida := caso.s.fecha_recepcion) <= fecha <= hoy:
        causa = f"El pago no puede ser futuro, ni anterior a la reclamación, que es del {dia(recibida)}."
        raise ErrorDeNegocio(causa, campo=campo)


def compensacion(
    caso: Caso, resultado: str, importe: Decimal | None, pagada_el: date | None, hoy: date
) -> tuple[Decimal | None, date | None]:
    """The amount that it closes with, and its day if it is paid."""
    if pago := caso.s.expediente.get(PAGO_ADELANTADO):
        return _la_ya_pagada(pago, resultado, importe, pagada_el)
    if importe and resultado != PROCEDENTE:
        causa = "Solo una reclamación procedente lleva compensación."
        raise ErrorDeNegocio(causa, codigo="compensacion_improcedente", campo="importe")
    if pagada_el:
        if not importe:
            raise ErrorDeNegocio("Indique el importe de ese pago.", campo="importe")
        exigir_dia_de_pago(caso, pagada_el, hoy, campo="fecha_pago")
    elif importe and caso.s.limite_espera:
        causa = "Con una petición de información abierta, una compensación es un compromiso: espere a la respuesta."
        raise ErrorDeNegocio(causa, codigo="compensacion_prometida", campo="importe")
    return importe, pagada_el


def _la_ya_pagada(
    pago: dict[str, str], resultado: str, importe: Decimal | None, pagada_el: date | None
) -> tuple[Decimal, date]:
    """It is a fact and no promise, so a claimant who then falls silent does not stop the closure."""
    pagado, fecha = Decimal(pago["importe"] or 0), date.fromisoformat(pago["fecha"])
    consta = f"Consta un pago{f' de {euros(pagado)}' if pagado else ''} del {dia(fecha)}"
    if resultado not in (PROCEDENTE, NO_GESTIONABLE):
        causa = f"{consta}, y ese resultado no lleva compensación. Si fue un error, deshaga antes el pago."
        raise ErrorDeNegocio(causa, codigo="pagada_e_improcedente", campo="resultado")
    if not (importe or pagado) or (pagado and importe not in (None, pagado)):
        raise ErrorDeNegocio(f"{consta}: indique su importe, o deshaga antes el pago.", campo="importe")
    if pagada_el not in (None, fecha):
        raise ErrorDeNegocio(f"{consta}: deje el día en blanco, o deshaga antes el pago.", campo="fecha_pago")
    return importe or pagado, fecha


def para_el_comercializador(resolucion: Resolucion) -> str:
    """The messages' only field for a compensation calls it credited, so the text says when it is not yet."""
    if not resolucion.importe or resolucion.pago:
        return resolucion.texto
    texto = frases(resolucion.texto, f"La compensación de {euros(resolucion.importe)} está pendiente de pago")
    if (sobran := len(texto) - MAX_CIERRE) > 0:
        causa = f"Acorte la resolución en {sobran} caracteres: se le añade que la compensación está pendiente de pago."
        raise ErrorDeNegocio(causa, campo="texto")
    return texto


def exigir_que_este_aclarado(caso: Caso, resultado: str, aclarado: bool) -> None:
    if resultado == IMPROCEDENTE and not aclarado and caso.sigue_incoherente():
        raise ErrorDeNegocio(
            "La respuesta sobre la información incoherente no cambió ningún dato. "
            "Solo se cierra como improcedente si indica que lo ha aclarado (aclarado=S).",
            codigo="sin_aclarar",
            campo="aclarado",
        )
