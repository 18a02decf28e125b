"""Keep the census: an `Apunte` for each change of a point's retailer, toll or place, and their sums by day."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from operator import attrgetter
from typing import Any, NamedTuple

from django.db import connection

from maestras.herramientas.en_bloque import insertar, nueva_fila
from maestras.models import Apunte, Contrato, PuntoSuministro, Saldo, Sector
from maestras.models.direcciones import PROVINCIAS
from maestras.tablas.territorio import lugar_de

CARGA, ALTA, CAMBIO, BAJA = Apunte.Clase.values
ENTRADAS, SALIDAS = ("cargados", "altas", "ganados"), ("perdidos", "bajas")
CUENTAS = (*ENTRADAS, *SALIDAS)
EJES = ("agente", "peaje", "lugar")
# The columns that tell what an `Apunte` adds and takes away.
RESUMEN = ("sector", "clase", "agente_id", "peaje", "lugar", "agente_anterior_id", "peaje_anterior", "lugar_anterior")
_TABLA = Saldo._meta.db_table
_SUMAR = (
    f"INSERT INTO {_TABLA} (eje, sector, valor, dia, {', '.join(CUENTAS)}) VALUES (%s{', %s' * 8}) "
    "ON CONFLICT (eje, sector, valor, dia) DO UPDATE SET "
    + ", ".join(f"{cuenta} = {_TABLA}.{cuenta} + excluded.{cuenta}" for cuenta in CUENTAS)
)


class Casilla(NamedTuple):
    """Where a contract counts."""

    agente: int | None = None
    peaje: str = ""
    lugar: str = ""


_NINGUNA = Casilla()


def lugar(provincia: str, municipio: str) -> str:
    """One code for a town, however its sector writes it."""
    return lugar_de(provincia, municipio).municipio or (provincia if provincia in PROVINCIAS else "")


def casilla(punto: PuntoSuministro, contrato: Contrato | None) -> Casilla | None:
    if contrato is None:
        return None
    peaje = punto.peaje if punto.sector == Sector.GAS else contrato.tarifa
    return Casilla(contrato.comercializador_id, peaje, lugar(punto.provincia, punto.municipio))


def apunte(antes: Casilla | None, despues: Casilla | None, **columnas: Any) -> Apunte:
    de, a = antes or _NINGUNA, despues or _NINGUNA
    columnas.setdefault("clase", BAJA if despues is None else ALTA if antes is None else CAMBIO)
    return nueva_fila(
        Apunte,
        agente_id=a.agente,
        peaje=a.peaje,
        lugar=a.lugar,
        agente_anterior_id=de.agente,
        peaje_anterior=de.peaje,
        lugar_anterior=de.lugar,
        **columnas,
    )


def de_un_punto_nuevo(punto: PuntoSuministro, contrato: Contrato, hoy: date) -> Apunte:
    fecha = min(contrato.desde or hoy, hoy)
    return apunte(None, casilla(punto, contrato), punto_id=punto.pk, sector=punto.sector, clase=CARGA, fecha=fecha)


def partidas(sector: str, clase: int, *valores: Any) -> Iterator[tuple[tuple[str, str, str], str]]:
    """From the columns of RESUMEN: each axis, sector and value that it counts for, and as which of CUENTAS."""
    for eje, despues, antes in zip(EJES, valores[:3], valores[3:], strict=True):
        if clase == CAMBIO and antes == despues:
            continue
        if clase != BAJA:
            yield (eje, sector, str(despues or "")), ENTRADAS[clase]
        if clase in (CAMBIO, BAJA):
            yield (eje, sector, str(antes or "")), SALIDAS[clase == BAJA]


def anotar(apuntes: Sequence[Apunte], hoy: date) -> None:
    """The caller holds the lock of the movements, so no two transactions wait for each other's sums."""
    for uno in apuntes:
        uno.dia = max(uno.fecha, hoy)
    guardar(apuntes)


def guardar(apuntes: Sequence[Apunte]) -> None:
    insertar(apuntes)
    with connection.cursor() as cursor:
        cursor.executemany(_SUMAR, _saldos(apuntes))


def _saldos(apuntes: Iterable[Apunte]) -> list[tuple[Any, ...]]:
    sumas: dict[tuple[str, ...], dict[str, int]] = {}
    for (dia, *resumen), cuantos in Counter(map(attrgetter("dia", *RESUMEN), apuntes)).items():
        for clave, cuenta in partidas(*resumen):
            sumas.setdefault((*clave, dia), dict.fromkeys(CUENTAS, 0))[cuenta] += cuantos
    return [(*clave[:3], str(clave[3]), *cuentas.values()) for clave, cuentas in sumas.items()]
