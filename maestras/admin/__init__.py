from maestras.admin import agentes, festivos, lecturas, movimientos, municipios, pesos, puntos, tablas

__all__ = ["agentes", "festivos", "lecturas", "movimientos", "municipios", "pesos", "puntos", "tablas"]
