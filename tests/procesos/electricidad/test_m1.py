"""M1, the modification."""

from datetime import date

import pytest

from atr.demo import datos
from atr.demo.mensajes_electricos import cliente
from atr.models import CargoReconexion
from atr.procesos.electricidad.comun.revisiones import rechazo_propuesto
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    GENERATOR,
    M1,
    NEXT_DAY,
    PHONE,
    SOLAR,
    SUSPENDED,
    THREE_PHASE,
    activate,
    asks,
    block,
    body,
    household,
    on,
    self_consumption,
    step,
    steps,
)
from tests.procesos.kinds import due, update_point

MORE, SAME = {"potencias": (5000, 5500)}, {"potencias": (4600, 4600)}
HIGH_VOLTAGE = {"tension": "27", "tarifa": "020"} | {f"potencia_p{period}": 30_000 for period in range(1, 7)}


def by_itself(relevo, *args, **fields):
    relevo.exchange(OLD.m1(1, 1, *args, **fields))
    return on(relevo, NEXT_DAY).one("05 ActivacionModificacionDeATR")


def test_a_change_of_power_is_confirmed_by_staff_and_keeps_the_contract(relevo):
    household(relevo, bono_social="S")
    powers = "PotenciasContratadas[Potencia1=5000 Potencia2=5500]"
    assert body(relevo.exchange(OLD.m1(1, 1, **MORE)).one("02 AceptacionModificacionDeATR")) == (
        "DatosAceptacion[FechaAceptacion=2026-12-03 ActuacionCampo=N BonoSocial=1] "
        f"Contrato[TipoContratoATR=01 CondicionesContractuales[TarifaATR=018 {powers}] "
        "TipoActivacionPrevista=A0 FechaActivacionPrevista=2026-12-04]"
    )
    assert (on(relevo, "2026-12-05"), relevo.request(M1).espera) == ([], "contador")
    assert body(activate(relevo, M1)) == (
        "DatosActivacion[Fecha=2026-12-05 BonoSocial=1 IndEsencial=00 FechaUltimoMovimientoIndEsencial=1900-01-01] "
        "Contrato[IdContrato[CodContrato=7700000001] TipoContratoATR=01 CondicionesContractuales[TarifaATR=018 "
        f"PeriodicidadFacturacion=01 TipodeTelegestion=01 {powers} TensionDelSuministro=06]] "
        f"PuntosDeMedida[PuntoDeMedida[CodPM={datos.cups(1)}1P TipoMovimiento=M TipoPM=05 ModoLectura=4 Funcion=P "
        "FechaVigor=2026-12-05 FechaAlta=2020-03-01 Aparatos[Aparato[ModeloAparato[TipoAparato=CG MarcaAparato=199] "
        "TipoMovimiento=CX TipoEquipoMedida=L03 TipoPropiedadAparato=1 TipoDHEdM=9 CodPrecinto=P1 "
        "DatosAparato[PeriodoFabricacion=2019 NumeroSerie=E00000001 FuncionAparato=M]]]]]"
    )
    contract = relevo.point(1).contratos.get()
    assert (contract.vatios, contract.fecha_cambio_potencia) == ([5000, 5500], date(2026, 12, 5))


@pytest.mark.parametrize(
    ("fields", "point", "expected"),
    [
        (MORE, {}, "N 2026-12-04 2026-12-06"),
        (MORE, {"telegestion": "03"}, "S 2026-12-10 2026-12-14"),
        (THREE_PHASE, {}, "S 2026-12-10 2026-12-14"),
        (SAME | asks(TensionSolicitada="02"), {}, "S 2026-12-10 2026-12-14"),
        ({"tarifa": "020", "potencias": (35_000,) * 6}, HIGH_VOLTAGE | {"telegestion": ""}, "S 2026-12-10 2026-12-21"),
        (MORE | asks("F", "2026-12-20"), {}, "N 2026-12-20 2026-12-20"),
        ({"clase": "T"}, {}, "N 2026-12-04 2026-12-14"),
        ({"clase": "T"}, SUSPENDED, "S 2026-12-10 2026-12-14"),
        ({"clase": "S"}, SUSPENDED, "N 2026-11-15 2026-12-14"),
    ],
)
def test_a_modifications_field_work_and_limit_follow_what_it_changes(relevo, fields, point, expected):
    household(relevo, **point)
    answer = step(relevo.exchange(OLD.m1(1, 1, **fields)), "02")
    assert " ".join([answer["ActuacionCampo"], answer["FechaActivacionPrevista"], due(relevo, M1)[0]]) == expected


def test_going_down_to_a_households_tariff_drops_the_other_periods_and_the_type_follows(relevo):
    powers = {f"potencia_p{period}": 20_000 for period in range(1, 7)}
    household(relevo, read=False, tarifa="019", tipo_punto_medida="04", **powers)
    relevo.receive(OLD.m1(1, 1, **MORE, **asks(SolicitudTension="S", TensionSolicitada="02")))
    done = activate(relevo, M1)
    assert (done.all("Potencia"), done["TipoPM"], done["TensionDelSuministro"]) == (["5000", "5500"], "05", "02")


