import csv
import random
import threading
import time
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.core.management import call_command
from django.db import connection, transaction

from maestras.exportacion import celdas
from maestras.exportacion.movimientos import hoja_de_movimientos
from maestras.exportacion.puntos import hoja_de_puntos
from maestras.herramientas.hojas import escritor
from maestras.models import (
    Agente,
    Apunte,
    Autoconsumo,
    Codigo,
    Contador,
    Contrato,
    Lectura,
    Movimiento,
    PuntoSuministro,
)
from maestras.registro.aplicacion import Medida, NuevoContrato
from maestras.registro.tabla_de_puntos import COLUMNAS, GRUPOS, filas_de
from tests.maestras.fabricas import HOY, activar, cups, electrico, fila, importar, importar_contenido, punto

pytestmark = pytest.mark.usefixtures("maestros")
en_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")

TODO = """con_impago=S provincia=08 municipio=08019 codigo_postal=08001 tipo_via=CL calle=Cañada numero=3-5 portal=1
escalera=A piso=03 puerta=1/2 poblacion=08019000101 duplicador=BIS tipo_aclarador=KM aclarador=12,5 peaje=R2
consumo_anual=12345 caudal_diario=999999999,9999999 caudal_horario=0 presion_salida=1,013 gasinera=00 cae=ES0001 uso=01
telemedida=N metodo_facturacion=2 red=1E5 multicomercializador=S fecha_fin_infraestructura=1/2/2027
proxima_lectura=2/1/2027 fecha_inspeccion=3/4/2024 resultado_inspeccion=01 tension=06 potencia_maxima=9200
corrector_numero=007 corrector_modelo=Uno corrector_tipo=02 corrector_propiedad=10
referencia_catastral=12345678901234567890 referencia_finca=1234567AB1234C codigo_pm=ES0999000000000001AA1P
fecha_alta_pm=1/1/2020 tipo_punto_medida=05 telegestion=01 modo_lectura=4 periodicidad_facturacion=01
codigo_contrato=000000000077 comercializador=0033 titular_documento=01234567L titular_tipo_documento=NI
titular_nacionalidad=FR titular_nombre=Ana titular_apellido1=D'Or titular_apellido2=Peña titular_tipo_persona=F
telefono=+34600000001 telefono2=600000002 telefono3=0033600000003 fax=910000000 correo=a@example.com idioma=01
telefono4=600000014 telefono5=600000015 contacto_correo=b@example.com contacto_telefono2=600000022
contacto_telefono3=600000023 contacto_telefono4=600000024 contacto_telefono5=600000025
vivienda_habitual=N contacto_nombre=Luis contacto_telefono=600000004 titular_provincia=45 titular_municipio=451685
titular_codigo_postal=45001 titular_tipo_via=AV titular_calle=Sol titular_numero=1 titular_portal=2 titular_escalera=3
titular_piso=4 titular_puerta=5 titular_poblacion=45168000101 titular_duplicador=B titular_tipo_aclarador=SN
titular_aclarador=Nave titular_pais=España titular_apartado=00012 cnae=0111 esencial=01 protegido=1 tarifa=019
potencia_p1=0 potencia_p2=2 potencia_p3=3 potencia_p4=4 potencia_p5=5 potencia_p6=16000 fecha_cambio_potencia=5/6/2025
control_potencia=1 tipo_contrato=02 contrato_hasta=1/3/2027 bono_social=N fecha_esencial=1/1/2021
consumo_estimado=1,5 tipo_cups=01 contrato_desde=1/3/2020 contador_modelo=M contador_tipo=CG
contador_numero=123456789012345678 contador_propiedad=1 contador_presion=0,02 contador_digitos=6 contador_marca=032
contador_equipo=L03 contador_precinto=0001 contador_fabricacion=2019 contador_discriminacion=A contador_desde=1/3/2020
autoconsumo_cau=ES0999000000000001AA1FA000 autoconsumo_tipo=12 autoconsumo_subseccion=21 autoconsumo_colectivo=N
autoconsumo_cil=ES0999000000000001AA1F001 autoconsumo_tecnologia=b11 autoconsumo_combustible=Sol
autoconsumo_potencia=3125 autoconsumo_tipo_instalacion=01 autoconsumo_esquema_medida=A
autoconsumo_servicios_auxiliares=N autoconsumo_unico_contrato=S autoconsumo_referencia_catastral=0234567AB1234C0001DE"""
COMPLETA = electrico(1, estado="cortado", cups_principal=cups(2) + "0F", **dict(par.split("=") for par in TODO.split()))
TEXTOS = ["=1+1", '="7"', "'=A1", "@a", "-", "NULL", "#N/A", "007", "3-4", "<r>&</r>", "_x0041_", 'a;"b"', "1.5"]


