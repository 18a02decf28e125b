"""A request's evidence, as a ZIP: its messages as their exact bytes, its history, its attachments and their hashes."""

import hashlib
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import PurePosixPath
from typing import IO, Any

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.text import slugify

from atr.models import Evento, Fichero, Mensaje
from atr.models.privacidad import ANONIMIZAR
from atr.models.solicitud import ANULACIONES
from atr.nucleo.proceso import Proceso
from atr.privacidad.accesos.lector import anotar
from atr.privacidad.campos import COMENTARIO, Hoja, hojas_de
from atr.privacidad.personas import TACHADO
from atr.privacidad.xml import Documento, Registro
from maestras.herramientas import reloj
from maestras.models import Distribuidora
from maestras.tablas.codigos import Codigos

HISTORIAL, SUMAS = "historial.html", "SHA256SUMS"
_COMENTARIO = re.compile(r"<!--.*?-->", re.DOTALL)


def _sha256(contenido: bytes) -> str:
    return hashlib.sha256(contenido).hexdigest()


@dataclass(slots=True)
class Pieza:
    """One message. It has no `contenido` if it is not kept, and `notas` then says why."""

    solicitud: Proceso
    momento: datetime
    esquema: str
    agente: Any
    # The name of the file that carried it.
    fichero: str
    enviado: Mensaje | None = None
    contenido: bytes | None = None
    # Of the whole file, where that held other records.
    huella_del_fichero: str = ""
    notas: list[str] = field(default_factory=list)
    ruta: str = ""

    def tomar_de(self, entero: bytes, hojas: Iterable[Hoja]) -> None:
        """`hojas` are the values that it is known to have."""
        documento = Documento(entero)
        registros = documento.registros[1:]
        if len(registros) < 2:
            self.contenido = entero
            return
        self.huella_del_fichero = _sha256(entero)
        if suyo := _elegir([uno for uno in registros if uno.es_de(self.solicitud)], hojas):
            texto = documento.texto
            # A comment outside the records may be about any of them.
            antes, despues = (
                _COMENTARIO.sub("", uno) for uno in (texto[: registros[0].inicio], texto[registros[-1].fin :])
            )
            self.contenido = documento.codificar(antes + texto[suyo.inicio : suyo.fin] + despues)
            self.notas.append(
                f"Es el registro {registros.index(suyo) + 1} de {len(registros)}, con la cabecera del fichero."
            )
        else:
            self.notas.append("Falta: no se puede saber cuál de los registros del fichero es el suyo.")
        if documento.codificar(TACHADO) in entero:
            self.notas.append("Se han borrado datos personales del fichero: su huella es la de lo que se conserva.")


def _elegir(registros: list[Registro], hojas: Iterable[Hoja]) -> Registro | None:
    """A file may use one reference twice. Their values tell them apart."""
    if len(registros) == 1:
        return registros[0]
    suyos = _valores(hojas)
    return next((uno for uno in registros if _valores(uno.hojas) == suyos), None)


def _valores(hojas: Iterable[Hoja]) -> list[tuple[str, str]]:
    """Less what reading a file changes: case, spaces, the encoding of accents and a CUPS's suffix."""
    pares = ((una.nombre, re.sub("[^A-Z0-9]", "", una.valor.upper())) for una in hojas)
    return sorted((nombre, valor) for nombre, valor in pares if valor and nombre not in (COMENTARIO, "cups"))


def _recibida(s: Proceso, fichero: Fichero, momento: datetime, esquema: str, datos: Any) -> Pieza:
    pieza = Pieza(s, momento, esquema, s.agente, fichero.nombre)
    if (contenido := fichero.contenido) is None:
        pieza.notas.append("Falta: no se conserva el contenido del fichero.")
    else:
        pieza.tomar_de(contenido, hojas_de(datos))
    return pieza


