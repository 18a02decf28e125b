"""Take the outbox's files to a server, in order, and each once.

1. The file goes up under a temporary name.
2. An `EntregaEnCurso` records that it is there, whole.
3. It is renamed, which is what delivers it.
4. It leaves the outbox.
5. Its messages are marked as delivered, and the record is removed.

After a cut, a file with no record starts again. One with a record is never uploaded again: it resumes at step 3,
and if its temporary name is gone, the rename had been done.
"""

import time
from contextlib import suppress
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from atr.models import Canal, EntregaEnCurso, Mensaje, Solicitud
from atr.nucleo import fotos, silencio
from atr.nucleo.cerrojos import turno_de_escritura
from atr.transporte.errores import Denegado, NoExiste
from atr.transporte.pendientes import Saliente, por_entregar, sirve_a
from atr.transporte.resultado import Trasiego
from atr.transporte.sftp import Sesion
from maestras.herramientas import reloj
from maestras.herramientas.errores import causa_del_sistema
from maestras.models import Distribuidora


class Entrega:
    def __init__(self, sesion: Sesion, canal: Canal, trasiego: Trasiego) -> None:
        self._sesion, self._canal, self._trasiego = sesion, canal, trasiego
        # The agents with a file that could not go: their later ones wait behind it.
        self._retenidos: set[str] = set()
        self._restaurada = bool((vigente := silencio.vigente()) and vigente.restaurada_en)

    def entregar(self, hasta: float) -> None:
        """Starts no file after the monotonic clock says `hasta`."""
        # Without the folder, a temporary name that is not found would prove nothing.
        self._sesion.exigir_carpeta(self._canal.dejar)
        es_suyo = sirve_a(self._canal)
        for en_curso in EntregaEnCurso.objects.filter(destino=self._canal.destino).order_by("pk"):
            if es_suyo(en_curso.agente) and (saliente := Saliente.de(en_curso.agente, en_curso.nombre)):
                self._intentar(saliente, en_curso.subida_en)
        while salientes := [uno for uno in por_entregar(self._canal) if uno.agente not in self._retenidos]:
            for hechos, saliente in enumerate(salientes):
                if time.monotonic() > hasta:
                    self._trasiego.agotar_el_tiempo(len(salientes) - hechos)
                    return
                self._intentar(saliente)

    def _intentar(self, saliente: Saliente, subida_en: datetime | None = None) -> None:
        if saliente.agente in self._retenidos:
            return
        try:
            if subida_en:
                self._reanudar(saliente, subida_en)
            else:
                self._enviar(saliente)
        except (Denegado, OSError) as error:
            self._retenidos.add(saliente.agente)
            self._trasiego.problemas.append(causa_del_sistema(error) if isinstance(error, OSError) else str(error))

    def _enviar(self, saliente: Saliente) -> None:
        mensajes = saliente.mensajes()
        if any(mensaje.estado != Mensaje.Situacion.ENVIADO for mensaje in mensajes):
            # Its publication is not on record yet.
            self._retenidos.add(saliente.agente)
            return
        if any(mensaje.entregado_en for mensaje in mensajes):
            # A power cut or a restore has brought back a file that was delivered.
            saliente.ruta.unlink(missing_ok=True)
            return
        solicitudes = [mensaje.solicitud_id for mensaje in mensajes]
        if self._restaurada and Solicitud.objects.filter(silencio.retenidas(), pk__in=solicitudes).exists():
            self._retenidos.add(saliente.agente)
            self._trasiego.problemas.append(
                f"{saliente.nombre} pudo entregarse antes de restaurar: lo de {saliente.agente} espera a «reanudar»."
            )
            return
        contenido = saliente.ruta.read_bytes()
        try:
            self._sesion.subir(self._canal.dejar, _temporal(saliente), contenido)
            with turno_de_escritura():
                datos = {"agente": saliente.agente, "destino": self._canal.destino, "subida_en": timezone.now()}
                EntregaEnCurso.objects.update_or_create(nombre=saliente.nombre, defaults=datos)
            self._renombrar(saliente)
        except Denegado:
            # In this order: a record with no temporary file would read as a delivery.
            with turno_de_escritura():
                EntregaEnCurso.objects.filter(nombre=saliente.nombre).delete()
            self._quitar_el_temporal(saliente)
            raise
        self._terminar(saliente, timezone.now())

    def _reanudar(self, saliente: Saliente, subida_en: datetime) -> None:
        try:
            self._renombrar(saliente)
        except NoExiste:
            # Either Relevo renamed it and the recipient has taken it, or someone has removed the temporary file.
            self._terminar(saliente, subida_en, dudosa=saliente.ruta.exists() and not self._ya_esta(saliente))
        else:
            self._terminar(saliente, timezone.now())

    def _renombrar(self, saliente: Saliente) -> None:
        try:
            self._sesion.renombrar(self._canal.dejar, _temporal(saliente), saliente.nombre.encode())
        except NoExiste:
            raise NoExiste(f"El temporal de {saliente.nombre} ha desaparecido del servidor.") from None
        except Denegado as error:
            if not self._ya_esta(saliente):
                raise Denegado(f"{error} Mire si ya hay allí otro {saliente.nombre}.") from None
            self._quitar_el_temporal(saliente)

    def _ya_esta(self, saliente: Saliente) -> bool:
        """Whether the server has this very file, as it may after a restore."""
        remoto = bytearray()
        with suppress(Denegado, FileNotFoundError):
            contenido = saliente.ruta.read_bytes()
            self._sesion.bajar(self._canal.dejar, saliente.nombre.encode(), remoto.extend, len(contenido))
            return remoto == contenido
        return False

    def _quitar_el_temporal(self, saliente: Saliente) -> None:
        with suppress(Denegado):
            self._sesion.borrar(self._canal.dejar, _temporal(saliente))

    def _terminar(self, saliente: Saliente, cuando: datetime, *, dudosa: bool = False) -> None:
        saliente.ruta.unlink(missing_ok=True)
        with turno_de_escritura(), transaction.atomic():
            for mensaje in (mensajes := list(saliente.mensajes())):
                # Unless staff are resending it at this moment.
                mismo = Mensaje.objects.filter(pk=mensaje.pk, reenvios=mensaje.reenvios)
                mismo.update(entregado_en=cuando, canal=self._canal.nombre, entrega_dudosa=dudosa)
            zona = Distribuidora.actual().zona
            fotos.anotar_la_entrega({mensaje.solicitud_id for mensaje in mensajes}, reloj.hoy(zona), zona)
            EntregaEnCurso.objects.filter(nombre=saliente.nombre).delete()
        self._trasiego.ficheros += 1
        if dudosa:
            self._trasiego.avisos.append(
                f"La conexión se cortó al entregar {saliente.nombre}, que ya no está en el servidor. "
                f"Se da por entregado, sin confirmar: reenvíelo si {saliente.agente} no lo tiene."
            )


def _temporal(saliente: Saliente) -> bytes:
    """Hidden and `.part`, for whichever of the two a recipient's program skips."""
    return f".{saliente.nombre}.part".encode()
