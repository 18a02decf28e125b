"""Earlier releases kept a visit's day only in the message that told the retailer."""

from datetime import date
from importlib import import_module
from pathlib import Path

from django.apps import apps

from atr import migrations
from atr.models import Incidencia, Solicitud, Visita
from tests.installation import NEW
from tests.procesos.kinds import GAS_ALTA


def test_an_open_request_gets_the_visit_that_its_last_message_gave(relevo):
    relevo.power_points(4)
    relevo.receive(NEW.alta_electrica(4, 4))
    for n in (1, 2, 3):
        GAS_ALTA.start(relevo, n)
        relevo.act(GAS_ALTA.id(n), "comunicar", motivo="050", fecha="2026-12-09")
    relevo.act(GAS_ALTA.id(1), "abrir_incidencia", motivo="909", fecha="2026-12-14")
    relevo.act(GAS_ALTA.id(2), "comunicar", motivo="005")
    relevo.act(GAS_ALTA.id(3), "comunicar", motivo="051")
    relevo.act(delayed := NEW.id("A3", 4), "abrir_incidencia", motivo="08", fecha="2027-01-20")
    Visita.objects.all().delete()
    Solicitud.objects.update(fecha_visita=None, aplazada_hasta=None)
    Solicitud.objects.filter(estado="en_incidencia").update(limite_espera=date(2027, 1, 2))
    Incidencia.objects.update(limite=date(2027, 1, 2))

    (file,) = Path(migrations.__file__).parent.glob("*_visitas_ya_concertadas.py")
    import_module(f"atr.migrations.{file.stem}").concertar(apps, None)

    found = [str(relevo.request(one).visita) for one in (*map(GAS_ALTA.id, (1, 2, 3)), delayed)]
    assert found == ["14/12/2026", "09/12/2026", "None", "20/01/2027"]
    relevo.go_to("2027-01-20")
    relevo.sent()
    relevo.act(delayed, "activar")
