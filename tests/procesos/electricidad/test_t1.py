"""T1, the transfer to the COR: what it is told of a point, and which of its answers count."""

from datetime import date

import pytest

from atr.buzon import resultados
from atr.demo import datos
from atr.listados import puntos_incompletos
from atr.nucleo.catalogo import procesos
from maestras.models import Agente, PuntoSuministro
from tests.installation import CUR, NEW, OLD, THIRD, US
from tests.procesos.electricidad.cases import (
    B1,
    END,
    PHONE,
    SOLAR,
    SUSPENDED,
    activate,
    asks,
    block,
    body,
    cor_answers,
    cut,
    household,
    latest,
    on,
    pays,
    point_of_measure,
    step,
    steps,
)
from tests.procesos.gas.cases import prepare
from tests.procesos.kinds import update_point

HOME = {"provincia": "45", "municipio": "45168", "codigo_postal": "45001", "tipo_via": "CL", "calle": "Propia"}
OWN_ADDRESS = {f"titular_{column}": value for column, value in (HOME | {"numero": "7"}).items()}
DAY_AFTER = "2026-12-30"
POWERS = "PotenciasContratadas[Potencia1=4600 Potencia2=4600]"
ESSENTIAL = "IndEsencial=00 FechaUltimoMovimientoIndEsencial=1900-01-01"


def offer(relevo, n=1, **blocks):
    return step(relevo.exchange(OLD.b1(n, n, "02", **blocks)), "01")


def diagnosed():
    return [
        sum(found.puntos for found in puntos_incompletos.buscar() if found.texto.endswith(lack))
        for lack in procesos()["T1"].puntos_incompletos()
    ]


def offered(relevo, **columns):
    household(relevo, **columns)
    return relevo.exchange(OLD.b1(1, 1, "02"))


def test_the_end_of_an_energy_contract_passes_the_point_to_the_cor_by_itself(relevo):
    accepted, offer = out = offered(relevo)
    assert (steps(out), accepted["ActuacionCampo"]) == ([("02", OLD.codigo), ("01", CUR.codigo)], "N")
    header = [US, CUR.codigo, "T1", "01", f"{latest('T1').pk:012d}", "01", "2026-12-03T10:00:00", datos.cups(1) + "0F"]
    assert [field.text for field in offer.root[0]] == header
    name, first, second = datos.persona(1)
    phone = f"Telefono[PrefijoPais=34 Numero={datos.telefono(1)}]"
    assert body(offer) == (
        f"DatosSolicitud[MotivoTraspaso=01 FechaPrevistaAccion={DAY_AFTER} CNAE=9820 {ESSENTIAL} "
        f"SuspBajaImpagoEnCurso=N] Contrato[TipoContratoATR=01 CondicionesContractuales[TarifaATR=018 {POWERS}] "
        f"PeriodicidadFacturacion=01 Contacto[PersonaDeContacto={name} {first} {phone}]] "
        f"Cliente[IdCliente[TipoIdentificador=NI Identificador={datos.nif(1)}] Nombre[NombreDePila={name} "
        f"PrimerApellido={first} SegundoApellido={second}] {phone} IndicadorTipoDireccion=S] "
        "DireccionPS[Pais=España Provincia=28 Municipio=28079 TipoVia=CL CodPostal=28011 Calle=de la Muestra "
        "NumeroFinca=2]"
    )
    assert on(relevo, END) == [] and "traspaso en curso" in relevo.refuses(B1, "activar")
    out = on(relevo, DAY_AFTER)
    assert steps(out) == [("05", CUR.codigo), ("06", OLD.codigo), ("07", OLD.codigo)]
    assert body(out[0]) == (
        f"DatosActivacion[FechaActivacion={DAY_AFTER} EnServicio=S {ESSENTIAL}] "
        "Contrato[IdContrato[CodContrato=7700000001] TipoContratoATR=01 CondicionesContractuales[TarifaATR=018 "
        f"PeriodicidadFacturacion=01 TipodeTelegestion=01 {POWERS} TensionDelSuministro=06]] "
        + point_of_measure("A", DAY_AFTER)
    )
    assert body(out[1]) == (
        f"DatosNotificacion[FechaActivacion={END}] Contrato[IdContrato[CodContrato=7700000001]] "
        + point_of_measure("B", DAY_AFTER)
    )
    assert (out[2]["CodigoMotivo"], relevo.point(1).contrato.comercializador.codigo) == ("C1", CUR.codigo)


def test_the_cor_is_told_of_a_debt_unless_it_is_paid(relevo):
    assert step(offered(relevo, **SUSPENDED), "01")["SuspBajaImpagoEnCurso"] == "S"
    household(relevo, 2)
    cut(relevo, 2)
    assert step(relevo.exchange(pays(2), OLD.b1(3, 2, "02")), "01")["SuspBajaImpagoEnCurso"] == "N"
    assert step(on(relevo, DAY_AFTER), "05")["EnServicio"] == "N"


