"""The pages of electricity's switches and modifications."""

import csv

from django.urls import reverse

from atr.demo import datos
from atr.nucleo.avisos_al_consumidor import por_enviar
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import C1, C2, M1, THREE_PHASE, activate, household, readings, step
from tests.web.desk import body, visit, words
from tests.web.site import html, page_of, submit, text


def changes(client, relevo, request_id):
    rows = html(client.get(page_of(relevo, request_id))).xpath("//table[@aria-labelledby='cambios']/tbody/tr")
    return {row[0].text: (row[1].text, row[2].text) for row in rows}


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
    submit(admin_client, url, **fields | {"exportada_p2": "7"})
    assert readings(step(relevo.sent(), "05")) == ["AS A2 7 60"]


def test_staff_export_the_notices_and_those_that_came_later_stay_listed(relevo, admin_client):
    household(relevo, 1, 2, titular_nombre="=1+1")
    relevo.receive(NEW.c1(1, 1))
    assert "Avisos a consumidores 1" in words(visit(admin_client, "hoy"))
    assert "Por enviar" in text(admin_client.get(page_of(relevo, C1)))
    (seen,) = html(visit(admin_client, "avisos_a_consumidores")).xpath("//input[@name='hasta']/@value")
    exported = body(visit(admin_client, "avisos_a_consumidores", exportar="csv")).decode("utf-8-sig")
    (row,) = csv.DictReader(exported.splitlines(keepends=True), delimiter=";")
    assert (row["Solicitud"], row["Dirección"]) == (C1, "Calle de la Muestra 2, 28011 MADRID")
    assert not row["Titular"].startswith("=") and "04/12/2026" in row["Texto"]
    relevo.receive(NEW.c1(2, 2))
    for until, count in (("", 1), ("x", 1), ("9" * 30, 2), (seen, 0), (seen, 1)):
        assert por_enviar().count() == 2
        admin_client.post(reverse("dar_avisos_por_enviados"), {"hasta": until, "cuantos": count})
    assert [notice.solicitud.cups for notice in por_enviar()] == [datos.cups(2)]
    assert "Dado por enviado por admin" in text(admin_client.get(page_of(relevo, C1)))
