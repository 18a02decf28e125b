"""The whole content of each step that a claim sends."""

import pytest
from django.utils import timezone

from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from atr.formatos.escritura import escribir
from atr.formatos.sobres import cabecera_de_electricidad
from reclamaciones.models import DetalleResolucion, Subtipo
from reclamaciones.r1 import detalle_en_el_esquema
from reclamaciones.tablas import descripcion
from tests.installation import INACTIVE, NEW, OLD, US
from tests.procesos.kinds import CLAIM
from tests.reclamaciones.sectors import IBAN, LINK, Gas, Power, content, header, supplied

CUPS, REFERENCE = datos.cups(1), "000000000001"
ATTACHED = {"documento_url": LINK, "documento_tipo": "06"}


def talk(relevo, sector):
    """Every kind of communication, the day after the claim came."""
    claim = sector.id
    Subtipo.objects.filter(codigo="027").update(campos_minimos=["cta_banco"])
    relevo.go_to("2026-12-04", "12:30")
    relevo.act(claim, "informar", texto="En estudio.", **ATTACHED)
    relevo.act(claim, "solicitar_informacion", tipo="05", texto="El IBAN.")
    relevo.act(claim, "retirar_peticion", texto="Ya consta.")
    relevo.receive(sector.answer())
    relevo.act(claim, "solicitar_retipificacion", subtipo="027", texto="Confírmelo.")
    relevo.receive(sector.answer(**sector.variable("04", IBAN)))
    relevo.act(claim, "retipificar", subtipo="027")
    paid = {"importe": "1.234,50", "fecha_pago": "2026-12-04"}
    relevo.act(claim, "cerrar", resultado="01", texto="Abonado.", detalle="0270101", **paid, **ATTACHED)
    return relevo.sent()


def test_each_gas_step_says_all_that_is_known_and_nothing_else(relevo):
    references = {"claimreference": [{"invoicenumber": "F1", "fraudrecordnum": "X1"}, {"fraudrecordnum": "X2"}]}
    code = relevo.request(CLAIM.start(relevo, claimreferencelist=references)).codigo
    accepted, *communications, closure = talk(relevo, Gas)

    asked = [f"reqcode: {code}", "reqdate: 2026-12-03", "reqhour: 08:30:00"]
    now = ["responsedate: 2026-12-04", "responsehour: 12:30:00", f"comreferencenum: {REFERENCE}"]
    about = ["claimtype: 02", "claimsubtype: 009", f"cups: {CUPS}"]
    document = [f"registerdoclist/registerdoc/{field}" for field in ("date: 2026-12-04", "doctype: 06", f"url: {LINK}")]
    new, request = ["newclaimtype: 07", "newclaimsubtype: 027"], "informationlist/information/"
    assert header(accepted) == ["GML", US, OLD.codigo, "2026-12-03", "10:00:00", "48", "A2"]
    assert content(accepted) == [
        *asked,
        *("responsedate: 2026-12-03", "responsehour: 10:00:00", f"comreferencenum: {REFERENCE}"),
        *about,
        *("result: 01", "resultdesc: Aceptada", f"srcode: {code}"),
    ]
    own = [
        ["interventiontype: 04", "extrainfo: En estudio.", *document],
        [
            "interventiontype: 02",
            *(request + field for field in ("moreinformation: El IBAN.", "moreinformationtype: 05")),
            request + "limitsenddate: 2026-12-24",
        ],
        [
            "interventiontype: 04",
            "extrainfo: Se retira la petición de información del 04/12/2026: no hace falta responderla. Ya consta.",
        ],
        ["interventiontype: 05", *new, request + "moreinformation: Confírmelo.", request + "limitsenddate: 2026-12-24"],
        ["interventiontype: 01", *new],
    ]
    assert [content(message) for message in communications] == [
        [f"reqcode: {code}", *now, f"sequential: 0{number}", *about, f"srcode: {code}", *fields]
        for number, fields in enumerate(own, 1)
    ]
    assert content(closure) == [
        *asked,
        *now,
        *("claimtype: 07", "claimsubtype: 027", f"cups: {CUPS}", f"srcode: {code}"),
        *("result: 01", "resultdesc: Procedente / Favorable", "resolutiondetail: 0270101"),
        f"resolutiondetaildesc: {DetalleResolucion.objects.get(pk='0270101').nombre}",
        *("creditedcompensation: 1234.5", "anomalyfraudrecordnum: X2", "extrainfo: Abonado."),
        *document,
    ]


