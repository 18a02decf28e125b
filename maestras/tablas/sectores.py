"""A distributor of one sector is shown nothing of the other."""

from django.http import HttpRequest

from maestras.models import Sector


def sectores_de(request: HttpRequest) -> list[str]:
    distribuidora = getattr(request, "distribuidora", None)
    return [sector for sector in Sector.values if distribuidora is None or distribuidora.codigo(sector)]


def unico_sector(request: HttpRequest) -> str | None:
    sectores = sectores_de(request)
    return sectores[0] if len(sectores) == 1 else None
