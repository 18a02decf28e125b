"""A cut's barred days and a visit's day follow the point's holidays, and a cut is held while they are unknown."""

import os
import time
from datetime import date
from functools import partial
from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.module_loading import import_string
from django_q.models import OrmQ
from django_q.signing import SignedPackage

from atr.buzon import carpetas
from atr.demo import datos
from atr.demo.mensajes import Remitente
from atr.listados import partes
from atr.listados.festivos import revisar_festivos
from atr.nucleo import cola
from atr.nucleo.permisos import Actor, SinPermiso
from atr.servicios import operaciones
from maestras.importacion.festivos import importar_festivos
from maestras.models import Festivo, Lectura
from maestras.senales import calendario_cambiado
from maestras.tablas.codigos import Codigos
from tests.installation import OLD
from tests.procesos.electricidad.cases import household, pays
from tests.procesos.kinds import (
    BAJA,
    CLAIM,
    CUT,
    GAS_ALTA,
    POWER_ALTA,
    RIPE,
    SWITCH,
    Kind,
    due,
    fixed,
    reopening,
    update_point,
)

UNPAID = Kind("A1_04", OLD, partial(Remitente.baja, motivo="02"))
POWER_CUT = Kind("B1", OLD, partial(Remitente.b1, motivo="03"), household, activation={})
POWER_UNPAID = Kind("B1", OLD, partial(Remitente.b1, motivo="04"), household, activation={})
for_each_cut = pytest.mark.parametrize("kind", [CUT, UNPAID, POWER_CUT, POWER_UNPAID], ids=["A144", "A104", "03", "04"])
MADRID, TOLEDO = "28079", "45168"


def holidays(*days, **where):
    table = BytesIO(datos.tabla([{"fecha": day, "nombre": "Fiesta", **where} for day in days]))
    importar_festivos(table, nombre="festivos.csv", actor="tests", al_rechazar=pytest.fail)


def forget_local_holidays():
    Festivo.objects.filter(comunidad="").delete()
    calendario_cambiado.send(sender=None)


def start_in_toledo(relevo, kind, n=1):
    town = TOLEDO if kind.code in ("B1", "A3") else "1685"
    kind.load(relevo, n, provincia="45", municipio=town, codigo_postal="45001")
    relevo.receive(kind.message(n))
    return kind.id(n)


def foreseen(relevo, request_id):
    return relevo.request(request_id).fecha_prevista.isoformat()


def listed(day):
    """The jobs that crews are told to do."""
    day = date.fromisoformat(day)
    orders = partes.preparar(list(partes.del_dia(day)), day, Codigos())
    return [str(order.solicitud) for order in orders if not order.reparo]


# Barred days


@for_each_cut
def test_a_towns_holiday_bars_its_own_cuts_and_moves_no_legal_limit(relevo, kind):
    holidays("2026-12-15", municipio=TOLEDO)
    there, here = start_in_toledo(relevo, kind), kind.start(relevo, 2)
    assert foreseen(relevo, there) == "2026-12-16" > foreseen(relevo, here)
    assert due(relevo, CLAIM.start(relevo, 3))[0] == "2026-12-29"


def test_a_cut_follows_the_comunidad_of_its_province(relevo):
    relevo.go_to("2027-05-19")
    there, here = start_in_toledo(relevo, CUT), CUT.start(relevo, 2)
    assert (foreseen(relevo, here), foreseen(relevo, there)) == ("2027-05-27", "2027-06-01")


@for_each_cut
def test_a_new_holiday_moves_a_cuts_first_foreseen_and_last_day(relevo, kind):
    cut = kind.start(relevo)
    relevo.sent()
    holidays("2026-12-15", "2026-12-16", municipio=MADRID)
    request = relevo.request(cut)
    assert {request.fecha_minima, request.fecha_prevista, request.vence} == {date(2026, 12, 17)}
    assert [one["interventiondate"] for one in relevo.sent()] == ([] if kind.code == "B1" else ["2026-12-17"])
    relevo.go_to("2026-12-17")
    relevo.act(cut, "activar", **kind.activation)