def test_a_baja_that_cannot_be_offered_waits_and_names_what_it_lacks(relevo):
    assert offered(relevo, cnae="") == [] and "CNAE" in relevo.request(B1).aviso
    assert diagnosed() == [1, 0]
    relevo.configure(revision_manual=["B1"])
    update_point(relevo, cnae="9820")
    PuntoSuministro.objects.update(municipio="0079")
    assert "(municipio" in relevo.refuses(B1, "aceptar") and diagnosed() == [0, 1]
    update_point(relevo, municipio="280796")
    assert diagnosed() == [0, 0]
    Agente.objects.update(cur=False)
    assert "(cur)" in relevo.refuses(B1, "aceptar")


def test_a_refusal_for_debt_lets_the_baja_be_carried_out_while_the_supply_is_not_protected(relevo):
    offered(relevo)
    relevo.receive(cor_answers("08", "E4"))
    assert (on(relevo, DAY_AFTER), latest("T1").estado) == ([], "rechazada")
    update_point(relevo, bono_social="S")
    assert all("ofrézcalo de nuevo" in relevo.refuses(B1, action) for action in ("iniciar_trabajos", "activar"))
    update_point(relevo, bono_social="N")
    activate(relevo, B1)
    assert relevo.point(1).estado == "baja"


@pytest.mark.parametrize(("reason", "columns"), [("08", {}), ("E4", {"esencial": "01"}), ("E4", {"bono_social": "S"})])
def test_after_any_other_refusal_the_supply_stays_and_is_offered_again(relevo, reason, columns):
    first = step(offered(relevo, **columns), "01")
    relevo.receive(cor_answers(reason))
    assert on(relevo, DAY_AFTER) == [] and latest("T1").aviso
    relevo.refuses(B1, "activar")
    relevo.act(latest("T1").identificador, "ofrecer_de_nuevo")
    (again,) = relevo.sent()
    assert (again["CodigoDeSolicitud"], again["SecuencialDeSolicitud"]) == (first["CodigoDeSolicitud"], "02")
    relevo.receive(cor_answers(secuencia="02"))
    assert step(on(relevo, "2026-12-31"), "05")["FechaActivacion"] == "2026-12-31"


def test_a_copy_of_the_last_offers_refusal_releases_no_baja_but_a_new_one_does(relevo):
    offered(relevo)
    relevo.receive(cor_answers("E4"))
    relevo.act(latest("T1").identificador, "ofrecer_de_nuevo")
    assert "oferta anterior" in relevo.keeps_out(cor_answers("E4") + b"\n")
    assert "ningún traspaso" in relevo.keeps_out(NEW.respuesta_de_la_cor(latest("T1").referencia, 1, "E4"))
    relevo.receive(cor_answers("E4", secuencia="02"))
    assert latest("T1").estado == "rechazada"


def test_a_transfer_waits_for_its_bajas_annulment_and_is_annulled_with_it(relevo):
    offered(relevo)
    relevo.receive(pays())
    assert on(relevo, DAY_AFTER) == []
    relevo.act(B1, "aprobar_anulacion")
    out = relevo.sent()
    assert (steps(out), body(out[1])) == ([("04", OLD.codigo), ("10", CUR.codigo)], f"FechaAceptacion={DAY_AFTER}")


def test_a_switch_after_the_bajas_date_takes_the_transfers_and_annuls_it(relevo):
    offered(relevo)
    relevo.go_to(DAY_AFTER)
    out = relevo.exchange(NEW.c1(1, 1, **asks("F", "2027-01-12")))
    assert (step(out, "02")["FechaActivacionPrevista"], step(out, "02")["TipoActivacionPrevista"]) == (DAY_AFTER, "T1")
    assert (step(out, "10").to, step(out, "07")["CodigoMotivo"], step(out, "05").to) == (CUR.codigo, "C1", NEW.codigo)


def test_the_offer_carries_all_that_is_known_of_the_contract(relevo):
    facts = {
        "FechaFinalizacion": ("contrato_hasta", "2027-06-30"),
        "RefCatastro": ("referencia_catastral", "1234567AB1234C0001DE"),
        "RefCatastroFinca": ("referencia_finca", "1234567AB1234C"),
        "CUPSPrincipal": ("cups_principal", datos.cups(9) + "0F"),
        "PeriodicidadFacturacion": ("periodicidad_facturacion", "02"),
        "ConsumoAnualEstimado": ("consumo_estimado", "3200"),
        "TipoAutoconsumo": ("autoconsumo_tipo", "12"),
    }
    household(relevo, **SOLAR | dict(facts.values()))
    sent = offer(relevo)
    assert {field: sent[field] for field in facts} == {field: value for field, (_, value) in facts.items()}


