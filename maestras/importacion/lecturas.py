"""Adding readings from a table of any size, whose rows may come in any order."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import BinaryIO

from django.db import transaction

from maestras import auditoria
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import actualizar, buscar_por_indice, entre, insertar, nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import leer_tabla
from maestras.herramientas.relacionadas import agrupar
from maestras.importacion.comun import Resumen
from maestras.importacion.filas_de_lecturas import COLUMNAS, OBLIGATORIAS, FilaDeLectura, contradice, filas_en_orden
from maestras.models import CambioMaestro, Contador, Contrato, Distribuidora, Lectura, PuntoSuministro, Sector, Via
from maestras.models.contratos import POTENCIAS
from maestras.models.medida import PERIODOS
from maestras.registro import sustituidos, vecinas
from maestras.registro.correcciones import avisar_a_facturacion
from maestras.registro.estimacion import un_ano_antes
from maestras.registro.juez import (
    COMO_CONFIRMAR,
    completar,
    comprobar_entre,
    comprobar_forma,
    depende_del_historial,
    esfera_de,
)
from maestras.registro.lecturas import Metodo, contador_de, mostrar, primer_contador
from maestras.senales import puntos_cambiados

# Small enough that staff never wait long for the write lock. A point's rows are never split.
FILAS_POR_LOTE = 2000
# Of the points whose whole year is read, how many are in memory at a time.
ANOS_A_LA_VEZ = 50
# Rows this many days apart, or fewer, are looked up as one stretch.
HUECO = 7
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
                ya_enviadas += len(plan.de_enviadas)
            for cups in sorted(lote.keys() - {plan.punto.cups for plan in planes}):
                for fila in lote[cups]:
                    resumen.rechazar(fila.linea, f"Columna «cups»: «{cups}» no es un punto de la distribuidora.")
            avanzar(sum(map(len, lote.values())))
    if ya_enviadas:
        resumen.avisos.append(
            f"Lecturas que corrigen otra ya enviada, que se conserva: {ya_enviadas}. "
            "Facturación recibe un movimiento por cada una que ya tenía. Al comercializador hay que avisarle aparte."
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


class _Alcance(IntEnum):
    """How much of a point's past has been read. Nearly every row needs only the first."""

    VECINAS = 0
    HACE_UN_ANO = 1
    EL_ANO_ENTERO = 2


class _FaltaHistorial(Exception):
    """A row cannot be judged by what has been read."""


