"""A3, the alta."""

from datetime import date
from decimal import Decimal

import pytest

from atr.demo import datos
from maestras.models import Codigo, Movimiento
from maestras.tablas import cnmc
from maestras.tablas.codigos import Codigos, cargar_codigos
from tests.installation import NEW, US
from tests.procesos.electricidad.cases import A3, CAU, GENERATOR, PHONE, activate, asks, block, body, self_consumption
from tests.procesos.kinds import POWER_ALTA, due, update_point

ID = A3
HIGH_VOLTAGE = {"tarifa": "020", "potencias": (30_000,) * 6}
ADDRESS = {"Pais": "España", "Provincia": "08", "Municipio": "08019", "CodPostal": "08001"}
ADDRESS |= {"Via": {"TipoVia": "AV", "Calle": "del Mar", "NumeroFinca": "7", "Piso": "003", "Puerta": "IZQ"}}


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


def test_steps_02_and_05_take_the_points_own_settings_before_the_defaults(relevo):
    relevo.power_points(1, modo_lectura="1")
    accepted = relevo.exchange(POWER_ALTA.message(potencias=(3450, 4600))).one("02 AceptacionAlta")
    powers = "PotenciasContratadas[Potencia1=3450 Potencia2=4600]"
    assert body(accepted) == (
        "DatosAceptacion[FechaAceptacion=2026-12-03 ActuacionCampo=S] "
        f"Contrato[CondicionesContractuales[TarifaATR=018 {powers}] "
        "TipoActivacionPrevista=C0 FechaActivacionPrevista=2026-12-10]"
    )
    relevo.go_to("2026-12-09")
    done, contract = activate(relevo, ID), relevo.point(1).contrato
    header = [US, NEW.codigo, "A3", "05", "000000000001", "01", "2026-12-09T10:00:00", datos.cups(1) + "0F"]
    assert [field.text for field in done.root[0]] == header
    assert body(done) == (
        "DatosActivacion[Fecha=2026-12-09 IndEsencial=00 FechaUltimoMovimientoIndEsencial=2026-12-09] "
        f"Contrato[IdContrato[CodContrato={contract.codigo}] TipoContratoATR=01 CondicionesContractuales[TarifaATR=018 "
        f"PeriodicidadFacturacion=01 TipodeTelegestion=01 {powers} TensionDelSuministro=06]] "
        f"PuntosDeMedida[PuntoDeMedida[CodPM={datos.cups(1)}1P TipoMovimiento=A TipoPM=05 ModoLectura=1 Funcion=P "
        "FechaVigor=2026-12-09 FechaAlta=2026-12-09]]"
    )
    assert (relevo.point(1).estado, contract.comercializador.codigo) == ("en_servicio", NEW.codigo)
    assert (Movimiento.objects.get().solicitud, contract.bono_social) == (ID, False)


def test_step_05_gives_back_what_the_request_held(relevo):
    essential = {"IndEsencial": "01", "FechaUltimoMovimientoIndEsencial": "2026-05-01"}
    owner = {"IdTitular": {"TipoIdentificador": "NI", "Identificador": datos.nif(2)}, "Telefono": PHONE}
    generator = GENERATOR | {"SSAA": "N", "UTM": {"X": "440000", "Y": "4470000", "Huso": "30"}}
    generator["TitularRepresentanteGen"] = owner | {"Nombre": {"RazonSocial": "Tejado Solar"}}
    contract = {"FechaFinalizacion": "2027-06-30", "RefCatastro": "A" * 20, "RefCatastroFinca": "B" * 14}
    contract |= {"TipoContratoATR": "03", "CUPSPrincipal": datos.cups(2)} | self_consumption(generator, Colectivo="N")
    contract["Autoconsumo"]["DatosSuministro"] = {"TipoCUPS": "01"}
    POWER_ALTA.start(relevo, DatosSolicitud=essential, Contrato=contract)
    done = activate(relevo, ID, tecnologia_generador="b11")
    assert {name: done[name] for name in essential} == essential
    assert block(done, "Contrato").partition("] ")[2].partition(" CondicionesContractuales")[0] == (
        f"FechaFinalizacion=2027-06-30 RefCatastro={'A' * 20} RefCatastroFinca={'B' * 14} "
        f"Autoconsumo[DatosSuministro[TipoCUPS=01] DatosCAU[CAU={CAU['CAU']} TipoAutoconsumo=12 TipoSubseccion=21 "
        "Colectivo=N DatosInstGen[TecGenerador=b11 PotInstaladaGen=4000 TipoInstalacion=01 EsquemaMedida=A SSAA=N "
        "UTM[X=440000 Y=4470000 Huso=30] TitularRepresentanteGen[IdTitular[TipoIdentificador=NI "
        f"Identificador={datos.nif(2)}] Nombre[RazonSocial=Tejado Solar] Telefono[PrefijoPais=34 Numero=600000000]]]]] "
        f"TipoContratoATR=03 CUPSPrincipal={datos.cups(2)}"
    )


