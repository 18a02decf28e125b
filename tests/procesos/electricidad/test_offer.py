"""What the COR is told of a point, and which of its answers count."""

from atr.buzon import resultados
from atr.demo import datos
from tests.installation import OLD
from tests.procesos.electricidad.cases import B1, PHONE, SOLAR, block, cor_answers, household, latest, step
from tests.procesos.kinds import update_point

HOME = {"provincia": "45", "municipio": "45168", "codigo_postal": "45001", "tipo_via": "CL", "calle": "Propia"}
OWN_ADDRESS = {f"titular_{column}": value for column, value in (HOME | {"numero": "7"}).items()}


def offer(relevo, n=1, **blocks):
    return step(relevo.exchange(OLD.b1(n, n, "02", **blocks)), "01")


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
