import zipfile
from io import BytesIO

import pytest
from django.urls import reverse

from atr.buzon import subidas
from atr.demo import datos
from atr.models import Carga, Fichero, Mensaje, Solicitud
from atr.web import tablas_maestras
from maestras.models import Agente, CambioMaestro, PuntoSuministro
from tests.installation import NEW, OLD
from tests.web.desk import attach, body, records, switches, visit, words

JSON = {"Accept": "application/json"}


@pytest.fixture(autouse=True)
def clerk(client, user):
    client.force_login(someone := user("Administración"))
    return someone


def upload(client, files, **fields):
    attached = [attach(name, content) for name, content in files.items()]
    return client.post(reverse("subir"), {"ficheros": attached, **fields}, follow=True)


def test_an_upload_tells_what_became_of_each_file(relevo, client):
    relevo.gas_points(1)
    with zipfile.ZipFile(archive := BytesIO(), "w") as packing:
        packing.writestr("dentro/ajeno.xml", NEW.cambio(2, 2))
    files = {"bueno.xml": NEW.cambio(1, 1), "lote.zip": archive.getvalue(), "roto.xml": b"<a>"}

    check = words(upload(client, files, simular="1"))
    assert all(part in check for part in ("Se aceptaría", "Se rechazaría", "No entraría", "R29"))
    assert not Solicitud.objects.exists()
    assert not Fichero.objects.exists()

    result = words(upload(client, files))
    assert all(part in result for part in (f"{NEW.id('A1_42', 1)} Aceptada", "Rechazada R29", "mal formado"))
    refused = records(visit(client, "carga", Carga.objects.latest("pk").pk, ver="no_entraron"))
    assert [file.nombre for file in refused] == ["roto.xml"]
    assert "ya recibido" in words(upload(client, {"otra vez.xml": files["bueno.xml"]}))
    assert "Elija al menos un fichero" in words(upload(client, {}))


def test_a_large_upload_reports_its_progress(relevo, client, monkeypatch):
    monkeypatch.setattr(subidas, "BYTES_AL_MOMENTO", 0)
    page = client.post(reverse("subir"), {"ficheros": attach("a.xml", NEW.cambio(1, 1))}, headers=JSON).json()[
        "destino"
    ]
    assert "Ficheros: 0 de 1" in words(client.get(page))
    assert client.get(page, headers=JSON).json() == {"leyendo": True, "ficheros": 0, "registros": 0}
    relevo.sent()
    assert client.get(page, headers=JSON).json() == {"leyendo": False, "ficheros": 1, "registros": 1}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_refused_file_shows_its_line_as_text(relevo, client, encoding):
    wrong = NEW.cambio(1, 1).decode().replace(">ES</nationality>", "><![CDATA[<script>ñ]]></nationality>")
    upload(client, {"a.xml": wrong.encode(encoding)})
    page = visit(client, "fichero", Fichero.objects.get().pk)
    (blamed,) = [text for _, text, guilty in page.context["extractos"][0].lineas if guilty]
    assert "<script>ñ" in blamed
    assert "<script>ñ" not in page.content.decode()


def test_a_refused_file_is_retried_or_dealt_with(relevo, client):
    relevo.gas_points(1)
    Agente.objects.filter(codigo=NEW.codigo).update(codigo="0777")
    upload(client, {"a.xml": NEW.cambio(1, 1), "b.xml": b"%PDF-1.4"})
    unknown, pdf = Fichero.objects.order_by("pk")
    assert len(records(visit(client, "ficheros", ver="por_atender"))) == 2
    Agente.objects.filter(codigo="0777").update(codigo=NEW.codigo)
    assert "Aceptada" in words(client.post(reverse("reintentar_fichero", args=[unknown.pk]), follow=True))
    client.post(reverse("atender_fichero", args=[pdf.pk]))
    assert records(visit(client, "ficheros", ver="por_atender")) == []
    assert records(visit(client, "ficheros", ver="no_entraron", nombre="B.X", hasta="3/12/26")) == [pdf]


