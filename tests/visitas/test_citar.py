"""Booking and moving a visit. Today is Thursday 3 December, and an alta is foreseen on the 10th."""

from datetime import date

import pytest

from atr.demo import datos
from atr.listados import colas
from atr.models import AvisoAlConsumidor, Incidencia, Solicitud
from atr.servicios import operaciones
from maestras.models import Festivo
from maestras.senales import calendario_cambiado
from maestras.tablas.calendario import Calendario
from tests.installation import CLERK, NEW, OLD
from tests.procesos import kinds
from tests.procesos.electricidad.cases import household, pays
from tests.procesos.kinds import CUT, GAS_ALTA, PLAIN_SWITCH, SWITCH, add_holiday, reopening, update_point
from tests.visitas.cases import listed, told, visits

ALTA, POWER_ALTA = GAS_ALTA.id(), NEW.id("A3", 2)


@pytest.fixture
def altas(relevo, crews):
    relevo.power_points(2)
    GAS_ALTA.start(relevo)
    relevo.exchange(NEW.alta_electrica(2, 2))


def warnings(relevo, request_id, **fields):
    return operaciones.ejecutar(relevo.request(request_id).pk, "citar", fields, actor=CLERK).advertencias


def test_a_booking_starts_no_work_and_only_gas_tells_the_retailer(relevo, altas):
    for one in (ALTA, POWER_ALTA):
        relevo.act(one, "citar", fecha="11/12/2026", desde="9:00", hasta="11:00", cuadrilla="n")
        assert (relevo.state(one), relevo.request(one).trabajos_iniciados) == ("aceptada", False)
    (sent,) = relevo.sent()
    fields = ("informationtype", "interventiondate", "interventionhourfrom", "interventionhourto", "visitnumber")
    assert [sent[field] for field in fields] == ["050", "2026-12-11", "09:00:00", "11:00:00", "0"]
    assert (listed("2026-12-10"), listed("2026-12-11")) == ([], [ALTA, POWER_ALTA])
    for notice in AvisoAlConsumidor.objects.all():
        assert "el 11/12/2026, de 09:00 a 11:00" in notice.texto and notice.nombre and notice.postal.calle
    assert told() == ["Visita concertada"] * 2


def test_moving_keeps_the_crew_and_another_crew_alone_tells_nobody(relevo, altas, crews):
    relevo.act(ALTA, "citar", fecha="2026-12-11", cuadrilla="N")
    relevo.act(ALTA, "citar", fecha="2026-12-09")
    assert relevo.request(ALTA).visita.cuadrilla == crews[0]
    relevo.act(ALTA, "citar", fecha="2026-12-09", cuadrilla="S")
    assert relevo.request(ALTA).visita.cuadrilla == crews[1]
    assert visits() == [("2026-12-11", "cambiada"), ("2026-12-09", "")]
    assert (told(), len(relevo.sent())) == (["Visita concertada", "Visita cambiada"], 2)


def test_a_day_or_a_slot_that_cannot_be_is_refused(relevo, altas):
    add_holiday("2026-12-09")
    for fields, cause in (
        ({"fecha": "2026-12-02"}, "haber pasado"),
        ({"fecha": "2027-12-10"}, "Revise el año"),
        ({"fecha": "2026-12-09"}, "no es día hábil"),
        ({"fecha": "2026-12-10", "desde": "12:00", "hasta": "09:00"}, "posterior a las 12:00"),
        ({"fecha": "2026-12-10", "cuadrilla": "X"}, "cuadrilla"),
    ):
        assert cause in relevo.refuses(ALTA, "citar", **fields)
    relevo.act(ALTA, "citar", fecha="2026-12-09", confirmar="S")


def test_a_full_day_and_one_past_the_limit_are_booked_with_a_warning(relevo, altas):
    GAS_ALTA.start(relevo, 3)
    for one in (ALTA, POWER_ALTA, ALTA):
        assert warnings(relevo, one, fecha="2026-12-10", cuadrilla="N") == []
    assert "con esta son 3, y hace 2" in warnings(relevo, GAS_ALTA.id(3), fecha="2026-12-10", cuadrilla="N")[0]
    assert warnings(relevo, ALTA, fecha="2026-12-15") == []
    assert "su límite es el 15/12/2026" in warnings(relevo, ALTA, fecha="2026-12-16")[0]


def test_a_switch_with_a_visit_waits_for_its_crew(relevo):
    PLAIN_SWITCH.start(relevo)
    relevo.load_readings((1, "2026-12-03", 1000))
    relevo.configure(kwh_por_m3=11)
    relevo.sent()
    relevo.act(PLAIN_SWITCH.id(), "citar", fecha="2026-12-09")
    relevo.go_to("2026-12-04")
    assert (relevo.sent(), relevo.request(PLAIN_SWITCH.id()).espera) == ([], "campo")


# A delay that the consumer asked for


