"""The whole content of each outbound gas step, on a point of which everything is known.

A step must hold exactly the fields of its XSD that `expect` is given a value for. So an optional field whose fact is
known must be sent, and a field that no test has decided on fails.
"""

from functools import partial

import pytest
from lxml import etree

from atr.demo import datos
from atr.demo.mensajes import nuevo_titular, otro_titular, producto, referencia
from atr.formatos.estructura import estructura
from atr.nucleo import avisos
from atr.nucleo.catalogo import procesos
from maestras.tablas.codigos import Codigos
from tests.installation import CUR, OLD, TODAY, US
from tests.procesos.kinds import (
    BAJA,
    CUT,
    END_OF_CONTRACT,
    GAS_ALTA,
    HOLDER_SWITCH,
    MODIFICATION,
    PLAIN_SWITCH,
    RIPE,
    SWITCH,
    SWITCHES,
    fixed,
    for_each,
    products,
    transfer,
)

# Relevo has no such fact, or it does not arise in these cases.
NEVER = """canonircperiodicity conceptlist conceptnumber correctorlist defectlist interventionhourfrom
interventionhourto lectureperiodicity newoperationtype operationnum registerdoclist reqdescription singlenomination"""
ONLY_IF_GIVEN = """activationtype claimsubtype claimtype closingtype extrainfo interventiondate interventionhour
moreinformation newmodeffectdate productlist removallecture resultinspection resultreason updatereason"""
TABLES = {
    "result": "resultado_gas",
    "resultreason": "rechazo_gas",
    "closingtype": "cierre_gas",
    "activationtype": "activacion_gas",
    "informationtype": "informacion_gas",
    "resultinspection": "resultado_inspeccion",
    "supplystatus": "situacion_suministro",
    "servicestatus": "situacion_servicio",
}
OLD_CODE = "0999" + "7" * 20


def words(text):
    """From `name=value; name=value`."""
    return dict(pair.strip().split("=") for pair in text.split(";"))


POINT_COLUMNS = words(
    """portal=A; escalera=B; piso=3; puerta=C; caudal_diario=40; caudal_horario=7; presion_salida=0,05; gasinera=00;
    cae=ES00028GN001X; contador_digitos=5"""
)
CONTRACT_COLUMNS = {"codigo_contrato": OLD_CODE} | words(
    """titular_tipo_persona=F; titular_nacionalidad=PT; telefono2=600000002; telefono3=600000003; fax=910000004;
    correo=a@example.org; idioma=03; vivienda_habitual=N; contacto_nombre=Portería; contacto_telefono=600000005;
    titular_provincia=45; titular_municipio=1685; titular_codigo_postal=45001; titular_tipo_via=PLAZA;
    titular_calle=Propia; titular_numero=9; titular_portal=D; titular_escalera=E; titular_piso=1; titular_puerta=F"""
)
ADDRESS = words(
    """province=28; city=0796; zipcode=28011; streettype=CALLE; street=de la Muestra; streetnumber=2; portal=A;
    staircase=B; floor=3; door=C"""
)
HOME = words(
    """province=45; city=1685; zipcode=45001; streettype=PLAZA; street=Propia; streetnumber=9; portal=D; staircase=E;
    floor=1; door=F"""
)


def owner(address, prefix=""):
    return {f"{prefix}{name}owner": value for name, value in address.items()}


def block(address):
    names = list(address)
    return {name: address[name] for name in names[:3]} | {"street": {name: address[name] for name in names[3:]}}


def each(names, value):
    return dict.fromkeys(names.split(), value)


def toll(value):
    return each("tolltype finaltolltypegranted", value)


def flow(value):
    return each("reqqd qdgranted finalqdgranted", value)


def consumption(value):
    return each("reqestimatedqa clientyearlyconsumption finalclientyearlyconsumption", value)


