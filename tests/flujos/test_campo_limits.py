"""A rejection in the field and an incidence, against the limit to activate. Both altas are due on the 14th or 15th."""

from datetime import date, timedelta
from importlib import import_module

from django.apps import apps

from atr.informes.definicion import Criterio
from atr.informes.plazos import plazos
from atr.models import Solicitud
from atr.nucleo import fotos
from maestras.herramientas import reloj
from tests.procesos.kinds import GAS_ALTA, POWER_ALTA, for_each

IN_TIME, LATE, OVERDUE, NOT_DUE = (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 0)


def measured():
    hoy = reloj.hoy()
    (section,) = [one for one in plazos(Criterio(date(2026, 12, 1), hoy, hoy)) if one.clave == "activacion"]
    return section.filas[0][1:4]


def open_incidence(relevo, kind, day):
    request = kind.start(relevo)
    relevo.go_to(day)
    relevo.act(request, "abrir_incidencia", motivo=kind.incidence)
    return request


@for_each(GAS_ALTA, POWER_ALTA)
def test_a_rejection_in_the_field_is_due_by_the_limit_to_activate(relevo, kind):
    first, second = kind.start(relevo), kind.start(relevo, 2)
    limit = relevo.request(first).vence
    relevo.go_to(limit)
    relevo.act(first, "rechazar_en_campo", **kind.field_rejection)
    relevo.go_to(limit + timedelta(days=1))
    assert measured() == (1, 0, 1)
    relevo.act(second, "rechazar_en_campo", **kind.field_rejection)
    assert measured() == (1, 1, 0)


@for_each(GAS_ALTA, POWER_ALTA)
def test_an_incidence_stops_the_clock_for_30_days_at_most(relevo, kind):
    request = open_incidence(relevo, kind, "2026-12-09")
    limit = relevo.request(request).limite_fin + timedelta(days=30)
    relevo.receive(kind.reply())
    relevo.go_to(limit)
    assert measured() == NOT_DUE
    relevo.go_to("2027-02-15")
    assert measured() == OVERDUE
    relevo.act(request, "cerrar_incidencia")
    assert relevo.request(request).vence == limit
    relevo.act(request, "activar", **kind.activation)
    assert measured() == LATE


def test_an_incidence_opened_on_the_last_day_expires_in_time(relevo):
    request = open_incidence(relevo, POWER_ALTA, "2026-12-14")
    assert measured() == NOT_DUE
    relevo.go_to("2027-01-14")
    relevo.sent()
    assert (relevo.state(request), measured()) == ("rechazada_en_campo", IN_TIME)


def test_an_incidence_opened_late_hides_no_lateness(relevo):
    request = open_incidence(relevo, POWER_ALTA, "2026-12-15")
    assert measured() == OVERDUE
    relevo.go_to("2026-12-21")
    relevo.act(request, "rechazar_en_campo", **POWER_ALTA.field_rejection)
    assert measured() == LATE


@for_each(GAS_ALTA, POWER_ALTA)
def test_a_rejection_for_other_reasons_says_which(relevo, kind):
    accepted = kind.start(relevo)
    relevo.configure(revision_manual=[kind.code])
    waiting = kind.start(relevo, 2)
    assert "explíquela" in relevo.refuses(waiting, "rechazar", motivo=kind.rejection)
    assert "explíquela" in relevo.refuses(accepted, "rechazar_en_campo", **kind.field_rejection | {"texto": " - "})
    relevo.act(waiting, "rechazar", motivo=kind.rejection, texto="La finca está derribada")
    answer = relevo.sent()[-1]
    assert "La finca está derribada" in (answer["extrainfo"] or answer["Comentarios"])


def test_a_rejection_that_an_earlier_release_left_undated_takes_the_day_of_its_history(relevo):
    request = POWER_ALTA.start(relevo)
    relevo.go_to("2026-12-15", "00:30")
    relevo.act(request, "rechazar_en_campo", **POWER_ALTA.field_rejection)
    Solicitud.objects.update(fecha_fin=None)
    import_module("atr.migrations.0027_fecha_retroactiva_y_del_rechazo").fechar_los_rechazos_en_campo(apps, None)
    fotos.tomar([relevo.request(request).pk], reloj.hoy())
    assert measured() == LATE
