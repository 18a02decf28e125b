"""A switch costs no query of its own, and `diagnosticar` finds the points on which one would wait."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from atr.demo import datos
from atr.explotacion.diagnostico import diagnosticar
from atr.listados import puntos_incompletos
from atr.models import Mensaje, Solicitud
from atr.nucleo.catalogo import procesos
from atr.servicios.activacion_automatica import activar_las_que_tocan
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import LAST_READ, NEXT_DAY, SOLAR, household, on, reading

SIX = {"tarifa": "019"} | {f"potencia_p{period}": 20_000 for period in range(1, 7)}
INCOMPLETE = [
    *({column: ""} for column in ("titular_documento", "tarifa", "tipo_contrato", "potencia_p2", "esencial")),
    *({column: ""} for column in ("bono_social", "contrato_desde", "tension")),
    {"tipo_contrato": "02"},
    {"tipo_punto_medida": "03"},
    SIX | {"telegestion": "03"},
    SOLAR | {"autoconsumo_esquema_medida": ""},
]
COMPLETE = [
    {},
    SOLAR,
    dict(list(SOLAR.items())[:3]),
    SIX | {"tipo_punto_medida": "05"},
    {"contrato_desde": "", "fecha_alta_pm": "2001-01-01"},
]


def reads(run):
    with CaptureQueriesContext(connection) as queries:
        run()
    return sum(query["sql"].startswith("SELECT") for query in queries)


def test_answering_and_activating_many_switches_reads_no_more_than_a_few(relevo):
    household(relevo, *range(1, 11), correo="casa@example.org", **SOLAR)
    counts = []
    for numbers in (range(1, 3), range(3, 11)):
        relevo.go_to("2026-12-03")
        answering = reads(lambda: relevo.receive(*(NEW.c1(n, n) for n in numbers)))  # noqa: B023
        relevo.go_to(NEXT_DAY)
        counts.append((answering, reads(lambda: activar_las_que_tocan(print))))
    assert Solicitud.objects.filter(estado="activada").count() == 10
    assert all(many <= few for few, many in zip(*counts, strict=True))


def test_diagnosticar_counts_exactly_the_points_on_which_a_switch_waits(relevo):
    points = dict(enumerate([{}, *INCOMPLETE, *COMPLETE], 1))
    relevo.load_points(*(datos.cliente_electrico(n, OLD.codigo, **columns) for n, columns in points.items()))
    relevo.load_readings(
        *(reading(LAST_READ, 1, 2, 3, 4, 5, 6, n=n) for n in points if n > 1 and points[n].get("potencia_p6"))
    )
    relevo.load_readings(
        *(reading(LAST_READ, 1, 2, 3, n=n) for n in points if n > 1 and not points[n].get("potencia_p6"))
    )
    counted = {cups for found in puntos_incompletos.buscar() if "COR" not in found.texto for cups in found.ejemplos}
    findings = [finding.texto for finding in dict(diagnosticar())["Puntos de suministro"]]
    assert f"De electricidad, sin ninguna lectura real: 1 (por ejemplo, {datos.cups(1)})." in findings
    relevo.receive(*(NEW.c1(n, n) for n in points))
    on(relevo, NEXT_DAY)
    waiting = set(Solicitud.objects.filter(abierta=True).values_list("cups", flat=True))
    assert counted == waiting == {datos.cups(n) for n in range(1, len(INCOMPLETE) + 2)}


def test_every_schemas_name_fits_its_column_as_postgresql_demands():
    longest = max(len(schema) for process in procesos().values() for schema in process.ENVIA)
    assert longest <= Mensaje._meta.get_field("esquema").max_length
