"""What goes back and forth between the acceptance and the closure."""

import pytest

from atr.buzon import resultados
from atr.models import Solicitud
from reclamaciones.models import Comunicacion
from tests.installation import OLD, THIRD
from tests.procesos.kinds import CLAIM, due, reason

ID = CLAIM.id()
READING = {"claimreferencelist": {"claimreference": {"reading": {"readingdate": "2026-11-30", "readingvalue": "7"}}}}


@pytest.fixture(autouse=True)
def claim(relevo):
    CLAIM.start(relevo)
    relevo.sent()


def ask(relevo):
    relevo.act(ID, "solicitar_informacion", tipo="05", texto="Necesitamos el IBAN.")


def a26(kind="02", **fields):
    return OLD.informacion_de_reclamacion(1, kind, **fields)


def test_information_expects_no_answer_and_each_a25_takes_the_next_number(relevo):
    relevo.act(ID, "informar", texto="En estudio.")
    assert relevo.state(ID) == "aceptada"
    ask(relevo)
    relevo.act(ID, "informar", texto="Seguimos.")
    out = relevo.sent()
    assert [(m["sequential"], m["interventiontype"]) for m in out] == [("01", "04"), ("02", "02"), ("03", "04")]
    assert out[0]["extrainfo"] == "En estudio."


def test_a_request_states_its_last_day_20_days_on(relevo):
    relevo.act(ID, "solicitar_informacion", tipo="06", texto="a" * 600)
    request = relevo.sent().one("A2548")
    assert (request["moreinformationtype"], request["moreinformation"]) == ("06", "a" * 600)
    assert request["limitsenddate"] == "2026-12-23"
    assert (relevo.state(ID), due(relevo, ID)) == ("pendiente_informacion", ("2026-12-23", "informacion"))


@pytest.mark.parametrize("kind", ["02", "03"])
def test_a_new_request_needs_the_last_one_answered(relevo, kind):
    ask(relevo)
    assert "una petición" in relevo.refuses(ID, "solicitar_informacion", tipo="02", texto="Un teléfono.")
    assert "una petición" in relevo.refuses(ID, "solicitar_retipificacion", subtipo="036", texto="La lectura.")
    relevo.receive(a26(kind))
    assert (relevo.state(ID), due(relevo, ID)) == ("aceptada", ("2026-12-29", "cierre"))
    ask(relevo)
    assert relevo.state(ID) == "pendiente_informacion"


def test_a_request_takes_a_single_answer(relevo):
    assert "ninguna abierta" in relevo.keeps_out(a26())
    ask(relevo)
    assert [result.clase for result in relevo.receive(a26(), a26())] == [resultados.SEGUIMIENTO, resultados.REPETIDO]
    assert "ninguna abierta" in relevo.keeps_out(a26(extrainfo="Y algo más."))


def test_the_retailer_may_add_information_at_will_and_that_answers_nothing(relevo):
    relevo.receive(a26("01", extrainfo="Uno."), a26("01", extrainfo="Dos."))
    ask(relevo)
    relevo.receive(a26("01", extrainfo="Tres."))
    assert (relevo.state(ID), relevo.request(ID).seguimientos.count()) == ("pendiente_informacion", 3)


def test_information_enters_only_from_the_claimant_once_accepted_and_until_closed(relevo):
    assert "No existe" in relevo.keeps_out(THIRD.informacion_de_reclamacion(1, "01"))
    relevo.configure(revision_manual=["A1_48"])
    CLAIM.start(relevo, 2)
    assert "Recibida" in relevo.keeps_out(OLD.informacion_de_reclamacion(2, "01"))
    relevo.act(ID, "cerrar", resultado="01", texto="Abonado.")
    assert "Cerrada" in relevo.keeps_out(a26("01"))


def test_no_claim_closes_by_itself_and_a_late_answer_still_counts(relevo):
    ask(relevo)
    relevo.sent()
    relevo.go_to("2027-03-01")
    assert (relevo.sent(), relevo.state(ID)) == ([], "pendiente_informacion")
    relevo.receive(a26())
    assert relevo.state(ID) == "aceptada"


def test_a_claim_that_has_the_new_minimum_fields_is_retipified_directly(relevo):
    assert "ya es del subtipo" in relevo.refuses(ID, "retipificar", subtipo="009")
    relevo.act(ID, "retipificar", subtipo="027")
    notice = relevo.sent().one("A2548")
    fields = ("interventiontype", "claimtype", "claimsubtype", "newclaimtype", "newclaimsubtype")
    assert ([notice[field] for field in fields], relevo.state(ID)) == (["01", "02", "009", "07", "027"], "aceptada")


def test_one_that_lacks_them_is_retipified_after_asking_for_them(relevo):
    assert "lectura, fecha de la lectura" in relevo.refuses(ID, "retipificar", subtipo="036")
    relevo.act(ID, "solicitar_retipificacion", subtipo="036", texto="Aporte la lectura.")
    request = relevo.sent().one("A2548")
    assert (request["interventiontype"], request["newclaimsubtype"]) == ("05", "036")
    relevo.receive(a26("03", **READING))
    assert relevo.request(ID).tipo == "009"
    relevo.act(ID, "retipificar", subtipo="036")
    assert relevo.sent().one("A2548")["interventiontype"] == "01"


def test_minimum_fields_add_up_over_the_a1_and_every_a26(relevo):
    def variable(kind, value):
        return {"moreinformationtype": "02", "variabletype": kind, "variablevalue": value}

    relevo.receive(a26("01", variableinflist={"variableinf": [variable("01", "600000000"), variable("04", None)]}))
    relevo.receive(a26("01", variableinflist={"variableinf": variable("02", "Portería")}))
    assert "constan: IBAN." in relevo.refuses(ID, "retipificar", subtipo="014")
    relevo.receive(a26("01", claimreferencelist={"claimreference": {"iban": "ES0000000000000000000000"}}))
    relevo.act(ID, "retipificar", subtipo="014")
    assert relevo.request(ID).tipo == "014"


def test_the_hundredth_a25_is_refused_and_the_claim_can_still_be_closed(relevo):
    claim = relevo.request(ID)
    earlier = {"solicitud_id": claim.pk, "clase": "04", "momento": claim.recibida_en}
    Comunicacion.objects.bulk_create(Comunicacion(numero=number, **earlier) for number in range(1, 100))
    assert "99" in relevo.refuses(ID, "informar", texto="Otra más.")
    assert "cerrar" in claim.acciones()


def test_a_claim_cannot_be_annulled_while_it_has_a_pending_action_nor_once_closed(relevo):
    relevo.act(ID, "anotar_accion", texto="Visita del perito.")
    assert reason(relevo.exchange(OLD.anulacion_por_referencia(1, 1, "102"))[0]) == "R42"
    relevo.act(ID, "completar_accion", numero=1)
    relevo.receive(OLD.anulacion_por_referencia(2, 1, "102"))
    for action in ("cerrar", "anotar_accion", "retipificar", "solicitar_informacion"):
        assert "anulación pendiente" in relevo.refuses(ID, action)
    relevo.act(ID, "denegar_anulacion", texto="El perito ya ha ido.")
    relevo.act(ID, "cerrar", resultado="01", texto="Abonado.")
    assert reason(relevo.exchange(OLD.anulacion_por_referencia(3, 1, "102"))[-1]) == "R42"
    assert not Solicitud.objects.filter(abierta=True)
