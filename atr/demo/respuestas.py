"""Invented standard replies."""

from maestras.models import RespuestaTipo

_RESPUESTAS = {
    "cerrar": {
        "Lectura correcta": "Hemos revisado las lecturas del periodo, y son correctas. No procede refacturar.",
        "Lectura corregida": "La lectura era errónea. La hemos corregido, y ya se ha emitido la factura rectificativa.",
    },
    "informar": {"En estudio": "Estamos revisando el caso, y les responderemos dentro de plazo."},
    "solicitar_informacion": {"Foto del contador": "Necesitamos una foto del contador con su número y su lectura."},
    "abrir_incidencia": {"Cliente ausente": "No había nadie en la visita. Indíquennos un teléfono y un horario."},
    "denegar_anulacion": {"La cuadrilla ya había acudido": "La cuadrilla ya había empezado el trabajo en el punto."},
}


def poner_respuestas() -> None:
    RespuestaTipo.objects.bulk_create(
        RespuestaTipo(accion=accion, titulo=titulo, texto=texto)
        for accion, suyas in _RESPUESTAS.items()
        for titulo, texto in suyas.items()
    )