def test_a_transfer_is_a_new_contract_that_inherits_nothing_personal(relevo):
    household(relevo, bono_social="S", correo="antes@example.org", fecha_cambio_potencia="2026-10-01")
    done, contract = by_itself(relevo, "T"), relevo.point(1).contrato
    assert (done["Fecha"], done["CodContrato"]) == (NEXT_DAY, relevo.request(M1).codigo)
    assert (contract.titular_documento, contract.correo, contract.telefono) == (datos.nif(2), "", "")
    assert (contract.bono_social, contract.fecha_cambio_potencia, contract.vatios) == (False, None, [4600, 4600])


def test_a_transfer_reconnects_a_suspended_point_and_a_subrogation_does_not(relevo):
    household(relevo, 1, 3, **SUSPENDED)
    relevo.exchange(OLD.m1(1, 1, "T"), OLD.m1(3, 3, "S"))
    assert "antes de su fecha" in relevo.refuses(M1, "activar")
    assert [message["CodigoDeSolicitud"][-1] for message in on(relevo, "2026-12-10")] == ["3"]
    activate(relevo, M1)
    assert (relevo.point(1).estado, relevo.point(3).estado) == ("en_servicio", "suspendido_impago")
    assert not CargoReconexion.objects.exists()


def test_a_modification_is_foreseen_within_its_limit_though_that_is_no_working_day(relevo):
    household(relevo)
    relevo.go_to("2026-12-04")
    answer = step(relevo.exchange(OLD.m1(1, 1, **MORE)), "02")
    assert answer["FechaActivacionPrevista"] == due(relevo, M1)[0] == "2026-12-07"


def test_a_change_of_data_updates_what_it_says_and_never_the_name(relevo):
    household(relevo)
    customer = {"Telefono": PHONE, "CorreoElectronico": "nuevo@example.org", "Nombre": cliente(7)["Nombre"]}
    done = by_itself(relevo, "A", Cliente=customer, **asks(CNAE="4711", IndEsencial="01", BonoSocial="1"))
    assert block(done, "DatosActivacion") == (
        "DatosActivacion[Fecha=2026-12-04 BonoSocial=1 IndEsencial=01 FechaUltimoMovimientoIndEsencial=2026-12-04]"
    )
    contract = relevo.point(1).contratos.get()
    assert (contract.telefono, contract.correo, contract.cnae) == ("600000000", "nuevo@example.org", "4711")
    assert contract.titular == " ".join(datos.persona(1))


@pytest.mark.parametrize(
    ("kind", "part", "document", "name"), [("C", "Nombre", 1, 7), ("C", "IdCliente", 7, 1), ("D", "IdCliente", 7, 1)]
)
def test_a_correction_keeps_the_contract_and_the_holders_other_data(relevo, kind, part, document, name):
    household(relevo, bono_social="S")
    by_itself(relevo, kind, Cliente={part: cliente(7)[part]})
    contract = relevo.point(1).contratos.get()
    assert (contract.titular_documento, contract.titular) == (datos.nif(document), " ".join(datos.persona(name)))
    assert (contract.telefono, contract.bono_social) == (datos.telefono(1), True)


def test_a_change_of_billing_frequency_reaches_step_05(relevo):
    household(relevo, telegestion="03")
    assert by_itself(relevo, "P", **asks(PeriodicidadFacturacion="02"))["PeriodicidadFacturacion"] == "02"


@pytest.mark.parametrize(
    ("last", "kind", "state"),
    [("2025-12-04", "", "recibida"), ("2025-12-03", "", "aceptada"), ("2026-12-01", "T", "aceptada")],
)
def test_the_same_holders_second_change_of_power_in_12_months_waits_with_65_proposed(relevo, last, kind, state):
    household(relevo, fecha_cambio_potencia=last)
    relevo.receive(OLD.m1(1, 1, kind, **MORE))
    request = relevo.request(M1)
    assert (request.estado, "65" in request.aviso) == (state, state == "recibida")
    assert rechazo_propuesto(request) == ("65" if state == "recibida" else "")


def test_a_new_self_consumption_waits_for_staff_and_is_carried_to_step_05(relevo):
    household(relevo)
    assert relevo.exchange(OLD.m1(1, 1, **SAME, Contrato=self_consumption(GENERATOR))) == []
    assert "autoconsumo" in relevo.request(M1).aviso
    relevo.act(M1, "aceptar")
    assert steps(on(relevo, NEXT_DAY)) == [("02", OLD.codigo)]
    done = activate(relevo, M1, tecnologia_generador="b11")
    assert (done["TecGenerador"], done["PotInstaladaGen"], done["CodContrato"]) == ("b11", "4000", "7700000001")


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        (self_consumption(GENERATOR | {"PotInstaladaGen": 6000}), ("21", "b11", "6000")),
        (self_consumption(TipoSubseccion="20"), ("20", "b11", "4000")),
        (self_consumption(TipoAutoconsumo="00", TipoSubseccion="00"), (None, None, None)),
    ],
)
def test_a_change_of_self_consumption_keeps_what_it_does_not_say(relevo, asked, expected):
    household(relevo, **SOLAR)
    relevo.receive(OLD.m1(1, 1, **SAME, Contrato=asked))
    relevo.act(M1, "aceptar")
    done = activate(relevo, M1)
    assert (done["TipoSubseccion"], done["TecGenerador"], done["PotInstaladaGen"]) == expected


