"""The memory of a check-only import.

Each batch is rolled back at once, so that checking a large delivery never holds the database. For a
later batch to see the effect of earlier ones, it first replays the records that bear on its own. A
scratch database would need no replay, but would have to copy the whole register to check one file.
"""

import pickle
import sqlite3
from collections.abc import Iterable

from atr.formatos.sobres import Registro


class Simulados:
    def __init__(self) -> None:
        # An unnamed database is a private temporary file, so memory does not grow.
        self._base = sqlite3.connect("")
        self._base.executescript(
            "CREATE TABLE registro (id INTEGER PRIMARY KEY, contenido BLOB);"
            "CREATE TABLE clave (clave TEXT, registro INTEGER, PRIMARY KEY (clave, registro)) WITHOUT ROWID;"
        )

    def recordar(self, registros: Iterable[Registro]) -> None:
        for registro in registros:
            pk = self._base.execute("INSERT INTO registro VALUES (NULL, ?)", [pickle.dumps(registro)]).lastrowid
            self._base.executemany("INSERT INTO clave VALUES (?, ?)", [(clave, pk) for clave in _claves(registro)])

    def previos(self, registros: Iterable[Registro]) -> list[Registro]:
        """The earlier records that share a point or a reference with these, directly or through others."""
        pendientes = {clave for registro in registros for clave in _claves(registro)}
        vistas: set[str] = set()
        hallados: dict[int, Registro] = {}
        while pendientes:
            vistas.add(clave := pendientes.pop())
            consulta = "SELECT id, contenido FROM clave JOIN registro ON id = registro WHERE clave = ?"
            for pk, contenido in self._base.execute(consulta, [clave]):
                hallados[pk] = pickle.loads(contenido)
                pendientes |= _claves(hallados[pk]) - vistas
        return [hallados[pk] for pk in sorted(hallados)]

    def cerrar(self) -> None:
        self._base.close()


def _claves(registro: Registro) -> set[str]:
    citadas = (valor for campo, valor in registro.datos.items() if campo.startswith("comreferencenum"))
    return {registro.cups, *(f"{registro.emisor}/{referencia}" for referencia in (registro.referencia, *citadas))}
