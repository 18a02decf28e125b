from maestras.admin import agentes, pesos, puntos, tablas

__all__ = ["agentes", "pesos", "puntos", "tablas"]
