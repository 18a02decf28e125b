"""The search index stays true, whatever changes the data."""

import sqlite3
from contextlib import closing

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from atr.demo import datos
from atr.explotacion import indices
from atr.explotacion.copias import tablas
from atr.listados.busqueda import buscar
from atr.models import SenaDeFichero, TextoDeSolicitud
from maestras.herramientas import texto_completo
from maestras.models import Contrato, TextoDePunto
from tests.installation import NEW, stored
from tests.maestras.test_admin import guardar, url
from tests.procesos.electricidad.cases import household, on


def points(text):
    return [int(point.cups[6:18]) for point, _ in buscar(text).puntos]


def entries():
    return [sorted(row[1:] for row in stored(model)) for model in (TextoDePunto, TextoDeSolicitud, SenaDeFichero)]


def forget_the_index():
    for model in (TextoDePunto, TextoDeSolicitud, SenaDeFichero):
        model.objects.all().delete()


def test_a_table_the_admin_and_a_request_each_update_it(relevo, admin_client):
    relevo.gas_points(1, calle="Olmo")
    relevo.gas_points(1, calle="Roble", contador_numero="X1234567")
    assert (points("olmo"), points("roble"), points("x1234567")) == ([], [1], [1])
    page = url("puntosuministro", "change", relevo.point(1).pk)
    assert not guardar(admin_client, page, {"contratos-0-telefono": "655443322"})
    assert (points("655443322"), points(datos.telefono(1))) == ([1], [])
    new = {"cups": datos.cups(3), "sector": "gas", "estado": "contratable", "calle": "Sauce"}
    assert not guardar(admin_client, url("puntosuministro", "add"), new)
    assert points("sauce") == [3]
    relevo.free_gas_points(4)
    relevo.receive(NEW.alta_de_gas(4, 4, familyname1="Zubizarreta"))
    assert points("zubizarreta") == []
    relevo.act_on_its_day(NEW.id("A1_38", 4), "activar", lectura="0", **datos.contador(4))
    assert points("zubizarreta") == points("C00000004") == [4]


def test_a_switch_that_changes_no_word_never_touches_it(relevo):
    relevo.gas_points(1)
    household(relevo, 2)
    with CaptureQueriesContext(connection) as queries:
        relevo.receive(NEW.cambio(1, 1), NEW.c1(2, 2))
        relevo.act_on_its_day(NEW.id("A1_42", 1), "activar", lectura="100")
        on(relevo, "2026-12-22")
    assert relevo.state(NEW.id("C1", 2)) == "activada"
    assert not [query for query in queries if "_textode" in query["sql"]]
    assert points(relevo.point(1).contrato.codigo) == [1] and points(relevo.point(2).contrato.codigo) == [2]


@pytest.fixture
def indexed(relevo):
    relevo.gas_points(1, titular_apellido1="Zubizarreta")
    relevo.free_gas_points(2)
    relevo.deliver(NEW.alta_de_gas(2, 2), NEW.reclamacion(3, 1), NEW.cambio(4, 1)[:-30])
    assert all(entries())


def test_data_of_a_release_without_it_gets_the_same_index(indexed):
    before = entries()
    forget_the_index()
    indices.construir_si_faltan()
    assert entries() == before and points("zubizarreta") == [1]


def test_rows_that_are_restored_are_found(indexed, tmp_path):
    with closing(sqlite3.connect(tmp_path / "copy")) as copy:
        if connection.vendor == "sqlite":
            copy.deserialize(connection.connection.serialize())
        else:
            tablas.volcar(tmp_path / "copy")
            # As a backup of SQLite has.
            copy.execute("CREATE TABLE maestras_textodepunto_fts_data (id)")
        forget_the_index()
        tablas.cargar(copy, pytest.fail)
    assert points("zubizarreta") == [1] and buscar(datos.telefono(2)).solicitudes


def test_an_erased_name_leaves_no_trace_once_it_is_purged(indexed):
    def traces():
        with connection.cursor() as cursor:
            cursor.execute("SELECT block FROM maestras_textodepunto_fts_data")
            return any(b"zubizarreta" in block for (block,) in cursor.fetchall())

    Contrato.objects.update(titular_apellido1="")
    indices.construir()
    assert texto_completo.buscar(TextoDePunto, "punto_id", [["ZUBIZARRETA"]], 1) == []
    if connection.vendor == "sqlite":
        assert traces()
        indices.rehacer()
        assert not traces()
