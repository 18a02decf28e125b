from datetime import date

import pytest
from django.urls import reverse

from atr.demo import datos
from atr.models import Solicitud
from maestras.models import Defecto
from maestras.registro import defectos, hallazgos
from tests.admin_forms import save
from tests.installation import NEW, OLD
from tests.procesos.gas.cases import prepare
from tests.procesos.gas.comun.test_inspecciones import flags, order, queued
from tests.procesos.kinds import GAS_ALTA, PLAIN_SWITCH, SWITCH
from tests.web.site import admin_url, html, text

LEAK, HOSE, VENT = "001", "012", "015"


def outstanding(relevo, n=1):
    found = [one.codigo for one in hallazgos.pendientes(relevo.point(n))]
    assert defectos.con_pendientes().filter(cups=datos.cups(n)).exists() == bool(found)
    return found


def finds(relevo, codes, reference=7, operation="A10019", **fields):
    relevo.act(order(relevo, reference, operation), "activar", defectos=codes, **fields)


def test_an_incidence_and_the_rejection_that_ends_it_send_the_defects(relevo):
    alta = GAS_ALTA.start(relevo)
    relevo.act(alta, "abrir_incidencia", motivo="909", defectos="1, 15;15")
    incidence = relevo.sent().one("A2538")
    assert (incidence.all("code"), incidence["description"]) == ([LEAK, VENT], "FUGA DE GAS")
    assert flags(relevo, alta) == ["abre_con_defectos"]
    relevo.act(alta, "rechazar_en_campo", motivo="R84", defectos=f"{HOSE} {LEAK}")
    assert sorted(relevo.sent().one("A438").all("code")) == sorted(outstanding(relevo)) == [LEAK, HOSE, VENT]


def test_a_finished_order_sends_its_own_defects_and_no_others(relevo):
    relevo.gas_points(1)
    finds(relevo, HOSE)
    finds(relevo, VENT, 8)
    assert [message.all("code") for message in relevo.sent() if message.kind == "A344"] == [[HOSE], [VENT]]


def test_a_message_with_no_list_names_them_in_its_text_and_the_outgoing_retailer_is_not_told(relevo):
    switch = SWITCH.start(relevo)
    relevo.act(switch, "rechazar_en_campo", motivo="R86", texto="No deja cerrar", defectos=LEAK)
    out = relevo.sent()
    assert out.one("A442")["extrainfo"] == "No deja cerrar. Defectos: 001 · FUGA DE GAS (crítico)."
    assert b"FUGA" not in out.one("A4S42").content
    assert "no tiene lista de defectos" in relevo.request(switch).eventos.get(accion="rechazar_en_campo").detalle


@pytest.mark.parametrize(("length", "ending"), [(380, "Defectos: 001."), (400, "xx")])
def test_defects_never_push_staffs_text_out_of_a_message(relevo, length, ending):
    relevo.act(SWITCH.start(relevo), "rechazar_en_campo", motivo="R86", texto="x" * length, defectos=LEAK)
    sent = relevo.sent().one("A442")["extrainfo"]
    assert sent.startswith("x" * length) and sent.endswith(ending)
    assert outstanding(relevo) == [LEAK]


def test_an_alta_takes_minor_defects_as_its_inspections_result_and_refuses_a_critical_one(relevo):
    alta = GAS_ALTA.start(relevo)
    assert "no se puede dar gas" in relevo.refuses(alta, "activar", defectos=LEAK, **GAS_ALTA.activation)
    relevo.act(alta, "activar", defectos=VENT, **GAS_ALTA.activation)
    assert VENT in relevo.sent().one("A338")["extrainfo"]
    assert (relevo.point(1).resultado_inspeccion, outstanding(relevo)) == ("02", ["", VENT])


def test_an_unknown_or_retired_code_or_one_that_belies_the_result_is_refused(relevo):
    relevo.gas_points(1)
    Defecto.objects.filter(codigo=HOSE).update(activo=False)
    inspection = order(relevo, 7, "A10009")
    for codes in ("999", HOSE, 1.1, "1.5"):
        assert "ningún defecto" in relevo.refuses(inspection, "activar", resultado_inspeccion="05", defectos=codes)
    for result, code in (("01", VENT), ("02", LEAK)):
        assert "no casa" in relevo.refuses(inspection, "activar", resultado_inspeccion=result, defectos=code)


