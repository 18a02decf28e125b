"""Workbooks: the values of their cells, their limits, and dates written month first."""

import errno
import io
import re
import tempfile
import tracemalloc
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
import xlsxwriter

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas import celdas, mes_primero
from maestras.herramientas.hojas.lector import leer_tabla
from tests.formatos.test_archivos import archive
from tests.maestras.fabricas import a_csv

HEADER = ["id", "fecha"]
MORNING = datetime.fromisoformat("2027-02-01T09:30")


def workbook(rows, **options):
    options = {"default_date_format": "dd/mm/yyyy"} | options
    with xlsxwriter.Workbook(content := io.BytesIO(), options) as book:
        book.set_properties({"created": MORNING})
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def rewritten(content, part, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    changed = {name: re.sub(old, new, xml) if part in name else xml for name, xml in parts.items()}
    assert changed != parts
    return archive(changed)


def table(content):
    return leer_tabla(io.BytesIO(content), nombre="t", obligatorias=["id"], conocidas=["fecha", "otra"])


def read(content):
    return [row.error or row.valores["fecha"] for row in table(content)]


SMALL = workbook([HEADER, ["a", "uno"], ["b", 2]])


@pytest.mark.parametrize("options", [{}, {"date_1904": True}, {"constant_memory": True}], ids=str)
def test_cells_have_the_values_that_openpyxl_gives(options):
    values = ["Muñoz & <Cía>", "a\nb", 0, -7, 1234.5, 1e21, True, False, MORNING, time(9, 30)]
    content = workbook([HEADER, *(["x", value] for value in values)], **options)
    theirs = [row[1] for row in openpyxl.load_workbook(io.BytesIO(content)).active.values][1:]
    assert read(content) == theirs == values


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("sheet1", rb' r="\w+"', b""),
        ("sheet1", rb"<(/?)(?=\w)|( xmlns)(?==)", lambda m: b" xmlns:x" if m[2] else b"<%sx:" % m[1]),
        ("sheet1", rb'<dimension ref="A1:B3"', b'<dimension ref="A1"'),
        ("sheet1", rb'<c r="B2".*?</c>', b'<c r="B2" t="inlineStr"><v>uno</v><is><t>uno</t></is></c>'),
        ("styles", rb"<fill>.*?</fill>", b"<fill/>"),
        ("sheet1", rb"</sheetData>", b"</sheetData><controls><from><row>7</row></from></controls>"),
        ("sharedStrings", rb"<t>uno</t>", b"<r><t>u</t></r><r><t>no</t></r><rPh sb='0' eb='1'><t>x</t></rPh>"),
        ("sharedStrings", rb"uno", b"u_x006E_o"),
        ("workbook.xml.rels", rb'Target="', b'Target="/xl/'),
    ],
)
def test_other_programs_write_the_same_workbook_in_other_ways(part, old, new):
    assert read(rewritten(SMALL, part, old, new)) == ["uno", 2]


def test_the_parts_may_be_anywhere():
    with zipfile.ZipFile(io.BytesIO(workbook([HEADER, ["a", MORNING]]))) as book:
        parts = {name.replace("xl/", "libro/"): book.read(name).replace(b"xl/", b"libro/") for name in book.namelist()}
    assert read(archive(parts)) == [MORNING]


def test_a_moment_keeps_its_offset():
    cell = b'<c r="B2" t="d"><v>2026-11-19T23:00:00.000Z</v></c>'
    assert read(rewritten(SMALL, "sheet1", rb'<c r="B2".*?</c>', cell))[0] == "2026-11-19T23:00:00.000Z"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (archive({"a.csv": "id"}), "descomprímalo"),
        (archive({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}), "OpenDocument"),
        (rewritten(SMALL, "_rels/.rels", b"workbook.xml", b"workbook.bin"), "XLSB"),
    ],
    ids=["zip", "ods", "xlsb"],
)
def test_another_kind_of_archive_is_named(content, cause):
    with pytest.raises(ErrorDeNegocio, match=cause):
        table(content)


class TestMergedCells:
    def merged(self, rows, *ranges):
        merges = "".join(f'<mergeCell ref="{cells}"/>' for cells in ranges)
        return rewritten(
            workbook(rows), "sheet1", b"</sheetData>", f"</sheetData><mergeCells>{merges}</mergeCells>".encode()
        )

    def test_every_row_has_the_value_that_is_shown(self):
        rows = [HEADER, ["a", "01"], ["b"], ["c", "hidden"], ["d"], ["e", None], ["f", "hidden"]]
        assert read(self.merged(rows, "B6:B7", "B2:B4")) == ["01", "01", "01", "", "", ""]

    def test_a_row_that_is_two_rows_tall_is_read_once(self):
        rows = [["Título"], HEADER, ["x", "x"], ["a", 1], ["x", "x"]]
        assert read(self.merged(rows, "A1:B1", "A2:A3", "B2:B3", "A4:A5", "B4:B5")) == [1]

    def test_one_value_over_two_columns_is_refused(self):
        (refusal,) = read(self.merged([HEADER, ["a"]], "A2:B2"))
        assert "«fecha»: la celda está combinada" in refusal

    def test_a_wide_column_holds_one_value(self):
        wide, split = read(self.merged([HEADER, ["a", 1], ["b", 1, 2]], "B1:C1", "B2:C2"))
        assert wide == 1 and "abarca varias columnas" in split

    def test_periods_under_one_title_are_a_header_of_two_rows(self):
        with pytest.raises(ErrorDeNegocio, match="dos filas"):
            table(self.merged([HEADER, [None, "P1", "P2"], ["a", 1, 2]], "A1:A2", "B1:C1"))


