"""An erasure from start to end: who is due, a transaction for each few of them, and then what they leave behind."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.db import connection, transaction

from atr.models import Anonimizacion, TextoDeSolicitud
from atr.nucleo import cola, permisos
from atr.nucleo.cerrojos import cerrojo, turno_de_escritura
from atr.nucleo.pausas import cediendo_el_paso
from atr.nucleo.permisos import Actor
from atr.privacidad import buzon
from atr.privacidad.accesos import lector
from atr.privacidad.ambito import Ambito, Situacion
from atr.privacidad.bitacoras import Bitacoras
from atr.privacidad.borrado import Borrado
from atr.privacidad.cambios import Cambios
from atr.privacidad.custodias import desconocida, persona_de
from atr.privacidad.mapa import Mapa, Rastro
from atr.privacidad.partes import FICHERO
from atr.privacidad.personas import tiene_documento
from maestras.herramientas import reloj, texto_completo
from maestras.herramientas.en_bloque import buscar_por_indice
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Distribuidora, PuntoSuministro, TextoDePunto

POR_LOTE = 100
SIN_PLAZO = "No hay plazo de conservación, y sin él no se anonimiza a nadie (preparar --anos-de-conservacion N)."
TAREA = f"{__name__}.atender_las_pendientes"
# Given a title and a total, it yields a function that advances so many steps.
Progreso = Callable[[str, int | None], AbstractContextManager[Callable[[int], None]]]


def _sin_progreso(titulo: str, total: int | None) -> AbstractContextManager[Callable[[int], None]]:
    return nullcontext(lambda pasos: None)


@dataclass(slots=True)
class Resultado:
    limite: date
    # Those with a document, as (key, the day on which their last contract or request ended).
    personas: list[tuple[str, date]] = field(default_factory=list)
    recuentos: Counter[str] = field(default_factory=Counter)
    # Old enough, and skipped.
    en_custodia: int = 0
    con_algo_abierto: int = 0
    rastros: dict[str, Rastro] = field(default_factory=dict)

    def anotar_que_se_muestran(self, personas: Collection[str]) -> None:
        """A document alone names no point, so the log of readings must be told."""
        puntos = PuntoSuministro.objects.filter(pk__in={pk for una in personas for pk in self.rastros[una].puntos})
        solicitudes = {pk for una in personas for pk in self.rastros[una].solicitudes}
        lector.anotar(cups=puntos.values_list("cups", flat=True), solicitudes=solicitudes)


def limite() -> date:
    """What ended before this day is erased."""
    distribuidora = Distribuidora.actual()
    if not distribuidora.anos_de_conservacion:
        raise ErrorDeNegocio(SIN_PLAZO)
    return reloj.hoy(distribuidora.zona) - relativedelta(years=distribuidora.anos_de_conservacion)


def simular(*, actor: Actor, documento: str | None = None, progreso: Progreso = _sin_progreso) -> Resultado:
    actor.exigir(permisos.SUPERVISAR, "anonimizar")
    pasada = _Pasada(limite(), documento)
    with progreso("Personas", len(pasada.candidatas)) as avanzar:
        for lote in pasada.lotes():
            pasada.borrado(lote, actor.nombre, bloquear=False)
            avanzar(len(lote))
    for cambios in (pasada.bitacoras.que_citan_a(pasada.borradas), *pasada.bitacoras.antiguas()):
        pasada.resultado.recuentos += cambios.recuentos()
    return pasada.resultado


def anonimizar(*, actor: Actor, documento: str | None = None, progreso: Progreso = _sin_progreso) -> Resultado:
    """It also finishes what an interrupted run left."""
    actor.exigir(permisos.SUPERVISAR, "anonimizar")
    with _a_solas():
        try:
            resultado = _borrar(_nueva(actor, documento), documento, progreso)
        except ErrorDeNegocio:
            # Whoever repeats an interrupted erasure of one person finds them already gone from the tables.
            _rematar(progreso)
            raise
        if documento is None:
            # It has done what they asked for, and their task may have been lost.
            Anonimizacion.objects.filter(encargada=True).update(encargada=False)
        _rematar(progreso)
        return resultado


def encargar(*, actor: Actor, previsto: date, documento: str | None = None) -> None:
    """From a page, up to the day that its preview showed. One person is erased at once; a task does the slow part."""
    actor.exigir(permisos.SUPERVISAR, "anonimizar")
    anonimizacion = _nueva(actor, documento)
    anonimizacion.limite = min(anonimizacion.limite, previsto)
    if documento is not None:
        with _a_solas():
            _borrar(anonimizacion, documento, _sin_progreso)
    with turno_de_escritura(), transaction.atomic():
        anonimizacion.encargada = documento is None
        anonimizacion.save()
        cola.pedir(TAREA)


def atender_las_pendientes() -> None:
    with cerrojo("anonimizar") as tomado:
        if not tomado:
            return
        for una in Anonimizacion.objects.filter(encargada=True).order_by("pk"):
            # The period may have been lengthened, or unset, since.
            if Distribuidora.actual().anos_de_conservacion:
                una.limite = min(una.limite, limite())
                _borrar(una, None, _sin_progreso)
            Anonimizacion.objects.filter(pk=una.pk).update(encargada=False)
        _rematar(_sin_progreso)


@contextmanager
def _a_solas() -> Iterator[None]:
    with cerrojo("anonimizar") as tomado:
        if not tomado:
            raise ErrorDeNegocio("Ya hay una anonimización en marcha: espere a que termine.")
        yield


def _nueva(actor: Actor, documento: str | None) -> Anonimizacion:
    de_una = documento is not None
    return Anonimizacion(actor=actor.nombre, pedida_en=reloj.ahora(), limite=limite(), de_una_persona=de_una)


class _Pasada:
    def __init__(self, limite: date, documento: str | None) -> None:
        self.resultado, self._de_una = Resultado(limite), documento is not None
        self.borradas: set[str] = set()
        self._mapa = Mapa(limite=limite) if documento is None else Mapa(persona=persona_de(documento))
        rastros = self.resultado.rastros = self._mapa.rastros
        self.bitacoras = Bitacoras(rastros.keys(), None if self._de_una else limite, self._mapa.custodiadas())
        # Neighbours in time share their files, which are then rewritten fewer times.
        self.candidatas = sorted(
            (una for una, rastro in rastros.items() if self._de_una or not rastro.con_contrato),
            key=lambda una: (min(rastros[una].solicitudes, default=0), una),
        )

    def lotes(self) -> Iterator[list[str]]:
        return (self.candidatas[n : n + POR_LOTE] for n in range(0, len(self.candidatas), POR_LOTE))

    def _les_toca(self, lote: list[str], *, bloquear: bool) -> tuple[Ambito, dict[str, Situacion]]:
        """As things stand now: a request or a hold may have come since the run began."""
        self._mapa.ponerse_al_dia()
        ambito = Ambito(self._mapa, self._mapa.mismas(lote), bloquear=bloquear)
        custodiadas, limite = self._mapa.custodiadas(), self.resultado.limite
        situaciones, les_toca = ambito.situaciones(), {}
        for persona in lote:
            una = situaciones[persona]
            if self._de_una:
                _exigir_que_le_toque(una, limite, custodiada=persona in custodiadas)
            if una.fin and una.fin < limite:
                if persona in custodiadas or self._lo_custodia_otro(ambito, persona, custodiadas):
                    self.resultado.en_custodia += tiene_documento(persona)
                elif una.abierto:
                    self.resultado.con_algo_abierto += tiene_documento(persona)
                else:
                    les_toca[persona] = una
        return ambito, les_toca

    @staticmethod
    def _lo_custodia_otro(ambito: Ambito, persona: str, custodiadas: Collection[str]) -> bool:
        """What has no known owner may be of someone who is on hold."""
        if tiene_documento(persona) or not custodiadas:
            return False
        if persona.startswith(FICHERO):
            suyos = (ambito.mapa.rastros[una].ficheros for una in custodiadas if una in ambito.mapa.rastros)
            return any(ficheros.keys() & ambito.mapa.rastros[persona].ficheros.keys() for ficheros in suyos)
        return any(
            not ambito.valores.personas(pk).isdisjoint(custodiadas) for pk in ambito.mapa.rastros[persona].puntos
        )

    def borrado(self, lote: list[str], actor: str, *, bloquear: bool) -> Borrado:
        ambito, les_toca = self._les_toca(lote, bloquear=bloquear)
        borrado = Borrado(ambito, les_toca, custodiadas=self._mapa.custodiadas(), actor=actor)
        self.borradas |= les_toca.keys()
        self.resultado.personas += [(una, su.fin) for una, su in les_toca.items() if su.fin and tiene_documento(una)]
        self.resultado.recuentos += borrado.cambios.recuentos()
        return borrado


def _exigir_que_le_toque(una: Situacion, limite: date, *, custodiada: bool) -> None:
    if una.fin is None:
        raise desconocida()
    if custodiada:
        raise ErrorDeNegocio("No se puede anonimizar: sus datos están en custodia. La levanta Supervisión.")
    if una.abierto:
        raise ErrorDeNegocio(f"Todavía no se puede anonimizar: {una.abierto}.")
    if una.fin >= limite:
        anos = Distribuidora.actual().anos_de_conservacion or 0
        desde = una.fin + relativedelta(years=anos) + timedelta(days=1)
        raise ErrorDeNegocio(
            f"Todavía no se puede anonimizar: lo último suyo terminó el {una.fin:%d/%m/%Y}, y el plazo de conservación "
            f"no lo permite hasta el {desde:%d/%m/%Y}."
        )


def _borrar(anonimizacion: Anonimizacion, documento: str | None, progreso: Progreso) -> Resultado:
    with progreso("Buscando", None):
        pasada = _Pasada(anonimizacion.limite, documento)
    resultado, previas = pasada.resultado, (anonimizacion.personas, Counter(anonimizacion.recuentos))

    def guardar(cambios: Cambios) -> None:
        """In the transaction of the changes, so that the record never says less than was done."""
        cambios.guardar()
        resultado.recuentos += cambios.recuentos()
        if resultado.recuentos:
            anonimizacion.personas = previas[0] + len(resultado.personas)
            anonimizacion.recuentos = dict(previas[1] + resultado.recuentos)
            anonimizacion.save()

    with progreso("Personas", len(pasada.candidatas)) as avanzar:
        for lote in pasada.lotes():
            with cediendo_el_paso(), turno_de_escritura(), transaction.atomic():
                buscar_por_indice()
                pasada.borrado(lote, anonimizacion.actor, bloquear=True).guardar()
                guardar(pasada.bitacoras.que_citan_a(pasada.borradas.intersection(lote)))
            avanzar(len(lote))
    for cambios in pasada.bitacoras.antiguas():
        with cediendo_el_paso(), turno_de_escritura(), transaction.atomic():
            guardar(cambios)
    return resultado


def _rematar(progreso: Progreso) -> None:
    """Whatever was erased in the tables may still be in the folders, the indexes and the file's free space."""
    pendientes = Anonimizacion.objects.filter(terminada_en=None, encargada=False)
    if not (todas := list(pendientes)):
        return
    if any(una.recuentos for una in todas):
        with progreso("Carpetas del buzón", None):
            buzon.ponerlo_al_dia(max(una.limite for una in todas))
        with progreso("Compactando", None):
            _compactar()
    pendientes.filter(pk__in=[una.pk for una in todas]).update(terminada_en=reloj.ahora())


def _compactar() -> None:
    for modelo in (TextoDePunto, TextoDeSolicitud):
        with turno_de_escritura():
            texto_completo.purgar(modelo)
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        return
    # `secure_delete` would miss what earlier edits left, and the cells that a page's reordering moves.
    with turno_de_escritura(), connection.cursor() as cursor:
        cursor.execute("VACUUM")
        cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        if cursor.fetchone()[0]:
            raise ErrorDeNegocio(
                "Los datos están anonimizados, pero otro proceso sigue leyendo la base de datos, y puede quedar una "
                "copia en su fichero. Repita «anonimizar» cuando termine."
            )
