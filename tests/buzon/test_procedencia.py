import pytest

from atr.explotacion.ronda import hacer_ronda
from atr.models import Canal, Fichero, Solicitud
from tests.formatos.test_archivos import archive
from tests.installation import NEW, THIRD


@pytest.mark.parametrize(
    ("agents", "senders", "cause"),
    [
        ([NEW.codigo], [NEW.codigo], "El emisor es «0303», y el canal «propio» solo admite mensajes de 0101."),
        ([], [NEW.codigo, THIRD.codigo], ""),
        ("others", [NEW.codigo], "El emisor es «0303», que tiene su propio canal"),
        (None, [], "Llegó por el canal «propio», que ya no existe"),
    ],
)
def test_a_channels_file_enters_only_with_its_agents_records(relevo, drop, agents, senders, cause):
    relevo.gas_points(1, 2)
    if agents == "others":
        agents = []
        Canal.objects.create(nombre="suyo", agentes=[THIRD.codigo], activo=False)
    if agents is not None:
        Canal.objects.create(nombre="propio", agentes=agents, activo=False)
    drop("canal@propio/lote.zip", archive({"a.xml": NEW.cambio(1, 1), "b.xml": THIRD.cambio(2, 2)}))
    hacer_ronda()
    assert list(Solicitud.objects.order_by("pk").values_list("emisor", flat=True)) == senders
    causes = " ".join(Fichero.objects.order_by("pk").last().causas)
    assert cause in causes and bool(causes) == bool(cause)
