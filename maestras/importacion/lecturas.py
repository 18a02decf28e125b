"""Adding readings from a table of any size, whose rows may come in any order."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import BinaryIO

from django.db import transaction

from maestras import auditoria
from maestras.herramientas.en_bloque import actualizar, buscar_por_indice, insertar, nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import leer_tabla
from maestras.herramientas.por_lotes import agrupar
from maestras.importacion.comun import Resumen
from maestras.importacion.filas_de_lecturas import COLUMNAS, OBLIGATORIAS, FilaDeLectura, contradice, filas_en_orden
from maestras.models import CambioMaestro, Contador, Distribuidora, Lectura, PuntoSuministro, Sector
from maestras.models.medida import PERIODOS
from maestras.registro.lecturas import (
    CONSUMO_LIBRE,
    Metodo,
    comprobar_entre,
    comprobar_forma,
    contador_de,
    mostrar,
    primer_contador,
)
from maestras.senales import puntos_cambiados

# Small enough that staff never wait long for the write lock. A point's rows are never split.
FILAS_POR_LOTE = 2000
# Most rows are checked against one recent reading, so years of history are read only for those that need them.
RECIENTE = timedelta(days=70)
_CAMPOS = ("valor", *PERIODOS)
_valores_de = attrgetter(*_CAMPOS)


def importar_lecturas(
    origen: Path | BinaryIO,
    *,
    nombre: str,
    actor: str,
    hoy: date,
    al_rechazar: Callable[[str], None],
    avanzar: Callable[[int], None] = lambda filas: None,
    simular: bool = False,
    al_admitir: Callable[[PuntoSuministro, Lectura], None] = lambda punto, lectura: None,
) -> Resumen:
    """Load the good rows, a transaction per batch. `al_admitir` gets each new or corrected reading."""
    resumen, metodo, ya_enviadas = Resumen(nombre, al_rechazar), Metodo.cargar(Distribuidora.actual()), 0
    with closing(leer_tabla(origen, nombre=nombre, obligatorias=OBLIGATORIAS, conocidas=COLUMNAS)) as tabla:
        resumen.anotar_desconocidas(tabla.desconocidas)
        for lote in _lotes(filas_en_orden(tabla, resumen, hoy)):
            if simular:
                planes = _planear(lote, metodo, bloquear=False)
            else:
                with transaction.atomic():
                    buscar_por_indice()
                    planes = _planear(lote, metodo, bloquear=True)
                    _escribir(planes, nombre, actor)
            for plan in planes:
                plan.contar(resumen, al_admitir)
                ya_enviadas += plan.ya_enviadas
            for cups in sorted(lote.keys() - {plan.punto.cups for plan in planes}):
                for fila in lote[cups]:
                    resumen.rechazar(fila.linea, f"Columna «cups»: «{cups}» no es un punto de la distribuidora.")
            avanzar(sum(map(len, lote.values())))
    if ya_enviadas:
        resumen.avisos.append(
            f"Lecturas que corrigen otra ya enviada, que se conserva: {ya_enviadas}. No se avisa al comercializador."
        )
    return resumen


def _lotes(filas: Iterator[FilaDeLectura]) -> Iterator[dict[str, list[FilaDeLectura]]]:
    lote: dict[str, list[FilaDeLectura]] = {}
    cuantas = 0
    for cups, suyas in groupby(filas, attrgetter("cups")):
        lote[cups] = list(suyas)
        if (cuantas := cuantas + len(lote[cups])) >= FILAS_POR_LOTE:
            yield lote
            lote, cuantas = {}, 0
    if lote:
        yield lote


class _FaltaHistorial(Exception):
    """A row cannot be judged by the recent readings alone."""


@dataclass(slots=True)
class _Plan:
    """What one point's rows would do."""

    punto: PuntoSuministro
    contadores: Sequence[Contador]
    metodo: Metodo
    con_historial: bool
    nuevas: list[Lectura] = field(default_factory=list)
    # Each as it will be, with the stored one that it corrects.
    corregidas: list[tuple[Lectura, Lectura]] = field(default_factory=list)
    rechazos: list[tuple[int, str]] = field(default_factory=list)
    sin_cambios: int = 0
    repetidas: int = 0
    ya_enviadas: int = 0

    def trazar(self, filas: Sequence[FilaDeLectura], guardadas: Sequence[Lectura]) -> "_Plan":
        primero = primer_contador(self.contadores)
        historial: dict[tuple[int | None, str], list[Lectura]] = defaultdict(list)
        for lectura in guardadas:
            historial[lectura.contador_id or (primero.pk if primero else None), lectura.magnitud].append(lectura)
        series: dict[tuple[Contador | None, str], list[FilaDeLectura]] = defaultdict(list)
        for fila in filas:
            try:
                series[self._contador(fila, historial), fila.magnitud].append(fila)
            except ErrorDeNegocio as error:
                self.rechazos.append((fila.linea, f"Columna «contador_numero»: {error}"))
        for (contador, magnitud), suyas in series.items():
            self._trazar_serie(contador, suyas, historial[contador.pk if contador else None, magnitud])
        return self

    def _contador(self, fila: FilaDeLectura, historial: dict[tuple[int | None, str], list[Lectura]]) -> Contador | None:
        # On the day of a change it is the new meter's, unless it was loaded for the old one before the change.
        for retirado in (uno for uno in self.contadores if uno.hasta == fila.fecha and not fila.contador):
            suyas = historial[retirado.pk, fila.magnitud]
            if any(una.fecha == fila.fecha and _valores_de(una) == fila.valores for una in suyas):
                return retirado
        return contador_de(self.contadores, fila.fecha, fila.contador)

    def _trazar_serie(self, contador: Contador | None, filas: list[FilaDeLectura], guardadas: list[Lectura]) -> None:
        del_dia = {(una.fecha, una.tipo): una for una in guardadas}
        cambian = {
            guardada.pk
            for fila in filas
            if (guardada := del_dia.get((fila.fecha, fila.tipo)))
            and not guardada.solicitud
            and _valores_de(guardada) != fila.valores
        }
        # The real readings before the row in hand, and those after it, the nearest last.
        previas: list[Lectura] = []
        siguientes = [una for una in reversed(guardadas) if una.tipo == "real" and una.pk not in cambian]
        vistas: dict[tuple[date, str], FilaDeLectura] = {}
        for fila in sorted(filas, key=lambda fila: (fila.fecha, fila.tipo != "real", fila.linea)):
            while siguientes and siguientes[-1].fecha <= fila.fecha:
                previas.append(siguientes.pop())
            guardada = del_dia.get((fila.fecha, fila.tipo))
            if (primera := vistas.setdefault((fila.fecha, fila.tipo), fila)) is not fila:
                self._repetir(primera, fila)
            elif guardada and _valores_de(guardada) == fila.valores:
                self.sin_cambios += 1
            else:
                lectura = self._comprobar(fila, contador, previas, siguientes[-1] if siguientes else None)
                se_corrige = guardada if guardada and guardada.pk in cambian else None
                if lectura and se_corrige:
                    lectura.pk = se_corrige.pk
                    self.corregidas.append((lectura, se_corrige))
                elif lectura:
                    self.nuevas.append(lectura)
                    self.ya_enviadas += guardada is not None and fila.tipo != "estimada"
                if fila.tipo == "real" and (vigente := lectura or se_corrige):
                    previas.append(vigente)

    def _repetir(self, primera: FilaDeLectura, fila: FilaDeLectura) -> None:
        """One row named the meter, and the other did not."""
        if primera.valores == fila.valores:
            self.repetidas += 1
        else:
            self.rechazos.append((fila.linea, contradice(primera)))

    def _comprobar(
        self, fila: FilaDeLectura, contador: Contador | None, previas: list[Lectura], siguiente: Lectura | None
    ) -> Lectura | None:
        lectura = nueva_fila(
            Lectura,
            punto_id=self.punto.pk,
            contador_id=contador.pk if contador else None,
            fecha=fila.fecha,
            tipo=fila.tipo,
            magnitud=fila.magnitud,
            **dict(zip(_CAMPOS, fila.valores, strict=True)),
        )
        if not self.con_historial and fila.magnitud not in Lectura.DE_POTENCIA:
            gas = self.punto.sector == Sector.GAS
            if not previas or (gas and abs(lectura.total - previas[-1].total) > CONSUMO_LIBRE):
                raise _FaltaHistorial
        try:
            comprobar_forma(self.punto.sector, lectura)
        except ErrorDeNegocio as error:
            self.rechazos.append((fila.linea, f"Columna «lectura»: {error}"))
            return None
        digitos = contador.digitos if contador else None
        try:
            comprobar_entre(previas, lectura, siguiente, self.punto, digitos, self.metodo)
        except ErrorDeNegocio as error:
            # It is marked only if it needed it: a column of «S» must not switch off the later checks.
            lectura.confirmada = fila.confirmada
            if not fila.confirmada:
                self.rechazos.append((fila.linea, f"Columna «lectura», en {fila.cups}: {error}"))
                return None
        return lectura

    def contar(self, resumen: Resumen, al_admitir: Callable[[PuntoSuministro, Lectura], None]) -> None:
        resumen.nuevos += len(self.nuevas)
        resumen.modificados += len(self.corregidas)
        resumen.sin_cambios += self.sin_cambios
        resumen.repetidos += self.repetidas
        for linea, causa in sorted(self.rechazos):
            resumen.rechazar(linea, causa)
        for lectura in (*self.nuevas, *(nueva for nueva, _ in self.corregidas)):
            al_admitir(self.punto, lectura)