def meter(reading, number="C00000001"):
    kind = words("countermodel=De membrana; countertype=G4; counterproperty=02; counterpressure=0.022")
    return kind | {"counternumber": number, "reallecture": str(reading)}


POINT = (
    ADDRESS
    | toll("R2")
    | flow("40")
    | consumption("8000")
    | each("reqqh qhgranted finalqhgranted", "7")
    | each("reqoutgoingpressure outgoingpressuregranted", "0.05")
    | {"addressPS": block(ADDRESS), "readingtype": "F", "counterlist": [meter(1234)]}
    | words(
        """netsituation=RED-DEMO-01; StatusPS=1; enservicio=S; gasusetype=01; gasstationtype=00; caecode=ES00028GN001X;
        telemetering=N; factmethod=2; lastinspectionsdate=2025-03-12; lastinspectionsresult=01; cnae=9820;
        protectedtype=1; essentialtype=0"""
    )
)
DOCUMENT = {"nationality": "PT", "documenttype": "01", "documentnum": datos.nif(1)}
HOLDER = (
    DOCUMENT
    | owner(HOME)
    | words(
        """titulartype=F; firstname=Martín; familyname1=Soler; familyname2=Ibáñez; telephone=600000001;
        telephone1=600000001; telephone2=600000002; telephone3=600000003; fax=910000004; email=a@example.org;
        language=03; regularaddress=N"""
    )
)
# Person 50, who gives all that the message has room for. Nothing of the last holder's may be left.
NEWCOMER_HOME = words("province=08; city=0193; zipcode=08001; streettype=CALLE; street=Nova; streetnumber=4")
NEWCOMER_FIELDS = otro_titular(50) | words("newtitulartype=F; newemail=b@example.org; newregularaddress=S")
NEWCOMER = (
    dict.fromkeys(HOLDER)
    | owner(NEWCOMER_HOME)
    | {"nationality": "ES", "documenttype": "01", "documentnum": datos.nif(50)}
    | words(
        """titulartype=F; firstname=Uxía; familyname1=Mesa; familyname2=Ferrer; telephone=600000050;
        telephone1=600000050; email=b@example.org; regularaddress=S"""
    )
)


def content(element):
    name = etree.QName(element).localname
    if name.endswith("list"):
        return [content(child) for child in element]
    return {etree.QName(child).localname: content(child) for child in element} if len(element) else element.text


class Exchange:
    """The messages of one request."""

    # The schemas that `expect` has gone through.
    checked = set()

    def __init__(self, relevo, kind, n, **fields):
        self.relevo, self.kind, self.n, self.id, self.today = relevo, kind, n, kind.id(n), TODAY
        relevo.go_to(TODAY)
        free = kind is GAS_ALTA
        columns = POINT_COLUMNS | {"contador_digitos": ""} if free else POINT_COLUMNS | CONTRACT_COLUMNS
        relevo.load_points(datos.punto_de_gas(1, "" if free else OLD.codigo, cups=datos.cups(n), **columns))
        relevo.receive(kind.message(n, **DOCUMENT | fields))
        if avisos.de(relevo.request(self.id)).keys() == {"mas_caudal"}:
            relevo.act(self.id, "aceptar")
        self.out = relevo.sent()
        self.code = relevo.request(self.id).codigo
        self.new_contract = US + self.code.zfill(20)
        self.facts = POINT | HOLDER | each("atr atrcode previousatrcode", OLD_CODE)
        self.facts |= {"reqcode": self.code, "cups": datos.cups(n), "comreferencenum": referencia(n)}
        self.facts |= {"reqdate": TODAY, "reqhour": "08:30:00"}

    def act(self, action, on=TODAY, **fields):
        self.today = on
        self.relevo.go_to(on)
        self.relevo.act(self.id, action, **fields)
        self.out = self.relevo.sent()

    def expect(self, step, to=None, number=None, **facts):
        number = number or self.kind.number
        message = self.out.one(step + number)
        self.out.remove(message)
        Exchange.checked.add(message.kind)
        now = each("responsedate visitdate", self.today) | each("responsehour visithour", "10:00:00")
        facts = dict.fromkeys(f"{NEVER} {ONLY_IF_GIVEN}".split()) | self.facts | now | facts
        for name, table in TABLES.items():
            facts.setdefault(f"{name}desc", facts.get(name) and Codigos().etiqueta(table, facts[name]))
        names = [field.nombre for field in estructura(message.kind).registro.hijos]
        heading, record = map(content, message.root)
        assert record == {name: facts[name] for name in names if facts[name] is not None}, message
        assert (message.to, heading) == (
            (to or self.kind.sender).codigo,
            {
                "dispatchingcode": "GML",
                "dispatchingcompany": US,
                "destinycompany": (to or self.kind.sender).codigo,
                "communicationsdate": self.today,
                "communicationshour": "10:00:00",
                "processcode": number,
                "messagetype": step,
            },
        )

    def product(self, position, kind, start, end=None, tolltype="R3", qd="50", qa="9000"):
        named = {"productcode": f"{self.code}{position:03d}", "producttype": kind, "producttolltype": tolltype}
        dates = {"productstartdate": start} | ({"productenddate": end} if end else {})
        return named | {"productqd": qd, "productqa": qa} | dates


