import os
import zipfile
from io import BytesIO

import pytest

from atr.formatos.archivos import ficheros_de, piezas_de_ruta
from tests.installation import pieces_of


def archive(members, method=zipfile.ZIP_DEFLATED):
    content = BytesIO()
    with zipfile.ZipFile(content, "w", method) as file:
        for name, data in members.items():
            file.writestr(zipfile.ZipInfo(name), data, method)
    return content.getvalue()


def zip64(members):
    """With every size and offset in its 64-bit field."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(zipfile, "ZIP64_LIMIT", -1)
        return archive(members)


def with_a_damaged_zip64():
    content = zip64({"a.xml": "<a/>"})
    offset = content.index(b"PK\x06\x06") - 8
    return content[:offset] + b"\xff" * 8 + content[offset + 8 :]


def pieces(content):
    return pieces_of(content, "a.zip")


def only_error(content):
    (piece,) = pieces(content)
    return piece.error


def test_an_archive_gives_its_files_in_order_at_any_depth_without_litter():
    inner = archive({"dos": "<b/>"})
    members = {
        "z/": "",
        "z/uno.XML": "<a/>",
        "más.zip": inner,
        "__MACOSX/._uno": "x",
        "z/Thumbs.db": "x",
        "nota.pdf": "%PDF",
    }
    found = [(piece.nombre, piece.contenido, piece.acompanante) for piece in pieces(archive(members))]
    assert found == [
        ("a.zip/z/uno.XML", b"<a/>", False),
        ("a.zip/más.zip/dos", b"<b/>", False),
        ("a.zip/nota.pdf", b"%PDF", True),
    ]


@pytest.mark.parametrize("encoding", ["cp850", "utf-8"])
def test_a_name_in_a_legacy_encoding_is_readable(encoding):
    name = "AÑOÍ".encode(encoding)
    content = archive({"#" * len(name): "<a/>"}).replace(b"#" * len(name), name)
    assert pieces(content)[0].nombre == "a.zip/AÑOÍ"


def test_a_name_in_an_archive_never_becomes_a_path(tmp_path, monkeypatch):
    (inside := tmp_path / "inside").mkdir()
    monkeypatch.chdir(inside)
    assert [piece.contenido for piece in pieces(archive({"../out.xml": "<a/>"}))] == [b"<a/>"]
    assert list(tmp_path.rglob("*")) == [inside]


def test_a_truncated_an_empty_and_an_encrypted_archive_say_which():
    whole = archive({"a.xml": "<a/>"})
    assert "dañado" in only_error(whole[:40])
    assert "vacío" in only_error(archive({}))
    flags = whole.index(b"PK\x01\x02") + 8
    assert "cifrado" in only_error(whole[:flags] + b"\x01" + whole[flags + 1 :])


def test_a_damaged_member_stops_no_other():
    content = archive({"a.xml": "<first/>", "b.xml": "<b/>"}, zipfile.ZIP_STORED).replace(b"first", b"other")
    assert [(piece.contenido, "dañado" in piece.error) for piece in pieces(content)] == [(None, True), (b"<b/>", False)]


def test_a_damaged_zip64_is_the_files_fault_at_any_depth():
    assert pieces(zip64({"a.xml": "<a/>"}))[0].contenido == b"<a/>"
    for content in (with_a_damaged_zip64(), archive({"b.zip": with_a_damaged_zip64()})):
        assert [("dañado" in piece.error, piece.pasajero) for piece in pieces(content)] == [(True, False)]


def test_a_workbook_is_not_taken_for_an_archive_of_messages():
    assert "documento de oficina" in only_error(archive({"[Content_Types].xml": "<a/>", "xl/workbook.xml": "<b/>"}))


class TestLimits:
    @pytest.fixture(autouse=True)
    def small(self, settings):
        settings.MAX_MB_MENSAJE, settings.MAX_MB_ARCHIVO, settings.MAX_ENTRADAS_ARCHIVO = 1, 3, 5

    def test_of_a_message_alone_or_in_an_archive(self):
        large = b"<" * (2**20 + 1)
        assert "RELEVO_MAX_MB_MENSAJE" in only_error(large)
        assert "RELEVO_MAX_MB_MENSAJE" in only_error(archive({"a.xml": large}))
        assert only_error(large[1:]) == ""

    def test_of_unpacked_size_counts_nested_archives(self, settings):
        settings.MAX_ENTRADAS_ARCHIVO = 10
        two = archive(dict.fromkeys("ab", b"<" * 2**20))
        errors = [piece.error for piece in pieces(archive({"1.zip": two, "2.zip": two}))]
        assert errors[:2] == ["", ""] and "RELEVO_MAX_MB_ARCHIVO" in errors[2]

    def test_of_entries(self):
        assert len(pieces(archive(dict.fromkeys("abcde", "<a/>")))) == 5
        assert "RELEVO_MAX_ENTRADAS_ARCHIVO" in only_error(archive(dict.fromkeys("abcdef", "<a/>")))

    def test_of_nesting(self):
        three = archive({"2.zip": archive({"3.zip": archive({"a.xml": "<a/>"})})})
        assert only_error(three) == ""
        assert "RELEVO_MAX_NIVELES_ARCHIVO" in only_error(archive({"1.zip": three}))


def test_a_folder_gives_its_files_by_name_without_the_hidden(tmp_path):
    for name in ("b.xml", "a/c.xml", ".oculto", "Thumbs.db"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "a" / "bucle").symlink_to(tmp_path)
    assert list(ficheros_de(tmp_path)) == [tmp_path / "a" / "c.xml", tmp_path / "b.xml"]


def test_what_cannot_be_opened_is_an_error_and_never_a_wait(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert all(
        piece.error and not piece.pasajero
        for name in ("pipe", "missing")
        for piece in piezas_de_ruta(tmp_path / name, name)
    )
