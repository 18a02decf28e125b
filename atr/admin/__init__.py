from atr.admin import ajustes, canales, cuadrillas, historial, pendientes, respuestas, solicitudes, usuarios

__all__ = ["ajustes", "canales", "cuadrillas", "historial", "pendientes", "respuestas", "solicitudes", "usuarios"]
