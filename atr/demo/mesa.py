"""What a demo case can do: pick a point, send a message, act as a clerk, and wait."""

from collections.abc import Iterator
from datetime import date, timedelta
from io import BytesIO
from itertools import count
from random import Random
from typing import Any

from django.contrib.auth import get_user_model

from atr.buzon import carpetas, entrada
from atr.demo import contadores, datos
from atr.demo.mensajes import Remitente
from atr.flujos.cese import Cese
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.servicios import operaciones
from maestras.herramientas import reloj
from maestras.importacion.lecturas import importar_lecturas
from maestras.importacion.puntos import importar_puntos
from maestras.tablas.calendario import UN_DIA, Calendario

Caso = Iterator[date]

AGENTES = {
    "0701": "Brisa Ficticia Energía",
    "0702": "Lumbre de Ejemplo",
    "0703": "Cierzo Imaginario",
    "0704": "Solana Supuesta",
    "0790": "CUR de Ejemplo",
}
*_LIBRES, CUR = (Remitente(codigo) for codigo in AGENTES)
EN_SERVICIO, GAS_LIBRE, LUZ_LIBRE = range(1, 501), range(1001, 1101), range(2001, 2101)
# In service too, but with no readings until their case gives them some.
SIN_LEER = range(3001, 3021)
# Electricity in service.
HOGARES = range(6001, 6181)
_MUNICIPIOS = (("0796", "28019"), ("0796", "28025"), ("0053", "28801"), ("0650", "28901"))


