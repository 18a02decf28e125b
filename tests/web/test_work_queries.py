"""Each work page makes a fixed number of queries, and those on SQLite stay on an index."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from atr.demo import datos
from atr.listados.colas import COLAS
from atr.listados.paginacion import ORDENES
from atr.models import Carga, Fichero
from atr.servicios import operaciones
from tests.installation import CLERK, NEW, OLD

FIRST_ROW = r'SELECT \S+ AS \S+ FROM "\w+" ORDER BY "\w+"."id" ASC LIMIT 1'
QUERIES = {
    "/": 41,
    "/solicitudes/": 19,
    "/solicitudes/?cola=todas": 20,
    "/solicitudes/?exportar=xlsx": 19,
    "/activaciones/": 28,
    "/buscar/?q=ES0999": 20,
    "/buscar/?q=rubio": 26,
    "/buzon/": 8,
    "/buzon/ficheros/": 10,
    "/buzon/mensajes/": 10,
    "/buzon/mensajes/?exportar=zip": 10,
    "/informes/": 10,
    "/informes/?informe=plazos": 12,
    "carga": 11,
    "fichero": 13,
}
if connection.vendor == "postgresql":
    # Every page asks it which database it is, and the home page also which sessions are stuck.
    QUERIES = {page: count + (2 if page == "/" else 1) for page, count in QUERIES.items()}
    # Each of four text searches has a transaction, in which it sets the planner.
    QUERIES["/buscar/?q=rubio"] += 4 * 3


def add_work(relevo, clerk, numbers):
    relevo.go_to("2026-12-03")
    relevo.gas_points(*numbers, *(100 + n for n in numbers), titular_apellido1="Rubio")
    relevo.receive(
        *(file for n in numbers for file in (NEW.cambio(n, n), OLD.baja(n, 100 + n), NEW.cambio(900 + n, 900)))
    )
    for number in numbers:
        operaciones.asignar(relevo.request(NEW.id("A1_42", number)).pk, clerk, actor=CLERK)
    relevo.sent()
    relevo.go_to("2026-12-22")


def count_queries(client, clerk):
    client.force_login(clerk)
    client.get("/")
    details = {"carga": Carga.objects.latest("pk").pk, "fichero": Fichero.objects.earliest("pk").pk}
    counts = {}
    for page in QUERIES:
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse(page, args=[details[page]]) if page in details else page).status_code == 200
        counts[page] = len(queries)
    return counts


def test_query_counts_are_pinned_and_do_not_grow_with_the_rows(relevo, client, user):
    clerk = user("Supervisión")
    add_work(relevo, clerk, [1])
    assert count_queries(client, clerk) == QUERIES
    add_work(relevo, clerk, range(2, 9))
    assert count_queries(client, clerk) == QUERIES


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL scans any table this small")
def test_no_page_scans_the_requests_or_the_points(relevo, client, user):
    clerk = user("Supervisión")
    add_work(relevo, clerk, [1])
    client.force_login(clerk)
    pages = [
        "/",
        "/activaciones/",
        "/campo/",
        "/solicitudes/carga/",
        "/solicitudes/?perfil=mio&causa=031",
        reverse("por_iniciar", args=["B2"]),
        "/solicitudes/?cola=todas",
        "/solicitudes/?estado=activada",
    ]
    pages += [f"/solicitudes/?cola={key}" for key in COLAS] + [f"/solicitudes/?orden=-{key}" for key in ORDENES]
    pages += [f"/buscar/?q={text}" for text in ("ES09", datos.nif(1)[:6], "1", "rubio", "rubio martin", "A3/1/1")]
    statements = []

    def record(execute, sql, params, many, context):
        statements.append((sql, params))
        return execute(sql, params, many, context)

    with connection.execute_wrapper(record):
        for page in pages:
            client.get(page)
    # The first row by id is a scan only in name.
    for sql, params in (one for one in statements if not re.fullmatch(FIRST_ROW, one[0])):
        with connection.cursor() as cursor:
            steps = [step for *_, step in cursor.execute(f"EXPLAIN QUERY PLAN {sql}", params).fetchall()]
        scans = [step for step in steps if re.match(r"SCAN (atr_solicitud|maestras_(punto|contrato)|U0)", step)]
        partial = "solicitud_(pendiente|recepcion|con_aviso|reconecta|cortada|retenida)|sin_enviar"
        partial += "|con_defectos|por_inspeccion|accion_por_completar|una_incidencia_abierta"
        assert [scan for scan in scans if not re.search(partial, scan)] == [], sql