def _planear(lote: dict[str, list[FilaDeLectura]], metodo: Metodo, *, bloquear: bool) -> list[_Plan]:
    consulta = PuntoSuministro.objects.filter(cups__in=list(lote)).only("cups", "sector", "consumo_anual")
    consulta = consulta.order_by("cups")
    puntos = list(consulta.select_for_update(no_key=True) if bloquear else consulta)
    agrupar(puntos)
    contadores = defaultdict(list)
    suyos = Contador.objects.filter(punto__in=[punto.pk for punto in puntos])
    for contador in suyos.only("punto", "numero", "digitos", "posicion", "desde", "hasta").order_by("pk"):
        contadores[contador.punto_id].append(contador)
    planes = []
    for desde in (min(filas[0].fecha for filas in lote.values()) - RECIENTE, None):
        guardadas, faltan = _guardadas(puntos, desde), []
        for punto in puntos:
            plan = _Plan(punto, contadores[punto.pk], metodo, con_historial=desde is None)
            try:
                planes.append(plan.trazar(lote[punto.cups], guardadas[punto.pk]))
            except _FaltaHistorial:
                faltan.append(punto)
        puntos = faltan
    return planes


def _guardadas(puntos: Sequence[PuntoSuministro], desde: date | None) -> dict[int, list[Lectura]]:
    consulta = Lectura.objects.filter(punto__in=[punto.pk for punto in puntos], fecha__gte=desde or date.min)
    por_punto = defaultdict(list)
    for lectura in consulta.defer("calculo").order_by("punto", "fecha", "pk"):
        por_punto[lectura.punto_id].append(lectura)
    return por_punto


