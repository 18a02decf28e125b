"""Working down a queue, and what each role is shown first."""

from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.urls import reverse

from atr.demo import datos
from atr.models import AnulacionPendiente, Incidencia
from atr.servicios import operaciones
from tests.installation import CLERK, NEW, OLD
from tests.web import site
from tests.web.desk import listed, switches, visit
from tests.web.site import admin_url, html, page_of, populate, text

QUEUE = "/solicitudes/?cola=reclamaciones&orden=solicitud"
CLOSING = {"resultado": "02", "texto": "La lectura era correcta."}


def logged_in(someone):
    client = Client()
    client.force_login(someone)
    return client


@pytest.fixture
def claims(relevo):
    relevo.gas_points(1, 2, 3, 4)
    relevo.receive(*(OLD.reclamacion(n, n) for n in (1, 2, 3, 4)))
    return [page_of(relevo, OLD.id("A1_48", n)) for n in (1, 2, 3, 4)]


def open_row(client, url, position=0):
    return client.get(html(client.get(url)).xpath("//a[@class='asunto']/@href")[position])


def press(client, page, button, **fields):
    (form,) = html(page).xpath("//form[.//button[normalize-space()=$name]]", name=button)
    return client.post(form.action, {name: value or "" for name, value in form.fields.items()} | fields, follow=True)


def act(client, page, action, **fields):
    (link,) = html(page).xpath("//nav[@aria-label='Acciones']/a[.=$name]/@href", name=action)
    return press(client, client.get(link), action, **fields)


def at(page):
    return page.request["PATH_INFO"]


def rows(page, table="contains(@class, 'lista')"):
    return [" ".join(" ".join(row.itertext()).split()) for row in html(page).xpath(f"//table[{table}]/tbody/tr")]


def test_after_an_action_comes_the_next_of_the_queue_and_then_the_list(claims, user):
    ana = logged_in(user("Reclamaciones"))
    page = act(ana, open_row(ana, QUEUE, 2), "Cerrar", **CLOSING)
    assert at(page) == claims[3] and html(page).xpath("//*[@role='status']/a/@href") == [claims[2]]
    # It is still in the queue.
    page = act(ana, page, "Informar", texto="Lo estamos mirando.")
    assert at(page) == claims[3]
    assert at(refused := act(ana, page, "Cerrar")).endswith("/cerrar/")
    assert press(ana, refused, "Cerrar", **CLOSING).redirect_chain[-1][0] == QUEUE


@pytest.mark.parametrize("origin", ["/?sector=gas", "/solicitudes/?proceso=A1_48&orden=-cups"])
def test_a_list_that_is_no_queue_comes_back_as_it_was_left(claims, user, origin):
    ana = logged_in(user("Reclamaciones"))
    assert act(ana, open_row(ana, origin), "Cerrar", **CLOSING).redirect_chain == [(origin, 302)]


def test_a_list_on_another_site_is_ignored(claims, user):
    ana = logged_in(user("Reclamaciones"))
    page = act(ana, ana.get(claims[0], {"lista": "//otro.example/"}), "Cerrar", **CLOSING)
    assert page.redirect_chain == [(claims[0], 302)] and "Seguir con el trabajo de hoy" in text(page)


def test_two_clerks_are_not_sent_to_the_same_request(relevo, claims, user):
    ana, eva = (logged_in(user("Reclamaciones", username=name)) for name in ("ana", "eva"))
    operaciones.asignar(relevo.request(OLD.id("A1_48", 3)).pk, user("Supervisión"), actor=CLERK)

    def start(client):
        return press(client, client.get(QUEUE), "Empezar por la primera libre")

    first, second = start(ana), start(eva)
    assert [at(first), at(second)] == claims[:2]
    assert "ana está ahora con ella" in text(eva.get(claims[0])) and "Ahora: ana" in rows(eva.get(QUEUE))[0]
    assert at(press(ana, first, "Pasar a la siguiente")) == claims[3]
    assert at(start(eva)) == claims[0]
    relevo.go_to("2026-12-03", "10:16")
    assert at(start(ana)) == claims[0]


@pytest.mark.parametrize(
    ("role", "first_group", "urgent", "not_offered"),
    [
        ("Reclamaciones", "Reclamaciones", {site.CLAIM}, "Activaciones por hacer"),
        ("Contratación", "Por decidir", {site.IN_INCIDENCE, site.POWER}, "Anulaciones por aprobar"),
    ],
)
def test_today_offers_only_what_the_role_can_do(relevo, client, user, role, first_group, urgent, not_offered):
    populate(relevo)
    relevo.go_to("2026-12-22")
    client.force_login(user(role))
    context = visit(client, "hoy").context
    assert next(iter(context["grupos"])) == first_group
    assert {str(row.record) for row in context["tabla"].rows} == urgent
    offered = [count for counts in (context["plazos"], *context["grupos"].values()) for count in counts]
    assert not_offered not in {count.titulo for count in offered}
    for count in (one for one in offered if urlsplit(one.url).path == reverse("solicitudes")):
        assert client.get(count.url).context["total"] == count.total


