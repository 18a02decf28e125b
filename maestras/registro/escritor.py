"""The one writer of the register. Whatever the door, a change to a point is made here and ends as a movement."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import cache
from typing import Any, NamedTuple

from django.contrib.auth import get_user_model
from django.db import connection, models

from maestras.herramientas import reloj
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import copiar_fila, insertar, nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import (
    Agente,
    Apunte,
    Autoconsumo,
    Contador,
    Contrato,
    Distribuidora,
    Movimiento,
    Producto,
    PuntoSuministro,
    ValorSustituido,
    Via,
)
from maestras.models.contratos import PERSONALES
from maestras.models.medida import PRINCIPAL
from maestras.registro import censo, fotos, hallazgos, indice, sustituidos
from maestras.registro.fotos import VACIOS, Cambios

Columnas = Mapping[str, Any]
_CERROJO_DE_MOVIMIENTOS = zlib.crc32(b"relevo:movimientos")
# A movement has two columns of its own for each of these, which it fills whether or not they change.
_CON_COLUMNA = ("estado", "comercializador", "titular_documento", "contador_numero")
_ANTES = ("estado_anterior", "comercializador_anterior_id", "titular_anterior", "contador_anterior")
_DESPUES = ("estado", "comercializador_id", "titular_documento", "contador")


class Origen(NamedTuple):
    """Who makes a change, and by which door. These are columns of its movement."""

    momento: datetime
    via: str = Via.SOLICITUD.value
    autor: str = ""
    usuario_id: int | None = None
    de_solicitud_id: int | None = None
    solicitud: str = ""
    proceso: str = ""
    tras_restaurar: bool = False

    @classmethod
    def del_personal(cls, via: Via, autor: str) -> "Origen":
        """`autor` is a user's name, or a command's, which no user can have."""
        usuario = get_user_model().objects.filter(username=autor).values_list("pk", flat=True).first()
        return cls(reloj.ahora(), via.value, autor[:150], usuario)


class Escritor:
    """One change to one point, which the caller has locked: any number of steps, and then `cerrar`.

    The steps change the objects in memory. `borrador` can take them back until `guardar` writes them.
    """

    def __init__(self, borrador: Borrador, punto: PuntoSuministro, origen: Origen, fecha: date) -> None:
        self.borrador, self.punto, self.origen, self.fecha = borrador, punto, origen, fecha
        # A request's movement goes with its readings, so it names the meter of its own day.
        self._dia = fecha if origen.via == Via.SOLICITUD else None
        self._contrato, self._foto = punto.contrato, fotos.foto(punto, fecha)
        self._situacion, self._casilla = _situacion(punto, self._dia), censo.casilla(punto, punto.contrato)

    def editar(self, fila: models.Model, columnas: Columnas) -> None:
        """Set columns of the point, or of one of its rows."""
        if desconocidas := columnas.keys() - _iniciales(type(fila)).keys():
            raise TypeError(f"{type(fila).__name__} has no column {desconocidas}")
        self.borrador.editar(fila, **columnas)

    # The contract

    def terminar_contrato(self, fecha: date) -> None:
        if contrato := self.punto.contrato:
            if contrato.desde and fecha < contrato.desde:
                raise _anterior("al inicio del contrato en vigor", contrato.desde)
            self.borrador.editar(self.punto, contrato=None, contratos_terminados=[contrato])
            self.borrador.editar(contrato, hasta=fecha)

    def empezar_contrato(
        self, fecha: date, comercializador: Agente | None, codigo: str, *, sin_productos: Sequence[Producto] = ()
    ) -> Contrato:
        """It takes over from the one in force, if any, with its holder, terms, products and self-consumption."""
        anterior = self.punto.contrato
        if not (anterior and anterior.desde) and fecha < (fin := fin_del_ultimo_contrato(self.punto)):
            raise _anterior("al fin del último contrato", fin)
        self.terminar_contrato(fecha)
        propias = {"punto_id": self.punto.pk, "codigo": codigo, "desde": fecha, "hasta": None}
        contrato = copiar_fila(anterior, **propias) if anterior else nueva_fila(Contrato, **propias)
        self.borrador.anadir(contrato).comercializador = comercializador
        contrato.todos_los_productos, contrato.todos_los_autoconsumos = [], []
        self.borrador.editar(self.punto, contrato=contrato)
        if anterior:
            self.heredar(anterior, fecha, sin_productos)
        return contrato

    def heredar(self, anterior: Contrato, fecha: date, sin_productos: Sequence[Producto] = ()) -> None:
        """The contract in force goes on with the products and the self-consumption of the one before."""
        self.cambiar_productos(
            (), [copiar_fila(uno) for uno in anterior.productos_en(fecha) if uno not in sin_productos]
        )
        if anterior.todos_los_autoconsumos:
            self.poner_autoconsumos([copiar_fila(uno) for uno in anterior.todos_los_autoconsumos])

    def editar_contrato(self, columnas: Columnas, *, nuevo_titular: bool = False) -> None:
        """A new holder inherits nothing personal from the last."""
        contrato = self._en_vigor()
        if nuevo_titular:
            columnas = {**en_blanco(Contrato, PERSONALES), **columnas}
        self.editar(contrato, columnas)

    def cambiar_productos(self, terminan: Sequence[Producto], nuevos: Sequence[Producto]) -> None:
        for producto in terminan:
            self.borrador.editar(producto, hasta=self.fecha - timedelta(days=1))
        if nuevos:
            contrato = self._en_vigor()
            productos = [*contrato.todos_los_productos, *self._colgar(contrato, nuevos)]
            self.borrador.editar(contrato, todos_los_productos=productos)

    def igualar_productos(self, del_punto: Columnas, nuevos: Sequence[Producto] = ()) -> None:
        """A point has one toll, and its indefinite product has the point's flow and consumption."""
        compartidas = ("peaje", "caudal_diario", "consumo_anual")
        columnas = {campo: del_punto[campo] for campo in compartidas if del_punto.get(campo) not in VACIOS}
        if not (columnas and self.punto.contrato):
            return
        for producto in self.punto.contrato.productos_en(self.fecha):
            if producto.tipo == Producto.INDEFINIDO and not any(producto is nuevo for nuevo in nuevos):
                self.borrador.editar(producto, **columnas)
            elif "peaje" in columnas:
                self.borrador.editar(producto, peaje=columnas["peaje"])

    def poner_autoconsumos(self, nuevos: Sequence[Autoconsumo]) -> None:
        """In place of those that the contract has."""
        contrato = self._en_vigor()
        for autoconsumo in contrato.todos_los_autoconsumos:
            self.borrador.quitar(autoconsumo)
        self.borrador.editar(contrato, todos_los_autoconsumos=self._colgar(contrato, nuevos))

    def _en_vigor(self) -> Contrato:
        if self.punto.contrato is None:
            raise ValueError(f"{self.punto} has no contract in force")
        return self.punto.contrato

    def _colgar(self, contrato: Contrato, filas: Iterable[Any]) -> list[Any]:
        colgadas = [self.borrador.anadir(fila) for fila in filas]
        for fila in colgadas:
            fila.contrato = contrato
        return colgadas

    # The meters

    def montar_contador(self, columnas: Columnas, posicion: int = PRINCIPAL) -> None:
        """It inherits nothing from the one in its place, which is retired on the new one's `desde`."""
        punto, retirado = self.punto, self.punto.contador_en(posicion)
        if retirado:
            if retirado.desde and columnas["desde"] < retirado.desde:
                raise _anterior("al montaje del contador que se retira", retirado.desde)
            self.borrador.editar(retirado, hasta=columnas["desde"])
        contador = self.borrador.anadir(nueva_fila(Contador, punto_id=punto.pk, posicion=posicion, **columnas))
        principal = contador if posicion == PRINCIPAL else punto.contador
        self.borrador.editar(punto, contador=principal, todos_los_contadores=[*punto.todos_los_contadores, contador])

    def levantar_contador(self, contador: Contador) -> None:
        """It is taken away, and no other takes its place."""
        self.borrador.editar(contador, hasta=self.fecha)
        self.borrador.editar(self.punto, contador=None)

    # The movement

    def releer(self) -> None:
        """For a step that the admin's own forms have saved."""
        self.punto = PuntoSuministro.objects.get(pk=self.punto.pk)

    def cerrar(
        self, *, fecha: date | None = None, lecturas: Columnas | None = None, otros: Cambios | None = None
    ) -> Cambios:
        """Record the movement, if anything changed or was read, and return all that changed.

        `fecha` is the day of effect, if the steps have shown it to be another. `lecturas` are columns of the movement,
        and `otros` the changes to rows that are no longer in force.
        """
        fecha = fecha or self.fecha
        punto, foto = self.punto, fotos.foto(self.punto, self.fecha)
        diferencias = fotos.diferencias(self._foto, foto)
        cambios = {columna: par for del_sitio in diferencias.values() for columna, par in del_sitio.items()}
        cambios |= otros or {}
        # A request's inspection may be like the last in everything, so `aplicacion` tells of it.
        if self.origen.via != Via.SOLICITUD and not cambios.keys().isdisjoint(hallazgos.DE_LA_INSPECCION):
            hallazgos.tras_una_inspeccion(self.borrador, punto)
        if not cambios and lecturas is None:
            return cambios
        self.borrador.anadir(
            nueva_fila(
                Movimiento,
                punto_id=punto.pk,
                fecha=fecha,
                peaje=punto.peaje,
                cambios={columna: par for columna, par in cambios.items() if columna not in _CON_COLUMNA},
                **self.origen._asdict(),
                **dict(zip(_ANTES, self._situacion, strict=True)),
                **dict(zip(_DESPUES, _situacion(punto, self._dia), strict=True)),
                **_condiciones(punto.contrato or self._contrato),
                **lecturas or {},
            )
        )
        if (casilla := censo.casilla(punto, punto.contrato)) != self._casilla:
            suyo = {"punto_id": punto.pk, "sector": punto.sector, "solicitud_id": self.origen.de_solicitud_id}
            self.borrador.anadir(censo.apunte(self._casilla, casilla, fecha=fecha, **suyo))
        if self.origen.via != Via.TABLA:
            valores = sustituidos.de_un_punto(diferencias, self._foto, otro_contrato=punto.contrato != self._contrato)
            for fila in sustituidos.filas(punto, valores, fecha, self.origen.solicitud):
                self.borrador.anadir(fila)
        return cambios


