"""The reading that settles a claim."""

from atr.nucleo.proceso import Proceso
from maestras.models import CambioMaestro, Lectura, Movimiento
from tests.procesos.kinds import RIPE, SWITCH
from tests.reclamaciones.sectors import Gas, Power, complain


def test_it_is_judged_enters_the_register_and_completes_its_action(relevo):
    Gas.kind.start(relevo)
    relevo.load_readings((1, "2026-11-01", 500))
    relevo.act(Gas.id, "anotar_accion", texto="Leer.", tipo="lectura")
    assert "es menor que la última real" in relevo.refuses(Gas.id, "anotar_lectura", lectura="400")
    assert "«lectura»" in relevo.refuses(Gas.id, "anotar_lectura", lectura="520,5", confirmar="S")
    assert "futura" in relevo.refuses(Gas.id, "anotar_lectura", lectura="520", fecha="2026-12-04")
    relevo.act(Gas.id, "anotar_lectura", lectura="400", confirmar="S")
    assert not relevo.request(Gas.id).caso.acciones_por_completar()
    relevo.act(Gas.id, "anotar_lectura", lectura="520")
    assert [(one.valor, one.sustituidas) for one in Lectura.objects.order_by("fecha")] == [
        (500, None),
        (520, ["400.00"]),
    ]
    assert CambioMaestro.objects.latest("pk").cambios["valor"] == ["400", "520"]


def test_an_electricity_one_needs_all_its_periods(relevo):
    Power.kind.start(relevo)
    assert "P3" in relevo.refuses(Power.id, "anotar_lectura", lectura_p1="1", lectura_p2="2")
    relevo.act(Power.id, "anotar_lectura", lectura_p1="1", lectura_p2="2", lectura_p3="0", tipo_lectura="cliente")
    assert [(one.tipo, one.periodos) for one in Lectura.objects.all()] == [("cliente", [1, 2, 0])]


def test_billing_hears_of_one_that_corrects_what_a_request_sent(relevo):
    switch = SWITCH.start(relevo)
    relevo.go_to(RIPE)
    relevo.act(switch, "activar", lectura=700)
    sent = Movimiento.objects.get(solicitud=switch)
    relevo.act(complain(1), "anotar_lectura", lectura="70", fecha=sent.fecha)
    assert Movimiento.objects.get(rectifica=sent).lectura == 70
    assert [one.valor for one in Lectura.objects.order_by("pk")] == [700, 70]


def test_the_points_other_requests_are_reviewed_with_it(relevo, monkeypatch):
    switch, claim, reviewed = SWITCH.start(relevo), complain(1), []
    monkeypatch.setattr(Proceso, "al_cambiar_los_datos", lambda request, t: reviewed.append(str(request)))
    relevo.act(claim, "anotar_lectura", lectura="70")
    assert reviewed == [switch]
