from atr.admin import ajustes, registros, solicitudes, usuarios

__all__ = ["ajustes", "registros", "solicitudes", "usuarios"]