def test_a_delay_stops_the_clock_until_its_day_and_activating_closes_it(relevo, altas):
    assert warnings(relevo, POWER_ALTA, fecha="2027-01-20", a_peticion="S") == []
    (sent,) = relevo.sent()
    assert (sent["CodigoMotivo"], sent["FechaPrevistaAccion"]) == ("08", "2027-01-20")
    relevo.go_to("2027-01-22")
    assert (relevo.sent(), POWER_ALTA in listed("2027-01-22")) == ([], True)
    relevo.act(POWER_ALTA, "activar", **kinds.POWER_ALTA.activation)
    request = relevo.request(POWER_ALTA)
    assert (request.estado, request.dias_suspendida, request.limite_fin) == ("activada", 48, date(2027, 1, 31))
    assert (Incidencia.objects.get().estado, visits()) == ("cerrada", [("2027-01-20", "hecha")])


def test_a_delayed_request_can_still_be_annulled_and_its_consumer_is_told(relevo, altas):
    relevo.act(ALTA, "citar", fecha="2026-12-22", a_peticion="S")
    (sent,) = relevo.sent()
    assert (sent["informationtype"], sent["visitnumber"]) == ("910", "0")
    relevo.receive(GAS_ALTA.annulment())
    assert ALTA not in listed("2026-12-22")
    relevo.act(ALTA, "aprobar_anulacion")
    assert (relevo.state(ALTA), visits(), told()[-1]) == ("anulada", [("2026-12-22", "anulada")], "Visita anulada")


def test_moving_a_delayed_visit_for_our_own_reasons_starts_the_clock_again(relevo, altas):
    relevo.act(ALTA, "abrir_incidencia", motivo="910", fecha="2026-12-22")
    relevo.act(ALTA, "citar", fecha="2026-12-22", cuadrilla="S")
    assert relevo.state(ALTA) == "en_incidencia"
    relevo.go_to("2026-12-04")
    relevo.act(ALTA, "citar", fecha="2026-12-23")
    assert (relevo.state(ALTA), relevo.request(ALTA).vence) == ("aceptada", date(2026, 12, 16))
    assert [one["informationtype"] for one in relevo.sent()] == ["910", "050"]


def test_any_other_incidence_books_its_date_and_still_bars_activating(relevo, altas):
    relevo.act(ALTA, "abrir_incidencia", motivo="909", fecha="2026-12-14")
    assert (ALTA in listed("2026-12-10"), listed("2026-12-14")) == (False, [ALTA])
    assert "incidencia abierta" in relevo.refuses(ALTA, "activar", **GAS_ALTA.activation)
    assert "ciérrela" in relevo.refuses(ALTA, "citar", fecha="2026-12-22", a_peticion="S")
    assert "caduca tras el 02/01/2027" in relevo.refuses(ALTA, "citar", fecha="2027-01-12")


def test_a_started_job_stays_on_todays_list_whatever_is_booked(relevo, altas):
    relevo.act(ALTA, "iniciar_trabajos")
    relevo.act(ALTA, "comunicar", motivo="050", fecha="2026-12-14")
    assert listed("2026-12-03") == listed("2026-12-14") == [ALTA]


# Cuts and reconnections


@pytest.mark.parametrize("day", ["2026-12-14", "2026-12-18", "2026-12-24"], ids=["notice", "friday", "eve"])
def test_a_cut_is_booked_by_no_door_on_a_day_that_bars_it(relevo, day):
    CUT.start(relevo)
    relevo.refuses(CUT.id(), "citar", fecha=day, confirmar="S")
    relevo.refuses(CUT.id(), "comunicar", motivo="050", fecha=day)
    relevo.refuses(CUT.id(), "abrir_incidencia", motivo="910", fecha=day)


def test_a_supply_is_not_taken_away_before_the_day_that_its_consumer_asked_for(relevo):
    (baja := kinds.BAJA).start(relevo)
    relevo.act(baja.id(), "citar", fecha="2026-12-22", a_peticion="S")
    relevo.go_to("2026-12-16")
    assert listed("2026-12-16") == []
    assert "hasta el 22/12/2026" in relevo.refuses(baja.id(), "activar", **baja.activation)
    relevo.act(baja.id(), "activar", fecha="2026-12-16", **baja.activation)


def test_a_job_booked_for_later_is_not_among_the_activations_to_do(relevo, altas):
    relevo.act(ALTA, "citar", fecha="2026-12-14")
    due = colas.en_cola("activar", colas.Jornada(date(2026, 12, 11), Calendario.cargar()))
    assert list(map(str, due)) == [POWER_ALTA]


def hold(relevo):
    Festivo.objects.filter(comunidad="").delete()
    calendario_cambiado.send(sender=None)


STOPS = {
    "held": hold,
    "essential": lambda relevo: update_point(relevo, esencial="3"),
    "another holder": lambda relevo: update_point(relevo, titular_documento=datos.nif(77)),
    "paralysed": lambda relevo: relevo.receive(SWITCH.message(1)),
    "paid": lambda relevo: relevo.receive(reopening(9)),
    "now an eve": lambda relevo: add_holiday("2026-12-17"),
}


