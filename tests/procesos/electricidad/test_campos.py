"""What an electricity request brings and Relevo does not apply is named to staff."""

from atr.demo import datos
from atr.demo.mensajes_electricos import cliente
from atr.nucleo import avisos
from atr.nucleo.inventario import sin_aplicar
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import C2, NEXT_DAY, SAME, asks, household, on
from tests.procesos.electricidad.comun.test_certificado import paper

ELSEWHERE = {"Pais": "España", "Provincia": "45", "Municipio": "45168", "CodPostal": "45001", "ApartadoDeCorreos": "1"}
MORE = {"potencias": (5000, 5000)}
# The process, its fields, and a word of each thing that staff are told.
CASES = [
    ("C1", {}, []),
    ("C1", asks(TraspasoCartera="N"), []),
    ("C1", asks("A", "2026-12-20", TraspasoCartera="S"), ["fecha fija", "cartera"]),
    ("C1", {"Cliente": {"Nombre": cliente(999)["Nombre"]}}, ["nombre"]),
    ("C1", asks(FechaUltimoMovimientoIndEsencial="2026-01-01"), ["esencialidad"]),
    ("M1", {"clase": "T"}, []),
    ("M1", {"clase": "R"}, ["reparto"]),
    ("M1", {"clase": "A", "Cliente": {"Direccion": ELSEWHERE}}, ["otra dirección"]),
    ("M1", MORE | {"Medida": {"TipoEquipoMedida": "L03"}}, ["equipo de medida"]),
    ("M1", MORE | paper(9200), ["máxima del punto", "instalador"]),
    ("M1", {"tarifa": "019", "potencias": (50_000,) * 6} | paper(50_000), ["instalador"]),
    ("B1", {"IBAN": "ES9121000418450200051332"}, ["fianza"]),
]


def test_each_is_named_only_when_it_comes_and_goes_unapplied(relevo):
    household(relevo, *range(1, len(CASES) + 1))
    senders = {"C1": NEW, "M1": OLD, "B1": OLD}
    relevo.receive(*(getattr(senders[p], p.lower())(n, n, **fields) for n, (p, fields, _) in enumerate(CASES, 1)))
    for n, (process, _, words) in enumerate(CASES, 1):
        told = sin_aplicar(relevo.request(senders[process].id(process, n)))
        assert len(told) == len(words) and all(map(str.__contains__, told, words)), (n, told)


def test_an_administrative_change_inside_a_technical_request_stops_its_automatic_activation(relevo):
    household(relevo)
    name = {"Nombre": cliente(999)["Nombre"]}
    relevo.exchange(NEW.c2(1, 1, "C", Cliente=name, **SAME, **asks(TipoModificacion="N")))
    assert (on(relevo, NEXT_DAY), list(avisos.de(relevo.request(C2)))) == ([], ["sin_aplicar"])
    assert relevo.point(1).contrato.titular == " ".join(datos.persona(1))
