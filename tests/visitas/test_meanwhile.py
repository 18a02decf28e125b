"""What becomes of a visit when something else happens before it is made. Today is Thursday 3 December."""

import pytest
from django.core.management import call_command
from django.urls import reverse

from atr.models import Cuadrilla, Solicitud
from atr.nucleo.permisos import Actor
from atr.servicios.visibilidad import visibles
from tests.flujos.cases import POWER_CUT
from tests.flujos.cases import listed as to_do
from tests.installation import NEW, OLD
from tests.procesos.kinds import BAJA, CUT, GAS_ALTA, POWER_BAJA, RIPE, SWITCH, for_each, reopening
from tests.visitas.cases import listed, visits

REOPENING = CUT.id()
ASKED = "2026-12-21"


@pytest.fixture
def paid(relevo, crews):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.exchange(reopening(1))


# A supply stays until the day that its consumer asked for


@pytest.mark.parametrize(
    "steps",
    [
        [("anular_visita", {})],
        [("comunicar", {"motivo": "051"})],
        [("anotar_visita", {"resultado": "imposible", "texto": "No hay furgoneta"})],
        [("citar", {"fecha": "2026-12-22"}), ("anular_visita", {})],
    ],
)
def test_a_delayed_baja_that_loses_its_visit_is_not_made_sooner(relevo, steps):
    BAJA.start(relevo)
    relevo.act(BAJA.id(), "citar", fecha=ASKED, a_peticion="S")
    relevo.go_to(RIPE)
    for action, fields in steps:
        relevo.act(BAJA.id(), action, **fields)
    assert to_do(RIPE) == []
    assert "hasta el 21/12/2026" in relevo.refuses(BAJA.id(), "activar", lectura=10)


def test_only_its_consumer_brings_a_delayed_baja_forward(relevo):
    BAJA.start(relevo)
    relevo.act(BAJA.id(), "citar", fecha=ASKED, a_peticion="S")
    assert "hasta el 21/12/2026" in relevo.refuses(BAJA.id(), "citar", fecha=RIPE)
    assert "hasta el 21/12/2026" in relevo.refuses(BAJA.id(), "comunicar", motivo="050", fecha=RIPE)
    relevo.act(BAJA.id(), "citar", fecha=RIPE, a_peticion="S")
    assert to_do(RIPE) == [BAJA.id()]


@for_each(BAJA, POWER_BAJA)
def test_a_delay_does_not_expire_before_the_later_visit_that_we_gave(relevo, kind):
    kind.start(relevo)
    relevo.act(kind.id(), "citar", fecha=ASKED, a_peticion="S")
    relevo.act(kind.id(), "citar", fecha="2027-01-12")
    relevo.go_to("2027-01-12")
    relevo.sent()
    assert (relevo.state(kind.id()), to_do("2027-01-12")) == ("aceptada", [kind.id()])


# A reconnection waits for nothing of ours


def test_a_paid_reopening_is_not_rejected_because_no_crew_went(relevo, paid):
    relevo.act(REOPENING, "citar", fecha="2026-12-09", a_peticion="S")
    relevo.sent()
    relevo.go_to("2027-01-04")
    assert (relevo.sent(), relevo.state(REOPENING), to_do("2027-01-04")) == ([], "aceptada", [REOPENING])


def test_a_delay_does_not_end_a_request_whose_annulment_is_pending(relevo):
    GAS_ALTA.start(relevo)
    relevo.act(GAS_ALTA.id(), "citar", fecha="2026-12-09", a_peticion="S")
    relevo.exchange(GAS_ALTA.annulment(reference=2))
    relevo.go_to("2027-01-04")
    assert relevo.sent() == []
    relevo.act(GAS_ALTA.id(), "aprobar_anulacion")


def test_no_message_books_what_a_booking_would_refuse(relevo, paid):
    assert "no puede citarse" in relevo.refuses(REOPENING, "comunicar", motivo="050", fecha=ASKED)
    assert "caduca" in relevo.refuses(REOPENING, "abrir_incidencia", motivo="031", fecha="2027-01-12")


@pytest.mark.parametrize("cause", ["its crew is deactivated", "its day has passed"])
def test_a_reconnection_that_its_crew_will_not_make_is_every_crews(relevo, paid, crews, user, cause, capsys, tmp_path):
    crews[1].miembros.add(southerner := user("Campo"))
    relevo.act(REOPENING, "citar", fecha="2026-12-04", cuadrilla="N")
    assert not Solicitud.objects.filter(visibles(Actor.de(southerner)))
    if "crew" in cause:
        Cuadrilla.objects.filter(codigo="N").update(activa=False)
    else:
        relevo.go_to("2026-12-05")
    assert Solicitud.objects.filter(visibles(Actor.de(southerner)))
    call_command("exportar_trabajos", str(tmp_path / "s.csv"), cuadrilla="S")
    assert REOPENING in capsys.readouterr().out


