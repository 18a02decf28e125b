"""Log lines that say what failed and where, and never with which data.

Any text that is built at run time may quote a customer: an exception's message, a URL, an SQL error.
So nothing is scrubbed. Only what is known to be constant is written.
"""

import logging
import re
import traceback
from collections.abc import Iterator
from typing import Any

# Loggers whose messages are constant templates, with the data in their arguments.
_CON_PLANTILLA = frozenset({"atr", "maestras", "reclamaciones", "axes"})
_HUECO = re.compile(r"%[-0-9.]*[a-z]")
# django-q puts a task's whole traceback in its message.
_MARCO = re.compile(r'^  File "[^"\n]+\.py", line [0-9]+, in [\w<>]+$', re.MULTILINE)


class SinDatosPersonales(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        lineas = [f"{self.formatTime(record)} {record.levelname} {record.name}: {_mensaje(record)}"]
        # A request that is refused is no fault of Relevo's.
        if getattr(record, "status_code", 500) < 500:
            return lineas[0]
        if record.exc_info and record.exc_info[1]:
            lineas += _traza(record.exc_info[1])
        elif record.name == "django-q":
            lineas += _MARCO.findall(str(record.msg))
        return "\n".join(lineas)


def _mensaje(registro: logging.LogRecord) -> str:
    if hasattr(peticion := getattr(registro, "request", None), "resolver_match"):
        return _de_peticion(peticion, getattr(registro, "status_code", ""))
    origen = registro.name.partition(".")[0]
    # gunicorn's are too, when they have arguments.
    if (origen in _CON_PLANTILLA or (origen == "gunicorn" and registro.args)) and isinstance(registro.msg, str):
        valores = (str(valor) if isinstance(valor, int | float) else "…" for valor in registro.args or ())
        return _HUECO.sub(lambda hueco: next(valores, "…"), registro.msg)
    return f"{registro.module}.{registro.funcName}, línea {registro.lineno}"


def _de_peticion(peticion: Any, estado: object) -> str:
    """The route's pattern, because the path may hold a CUPS."""
    ruta = f"/{peticion.resolver_match.route}" if peticion.resolver_match else "(sin ruta)"
    return f"{estado} {peticion.method if peticion.method in ('GET', 'POST', 'HEAD') else '?'} {ruta}"


def _traza(error: BaseException | None) -> Iterator[str]:
    vistos: set[int] = set()
    while error and id(error) not in vistos:
        codigo = getattr(error, "sqlstate", None) or getattr(error, "sqlite_errorname", None)
        codigo = error.errno if isinstance(error, OSError) else codigo
        clase = f"{type(error).__module__}.{type(error).__qualname__}"
        yield f"{'Causado por ' if vistos else ''}{clase}{f' [{codigo}]' if codigo else ''}"
        for marco, linea in traceback.walk_tb(error.__traceback__):
            yield f'  File "{marco.f_code.co_filename}", line {linea}, in {marco.f_code.co_name}'
        vistos.add(id(error))
        error = error.__cause__ or error.__context__
