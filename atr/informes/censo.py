"""The census: the contracts in force at the end of a day, and how each retailer came to have its own."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.db.models import Count, Exists, F, IntegerField, OuterRef, Q, QuerySet, Sum, Value
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact
from django.utils import timezone

from atr.models import Latido
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Agente, Apunte, Municipio, Saldo
from maestras.registro.censo import ALTA, BAJA, CAMBIO, CARGA, CUENTAS, ENTRADAS, RESUMEN, partidas

COLUMNAS = {
    "inicio": "Al empezar",
    "ganados": "Ganados a otro",
    "altas": "Altas",
    "cargados": "Puntos cargados",
    "perdidos": "Perdidos ante otro",
    "bajas": "Bajas",
    "fin": "Contratos",
    "de_mas": "Entran",
    "de_menos": "Salen",
}
CORRECCIONES = ("de_mas", "de_menos")
# Each way of dividing the contracts, and the column of `Apunte` that it reads.
DESGLOSES = {"sector": "", "agente": "agente", "peaje": "peaje", "provincia": "lugar", "municipio": "lugar"}
_NETO = F("cargados") + F("altas") + F("ganados") - F("perdidos") - F("bajas")
# A row's sector, which is blank for a place, and its value.
Clave = tuple[str, str]


def exigir_que_haya_llegado(dia: date) -> None:
    if dia > reloj.hoy():
        raise ErrorDeNegocio(f"El {dia:%d/%m/%Y} aún no ha llegado.", campo="hasta")


def en_vigor(dia: date) -> QuerySet[Apunte]:
    """The last of each point that had a contract at the end of that day."""
    posterior = Apunte.objects.filter(punto=OuterRef("punto"), pk__gt=OuterRef("pk"), dia__lte=dia)
    return Apunte.objects.filter(~Exists(posterior), dia__lte=dia).exclude(clase=BAJA)


def inexacto(desde: date) -> str:
    """What to warn of, if the figures of that day or of a later one are not all known."""
    reconstruido = Latido.objects.filter(nombre=Latido.CENSO).values_list("momento", flat=True).first()
    if reconstruido and desde < (exacto := timezone.localdate(reconstruido)):
        return (
            f"El censo es exacto desde el {exacto:%d/%m/%Y}. El de un día anterior sale de los contratos y los "
            "movimientos de otra versión, que no guardaba el día de carga de cada punto ni todos sus cambios."
        )
    primero = Apunte.objects.order_by("pk").values_list("dia", flat=True).first()
    if not reconstruido and primero and desde < primero:
        return f"El registro empieza el {primero:%d/%m/%Y}: de los días anteriores no hay censo."
    return ""


@dataclass(frozen=True)
class Censo:
    """At the end of `dia`, with the gains and losses since the start of `desde`."""

    desde: date
    dia: date
    sector: str = ""

    def __post_init__(self) -> None:
        exigir_que_haya_llegado(self.dia)
        if self.desde > self.dia:
            raise ErrorDeNegocio("El periodo no puede empezar después de terminar.", campo="desde")

    def cifras(self, desglose: str) -> dict[Clave, Counter[str]]:
        """Each row's figures, by their keys in COLUMNAS. The largest first."""
        filas: dict[Clave, Counter[str]] = defaultdict(Counter)
        for (eje, sector, valor), suyas in self._sumas.items():
            if eje != (DESGLOSES[desglose] or "peaje"):
                continue
            if desglose == "sector":
                filas[sector, ""]["fin"] += suyas["fin"]
            else:
                filas["" if eje == "lugar" else sector, valor[:2] if desglose == "provincia" else valor].update(suyas)
        if desglose == "sector":
            for sector, clase, *_, cuantos in self._posteriores:
                if clase != CAMBIO:
                    filas[sector, ""][CORRECCIONES[clase == BAJA]] += cuantos
        orden = sorted(filas, key=lambda clave: (-filas[clave]["fin"], clave))
        return {clave: filas[clave] for clave in orden if any(filas[clave].values())}

    @cached_property
    def _sumas(self) -> dict[tuple[str, str, str], Counter[str]]:
        sumas: dict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
        saldos = Saldo.objects.filter(self._del_sector, dia__lte=self.dia).values_list("eje", "sector", "valor")
        for eje, sector, valor, puntos in saldos.annotate(puntos=Sum(_NETO)):
            sumas[eje, sector, valor].update({"fin": puntos, "inicio": puntos if eje == "agente" else 0})
        totales: list[Any] = [Sum(cuenta) for cuenta in CUENTAS]
        del_periodo = saldos.filter(eje="agente", dia__gte=self.desde).annotate(*totales, neto=Sum(_NETO))
        for eje, sector, valor, *cuentas, neto in del_periodo:
            sumas[eje, sector, valor].update(dict(zip(CUENTAS, cuentas, strict=True)), inicio=-neto)
        for *resumen, cuantos in self._posteriores:
            for clave, cuenta in partidas(*resumen):
                sumas[clave][CORRECCIONES[cuenta not in ENTRADAS]] += cuantos
        return sumas

    @cached_property
    def _posteriores(self) -> list[Any]:
        return list(self.correcciones().values_list(*RESUMEN).annotate(Count("pk")))

    @property
    def _del_sector(self) -> Q:
        return Q(sector=self.sector) if self.sector else Q()

    def correcciones(self) -> QuerySet[Apunte]:
        """What had taken effect by that day, and was recorded later. A day before the register began has none."""
        if not Apunte.objects.filter(pk__in=Apunte.objects.order_by("pk")[:1], dia__lte=self.dia).exists():
            return Apunte.objects.none()
        return Apunte.objects.filter(self._del_sector, fecha__lt=F("dia"), fecha__lte=self.dia, dia__gt=self.dia)

    def detras(self, desglose: str, columna: str, valor: str | None) -> QuerySet[Apunte]:
        """What one figure counts. With no `valor`, its column's total."""
        eje = DESGLOSES[desglose]
        sale = columna in ("perdidos", "bajas", "de_menos")
        suyos = self._del_sector & _con_valor(desglose, f"{eje}_anterior" if sale else eje, valor)
        if columna in ("inicio", "fin"):
            return en_vigor(self.dia if columna == "fin" else self.desde - timedelta(1)).filter(suyos).order_by("pk")
        if columna in CORRECCIONES:
            cuales = Q(clase__in=[BAJA] if sale else [CARGA, ALTA]) | _cambia(eje)
            return self.correcciones().filter(suyos, cuales).order_by("dia", "fecha", "pk")
        clase = {"cargados": CARGA, "altas": ALTA, "bajas": BAJA}.get(columna)
        cuales = _cambia(eje) if clase is None else Q(clase=clase)
        return Apunte.objects.filter(suyos, cuales, dia__range=(self.desde, self.dia)).order_by("pk")

    def hoja(self) -> Hoja:
        anchos = {"sector": 14, "comercializador": 18, "peaje_o_tarifa": 16, "provincia": 12, "municipio": 12}
        return Hoja("Censo", anchos | {"puntos": 10}, self._casillas())

    def _casillas(self) -> Iterator[Sequence[Any]]:
        columnas = ("sector", "agente", "peaje", "lugar")
        grupos = en_vigor(self.dia).filter(self._del_sector).values_list(*columnas).annotate(Count("pk"))
        nombres = Nombres()
        yield from sorted(
            (sector, nombres.codigo(agente), peaje, *partes(lugar), puntos)
            for sector, agente, peaje, lugar, puntos in grupos.iterator()
        )


