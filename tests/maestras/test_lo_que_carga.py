"""Values that a spreadsheet, an encoding or the other sector's habits have changed."""

import io

import pytest
from django.core.management import call_command
from django.forms import modelform_factory

from maestras.admin.formularios import FormularioDeColumnas, FormularioDeContrato
from maestras.models import Agente, Contador, Contrato, PuntoSuministro
from tests.maestras.fabricas import a_csv, cups, electrico, fila, importar, importar_contenido, punto, rechazo

pytestmark = pytest.mark.usefixtures("maestros")

SEIS = {f"potencia_p{periodo}": 450 for periodo in range(1, 7)}


def test_what_is_certain_is_converted():
    casos = [
        (fila, {"provincia": 8, "municipio": 8019}, "08019"),
        (fila, {"provincia": 8, "municipio": 80193}, "08019"),
        (fila, {"provincia": 28, "municipio": 280796}, "28079"),
        (fila, {"provincia": 28, "municipio": 796}, "0796"),
        (electrico, {"provincia": 28, "municipio": 796}, "280796"),
        (electrico, {"provincia": 8, "municipio": 193}, "080193"),
        (electrico, {"provincia": 9, "municipio": 9059}, "09059"),
        (electrico, {"tipo_via": "RONDA"}, "RD"),
        (electrico, {"tipo_via": "Travesía"}, "TR"),
        (electrico, {"tipo_via": "Plaça"}, "PZ"),
        (electrico, {"tipo_via": "c/"}, "CL"),
        (fila, {"tipo_via": "Avenida"}, "AVDA"),
        (fila, {"tipo_via": "CL"}, "CALLE"),
    ]
    importar(*(de(n, **columnas) for n, (de, columnas, _) in enumerate(casos)))
    guardados = [getattr(punto(n), [*columnas][-1]) for n, (_, columnas, _) in enumerate(casos)]
    assert guardados == [esperado for *_, esperado in casos]


def test_the_stored_province_serves_a_table_without_one():
    importar(fila(1, provincia="08", municipio="08101"), fila(2, municipio="08019"))
    assert importar(fila(1, municipio=8019), fila(2, municipio=8019)).modificados == 1
    assert punto(1).municipio == punto(2).municipio == "08019"


def test_the_rest_is_refused():
    for de, columnas, causa in [
        (fila, {"codigo_postal": "00043"}, "ninguna provincia"),
        (fila, {"titular_codigo_postal": "91349"}, "ninguna provincia"),
        (fila, {"municipio": "8019"}, "qué municipio"),
        (fila, {"numero": "1-mar"}, "es una fecha"),
        (fila, {"calle": "02-may"}, "es una fecha"),
        (fila, {"titular_nombre": "µngel"}, "CSV UTF-8"),
        (fila, {"titular_apellido1": "GarcÃ\xada"}, "CSV UTF-8"),
        (fila, {"telefono": "600000001 / 600000002"}, "no es un teléfono"),
        (fila, {"codigo_contrato": "C-1"}, "24 caracteres"),
        (electrico, {"provincia": "28", "municipio": "079"}, "qué municipio"),
        (electrico, {"tipo_via": "XX"}, "no es un valor admitido"),
        (electrico, {"contador_tipo": "G4"}, "no es un valor admitido"),
        (electrico, {"calle": "Avenida del Alcalde Ramón de la Viña"}, "solo caben 30"),
        (electrico, {"titular_documento": "AB123"}, "de 7 a 14"),
        (electrico, {"potencia_p1": 5, "potencia_p2": 5}, "en vatios (5000)"),
        (electrico, {"potencia_maxima": 15}, "en vatios (15000)"),
        (electrico, {"tarifa": "3.0TD", **SEIS}, "poco para la tarifa"),
        (electrico, {"tarifa": "2.0TD", "potencia_p1": 46000, "potencia_p2": 4600}, "no cabe en la tarifa"),
    ]:
        assert causa in rechazo(de(1, **columnas))


def test_a_holder_abroad_has_that_countrys_postcode():
    importar(electrico(1, titular_pais="Francia", titular_codigo_postal="91349"))


def test_a_dos_file_loses_only_its_spoilt_rows():
    resumen, errores = calles("Ana", "Ángel", "Émile", "González", pagina="cp850")
    assert resumen.nuevos == 1 and sum("CSV UTF-8" in error for error in errores) == 3


def calles(*nombres, pagina):
    filas = [["cups", "sector", "estado", "calle"], *([cups(n), "gas", "baja", uno] for n, uno in enumerate(nombres))]
    return importar_contenido(a_csv(filas, pagina))


