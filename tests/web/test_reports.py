from datetime import date
from decimal import Decimal

import pytest

from atr.informes.definicion import INFORMES
from maestras.models import DerechoReconexion
from tests.installation import NEW, THIRD
from tests.web.desk import body, switches, visit, words, workbook

SWITCH = "A1_42 · Cambio de comercializador"


@pytest.fixture
def report(client, user):
    reader = user("Supervisión")

    def rows_by_section(name, **query):
        client.force_login(reader)
        sections = visit(client, "informes", informe=name, **query).context["apartados"]
        return {section["datos"].clave: list(section["datos"].filas) for section in sections}

    return rows_by_section


def test_rows_with_the_same_total_go_by_name(relevo, report):
    relevo.gas_points(99)
    relevo.receive(THIRD.cambio(1, 1))
    relevo.go_to("2026-12-04")
    relevo.receive(NEW.cambio(2, 2))
    assert [(name[:4], total) for name, *_, total in report("volumen")["agentes"]] == [("0101", 1), ("0303", 1)]


def test_deadlines_times_and_volumes(relevo, client, report):
    quick, slow, _overdue, stuck = switches(relevo, 1, 2, 3, 4)
    relevo.configure(revision_manual=["A1_42"])
    switches(relevo, 5)
    relevo.receive(THIRD.cambio(9, 9))
    relevo.go_to("2026-12-04")
    relevo.act(quick, "activar", lectura=1)
    relevo.act(stuck, "abrir_incidencia", motivo="031")
    relevo.sent()
    relevo.go_to("2026-12-28")
    relevo.act(slow, "activar", lectura=1)
    switches(relevo, 6)

    # In time, late, overdue and open, not yet due, share met.
    assert report("plazos") == {
        "respuesta": [(SWITCH, 5, 0, 1, 1, 83.3)],
        "activacion": [(SWITCH, 1, 1, 1, 1, 33.3)],
        "incidencia": [(SWITCH, 0, 0, 0, 1, None)],
        "reconexion": [],
        "cierre": [],
        "notificacion": [(SWITCH, 1, 0, 0, 1, 100.0)],
    }
    assert report("tiempos")["dias"] == [(SWITCH, 2, 13.0, 1, 25, 25)]
    ((reason, *figures),) = report("rechazos")["motivos"]
    assert (reason[:5], figures) == ("R29 ·", [1, 0, 1])
    volume = report("volumen", desde="3/12/2026", hasta="4/12/2026")
    assert volume["fechas"] == [(date(2026, 12, 3), 2, 3, 1, 0, 6), (date(2026, 12, 4), 0, 0, 0, 0, 0)]
    third = relevo.request(THIRD.id("A1_42", 9)).agente_id
    assert report("volumen", agente=third)["procesos"] == [(SWITCH, 0, 0, 1, 0, 1)]
    assert report("volumen", proceso="A3")["fechas"] == []
    relevo.configure(kwh_por_m3=10)
    for name in INFORMES:
        assert workbook(visit(client, "informes", informe=name, exportar="xlsx")).sheetnames
    assert b";33,3" in body(visit(client, "informes", informe="plazos", apartado="activacion", exportar="csv"))


def test_claims_by_subtype_and_result(relevo, report):
    relevo.gas_points(1, 2)
    relevo.receive(NEW.reclamacion(1, 1), NEW.reclamacion(2, 2))
    relevo.act(NEW.id("A1_48", 1), "cerrar", resultado="01", texto="Refacturado.")
    sections = report("reclamaciones")
    ((subtype, *figures),) = sections["subtipos"]
    assert (subtype[:5], figures) == ("009 ·", [1, 1, 0, 2])
    assert sections["cierre"][0][1:] == (1, 0, 0, 1, 100.0)
    # Closing is no legal deadline.
    assert report("plazos")["activacion"] == []


def test_fees_to_bill_include_those_without_an_amount(relevo, client, report):
    relevo.gas_points(1, 2, estado="suspendido_impago")
    relevo.receive(NEW.cambio(1, 1), NEW.cambio(2, 2))
    relevo.go_to("2026-12-10")
    relevo.act(NEW.id("A1_42", 1), "activar", lectura=1)
    DerechoReconexion.objects.create(desde=date(2026, 1, 1), importe=Decimal("1234.50"))
    relevo.act(NEW.id("A1_42", 2), "activar", lectura=1)
    assert report("reconexiones")["cargos"] == [("0101 · Agente 0101", 1, 1, Decimal("1234.50"))]
    assert "1.234,50" in words(visit(client, "informes", informe="reconexiones"))
    lines = body(visit(client, "informes", informe="reconexiones", exportar="csv")).decode().splitlines()
    assert [line.split(";")[4] for line in lines[1:]] == ["", "1234,50"]


def test_an_impossible_period_is_explained(relevo, client, report):
    assert report("volumen", desde="1/1/2000") == {}
    assert "10 años como mucho" in words(visit(client, "informes", desde="1/1/2000"))
