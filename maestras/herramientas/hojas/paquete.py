"""The parts of an XLSX file. openpyxl sets no limits, so each part is measured before it gets there."""

import zipfile
from collections.abc import Iterator
from typing import IO, NoReturn
from xml.parsers import expat

from django.conf import settings

from maestras.herramientas.comprimidos import METODOS, excede_las_entradas
from maestras.herramientas.errores import ErrorDeNegocio

DANADO = "El libro de Excel está dañado o incompleto: vuelva a guardarlo."
_TROZO = 1 << 16
# Excel's longest cell is far below it, however it is escaped.
_MAX_BYTES_POR_FILA = 2 << 20
# A row and a shared text: the only elements that are dropped once read.
_DE_PASO = ("row", "si")


class Paquete:
    def __init__(self, flujo: IO[bytes]) -> None:
        if excede_las_entradas(flujo):
            raise _demasiadas_entradas()
        self._archivo = zipfile.ZipFile(flujo)
        entradas = self._archivo.infolist()
        if len(entradas) > settings.MAX_ENTRADAS_ARCHIVO:
            raise _demasiadas_entradas()
        # zipfile never unpacks more than the size that an entry declares.
        if sum(entrada.file_size for entrada in entradas) > settings.MAX_MB_ARCHIVO << 20:
            raise ErrorDeNegocio(
                f"Descomprimido, el libro supera los {settings.MAX_MB_ARCHIVO} MB (límite RELEVO_MAX_MB_ARCHIVO)."
            )
        self._partes = {entrada.filename.replace("\\", "/").lower(): entrada for entrada in entradas}

    def __contains__(self, parte: str) -> bool:
        return parte.lower() in self._partes

    def abrir(self, parte: str) -> IO[bytes]:
        if (entrada := self._partes[parte.lower()]).compress_type not in METODOS:
            raise ErrorDeNegocio(DANADO)
        return self._archivo.open(entrada)

    def trozos(self, parte: str) -> Iterator[bytes]:
        """Unpacking a part to its end checks it against its checksum."""
        with self.abrir(parte) as origen:
            while trozo := origen.read(_TROZO):
                yield trozo

    def read(self, parte: str) -> bytes:
        """What openpyxl asks of an archive, for the parts that it holds whole."""
        _comprobar_peso(self._partes[parte.lower()].file_size)
        self.revisar(parte)
        return b"".join(self.trozos(parte))

    def comprobar_el_resto(self, con_celdas: list[str]) -> None:
        excluidas = {parte.lower() for parte in con_celdas}
        _comprobar_peso(sum(entrada.file_size for parte, entrada in self._partes.items() if parte not in excluidas))

    def revisar(self, parte: str) -> list[str]:
        """Refuse XML that is over a limit. Return its merged ranges, which come after the rows that need them."""
        revision, leidos = _Revision(), 0
        for trozo in self.trozos(parte):
            revision.analizador.Parse(trozo)
            leidos += len(trozo)
            if revision.inicio_de_fila is not None and leidos - revision.inicio_de_fila > _MAX_BYTES_POR_FILA:
                raise ErrorDeNegocio("Una fila del libro tiene más de un millón de caracteres: no es una tabla.")
            _comprobar_peso(leidos - revision.bytes_de_filas)
        revision.analizador.Parse(b"", True)
        return revision.combinadas


class _Revision:
    def __init__(self) -> None:
        self.combinadas: list[str] = []
        self.inicio_de_fila: int | None = None
        self.bytes_de_filas = self._nivel = 0
        self._max_niveles, self._max_atributos = settings.MAX_NIVELES_XML, settings.MAX_ATRIBUTOS_XML
        self.analizador = expat.ParserCreate()
        self.analizador.StartElementHandler, self.analizador.EndElementHandler = self._al_abrir, self._al_cerrar
        self.analizador.StartDoctypeDeclHandler = _sin_doctype

    def _al_abrir(self, nombre: str, atributos: dict[str, str]) -> None:
        self._nivel += 1
        if self._nivel > self._max_niveles:
            raise ErrorDeNegocio(
                f"El libro pasa de {self._max_niveles} niveles de XML (límite RELEVO_MAX_NIVELES_XML)."
            )
        if len(atributos) > self._max_atributos:
            raise ErrorDeNegocio(
                f"Un elemento del libro pasa de {self._max_atributos} atributos (límite RELEVO_MAX_ATRIBUTOS_XML)."
            )
        if self._nivel <= 3:
            if (nombre := nombre.rpartition(":")[2]) in _DE_PASO:
                self.inicio_de_fila = self.analizador.CurrentByteIndex
            elif nombre == "mergeCell":
                self.combinadas.append(atributos["ref"])

    def _al_cerrar(self, nombre: str) -> None:
        if self._nivel <= 3 and self.inicio_de_fila is not None and nombre.rpartition(":")[2] in _DE_PASO:
            self.bytes_de_filas += self.analizador.CurrentByteIndex + len(f"</{nombre}>") - self.inicio_de_fila
            self.inicio_de_fila = None
        self._nivel -= 1


def _comprobar_peso(tamano: int) -> None:
    if tamano > settings.MAX_MB_ESTILOS << 20:
        raise ErrorDeNegocio(
            f"Los estilos y demás partes sin celdas del libro superan los {settings.MAX_MB_ESTILOS} MB "
            "(límite RELEVO_MAX_MB_ESTILOS): copie los valores a un libro nuevo, o guárdelo como CSV."
        )


def _demasiadas_entradas() -> ErrorDeNegocio:
    return ErrorDeNegocio(
        f"El libro tiene más de {settings.MAX_ENTRADAS_ARCHIVO} entradas (límite RELEVO_MAX_ENTRADAS_ARCHIVO)."
    )


def _sin_doctype(*_: object) -> NoReturn:
    raise ErrorDeNegocio("El libro lleva una declaración DOCTYPE, que no se admite: vuelva a guardarlo.")