def registro():
    return list(filas_de(PuntoSuministro.objects.all()))


def exportar(orden, ruta, *opciones):
    call_command(orden, ruta, *opciones)
    return ruta


def filas_de_csv(ruta):
    with ruta.open(encoding="utf-8-sig", newline="") as fichero:
        return list(csv.DictReader(fichero, delimiter=";"))


def test_every_field_that_is_a_fact_has_a_column():
    sin_columna = {
        campo.name
        for modelo, grupo in GRUPOS.items()
        for campo in modelo._meta.fields
        if campo.name not in grupo.values()
    }
    assert sin_columna == {
        "id",
        "punto",
        "contrato",
        "hasta",
        "posicion",
        "otros_datos",
        "potencias_ilegibles",
    }


@pytest.mark.parametrize("formato", ["csv", "xlsx"])
def test_an_export_builds_the_same_register_from_nothing(tmp_path, formato):
    importar(COMPLETA, fila(2, estado="baja"), *(fila(n) for n in range(3, 3 + len(TEXTOS))))
    for numero, texto in enumerate(TEXTOS, 3):
        PuntoSuministro.objects.filter(cups=cups(numero)).update(calle=texto)
    antes = registro()
    assert [columna for columna, valor in zip(COLUMNAS, antes[0], strict=True) if valor in (None, "")] == []
    contenido = exportar("exportar_puntos", tmp_path / f"p.{formato}").read_bytes()
    for modelo in (Apunte, Autoconsumo, Contador, Contrato, PuntoSuministro):
        modelo.objects.all().delete()
    resumen, errores = importar_contenido(contenido)
    assert (errores, resumen.avisos, registro()) == ([], [], antes)


@pytest.mark.parametrize("formato", ["csv", "xlsx"])
def test_what_only_a_message_or_the_admin_could_store_loads_again_unchanged(tmp_path, formato):
    importar(COMPLETA)
    Autoconsumo.objects.create(contrato=punto().contrato, cau="OTRO", tipo="11", subseccion="10")
    Contador.objects.create(punto=punto(), numero="2", posicion=2)
    Codigo.objects.filter(tabla="tarifa").update(activo=False)
    PuntoSuministro.objects.update(tipo_via="Calle", municipio="79", piso="Ático", calle="Dos  espacios", red="7.0")
    Contrato.objects.update(correo="no tiene", fecha_esencial=date(1900, 1, 1), titular_nacionalidad="", cnae="A")
    resumen, errores = importar_contenido(exportar("exportar_puntos", tmp_path / f"p.{formato}").read_bytes())
    assert (errores, resumen.sin_cambios, resumen.repetidos, Autoconsumo.objects.count()) == ([], 1, 0, 2)


def test_no_text_becomes_a_formula_or_a_number(tmp_path):
    importar(fila(1, calle="=1+1", codigo_postal="08001", numero="3-5"))
    (en_csv,) = filas_de_csv(exportar("exportar_puntos", tmp_path / "p.csv"))
    assert (en_csv["calle"], en_csv["codigo_postal"], en_csv["numero"]) == ("'=1+1", '="08001"', '="3-5"')
    _, en_xlsx = openpyxl.load_workbook(exportar("exportar_puntos", tmp_path / "p.xlsx")).active.rows
    assert {(celda.data_type, celda.number_format) for celda in en_xlsx if celda.value} == {
        ("s", "@"),
        ("s", "General"),
    }


@pytest.mark.parametrize("modulo", [celdas, escritor], ids=["counted first", "grown meanwhile"])
def test_more_rows_than_a_sheet_holds_leave_the_earlier_file(tmp_path, monkeypatch, capsys, modulo):
    importar(fila(1), fila(2))
    monkeypatch.setattr(modulo, "MAX_FILAS_XLSX", 1)
    (tmp_path / "p.xlsx").write_text("anterior")
    with pytest.raises(SystemExit):
        exportar("exportar_puntos", tmp_path / "p.xlsx")
    assert "CSV" in capsys.readouterr().err
    assert [ruta.read_text() for ruta in tmp_path.iterdir()] == ["anterior"]