def guardar(borrador: Borrador) -> None:
    """Call it last in its transaction.

    On PostgreSQL the lock is held from before the movements get their numbers until they are committed,
    so that no reader ever sees a number while a lower one is still to come. SQLite has one writer anyway.
    """
    movimientos, apuntes = borrador.extraer(Movimiento), borrador.extraer(Apunte)
    insertar(borrador.extraer(ValorSustituido))
    borrador.guardar()
    indice.seguir(movimientos)
    if (movimientos or apuntes) and connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_CERROJO_DE_MOVIMIENTOS])
    insertar(movimientos)
    if apuntes:
        censo.anotar(apuntes, reloj.hoy(Distribuidora.actual().zona))


def fin_del_ultimo_contrato(punto: PuntoSuministro) -> date:
    return max((uno.hasta for uno in punto.contratos_terminados if uno.hasta), default=date.min)


def en_blanco(modelo: type[models.Model], campos: Iterable[str]) -> dict[str, Any]:
    return {campo: _iniciales(modelo)[campo] for campo in campos}


@cache
def _iniciales(modelo: type[models.Model]) -> dict[str, Any]:
    return {campo.attname: campo.get_default() for campo in modelo._meta.concrete_fields}


def _anterior(a_que: str, fecha: date) -> ErrorDeNegocio:
    return ErrorDeNegocio(f"La fecha no puede ser anterior {a_que} ({fecha:%d/%m/%Y}).")


def _situacion(punto: PuntoSuministro, dia: date | None) -> tuple[str, int | None, str, str]:
    contador = punto.contador_del(dia) if dia else punto.contador
    contrato, numero = punto.contrato, contador.numero if contador else ""
    if contrato is None:
        return punto.estado, None, "", numero
    return punto.estado, contrato.comercializador_id, contrato.titular_documento, numero


def _condiciones(contrato: Contrato | None) -> dict[str, Any]:
    if contrato is None:
        return {}
    return {"codigo_contrato": contrato.codigo, "tarifa": contrato.tarifa, "potencias": contrato.vatios}
