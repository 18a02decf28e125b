from datetime import date

import pytest
from django.contrib.auth.models import User
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from atr.demo import datos
from atr.models import Mensaje, Seguimiento, Solicitud
from atr.servicios import operaciones
from atr.templatetags.relevo import cuenta_atras
from atr.web.ficha.campos import enlace_seguro
from maestras.models import Agente, DerechoReconexion
from maestras.tablas.calendario import Calendario
from tests.installation import CUR, NEW, OLD
from tests.web import site
from tests.web.site import SWITCH, admin_url, html, page_of, populate, submit, text

MARKUP = "<script>alert(1)</script><b>"


@pytest.fixture
def clerk(user, client):
    client.force_login(user("Supervisión"))
    return client


@pytest.fixture
def switch(relevo):
    relevo.gas_points(1)
    relevo.exchange(NEW.cambio(1, 1))


def steps(response):
    return [
        (step.findtext("strong"), step.get("class")[5:]) for step in html(response).xpath("//ol[@class='pasos']/li")
    ]


@pytest.mark.parametrize(
    ("today", "limit", "words"),
    [
        (3, 3, "vence hoy"),
        (3, 4, "queda 1 día hábil"),
        (3, 10, "quedan 3 días hábiles"),
        (4, 6, "vence antes del próximo día hábil"),
        (5, 4, "vencida"),
        (9, 4, "vencida hace 1 día hábil"),
    ],
)
def test_deadlines_are_told_in_working_days(today, limit, words):
    calendar = Calendario([date(2026, 12, 7), date(2026, 12, 8)])
    assert cuenta_atras(date(2026, 12, limit), date(2026, 12, today), calendar)[1] == words


def test_steps_follow_the_request_off_its_course_and_back(relevo, switch, clerk):
    page = page_of(relevo, SWITCH)
    assert [how for _, how in steps(clerk.get(page))] == ["hecho", "actual", "futuro", "futuro"]
    relevo.act(SWITCH, "abrir_incidencia", motivo="031")
    assert steps(clerk.get(page))[2:] == [("En incidencia", "detenido"), ("En campo", "futuro"), ("Activada", "futuro")]
    relevo.act(SWITCH, "rechazar_en_campo", motivo="R76")
    assert steps(clerk.get(page))[1:] == [("Aceptada", "hecho"), ("Rechazada en campo", "truncado")]


def test_a_rejection_shows_the_check_that_failed_and_its_cups_has_a_page(relevo, clerk):
    relevo.gas_points(99)
    relevo.receive(NEW.cambio(1, 1))
    response = clerk.get(page_of(relevo, SWITCH))
    (failed,) = html(response).xpath("//details[@open]//li[@class='comprobacion-fallida']")
    assert failed.text_content() == "El CUPS es de esta distribuidoraR29"
    assert "no está entre los puntos" in text(clerk.get(reverse("punto", args=[datos.cups(1)])))
    assert clerk.get(reverse("punto", args=[datos.cups(2)])).status_code == 404


def test_a_date_that_moved_is_explained_beside_the_acceptance(relevo, switch, clerk):
    page = submit(clerk, page_of(relevo, SWITCH, "comunicar"), motivo="060", fecha="10/12/2026")
    assert "La fecha cambió el 03/12/2026. 060" in text(page)


def test_a_double_click_sends_one_message_and_says_so(relevo, switch, clerk):
    url, form = page_of(relevo, SWITCH, "activar"), {"version": relevo.request(SWITCH).version, "lectura": "1.234"}
    assert "Hecho: activada" in text(clerk.post(url, form, follow=True))
    assert "no se ha repetido nada" in text(clerk.post(url, form, follow=True))
    assert relevo.sent().routes() == [("A342", NEW.codigo), ("A3S42", OLD.codigo)]


@pytest.mark.parametrize("version", [{"version": 1}, {"version": "x"}, {}])
def test_a_stale_page_changes_nothing_and_keeps_what_was_typed(relevo, switch, clerk, version):
    response = clerk.post(page_of(relevo, SWITCH, "abrir_incidencia"), {"motivo": "031", "texto": "Llamar", **version})
    assert "ha cambiado desde que abrió la página" in text(response)
    assert html(response).xpath("string(//textarea[@name='texto'])").strip() == "Llamar"
    assert not relevo.sent()


def test_a_refusal_keeps_what_was_typed_and_unfolds_it(relevo, switch, clerk):
    response = submit(clerk, page_of(relevo, SWITCH, "activar"), lectura="12", fecha="2027-01-01", contador_numero="N1")
    assert "no puede ser futura" in text(response)
    assert html(response).xpath("//details[@open]//input[@name='contador_numero']/@value") == ["N1"]
    response = submit(clerk, page_of(relevo, SWITCH, "activar"), lectura="doce")
    assert html(response).xpath("//input[@aria-invalid][@autofocus]/@value") == ["doce"]


