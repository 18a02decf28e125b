"""Working-day arithmetic. Legal limits use the distributor's calendar, and work at a point uses that point's."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from functools import cached_property

from django.db.models import Q
from workalendar.core import SAT, SUN, CoreCalendar

from maestras.models import Distribuidora, Festivo, PuntoSuministro
from maestras.tablas.festivos import FestivosDelAno, oficiales
from maestras.tablas.territorio import Lugar, lugar_de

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
        self._anos: dict[int, FestivosDelAno] = {}
        self._lugares: dict[Lugar, Calendario] = {}

    @classmethod
    def cargar(cls) -> "Calendario":
        """The distributor's: the holidays of its comunidad, and the local ones that name no town."""
        propia = Distribuidora.objects.filter(pk=1).values_list("comunidad", flat=True)
        suyos = Festivo.objects.filter(Q(comunidad__in=propia) | Q(comunidad="", municipio=""))
        festivos = list(suyos.values_list("fecha", "comunidad"))
        cargados = {dia.year for dia, comunidad in festivos if comunidad}
        return cls(
            (dia for dia, _ in festivos),
            lambda ano: [] if ano in cargados else [dia for comunidad in propia for dia in oficiales(comunidad, ano)],
        )

    @cached_property
    def _comunidad(self) -> str:
        return Distribuidora.actual().comunidad

    def lugar(self, punto: PuntoSuministro) -> Lugar:
        """A point with no address is taken to be in the distributor's comunidad."""
        lugar = lugar_de(punto.provincia or punto.codigo_postal[:2], punto.municipio)
        return lugar if lugar.comunidad else Lugar(self._comunidad, "")

    def del_ano(self, ano: int) -> FestivosDelAno:
        if ano not in self._anos:
            self._anos[ano] = FestivosDelAno(ano)
        return self._anos[ano]

    def del_punto(self, punto: PuntoSuministro) -> "Calendario":
        """This one, with the holidays of the point's comunidad and town as well."""
        lugar = self.lugar(punto)

        def completar(ano: int) -> list[date]:
            tabla = self.del_ano(ano)
            return [*self._completar(ano), *tabla.de_la_comunidad(lugar.comunidad), *tabla.locales(lugar.municipio)]

        if lugar not in self._lugares:
            self._lugares[lugar] = Calendario(self._festivos, completar)
        return self._lugares[lugar]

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
