"""What the consumer is told of a visit. Of a cut's, nothing."""

from atr.models import Visita
from atr.nucleo import avisos_al_consumidor
from atr.nucleo.avisos_al_consumidor import Destinatario
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from atr.visitas import reglas


def avisar_de_la_cita(s: Proceso, t: Tramite, visita: Visita, anterior: Visita | None) -> None:
    texto = f"Nuestro personal irá el {visita} a {_suministro(s)}."
    if anterior:
        texto += f" Esta cita sustituye a la del {anterior}."
    texto += "\n\nTiene que haber alguien que le dé acceso. Si no le viene bien, avísenos y le daremos otra cita."
    _avisar(s, t, "Visita cambiada" if anterior else "Visita concertada", texto)


def avisar_del_fallo(s: Proceso, t: Tramite, visita: Visita) -> None:
    """Without the crew's own words, which were written for the office."""
    que = "no encontró a nadie" if visita.resultado == Visita.Resultado.AUSENTE else "no pudo hacer el trabajo"
    texto = (
        f"Nuestro personal fue el {dia(visita.fecha)} a {_suministro(s)}, y {que}.\n\n"
        "Si no tiene ya otra cita, póngase en contacto con nosotros para concertarla."
    )
    _avisar(s, t, "Visita no realizada", texto)


def avisar_de_la_anulacion(s: Proceso, t: Tramite, visita: Visita) -> None:
    """To whoever was told of it: the point may have another holder by now."""
    texto = f"Se ha anulado la visita del {visita} a {_suministro(s)}. Si hace falta otra, se lo diremos."
    _avisar(s, t, "Visita anulada", texto, avisos_al_consumidor.ultimo_destinatario(s))


def _suministro(s: Proceso) -> str:
    return f"su suministro de {s.SECTOR} {s.cups}"


def _avisar(s: Proceso, t: Tramite, asunto: str, texto: str, a: Destinatario | None = None) -> None:
    if not reglas.es_un_corte(s):
        propios = (otra.destinatario(s) for otra in reglas.OTRAS if otra.cuando(s))
        a = a or next(propios, None) or avisos_al_consumidor.destinatario_de(s)
        avisos_al_consumidor.avisar(t, s, a, asunto, texto)
