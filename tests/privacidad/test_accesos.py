"""The log of readings of personal data."""

import re
import sqlite3
import zipfile
from contextlib import closing
from io import BytesIO, StringIO

import pytest
from django.core.management import call_command
from django.db import DatabaseError, OperationalError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from atr.demo import datos
from atr.explotacion.ronda import hacer_ronda
from atr.informes.definicion import INFORMES
from atr.models import Acceso, AccesoAMuchos, AccesoAUno, Espera, Fichero, Solicitud
from atr.privacidad.accesos import diario
from atr.privacidad.accesos.consultas import accesos_a
from atr.privacidad.accesos.lector import anotar, leyendo
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import PuntoSuministro
from tests.installation import NEW
from tests.web import site
from tests.web.site import admin_models, admin_url, html, our_pages, populate, text

ONE, OTHER = datos.cups(1), datos.cups(2)


def readers_of(cups):
    diario.volcar()
    return list(accesos_a([cups]).values_list("quien", "via", "que"))


def read(*cups, who="ana"):
    with leyendo(who, Acceso.Via.ORDEN, "prueba"):
        anotar(cups=cups)


def as_text(content):
    if not content.startswith(b"PK"):
        return content.decode(errors="replace")
    with zipfile.ZipFile(BytesIO(content)) as archive:
        return " ".join(as_text(archive.read(name)) for name in archive.namelist())


def every_url(relevo):
    pages = our_pages(relevo)
    for name, url in pages.items():
        # The log's own page shows no holder.
        if name != "accesos":
            yield from (url, f"{url}?exportar=csv")
    yield from (f"{pages['buscar']}?q={term}" for term in (datos.nif(2), datos.persona(3)[1], datos.telefono(4)))
    yield from (f"{pages['descargas']}?exportar=xlsx", f"{pages['descargas']}?exportar=csv&tabla=movimientos")
    yield from (f"{pages['informes']}?informe={report}&exportar=xlsx" for report in INFORMES)
    yield from (site.page_of(relevo, site.CLAIM), site.page_of(relevo, site.POWER))
    for file in (relevo.request(site.POWER).fichero, Fichero.objects.last()):
        yield from (reverse(route, args=[file.pk]) for route in ("fichero", "descargar_fichero"))
    for model in admin_models():
        yield admin_url(model, "changelist")
        if row := model.objects.first():
            yield admin_url(model, "change", row.pk)


def test_no_route_shows_a_holder_without_logging_their_point(relevo, admin_client):
    populate(relevo)
    relevo.gas_points(9)
    relevo.act_on_its_day(site.HOLDING, "activar", lectura="9999")
    relevo.deliver(NEW.cambio(9, 9).replace(b"date>05<", b"date>55<"))
    Solicitud.objects.filter(pk=relevo.request(site.SWITCH).pk).update(espera=Espera.RECONEXION)
    signs = {
        datos.cups(n): "|".join([datos.cups(n), datos.nif(n), datos.telefono(n), " ".join(datos.persona(n))])
        for n in (1, 2, 3, 4, 7, 8, 9)
    }
    # The contact of another point has that phone too.
    signs[ONE] = signs[ONE].replace(f"|{site.CONTACT['contacttelephone1']}", "")
    showing, unlogged = set(), []
    for url in every_url(relevo):
        last = Acceso.objects.order_by("pk").last()
        response = admin_client.get(url)
        body = as_text(response.getvalue())
        diario.volcar()
        for cups in (cups for cups, sign in signs.items() if re.search(sign, body)):
            showing.add(url)
            if not accesos_a([cups]).filter(pk__gt=last.pk if last else 0, quien="admin").exists():
                unlogged.append((url, cups))
    assert unlogged == []
    assert len(showing) > 40


