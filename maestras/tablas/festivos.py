"""Keeps the table of holidays filled with the national and regional ones."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction

from maestras.models import Distribuidora, Festivo
from maestras.senales import calendario_cambiado


def _marca(comunidad: str, dia: date) -> str:
    """How `festivos_ofrecidos` remembers a holiday: MD:2026-12-25."""
    return f"{comunidad}:{dia}"


def _oficiales(comunidad: str, anos: Iterable[int]) -> dict[date, str]:
    import holidays

    return dict(holidays.country_holidays("ES", subdiv=comunidad, years=anos, language="es"))


def cargar_festivos(distribuidora: Distribuidora, hoy: date) -> bool:
    """Load last year, this one and the next, and say whether the table changed.

    A holiday is offered once, so one that staff delete stays deleted. One that was offered and is no
    longer official (another comunidad, or a corrected calendar) is withdrawn.
    """
    oficiales = _oficiales(distribuidora.comunidad, range(hoy.year - 1, hoy.year + 2))
    with transaction.atomic():
        fila = Distribuidora.objects.filter(pk=distribuidora.pk)
        marcas = fila.select_for_update(no_key=True).get().festivos_ofrecidos
        ofrecidos = {date.fromisoformat(marca.partition(":")[2]) for marca in marcas}
        retirados = {dia for dia in ofrecidos - oficiales.keys() if abs(dia.year - hoy.year) <= 1}
        borrados, _ = Festivo.objects.filter(fecha__in=retirados, oficial=True).delete()
        nuevos = oficiales.keys() - ofrecidos - set(Festivo.objects.values_list("fecha", flat=True))
        Festivo.objects.bulk_create(Festivo(fecha=dia, nombre=oficiales[dia], oficial=True) for dia in sorted(nuevos))

        vigentes = sorted((ofrecidos - retirados) | oficiales.keys())
        distribuidora.festivos_ofrecidos = [_marca(distribuidora.comunidad, dia) for dia in vigentes]
        fila.update(festivos_ofrecidos=distribuidora.festivos_ofrecidos)
        if borrados or nuevos:
            calendario_cambiado.send(sender=None)
    return bool(borrados or nuevos)


def asegurar_festivos(distribuidora: Distribuidora, hoy: date) -> bool:
    """`cargar_festivos` for every command: it does nothing while next year is loaded."""
    # Every comunidad keeps at least one holiday a year, so the year's prefix is enough.
    ano_siguiente = _marca(distribuidora.comunidad, date(hoy.year + 1, 1, 1)).removesuffix("01-01")
    if any(marca.startswith(ano_siguiente) for marca in distribuidora.festivos_ofrecidos):
        return False
    return cargar_festivos(distribuidora, hoy)


def festivos_sin_cargar(ano: int) -> list[date]:
    """The official holidays of a year that the table does not cover, because it is too far from today."""
    distribuidora = Distribuidora.objects.filter(pk=1).first()
    if distribuidora is None or any(f":{ano}-" in marca for marca in distribuidora.festivos_ofrecidos):
        return []
    return list(_oficiales(distribuidora.comunidad, [ano]))
