"""A1_02, the plain switch. What it shares with the other switches is tested in `comun/`."""

from tests.procesos.kinds import PLAIN_SWITCH


def test_a_plain_switch_has_no_incidences_nor_communications(relevo):
    request = PLAIN_SWITCH.start(relevo)
    assert list(relevo.request(request).acciones()) == ["activar", "iniciar_trabajos", "citar", "rechazar_en_campo"]
    for action, motive in (("abrir_incidencia", "031"), ("comunicar", "050")):
        assert "no tiene la acción" in relevo.refuses(request, action, motivo=motive)
