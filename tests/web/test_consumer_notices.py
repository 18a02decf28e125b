"""The notices that staff post: what is marked as sent is what was exported."""

import csv

import pytest
from django.core import mail
from django.urls import reverse

from atr.demo import datos
from atr.models import Remesa
from atr.nucleo.avisos_al_consumidor import por_enviar
from tests.installation import NEW
from tests.procesos.electricidad.cases import C1, household
from tests.web.desk import body, records, visit, words
from tests.web.site import html, page_of, text

LIST = "avisos_a_consumidores"


@pytest.fixture
def batch(relevo, admin_client):
    """It holds the first point's notice. The second point's comes later."""
    household(relevo, 1, 2, titular_nombre="=1+1")
    relevo.receive(NEW.c1(1, 1))
    admin_client.post(reverse("preparar_remesa"))
    relevo.receive(NEW.c1(2, 2))
    return Remesa.objects.get().pk


def exported(client, **query):
    content = body(visit(client, LIST, exportar="csv", **query)).decode("utf-8-sig")
    return list(csv.DictReader(content.splitlines(keepends=True), delimiter=";"))


def mark(client, **fields):
    return words(client.post(reverse("dar_avisos_por_enviados"), fields, follow=True))


def test_the_mark_covers_one_export_and_nothing_that_came_later(relevo, admin_client, batch):
    assert "Avisos a consumidores 2" in words(visit(admin_client, "hoy"))
    assert "Por enviar" in text(admin_client.get(page_of(relevo, C1)))
    assert "Nadie ha descargado" in mark(admin_client, remesa=batch)
    (row,) = exported(admin_client, remesa=batch)
    assert (row["Solicitud"], row["Dirección"]) == (C1, "Calle de la Muestra 2, 28011 MADRID")
    assert not row["Titular"].startswith("=") and "04/12/2026" in row["Texto"]
    assert "No se ha cambiado nada" in mark(admin_client, remesa="9" * 30)
    assert "Avisos dados por enviados: 1." in mark(admin_client, remesa=batch)
    assert [notice.solicitud.cups for notice in por_enviar()] == [datos.cups(2)]
    assert "Dado por enviado por admin" in text(admin_client.get(page_of(relevo, C1)))


def test_what_was_sent_can_be_seen_and_exported_again(admin_client, batch):
    first = exported(admin_client, remesa=batch)
    mark(admin_client, remesa=batch)
    assert f"Remesa {batch}" in words(visit(admin_client, LIST, ver="enviados"))
    assert exported(admin_client, remesa=batch) == exported(admin_client, ver="enviados") == first


def test_a_clerk_who_cannot_export_marks_only_the_notice_in_hand(client, user, batch):
    client.force_login(user("Contratación"))
    page = visit(client, LIST)
    in_batch, loose = records(page)
    assert html(page).xpath("//form[input[@name='csrfmiddlewaretoken']]/button[@name='aviso']/@value") == [
        str(loose.pk)
    ]
    for notice in (in_batch, loose):
        mark(client, aviso=notice.pk)
    assert list(por_enviar()) == [in_batch]


def test_a_notice_in_a_batch_is_neither_mailed_nor_put_in_another(relevo, admin_client, settings):
    sender, settings.DEFAULT_FROM_EMAIL = settings.DEFAULT_FROM_EMAIL, ""
    household(relevo, correo="casa@example.org")
    relevo.receive(NEW.c1(1, 1))
    for _ in range(2):
        admin_client.post(reverse("preparar_remesa"))
    settings.DEFAULT_FROM_EMAIL = sender
    relevo.sent()
    assert (mail.outbox, Remesa.objects.get().avisos.count(), por_enviar().count()) == ([], 1, 1)