def told_of_a_switch(switch, day, accepted, activated):
    switch.expect("A2", result="01", foreseentransferdate=day, **accepted)
    switch.expect("A2S", OLD, foreseentransferdate=day)
    switch.act("activar", RIPE, lectura=1234)
    switch.facts |= {"transfereffectivedate": day}
    done = {"result": "09", "activationtype": "002", "visitnumber": "0", "atrcode": switch.new_contract}
    switch.expect("A3", **done | activated)
    switch.expect("A3S", OLD)
    assert switch.out == []


def test_every_field_of_a_switch_with_products_and_a_new_holder(relevo):
    wanted = [producto(kind, "R3", productqd=50, productqa=9000) for kind in ("01", "04")]
    fields = nuevo_titular(50, newtitulartype="F") | products(*wanted) | fixed("2026-12-10") | {"cnae": "5610"}
    switch = Exchange(relevo, SWITCH, 1, **fields)
    listed = [switch.product(1, "01", "2026-12-10"), switch.product(2, "04", "2027-01-01", "2027-01-31")]
    both = {"updatereason": "01", "productlist": listed}
    told_of_a_switch(switch, "2026-12-10", both, both | NEWCOMER | {"cnae": "5610"})

    # The next switch hears of the products that it inherits.
    relevo.go_to(RIPE)
    out = relevo.exchange(OLD.cambio_simple(2, 1, documentnum=datos.nif(50)))
    assert (content(out.one("A202").root[1])["productlist"], out.one("A202")["tolltype"]) == (listed, "R3")


def test_every_field_of_a_plain_switch(relevo):
    switch = Exchange(relevo, PLAIN_SWITCH, 1, **fixed("2026-12-10"), essentialtype="2", protectedtype="0")
    told_of_a_switch(switch, "2026-12-10", {}, {"essentialtype": "2", "protectedtype": "0"})


def test_every_field_of_a_switch_with_a_new_holder_and_flow(relevo):
    more = {"newtelephone2": "600000051", "newlanguage": "02", "newfloor": "5"}
    fields = NEWCOMER_FIELDS | owner(NEWCOMER_HOME, "new") | more | fixed("2026-12-10")
    switch = Exchange(relevo, HOLDER_SWITCH, 1, motivo="03", newreqqd="55.5", **fields)
    switch.act("aceptar")
    both = {"updatereason": "03"} | flow("55.5")
    newcomer = NEWCOMER | {"telephone2": "600000051", "language": "02", "floorowner": "5"}
    told_of_a_switch(switch, "2026-12-10", both, both | newcomer)


