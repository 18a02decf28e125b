from io import BytesIO

import pytest
from django.urls import reverse
from openpyxl import Workbook

from atr.demo import datos
from maestras.importacion.municipios import importar_municipios, nombrar_municipios
from maestras.models import CambioMaestro, Municipio
from maestras.tablas.codigos import Codigos
from tests.installation import OLD
from tests.maestras.test_admin import guardar, url
from tests.web.desk import visit, words

TITLE = "Relación de municipios y códigos por comunidades autónomas y provincias a 1 de enero de 2026"
HEADER = ("CODAUTO", "CPRO", "CMUN", "DC", "NOMBRE")
ROWS = [("16", "01", "001", "4", "Alegría-Dulantzi"), ("13", "28", "079", "6", "Madrid")]
NAMES = {"01001": "Alegría-Dulantzi", "28079": "Madrid"}


def as_csv(*rows, encoding="utf-8"):
    return BytesIO("\r\n".join(map(";".join, [(TITLE, "", "", "", ""), HEADER, *rows])).encode(encoding))


def as_workbook(*rows):
    book, file = Workbook(), BytesIO()
    for row in ([TITLE], HEADER, *rows):
        book.active.append(row)
    book.active.merge_cells("A1:E1")
    book.save(file)
    return BytesIO(file.getvalue())


def load(file):
    refused = []
    return importar_municipios(file, nombre="ine", actor="tests", al_rechazar=refused.append), refused


def names():
    return dict(Municipio.objects.values_list("codigo", "nombre"))


@pytest.mark.parametrize(
    "file",
    [
        lambda: as_csv(*ROWS),
        lambda: as_csv(*ROWS, encoding="cp1252"),
        lambda: as_workbook(*ROWS),
        lambda: as_workbook(*([*map(int, row[:4]), row[4]] for row in ROWS)),
    ],
)
def test_the_dictionary_loads_as_it_is_published_or_saved_again(db, file):
    summary, refused = load(file())
    assert (summary.nuevos, summary.avisos, refused, names()) == (2, [], [], NAMES)
    assert load(file())[0].sin_cambios == 2


def test_a_bad_row_gets_its_line_column_and_cause(db):
    bad = ["13;53;001;;Ninguno", "13;28;000;;Ninguno", "13;28;005;9;Alcalá", "13;28;065;0;", "13;28;079;6;Otro"]
    _, refused = load(as_csv(*ROWS, *(row.split(";") for row in bad)))
    assert refused == [
        "ine, línea 5: Columna «CPRO»: «53» no es una provincia: van de 01 a 52.",
        "ine, línea 6: Columna «CMUN»: «000» no es un municipio: empiezan en 001.",
        "ine, línea 7: Columna «DC»: la cifra de control de 28005 es 3, y no 9.",
        "ine, línea 8: Columna «NOMBRE»: no puede estar vacía.",
        "ine, línea 9: Columna «CMUN»: «28079» ya está en la línea 4 con otros datos.",
    ]
    assert names() == NAMES


def test_an_article_goes_back_before_its_name(db):
    written = ["Coruña, A", "Hospitalet de Llobregat, L'", "Vila Joiosa, la/Villajoyosa", "Saus, Camallera i Llampaies"]
    load(as_csv(*(("", "28", str(number), "", name) for number, name in enumerate(written, 1))))
    assert list(names().values()) == ["A Coruña", "L'Hospitalet de Llobregat", "la Vila Joiosa/Villajoyosa", written[3]]


def test_a_new_name_is_logged_and_a_lesser_source_only_fills_gaps(db):
    load(as_csv(*ROWS))
    assert nombrar_municipios({"28079": "MADRID", "28065": "GETAFE"}, fuente="x", actor="x", renombrar=False) == (1, 0)
    assert load(as_csv(("13", "28", "065", "0", "Getafe")))[0].modificados == 1
    assert names() == NAMES | {"28065": "Getafe"}
    assert CambioMaestro.objects.latest("pk").cambios == {"nombre": ["GETAFE", "Getafe"]}


def test_one_town_is_one_town_however_its_code_is_written(db, django_assert_num_queries):
    load(as_csv(*ROWS))
    codes = Codigos()
    with django_assert_num_queries(1):
        ways = [("28", "28079"), ("28", "0796"), ("28", "280796"), ("", "28079")]
        assert {codes.municipio(*way) for way in ways} == {"Madrid"}
    assert {codes.municipio("01", code) for code in ("0014", "1001", "01001")} == {"Alegría-Dulantzi"}
    assert codes.municipio("08", "0796") == codes.municipio("", "") == ""


def test_pages_name_the_town_once_it_is_uploaded(relevo, admin_client):
    relevo.gas_points(1, municipio="0650")
    relevo.gas_points(2, municipio="28065")
    relevo.receive(OLD.baja(1, 1), OLD.baja(2, 2))
    file = as_csv(("13", "28", "065", "0", "Getafe"))
    assert "Nuevos: 1" in words(admin_client.post(reverse("cargar_municipios"), {"tabla": file}))
    assert "28011 Getafe (Madrid)" in words(admin_client.get(reverse("punto", args=[datos.cups(1)])))
    jobs = words(visit(admin_client, "partes", dia=relevo.request(OLD.id("A1_04", 1)).fecha_prevista))
    assert "Getafe (Madrid) (2)" in jobs and "28012 Getafe" in jobs


def test_the_admin_takes_a_code_with_its_check_digit_and_searches_without_accents(relevo, admin_client):
    assert not guardar(admin_client, url("municipio", "add"), {"codigo": "280053", "nombre": "Alcalá de Henares"})
    assert guardar(admin_client, url("municipio", "add"), {"codigo": "28005", "nombre": "Otra vez"})
    assert names() == {"28005": "Alcalá de Henares"}
    assert "28005" in words(admin_client.get(url("municipio", "changelist"), {"q": "henares alcala"}))
