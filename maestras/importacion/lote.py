"""Applying a batch of clean rows to the supply points, their contracts and their meters."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from maestras import auditoria
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import buscar_por_indice, insertar, reservar_ids
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.por_lotes import agrupar
from maestras.importacion.comun import causa_de
from maestras.importacion.desfase import lo_que_deshace, movimientos_recientes
from maestras.importacion.edicion import Edicion
from maestras.importacion.filas import FilaDePunto
from maestras.models import Agente, Autoconsumo, CambioMaestro, PuntoSuministro
from maestras.registro.movimientos import resumen_de_cambios
from maestras.senales import cambian_las_obras, fin_de_obras_cambiado, puntos_cambiados


@dataclass(frozen=True, slots=True)
class Cambio:
    """What a row changes in a point that was already there."""

    linea: int
    cups: str
    # {column: [before, after]}
    columnas: dict[str, list[Any]]
    termina_el_contrato: bool
    retira_el_contador: bool

    @property
    def bajas(self) -> list[str]:
        hechos = {"Termina el contrato": self.termina_el_contrato, "Se retira el contador": self.retira_el_contador}
        return [hecho for hecho, ocurre in hechos.items() if ocurre]

    @property
    def detalle(self) -> str:
        return resumen_de_cambios(self.columnas)

    def __str__(self) -> str:
        return ". ".join((f"Línea {self.linea}, {self.cups}", *self.bajas, self.detalle))


class Lote:
    """Reads what its rows need in a few queries, and writes them in bulk in one transaction."""

    def __init__(
        self, filas: Sequence[FilaDePunto], *, fichero: str, actor: str, hoy: date, forzar: bool = False
    ) -> None:
        self.filas, self.fichero, self.actor, self.hoy, self.forzar = filas, fichero, actor, hoy, forzar
        self.nuevos = self.modificados = self.sin_cambios = self.desfasados = 0
        self.rechazos: list[tuple[int, str]] = []
        self.cambios: list[Cambio] = []
        self.avisos: Counter[str] = Counter()
        self._borrador = Borrador()
        self._puntos_nuevos: list[PuntoSuministro] = []
        self._autoconsumos_quitados: list[int] = []

    def simular(self) -> None:
        """Work out the outcome, with no lock and no write."""
        nuevas = self._modificar(list(self._consulta()))
        self._crear(nuevas, [None] * len(nuevas))

    @transaction.atomic
    def aplicar(self) -> None:
        buscar_por_indice()
        nuevas = self._modificar(list(self._consulta().select_for_update(no_key=True)))
        self._crear(nuevas, reservar_ids(PuntoSuministro, len(nuevas)))
        insertar(self._puntos_nuevos)
        self._borrador.guardar()
        if self._autoconsumos_quitados:
            Autoconsumo.objects.filter(pk__in=self._autoconsumos_quitados).delete()
        self._anotar(nuevas)
        if con_obras := [cambio.cups for cambio in self.cambios if cambian_las_obras(cambio.columnas)]:
            fin_de_obras_cambiado.send(sender=None, cups=con_obras, actor=self.actor)
        if self.cambios:
            puntos_cambiados.send(sender=None, cups=[cambio.cups for cambio in self.cambios], actor=self.actor)

    def _consulta(self) -> QuerySet[PuntoSuministro]:
        return PuntoSuministro.objects.filter(cups__in=[fila.punto["cups"] for fila in self.filas]).order_by("cups")

    def _crear(self, filas: list[FilaDePunto], ids: Sequence[int | None]) -> None:
        # In order, so that two imports of the same points wait for each other instead of deadlocking.
        for pk, fila in zip(ids, sorted(filas, key=lambda fila: fila.punto["cups"]), strict=True):
            marca, edicion = self._borrador.marca(), Edicion(self._borrador, fila, self.hoy)
            try:
                self._puntos_nuevos.append(edicion.crear(pk))
            except ErrorDeNegocio as error:
                self._borrador.deshacer(marca)
                self.rechazos.append((fila.linea, str(error)))
            else:
                self.avisos.update(edicion.avisos)
        self.nuevos = len(self._puntos_nuevos)

    def _modificar(self, puntos: list[PuntoSuministro]) -> list[FilaDePunto]:
        """Return the rows of the points that are not there."""
        if not puntos:
            return list(self.filas)
        agrupar(puntos)
        agentes = Agente.objects.in_bulk()
        for contrato in filter(None, (punto.contrato for punto in puntos)):
            contrato.comercializador = agentes.get(contrato.comercializador_id)
        recientes = {} if self.forzar else movimientos_recientes(puntos, self.hoy)
        por_cups = {punto.cups: punto for punto in puntos}
        for fila in self.filas:
            if punto := por_cups.get(fila.punto["cups"]):
                marca, edicion = self._borrador.marca(), Edicion(self._borrador, fila, self.hoy)
                try:
                    edicion.modificar(punto)
                    if causas := lo_que_deshace(edicion.cambios, recientes.get(punto.pk, ())):
                        self.desfasados += 1
                        raise ErrorDeNegocio(causa_de(causas))
                except ErrorDeNegocio as error:
                    self._borrador.deshacer(marca)
                    self.rechazos.append((fila.linea, str(error)))
                else:
                    self._contar(fila, edicion)
        return [fila for fila in self.filas if fila.punto["cups"] not in por_cups]

    def _contar(self, fila: FilaDePunto, edicion: Edicion) -> None:
        self.avisos.update(edicion.avisos)
        if not edicion.cambios:
            self.sin_cambios += 1
            return
        self.modificados += 1
        bajas = edicion.contrato_terminado is not None, edicion.contador_retirado is not None
        self.cambios.append(Cambio(fila.linea, fila.punto["cups"], edicion.cambios, *bajas))
        if edicion.autoconsumo_quitado:
            self._autoconsumos_quitados.append(edicion.autoconsumo_quitado.pk)

    def _anotar(self, nuevas: list[FilaDePunto]) -> None:
        entradas = [self._entrada(cambio.cups, auditoria.MODIFICACION, cambio.columnas) for cambio in self.cambios]
        if self.nuevos:
            lineas = f"{nuevas[0].linea} a {nuevas[-1].linea}"
            resumen: dict[str, list[Any]] = {"puntos nuevos": [None, self.nuevos], "líneas": [None, lineas]}
            entradas.append(self._entrada(self.fichero, auditoria.IMPORTACION, resumen))
        insertar(entradas)

    def _entrada(self, clave: str, operacion: str, cambios: dict[str, list[Any]]) -> CambioMaestro:
        return auditoria.cambio(
            actor=self.actor, modelo=PuntoSuministro, clave=clave, operacion=operacion, cambios=cambios
        )
