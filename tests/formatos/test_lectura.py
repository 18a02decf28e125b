"""The XML reader: tolerant of how a file was saved, and strict about what it says."""

import re
import unicodedata
from datetime import date
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atr.demo import datos
from atr.demo.mensajes import Remitente, en_un_fichero
from atr.formatos import arbol, lectura
from atr.formatos.datos import NoEntra, huella, momento
from atr.formatos.lectura import Documento
from atr.servicios.recepcion import proceso_de

SENDER = Remitente("0101", date(2026, 12, 3))
SURNAME = "Núñez-Gonçalves"
TEXT = SENDER.alta_de_gas(1, 1, familyname1=SURNAME).decode()
DECLARATION, _, BODY = TEXT.partition("\n")
MADRID = ZoneInfo("Europe/Madrid")
SEEDED = settings(derandomize=True, database=None, deadline=None)


def read(content):
    document = Documento(content)
    proceso_de(document.tipo)
    return list(document.registros())


def cause(content):
    with pytest.raises(NoEntra) as refusal:
        read(content)
    return str(refusal.value)


def declared(encoding):
    return TEXT.replace("UTF-8", encoding)


def prefixed(text):
    return re.sub(r"<(/?)(?=\w)", r"<\1g:", text).replace("xmlns=", "xmlns:g=")


def with_schema_location(text):
    location = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:a A138.xsd" xmlns'
    return text.replace(" xmlns", location, 1)


RESAVES = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "one line": lambda text: re.sub(r">\s+<", "><", text),
    "comments": lambda text: text.replace("-Gon", "<!-- año -->-Gon").replace("?>", "?><!-- enviado -->"),
    "blank lines first": lambda text: "\n\r\n  " + text,
    "no declaration": lambda text: re.sub(r"<\?xml.*?\?>", "", text),
    "padded values": lambda text: re.sub(r">(\w[^<]*)</", r">\n   \1\t </", text),
    "lower case": lambda text: text.replace(datos.cups(1), datos.cups(1).lower()).replace(
        datos.nif(1), datos.nif(1).lower()
    ),
    "cdata": lambda text: text.replace("Núñez", "<![CDATA[Núñez]]>"),
    "character references": lambda text: text.replace("ç", "&#231;"),
    "schema location": with_schema_location,
    "prefix": prefixed,
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1", "cp1252"]


@pytest.mark.parametrize("form", RESAVES)
def test_a_resaved_message_gives_the_clean_values(form):
    (record,) = read(RESAVES[form](TEXT).encode())
    assert (record.datos["familyname1"], record.cups, record.datos["documentnum"]) == (
        SURNAME,
        datos.cups(1),
        datos.nif(1),
    )


