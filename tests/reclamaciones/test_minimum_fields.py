"""The minimum fields of every subtype, and that a message can carry them."""

import pytest

from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from atr.formatos.estructura import estructura
from atr.models import Solicitud
from reclamaciones.campos_minimos import NOMBRES
from reclamaciones.models import Subtipo
from reclamaciones.sectores import POR_SECTOR
from tests.installation import OLD
from tests.procesos.kinds import POWER_CLAIM, reason
from tests.reclamaciones.sectors import IBAN, Gas, Power, both
from tests.reclamaciones.test_reception import CLIENT, EVERYTHING, references

# Type-subtype, and its fields.
GAS = """
01-001: contact cups day document name phone text treatment
01-002 02-006 01-038: cups document name text
02-003 02-005 09-051 09-052: cups document name phone text
02-004: amount cups day document name phone text
02-007 02-009 02-010 02-011 02-012 02-040 02-068: cups document invoice name text
02-008: charge cups document invoice name text
03-013: cups document request text
03-014: contact cups document iban name phone
03-015 03-035 03-058 03-059 03-060 03-061 03-062 03-063 03-064 03-065: cups request
03-071 03-072 03-080 03-081: cups request
04-018 04-019: connection name phone text
05-021: amount cups since text until
05-022 02-046 02-049: cups since text until
05-023: claim cups text
06-024: contact place since text until
06-025: contact phone since text until
06-026: place text
07-027 07-028 02-037 03-045: cups text
07-029 01-070: claim text
07-030 07-031: connection text
07-032 03-048: cups request text
08-033: amount cups document name phone
03-034 03-066: cups request term
02-036: cups document invoice name read_on reading text
09-050: cups invoice text
09-053 02-067: contact cups phone text
09-054: cups day name phone text
02-057: document fraud name text
03-074: claim cups request
02-101 02-102 02-103 02-104 02-105 03-106 03-107 03-108 02-109 02-110:
03-111 03-112 03-113:
"""
POWER = """
01-001: contact cups day document name phone text treatment
01-002 02-006 01-038: cups document name text
02-003: cups document fault name phone text
02-004: amount cups day document name phone text
02-005 02-073: cups document name phone text
02-007 02-009 02-010 02-011 02-012 02-040: cups document invoice name text
02-008: charge cups document invoice name text
03-013: cups document request text
03-014 03-083: contact cups document iban name phone
03-015 03-035 03-058 03-059 03-060 03-061 03-062 03-063 03-064 03-065: cups request
03-071 03-072 03-078 03-080 03-081: cups request
04-018 04-019: connection name phone text
05-020 05-022 05-039 02-046 02-049: cups since text until
05-021: amount cups since text until
05-023: claim cups text
06-024: contact place since text until
06-025: contact phone since text until
06-026: place text
07-027 07-028 02-037 03-045: cups text
07-029 01-070: claim text
07-030 07-031: connection text
07-032 03-048: cups request text
03-034 03-066: cups request term
02-036: cups document invoice name read_on reading text
06-041: contact phone place text
06-042: contact cups document phone text
06-043 06-044 02-067: contact cups phone text
02-047 02-069: cups invoice text
02-057 03-082: document fraud name text
03-074: claim cups request
02-075: cups document invoice name solar text
03-076: connection contact cups document enquiry name phone text
03-077: cau cups request
03-079: cups document name
"""
CONTACT = {"PersonaDeContacto": "Portería", "Telefono": {"PrefijoPais": "34", "Numero": "600000000"}}
PLACE = {"DesUbicacionIncidencia": "Acera", "Provincia": "28", "Municipio": "28079"}
# Each field's key, its place in a gas reference, and its place and a value in an electricity detail.
FIELDS = {
    "cups": ("cups",),
    "text": ("comentarios",),
    "document": ("nif_cliente",),
    "name": ("nombre_cliente",),
    "phone": ("telefono_contacto", "contact", "Contacto", CONTACT),
    "contact": ("persona_de_contacto", "contact", "Contacto", CONTACT),
    "day": ("fecha_incidente", "incident", "FechaIncidente", "2026-11-01"),
    "treatment": ("tipo_atencion_incorrecta", "wrongattentiontype", "TipoDeAtencionIncorrecta", "01"),
    "amount": ("importe_reclamado", "claimedcompensation", "ImporteReclamado", "5"),
    "invoice": ("num_fact", "invoicenumber", "NumFacturaATR", "F1"),
    "charge": ("tipo_concepto_facturado", "conceptfacturation", "TipoConceptoFacturado", "01"),
    "request": ("codigo_de_solicitud", "comreferencenum", "CodigoSolicitud", "1"),
    "iban": ("cta_banco", "iban", "IBAN", IBAN),
    "connection": ("sol_nuevos_suministro", "nnssexpedient", "NumExpedienteAcometida", "A1"),
    "since": ("fecha_desde", "incidentperiod", "FechaDesde", "2026-11-01"),
    "until": ("fecha_hasta", "incidentperiod", "FechaHasta", "2026-11-02"),
    "claim": ("cod_reclam_anterior", "targetclaimcomreferencenum", "CodigoSolicitudReclamacion", "2"),
    "place": ("ubicacion_incidencia", "incidentlocation", "UbicacionIncidencia", PLACE),
    "term": ("concepto_contratacion", "conceptcontract", "ParametroContratacion", "01"),
    "reading": ("lectura", "reading", "LecturasAportadas", Power.readings),
    "read_on": ("fecha_de_lectura", "reading", "FechaLectura", "2026-11-30"),
    "fraud": ("numero_expediente_fraude", "fraudrecordnum", "NumExpedienteFraude", "X1"),
    "fault": ("codigo_incidencia", None, "CodigoIncidencia", "01"),
    "cau": ("cau", None, "CAU", datos.cups(1) + "0FA001"),
    "solar": ("disconformidad_autoconsumo", None, "DisconformidadAutoconsumo", {"TipoDisconformidadAutoconsumo": "01"}),
    "enquiry": ("motivo_consulta", None, "MotivoConsulta", "02"),
}


