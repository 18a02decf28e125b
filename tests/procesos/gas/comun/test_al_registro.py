"""What each gas activation leaves in the register, and the movement that billing gets."""

from datetime import date

from atr.demo import datos
from atr.demo.mensajes import nuevo_titular
from tests.installation import CUR, NEW, OLD, US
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
    transfer,
)

MOVEMENT = (
    *("estado_anterior", "estado", "comercializador_anterior__codigo", "comercializador__codigo"),
    *("titular_anterior", "titular_documento", "contador_anterior", "contador"),
)


def test_each_activation_leaves_one_movement_with_what_was_before_and_after(relevo):
    kinds = dict(
        enumerate((SWITCH, PLAIN_SWITCH, HOLDER_SWITCH, MODIFICATION, BAJA, CUT, END_OF_CONTRACT, GAS_ALTA), 1)
    )
    relevo.gas_points(*range(1, 8))
    relevo.free_gas_points(8)
    relevo.receive(*(kind.message(n) for n, kind in kinds.items()))
    relevo.go_to(RIPE)
    # The state and the retailer afterwards, and the holder's number.
    after = [
        *(("en_servicio", NEW, holder) for holder in (1, 2, 4)),
        *(("en_servicio", OLD, 5), ("baja", None, None), ("suspendido_impago", OLD, 6)),
        *(("en_servicio", CUR, 7), ("en_servicio", NEW, 8)),
    ]
    for (n, kind), (state, retailer, holder) in zip(kinds.items(), after, strict=True):
        request, meter = transfer(n).identificador if n == 7 else kind.id(n), f"C{n:08d}"
        relevo.act(request, "activar", lectura=n, **datos.contador(n) if kind is GAS_ALTA else {})
        point = relevo.point(n)
        was = ("contratable", None, "", "") if kind is GAS_ALTA else ("en_servicio", OLD.codigo, datos.nif(n), meter)
        now = (state, retailer and retailer.codigo, datos.nif(holder) if holder else "", meter)
        assert point.movimientos.values_list(*MOVEMENT).get() == sum(zip(was, now, strict=True), ())
        rest = point.movimientos.values_list("solicitud", "fecha", "lectura", "tipo_lectura").get()
        assert rest == point.lecturas.values_list("solicitud", "fecha", "valor", "tipo").get()
        assert rest == (request, date(2026, 12, 16), n, "real")
        contract = point.contrato
        assert (point.estado, contract and contract.comercializador.codigo) == now[:2]
        if kind not in (BAJA, CUT):
            assert (contract.codigo, contract.desde) == (US + relevo.request(request).codigo.zfill(20), rest[1])


def test_a_new_holders_address_is_kept_only_if_it_is_not_the_supplys(relevo):
    here = {"province": "28", "city": "0796", "zipcode": "28011"}
    here |= {"street": {"streettype": "CALLE", "street": "de la Muestra", "streetnumber": "2"}}
    upstairs = here | {"street": here["street"] | {"floor": "4"}}
    cases = [("F", here, None, None), ("F", upstairs, None, "4"), ("S", upstairs, upstairs, None)]
    relevo.load_points(*(datos.punto_de_gas(1, OLD.codigo, cups=datos.cups(n)) for n in (1, 2, 3)))
    for n, (kind, own, supply, floor) in enumerate(cases, 1):
        fields = nuevo_titular(50, newnationality="FR")
        fields["newowner"] |= {"typefiscaladdress": kind, "address": own, "addressPS": supply, "newregularaddress": "S"}
        relevo.receive(SWITCH.message(n, **fields))
        assert relevo.request(SWITCH.id(n)).documento == datos.nif(50)
        relevo.act(SWITCH.id(n), "activar", lectura=1)
        point, contract = relevo.point(n), relevo.point(n).contrato
        assert (contract.domicilio and contract.domicilio.piso, point.piso) == (floor, "4" if supply else "")
        assert (contract.titular_nacionalidad, contract.vivienda_habitual) == ("FR", True)
