"""A3, the electricity alta."""

import pytest

from atr.demo import datos
from tests.installation import NEW, US
from tests.procesos.kinds import POWER_ALTA, due, update_point

ID = POWER_ALTA.id()
HIGH_VOLTAGE = {"tarifa": "020", "potencias": (30_000,) * 6}
METER = {
    "contador_numero": "E1",
    "contador_tipo": "CG",
    "contador_marca": "132",
    "contador_equipo": "L03",
    "contador_propiedad": "1",
    "contador_precinto": "P1",
    "contador_fabricacion": 2026,
}
READINGS = {"contador_discriminacion": "9", "tipo_lectura": "30", "lectura_p1": "1,5", "lectura_p3": 0}
PHONE = {"PrefijoPais": "34", "Numero": "600000000"}
GENERATOR = {
    "PotInstaladaGen": 4000,
    "TipoInstalacion": "01",
    "EsquemaMedida": "A",
    "UTM": {"X": "440000", "Y": "4470000", "Huso": "30"},
    "TitularRepresentanteGen": {
        "IdTitular": {"TipoIdentificador": "NI", "Identificador": datos.nif(2)},
        "Nombre": {"RazonSocial": "Tejado Solar"},
        "Telefono": [PHONE, PHONE],
    },
}
CAU = {"CAU": datos.cups(1) + "0FA000", "TipoAutoconsumo": "12", "TipoSubseccion": "21"}


def asks(mode, day=None):
    return {"DatosSolicitud": {"IndActivacion": mode, "FechaPrevistaAccion": day}}


def activate(relevo, **fields):
    relevo.act(ID, "activar", **fields)
    return relevo.sent().one("05 ActivacionAlta")


@pytest.mark.parametrize(
    ("fields", "voltage", "day", "limit"),
    [
        ({}, "06", "2026-12-10", "2026-12-14"),
        (asks("L", "2020-01-01"), "45", "2026-12-10", "2026-12-14"),
        (asks("F", "2026-12-29Z"), "06", "2026-12-29", "2026-12-29"),
        (HIGH_VOLTAGE, "15", "2026-12-10", "2026-12-18"),
        (HIGH_VOLTAGE | asks("F", "2026-12-16"), "44", "2026-12-16", "2026-12-18"),
    ],
)
def test_the_limit_follows_the_voltage_and_a_later_fixed_date(relevo, fields, voltage, day, limit):
    relevo.power_points(1, tension=voltage)
    answer = relevo.exchange(POWER_ALTA.message(**fields)).one("02 AceptacionAlta")
    assert (answer["FechaActivacionPrevista"], answer["TipoActivacionPrevista"]) == (day, "C0")
    assert due(relevo, ID) == (limit, "activacion")


def test_an_empty_date_is_a_missing_date(relevo):
    relevo.power_points(1)
    message = POWER_ALTA.message(**asks("F", "2026-12-29")).replace(b">2026-12-29<", b"><")
    assert relevo.exchange(message).one("02 Rechazo").all("CodigoMotivo") == ["85"]


def test_powers_are_read_by_their_period_and_not_by_their_place(relevo):
    relevo.power_points(1)
    message = POWER_ALTA.message(tarifa="019", potencias=("+020000", *[19_000] * 5))
    swapped = message.replace(b'"1"', b'"0"').replace(b'"6"', b'"1"').replace(b'"0"', b'"6"')
    assert relevo.exchange(swapped).one("02 AceptacionAlta")["TarifaATR"] == "019"


def test_step_05_carries_the_contract_and_the_main_measuring_point(relevo):
    POWER_ALTA.start(relevo)
    update_point(relevo, modo_lectura="1")
    done, contract = activate(relevo), relevo.point(1).contrato
    header = ("CodigoREEEmpresaEmisora", "CodigoREEEmpresaDestino", "CodigoDelProceso", "CodigoDeSolicitud")
    assert [done[field] for field in header] == [US, NEW.codigo, "A3", "000000000001"]
    assert (done["CodContrato"], done.all("Potencia")) == (contract.codigo, ["3450", "3450"])
    assert (done["Funcion"], done["ModoLectura"], done["TipoPM"], done.all("Aparato")) == ("P", "1", "05", [])
    assert (done["IndEsencial"], done["FechaUltimoMovimientoIndEsencial"]) == ("00", "2026-12-03")
    assert (relevo.point(1).estado, contract.comercializador.codigo) == ("en_servicio", NEW.codigo)


def test_step_05_gives_back_what_the_request_held(relevo):
    essential = {"IndEsencial": "01", "FechaUltimoMovimientoIndEsencial": "2026-05-01"}
    contract = {"FechaFinalizacion": "2027-06-30", "RefCatastro": "A" * 20, "CUPSPrincipal": datos.cups(2)}
    contract["Autoconsumo"] = {"DatosCAU": [CAU | {"DatosInstGen": [GENERATOR, GENERATOR]}, CAU]}
    company = {"Nombre": {"RazonSocial": "Horno del Ensayo"}, "Telefono": [PHONE, PHONE]}
    POWER_ALTA.start(relevo, DatosSolicitud=essential, Contrato=contract, Cliente=company)
    done = activate(relevo, tecnologia_generador="b11")
    assert {name: done[name] for name in essential} == essential
    assert (done["FechaFinalizacion"], done["CUPSPrincipal"], len(done.all("CAU"))) == ("2027-06-30", datos.cups(2), 2)
    assert (done.all("TecGenerador"), done.all("RazonSocial")) == (["b11"] * 2, ["Tejado Solar"] * 2)
    assert relevo.point(1).contrato.titular == "Horno del Ensayo"


def test_a_generator_whose_technology_is_not_given_is_left_out(relevo):
    POWER_ALTA.start(relevo, Contrato={"Autoconsumo": {"DatosCAU": CAU | {"DatosInstGen": GENERATOR}}})
    done = activate(relevo)
    assert (done["CAU"], done.all("DatosInstGen")) == (CAU["CAU"], [])


def test_the_meter_and_its_readings_go_in_when_staff_give_them_whole(relevo):
    POWER_ALTA.start(relevo)
    assert "contador_marca" in relevo.refuses(ID, "activar", contador_numero="E1")
    assert "tipo_lectura" in relevo.refuses(ID, "activar", lectura=5, **METER)
    assert "lectura_p4" in relevo.refuses(ID, "activar", lectura_p4=5, **METER, **READINGS)
    done = activate(relevo, **METER, **READINGS)
    assert (done.all("Periodo"), done.all("UltimaLecturaFirme")) == (["91", "93"], ["1.5", "0"])
    assert done["NumeroSerie"] == relevo.point(1).contador.numero == "E1"
