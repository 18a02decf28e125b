"""Who claims and where: one spelling for a document or a town, and whether the claimant is the holder."""

from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from atr.nucleo.inventario import sin_aplicar
from tests.installation import OLD
from tests.procesos.kinds import reason
from tests.reclamaciones.sectors import Gas, Power, both, supplied, unasked
from tests.reclamaciones.test_reception import CLIENT, references

HOLDER, OTHER = datos.nif(1), datos.nif(2)


def claim(sector, ref, document=HOLDER, town="28079", **fields):
    if sector is Gas:
        place = {"incidentlocationdesc": "Acera", "incidentlocationprovince": "28", "incidentlocationcity": town}
        message = OLD.reclamacion(ref, 1, **references({"invoicenumber": "F1", "incidentlocation": place}), **fields)
    else:
        place = {"DesUbicacionIncidencia": "Acera", "Provincia": "28", "Municipio": town}
        message = r1.reclamacion(OLD, ref, 1, **r1.detalle(NumFacturaATR="F1", UbicacionIncidencia=place), **fields)
    return message.replace(HOLDER.encode(), document.encode())


def load(relevo, sector):
    return relevo.gas_points(1) if sector is Gas else supplied(relevo, 1)


@both
def test_a_claim_is_a_duplicate_however_its_document_and_its_town_are_spelt(relevo, sector):
    load(relevo, sector)
    others = [{"document": f"ES{HOLDER}"}, {"town": "280796"}, {"document": OTHER}, {"town": "28080"}]
    out = relevo.exchange(claim(sector, 1), *(claim(sector, ref, **other) for ref, other in enumerate(others, 2)))
    assert [bool(reason(answer)) for answer in out] == [False, True, True, False, False]


@both
def test_a_claim_made_as_the_holder_with_anothers_document_is_flagged_until_it_is_corrected(relevo, sector):
    def flagged():
        return [relevo.request(sector.kind.id(ref)).codigos_de_aviso for ref in (1, 2, 3)]

    load(relevo, sector)
    insurer = {"claimertype" if sector is Gas else "TipoReclamante": "03"}
    relevo.receive(claim(sector, 1, OTHER), claim(sector, 2, f"ES{HOLDER}"), claim(sector, 3, OTHER, **insurer))
    assert (relevo.state(sector.id), flagged()) == ("aceptada", ["no_es_el_titular", "", ""])
    relevo.receive(unasked(sector, **references({"client": CLIENT}) if sector is Gas else {"Cliente": r1.cliente(1)}))
    assert flagged() == ["", "", ""]


@both
def test_staff_are_told_that_a_reading_or_an_impossible_limit_is_not_applied(relevo, sector):
    def told(request_id):
        request = relevo.request(request_id)
        return " ".join(sin_aplicar(request, request.seguimientos.all()))

    assert told(sector.kind.start(relevo, **sector.limited("2026-12-11"))) == ""
    relevo.receive(unasked(sector, **sector.reading))
    assert "La lectura que aporta no pasa al registro" in told(sector.id)
    assert "ningún calendario" in told(sector.kind.start(relevo, 2, **sector.limited("12026-01-01")))


def test_and_that_a_new_address_or_another_requests_code_is_not(relevo):
    update = {"claimtype": "03", "claimsubtype": "045"} | references({"client": CLIENT})
    request = relevo.request(Gas.kind.start(relevo, **update))
    relevo.receive(unasked(Gas, reqcode=request.codigo))
    assert [text[:12] for text in sin_aplicar(request, request.seguimientos.all())] == ["La dirección"]
    relevo.receive(unasked(Gas, reqcode="9999999999"))
    assert "otra solicitud" in sin_aplicar(request, request.seguimientos.all())[-1]


def test_every_telephone_of_an_electricity_claimant_is_read(relevo):
    claimant = {
        "IdReclamante": {"TipoIdentificador": "NI", "Identificador": HOLDER},
        "Nombre": {"RazonSocial": "Seguros del Ensayo"},
        "Telefono": [{"PrefijoPais": "34", "Numero": f"60000000{n}"} for n in (1, 2)],
    }
    request = relevo.request(Power.kind.start(relevo, Reclamante=claimant))
    assert request.pedido.planteamiento.reclamante.telefono == "+34 600000001, +34 600000002"