def _escribir(planes: Sequence[_Plan], fichero: str, actor: str) -> None:
    nuevas = [lectura for plan in planes for lectura in plan.nuevas]
    insertar(nuevas)
    actualizar([nueva for plan in planes for nueva, _ in plan.corregidas], (*_CAMPOS, "confirmada"))
    insertar(_anotaciones(planes, fichero, actor, len(nuevas)))
    if cups := [plan.punto.cups for plan in planes if plan.nuevas or plan.corregidas]:
        puntos_cambiados.send(sender=None, cups=cups, actor=actor)


def _anotaciones(planes: Sequence[_Plan], fichero: str, actor: str, nuevas: int) -> Iterator[CambioMaestro]:
    """A line for the batch, and one for each reading that was corrected or confirmed."""

    def anotar(clave: str, operacion: str, campo: str, antes: object, despues: object) -> CambioMaestro:
        cambios = {campo: [antes, despues]}
        return auditoria.cambio(actor=actor, modelo=Lectura, clave=clave, operacion=operacion, cambios=cambios)

    if nuevas:
        yield anotar(fichero, auditoria.IMPORTACION, "lecturas nuevas", None, nuevas)
    for plan in planes:
        cups, sector = plan.punto.cups, plan.punto.sector
        for nueva, antigua in plan.corregidas:
            yield anotar(cups, auditoria.MODIFICACION, str(nueva), mostrar(antigua, sector), mostrar(nueva, sector))
        for nueva in plan.nuevas:
            if nueva.confirmada:
                yield anotar(cups, auditoria.ALTA, f"{nueva}, confirmada", None, mostrar(nueva, sector))
