from django.utils import timezone

from atr.models import Restauracion
from maestras.models import Movimiento
from tests.installation import NEW


def test_a_movement_has_a_key_to_its_request_and_says_if_it_was_open_in_a_restored_backup(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(NEW.cambio(1, 1), NEW.cambio(2, 2))
    requests = [relevo.request(NEW.id("A1_42", number)) for number in (1, 2)]
    Restauracion.objects.create(momento=timezone.now(), suelos={"atr_solicitud": 10**9}, abiertas=[requests[0].pk])
    for request in requests:
        relevo.act(request.identificador, "activar", lectura=1200)
    marks = Movimiento.objects.order_by("pk").values_list("de_solicitud", "tras_restaurar")
    assert list(marks) == [(requests[0].pk, True), (requests[1].pk, False)]
