from maestras.admin import agentes, lecturas, movimientos, pesos, puntos, tablas

__all__ = ["agentes", "lecturas", "movimientos", "pesos", "puntos", "tablas"]