def test_an_attachment_and_a_request_without_a_cups_are_logged(relevo, user, client):
    populate(relevo)
    client.force_login(user("Consulta"))
    client.get(our_pages(relevo)["adjunto"])
    assert readers_of(ONE) == [("consulta", "descarga", "adjunto")]
    claim = relevo.request(site.CLAIM)
    Solicitud.objects.filter(pk=claim.pk).update(cups="", punto=None)
    client.get(reverse("solicitud", args=[claim.pk]))
    diario.volcar()
    assert accesos_a(solicitudes=[claim.pk]).get().que == "solicitud"


def test_a_page_logs_only_what_it_shows_and_never_what_was_typed(relevo, user, client):
    relevo.gas_points(1, 2)
    client.get(reverse("punto", args=[OTHER]))
    client.force_login(user("Campo"))
    assert client.get(reverse("punto", args=[OTHER])).status_code == 403
    client.force_login(user("Consulta"))
    client.get(reverse("buscar"), {"q": datos.persona(1)[0]})
    assert readers_of(ONE) == [("consulta", "pagina", "buscar")]
    assert readers_of(OTHER) == []


def test_a_page_writes_nothing_to_the_database_and_the_round_stores_its_entry(relevo, user, client):
    relevo.gas_points(1)
    client.force_login(user("Consulta"))
    with CaptureQueriesContext(connection) as queries:
        client.get(reverse("punto", args=[ONE]))
    assert not [query for query in queries if "atr_acceso" in query["sql"]]
    hacer_ronda()
    assert accesos_a([ONE]).get().quien == "consulta"
    assert not diario.pendientes()


@pytest.mark.skipif(connection.vendor != "sqlite", reason="Only SQLite has one writer.")
def test_the_log_s_page_does_not_wait_for_a_busy_database(relevo, tmp_path, monkeypatch):
    read(ONE)
    own = type(connection.copy())({**connection.settings_dict, "NAME": tmp_path / "busy.sqlite3"})
    monkeypatch.setattr(diario, "connection", own)
    monkeypatch.setattr(diario, "_insertar", lambda entries: own.cursor().execute("BEGIN IMMEDIATE"))
    with closing(own), closing(sqlite3.connect(tmp_path / "busy.sqlite3")) as batch:
        own.ensure_connection()
        waits = []
        own.connection.set_trace_callback(waits.append)
        batch.execute("BEGIN IMMEDIATE")
        diario.volcar_sin_esperar()
    assert waits[-3:] == ["PRAGMA busy_timeout = 0", "BEGIN IMMEDIATE", "PRAGMA busy_timeout = 60000"]
    assert len(diario.pendientes()) == 1


def test_commands_are_logged_with_their_account(relevo, tmp_path):
    relevo.gas_points(1, 2)
    relevo.receive(NEW.cambio(1, 1))
    for arguments in (("consultar", ONE), ("consultar", NEW.id("A1_42", 1)), ("exportar_puntos", tmp_path / "p.xlsx")):
        call_command(*arguments, stdout=StringIO())
    assert sorted(what for _, _, what in readers_of(ONE)) == ["consultar", "consultar", "exportar_puntos: Puntos"]
    ((who, door, _),) = readers_of(OTHER)
    assert who.startswith("consola") and door == "orden"


def test_a_large_export_takes_few_rows_and_appears_for_exactly_its_points(relevo):
    ids = [*range(4000, 4400), 10**9]
    PuntoSuministro.objects.bulk_create(
        PuntoSuministro(pk=pk, cups=datos.cups(pk), sector="gas", estado="contratable") for pk in ids
    )
    held = [datos.cups(pk) for pk in ids if pk % 3]
    read(*held, ONE)
    diario.volcar()
    assert (Acceso.objects.count(), AccesoAMuchos.objects.count(), AccesoAUno.objects.get().cups) == (1, 3, ONE)
    for pk in (*range(4088, 4104), 4399, 10**9):
        assert accesos_a([datos.cups(pk)]).exists() == bool(pk % 3), pk


