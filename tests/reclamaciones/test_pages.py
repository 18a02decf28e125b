"""Direct claims, compensations and subtypes, on the pages and in the admin."""

from django.urls import reverse

from atr.demo import datos
from atr.informes.definicion import INFORMES
from atr.models import Solicitud
from reclamaciones.flujo import Reclamacion
from tests.reclamaciones.sectors import IBAN, Gas, Power, complain
from tests.web.site import admin_url, html


def test_a_claim_with_no_retailer_is_on_every_list_report_and_form(relevo, user, client):
    relevo.gas_points(1)
    claims = [relevo.request(one) for one in (complain(1, subtipo="009"), complain(None, sector="electricidad"))]
    client.force_login(user("Supervisión"))
    lists = [reverse("solicitudes"), reverse("hoy"), admin_url(Reclamacion, "changelist")]
    for url in lists:
        assert all(claim.referencia in client.get(url).text for claim in claims), url
    assert str(claims[1]) in client.get(lists[0], {"exportar": "csv"}).getvalue().decode()
    urls = [f"{reverse('informes')}?informe={report}" for report in INFORMES] + [reverse("punto", args=[datos.cups(1)])]
    urls += [admin_url(Reclamacion, "change", claims[0].pk), reverse("solicitud", args=[claims[1].pk])]
    urls += [reverse("accion", args=[claims[0].pk, name]) for name in claims[0].acciones()]
    for url in urls:
        page = client.get(url)
        assert page.status_code == 200 and "None" not in html(page).text_content(), url


def test_one_with_no_point_is_recorded_from_its_page_and_keeps_what_was_typed(relevo, user, client):
    client.force_login(clerk := user("Reclamaciones"))
    url, fields = (
        reverse("iniciar_sin_punto", args=["RD", "gas"]),
        {"subtipo": "001", "texto": "La zanja sigue abierta."},
    )
    refused = client.post(url, fields | {"telefono": "12"}).text
    assert "no es un teléfono" in refused and fields["texto"] in refused
    client.post(url, fields)
    assert [(one.SECTOR, one.asignada) for one in Solicitud.objects.all()] == [("gas", clerk)]


def test_subtypes_are_grouped_by_type_and_say_what_the_claim_lacks(relevo, user, client):
    claim = relevo.request(Gas.kind.start(relevo))
    client.force_login(user("Reclamaciones"))
    for url in (
        reverse("accion", args=[claim.pk, "retipificar"]),
        admin_url(Reclamacion, "accion", claim.pk, "retipificar"),
    ):
        options = {one.get("value"): one for one in html(client.get(url)).xpath("//select[@data-subtipos]//option")}
        assert options["036"].getparent().get("label").startswith("02 · ")
        assert "falta: " in options["036"].text and "lectura" in options["036"].text
        assert "falta" not in options["011"].text


def test_claims_are_filtered_by_their_sectors_subtype(relevo, user, client):
    Gas.kind.start(relevo)
    Power.kind.start(relevo, 2)
    direct, _ = complain(1, subtipo="009"), complain(2, subtipo="001")
    client.force_login(user("Consulta"))
    for key, expected in (("009", {Gas.id, direct}), ("E009", {Power.kind.id(2)}), ("001", set())):
        in_admin = client.get(admin_url(Reclamacion, "changelist"), {"subtipo": key}).context["cl"].result_list
        listed = client.get(reverse("solicitudes"), {"subtipo": key}).context["filtro"].resultado
        assert set(map(str, in_admin)) == set(map(str, listed)) == expected


def test_an_action_is_on_its_owners_home_page_and_stands_out_when_overdue(relevo, user, client):
    owner, other = user("Reclamaciones"), user("Supervisión")
    Gas.kind.start(relevo)
    relevo.act(Gas.id, "anotar_accion", texto="Refacturar <todo>", responsable=owner.username, fecha="2026-12-04")
    relevo.go_to("2026-12-10")
    rows = {}
    for who in (owner, other):
        client.force_login(who)
        rows[who] = html(client.get(reverse("hoy"))).xpath("//section[@aria-labelledby='mis-acciones']//tbody/tr")
    assert (len(rows[owner]), rows[other]) == (1, [])
    assert "Refacturar <todo>" in rows[owner][0].text_content() and rows[owner][0].find_class("plazo-vencido")
    overdue = client.get(reverse("solicitudes"), {"cola": "acciones_atrasadas"}).text
    assert "Acción pendiente, para el 04/12/2026" in overdue


def test_a_crew_is_told_what_a_claims_visit_is_for_and_records_its_outcome(relevo, user, client):
    relevo.gas_points(1)
    claim = complain(1, nombre="Vecina Inventada", telefono="699999999", iban=IBAN)
    relevo.act(claim, "anotar_accion", texto="Fijar la tapa.", tipo="visita")
    relevo.act(claim, "citar", fecha="2026-12-03")
    client.force_login(user("Campo"))
    job = relevo.request(claim)
    for url in (reverse("partes"), reverse("solicitud", args=[job.pk])):
        sheet = client.get(url).text
        assert "Fijar la tapa." in sheet and "699999999" in sheet and IBAN not in sheet
    client.post(reverse("accion", args=[job.pk, "anotar_visita"]), {"resultado": "hecha", "version": job.version})
    assert not relevo.request(claim).ha_empezado()
