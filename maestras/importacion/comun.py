"""What the imports of master data share."""

import hashlib
import sqlite3
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from django.db import models

from maestras import auditoria
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila, leer_tabla
from maestras.registro.columnas import Lector


@dataclass
class Resumen:
    """The outcome of an import. A refused row goes to `al_rechazar` at once, and is only counted here."""

    fichero: str
    al_rechazar: Callable[[str], None]
    nuevos: int = 0
    modificados: int = 0
    sin_cambios: int = 0
    repetidos: int = 0
    rechazados: int = 0
    avisos: list[str] = field(default_factory=list)
    contratos_terminados: int = 0
    contadores_retirados: int = 0
    # Among the refused rows, those that would have undone an activation.
    desfasados: int = 0

    def rechazar(self, linea: int, causa: object) -> None:
        self.rechazados += 1
        self.al_rechazar(f"{self.fichero}, línea {linea}: {causa}")

    def leer(
        self,
        origen: Path | BinaryIO,
        columnas: Mapping[str, Lector],
        obligatorias: Sequence[str],
        tomar: Callable[[Fila, dict[str, Any]], None],
        avanzar: Callable[[int], None],
    ) -> None:
        """Give `tomar` each row of a small table, with its clean values. It may refuse the row, as a bad cell does."""
        with closing(leer_tabla(origen, nombre=self.fichero, obligatorias=obligatorias, conocidas=columnas)) as tabla:
            self.anotar_desconocidas(tabla.desconocidas)
            lectores = {columna: columnas[columna] for columna in tabla.columnas}
            for fila in tabla:
                avanzar(1)
                try:
                    tomar(fila, leer_fila(fila, lectores, obligatorias))
                except ErrorDeNegocio as error:
                    self.rechazar(fila.linea, error)

    def guardar(self, fila: models.Model, datos: Mapping[str, Any], actor: str) -> None:
        """Add or update one row of a small table, log what changes, and count it."""
        antes = auditoria.instantanea(fila) if fila.pk else {}
        for campo, valor in datos.items():
            setattr(fila, campo, valor)
        if not (cambios := auditoria.diferencias(antes, auditoria.instantanea(fila))):
            self.sin_cambios += 1
            return
        fila.save()
        operacion = auditoria.MODIFICACION if antes else auditoria.ALTA
        auditoria.registrar_cambio(
            actor=actor, modelo=type(fila), clave=str(fila), operacion=operacion, cambios=cambios
        )
        if antes:
            self.modificados += 1
        else:
            self.nuevos += 1

    def anotar_desconocidas(self, columnas: Collection[str]) -> None:
        if columnas:
            self.avisos.append(f"Columnas desconocidas, que no se cargan: {', '.join(f'«{c}»' for c in columnas)}.")

    def __str__(self) -> str:
        repetidos = f", repetidos: {self.repetidos}" if self.repetidos else ""
        bajas = {"Contratos terminados": self.contratos_terminados, "Contadores retirados": self.contadores_retirados}
        return (
            f"Nuevos: {self.nuevos}, modificados: {self.modificados}, sin cambios: {self.sin_cambios}{repetidos}, "
            f"filas rechazadas: {self.rechazados}."
        ) + "".join(f" {que}: {cuantos}." for que, cuantos in bajas.items() if cuantos)


def leer_celdas(
    fila: Fila, lectores: Mapping[str, Lector], obligatorias: Collection[str]
) -> tuple[dict[str, Any], dict[str, str]]:
    """The clean value of each column in `lectores`, None for a blank or a bad cell; and the cause of each bad one."""
    datos, errores, celdas = dict.fromkeys(lectores), {}, fila.valores
    for columna, lector in lectores.items():
        if (celda := celdas[columna]) != "":
            try:
                if (valor := lector(celda)) != "":
                    datos[columna] = valor
            except ErrorDeNegocio as error:
                errores[columna] = str(error)
    for columna in obligatorias:
        if columna in datos and datos[columna] is None:
            errores.setdefault(columna, "no puede estar vacía.")
    return datos, errores


def causa_de(errores: Mapping[str, str]) -> str:
    return " ".join(f"Columna «{columna}»: {causa}" for columna, causa in errores.items())


def leer_fila(fila: Fila, lectores: Mapping[str, Lector], obligatorias: Collection[str]) -> dict[str, Any]:
    """The clean value of each column in `lectores`, None for a blank. The error names every bad cell."""
    if fila.error:
        raise ErrorDeNegocio(fila.error)
    datos, errores = leer_celdas(fila, lectores, obligatorias)
    if errores:
        raise ErrorDeNegocio(causa_de(errores))
    return datos


def sin_carpeta_temporal(error: sqlite3.OperationalError) -> OSError:
    return OSError(f"no se puede escribir en la carpeta temporal ({error})")


class Vistos:
    """The keys met so far in a file. They go to a temporary database, so memory does not grow with the rows."""

    def __init__(self, columna: str) -> None:
        self._columna = columna
        self._base = sqlite3.connect("")
        self._base.execute("CREATE TABLE vistos (clave TEXT PRIMARY KEY, linea INTEGER, huella BLOB) WITHOUT ROWID")

    def es_nuevo(self, clave: str, linea: int, datos: Mapping[str, Any]) -> bool:
        """False for a row that repeats an earlier one. A row that contradicts it is refused."""
        huella = hashlib.blake2b(repr(list(datos.values())).encode(), digest_size=8).digest()
        try:
            if self._base.execute("INSERT OR IGNORE INTO vistos VALUES (?, ?, ?)", (clave, linea, huella)).rowcount:
                return True
        except sqlite3.OperationalError as error:
            raise sin_carpeta_temporal(error) from None
        primera, anterior = self._base.execute("SELECT linea, huella FROM vistos WHERE clave = ?", (clave,)).fetchone()
        if huella != anterior:
            raise ErrorDeNegocio(f"Columna «{self._columna}»: «{clave}» ya está en la línea {primera} con otros datos.")
        return False

    def close(self) -> None:
        self._base.close()
