"""Working-day arithmetic over the distributor's table of holidays."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta

from workalendar.core import SAT, SUN, CoreCalendar

from maestras.models import Festivo
from maestras.tablas.festivos import festivos_sin_cargar

UN_DIA = timedelta(days=1)


class Calendario(CoreCalendar):
    """workalendar's own Spanish calendars are out of date, so it only does the counting."""

    WEEKEND_DAYS = (SAT, SUN)

    def __init__(self, festivos: Iterable[date], completar: Callable[[int], list[date]] = lambda ano: []) -> None:
        """`completar` gives a year's holidays besides `festivos`."""
        super().__init__()
        self._festivos = frozenset(festivos)
        self._completar = completar
        self._sumas: dict[tuple[date, int], date] = {}
        self._distancias: dict[tuple[date, date], int] = {}

    @classmethod
    def cargar(cls) -> "Calendario":
        festivos = dict(Festivo.objects.values_list("fecha", "oficial"))
        cargados = {dia.year for dia, oficial in festivos.items() if oficial}
        return cls(festivos, lambda ano: [] if ano in cargados else festivos_sin_cargar(ano))

    def get_calendar_holidays(self, year: int) -> list[tuple[date, str]]:
        return [(dia, "Festivo") for dia in self._festivos.union(self._completar(year)) if dia.year == year]

    def es_habil(self, dia: date) -> bool:
        return bool(self.is_working_day(dia))

    def sumar_habiles(self, dia: date, dias: int) -> date:
        """Counting starts the day after `dia`."""
        if (dia, dias) not in self._sumas:
            self._sumas[dia, dias] = self.add_working_days(dia, dias)
        return self._sumas[dia, dias]

    def primer_habil_desde(self, dia: date) -> date:
        return self.sumar_habiles(dia - UN_DIA, 1)

    def habiles_hasta(self, hoy: date, limite: date) -> int:
        """Working days left until `limite`; negative once it has passed."""
        if (hoy, limite) not in self._distancias:
            self._distancias[hoy, limite] = int(self.get_working_days_delta(hoy, limite))
        dias = self._distancias[hoy, limite]
        return dias if limite >= hoy else -dias
