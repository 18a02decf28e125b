"""What an accepted request keeps, and what stops it, as the days pass and its point changes."""

from datetime import date

from tests.installation import NEW, OLD
from tests.procesos.kinds import GAS_ALTA, SWITCH, due, fixed, update_point


def test_an_altas_limit_counts_from_its_acceptance_unless_it_asked_for_a_later_day(relevo):
    relevo.free_gas_points(1, 2)
    relevo.receive(GAS_ALTA.message(), GAS_ALTA.message(2, **fixed("2026-12-28", "reqactivationdate")))
    relevo.go_to("2026-12-10")
    for n in (1, 2):
        relevo.act(GAS_ALTA.id(n), "iniciar_trabajos")
    assert [due(relevo, GAS_ALTA.id(n))[0] for n in (1, 2)] == ["2026-12-15", "2026-12-28"]


def test_the_last_retailer_of_a_point_may_contract_it_again(relevo):
    relevo.gas_points(1, estado="baja")
    relevo.receive(OLD.alta_de_gas(1, 1))
    assert relevo.state(OLD.id("A1_38", 1)) == "aceptada"


def test_a_switch_that_declines_arrears_goes_ahead_on_a_point_with_none_but_not_once_its_contract_ends(relevo):
    SWITCH.start(relevo, disconnectedserviceaccepted="N")
    assert relevo.request(SWITCH.id()).aviso == ""
    update_point(relevo, estado="baja")
    assert "contrato en vigor" in relevo.refuses(SWITCH.id(), "activar", lectura=1)


def test_a_reconnection_cannot_be_brought_forward_into_its_48_hours(relevo):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.receive(SWITCH.message())
    assert "09/12/2026" in relevo.refuses(SWITCH.id(), "comunicar", motivo="060", fecha="2026-12-04")


def test_an_incidence_keeps_its_reason_and_text_and_ends_with_its_request(relevo):
    SWITCH.start(relevo)
    relevo.act(SWITCH.id(), "abrir_incidencia", motivo="031", texto="No abren.")
    relevo.go_to("2026-12-10")
    relevo.act(SWITCH.id(), "rechazar_en_campo", motivo="R70", tipo_cierre="028")
    kept = relevo.request(SWITCH.id()).incidencias.values_list("motivo", "texto", "terminada_el").get()
    assert kept == ("031", "No abren.", date(2026, 12, 10))


def test_an_annulment_is_answered_on_the_day_that_staff_approve_it(relevo):
    SWITCH.start(relevo, **fixed("2026-12-28"))
    relevo.receive(SWITCH.annulment())
    relevo.go_to("2026-12-10")
    relevo.act(SWITCH.id(), "aprobar_anulacion")
    assert relevo.request(NEW.id("A1_03", 1)).fecha_respuesta == date(2026, 12, 10)
