"""What an electricity activation keeps of the holder and the contract."""

import pytest

from atr.nucleo import avisos
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    A3,
    C1,
    C2,
    M1,
    NEXT_DAY,
    SUSPENDED,
    activate,
    asks,
    household,
    on,
    reading,
    step,
)
from tests.procesos.kinds import update_point


def by_itself(relevo, *args, **fields):
    relevo.receive(OLD.m1(1, 1, *args, **fields))
    return step(on(relevo, NEXT_DAY), "05")


@pytest.mark.parametrize(
    ("status", "given", "sent"),
    [("01", "2026-11-20", "2026-11-20"), ("01", "1900-01-01", NEXT_DAY), ("00", None, "2024-05-06")],
)
def test_the_essential_status_is_dated_as_the_request_says_or_else_when_it_changes(relevo, status, given, sent):
    household(relevo, fecha_esencial="2024-05-06")
    done = by_itself(relevo, "A", **asks(IndEsencial=status, FechaUltimoMovimientoIndEsencial=given))
    assert (done["IndEsencial"], done["FechaUltimoMovimientoIndEsencial"]) == (status, sent)


def test_a_company_is_stored_by_its_name_and_a_fiscal_address_stays_its_own(relevo):
    household(relevo)
    where = {"Pais": "España", "Provincia": "45", "Municipio": "45168", "CodPostal": "45001"}
    where["Via"] = {"TipoVia": "CL", "Calle": "Propia", "NumeroFinca": "7", "Piso": "003"}
    by_itself(
        relevo,
        "T",
        Cliente={"Nombre": {"RazonSocial": "Ejemplo SL"}, "IndicadorTipoDireccion": "F", "Direccion": where},
    )
    point = relevo.point(1)
    assert (point.contrato.titular, point.contrato.domicilio.calle) == ("Ejemplo SL", "Propia")
    assert (point.direccion.calle, point.direccion.piso) == ("de la Muestra", "")


def test_a_fiscal_address_in_the_same_building_is_the_holders_and_does_not_complete_the_supplys(relevo):
    household(relevo)
    where = {"Pais": "España", "Provincia": "28", "Municipio": "28079", "CodPostal": "28011"}
    where["Via"] = {"TipoVia": "CL", "Calle": "de la Muestra", "NumeroFinca": "2", "Piso": "003"}
    by_itself(relevo, "A", Cliente={"IndicadorTipoDireccion": "F", "Direccion": where})
    point = relevo.point(1)
    assert (point.contrato.domicilio.piso, point.direccion.piso) == ("003", "")


def test_a_contract_imported_with_no_code_gets_one_and_a_new_holder_another(relevo):
    household(relevo, 1, 3, codigo_contrato="")
    assert by_itself(relevo, "A")["CodContrato"] == relevo.request(M1).codigo
    relevo.receive(NEW.c2(3, 3, "T"))
    out = on(relevo, "2026-12-09")
    assert step(out, "05")["CodContrato"] != step(out, "06")["CodContrato"]


def test_the_code_that_a_switch_gives_a_contract_is_in_its_movement(relevo):
    household(relevo, codigo_contrato="")
    relevo.receive(NEW.c1(1, 1))
    code = activate(relevo, C1)["CodContrato"]
    assert relevo.point(1).movimientos.get().cambios["codigo_contrato"] == ["", code]


def test_a_stored_contract_code_that_no_message_can_carry_is_named(relevo):
    household(relevo)
    relevo.receive(NEW.c1(1, 1))
    # Past the importer, which refuses them too.
    for code in ("A-17", "1" * 13):
        relevo.point(1).contratos.update(codigo=code)
        assert "codigo_contrato" in relevo.refuses(C1, "activar")
    update_point(relevo, codigo_contrato="1" * 12)
    assert activate(relevo, C1)["CodContrato"] == "1" * 12


def test_a_new_holder_ends_the_debt_but_not_a_closure_by_the_distributor(relevo):
    household(relevo, **SUSPENDED)
    relevo.receive(OLD.m1(1, 1, "T"))
    update_point(relevo, estado="cortado", con_impago="S")
    relevo.go_to("2026-12-10")
    relevo.act(M1, "activar")
    assert (relevo.point(1).estado, relevo.point(1).suspendido) == ("cortado", False)


FILLER = {"Pais": "ES", "Provincia": "00", "Municipio": "00000", "CodPostal": "00000"}
FILLER["Via"] = {"TipoVia": "CL", "Calle": "-", "NumeroFinca": "-", "Piso": "-"}


def phones(first):
    return [{"PrefijoPais": "34", "Numero": str(first + n)} for n in range(5)]


def offer(relevo, retailer):
    """The one later message that tells the holder's data."""
    relevo.load_readings(reading("2026-12-03", 2000, 3000, 4000))
    return step(relevo.exchange(retailer.b1(9, 1, "02", Contacto=None)), "01")


@pytest.mark.parametrize("whose", "SF")
def test_filler_becomes_neither_the_holders_address_nor_the_points(relevo, whose):
    relevo.power_points(1)
    before = relevo.point(1).direccion
    relevo.receive(NEW.alta_electrica(1, 1, Cliente={"IndicadorTipoDireccion": whose, "Direccion": FILLER}))
    assert relevo.request(A3).avisos == []
    activate(relevo, A3)
    sent = offer(relevo, NEW)
    assert (sent["IndicadorTipoDireccion"], sent.all("CodPostal")) == ("S", [before.codigo_postal])
    assert relevo.point(1).direccion == before


