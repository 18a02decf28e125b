"""The readings on a point's page."""

from atr.demo.datos import cups
from maestras.models import Contador
from tests.web.desk import visit, words
from tests.web.site import html


def page(client, user, number):
    client.force_login(user("Consulta"))
    return visit(client, "punto", cups(number))


def test_each_kind_of_reading_has_its_shape_and_only_real_ones_are_joined(relevo, user, client):
    relevo.gas_points(1)
    relevo.load_readings(
        (1, "2026-10-01", 1000),
        (1, "2026-10-11", 1030, {"tipo": "cliente"}),
        (1, "2026-10-21", 1080, {"tipo": "estimada"}),
        (1, "2026-10-31", 1120),
    )
    shown = page(client, user, 1)
    chart = html(shown).xpath("//figure/svg")[0]
    marks = chart.xpath(".//*[starts-with(@class, 'marca-')]")
    assert [mark.tag for mark in marks] == ["circle", "rect", "path", "circle"]
    assert chart.xpath(".//path[@class='trazo']/@d") == ["M72.0 196.0L750.0 86.8"]
    assert "31/10/2026 Real 1.120 m³ 120 m³ en 30 días" in words(shown)


def test_each_meter_has_its_own_chart(relevo, user, client):
    relevo.gas_points(1)
    Contador.objects.update(hasta="2026-10-15")
    Contador.objects.create(punto=relevo.point(1), numero="N2", desde="2026-10-15")
    days = {"2026-09-01": 900, "2026-10-01": 950, "2026-10-15": 0, "2026-11-01": 0}
    relevo.load_readings(*((1, day, value) for day, value in days.items()))
    assert html(page(client, user, 1)).xpath("//figcaption/text()") == [
        "Contador N2: lectura en m³",
        "Contador C00000001, retirado el 15/10/2026: lectura en m³",
    ]


def test_electricity_has_a_labelled_line_for_each_period(relevo, user, client):
    relevo.power_points(2)
    relevo.load_readings(
        (2, "2026-10-01", "", {"lectura_p1": 9000, "lectura_p2": 50, "lectura_p3": 4000}),
        (2, "2026-11-01", "", {"lectura_p1": 9100, "lectura_p2": 150, "lectura_p3": 4000}),
        (2, "2026-11-01", "", {"lectura_p1": 4, "lectura_p2": 3, "magnitud": "PM"}),
    )
    shown = page(client, user, 2)
    labels = html(shown).xpath("//figure/svg/g/text")
    assert sorted(label.text for label in labels) == ["P1", "P2", "P3"] and labels[0].get("y") != labels[1].get("y")
    assert "200 kWh en 31 días" in words(shown) and "Potencia máxima: P1 4, P2 3" in words(shown)