def test_every_field_of_a_switch_that_reconnects_and_changes_the_meter(relevo):
    switch = Exchange(relevo, HOLDER_SWITCH, 1, **NEWCOMER_FIELDS)
    relevo.load_points({"cups": datos.cups(1), "sector": "gas", "estado": "suspendido_impago"})
    switch.out = relevo.sent()
    moved = {"interventiondate": "2026-12-09", "extrainfo": "Nueva fecha prevista: 09/12/2026"}
    switch.expect("A25", informationtype="060", visitnumber="0", **moved)
    inspection = {"fecha_inspeccion": "2026-12-15", "resultado_inspeccion": "02"}
    switch.act("activar", RIPE, lectura=3, tipo_lectura="E", lectura_retirado=1234, **datos.contador(2) | inspection)
    switch.facts |= {"transfereffectivedate": RIPE, "readingtype": "E"}
    meters = [meter(3, "C00000002"), meter(1234)]
    done = words("result=09; updatereason=01; activationtype=001; visitnumber=1; lastinspectionsresult=02")
    done |= {"interventiondate": RIPE, "lastinspectionsdate": "2026-12-15", "atrcode": switch.new_contract}
    # With no address of their own, the holder has the supply's.
    switch.expect("A3", counterlist=meters, **NEWCOMER | owner(ADDRESS) | done)
    switch.expect("A3S", OLD, counterlist=meters[::-1])


def test_every_field_of_a_modification(relevo):
    terms = {"newtolltype": "R3", "newreqqd": 55, "newreqestimatedqa": 9000, "newfax": "910000050", "newcnae": "5610"}
    fields = NEWCOMER_FIELDS | owner(NEWCOMER_HOME, "new") | terms | fixed("2026-12-10")
    change = Exchange(relevo, MODIFICATION, 1, motivo="23", **fields)
    change.act("aceptar")
    change.facts |= {"updatereason": "23"} | toll("R3") | flow("55") | consumption("9000")
    change.expect("A2", result="01", foreseentransferdate="2026-12-10")
    change.act("activar", RIPE, lectura=1234, tipo_lectura="estimada")
    done = {"fax": "910000050", "cnae": "5610", "atrcode": change.new_contract, "extrainfo": "La lectura es estimada."}
    change.expect("A3", result="09", transfereffectivedate="2026-12-10", **NEWCOMER | done)


def test_every_field_of_an_alta(relevo):
    asked = words(
        """firstname=Martín; familyname1=Soler; familyname2=Ibáñez; titulartype=F; tolltype=R3; reqqh=9; cnae=5610;
        reqoutgoingpressure=0.1; gasstationtype=02; factmethod=1; telemetering=S; essentialtype=2; protectedtype=0"""
    )
    alta = Exchange(relevo, GAS_ALTA, 1, **asked | products(producto("01", "R3", productqd=50, productqa=9000)))
    alta.facts |= asked | toll("R3") | flow("50") | consumption("9000") | each("qhgranted finalqhgranted", "9")
    listed = [alta.product(1, "01", "2026-12-10")]
    alta.expect("A2", result="01", foreseentransferdate="2026-12-10", outgoingpressuregranted="0.1", productlist=listed)
    alta.act("activar", RIPE, fecha="2026-12-15", hora="08:15", lectura=1234, **datos.contador(1))
    done = words("result=09; activationtype=001; interventiondate=2026-12-15; interventionhour=08:15:00; visitnumber=1")
    alta.expect("A3", atr=alta.new_contract, productlist=[alta.product(1, "01", "2026-12-15")], **done)


@pytest.mark.parametrize(("reason", "field_work"), [("01", "001"), ("09", "002")])
def test_every_field_of_a_baja(relevo, reason, field_work):
    relevo.configure(revision_manual=["A1_04"])
    baja = Exchange(relevo, BAJA, 1, motivo=reason, **fixed("2026-12-04", "reqcanceldate"))
    baja.act("aceptar")
    baja.expect("A2", result="01", cancelreason=reason, foreseentransferdate="2026-12-15", newmodeffectdate="16")
    baja.act("activar", RIPE, lectura=1234)
    baja.expect("A3", result="09", activationtype=field_work, moreinformation="N", transfereffectivedate=RIPE)