def test_a_hidden_sheet_is_not_read():
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        for value in ("vista", "oculta"):
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["id", "a"])
            sheet.write_column(0, 1, ["fecha", value])
        sheet.hide()
    assert read(content.getvalue()) == ["vista"]


@pytest.mark.parametrize(
    ("part", "old", "new", "cause"),
    [
        ("styles", b"</cellXfs>", b"<xf/>" * 2**18 + b"</cellXfs>", "RELEVO_MAX_MB_ESTILOS"),
        ("theme", b"<a:extraClrSchemeLst/>", b" " * 2**20, "RELEVO_MAX_MB_ESTILOS"),
        ("sheet1", b"<sheetData>", b"<sheetData>" + b"<a>" * 60, "RELEVO_MAX_NIVELES_XML"),
        ("sheet1", b"<sheetData", b"<sheetData" + b"".join(b' a%d=""' % n for n in range(101)), "MAX_ATRIBUTOS"),
        ("sheet1", b"<worksheet", b'<!DOCTYPE a [<!ENTITY e "x">]><worksheet', "DOCTYPE"),
        ("sheet1", b"<sheetData>", b"<sheetData>" + b"<a/>" * 2**18, "RELEVO_MAX_MB_ESTILOS"),
        ("sheet1", b'<row r="3"', b'<row r="2"', "dañado"),
        ("sheet1", b'<row r="3"', b'<row r="2000000"', "más filas"),
        ("sheet1", b'r="B3"', b'r="A3"', "dañado"),
        ("sheet1", b'r="B3"', b'r="ZZZ3"', "más columnas"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_workbook_past_a_limit_is_refused_by_its_name(settings, part, old, new, cause):
    settings.MAX_MB_ESTILOS = 1
    with pytest.raises(ErrorDeNegocio, match=cause):
        read(rewritten(SMALL, part, old, new))


def test_a_huge_cell_is_refused():
    with pytest.raises(ErrorDeNegocio, match="un millón de caracteres"):
        read(rewritten(SMALL, "sharedStrings", b"uno", b"a" * 2**22))


def test_memory_grows_with_neither_texts_nor_the_rows_own_formats(monkeypatch):
    monkeypatch.setattr(celdas, "MAX_EN_MEMORIA", 1000)
    content = workbook([HEADER, *([f"{n:04000}", n] for n in range(1000))])
    content = rewritten(content, "sheet1", b"<row ", b'<row ht="%s" ' % (b"1" * 4000))
    tracemalloc.start()
    try:
        assert sum(int(row.valores["id"]) == row.valores["fecha"] for row in table(content)) == 1000
        assert tracemalloc.get_traced_memory()[1] < 3 << 20
    finally:
        tracemalloc.stop()


def test_a_full_temporary_disk_is_not_blamed_on_the_workbook(monkeypatch):
    def full(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(celdas, "MAX_EN_MEMORIA", 1)
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    with pytest.raises(OSError, match="No space"):
        read(SMALL)


class TestMonthFirst:
    @pytest.mark.parametrize("save", [a_csv, lambda rows: a_csv(rows, "utf-16"), workbook])
    @pytest.mark.parametrize("proof", ["12/21/2026", "1-13-2027", "12/31/26", "12.21.2026 9:30 AM"])
    def test_every_date_that_could_be_either_is_refused_even_above_the_proof(self, save, proof):
        sure = ["3/3/2027", "21/12/2026", "2027-01-02", "1-feb-2027", "", proof]
        first, *rest, last = read(save([HEADER, *(["a", day] for day in ("1/2/2027", *sure, "02/01/27 10:00"))]))
        assert first.startswith("Columna «fecha»: no se sabe si «1/2/2027»") and f"línea 8 trae «{proof}»" in first
        assert rest == sure and "no se sabe" in last

    def test_so_is_one_that_a_spreadsheet_has_already_misread(self):
        days = [date(2027, 2, 1), date(2027, 2, 13), "12/21/2026"]
        doubtful, sure, _ = read(workbook([HEADER, *(["a", day] for day in days)]))
        assert "«01/02/2027»" in doubtful and sure.date() == days[1]

    @pytest.mark.parametrize("other", [["1/2/2027", "12/21/2026"], ["el 12/21/2026", ""], ["13/13/2026", ""]])
    def test_nothing_else_casts_doubt_on_a_column(self, other):
        assert read(a_csv([[*HEADER, "otra"], ["a", "1/2/2027", ""], ["b", *other]])) == ["1/2/2027", other[0]]

    def test_the_proof_is_seen_wherever_the_file_is_cut(self):
        text = b"a;12/21/2026;b"
        assert all(mes_primero.hay_indicios([text[:cut], text[cut:]]) for cut in range(len(text)))
        assert not mes_primero.hay_indicios([b"21/12/2026;2026-12-21;12.345.678"])
