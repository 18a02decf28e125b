import pytest

from atr.demo.mensajes import producto
from atr.nucleo import avisos
from maestras.tablas.codigos import Codigos
from maestras.tablas.peajes import BANDAS, banda
from tests.procesos.kinds import GAS_ALTA, SWITCH, products

FAR, MORE = ["peaje_lejos_del_consumo"], ["mas_caudal"]


@pytest.mark.usefixtures("relevo")
def test_each_tolls_band_is_that_of_its_official_label():
    codes = Codigos()
    for toll, band in BANDAS.items():
        label = codes.etiqueta("peaje", toll).partition("Consumo")[2]
        limits = [int(word.replace(".", "")) for word in label.split() if word[0].isdigit()]
        inside = [limits[0] + 1] if toll == "L1" else [limits[-1], limits[0] + 1 if len(limits) > 1 else 1]
        assert {banda(kwh) for kwh in inside} == {band}, label


def test_a_toll_two_bands_from_the_consumption_or_a_higher_flow_waits_for_staff(relevo):
    def indefinite(toll="R2", **fields):
        return products(producto("01", toll, **fields))

    # Each point is on R2, uses 8,000 kWh a year and, unless it says otherwise, 100 a day.
    cases = [
        (SWITCH, indefinite("R1", productqa=900_000), {}, FAR),
        (SWITCH, indefinite("R1", productqa=15_001), {}, FAR),
        (SWITCH, indefinite("R1", productqa=15_000), {}, []),
        (SWITCH, indefinite("R4", productqa=None), {}, FAR),
        (SWITCH, indefinite("R2", productqa=900_000), {}, []),
        (SWITCH, indefinite(productqd="100.0000001"), {}, MORE),
        (SWITCH, indefinite(productqd=100), {}, []),
        (SWITCH, indefinite(productqd=99_000_000), {"caudal_diario": ""}, []),
        (GAS_ALTA, {"tolltype": "R8", "reqestimatedqa": 9000}, {}, FAR),
        (GAS_ALTA, {"tolltype": "R8"}, {}, FAR),
        (GAS_ALTA, {"tolltype": "R8"}, {"consumo_anual": ""}, []),
        (GAS_ALTA, {"tolltype": "R8", "reqestimatedqa": 20_000_000}, {}, []),
    ]
    for n, (kind, _, columns, _) in enumerate(cases, 1):
        kind.load(relevo, n, **{"caudal_diario": 100} | columns)
    relevo.receive(*(kind.message(n, **fields) for n, (kind, fields, *_) in enumerate(cases, 1)))
    for n, (kind, _, _, flags) in enumerate(cases, 1):
        request = relevo.request(kind.id(n))
        assert (request.estado, list(avisos.de(request))) == ("recibida" if flags else "aceptada", flags), n
    relevo.act(SWITCH.id(), "aceptar")
    assert relevo.request(SWITCH.id()).avisos == []
