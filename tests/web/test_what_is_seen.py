"""What an actor, a crew and a reader are not shown."""

from importlib import import_module

import pytest
from django.apps import apps
from django.contrib.auth.models import Group
from django.urls import reverse

from atr.demo import datos
from atr.models import Fichero, Mensaje, Solicitud
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor, SinPermiso, crear_roles
from atr.servicios import operaciones
from atr.servicios.visibilidad import visibles
from tests.installation import NEW, OLD
from tests.web.desk import listed, mark, visit
from tests.web.site import page_of, submit, text

JOB, DESK, CLAIM = OLD.id("A1_04", 1), NEW.id("A1_42", 2), OLD.id("A1_48", 3)


@pytest.fixture
def work(relevo):
    relevo.gas_points(1, titular_apellido1="Visitada")
    relevo.gas_points(2, 3, titular_apellido1="Reservada")
    relevo.receive(OLD.baja(1, 1), NEW.cambio(2, 2), OLD.reclamacion(3, 3))
    relevo.go_to("2026-12-21")


@pytest.fixture
def crew(work, user, client):
    client.force_login(user("Campo"))
    return client


def seen_by(actor):
    return {str(one) for one in Solicitud.objects.filter(visibles(actor))}


def test_an_actor_has_only_what_it_is_granted(relevo, work):
    pk = relevo.request(JOB).pk
    with pytest.raises(SinPermiso):
        operaciones.ejecutar(pk, "iniciar_trabajos", {}, actor=Actor("guion"))
    granted = Actor("guion", concedidos=frozenset({permisos.CAMPO}))
    operaciones.ejecutar(pk, "iniciar_trabajos", {}, actor=granted)
    assert not granted.puede(permisos.ACTIVAR)
    everyone = (Actor("guion"), granted, Actor.con_todo("consola"))
    assert list(map(seen_by, everyone)) == [set(), {JOB}, {JOB, DESK, CLAIM}]


def test_a_crew_is_shown_its_jobs_and_nothing_else(relevo, crew):
    assert listed(crew) == listed(crew, cola="todas") == [JOB]
    pages = [visit(crew, route) for route in ("hoy", "solicitudes", "activaciones", "partes")]
    pages += [crew.get(page_of(relevo, JOB)), visit(crew, "activaciones", id=relevo.request(DESK).pk)]
    for page in map(text, pages):
        assert "Reservada" not in page and DESK not in page and CLAIM not in page
        assert relevo.point(1).contrato.titular_documento not in page
    assert all("Visitada" in text(page) for page in pages[:-1])


def test_a_crew_neither_opens_nor_changes_a_request_that_is_no_job(relevo, crew):
    request = relevo.request(DESK)
    form = {"version": request.version, "lectura": "1040", "usuario": "campo", "nota": "Hola"}
    assert "no es, o ya no es, un trabajo" in text(crew.get(page_of(relevo, DESK)))
    for route, *action in (["accion", "activar"], ["accion_en_campo", "activar"], ["asignar_solicitud"]):
        assert crew.post(reverse(route, args=[request.pk, *action]), form).status_code == 403
    marked = {"s": mark(relevo, DESK), "usuario": "nadie", f"s{request.pk}-lectura": "1040"}
    for route in ("activaciones", "asignar_seleccion", "tramitar_seleccion"):
        assert "ya no están a su vista" in text(crew.post(reverse(route), marked, follow=True))
    assert relevo.request(DESK).version == request.version


def test_a_script_that_acts_as_a_crew_is_kept_to_its_jobs(relevo, work, user):
    crew, pk = Actor.de(user("Campo")), relevo.request(DESK).pk
    with pytest.raises(SinPermiso, match="un trabajo"):
        operaciones.ejecutar(pk, "activar", {"lectura": "1040"}, actor=crew)
    with pytest.raises(SinPermiso, match="un trabajo"):
        operaciones.asignar(pk, crew.usuario, actor=crew)
    with pytest.raises(SinPermiso, match="un trabajo"):
        operaciones.escribir_nota(pk, "Hola", actor=crew)
    operaciones.ejecutar(relevo.request(JOB).pk, "activar", {"lectura": "1040"}, actor=crew)


def test_a_crews_search_finds_only_jobs(relevo, crew):
    for found in (JOB, datos.cups(1), "1"):
        assert crew.get(reverse("buscar"), {"q": found}).url == page_of(relevo, JOB)
    assert JOB in text(crew.get(reverse("buscar"), {"q": "visitada"}, follow=True))
    for hidden in (DESK, datos.cups(2), "reservada", relevo.point(2).contrato.titular_documento):
        assert "No se ha encontrado nada" in text(visit(crew, "buscar", q=hidden))


def test_a_crew_carries_a_job_through_an_incidence_to_its_end(relevo, crew):
    submit(crew, page_of(relevo, JOB, "abrir_incidencia"), motivo="031")
    assert listed(crew, estado="en_incidencia") == [JOB]
    submit(crew, page_of(relevo, JOB, "cerrar_incidencia"))
    done = submit(crew, page_of(relevo, JOB, "activar"), lectura="1040")
    assert (relevo.state(JOB), done.request["PATH_INFO"], listed(crew)) == ("activada", reverse("partes"), [])


def test_desk_work_that_is_assigned_to_a_crew_becomes_its_job(relevo, work, user):
    crew = user("Campo")
    operaciones.asignar(relevo.request(DESK).pk, crew, actor=permisos.SISTEMA)
    assert seen_by(Actor.de(crew)) == {JOB, DESK}


@pytest.mark.parametrize(("role", "shown"), [("Consulta", False), ("Contratación", True)])
def test_raw_files_are_shown_only_to_those_who_use_the_mailbox(relevo, work, user, client, role, shown):
    relevo.deliver(b"<roto>\n<iban>ES9121000418450200051332</iban>\n<a></b>")
    client.force_login(user(role))
    assert ("sctdapplication" in text(visit(client, "ver_recibido", relevo.request(DESK).pk))) == shown
    assert ("sctdapplication" in text(visit(client, "ver_enviado", Mensaje.objects.first().pk))) == shown
    assert ("ES9121" in text(visit(client, "fichero", Fichero.objects.last().pk))) == shown


def test_an_upgrade_takes_from_campo_what_it_could_read_and_preparar_does_not_give_it_back(relevo):
    field, reader = (Group.objects.get(name=name).permissions for name in ("Campo", "Consulta"))
    read = reader.count()
    field.add(*reader.all())
    import_module("atr.migrations.0020_campo_solo_ve_trabajos").quitar_la_lectura(apps, None)
    crear_roles()
    assert set(field.values_list("codename", flat=True)) == {"trabajar_en_campo", "activar", "organizar"}
    assert reader.count() == read
