"""By when a claim must be closed."""

import pytest

from atr.explotacion.instalacion import configurar
from atr.models import Solicitud
from maestras.models import Distribuidora
from tests.procesos.kinds import CLAIM, POWER_CLAIM, due
from tests.reclamaciones.sectors import Power, both, supplied
from tests.web.site import admin_url, html, text

FIVE, FIFTEEN = "2026-12-14", "2026-12-29"


@both
def test_a_claims_own_legal_limit_is_its_due_date_if_it_is_earlier(relevo, sector):
    usual = FIVE if sector is Power else FIFTEEN
    for n, (own, expected) in enumerate([("2026-12-11",) * 2, ("2027-01-01", usual), ("12026-01-01", usual)], 1):
        claim = sector.kind.start(relevo, n, **sector.limited(own))
        assert (due(relevo, claim), str(relevo.request(claim).limite_fin)) == ((expected, "cierre"), expected)
    relevo.configure(revision_manual=[sector.kind.code])
    assert due(relevo, sector.kind.start(relevo, 4)) == (FIVE, "respuesta")
    waiting = sector.kind.start(relevo, 5, **sector.limited("2026-12-10"))
    assert (due(relevo, waiting), relevo.request(waiting).limite_fin) == (("2026-12-10", "cierre"), None)


def test_a_longer_setting_that_is_stored_extends_nothing_and_breaks_no_upgrade(relevo):
    relevo.configure(dias_de_reclamacion=30)
    assert due(relevo, CLAIM.start(relevo)) == (FIFTEEN, "cierre")
    Solicitud.objects.update(vence="2027-01-21", limite_fin="2027-01-21")
    configurar({}, actor="tests")
    assert due(relevo, CLAIM.id()) == (FIFTEEN, "cierre")


def test_the_setting_can_only_be_shortened(relevo, admin_client):
    relevo.configure(dias_de_reclamacion=30)
    url = admin_url(Distribuidora, "change", 1)
    (form,) = html(admin_client.get(url)).xpath("//form[@id='distribuidora_form']")

    def save(days):
        return admin_client.post(url, dict(form.form_values()) | {"dias_de_reclamacion": days})

    assert "No puede pasar de 15" in text(save(16))
    assert [save(days).status_code for days in (30, 15)] == [302, 302]


@pytest.mark.parametrize(
    ("watts", "kind", "subtype", "expected"),
    [
        (14_900, "02", "009", FIVE),
        (15_000, "02", "009", FIFTEEN),
        (14_900, "07", "028", FIVE),
        (14_900, "07", "027", FIFTEEN),
        (20_000, "07", "028", FIFTEEN),
    ],
)
def test_billing_metering_and_wrongful_cuts_under_15_kw_have_5_working_days(relevo, watts, kind, subtype, expected):
    supplied(relevo, 1, watts=watts)
    relevo.receive(POWER_CLAIM.message(tipo=kind, subtipo=subtype))
    assert due(relevo, Power.id) == (expected, "cierre")


def test_the_limit_follows_the_last_contract_and_the_present_subtype(relevo):
    supplied(relevo, 1, watts=20_000)
    relevo.point(1).contratos.update(hasta="2026-11-30")
    relevo.receive(POWER_CLAIM.message())
    assert due(relevo, Power.id)[0] == FIFTEEN
    unknown_power = POWER_CLAIM.start(relevo, 2)
    assert due(relevo, unknown_power)[0] == FIVE
    relevo.act(unknown_power, "retipificar", subtipo="002")
    assert due(relevo, unknown_power)[0] == FIFTEEN
    assert relevo.request(unknown_power).eventos.values_list("titulo", "detalle").last() == (
        ("Plazo de cierre recalculado", "Pasa del 14/12/2026 al 29/12/2026.")
    )
