"""The parts of an XLSX file, within the limits, each read as a stream of XML elements."""

import posixpath
import zipfile
from collections.abc import Iterator
from typing import IO, NamedTuple, NoReturn
from xml.parsers import expat

from django.conf import settings

from maestras.herramientas.comprimidos import METODOS, excede_las_entradas
from maestras.herramientas.errores import ErrorDeNegocio

DANADO = "El libro de Excel está dañado o incompleto: vuelva a guardarlo."
MAX_FILAS = 1_048_576
TROZO = 1 << 16
# Excel's longest cell is far below it, however it is escaped.
MAX_BYTES_SIN_ETIQUETAS = 1 << 20

# Its name, its parent's, its attributes and its text. It comes once it has closed, so after its children.
Elemento = tuple[str, str, dict[str, str], str]


class Pestana(NamedTuple):
    titulo: str
    parte: str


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
        self.visibles: list[Pestana] = []
        self.textos = self.estilos = ""
        self.desde_1904 = False
        self._leer_indice()

    def abrir(self, parte: str) -> IO[bytes]:
        if self._partes[parte].compress_type not in METODOS:
            raise ErrorDeNegocio(DANADO)
        return self._archivo.open(self._partes[parte])

    def elementos(self, parte: str) -> Iterator[Elemento]:
        """No tree is built, so memory does not depend on what the part holds."""
        abiertos: list[tuple[str, dict[str, str]]] = [("", {})]
        cerrados: list[Elemento] = []
        texto: list[str] = []
        max_niveles, max_atributos = settings.MAX_NIVELES_XML, settings.MAX_ATRIBUTOS_XML

        def al_abrir(nombre: str, atributos: dict[str, str]) -> None:
            if len(abiertos) > max_niveles:
                raise ErrorDeNegocio(f"El libro pasa de {max_niveles} niveles de XML (límite RELEVO_MAX_NIVELES_XML).")
            if len(atributos) > max_atributos:
                raise ErrorDeNegocio(
                    f"Un elemento del libro pasa de {max_atributos} atributos (límite RELEVO_MAX_ATRIBUTOS_XML)."
                )
            abiertos.append((nombre.rpartition(":")[2] if ":" in nombre else nombre, atributos))
            texto.clear()

        def al_cerrar(_: str) -> None:
            nombre, atributos = abiertos.pop()
            cerrados.append((nombre, abiertos[-1][0], atributos, "".join(texto)))
            texto.clear()

        analizador = expat.ParserCreate()
        analizador.buffer_text = True
        analizador.StartElementHandler, analizador.EndElementHandler = al_abrir, al_cerrar
        analizador.CharacterDataHandler, analizador.StartDoctypeDeclHandler = texto.append, _sin_doctype
        sin_etiquetas = 0
        with self.abrir(parte) as origen:
            while trozo := origen.read(TROZO):
                analizador.Parse(trozo)
                sin_etiquetas = 0 if cerrados else sin_etiquetas + len(trozo)
                if sin_etiquetas > MAX_BYTES_SIN_ETIQUETAS:
                    raise ErrorDeNegocio("El libro tiene un valor de más de un millón de caracteres: no es una tabla.")
                yield from cerrados
                cerrados.clear()
        analizador.Parse(b"", True)
        yield from cerrados

    def _leer_indice(self) -> None:
        if not (libro := next((parte for parte in self._partes if parte.startswith("xl/workbook")), None)):
            raise ErrorDeNegocio("Es un archivo ZIP, no una tabla: descomprímalo y use el CSV o el XLSX.")
        if libro.endswith(".bin"):
            raise ErrorDeNegocio("Es un libro binario de Excel (XLSB): guárdelo como XLSX o CSV.")
        relaciones = f"xl/_rels/{posixpath.basename(libro)}.rels"
        self._comprobar_peso([relaciones])
        hojas = {}
        for nombre, _, atributos, _ in self.elementos(relaciones):
            if nombre == "Relationship":
                parte = posixpath.normpath(posixpath.join("/xl", atributos["Target"])).lstrip("/").lower()
                match atributos["Type"].rpartition("/")[2]:
                    case "worksheet":
                        hojas[atributos["Id"]] = parte
                    case "sharedStrings" if parte in self._partes:
                        self.textos = parte
                    case "styles" if parte in self._partes:
                        self.estilos = parte
        con_celdas = {*hojas.values(), self.textos} - {libro, self.estilos}
        self._comprobar_peso([parte for parte in self._partes if parte not in con_celdas])
        visibles = {}
        for nombre, padre, atributos, _ in self.elementos(libro):
            if (nombre, padre) == ("workbookPr", "workbook"):
                self.desde_1904 = atributos.get("date1904") in ("1", "true")
            elif (nombre, padre) == ("sheet", "sheets") and atributos.get("state", "visible") == "visible":
                relacion = next(valor for clave, valor in atributos.items() if clave.endswith(":id"))
                # A sheet that is only a chart is not among them.
                if relacion in hojas:
                    visibles[hojas[relacion]] = Pestana(atributos["name"], hojas[relacion])
        self.visibles = list(visibles.values())

    def _comprobar_peso(self, partes: list[str]) -> None:
        if sum(self._partes[parte].file_size for parte in partes) > settings.MAX_MB_ESTILOS << 20:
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