def test_repeating_the_self_consumption_in_force_is_no_change(relevo):
    household(relevo, **SOLAR)
    assert relevo.exchange(OLD.m1(1, 1, **SAME, Contrato=self_consumption(GENERATOR)))[0].all("CodigoMotivo") == ["J4"]


def test_the_minimum_vital_supply_waits_for_staff_who_give_its_powers(relevo):
    household(relevo, bono_social="S", fecha_cambio_potencia="2026-10-01")
    relevo.receive(OLD.m1(1, 1, **asks(TipoModificacion="M")))
    assert "mínimo vital" in relevo.request(M1).aviso
    relevo.act(M1, "aceptar")
    assert "potencia_p2" in relevo.refuses(M1, "activar", potencia_p1=3500)
    assert "100 W" in relevo.refuses(M1, "activar", potencia_p1=3500, potencia_p2=3501)
    assert activate(relevo, M1, potencia_p1=3500, potencia_p2=3500).all("Potencia") == ["3500", "3500"]
    assert relevo.point(1).contrato.fecha_cambio_potencia == date(2026, 10, 1)


def test_powers_that_no_check_has_seen_cannot_be_typed_into_an_activation(relevo):
    household(relevo)
    relevo.receive(OLD.m1(1, 1, **MORE))
    assert "potencia_p1" in relevo.refuses(M1, "activar", potencia_p1=4601)


@pytest.mark.parametrize(
    ("fields", "point", "reason"),
    [
        ({"clase": "R"}, {}, "acuerdo de reparto"),
        ({"clase": "A"} | MORE | asks(TipoModificacion="S"), {}, "solo administrativa"),
        (SAME | {"Contrato": {"TipoContratoATR": "07"}}, {}, "tipo de contrato"),
        ({"clase": "T"}, {"estado": "cortado"}, "A2"),
    ],
)
def test_what_rests_on_judgement_waits_with_its_reason_and_can_be_finished(relevo, fields, point, reason):
    household(relevo, **point)
    assert relevo.exchange(OLD.m1(1, 1, **fields)) == []
    assert reason in relevo.request(M1).aviso
    relevo.act(M1, "aceptar")
    assert activate(relevo, M1)["Fecha"]
    assert relevo.point(1).estado == point.get("estado", "en_servicio")


def test_a_temporary_contract_that_becomes_annual_loses_its_end_date(relevo):
    household(relevo, tipo_contrato="02", contrato_hasta="2027-02-01")
    relevo.receive(OLD.m1(1, 1, **SAME))
    relevo.act(M1, "aceptar")
    done = step(on(relevo, NEXT_DAY), "05")
    assert (done["TipoContratoATR"], done["FechaFinalizacion"]) == ("01", None)


@pytest.mark.parametrize(
    "change", [{"comercializador": NEW.codigo}, {"titular_documento": datos.nif(9)}, {"estado": "baja"}]
)
def test_a_modification_is_not_carried_out_on_another_contract(relevo, change):
    household(relevo)
    relevo.exchange(OLD.m1(1, 1, "T"))
    update_point(relevo, **change)
    closed = "titular_documento" not in change
    assert steps(on(relevo, NEXT_DAY)) == ([("04", OLD.codigo)] if closed else [])
    assert bool(relevo.request(M1).avisos) != closed


def test_a_modification_has_incidences_and_a_field_rejection(relevo):
    household(relevo)
    relevo.exchange(OLD.m1(1, 1, **THREE_PHASE))
    relevo.act(M1, "abrir_incidencia", motivo="09")
    relevo.receive(OLD.respuesta_electrica(1, 1, proceso="M1"))
    relevo.act(M1, "rechazar_en_campo", motivo="59")
    assert [(m["CodigoDelProceso"], m.kind) for m in relevo.sent()] == [
        ("M1", "03 IncidenciasATRDistribuidor"),
        ("M1", "04 Rechazo"),
    ]


def test_a_change_of_power_is_field_work_unless_remote_management_is_known(relevo):
    household(relevo, telegestion="")
    assert step(relevo.exchange(OLD.m1(1, 1, potencias=(5000, 5000))), "02")["ActuacionCampo"] == "S"
    assert relevo.request(M1).espera == "campo"


def test_a_new_holder_is_not_dated_before_a_later_change_of_the_points_state(relevo):
    household(relevo)
    relevo.receive(OLD.m1(1, 1, "S", **asks("F", NEXT_DAY)))
    relevo.go_to("2026-12-09")
    update_point(relevo, **SUSPENDED)
    assert "09/12/2026" in relevo.refuses(M1, "activar")
    assert activate(relevo, M1, fecha="2026-12-09")["Fecha"] == "2026-12-09"
