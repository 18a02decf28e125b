from maestras.admin import (
    agentes,
    defectos,
    derechos,
    festivos,
    lecturas,
    movimientos,
    municipios,
    pesos,
    puntos,
    tablas,
)

__all__ = [
    "agentes",
    "defectos",
    "derechos",
    "festivos",
    "lecturas",
    "movimientos",
    "municipios",
    "pesos",
    "puntos",
    "tablas",
]
