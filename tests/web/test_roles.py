"""Role by route and role by action, in the pages and in Django admin."""

import re
from collections import defaultdict
from urllib.parse import urljoin

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from atr.informes import peajes
from atr.informes.definicion import INFORMES
from atr.models import Espera, Mensaje, Solicitud
from tests.installation import NEW, TODAY
from tests.web import site
from tests.web.site import ROLES, admin_models, admin_url, html, our_pages, populate

READER, CONTRACTS, FIELD, CLAIMS, SUPERVISOR, ADMIN = ROLES
EVERYONE, WORKERS, MAILBOX = set(ROLES), set(ROLES) - {READER}, {CONTRACTS, CLAIMS, SUPERVISOR, ADMIN}
ACTIVATORS, CREW = {CONTRACTS, FIELD, SUPERVISOR, ADMIN}, {FIELD, SUPERVISOR, ADMIN}
OFFICE, EXPORTERS = EVERYONE - {FIELD}, {SUPERVISOR, ADMIN}
NO_ROLE, NOTHING = "no role", {"q": "nada que buscar"}

WITHOUT_A_ROLE = {"login", "logout", "password_change", "salud", "guia"}
# A new route fails the test until it is given its row.
ROUTES = [
    (EVERYONE, "hoy solicitudes buscar activaciones partes solicitud"),
    (OFFICE, "informes punto ver_recibido ver_seguimiento ver_enviado"),
    (OFFICE, "detras_de_la_cifra plazos_uno_a_uno"),
    (OFFICE, "puntos_del_censo puntos_del_peaje"),
    (OFFICE, "buzon carga ficheros fichero mensajes"),
    (WORKERS, "anotar_solicitud asignar_solicitud asignar_seleccion tramitar_seleccion"),
    (EVERYONE, "adjunto semana"),
    (WORKERS, "adjuntar quitar_adjunto"),
    ({ADMIN}, "cargar_cuadrillas"),
    (WORKERS & OFFICE, "anotar_llamada"),
    (ACTIVATORS, "accion accion_en_campo"),
    (ACTIVATORS & OFFICE, "subir_lecturas cargar_lecturas"),
    (MAILBOX, "descargar_fichero descargar_mensaje subir reintentar_fichero atender_fichero reenviar_mensaje"),
    (OFFICE, "avisos_a_consumidores por_iniciar defectos_criticos defectos inspecciones"),
    (ACTIVATORS & OFFICE, "subsanar"),
    ({CONTRACTS, SUPERVISOR, ADMIN}, "iniciar"),
    (MAILBOX, "dar_avisos_por_enviados"),
    (OFFICE, "compensaciones"),
    ({CLAIMS, SUPERVISOR, ADMIN}, "iniciar_sin_punto"),
    ({ADMIN}, "cargar_agentes cargar_festivos cargar_municipios cargar_puntos"),
    (WORKERS, "siguiente"),
    ({SUPERVISOR, ADMIN}, "datos_personales"),
    ({SUPERVISOR, ADMIN}, "carga_de_trabajo"),
    ({SUPERVISOR, ADMIN}, "accesos"),
    (EXPORTERS, "expediente"),
    (EXPORTERS, "descargas preparar_remesa"),
]
# And so does any route that gives a file. A report is asked for by its name.
DOWNLOADS = [
    (EXPORTERS, "solicitudes activaciones mensajes avisos_a_consumidores descargas"),
    (EXPORTERS, "compensaciones"),
    (EXPORTERS, "informes:estimaciones informes:reconexiones informes:derechos"),
    (EXPORTERS, "defectos_criticos defectos inspecciones"),
    (OFFICE, "informes informes:volumen informes:rechazos informes:plazos informes:tiempos"),
    (OFFICE, "informes:automaticas informes:reclamaciones"),
    (EXPORTERS, "partes detras_de_la_cifra plazos_uno_a_uno"),
    (MAILBOX, "descargar_fichero descargar_mensaje"),
    (OFFICE, "informes:censo"),
    (EXPORTERS, "informes:peajes puntos_del_censo puntos_del_peaje"),
    (EVERYONE, "adjunto"),
    (EXPORTERS, "expediente"),
]
WAITING = NEW.id("A1_42", 9)
ACTIONS = [
    ({CONTRACTS, SUPERVISOR, ADMIN}, WAITING, "aceptar rechazar"),
    (ACTIVATORS, site.SWITCH, "activar comunicar rechazar_en_campo citar"),
    (CREW, site.SWITCH, "iniciar_trabajos abrir_incidencia anotar_visita"),
    (CREW, site.IN_INCIDENCE, "cerrar_incidencia"),
    ({SUPERVISOR, ADMIN}, site.TO_ANNUL, "aprobar_anulacion denegar_anulacion"),
    ({SUPERVISOR, ADMIN}, site.ANNULMENT, "aprobar_anulacion"),
    ({CLAIMS, SUPERVISOR, ADMIN}, site.CLAIM, "cerrar informar retipificar anotar_accion"),
    (
        {CLAIMS, SUPERVISOR, ADMIN},
        site.CLAIM,
        "solicitar_informacion solicitar_retipificacion citar anotar_lectura anotar_pago",
    ),
]


def each_role(user, client, roles=ROLES):
    for name in (*roles, NO_ROLE):
        client.force_login(user(name) if name in ROLES else user())
        yield name


