"""Short ways to set the scene that several gas tests share."""

import io
from datetime import date
from decimal import Decimal

from django.core.management import call_command

from tests.installation import NEW
from tests.procesos.kinds import RIPE, SWITCH

SUSPENDED = {"estado": "suspendido_impago"}
NIE = "X1234567L"
FOREIGNER = {"documenttype": "04", "documentnum": NIE, "nationality": "FR"}
PLAIN_ID = NEW.id("A1_02", 1)
CREW_OUT = ("iniciar_trabajos", {}), ("abrir_incidencia", {"motivo": "031"})
# The cut's foreseen date.
DUE = "2026-12-15"
ID = SWITCH.id()
DONE, TYPED = date(2026, 12, 16), "2026-12-21"
INSPECTED = {"fecha_inspeccion": RIPE, "resultado_inspeccion": "02"}
FRIDAY, SATURDAY = "2026-12-04", "2026-12-05"


def prepare(*options):
    call_command("preparar", *options, stdout=io.StringIO())


def activate_switch(relevo, request_id=ID, **fields):
    relevo.sent()
    relevo.act(request_id, "activar", **{"lectura": 4812} | fields)
    return relevo.sent()


def stored_readings(point):
    return list(point.lecturas.order_by("pk").values_list("contador__numero", "fecha", "valor"))


def last_move(point):
    return point.movimientos.latest("pk").fecha


def metered(relevo, *numbers, **columns):
    """They use 1.74 m³ a day, and read 1,000 on 14 November."""
    relevo.configure(kwh_por_m3=Decimal("11.5"))
    relevo.gas_points(*numbers, **{"consumo_anual": 7300} | columns)
    relevo.load_readings(*((n, "2026-11-14", 1000) for n in numbers))
