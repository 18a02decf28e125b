"""Attach a file to a request, and take one away."""

from pathlib import PurePosixPath

from django.conf import settings
from django.core.files import File

from atr.formatos import imagenes
from atr.models import Adjunto
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.nucleo.tramite import Tramite, tramitar
from atr.servicios.visibilidad import exigir_que_la_vea
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import texto_limpio

_MAX_NOMBRE, _MAX_EXTENSION = 100, 12


class NoSeAdjunta(ErrorDeNegocio):
    """It is the file that is wrong, and not the form that it came with."""


def demasiado_grande() -> str:
    return f"El fichero pasa de {settings.MAX_MB_ADJUNTO} MB, que es el máximo para un adjunto."


def leer(fichero: File, *, solo_fotos: bool = False) -> Adjunto:
    """Not yet saved. A photo takes a moment to check, so this comes before the transaction."""
    if fichero.size > settings.MAX_MB_ADJUNTO << 20:
        raise NoSeAdjunta(demasiado_grande())
    if not (contenido := fichero.read()):
        raise NoSeAdjunta("El fichero está vacío.")
    ruta = PurePosixPath(" ".join(texto_limpio(fichero.name).split()))
    extension, tipo = ruta.suffix[:_MAX_EXTENSION], ""
    if imagen := imagenes.redibujar(contenido):
        contenido, extension, tipo = imagen.contenido, f".{imagen.formato}", f"image/{imagen.formato}"
    elif solo_fotos:
        raise NoSeAdjunta("El fichero no es una foto en JPEG, PNG o WebP, o está dañado.")
    nombre = f"{ruta.stem[:_MAX_NOMBRE] or 'adjunto'}{extension}"
    return Adjunto(nombre=nombre, tamano=len(contenido), imagen=tipo, contenido=contenido)


def anadir(t: Tramite, pk: int, adjunto: Adjunto) -> None:
    """With a step, so that both are kept or neither."""
    adjunto.solicitud_id, adjunto.momento, adjunto.autor = pk, t.ahora, t.actor.nombre
    t.borrador.anadir(adjunto)


def adjuntar(pk: int, fichero: File, *, actor: Actor) -> Adjunto:
    actor.exigir(permisos.ORGANIZAR, "adjuntar ficheros")
    exigir_que_la_vea(actor, pk)
    adjunto = leer(fichero)
    tramitar(lambda t: anadir(t, pk, adjunto), actor)
    return adjunto


def puede_quitar(adjunto: Adjunto, actor: Actor) -> bool:
    return actor.puede(permisos.AUTORIZAR) or (adjunto.autor == actor.nombre and actor.puede(permisos.ORGANIZAR))


def quitar(adjunto: Adjunto, *, actor: Actor) -> None:
    """It may be another household's, so the history keeps not even its name."""
    if not puede_quitar(adjunto, actor):
        raise permisos.SinPermiso("Un adjunto solo lo quita quien lo puso, o Supervisión.")
    exigir_que_la_vea(actor, adjunto.solicitud_id)

    def borrar(t: Tramite) -> None:
        solicitud = t.solicitud(adjunto.solicitud_id)
        if Adjunto.objects.filter(pk=adjunto.pk).delete()[0]:
            t.anotar(solicitud, "quitar_adjunto", "Adjunto quitado", f"Lo había puesto {adjunto.autor}.")

    tramitar(borrar, actor)