def test_a_busy_database_keeps_what_was_typed(relevo, switch, clerk, monkeypatch):
    def busy(*args, **kwargs):
        raise OperationalError

    monkeypatch.setattr(operaciones, "ejecutar_en", busy)
    response = submit(clerk, page_of(relevo, SWITCH, "activar"), lectura="12")
    assert "está ocupada" in text(response) and html(response).xpath("//input[@name='lectura']/@value") == ["12"]


def test_an_action_that_is_not_possible_leads_back_with_a_notice(relevo, switch, clerk):
    for name in ("cerrar_incidencia", "delete"):
        assert "no es posible ahora" in text(clerk.get(page_of(relevo, SWITCH, name), follow=True))


def test_a_transfer_and_its_baja_link_to_each_other_and_warn_before_the_date(relevo, clerk):
    relevo.gas_points(1)
    relevo.receive(OLD.baja(1, 1, "05"))
    transfer = Solicitud.objects.get(agente__codigo=CUR.codigo)
    baja = clerk.get(page_of(relevo, OLD.id("A1_04", 1)))
    assert f"Está a la espera de Traspaso al CUR {transfer}" in text(baja)
    page = reverse("solicitud", args=[transfer.pk])
    assert "Traspasar, hoy no. No se puede traspasar antes de su fecha prevista" in text(clerk.get(page))
    relevo.go_to(transfer.fecha_prevista.isoformat())
    clerk.force_login(baja.wsgi_request.user)
    assert "hoy no" not in text(clerk.get(page)) and "Se refiere a Baja" in text(clerk.get(page))


def test_related_requests_incidences_and_contacts_are_shown(relevo, clerk):
    populate(relevo)
    for request_id, words in (
        (site.HELD, f"Paralizada por Cambio de comercializador {site.HOLDING}"),
        (site.HOLDING, f"Mantiene paralizada Baja {site.HELD}"),
        (site.TO_ANNUL, f"Anulación de contratación {site.ANNULMENT}"),
        (site.ANNULMENT, f"OperaciónCambio de comercializador {site.TO_ANNUL}"),
        (site.IN_INCIDENCE, "Persona de contacto Nombre Portería Teléfono 600000001"),
        (site.POWER, "Tarifa 018 · 2.0TD Potencia en W, P1 3450"),
    ):
        assert words in text(clerk.get(page_of(relevo, request_id)))


def test_an_electricity_alta_shows_its_self_consumption_documents_and_attachments(relevo, clerk):
    generation = {"PotInstaladaGen": 3000, "TipoInstalacion": "01", "SSAA": "N"}
    cau = {"CAU": f"{datos.cups(8)}0FA000", "TipoAutoconsumo": "12", "TipoSubseccion": "21", "Colectivo": "N"}
    certificate = {"CodigoCie": "CIE77", "PotenciaInstBT": 5750, "FechaEmisionCie": "2026-11-02"}
    certificate |= {"CodigoInstalador": "1", "TensionSuministroCIE": "02", "TipoSuministro": "VI"}
    blocks = {
        "Contrato": {
            "Autoconsumo": {"DatosSuministro": {"TipoCUPS": "01"}, "DatosCAU": cau | {"DatosInstGen": generation}}
        },
        "DocTecnica": {"DatosCie": {"CIEPapel": certificate, "ValidezCIE": "ES"}},
        "RegistrosDocumento": {"RegistroDoc": {"TipoDocAportado": "01", "DireccionUrl": "https://a.example/cie"}},
    }
    relevo.power_points(8)
    relevo.receive(NEW.alta_electrica(8, 8, **blocks))
    response = clerk.get(page_of(relevo, site.POWER))
    for words in ("Tipo autoconsumo 12 · ", "Potencia instalada (W) 3000", "Fecha de emisión 02/11/2026"):
        assert words in text(response)
    assert html(response).xpath("//main//a[@target]/@href") == ["https://a.example/cie"]


def test_a_reconnection_shows_its_fee_and_the_point_its_story(relevo, clerk):
    DerechoReconexion.objects.create(desde=date(2026, 1, 1), importe="91.50")
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.receive(NEW.cambio(1, 1))
    relevo.go_to("2026-12-09")
    relevo.act(SWITCH, "activar", lectura=10)
    clerk.force_login(User.objects.get())
    assert "91,50 € a cargo de 0101" in text(clerk.get(page_of(relevo, SWITCH)))
    point = html(clerk.get(reverse("punto", args=[datos.cups(1).lower() + "0F"])))
    assert [item.text_content().strip() for item in point.xpath("//ol/li/div/*[1]")] == [
        f"Movimiento {relevo.point(1).movimientos.get().pk}",
        "Empieza un contrato con Agente 0101",
        "Termina el contrato con Agente 0202",
        "Cambio de comercializador",
        "Empieza un contrato con Agente 0202",
    ]


