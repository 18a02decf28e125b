"""The staff guide is served whole, each page links to its part, and it quotes only what the pages say."""

import ast
import re
from pathlib import Path
from urllib.parse import unquote

import lxml.html
from django.contrib.auth.models import User
from django.contrib.staticfiles import finders
from django.urls import reverse

from atr.models import Solicitud
from atr.nucleo.acciones import ANADIDAS, transiciones
from atr.nucleo.catalogo import procesos
from atr.sitio import guia
from tests.web import site
from tests.web.site import admin_models, admin_url, html, our_pages, page_of, populate, routes

ROOT = Path(__file__).parents[2]


def part(response):
    (link,) = html(response).xpath("//header//a[.='Ayuda']/@href")
    path, _, anchor = link.partition("#")
    assert path == reverse("guia")
    return unquote(anchor)


def test_a_crew_can_read_it_and_its_links_and_pictures_lead_somewhere(relevo, client, user):
    client.force_login(user("Campo"))
    page = html(client.get(reverse("guia")))
    anchors = page.xpath("//article//@id")
    links = {unquote(link) for link in page.xpath("//main//a/@href")}
    assert len(anchors) == len(set(anchors))
    assert "#glosario" in links
    assert links <= {f"#{anchor}" for anchor in anchors}
    pictures = page.xpath("//article//img/@src")
    assert pictures
    assert [picture for picture in pictures if not finders.find(picture.removeprefix("/static/"))] == []


def test_every_process_has_its_part():
    assert set(procesos()) - set(guia.leer().partes) == set()


def test_every_page_links_to_a_part(relevo, admin_client):
    populate(relevo)
    urls = [url for name, url in our_pages(relevo).items() if name not in ("guia", "login", "salud")]
    answers = {url: admin_client.get(url) for url in urls}
    pages = {url: one for url, one in answers.items() if one.status_code == 200 and "html" in one["Content-Type"]}
    assert len(pages) > 30
    assert [url for url, page in pages.items() if not part(page)] == []


def test_a_page_links_to_the_part_about_its_action_or_else_its_process(relevo, admin_client):
    populate(relevo)
    cups = relevo.request(site.SWITCH).cups
    expected = {
        page_of(relevo, site.POWER): "altas",
        page_of(relevo, site.POWER, "activar"): "altas",
        page_of(relevo, site.POWER, "citar"): "citar-una-visita",
        page_of(relevo, site.CLAIM): "resolver-una-reclamación",
        reverse("iniciar", args=[cups, "RD"]): "anotar-una-reclamación",
        admin_url(Solicitud, "change", relevo.request(site.HELD).pk): "cortes-bajas-y-reconexiones",
        admin_url(Solicitud, "accion", relevo.request(site.CLAIM).pk, "cerrar"): "resolver-una-reclamación",
        reverse("admin:atr_incidencia_changelist"): "incidencias",
        reverse("admin:maestras_agente_add"): "datos-maestros-y-usuarios",
        reverse("admin:index"): "datos-maestros-y-usuarios",
    }
    assert {url: part(admin_client.get(url)) for url in expected} == expected


def test_its_markers_name_only_what_exists():
    known = {route.name for _, route in routes()} | {model._meta.label_lower for model in admin_models()}
    known |= {"admin", *procesos(), *(f"iniciar:{code}" for code in procesos())}
    known |= {*ANADIDAS, *(one.name for model in procesos().values() for one in transiciones(model))}
    assert set(guia.leer().partes) - known == set()


def wording():
    """All that the pages can say: the templates, and the strings in the code."""
    yield from (path.read_text("utf-8") for path in (ROOT / "templates").rglob("*.html"))
    for path in (path for app in ("atr", "maestras", "reclamaciones") for path in (ROOT / app).rglob("*.py")):
        if "migrations" not in path.parts:
            nodes = ast.walk(ast.parse(path.read_text("utf-8")))
            yield from (node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str))
    yield from (str(model._meta.verbose_name_plural).capitalize() for model in admin_models())
    yield str(User._meta.get_field("is_active").verbose_name).capitalize()


def test_every_button_page_and_message_that_it_quotes_exists():
    guide, said = lxml.html.fromstring(guia.leer().html), "\n".join(wording())
    labels = {" ".join(label.split()) for bold in guide.xpath("//strong/text()") for label in bold.split("›")}
    messages = {" ".join(quote.split()) for quote in re.findall("«(.+?)»", guide.text_content(), re.DOTALL)}
    assert len(labels) > 100
    assert [label for label in sorted(labels) if not re.search(rf"{re.escape(label)}(?!\w)", said)] == []
    assert [message for message in sorted(messages) if message not in said] == []