def test_a_rejected_gas_claim_has_its_cause_and_staffs_text_and_no_code_of_ours(relevo):
    relevo.configure(revision_manual=["A1_48"])
    relevo.act(CLAIM.start(relevo), "rechazar", motivo="R82", texto="No es nuestra.")
    assert content(relevo.sent().one("A248"))[5:] == [
        *(f"comreferencenum: {REFERENCE}", "claimtype: 02", "claimsubtype: 009", f"cups: {CUPS}"),
        *("result: 05", "resultdesc: Rechazada", "resultreason: R82"),
        *("resultreasondesc: Factura inexistente", "extrainfo: No es nuestra."),
    ]


@pytest.mark.parametrize(
    ("label", "sent"),
    [
        (None, "Plazo superado por motivos ajenos a la distribuidora"),
        ("Correcta. (Incluir explicación en comentarios) @replace1@", "Correcta."),
        ("Falta documentación (CIE)", "Falta documentación (CIE)"),
        ("largo " * 30, "largo " * 15 + "largo…"),
    ],
)
def test_a_description_carries_no_template_text_and_fits(relevo, label, sent):
    if label:
        DetalleResolucion.objects.filter(pk="0320203").update(nombre=label)
    request = {"claimreference": {"comreferencenum": "7"}}
    CLAIM.start(relevo, claimtype="07", claimsubtype="032", claimreferencelist=request)
    relevo.act(Gas.id, "cerrar", resultado="02", texto="No había nadie.", detalle="0320203")
    assert relevo.sent().one("A348")["resolutiondetaildesc"] == sent


def test_no_official_detail_keeps_an_instruction_for_the_clerk(relevo):
    labels = " ".join(descripcion(detail.nombre) for detail in DetalleResolucion.objects.all()).lower()
    assert [word for word in ("indicar", "incluir", "xxx", "@", "código 0") if word in labels] == []


def test_each_electricity_step_says_all_that_is_known_and_nothing_else(relevo):
    supplied(relevo, 1, codigo_contrato="4321")
    known = r1.detalle(NumExpedienteAcometida="A1", NumExpedienteFraude="X1", NumFacturaATR="F1")
    relevo.receive(r1.reclamacion(OLD, 1, 1, secuencia="02", **known))
    code = relevo.request(Power.id).codigo
    accepted, *communications, closure = talk(relevo, Power)

    assert [header(message) for message in (accepted, communications[0], closure)] == [
        [US, OLD.codigo, "R1", step, REFERENCE, "02", moment, CUPS + "0F"]
        for step, moment in (
            ("02", "2026-12-03T10:00:00"),
            ("03", "2026-12-04T12:30:00"),
            ("05", "2026-12-04T12:30:00"),
        )
    ]
    ours = f"CodigoReclamacionDistribuidora: {code}"
    assert content(accepted) == ["DatosAceptacion/FechaAceptacion: 2026-12-03", f"DatosAceptacion/{ours}"]

    def block(name, *fields):
        return [f"{name}/{field}" for field in fields]

    document = block("RegistrosDocumento/RegistroDoc", "TipoDocAportado: 06", f"DireccionUrl: {LINK}")
    request, last_day = "SolicitudesInformacionAdicional/SolicitudInformacionAdicional", "FechaLimiteEnvio: 2026-12-24"
    withdrawal = "Se retira la petición de información del 04/12/2026: no hace falta responderla. Ya consta."
    subtype = "Disconformidad descuento servicio individual"
    own = [
        ("02", ["InformacionIntermedia/DescInformacionIntermedia: En estudio.", "Comentarios: En estudio.", *document]),
        (
            "01",
            [
                *block(request, "TipoInformacionAdicional: 05", "DescPeticionInformacion: El IBAN.", last_day),
                "Comentarios: El IBAN.",
            ],
        ),
        ("02", [f"InformacionIntermedia/DescInformacionIntermedia: {withdrawal}", f"Comentarios: {withdrawal}"]),
        (
            "04",
            [*block(request + "ParaRetipificacion", "Tipo: 07", "Subtipo: 027", last_day), "Comentarios: Confírmelo."],
        ),
        (
            "03",
            [
                *block("Retipificacion", "Tipo: 07", "Subtipo: 027", f"DescRetipificacion: {subtype}"),
                f"Comentarios: Se retipifica al subtipo 027: {subtype}.",
            ],
        ),
    ]
    assert [content(message) for message in communications] == [
        [*block("DatosInformacion", "NumExpedienteAcometida: A1", f"TipoComunicacion: {kind}", ours), *fields]
        for kind, fields in own
    ]
    assert content(closure) == [
        *block("DatosCierre", "NumExpedienteAcometida: A1", "Fecha: 2026-12-04", "Hora: 12:30:00", "Tipo: 07"),
        *block("DatosCierre", "Subtipo: 027", ours, "ResultadoReclamacion: 01", "DetalleResultado: 0270101"),
        *block("DatosCierre", "IndemnizacionAbonada: 1234.5", "NumExpedienteAnomaliaFraude: X1"),
        *("CodContrato: 4321", "Comentarios: Abonado."),
        *document,
    ]


