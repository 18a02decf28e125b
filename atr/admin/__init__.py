from atr.admin import ajustes, canales, historial, pendientes, respuestas, solicitudes, usuarios

__all__ = ["ajustes", "canales", "historial", "pendientes", "respuestas", "solicitudes", "usuarios"]
