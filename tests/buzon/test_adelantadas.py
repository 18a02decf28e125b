"""An annulment that comes before its request, and a clerk who acts before an annulment is read."""

from io import BytesIO

import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from atr.buzon import en_camino, subidas
from atr.explotacion.ronda import hacer_ronda
from atr.models import Canal
from atr.nucleo.adelantadas import AVISO
from tests.buzon.test_en_camino import another_process_holds
from tests.flujos.cases import listed
from tests.formatos.test_archivos import archive
from tests.installation import CLERK, NEW, OLD, THIRD
from tests.procesos.electricidad.cases import cut, household, pays

PAIRS = {
    "A1_42": (NEW, lambda: NEW.cambio(1, 1), lambda: NEW.anulacion(9, 1)),
    "A1_44": (OLD, lambda: OLD.actuacion(1, 1), lambda: OLD.anulacion_por_referencia(9, 1)),
    "A1_48": (OLD, lambda: OLD.reclamacion(1, 1), lambda: OLD.anulacion_por_referencia(9, 1, "102")),
    "C1": (NEW, lambda: NEW.c1(1, 2), lambda: NEW.anulacion_electrica(1, 2, proceso="C1")),
    "B1": (OLD, lambda: OLD.b1(1, 2, "03"), lambda: OLD.anulacion_electrica(1, 2, proceso="B1")),
}
CUT, CUT_DAY = OLD.id("A1_44", 1), "2026-12-15"


@pytest.fixture(autouse=True)
def points(relevo):
    relevo.gas_points(1)
    household(relevo, 2)


@pytest.mark.parametrize("in_one_batch", [False, True])
@pytest.mark.parametrize("process", PAIRS)
def test_a_request_that_its_annulment_overtook_waits_for_staff(relevo, process, in_one_batch):
    sender, request, annulment = PAIRS[process]
    if in_one_batch:
        relevo.receive(annulment(), request())
    else:
        relevo.receive(annulment())
        relevo.go_to("2026-12-04", "09:59")
        relevo.receive(request())
    overtaken = relevo.request(sender.id(process, 1))
    assert (overtaken.estado, overtaken.avisos) == ("recibida", [AVISO.texto])
    relevo.act(sender.id(process, 1), "aceptar")
    assert relevo.request(sender.id(process, 1)).avisos == []


@pytest.mark.parametrize(
    ("annulment", "hour"),
    [
        (lambda: NEW.anulacion(9, 1), "10:01"),
        (lambda: THIRD.anulacion(9, 1), "09:00"),
        (lambda: NEW.anulacion(9, 1, "002"), "09:00"),
        (lambda: NEW.anulacion(9, 1, comreferencenumanul="000000000005"), "09:00"),
    ],
    ids=["over a day ago", "another sender", "another process", "another reference"],
)
def test_any_other_annulment_holds_nothing(relevo, annulment, hour):
    relevo.receive(annulment())
    relevo.go_to("2026-12-04", hour)
    relevo.receive(NEW.cambio(1, 1))
    assert relevo.state(NEW.id("A1_42", 1)) == "aceptada"


@pytest.mark.parametrize("action", ["iniciar_trabajos", "activar"])
@pytest.mark.parametrize(("process", "door"), [("A1_44", "inbox"), ("A1_44", "upload"), ("B1", "inbox")])
def test_a_clerk_cannot_cut_while_the_annulment_sits_unread(relevo, drop, monkeypatch, process, door, action):
    _, request, annulment = PAIRS[process]
    relevo.exchange(request())
    relevo.go_to(CUT_DAY)
    if door == "inbox":
        drop("a.zip", archive({"a.xml": annulment()}))
    else:
        another_process_holds(monkeypatch, subidas)
        subidas.subir([("a.xml", BytesIO(annulment()))], actor=CLERK)
    assert "todavía no se ha leído" in relevo.refuses(OLD.id(process, 1), action)


