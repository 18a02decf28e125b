from atr.admin import ajustes, canales, pendientes, registros, solicitudes, usuarios

__all__ = ["ajustes", "canales", "pendientes", "registros", "solicitudes", "usuarios"]