def _enviada(s: Proceso, mensaje: Mensaje) -> Pieza:
    pieza = Pieza(s, mensaje.creado_en, mensaje.esquema, mensaje.destinatario, mensaje.nombre, mensaje)
    pieza.tomar_de(mensaje.contenido, Documento(bytes(mensaje.xml)).registros[-1].hojas)
    return pieza


def _piezas(s: Proceso) -> Iterator[Pieza]:
    if s.fichero:
        yield _recibida(s, s.fichero, s.recibida_en, s.esquema, s.datos)
    elif s.agente and s.agente.codigo == s.emisor:
        yield Pieza(s, s.recibida_en, s.esquema, s.agente, "", notas=["Falta: no consta el fichero en que llegó."])
    for uno in s.seguimientos.all():
        yield _recibida(s, uno.fichero, uno.recibido_en, uno.esquema, uno.datos)
    for mensaje in s.mensajes.select_related("destinatario").order_by("pk"):
        yield _enviada(s, mensaje)


def _nombre_llano(nombre: str) -> str:
    """One that any system unpacks, and that `sha256sum` need not escape."""
    ruta = PurePosixPath(nombre)
    return ".".join(filter(None, (slugify(ruta.stem)[:60] or "adjunto", slugify(ruta.suffix)[:10])))


def nombre_del_expediente(s: Proceso) -> str:
    return f"expediente-{slugify(s.identificador.replace('/', '-'))}.zip"


def escribir_expediente(s: Proceso, actor: str, destino: IO[bytes]) -> None:
    todas = [s, *Proceso.objects.filter(familia=ANULACIONES, vinculada=s).order_by("pk")]
    anotar(solicitudes=[una.pk for una in todas])
    piezas = sorted((pieza for una in todas for pieza in _piezas(una)), key=lambda pieza: pieza.momento)
    eventos = list(Evento.objects.filter(solicitud__in=todas).select_related("solicitud").order_by("pk"))
    ahora, sumas = timezone.localtime(reloj.ahora()), {}
    with zipfile.ZipFile(destino, "w") as archivo:

        def poner(ruta: str, contenido: bytes) -> str:
            sumas[ruta] = _sha256(contenido)
            entrada = zipfile.ZipInfo(ruta, ahora.timetuple()[:6])
            archivo.writestr(entrada, contenido, zipfile.ZIP_DEFLATED)
            return ruta

        for numero, pieza in enumerate(piezas, 1):
            if pieza.contenido is not None:
                sentido = "enviado" if pieza.enviado else "recibido"
                pieza.ruta = poner(f"mensajes/{numero:02d}-{sentido}-{pieza.esquema}.xml", pieza.contenido)
        adjuntos = []
        for numero, uno in enumerate((uno for una in todas for uno in una.adjuntos.all()), 1):
            adjuntos.append((uno, poner(f"adjuntos/{numero:02d}-{_nombre_llano(uno.nombre)}", bytes(uno.contenido))))
            # Or all of them would be in memory at once.
            del uno.contenido
        codigos = Codigos()
        contexto = {
            "solicitud": s,
            "distribuidora": Distribuidora.actual(),
            "tipo": s.rotulo_de_tipo(codigos),
            "motivo": s.rotulo_de_motivo(codigos),
            "actor": actor,
            "ahora": ahora,
            "anonimizada": next((uno for uno in eventos if uno.accion == ANONIMIZAR), None),
            "eventos": eventos,
            "piezas": [(pieza, sumas.get(pieza.ruta)) for pieza in piezas],
            "adjuntos": [(uno, ruta, sumas[ruta]) for uno, ruta in adjuntos],
            "avisos": s.avisos_al_consumidor.select_related("correo").order_by("pk"),
        }
        poner(HISTORIAL, render_to_string("privacidad/expediente.html", contexto).encode())
        poner(SUMAS, "".join(f"{suma}  {ruta}\n" for ruta, suma in sumas.items()).encode())