@pytest.mark.parametrize("stop", STOPS)
@pytest.mark.parametrize("delayed", ["S", "N"])
def test_a_cut_that_must_not_be_made_loses_its_visit(relevo, stop, delayed):
    CUT.start(relevo)
    relevo.act(CUT.id(), "citar", fecha="2026-12-16", a_peticion=delayed)
    assert listed("2026-12-16") == [CUT.id()]
    STOPS[stop](relevo)
    assert (visits(), listed("2026-12-16"), told()) == ([("2026-12-16", "anulada")], [], [])
    relevo.refuses(CUT.id(), "citar", fecha="2026-12-16")


def test_a_reconnection_is_not_booked_late_nor_taken_off_the_list(relevo, crews):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"))
    cut = OLD.id("B1", 1)
    relevo.act(cut, "citar", fecha="2026-12-15", cuadrilla="N")
    relevo.go_to("2026-12-15")
    relevo.act(cut, "activar")
    relevo.receive(pays(1))
    assert (visits(), relevo.request(cut).cuadrilla) == ([("2026-12-15", "hecha")], None)
    assert "después del 16/12/2026" in relevo.refuses(cut, "citar", fecha="2026-12-17")
    relevo.act(cut, "citar", fecha="2026-12-19", a_peticion="S")
    assert (relevo.state(cut), listed("2026-12-15"), told()) == ("por_reconectar", [cut], ["Visita concertada"])
    relevo.act(cut, "reconectar")
    assert visits()[1] == ("2026-12-15", "hecha")


def test_a_reconnection_that_no_message_asked_for_is_booked_with_none(relevo):
    household(relevo, 2)
    CUT.start(relevo)
    relevo.exchange(OLD.b1(2, 2, "03"))
    for cut in (CUT.id(), OLD.id("B1", 2)):
        relevo.act(cut, "anotar_corte", fecha="2026-12-03", texto="Por error.")
        relevo.act(str(Solicitud.objects.latest("pk")), "citar", fecha="2026-12-03")
    assert (relevo.sent(), told()) == ([], ["Visita concertada"] * 2)


# Outcomes


def test_failed_visits_are_counted_once_told_and_reach_the_messages(relevo, altas):
    relevo.act(ALTA, "citar", fecha="2026-12-04", a_peticion="S")
    assert "no tenía que estar" in relevo.refuses(ALTA, "anotar_visita", resultado="ausente")
    relevo.go_to("2026-12-04")
    assert "por qué" in relevo.refuses(ALTA, "anotar_visita", resultado="imposible")
    relevo.refuses(ALTA, "anotar_visita", resultado="hecha")
    relevo.act(ALTA, "anotar_visita", resultado="ausente")
    assert relevo.state(ALTA) == "aceptada"
    relevo.act(ALTA, "abrir_incidencia", motivo="031", fecha="2026-12-09")
    relevo.go_to("2026-12-09")
    relevo.act(ALTA, "anotar_visita", resultado="imposible", texto="Sin rejilla")
    relevo.act(ALTA, "cerrar_incidencia")
    relevo.act(ALTA, "activar", **GAS_ALTA.activation)
    assert [one["visitnumber"] for one in relevo.sent()] == ["0", "1", "3"]
    assert visits() == [("2026-12-04", "ausente"), ("2026-12-09", "imposible")]
    assert told() == ["Visita concertada", "Visita no realizada"] * 2


def test_an_incidence_on_a_visits_day_is_its_outcome(relevo, altas):
    relevo.act(POWER_ALTA, "citar", fecha="2026-12-03")
    relevo.act(POWER_ALTA, "abrir_incidencia", motivo="01")
    assert (visits(), told()[-1]) == ([("2026-12-03", "ausente")], "Visita no realizada")


@pytest.mark.parametrize("rebooked", ["2026-12-09", "2026-12-10"])
def test_a_visit_on_a_new_holiday_of_its_own_town_is_kept_and_flagged_until_staff_book_it_again(
    relevo, altas, rebooked
):
    for request in (ALTA, POWER_ALTA):
        relevo.act(request, "citar", fecha="2026-12-09")
    day = relevo.request(ALTA).fecha_visita
    for town, flags in (("45168", ""), ("", "visita_en_festivo")):
        Festivo.objects.create(fecha=day, nombre="Fiesta local", municipio=town)
        calendario_cambiado.send(sender=None, dias=[day])
        assert [relevo.request(one).codigos_de_aviso for one in (ALTA, POWER_ALTA)] == [flags] * 2
    assert visits() == [("2026-12-09", "")] * 2
    relevo.act(ALTA, "citar", fecha=rebooked)
    calendario_cambiado.send(sender=None)
    assert [relevo.request(one).codigos_de_aviso for one in (ALTA, POWER_ALTA)] == ["", "visita_en_festivo"]
