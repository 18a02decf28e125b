"""The unit of work: one transaction's view of the points and requests that it touches.

It locks what it loads, keeps one object per row, and writes everything at the end in a few
statements. A batch of two hundred requests and one clerk's click go through the same code.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import compress
from operator import attrgetter, itemgetter, ne
from typing import Any, Generic, TypeVar, cast

from django.db import connection, models, transaction

from atr.models import AvisoAlConsumidor, Correo, Evento, Mensaje, Solicitud
from atr.nucleo import cola, fotos, indice, silencio
from atr.nucleo.permisos import SISTEMA, Actor
from maestras.herramientas import reloj
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import actualizar, entre, insertar, nueva_fila, reservar_ids
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.relacionadas import agrupar
from maestras.models import Agente, Distribuidora, PuntoSuministro
from maestras.registro import aplicacion, escritor
from maestras.registro.aplicacion import Aplicado, Efecto
from maestras.registro.escritor import Origen
from maestras.tablas.calendario import Calendario
from maestras.tablas.codigos import Codigos

S = TypeVar("S", bound=Solicitud)
T = TypeVar("T")
_COLUMNAS = [campo.attname for campo in Solicitud._meta.concrete_fields]
_valores = itemgetter(*_COLUMNAS)


class UnidadDeTrabajo(Generic[S]):
    def __init__(self, actor: Actor = SISTEMA, *, previstas: int = 1, sin_enviar: bool = False) -> None:
        """`previstas` is how many new requests to take identifiers for at a time.

        With `sin_enviar`, all is decided and kept as usual, but no message, notice, e-mail or task is queued.
        """
        self.actor, self.sin_enviar = actor, sin_enviar
        self.distribuidora = Distribuidora.actual()
        self.ahora = reloj.ahora().astimezone(self.distribuidora.zona)
        self.hoy = self.ahora.date()
        self.codigos = Codigos()
        # Changes to any table but the requests', their history and the outbox.
        self.borrador = Borrador()
        # Those that the batch's messages cite.
        self.referencias: set[str] = set()
        self._buscados: dict[tuple[Any, ...], set[str]] = defaultdict(set)
        self._previstas = previstas
        self._ids: deque[int] = deque()
        self._puntos: dict[str, PuntoSuministro | None] = {}
        self._solicitudes: dict[int, S] = {}
        self._por_cups: dict[str, list[S]] = defaultdict(list)
        self._al_cargar: dict[int, dict[str, Any]] = {}
        self._nuevas: list[S] = []
        self._eventos: list[Evento] = []
        self._mensajes: list[Mensaje] = []
        self._tablas: dict[Callable[[], Any], Any] = {}

    @cached_property
    def calendario(self) -> Calendario:
        return Calendario.cargar()

    @cached_property
    def agentes(self) -> dict[int, Agente]:
        return {agente.pk: agente for agente in Agente.objects.all()}

    @cached_property
    def agentes_por_codigo(self) -> dict[tuple[str, str], Agente]:
        return {(agente.sector, agente.codigo): agente for agente in self.agentes.values()}

    def tabla(self, leer: Callable[[], T]) -> T:
        """A table of another application, read once in the transaction."""
        if leer not in self._tablas:
            self._tablas[leer] = leer()
        return cast(T, self._tablas[leer])

    def cargar_puntos(self, varios_cups: Iterable[str]) -> None:
        """Lock these points, and load their requests in progress. The rest comes when first needed, for them all."""
        faltan = {cups for cups in varios_cups if cups and cups not in self._puntos}
        if not faltan:
            return
        self._puntos.update(dict.fromkeys(faltan))
        # Always in the same order, so that two batches do not deadlock.
        puntos = list(self._bloqueando(PuntoSuministro.objects.filter(cups__in=entre(faltan)).order_by("cups")))
        agrupar(puntos)
        self._puntos.update((punto.cups, punto) for punto in puntos)
        self._adoptar(Solicitud.objects.filter(cups__in=entre(faltan), abierta=True))

    def punto(self, cups: str, sector: str) -> PuntoSuministro | None:
        if cups not in self._puntos:
            self.cargar_puntos([cups])
        punto = self._puntos.get(cups)
        return punto if punto and punto.sector == sector else None

    def solicitud(self, pk: int) -> S:
        if pk not in self._solicitudes:
            self.cargar(Solicitud.objects.filter(pk=pk))
        return self._solicitudes[pk]

    def cargar(self, consulta: "models.QuerySet[Any]") -> list[S]:
        """Lock the requests of a query, each after its point."""
        filas = list(consulta.values_list("pk", "cups"))
        self.cargar_puntos(cups for _, cups in filas)
        if faltan := [pk for pk, _ in filas if pk not in self._solicitudes]:
            self._adoptar(Solicitud.objects.filter(pk__in=entre(faltan)))
        return [self._solicitudes[pk] for pk, _ in filas]

    def buscar(self, **iguales: Any) -> list[S]:
        """The requests whose fields have these values, oldest first, this transaction's included."""
        self._cargar_las_del_lote(iguales)
        leer, valores = itemgetter(*iguales), itemgetter(*iguales)(iguales)
        return sorted((s for s in self._solicitudes.values() if leer(s.__dict__) == valores), key=attrgetter("id"))

    def _cargar_las_del_lote(self, iguales: dict[str, Any]) -> None:
        """The rest of the batch will ask the same about its own CUPS or reference, so one query serves them all."""
        for columna, del_lote in (("cups", self._puntos), ("referencia", self.referencias)):
            if iguales.get(columna) in del_lote:
                resto = {campo: valor for campo, valor in iguales.items() if campo != columna}
                buscados = self._buscados[columna, *resto.items()]
                if iguales[columna] not in buscados:
                    buscados.update(del_lote)
                    self.cargar(Solicitud.objects.filter(**resto, **{f"{columna}__in": entre(buscados)}))
                return
        self.cargar(Solicitud.objects.filter(**iguales))

    def abiertas_en(self, cups: str) -> list[S]:
        return [solicitud for solicitud in self._por_cups.get(cups, ()) if solicitud.abierta]

    def en_curso(self, solicitud: S, proceso: str = "") -> list[S]:
        """The other requests in progress on its point, oldest first. `proceso` is a code, or a family of them."""
        return [
            otra
            for otra in self._por_cups.get(solicitud.cups, ())
            if otra.abierta and otra is not solicitud and (not proceso or proceso in (otra.proceso, otra.familia))
        ]

    def en_curso_sin_punto(self, solicitud: S) -> list[S]:
        """Its sender's others of the same process that have no CUPS either. With no point to lock, the sender is."""
        self._bloqueando(Agente.objects.filter(pk=solicitud.comercializador.pk)).get()
        otras = self.buscar(proceso=solicitud.proceso, cups="", emisor=solicitud.emisor, abierta=True)
        return [otra for otra in otras if otra is not solicitud]

    def crear(self, modelo: Any, *, agente: Agente | None, **campos: Any) -> S:
        if not self._ids:
            self._ids.extend(reservar_ids(Solicitud, self._previstas))
        del_proceso = {
            "proceso": modelo.CODIGO,
            "familia": modelo.FAMILIA or modelo.CODIGO,
            "exclusiva": modelo.EXCLUSIVA,
        }
        solicitud: S = nueva_fila(modelo, id=self._ids.popleft(), **del_proceso, **campos)
        if agente:
            solicitud.agente = agente
        solicitud.punto = self.punto(solicitud.cups, solicitud.sector_propio or modelo.SECTOR)
        self._nuevas.append(solicitud)
        self._seguir(solicitud)
        return solicitud

    @property
    def nuevas(self) -> Sequence[S]:
        """Those that it has created, and has yet to write."""
        return self._nuevas

    def trasladar(self, solicitud: S, punto: PuntoSuministro) -> None:
        """Move a request to a point that `punto` has given."""
        self._por_cups[solicitud.cups].remove(solicitud)
        solicitud.cups, solicitud.punto = punto.cups, punto
        self._seguir(solicitud)

    def anotar(self, solicitud: S, accion: str, titulo: str, detalle: str = "") -> Evento:
        solicitud.version += 1
        evento = nueva_fila(
            Evento,
            solicitud_id=solicitud.pk,
            momento=self.ahora,
            actor=self.actor.nombre,
            accion=accion,
            titulo=titulo,
            antes=solicitud.estado,
            despues=solicitud.estado,
            detalle=detalle,
        )
        self._eventos.append(evento)
        return evento

    def aplicar(self, solicitud: S, efecto: Efecto) -> Aplicado:
        """Change the request's point in the register, and record the movement."""
        if solicitud.punto is None:
            raise FaltaDato(f"El CUPS {solicitud.cups} no es de esta distribuidora.")
        origen = Origen(
            momento=self.ahora,
            autor=self.actor.nombre[:150],
            usuario_id=self.actor.usuario and self.actor.usuario.pk,
            de_solicitud_id=solicitud.pk,
            solicitud=solicitud.identificador,
            proceso=solicitud.proceso,
            tras_restaurar=self.tabla(silencio.tras_restaurar)(solicitud),
        )
        return aplicacion.aplicar(self.borrador, solicitud.punto, efecto, origen)

    def encolar(self, mensaje: Mensaje) -> None:
        self._mensajes.append(mensaje)

    @contextmanager
    def intento(self, *solicitudes: S, escribe: bool = False) -> Iterator[None]:
        """If the block fails, these requests, their points' others and `borrador` are as before.

        A direct write could not be undone, so it is refused, unless `escribe` pays for a savepoint.
        """
        afectadas = {una.pk: una for solicitud in solicitudes for una in self._con_sus_vecinas(solicitud)}.values()
        copias = [(solicitud, solicitud.__dict__.copy()) for solicitud in afectadas]
        nuevas, eventos, mensajes = len(self._nuevas), len(self._eventos), len(self._mensajes)
        marca = self.borrador.marca()
        try:
            with transaction.atomic() if escribe else connection.execute_wrapper(_sin_escribir):
                yield
        except Exception:
            self.borrador.deshacer(marca)
            for solicitud, copia in copias:
                solicitud.__dict__ = copia
            for solicitud in self._nuevas[nuevas:]:
                del self._solicitudes[solicitud.pk]
                self._por_cups[solicitud.cups].remove(solicitud)
            del self._nuevas[nuevas:], self._eventos[eventos:], self._mensajes[mensajes:]
            raise

    def _con_sus_vecinas(self, solicitud: S) -> Iterator[S]:
        """Whatever a step of this request may change."""
        ajeno = None if solicitud.SE_AFECTAN_ENTRE_SI else solicitud.proceso
        vecinas = [otra for otra in self.en_curso(solicitud) if otra.proceso != ajeno] if solicitud.cups else []
        for una in (solicitud, *vecinas):
            yield una
            for pk in (una.anulacion_id, una.vinculada_id):
                if pk:
                    yield self.solicitud(pk)

    def completar(self, solicitud: S) -> None:
        """Fill in the derived columns of a request that is about to be written."""

    def guardar(self) -> None:
        # Updates go first: one may free a point for a new request.
        iguales: dict[tuple[str, ...], list[S]] = defaultdict(list)
        for pk, antes in list(self._al_cargar.items()):
            solicitud = self._solicitudes[pk]
            if _valores(solicitud.__dict__) != _valores(antes):
                self.completar(solicitud)
                fotos.derivar(solicitud, antes, self.hoy)
                iguales[_cambios(solicitud, antes)].append(solicitud)
        for columnas, solicitudes in iguales.items():
            if columnas:
                actualizar(solicitudes, columnas)
        for solicitud in self._nuevas:
            self.completar(solicitud)
            fotos.derivar(solicitud, {}, self.hoy)
        if self.sin_enviar:
            self._mensajes.clear()
            self.borrador.extraer(AvisoAlConsumidor)
            self.borrador.extraer(Correo)
        for filas in (self._nuevas, self._eventos, self._mensajes):
            insertar(filas)
        if self._mensajes:
            cola.pedir(cola.PUBLICAR)
        indice.indexar_las_nuevas(self._nuevas)
        indice.indexar([s.pk for columnas, suyas in iguales.items() if indice.COLUMNAS & {*columnas} for s in suyas])
        cambiadas = [s.pk for columnas, suyas in iguales.items() if fotos.COLUMNAS & {*columnas} for s in suyas]
        fotos.tomar(cambiadas, self.hoy, [s.pk for s in self._nuevas])
        escritor.guardar(self.borrador)

    def _adoptar(self, consulta: "models.QuerySet[Solicitud]") -> None:
        for fila in self._bloqueando(consulta.order_by("pk")):
            if fila.pk in self._solicitudes:
                continue
            solicitud = cast(S, fila)
            if solicitud.agente_id:
                solicitud.agente = self.agentes[solicitud.agente_id]
            if solicitud.punto_id and (punto := self._puntos.get(solicitud.cups)):
                solicitud.punto = punto
            self._al_cargar[solicitud.pk] = solicitud.__dict__.copy()
            self._seguir(solicitud)

    def _seguir(self, solicitud: S) -> None:
        self._solicitudes[solicitud.pk] = solicitud
        self._por_cups[solicitud.cups].append(solicitud)

    def _bloqueando(self, consulta: "models.QuerySet[Any]") -> "models.QuerySet[Any]":
        return consulta.select_for_update(no_key=True)


def _sin_escribir(ejecutar: Callable[..., Any], sql: str, *resto: Any) -> Any:
    # An id that was reserved and never used is only a gap.
    if sql.startswith(("INSERT", "UPDATE", "DELETE")) and "sqlite_sequence" not in sql:
        raise RuntimeError(f"A direct write inside an attempt, which cannot undo it. Use t.borrador: {sql[:60]}")
    return ejecutar(sql, *resto)


def _cambios(solicitud: Solicitud, antes: dict[str, Any]) -> tuple[str, ...]:
    return tuple(compress(_COLUMNAS, map(ne, _valores(solicitud.__dict__), _valores(antes))))
