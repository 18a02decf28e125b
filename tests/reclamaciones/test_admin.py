"""Claims and their master tables in the admin."""

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from atr.models import Solicitud
from atr.servicios import adjuntos
from reclamaciones.flujo import Reclamacion
from reclamaciones.models import DetalleResolucion, Subtipo, TipoReclamacion
from tests.admin_forms import save
from tests.installation import CLERK
from tests.reclamaciones.sectors import Gas, both
from tests.web.site import admin_url, html, text


@pytest.mark.parametrize(
    ("model", "code", "official"),
    [(TipoReclamacion, "99", "02"), (Subtipo, "200", "009"), (DetalleResolucion, "0090199", "0090102")],
)
def test_a_code_that_no_message_can_carry_is_not_saved_and_is_the_only_kind_that_can_be_removed(
    relevo, admin_client, model, code, official
):
    form = {"sector": "gas", "codigo": code, "nombre": "Inventado", "tipo": "02"}
    assert f"no admiten el {code}" in text(admin_client.post(admin_url(model, "add"), form))
    model.objects.create(codigo=code, nombre="De antes", **({"tipo_id": "02"} if model is Subtipo else {}))
    removals = [admin_client.post(admin_url(model, "delete", key), {"post": "yes"}) for key in (code, official)]
    assert [response.status_code for response in removals] == [302, 403]
    assert list(model.objects.filter(pk__in=(code, official)).values_list("pk", flat=True)) == [official]


def test_nor_is_a_subtype_moved_to_such_a_type(relevo, admin_client):
    TipoReclamacion.objects.create(codigo="99", nombre="De antes")
    moved = save(admin_client, admin_url(Subtipo, "change", "009"), {"tipo": "99", "nombre": "Lectura"})
    assert "no admiten el 99" in text(moved)


def test_whoever_only_reads_sees_the_minimum_fields_by_their_names(relevo, client, user):
    client.force_login(user("Consulta", is_staff=True))
    page = text(client.get(admin_url(Subtipo, "change", "009")))
    assert "documento del cliente" in page and "nif_cliente" not in page


@both
def test_a_claims_page_says_what_is_claimed_and_why_it_cannot_close(relevo, admin_client, sector):
    pk = relevo.request(sector.kind.start(relevo)).pk
    page = text(admin_client.get(admin_url(Solicitud, "change", pk)))
    for words in ("Disconformidad con lectura facturada", "El cliente ve en su contador", "0000001"):
        assert words in page
    assert "No cabe: no se ha pedido ninguna información" in page
    relevo.act(sector.id, "anotar_accion", texto="Visita del perito.")
    page = text(admin_client.get(admin_url(Reclamacion, "change", pk)))
    assert "Tiene una acción pendiente" in page and "Cabe." not in page


def test_its_attached_files_are_linked(relevo, admin_client):
    pk = relevo.request(Gas.kind.start(relevo)).pk
    file = adjuntos.adjuntar(pk, ContentFile(b"%PDF", "<b>factura.pdf"), actor=CLERK)
    page = html(admin_client.get(admin_url(Reclamacion, "change", pk)))
    assert page.xpath("//a[@href=$url]/text()", url=reverse("adjunto", args=[file.pk])) == ["<b>factura.pdf"]