def test_the_register_keeps_the_holder_and_the_terms_in_electricitys_own_codes(relevo):
    customer = {
        "IdCliente": {"TipoIdentificador": "NE", "Identificador": "X02345678T", "TipoPersona": "F"},
        "Nombre": {"NombreDePila": "Ada", "PrimerApellido": "Roe"},
        "Telefono": [PHONE, {"PrefijoPais": "33", "Numero": "612345678"}],
        "CorreoElectronico": "ada@example.org",
        "IndicadorTipoDireccion": "F",
        "Direccion": ADDRESS,
    }
    POWER_ALTA.start(relevo, Cliente=customer, Contrato={"ConsumoAnualEstimado": "3500.5"})
    activate(relevo, ID)
    point = relevo.point(1)
    expected = {
        "titular_tipo_documento": "NE",
        "titular_documento": "X2345678T",
        "titular_tipo_persona": "F",
        "titular": "Ada Roe",
        "telefono": "600000000",
        "telefono2": "+33 612345678",
        "correo": "ada@example.org",
        "contacto_nombre": "Martín Soler",
        "contacto_telefono": "600000001",
        "titular_pais": "España",
        "cnae": "9820",
        "esencial": "00",
        "fecha_esencial": date(2026, 12, 3),
        "tarifa": "018",
        "vatios": [3450, 3450],
        "tipo_contrato": "01",
        "consumo_estimado": Decimal("3500.5"),
    }
    assert {column: getattr(point.contrato, column) for column in expected} == expected
    assert " ".join(filter(None, point.contrato.domicilio)) == "08 08019 08001 AV del Mar 7 003 IZQ"
    assert (point.codigo_pm, point.fecha_alta_pm, point.piso) == (f"{point.cups}1P", date(2026, 12, 3), "")


def test_the_supplys_own_address_completes_the_points(relevo):
    relevo.power_points(
        1, provincia="08", municipio="08019", codigo_postal="08001", tipo_via="AV", calle="del Mar", numero="7"
    )
    relevo.receive(POWER_ALTA.message(Cliente={"Direccion": ADDRESS}))
    activate(relevo, ID)
    assert (relevo.point(1).piso, relevo.point(1).puerta, relevo.point(1).contrato.domicilio) == ("003", "IZQ", None)


def test_a_generator_that_lacks_a_field_is_flagged_and_the_action_asks_for_it(relevo):
    POWER_ALTA.start(relevo, Contrato=self_consumption(GENERATOR, GENERATOR | {"EsquemaMedida": None}, GENERATOR))
    assert "generador" in relevo.request(ID).aviso
    assert "tecnologia_generador" in relevo.refuses(ID, "activar")
    assert "esquema_medida_2" in relevo.refuses(ID, "activar", tecnologia_generador="b11")
    done = activate(relevo, ID, tecnologia_generador="b11", tecnologia_generador_3="b21", esquema_medida_2="B")
    assert (done.all("TecGenerador"), done.all("EsquemaMedida")) == (["b11", "b11", "b21"], ["A", "B", "A"])


