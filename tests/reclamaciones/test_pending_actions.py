"""A pending action's kind, owner and day, and the visit that completes one."""

from datetime import date

from atr.listados import partes
from atr.models import AvisoAlConsumidor, Visita
from atr.servicios.reparto import devolver_a_la_cola
from maestras.herramientas import reloj
from tests.reclamaciones.sectors import Gas, both, complain


def pending(relevo, claim):
    return [(one.tipo, str(one.responsable), one.fecha) for one in relevo.request(claim).caso.acciones_por_completar()]


def test_its_owner_is_someone_who_handles_claims(relevo, user):
    owner, other = user("Reclamaciones"), user("Contratación")
    Gas.kind.start(relevo)
    assert "responsable" in relevo.refuses(Gas.id, "anotar_accion", texto="Hacer.", responsable=other.username)
    assert "ya ha pasado" in relevo.refuses(Gas.id, "anotar_accion", texto="Hacer.", fecha="2026-12-02")
    relevo.act(Gas.id, "anotar_accion", texto="Hacer.", tipo="Refacturación", responsable=owner.username)
    assert pending(relevo, Gas.id) == [("refacturacion", owner.username, date(2026, 12, 29))]
    relevo.act(Gas.id, "cambiar_accion", numero=1, fecha="2026-12-10")
    owner.groups.clear()
    devolver_a_la_cola()
    assert pending(relevo, Gas.id) == [("refacturacion", "None", date(2026, 12, 10))]


@both
def test_a_visit_is_on_the_crews_list_and_only_one_that_is_made_completes_its_action(relevo, sector):
    sector.kind.start(relevo)
    relevo.act(sector.id, "citar", fecha="2026-12-04")
    assert [str(one) for one in partes.del_dia(date(2026, 12, 4), reloj.hoy())] == [sector.id]
    relevo.go_to("2026-12-04")
    relevo.act(sector.id, "anotar_visita", resultado="ausente")
    assert "acción pendiente" in relevo.refuses(sector.id, "cerrar", resultado="01", texto="Hecho.")
    relevo.act(sector.id, "citar", fecha="2026-12-09")
    assert pending(relevo, sector.id) == [("visita", "None", date(2026, 12, 9))]
    relevo.go_to("2026-12-09")
    relevo.act(sector.id, "anotar_visita", resultado="hecha")
    relevo.act(sector.id, "cerrar", resultado="01", texto="Hecho.")
    assert not partes.del_dia(date(2026, 12, 9), reloj.hoy())


def test_cancelling_the_action_cancels_its_visit_and_tells_the_claimant(relevo):
    relevo.gas_points(1, correo="titular@example.org")
    claim = complain(1, nombre="Vecina Inventada", correo="vecina@example.org")
    relevo.act(claim, "anotar_accion", texto="Ver el daño.", tipo="visita")
    relevo.act(claim, "citar", fecha="2026-12-04")
    relevo.act(claim, "cancelar_accion", numero=1, texto="Bastan las fotos.")
    assert (Visita.objects.get().resultado, relevo.request(claim).fecha_visita) == ("anulada", None)
    assert [one.correo.destinatarios for one in AvisoAlConsumidor.objects.all()] == [["vecina@example.org"]] * 3
