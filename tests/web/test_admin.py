from django.contrib import admin
from django.contrib.auth.models import Group, User
from django.test import Client

from atr.explotacion.instalacion import procesos_revisables
from atr.models import Evento, Fichero, Mensaje, Solicitud
from maestras.models import CambioMaestro, Distribuidora
from reclamaciones.flujo import Reclamacion
from reclamaciones.models import Subtipo
from tests.admin_forms import save
from tests.conftest import PASSWORD
from tests.procesos import kinds
from tests.web.site import CLAIM, SWITCH, admin_models, admin_url, html, populate, submit, text


def test_the_admin_is_sound_and_cannot_schedule_functions():
    assert not [model for model in admin_models() if model._meta.app_label == "django_q"]
    assert admin.site.check(None) == []


def test_not_even_a_superuser_rewrites_the_record(relevo, admin_client):
    populate(relevo)
    for model in (Solicitud, Reclamacion, Evento, Fichero, Mensaje, CambioMaestro):
        row = relevo.request(CLAIM) if model is Reclamacion else model.objects.first()
        page = admin_client.get(admin_url(model, "change", row.pk))
        assert page.status_code == 200 and b"sctdapplication" not in page.content
        assert not html(page).xpath("//main//*[self::select or self::textarea or self::input[@type!='hidden']]")
        assert not html(admin_client.get(admin_url(model, "changelist"))).xpath("//select[@name='action']")
        for view in ("change", "delete"):
            assert admin_client.post(admin_url(model, view, row.pk), {"post": "yes"}).status_code == 403


def test_a_button_runs_the_operation_under_the_users_name_and_search_finds_it(relevo, admin_client):
    populate(relevo)
    url = admin_url(Solicitud, "accion", relevo.request(SWITCH).pk, "activar")
    assert "Falta la lectura del" in text(submit(admin_client, url))
    submit(admin_client, url, lectura="10")
    assert relevo.request(SWITCH).eventos.values_list("despues", "actor").last() == ("activada", "admin")
    for model, rows in ((Solicitud, 1), (Mensaje, 4), (Evento, 3)):
        assert admin_client.get(admin_url(model, "changelist"), {"q": SWITCH}).context["cl"].result_count == rows


def test_minimum_fields_are_checkboxes_and_their_change_is_logged(relevo, admin_client):
    form = {"tipo": "02", "nombre": "Lectura", "campos_minimos": ["cups", "cta_banco"]}
    assert save(admin_client, admin_url(Subtipo, "change", "009"), form).status_code == 302
    assert CambioMaestro.objects.last().cambios["campos_minimos"][1] == ["cups", "cta_banco"]
    assert "Debe tener 3 cifras" in text(admin_client.post(admin_url(Subtipo, "add"), form | {"codigo": "9"}))


def test_manual_review_is_offered_only_where_it_can_apply(relevo, admin_client):
    page = html(admin_client.get(admin_url(Distribuidora, "change", 1)))
    assert sorted(page.xpath("//input[@name='revision_manual']/@value")) == procesos_revisables()


def test_a_new_user_needs_only_a_role_and_nobody_shuts_themselves_out(user, client):
    boss = user("Administración")
    client.force_login(boss)
    form = {"username": "nueva", "password1": PASSWORD, "password2": PASSWORD, "is_superuser": "on"}
    client.post(admin_url(User, "add"), form | {"groups": Group.objects.get(name="Consulta").pk})
    newcomer = Client()
    newcomer.post("/entrar/", {"username": "nueva", "password": PASSWORD})
    assert newcomer.get(admin_url(Solicitud, "changelist")).status_code == 200
    assert not User.objects.get(username="nueva").is_superuser

    assert save(client, admin_url(User, "change", boss.pk), {}).status_code == 302
    assert User.objects.filter(pk=boss.pk, is_active=True, groups__name="Administración").exists()


def test_each_sector_has_its_own_subtypes(relevo, admin_client):
    def add(**fields):
        form = {"sector": "electricidad", "codigo": "011", "tipo": "E02", "nombre": "Nuevo", "campos_minimos": "cau"}
        return admin_client.post(admin_url(Subtipo, "add"), form | fields)

    # As if a newer XSD had brought it.
    Subtipo.objects.filter(codigo="011").delete()
    assert "Ya existe el 009 en electricidad" in text(add(codigo="009"))
    assert "Debe ser un tipo de electricidad" in text(add(tipo="02"))
    assert "de gas no pueden traer: CAU" in text(add(sector="gas", tipo="02"))
    assert [add().status_code, add(sector="", tipo="02", campos_minimos="cups").status_code] == [302, 302]
    assert list(Subtipo.objects.filter(codigo="011").values_list("pk", flat=True)) == ["011", "E011"]

    edit = {"sector": "gas", "tipo": "E02", "nombre": "Luz", "campos_minimos": "cau"}
    assert save(admin_client, admin_url(Subtipo, "change", "E009"), edit).status_code == 302
    assert [row.nombre == "Luz" for row in Subtipo.objects.filter(codigo="009")] == [False, True]
    assert admin_client.get(admin_url(Subtipo, "changelist"), {"tipo__clave__exact": "02"}).status_code == 200


def test_one_list_has_the_claims_of_both_sectors_each_with_its_own_label(relevo, admin_client):
    Subtipo.objects.filter(pk="E009").update(nombre="De la luz")
    kinds.CLAIM.start(relevo, 1)
    power = relevo.request(kinds.POWER_CLAIM.start(relevo, 2))
    listed = text(admin_client.get(admin_url(Reclamacion, "changelist")))
    assert "009 · De la luz" in listed and "009 · Disconformidad con lectura facturada" in listed
    assert admin_client.get(admin_url(Reclamacion, "changelist"), {"proceso": "R1"}).context["cl"].result_count == 1
    submit(admin_client, admin_url(Reclamacion, "accion", power.pk, "retipificar"), subtipo="011")
    assert relevo.request(power.identificador).tipo == "011"
