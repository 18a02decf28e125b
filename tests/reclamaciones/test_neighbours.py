"""A claim among others: which of them it duplicates, and what of theirs never touches it."""

from datetime import date

from atr.demo import datos
from reclamaciones.models import Comunicacion
from tests.installation import OLD
from tests.procesos.kinds import CLAIM, CUT
from tests.reclamaciones.sectors import Gas, Power, both, collect


def ask(relevo, claim, kind):
    relevo.act(claim, "solicitar_informacion", tipo=kind, texto="Hace falta.")


def test_of_two_equal_claims_the_one_that_came_first_is_not_the_duplicate(relevo):
    relevo.gas_points(1)
    relevo.configure(revision_manual=["A1_48"])
    relevo.receive(CLAIM.message(), OLD.reclamacion(2, 1, claimsubtype="011"))
    relevo.act(CLAIM.id(2), "aceptar")
    relevo.act(CLAIM.id(2), "retipificar", subtipo="009", texto="Es de lectura.")
    relevo.act(CLAIM.id(), "aceptar")
    assert relevo.state(CLAIM.id()) == "aceptada"


def test_a_claim_that_waits_for_review_is_a_duplicate_of_an_earlier_one_retipified_meanwhile(relevo):
    CLAIM.start(relevo, claimsubtype="011")
    relevo.configure(revision_manual=["A1_48"])
    relevo.receive(OLD.reclamacion(2, 1))
    relevo.act(CLAIM.id(), "retipificar", subtipo="009")
    assert "R81" in relevo.refuses(CLAIM.id(2), "aceptar")


def test_the_same_subtype_on_the_same_point_is_not_enough_to_close_as_a_duplicate(relevo):
    CLAIM.start(relevo)
    relevo.receive(OLD.reclamacion(2, 1, claimsubtype="011", extrainfo="Otra cosa."))
    relevo.act(CLAIM.id(), "retipificar", subtipo="011")
    assert "ninguna otra" in relevo.refuses(CLAIM.id(), "cerrar", resultado="05", texto="Repetida.")


def test_an_electricity_claim_with_no_point_closes_with_no_contract(relevo):
    relevo.power_points(99)
    relevo.receive(Power.without_cups())
    relevo.act(Power.id, "cerrar", resultado="02", texto="No procede.")
    closure = relevo.sent().one(Power.closure)
    assert (closure[Power.result], closure["CodContrato"]) == ("02", None)


def test_a_later_message_does_not_start_a_requests_20_days_again(relevo):
    ask(relevo, CLAIM.start(relevo), "05")
    collect(relevo)
    relevo.go_to("2026-12-10")
    relevo.act(CLAIM.id(), "informar", texto="En estudio.")
    collect(relevo)
    assert relevo.request(CLAIM.id()).limite_espera == date(2026, 12, 23)


def test_a_request_that_goes_out_late_extends_only_its_own_limit(relevo):
    ask(relevo, CLAIM.start(relevo), "05")
    collect(relevo)
    ask(relevo, CLAIM.start(relevo, 2), "05")
    relevo.go_to("2026-12-10")
    collect(relevo)
    assert [relevo.request(CLAIM.id(n)).caso.peticiones().last().limite.day for n in (1, 2)] == [23, 30]


@both
def test_a_request_for_a_contact_and_a_document_is_not_met_by_the_document_alone(relevo, sector):
    ask(relevo, sector.kind.start(relevo), "04")
    collect(relevo)
    relevo.receive(sector.answer(**sector.document))
    relevo.act(sector.id, "cerrar", resultado="03", texto="Sin contacto.")
    assert relevo.sent().one(sector.closure)[sector.result] == "03"


def test_retipifying_leaves_open_a_request_for_data_that_the_new_subtype_does_not_need(relevo):
    ask(relevo, CLAIM.start(relevo), "01")
    relevo.receive(Gas.answer(clase="01", **Gas.document))
    relevo.act(CLAIM.id(), "retipificar", subtipo="011")
    assert relevo.state(CLAIM.id()) == "pendiente_informacion"


def test_each_claim_numbers_its_own_communications_and_counts_only_its_own_follow_ups(relevo):
    first, second = CLAIM.start(relevo), CLAIM.start(relevo, 2)
    relevo.receive(Gas.answer(clase="01", **Gas.reading))
    assert "no constan" in relevo.refuses(second, "retipificar", subtipo="036")
    relevo.act(first, "retipificar", subtipo="036")
    relevo.act(second, "informar", texto="En estudio.")
    assert [message["sequential"] for message in relevo.sent() if message.kind == "A2548"] == ["01", "01"]


def test_neither_a_claim_on_another_point_nor_a_closed_one_makes_a_duplicate(relevo):
    CLAIM.start(relevo)
    relevo.gas_points(2)
    relevo.receive(*(OLD.reclamacion(ref, 1, claimsubtype="011", cups=datos.cups(n)) for ref, n in ((2, 2), (3, 1))))
    relevo.act(CLAIM.id(3), "cerrar", resultado="02", texto="No procede.")
    relevo.act(CLAIM.id(), "retipificar", subtipo="011")
    assert "ninguna otra" in relevo.refuses(CLAIM.id(), "cerrar", resultado="05", texto="Repetida.")


def test_later_requests_change_neither_the_subtype_nor_what_became_of_an_earlier_one(relevo):
    ask(relevo, CLAIM.start(relevo), "05")
    relevo.receive(Gas.answer())
    relevo.act(CLAIM.id(), "retipificar", subtipo="027")
    relevo.act(CLAIM.id(), "solicitar_retipificacion", subtipo="036", texto="Falta la lectura.")
    relevo.act(CLAIM.id(), "retirar_peticion", texto="Ya no.")
    relevo.act(CLAIM.id(), "cerrar", resultado="02", texto="No procede.")
    assert relevo.sent().one("A348")["claimsubtype"] == "027"
    assert list(Comunicacion.objects.filter(retirada_el__isnull=False).values_list("numero", flat=True)) == [3]


def test_a_cups_is_no_answer_to_a_request_for_a_bank_account(relevo):
    relevo.gas_points(1)
    relevo.receive(Gas.without_cups())
    ask(relevo, Gas.id, "05")
    collect(relevo)
    relevo.receive(Gas.answer(point=1))
    relevo.act(Gas.id, "cerrar", resultado="03", texto="Sin cuenta.")
    assert relevo.sent().one("A348")["result"] == "03"


def test_a_twin_that_is_being_annulled_makes_no_duplicate(relevo):
    CLAIM.start(relevo)
    relevo.receive(OLD.reclamacion(2, 1, claimsubtype="011"), CLAIM.annulment(2))
    relevo.act(CLAIM.id(), "retipificar", subtipo="011")
    assert "ninguna otra" in relevo.refuses(CLAIM.id(), "cerrar", resultado="05", texto="Repetida.")


def test_the_hold_on_a_cut_follows_the_claims_type_and_its_point(relevo):
    def held():
        return [bool(relevo.request(CUT.id(n)).retenciones) for n in (1, 2)]

    CUT.start(relevo), CUT.start(relevo, 2)
    relevo.receive(CLAIM.message(claimtype="07", claimsubtype="027"))
    assert held() == [False, False]
    relevo.act(Gas.id, "retipificar", subtipo="009")
    assert held() == [True, False]
    relevo.receive(Gas.answer(clase="01", point=2))
    assert held() == [False, True]
