"""Run a piece of work as one transaction."""

import random
import time
from collections.abc import Callable
from typing import TypeVar

from django.db import IntegrityError, OperationalError, transaction

from atr.nucleo.cerrojos import turno_de_escritura
from atr.nucleo.permisos import SISTEMA, Actor
from atr.nucleo.proceso import Tramite
from maestras.herramientas.en_bloque import buscar_por_indice
from maestras.tablas.festivos import asegurar_festivos

T = TypeVar("T")
INTENTOS = 5
_INTERBLOQUEO = "40P01"


def tramitar(
    trabajo: Callable[[Tramite], T], actor: Actor = SISTEMA, *, previstas: int = 1, sin_enviar: bool = False
) -> T:
    """Run `trabajo` in one transaction. It runs again if it loses a race that only the database could see.

    Its time is that of `reloj`, which the caller may set.
    """
    intento = 1
    while True:
        try:
            with turno_de_escritura(), transaction.atomic():
                buscar_por_indice()
                tramite = Tramite(actor, previstas=previstas, sin_enviar=sin_enviar)
                asegurar_festivos(tramite.distribuidora, tramite.hoy)
                resultado = trabajo(tramite)
                tramite.guardar()
                return resultado
        except (IntegrityError, OperationalError) as error:
            carrera = isinstance(error, IntegrityError) or getattr(error.__cause__, "sqlstate", "") == _INTERBLOQUEO
            if not carrera or intento == INTENTOS:
                raise
            time.sleep(random.uniform(0, 0.05 * intento))
            intento += 1
