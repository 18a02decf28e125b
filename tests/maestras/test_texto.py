import pytest

from maestras.herramientas.decodificacion import ESTROPEADO_EN_UN_NOMBRE, NoEsTexto, a_utf8
from maestras.herramientas.errores import ErrorDeNegocio

TEXTO = "calle;titular\nPlaça d’Aragó, 3.º;Begoña MUÑOZ – 5 € «¿áéíóúñ?»\nL’Hospitalet;José"
NOMBRES = ["Muñoz", "MUÑOZ", "García", "González", "José", "López", "Raúl"]


@pytest.mark.parametrize("declarada", ["UTF-8", "ISO-8859-1", "windows-1252", "UTF-16", "inventada"])
@pytest.mark.parametrize("real", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_the_bytes_decide_over_the_declaration(real, declarada):
    texto = f'<?xml version="1.0" encoding="{declarada}"?>{TEXTO}'
    assert a_utf8(texto.encode(real)) == texto.encode()


@pytest.mark.parametrize(("real", "declarada"), [("utf-8", "ISO-8859-1"), ("cp1252", "UTF-8")])
def test_a_late_accent_counts(real, declarada):
    texto = f'<?xml version="1.0" encoding="{declarada}"?>{"<a>b</a>" * 100_000}<a>Muñoz</a>'
    assert a_utf8(texto.encode(real)) == texto.encode()


@pytest.mark.parametrize(
    "contenido",
    [
        "a\nMuñoz".encode() + "Peña\n".encode("cp1252"),
        "a\nMuñoz y José".encode()[:-1],
        "a\nJosé".encode("utf-16")[:-1],
        *(f"a\n{nombre}\n".encode("cp850") for nombre in ("Muñoz", "García", "Ángel", "Émile")),
    ],
)
def test_a_file_that_is_cut_mixed_or_from_dos_is_refused_with_its_line(contenido):
    with pytest.raises(ErrorDeNegocio, match="Línea 2"):
        a_utf8(contenido)


@pytest.mark.parametrize(
    ("pagina", "nombres"),
    [
        ("cp850", [*NOMBRES, "Ángel", "GARCÍA", "MARTÍNEZ", "LÓPEZ", "PÉREZ", "JESÚS", "Plaça", "3º"]),
        ("mac-roman", NOMBRES),
        ("cp1251", ["Дмитрий"]),
        ("utf-8", [*NOMBRES, "Ángel", "GARCÍA", "3º", "d’Aro"]),
    ],
)
def test_a_name_read_in_the_wrong_encoding_shows_it(pagina, nombres):
    for nombre in nombres:
        assert ESTROPEADO_EN_UN_NOMBRE.search(nombre.encode(pagina).decode("cp1252", "replace")), nombre


def test_real_names_show_nothing():
    nombres = (
        "SÃO JOÃO;Conceição;KÖHLER;Col·legi;M.ª Àngels;O’Neill;McDonald’s;Sacré-Cœur;Ângela;Žižek;Calle\xa0de\xa0la Paz"
    )
    assert not ESTROPEADO_EN_UN_NOMBRE.search(nombres + TEXTO)


@pytest.mark.parametrize(
    ("contenido", "nombre"),
    [(b"%PDF-1.7", "PDF"), (b"\x89PNG\r\n\x1a\n", "imagen"), (b"Rar!\x1a\x07\x00", "RAR"), (bytes(100), "binario")],
)
def test_other_kinds_of_file_are_named(contenido, nombre):
    with pytest.raises(NoEsTexto, match=nombre):
        a_utf8(contenido)