def test_a_voltage_other_than_the_points_is_flagged_and_the_action_asks_for_it(relevo):
    POWER_ALTA.start(relevo, 2, **asks(TensionSolicitada="06"))
    POWER_ALTA.start(relevo, **asks(SolicitudTension="S", TensionSolicitada="02"))
    assert (relevo.request(POWER_ALTA.id(2)).aviso, "tensión" in relevo.request(ID).aviso) == ("", True)
    assert "(tension)" in relevo.refuses(ID, "activar")
    assert "tarifa no vale" in relevo.refuses(ID, "activar", tension="20")
    assert activate(relevo, ID, tension="02")["TensionDelSuministro"] == relevo.point(1).tension == "02"


def test_the_defaults_for_the_meter_serve_type_05_only(relevo):
    relevo.configure(telegestion="01")
    relevo.power_points(1, telegestion="")
    relevo.receive(POWER_ALTA.message(tarifa="019", potencias=(20_000,) * 6))
    refusal = relevo.refuses(ID, "activar")
    assert "telegestion" in refusal and "modo_lectura" in refusal
    done = activate(relevo, ID, telegestion="03", modo_lectura="2")
    assert (done["TipoPM"], done["TipodeTelegestion"], done["ModoLectura"]) == ("04", "03", "2")


def test_a_points_own_type_prevails_over_its_power(relevo):
    POWER_ALTA.start(relevo)
    update_point(relevo, tipo_punto_medida="03", telegestion="03", modo_lectura="4", codigo_pm="X" * 22)
    done = activate(relevo, ID)
    assert (done["TipoPM"], done["CodPM"]) == ("03", "X" * 22)


def test_a_contract_that_has_already_ended_is_not_activated(relevo):
    POWER_ALTA.start(relevo, Contrato={"TipoContratoATR": "02", "FechaFinalizacion": "2026-12-11"})
    relevo.go_to("2026-12-11")
    assert "terminaba el 11/12/2026" in relevo.refuses(ID, "activar")


def test_an_appointment_carries_its_date_and_reason_06_is_withdrawn(relevo):
    POWER_ALTA.start(relevo)
    assert "(fecha)" in relevo.refuses(ID, "abrir_incidencia", motivo="08")
    assert "motivo" in relevo.refuses(ID, "abrir_incidencia", motivo="06")
    relevo.act(ID, "abrir_incidencia", motivo="08", fecha="15/12/2026", texto="Por la tarde")
    assert body(relevo.sent().one("03 IncidenciasATRDistribuidor")) == (
        "FechaIncidencia=2026-12-03 FechaPrevistaAccion=2026-12-15 "
        "Incidencia[Secuencial=1 CodigoMotivo=08 Comentarios=Cita concertada. Por la tarde]"
    )


def test_an_existing_installation_gets_the_cnmcs_labels_and_keeps_staffs(relevo):
    rejections = Codigo.objects.filter(tabla="rechazo_electricidad")
    for code in ("C9", "20"):
        rejections.filter(codigo=code).update(etiqueta=cnmc.etiquetas("TABLA_27")[code])
    rejections.filter(codigo="E6").update(etiqueta="A nuestra manera")
    Codigo.objects.filter(tabla="incidencia_electricidad", codigo="06").update(activo=True, procesos=["A3"])
    cargar_codigos()
    codes = Codigos()
    assert [codes.etiqueta("rechazo_electricidad", code) for code in ("C9", "20", "E6")] == [
        "Expediente erróneo o no existe",
        "Instalación no disponible o ampliación suministro en trámite",
        "A nuestra manera",
    ]
    assert " ".join(dict(codes.opciones("incidencia_electricidad", "A3"))) == "01 08 09 10 11 12 14"
