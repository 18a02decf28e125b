"""Requests for information, and what the retailer sends, in both sectors."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.utils import timezone

from atr.buzon import resultados, salida
from atr.demo import datos
from atr.explotacion.instalacion import configurar
from atr.models import Mensaje
from reclamaciones.models import Comunicacion
from tests.installation import CLERK, OLD
from tests.procesos.kinds import due, reason
from tests.reclamaciones.sectors import IBAN, LINK, both, collect, empty_the_outbox, unasked

pytestmark = both


@pytest.fixture
def claim(relevo, sector):
    sector.kind.start(relevo)
    relevo.sent()
    return sector.id


def ask(relevo, claim, kind="05"):
    relevo.act(claim, "solicitar_informacion", tipo=kind, texto="Hace falta.")


def unmanageable(relevo, claim):
    return relevo.refuses(claim, "cerrar", resultado="03", texto="Sin datos.")


def last_step(relevo, claim):
    return relevo.request(claim).eventos.values_list("titulo", "detalle").last()


def test_the_20_days_count_from_the_day_on_which_the_request_left_the_outbox(relevo, claim):
    relevo.act(claim, "informar", texto="En estudio.")
    ask(relevo, claim)
    # The earlier communication is collected, and the request is not.
    relevo.sent()[0].path.unlink()
    relevo.go_to("2026-12-27")
    relevo.sent()
    assert "aún no ha salido" in unmanageable(relevo, claim)
    assert relevo.request(claim).limite_espera == date(2027, 1, 16)
    relevo.go_to("2026-12-28")
    collect(relevo)
    assert relevo.request(claim).limite_espera == date(2027, 1, 17)
    assert "17/01/2027" in last_step(relevo, claim)[1]
    relevo.go_to("2027-01-17", "23:59")
    salida.reenviar(Mensaje.objects.latest("pk").pk, actor=CLERK)
    relevo.sent()
    assert "hasta el 17/01/2027" in unmanageable(relevo, claim)
    relevo.go_to("2027-01-18", "00:00")
    relevo.act(claim, "cerrar", resultado="03", texto="Sin datos.")


def test_a_channel_of_ours_tells_the_day_on_which_it_left(relevo, claim):
    ask(relevo, claim)
    relevo.sent()
    empty_the_outbox()
    Mensaje.objects.update(entregado_en="2026-12-04T23:30Z")
    relevo.go_to("2026-12-10")
    relevo.sent()
    assert relevo.request(claim).limite_espera == date(2026, 12, 25)


def test_an_empty_answer_is_no_ground_while_the_request_is_in_the_outbox(relevo, claim, sector):
    ask(relevo, claim)
    relevo.exchange(sector.answer())
    assert "aún no ha salido" in unmanageable(relevo, claim)
    collect(relevo)
    relevo.act(claim, "cerrar", resultado="03", texto="Sin datos.")


def test_an_upgrade_stops_the_days_of_a_request_that_is_still_in_the_outbox(relevo, claim):
    ask(relevo, claim)
    relevo.sent()
    Comunicacion.objects.update(enviada_el="2026-12-03")
    relevo.go_to("2026-12-28")
    configurar({}, actor="tests")
    assert "aún no ha salido" in unmanageable(relevo, claim)


def test_a_request_is_withdrawn_only_within_its_days(relevo, claim):
    ask(relevo, claim)
    collect(relevo)
    relevo.go_to("2026-12-23", "23:59")
    assert "retirar_peticion" in relevo.request(claim).acciones()
    relevo.go_to("2026-12-24", "00:00")
    assert "su plazo ya ha terminado" in relevo.refuses(claim, "retirar_peticion", texto="Ya no hace falta.")


def test_a_request_that_goes_out_late_does_not_revive_a_closed_claim(relevo, claim):
    ask(relevo, claim)
    relevo.act(claim, "cerrar", resultado="01", texto="Abonado.")
    relevo.go_to("2026-12-04")
    collect(relevo)
    assert (relevo.request(claim).limite_espera, due(relevo, claim)) == (None, None)


def test_a_withdrawn_request_bars_nothing_and_is_no_ground_for_no_gestionable(relevo, claim):
    assert "ninguna petición" in relevo.refuses(claim, "retirar_peticion", texto="Por error.")
    ask(relevo, claim, "06")
    relevo.sent()
    assert "texto" in relevo.refuses(claim, "retirar_peticion")
    relevo.act(claim, "retirar_peticion", texto="x" * 300)
    assert (relevo.state(claim), due(relevo, claim)[1], len(relevo.sent())) == ("aceptada", "cierre", 1)
    relevo.go_to("2026-12-24")
    assert "se retiró" in unmanageable(relevo, claim)
    relevo.act(claim, "cerrar", resultado="02", texto="La lectura es correcta.")


def test_no_request_follows_a_withdrawn_one_until_the_retailer_writes(relevo, claim, sector):
    relevo.receive(unasked(sector))
    ask(relevo, claim)
    relevo.act(claim, "retirar_peticion", texto="Por error.")
    assert "no ha enviado nada" in relevo.refuses(claim, "solicitar_informacion", tipo="02", texto="Otra.")
    assert "no ha enviado nada" in relevo.refuses(claim, "solicitar_retipificacion", subtipo="036", texto="Otra.")
    relevo.receive(sector.answer("El IBAN."))
    assert last_step(relevo, claim) == ("Información aportada", "El IBAN.")
    ask(relevo, claim)
    assert relevo.state(claim) == "pendiente_informacion"


def test_a_message_already_recorded_does_not_answer_a_new_request(relevo, claim, sector):
    for text in ("Uno.", "Dos."):
        ask(relevo, claim)
        relevo.receive(sector.answer(text))
    assert last_step(relevo, claim) == ("Petición respondida", "Dos.")
    ask(relevo, claim)
    assert [result.clase for result in relevo.receive(sector.answer("Uno."))] == [resultados.REPETIDO]
    assert relevo.state(claim) == "pendiente_informacion"
    relevo.act(claim, "cerrar", resultado="01", texto="Abonado.")
    assert [result.clase for result in relevo.receive(sector.answer("Uno."))] == [resultados.REPETIDO]


def test_nor_does_one_written_or_received_before_it(relevo, claim, sector):
    yesterday = replace(OLD, dia=date(2026, 12, 3))
    relevo.go_to("2026-12-04")
    ask(relevo, claim)
    relevo.receive(sector.answer("Llegó ayer.", sender=yesterday), received=timezone.now() - timedelta(days=1))
    assert (relevo.state(claim), "no la responde" in last_step(relevo, claim)[1]) == ("pendiente_informacion", True)
    # With a single request, there is nothing else that it could answer.
    relevo.receive(sector.answer("Con mala fecha.", sender=yesterday))
    ask(relevo, claim)
    relevo.receive(sector.answer("Para la primera.", sender=yesterday))
    assert relevo.state(claim) == "pendiente_informacion"
    relevo.receive(sector.answer("Para la segunda."))
    assert relevo.state(claim) == "aceptada"


def test_retipifying_settles_the_request_for_it_in_one_step_of_the_history(relevo, claim):
    relevo.act(claim, "solicitar_retipificacion", subtipo="036", texto="La lectura.")
    relevo.act(claim, "retipificar", subtipo="011")
    *_, asked, retipified = relevo.request(claim).eventos.values_list("accion", "antes", "despues")
    assert (asked[0], retipified) == ("solicitar_retipificacion", ("retipificar", "pendiente_informacion", "aceptada"))
    assert relevo.request(claim).limite_espera is None
    assert "saldada" in unmanageable(relevo, claim)
    relevo.act(claim, "cerrar", resultado="02", texto="La lectura es correcta.")


def test_an_answer_without_the_data_is_no_ground_once_another_subtype_does_without_them(relevo, claim, sector):
    relevo.act(claim, "solicitar_retipificacion", subtipo="036", texto="La lectura.")
    relevo.receive(sector.answer("No la tenemos."))
    relevo.act(claim, "retipificar", subtipo="011")
    assert "saldada" in unmanageable(relevo, claim)


def test_retipifying_leaves_open_a_request_for_something_else(relevo, claim):
    ask(relevo, claim)
    relevo.act(claim, "retipificar", subtipo="011")
    assert relevo.state(claim) == "pendiente_informacion"


def test_a_follow_up_gives_the_cups_if_it_is_ours(relevo, sector):
    sector.kind.load(relevo, 1)
    relevo.receive(sector.without_cups())
    assert "constan: CUPS." in relevo.refuses(sector.id, "retipificar", subtipo="027")
    relevo.act(sector.id, "solicitar_retipificacion", subtipo="027", texto="El CUPS.")
    relevo.receive(sector.answer(point=99))
    assert last_step(relevo, sector.id)[0] == "CUPS desconocido"
    assert "constan: CUPS." in relevo.refuses(sector.id, "retipificar", subtipo="027")
    ask(relevo, sector.id, "06")
    relevo.receive(sector.answer(point=1))
    relevo.act(sector.id, "retipificar", subtipo="027")
    assert "aportó lo que se le pidió" in unmanageable(relevo, sector.id)
    notice = relevo.sent()[-1]
    assert notice["cups"] == datos.cups(1) or notice["CUPS"] == datos.cups(1) + "0F"


def test_a_corrected_cups_moves_the_claim_and_its_duplicates_and_an_unknown_one_does_not(relevo, claim, sector):
    sector.kind.load(relevo, 2)
    ask(relevo, claim)
    again = [sector.kind.message().replace(b">000000000001<", b">00000000000%d<" % n) for n in (2, 3)]
    moved = again[0].replace(datos.cups(1).encode(), datos.cups(2).encode())
    out = relevo.exchange(sector.answer(point=2), moved, again[1])
    assert [bool(reason(answer)) for answer in out[-2:]] == [True, False]
    correction = relevo.request(claim).eventos.get(accion="corregir_cups")
    assert correction.detalle == f"Pasa del {datos.cups(1)} al {datos.cups(2)}."
    ask(relevo, claim)
    relevo.receive(sector.answer(point=99))
    assert (relevo.request(claim).cups, relevo.request(claim).punto) == (datos.cups(2), relevo.point(2))


def test_what_came_before_the_request_is_not_what_it_asked_for(relevo, claim, sector):
    ask(relevo, claim)
    relevo.receive(sector.answer(**sector.variable("04", IBAN)))
    ask(relevo, claim)
    collect(relevo)
    relevo.receive(sector.answer("No tiene otra cuenta."))
    relevo.act(claim, "cerrar", resultado="03", texto="Sin cuenta.")
    assert relevo.state(claim) == "cerrada"


def test_an_open_request_keeps_the_last_number_for_its_withdrawal(relevo, claim):
    earlier = {"solicitud": relevo.request(claim), "clase": "04", "momento": timezone.now()}
    Comunicacion.objects.bulk_create(Comunicacion(numero=number, **earlier) for number in range(1, 98))
    ask(relevo, claim, "06")
    assert "99" in relevo.refuses(claim, "informar", texto="Otra más.")
    relevo.act(claim, "retirar_peticion", texto="Por error.")
    assert "99" in relevo.refuses(claim, "informar", texto="Otra más.")
    relevo.act(claim, "cerrar", resultado="01", texto="Abonado.")


def test_a_retipification_that_was_announced_keeps_a_number_too(relevo, claim, sector):
    earlier = {"solicitud": relevo.request(claim), "clase": "04", "momento": timezone.now()}
    Comunicacion.objects.bulk_create(Comunicacion(numero=number, **earlier) for number in range(1, 97))
    relevo.act(claim, "solicitar_retipificacion", subtipo="036", texto="La lectura.")
    relevo.receive(sector.answer(**sector.reading))
    relevo.act(claim, "informar", texto="La penúltima.")
    assert "99" in relevo.refuses(claim, "informar", texto="Otra más.")
    relevo.act(claim, "retipificar", subtipo="036")
    assert "cerrar" in relevo.request(claim).acciones()


def test_a_document_is_a_web_link_with_its_kind(relevo, claim):
    longest = LINK + "a" * (255 - len(LINK))
    for fields, cause in (
        ({"documento_url": LINK}, "«documento_tipo»: un documento necesita"),
        ({"documento_tipo": "01"}, "«documento_url»: un documento necesita"),
        ({"documento_url": LINK, "documento_tipo": "77"}, "documento_tipo"),
        ({"documento_url": "javascript:alert(1)", "documento_tipo": "01"}, "no es un enlace"),
        ({"documento_url": longest + "a", "documento_tipo": "01"}, "255"),
        ({"documento_url": " ".join(f"{LINK}?{n}" for n in range(11)), "documento_tipo": "01"}, "caben 10"),
    ):
        assert cause in relevo.refuses(claim, "cerrar", resultado="01", texto="Abonado.", **fields)
    links = [longest, *(f"{LINK}?{n}&b" for n in range(9))]
    relevo.act(claim, "informar", texto="Adjunto.", documento_url="\n".join(links), documento_tipo="01")
    (sent,) = relevo.sent()
    assert sent.all("url") + sent.all("DireccionUrl") == links


def test_a_refusal_says_whether_a_request_is_open(relevo, sector):
    claim = sector.kind.start(relevo)
    assert "ninguna petición de información abierta" in relevo.refuses(claim, "retirar_peticion", texto="Ya no.")
    relevo.act(claim, "solicitar_informacion", tipo="05", texto="Su cuenta.")
    assert "solo puede haber una" in relevo.refuses(claim, "solicitar_informacion", tipo="02", texto="Otra.")
    assert "solo puede haber una" in relevo.refuses(claim, "solicitar_retipificacion", subtipo="011", texto="Otra.")


def test_a_request_that_a_transport_only_copies_can_always_be_withdrawn(relevo, sector):
    sector.kind.start(relevo)
    relevo.act(sector.id, "solicitar_informacion", tipo="06", texto="El IBAN son ceros.")
    relevo.sent()
    relevo.go_to("2027-03-01")
    relevo.sent()
    assert "aún no ha salido" in relevo.refuses(sector.id, "cerrar", resultado="03", texto="Sin respuesta.")
    relevo.act(sector.id, "retirar_peticion", texto="Se resuelve con lo que consta.")
    relevo.act(sector.id, "cerrar", resultado="02", texto="La factura es correcta.")
