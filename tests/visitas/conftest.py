import pytest

from atr.models import Cuadrilla


@pytest.fixture
def crews(relevo):
    """N makes two visits a day."""
    north = Cuadrilla.objects.create(codigo="N", nombre="Norte", visitas_al_dia=2)
    return north, Cuadrilla.objects.create(codigo="S", nombre="Sur")