class Mesa:
    def __init__(self, azar: Random) -> None:
        self.azar = azar
        self._en_servicio, self._gas_libre, self._luz_libre = iter(EN_SERVICIO), iter(GAS_LIBRE), iter(LUZ_LIBRE)
        self._referencias, self._ficheros = count(4001), count(1)
        self._vistas: dict[str, Proceso] = {}
        self._sin_leer, self._hogares = iter(SIN_LEER), iter(HOGARES)
        # While it is set, the crews do not get to their work.
        self.sin_cuadrillas = False

    def puntos(self) -> list[dict[str, Any]]:
        filas = [_vivienda(numero) for numero in (*EN_SERVICIO, *SIN_LEER)]
        inspeccion = {campo: filas[0][campo] for campo in ("fecha_inspeccion", "resultado_inspeccion")}
        filas += [datos.punto_de_gas(numero, **inspeccion) for numero in GAS_LIBRE]
        return [*filas, *map(datos.punto_electrico, LUZ_LIBRE)]

    def en_servicio(self, *, leido: bool = True, **columnas: Any) -> tuple[int, Remitente, Remitente]:
        """An untouched point, its retailer, and a rival."""
        numero = next(self._en_servicio if leido else self._sin_leer)
        if columnas:
            self.cambiar_punto(_vivienda(numero) | columnas)
        return self.con_rival(numero)

    def hogar(self) -> tuple[int, Remitente, Remitente]:
        """The same, in electricity."""
        return self.con_rival(next(self._hogares))

    def con_rival(self, numero: int) -> tuple[int, Remitente, Remitente]:
        return numero, _vigente(numero), self.azar.choice([otro for otro in _LIBRES if otro != _vigente(numero)])

    def comercializador(self, numero: int) -> str:
        """The one that a point starts with."""
        return _vigente(numero).codigo

    def libre(self, *, gas: bool) -> tuple[int, Remitente]:
        return next(self._gas_libre if gas else self._luz_libre), self.azar.choice(_LIBRES)

    def cambiar_punto(self, fila: dict[str, Any]) -> None:
        importar_puntos(BytesIO(datos.tabla([fila])), nombre="punto.csv", actor="demo", hoy=self.hoy, al_rechazar=print)

    def cargar_lecturas(self, filas: list[dict[str, Any]]) -> None:
        if filas:
            tabla = BytesIO(datos.tabla(filas))
            importar_lecturas(tabla, nombre="lecturas.csv", actor="demo", hoy=self.hoy, al_rechazar=print)

    def leer(self, punto: int, dia: date, tipo: str = "real", kwh_al_ano: int = 8000) -> None:
        self.cargar_lecturas([lectura(punto, dia, kwh_al_ano) | {"tipo": tipo}])

    def referencia(self) -> int:
        return next(self._referencias)

    @property
    def hoy(self) -> date:
        return reloj.hoy()

    def en(self, dias: int, hasta: int = 0) -> date:
        return self.hoy + timedelta(days=self.azar.randint(dias, max(dias, hasta or dias)))

    def enviar(self, mensaje: bytes) -> date:
        """Drop a file in the inbox. Yield the result, to go on once it has been read."""
        (carpetas.ruta(carpetas.ENTRADA) / f"sctd-{self.hoy:%Y%m%d}-{next(self._ficheros):04d}.xml").write_bytes(
            mensaje
        )
        return self.hoy

    def entregar(self) -> None:
        entrada.leer(float("inf"), lambda resultado: None, lambda pasos: None, print)

    def ver(self, identificador: str) -> Proceso:
        self._vistas[identificador] = operaciones.localizar(identificador)
        return self._vistas[identificador]

    def _conocida(self, identificador: str) -> Proceso:
        """For what never changes in it, such as its key or its point."""
        return self._vistas.get(identificador) or self.ver(identificador)

    def prevista(self, identificador: str) -> date:
        """Its foreseen date or, now and then, a while after: staff are not always on time."""
        fecha = self.ver(identificador).fecha_prevista or self.hoy
        return fecha + timedelta(days=self.azar.choices((0, 1, 9), (84, 10, 6))[0])

    def dia_de_cese(self, identificador: str) -> Caso:
        """Wait for `prevista` and, if it is a cut for a debt, for a day that is not a holiday's eve."""
        yield self.prevista(identificador)
        solicitud = self.ver(identificador)
        while (
            isinstance(solicitud, Cese)
            and solicitud.es_un_corte
            and not Calendario.cargar().es_habil(self.hoy + UN_DIA)
        ):
            yield self.en(1)

    def hacer(self, quien: str, identificador: str, accion: str, **campos: Any) -> None:
        operaciones.ejecutar(self._conocida(identificador).pk, accion, campos, actor=Actor.con_todo(quien))

    def asignar(self, identificador: str, quien: str, nota: str = "") -> None:
        pk = self._conocida(identificador).pk
        operaciones.asignar(pk, get_user_model().objects.get(username=quien), actor=Actor.con_todo("supervision"))
        if nota:
            operaciones.escribir_nota(pk, nota, actor=Actor.con_todo(quien))

    def activar(self, identificador: str, **campos: Any) -> None:
        """With what the gas meter shows."""
        solicitud = self._conocida(identificador)
        if solicitud.SECTOR == "gas":
            campos = {"lectura": contadores.marca(int(solicitud.cups[6:18]), self.hoy), "fecha": self.hoy} | campos
        if not self.sin_cuadrillas:
            self.hacer("campo", identificador, "activar", **campos)


def lectura(punto: int, dia: date, kwh_al_ano: int = 8000) -> dict[str, Any]:
    return {"cups": datos.cups(punto), "fecha": dia, "lectura": contadores.marca(punto, dia, kwh_al_ano)}


def _vivienda(numero: int) -> dict[str, Any]:
    municipio, codigo_postal = _MUNICIPIOS[numero % len(_MUNICIPIOS)]
    donde = {
        "municipio": municipio,
        "codigo_postal": codigo_postal,
        "piso": numero % 6 + 1,
        "puerta": "ABC"[numero % 3],
    }
    return datos.punto_de_gas(numero, _vigente(numero).codigo, contador_digitos=5, **donde)


def _vigente(numero: int) -> Remitente:
    return _LIBRES[numero % 7 % len(_LIBRES)]
