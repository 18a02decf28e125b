"""A closed day's report of estimates is not changed by what is corrected later, and shows it beside its figures."""

from datetime import date

import lxml.html
import pytest

from atr.models import Solicitud
from maestras.models import Lectura, Movimiento, PesoMensual
from tests.informes.test_cifras import december
from tests.installation import NEW
from tests.web.site import admin_url

CLOSED = date(2026, 12, 23)


def signed(day=CLOSED):
    parts = (one for one in december("estimaciones", day).values() if not one.posterior)
    return [(one.filas, list(one.hoja().filas)) for one in parts]


def corrections():
    found = december("estimaciones", CLOSED).get("correcciones")
    return [(label, list(found.detras.solicitudes(label, "Estimaciones"))) for label, _ in found.filas] if found else []


def edit(client, url, **fields):
    (form,) = lxml.html.fromstring(client.get(url).content).xpath("//form[.//*[@name='_save']]")
    assert client.post(url, dict(form.form_values()) | {"_save": "1"} | fields).status_code == 302


@pytest.fixture
def switch(relevo):
    PesoMensual.completar()
    relevo.configure(kwh_por_m3=10)
    relevo.gas_points(1, consumo_anual=109_500)
    relevo.load_readings((1, "2026-11-13", 1000))
    relevo.receive(NEW.cambio_simple(1, 1, modeffectdate="04", reqtransferdate="2026-12-03"))
    relevo.sent()
    relevo.go_to(CLOSED)
    relevo.load_readings((1, "2026-12-20", 2000))
    relevo.load_readings((1, "2026-12-20", 2100))
    relevo.go_to("2026-12-28")
    return relevo.request(NEW.id("A1_02", 1)).pk


def test_a_reading_counts_with_the_value_that_it_had_whoever_corrects_it(relevo, switch, admin_client):
    before = signed()
    assert before == signed(None) and before[1][0][0][6] == 1100 and not corrections()
    relevo.receive(NEW.reclamacion(2, 1))
    reading = admin_url(Lectura, "change", Lectura.objects.get(fecha="2026-12-20").pk)
    for correct in (
        lambda: relevo.load_readings((1, "2026-12-20", 2200)),
        lambda: edit(admin_client, reading, valor="2300"),
        lambda: relevo.act(NEW.id("A1_48", 2), "anotar_lectura", lectura="2400", fecha="2026-12-20"),
        lambda: relevo.load_readings((1, "2026-11-13", 990)),
    ):
        today = signed(None)
        correct()
        assert signed() == before and signed(None) != today
        assert corrections() == [("Se ha corregido una lectura real con la que se compara", [switch])]


def test_the_monthly_weights_are_those_of_the_reports_day(switch, admin_client):
    before = signed()
    for weight in ("3", "2"):
        edit(admin_client, admin_url(PesoMensual, "changelist"), **{"form-11-peso": weight})
    assert signed() == before != signed(None)
    assert corrections() == [("Con los pesos mensuales de hoy se desvía otra cantidad", [switch])]


def test_a_claim_of_the_other_sector_hides_no_estimate(switch):
    before = signed()
    claim = Solicitud.objects.filter(pk=switch).values().get()
    claim |= {"id": switch + 1000, "proceso": "RD", "sector_propio": "electricidad"}
    Solicitud.objects.bulk_create([Solicitud(**claim)])
    Movimiento._base_manager.filter(de_solicitud=switch).update(id=claim["id"])
    assert signed() == before
