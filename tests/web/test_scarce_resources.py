"""Uploads and exports on a machine that is short of descriptors or of disk."""

import gc
import os
import resource
import tempfile
from contextlib import contextmanager

import pytest
from django.urls import reverse

from atr.models import Carga
from atr.web import adjuntos, comun
from tests.installation import NEW
from tests.web.desk import attach, words

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning", "ignore::ResourceWarning")


@pytest.fixture(autouse=True)
def clerk(client, user):
    client.force_login(user("Administración"))


@contextmanager
def limited(what, limit):
    before = resource.getrlimit(what)
    resource.setrlimit(what, (limit, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(what, before)


def test_an_upload_may_have_more_files_than_the_process_has_descriptors(client, settings, monkeypatch):
    monkeypatch.setattr(adjuntos, "MAX_EN_MEMORIA", 100)
    contents = [b"<%d>" % number * 200 for number in range(1100)]
    files = [attach(f"{number}.xml", content) for number, content in enumerate(contents)]
    with limited(resource.RLIMIT_NOFILE, max(map(int, os.listdir("/dev/fd"))) + 30):  # noqa: PTH208
        assert client.post(reverse("subir"), {"ficheros": files}).status_code == 302
    folder = settings.DATOS / "subidas" / Carga.objects.get().subidos["carpeta"]
    assert [(folder / str(number)).read_bytes() for number in range(1100)] == contents


def full_disk(*arguments, **options):
    return open("/dev/full", "r+b")  # noqa: PTH123


needs_a_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="Linux only")  # noqa: PTH110


@needs_a_full_device
def test_an_upload_to_a_full_disk_says_so(client, monkeypatch):
    monkeypatch.setattr(adjuntos, "MAX_EN_MEMORIA", 100)
    monkeypatch.setattr(tempfile, "TemporaryFile", full_disk)
    client.raise_request_exception = False
    response = client.post(reverse("subir"), {"ficheros": attach("a.xml", NEW.cambio(1, 1))})
    assert (response.status_code, Carga.objects.count()) == (503, 0)
    assert "está lleno" in response.content.decode()


@needs_a_full_device
@pytest.mark.parametrize(("page", "kind"), [("solicitudes", "xlsx"), ("mensajes", "zip")])
def test_an_export_to_a_full_disk_says_so_and_leaves_nothing(relevo, client, monkeypatch, tmp_path, page, kind):
    relevo.gas_points(99)
    relevo.exchange(NEW.cambio(1, 1))
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(comun, "TemporaryFile", full_disk)
    assert "el disco está lleno" in words(client.get(reverse(page), {"exportar": kind}, follow=True))
    gc.collect()
    assert not list(scratch.iterdir())
