import csv
from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO

from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from atr.demo import datos
from atr.servicios import desde_tabla
from maestras.herramientas.borrador import Borrador
from maestras.models import Derecho, Lectura, Movimiento, Via
from maestras.registro.escritor import Origen, guardar
from maestras.registro.rectificacion import rectificar_lectura
from tests.admin_forms import save
from tests.installation import CLERK, NEW
from tests.procesos.gas.cases import SUSPENDED
from tests.procesos.gas.comun.test_inspecciones import order
from tests.procesos.kinds import GAS_ALTA
from tests.web.site import admin_url, html, text

ROW = {"sector": "gas", "trabajo": "alta", "concepto": "1910", "descripcion": "Derechos de alta", "desde": "2026-01-01"}
ROW |= {"nivel": "1", "periodicidad": "01"}
FIELDS = ("conceptnumber", "level", "code", "description", "periodicity", "units", "unitimport", "import")


def fee(amount, **columns):
    Derecho.objects.create(importe=Decimal(amount), **ROW | columns)


def charged(n=1):
    moves = Movimiento.objects.filter(punto__cups=datos.cups(n), derechos__isnull=False).order_by("pk")
    return [(one["concepto"], one["importe"]) for move in moves for one in move.derechos]


def activate(relevo, n, **fields):
    relevo.act(GAS_ALTA.id(n), "activar", lectura=0, **datos.contador(n), **fields)


def test_with_no_fee_for_its_job_and_day_none_is_sent(relevo):
    fee(90, desde="2026-12-04")
    fee(90, trabajo="A10009")
    fee(90, sector="electricidad", concepto="04")
    GAS_ALTA.start(relevo)
    activate(relevo, 1)
    sent = relevo.sent().one("A338")
    assert (sent["conceptnumber"], sent.all("conceptlist"), charged()) == (None, [], [])


