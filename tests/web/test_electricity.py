"""The pages of electricity's switches and modifications."""

from atr.demo import datos
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import C2, M1, THREE_PHASE, activate, household, readings, step
from tests.web.site import html, page_of, submit, text


def changes(client, relevo, request_id):
    rows = html(client.get(page_of(relevo, request_id))).xpath("//table[@aria-labelledby='cambios']/tbody/tr")
    return {row[0].text: (row[1].text, row[2].text) for row in rows if len(row) > 1}


def test_a_c2_shows_before_and_after_and_still_does_once_it_is_activated(relevo, admin_client):
    household(relevo)
    relevo.receive(NEW.c2(1, 1, "T", potencias=(4600, 5750)))
    expected = {
        "Comercializador": ("0202 · Agente 0202", "0101 · Agente 0101"),
        "Titular": (datos.nif(1), datos.nif(2)),
        "Nombre": ("Martín", "Aitana"),
        "Potencia P2 (W)": ("4.600", "5.750"),
    }
    foreseen = changes(admin_client, relevo, C2)
    assert (
        foreseen.items() >= expected.items() and not {"Potencia P1 (W)", "Alta del punto de medida"} & foreseen.keys()
    )
    assert relevo.point(1).contrato.vatios == [4600, 4600]
    activate(relevo, C2)
    assert changes(admin_client, relevo, C2).items() >= expected.items()
    page = text(admin_client.get(page_of(relevo, C2)))
    assert "06 · Activación, al saliente" in page and "Traspaso y cambio técnico" in page


def test_the_rejection_form_proposes_65(relevo, admin_client):
    household(relevo, fecha_cambio_potencia="2026-06-01")
    relevo.receive(OLD.m1(1, 1, potencias=(3300, 3300)))
    assert html(admin_client.get(page_of(relevo, M1, "rechazar"))).xpath("//option[@selected]/@value")[0] == "65"


def test_the_activation_form_asks_only_for_what_this_request_needs_and_keeps_a_wrong_reading_in_sight(
    relevo, admin_client
):
    household(relevo, telegestion="")
    relevo.receive(OLD.m1(1, 1, **THREE_PHASE))
    url = page_of(relevo, M1, "activar")
    form = html(admin_client.get(url)).xpath("//section[contains(@class, 'gestion')]//form")[0]
    assert form.xpath("./div//*[@name]/@name") == ["fecha", "telegestion", "modo_lectura"]
    fields = dict.fromkeys(form.xpath(".//details//input[not(@type='checkbox')]/@name"), "")
    fields |= {"telegestion": "01", "modo_lectura": "4"}
    refused = html(submit(admin_client, url, **fields | {"exportada_p2": "mucho"}))
    assert refused.xpath("//details[@open]//input[contains(@class, 'is-invalid')]/@value") == ["mucho"]
    submit(admin_client, url, **fields | {"exportada": "7"})
    assert readings(step(relevo.sent(), "05")) == ["AS A0 7 60"]
