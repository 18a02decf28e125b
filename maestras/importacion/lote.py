"""Applying a batch of clean rows to the supply points, their contracts and their meters."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import models, transaction

from maestras import auditoria
from maestras.herramientas.en_bloque import actualizar, insertar, nueva_fila, reservar_ids
from maestras.models import Agente, CambioMaestro, Contador, Contrato, Producto, PuntoSuministro
from maestras.models.contratos import DEL_TITULAR, POTENCIAS
from maestras.registro.columnas import completar_titular
from maestras.senales import cambian_las_obras, fin_de_obras_cambiado

# What a new contract inherits besides the holder: facts of the supply.
_DEL_SUMINISTRO = ("comercializador", "cnae", "esencial", "protegido", "tarifa", *POTENCIAS)


@dataclass(slots=True)
class FilaDePunto:
    """A clean row, by model field. A blank cell holds the field's empty value; an absent column is absent."""

    linea: int
    punto: dict[str, Any]
    contrato: dict[str, Any]
    contador: dict[str, Any]


def _cambia(actual: object, nuevo: object) -> bool:
    """Filling in what was unknown is not a change, and neither is a blank."""
    return bool(actual and nuevo and actual != nuevo)


class Lote:
    """Reads what its rows need in a few queries, and writes them in bulk in one transaction."""

    def __init__(self, filas: Sequence[FilaDePunto], *, fichero: str, actor: str, hoy: date) -> None:
        self.filas, self.fichero, self.actor, self.hoy = filas, fichero, actor, hoy
        self.nuevos = self.modificados = self.sin_cambios = 0
        self.rechazos: list[tuple[int, str]] = []
        self._altas: dict[type[models.Model], list[models.Model]] = defaultdict(list)
        self._editados: dict[tuple[type[models.Model], tuple[str, ...]], list[models.Model]] = defaultdict(list)
        # The contract that takes over the products of each ended one, by the latter's id.
        self._sucesores: dict[int, Contrato] = {}
        self._fin_de_obras: list[str] = []
        # What the row in hand has changed: {column: [before, after]}.
        self._cambios: dict[str, list[Any]] = {}

    @transaction.atomic
    def aplicar(self) -> None:
        consulta = PuntoSuministro.objects.filter(cups__in=[fila.punto["cups"] for fila in self.filas])
        puntos = {punto.cups: punto for punto in consulta.order_by("cups").select_for_update(no_key=True)}
        if puntos:
            self._modificar_puntos(puntos)
        if nuevas := [fila for fila in self.filas if fila.punto["cups"] not in puntos]:
            self._crear_puntos(nuevas)
        self._escribir()
        if self._fin_de_obras:
            fin_de_obras_cambiado.send(sender=None, cups=self._fin_de_obras, actor=self.actor)

    def _crear_puntos(self, filas: list[FilaDePunto]) -> None:
        # In order, so that two imports of the same points wait for each other instead of deadlocking.
        ordenadas = sorted(filas, key=lambda fila: fila.punto["cups"])
        for pk, fila in zip(reservar_ids(PuntoSuministro, len(filas)), ordenadas, strict=True):
            punto = nueva_fila(PuntoSuministro, id=pk, **fila.punto)
            self._altas[PuntoSuministro].append(punto)
            if punto.contratado:
                self._abrir_contrato(punto, fila.contrato, desde=None)
            if any(fila.contador.values()):
                self._altas[Contador].append(nueva_fila(Contador, punto_id=pk, **fila.contador))
        self.nuevos = len(filas)
        lineas = f"{filas[0].linea} a {filas[-1].linea}"
        self._anotar(
            self.fichero, auditoria.IMPORTACION, {"puntos nuevos": [None, len(filas)], "líneas": [None, lineas]}
        )

    def _modificar_puntos(self, puntos: dict[str, PuntoSuministro]) -> None:
        vigentes = models.Q(punto__in=[punto.pk for punto in puntos.values()], hasta=None)
        contratos = {contrato.punto_id: contrato for contrato in Contrato.objects.filter(vigentes)}
        contadores = {contador.punto_id: contador for contador in Contador.objects.filter(vigentes)}
        agentes = Agente.objects.in_bulk()
        for contrato in contratos.values():
            contrato.comercializador = agentes.get(contrato.comercializador_id)
        for fila in self.filas:
            if not (punto := puntos.get(fila.punto["cups"])):
                continue
            if (sector := fila.punto["sector"]) != punto.sector:
                causa = f"Columna «sector»: «{sector}» no vale, porque {punto.cups} es un punto de {punto.sector}."
                self.rechazos.append((fila.linea, causa))
                continue
            self._cambios = {}
            self._editar(punto, fila.punto)
            self._modificar_contrato(punto, contratos.get(punto.pk), fila.contrato)
            self._modificar_contador(punto, contadores.get(punto.pk), fila.contador)
            if cambian_las_obras(self._cambios):
                self._fin_de_obras.append(punto.cups)
            if self._cambios:
                self.modificados += 1
                self._anotar(punto.cups, auditoria.MODIFICACION, self._cambios)
            else:
                self.sin_cambios += 1

    def _modificar_contrato(self, punto: PuntoSuministro, actual: Contrato | None, datos: dict[str, Any]) -> None:
        if not punto.contratado:
            if actual:
                self._terminar(actual, "contrato_")
            return
        if not actual:
            self._comparar(Contrato(), datos | {"desde": self.hoy})
            self._abrir_contrato(punto, datos, desde=self.hoy)
            return
        otro_titular = _cambia(actual.titular_documento, datos.get("titular_documento"))
        nuevos = {campo: getattr(actual, campo) for campo in (*_DEL_SUMINISTRO, *DEL_TITULAR)}
        if otro_titular:
            nuevos |= dict.fromkeys(DEL_TITULAR, "")
        nuevos |= {c: valor for c, valor in datos.items() if valor or c not in ("comercializador", "titular_documento")}
        completar_titular(nuevos, punto.sector)
        if otro_titular or _cambia(actual.comercializador, nuevos["comercializador"]):
            self._comparar(actual, nuevos)
            self._sucesores[actual.pk] = self._abrir_contrato(punto, nuevos, self._terminar(actual, "contrato_"))
        else:
            self._editar(actual, nuevos)

    def _modificar_contador(self, punto: PuntoSuministro, actual: Contador | None, datos: dict[str, Any]) -> None:
        if actual and not _cambia(actual.numero, datos.get("numero")):
            self._editar(actual, datos | {"numero": datos.get("numero") or actual.numero}, "contador_")
        elif any(datos.values()):
            # An absent column leaves its field alone, so the new meter starts as a copy of the old one.
            anterior = actual or Contador()
            heredado = {campo: getattr(anterior, campo) for campo in ("modelo", "tipo", "propiedad", "presion")}
            self._comparar(anterior, datos, "contador_")
            desde = self._terminar(actual, "contador_") if actual else None
            self._altas[Contador].append(Contador(punto_id=punto.pk, desde=desde, **heredado | datos))

    def _abrir_contrato(self, punto: PuntoSuministro, datos: dict[str, Any], desde: date | None) -> Contrato:
        completar_titular(datos, punto.sector)
        contrato = Contrato(punto_id=punto.pk, desde=desde, **datos)
        contrato.indexar()
        self._altas[Contrato].append(contrato)
        return contrato

    def _terminar(self, objeto: Contrato | Contador, prefijo: str) -> date:
        fin = max(self.hoy, objeto.desde or self.hoy)
        self._editar(objeto, {"hasta": fin}, prefijo)
        return fin

    def _comparar(self, objeto: models.Model, datos: dict[str, Any], prefijo: str = "") -> list[str]:
        """Note, for the log, the fields in which `datos` differ from the object, and return them."""
        distintos = [campo for campo, valor in datos.items() if getattr(objeto, campo) != valor]
        for campo in distintos:
            self._cambios[prefijo + campo] = [
                auditoria.anotable(getattr(objeto, campo)),
                auditoria.anotable(datos[campo]),
            ]
        return distintos

    def _editar(self, objeto: models.Model, datos: dict[str, Any], prefijo: str = "") -> None:
        if not (campos := self._comparar(objeto, datos, prefijo)):
            return
        for campo in campos:
            setattr(objeto, campo, datos[campo])
        if isinstance(objeto, Contrato):
            objeto.indexar()
            campos += ["clave_nombre", "clave_apellidos"]
        self._editados[type(objeto), tuple(campos)].append(objeto)

    def _anotar(self, clave: str, operacion: str, diferencias: dict[str, list[Any]]) -> None:
        self._altas[CambioMaestro].append(
            auditoria.cambio(
                actor=self.actor, modelo=PuntoSuministro, clave=clave, operacion=operacion, cambios=diferencias
            )
        )

    def _traspasar_productos(self) -> None:
        for contrato, pk in zip(self._sucesores.values(), reservar_ids(Contrato, len(self._sucesores)), strict=True):
            contrato.pk = pk
        for producto in Producto.objects.filter(contrato__in=list(self._sucesores)).exclude(hasta__lt=self.hoy):
            producto.pk, producto.contrato = None, self._sucesores[producto.contrato_id]
            self._altas[Producto].append(producto)

    def _escribir(self) -> None:
        # What ends goes first: a point has one contract and one meter at a time.
        for (_, campos), objetos in self._editados.items():
            actualizar(objetos, campos)
        self._traspasar_productos()
        for modelo in (PuntoSuministro, Contrato, Contador, Producto, CambioMaestro):
            insertar(self._altas[modelo])
