"""Files attached to a request."""

from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from atr.formatos.imagenes import LADO
from atr.models import Adjunto
from tests.installation import OLD
from tests.web.site import photo, text


@pytest.fixture
def attach(relevo, user, client):
    relevo.gas_points(1)
    relevo.receive(OLD.reclamacion(1, 1))
    client.force_login(user("Reclamaciones"))
    url = reverse("adjuntar", args=[relevo.request(OLD.id("A1_48", 1)).pk])
    return lambda name, content: client.post(url, {"fichero": SimpleUploadedFile(name, content)}, follow=True)


def served(client):
    return client.get(reverse("adjunto", args=[Adjunto.objects.last().pk]))


def test_a_phones_photo_is_shown_upright_reduced_and_without_its_place(attach, client):
    taken = photo(4000, 1000)
    assert Image.open(BytesIO(taken)).getexif().get_ifd(0x8825)
    attach("IMG_1.JPG", taken)
    response = served(client)
    assert (response["Content-Type"], response["Content-Disposition"]) == (
        "image/jpeg",
        'inline; filename="IMG_1.jpeg"',
    )
    shown = Image.open(BytesIO(content := response.getvalue()))
    assert (shown.size, dict(shown.getexif()), b"Calle" in content) == ((LADO // 4, LADO), {}, False)


@pytest.mark.parametrize(
    ("name", "content"),
    [("foto.jpg", b"<html><script>1</script>"), ("plano.svg", b"<svg/>"), ("a medias.jpg", photo(300, 300)[:-400])],
    ids=["page", "drawing", "truncated"],
)
def test_anything_but_a_whole_image_is_only_downloaded(attach, client, name, content):
    attach(name, content)
    response = served(client)
    assert (response["Content-Type"], response["X-Content-Type-Options"]) == ("application/octet-stream", "nosniff")
    assert (response["Content-Disposition"], response.getvalue()) == (f'attachment; filename="{name}"', content)


def test_a_file_past_the_limit_is_refused_unread(attach, settings):
    settings.MAX_MB_ADJUNTO = 1
    response = attach("grande.pdf", b"x" * (2 << 20))
    assert (response.status_code, response.wsgi_request._read_started) == (413, False)
    for refused in (response, attach("justo.pdf", b"x" * (2**20 + 1))):
        assert "pasa de 1 MB" in text(refused)
    assert not Adjunto.objects.exists()


def test_a_file_is_seen_only_with_its_request_and_removed_only_by_its_author(attach, client, user, django_user_model):
    attach("factura.pdf", b"%PDF")
    remove = reverse("quitar_adjunto", args=[Adjunto.objects.get().pk])
    client.force_login(user("Campo"))
    assert served(client).status_code == 403
    client.force_login(user("Contratación"))
    assert "solo lo quita quien lo puso" in text(client.post(remove, follow=True))
    client.force_login(django_user_model.objects.get(username="reclamaciones"))
    assert "Adjunto quitado" in text(client.post(remove, follow=True))
    assert not Adjunto.objects.exists()
