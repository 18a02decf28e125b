from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from maestras.importacion import puntos
from maestras.models import Agente, CambioMaestro, Contrato, Producto, PuntoSuministro
from tests.maestras.fabricas import HOY, a_xlsx, cups, fila, importar, importar_contenido, punto, tabla

pytestmark = pytest.mark.usefixtures("maestros")

CONTRATO = {"comercializador": "0031", "titular_documento": "12345678Z", "titular_nombre": "Begoña", "cnae": "9820"}


def test_a_workbook_gets_its_zeros_and_types_back():
    celdas = {
        **fila(1, sector="Gas", estado="Suspendido por impago"),
        "Comercializador": 31,
        "Código postal": 8001,
        "Provincia": 8,
        "Municipio": 193,
        "Uso": 1,
        "Peaje": "r2",
        "Consumo anual": "12.345",
        "Próxima lectura": HOY,
        "Titular documento": "1.234.567-l",
        "Número": 7,
        "Contador presión": 1.013,
        "Titular nombre": "Iñaki",
        "Telemedida": "Sí",
        "Color": "azul",
    }
    resumen, errores = importar_contenido(a_xlsx([list(celdas), list(celdas.values())]))
    assert not errores and "«Color»" in resumen.avisos[0]
    p, contrato = punto(), punto().contrato
    assert (p.codigo_postal, p.provincia, p.municipio, p.uso, p.peaje) == ("08001", "08", "0193", "01", "R2")
    assert (p.suspendido, p.consumo_anual, p.proxima_lectura, p.numero, p.telemedida) == (True, 12345, HOY, "7", True)
    assert (contrato.comercializador.codigo, contrato.titular_documento) == ("0031", "01234567L")
    assert (contrato.titular_tipo_documento, contrato.titular_nacionalidad) == ("01", "ES")
    assert (contrato.titular, p.contador.presion) == ("Iñaki", Decimal("1.013"))


def test_electricity_has_its_own_codes():
    importar(fila(1, sector="electricidad", titular_documento="X1234567L", titular_tipo_documento="04", esencial="1"))
    assert (punto().contrato.titular_tipo_documento, punto().contrato.esencial) == ("NE", "01")


@pytest.mark.parametrize(
    ("columna", "valor"),
    [
        ("cups", cups(2)[:-2] + "XX"),
        ("estado", "roto"),
        ("comercializador", "0033"),
        ("peaje", "31"),
        ("numero", "12345"),
        ("consumo_anual", "-1"),
        ("contador_presion", "0,0001"),
        ("contador_numero", "1,23457E+11"),
        ("titular_nombre", "BegoÃ±a"),
    ],
)
def test_a_bad_row_is_named_and_the_others_load(columna, valor):
    resumen, (error,) = importar_contenido(tabla(fila(1), fila(2, **{columna: valor}), fila(3)))
    assert error.startswith(f"p.csv, línea 3: Columna «{columna}»: «{valor}»")
    assert resumen.nuevos == PuntoSuministro.objects.count() == 2


def test_a_cups_given_twice_must_agree_even_across_batches(monkeypatch):
    monkeypatch.setattr(puntos, "FILAS_POR_LOTE", 1)
    resumen, (error,) = importar_contenido(tabla(fila(1, uso="01"), fila(2), fila(1, uso="1"), fila(1, uso="02")))
    assert "línea 5" in error and "ya está en la línea 2" in error
    assert (resumen.nuevos, resumen.repetidos, punto().uso) == (2, 1, "01")


def test_an_absent_column_is_left_alone_and_a_blank_clears_only_if_asked():
    importar(fila(1, calle="Mayor", red="R1", contador_numero="1", **CONTRATO))
    assert importar(fila(1, red="", titular_nombre="", multicomercializador="", contador_tipo="")).sin_cambios == 1
    importar(fila(1, red="", titular_nombre="Ana", comercializador="", contador_numero=""), vaciar=True)
    assert (punto().calle, punto().red, punto().contador.numero) == ("Mayor", "", "1")
    assert (Contrato.objects.get().comercializador.codigo, punto().contrato.titular) == ("0031", "Ana")
    cambio = CambioMaestro.objects.get(clave=cups(1))
    assert (cambio.actor, cambio.cambios) == ("ana", {"red": ["R1", ""], "titular_nombre": ["Begoña", "Ana"]})


