from maestras.admin import agentes, festivos, lecturas, movimientos, pesos, puntos, tablas

__all__ = ["agentes", "festivos", "lecturas", "movimientos", "pesos", "puntos", "tablas"]
