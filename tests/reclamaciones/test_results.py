"""Which results the latest request for information allows, in both sectors."""

import pytest
from django.db import transaction

from maestras.tablas.codigos import Codigos
from reclamaciones.formularios import Cerrar
from reclamaciones.models import Comunicacion, DetalleResolucion
from tests.procesos.kinds import due
from tests.reclamaciones.sectors import IBAN, ZEROS, Gas, both

DAY_20, DAY_21 = "2026-12-23", "2026-12-24"
RETIPIFY = "036"
ANSWERS = {
    "words": lambda sector: {},
    "iban": lambda sector: sector.variable("04", IBAN),
    "zeros": lambda sector: sector.variable("04", ZEROS),
    "phone": lambda sector: sector.variable("01", "600000000"),
    "person": lambda sector: sector.variable("02", "Portería"),
    "mail": lambda sector: sector.variable("03", "a@example.org"),
    "document": lambda sector: sector.document,
    "both": lambda sector: sector.document | sector.variable("01", "600000000"),
    "reading": lambda sector: sector.reading,
    "same cups": lambda sector: {"point": 1},
    "unknown cups": lambda sector: {"point": 99},
}
# What each kind of request takes for an answer that brings what it needed.
BRINGS = {
    "01": {"document", "both"},
    "02": {"phone", "person", "mail", "both"},
    "03": {"document", "both"},
    "04": {"both"},
    "05": {"iban"},
    "06": {"iban", "phone", "person", "mail", "document", "both", "reading"},
    RETIPIFY: {"reading"},
}


def ask(relevo, claim, what):
    if what == RETIPIFY:
        relevo.act(claim, "solicitar_retipificacion", subtipo=what, texto="Hace falta.")
    else:
        relevo.act(claim, "solicitar_informacion", tipo=what, texto="Hace falta.")


def offered(relevo, claim):
    form = Cerrar(solicitud=relevo.request(claim), codigos=Codigos())
    allowed = [code for code, _ in form.fields["resultado"].widget.choices if code]
    assert len(form.vedados) == 4 - len(allowed)
    assert {code[3:5] for code, _ in form.fields["detalle"].widget.choices if code} <= set(allowed)
    return allowed


@both
@pytest.mark.parametrize(
    ("asked", "on_day_20", "on_day_21"),
    [(None, ["01", "02"], ["01", "02"]), ("05", ["01"], ["01", "03"]), ("06", [], ["03"])],
)
def test_the_results_allowed_follow_the_latest_request(relevo, sector, asked, on_day_20, on_day_21):
    claim = sector.kind.start(relevo)
    if asked:
        ask(relevo, claim, asked)
    relevo.sent()
    for moment, allowed in (((DAY_20, "23:59"), on_day_20), ((DAY_21, "00:00"), on_day_21)):
        relevo.go_to(*moment)
        assert offered(relevo, claim) == allowed
        for result in {"01", "02", "03", "05"} - set(allowed):
            assert "No se puede cerrar como" in relevo.refuses(claim, "cerrar", resultado=result, texto="Hecho.")
    relevo.act(claim, "cerrar", resultado=on_day_21[-1], texto="Hecho.")
    assert relevo.sent().one(sector.closure)[sector.result] == on_day_21[-1]
    assert (relevo.state(claim), due(relevo, claim)) == ("cerrada", None)


@both
def test_an_answer_allows_no_gestionable_only_without_what_was_needed(relevo, sector):
    claim = sector.kind.start(relevo)
    ask(relevo, claim, "05")
    for name, answer in ANSWERS.items():
        with transaction.atomic():
            relevo.receive(sector.answer(**answer(sector)))
            for asked, enough in BRINGS.items():
                kind = {"subtipo": asked} if asked == RETIPIFY else {"tipo_informacion": asked}
                Comunicacion.objects.update(**kind)
                assert offered(relevo, claim) == ["01", "02", *([] if name in enough else ["03"])], (name, asked)
            transaction.set_rollback(True)


def test_data_that_came_unasked_bar_no_gestionable_after_the_20_days(relevo):
    ask(relevo, Gas.kind.start(relevo), "05")
    relevo.exchange(Gas.answer(clase="01", **Gas.variable("04", IBAN)))
    relevo.go_to(DAY_21)
    assert "aportó lo que se le pidió" in relevo.refuses(Gas.id, "cerrar", resultado="03", texto="Sin cuenta.")


def test_a_new_request_starts_its_own_20_days(relevo):
    ask(relevo, Gas.kind.start(relevo), "05")
    relevo.sent()
    relevo.go_to(DAY_21)
    relevo.receive(Gas.answer())
    ask(relevo, Gas.id, RETIPIFY)
    relevo.sent()
    assert "13/01/2027" in relevo.refuses(Gas.id, "cerrar", resultado="03", texto="Sin datos.")


@both
def test_only_the_details_of_its_own_sector_are_offered(relevo, sector):
    for name in ("gas", "electricidad"):
        DetalleResolucion.objects.create(sector=name, codigo="0090199", nombre=name)
    claim = relevo.request(sector.kind.start(relevo))
    details = Cerrar(solicitud=claim, codigos=Codigos()).fields["detalle"].choices
    assert [label for code, label in details if code == "0090199"] == [f"0090199 · {claim.SECTOR}"]


def test_an_answer_whose_dates_are_in_no_calendar_still_answers(relevo):
    ask(relevo, Gas.kind.start(relevo), "05")
    relevo.receive(Gas.answer(reqdate="12026-01-01", informationdate="12026-01-01"))
    assert relevo.state(Gas.id) == "aceptada"