def test_importing_again_changes_nothing():
    filas = [fila(1, contador_presion="0,02", titular_nacionalidad="", **CONTRATO), fila(2, estado="baja")]
    importar(*filas)
    assert importar(*filas).sin_cambios == 2
    assert CambioMaestro.objects.get().cambios["puntos nuevos"] == [None, 2]


def test_another_retailer_starts_a_contract_with_the_same_holder_and_products():
    importar(fila(1, **CONTRATO))
    for codigo, hasta in (("vigente", None), ("vencido", date(2026, 1, 31))):
        Producto.objects.create(contrato=punto().contrato, codigo=codigo, desde=date(2026, 1, 1), hasta=hasta)
    importar(fila(1, comercializador="32"))
    anterior, actual = Contrato.objects.order_by("pk")
    assert (anterior.hasta, actual.desde, actual.hasta) == (HOY, HOY, None)
    assert (actual.comercializador.codigo, actual.titular) == ("0032", "Begoña")
    assert [producto.codigo for producto in actual.productos.all()] == ["vigente"]


def test_another_holder_inherits_nothing_personal():
    importar(fila(1, telefono="600000001", **CONTRATO))
    importar(fila(1, titular_documento="X1234567L"))
    actual = punto().contrato
    assert (actual.titular, actual.telefono, actual.titular_tipo_documento, actual.cnae) == ("", "", "04", "9820")
    assert Contrato.objects.count() == 2


def test_filling_in_an_unknown_holder_keeps_the_contract():
    importar(fila(1))
    importar(fila(1, **CONTRATO))
    assert Contrato.objects.get().titular_documento == "12345678Z"


def test_the_contract_follows_the_state():
    importar(fila(1, **CONTRATO))
    assert "no se cargan: 1" in importar(fila(1, estado="baja", **CONTRATO)).avisos[0]
    assert punto().contrato is None
    importar(fila(1, comercializador="0032"))
    assert (punto().contrato.desde, punto().contrato.titular_documento) == (HOY, "")


def test_a_new_meter_number_retires_the_old_meter_and_inherits_nothing():
    importar(fila(1, contador_numero="1", contador_tipo="G4"))
    importar(fila(1, contador_numero="2"))
    historia = punto().contadores.order_by("pk").values_list("numero", "tipo", "desde", "hasta")
    assert list(historia) == [("1", "G4", None, HOY), ("2", "", HOY, None)]


def test_a_point_keeps_its_sector():
    importar(fila(1))
    _, (error,) = importar_contenido(tabla(fila(1, sector="electricidad")))
    assert "es un punto de gas" in error


def test_a_new_end_of_works_is_announced(avisos_de_obras):
    importar(*(fila(n, estado="scr", fecha_fin_infraestructura="20/01/2027") for n in (1, 2)))
    importar(*(fila(n, estado="scr", fecha_fin_infraestructura=f"20/0{n}/2027") for n in (1, 2)))
    assert avisos_de_obras == [{"cups": [cups(2)], "actor": "ana"}]


def test_queries_do_not_grow_with_the_rows(django_assert_max_num_queries):
    for agente in ("0031", "0032"):
        with django_assert_max_num_queries(34):
            importar(*(fila(n, comercializador=agente, contador_numero=f"{agente}-{n}", uso="01") for n in range(100)))


def test_agents_are_added_updated_and_logged(tmp_path, capsys):
    fichero = tmp_path / "agentes.csv"
    lineas = ["Código;Sector;Nombre;Activo;Codificación", "31;Gas;Energías;;latin-1", "7;gas;Otra;X;", "x;gas;Mala;;"]
    fichero.write_text("\n".join(lineas), "cp1252")
    with pytest.raises(SystemExit) as salida:
        call_command("importar_agentes", fichero)
    assert salida.value.code == 1 and "agentes.csv, línea 4: Columna «codigo»: «x»" in capsys.readouterr().err
    assert Agente.objects.get(codigo="0007").activo
    assert CambioMaestro.objects.get(operacion="modificación").cambios == {
        "nombre": ["Agente 0031", "Energías"],
        "activo": [True, False],
        "codificacion": ["UTF-8", "ISO-8859-1"],
    }


def test_the_command_prints_a_summary_or_the_cause(tmp_path, capsys):
    with pytest.raises(SystemExit):
        call_command("importar_puntos", tmp_path / "p.csv")
    assert "no existe" in capsys.readouterr().err
    (tmp_path / "p.csv").write_bytes(tabla(fila(1)))
    call_command("importar_puntos", tmp_path / "p.csv")
    assert "Nuevos: 1" in capsys.readouterr().out
