"""Applying a batch of clean rows to the supply points, their contracts and their meters."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from maestras import auditoria
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import buscar_por_indice, insertar, reservar_ids
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.relacionadas import agrupar
from maestras.importacion import desfase
from maestras.importacion.comun import causa_de
from maestras.importacion.edicion import Edicion, crear
from maestras.importacion.filas import FilaDePunto
from maestras.importacion.simulacion import ContadoresSimulados, Relevo
from maestras.models import Agente, CambioMaestro, PuntoSuministro, Via
from maestras.registro import escritor, indice, sustituidos
from maestras.registro.contadores import Parque, Puesto
from maestras.registro.fotos import Cambios
from maestras.registro.movimientos import resumen_de_cambios
from maestras.senales import avisar_de_los_cambios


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
        self._parque = Parque().buscar(fila.contador.get("numero") or "" for fila in filas if not forzar)
        # The main meter of each point that was already there, as it was found.
        self._tenian: dict[str, Puesto | None] = {}
        # And that of each point that is admitted, before and after.
        self._relevos: list[Relevo] = []

    def simular(self, anteriores: ContadoresSimulados) -> None:
        """Work out the outcome, with no lock and no write."""
        anteriores.llevar_a(self._parque)
        nuevas = self._modificar(list(self._consulta()))
        self._crear(nuevas, [None] * len(nuevas))
        anteriores.anotar(self._relevos)

    @transaction.atomic
    def aplicar(self) -> None:
        buscar_por_indice()
        nuevas = self._modificar(list(self._consulta().select_for_update(no_key=True)))
        self._crear(nuevas, reservar_ids(PuntoSuministro, len(nuevas)))
        insertar(self._puntos_nuevos)
        self._anotar(nuevas)
        escritor.guardar(self._borrador)
        indice.indexar([punto.pk for punto in self._puntos_nuevos])
        avisar_de_los_cambios({cambio.cups: cambio.columnas for cambio in self.cambios}, self.actor)

    def _consulta(self) -> QuerySet[PuntoSuministro]:
        return PuntoSuministro.objects.filter(cups__in=[fila.punto["cups"] for fila in self.filas]).order_by("cups")

    def _crear(self, filas: list[FilaDePunto], ids: Sequence[int | None]) -> None:
        # In order, so that two imports of the same points wait for each other instead of deadlocking.
        for pk, fila in zip(ids, sorted(filas, key=lambda fila: fila.punto["cups"]), strict=True):
            marca = self._borrador.marca()
            try:
                punto, avisos = crear(self._borrador, fila, pk, self.hoy)
                self._ocupar(contador := _contador_de(fila))
            except ErrorDeNegocio as error:
                self._borrador.deshacer(marca)
                self.rechazos.append((fila.linea, str(error)))
            else:
                self._puntos_nuevos.append(punto)
                self._relevos.append((None, contador))
                self.avisos.update(avisos)
        self.nuevos = len(self._puntos_nuevos)

    def _modificar(self, puntos: list[PuntoSuministro]) -> list[FilaDePunto]:
        """Return the rows of the points that are not there."""
        if not puntos:
            return list(self.filas)
        agrupar(puntos)
        agentes = Agente.objects.in_bulk()
        for contrato in filter(None, (punto.contrato for punto in puntos)):
            contrato.comercializador = agentes.get(contrato.comercializador_id)
        por_cups = {punto.cups: punto for punto in puntos}
        self._tenian = {punto.cups: _principal(punto) for punto in puntos}
        ediciones = [
            (edicion, {} if self.forzar else desfase.huellas_de(edicion)) for edicion in self._editar(por_cups)
        ]
        hallados = sustituidos.buscar({huella for _, huellas in ediciones for huella in huellas})
        dudosos = desfase.con_un_titular_dudoso(edicion for edicion, _ in ediciones)
        buenas = []
        for edicion, huellas in ediciones:
            cambios = _con_nombres(edicion.cambios, agentes)
            causas = desfase.repuestos(huellas, cambios, hallados)
            causas |= desfase.protecciones_perdidas(cambios, contratado=edicion.punto.contratado)
            if edicion.punto.pk in dudosos:
                causas.setdefault("titular_documento", desfase.QUIZA_ANONIMIZADO)
            if causas and not self.forzar:
                self.desfasados += 1
                self.rechazos.append((edicion.fila.linea, causa_de(causas)))
            else:
                buenas.append((edicion, cambios))
        repetidos = self._con_el_contador_de_otro([edicion for edicion, _ in buenas])
        self.rechazos += repetidos.items()
        for edicion, cambios in buenas:
            if edicion.fila.linea not in repetidos:
                self._admitir(edicion, cambios)
        return [fila for fila in self.filas if fila.punto["cups"] not in por_cups]

    def _con_el_contador_de_otro(self, ediciones: list[Edicion]) -> dict[int, str]:
        """The cause, by line. Rows may swap meters, but a row that is refused frees none."""
        relevos: dict[int, tuple[Puesto | None, Puesto]] = {}
        for edicion in ediciones:
            antes, despues = self._tenian[edicion.punto.cups], _principal(edicion.punto)
            if despues and despues.clave != (antes.clave if antes else ""):
                relevos[edicion.fila.linea] = antes, despues
                self._parque.quitar(antes)
        causas: dict[int, str] = {}
        for linea, (_, despues) in relevos.items():
            try:
                self._ocupar(despues)
            except ErrorDeNegocio as error:
                causas[linea] = str(error)
        pendientes = list(causas)
        while pendientes:
            if sigue := relevos[pendientes.pop()][0]:
                self._parque.anadir(sigue)
                for linea, (_, despues) in relevos.items():
                    if linea not in causas and despues.choca_con(sigue):
                        self._parque.quitar(despues)
                        causas[linea] = _ya_esta_en(sigue)
                        pendientes.append(linea)
        return causas

    def _ocupar(self, contador: Puesto) -> None:
        if not self.forzar:
            if otro := self._parque.donde_esta(contador):
                raise ErrorDeNegocio(_ya_esta_en(otro))
            self._parque.anadir(contador)

    def _editar(self, por_cups: dict[str, PuntoSuministro]) -> Iterator[Edicion]:
        origen = escritor.Origen.del_personal(Via.TABLA, self.actor)
        for fila in self.filas:
            if punto := por_cups.get(fila.punto["cups"]):
                try:
                    (edicion := Edicion(punto, fila, origen, self.hoy)).aplicar()
                except ErrorDeNegocio as error:
                    self.rechazos.append((fila.linea, str(error)))
                else:
                    yield edicion

    def _admitir(self, edicion: Edicion, cambios: Cambios) -> None:
        self.avisos.update(edicion.avisos)
        if not cambios:
            self.sin_cambios += 1
            return
        self.modificados += 1
        self._relevos.append((self._tenian[edicion.punto.cups], _principal(edicion.punto)))
        self._borrador.absorber(edicion.borrador)
        bajas = edicion.termina_el_contrato, edicion.retira_el_contador
        self.cambios.append(Cambio(edicion.fila.linea, edicion.punto.cups, cambios, *bajas))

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


def _contador_de(fila: FilaDePunto) -> Puesto:
    return Puesto.de(fila.punto["cups"], fila.punto["sector"], fila.contador)


def _principal(punto: PuntoSuministro) -> Puesto | None:
    return Puesto.de(punto.cups, punto.sector, vars(punto.contador)) if punto.contador else None


def _ya_esta_en(otro: Puesto) -> str:
    return causa_de({"contador_numero": otro.ocupado})


def _con_nombres(cambios: Cambios, agentes: dict[int, Agente]) -> Cambios:
    if "comercializador" not in cambios:
        return cambios
    return cambios | {"comercializador": [pk and str(agentes[pk]) for pk in cambios["comercializador"]]}
