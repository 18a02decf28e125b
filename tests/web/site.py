"""What the tests of pages share: one of everything to look at, the URL table, and a reader of HTML."""

import re
from io import BytesIO

import lxml.html
from django.contrib import admin
from django.core.files.base import ContentFile
from django.urls import URLResolver, get_resolver, reverse
from PIL import Image

from atr.models import Carga, Fichero, Mensaje, Seguimiento
from atr.servicios import adjuntos
from tests.installation import CLERK, NEW, OLD

ROLES = ("Consulta", "Contratación", "Campo", "Reclamaciones", "Supervisión", "Administración")
SWITCH, IN_INCIDENCE, TO_ANNUL, HOLDING = (NEW.id("A1_42", number) for number in (1, 2, 3, 4))
ANNULMENT, HELD, CLAIM, POWER = NEW.id("A1_03", 5), OLD.id("A1_04", 6), OLD.id("A1_48", 7), NEW.id("A3", 8)
CONTACT = {"contactname": "Portería", "contacttelephone1": "600000001"}


def populate(relevo):
    relevo.gas_points(1, 2, 3, 4, 7)
    relevo.power_points(8)
    relevo.receive(
        OLD.baja(6, 4),
        *(NEW.cambio(number, number) for number in (1, 2, 3, 4)),
        NEW.anulacion(5, 3),
        OLD.reclamacion(7, 7),
        NEW.alta_electrica(8, 8),
    )
    relevo.act(IN_INCIDENCE, "abrir_incidencia", motivo="031")
    relevo.deliver(NEW.respuesta_a_incidencia("42", 2, 2, contact=CONTACT), b"<roto>")
    relevo.sent()


def photo(width=40, height=30):
    """As a phone held upright saves it: on its side, and with where it was taken."""
    exif = Image.Exif()
    exif[0x0112] = 6
    exif.get_ifd(0x8825).update({1: "N", 2: (40.0, 25.0, 0.0)})
    Image.new("RGB", (width, height), "teal").save(file := BytesIO(), "JPEG", exif=exif, comment="Calle Mayor")
    return file.getvalue()


def page_of(relevo, request_id, action=None):
    pk = relevo.request(request_id).pk
    return reverse("accion", args=[pk, action]) if action else reverse("solicitud", args=[pk])


def html(response):
    return lxml.html.fromstring(response.content.decode())


def text(response):
    return " ".join(html(response).text_content().split())


def submit(client, url, **fields):
    """Open an action's form, and send it back with these fields."""
    (version,) = html(client.get(url)).xpath("//input[@name='version']/@value")
    return client.post(url, {"version": version, **fields}, follow=True)


def routes(resolver=None, prefix="/"):
    """(pattern, route) for the whole URL table."""
    for entry in (resolver or get_resolver()).url_patterns:
        pattern = prefix + str(entry.pattern).lstrip("^").rstrip("$")
        yield from routes(entry, pattern) if isinstance(entry, URLResolver) else [(pattern, entry)]


def any_path(pattern):
    pattern = pattern.replace("(?P<url>.*)", "no-existe/")
    return re.sub(r"<[^>]+>", "1", re.sub(r"\(\?P<\w+>(\w+)[^)]*\)", r"\1", pattern))


def our_pages(relevo):
    """{name: URL} for every route outside the admin, pointing at rows of `populate`."""
    switch = relevo.request(SWITCH)
    rows = {
        "solicitudes/seguimientos": Seguimiento.objects.first(),
        "solicitudes/enviados": Mensaje.objects.first(),
        "buzon/mensajes": Mensaje.objects.first(),
        "buzon/cargas": Carga.objects.first(),
        "buzon/ficheros": Fichero.objects.filter(pendiente=True).first(),
        "solicitudes/adjuntos": adjuntos.adjuntar(switch.pk, ContentFile(photo(), "contador.jpg"), actor=CLERK),
        "solicitudes": switch,
    }
    pages = {}
    for pattern, route in routes():
        if not pattern.startswith("/admin/"):
            url = pattern.replace("<str:cups>", switch.cups).replace("<slug:nombre>", "activar")
            url = url.replace("<slug:proceso>/<slug:sector>", "RD/gas").replace("<slug:proceso>", "B2")
            before, has_pk, after = url.partition("/<int:pk>")
            pages[route.name] = f"{before}/{rows[before[1:]].pk}{after}" if has_pk else url
    return pages


def admin_url(model, view, *args):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=args)


def admin_models():
    # The URL table is what discovers the admin modules.
    reverse("admin:index")
    return list(admin.site._registry)
