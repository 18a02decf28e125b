from atr.admin import ajustes, canales, registros, solicitudes, usuarios

__all__ = ["ajustes", "canales", "registros", "solicitudes", "usuarios"]
