"""Limits and time zones. Today is Thursday 3 December; the 7th, 8th and 25th are holidays."""

import os
import time
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from django.utils.module_loading import import_string
from django_q.models import OrmQ
from django_q.signing import SignedPackage

from atr.buzon import carpetas
from atr.demo import datos
from atr.nucleo import cola
from maestras.models import Festivo, Lectura
from maestras.senales import calendario_cambiado
from tests.installation import NEW
from tests.procesos.kinds import (
    BAJA,
    CLAIM,
    CUT,
    GAS_ALTA,
    PLAIN_SWITCH,
    POWER_ALTA,
    SWITCH,
    add_holiday,
    due,
    fixed,
    reason,
)


@pytest.mark.parametrize(
    ("kind", "limit"), [*((kind, "2026-12-15") for kind in (SWITCH, GAS_ALTA, BAJA, CUT)), (POWER_ALTA, "2026-12-14")]
)
def test_the_limit_to_answer_runs_from_reception_and_closes_with_the_decision(relevo, kind, limit):
    relevo.configure(revision_manual=[kind.code])
    assert due(relevo, kind.start(relevo)) == (limit, "respuesta")
    relevo.go_to("2026-12-10")
    relevo.act(kind.id(), "aceptar")
    request = relevo.request(kind.id())
    assert (request.plazo, request.limite_respuesta.isoformat()) == ("activacion", limit)


def test_limits_run_from_the_stated_reception_and_not_from_the_import(relevo):
    relevo.gas_points(1, 2)
    monday = replace(NEW, dia=date(2026, 11, 30))
    messages = monday.cambio(1, 1), monday.cambio(2, 2, **fixed("2026-12-31"))
    relevo.receive(*messages, received=datetime(2026, 11, 30, 9, tzinfo=UTC))
    assert due(relevo, SWITCH.id()) == ("2026-12-21", "activacion")
    assert reason(relevo.sent()[-1]) == "R94"


@pytest.mark.parametrize(("region", "today", "limit"), [("MD", "04", "2026-12-25"), ("CN", "03", "2026-12-24")])
def test_the_day_is_the_one_in_the_distributors_zone(relevo, region, today, limit):
    relevo.configure(comunidad=region)
    relevo.go_to("2026-12-04", "00:30")
    assert due(relevo, SWITCH.start(relevo)) == (limit, "activacion")
    assert relevo.sent().one("A242")["responsedate"] == f"2026-12-{today}"


def test_the_headers_date_is_read_in_the_distributors_zone(relevo):
    relevo.gas_points(1)
    message = replace(NEW, dia=date(2026, 12, 2)).cambio(1, 1, **fixed("2026-12-02"))
    answer = relevo.exchange(message.replace(b"<communicationshour>08:30:00", b"<communicationshour>23:30:00Z"))[0]
    assert reason(answer) == "R08"
    assert "03/12/2026" in answer["resultreasondesc"]


def test_editing_a_holiday_moves_the_open_limits_that_count_working_days(relevo):
    relevo.configure(revision_manual=["A1_04"])
    ids = [kind.start(relevo, n) for n, kind in enumerate((BAJA, GAS_ALTA, POWER_ALTA, CLAIM, SWITCH, CUT), 1)]
    relevo.receive(CUT.annulment(6))
    add_holiday("2026-12-10")
    assert [due(relevo, one)[0][5:] for one in ids] == ["12-16", "12-16", "12-15", "12-30", "12-24", "12-16"]
    assert due(relevo, CUT.annulment_id(6)) == ("2026-12-16", "respuesta")
    assert "15/12/2026 al 16/12/2026" in relevo.request(ids[0]).eventos.last().detalle

    Festivo.objects.filter(fecha="2026-12-10").delete()
    calendario_cambiado.send(sender=None)
    assert due(relevo, ids[0]) == ("2026-12-15", "respuesta")


def test_editing_a_holiday_leaves_closed_limits_and_announced_dates_alone(relevo):
    GAS_ALTA.start(relevo)
    add_holiday("2026-12-04")
    request = relevo.request(GAS_ALTA.id())
    assert (request.limite_respuesta, request.fecha_prevista) == (date(2026, 12, 15), date(2026, 12, 10))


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


def test_a_deadline_counts_the_holidays_of_a_year_that_no_round_has_loaded(relevo):
    relevo.configure(revision_manual=["A1_02"])
    relevo.gas_points(1)
    assert not Festivo.objects.filter(fecha__year__gt=2027).exists()
    # A Friday. 1 and 6 January 2031 are a Wednesday and a Monday.
    relevo.go_to("2030-12-27")
    relevo.receive(PLAIN_SWITCH.message())
    assert due(relevo, PLAIN_SWITCH.id()) == ("2031-01-08", "respuesta")
