"""All that bears on some people, loaded in a fixed number of queries: their points' past and their requests."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from atr.models import Evento, Seguimiento, Solicitud
from atr.models.privacidad import ANONIMIZAR
from atr.models.solicitud import ANULACIONES
from atr.privacidad import campos, registro
from atr.privacidad.declaracion import De, Declaracion, las_de
from atr.privacidad.mapa import Mapa
from atr.privacidad.partes import Partes, Titulares, dia_de, partes_de, solo_cambia_el_documento
from atr.privacidad.personas import Senas, clave
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.valores import clave_de_busqueda
from maestras.models import CambioMaestro, Contrato, Movimiento, PuntoSuministro

_POR_CONSULTA = 5000


def de_a_pocos(valores: Collection[Any]) -> Iterator[Any]:
    """For `__in`, as many at a time as one statement takes."""
    pendientes = iter(sorted(valores))
    while lote := list(islice(pendientes, _POR_CONSULTA)):
        yield entre(lote)


def con(consulta: QuerySet[Any], columna: str, valores: Collection[Any]) -> list[Any]:
    return [fila for lote in de_a_pocos(valores) for fila in consulta.filter(**{f"{columna}__in": lote}).order_by("pk")]


@dataclass(slots=True)
class Situacion:
    # The last day of anything of theirs. None if nothing is held.
    fin: date | None = None
    # What is still open, as a sentence.
    abierto: str = ""


class Ambito:
    def __init__(self, mapa: Mapa, personas: Collection[str], *, bloquear: bool = False) -> None:
        self.mapa, self.personas = mapa, set(personas)
        self.senas: dict[str, Senas] = defaultdict(Senas)
        self._cargar(bloquear)
        self.valores = registro.Valores(self.titulares, self.anotaciones)
        for persona, columna, valor in self.valores.todos():
            self.senas[persona].anadir(columna, valor)
        self._repartir()

    def _cargar(self, bloquear: bool) -> None:
        rastros = [self.mapa.rastros[una] for una in self.personas]
        pedidas = {pk for uno in rastros for pk in uno.solicitudes}
        ids = {pk for uno in rastros for pk in uno.puntos}
        ids |= set(con(Solicitud.objects.exclude(punto=None).values_list("punto", flat=True), "pk", pedidas))
        cups = con(PuntoSuministro.objects.values_list("cups", flat=True), "pk", ids)
        if bloquear:
            # In the order in which a unit of work takes them.
            list(PuntoSuministro.objects.filter(cups__in=entre(cups)).order_by("cups").select_for_update().values("pk"))
        self.puntos: dict[int, PuntoSuministro] = {uno.pk: uno for uno in con(PuntoSuministro.objects.all(), "pk", ids)}
        self.titulares = {pk: Titulares(pk) for pk in self.puntos}
        for contrato in con(Contrato.objects.all(), "punto", ids):
            self.titulares[contrato.punto_id].contratos.append(contrato)
        for m in con(Movimiento.objects.all(), "punto", ids):
            self.titulares[m.punto_id].movimientos.append(m)
            if m.titular_anterior != m.titular_documento:
                self.titulares[m.punto_id].relevos.append(m)
        por_cups = {uno.cups: pk for pk, uno in self.puntos.items()}
        self.anotaciones: dict[int, list[CambioMaestro]] = defaultdict(list)
        for cambio in con(CambioMaestro.objects.all(), "clave", cups):
            self.anotaciones[por_cups[cambio.clave]].append(cambio)
        self.solicitudes: dict[int, Solicitud] = {s.pk: s for s in con(Solicitud.objects.all(), "cups", cups)}
        self.solicitudes |= {s.pk: s for s in con(Solicitud.objects.all(), "pk", pedidas - self.solicitudes.keys())}

    def _repartir(self) -> None:
        self.seguimientos: dict[int, list[Seguimiento]] = defaultdict(list)
        for uno in con(Seguimiento.objects.all(), "solicitud", self.solicitudes):
            self.seguimientos[uno.solicitud_id].append(uno)
        self._ultimo_paso, vaciadas = {}, set()
        pasos = Evento.objects.values_list("solicitud", "accion", "antes", "despues", "momento", "valores")
        for pk, accion, antes, despues, momento, valores in con(pasos, "solicitud", self.solicitudes):
            if antes != despues:
                self._ultimo_paso[pk] = dia_de(momento)
            elif accion == ANONIMIZAR and valores["textos"]:
                vaciadas.add(pk)
        self.partes: dict[int, Partes] = {}
        for pk, s in sorted(self.solicitudes.items()):
            despues = [campos.hojas_de(uno.datos) for uno in self.seguimientos[pk]]
            self.partes[pk] = partes_de(
                s,
                self.titulares.get(s.punto_id or 0),
                despues=[persona for hojas in despues for _, persona in campos.nombrados(hojas)],
                anulada=self.partes.get(s.vinculada_id or 0) if s.familia == ANULACIONES else None,
                vaciada=pk in vaciadas,
            )
            for hojas in (campos.hojas_de(s.datos), *despues):
                self._anotar_senas(hojas, self.partes[pk])

    def _anotar_senas(self, hojas: list[campos.Hoja], partes: Partes) -> None:
        for hoja, dueno in zip(hojas, campos.duenos(hojas), strict=True):
            for persona in () if dueno is None else [dueno] if dueno else partes.duenos:
                self.senas[persona].anadir(hoja.nombre, hoja.valor)

    def solicitudes_de(self, personas: Collection[str]) -> dict[int, Solicitud]:
        return {pk: s for pk, s in self.solicitudes.items() if not self.partes[pk].todas.isdisjoint(personas)}

    def a_nombre_de(self, declaracion: Declaracion, fila: Any) -> frozenset[str]:
        """A request's notice may be for the holder who leaves, and its compensation for one of its two owners."""
        partes = self.partes[fila.solicitud_id]
        if not (valor := declaracion.a_nombre_de and getattr(fila, declaracion.a_nombre_de)):
            return partes.duenos
        if clave(valor) in partes.todas:
            return frozenset([clave(valor)])
        palabras = set(clave_de_busqueda(valor).split())
        parecidos = {una: len(palabras & self.senas[una].nombres) for una in partes.todas}
        mejores = frozenset(una for una, n in parecidos.items() if n == max(parecidos.values()))
        return mejores & partes.duenos or mejores

    def filas_de_los_puntos(self, declaracion: Declaracion) -> Iterator[tuple[Any, Titulares, str]]:
        """Each with whose it is."""
        for fila in con(declaracion.filas.exclude(**{declaracion.cuando: None}), declaracion.punto, self.puntos):
            titulares = self.titulares[getattr(fila, declaracion.punto)]
            yield fila, titulares, titulares.el(getattr(fila, declaracion.cuando))

    def situaciones(self) -> dict[str, Situacion]:
        """What keeps a person under one of their documents keeps them under all."""
        situaciones = {una: Situacion() for una in self.personas}
        for persona, dia, abierto in self._hechos():
            for una in filter(None, map(situaciones.get, self.mapa.mismas([persona]))):
                una.fin, una.abierto = max(una.fin or dia, dia), una.abierto or abierto
        return situaciones

    def _hechos(self) -> Iterator[tuple[str, date, str]]:
        for pk, titulares in self.titulares.items():
            yield from _del_registro(titulares, self.puntos[pk].cups)
            for cambio in self.anotaciones[pk]:
                for documento in cambio.cambios.get("titular_documento", ()):
                    # Only where nothing else dates it: staff may note a change long after it happened.
                    if not self.valores.consta(clave(documento), pk):
                        yield clave(documento), dia_de(cambio.momento), ""
            if self.valores.de(titulares.anonimo, pk):
                yield titulares.anonimo, date.min, ""
        for una in (una for una in las_de(De.PUNTO) if una.personales):
            for fila, titulares, persona in self.filas_de_los_puntos(una):
                if persona == titulares.anonimo:
                    yield persona, dia_de(getattr(fila, una.cuando)), ""
        yield from self._de_las_solicitudes()
        for persona in self.personas:
            yield from ((persona, dia, "") for dia in self.mapa.rastros[persona].ficheros.values())

    def _de_las_solicitudes(self) -> Iterator[tuple[str, date, str]]:
        suyas, pendientes = self.solicitudes_de(self.personas), dict[int, str]()
        for una in las_de(De.SOLICITUD):
            if una.pendientes:
                filas = una.filas.filter(una.pendientes[0]).values_list("solicitud", flat=True)
                pendientes |= dict.fromkeys(con(filas, "solicitud", suyas), una.pendientes[1])
        for pk, s in suyas.items():
            fin = max(filter(None, (s.fecha_recepcion, s.fecha_respuesta, s.fecha_fin, self._ultimo_paso.get(pk))))
            abierto = f"la solicitud {s} tiene {pendientes[pk]}" if pk in pendientes else ""
            if s.abierta or s.vence:
                abierto = f"la solicitud {s} sigue en curso"
            yield from ((persona, fin, abierto) for persona in self.partes[pk].todas)


def _del_registro(titulares: Titulares, cups: str) -> Iterator[tuple[str, date, str]]:
    fines: dict[str, date] = {}
    for contrato in titulares.contratos:
        persona = titulares.de(contrato)
        fines[persona] = max(fines.get(persona, date.min), contrato.hasta or date.max)
    # From the last, so that a document that was mended twice ends with the contract too.
    for m in reversed(titulares.relevos):
        antes, despues = clave(m.titular_anterior), clave(m.titular_documento)
        fines.setdefault(despues, m.fecha)
        fines[antes] = max(fines.get(antes, date.min), fines[despues] if solo_cambia_el_documento(m) else m.fecha)
    for persona, fin in fines.items():
        yield persona, fin, f"tiene un contrato en vigor en {cups}" if fin == date.max else ""
