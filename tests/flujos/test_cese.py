"""What bajas and cuts share."""

from datetime import date

from tests.procesos.kinds import BAJA, CUT, RIPE, for_each


@for_each(BAJA, CUT)
def test_the_notice_runs_from_reception_and_a_late_acceptance_foresees_today(relevo, kind):
    relevo.configure(revision_manual=[kind.code])
    for n, (today, day) in enumerate([("2026-12-10", 15), (RIPE, 16)], 1):
        relevo.go_to("2026-12-03")
        kind.start(relevo, n)
        relevo.go_to(today)
        relevo.act(kind.id(n), "aceptar")
        assert relevo.request(kind.id(n)).fecha_prevista == date(2026, 12, day)
