"""What a simulated import must remember from one batch to the next, since it writes nothing."""

import sqlite3
from collections.abc import Iterable

from maestras.importacion.comun import sin_carpeta_temporal
from maestras.registro.contadores import Parque, Puesto

# A point's main meter, before a row and after it.
Relevo = tuple[Puesto | None, Puesto | None]


class ContadoresSimulados:
    """Those that earlier batches would have fitted or removed. A temporary database keeps them out of memory."""

    def __init__(self) -> None:
        self._base = sqlite3.connect("")
        self._base.execute(f"CREATE TABLE cambios (clave, montado, {', '.join(Puesto._fields)})")
        self._base.execute("CREATE INDEX por_clave ON cambios (clave)")

    def anotar(self, relevos: Iterable[Relevo]) -> None:
        filas = (
            (puesto.clave, montado, *puesto)
            for antes, despues in relevos
            for montado, puesto in ((False, antes), (True, despues))
            if puesto and antes != despues
        )
        try:
            self._base.executemany("INSERT INTO cambios VALUES (?, ?, ?, ?, ?, ?, ?)", filas)
        except sqlite3.OperationalError as error:
            raise sin_carpeta_temporal(error) from None

    def llevar_a(self, parque: Parque) -> None:
        """For the meters that it has looked for."""
        for clave in parque.buscados:
            for _, montado, *puesto in self._base.execute("SELECT * FROM cambios WHERE clave = ?", (clave,)):
                (parque.anadir if montado else parque.quitar)(Puesto._make(puesto))

    def close(self) -> None:
        self._base.close()