def test_a_download_that_is_cut_short_is_logged(relevo, admin_client):
    relevo.gas_points(1)
    next(admin_client.get(reverse("descargas"), {"exportar": "csv"}).streaming_content)
    assert readers_of(ONE) == [("admin", "descarga", "descargas: Puntos")]


def test_a_kill_or_a_power_cut_neither_repeats_an_entry_nor_blocks_the_rest(relevo, settings):
    read(ONE)
    ((path,),) = diario.pendientes().values()
    content = path.read_bytes()
    diario.volcar()
    path.write_bytes(content)
    path.with_name("0.0.json").touch()
    assert len(readers_of(ONE)) == 1
    assert not diario.pendientes()


def test_a_read_only_copy_answers_says_so_and_logs_once_it_can(relevo, settings, monkeypatch, caplog):
    def refuse(error):
        def refused(*args):
            raise error

        return refused

    relevo.gas_points(1, 2)
    with monkeypatch.context() as patch:
        patch.setattr(diario, "_escribir", refuse(PermissionError))
        read(OTHER)
        assert accesos_a([OTHER]).exists()
        patch.setattr(diario, "_insertar", refuse(OperationalError))
        call_command("consultar", ONE, stdout=(output := StringIO()))
    assert datos.nif(1) in output.getvalue()
    assert "No se ha podido anotar en el registro de accesos" in caplog.text
    read(OTHER)
    assert len(readers_of(ONE)) == 1


@pytest.mark.parametrize("model", [Acceso, AccesoAUno, AccesoAMuchos])
def test_neither_the_orm_nor_sql_changes_the_log(relevo, model):
    read(ONE)
    diario.volcar()
    AccesoAMuchos.objects.create(acceso=Acceso.objects.get(), bloque=0, cuantos=1, mapa="1")
    for change in (model.objects.get().save, model.objects.get().delete, lambda: model.objects.update(id=9)):
        with pytest.raises(ErrorDeNegocio):
            change()
    assert model not in admin_models()
    connection.check_constraints()
    statements = ["UPDATE {} SET id = id", "DELETE FROM {}"]
    for sql in statements + ["TRUNCATE {} CASCADE"] * (connection.vendor == "postgresql"):
        with pytest.raises(DatabaseError, match="no se puede modificar"), transaction.atomic():
            connection.cursor().execute(sql.format(model._meta.db_table))


def test_supervisors_consult_it_by_point_user_and_period(relevo, user, client):
    def rows(**filters):
        return [row[1].text_content().strip() for row in html(client.get(log, filters)).xpath("//tbody/tr")]

    relevo.gas_points(1, 2)
    read(ONE, who="ana")
    relevo.go_to("2026-12-04", "23:30")
    read(ONE, OTHER, who="luis")
    client.force_login(user("Supervisión"))
    log = reverse("accesos")
    assert rows() == rows(cups=ONE.lower()) == ["luis", "ana"]
    assert rows(cups=OTHER) == rows(desde="4/12/2026", hasta="4/12/2026") == ["luis"]
    assert rows(quien="Ana") == rows(hasta="3/12/2026") == ["ana"]
    assert rows(cups=OTHER, quien="ana") == []
    assert "2 puntos" in text(client.get(log))
    assert f"{log}?cups={ONE}" in html(client.get(reverse("punto", args=[ONE]))).xpath("//a/@href")


def test_the_preview_of_an_erasure_logs_the_points_of_the_people_that_it_shows(relevo, client, user):
    relevo.gas_points(1, 2)
    relevo.gas_points(1, titular_documento=datos.nif(101), titular_apellido1="Urdaneta")
    relevo.configure(anos_de_conservacion=6)
    relevo.go_to("2033-06-01")
    client.force_login(user("Supervisión"))
    assert datos.nif(1) in client.post(reverse("datos_personales"), {"que": "ver_todas"}).content.decode()
    assert ([who for who, *_ in readers_of(ONE)], readers_of(OTHER)) == (["supervisión"], [])