@SEEDED
@given(
    st.sets(st.sampled_from(list(RESAVES))),
    st.sampled_from(ENCODINGS),
    st.sampled_from(["UTF-8", "ISO-8859-1", "UTF-16", "windows-1252"]),
)
def test_resaving_in_any_mix_of_forms_never_changes_the_content(forms, encoding, declaration):
    text = declared(declaration)
    for form in RESAVES:
        text = RESAVES[form](text) if form in forms else text
    assert huella(read(text.encode(encoding))[0].datos) == huella(read(TEXT.encode())[0].datos)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "vacío"),
        (DECLARATION.encode() + b"\n", "vacío"),
        (TEXT.encode()[:500], "cortado"),
        (b"%PDF-1.7\n", "PDF"),
        (b"<!DOCTYPE html><html><body>502</body></html>", "HTML"),
        (b"cups;estado\n", "no es XML"),
        (b"<pedido/>", "no es un mensaje de la CNMC"),
        (TEXT.replace("Núñez", "A & B").encode(), "«&»"),
        (TEXT.replace("Núñez", "&nbsp;").encode(), "entidad"),
        (TEXT.replace("Núñez", "\x01").encode(), "carácter"),
        pytest.param(f"{TEXT}\0{TEXT}".encode(), "carácter", id="a second message after a zero"),
    ],
)
def test_a_broken_file_is_refused_saying_how(content, expected):
    assert expected in cause(content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_doctype_is_refused_and_nothing_is_read_through_it(tmp_path, encoding):
    (secret := tmp_path / "secret").write_text("hidden")
    doctype = f'<!-- a -->\n<!DOCTYPE a [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'
    refusal = cause(f"{DECLARATION}\n{doctype}{BODY.replace(SURNAME, '&e;')}".encode(encoding))
    assert refusal == "Línea 3: lleva una declaración DOCTYPE o entidades, que no se admiten."


def test_the_parser_itself_expands_no_entity(tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    root = arbol.analizar(f'<!DOCTYPE a [<!ENTITY e SYSTEM "{secret.as_uri()}"><!ENTITY f "x">]><a>&e;&f;</a>'.encode())
    assert root.text is None


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "<modeffectdate>05",
            "<modeffectdate>77",
            "«modeffectdate» vale «77»; se esperaba uno de estos valores: 01, 02",
        ),
        (
            f"<familyname1>{SURNAME}",
            "<familyname1> ",
            "«familyname1» está vacío; se esperaba un texto, de 80 caracteres",
        ),
        ("<reqdate>2026-12-03", "<reqdate>03/12/2026", "«reqdate» vale «03/12/2026»; se esperaba una fecha AAAA-MM-DD"),
        ("<cnae>9820</cnae>", "<caecode>9820</caecode>", "«caecode» no va ahí; se esperaba «cnae»"),
    ],
)
@pytest.mark.parametrize("form", [str, prefixed])
def test_a_schema_fault_names_its_line_field_and_what_was_expected(old, new, expected, form):
    text = "\n\n" + TEXT.replace(old, new)
    line = text[: text.index(new)].count("\n") + 1
    refusal = cause(form(text).encode())
    assert refusal.startswith(f"Línea {line}: ") and expected in refusal


def test_a_missing_last_field_is_named():
    assert "se esperaba «modeffectdate»" in cause(TEXT.replace("<modeffectdate>05</modeffectdate>", "").encode())


@pytest.mark.parametrize("piece", [arbol.TROZO, 300], ids=["whole", "in pieces"])
@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Núñez", "Nu&ntilde;ez", "la entidad «&ntilde;», que no está definida"),
        ("<sctdapplication", '<sctdapplication xsi:schemaLocation="a b"', "«xsi» sin declararlo"),
        ("<cnae>", "<p:a/><cnae>", "«p» sin declararlo"),
        ("<cnae>", f'<p:a{"ñ" * 61} xmlns:p="urn:a"/><cnae>', f"«a{'ñ' * 59}…» no va ahí"),
        ("<cnae>", "<cnae" + "".join(f' a{n}="" ' for n in range(100)) + ">", "el atributo «a0» de «cnae»"),
        ("<cnae>", "<cnae" + "".join(f" a{n}='>'" for n in range(101)) + ">", "RELEVO_MAX_ATRIBUTOS_XML"),
        ("<cnae>", "<cnae" + "".join(f' a{n}=""' for n in range(100_000)) + ">", "RELEVO_MAX_ATRIBUTOS_XML"),
    ],
    ids=["entity", "root's prefix", "prefix", "long tag", "100 attributes", "101", "100,000"],
)
def test_what_trips_the_parser_is_named_with_its_line(monkeypatch, piece, old, new, expected):
    monkeypatch.setattr(arbol, "TROZO", piece)
    line = TEXT[: TEXT.index(old)].count("\n") + 1
    refusal = cause(TEXT.replace(old, new).encode())
    assert refusal.startswith(f"Línea {line}: ") and expected in refusal


def test_quotes_and_equals_signs_in_a_text_are_no_attributes():
    noise = 'a="b" ' * 200
    assert len(read(TEXT.replace("<cnae>", f"<!-- {noise} --><cnae>").encode())) == 1


@pytest.mark.parametrize("levels", [50, 300, 200_000])
def test_deep_nesting_is_refused_by_its_limit(levels):
    deep = TEXT.replace(SURNAME, "<a>" * levels + "</a>" * levels)
    assert "RELEVO_MAX_NIVELES_XML" in cause(deep.encode())


@pytest.mark.parametrize(
    ("step", "number", "expected"), [("A2", "42", "que envía la distribuidora"), ("A1", "43", "no tramita")]
)
def test_a_message_that_relevo_does_not_take_is_named(step, number, expected):
    text = TEXT.replace("A138", step + number).replace(">38<", f">{number}<").replace(">A1<", f">{step}<")
    refusal = cause(text.encode())
    assert f"Proceso {number} de gas, paso {step}" in refusal and expected in refusal


