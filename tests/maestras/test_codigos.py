import re
import tomllib

import pytest

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Codigo
from maestras.tablas import catalogo, cnmc
from maestras.tablas.codigos import Codigos, cargar_codigos


def test_the_xsd_decides_which_codes_exist(maestros):
    codigos = Codigos()
    assert {codigo for codigo, _ in codigos.opciones("peaje")} == set(cnmc.valores_permitidos("A138", "TollType"))
    assert codigos.etiqueta("peaje", "11") == ""
    assert codigos.etiqueta("rechazo_gas", "R28")
    assert set(Codigo.objects.values_list("tabla", flat=True)) == set(catalogo.tablas())
    assert not Codigo.objects.filter(etiqueta__contains="\ufffd").exists()


def test_each_process_offers_the_codes_listed_for_it(maestros, settings):
    listas = tomllib.loads((settings.RECURSOS / "fixtures" / "codigos.toml").read_text("utf-8"))["procesos"]
    codigos = Codigos()
    for tabla, procesos in listas.items():
        for proceso, lista in procesos.items():
            assert {codigo for codigo, _ in codigos.opciones(tabla, proceso)} == set(lista.split())
    assert codigos.opciones("cierre_gas", "A1_42") == codigos.opciones("cierre_gas")


def test_labels_keep_their_placeholders_and_are_read_once(maestros, django_assert_num_queries):
    codigos = Codigos()
    with django_assert_num_queries(1):
        codigos.precargar("rechazo_gas", "tarifa")
        assert codigos.etiqueta("rechazo_gas", "R74") == "Error de integridad: @replace@"
        assert codigos.rotulo("rechazo_gas", "R74") == "R74 · Error de integridad: …"
        assert codigos.rotulo("tarifa", "999") == "999"


def test_loading_again_keeps_edits_and_retires_old_codes(maestros):
    Codigo.objects.filter(codigo="R29").update(etiqueta="Nuestra", procesos=["A3"], activo=False)
    Codigo.objects.filter(codigo="R34").delete()
    antiguo = Codigo.objects.create(tabla="peaje", codigo="11", etiqueta="Antiguo")
    propio = Codigo.objects.create(tabla="marca_aparato", codigo="998", etiqueta="Nueva marca")
    cargar_codigos()
    assert Codigo.objects.filter(codigo="R29", etiqueta="Nuestra", procesos=["A3"], activo=False).exists()
    assert Codigo.objects.filter(codigo="R34").exists()
    assert [Codigo.objects.get(pk=codigo.pk).activo for codigo in (antiguo, propio)] == [False, True]


@pytest.mark.parametrize(
    ("campo", "esquema", "tabla"),
    [
        ("result", "A242", "resultado_gas"),
        ("result", "A348.xsd", "resultado_reclamacion"),
        ("informationtype", "A2542", "informacion_gas"),
        ("informationtype", "A2648", "informacion_aportada"),
        ("CodigoMotivo", "Rechazo", "rechazo_electricidad"),
        ("CodigoMotivo", "IncidenciasATRDistribuidor", "incidencia_electricidad"),
        ("annulmentreason", "A146", "motivo_anulacion"),
        ("cups", "A142", None),
    ],
)
def test_a_field_finds_its_table(campo, esquema, tabla):
    assert catalogo.tabla_de_campo(campo, esquema) == tabla


def test_claim_tables_hold_only_what_the_xsd_allows():
    assert {s["code"] for s in cnmc.subtipos_de_reclamacion()} == set(cnmc.valores_permitidos("A148", "ClaimSubtype"))
    assert all(re.fullmatch(r"\d{7}", codigo) for codigo, _ in cnmc.detalles_de_resolucion())
    assert ("02", "FACTURACIÓN Y MEDIDA") in cnmc.tipos_de_reclamacion()


def test_a_configured_folder_must_have_readable_schemas(settings, tmp_path):
    settings.CARPETA_XSD = str(tmp_path)
    with pytest.raises(ErrorDeNegocio, match=r"Falta el esquema A142\.xsd"):
        cnmc.ruta_xsd("A142")
    (tmp_path / "A142.xsd").write_text("<schema")
    with pytest.raises(ErrorDeNegocio, match="No se puede leer"):
        cnmc.valores_permitidos("A142", "TollType")
