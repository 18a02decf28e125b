"""A request's evidence."""

import hashlib
import subprocess
import zipfile
from io import BytesIO, StringIO

import lxml.html
import pytest
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.urls import reverse
from lxml import etree

from atr.demo import datos
from atr.demo.mensajes import en_un_fichero
from atr.models import Fichero
from atr.privacidad.accesos.lector import leyendo
from atr.privacidad.anonimizacion import anonimizar
from atr.privacidad.expediente import escribir_expediente
from atr.servicios import adjuntos
from maestras.models import Agente
from tests.installation import CLERK, NEW
from tests.privacidad import life
from tests.web import site

SWITCH = NEW.id("A1_42", 1)


def unpacked(content):
    with zipfile.ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def evidence(request):
    with leyendo("ana", "orden", "expediente"):
        escribir_expediente(request, "ana", file := BytesIO())
    return unpacked(file.getvalue())


def messages(files):
    return {name.split("-", 1)[1]: content for name, content in files.items() if name.startswith("mensajes/")}


def history(files):
    return " ".join(lxml.html.fromstring(files["historial.html"].decode()).text_content().split())


def test_it_has_every_message_as_it_travelled_and_sha256sum_accepts_it(relevo, tmp_path):
    relevo.gas_points(1)
    received = [NEW.cambio(1, 1), NEW.respuesta_a_incidencia("42", 1, 1), NEW.anulacion(2, 1)]
    relevo.receive(received[0])
    relevo.act(SWITCH, "abrir_incidencia", motivo="031", texto="<b>Ausente</b>")
    relevo.receive(*received[1:])
    adjuntos.adjuntar(relevo.request(SWITCH).pk, ContentFile(b"%PDF-1.4", "Acta nº 1.pdf"), actor=CLERK)
    sent = [message.content for message in relevo.sent()]
    call_command("expediente", SWITCH.lower(), path := tmp_path / "e.zip", stdout=StringIO())
    files = unpacked(path.read_bytes())
    assert sorted(content for name, content in files.items() if name.endswith(".xml")) == sorted(received + sent)
    assert files["adjuntos/01-acta-no-1.pdf"] == b"%PDF-1.4"
    assert "<b>Ausente</b>" in history(files) and "No consta su entrega" in history(files)
    page = lxml.html.fromstring(files["historial.html"])
    assert set(page.xpath("//@href | //@src")) == set(files) - {"historial.html", "SHA256SUMS"}
    zipfile.ZipFile(path).extractall(tmp_path / "e")
    checked = subprocess.run(["sha256sum", "-c", "SHA256SUMS"], cwd=tmp_path / "e", capture_output=True, check=True)
    assert len(checked.stdout.splitlines()) == len(files) - 1


@pytest.mark.parametrize("encoding", ["utf-8", "iso-8859-1", "utf-16"])
def test_of_a_shared_file_it_gives_only_its_own_record_and_the_whole_file_s_hash(relevo, encoding):
    relevo.gas_points(1, 2, 3)
    Agente.objects.update(agrupar=True)
    root = etree.fromstring(en_un_fichero("A142", *(NEW.cambio(n, n, extrainfo="Ñu") for n in (2, 1, 3))))
    root.insert(1, etree.Comment(datos.nif(2)))
    relevo.receive(whole := etree.tostring(root, encoding=encoding, xml_declaration=True))
    answers = next(message.content for message in relevo.sent() if "A242" in message.path.name)
    files = evidence(relevo.request(SWITCH))
    for name, original, codec in (("recibido-A142.xml", whole, encoding), ("enviado-A242.xml", answers, "utf-8")):
        own = messages(files)[name]
        assert etree.fromstring(own).xpath("//*[local-name()='cups']/text()") == [datos.cups(1)]
        record = own.decode(codec).partition("</heading>")[2].rpartition("</")[0].strip()
        assert datos.cups(1) in record and record in original.decode(codec)
        assert hashlib.sha256(original).hexdigest() in history(files)
    everything = b"".join(files.values()).replace(b"\0", b"").decode("latin-1")
    assert not [sign for n in (2, 3) for sign in (datos.cups(n), datos.nif(n)) if sign in everything]


def test_two_records_with_one_reference_are_told_apart(relevo):
    relevo.gas_points(1)
    relevo.receive(en_un_fichero("A142", NEW.cambio(1, 1), NEW.cambio(1, 1, documentnum=datos.nif(2))))
    requests = Fichero.objects.get().solicitudes.order_by("pk")
    records = [messages(evidence(one))["recibido-A142.xml"].decode() for one in requests]
    assert [datos.nif(2) in record for record in records] == [False, True]


def test_it_says_what_is_missing_and_what_has_not_gone_out(relevo):
    relevo.power_points(8)
    relevo.receive(NEW.alta_electrica(8, 8))
    Fichero.objects.update(comprimido=None)
    files = evidence(relevo.request(site.POWER))
    assert not [name for name in messages(files) if name.startswith("recibido")]
    assert "Falta: no se conserva el contenido" in history(files) and "Pendiente de salir" in history(files)


@pytest.mark.parametrize(
    ("request_id", "name", "cause"),
    [(NEW.id("A1_42", 9), "e.zip", "No existe la solicitud"), (SWITCH, "e.csv", ".zip"), (SWITCH, "no/e.zip", "no")],
)
def test_a_mistake_gets_an_error_and_no_file(relevo, tmp_path, request_id, name, cause):
    relevo.gas_points(1)
    relevo.receive(NEW.cambio(1, 1))
    (folder := tmp_path / "out").mkdir()
    with pytest.raises(SystemExit):
        call_command("expediente", request_id, folder / name, stderr=(errors := StringIO()))
    assert cause in errors.getvalue() and not list(folder.iterdir())


def test_the_request_s_page_has_its_button(relevo, user, client):
    relevo.gas_points(1)
    relevo.receive(request := NEW.cambio(1, 1))
    client.force_login(user("Supervisión"))
    url = reverse("expediente", args=[relevo.request(SWITCH).pk])
    assert url in site.html(client.get(site.page_of(relevo, SWITCH))).xpath("//a/@href")
    assert request in unpacked(client.get(url).getvalue()).values()


@pytest.mark.django_db(transaction=True)
def test_an_erased_request_keeps_its_messages_and_says_that_they_are_not_the_originals(relevo):
    life.live(relevo)
    before = messages(evidence(relevo.request(life.SWITCH)))
    life.expire(relevo)
    anonimizar(actor=CLERK)
    files = evidence(relevo.request(life.SWITCH))
    assert messages(files).keys() == before.keys() and "ya no son los originales" in history(files)
    everything = b"".join(files.values()).decode()
    assert not [sign for sign in (*life.OF_THE_LEAVER, life.NEIGHBOUR) if sign in everything]