@pytest.mark.parametrize(
    ("message", "left"),
    [(PAIRS["A1_44"][2], "B1"), (lambda: OLD.actuacion(2, 1, "A10002"), "B1"), (PAIRS["B1"][2], "A1_44")],
    ids=["annulment", "payment", "electricity annulment"],
)
def test_nor_is_a_crew_told_to(relevo, drop, client, message, left):
    relevo.exchange(PAIRS["A1_44"][1](), PAIRS["B1"][1]())
    relevo.go_to(CUT_DAY)
    assert len(listed(CUT_DAY)) == 2
    drop("a.xml", message())
    assert listed(CUT_DAY) == [OLD.id(left, 1)]
    client.force_login(User.objects.create_superuser("jefa"))
    stopped = relevo.request(OLD.id("B1" if left == "A1_44" else "A1_44", 1))
    for page in (reverse("partes"), reverse("accion_en_campo", args=[stopped.pk, "iniciar_trabajos"])):
        assert "todavía no se ha leído" in client.get(page).text


def test_nor_make_the_annulment_late_by_opening_an_incidence(relevo, drop):
    relevo.exchange(OLD.actuacion(1, 1))
    drop("a.xml", OLD.anulacion_por_referencia(9, 1))
    assert "todavía no se ha leído" in relevo.refuses(CUT, "abrir_incidencia", motivo="031")


@pytest.mark.parametrize("message", [lambda: OLD.actuacion(2, 1, "A10002"), lambda: NEW.cambio(2, 1)])
def test_nor_while_a_payment_or_a_switch_does(relevo, drop, message):
    relevo.exchange(OLD.actuacion(1, 1))
    relevo.go_to(CUT_DAY)
    drop("a.xml", message())
    assert "todavía no se ha leído" in relevo.refuses(CUT, "iniciar_trabajos")


@pytest.mark.parametrize("fields", [{}, {"fecha": "2026-12-22"}])
def test_nor_end_the_contract_of_a_cut_household_whose_payment_is_unread(relevo, drop, fields):
    cut(relevo, 2)
    relevo.exchange(OLD.b1(3, 2, "04"))
    relevo.go_to("2026-12-22")
    drop("a.xml", pays(2))
    assert "todavía no se ha leído" in relevo.refuses(OLD.id("B1", 3), "activar", **fields)


def test_a_cut_that_was_made_is_recorded_with_its_date_before_the_annulment_ends_it(relevo, drop):
    relevo.configure(aprobar_anulaciones=True)
    relevo.exchange(OLD.actuacion(1, 1))
    relevo.go_to("2026-12-16")
    drop("a.xml", OLD.anulacion_por_referencia(9, 1))
    relevo.act(CUT, "activar", fecha=CUT_DAY)
    assert relevo.sent().one("A246")["resultreason"] == "R42" and relevo.point(1).suspendido


def test_other_files_stop_no_cut_and_one_that_has_begun_is_recorded(relevo, drop):
    relevo.exchange(OLD.actuacion(1, 1))
    relevo.go_to(CUT_DAY)
    drop("a.xml", OLD.anulacion_por_referencia(8, 7))
    drop("b.xml", b"<roto>")
    relevo.act(CUT, "iniciar_trabajos")
    drop("c.xml", OLD.anulacion_por_referencia(9, 1))
    relevo.act(CUT, "activar", lectura=5)


def test_a_cut_waits_for_what_cannot_be_looked_through(relevo, drop, monkeypatch):
    relevo.exchange(OLD.actuacion(1, 1))
    relevo.go_to(CUT_DAY)
    monkeypatch.setattr(en_camino, "MAX_FICHEROS", 0)
    drop("a.xml", NEW.c1(1, 2))
    assert "mensajes sin leer" in relevo.refuses(CUT, "iniciar_trabajos")
    Canal.objects.create(nombre="suyo", agentes=[OLD.codigo], activo=False)
    hacer_ronda()
    assert "mensajes sin leer" in relevo.refuses(CUT, "iniciar_trabajos")
    relevo.go_to(CUT_DAY, "11:00")
    relevo.act(CUT, "iniciar_trabajos")
