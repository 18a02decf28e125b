"""Reconnections that were made before their fee was entered."""

from datetime import date
from decimal import Decimal

import pytest

from atr.models import CargoReconexion
from maestras import senales
from maestras.models import DerechoReconexion
from tests.installation import NEW
from tests.web.desk import body, visit
from tests.web.site import admin_url, text


@pytest.fixture
def reconnected(relevo):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.receive(NEW.cambio(1, 1))
    relevo.go_to("2026-12-10")
    relevo.act(NEW.id("A1_42", 1), "activar", lectura=1)


def test_entering_the_fee_prices_them_once_and_billing_gets_it(relevo, admin_client, admin_user, reconnected):
    def enter(since, amount):
        fields = {"desde": since, "importe": amount}
        return text(admin_client.post(admin_url(DerechoReconexion, "add"), fields, follow=True))

    relevo.go_to("2026-12-20")
    admin_client.force_login(admin_user)
    assert "falta el derecho del 10/12/2026" in enter("11/12/2026", "90")
    assert "ahora tienen importe: 1." in enter("1/1/2026", "85,5")
    assert "importe:" not in enter("1/12/2026", "70")
    export = body(visit(admin_client, "informes", informe="reconexiones", exportar="csv")).decode()
    assert export.strip().endswith(";85,50;20/12/2026")


def test_an_upgrade_prices_those_whose_fee_is_already_there(reconnected):
    DerechoReconexion.objects.create(desde=date(2026, 1, 1), importe=Decimal(85))
    senales.preparando.send(sender=None)
    assert CargoReconexion.objects.get().importe == 85


def test_a_sectors_own_fee_wins_and_the_other_sectors_is_never_charged(reconnected):
    for sector, month, amount in (("gas", 1, 85), ("", 2, 50), ("electricidad", 3, 18)):
        DerechoReconexion.objects.create(sector=sector, desde=date(2026, month, 1), importe=amount)
    senales.preparando.send(sender=None)
    assert CargoReconexion.objects.get().importe == 85
