"""What the consumer is told of a switch (RD 88/2026 arts. 19.3 and 19.4)."""

from datetime import date
from typing import cast

from atr.nucleo import avisos_al_consumidor
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite


def avisar_de_la_aceptacion(s: Proceso, t: Tramite) -> None:
    texto = (
        f"Hemos aceptado la solicitud de cambio de comercializador de su suministro eléctrico {s.cups}, "
        f"que pasará a {s.comercializador.nombre}. La fecha prevista es el {dia(cast(date, s.fecha_prevista))}.\n\n"
        "Si usted no ha pedido este cambio, dígaselo cuanto antes a ese comercializador o al que tiene ahora."
    )
    _avisar(s, t, "Cambio de comercializador aceptado", texto)


def avisar_de_la_anulacion(s: Proceso, t: Tramite) -> None:
    texto = (
        f"Se ha anulado el cambio de comercializador de su suministro eléctrico {s.cups} a {s.comercializador.nombre}, "
        "a petición de este. El contrato del suministro sigue como estaba."
    )
    _avisar(s, t, "Cambio de comercializador anulado", texto)


def avisar_del_fallo(s: Proceso, t: Tramite) -> None:
    """Without its cause, which may be another person's debt or another retailer's request."""
    texto = (
        f"No se ha podido hacer el cambio de comercializador de su suministro eléctrico {s.cups} "
        f"a {s.comercializador.nombre}, que habíamos aceptado. "
        "Ese comercializador conoce el motivo: si todavía quiere el cambio, diríjase a él."
    )
    _avisar(s, t, "Cambio de comercializador no realizado", texto)


def _avisar(s: Proceso, t: Tramite, asunto: str, texto: str) -> None:
    """If the holder has left since it was accepted, the news is still theirs, and not the next one's."""
    vigente = s.suministro.contrato
    sigue = vigente is not None and vigente.titular_documento == s.titular_documento
    anterior = None if sigue else avisos_al_consumidor.ultimo_destinatario(s)
    avisos_al_consumidor.avisar(t, s, anterior or avisos_al_consumidor.destinatario_de(s), asunto, texto)
