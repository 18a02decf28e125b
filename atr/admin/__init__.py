from atr.admin import ajustes, canales, historial, pendientes, solicitudes, usuarios

__all__ = ["ajustes", "canales", "historial", "pendientes", "solicitudes", "usuarios"]
