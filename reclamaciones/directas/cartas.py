"""What the claimant is told (Ley 10/2025, arts. 11 to 13). It goes by e-mail, or waits in the list of notices."""

from collections.abc import Sequence
from typing import Any

from django.utils.formats import number_format

from atr.nucleo import avisos_al_consumidor
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Tramite
from maestras.models.agentes import COMUNIDADES
from reclamaciones import tablas
from reclamaciones.models import Comunicacion, Documento, Resolucion

_RESULTADOS = {
    "01": "La hemos estimado.",
    "02": "La hemos desestimado.",
    "03": "No hemos podido resolverla, porque falta algo que depende de usted.",
    "05": "Repite otra reclamación suya, que sigue en curso y se resolverá por separado.",
}


def justificante(s: Any, t: Tramite) -> None:
    cuando = f"{dia(s.fecha_recepcion)}{f' a las {t.ahora:%H:%M}' if s.fecha_recepcion == t.hoy else ''}"
    _escribir(
        s,
        t,
        "recibida",
        f"Hemos recibido su reclamación el {cuando}. Su referencia es {s.referencia}: cítela para saber cómo va.",
        f"Esto es lo que hemos anotado:\n{s.pedido.planteamiento.texto}",
        f"Le responderemos, como muy tarde, el {dia(s.limite_fin)}.",
    )


def comunicacion(s: Any, t: Tramite, una: Comunicacion, documentos: Sequence[Documento]) -> None:
    """A subtype is our own filing: they hear of a change only if staff write something."""
    if una.limite:
        plazo = f"Puede responder hasta el {dia(una.limite)}. Si no lo hace, la resolveremos con lo que ya sabemos."
        _escribir(s, t, "necesitamos más información", una.texto, plazo, *_enlaces(documentos))
    elif una.texto or documentos:
        _escribir(s, t, "información", una.texto, *_enlaces(documentos))


def resolucion(s: Any, t: Tramite, una: Resolucion, documentos: Sequence[Documento]) -> None:
    compensacion = ""
    if una.importe:
        pago = f"Se le abonó el {dia(una.pagada_el)}." if una.pagada_el else "Está pendiente de pago."
        compensacion = f"Le corresponde una compensación de {number_format(una.importe, 2)} €. {pago}"
    _escribir(
        s,
        t,
        "resolución",
        f"Hemos cerrado su reclamación del {dia(s.fecha_recepcion)}. {_RESULTADOS[s.motivo]}",
        tablas.descripcion(una.nombre_del_detalle),
        una.texto,
        compensacion,
        *_enlaces(documentos),
        _donde_recurrir(s, t),
    )


def anulacion(s: Any, t: Tramite, texto: str) -> None:
    _escribir(s, t, "anulada", "Hemos anulado su reclamación.", texto, "Si no es lo que usted quería, díganoslo.")


def _donde_recurrir(s: Any, t: Tramite) -> str:
    """Art. 13.7 asks for it when the claim is refused. One that is upheld may be so only in part."""
    comunidad = t.calendario.lugar(s.punto).comunidad if s.punto else t.distribuidora.comunidad
    return (
        "Si no está de acuerdo, puede presentar esta resolución, en su registro o en su sede electrónica, ante:\n"
        f"- el órgano competente en energía de su comunidad o ciudad autónoma ({COMUNIDADES[comunidad]});\n"
        "- la Junta Arbitral de Consumo de su territorio, u otra entidad de resolución de litigios acreditada "
        "conforme a la Ley 7/2017;\n"
        "- los servicios de consumo de su comunidad, o la Oficina Municipal de Información al Consumidor.\n"
        "También puede acudir a los tribunales."
    )


def _enlaces(documentos: Sequence[Documento]) -> list[str]:
    return [f"Documento: {uno.url}" for uno in documentos]


def _escribir(s: Any, t: Tramite, asunto: str, *parrafos: str) -> None:
    texto = "\n\n".join(filter(None, parrafos))
    avisos_al_consumidor.avisar(t, s, s.caso.destinatario(), f"Reclamación {s.referencia}: {asunto}", texto)
