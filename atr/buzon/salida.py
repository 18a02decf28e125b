"""Publish the outbox: every message once, whole and valid.

A message is `pendiente` until its file is safely in `preparados/`; then `preparado` until that file
has been renamed into `salida/`; then `enviado`. So after a crash, a `preparado` whose file is gone
from `preparados/` was published, even if the transport has already collected it.
"""

import os
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from operator import attrgetter
from pathlib import Path

from django.db import transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal

from atr.buzon import carpetas
from atr.formatos import escritura
from atr.formatos.sobres import GAS
from atr.models import Envio, Latido, Mensaje, Plazo, Solicitud
from atr.models.privacidad import TACHADO
from atr.nucleo import cola, fotos, permisos
from atr.nucleo.cerrojos import cerrojo, turno_de_escritura
from atr.nucleo.permisos import Actor
from atr.nucleo.tramite import Tramite, tramitar
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import buscar_por_indice, entre
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema
from maestras.models import Agente, Distribuidora

# Each round sends it once the channels have delivered: files may have left the outbox, by them or another transport.
tras_repartir = Signal()

CERROJO = "salida"
LOTE = 2000
SEGUNDOS_DE_ESPERA = 120
MAX_ERRORES = 20
PENDIENTE, PREPARADO, ENVIADO = Mensaje.Situacion.PENDIENTE, Mensaje.Situacion.PREPARADO, Mensaje.Situacion.ENVIADO


@dataclass(slots=True)
class Publicacion:
    enviados: int = 0
    errores: list[str] = field(default_factory=list)


@dataclass(slots=True)
class _Paquete:
    """One outbound file and the messages in it."""

    mensajes: list[Mensaje]
    agente: Agente
    nombre: str
    preparado: bool
    # Set when the file is not the one message's frozen XML.
    envio: Envio | None = None


def sin_enviar() -> QuerySet[Mensaje]:
    return Mensaje.objects.exclude(estado=ENVIADO)


def sigue_en_el_buzon(mensaje: Mensaje) -> bool:
    """Written, and no transport has taken it yet."""
    ruta = carpetas.ruta(carpetas.SALIDA) / mensaje.destinatario.codigo / mensaje.nombre
    return mensaje.estado == ENVIADO and not mensaje.entregado_en and os.path.lexists(ruta)


def publicar_pendientes() -> Publicacion:
    """The django-q2 task."""
    publicador = _Publicador()
    if _hay(sin_enviar()):
        with cerrojo(CERROJO, espera=SEGUNDOS_DE_ESPERA) as tomado:
            if tomado:
                publicador.publicar()
    return publicador.resultado


def reenviar(pk: int, *, actor: Actor) -> None:
    """Write a sent message again, under a new name."""
    actor.exigir(permisos.BUZON, "reenviar mensajes")

    def trabajo(t: Tramite) -> None:
        mensaje = Mensaje.objects.get(pk=pk)
        solicitud = t.solicitud(mensaje.solicitud_id)
        if TACHADO.encode() in bytes(mensaje.xml):
            raise ErrorDeNegocio("El mensaje se ha anonimizado: ya no es el que se envió, y no se puede reenviar.")
        enviado = Mensaje.objects.filter(pk=pk, estado=ENVIADO)
        sin_entregar = {"entregado_en": None, "canal": "", "entrega_dudosa": False}
        if not enviado.update(estado=PENDIENTE, envio=None, reenvios=F("reenvios") + 1, **sin_entregar):
            raise ErrorDeNegocio("El mensaje ya está pendiente de salir.")
        detalle = f"{mensaje} a {t.agentes[mensaje.destinatario_id]}."
        if mensaje.entregado_en and not mensaje.entrega_dudosa:
            cuando = mensaje.entregado_en.astimezone(t.distribuidora.zona)
            detalle += f" Ya se había entregado el {cuando:%d/%m/%Y a las %H:%M}, por el canal «{mensaje.canal}»."
        t.anotar(solicitud, "reenviar", "Mensaje reenviado", detalle)
        cola.pedir(cola.PUBLICAR)

    tramitar(trabajo, actor)