def test_an_alta_that_places_the_supply_in_another_town_is_flagged_and_changes_no_address(relevo):
    relevo.power_points(1)
    before = relevo.point(1).direccion
    where = {"Pais": "España", "Provincia": "08", "Municipio": "08019", "CodPostal": "08001"}
    where["Via"] = {"TipoVia": "CL", "Calle": "Otra", "NumeroFinca": "7"}
    relevo.receive(NEW.alta_electrica(1, 1, Cliente={"Direccion": where}))
    assert list(avisos.de(relevo.request(A3))) == ["otro_lugar"]
    activate(relevo, A3)
    assert (relevo.point(1).direccion, relevo.point(1).contrato.domicilio) == (before, None)


def test_every_phone_and_the_contacts_e_mail_reach_a_later_offer(relevo):
    household(relevo)
    contact = {"PersonaDeContacto": "Portería", "Telefono": phones(910000000), "CorreoElectronico": "p@example.org"}
    terms = {"potencias": (4600, 4600), "Contrato": {"Contacto": contact}}
    relevo.receive(NEW.c2(1, 1, "A", Cliente={"Telefono": phones(600000000)}, **terms))
    activate(relevo, C2)
    sent = offer(relevo, NEW)
    assert sent.all("Numero") == [phone["Numero"] for phone in phones(910000000) + phones(600000000)]
    assert sent.all("CorreoElectronico") == ["p@example.org"]


@pytest.mark.parametrize(("name", "kept"), [("PORTERIA", "p@example.org"), ("Luis", "")])
def test_a_contacts_e_mail_stays_only_with_the_same_person(relevo, name, kept):
    household(relevo, contacto_nombre="Portería", contacto_correo="p@example.org", contacto_telefono2="910000009")
    contact = {"PersonaDeContacto": name, "Telefono": phones(910000000)[0]}
    by_itself(relevo, "A", potencias=(4600, 4600), Contrato={"Contacto": contact}, **asks(TipoModificacion="S"))
    contract = relevo.point(1).contrato
    assert (contract.contacto_correo, contract.contacto_telefono2) == (kept, "")


def test_the_contact_that_answers_an_incidence_replaces_the_requests(relevo):
    relevo.power_points(1)
    relevo.receive(NEW.alta_electrica(1, 1))
    relevo.act(A3, "abrir_incidencia", motivo="12")
    contact = {"PersonaDeContacto": "Luis", "Telefono": phones(910000000)[0], "CorreoElectronico": "l@example.org"}
    relevo.receive(NEW.respuesta_electrica(1, 1, "01", Contacto=contact), NEW.respuesta_electrica(1, 1))
    relevo.act(A3, "cerrar_incidencia")
    activate(relevo, A3)
    contract = relevo.point(1).contrato
    assert (contract.contacto_nombre, contract.contacto_telefono, contract.contacto_correo) == (
        "Luis",
        "910000000",
        "l@example.org",
    )


@pytest.mark.parametrize(
    ("request_id", "kind", "status", "typed", "left"),
    [
        (M1, "T", "01", {"esencial": "00"}, "00"),
        (M1, "S", "01", {"esencial": "01"}, "01"),
        (C2, "T", "01", {"esencial": "00"}, "00"),
        (M1, "T", "02", {}, "02"),
    ],
)
def test_staff_activate_a_new_holder_who_is_silent_on_an_essential_supply_and_must_say_what_becomes_of_life_support(
    relevo, request_id, kind, status, typed, left
):
    household(relevo, esencial=status)
    relevo.exchange((OLD.m1 if request_id == M1 else NEW.c2)(1, 1, kind))
    assert (on(relevo, NEXT_DAY), list(avisos.de(relevo.request(request_id)))) == ([], ["esencial_sin_declarar"])
    if typed:
        assert "electrodependiente" in relevo.refuses(request_id, "activar")
    assert activate(relevo, request_id, **typed)["IndEsencial"] == left


def test_a_new_holder_who_declares_life_support_keeps_it_without_staff(relevo):
    household(relevo, esencial="01")
    relevo.receive(OLD.m1(1, 1, "T", **asks(IndEsencial="01")))
    assert "esencial" in relevo.refuses(M1, "activar", esencial="00")
    assert step(on(relevo, NEXT_DAY), "05")["IndEsencial"] == "01"


def test_a_change_of_the_meters_owner_is_asked_for_and_reaches_step_05(relevo):
    household(relevo)
    relevo.receive(OLD.m1(1, 1, potencias=(4600, 4600), Medida={"CambioPropiedadElementoEdM": "S"}))
    assert list(avisos.de(relevo.request(M1))) == ["otro_dueno_del_contador"]
    assert "contador_propiedad" in relevo.refuses(M1, "activar")
    assert activate(relevo, M1, contador_propiedad="2")["TipoPropiedadAparato"] == "2"


def test_a_switch_does_not_take_a_remotely_managed_point_to_two_monthly_billing(relevo):
    """Table 27 gives code 66 to M1 alone."""
    household(relevo)
    relevo.exchange(NEW.c2(1, 1, "P", potencias=(4600, 4600), Contrato={"PeriodicidadFacturacion": "02"}))
    assert (on(relevo, NEXT_DAY), list(avisos.de(relevo.request(C2)))) == ([], ["facturacion_mensual"])
    assert activate(relevo, C2)["PeriodicidadFacturacion"] == "01"


@pytest.mark.parametrize(("kind", "number", "nationality"), [("NI", "12345678Z", "ES"), ("NE", "X2345678T", "")])
def test_a_new_holders_nationality_is_known_only_from_a_spanish_document(relevo, kind, number, nationality):
    household(relevo)
    by_itself(relevo, "T", Cliente={"IdCliente": {"TipoIdentificador": kind, "Identificador": number}})
    assert relevo.point(1).contrato.titular_nacionalidad == nationality
