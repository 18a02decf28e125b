from maestras.admin import agentes, puntos, tablas

__all__ = ["agentes", "puntos", "tablas"]