def test_a_row_says_what_is_asked_for_whom_and_what_comes_next(relevo, client, user):
    populate(relevo)
    relevo.free_gas_points(9)
    relevo.receive(NEW.alta_de_gas(9, 9, firstname="Íñigo", familyname1="Peña"))
    client.force_login(user("Supervisión"))

    def row(request_id):
        return next(one for one in rows(visit(client, "solicitudes")) if request_id in one)

    alta = NEW.id("A1_38", 9)
    assert row(alta).startswith(f"Alta de gas {alta} Íñigo Peña") and "Citar la visita" in row(alta)
    assert " ".join(relevo.request(site.POWER).pedido.nombre).strip() in row(site.POWER)
    relevo.act(alta, "citar", fecha="10/12/2026")
    relevo.act(site.CLAIM, "anotar_accion", texto="Rehacer la factura.", tipo="refacturacion", fecha="09/12/2026")
    expected = {
        site.CLAIM: "Refacturación pendiente, para el 09/12/2026",
        alta: "Visita el 10/12/2026",
        site.SWITCH: "Se activa sola el 04/12/2026",
        site.IN_INCIDENCE: "Cerrar la incidencia",
        site.TO_ANNUL: "Resolver su anulación",
        site.HELD: "Esperar al cambio",
    }
    assert [step for request_id, step in expected.items() if step not in row(request_id)] == []


def test_an_annulment_shows_its_target_at_every_door(relevo, user):
    relevo.gas_points(1)
    relevo.receive(OLD.baja(1, 1))
    relevo.go_to("2026-12-15")
    relevo.receive(OLD.anulacion(2, 1, "004"))
    admin_client = logged_in(user("Administración"))
    annulment = relevo.request(OLD.id("A1_03", 2))
    for url in (
        reverse("solicitud", args=[annulment.pk]),
        "/solicitudes/?cola=anulaciones",
        admin_url(AnulacionPendiente, "changelist"),
        admin_url(AnulacionPendiente, "change", annulment.pk),
        admin_url(AnulacionPendiente, "accion", annulment.pk, "aprobar_anulacion"),
    ):
        said = text(admin_client.get(url))
        assert all(fact in said for fact in ("Baja", datos.cups(1), "revista el 15/12/2026", "pregunte a la cuadrilla"))


def test_the_admins_incidences_are_found_from_the_work_with_address_and_reply(relevo, admin_client):
    populate(relevo)
    url = admin_url(Incidencia, "changelist")
    assert url in html(visit(admin_client, "solicitudes")).xpath("//a/@href")
    assert url not in html(visit(admin_client, "admin:index")).xpath("//a/@href")
    page = admin_client.get(url)
    assert html(page).xpath("//nav[@aria-label='Secciones']/a[@aria-current]/text()") == ["Solicitudes"]
    (row,) = rows(page, "@id='result_list'")
    assert relevo.point(2).calle in row and "Portería" in row
    (link,) = html(page).xpath("//a[.='Cerrar incidencia']/@href")
    form = admin_client.get(link)
    assert "Portería" in text(form)
    (sent,) = html(form).xpath("//form[@data-borrador]")
    assert admin_client.post(sent.action, {"version": sent.fields["version"]}).url == url


def test_each_of_the_supervisors_figures_opens_its_requests(relevo, client, user):
    one, two, three = switches(relevo, 1, 2, 3)
    for request_id in (one, two, three):
        relevo.act(request_id, "abrir_incidencia", motivo="031")
    relevo.act(three, "cerrar_incidencia")
    relevo.receive(NEW.respuesta_a_incidencia("42", 2, 2))
    operaciones.asignar(relevo.request(one).pk, user("Campo"), actor=CLERK)
    client.force_login(user("Supervisión"))
    page = visit(client, "carga_de_trabajo")
    people = {row.titulo: [figure.total for figure in row.cifras] for row in page.context["por_persona"]}
    assert people == {"campo": [1, 0, 0, 0, 0, 1], "supervisión": [0] * 6, "Sin asignar": [2, 0, 0, 0, 0, 1]}
    (cause,) = page.context["por_causa"]
    assert cause.titulo.startswith("031") and [figure.total for figure in cause.cifras] == [2, 1, 0, 3]
    for link in html(page).xpath("//td/a"):
        assert client.get(link.get("href")).context["total"] == int(link.text)
    assert listed(client, causa="030") == []


def test_an_expired_incidence_is_not_called_a_rejection_in_the_field(relevo, user):
    (switch,) = switches(relevo, 1)
    relevo.act(switch, "abrir_incidencia", motivo="031")
    relevo.go_to("2027-01-04")
    relevo.sent()
    assert relevo.state(switch) == "rechazada_en_campo"
    assert "Incidencia caducada" in rows(logged_in(user("Consulta")).get("/solicitudes/?cola=todas"))[0]


def test_a_rows_next_step_opens_its_form_for_whoever_may_take_it(relevo, user):
    relevo.free_gas_points(1)
    relevo.receive(NEW.alta_de_gas(1, 1))
    clerk, queue = logged_in(user("Contratación")), reverse("solicitudes")
    (link,) = html(clerk.get(queue)).xpath("//span[@class='paso']/a")
    assert link.text.startswith("Citar la visita")
    booked = press(clerk, clerk.get(link.get("href")), "Citar", fecha="14/12/2026")
    assert at(booked) == queue
    assert "Visita el 14/12/2026" in text(booked)

    relevo.act(NEW.id("A1_38", 1), "anular_visita")
    (step,) = html(logged_in(user("Consulta")).get(queue)).find_class("paso")
    assert step.text.startswith("Citar la visita")
