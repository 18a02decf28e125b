"""B1 as a cut for non-payment: who is spared, what paying does, and how it ends."""

from datetime import date

import pytest

from atr.models import CargoReconexion, Solicitud
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import (
    B1,
    C1,
    NOTICE,
    SECOND,
    SUSPENDED,
    TWO_MONTHS,
    TYPED,
    activate,
    body,
    cut,
    household,
    latest,
    moves,
    on,
    pays,
    point_of_measure,
    step,
    steps,
)
from tests.procesos.kinds import due, update_point


def fees():
    return list(CargoReconexion.objects.values_list("agente__codigo", "fecha"))


def test_a_cut_suspends_the_point_and_paying_orders_its_reconnection_for_the_next_day(relevo):
    household(relevo)
    assert body(step(cut(relevo), "05")) == (
        f"DatosActivacionBaja[FechaActivacion={NOTICE}] Contrato[IdContrato[CodContrato=7700000001]] "
        + point_of_measure("M", NOTICE)
    )
    assert (relevo.state(B1), relevo.point(1).estado, due(relevo, B1)) == ("cortada", "suspendido_impago", None)
    relevo.go_to("2026-12-18")
    (approved,) = relevo.exchange(pays())
    assert (approved.kind, body(approved)) == (
        "04 AceptacionAnulacionBaja",
        "FechaAceptacion=2026-12-18 HoraAceptacion=10:00:00",
    )
    assert (relevo.state(B1), due(relevo, B1)) == ("por_reconectar", ("2026-12-19", "reconexion"))
    assert relevo.exchange(pays(secuencia="02"))[0].kind == "04 AceptacionAnulacionBaja"
    for day in ("2026-12-19", "2026-12-13"):
        assert "no puede ser futura, ni anterior" in relevo.refuses(B1, "reconectar", fecha=day)
    relevo.act(B1, "reconectar")
    assert (relevo.state(B1), relevo.point(1).estado, relevo.sent()) == ("anulada", "en_servicio", [])
    assert fees() == [(OLD.codigo, date(2026, 12, 18))]


@pytest.mark.parametrize("review", [[], ["B1"]])
def test_paying_before_the_cut_ends_it_at_once(relevo, review):
    household(relevo)
    relevo.configure(revision_manual=review)
    assert steps(relevo.exchange(OLD.b1(1, 1, "03"), pays()))[-1] == ("04", OLD.codigo)
    assert (relevo.state(B1), latest("B1").identificador, fees()) == ("anulada", B1, [])


def test_a_payment_that_names_another_point_holds_the_cut_for_staff(relevo):
    household(relevo, 1, 2)
    relevo.receive(OLD.b1(1, 1, "03"), pays(1, 2))
    relevo.go_to(NOTICE)
    assert "anulación pendiente" in relevo.refuses(B1, "activar")


