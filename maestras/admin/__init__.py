from maestras.admin import agentes, lecturas, pesos, puntos, tablas

__all__ = ["agentes", "lecturas", "pesos", "puntos", "tablas"]
