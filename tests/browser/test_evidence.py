import zipfile

from django.urls import reverse
from playwright.sync_api import expect

from atr.demo import datos
from tests.browser.test_journeys import AUDIT, axe  # noqa: F401
from tests.web import site


def test_a_supervisor_takes_the_evidence_and_sees_who_read_it(relevo, page, log_in, axe, tmp_path):  # noqa: F811
    log_in("Supervisión", site.page_of(relevo, site.IN_INCIDENCE))
    with page.expect_download() as download:
        page.get_by_role("link", name="Descargar el expediente").click()
    zipfile.ZipFile(download.value.path()).extractall(tmp_path / "evidence")
    page.goto(reverse("punto", args=[datos.cups(2)]))
    page.get_by_role("link", name="Quién lo ha consultado").click()
    expect(page.get_by_role("cell", name="Expediente Descarga")).to_be_visible()
    assert page.evaluate(AUDIT) == []
    page.goto((tmp_path / "evidence" / "historial.html").as_uri())
    assert page.evaluate(AUDIT) == []