def test_every_field_of_a_cut_and_of_other_work_orders(relevo):
    new_meter = {"lectura": 3, "lectura_retirado": 1234} | datos.contador(2)
    two_meters = {"counterchange": "S", "removallecture": "1234", "counterlist": [meter(3, "C00000002"), meter(1234)]}
    closed = {"servicestatus": "99"}
    orders = [
        (
            "A10011",
            "15",
            {"lectura": 1234, "hora": "09:30"},
            closed | {"supplystatus": "05", "interventionhour": "09:30:00"},
        ),
        ("A10004", "10", new_meter, two_meters),
        ("A10003", "10", {"lectura": 1234}, closed | {"supplystatus": "04", "removallecture": "1234"}),
        ("A10009", "10", {"resultado_inspeccion": "02"}, {"resultinspection": "02", "counterlist": None}),
        ("A20006", "10", {}, {"activationtype": "002", "visitnumber": "0", "counterlist": None}),
    ]
    for n, (operation, day, typed, told) in enumerate(orders, 1):
        order = Exchange(relevo, CUT, n, operacion=operation)
        order.facts |= {"operationtype": operation, "srcode": order.code}
        order.expect("A2", result="01", extrainfo=f"Fecha prevista: {day}/12/2026")
        order.act("activar", RIPE, **typed)
        usual = words("result=09; closingtype=002; visitnumber=1; counterchange=N; supplystatus=02; servicestatus=00")
        order.expect("A3", interventiondate=RIPE, **usual | told)


def test_every_field_of_a_transfer(relevo):
    for n, ending in enumerate(("activar", "rechazar_en_campo"), 1):
        baja = Exchange(relevo, END_OF_CONTRACT, n, contactphonenumber="600000099")
        code = transfer(n).codigo
        people = words(
            """contactname=Portería; contacttelephone1=600000099; contacttelephone2=600000005;
            contactemail=a@example.org"""
        )
        left_out = ("telephone", "fax", "regularaddress", *owner(HOME))
        client = {name: value for name, value in HOLDER.items() if name not in left_out}
        offer = words(f"transferreason=01; reqtransferdate={RIPE}; suspbajaimpagoencurso=N; typefiscaladdress=F")
        offer |= {"contact": people, "client": client, "address": block(HOME), "reqhour": "10:00:00"}
        baja.expect("A13", CUR, "50", reqcode=code, **offer)
        relevo.receive(CUR.respuesta_al_traspaso(code, n, comreferencenum="0042"))
        if ending == "activar":
            baja.id = transfer(n).identificador
            baja.act("activar", RIPE, lectura=1234)
            done = {"reqcode": code, "transfereffectivedate": RIPE}
            baja.expect("A15", CUR, "50", result="09", comreferencenum="0042", atrcode=US + code.zfill(20), **done)
            baja.expect("A15S", OLD, "50", **done)
            # The contract is no longer its retailer's.
            baja.expect(
                "A4", result="13", resultreason="R83", **each("titulartype cnae protectedtype essentialtype", None)
            )
        else:
            baja.act(ending, motivo="R70", texto="No procede")
            annulled = {"annulmentreqcode": code, "annulmentcomreferencenum": "0042", "annulmentreason": "039"}
            baja.expect("A2", CUR, "19", reqcode=code, result="01", **annulled)


ECHOED = {
    "A1_41": {"updatereason": "01"},
    "A1_05": {"updatereason": "01"},
    "A1_04": {"cancelreason": "01"},
    "A1_44": {"operationtype": "A10011", "supplystatus": "02", "servicestatus": "00", "interventiontype": "03"},
}