def test_notes_and_assignment(relevo, switch, user, clerk):
    pk = relevo.request(SWITCH).pk
    user("Campo"), user("Consulta")
    assert "entre 1 y" in text(clerk.post(reverse("anotar_solicitud", args=[pk]), {"nota": " "}))
    assert "Llave en el bar" in text(
        clerk.post(reverse("anotar_solicitud", args=[pk]), {"nota": "Llave en el bar"}, follow=True)
    )
    assert clerk.post(reverse("asignar_solicitud", args=[pk]), {"usuario": "consulta"}).status_code == 404
    clerk.post(reverse("asignar_solicitud", args=[pk]), {"usuario": "campo", "vista": relevo.request(SWITCH).version})
    assert relevo.request(SWITCH).asignada.username == "campo"


def test_a_message_reads_field_by_field_and_as_text(relevo, switch, clerk):
    sent = text(clerk.get(reverse("ver_enviado", args=[Mensaje.objects.get(paso="A2").pk])))
    assert "foreseentransferdate 04/12/2026" in sent and "<foreseentransferdate>2026-12-04<" in sent
    received = text(clerk.get(reverse("ver_recibido", args=[relevo.request(SWITCH).pk])))
    assert "05 · Cuanto antes" in received and "<modeffectdate>05<" in received


def test_nobodys_text_becomes_markup(relevo, clerk):
    Agente.objects.update(nombre=MARKUP)
    relevo.gas_points(1, calle=MARKUP, titular_nombre=MARKUP)
    documents = [
        {"date": "2026-12-01", "doctype": "01", "url": url} for url in ("javascript:alert(1)", "https://a.example/x")
    ]
    relevo.receive(OLD.reclamacion(1, 1, extrainfo=MARKUP, registerdoclist={"registerdoc": documents}))
    claim = relevo.request(OLD.id("A1_48", 1))
    relevo.act(str(claim), "informar", texto=MARKUP)
    relevo.act(str(claim), "anotar_accion", texto=MARKUP)
    relevo.receive(OLD.informacion_de_reclamacion(1, "01", extrainfo=MARKUP))
    clerk.post(reverse("anotar_solicitud", args=[claim.pk]), {"nota": MARKUP})
    for url in (
        reverse("solicitud", args=[claim.pk]),
        reverse("accion", args=[claim.pk, "informar"]) + f"?texto={MARKUP}",
        reverse("punto", args=[claim.cups]),
        reverse("ver_recibido", args=[claim.pk]),
        reverse("ver_seguimiento", args=[Seguimiento.objects.get().pk]),
        reverse("ver_enviado", args=[Mensaje.objects.get(paso="A25").pk]),
        admin_url(Solicitud, "change", claim.pk),
    ):
        response = clerk.get(url)
        assert MARKUP in text(response) and b"<script>alert" not in response.content, url
    assert html(clerk.get(page_of(relevo, str(claim)))).xpath("//main//a[@target]/@href") == ["https://a.example/x"]


@pytest.mark.parametrize(
    "url", ["data:text/html,x", "//a.example", "https:/admin/", "http://[", "file:///c", "/salir/"]
)
def test_only_web_addresses_become_links(url):
    assert not enlace_seguro(url)


def queries(client, url):
    with CaptureQueriesContext(connection) as captured:
        assert client.get(url).status_code == 200
    return len(captured)


def test_query_counts_do_not_grow_with_the_history(relevo, clerk):
    populate(relevo)
    switch = relevo.request(SWITCH)
    counts = {
        page_of(relevo, SWITCH): 29,
        page_of(relevo, SWITCH, "activar"): 39,
        page_of(relevo, site.IN_INCIDENCE): 32,
        page_of(relevo, site.CLAIM): 31,
        page_of(relevo, site.CLAIM, "retipificar"): 37,
        reverse("punto", args=[switch.cups]): 21,
        reverse("ver_recibido", args=[switch.pk]): 10,
        reverse("ver_enviado", args=[Mensaje.objects.first().pk]): 8,
        admin_url(Solicitud, "changelist"): 9,
        admin_url(Solicitud, "change", switch.pk): 18,
        admin_url(Mensaje, "changelist"): 10,
    }
    if connection.vendor == "postgresql":
        # Every page asks it which database it is.
        counts = {url: count + 1 for url, count in counts.items()}
    # The first page also renews the session, and fills Django's cache of content types.
    clerk.get(admin_url(Solicitud, "change", switch.pk))
    for number in (20, 21):
        relevo.act(SWITCH, "comunicar", motivo="060", fecha=f"2026-12-{number}")
        relevo.act(site.CLAIM, "informar", texto="Seguimos con ello.")
        relevo.receive(NEW.cambio(number, 1), NEW.reclamacion(number, 7))
        assert {url: queries(clerk, url) for url in counts} == counts
