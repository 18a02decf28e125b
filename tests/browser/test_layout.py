"""No page runs off a phone's screen, or is cut off on a laptop's."""

from collections import defaultdict

from django.urls import reverse
from lxml import html

from atr.models import Solicitud
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import THREE_PHASE, household
from tests.web.site import CLAIM, POWER, SWITCH, admin_models, admin_url, our_pages, page_of

WIDTHS = (1280, 390)
# What reaches past the window, or past a box that would hide or scroll it. Text that ends in dots is cut on purpose.
OVERFLOWS = """(pages) => pages.flatMap(([url, html]) => {
    document.body = new DOMParser().parseFromString(html, "text/html").body;
    for (const folded of document.querySelectorAll("details:not([data-menu])")) folded.open = true;
    dispatchEvent(new Event("resize"));
    const nodes = [...document.querySelectorAll("body :not(input, select, option, textarea, svg *)")];
    const cut = nodes.filter((node) => {
        if (node.scrollWidth <= node.clientWidth + 1 || node.clientWidth <= 1) return false;
        const style = getComputedStyle(node);
        return style.overflowX !== "visible" && style.textOverflow !== "ellipsis";
    });
    if (document.documentElement.scrollWidth > innerWidth) {
        cut.push(nodes.find((node) => node.getBoundingClientRect().right > innerWidth) ?? document.body);
    }
    return cut.map((node) => `${innerWidth} px, ${url}: ${node.cloneNode().outerHTML}`);
})"""


def every_page(relevo):
    household(relevo, 9, 10)
    relevo.receive(NEW.c1(9, 9), OLD.m1(10, 10, **THREE_PHASE))
    ours = our_pages(relevo)
    yield from ours.values()
    ids = "&".join(f"id={relevo.request(one).pk}" for one in (SWITCH, POWER, OLD.id("M1", 10)))
    yield from (f"{ours['activaciones']}?{ids}", f"{ours['buscar']}?q=ES0999", page_of(relevo, POWER, "activar"))
    yield from (page_of(relevo, CLAIM), page_of(relevo, CLAIM, "cerrar"), reverse("admin:index"))
    yield from (
        admin_url(Solicitud, "accion", relevo.request(one).pk, action)
        for one, action in ((CLAIM, "cerrar"), (POWER, "activar"))
    )
    for model in admin_models():
        yield from (admin_url(model, view) for view in ("changelist", "add"))
        if row := model.objects.first():
            yield admin_url(model, "change", row.pk)


def test_every_page_fits_a_laptop_and_a_phone(relevo, page, log_in):
    # Opening each would take a minute. Those with the same style sheets take turns in one window.
    by_style = defaultdict(list)
    log_in("Administración")
    for url in list(every_page(relevo)):
        answer = page.request.get(url, max_redirects=0)
        # Some routes only take a form or give a file, and some tables take no new rows.
        if answer.status == 200 and answer.headers["content-type"].startswith("text/html"):
            source = answer.text()
            by_style[tuple(html.fromstring(source).xpath("//link[@rel='stylesheet']/@href"))].append((url, source))
    faults = []
    for pages in by_style.values():
        page.goto(pages[0][0])
        for width in WIDTHS:
            page.set_viewport_size({"width": width, "height": 800})
            faults += page.evaluate(OVERFLOWS, pages)
    assert sum(map(len, by_style.values())) > 80
    assert not faults, "\n".join(faults)