def test_a_dos_value_that_looks_clean_is_refused_too():
    for nombre in ("Alcalá", "Alcalá de Henares", "Sáez", "Martí", "MARTÍN", "PERÚ", "Óscar", "Úbeda", "AGÜERO"):
        assert "CSV UTF-8" in calles(nombre, pagina="cp850")[1][0], nombre
    assert len(calles("Muñoz", "Vallès", "Mayor", pagina="cp850")[1]) == 2


@pytest.mark.parametrize("pagina", ["cp1252", "utf-8"])
def test_real_streets_load(pagina):
    nombres = ["Mayor\xa0", "Ca’n Picafort", "Carrer\xa0dels Àngels", "Plaça\xa0d’en Coll", "KÖHLER", "José"]
    assert calles(*nombres, pagina=pagina)[1] == [] and punto(0).calle == "Mayor"


def test_a_small_high_voltage_power_is_taken_only_from_the_admin():
    assert "en vatios (450000)" in rechazo(electrico(1, tarifa="6.1TD", **SEIS))
    importar(electrico(1, tarifa="6.1TD", **SEIS | {"potencia_p6": 450_000}))
    assert "en vatios (2500000)" in rechazo(electrico(1, potencia_p6=2500))
    clase = modelform_factory(Contrato, FormularioDeContrato, ["tarifa", *SEIS])
    clase({"tarifa": "020", **SEIS}, instance=punto().contrato, punto=punto()).save()
    assert importar(electrico(1, tarifa="6.1TD", **SEIS)).sin_cambios == 1


@pytest.mark.parametrize("ya_existe", [False, True])
@pytest.mark.parametrize(
    ("contrato", "kilovatios"),
    [
        ({}, 150),
        ({"estado": "baja"}, 150),
        ({"potencia_p1": 4600, "potencia_p2": 4600}, 630),
        ({"tarifa": "6.1TD", **dict.fromkeys(SEIS, 450_000)}, 2500),
    ],
)
def test_a_highest_power_in_kilowatts_is_refused(contrato, kilovatios, ya_existe):
    if ya_existe:
        importar(electrico(1, **contrato))
    assert f"en vatios ({kilovatios}000)" in rechazo(electrico(1, potencia_maxima=kilovatios, **contrato))
    importar(electrico(1, potencia_maxima=kilovatios * 1000, **contrato))


def test_a_tiny_installation_loads_if_its_contract_fits_in_it():
    importar(electrico(1, potencia_maxima=690, potencia_p1=345, potencia_p2=345))


def test_only_a_spanish_document_gives_a_nationality():
    importar(fila(1, titular_documento="12345678Z"), fila(2, titular_documento="X2345678T"))
    assert [punto(n).contrato.titular_nacionalidad for n in (1, 2)] == ["ES", ""]


@pytest.mark.parametrize("formato", ["csv", "xlsx"])
def test_what_an_earlier_release_stored_blocks_nothing_else(tmp_path, formato):
    Agente.objects.create(codigo="0034", sector="electricidad", nombre="Otra")
    importar(electrico(1, comercializador="33", contador_numero="1"), fila(2, contador_numero="2"))
    PuntoSuministro.objects.update(
        provincia="08", municipio="8019", codigo_postal="00043", tipo_via="RONDA", calle="x" * 36, numero="1-mar"
    )
    Contrato.objects.update(
        codigo="7", telefono="+33612345678", telefono2="no tiene", titular_nombre="µngel", potencia_p1=5, potencia_p2=5
    )
    Contador.objects.update(tipo="G4", modelo="x" * 50)
    call_command("exportar_puntos", tabla := tmp_path / f"p.{formato}", stdout=io.StringIO())
    resumen, errores = importar_contenido(tabla.read_bytes())
    assert (resumen.sin_cambios, errores) == (2, [])
    assert importar(electrico(1, comercializador="34"), fila(2, piso="2")).modificados == 2


def test_the_admin_reads_an_address_as_a_table_does():
    importar(electrico(1))
    campos = ["provincia", "municipio", "codigo_postal", "tipo_via"]
    clase = modelform_factory(PuntoSuministro, FormularioDeColumnas, campos)

    def tecleado(*valores):
        return clase(dict(zip(campos, valores, strict=True)), instance=punto(), punto=punto())

    assert tecleado("08", "8019", "8001", "Ronda").save(commit=False).direccion[:4] == ("08", "08019", "08001", "RD")
    assert set(tecleado("28", "79", "91349", "XX").errors) == set(campos[1:])
