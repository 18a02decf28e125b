"""Households in service, and short ways to talk about their requests. Request `n` is about point `n`."""

from lxml import etree

from atr.demo import datos
from atr.models import Solicitud
from atr.servicios import operaciones
from tests.installation import CLERK, CUR, NEW, OLD

LAST_READ, NEXT_DAY = "2026-11-14", "2026-12-04"
A3, C1, C2, M1 = NEW.id("A3", 1), NEW.id("C1", 1), NEW.id("C2", 1), OLD.id("M1", 1)
B1, SECOND = OLD.id("B1", 1), OLD.id("B1", 2)
# After 5 working days, after 15, and two months after the first.
NOTICE, END, TWO_MONTHS = "2026-12-14", "2026-12-29", "2027-02-14"
TEMPORARY = {"tipo_contrato": "02", "contrato_hasta": "2026-12-10"}
PHONE = {"PrefijoPais": "34", "Numero": "600000000"}
SUSPENDED = {"estado": "suspendido_impago"}
NO_METER = dict.fromkeys(datos.contador_electrico(1), "")
THREE_PHASE = {"tarifa": "019", "potencias": (20_000,) * 6}
CAU = {"CAU": datos.cups(1) + "0FA000", "TipoAutoconsumo": "12", "TipoSubseccion": "21"}
GENERATOR = {"PotInstaladaGen": 4000, "TipoInstalacion": "01", "EsquemaMedida": "A"}
SOLAR = {
    "autoconsumo_cau": CAU["CAU"],
    "autoconsumo_tipo": "12",
    "autoconsumo_subseccion": "21",
    "autoconsumo_tecnologia": "b11",
    "autoconsumo_potencia": 4000,
    "autoconsumo_tipo_instalacion": "01",
    "autoconsumo_esquema_medida": "A",
}
CONTRACT = "Contrato[IdContrato[CodContrato=7700000001]]"
ESSENTIAL_SUPPLY, VULNERABLE = {"esencial": "01"}, {"bono_social": "S"}
BOTH = [NEW.codigo, OLD.codigo]
SAME, UNEVEN = {"potencias": (4600, 4600)}, {"potencias": (5000, 5500)}
# A self-reading that passes.
GOOD = (1050, 2060, 3070)
TYPED = "2026-12-21"


def reading(day, *values, n=1, **columns):
    return n, day, "", {f"lectura_p{p}": v for p, v in enumerate(values, 1)} | columns


def household(relevo, *numbers, read=True, **columns):
    """With OLD, on 4,600 W, with a meter that was last read on LAST_READ."""
    numbers = numbers or (1,)
    relevo.load_points(*(datos.cliente_electrico(n, OLD.codigo, **columns) for n in numbers))
    if read:
        values = (1000, 2000, 3000) + (0, 0, 0) * (columns.get("tarifa", "") not in ("", "018"))
        relevo.load_readings(*(reading(LAST_READ, *values, n=n) for n in numbers))


def asks(mode="A", day=None, **fields):
    return {"DatosSolicitud": {"IndActivacion": mode, "FechaPrevistaAccion": day} | fields}


def self_consumption(*generators, **fields):
    return {"Autoconsumo": {"DatosCAU": CAU | {"DatosInstGen": list(generators)} | fields}}


def steps(outbox):
    return [(message["CodigoDePaso"], message.to) for message in outbox]


def step(outbox, number):
    (found,) = [message for message in outbox if message["CodigoDePaso"] == number]
    return found


def on(relevo, day):
    """What the round of that day sends."""
    relevo.go_to(day)
    return relevo.sent()


def activate(relevo, request_id, **fields):
    relevo.act(request_id, "activar", **fields)
    return step(relevo.sent(), "05")


def cut(relevo, *numbers):
    """Made on NOTICE, with its messages sent."""
    numbers = numbers or (1,)
    relevo.receive(*(OLD.b1(n, n, "03") for n in numbers))
    relevo.go_to(NOTICE)
    for n in numbers:
        relevo.act(OLD.id("B1", n), "activar")
    return relevo.sent()


def pays(n=1, point=None, **fields):
    return OLD.anulacion_electrica(n, point or n, proceso="B1", **fields)


def latest(process, n=1):
    return Solicitud.objects.filter(proceso=process, cups=datos.cups(n)).latest("pk")


def cor_answers(*reasons, n=1, **fields):
    return CUR.respuesta_de_la_cor(latest("T1", n).referencia, n, *reasons, **fields)


def end_contract(n=1, **fields):
    return operaciones.iniciar("B2", datos.cups(n), fields, actor=CLERK)


def point_of_measure(movement, day=NEXT_DAY):
    return (
        f"PuntosDeMedida[PuntoDeMedida[CodPM={datos.cups(1)}1P TipoMovimiento={movement} TipoPM=05 ModoLectura=4 "
        f"Funcion=P FechaVigor={day} FechaAlta=2020-03-01 Aparatos[Aparato[ModeloAparato[TipoAparato=CG "
        "MarcaAparato=199] TipoMovimiento=CX TipoEquipoMedida=L03 TipoPropiedadAparato=1 TipoDHEdM=9 CodPrecinto=P1 "
        "DatosAparato[PeriodoFabricacion=2019 NumeroSerie=E00000001 FuncionAparato=M]]]]]"
    )


def body(message):
    """All that follows the header, as `Block[Field=value …]`."""
    return " ".join(map(_outline, message.root[1]))


def block(message, tag):
    return " ".join(map(_outline, message.root.iter(f"{{*}}{tag}")))


def _outline(element):
    name = etree.QName(element).localname + "".join(element.attrib.values())
    return f"{name}[{' '.join(map(_outline, element))}]" if len(element) else f"{name}={element.text}"


def readings(message):
    fields = ("MagnitudMedida", "Periodo", "UltimaLecturaFirme", "Procedencia")
    return [" ".join(values) for values in zip(*map(message.all, fields), strict=True)]


def pair(*numbers):
    return list(zip(numbers, BOTH, strict=True))


def codes(outbox):
    return step(outbox, "02").all("CodigoMotivo")


def moves(relevo):
    return [(day.isoformat(), state) for day, state in relevo.point(1).movimientos.values_list("fecha", "estado")]
