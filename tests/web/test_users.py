"""Administrators cannot shut themselves, or everyone, out."""

import pytest
from django.contrib.auth.models import Group, Permission, User
from django.test import Client

from atr.admin.usuarios import UsuarioAdmin
from tests.admin_forms import save
from tests.web.site import admin_url, html, text


@pytest.fixture
def boss(user, client):
    client.force_login(boss := user("Administración"))
    return boss


def set_active(client, user, active):
    form = {"groups": [group.pk for group in user.groups.all()]} | ({"is_active": "on"} if active else {})
    return text(save(client, admin_url(User, "change", user.pk), form, follow=True))


def test_nobody_deletes_their_own_role_nor_the_administrators(boss, client, admin_client):
    own, other = Group.objects.create(name="Propio"), Group.objects.create(name="Ajeno")
    boss.groups.add(own)
    for someone, role in ((client, own), (admin_client, Group.objects.get(name="Administración"))):
        assert someone.post(admin_url(Group, "delete", role.pk), {"post": "yes"}).status_code == 403
        selection = {"action": "delete_selected", "_selected_action": role.pk, "post": "yes"}
        assert someone.post(admin_url(Group, "changelist"), selection).status_code == 403
    assert client.post(admin_url(Group, "delete", other.pk), {"post": "yes"}).status_code == 302


def test_an_administrator_edits_their_role_but_cannot_strip_it_of_administering(boss, client):
    role = boss.groups.get()

    def without(codename):
        kept = Permission.objects.filter(content_type__app_label__in=("atr", "auth")).exclude(codename=codename)
        form = {"name": role.name, "permissions": [one.pk for one in kept]}
        told = text(save(client, admin_url(Group, "change", role.pk), form, follow=True))
        return "No se ha guardado" in told, role.permissions.filter(codename=codename).exists()

    assert [without("change_user"), without("change_group")] == [(True, True)] * 2
    assert without("activar") == (False, False)


def test_the_last_superuser_stays_active(boss, user, client):
    first, last = (user(username=name, is_superuser=True) for name in ("una", "otra"))
    set_active(client, first, False)
    assert "último superusuario" in set_active(client, last, False)
    assert list(User.objects.filter(is_superuser=True, is_active=True)) == [last]


def test_two_administrators_cannot_deactivate_each_other_at_once(boss, user, client, monkeypatch):
    other, save_model = user("Administración", username="otra"), UsuarioAdmin.save_model

    def after_the_others_save(*args):
        User.objects.filter(pk=boss.pk).update(is_active=False)
        save_model(*args)

    monkeypatch.setattr(UsuarioAdmin, "save_model", after_the_others_save)
    set_active(client, other, False)
    assert User.objects.get(pk=other.pk).is_active


def test_reactivating_a_user_revives_no_session(boss, user, client):
    clerk, theirs = user("Consulta"), Client()
    theirs.force_login(clerk)
    set_active(client, clerk, False)
    set_active(client, clerk, True)
    assert User.objects.get(pk=clerk.pk).is_active
    assert (theirs.get("/clave/").status_code, client.get("/clave/").status_code) == (302, 200)


def test_a_stale_page_does_not_reactivate_a_user(boss, user, client):
    clerk = user("Consulta")
    (seen,) = html(client.get(url := admin_url(User, "change", clerk.pk))).xpath("//input[@name='visto']/@value")
    set_active(client, clerk, False)
    assert client.post(url, {"visto": seen, "is_active": "on"}).status_code == 200
    assert not User.objects.get(pk=clerk.pk).is_active