def test_the_fee_of_the_day_reaches_the_retailer_and_billing_once(relevo, tmp_path, admin_client):
    fee(80)
    fee("90.50", desde="2026-12-03")
    GAS_ALTA.start(relevo)
    activate(relevo, 1)
    sent = relevo.sent().one("A338")
    assert [sent[field] for field in FIELDS] == ["1", "1", "1910", "Derechos de alta", "01", "1", "90.5", "90.5"]
    call_command("exportar_movimientos", tmp_path / "m.csv", stdout=StringIO())
    (row,) = csv.DictReader((tmp_path / "m.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
    assert (row["derechos"], row["importe_derechos"]) == ("1910: 90,50 €", "90,5")
    assert NEW.codigo in row["derechos_a_cargo_de"]
    report = admin_client.get(reverse("informes"), {"informe": "derechos", "exportar": "csv"}).getvalue().decode()
    assert [line.split(";")[-3:] for line in report.splitlines()[1:]] == [["1910", "Derechos de alta", "90,50"]]


def test_correcting_the_reading_does_not_bill_its_fee_again(relevo):
    fee(90)
    GAS_ALTA.start(relevo)
    activate(relevo, 1)
    point, draft = relevo.point(1), Borrador()
    sent = point.lecturas.get()
    origin = Origen.del_personal(Via.ADMINISTRACION, "clerk")
    assert rectificar_lectura(draft, sent, Lectura(valor=Decimal(5), tipo="real"), point.contador, origin)
    guardar(draft)
    assert charged() == [("1910", "90.00")]


def test_a_tolls_own_row_wins_a_zero_ends_a_fee_and_some_are_only_for_new_points(relevo):
    fee(90, desde="2026-06-01", solo_nuevos=True)
    fee(120, peaje="R3")
    fee(40, concepto="1601")
    fee(0, concepto="1601", desde="2026-06-01")
    relevo.free_gas_points(1, 2)
    relevo.free_gas_points(3, estado="baja")
    relevo.receive(GAS_ALTA.message(1), NEW.alta_de_gas(2, 2, tolltype="R3"), GAS_ALTA.message(3))
    for n in (1, 2, 3):
        activate(relevo, n)
    assert [charged(n) for n in (1, 2, 3)] == [[("1910", "90.00")], [("1910", "120.00")], []]


def test_a_page_proposes_the_fees_and_staff_change_or_waive_them_but_add_none(relevo, admin_client, admin_user):
    fee(90)
    fee(40, concepto="1601", descripcion="Enganche")
    alta = GAS_ALTA.start(relevo)
    request = relevo.request(alta)
    for wrong in ({"derecho_1703": "5"}, {"derecho_1910": "-1"}, {"derecho_1910": "1,005"}):
        assert "derecho_1" in relevo.refuses(alta, "activar", **GAS_ALTA.activation, **wrong)
    url = reverse("accion", args=[request.pk, "activar"])
    page = admin_client.get(url)
    assert "hoy, 90,00 €" in text(page) and html(page).xpath("//input[@name='derecho_1601']")
    relevo.go_to(request.fecha_prevista)
    admin_client.force_login(admin_user)
    assert "Se cobrará: Enganche, 40,00 €" in text(admin_client.get(reverse("activaciones"), follow=True))
    typed = {"version": request.version, "derecho_1910": "0", "derecho_1601": "35,5"}
    admin_client.post(url, GAS_ALTA.activation | typed)
    assert (relevo.sent().one("A338").all("import"), charged()) == (["35.5"], [("1601", "35.50")])
    assert "no se cobra (en la tabla, 90,00 €)" in relevo.request(alta).eventos.get(accion="activar").detalle


def test_a_table_waives_a_fee_and_reads_fees_and_defects_once_for_all_its_rows(relevo):
    fee(40, trabajo="A10019", concepto="0015")
    relevo.gas_points(*range(1, 7))
    orders = [order(relevo, n, "A10019", n) for n in range(1, 7)]
    rows = [{"id": one, "accion": "activar", "defectos": "12 15", "derecho_0015": ""} for one in orders]
    rows[0]["derecho_0015"] = "0"
    with CaptureQueriesContext(connection) as queries:
        table = desde_tabla.abrir_tabla(BytesIO(datos.tabla(rows)), "t.csv")
        assert [row.error for row in desde_tabla.tramitar_tabla(table, actor=CLERK)] == [""] * 6
    assert (charged(1), charged(2)) == ([], [("0015", "40.00")])
    reads = [sum(f'FROM "maestras_{name}"' in q["sql"] for q in queries) for name in ("derecho", "defecto", "hallazgo")]
    assert reads == [2, 1, 1]


def test_one_closure_pays_for_one_reopening(relevo):
    for operation in ("A10002", "A10023"):
        fee(85, trabajo=operation, concepto="1703")
    relevo.gas_points(1, **SUSPENDED)
    for one in [order(relevo, 7, "A10002"), order(relevo, 8, "A10023")]:
        if relevo.state(one) == "aceptada":
            relevo.act(one, "activar")
    order(relevo, 9, "A10002")
    assert charged() == [("1703", "85.00")]
    assert [sent["import"] for sent in relevo.sent() if sent.kind == "A344"] == ["85", None, None]


def test_an_electricity_alta_is_charged_by_its_highest_power(relevo):
    fee("19.703137", sector="electricidad", concepto="03", por_kw=True)
    relevo.power_points(1)
    relevo.receive(NEW.alta_electrica(1, 1, potencias=(3450, 4600)))
    relevo.act(NEW.id("A3", 1), "activar")
    assert charged() == [("03", "90.63")]


def test_the_admin_saves_only_a_fee_that_can_be_sent(relevo, admin_client):
    add, good = admin_url(Derecho, "add"), ROW | {"importe": "90,50", "concepto": "15"}
    wrong = [{"concepto": "12345"}, {"concepto": "AB"}, {"importe": "1,005"}, {"importe": "100000"}, {"nivel": ""}]
    wrong += [{"periodicidad": ""}, {"por_kw": "on"}, {"peaje": "018"}, {"sector": "electricidad", "trabajo": "A10009"}]
    assert [one for one in wrong if save(admin_client, add, good | one).status_code != 200] == []
    assert [save(admin_client, add, good).status_code for _ in range(2)] == [302, 200]
    assert list(Derecho.objects.values_list("concepto", "desde")) == [("0015", date(2026, 1, 1))]