@dataclass(slots=True)
class _Plan:
    """What one point's rows would do."""

    punto: PuntoSuministro
    contadores: Sequence[Contador]
    metodo: Metodo
    alcance: _Alcance
    # Whether the admin ever took a reading from it.
    con_quitadas: bool
    nuevas: list[Lectura] = field(default_factory=list)
    # Each as it will be, with the stored one that it corrects.
    corregidas: list[tuple[Lectura, Lectura]] = field(default_factory=list)
    rechazos: list[tuple[int, str]] = field(default_factory=list)
    sin_cambios: int = 0
    repetidas: int = 0
    # Of the new and the corrected, those that take the place of one already sent.
    de_enviadas: list[Lectura] = field(default_factory=list)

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
        enviadas = {(una.fecha, una.tipo) for una in guardadas if una.solicitud}
        filas = [_completada(fila, del_dia.get((fila.fecha, fila.tipo))) for fila in filas]
        # A correction is not judged against the value that it replaces.
        cambian = {
            guardada.pk
            for fila in filas
            if (guardada := del_dia.get((fila.fecha, fila.tipo))) and _valores_de(guardada) != fila.valores
        }
        # The real readings before the row in hand, and those after it, the nearest last.
        previas: list[Lectura] = []
        siguientes = [una for una in reversed(del_dia.values()) if una.tipo == "real" and una.pk not in cambian]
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
                if lectura and guardada and not fila.confirmada and _ya_se_corrigio(lectura, guardada, guardadas):
                    self._no_deshacer(fila, f"ese valor ya se corrigió a {mostrar(guardada, self.punto.sector)}")
                    lectura = None
                if lectura and self.con_quitadas and not fila.confirmada and sustituidos.se_quito(self.punto, lectura):
                    self._no_deshacer(fila, "esa lectura se quitó en la administración")
                    lectura = None
                if lectura and guardada and not guardada.solicitud:
                    lectura.pk = guardada.pk
                    lectura.sustituir_a(guardada)
                    self.corregidas.append((lectura, guardada))
                elif lectura:
                    self.nuevas.append(lectura)
                if lectura and (fila.fecha, fila.tipo) in enviadas:
                    self.de_enviadas.append(lectura)
                if fila.tipo == "real" and (vigente := lectura or guardada):
                    previas.append(vigente)

    def _repetir(self, primera: FilaDeLectura, fila: FilaDeLectura) -> None:
        """One row named the meter, and the other did not."""
        if primera.valores == fila.valores:
            self.repetidas += 1
        else:
            self.rechazos.append((fila.linea, contradice(primera)))

    def _no_deshacer(self, fila: FilaDeLectura, hecho: str) -> None:
        causa = f"{hecho}, y la tabla parece anterior"
        self.rechazos.append(
            (fila.linea, f"Columna «lectura», en {fila.cups}: {causa}. Si es la correcta, {COMO_CONFIRMAR}.")
        )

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
            # The batch asks the clock once, on writing.
            anotada_el=None,
            **dict(zip(_CAMPOS, fila.valores, strict=True)),
        )
        por_su_ano = previas and depende_del_historial(self.punto, previas[-1], lectura)
        if por_su_ano and self.alcance == _Alcance.VECINAS:
            raise _FaltaHistorial
        esfera = esfera_de(self.punto, contador, fila.fecha)
        try:
            comprobar_forma(self.punto.sector, lectura, esfera)
        except ErrorDeNegocio as error:
            self.rechazos.append((fila.linea, f"Columna «{error.campo}»: {error}"))
            return None
        try:
            comprobar_entre(previas, lectura, siguiente, self.punto, esfera.digitos, self.metodo)
        except ErrorDeNegocio as error:
            if por_su_ano and self.alcance < _Alcance.EL_ANO_ENTERO:
                raise _FaltaHistorial from None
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


def _ya_se_corrigio(lectura: Lectura, vigente: Lectura, guardadas: Sequence[Lectura]) -> bool:
    """Whether its day had these values, and a table, the admin or a request replaced them."""
    del_dia = (una for una in guardadas if (una.fecha, una.tipo) == (lectura.fecha, lectura.tipo))
    tuvo = {huella for una in del_dia for huella in (una.huella, *(una.sustituidas or ()))}
    return lectura.huella in tuvo - {vigente.huella}


def _completada(fila: FilaDeLectura, guardada: Lectura | None) -> FilaDeLectura:
    return fila._replace(valores=completar(fila.valores, guardada)) if guardada else fila


def _planear(lote: dict[str, list[FilaDeLectura]], metodo: Metodo, *, bloquear: bool) -> list[_Plan]:
    consulta = PuntoSuministro.objects.filter(cups__in=list(lote)).only("cups", "sector", "consumo_anual")
    consulta = consulta.order_by("cups")
    puntos = list(consulta.select_for_update(no_key=True) if bloquear else consulta)
    agrupar(puntos)
    contadores = defaultdict(list)
    suyos = Contador.objects.filter(punto__in=[punto.pk for punto in puntos])
    for contador in suyos.only("punto", "numero", "digitos", "discriminacion", "posicion", "desde", "hasta").order_by(
        "pk"
    ):
        contadores[contador.punto_id].append(contador)
    _leer_las_tarifas([punto for punto in puntos if punto.sector == Sector.ELECTRICIDAD])
    planes, con_quitadas = [], sustituidos.con_lecturas_quitadas()
    for alcance in _Alcance:
        faltan, paso = [], ANOS_A_LA_VEZ if alcance == _Alcance.EL_ANO_ENTERO else len(lote)
        for grupo in (puntos[inicio : inicio + paso] for inicio in range(0, len(puntos), paso)):
            vecinas.leer((p, una) for p in grupo for una in _preguntas(p, contadores[p.pk], lote[p.cups], alcance))
            for punto in grupo:
                try:
                    plan = _Plan(punto, contadores[punto.pk], metodo, alcance, punto.pk in con_quitadas)
                    planes.append(plan.trazar(lote[punto.cups], vecinas.leidas(punto)))
                    punto.lecturas_leidas.clear()
                except _FaltaHistorial:
                    faltan.append(punto)
        puntos = faltan
    return planes