def admitted(response):
    assert response.status_code < 500 and response.status_code not in (404, 405)
    return response.status_code != 403 and not response.get("Location", "").startswith("/admin/login/")


def undone(send, *args):
    with transaction.atomic():
        response = send(*args)
        transaction.set_rollback(True)
    return response


def by_name(table):
    return {name: roles for roles, names in table for name in names.split()}


@pytest.fixture
def pages(relevo):
    """Their request is a switch that reconnects its point, which makes it a job."""
    populate(relevo)
    Solicitud.objects.filter(pk=relevo.request(site.SWITCH).pk).update(espera=Espera.RECONEXION)
    return {name: url for name, url in our_pages(relevo).items() if name not in WITHOUT_A_ROLE}


def test_each_route_admits_exactly_its_roles(pages, user, client):
    found = {name: set() for name in pages}
    for role in each_role(user, client):
        for name, url in pages.items():
            response = client.get(url)
            if name in ("anotar_solicitud", "asignar_solicitud") or response.status_code == 405:
                response = undone(client.post, url)
            found[name] |= {role} if admitted(response) else set()
    assert found == by_name(ROUTES)


def test_each_download_is_given_to_exactly_its_roles(relevo, pages, user, client):
    asked = {name: (url, {}) for name, url in pages.items()}
    asked |= {f"informes:{report}": (pages["informes"], {"informe": report}) for report in INFORMES}
    relevo.configure(kwh_por_m3=10)
    figures = {
        "puntos_del_censo": {"desde": TODAY, "hasta": TODAY, "desglose": "sector", "columna": "fin"},
        "puntos_del_peaje": {"revision": peajes.revisar(timezone.localdate()).pk, "columna": "lecturas"},
    }
    asked |= {name: (pages[name], query) for name, query in figures.items()}
    found = defaultdict(set)
    for role in each_role(user, client, (ADMIN, *ROLES[:-1])):
        for name, (url, query) in asked.items():
            # The administrator goes first, and finds which routes give a file at all.
            if role == ADMIN or name in found:
                response = client.get(url, query | {"exportar": "csv"})
                if response.streaming and response.getvalue():
                    found[name].add(role)
    assert found == by_name(DOWNLOADS)


@pytest.mark.parametrize("role", [READER, FIELD, CLAIMS])
def test_no_page_links_to_what_the_role_may_not_open(pages, user, client, role):
    client.force_login(user(role))
    reports = [f"{pages['informes']}?informe={report}" for report in INFORMES]
    in_admin = admin_url(Mensaje, "change", Mensaje.objects.first().pk)
    opened = {url: client.get(url) for url in (*pages.values(), *reports, in_admin)}
    # One link of each shape.
    links = {
        re.sub(r"[0-9]+|(?<=cola=)\w+|\?(?!.*exportar).*", "", link): (url, link)
        for url, page in opened.items()
        if page.status_code == 200 and not page.streaming
        for link in (urljoin(url, href) for href in html(page).xpath("//a/@href"))
        if link.startswith("/")
    }
    assert len(links) > 5
    assert [(url, link) for url, link in links.values() if not admitted(client.get(link))] == []


def test_each_action_is_offered_to_and_run_by_exactly_its_roles(relevo, pages, user, client):
    relevo.configure(revision_manual=["A1_42"])
    relevo.gas_points(9)
    relevo.receive(NEW.cambio(9, 9))
    requests = {request_id: relevo.request(request_id).pk for _, request_id, _ in ACTIONS}
    doors = [
        (lambda pk: reverse("solicitud", args=[pk]), lambda *args: reverse("accion", args=args)),
        (lambda pk: admin_url(Solicitud, "change", pk), lambda *args: admin_url(Solicitud, "accion", *args)),
    ]
    for role in each_role(user, client):
        # Both doors lead to one function, so the admin's is tried with the first action of each row.
        for (page, action), tried, its_roles in zip(doors, (None, 1), (EVERYONE, OFFICE), strict=True):
            shown = {pk: client.get(page(pk)) for pk in requests.values()}
            for roles, request_id, names in ACTIONS:
                pk = requests[request_id]
                links = html(shown[pk]).xpath("//a/@href") if shown[pk].status_code == 200 else []
                for name in names.split()[:tried]:
                    # With no version the operation stops right after checking the permission.
                    offered, run = action(pk, name) in links, admitted(client.post(action(pk, name)))
                    assert offered == run == (role in roles & its_roles), (role, action(pk, name))


def test_the_office_reads_the_admin_and_only_the_administrator_edits(relevo, user, client):
    editable = "agente puntosuministro codigo festivo municipio derechoreconexion derecho defecto lectura user group"
    editable += " tiporeclamacion subtipo detalleresolucion canal cuadrilla respuestatipo"
    models = {model._meta.model_name: model for model in admin_models()}
    # The other roles lie between the reader and the supervisor.
    for role in each_role(user, client, (FIELD, READER, SUPERVISOR, ADMIN)):
        reads = {
            name for name, model in models.items() if admitted(client.get(admin_url(model, "changelist"), NOTHING))
        }
        adds = {name for name, model in models.items() if admitted(client.post(admin_url(model, "add")))}
        expected = set() if role in (NO_ROLE, FIELD) else set(models) - (set() if role == ADMIN else {"user", "group"})
        assert reads == expected, role
        assert adds == (set(editable.split()) if role == ADMIN else set()), role
    assert client.get(reverse("admin:index"), follow=True).status_code == 403