def test_a_new_holiday_inside_a_cuts_notice_does_not_shorten_it(relevo):
    cut = CUT.start(relevo)
    holidays("2026-12-10")
    assert foreseen(relevo, cut) == "2026-12-16"


def test_a_cut_moves_when_it_resumes_or_its_point_proves_to_be_elsewhere(relevo):
    paralysed, misplaced = CUT.start(relevo), CUT.start(relevo, 2)
    relevo.receive(SWITCH.message())
    holidays("2026-12-15", municipio=TOLEDO)
    for n in (1, 2):
        update_point(relevo, n, provincia="45", municipio="1685", codigo_postal="45001")
    assert (foreseen(relevo, paralysed), foreseen(relevo, misplaced)) == ("2026-12-15", "2026-12-16")
    relevo.act(SWITCH.id(), "rechazar_en_campo", **SWITCH.field_rejection)
    assert foreseen(relevo, paralysed) == "2026-12-16"


def test_a_cut_made_on_a_day_that_was_barred_only_afterwards_is_recorded(relevo):
    cut = CUT.start(relevo)
    relevo.go_to("2026-12-15", "13:00")
    holidays("2026-12-16", municipio=MADRID)
    assert foreseen(relevo, cut) == "2026-12-17" and "cuadrilla" in relevo.request(cut).aviso
    assert listed("2026-12-15") == [] and "víspera" in relevo.refuses(cut, "activar")
    relevo.act(cut, "activar", fecha="2026-12-15")
    assert relevo.point(1).suspendido


# Visits


@pytest.mark.parametrize(("kind", "day"), [(GAS_ALTA, 10), (POWER_ALTA, 10), (BAJA, 15)], ids=["A138", "A3", "A104"])
def test_a_visit_avoids_its_towns_holiday_whenever_that_is_entered(relevo, kind, day):
    before, elsewhere = start_in_toledo(relevo, kind), kind.start(relevo, 2)
    holidays(f"2026-12-{day}", municipio=TOLEDO)
    after = start_in_toledo(relevo, kind, 3)
    assert [int(foreseen(relevo, one)[-2:]) for one in (before, after, elsewhere)] == [day + 1, day + 1, day]


def test_a_visit_comes_forward_rather_than_miss_its_legal_limit(relevo):
    holidays("2026-12-10", "2026-12-11", "2026-12-14", municipio=TOLEDO)
    alta = start_in_toledo(relevo, POWER_ALTA)
    assert (foreseen(relevo, alta), due(relevo, alta)[0]) == ("2026-12-09", "2026-12-14")


def test_no_holiday_moves_a_date_that_was_asked_for_a_change_on_paper_or_a_reopening(relevo):
    relevo.gas_points(3, estado="suspendido_impago")
    relevo.receive(reopening(3, 3))
    ids = [GAS_ALTA.start(relevo, **fixed("2026-12-10", "reqactivationdate")), SWITCH.start(relevo, 2), CUT.id(3)]
    holidays("2026-12-03", "2026-12-04", "2026-12-10", municipio=MADRID)
    assert [foreseen(relevo, one) for one in ids] == ["2026-12-10", "2026-12-04", "2026-12-03"]


# The hold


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


# The zone


def test_a_worker_in_the_canaries_takes_no_reading_of_tomorrow_at_half_past_eleven(relevo):
    relevo.gas_points(1)
    relevo.configure(comunidad="CN")
    relevo.go_to("2026-12-04", "00:30")
    assert cola.ejecutar("django.utils.timezone.localdate") == date(2026, 12, 3)
    table = [{"cups": datos.cups(1), "fecha": f"2026-12-0{day}", "lectura": day} for day in (3, 4)]
    (path := carpetas.ruta(carpetas.LECTURAS) / "lecturas.csv").write_bytes(datos.tabla(table))
    os.utime(path, (0, time.time() - 600))
    OrmQ.objects.all().delete()
    cola.pedir(cola.RONDA)
    task = SignedPackage.loads(OrmQ.objects.get().payload)
    # As django-q2's worker runs it, with no zone of its own.
    import_string(task["func"])(*task["args"])
    assert [reading.fecha for reading in Lectura.objects.all()] == [date(2026, 12, 3)]
