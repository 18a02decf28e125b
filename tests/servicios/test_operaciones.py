"""What refuses an action of staff."""

from datetime import date

import pytest

from atr.nucleo.permisos import Actor, SinPermiso
from atr.servicios import operaciones
from tests.installation import CLERK
from tests.procesos.kinds import SWITCH


def test_an_unknown_action_or_field_is_refused_with_the_ones_that_exist(relevo):
    SWITCH.start(relevo)
    assert "iniciar_trabajos" in relevo.refuses(SWITCH.id(), "empezar")
    assert "tipo_lectura" in relevo.refuses(SWITCH.id(), "activar", lectura=1, color="azul")


def test_text_too_long_for_its_message_is_refused_and_never_cut(relevo):
    SWITCH.start(relevo)
    assert "400" in relevo.refuses(SWITCH.id(), "abrir_incidencia", motivo="031", texto="a" * 401)


def test_an_action_from_a_stale_page_is_not_repeated(relevo):
    seen = relevo.request(SWITCH.start(relevo))
    operaciones.ejecutar(seen.pk, "comunicar", {"motivo": "005"}, actor=CLERK, version=seen.version)
    with pytest.raises(operaciones.PaginaAntigua):
        operaciones.ejecutar(seen.pk, "comunicar", {"motivo": "005"}, actor=CLERK, version=seen.version)
    assert relevo.sent().one("A2542")


def test_an_action_needs_its_permission(relevo, user):
    pk, crew = relevo.request(SWITCH.start(relevo)).pk, Actor.de(user("Campo"))
    with pytest.raises(SinPermiso, match="trabajo de campo"):
        operaciones.ejecutar(pk, "activar", {"lectura": 1}, actor=crew)
    relevo.act(SWITCH.id(), "iniciar_trabajos")
    with pytest.raises(SinPermiso):
        operaciones.ejecutar(pk, "activar", {"lectura": 1}, actor=Actor.de(user("Consulta")))
    operaciones.ejecutar(pk, "activar", {"lectura": 1}, actor=crew)
    assert relevo.request(SWITCH.id()).fecha_fin == date(2026, 12, 3)