def test_a_critical_defect_queues_its_point_and_flags_its_switch_until_an_inspection_no_longer_finds_it(relevo):
    switch = PLAIN_SWITCH.start(relevo)
    finds(relevo, f"{LEAK} {VENT}")
    assert (queued(), flags(relevo, switch)) == ([datos.cups(1)], ["defectos_criticos"])
    finds(relevo, "", 8, "A10009", resultado_inspeccion="02")
    assert (queued(), flags(relevo, switch), outstanding(relevo)) == ([], [], ["", VENT])
    finds(relevo, "", 9, "A10009", resultado_inspeccion="01")
    assert outstanding(relevo) == []


def test_a_closure_makes_a_critical_defect_safe_and_leaves_it_outstanding(relevo):
    relevo.gas_points(1)
    finds(relevo, LEAK, operation="A10010")
    assert (queued(), outstanding(relevo)) == ([], [LEAK])
    assert flags(relevo, order(relevo, 8, "A10001")) == ["abre_con_defectos"]


def test_a_tables_inspection_resolves_only_what_was_found_before_it(relevo):
    relevo.gas_points(1)
    finds(relevo, LEAK)
    relevo.gas_points(1, fecha_inspeccion="2026-12-02")
    assert outstanding(relevo) == [LEAK]
    relevo.go_to("2026-12-04")
    relevo.gas_points(1, fecha_inspeccion="2026-12-04")
    assert outstanding(relevo) == []


def test_staff_record_that_defects_were_mended_and_a_new_inspection_finds_them_again(relevo, admin_client):
    switch = PLAIN_SWITCH.start(relevo)
    finds(relevo, f"{LEAK} {VENT}", operation="A10009", resultado_inspeccion="04")
    url = reverse("subsanar", args=[datos.cups(1)])
    critical = {"cuales": html(admin_client.get(url)).xpath("//input[@name='cuales']/@value")[:2], "texto": "Cert. 7"}
    assert "ni anterior" in text(admin_client.post(url, critical | {"fecha": "1/12/2026"}))
    assert "Cert. 7" in text(admin_client.post(url, critical, follow=True))
    assert (outstanding(relevo), queued(), flags(relevo, switch)) == ([VENT], [], [])
    assert "han cambiado" in text(admin_client.post(url, critical))
    finds(relevo, "", 8, "A10009", resultado_inspeccion="04")
    assert queued() == [datos.cups(1)]


@pytest.mark.parametrize("door", ["accion", "accion_en_campo", "admin"])
def test_every_page_takes_several_ticked_defects_and_keeps_them_past_an_error(relevo, admin_client, door):
    request = relevo.request(GAS_ALTA.start(relevo))
    args = [request.pk, "abrir_incidencia"]
    url = admin_url(Solicitud, "accion", *args) if door == "admin" else reverse(door, args=args)
    ticked = {f"defectos-{code}": code for code in (HOSE, VENT)} | {"version": request.version}
    assert html(admin_client.post(url, ticked)).xpath("//details[@open]//input[@checked]/@value") == [HOSE, VENT]
    admin_client.post(url, ticked | {"motivo": "909"})
    assert relevo.sent().one("A2538").all("code") == [HOSE, VENT]


def test_the_admin_saves_only_a_defect_that_can_be_sent_and_preparing_keeps_staffs_table(relevo, admin_client):
    add, before = admin_url(Defecto, "add"), Defecto.objects.count()
    for code, words in (("1234", "x"), ("Ñ 1", "x"), ("Z1", ""), ("Z1", "x" * 241), (LEAK, "x")):
        assert save(admin_client, add, {"codigo": code, "descripcion": words}).status_code == 200
    save(admin_client, add, {"codigo": "d23", "activo": "on"})
    Defecto.objects.filter(codigo=VENT).delete()
    prepare()
    assert (Defecto.objects.get(codigo="D23").descripcion, Defecto.objects.count()) == ("Flexible caducado", before)


def test_a_jobs_sheet_tells_the_works_the_appliances_and_the_defects(relevo, admin_client, admin_user):
    relevo.free_gas_points(1, estado="glp", fecha_fin_infraestructura=date(2026, 12, 3), resultado_inspeccion="02")
    relevo.receive(NEW.alta_de_gas(1, 1, aptransind="S", aptransnumber="3"))
    relevo.gas_points(2)
    relevo.receive(OLD.actuacion(2, 2, "A10005", description="No marca <b>"))
    relevo.go_to("2026-12-15")
    admin_client.force_login(admin_user)
    sheet = text(admin_client.get(reverse("partes")))
    assert "Paso de GLP a gas natural, con fin previsto el 03/12/2026" in sheet
    assert "Aparatos que transformar: 3" in sheet and "Defecto pendiente" in sheet and "No marca <b>" in sheet