@for_each(*SWITCHES, MODIFICATION, GAS_ALTA, BAJA, CUT)
def test_every_field_of_a_rejection_an_incidence_a_rejection_in_the_field_and_an_annulment(relevo, kind):
    relevo.configure(revision_manual=[kind.code])
    rejected, failed, annulled = (Exchange(relevo, kind, n, titulartype="F") for n in (11, 12, 13))
    for request in (rejected, failed, annulled):
        request.facts |= ECHOED.get(kind.code, {})

    # A rejected retailer learns nothing of the point.
    rejected.facts |= dict.fromkeys((*POINT, "foreseentransferdate", "srcode"))
    rejected.act("rechazar", motivo="R77", texto="Uno & <dos>")
    rejected.expect("A2", result="05", resultreason="R77", extrainfo="Uno & <dos>")
    assert rejected.out == []

    failed.act("aceptar")
    if kind is not PLAIN_SWITCH:
        failed.act("abrir_incidencia", RIPE, motivo="031", texto="Nadie", fecha="2026-12-17")
        failed.expect("A25", informationtype="031", visitnumber="1", extrainfo="Nadie", interventiondate="2026-12-17")
    failed.act("rechazar_en_campo", RIPE, motivo="R84", tipo_cierre="028", texto="No abre")
    failed.facts |= {"result": "13", "resultreason": "R84", "counterlist": None, "counterchange": None}
    failed.expect("A4", closingtype="028", visitnumber="1", extrainfo="No abre")
    if kind in SWITCHES:
        failed.expect("A4S", OLD)
    assert failed.out == []

    annulled.act("aceptar")
    relevo.receive(kind.annulment(13))
    annulled.act("aprobar_anulacion", texto="Hecho")
    annulled.facts |= {"result": "01", "annulmentreason": kind.annulment_reason}
    own = {
        "reqcode": relevo.request(kind.annulment_id(13)).codigo,
        "reqcodetoanul": annulled.code,
        "extrainfo": "Hecho",
    }
    annulled.expect("A2", number="46" if kind is CUT else "03", **own)
    if kind in SWITCHES:
        annulled.expect("A2S", OLD, "03")
    assert annulled.out == []


# For each process, the test of a request that goes well, and the kind whose other endings have its other messages.
STORIES = {
    "A1_42": (test_every_field_of_a_switch_with_products_and_a_new_holder, SWITCH),
    "A1_02": (test_every_field_of_a_plain_switch, PLAIN_SWITCH),
    "A1_41": (test_every_field_of_a_switch_with_a_new_holder_and_flow, HOLDER_SWITCH),
    "A1_05": (test_every_field_of_a_modification, MODIFICATION),
    "A1_38": (test_every_field_of_an_alta, GAS_ALTA),
    "A1_04": (partial(test_every_field_of_a_baja, reason="01", field_work="001"), BAJA),
    "A1_44": (test_every_field_of_a_cut_and_of_other_work_orders, CUT),
    "A13_50": (test_every_field_of_a_transfer, None),
    "A1_03": (None, SWITCH),
    "A1_46": (None, CUT),
}


# A claim's messages are tested with claims.
@pytest.mark.parametrize("code", [code for code, one in procesos().items() if one.SECTOR == "gas" and code != "A1_48"])
def test_no_gas_step_is_left_out(relevo, code):
    Exchange.checked.clear()
    goes_well, kind = STORIES[code]
    if goes_well:
        goes_well(relevo)
    if kind:
        test_every_field_of_a_rejection_an_incidence_a_rejection_in_the_field_and_an_annulment(relevo, kind)
    assert set(procesos()[code].ENVIA) <= Exchange.checked


def test_no_label_that_goes_beside_a_code_has_template_text(relevo):
    for table in set(TABLES.values()) - {"rechazo_gas"}:
        labels = [Codigos().etiqueta(table, code) for code, _ in Codigos().opciones(table)]
        assert [label for label in labels if not label or "@" in label or "xxx" in label.lower()] == []
