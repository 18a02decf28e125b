"""What `diagnosticar` says about the holidays."""

from collections.abc import Iterator

from django.utils import timezone

from maestras.models import Festivo


def revisar_festivos() -> Iterator[tuple[str, bool]]:
    """Each finding, and whether it is a problem."""
    hoy = timezone.localdate()
    for ano in (hoy.year, hoy.year + 1):
        if not Festivo.objects.filter(fecha__year=ano).exists():
            yield f"No hay ninguno de {ano}: ejecute «preparar», o añádalos.", True
    if not Festivo.objects.filter(fecha__year=hoy.year, oficial=False).exists():
        yield f"No hay festivos locales de {hoy.year}: añádalos en los datos maestros.", False
