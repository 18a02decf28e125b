"""Role by route and role by action, in the pages and in Django admin."""

from django.db import transaction
from django.urls import reverse

from atr.models import Solicitud
from tests.installation import NEW
from tests.web import site
from tests.web.site import ROLES, admin_models, admin_url, html, our_pages, populate

READER, CONTRACTS, FIELD, CLAIMS, SUPERVISOR, ADMIN = ROLES
EVERYONE, WORKERS, MAILBOX = set(ROLES), set(ROLES) - {READER}, {CONTRACTS, CLAIMS, SUPERVISOR, ADMIN}
ACTIVATORS, CREW = {CONTRACTS, FIELD, SUPERVISOR, ADMIN}, {FIELD, SUPERVISOR, ADMIN}
NO_ROLE, NOTHING = "no role", {"q": "nada que buscar"}

WITHOUT_A_ROLE = {"login", "logout", "password_change", "salud"}
# A new route fails the test until it is given its row.
ROUTES = [
    (EVERYONE, "hoy solicitudes buscar activaciones partes informes solicitud punto"),
    (EVERYONE, "ver_recibido ver_seguimiento ver_enviado"),
    (EVERYONE, "buzon carga ficheros fichero descargar_fichero mensajes descargar_mensaje"),
    (WORKERS, "anotar_solicitud asignar_solicitud asignar_seleccion tramitar_seleccion"),
    (ACTIVATORS, "accion accion_en_campo subir_lecturas cargar_lecturas"),
    (MAILBOX, "subir reintentar_fichero atender_fichero reenviar_mensaje"),
    (EVERYONE, "avisos_a_consumidores por_iniciar"),
    ({CONTRACTS, SUPERVISOR, ADMIN}, "dar_avisos_por_enviados iniciar"),
    ({ADMIN}, "cargar_agentes cargar_puntos"),
    ({SUPERVISOR, ADMIN}, "descargas"),
]
WAITING = NEW.id("A1_42", 9)
ACTIONS = [
    ({CONTRACTS, SUPERVISOR, ADMIN}, WAITING, "aceptar rechazar"),
    (ACTIVATORS, site.SWITCH, "activar comunicar rechazar_en_campo"),
    (CREW, site.SWITCH, "iniciar_trabajos abrir_incidencia"),
    (CREW, site.IN_INCIDENCE, "cerrar_incidencia"),
    ({SUPERVISOR, ADMIN}, site.TO_ANNUL, "aprobar_anulacion denegar_anulacion"),
    ({SUPERVISOR, ADMIN}, site.ANNULMENT, "aprobar_anulacion"),
    ({CLAIMS, SUPERVISOR, ADMIN}, site.CLAIM, "cerrar informar retipificar anotar_accion"),
    ({CLAIMS, SUPERVISOR, ADMIN}, site.CLAIM, "solicitar_informacion solicitar_retipificacion"),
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


def test_each_route_admits_exactly_its_roles(relevo, user, client):
    populate(relevo)
    pages = {name: url for name, url in our_pages(relevo).items() if name not in WITHOUT_A_ROLE}
    found = {name: set() for name in pages}
    for role in each_role(user, client):
        for name, url in pages.items():
            response = client.get(url)
            if name in ("anotar_solicitud", "asignar_solicitud") or response.status_code == 405:
                response = undone(client.post, url)
            found[name] |= {role} if admitted(response) else set()
    assert found == {name: roles for roles, names in ROUTES for name in names.split()}


def test_each_action_is_offered_to_and_run_by_exactly_its_roles(relevo, user, client):
    populate(relevo)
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
        for (page, action), tried in zip(doors, (None, 1), strict=True):
            shown = {pk: client.get(page(pk)) for pk in requests.values()}
            for roles, request_id, names in ACTIONS:
                pk = requests[request_id]
                links = html(shown[pk]).xpath("//a/@href") if shown[pk].status_code == 200 else []
                for name in names.split()[:tried]:
                    # With no version the operation stops right after checking the permission.
                    offered, run = action(pk, name) in links, admitted(client.post(action(pk, name)))
                    assert offered == run == (role in roles), (role, action(pk, name))


def test_any_role_reads_the_admin_and_only_the_administrator_edits(relevo, user, client):
    editable = "agente puntosuministro codigo festivo derechoreconexion lectura user group"
    editable += " tiporeclamacion subtipo detalleresolucion canal"
    models = {model._meta.model_name: model for model in admin_models()}
    # The other roles lie between the first two.
    for role in each_role(user, client, (READER, SUPERVISOR, ADMIN)):
        reads = {
            name for name, model in models.items() if admitted(client.get(admin_url(model, "changelist"), NOTHING))
        }
        adds = {name for name, model in models.items() if admitted(client.post(admin_url(model, "add")))}
        expected = set() if role == NO_ROLE else set(models) - (set() if role == ADMIN else {"user", "group"})
        assert reads == expected, role
        assert adds == (set(editable.split()) if role == ADMIN else set()), role
    assert client.get(reverse("admin:index"), follow=True).status_code == 403
