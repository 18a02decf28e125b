"""Billing hears when a reading that it had is corrected, by whatever door."""

import pytest

from atr.demo.datos import cups
from maestras.models import Lectura, Movimiento
from tests.admin_forms import save
from tests.installation import NEW
from tests.lecturas.test_doors import drop
from tests.lecturas.test_import import load
from tests.procesos.electricidad.cases import C1, household
from tests.procesos.kinds import PLAIN_SWITCH
from tests.web.site import admin_url

DAY = "2026-12-04"


def switched(relevo, value=1035):
    """On that real reading, or else on an estimate of 1,035."""
    relevo.configure(kwh_por_m3="11.5")
    relevo.gas_points(1, consumo_anual=7300)
    relevo.exchange(PLAIN_SWITCH.message(1))
    relevo.go_to(DAY)
    relevo.load_readings((1, "2026-11-14", 1000), *([(1, DAY, value)] if value else []))
    relevo.sent()
    return Movimiento.objects.get().pk


def corrections(*fields):
    return list(
        Movimiento.objects.exclude(rectifica=None).order_by("pk").values_list("rectifica", *fields or ["lectura"])
    )


def test_each_correction_names_the_first_movement_and_is_not_judged_against_what_it_replaces(relevo):
    first = switched(relevo, 1305)
    for row in ((1035,), (1035,), (1305, {"confirmar": "S"})):
        relevo.load_readings((1, DAY, *row))
    assert corrections("lectura", "via") == [(first, 1035, "tabla"), (first, 1305, "tabla")]


def test_an_old_table_does_not_put_back_what_a_clerk_the_admin_or_a_table_replaced(relevo, user, client):
    relevo.gas_points(1, 2, 3)
    old = [f"{n};03/12/2026;1035" for n in (1, 2, 3)]
    load(*old)
    relevo.receive(PLAIN_SWITCH.message(1))
    relevo.act(PLAIN_SWITCH.id(1), "activar", lectura=1305)
    client.force_login(user("Administración"))
    fields = {"fecha": "03/12/2026", "tipo": "real", "magnitud": "AE", "valor": "1305"}
    save(client, admin_url(Lectura, "change", relevo.point(2).lecturas.get().pk), fields)
    load("3;03/12/2026;1305")
    counts, refusals = load(*old)
    assert counts == (0, 0, 0) and all("ya se corrigió a 1.305 m³" in one for one in refusals) and not corrections()


def test_an_old_table_does_not_bring_back_what_the_admin_deleted_or_moved(relevo, user, client):
    relevo.gas_points(1, 2)
    load(*(old := ["1;03/12/2026;1035", "2;03/12/2026;1035"]))
    client.force_login(user("Administración"))
    client.post(admin_url(Lectura, "delete", relevo.point(1).lecturas.get().pk), {"post": "yes"})
    fields = {"fecha": "03/12/2026", "tipo": "estimada", "magnitud": "AE", "valor": "1035"}
    save(client, admin_url(Lectura, "change", relevo.point(2).lecturas.get().pk), fields)
    counts, refusals = load(*old)
    assert counts == (0, 0, 0) and ["se quitó" in one for one in refusals] == [True, True]
    assert load("1;03/12/2026;1035;S", "2;03/12/2026;1040;", header="cups;fecha;lectura;confirmar") == ((2, 0, 0), [])


def test_by_the_folder(relevo):
    first = switched(relevo)
    drop("l.csv", f"cups;fecha;lectura\n{cups(1)};{DAY};1305\n")
    relevo.sent()
    assert corrections() == [(first, 1305)]


def test_by_the_admin_which_may_also_move_or_delete_the_correction(relevo, user, client):
    first = switched(relevo)
    client.force_login(user("Administración"))
    fields = {"cups": cups(1), "fecha": DAY, "tipo": "real", "magnitud": "AE", "valor": "1030"}
    client.post(admin_url(Lectura, "add"), fields)
    pk = Lectura.objects.latest("pk").pk
    for change in ({"valor": "1031"}, {"fecha": "2026-12-03"}, {"valor": "1305"}):
        assert save(client, admin_url(Lectura, "change", pk), fields | change).status_code == 302
    client.post(admin_url(Lectura, "delete", pk), {"post": "yes"})
    assert corrections() == [(first, value) for value in (1030, 1031, 1035, 1305, 1035)]


def test_every_request_that_carried_it_is_corrected(relevo):
    switched(relevo)
    relevo.receive(NEW.modificacion(2, 1))
    relevo.act(NEW.id("A1_05", 2), "activar")
    carried = list(Movimiento.objects.filter(lectura=1035).values_list("pk", flat=True))
    relevo.load_readings((1, DAY, 1305))
    assert len(carried) == 2 and corrections() == [(pk, 1305) for pk in carried]


@pytest.mark.parametrize(("kind", "told"), [("real", False), ("estimada", True)])
def test_only_another_estimate_corrects_an_estimate(relevo, kind, told):
    first = switched(relevo, None)
    relevo.load_readings((1, DAY, 1020, {"tipo": kind}))
    assert corrections() == [(first, 1020)] * told


def test_a_correction_of_one_period_keeps_the_others(relevo):
    household(relevo)
    relevo.receive(NEW.c1(1, 1))
    relevo.go_to(DAY)
    relevo.load_readings((1, DAY, "", {"lectura_p1": 1100, "lectura_p2": 2100, "lectura_p3": 3100}))
    relevo.sent()
    first = Movimiento.objects.get(solicitud=C1).pk
    relevo.load_readings((1, DAY, 6300))
    relevo.load_readings((1, DAY, "", {"lectura_p2": 2200}))
    assert corrections("periodos") == [(first, ["1100", "2200", "3100"])]
