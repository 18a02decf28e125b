import csv
import io

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas import delimitado
from maestras.herramientas.hojas.lector import leer_tabla
from tests.maestras.fabricas import a_csv, a_xlsx

PROPIEDAD = settings(derandomize=True, max_examples=80, deadline=None, database=None)
MUESTRA = [["id", "Código postal"], ["uno", "Cañada"], ["dos", 8001]]


def abrir(contenido):
    return leer_tabla(io.BytesIO(contenido), nombre="t.csv", obligatorias=["id"], conocidas=["codigo_postal"])


def leer(contenido):
    return [(fila.linea, fila.error or fila.valores) for fila in abrir(contenido)]


celdas = st.text('abñáçÑ1 ;,"\t\n', max_size=8).map(lambda texto: f"x{texto}x")


@PROPIEDAD
@given(
    filas=st.lists(st.tuples(celdas, celdas), min_size=1, max_size=4),
    forma=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "xlsx"]),
    separador=st.sampled_from(";,\t"),
    salto=st.sampled_from(["\n", "\r\n"]),
    comillas=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encima=st.sampled_from([[], [["Puntos, a 3/12"], []]]),
    al_reves=st.booleans(),
)
def test_saving_a_table_another_way_never_changes_it(filas, forma, separador, salto, comillas, encima, al_reves):
    cuerpo = [["ID", "Código Postal", "Notas"], ["", "", ""], *([*fila, "n"] for fila in filas)]
    todo = encima + [fila[:: -1 if al_reves else 1] for fila in cuerpo]
    dialecto = {"delimiter": separador, "lineterminator": salto, "quoting": comillas}
    tabla = abrir(a_xlsx(todo) if forma == "xlsx" else a_csv(todo, forma, **dialecto))
    assert tabla.desconocidas == ["Notas"]
    assert [(fila.valores["id"], fila.valores["codigo_postal"]) for fila in tabla] == filas


def test_lines_are_those_of_the_file():
    contenido = b'sep=|\nid|codigo_postal\n"a\nb"|="08001"\n\nid|codigo_postal\nc|NULL\n'
    assert leer(contenido) == [(3, {"id": "a\nb", "codigo_postal": "08001"}), (7, {"id": "c", "codigo_postal": ""})]


@pytest.mark.parametrize(
    ("linea", "causa"),
    [
        (b"a,1,5", "sobra un separador"),
        (b"a,1,", "sobra un separador"),
        (b"a", "incompleta"),
        (b'"a"b,1', "comillas"),
        (b"a,#N/A", "#N/A"),
    ],
)
def test_a_malformed_row_stops_no_other(linea, causa):
    mala, buena = leer(b"id,codigo_postal\n" + linea + b"\nb,2\n")
    assert mala[0] == 2 and causa in mala[1]
    assert buena == (3, {"id": "b", "codigo_postal": "2"})


@pytest.mark.parametrize("cabecera", [b"id;codigo_postal", b"id;codigo_postal;"])
def test_a_separator_that_ends_every_row_shifts_none(cabecera):
    filas = leer(cabecera + b"\na;1;\nb;km 4;;\nc;;\n")
    assert [isinstance(fila, str) for _, fila in filas] == [False, True, False]


def test_a_long_cell_is_left_for_its_column_to_judge():
    assert len(leer(b"id\n" + b"a" * 200_000)[0][1]["id"]) == 200_000


@pytest.mark.parametrize("codificacion", ["utf-8", "cp1252"])
def test_the_first_accent_may_be_anywhere(monkeypatch, codificacion):
    monkeypatch.setattr(delimitado, "TROZO", 64)
    for filas in range(120, 160):
        assert leer(("id\n" + "ab\n" * filas + "Muñoz").encode(codificacion))[-1][1] == {"id": "Muñoz"}


@pytest.mark.parametrize("guardar", [a_csv, a_xlsx])
@pytest.mark.parametrize("segunda", [["", "P1", "P2"], ["ID", "(kW)", "-"]])
def test_a_header_of_two_rows_is_refused(guardar, segunda):
    with pytest.raises(ErrorDeNegocio, match="líneas 1 y 2"):
        abrir(guardar([["id", "codigo_postal", ""], segunda, ["a", 1, 2]]))


def test_a_first_row_that_only_lacks_its_key_is_no_header():
    assert len(leer(b"id;codigo_postal\n;8001\na;1\n")) == 2


def test_an_open_quote_says_which_lines_it_swallowed():
    assert "hasta la línea 4" in leer(b'id\n"a\nb\nc\n')[0][1]


def test_a_formula_needs_its_result():
    (_, sin_calcular), (_, erronea) = leer(a_xlsx([MUESTRA[0], ["a", "=1+1"], ["b", "#REF!"]]))
    assert "no está calculada" in sin_calcular and "#REF!" in erronea

    with xlsxwriter.Workbook(contenido := io.BytesIO(), {"in_memory": True}) as libro:
        hoja = libro.add_worksheet()
        hoja.write_row(0, 0, MUESTRA[0])
        hoja.write(2, 0, 31, libro.add_format({"num_format": "0000"}))
        hoja.write_formula(2, 1, "=1+1", value=2)
    assert leer(contenido.getvalue()) == [(3, {"id": "0031", "codigo_postal": 2})]


def test_the_sheet_with_the_columns_is_found():
    assert len(leer(a_xlsx([["Portada"]], MUESTRA))) == 2


@pytest.mark.parametrize(
    ("contenido", "causa"),
    [
        (b"", "vacío"),
        (b"%PDF-1.7", "PDF"),
        ("id\nMuñoz".encode("utf-8-sig") + b"\nPe\xf1a", "otra codificación"),
        (b"<html><table>", "HTML"),
        (b"\xd0\xcf\x11\xe0\xa1", "antiguo de Office"),
        (b"a,b\n1,2\n", "No se encuentra la fila de cabecera"),
        (b"codigo_postal\n1\n", "falta la columna «id»"),
        (b"id;ID\n1;2\n", "se repite la columna «id»"),
        (a_xlsx(MUESTRA)[:900], "dañado"),
        (a_xlsx(MUESTRA, MUESTRA), "varias hojas"),
    ],
    ids=lambda valor: valor if isinstance(valor, str) else "",
)
def test_an_unusable_file_is_refused_by_name(contenido, causa):
    with pytest.raises(ErrorDeNegocio, match=f"^t.csv: .*{causa}"):
        abrir(contenido)


@pytest.mark.parametrize("limite", ["MAX_MB_ARCHIVO", "MAX_ENTRADAS_ARCHIVO"])
def test_a_workbook_obeys_the_limits_of_archives(settings, limite):
    setattr(settings, limite, 0)
    with pytest.raises(ErrorDeNegocio, match=limite):
        abrir(a_xlsx(MUESTRA))