def test_a_namespace_never_chooses_the_schemas_path():
    assert "no tramita" in cause(TEXT.replace("sctd/A138", "sctd/../data/A138").encode())


@pytest.mark.parametrize(
    ("hour", "local"),
    [
        ("09:00:00.250", "2026-12-03 09:00"),
        ("23:30:00Z", "2026-12-04 00:30"),
        ("00:30:00+05:00", "2026-12-02 20:30"),
        ("24:00:00", "2026-12-04 00:00"),
    ],
)
def test_times_are_read_in_the_distributors_zone(hour, local):
    assert f"{momento('2026-12-03', hour, MADRID):%Y-%m-%d %H:%M}" == local


class TestALargeFile:
    @pytest.fixture
    def many(self, monkeypatch):
        monkeypatch.setattr(arbol, "TROZO", 3000)
        return en_un_fichero("A142", *(SENDER.cambio(n, n) for n in range(1, 41)))

    def test_is_read_in_pieces_and_in_order(self, many):
        records = read(many)
        assert [int(record.referencia) for record in records] == list(range(1, 41))
        assert many.splitlines()[records[30].linea - 1].strip() == b"<a142>"

    @pytest.mark.parametrize("faulty", [20, 39])
    def test_is_judged_whole_before_any_record_is_given(self, many, faulty):
        bad = many.replace(datos.cups(faulty).encode(), b"ES1")
        line = bad[: bad.index(b"ES1<")].count(b"\n") + 1
        with pytest.raises(NoEntra, match=f"Línea {line}: el campo «cups»"):
            Documento(bad).registros()

    def test_is_refused_if_cut_short(self, many):
        assert "cortado" in cause(many[:-300])

    def test_cannot_be_one_endless_record(self, many, monkeypatch):
        monkeypatch.setattr(arbol, "MAX_CAMPOS_POR_REGISTRO", 500)
        assert "Un solo registro" in cause(many.replace(b"<a142>", b"<a142>" + b"<x/>" * 5000, 1))

    def test_cannot_have_an_endless_block(self, many, monkeypatch):
        monkeypatch.setattr(lectura, "MAX_HERMANOS", 50)
        assert "un solo bloque" in cause(many.replace(b"<product>", b"<product/>" * 50 + b"<product>", 1))

    def test_of_countless_records_is_judged_by_the_first_and_then_by_all(self, many, monkeypatch):
        monkeypatch.setattr(arbol, "TROZO", len(many))
        monkeypatch.setattr(lectura, "MAX_HERMANOS", 30)
        assert [int(record.referencia) for record in read(many)] == list(range(1, 41))
        late = many.replace(datos.cups(39).encode(), b"ES39")
        assert "«ES39»" in cause(late)
        assert "«ES39»" not in cause(late.replace(datos.cups(2).encode(), b"ES2"))

    @pytest.mark.parametrize(("old", "new"), [(b"</cups>", b"XXXXX  </cups>"), (b"<cups>", b"<nada/><cups>")])
    def test_names_a_line_past_65535(self, many, old, new):
        before, _, after = many.replace(b"</heading>", b"</heading>" + b"\n" * 70_000).rpartition(old)
        assert cause(before + new + after).startswith(f"Línea {len(before.splitlines())}: ")


def test_decomposed_accents_are_composed():
    assert read(unicodedata.normalize("NFD", TEXT).encode())[0].datos == read(TEXT.encode())[0].datos


def test_a_value_that_is_too_short_is_told_its_minimum():
    message = SENDER.alta_electrica(1, 1)
    assert "de 7 caracteres como mínimo" in cause(re.sub(rb"(?<=<Identificador>)\w+", b"123", message))


def test_a_field_of_fixed_length_is_told_that_length():
    place = {"Pais": "España", "Provincia": "28", "Municipio": "28079", "Poblacion": "28079000101"}
    message = SENDER.alta_electrica(
        1, 1, Cliente={"Direccion": place | {"CodPostal": "28010", "ApartadoDeCorreos": "1"}}
    )
    assert "se esperaba un texto, de 11 caracteres, con" in cause(message.replace(b"28079000101", b"28079"))
