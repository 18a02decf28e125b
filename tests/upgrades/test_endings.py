"""Earlier releases told only in its history that a request had ended by itself."""

from importlib import import_module

from django.apps import apps

from tests.procesos.kinds import SWITCH


def test_one_that_expired_or_lost_its_contract_is_told_from_one_that_staff_rejected(relevo):
    expired, ended, rejected, running = (relevo.request(SWITCH.start(relevo, n)) for n in (1, 2, 3, 4))
    for request in (expired, ended, rejected):
        relevo.act(str(request), "rechazar_en_campo", motivo="R70", texto="No procede", tipo_cierre="028")
    for action, requests in {"caducar_incidencia": (expired, running), "cerrar_sin_contrato": (ended,)}.items():
        for request in requests:
            event = request.eventos.latest("pk")
            event.pk, event.accion, event._state.adding = None, action, True
            event.save()

    import_module("atr.migrations.0033_reparto_y_finales").anotar_los_finales(apps, None)

    endings = [relevo.request(str(one)).final for one in (expired, ended, rejected, running)]
    assert endings == ["caducada", "sin_contrato", "", ""]
