"""A workbook's cells, from the parser behind openpyxl's read-only mode.

`load_workbook` is not called, because it takes a formula with no result for a blank, finds styles only under `xl/`,
and keeps every text and the height of every row in memory.
"""

import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from xml.etree.ElementTree import iterparse

from openpyxl.cell.text import Text
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.styles.cell_style import CellStyleList
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE, NumberFormatList
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS
from openpyxl.xml.functions import fromstring

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.cabecera import CeldaIlegible, Registro
from maestras.herramientas.hojas.paquete import DANADO, Paquete

MAX_FILAS, MAX_COLUMNAS = 1_048_576, 16_384
MAX_EN_MEMORIA = 4 << 20
_RAIZ = "_rels/.rels"
_CON_DESFASE = re.compile(r"T.*[Z+-]")


class Indice:
    """Where a workbook has each of its parts."""

    def __init__(self, paquete: Paquete) -> None:
        libro = WorkbookParser(paquete, _parte_principal(paquete), keep_links=False)
        libro.parse()
        self.epoca = libro.wb.epoch
        partes = {relacion.Type: relacion.target for relacion in libro.rels.values() if relacion.target in paquete}
        self.textos, self.estilos = partes.get(f"{REL_NS}/sharedStrings"), partes.get(f"{REL_NS}/styles")
        hojas = {rel.target: hoja for hoja, rel in libro.find_sheets() if rel.Type == f"{REL_NS}/worksheet"}
        paquete.comprobar_el_resto([*hojas, self.textos or ""])
        # Part → title.
        self.visibles = {parte: hoja.name for parte, hoja in hojas.items() if hoja.state == "visible"}


def _parte_principal(paquete: Paquete) -> str:
    if "mimetype" in paquete:
        raise ErrorDeNegocio("Es un documento de OpenDocument, no una tabla: guárdela como CSV o XLSX.")
    if _RAIZ not in paquete:
        raise ErrorDeNegocio("Es un archivo ZIP, no una tabla: descomprímalo y use el CSV o el XLSX.")
    principal = next((una.target for una in get_dependents(paquete, _RAIZ).find(f"{REL_NS}/officeDocument")), "")
    es_libro = principal.endswith(".xml") and get_rels_path(principal) in paquete
    if not (es_libro and fromstring(paquete.read(principal)).tag == f"{{{SHEET_MAIN_NS}}}workbook"):
        raise ErrorDeNegocio(
            "Es otra clase de documento de Office, como un XLSB o un «Open XML estricto»: "
            "guárdelo como «Libro de Excel (XLSX)» o CSV."
        )
    return principal


class _Textos:
    """The texts that the cells share, by number. Past a few megabytes they go to disk."""

    def __init__(self) -> None:
        self._textos = SpooledTemporaryFile(MAX_EN_MEMORIA)  # noqa: SIM115
        self._finales = array("Q", [0])

    def cargar(self, origen: IO[bytes]) -> None:
        _, raiz = next(eventos := iterparse(origen, ("start", "end")))
        for evento, nodo in eventos:
            if evento == "end" and nodo.tag == f"{{{SHEET_MAIN_NS}}}si":
                self._finales.append(self._finales[-1] + self._textos.write(Text.from_tree(nodo).content.encode()))
                raiz.clear()

    def __getitem__(self, numero: int) -> str:
        desde, hasta = self._finales[numero : numero + 2]
        self._textos.seek(desde)
        return self._textos.read(hasta - desde).decode()

    def close(self) -> None:
        with suppress(OSError):
            self._textos.close()


class _Analizador(WorkSheetParser):
    def parse_cell(self, element: Any) -> dict[str, Any]:
        celda: dict[str, Any] = super().parse_cell(element)
        tipo = element.get("t")
        if celda["value"] is None and tipo != "str" and element.find(FORMULA_TAG) is not None:
            celda["value"] = CeldaIlegible("la fórmula no está calculada; abra el libro y vuelva a guardarlo")
        elif tipo == "d" and _CON_DESFASE.search(momento := element.findtext(VALUE_TAG, "")):
            # openpyxl drops the offset.
            celda["value"] = momento
        return celda


class Celdas:
    def __init__(self, paquete: Paquete, indice: Indice) -> None:
        self._paquete, self._indice, self._textos = paquete, indice, _Textos()
        self._estilos = _formatos_de_numero(paquete.read(indice.estilos)) if indice.estilos else Stylesheet()
        # The styles that pad a number with zeros, and to what width.
        propios = dict(enumerate(self._estilos.number_formats, BUILTIN_FORMATS_MAX_SIZE))
        formatos = enumerate(propios.get(estilo.numFmtId, "") for estilo in self._estilos.cell_styles)
        self._anchos = {estilo: len(formato) for estilo, formato in formatos if re.fullmatch("0{2,255}", formato)}

    def cargar_los_textos(self) -> None:
        if parte := self._indice.textos:
            self._paquete.revisar(parte)
            with self._paquete.abrir(parte) as origen:
                self._textos.cargar(origen)

    def close(self) -> None:
        self._textos.close()

    def filas(self, parte: str) -> Iterator[Registro]:
        """Of a sheet that `Paquete.revisar` has passed."""
        fechas, duraciones, anterior = self._estilos.date_formats, self._estilos.timedelta_formats, 0
        with self._paquete.abrir(parte) as origen:
            analizador = _Analizador(origen, self._textos, True, self._indice.epoca, fechas, duraciones)
            for linea, celdas in analizador.parse():
                analizador.row_dimensions.clear()
                if linea > MAX_FILAS:
                    raise ErrorDeNegocio("La hoja tiene más filas de las que admite Excel: el libro está dañado.")
                if linea <= anterior:
                    raise ErrorDeNegocio(DANADO)
                anterior = linea
                yield Registro(linea, self._por_columna([celda for celda in celdas if celda["value"] is not None]))

    def _por_columna(self, celdas: list[dict[str, Any]]) -> list[Any]:
        valores = {celda["column"]: self._valor(celda) for celda in celdas}
        if len(valores) < len(celdas):
            raise ErrorDeNegocio(DANADO)
        if (ancho := max(valores, default=0)) > MAX_COLUMNAS:
            raise ErrorDeNegocio("La hoja tiene más columnas de las que admite Excel: el libro está dañado.")
        return list(map(valores.get, range(1, ancho + 1)))

    def _valor(self, celda: dict[str, Any]) -> Any:
        valor = celda["value"]
        if isinstance(valor, str):
            if celda["data_type"] == "e":
                return CeldaIlegible(f"la celda tiene el error {valor[:20]}")
            return unescape(valor)
        ancho = self._anchos.get(celda["style_id"])
        return str(valor).zfill(ancho) if ancho and type(valor) is int else valor


def _formatos_de_numero(xml: bytes) -> Stylesheet:
    """Fonts and fills bear on no value, and openpyxl refuses those of some programs."""
    raiz, partes = fromstring(xml), {}
    for nombre, clase in (("numFmts", NumberFormatList), ("cellXfs", CellStyleList)):
        if (nodo := raiz.find(f"{{{SHEET_MAIN_NS}}}{nombre}")) is not None:
            partes[nombre] = clase.from_tree(nodo)
    return Stylesheet(**partes)
