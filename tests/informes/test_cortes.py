"""The limits that follow a cut: to give the supply back, and to tell of its baja."""

from datetime import date

from atr.informes import plazos
from atr.informes.definicion import Criterio
from tests.installation import OLD
from tests.procesos.electricidad.cases import B1, NOTICE, TWO_MONTHS, cut, household, pays


def criterion(day):
    return Criterio(date(2026, 12, 1), date(2026, 12, 31), date.fromisoformat(day))


def rows(kind, day):
    return [one for one in plazos.hoja_de_plazos(criterion(day)).filas if one.plazo == kind]


def section(key, day):
    return next(one for one in plazos.plazos(criterion(day)) if one.clave == key)


def test_a_reconnection_is_due_the_day_after_the_payment_and_counts_on_the_day_that_it_was_made(relevo):
    for n in (1, 2, 3, 4):
        household(relevo, n)
    cut(relevo, 1, 2, 3, 4)
    relevo.go_to("2026-12-18")
    relevo.receive(pays(1), pays(2))
    relevo.act(OLD.id("B1", 3), "rechazar_en_campo", motivo="99", texto="No debió cortarse")
    relevo.go_to("2026-12-22")
    relevo.act(B1, "reconectar", fecha="2026-12-19")
    relevo.act(OLD.id("B1", 2), "reconectar")
    relevo.act(OLD.id("B1", 3), "reconectar", fecha="2026-12-20")

    def told(day):
        found = [(one.cumplido and one.cumplido.day, one.dias_de_retraso) for one in rows("reconexion", day)]
        return found, [row[1:5] for row in section("reconexion", day).filas]

    assert told("2026-12-17") == ([], [])
    assert told("2026-12-19") == ([(None, 0)] * 3, [(0, 0, 0, 3)])
    assert told("2026-12-21") == ([(None, 2)] * 3, [(0, 0, 3, 0)])
    assert told("2026-12-22") == ([(19, 0), (22, 3), (20, 1)], [(1, 2, 0, 0)])
    first = rows("reconexion", "2026-12-22")[0]
    assert (first.id, first.inicio.day, first.limite.day, "art. 51.2" in first.base_legal) == (B1, 18, 19, True)
    behind = section("reconexion", "2026-12-22").detras.solicitudes(None, "En plazo")
    assert list(behind) == [relevo.request(B1).pk]


def test_a_cut_that_was_told_late_stays_late_after_its_baja(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.go_to(NOTICE)
    relevo.act(B1, "activar")
    relevo.go_to("2026-12-28")
    relevo.sent()
    (of_the_cut,) = rows("envio", "2026-12-28")
    relevo.go_to(TWO_MONTHS)
    relevo.act(B1, "dar_de_baja")
    relevo.sent()
    still, of_the_baja = rows("envio", TWO_MONTHS)
    assert still == of_the_cut and still.dias_de_retraso > 0 and of_the_baja.dias_de_retraso == 0
    figures = [section(key, TWO_MONTHS).filas[0][1:3] for key in ("notificacion_del_corte", "notificacion")]
    assert figures == [(0, 1), (1, 0)]
    assert rows("envio", "2026-12-28") == [of_the_cut]
