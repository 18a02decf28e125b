"""Stored values as the cells of an export."""

from datetime import date
from decimal import Decimal
from typing import Any

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import MAX_FILAS_XLSX

# What a spreadsheet holds exactly.
_MAX_CIFRAS, _PRIMER_DIA = 15, date(1901, 1, 1)


def celda(valor: Any) -> Any:
    if not valor and valor != 0:
        return None
    if (tipo := type(valor)) is bool:
        return "S" if valor else "N"
    if tipo is Decimal:
        if len((valor := valor.normalize()).as_tuple().digits) > _MAX_CIFRAS:
            return format(valor, "f").replace(".", ",")
        return int(valor) if valor == int(valor) else valor
    return f"{valor:%d/%m/%Y}" if tipo is date and valor < _PRIMER_DIA else valor


def ancho(columna: str) -> int:
    return {"cups": 24, "id": 26, "calle": 30, "cambios": 60}.get(columna, max(len(columna) + 3, 12))


def exigir_que_quepan(filas: int) -> None:
    if filas > MAX_FILAS_XLSX:
        raise ErrorDeNegocio(f"Son {filas} filas, y una hoja de Excel admite {MAX_FILAS_XLSX}: expórtelas a CSV.")