def test_an_incidences_visit_is_not_given_to_an_inactive_crew(relevo, crews):
    GAS_ALTA.start(relevo)
    relevo.act(GAS_ALTA.id(), "citar", fecha="2026-12-03", cuadrilla="N")
    Cuadrilla.objects.update(activa=False)
    relevo.act(GAS_ALTA.id(), "abrir_incidencia", motivo="031", fecha="2026-12-09")
    assert relevo.request(GAS_ALTA.id()).visita.cuadrilla is None


# What a crew may have done without saying so


def test_a_closure_booked_before_its_foreseen_day_is_in_its_crews_hands_from_then(relevo):
    relevo.configure(aprobar_anulaciones=True)
    relevo.gas_points(1, 2)
    relevo.receive(OLD.actuacion(1, 1, "A10007"), OLD.actuacion(2, 2, "A10007"))
    for n in (1, 2):
        relevo.act(CUT.id(n), "citar", fecha="2026-12-03")
    relevo.act(CUT.id(2), "anotar_visita", resultado="ausente")
    relevo.receive(CUT.annulment())
    assert (relevo.state(CUT.id()), visits()[1]) == ("aceptada", ("2026-12-03", "ausente"))
    assert relevo.request(CUT.id()).anulacion


@for_each(CUT, POWER_CUT)
def test_a_switch_waits_for_the_crew_that_checks_a_cut_paid_on_its_day(relevo, kind):
    gas = kind is CUT
    kind.start(relevo)
    relevo.go_to("2026-12-15")
    relevo.receive(reopening(2) if gas else kind.annulment())
    relevo.receive(SWITCH.message() if gas else NEW.c1(1, 1))
    if gas:
        relevo.load_readings((1, "2026-12-15", 10))
    switch, check = NEW.id("A1_42" if gas else "C1", 1), str(Solicitud.objects.get(reconecta=True))
    relevo.go_to(RIPE)
    relevo.sent()
    assert relevo.state(switch) == "aceptada" and check in relevo.request(switch).aviso
    relevo.act(check, "activar" if gas else "reconectar")
    assert not relevo.request(switch).aviso


# The crews' pages


def test_a_job_in_an_incidence_stays_on_todays_list_but_is_not_handed_out(relevo):
    CUT.start(relevo)
    relevo.go_to("2026-12-15")
    relevo.act(CUT.id(), "abrir_incidencia", motivo="911", fecha=RIPE)
    assert (listed("2026-12-15"), to_do("2026-12-15"), to_do(RIPE)) == ([CUT.id()], [], [CUT.id()])


def test_a_stale_phone_page_tells_the_crew_not_to_cut(relevo, client, user):
    CUT.start(relevo)
    relevo.go_to(RIPE)
    cut = relevo.request(CUT.id())
    relevo.receive(reopening(2))
    client.force_login(user("Campo"))
    page = client.post(reverse("accion_en_campo", args=[cut.pk, "activar"]), {"version": cut.version})
    assert page.status_code == 403 and "si ya ha cortado" in page.text


def test_lists_offer_nothing_that_today_refuses(relevo, client, user):
    BAJA.start(relevo)
    client.force_login(user("Supervisión", is_staff=True))
    page = client.get(reverse("partes"), {"dia": "2026-12-15"}).text
    assert "/campo/citar/" in page
    assert not [step for step in ("Iniciar A1", "/campo/activar/", "/campo/anotar_visita/") if step in page]
    baja = relevo.request(BAJA.id())
    page = client.post(reverse("tramitar_seleccion"), {"s": f"{baja.pk}:{baja.version}"}).text
    assert 'value="citar"' in page and 'value="iniciar_trabajos"' not in page and 'value="activar"' not in page
    relevo.receive(BAJA.annulment(reference=2))
    page = client.get(reverse("admin:atr_anulacionpendiente_changelist")).text
    assert "aprobar_anulacion" in page and "denegar_anulacion" not in page


# What the crew must know


@for_each(BAJA, POWER_BAJA)
def test_a_baja_that_is_not_for_debt_is_flagged_on_an_essential_supply(relevo, kind):
    kind.load(relevo, 1, esencial="1" if kind is BAJA else "01")
    kind.load(relevo, 2)
    relevo.receive(kind.message(1), kind.message(2))
    assert "esencial" in relevo.request(kind.id()).aviso and not relevo.request(kind.id(2)).aviso
    assert sorted(to_do(RIPE)) == [kind.id(1), kind.id(2)]


@pytest.mark.parametrize("reason", ["R84", "R86"])
def test_an_anomaly_that_kept_the_gas_off_flags_the_next_alta(relevo, reason):
    GAS_ALTA.start(relevo)
    assert "marque sus defectos" in relevo.refuses(
        GAS_ALTA.id(), "activar", resultado_inspeccion="05", **GAS_ALTA.activation
    )
    relevo.act(GAS_ALTA.id(), "rechazar_en_campo", motivo=reason, tipo_cierre="028")
    assert relevo.sent().one("A438")["defectlist"] is None
    relevo.receive(NEW.alta_de_gas(2, 1))
    assert ("Defectos críticos" in relevo.request(GAS_ALTA.id(2)).aviso) == (reason == "R84")
    relevo.act(GAS_ALTA.id(2), "activar", **GAS_ALTA.activation)
    assert not relevo.point(1).hallazgos.filter(resuelto_el=None)