class _Publicador:
    def __init__(self) -> None:
        self.resultado = Publicacion()
        self._preparados = carpetas.ruta(carpetas.PREPARADOS)
        # The first message of a request that could not be written: its later ones wait.
        self._atascos: dict[int, int] = {}
        self._validos: set[int] = set()
        self._ultima_fecha: datetime | None = None

    def publicar(self) -> None:
        carpetas.asegurar(self._preparados)
        self._ultima_fecha = Latido.objects.filter(nombre=Latido.SALIDA).values_list("momento", flat=True).first()
        mensajes = self._leer(tras=0)
        while mensajes:
            ultimo, paquetes = mensajes[-1].pk, self._preparar(self._empaquetar(mensajes))
            nuevos = [paquete for paquete in paquetes if not paquete.preparado]
            # The next batch is read and validated while this one waits for the disk.
            with carpetas.sincronizando(self._preparados, [paquete.nombre for paquete in nuevos]):
                mensajes = self._leer(tras=ultimo)
            self._dar_por_preparados(nuevos)
            self._entregar(paquetes)
            mensajes = mensajes or self._leer(tras=ultimo)
        self._barrer()

    def _leer(self, *, tras: int) -> list[Mensaje]:
        mensajes = list(sin_enviar().filter(pk__gt=tras).order_by("pk")[:LOTE])
        self._validos = _validos(mensajes)
        return mensajes

    def _barrer(self) -> None:
        """Remove what an interrupted or failed write left behind."""
        if not _hay(sin_enviar().filter(estado=PREPARADO)):
            for resto in self._preparados.iterdir():
                resto.unlink()

    def _empaquetar(self, mensajes: Sequence[Mensaje]) -> list[_Paquete]:
        """In an order that keeps each request's messages in theirs."""
        agentes = Agente.objects.in_bulk()
        paquetes: list[_Paquete] = []
        abiertos: dict[object, int] = {}
        ultimo_de: dict[int, int] = {}
        for mensaje in mensajes:
            agente, preparado = agentes[mensaje.destinatario_id], mensaje.estado == PREPARADO
            clave = self._clave_de_grupo(mensaje, agente)
            posicion = abiertos.get(clave, -1)
            # A file that is already written keeps its messages together whatever their order.
            tope = 0 if preparado else ultimo_de.get(mensaje.solicitud_id, 0)
            if clave is None or posicion < tope:
                posicion = abiertos[clave] = len(paquetes)
                paquetes.append(_Paquete([], agente, mensaje.nombre if preparado else "", preparado))
            paquetes[posicion].mensajes.append(mensaje)
            ultimo_de[mensaje.solicitud_id] = posicion
        return paquetes

    def _clave_de_grupo(self, mensaje: Mensaje, agente: Agente) -> object:
        if mensaje.estado == PREPARADO:
            return mensaje.envio_id
        # One that has failed goes alone, so that it holds up no other.
        agrupable = agente.agrupar and agente.sector == GAS and not mensaje.error
        return (
            (agente.pk, mensaje.esquema) if agrupable and escritura.admite_varios_registros(mensaje.esquema) else None
        )

    def _preparar(self, paquetes: list[_Paquete]) -> list[_Paquete]:
        listos: list[_Paquete] = []
        for paquete in paquetes:
            listos += [paquete] if paquete.preparado else self._escribir(paquete)
        return listos

    def _escribir(self, paquete: _Paquete) -> list[_Paquete]:
        paquete.mensajes = [mensaje for mensaje in paquete.mensajes if not self._espera(mensaje)]
        if not paquete.mensajes:
            return []
        self._fechar(paquete.mensajes[0])
        paquete.nombre = paquete.mensajes[0].nombre_propio
        try:
            carpetas.escribir(f"{self._preparados}/{paquete.nombre}", self._contenido(paquete))
        except (ErrorDeNegocio, OSError) as error:
            if len(paquete.mensajes) == 1:
                self._fallar(paquete, error)
                return []
            sueltos = (_Paquete([mensaje], paquete.agente, "", False) for mensaje in paquete.mensajes)
            return [escrito for suelto in sueltos for escrito in self._escribir(suelto)]
        return [paquete]

    def _fechar(self, mensaje: Mensaje) -> None:
        """Names never go back, whichever node's clock made the message. A resend keeps its place among its own."""
        if mensaje.reenvios:
            return
        if self._ultima_fecha and mensaje.creado_en < self._ultima_fecha:
            mensaje.fechado_en = self._ultima_fecha
        else:
            self._ultima_fecha = mensaje.creado_en.replace(microsecond=0)

    def _contenido(self, paquete: _Paquete) -> bytes:
        esquema, xmls = paquete.mensajes[0].esquema, [bytes(mensaje.xml) for mensaje in paquete.mensajes]
        if len(xmls) == 1 and paquete.agente.codificacion == Agente.Codificacion.UTF8:
            if paquete.mensajes[0].pk not in self._validos:
                escritura.comprobar(esquema, xmls[0])
            return xmls[0]
        contenido = escritura.reunir(esquema, xmls, paquete.agente.codificacion)
        paquete.envio = Envio(nombre=paquete.nombre, contenido=contenido)
        return contenido

    def _dar_por_preparados(self, paquetes: Sequence[_Paquete]) -> None:
        if not paquetes:
            return
        por_fecha = defaultdict(list)
        for paquete in paquetes:
            por_fecha[paquete.mensajes[0].fechado_en].append(paquete)
        with turno_de_escritura(), transaction.atomic():
            for fecha, suyos in por_fecha.items():
                _filas(suyos).update(estado=PREPARADO, fechado_en=fecha)
            if self._ultima_fecha:
                Latido(Latido.SALIDA, self._ultima_fecha).save()
            for paquete in paquetes:
                if paquete.envio:
                    paquete.envio.save()
                    _filas([paquete]).update(envio=paquete.envio)

    def _entregar(self, paquetes: Sequence[_Paquete]) -> None:
        entregados = []
        destinos: dict[int, Path] = {}
        for paquete in paquetes:
            if any(map(self._espera, paquete.mensajes)):
                self._retener(paquete)
                continue
            try:
                if paquete.agente.pk not in destinos:
                    destinos[paquete.agente.pk] = carpetas.asegurar(
                        carpetas.ruta(carpetas.SALIDA) / paquete.agente.codigo
                    )
                self._mover(paquete, destinos[paquete.agente.pk])
            except OSError as error:
                self._fallar(paquete, error)
            else:
                entregados.append(paquete)
        if entregados:
            for carpeta in (*destinos.values(), self._preparados):
                carpetas.sincronizar(carpeta)
            self._dar_por_enviados(entregados)

    def _mover(self, paquete: _Paquete, destino: Path) -> None:
        origen = f"{self._preparados}/{paquete.nombre}"
        if not paquete.preparado or os.path.lexists(origen):
            os.rename(origen, f"{destino}/{paquete.nombre}")  # noqa: PTH104

    def _dar_por_enviados(self, paquetes: Sequence[_Paquete]) -> None:
        mensajes = [mensaje for paquete in paquetes for mensaje in paquete.mensajes]
        with turno_de_escritura(), transaction.atomic():
            buscar_por_indice()
            _filas(paquetes).update(estado=ENVIADO, error="", enviado_en=reloj.ahora())
            activadas = {mensaje.solicitud_id for mensaje in mensajes if mensaje.notifica_activacion}
            if completas := activadas - _con_algo_sin_enviar(activadas):
                hoy = reloj.hoy(Distribuidora.actual().zona)
                notificadas = Solicitud.objects.filter(pk__in=entre(completas), fecha_notificacion=None)
                ids = list(notificadas.values_list("pk", flat=True))
                notificadas.filter(plazo=Plazo.NOTIFICACION).update(fecha_notificacion=hoy, vence=None, plazo="")
                # A cut may by now have a reconnection due.
                notificadas.update(fecha_notificacion=hoy)
                fotos.tomar(ids, hoy)
        self.resultado.enviados += len(mensajes)

    def _espera(self, mensaje: Mensaje) -> bool:
        return mensaje.solicitud_id in self._atascos and self._atascos[mensaje.solicitud_id] < mensaje.pk

    def _retener(self, paquete: _Paquete) -> None:
        for mensaje in paquete.mensajes:
            self._atascos[mensaje.solicitud_id] = min(mensaje.pk, self._atascos.get(mensaje.solicitud_id, mensaje.pk))

    def _fallar(self, paquete: _Paquete, error: Exception) -> None:
        causa = causa_del_sistema(error) if isinstance(error, OSError) else str(error)
        self._retener(paquete)
        if any(mensaje.error != causa for mensaje in paquete.mensajes):
            _filas([paquete]).update(error=causa)
        if len(self.resultado.errores) < MAX_ERRORES:
            self.resultado.errores.append(f"No se pudo escribir {paquete.nombre} para {paquete.agente.codigo}. {causa}")


def _hay(mensajes: QuerySet[Mensaje]) -> bool:
    """In order, so that PostgreSQL looks in the index of the unsent whatever its statistics say."""
    return mensajes.values("pk").first() is not None


def _validos(mensajes: Sequence[Mensaje]) -> set[int]:
    """A schema at a time, which takes half as long as between one file and the next."""
    validos = set()
    for mensaje in sorted(mensajes, key=attrgetter("esquema")):
        with suppress(ErrorDeNegocio, OSError):
            escritura.comprobar(mensaje.esquema, bytes(mensaje.xml))
            validos.add(mensaje.pk)
    return validos


def _con_algo_sin_enviar(solicitudes: set[int]) -> set[int]:
    """Filtered here: PostgreSQL expects few to be unsent, and would go through all of them for each batch."""
    suyos = Mensaje.objects.filter(solicitud__in=entre(solicitudes)).values_list("solicitud", "estado")
    return {solicitud for solicitud, estado in suyos if estado != ENVIADO}


def _filas(paquetes: Sequence[_Paquete]) -> QuerySet[Mensaje]:
    return Mensaje.objects.filter(pk__in=entre([mensaje.pk for paquete in paquetes for mensaje in paquete.mensajes]))
