"""Two clerks are never both told that one request is theirs."""

from django.urls import reverse

from tests.web.desk import mark, switches
from tests.web.site import html, page_of, text


def test_the_second_of_two_clerks_is_told_whose_it_is(relevo, user, client):
    (request,) = switches(relevo, 1)
    user("Contratación")
    client.force_login(user("Supervisión"))
    (form,) = html(client.get(page_of(relevo, request))).xpath("//form[.//select[@name='usuario']]")
    told = [
        text(client.post(form.action, {**form.fields, "usuario": name}, follow=True))
        for name in ("contratación", "contratación", "supervisión")
    ]
    # The second is a double click.
    assert ["ha cambiado" in page for page in told] == [False, False, True]
    assert "está asignada a contratación" in told[2] and relevo.request(request).asignada.username == "contratación"


def test_a_selection_leaves_what_a_colleague_took_meanwhile(relevo, user, client):
    requests = switches(relevo, 1, 2)
    first, second = user("Contratación"), user("Supervisión")
    marks = [mark(relevo, request) for request in requests]
    client.force_login(second)
    client.post(reverse("asignar_seleccion"), {"s": marks[0], "usuario": first.pk})
    page = client.post(reverse("asignar_seleccion"), {"s": marks, "usuario": second.pk})
    assert "está asignada a contratación" in text(page)
    assert [relevo.request(request).asignada for request in requests] == [first, second]
