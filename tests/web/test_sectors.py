"""Filtering by sector, and installations that run only one."""

import re

import pytest

from maestras.models import Agente
from tests.installation import NEW
from tests.procesos.electricidad.cases import C1, household
from tests.web.desk import listed, switches, visit, words
from tests.web.site import html

PAGES = (
    *("hoy", "solicitudes", "activaciones", "partes", "informes", "mensajes", "cargar_lecturas", "admin:index"),
    *("admin:atr_solicitud_changelist", "admin:maestras_codigo_changelist", "admin:reclamaciones_subtipo_changelist"),
)


def test_lists_queues_and_reports_can_be_filtered_by_sector(relevo, admin_client, admin_user):
    gas = switches(relevo, 2, 3)
    household(relevo)
    relevo.receive(NEW.c1(1, 1))
    relevo.go_to("2027-01-15")
    admin_client.force_login(admin_user)
    for sector, expected in (("", [C1, *gas]), ("gas", gas), ("electricidad", [C1])):
        assert listed(admin_client, sector=sector) == expected
        assert (
            html(visit(admin_client, "solicitudes", sector=sector)).xpath("//select[@name='sector']")[0].value == sector
        )
        overdue = visit(admin_client, "hoy", sector=sector).context["plazos"][1]
        assert overdue.total == admin_client.get(overdue.url).context["total"] == len(expected)
        by_process = visit(admin_client, "informes", sector=sector).context["apartados"][1]["datos"]
        assert sum(row[-1] for row in by_process.filas) == len(expected)


@pytest.mark.parametrize(
    ("other", "traces"),
    [("gas", r"\bgas\b|A1_\d\d|m³|estimadas|Pesos"), ("electricidad", r"electricidad|\b[CM]1 ·")],
)
def test_a_distributor_of_one_sector_sees_nothing_of_the_other(relevo, admin_client, other, traces):
    Agente.objects.filter(sector=other).delete()
    relevo.configure(**{f"codigo_{other}": ""})
    found = {page: re.findall(traces, words(visit(admin_client, page)), re.IGNORECASE) for page in PAGES}
    assert {page: some for page, some in found.items() if some} == {}
    for table in ("agente", "puntosuministro"):
        changelist = visit(admin_client, f"admin:maestras_{table}_changelist").context["cl"]
        assert "sector" not in [*changelist.list_display, *changelist.list_filter]
    settings = html(visit(admin_client, "admin:maestras_distribuidora_change", 1))
    assert ("kwh_por_m3" in settings.xpath("//@name"), "C1" in settings.xpath("//@value")) == (
        other != "gas",
        other == "gas",
    )