def pinned(sector):
    rows = (line.split(":") for line in (GAS if sector is Gas else POWER).strip().splitlines())
    return {tuple(code.split("-")): fields.split() for codes, fields in rows for code in codes.split()}


def only_with(sector, n, kind, subtype, fields):
    """A claim that carries those fields, and what the XSD ties to them."""
    places = [FIELDS[field][1:] for field in fields if len(FIELDS[field]) > 1]
    named, text = {"document", "name"} & set(fields), "Texto." if "text" in fields else None
    if sector is Gas:
        block = {place[0]: EVERYTHING[place[0]] for place in places} | ({"client": CLIENT} if named else {})
        own = references(block) if block else {"claimreferencelist": None}
        own |= {"claimtype": kind, "claimsubtype": subtype, "claimer": None, "extrainfo": text}
        return OLD.reclamacion(n, 1, cups=datos.cups(1) if "cups" in fields else None, **own)
    own = r1.detalle(**{place[1]: place[2] for place in places}) if places else {"VariablesDetalleReclamacion": None}
    own |= {"Cliente": r1.cliente(1) if named else None, "Comentarios": text}
    return r1.reclamacion(OLD, n, 1 if "cups" in fields else None, tipo=kind, subtipo=subtype, **own)


def table(sector):
    return Subtipo.objects.filter(sector="gas" if sector is Gas else "electricidad").select_related("tipo")


@both
def test_the_minimum_fields_of_every_subtype_are_these(relevo, sector):
    stored = {(row.tipo.codigo, row.codigo): set(row.campos_minimos) for row in table(sector)}
    assert stored == {codes: {FIELDS[field][0] for field in fields} for codes, fields in pinned(sector).items()}


@both
def test_every_subtype_can_be_satisfied(relevo, sector):
    sector.kind.load(relevo, 1)
    subtypes = pinned(sector)
    relevo.receive(*(only_with(sector, n, *codes, subtypes[codes]) for n, codes in enumerate(subtypes)))
    assert set(Solicitud.objects.values_list("tipo", "estado")) == {(code, "aceptada") for _, code in subtypes}


@both
def test_no_field_is_taken_for_another(relevo, sector):
    sector.kind.load(relevo, 1)
    fields = sorted({field for needed in pinned(sector).values() for field in needed})
    table(sector).filter(codigo="009").update(campos_minimos=[FIELDS[field][0] for field in fields])
    relevo.receive(*(only_with(sector, n, "02", "009", [field]) for n, field in enumerate(fields)))
    tied = [{"document", "name"}, {"phone", "contact"}]
    tied += [{"since", "until"}, {"reading", "read_on"}] if sector is Gas else []
    for n, field in enumerate(fields):
        found = next((group for group in tied if field in group), {field})
        # An earlier claim may come in either of gas's fields.
        found = found | ({"claim"} if (sector, field) == (Gas, "request") else set())
        # Only one kind of enquiry needs it.
        found |= {"connection"} if sector is Power and field != "enquiry" else set()
        missing = [NOMBRES[FIELDS[other][0]] for other in fields if other not in found]
        assert relevo.request(sector.kind.id(n)).caso.faltan_para("009") == missing, field


@pytest.mark.parametrize("sector", POR_SECTOR)
def test_every_place_where_a_field_is_looked_for_is_in_a_schema(sector):
    claim = POR_SECTOR[sector]

    def exists(route, message):
        place = estructura(message.partition("/")[0]).registro
        for name in route.split("/"):
            place = place and place.hijo(name)
        return place

    routes = {route for field in claim.PEDIDO.CAMPOS.values() for route in field.rutas} - {"CUPS"}
    assert [
        route for route in routes if not any(exists(route, one) for one in (claim.MENSAJE, *claim.SEGUIMIENTOS))
    ] == []


def test_only_an_enquiry_about_a_connection_needs_its_file(relevo):
    for n, enquiry in enumerate(("01", "02"), 1):
        POWER_CLAIM.start(relevo, n, tipo="03", subtipo="076", **r1.detalle(Contacto=CONTACT, MotivoConsulta=enquiry))
    POWER_CLAIM.start(relevo, 3, tipo="03", subtipo="076", **r1.detalle(Contacto=CONTACT))
    assert list(map(reason, relevo.sent())) == [None, "85", "85"]


def test_retipifying_never_needs_what_step_04_cannot_carry(relevo):
    POWER_CLAIM.start(relevo)
    relevo.receive(Power.answer(**r1.para_retipificar(Contacto=CONTACT)))
    relevo.act(Power.id, "retipificar", subtipo="076")
    assert relevo.request(Power.id).caso.clasificacion == ("03", "076")


@both
def test_retipifying_settles_a_plain_request_whose_data_the_new_subtype_needed(relevo, sector):
    claim = sector.kind.start(relevo)
    relevo.act(claim, "solicitar_informacion", tipo="02", texto="Un teléfono.")
    relevo.receive(sector.answer(**sector.variable("01", "600000000"), **({"clase": "01"} if sector is Gas else {})))
    relevo.act(claim, "retipificar", subtipo="005")
    assert (relevo.state(claim), bool(relevo.request(claim).caso.peticiones().last().saldada_el)) == ("aceptada", True)
