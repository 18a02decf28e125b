from tests.procesos.kinds import PLAIN_SWITCH

CORRECTOR = {"corrector_numero": "K7", "corrector_modelo": "Uno", "corrector_tipo": "02", "corrector_propiedad": "10"}
FIELDS = ("correctornumber", "correctormodel", "correctortype", "correctorproperty", "correctedlecture")


def switch(relevo, n, **columns):
    relevo.gas_points(n, **columns)
    relevo.receive(PLAIN_SWITCH.message(n))
    return PLAIN_SWITCH.id(n)


def test_both_retailers_get_the_corrector_with_its_reading(relevo):
    relevo.act(switch(relevo, 1, **CORRECTOR), "activar", lectura=10, lectura_corregida=0)
    out = relevo.sent()
    for kind in ("A302", "A3S02"):
        assert [out.one(kind)[field] for field in FIELDS] == ["K7", "Uno", "02", "10", "0"]
    assert relevo.point(1).movimientos.last().lectura_corregida == 0


def test_the_history_says_that_a_corrector_was_left_out_for_lack_of_its_reading(relevo):
    request = switch(relevo, 1, **CORRECTOR)
    relevo.act(request, "activar", lectura=10)
    assert "sin la lectura del corrector" in relevo.request(request).eventos.last().detalle
    assert relevo.sent().one("A302")["correctornumber"] is None


def test_a_corrected_reading_that_could_not_be_sent_is_refused(relevo):
    without, incomplete = switch(relevo, 1), switch(relevo, 2, corrector_numero="K7")
    assert "no tiene corrector" in relevo.refuses(without, "activar", lectura=10, lectura_corregida=12)
    assert "corrector_modelo" in relevo.refuses(incomplete, "activar", lectura=10, lectura_corregida=12)
