"""A limit that had passed stays unmet, whatever becomes of its request."""

from datetime import date

import pytest

from atr.explotacion import pasado
from atr.informes import plazos
from atr.informes.definicion import Criterio
from atr.models import Foto, Solicitud
from maestras.herramientas import reloj
from tests.informes.test_cifras import DECEMBER, check_that_they_agree, december
from tests.installation import NEW, OLD
from tests.web.desk import switches


def limits(kind, day=None):
    rows = plazos.hoja_de_plazos(Criterio(*DECEMBER, day or reloj.hoy())).filas
    return {one.id: (one.limite, one.cumplido, one.dias_de_retraso) for one in rows if one.plazo == kind}


def overdue(kind, process):
    return sum(row[3] for row in december("plazos")[kind].filas if row[0].startswith(process))


def annul(relevo, number):
    relevo.receive(NEW.anulacion(number, number))
    if relevo.state(request := NEW.id("A1_42", number)) != "anulada":
        relevo.act(request, "aprobar_anulacion")


def upgrade():
    Foto.objects.all().delete()
    Solicitud.objects.update(terminada_el=None, tope_fin=None, suspendida_desde=None)
    pasado.reconstruir_si_falta()


@pytest.mark.parametrize(("kind", "manual"), [("activacion", []), ("respuesta", ["A1_42"])])
def test_an_annulment_excuses_only_a_limit_that_had_not_passed(relevo, kind, manual):
    relevo.configure(revision_manual=manual)
    _, late = switches(relevo, 1, 2)
    limit = limits(kind)[late][0]
    relevo.go_to(limit)
    annul(relevo, 1)
    relevo.go_to("2027-01-04")
    annul(relevo, 2)
    relevo.go_to("2027-02-01")
    for _ in range(2):
        found = {name: row for name, row in limits(kind).items() if name.startswith("A1_42")}
        assert found == {late: (limit, None, (date(2027, 1, 4) - limit).days)}
        assert overdue(kind, "A1_42") == 1
        upgrade()
    check_that_they_agree(Criterio(*DECEMBER, reloj.hoy()))


def test_an_annulment_during_an_incidence_goes_by_the_limit_that_it_had_stopped(relevo):
    stopped, late = switches(relevo, 1, 2)
    relevo.go_to("2026-12-22")
    relevo.act(stopped, "abrir_incidencia", motivo="031")
    relevo.go_to("2026-12-28")
    relevo.act(late, "abrir_incidencia", motivo="031")
    relevo.go_to("2026-12-30")
    Solicitud.objects.update(trabajos_iniciados=False)
    for number in (1, 2):
        annul(relevo, number)
    assert limits("activacion") == {late: (date(2026, 12, 24), None, 6)}


def test_an_overdue_baja_stays_so_when_a_switch_paralyses_and_then_closes_it(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(OLD.baja(1, 1), OLD.baja(2, 2))
    late, in_time = OLD.id("A1_04", 1), OLD.id("A1_04", 2)
    limit = limits("activacion")[late][0]
    relevo.receive(NEW.cambio(2, 2))
    relevo.go_to("2027-01-11")
    relevo.receive(NEW.cambio(1, 1))
    assert relevo.state(late) == relevo.state(in_time) == "paralizada"
    assert overdue("activacion", "A1_04") == 1
    relevo.go_to(closed := date(2027, 1, 13))
    relevo.act(NEW.id("A1_42", 1), "activar", lectura=1)
    relevo.go_to("2027-02-01")
    assert relevo.state(late) == "rechazada_en_campo"
    for _ in range(2):
        assert limits("activacion", date(2027, 1, 12))[late] == (limit, None, (closed - limit).days - 1)
        assert limits("activacion")[late] == (limit, None, (closed - limit).days)
        assert in_time not in limits("activacion") and overdue("activacion", "A1_04") == 1
        upgrade()
