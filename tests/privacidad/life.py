"""A few years of an installation in which a holder, a claimant and a stranger use every feature, and then leave."""

import zipfile
import zlib
from io import BytesIO

from django.apps import apps
from django.core.files.base import ContentFile

from atr.buzon import carpetas, salida
from atr.demo import datos
from atr.models import Mensaje
from atr.servicios import adjuntos, operaciones
from atr.servicios.llamadas import anotar_llamada
from maestras.models import Agente
from tests.installation import CLERK, NEW

LEAVER, SUCCESSOR, NEIGHBOUR, STRANGER, CLAIMANT = (datos.nif(number) for number in (1, 2, 3, 500, 600))
IBAN = "ES9121000418450200051332"
OF_THE_LEAVER = [LEAVER, "Zubizarreta", "Eustaquia", "655443322", "zubi@example.org", "Traspatio", "su perro", IBAN]
OF_THE_OTHERS = [STRANGER, CLAIMANT, "Quintanar", "677889900", "huele a gas", "Valdemoro", "688112233"]
OF_THOSE_WHO_STAY = [SUCCESSOR, NEIGHBOUR, "Urdaneta", "Vecinez"]
SWITCH, CLAIM, HANDOVER = NEW.id("A1_42", 1), NEW.id("A1_48", 4), NEW.id("A1_05", 5)
LATER = "2033-06-01"


def one_file(first, *others):
    """Gas messages of one kind, as the records of one file."""
    end = first.rindex(b"</sctdapplication>")
    records = (other[other.index(b"</heading>") + 10 : other.rindex(b"</sctdapplication>")] for other in others)
    return b"".join([first[:end], *records, first[end:]])


def drop(relevo, name, content):
    (carpetas.ruta(carpetas.ENTRADA) / name).write_bytes(content)
    relevo.sent()


def zipped(**files):
    with zipfile.ZipFile(archive := BytesIO(), "w", zipfile.ZIP_DEFLATED) as opened:
        for name, content in files.items():
            opened.writestr(f"{name}.xml", content)
    return archive.getvalue()


def live(relevo):
    """Returns the file with the leaver's switch, and the neighbour's."""
    who = {"titular_nombre": "Eustaquia", "titular_apellido1": "Zubizarreta", "correo": "zubi@example.org"}
    home = {f"titular_{column}": value for column, value in datos.direccion(9).items()} | {"titular_calle": "Traspatio"}
    relevo.gas_points(1, **who, **home)
    relevo.gas_points(1, **who, telefono="655443322", **home)
    relevo.gas_points(3, titular_apellido1="Vecinez")
    Agente.objects.filter(codigo=NEW.codigo).update(agrupar=True)
    switches = one_file(NEW.cambio(1, 1, extrainfo="Cuidado con su perro"), NEW.cambio(3, 3))
    drop(relevo, "cambios.xml", switches)
    drop(relevo, "otra-vez.zip", zipped(cambios=switches, ajeno=NEW.cambio(2, 3, documentnum=STRANGER)))
    drop(relevo, f"{LEAVER}.xml", NEW.cambio(7, 1, extrainfo="su perro").replace(b"date>05<", b"date>55<"))
    relevo.deliver(NEW.cambio(8, 1).decode().replace("UTF-8", "UTF-16").encode("utf-16")[:-60])
    switch = relevo.request(SWITCH)
    salida.reenviar(Mensaje.objects.get(solicitud=switch, paso="A2").pk, actor=CLERK)
    operaciones.escribir_nota(switch.pk, "La señora Zubizarreta ata a su perro", actor=CLERK)
    adjuntos.adjuntar(switch.pk, ContentFile(b"Contrato de Eustaquia", "Zubizarreta.txt"), actor=CLERK)
    anotar_llamada(relevo.point(1), "Eustaquia pregunta por su perro", actor=CLERK)
    relevo.act(SWITCH, "abrir_incidencia", motivo="031", texto="No abre por su perro")
    relevo.sent()
    contact = {"contactname": "Eustaquia", "contacttelephone1": "655443322"}
    relevo.exchange(NEW.respuesta_a_incidencia("42", 1, 1, contact=contact))
    relevo.act(SWITCH, "cerrar_incidencia")
    relevo.act(SWITCH, "citar", fecha="2026-12-15", confirmar="S")
    relevo.go_to("2026-12-15")
    relevo.act(SWITCH, "activar", lectura="100")
    relevo.act(NEW.id("A1_42", 3), "activar", lectura="100")
    relevo.sent()
    claimer = {"claimerid": {"claimerdocumenttype": "01", "claimerdocumentnum": LEAVER}}
    claimer["claimername"] = {"claimerfirstname": "Eustaquia", "claimerlastname": "Zubizarreta"}
    relevo.exchange(NEW.reclamacion(4, 1, claimer=claimer, extrainfo=f"Devuélvanlo a {IBAN}, por su perro"))
    relevo.act(CLAIM, "cerrar", resultado="02", texto="La culpa es de su perro")
    for point, person in (
        (3, {"nombre": "Ana Quintanar", "documento": CLAIMANT, "telefono": "677889900"}),
        (1, {"nombre": "Luis Valdemoro", "telefono": "688112233"}),
    ):
        fields = {"subtipo": "001", "texto": "Dice que huele a gas", **person}
        claim = str(operaciones.iniciar("RD", datos.cups(point), fields, actor=CLERK))
        relevo.act(claim, "cerrar", resultado="02", texto="Ya no huele a gas")
    relevo.go_to("2026-12-16")
    relevo.exchange(NEW.modificacion(5, 1, newfamilyname1="Urdaneta"))
    note = f"Urdaneta compra el piso a Zubizarreta ({LEAVER[:8]}-{LEAVER[8]}, 655 44 33 22)"
    operaciones.escribir_nota(relevo.request(HANDOVER).pk, note, actor=CLERK)
    relevo.go_to("2027-01-12")
    relevo.act(HANDOVER, "activar", lectura="120")
    relevo.sent()
    relevo.go_to("2027-01-13")
    anotar_llamada(relevo.point(1), "Urdaneta recibe cartas de Zubizarreta", actor=CLERK)
    return switches


def expire(relevo):
    relevo.configure(anos_de_conservacion=6)
    relevo.go_to(LATER)


def unpacked(content):
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(BytesIO(content)) as archive:
        return b" ".join([*map(str.encode, archive.namelist()), *map(archive.read, archive.namelist())])


def everything(folder):
    """{place: bytes} of every table and every file, uncompressed."""
    places = {
        path.name: path.name.encode() + unpacked(path.read_bytes()) for path in folder.rglob("*") if path.is_file()
    }
    for model in apps.get_models():
        for row in () if model._meta.proxy else model._base_manager.values():
            for column, value in row.items():
                value = zlib.decompress(value) if column == "comprimido" and value else value
                value = bytes(value) if isinstance(value, bytes | memoryview) else str(value).encode()
                places.setdefault(f"{model._meta.label}.{column}", bytearray()).extend(value + b" ")
    return places


def found(words, places):
    """{word: where}, whatever its case, and in UTF-16 too."""
    places = {place: content.replace(b"\0", b"").lower() for place, content in places.items()}
    hits = {word: sorted(place for place in places if word.lower().encode() in places[place]) for word in words}
    return {word: where for word, where in hits.items() if where}