@pytest.mark.parametrize(
    ("nombre", "opciones", "causa"),
    [("m.txt", [], ".csv o en .xlsx"), ("no/m.csv", [], "no: no existe"), ("m.csv", ["--desde=-1"], "«-1»")],
)
def test_a_wrong_command_writes_nothing(tmp_path, capsys, nombre, opciones, causa):
    with pytest.raises(SystemExit):
        exportar("exportar_movimientos", tmp_path / nombre, *opciones)
    assert causa in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_billing_gets_the_movements_after_the_number_that_it_has(tmp_path, capsys):
    importar(fila(1, comercializador="31", peaje="R2"), electrico(2, potencia_p1=4600))
    nuevo = NuevoContrato(Agente.objects.get(codigo="0032"), "C")
    activar(1, nuevo_contrato=nuevo, punto={"peaje": "R3"}, medida=Medida(lecturas=[Lectura(fecha=HOY, valor=0)]))
    (cambio,) = filas_de_csv(exportar("exportar_movimientos", tmp_path / "m.csv"))
    columnas = ("id", "fecha", "comercializador_anterior", "comercializador", "lectura", "tipo_lectura", "cambios")
    assert [cambio[c] for c in columnas] == [
        "A1_42/0032/1",
        "03/12/2026",
        '="0031"',
        '="0032"',
        "0",
        "real",
        "codigo_contrato: (vacío) → C; contrato_desde: (vacío) → 03/12/2026; peaje: R2 → R3",
    ]
    assert f"--desde {cambio['numero']}." in capsys.readouterr().out
    activar(2, medida=Medida(lecturas=[Lectura(fecha=HOY, p1=Decimal("1.50"), p3=30)]))
    (otro,) = filas_de_csv(exportar("exportar_movimientos", tmp_path / "m.csv", "--desde", cambio["numero"]))
    assert [otro[c] for c in ("cups", "potencia_p1", "lectura_p1", "lectura_p2", "lectura_p3")] == [
        cups(2),
        "4600",
        "1,5",
        "",
        "30",
    ]
    assert filas_de_csv(exportar("exportar_movimientos", tmp_path / "m.csv", "--desde", otro["numero"])) == []


def en_otra_conexion(trabajo, *args):
    def correr():
        try:
            trabajo(*args)
        finally:
            connection.close()

    (hilo := threading.Thread(target=correr)).start()
    return hilo


@en_postgresql
@pytest.mark.django_db(transaction=True)
def test_a_reader_misses_no_movement_and_sees_none_twice_while_others_commit():
    escritores, vueltas, vistos = range(4), 10, []
    importar(*map(fila, escritores))

    def escribir(numero):
        azar = random.Random(numero)
        for vuelta in range(vueltas):
            with transaction.atomic():
                activar(numero, punto={"consumo_anual": vuelta})
                # Without the lock, a later number would now be committed first.
                time.sleep(azar.choice([0, 0.04]))
                transaction.set_rollback(vuelta == 5)

    def leer():
        vistos.extend([fila[0] for fila in hoja_de_movimientos("csv", vistos[-1] if vistos else 0).filas])

    hilos = [en_otra_conexion(escribir, numero) for numero in escritores]
    while any(hilo.is_alive() for hilo in hilos):
        leer()
    leer()
    assert vistos == list(Movimiento.objects.order_by("pk").values_list("pk", flat=True))
    assert len(vistos) == len(escritores) * (vueltas - 1)


@en_postgresql
@pytest.mark.django_db(transaction=True)
def test_an_export_is_of_one_moment():
    importar(*(fila(numero, comercializador="31") for numero in range(1100)))
    filas = iter(hoja_de_puntos("csv").filas)
    next(filas)
    en_otra_conexion(importar, fila(1099, comercializador="32")).join()
    assert punto(1099).contrato.comercializador.codigo == "0032"
    assert {una[COLUMNAS.index("comercializador")] for una in filas} == {"0031"}