def test_every_refused_try_of_a_file_says_so_once_the_file_has_entered(relevo, client):
    relevo.gas_points(1)
    Agente.objects.filter(codigo=NEW.codigo).update(codigo="0777")
    upload(client, {"a.xml": NEW.cambio(1, 1)})
    first = Fichero.objects.get()
    client.post(reverse("reintentar_fichero", args=[first.pk]))
    client.post(reverse("atender_fichero", args=[Fichero.objects.latest("pk").pk]))
    assert words(visit(client, "ficheros")).count("No entró · atendido") == 2
    Agente.objects.filter(codigo="0777").update(codigo=NEW.codigo)
    client.post(reverse("reintentar_fichero", args=[first.pk]))
    assert [one.get_resultado_display() for one in records(visit(client, "ficheros"))] == [
        "Leído",
        *["Entró después"] * 2,
    ]
    page = words(visit(client, "fichero", first.pk))
    assert "no entró" not in page.lower() and "Reintentar" not in page
    assert records(visit(client, "ficheros", ver="no_entraron")) == []


def test_a_stored_file_is_only_an_attachment_with_a_safe_name(relevo, client):
    upload(client, {"a.xml": b"<html><script>1</script>"})
    for name, safe in (('../"Año"\r\n1.XML', "ano-1.xml"), ("lote.zip/x.html", "x-html.txt"), ("¿?.xml", None)):
        Fichero.objects.update(nombre=name)
        pk = Fichero.objects.get().pk
        response = visit(client, "descargar_fichero", pk)
        assert response["Content-Disposition"] == f'attachment; filename="{safe or f"fichero-{pk}.xml"}"'
        assert (response["Content-Type"], body(response)) == ("application/octet-stream", b"<html><script>1</script>")


def test_a_zip_holds_a_retailers_files_as_they_went_out(relevo, client):
    Agente.objects.filter(codigo=NEW.codigo).update(agrupar=True)
    switches(relevo, 1, 2)
    sent = {f"{file.to}/{file.path.name}": file.content for file in relevo.sent() if file.to == NEW.codigo}
    query = {"exportar": "zip", "destinatario": Agente.objects.get(codigo=NEW.codigo, sector="gas").pk}
    archive = zipfile.ZipFile(BytesIO(body(visit(client, "mensajes", **query, desde="3/12/2026", hasta="3/12/2026"))))
    assert [(name, archive.read(name)) for name in archive.namelist()] == list(sent.items())
    empty = client.get(reverse("mensajes"), query | {"desde": "4/12/2026"}, follow=True)
    assert "No hay ningún mensaje enviado" in words(empty)


def test_resending_writes_the_message_once_more(relevo, client):
    switches(relevo, 1)
    first = relevo.sent().one("A2S42")
    message = Mensaje.objects.get(paso="A2S")
    assert body(visit(client, "descargar_mensaje", message.pk)) == first.content
    resend = reverse("reenviar_mensaje", args=[message.pk])
    assert client.post(resend, {"next": "/solicitudes/?cola=hoy"}).url == "/solicitudes/?cola=hoy"
    assert client.post(resend, {"next": "https://otro.test/"}).url == reverse("mensajes")
    assert "ya está pendiente de salir" in words(visit(client, "mensajes"))
    assert relevo.sent().routes() == [("A2S42", OLD.codigo)]


def test_an_administrator_loads_the_master_tables(relevo, client, clerk, monkeypatch):
    def load(route, content):
        return words(client.post(reverse(route), {"tabla": attach("tabla.csv", content)}))

    assert "Nuevos: 1" in load("cargar_agentes", "código;sector;nombre\n31;gas;Eñe\n".encode("cp1252"))
    result = load("cargar_puntos", datos.tabla([datos.punto_de_gas(1, "0031"), datos.punto_de_gas(2, "0032")]))
    assert "tabla.csv, línea 3" in result
    assert PuntoSuministro.objects.get().cups == datos.cups(1)
    assert CambioMaestro.objects.filter(actor=clerk.username).exists()
    assert "cabecera" in load("cargar_puntos", b"a;b\n1;2\n")
    monkeypatch.setattr(tablas_maestras, "MAX_MB", 0)
    assert "pida que lo carguen desde el servidor" in load("cargar_puntos", b"cups")