def test_paying_with_the_crew_out_opens_a_flagged_reconnection_that_no_switch_drops(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.act_on_its_day(B1, "iniciar_trabajos")
    relevo.receive(pays(), NEW.c1(1, 1))
    assert "05" not in [message["CodigoDePaso"] for message in on(relevo, "2026-12-04")]
    relevo.act(C1, "activar")
    order = latest("B1")
    assert (relevo.state(B1), relevo.state(C1), order.estado) == ("anulada", "activada", "por_reconectar")
    assert "cuadrilla" in order.aviso
    relevo.act(order.identificador, "reconectar")
    assert (latest("B1").estado, fees()) == ("anulada", [])


def test_paying_a_cut_that_was_due_has_the_crew_check_that_it_was_not_made_from_paper(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.go_to(NOTICE)
    relevo.receive(pays())
    order = latest("B1")
    assert (relevo.state(B1), order.estado, "orden de corte" in order.aviso) == ("anulada", "por_reconectar", True)


def test_no_new_cut_is_made_while_a_reconnection_is_due(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.act_on_its_day(B1, "iniciar_trabajos")
    relevo.receive(pays(), OLD.b1(2, 1, "03"))
    relevo.go_to(NOTICE)
    assert "pendiente la reconexión" in relevo.refuses(SECOND, "activar")


def test_the_current_retailers_annulment_reconnects_a_point_imported_as_suspended(relevo):
    household(relevo, 1, **SUSPENDED)
    household(relevo, 2)
    stranger = NEW.anulacion_electrica(1, 1, proceso="B1")
    assert [one["CodigoMotivo"] for one in relevo.exchange(stranger, pays(2), pays())] == ["D2", "D2", None]
    assert (relevo.state(B1), due(relevo, B1)) == ("por_reconectar", ("2026-12-04", "reconexion"))
    relevo.act(B1, "reconectar")
    assert (relevo.point(1).estado, len(fees())) == ("en_servicio", 1)


@pytest.mark.parametrize("closed", [False, True])
def test_paying_reconnects_a_point_whose_cut_only_the_register_knows_of(relevo, closed):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    if closed:
        relevo.act(B1, "rechazar_en_campo", motivo="A4")
    update_point(relevo, **SUSPENDED)
    relevo.receive(pays())
    relevo.act(latest("B1").identificador, "reconectar")
    assert relevo.point(1).estado == "en_servicio"


@pytest.mark.parametrize("made", [False, True])
def test_paying_a_cut_stops_the_baja_for_the_same_debt(relevo, made):
    household(relevo)
    cut(relevo) if made else relevo.receive(OLD.b1(1, 1, "03"))
    relevo.receive(OLD.b1(2, 1, "04"), pays())
    relevo.go_to("2026-12-22")
    assert "se ha pagado" in relevo.request(SECOND).aviso
    assert all("se ha pagado" in relevo.refuses(SECOND, action) for action in ("iniciar_trabajos", "activar"))


def test_a_reconnection_leaves_a_point_that_the_distributor_has_closed_without_supply(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    update_point(relevo, estado="cortado")
    relevo.go_to(NOTICE)
    relevo.act(B1, "activar")
    assert relevo.point(1).suspendido
    relevo.receive(pays())
    relevo.act(B1, "reconectar")
    assert (relevo.point(1).estado, relevo.point(1).suspendido) == ("cortado", False)


def test_nobody_is_cut_on_a_barred_day_nor_once_they_are_protected(relevo):
    household(relevo, 1, 2, 3)
    relevo.receive(OLD.b1(1, 1, "03"), OLD.b1(2, 2, "04"), OLD.b1(3, 3, "03"))
    for day in ("2026-12-18", "2026-12-20", "2026-12-24", "2026-12-25"):
        relevo.go_to(day)
        assert all("víspera" in relevo.refuses(one, "activar") for one in (B1, SECOND))
    relevo.go_to("2027-01-11")
    for n, columns, rule in (
        (1, {"esencial": "01"}, "32"),
        (2, {"bono_social": "S"}, "83"),
        (3, {"bono_social": ""}, "bono_social"),
    ):
        update_point(relevo, n, **columns)
        assert all(rule in relevo.refuses(OLD.id("B1", n), action) for action in ("iniciar_trabajos", "activar"))
    assert all("rechácela con" in relevo.request(one).aviso for one in (B1, SECOND))


def test_a_cut_waits_while_it_is_not_known_whether_the_supply_is_protected(relevo):
    household(relevo, 1, esencial="")
    household(relevo, 2, bono_social="")
    assert relevo.exchange(OLD.b1(1, 1, "03"), OLD.b1(2, 2, "04")) == []
    assert "(esencial)" in relevo.refuses(B1, "aceptar") and "(bono_social)" in relevo.refuses(SECOND, "aceptar")


def test_after_the_ban_only_staff_let_a_vulnerable_consumer_be_cut(relevo):
    household(relevo, 1, 2, bono_social="S")
    relevo.go_to("2026-12-31")
    assert relevo.exchange(OLD.b1(2, 2, "03"))[0]["CodigoMotivo"] == "83"
    relevo.go_to("2027-01-01")
    refused = NEW.c1(1, 1, DatosSolicitud={"ContratacionIncondicionalBS": "N"})
    relevo.receive(OLD.b1(1, 1, "03"), refused)
    assert relevo.state(B1) == "recibida" and "bono social" in relevo.request(B1).aviso
    relevo.act(B1, "aceptar")
    assert not relevo.request(B1).aviso
    relevo.go_to("2027-01-12")
    relevo.configure(fin_del_escudo_social="2027-06-30")
    assert "83" in relevo.refuses(B1, "activar")
    relevo.configure(fin_del_escudo_social="2026-12-31")
    relevo.act(B1, "activar")
    assert relevo.state(B1) == "cortada"


def test_a_cut_that_should_not_have_been_made_is_undone_free_of_charge(relevo):
    household(relevo)
    cut(relevo)
    update_point(relevo, esencial="01")
    assert "es esencial" in relevo.request(B1).aviso
    relevo.act(B1, "rechazar_en_campo", motivo="32")
    assert (step(relevo.sent(), "07")["CodigoMotivo"], due(relevo, B1)) == ("32", ("2026-12-15", "reconexion"))
    relevo.act(B1, "reconectar")
    assert (relevo.state(B1), relevo.point(1).estado, fees()) == ("rechazada_en_campo", "en_servicio", [])


def test_after_two_months_staff_end_the_contract_with_a_second_05(relevo):
    household(relevo, 1, 2, 3)
    cut(relevo, 1, 2, 3)
    relevo.go_to("2027-02-13")
    assert "14/02/2027" in relevo.refuses(B1, "dar_de_baja")
    assert on(relevo, TWO_MONTHS) == []
    assert "futura" in relevo.refuses(B1, "dar_de_baja", fecha="2027-02-15")
    relevo.act(B1, "dar_de_baja")
    assert due(relevo, B1) == ("2027-02-15", "notificacion")
    (done,) = relevo.sent()
    assert (done["FechaActivacion"], done["TipoMovimiento"], relevo.point(1).estado) == (TWO_MONTHS, "B", "baja")
    assert (due(relevo, B1), relevo.request(B1).fecha_fin.isoformat()) == (None, NOTICE)
    assert relevo.exchange(pays())[0]["CodigoMotivo"] == "43"
    relevo.receive(NEW.c1(2, 2))
    assert "prioridad" in relevo.refuses(SECOND, "dar_de_baja")
    update_point(relevo, 3, estado="en_servicio")
    assert relevo.refuses(OLD.id("B1", 3), "dar_de_baja") == relevo.request(OLD.id("B1", 3)).aviso


def test_paying_still_reconnects_while_a_switch_is_on_its_way(relevo):
    household(relevo, 1, 2)
    cut(relevo, 1, 2)
    relevo.exchange(NEW.c1(1, 1), NEW.c1(2, 2), pays(1), pays(2))
    relevo.act(B1, "reconectar")
    on(relevo, "2026-12-22")
    activate(relevo, NEW.id("C1", 2))
    assert [relevo.state(one) for one in (B1, C1, SECOND)] == ["anulada", "activada", "anulada"]
    assert [retailer for retailer, _ in sorted(fees())] == [OLD.codigo] * 2


def test_paying_a_cut_that_was_imported_stops_the_baja_for_the_same_debt(relevo):
    household(relevo, **SUSPENDED)
    relevo.receive(OLD.b1(2, 1, "04"), pays())
    relevo.receive(pays(secuencia="02"))
    assert Solicitud.objects.filter(estado="por_reconectar").count() == 1
    relevo.act(B1, "reconectar")
    relevo.go_to(NOTICE)
    assert "se ha pagado" in relevo.refuses(SECOND, "activar")


def test_paying_a_cut_does_not_stop_the_holders_own_baja(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"), OLD.b1(2, 1, "01"), pays())
    relevo.go_to(NOTICE)
    relevo.act(SECOND, "activar")
    assert relevo.point(1).estado == "baja"


def test_a_cut_that_was_never_made_is_rejected_with_nothing_to_reconnect(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.act(B1, "rechazar_en_campo", motivo="A4")
    request = relevo.request(B1)
    assert (request.estado, request.reconecta, request.fecha_prevista.day) == ("rechazada_en_campo", False, 14)


def test_a_vulnerable_consumers_cut_carries_one_flag_for_each_stage_and_none_once_it_is_undone(relevo):
    household(relevo, 1, 2)
    cut(relevo)
    relevo.go_to("2027-01-04")
    for n in (1, 2):
        update_point(relevo, n, bono_social="S")
    relevo.receive(OLD.b1(2, 2, "03"))
    (made,), (waiting,) = relevo.request(B1).avisos, relevo.request(SECOND).avisos
    assert "rechácela con 83" in made and "compruebe que se le puede cortar" in waiting
    relevo.act(B1, "rechazar_en_campo", motivo="83")
    update_point(relevo, esencial="01")
    assert (relevo.request(B1).reconecta, relevo.request(B1).aviso) == (True, "")


def test_a_cut_and_its_reconnection_each_take_their_day(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    relevo.go_to(TYPED)
    relevo.act(B1, "activar", fecha=NOTICE)
    assert due(relevo, B1) == ("2026-12-15", "notificacion")
    assert (step(relevo.sent(), "05")["FechaActivacion"], due(relevo, B1)) == (NOTICE, None)
    relevo.receive(pays())
    relevo.go_to("2026-12-23")
    relevo.act(B1, "reconectar", fecha=TYPED)
    assert sorted(moves(relevo)) == [(NOTICE, "suspendido_impago"), (TYPED, "en_servicio")]


def test_the_baja_after_a_cut_is_not_dated_before_its_two_months(relevo):
    household(relevo)
    cut(relevo)
    relevo.go_to("2027-02-22")
    assert "14/02/2027" in relevo.refuses(B1, "dar_de_baja", fecha="2027-02-13")
    relevo.act(B1, "dar_de_baja", fecha=TWO_MONTHS)
    assert step(relevo.sent(), "05")["FechaActivacion"] == TWO_MONTHS