def _leer_las_tarifas(puntos: Sequence[PuntoSuministro]) -> None:
    """Only what the judge asks of a contract. Whole ones would cost more than the readings."""
    vigentes = Contrato.objects.filter(punto__in=entre([punto.pk for punto in puntos]), hasta=None)
    columnas = ("punto", "tarifa", "desde", "fecha_cambio_potencia", *POTENCIAS)
    por_punto = {contrato.punto_id: contrato for contrato in vigentes.only(*columnas)}
    for punto in puntos:
        punto.contrato = por_punto.get(punto.pk)


def _preguntas(
    punto: PuntoSuministro, contadores: Sequence[Contador], filas: Sequence[FilaDeLectura], alcance: _Alcance
) -> Iterator[vecinas.Pregunta]:
    series: dict[tuple[Contador | None, str], list[date]] = defaultdict(list)
    for fila in filas:
        suyos: list[Contador | None] = [uno for uno in contadores if uno.hasta == fila.fecha]
        # An unknown meter is refused later.
        with suppress(ErrorDeNegocio):
            suyos.append(contador_de(contadores, fila.fecha, fila.contador))
        for contador in suyos:
            series[contador, fila.magnitud].append(fila.fecha)
    for (contador, magnitud), dias in series.items():
        if alcance == _Alcance.VECINAS:
            tramos = _tramos(dias)
        else:
            # A row's year ends at the real reading before it, which is stored or is another row.
            reales = [una.fecha for una in vecinas.leidas_de(punto, contador, magnitud) if una.tipo == "real"]
            previas = {dia: reales[n - 1] if (n := bisect_left(reales, dia)) else dia for dia in dias}
            if alcance == _Alcance.HACE_UN_ANO:
                tramos = _tramos(map(un_ano_antes, (*previas, *previas.values())))
            else:
                tramos = [(un_ano_antes(previas[dias[0]]), dias[-1])]
        yield from (vecinas.pregunta(contador, desde, hasta, magnitud) for desde, hasta in tramos)


def _tramos(dias: Iterable[date]) -> list[tuple[date, date]]:
    tramos: list[tuple[date, date]] = []
    for dia in sorted(dias):
        desde = tramos.pop()[0] if tramos and (dia - tramos[-1][1]).days <= HUECO else dia
        tramos.append((desde, dia))
    return tramos


def _escribir(planes: Sequence[_Plan], fichero: str, actor: str) -> None:
    nuevas = [lectura for plan in planes for lectura in plan.nuevas]
    hoy = reloj.hoy()
    for lectura in nuevas:
        lectura.anotada_el = hoy
    insertar(nuevas)
    actualizar([nueva for plan in planes for nueva, _ in plan.corregidas], (*_CAMPOS, "confirmada", "sustituidas"))
    insertar(_anotaciones(planes, fichero, actor, len(nuevas)))
    if cups := [plan.punto.cups for plan in planes if plan.nuevas or plan.corregidas]:
        puntos_cambiados.send(sender=None, cups=cups, actor=actor)
    if de_enviadas := [lectura for plan in planes for lectura in plan.de_enviadas]:
        avisar_a_facturacion(de_enviadas, Via.TABLA, actor)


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