def test_the_offer_gives_a_companys_name_foreign_telephone_mail_and_own_address(relevo):
    company = {"titular_nombre": "", "titular_apellido1": "Ejemplo SL", "titular_apellido2": ""}
    reached = {"telefono": "+351 210000000", "correo": "a@example.org", "titular_tipo_persona": "J"}
    household(relevo, **company, **reached, **OWN_ADDRESS)
    assert block(offer(relevo), "Cliente") == (
        f"Cliente[IdCliente[TipoIdentificador=NI Identificador={datos.nif(1)} TipoPersona=J] "
        "Nombre[RazonSocial=Ejemplo SL] Telefono[PrefijoPais=351 Numero=210000000] CorreoElectronico=a@example.org "
        "IndicadorTipoDireccion=F Direccion[Pais=España Provincia=45 Municipio=45168 CodPostal=45001 "
        "Via[TipoVia=CL Calle=Propia NumeroFinca=7]]]"
    )


def test_a_holder_abroad_keeps_their_country_and_post_box(relevo):
    household(relevo, **OWN_ADDRESS | {"titular_pais": "Portugal", "titular_apartado": "12", "titular_calle": ""})
    sent = offer(relevo)
    assert (sent.all("Pais"), sent["ApartadoDeCorreos"]) == (["Portugal", "España"], "12")


def test_no_offer_is_made_with_half_of_the_holders_address_or_no_surname(relevo):
    household(relevo, titular_calle="Propia")
    assert relevo.exchange(OLD.b1(1, 1, "02")) == []
    assert "domicilio del titular" in relevo.request(B1).aviso
    update_point(relevo, titular_calle="", titular_apellido1="")
    assert "titular_apellido1" in relevo.refuses(B1, "aceptar")


def test_with_no_contact_in_the_baja_the_cor_gets_its_customers_telephone_or_else_the_registers(relevo):
    household(relevo, 1, 2, contacto_nombre="Portería", contacto_telefono="910000000")
    household(relevo, 3)
    offers = [offer(relevo, 1, Contacto=None, Cliente={"Telefono": PHONE})]
    offers += [offer(relevo, n, Contacto=None) for n in (2, 3)]
    assert [(one["PersonaDeContacto"], one["Numero"]) for one in offers] == [
        ("Portería", PHONE["Numero"]),
        ("Portería", "910000000"),
        (" ".join(datos.persona(3)), datos.telefono(3)),
    ]


def test_the_cor_may_accept_after_refusing_and_an_answer_that_comes_twice_counts_once(relevo):
    household(relevo)
    offer(relevo)
    results = relevo.receive(cor_answers("08"), cor_answers("08"), cor_answers(), cor_answers())
    assert [result.clase == resultados.REPETIDO for result in results] == [False, True, False, True]
    assert (latest("T1").motivo, latest("T1").aviso) == ("", "")
    assert relevo.receive(cor_answers("E4"), cor_answers("E4"))[1].clase == resultados.REPETIDO


def test_a_refusal_under_the_first_sequence_is_kept_out_only_if_it_is_a_copy_that_would_release_the_baja(relevo):
    household(relevo)
    offer(relevo)
    transfer = latest("T1").identificador
    for _ in range(2):
        relevo.receive(cor_answers("08"))
        assert latest("T1").motivo == "08"
        relevo.act(transfer, "ofrecer_de_nuevo")
    relevo.receive(cor_answers("08", "E4"))
    assert latest("T1").estado == "rechazada"
    relevo.act(transfer, "ofrecer_de_nuevo")
    assert "oferta anterior" in relevo.keeps_out(cor_answers("08", "E4") + b"\n")


def test_electricity_has_a_setting_of_its_own(relevo):
    household(relevo)
    Agente.objects.filter(codigo=THIRD.codigo).update(cur=True)
    relevo.configure(cur=CUR.codigo)
    assert relevo.exchange(OLD.b1(1, 1, "02")) == []
    prepare("--cor", THIRD.codigo)
    assert step(relevo.sent(), "01").to == THIRD.codigo


def test_a_supply_found_essential_after_the_cors_refusal_is_not_cut_off(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "02"))
    relevo.receive(cor_answers("E4"))
    update_point(relevo, esencial="01")
    relevo.go_to("2026-12-30")
    assert "esencial" in relevo.refuses(B1, "activar")


def test_a_transfer_activated_by_a_late_round_keeps_its_day(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "02"))
    out = on(relevo, "2027-01-04")
    assert (step(out, "05")["FechaActivacion"], step(out, "06")["FechaActivacion"]) == ("2026-12-30", END)
    assert relevo.point(1).contrato.desde == date(2026, 12, 30)