def _con_valor(desglose: str, campo: str, valor: str | None) -> Q:
    if valor is None or desglose == "sector":
        return Q()
    if desglose == "agente":
        return Q(**{campo: int(valor) if valor else None})
    return Q(**{f"{campo}__range": (valor, f"{valor}999")} if desglose == "provincia" and valor else {campo: valor})


def _cambia(eje: str) -> Q:
    if eje == "agente":
        antes, despues = (
            Coalesce(F(campo), Value(0), output_field=IntegerField()) for campo in (eje, f"{eje}_anterior")
        )
        return Q(~Q(Exact(antes, despues)), clase=CAMBIO)
    return Q(~Q(**{eje: F(f"{eje}_anterior")}), clase=CAMBIO) if eje else Q(pk__in=[])


def partes(lugar: str) -> tuple[str, str]:
    """Its province and its town."""
    return lugar[:2], lugar if lugar[2:] else ""


class Nombres:
    """One for each page or export."""

    @cached_property
    def _agentes(self) -> dict[int, Agente]:
        return Agente.objects.in_bulk()

    @cached_property
    def _municipios(self) -> dict[str, str]:
        return dict(Municipio.objects.values_list("codigo", "nombre"))

    def codigo(self, agente: int | None) -> str:
        return self._agentes[agente].codigo if agente in self._agentes else ""

    def agente(self, agente: int | None) -> str:
        return str(self._agentes[agente]) if agente in self._agentes else "Sin comercializador"

    def municipio(self, lugar: str) -> str:
        if not lugar[2:]:
            return f"Sin municipio, en la provincia {lugar}" if lugar else "Sin municipio"
        return f"{lugar} · {self._municipios[lugar]}" if lugar in self._municipios else lugar


def hoja_de_apuntes(apuntes: QuerySet[Apunte]) -> Hoja:
    """The points behind a figure, each with the change that put it there."""
    despues = {"comercializador": 18, "peaje_o_tarifa": 16, "provincia": 12, "municipio": 12}
    anchos = {"cups": 24, "sector": 14, "hecho": 26, "fecha": 12, "anotado": 12, "id": 28, **despues}
    return Hoja("Puntos", anchos | {f"{c}_anterior": ancho + 9 for c, ancho in despues.items()}, _filas(apuntes))


def _filas(apuntes: QuerySet[Apunte]) -> Iterator[Sequence[Any]]:
    nombres, clases = Nombres(), dict(Apunte.Clase.choices)
    de_la_solicitud = (f"solicitud__{parte}" for parte in ("proceso", "emisor", "referencia"))
    filas = apuntes.values_list("punto__cups", "fecha", "dia", *de_la_solicitud, *RESUMEN)
    for cups, fecha, dia, proceso, emisor, referencia, sector, clase, *casillas in filas.iterator(2000):
        fila = [cups, sector, clases[clase], fecha, dia, f"{proceso}/{emisor}/{referencia}" if proceso else ""]
        for agente, peaje, lugar in (casillas[:3], casillas[3:]):
            fila += [nombres.codigo(agente), peaje, *partes(lugar)]
        yield fila
