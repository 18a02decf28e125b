"""Previewed tables that were abandoned, or went stale."""

from io import BytesIO

from django.urls import reverse

from atr.demo import datos
from atr.explotacion.copias import copia
from atr.explotacion.ronda import hacer_ronda
from atr.nucleo import en_espera
from maestras.models import Lectura
from tests.web.desk import attach
from tests.web.site import html, text


def test_the_round_removes_an_abandoned_table_and_no_backup_takes_it(relevo, settings):
    kept = en_espera.recuperar(en_espera.guardar(BytesIO(b"cups;titular_nombre")))
    (older := settings.DATOS / "subidas" / "lecturas" / ("0" * 32)).parent.mkdir(parents=True)
    older.touch()
    assert en_espera.CARPETA not in copia._en_curso()
    relevo.go_to("2026-12-03", "11:59")
    hacer_ronda()
    assert (kept.exists(), older.exists()) == (True, False)
    relevo.go_to("2026-12-03", "12:01")
    hacer_ronda()
    assert not kept.exists()


def test_a_reading_that_came_after_the_preview_is_not_corrected_unseen(relevo, user, client):
    def confirm(page):
        (form,) = html(page).xpath("//form[.//input[@name='resguardo']]")
        return client.post(url, dict(form.fields), follow=True)

    relevo.gas_points(1)
    client.force_login(user("Contratación"))
    table = f"cups;fecha;lectura\n{datos.cups(1)};01/12/2026;1077\n".encode()
    preview = client.post(url := reverse("cargar_lecturas"), {"tabla": attach("a.csv", table)})
    relevo.load_readings((1, "2026-12-01", 1080))
    again = confirm(preview)
    assert "han cambiado" in text(again) and Lectura.objects.get().total == 1080
    assert "Corregidas: 1" in text(confirm(again)) and Lectura.objects.get().total == 1077
