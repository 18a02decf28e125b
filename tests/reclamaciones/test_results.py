"""Which results the latest request for information allows, in both sectors."""

import pytest
from django.db import transaction

from maestras.tablas.codigos import Codigos
from reclamaciones.formularios import Cerrar
from reclamaciones.models import Comunicacion, DetalleResolucion, Subtipo
from tests.procesos.kinds import due
from tests.reclamaciones.sectors import IBAN, ZEROS, Gas, both, collect, unasked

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
    collect(relevo)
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
    collect(relevo)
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
    collect(relevo)
    relevo.go_to(DAY_21)
    relevo.receive(Gas.answer())
    ask(relevo, Gas.id, RETIPIFY)
    collect(relevo)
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


def close(relevo, sector, result, **fields):
    relevo.act(sector.id, "cerrar", resultado=result, texto="Hecho.", **fields)
    assert relevo.sent().one(sector.closure)[sector.result] == result


def refuses(relevo, sector, result, **fields):
    return relevo.refuses(sector.id, "cerrar", resultado=result, texto="Hecho.", **fields)


@both
def test_a_query_whose_answer_changed_nothing_is_improcedente_only_if_staff_say_it_is_clear(relevo, sector):
    def asks_staff():
        form = Cerrar(solicitud=relevo.request(sector.id), codigos=Codigos())
        return not form["aclarado"].is_hidden

    sector.kind.start(relevo)
    relevo.receive(unasked(sector, **sector.variable("01", "600000000")))
    assert not asks_staff()
    ask(relevo, sector.id, "06")
    relevo.receive(sector.answer("Es el mismo.", **sector.variable("01", "600000000")))
    # Another request does not make it forgotten.
    ask(relevo, sector.id, "01")
    relevo.receive(sector.answer("No hay factura."))
    assert asks_staff()
    assert "no cambió ningún dato" in refuses(relevo, sector, "02", aclarado="N")
    with transaction.atomic():
        relevo.receive(unasked(sector, **sector.variable("01", "600000001")))
        assert not asks_staff()
        transaction.set_rollback(True)
    close(relevo, sector, "02", aclarado="S")


@both
def test_a_compensation_needs_the_claim_upheld_and_no_request_open(relevo, sector):
    sector.kind.start(relevo)
    assert "Solo una reclamación procedente" in refuses(relevo, sector, "02", importe="1.500,00")
    ask(relevo, sector.id, "05")
    collect(relevo)
    relevo.go_to(DAY_21)
    assert "es un compromiso" in refuses(relevo, sector, "01", importe="20")
    assert "Solo una reclamación procedente" in refuses(relevo, sector, "03", importe="20")
    relevo.receive(sector.answer(**sector.variable("04", IBAN)))
    close(relevo, sector, "01", importe="20")


@both
def test_only_an_action_that_the_claimant_prevented_makes_it_no_gestionable(relevo, sector):
    sector.kind.start(relevo)
    for text in ("Refacturar.", "Visita del perito."):
        relevo.act(sector.id, "anotar_accion", texto=text)
    assert "texto" in relevo.refuses(sector.id, "cancelar_accion", numero=1)
    relevo.act(sector.id, "cancelar_accion", numero=1, texto="Ya no hace falta.")
    assert "numero" in relevo.refuses(sector.id, "completar_accion", numero=1)
    assert "acción pendiente" in refuses(relevo, sector, "01")
    assert offered(relevo, sector.id) == ["01", "02"]
    relevo.act(sector.id, "cancelar_accion", numero=2, texto="No deja entrar.", por_el_reclamante="S")
    assert offered(relevo, sector.id) == ["01", "02", "03"]
    # Not while the retailer may still send a way to reach them.
    ask(relevo, sector.id, "02")
    assert offered(relevo, sector.id) == ["01"]
    relevo.receive(sector.answer())
    close(relevo, sector, "03")


@both
def test_once_its_new_data_have_come_it_closes_only_after_saying_what_its_subtype_is(relevo, sector):
    sector.kind.start(relevo)
    ask(relevo, sector.id, RETIPIFY)
    assert "ya es del subtipo" in relevo.refuses(sector.id, "retipificar", subtipo="009")
    relevo.receive(sector.answer(**sector.reading))
    ask(relevo, sector.id, "05")
    relevo.receive(sector.answer("Sin cuenta."))
    for result in ("01", "02", "03"):
        assert "retipifíquela antes" in refuses(relevo, sector, result)
    relevo.act(sector.id, "retipificar", subtipo="009")
    notice = relevo.sent()[-1]
    assert (notice["newclaimsubtype"] or notice["Subtipo"]) == "009"
    assert (notice["extrainfo"] or notice["Comentarios"]).startswith("Se mantiene el subtipo 009")
    assert "ya es del subtipo" in relevo.refuses(sector.id, "retipificar", subtipo="009")
    close(relevo, sector, "02")


@both
def test_editing_the_minimum_fields_does_not_change_what_the_retailer_was_asked_for(relevo, sector):
    subtype = Subtipo.objects.filter(codigo=RETIPIFY)
    sector.kind.start(relevo)
    assert "sin pedir nada" in relevo.refuses(sector.id, "solicitar_retipificacion", subtipo="011", texto="Todo.")
    ask(relevo, sector.id, RETIPIFY)
    collect(relevo)
    relevo.go_to(DAY_21)
    subtype.update(campos_minimos=["cups"])
    assert "ya tiene los campos mínimos del subtipo 036" in refuses(relevo, sector, "03")
    subtype.update(campos_minimos=["lectura", "cta_banco"])
    relevo.receive(sector.answer(**sector.reading))
    assert "retipifíquela antes" in refuses(relevo, sector, "03")
    relevo.act(sector.id, "retipificar", subtipo="009")
    close(relevo, sector, "01")


def test_gas_offers_no_detail_about_electricity(relevo):
    claim = relevo.request(Gas.kind.start(relevo))
    assert "detalle" in refuses(relevo, Gas, "01", detalle="0090107")
    electric = r"reactiva|icp|curva|potencia|tensi.n|integrador|transformaci|concentrador|zonal|\(cie"
    about_it = DetalleResolucion.objects.filter(sector="gas", nombre__iregex=electric)
    assert set(about_it.values_list("codigo", flat=True)) == set(claim.DETALLES_AJENOS)


def test_an_expired_request_is_withdrawn_if_what_it_asked_for_came_unasked(relevo):
    """Only gas can say that a message is no answer. Every result is barred until the withdrawal."""
    claim = Gas.kind.start(relevo)
    ask(relevo, claim, "06")
    collect(relevo)
    relevo.go_to("2026-12-28")
    relevo.receive(unasked(Gas, **Gas.reading))
    relevo.act(claim, "retirar_peticion", texto="Ya ha llegado.")
    relevo.act(claim, "cerrar", resultado="02", texto="La lectura es correcta.")
    assert relevo.state(claim) == "cerrada"
