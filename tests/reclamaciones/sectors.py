"""The same claim in each sector, so that a rule of the shared flowchart is tested once for both."""

import pytest
from lxml import etree

from atr.buzon import carpetas
from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from atr.servicios.desde_tabla import ejecutar_por_nombre
from tests.installation import CLERK, OLD
from tests.procesos.kinds import CLAIM, POWER_CLAIM

IBAN, ZEROS = "ES9121000418450200051332", "ES0000000000000000000000"
LINK = "https://example.org/a.pdf"


class Gas:
    kind, id, closure, result = CLAIM, CLAIM.id(), "A348", "result"
    reading = {
        "claimreferencelist": {"claimreference": {"reading": {"readingdate": "2026-11-30", "readingvalue": "7"}}}
    }
    document = {"registerdoclist": {"registerdoc": {"date": "2026-12-01", "doctype": "01", "url": LINK}}}

    @staticmethod
    def answer(text="Adjuntamos los datos.", point=None, sender=OLD, **fields):
        return sender.informacion_de_reclamacion(1, extrainfo=text, cups=point and datos.cups(point), **fields)

    @staticmethod
    def variable(code, value):
        variable = {"moreinformationtype": "02", "variabletype": code, "variablevalue": value}
        return {"variableinflist": {"variableinf": variable}}

    @staticmethod
    def without_cups(ref=1):
        earlier = {"claimreference": {"targetclaimcomreferencenum": "2"}}
        return OLD.reclamacion(ref, 1, cups=None, claimtype="07", claimsubtype="029", claimreferencelist=earlier)

    @staticmethod
    def limited(day):
        return {"legallimitdate": day}


class Power:
    kind, id, closure, result = POWER_CLAIM, POWER_CLAIM.id(), "05 CierreReclamacion", "ResultadoReclamacion"
    readings = {"LecturaAportada": {"Integrador": "AE", "CodigoPeriodoDH": "91", "LecturaPropuesta": "0000000007.00"}}
    reading = r1.para_retipificar(FechaLectura="2026-11-30", LecturasAportadas=readings)
    document = {"RegistrosDocumento": {"RegistroDoc": {"TipoDocAportado": "06", "DireccionUrl": LINK}}}

    @staticmethod
    def answer(text="Adjuntamos los datos.", point=None, sender=OLD, **blocks):
        return r1.informacion(sender, 1, point, Comentarios=text, **blocks)

    @staticmethod
    def variable(code, value):
        variable = {"TipoInformacion": "02", "Variable": code, "Valor": value}
        return {"VariablesAportacionInformacion": {"VariableAportacionInformacion": variable}}

    @staticmethod
    def without_cups(ref=1):
        return r1.reclamacion(OLD, ref, None, tipo="07", subtipo="029", **r1.detalle(CodigoSolicitudReclamacion="2"))

    @staticmethod
    def limited(day):
        return {"DatosSolicitud": {"FechaLimite": day}}


both = pytest.mark.parametrize("sector", [Gas, Power], ids=["gas", "power"])


def supplied(relevo, *numbers, watts=4600, **columns):
    """Electricity points in service with OLD."""
    powers = {f"potencia_p{period}": watts for period in range(1, 3 if watts <= 15_000 else 7)}
    contract = {"estado": "en_servicio", "comercializador": OLD.codigo, "titular_documento": datos.nif(1)}
    relevo.power_points(*numbers, **contract, tarifa="018" if watts <= 15_000 else "019", **powers, **columns)


def complain(point, **fields):
    """A consumer's own claim, on that point or on none. Returns its ID."""
    fields = {"subtipo": "001", "texto": "El técnico no vino."} | fields
    return str(ejecutar_por_nombre(datos.cups(point) if point else "ninguno", "RD", fields, actor=CLERK))


def empty_the_outbox():
    for file in carpetas.ruta(carpetas.SALIDA).glob("*/*"):
        file.unlink()


def collect(relevo):
    """A transport takes all that is pending, and a round sees that it has gone."""
    relevo.sent()
    empty_the_outbox()
    relevo.sent()


def unasked(sector, **fields):
    """A follow-up on the retailer's own initiative, where the sector's message can say so."""
    return sector.answer(**fields, **({"clase": "01"} if sector is Gas else {}))


def content(message):
    """Every value of a message in order, header aside, as "block/field: text"."""

    def leaves(element, path):
        for child in element:
            name = path + etree.QName(child).localname
            yield from leaves(child, name + "/") if len(child) else [f"{name}: {child.text}"]

    return list(leaves(message.root[1], ""))


def header(message):
    return [child.text for child in message.root[0]]