def test_a_long_text_goes_whole_in_step_03(relevo):
    text = "palabra " * 74 + "final."
    relevo.act(Power.kind.start(relevo), "solicitar_informacion", tipo="03", texto=text)
    request = relevo.sent()[-1]
    assert (request["Comentarios"], request["DescPeticionInformacion"]) == (text, "palabra " * 30 + "palabra…")


@pytest.mark.parametrize(
    ("sender", "contract", "sent"),
    [(OLD, "1" * 12, "1" * 12), (NEW, "4321", None), (OLD, "C-1", None), (OLD, "1" * 13, None)],
)
def test_only_the_points_retailer_learns_its_contract(relevo, sender, contract, sent):
    supplied(relevo, 1)
    relevo.point(1).contratos.update(codigo=contract)
    relevo.receive(r1.reclamacion(sender, 1, 1))
    relevo.act(sender.id("R1", 1), "cerrar", resultado="02", texto="Es correcta.")
    assert relevo.sent()[-1]["CodContrato"] == sent


def test_an_electricity_rejection_lists_every_check_that_fails(relevo):
    relevo.power_points(99)
    wrong = r1.cliente(1, IdCliente={"TipoIdentificador": "NI", "Identificador": "98000001A"})
    (rejection,) = relevo.exchange(r1.reclamacion(INACTIVE, 1, 9, Cliente=wrong, VariablesDetalleReclamacion=None))
    causes = [
        ("70", "Comercializador inhabilitado"),
        ("01", "No existe Punto de Suministro asociado al CUPS"),
        ("36", "NIF-CIF Erróneo"),
        ("85", 'Falta campo obligatorio "número de factura"'),
    ]
    assert (rejection.kind, rejection.to) == ("02 RechazoReclamacion", INACTIVE.codigo)
    assert content(rejection) == [
        "FechaRechazo: 2026-12-03",
        *(
            f"Rechazo/{field}"
            for number, (code, text) in enumerate(causes, 1)
            for field in (f"Secuencial: {number}", f"CodigoMotivo: {code}", f"Comentarios: {text}")
        ),
    ]


def test_every_electricity_detail_can_be_sent(relevo):
    envelope = {"emisor": US, "destinatario": US, "proceso": "R1", "paso": "05", "secuencia": "01", "cups": ""}
    heading = cabecera_de_electricidad(**envelope, referencia=REFERENCE, ahora=timezone.now())
    closure = {"Fecha": "2026-12-03", "Hora": "10:00:00", "Tipo": "01", "Subtipo": "001", "ResultadoReclamacion": "01"}
    codes = DetalleResolucion.objects.filter(sector="electricidad").values_list("codigo", flat=True)
    for code in codes:
        facts = closure | {"CodigoReclamacionDistribuidora": "1", "DetalleResultado": detalle_en_el_esquema(code)}
        assert code.encode() in escribir("CierreReclamacion", heading, {"DatosCierre": facts, "Comentarios": "Hecho."})
    assert len(codes) == 453
    contact = {"PersonaDeContacto": "Portería", "Telefono": {"PrefijoPais": "34", "Numero": "600000000"}}
    Power.kind.start(relevo, tipo="03", subtipo="083", **r1.detalle(IBAN=IBAN, Contacto=contact))
    relevo.act(Power.id, "cerrar", resultado="01", texto="Devuelta.", detalle="0830101")
    assert relevo.sent()[-1]["DetalleResultado"].strip() == "0830101"
