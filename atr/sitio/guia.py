"""The staff guide, `docs/guia.md`, as HTML. Its `<!-- ayuda: … -->` markers say which pages link to each part."""

import re
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.templatetags.static import static
from django.urls import reverse
from django.utils.text import slugify
from markdown_it import MarkdownIt

FUENTE = settings.RECURSOS / "docs" / "guia.md"
_MARCA = re.compile(r"<!-- ayuda: (.*) -->")


@dataclass
class Guia:
    html: str = ""
    # Each chapter's title, by its anchor.
    indice: dict[str, str] = field(default_factory=dict)
    # The anchor for each name in a marker.
    partes: dict[str, str] = field(default_factory=dict)


@cache
def leer() -> Guia:
    markdown, leida, ancla = MarkdownIt().enable("table"), Guia(), ""
    piezas = markdown.parse(FUENTE.read_text("utf-8"))
    for pieza, siguiente in pairwise(piezas):
        if pieza.type == "heading_open":
            # As a repository's viewer makes them, so that a link serves in both.
            pieza.attrs["id"] = ancla = slugify(siguiente.content, allow_unicode=True)
            if pieza.tag == "h2":
                leida.indice[ancla] = siguiente.content
        elif pieza.type == "html_block" and (marca := _MARCA.match(pieza.content)):
            leida.partes |= dict.fromkeys(marca[1].split(), ancla)
        for imagen in (una for una in pieza.children or () if una.type == "image"):
            imagen.attrs |= {"src": static(f"guia/{imagen.attrs['src']}"), "loading": "lazy"}
    leida.html = markdown.renderer.render(piezas, markdown.options, {})
    return leida


def enlace(request: HttpRequest, solicitud: Any = None, modelo: str = "") -> str:
    """To the part about the most particular thing on a page: its action, route, process or table in the admin."""
    nombres = []
    if ruta := request.resolver_match:
        nombres = [ruta.kwargs.get("nombre"), f"{ruta.url_name}:{ruta.kwargs.get('proceso')}", ruta.url_name]
        nombres += [getattr(solicitud, "CODIGO", None), modelo, ruta.namespace]
    partes = leer().partes
    return reverse("guia", fragment=next((partes[nombre] for nombre in nombres if nombre in partes), None))
