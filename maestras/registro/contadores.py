"""Whether a meter can be what staff or a table say that it is, and be where they say."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from datetime import date
from typing import Any, NamedTuple

from django.db import connection

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.relacionadas import lote_de
from maestras.models import Contador, PuntoSuministro, Sector
from maestras.registro.aplicacion import es_otro_contador

_CIFRAS = frozenset("123456789")
# On the index `contador_por_numero`. The ORM would take ten times longer to write it than it takes to run.
_INSTALADOS = """SELECT p.cups, p.sector, c.numero, c.marca, c.modelo
FROM maestras_contador c JOIN maestras_puntosuministro p ON p.id = c.punto_id
WHERE c.hasta IS NULL AND UPPER(LTRIM(c.numero, '0')) IN ({})"""


def _clave(numero: str) -> str:
    """Blank for a filler, such as 0 or S/N, which names no meter."""
    return "" if _CIFRAS.isdisjoint(numero) else numero.lstrip("0").upper()


class Puesto(NamedTuple):
    """A meter on a point."""

    cups: str
    sector: str
    numero: str
    marca: str
    modelo: str

    @classmethod
    def de(cls, cups: str, sector: str, contador: Mapping[str, Any]) -> "Puesto":
        return cls(
            cups, sector, contador.get("numero") or "", contador.get("marca") or "", contador.get("modelo") or ""
        )

    @property
    def clave(self) -> str:
        return _clave(self.numero)

    def choca_con(self, otro: "Puesto") -> bool:
        """Each maker has its own numbers. In gas, only the model tells the maker."""
        if self.cups == otro.cups or self.sector != otro.sector or not self.clave or self.clave != otro.clave:
            return False
        fabricantes = {(uno.modelo if uno.sector == Sector.GAS else uno.marca).casefold() for uno in (self, otro)}
        return len(fabricantes - {""}) < 2

    @property
    def ocupado(self) -> str:
        """Why no other point can have it."""
        dato = "su modelo" if self.sector == Sector.GAS else "su marca"
        return (
            f"El contador {self.numero} ya está instalado en {self.cups}: revise el número, o anote antes que se "
            f"retiró de allí. Si es de otro fabricante, indique {dato} en los dos puntos."
        )


class Parque:
    """Where the meters that were looked for are installed."""

    def __init__(self) -> None:
        self._por_clave: dict[str, list[Puesto]] = defaultdict(list)

    def buscar(self, numeros: Iterable[str]) -> "Parque":
        """One query, for those not looked for yet."""
        if claves := list(set(map(_clave, numeros)).difference(self._por_clave, [""])):
            self._por_clave.update((clave, []) for clave in claves)
            with connection.cursor() as cursor:
                cursor.execute(_INSTALADOS.format(", ".join(["%s"] * len(claves))), claves)
                for fila in cursor.fetchall():
                    self.anadir(Puesto._make(fila))
        return self

    @property
    def buscados(self) -> list[str]:
        return list(self._por_clave)

    def anadir(self, puesto: Puesto) -> None:
        if clave := puesto.clave:
            self._por_clave[clave].append(puesto)

    def quitar(self, puesto: Puesto | None) -> None:
        if puesto and puesto in (iguales := self._por_clave.get(puesto.clave, [])):
            iguales.remove(puesto)

    def donde_esta(self, puesto: Puesto, salvo: Container[str] = ()) -> Puesto | None:
        """The same meter, on another point that is none of those."""
        iguales = self._por_clave.get(puesto.clave, ())
        return next((otro for otro in iguales if otro.cups not in salvo and puesto.choca_con(otro)), None)


def en_otro_punto(parque: Parque, punto: PuntoSuministro, contador: Mapping[str, Any]) -> Puesto | None:
    """The points of its batch count as they are in memory, since their changes are not written yet."""
    puesto = Puesto.de(punto.cups, punto.sector, contador)
    if not (clave := puesto.clave):
        return None
    lote = {uno.cups: uno for uno in lote_de(punto) if uno is not punto}
    del_lote = (
        Puesto.de(uno.cups, uno.sector, vars(suyo))
        for uno in lote.values()
        for suyo in uno.todos_los_contadores
        if suyo.hasta is None and suyo.numero.upper().endswith(clave)
    )
    return next(filter(puesto.choca_con, del_lote), None) or parque.buscar([puesto.numero]).donde_esta(
        puesto, salvo=lote
    )


def comprobar_contador(
    parque: Parque,
    punto: PuntoSuministro,
    fecha: date,
    posicion: int,
    datos: Mapping[str, Any],
    prefijo: str = "contador",
) -> None:
    """`datos` are what an activation of that day says of the meter. `prefijo` starts the names of its fields."""
    if not datos:
        return
    if (datos.get("fabricacion") or 0) > fecha.year:
        texto = f"El contador no puede ser de {datos['fabricacion']}: la activación es de {fecha.year}."
        raise ErrorDeNegocio(texto, campo=f"{prefijo}_fabricacion")
    suyo, campo = punto.contador_del(fecha, posicion), f"{prefijo}_numero"
    es_nuevo = suyo is None or es_otro_contador(suyo, datos.get("numero"))
    if es_nuevo and (posterior := _posterior(punto, fecha, posicion)):
        entonces = f"Ese día estaba el {suyo.numero}" if suyo else "Anote antes en el punto el que tenía ese día"
        texto = f"El punto cambió de contador después del {fecha:%d/%m/%Y}, el {posterior:%d/%m/%Y}. {entonces}."
        raise ErrorDeNegocio(texto, campo=campo)
    if (es_nuevo or not (suyo and suyo.numero)) and (otro := en_otro_punto(parque, punto, datos)):
        raise ErrorDeNegocio(otro.ocupado, campo=campo)


def _posterior(punto: PuntoSuministro, fecha: date, posicion: int) -> date | None:
    """The first later day on which a meter was fitted there, or removed."""
    suyos: list[Contador] = [uno for uno in punto.todos_los_contadores if uno.posicion == posicion]
    return min((dia for uno in suyos for dia in (uno.desde, uno.hasta) if dia and dia > fecha), default=None)
