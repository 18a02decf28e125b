"""Rows on their way to a spreadsheet, written so that a Spanish Excel shows them as they are."""

import csv
import io
import re
import traceback
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import IO, Any
from zipfile import ZipFile

from django.utils import timezone

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.delimitado import FORMULA

_TROZO = 1 << 16
MAX_FILAS_XLSX = 1_048_575
# Excel would drop the leading zeros, turn twelve digits into 2,03E+11, or make a date of 3-4.
# The last ones are what a reader takes for a blank or for an error.
_OTRO_VALOR = re.compile(
    r"0[0-9]+|[0-9]{12,}|[0-9]+(?:[-/:.,][0-9]+)+|[0-9.,]+[Ee][+-]?[0-9]+|NULL|\\N|#[\w¡¿!?/#]{1,12}"
)
_MAX_TITULO, _MAX_CELDA = 31, 32_767
_FORMATOS = {datetime: "dd/mm/yyyy hh:mm", date: "dd/mm/yyyy", Decimal: "#,##0.00", float: "0.0"}


@dataclass(frozen=True, slots=True)
class Hoja:
    titulo: str
    # Heading → width, in characters.
    columnas: dict[str, int]
    # Read once. A cell is text, a number, a date or None.
    filas: Iterable[Sequence[Any]]
    # The columns in which whatever staff type is text.
    de_texto: Collection[str] = ()
    # Whether a workbook shows two decimals, or all of them.
    redondear: bool = True


# Gives a sheet's rows to its writer. The log of personal data sets it, and so sees every export.
testigo: ContextVar[Callable[[Hoja], Iterable[Sequence[Any]]]] = ContextVar("testigo", default=lambda hoja: hoja.filas)


def como_csv(hoja: Hoja, zona: tzinfo) -> Iterator[bytes]:
    """It is read after the view has returned, when the page's time zone and `testigo` are no longer current."""
    return _como_csv(hoja.columnas, testigo.get()(hoja), zona)


def _como_csv(columnas: Iterable[str], filas: Iterable[Sequence[Any]], zona: tzinfo) -> Iterator[bytes]:
    texto = io.StringIO()
    # Without the byte-order mark Excel reads the file as Windows-1252.
    texto.write("\ufeff")
    escritor = csv.writer(texto, delimiter=";")
    escritor.writerow(columnas)
    for fila in filas:
        escritor.writerow([None if valor is None else _celda_de_csv(valor, zona) for valor in fila])
        if texto.tell() > _TROZO:
            yield texto.getvalue().encode()
            texto.seek(0)
            texto.truncate()
    yield texto.getvalue().encode()


def _celda_de_csv(valor: Any, zona: tzinfo) -> Any:
    if isinstance(valor, str):
        if _OTRO_VALOR.fullmatch(valor):
            return f'="{valor}"'
        return f"'{valor}" if FORMULA.match(valor) else valor
    if isinstance(valor, datetime):
        return f"{valor.astimezone(zona):%d/%m/%Y %H:%M}"
    if isinstance(valor, date):
        return f"{valor:%d/%m/%Y}"
    if isinstance(valor, Decimal):
        return format(valor, "f").replace(".", ",")
    return str(valor).replace(".", ",") if isinstance(valor, float) else valor


@contextmanager
def _libro(destino: IO[bytes]) -> Iterator[Any]:
    """A workbook that fails with an OSError when the disk does, and leaves no temporary file behind."""
    # Here, so that commands start without it.
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    try:
        with (
            TemporaryDirectory(prefix="relevo-") as carpeta,
            xlsxwriter.Workbook(destino, {"constant_memory": True, "tmpdir": carpeta, "use_zip64": True}) as libro,
        ):
            yield libro
    except FileCreateError as error:
        (causa,) = error.args
        _cerrar_lo_abandonado(causa)
        raise causa from None


def _cerrar_lo_abandonado(error: OSError) -> None:
    """xlsxwriter leaves its archive open, and Python would print a traceback on collecting it."""
    for marco, _ in traceback.walk_tb(error.__traceback__):
        for valor in marco.f_locals.values():
            if isinstance(valor, ZipFile):
                with suppress(OSError, ValueError):
                    valor.close()


def como_xlsx(hojas: Iterable[Hoja], destino: IO[bytes]) -> None:
    """Each row goes to a temporary file as soon as it is written, so memory does not grow."""
    with _libro(destino) as libro:
        cabecera = libro.add_format({"bold": True, "bg_color": "#E2F0F1", "bottom": 1})
        formatos = {tipo: libro.add_format({"num_format": formato}) for tipo, formato in _FORMATOS.items()}
        # What staff type in an empty cell keeps its leading zeros too.
        como_texto = libro.add_format({"num_format": "@"})
        for hoja in hojas:
            pestana = libro.add_worksheet(hoja.titulo[:_MAX_TITULO])
            for columna, (titulo, ancho) in enumerate(hoja.columnas.items()):
                pestana.set_column(columna, columna, ancho, como_texto if titulo in hoja.de_texto else None)
                pestana.write_string(0, columna, titulo, cabecera)
            numero, suyos = 0, formatos if hoja.redondear else formatos | {Decimal: None}
            for numero, fila in enumerate(testigo.get()(hoja), 1):
                if numero > MAX_FILAS_XLSX:
                    raise ErrorDeNegocio(f"En una hoja de Excel solo caben {MAX_FILAS_XLSX} filas: use un CSV.")
                for columna, valor in enumerate(fila):
                    if valor is None:
                        continue
                    if not isinstance(valor, str):
                        pestana.write(numero, columna, _sin_zona(valor), suyos.get(type(valor)))
                    elif not valor:
                        pestana.write_blank(numero, columna, None, como_texto)
                    elif len(valor) > _MAX_CELDA:
                        # xlsxwriter would cut it.
                        raise ErrorDeNegocio(
                            f"En la fila {numero + 1}, «{list(hoja.columnas)[columna]}» tiene {len(valor)} caracteres, "
                            f"y en una celda de Excel solo caben {_MAX_CELDA}: use un CSV."
                        )
                    elif valor.startswith("<r>"):
                        # xlsxwriter would take it for XML of its own.
                        pestana.write_rich_string(numero, columna, valor[:1], valor[1:2], valor[2:])
                    else:
                        pestana.write_string(numero, columna, valor)
            pestana.freeze_panes(1, 0)
            pestana.autofilter(0, 0, numero, len(hoja.columnas) - 1)


def _sin_zona(valor: Any) -> Any:
    return timezone.make_naive(valor) if isinstance(valor, datetime) else valor
