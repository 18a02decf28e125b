"""Valid files, damaged at random: each is read or refused with its cause, and a checksum is never passed over."""

import io
import re
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atr.buzon.lotes import Origen, lotes
from atr.demo.mensajes import en_un_fichero
from atr.formatos import arbol
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import leer_tabla
from tests.formatos.test_archivos import archive, zip64
from tests.formatos.test_lectura import SENDER, TEXT, prefixed
from tests.formatos.test_libros import workbook
from tests.installation import pieces_of
from tests.maestras.fabricas import a_csv

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)
# How the last line of defence words what no reader foresaw.
UNFORESEEN = re.compile(r"\(\w+(Error|Exception)\)")
SPLINTERS = [
    *b"< > </ /> \" ' = & ; , \n \r \0 \xff \xc3 &ntilde; &#0; <!-- <![CDATA[ <?x p: <p:a/> <a/> 12/21/2026 -1".split(
        b" "
    ),
    b' p:a="1"',
    b' xmlns=""',
    b' xmlns:p="urn:a"',
    b"\xff" * 8,
    b"9" * 30,
    f'<p:a{"ñ" * 61} xmlns:p="urn:a"/>'.encode(),
]
# Where, as a share of the file; whether to move on to a tag's end; how many bytes go; and what comes.
BLOWS = st.lists(
    st.tuples(
        st.randoms(use_true_random=True).map(lambda chance: chance.random()),
        st.sampled_from([None, 0, 1]),
        st.sampled_from([0, 1, 8, None, 10**6]),
        st.one_of(st.sampled_from(SPLINTERS), st.binary(max_size=8)),
    ),
    min_size=1,
    max_size=3,
)
ROWS = [["id", "fecha"], ["Muñoz; Pérez", date(2027, 2, 1)], [31, "21/12/2026"]]
MESSAGES = [
    TEXT.encode(),
    prefixed(TEXT).encode("utf-16"),
    SENDER.alta_electrica(1, 1),
    en_un_fichero("A142", *(SENDER.cambio(n, n) for n in range(1, 9))),
]
ARCHIVE = archive({"a.xml": TEXT, "b.zip": zip64({"ñ.xml": TEXT})}, zipfile.ZIP_STORED)
WORKBOOK = workbook(ROWS)


def damaged(content, blows):
    for share, past_the_tag, removed, inserted in blows:
        start = int(share * len(content))
        if past_the_tag is not None:
            start = max(0, content.find(b">", start)) + past_the_tag
        content = content[:start] + inserted + content[start + (len(inserted) if removed is None else removed) :]
    return content


def records_of(content):
    (batch,) = lotes([Origen("a", pieces_of(content, "a"), "a", al_aplazar=pytest.fail)])
    assert batch.tramos and batch.terminados
    for part in batch.tramos:
        assert part.registros or part.pieza.acompanante or part.error.endswith(".")
        assert not UNFORESEEN.search(part.error)
    return [record.datos for part in batch.tramos for record in part.registros]


def rows_of(content):
    """None if the file is refused."""
    try:
        return list(leer_tabla(io.BytesIO(content), nombre="t", obligatorias=["id"], conocidas=["fecha"]))
    except ErrorDeNegocio as refusal:
        assert str(refusal).startswith("t: ") and not UNFORESEEN.search(str(refusal))
        return None


@settings(SEEDED, max_examples=250)
@given(st.sampled_from(MESSAGES), BLOWS)
def test_a_damaged_message_gives_the_same_records_whole_or_in_pieces(message, blows):
    whole = records_of(content := damaged(message, blows))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(arbol, "TROZO", 700)
        assert records_of(content) == whole


@SEEDED
@given(BLOWS, st.booleans())
def test_a_damaged_archive_gives_only_intact_records(blows, inner):
    content = archive({"x.zip": damaged(ARCHIVE, blows)}) if inner else damaged(ARCHIVE, blows)
    assert all([record] == records_of(MESSAGES[0]) for record in records_of(content))


@SEEDED
@given(st.sampled_from(["utf-8", "utf-16", "cp1252"]), BLOWS)
def test_a_damaged_csv_gives_each_row_once_and_in_order(encoding, blows):
    lines = [row.linea for row in rows_of(damaged(a_csv(ROWS, encoding), blows)) or []]
    assert lines == sorted(set(lines))


@SEEDED
@given(BLOWS)
def test_a_damaged_workbook_is_intact_or_refused(blows):
    assert rows_of(damaged(WORKBOOK, blows)) in (None, rows_of(WORKBOOK))


@SEEDED
@given(st.sampled_from(["sheet1", "sharedStrings", "styles", "workbook"]), BLOWS)
def test_a_workbook_written_wrong_gives_each_row_once_and_in_order(part, blows):
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    content = archive({name: damaged(xml, blows) if part in name else xml for name, xml in parts.items()})
    lines = [row.linea for row in rows_of(content) or []]
    assert lines == sorted(set(lines))
