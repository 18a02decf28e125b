"""A claim's checks, its minimum fields, and what is a duplicate."""

import pytest

from atr.demo import datos
from reclamaciones.a1_48 import A1_48, CAMPOS
from reclamaciones.models import DetalleResolucion, Subtipo, TipoReclamacion
from reclamaciones.sectores import cargar_tablas
from tests.installation import INACTIVE, OLD, THIRD
from tests.procesos.kinds import CLAIM, due, reason

CLIENT = {
    "document": {"documenttype": "01", "documentnum": datos.nif(1)},
    "name": {"businessName": "Horno del Ensayo"},
    "clientAddress": {
        "province": "28",
        "city": "28079",
        "zipcode": "28010",
        "streettype": "C",
        "street": "del Ensayo",
        "streetnumber": "1",
    },
}
EVERYTHING = {
    "wrongattentiontype": "01",
    "comreferencenum": "1",
    "targetclaimcomreferencenum": "2",
    "conceptcontract": "01",
    "conceptfacturation": "02",
    "contact": {"contactname": "Portería", "contacttelephone": {"telephonenumber": "600000000"}},
    "nnssexpedient": "N1",
    "fraudrecordnum": "F1",
    "incidentperiod": {"datefrom": "2026-11-01", "dateto": "2026-11-02"},
    "invoicenumber": "FG1",
    "incidentlocation": {
        "incidentlocationdesc": "Acera",
        "incidentlocationprovince": "28",
        "incidentlocationcity": "28079",
    },
    "reading": {"readingdate": "2026-11-30", "readingvalue": "0"},
    "incident": {"incidentdate": "2026-11-01"},
    "claimedcompensation": "0",
    "iban": "ES0000000000000000000000",
}
NO_CUPS = {"cups": None, "claimtype": "07", "claimsubtype": "029"}
CHECKS = [
    ("R77", lambda: INACTIVE.reclamacion(2, 1), "inactiva"),
    ("R29", lambda: OLD.reclamacion(2, 2), "inexistente"),
    ("R74", lambda: OLD.reclamacion(2, 1, claimtype="01", claimer=None), "009 no pertenece al tipo 01"),
    ("R74", lambda: OLD.reclamacion(2, 1, claimreferencelist=None, cups=None), "CUPS, número de factura"),
    ("R81", lambda: OLD.reclamacion(2, 1, reqdate="2026-12-01", reqhour="01:02:03"), "duplicada"),
]


def references(*blocks):
    return {"claimreferencelist": {"claimreference": list(blocks)}}


def test_a_claim_that_passes_is_accepted_and_due_in_15_working_days(relevo):
    CLAIM.start(relevo)
    answer = relevo.sent().one("A248")
    assert (answer.to, answer["result"], answer["claimsubtype"]) == (OLD.codigo, "01", "009")
    assert due(relevo, CLAIM.id()) == ("2026-12-29", "cierre")
    relevo.configure(dias_de_reclamacion=2)
    assert due(relevo, CLAIM.start(relevo, 2)) == ("2026-12-09", "cierre")


def test_the_answer_is_due_in_5_working_days(relevo):
    relevo.configure(revision_manual=["A1_48"])
    assert due(relevo, CLAIM.start(relevo)) == ("2026-12-14", "respuesta")


@pytest.mark.parametrize(("code", "message", "cause"), CHECKS, ids=[code for code, _, _ in CHECKS])
def test_a_failed_check_is_answered_with_its_code_and_cause(relevo, code, message, cause):
    CLAIM.start(relevo)
    answer = relevo.exchange(message())[-1]
    assert (answer["result"], reason(answer)) == ("05", code)
    assert cause in answer["resultreasondesc"]


def test_every_check_has_a_case_in_its_order():
    assert [code for code, _ in A1_48.COMPROBACIONES] == [code for code, _, _ in CHECKS]


def test_staff_edits_to_the_tables_apply_and_survive_an_upgrade(relevo):
    Subtipo.objects.filter(pk="009").update(campos_minimos=list(CAMPOS))
    rows = TipoReclamacion.objects.count(), DetalleResolucion.objects.count()
    cargar_tablas()
    CLAIM.start(relevo)
    assert "teléfono de contacto" in relevo.sent().one("A248")["resultreasondesc"]
    assert (TipoReclamacion.objects.count(), DetalleResolucion.objects.count()) == rows


def test_the_customer_may_be_named_in_any_reference_instead_of_as_the_claimer(relevo):
    claim = relevo.request(CLAIM.start(relevo, claimer=None, **references({"invoicenumber": "1"}, {"client": CLIENT})))
    assert (claim.estado, claim.documento) == ("aceptada", datos.nif(1))


def test_a_claim_needs_no_cups_and_is_still_checked_for_duplicates(relevo):
    relevo.gas_points(99)
    fields = NO_CUPS | references(EVERYTHING)
    out = relevo.exchange(OLD.reclamacion(1, 1, **fields), OLD.reclamacion(2, 1, **fields))
    out += relevo.exchange(OLD.reclamacion(3, 1, **fields), THIRD.reclamacion(4, 1, **fields))
    assert [(reason(answer), answer["cups"]) for answer in out] == [(code, None) for code in (None, "R81", "R81", None)]


def test_another_origin_or_any_other_difference_is_no_duplicate(relevo):
    CLAIM.start(relevo)
    others = [{"claimertype": "04"}, {"extrainfo": "Otra cosa."}, {"claimsubtype": "011"}]
    out = relevo.exchange(THIRD.reclamacion(1, 1), *(OLD.reclamacion(n, 1, **f) for n, f in enumerate(others, 2)))
    assert [answer["result"] for answer in out] == ["01"] * 5


def test_a_closed_claim_may_be_made_again(relevo):
    relevo.act(CLAIM.start(relevo), "cerrar", resultado="02", texto="La lectura es correcta.")
    assert relevo.exchange(OLD.reclamacion(2, 1))[-1]["result"] == "01"


def test_a_retipified_claim_is_duplicated_under_either_subtype(relevo):
    relevo.act(CLAIM.start(relevo), "retipificar", subtipo="011")
    out = relevo.exchange(OLD.reclamacion(2, 1), OLD.reclamacion(3, 1, claimsubtype="011"))
    assert list(map(reason, out[-2:])) == ["R81", "R81"]


def test_a_reused_reference_is_no_duplicate_and_does_not_enter(relevo):
    CLAIM.start(relevo)
    assert "otro contenido" in relevo.keeps_out(CLAIM.message(extrainfo="Otra cosa."))


def test_the_claimants_telephone_is_read_with_its_prefix(relevo):
    claimer = {
        "claimerid": {"claimerdocumenttype": "01", "claimerdocumentnum": datos.nif(1)},
        "claimername": {"claimerbusinessname": "Horno del Ensayo"},
        "claimertelephone": {"claimerprefixtel1": "34", "claimertelephone1": "600000000"},
    }
    assert (
        relevo.request(CLAIM.start(relevo, claimer=claimer)).pedido.planteamiento.reclamante.telefono == "+34 600000000"
    )
