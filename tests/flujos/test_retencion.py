"""A cut is held while its point's holidays are unknown, or there is other reason to doubt it."""

from datetime import date
from functools import partial

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from atr.demo import datos
from atr.listados import partes
from atr.listados.festivos import revisar_festivos
from atr.nucleo.permisos import Actor, SinPermiso
from atr.servicios import operaciones
from maestras.models import Festivo
from maestras.senales import calendario_cambiado
from tests.flujos.cases import MADRID, POWER_CUT, TOLEDO, for_each_cut, holidays, listed
from tests.installation import OLD
from tests.procesos.electricidad.cases import pays
from tests.procesos.kinds import BAJA, CUT, RIPE, SWITCH, update_point


def forget_local_holidays():
    Festivo.objects.filter(comunidad="").delete()
    calendario_cambiado.send(sender=None)


@for_each_cut
def test_a_cut_is_held_until_its_own_town_has_a_local_holiday(relevo, kind):
    forget_local_holidays()
    cut = kind.start(relevo)
    relevo.go_to(RIPE)
    holidays("2026-05-15", municipio=TOLEDO)
    holidays("2027-05-15", "2026-12-25", municipio=MADRID)
    assert relevo.request(cut).avisos == ["Retenida: no consta ningún festivo local de 2026 en el municipio 28079."]
    assert not partes.del_dia(date.fromisoformat(RIPE))
    assert "festivo" in relevo.refuses(cut, "iniciar_trabajos")
    assert "festivo" in relevo.refuses(cut, "abrir_incidencia", motivo="01" if kind.code == "B1" else "031")
    assert "festivo" in relevo.refuses(cut, "activar", fecha=RIPE, **kind.activation)
    assert any("retenidos" in text and problem for text, problem in revisar_festivos())
    holidays("2026-05-15", municipio=MADRID)
    assert (relevo.request(cut).avisos, listed(RIPE)) == ([], [cut])
    assert "no está retenida" in relevo.refuses(cut, "autorizar", texto="Visto")
    relevo.act(cut, "activar", **kind.activation)


def test_only_a_supervisor_allows_a_held_cut_and_says_why(relevo, user):
    forget_local_holidays()
    cut = CUT.start(relevo)
    allow = partial(operaciones.ejecutar, relevo.request(cut).pk, "autorizar", {"texto": "Lo dice el ayuntamiento"})
    for role in ("Consulta", "Contratación", "Campo", "Reclamaciones"):
        with pytest.raises(SinPermiso):
            allow(actor=Actor.de(user(role)))
    assert "texto" in relevo.refuses(cut, "autorizar")
    allow(actor=Actor.de(user("Supervisión")))
    event = relevo.request(cut).eventos.last()
    assert "ayuntamiento" in event.detalle and "festivo local de 2026" in event.detalle
    relevo.go_to(RIPE)
    assert (relevo.request(cut).avisos, listed(RIPE)) == ([], [cut])
    relevo.act(cut, "activar")


def test_an_authorisation_covers_neither_another_town_nor_another_year(relevo):
    forget_local_holidays()
    cut = CUT.start(relevo)
    relevo.act(cut, "autorizar", texto="Visto")
    update_point(relevo, provincia="45", municipio="1685", codigo_postal="45001")
    assert TOLEDO in relevo.request(cut).aviso
    relevo.act(cut, "autorizar", texto="Visto")
    relevo.go_to("2027-01-04")
    relevo.sent()
    assert "2027" in relevo.request(cut).aviso and "2027" in relevo.refuses(cut, "activar")


def test_an_estimated_year_holds_cuts_and_is_a_problem_from_the_november_before(relevo):
    def problems():
        return [text for text, problem in revisar_festivos() if problem]

    relevo.go_to("2027-10-31")
    holidays("2028-05-15")
    assert problems() == []
    relevo.go_to("2027-11-01")
    assert ["2028" in text for text in problems()] == [True]
    relevo.go_to("2028-02-01")
    cut = POWER_CUT.start(relevo)
    relevo.go_to("2028-02-09")
    assert "estimación" in relevo.refuses(cut, "activar")
    holidays(*(f"2028-03-{day}" for day in range(10, 22)), comunidad="MD")
    assert problems() == []
    relevo.act(cut, "activar")


@for_each_cut
def test_a_cut_made_before_it_was_held_is_recorded_with_its_date(relevo, kind):
    cut = kind.start(relevo)
    relevo.go_to(RIPE)
    forget_local_holidays()
    assert listed(RIPE) == [] and "hasta el 16/12/2026" in relevo.refuses(cut, "activar", **kind.activation)
    relevo.go_to("2026-12-17")
    assert "retenida" in relevo.refuses(cut, "activar", fecha="2026-12-17", **kind.activation)
    relevo.act(cut, "activar", fecha="2026-12-15", **kind.activation)
    assert (relevo.request(cut).retenciones, relevo.request(cut).aviso) == ("", "")


def test_a_cut_whose_crew_was_out_is_recorded_and_its_reconnection_is_not_held(relevo):
    cut = POWER_CUT.start(relevo)
    relevo.go_to(RIPE)
    relevo.act(cut, "iniciar_trabajos")
    forget_local_holidays()
    relevo.go_to("2026-12-17")
    relevo.act(cut, "activar")
    relevo.receive(pays(1))
    forget_local_holidays()
    assert (relevo.request(cut).aviso, listed("2026-12-17")) == ("", [cut])
    relevo.act(cut, "reconectar")


@pytest.mark.parametrize("was_listed", [False, True])
def test_paying_a_held_cut_sends_a_crew_only_if_one_may_have_made_it(relevo, was_listed):
    cut = POWER_CUT.start(relevo)
    relevo.go_to(RIPE if was_listed else "2026-12-04")
    forget_local_holidays()
    relevo.go_to("2026-12-17")
    relevo.receive(pays(1))
    assert (relevo.state(cut), len(listed("2026-12-17"))) == ("anulada", was_listed)


def test_an_old_cut_that_was_accepted_only_because_a_switch_came_is_held(relevo):
    relevo.gas_points(1)
    relevo.go_to("2026-10-01")
    old = CUT.message()
    relevo.go_to("2026-12-03")
    relevo.receive(old, SWITCH.message(documentnum=datos.nif(2)))
    relevo.go_to(RIPE)
    assert "01/10/2026" in relevo.refuses(CUT.id(), "activar")
    relevo.act(CUT.id(), "autorizar", texto="Sigue debiendo")
    relevo.act(CUT.id(), "activar")


def test_a_batch_reads_the_holidays_no_more_for_having_more_towns(relevo):
    def reads(numbers):
        for n in numbers:
            relevo.gas_points(n, municipio=f"{n:03d}0")
        with CaptureQueriesContext(connection) as queries:
            relevo.receive(*map(CUT.message, numbers))
        return sum("maestras_festivo" in query["sql"] for query in queries)

    assert reads([1]) == reads(range(2, 8))


def test_no_other_baja_or_work_order_is_held(relevo):
    forget_local_holidays()
    ids = [BAJA.start(relevo), CUT.start(relevo, 2, operacion="A10007")]
    relevo.go_to(RIPE)
    assert sorted(listed(RIPE)) == ids


def test_a_hold_is_written_into_no_message(relevo):
    forget_local_holidays()
    CUT.start(relevo)
    relevo.act(CUT.id(), "autorizar", texto="Secreto")
    assert relevo.sent().routes() == [("A244", OLD.codigo)]
