import pytest

from maestras.herramientas import decodificacion
from maestras.herramientas.decodificacion import a_utf8, que_es
from maestras.herramientas.errores import ErrorDeNegocio

TEXTO = "calle;titular\nPlaça d’Aragó, 3.º;Begoña MUÑOZ – 5 € «¿áéíóúñ?»\nL’Hospitalet;José"


@pytest.fixture(params=[7, 1 << 20], autouse=True)
def _tamano_del_trozo(request, monkeypatch):
    monkeypatch.setattr(decodificacion, "TROZO", request.param)


@pytest.mark.parametrize("declarada", [None, "UTF-8", "ISO-8859-1", "UTF-16", "inventada", "base64"])
@pytest.mark.parametrize("real", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_the_bytes_decide_over_the_declaration(real, declarada):
    assert a_utf8(TEXTO.encode(real), declarada) == TEXTO.encode()


@pytest.mark.parametrize("pagina", ["iso-8859-15", "cp850"])
def test_a_declared_code_page_is_used(pagina):
    original = "Muñoz 5 €" if pagina == "iso-8859-15" else "Muñoz"
    assert a_utf8(original.encode(pagina), pagina).decode() == original


@pytest.mark.parametrize("contenido", [b"", b"ascii", TEXTO.encode()])
def test_utf8_is_not_copied(contenido):
    assert a_utf8(contenido) is contenido


@pytest.mark.parametrize("pagina", ["cp850", "mac-roman"])
@pytest.mark.parametrize("palabra", ["Muñoz", "MUÑOZ", "García", "González", "José", "López", "Plaça", "Raúl"])
def test_dos_and_mac_text_is_refused_with_its_line(pagina, palabra):
    with pytest.raises(ErrorDeNegocio, match="línea 2"):
        a_utf8(f"nombre\n{palabra}\n".encode(pagina))


@pytest.mark.parametrize(
    ("contenido", "causa"),
    [
        ("Muñoz\n\n".encode() + "Peña\n".encode("cp1252"), "mezcla.*la línea 3"),
        ("Muñoz\n".encode("utf-8-sig") + "Peña\n".encode("cp1252"), "UTF-8.*línea 2"),
        ("a\nJosé".encode()[:-1], "truncado.*línea 2"),
        ("a\nJosé".encode("utf-16")[:-1], "truncado"),
        ("a\nДмитрий\n".encode("cp1251"), "línea 2.*otro alfabeto"),
    ],
)
def test_doubtful_text_is_refused(contenido, causa):
    with pytest.raises(ErrorDeNegocio, match=causa):
        a_utf8(contenido)


@pytest.mark.parametrize(
    ("contenido", "nombre"),
    [
        (b"%PDF-1.7", "un documento PDF"),
        (b"\x89PNG\r\n", "una imagen"),
        (b"\n<!DOCTYPE HTML><html>", "una página HTML"),
        (b"Rar!\x1a\x07", "un archivo RAR"),
        (bytes(100), "un fichero binario"),
        (b"<?xml version='1.0'?><heading/>", None),
        ("<a>hola</a>".encode("utf-16-le"), None),
    ],
)
def test_other_kinds_of_file_are_named(contenido, nombre):
    assert que_es(contenido) == nombre
