"""Who may write, resends, and the order of decisions."""

from dataclasses import replace

import pytest

from atr.buzon import resultados
from atr.demo.datos import cups
from atr.demo.mensajes import Remitente, en_un_fichero
from atr.models import Solicitud
from tests.installation import NEW, THIRD
from tests.procesos.kinds import BAJA, CLAIM, CUT, GAS_ALTA, POWER_ALTA, SWITCH, WITH_FIELD_WORK, for_each, reason


def test_an_unknown_sender_or_another_recipient_does_not_enter(relevo):
    assert "7777" in relevo.keeps_out(Remitente("7777").cambio(1, 1))
    assert "8888" in relevo.keeps_out(replace(NEW, destino="8888").alta_electrica(1, 1))
    assert relevo.sent() == []


@for_each(*WITH_FIELD_WORK, CLAIM)
def test_a_resend_is_ignored_whatever_its_layout_or_header_time(relevo, kind):
    kind.start(relevo)
    relevo.sent()
    again = kind.message().replace(b"\n", b"").replace(b"<communicationshour>08", b"<communicationshour>09")
    (result,) = relevo.receive(again.replace(b"T08:30", b"T09:30"))
    assert (result.clase, Solicitud.objects.count(), relevo.sent()) == (resultados.REPETIDO, 1, [])


@for_each(SWITCH, GAS_ALTA, BAJA, CUT)
def test_gas_rejects_a_reused_reference_once_and_leaves_the_first_request_alone(relevo, kind):
    before = Solicitud.objects.filter(pk=relevo.request(kind.start(relevo)).pk).values().get()
    relevo.sent()
    other = kind.message(extrainfo="Otra cosa")
    (answer,) = relevo.exchange(other, other)
    assert (answer.kind, reason(answer)) == (f"A2{kind.number}", "R78")
    assert Solicitud.objects.filter(pk=relevo.request(kind.id()).pk).values().get() == before


def test_a_reference_belongs_to_its_sender_and_process(relevo):
    relevo.gas_points(1, 2, 3)
    relevo.receive(NEW.cambio(1, 1), THIRD.cambio(1, 2), NEW.reclamacion(1, 3))
    assert list(Solicitud.objects.values_list("estado", flat=True)) == ["aceptada"] * 3


def test_electricity_with_a_reused_code_and_other_content_does_not_enter(relevo):
    POWER_ALTA.start(relevo)
    assert "otro contenido" in relevo.keeps_out(POWER_ALTA.message(potencias=(4600, 4600)))
    assert "no fue rechazada" in relevo.keeps_out(POWER_ALTA.message(secuencia="02"))


def test_electricity_resent_after_a_rejection_with_a_higher_sequence_is_a_new_request(relevo):
    POWER_ALTA.start(relevo, potencias=(16_000, 16_000))
    out = relevo.exchange(POWER_ALTA.message(secuencia="02"))
    assert [(m.kind, m["SecuencialDeSolicitud"]) for m in out] == [("02 Rechazo", "01"), ("02 AceptacionAlta", "02")]
    assert relevo.state(POWER_ALTA.id()) == "aceptada"


def test_each_request_sees_those_before_it_in_the_same_file(relevo):
    relevo.gas_points(1)
    out = relevo.exchange(en_un_fichero("A142", NEW.cambio(2, 1), NEW.cambio(1, 1), NEW.cambio(2, 1)))
    assert [(m["comreferencenum"][-1], reason(m)) for m in out if m.kind == "A242"] == [("2", None), ("1", "R37")]


@pytest.mark.parametrize("reference", ["7", "007"])
def test_answers_echo_the_reference_exactly_and_the_cups_clean(relevo, reference):
    relevo.gas_points(1)
    answer = relevo.exchange(SWITCH.message(comreferencenum=reference, cups=cups(1).lower())).one("A242")
    assert (answer["result"], answer["comreferencenum"], answer["cups"]) == ("01", reference, cups(1))


def test_an_electricity_cups_is_matched_on_20_characters_and_echoed_whole(relevo):
    POWER_ALTA.start(relevo)
    assert relevo.sent().one("02 AceptacionAlta")["CUPS"] == cups(1) + "0F"


def test_a_date_that_no_answer_could_echo_does_not_enter_even_if_the_request_would_wait(relevo):
    CUT.start(relevo)
    assert "calendario" in relevo.keeps_out(CUT.sender.anulacion_por_referencia(9, 1, reqdate="12026-12-03"))
