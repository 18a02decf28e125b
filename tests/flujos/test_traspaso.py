"""Whatever the table of points takes, the offer to the retailer of last resort carries whole."""

import re
from html import escape
from io import BytesIO

import pytest

from atr.demo import datos
from atr.servicios.desde_tabla import abrir_tabla, tramitar_tabla
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contrato, PuntoSuministro
from maestras.registro.columnas import LECTORES, lector_de
from maestras.tablas.codigos import Codigos
from tests.installation import CLERK, OLD
from tests.procesos.electricidad.cases import household, on
from tests.procesos.kinds import END_OF_CONTRACT, RIPE, transfer

# They say which point it is, what may be done with it, or which terms go together.
FIXED = re.compile(r"cups|sector|estado|con_impago|multicomercializador|potencia_.*|.*codigo_postal|titular_pais")
OF_ONE_SECTOR = {"gas": re.compile(r"autoconsumo_.*"), "electricidad": re.compile("$")}
DATES = re.compile(r"fecha_.*|.*_desde|.*_hasta|proxima_lectura")


def candidates(longest):
    for length in range(160, 0, -1) if longest else range(1, 161):
        nines = "9" * length
        yield from (("Ñ&<" * length)[:length], f"{nines},9999990", f"{nines},999", f"{nines},99", nines)
        yield from (f"a@b.{'e' * length}", f"+49 {nines}")


def extremes(sector, longest):
    """For each column that is typed, the longest or the shortest value that its reader takes."""
    row, codes = {}, Codigos()
    for column in LECTORES:
        if FIXED.fullmatch(column) or DATES.fullmatch(column) or OF_ONE_SECTOR[sector].fullmatch(column):
            continue
        reader = lector_de(column, sector, codes)
        for value in candidates(longest):
            try:
                reader(value)
            except ErrorDeNegocio:
                continue
            row[column] = value
            break
    row |= dict.fromkeys(("municipio", "titular_municipio"), "280796" if longest else "796")
    return row | {"titular_provincia": "28", "titular_codigo_postal": "52999" if longest else "1000"}


def carried(out, point):
    """The texts of the register that went out."""
    sent = {element.text for message in out for element in message.root.iter()}
    rows = {"": point, "contrato.": point.contratos.first(), "contador.": point.contador}
    return {prefix + name for prefix, row in rows.items() for name, value in vars(row).items() if str(value) in sent}


@pytest.mark.parametrize("longest", [True, False])
def test_a_gas_point_passes_to_the_cur(relevo, longest):
    row = extremes("gas", longest) | {"titular_documento": datos.nif(1), "contador_digitos": 11}
    relevo.gas_points(1, **row)
    out = relevo.exchange(END_OF_CONTRACT.message())
    relevo.go_to(RIPE)
    relevo.act(transfer().identificador, "activar", lectura=9)
    out += relevo.sent()
    assert {"A1350", "A1550", "A15S50"} <= {message.kind for message in out}
    assert carried(out, relevo.point(1)) >= {
        *("calle", "numero", "piso", "tipo_via", "red", "contador.modelo", "contador.numero", "contador.tipo"),
        *("contrato.codigo", "contrato.contacto_nombre", "contrato.titular_calle", "contrato.correo"),
    }


@pytest.mark.parametrize("longest", [True, False])
def test_an_electricity_point_passes_to_the_cor(relevo, longest):
    row = extremes("electricidad", longest) | {"tipo_via": "Ronda", "titular_tipo_via": "avda."}
    row |= {"autoconsumo_tipo": "12", "autoconsumo_subseccion": "21", "autoconsumo_tecnologia": "b11"}
    row |= {"autoconsumo_tipo_instalacion": "01", "autoconsumo_esquema_medida": "A", "tipo_cups": "01"}
    household(relevo, **row | {"autoconsumo_colectivo": "N", "titular_tipo_documento": "PS"})
    holder = escape(relevo.point(1).contrato.titular_documento).encode()
    out = relevo.exchange(OLD.b1(1, 1, "02").replace(datos.nif(1).encode(), holder).replace(b">NI<", b">PS<"))
    out += on(relevo, "2026-12-30")
    assert out.one("01 SolicitudTraspasoCOR").all("TipoVia") == ["AV", "RD"]
    assert out.one("05 ActivacionTraspasoCOR")["PotInstaladaGen"]
    assert carried(out, relevo.point(1)) >= {
        *("calle", "numero", "piso", "aclarador", "codigo_pm", "contador.modelo", "contador.precinto"),
        *("contrato.titular_documento", "contrato.titular_calle", "contrato.correo"),
    }


def test_an_offer_mends_what_an_earlier_release_stored_as_typed(relevo):
    household(relevo)
    PuntoSuministro.objects.update(tipo_via="RONDA", municipio="0796")
    Contrato.objects.update(telefono="34600000009", telefono2="+33612345678")
    offer = relevo.exchange(OLD.b1(1, 1, "02")).one("01 SolicitudTraspasoCOR")
    assert (offer["TipoVia"], offer["Municipio"]) == ("RD", "280796")
    assert [*zip(offer.all("PrefijoPais"), offer.all("Numero"), strict=True)][-2:] == [
        ("34", "600000009"),
        ("33", "612345678"),
    ]


def test_a_gas_offer_gives_a_stored_municipality_its_zero(relevo):
    relevo.gas_points(1)
    PuntoSuministro.objects.update(provincia="08", municipio="8019")
    assert relevo.exchange(END_OF_CONTRACT.message()).one("A1350")["city"] == "08019"


def test_a_table_of_actions_sends_no_spoilt_text(relevo):
    relevo.configure(revision_manual=["A1_04"])
    END_OF_CONTRACT.start(relevo)
    content = f"id;accion;motivo;texto\n{END_OF_CONTRACT.id()};rechazar;R29;Es de Muñoz".encode("cp850")
    (row,) = tramitar_tabla(abrir_tabla(BytesIO(content), "t.csv"), actor=CLERK)
    assert "CSV UTF-8" in row.error and relevo.state(END_OF_CONTRACT.id()) == "recibida"
