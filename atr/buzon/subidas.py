"""Files uploaded from the browser, and refused files that staff retry."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from io import BytesIO
from math import inf
from pathlib import Path
from typing import IO, Any
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from atr.buzon import carpetas, lecturas, resultados
from atr.buzon.importacion import Importacion
from atr.buzon.lotes import Origen
from atr.buzon.resultados import Resultado
from atr.formatos import archivos
from atr.models import Carga, Fichero
from atr.nucleo import cola, permisos
from atr.nucleo.cerrojos import cerrojo
from atr.nucleo.permisos import Actor
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio, FalloDeLaMaquina, causa_del_sistema

# An upload up to this size, once unpacked, is read while the clerk waits. A larger one goes to the queue.
BYTES_AL_MOMENTO = 512 << 10
MAX_INFORME = 1000
# Shared by number: a lock for each upload would pile up.
CERROJOS = [f"subida-{numero}" for numero in range(16)]


def subir(
    ficheros: Sequence[tuple[str, IO[bytes]]], *, actor: Actor, simular: bool = False, via: str = Carga.Via.WEB
) -> Carga:
    """Keep the files, each with its name, and read them now or in a task."""
    actor.exigir(permisos.BUZON, "importar ficheros")
    if not ficheros:
        raise ErrorDeNegocio("Elija al menos un fichero.")
    subidos = {"carpeta": uuid4().hex, "nombres": [archivos.nombre_legible(nombre) for nombre, _ in ficheros]}
    medidas = [archivos.medir(ruta) for ruta in _guardar(_carpeta(subidos), [contenido for _, contenido in ficheros])]
    with transaction.atomic():
        carga = Carga.objects.create(
            via=via,
            actor=actor.nombre,
            creada_en=reloj.ahora(),
            simulada=simular,
            subidos=subidos,
            total=sum(piezas for piezas, _ in medidas),
        )
        if grande := sum(tamano for _, tamano in medidas) > BYTES_AL_MOMENTO:
            cola.pedir(cola.LEER_SUBIDAS)
    if not grande:
        _leer(carga.pk)
        carga.refresh_from_db()
    return carga


def reintentar(fichero: Fichero, *, actor: Actor) -> Carga:
    """Import a refused file again, as received now."""
    if (contenido := fichero.contenido) is None:
        raise ErrorDeNegocio("De este fichero no se conserva el contenido: hay que volver a subirlo.")
    actor.exigir(permisos.BUZON, "reintentar un fichero")
    if fichero.anonimizaciones.exists():
        raise ErrorDeNegocio("Este fichero se ha anonimizado: ya no es el que llegó, y no se puede reintentar.")
    # Only a pending one learns how its next try went.
    Fichero.objects.filter(pk=fichero.pk, resultado__in=Fichero.NO_ENTRARON).update(pendiente=True)
    if fichero.de_lecturas:
        return lecturas.cargar(contenido, fichero.nombre, actor=actor, via=Carga.Via.REINTENTO)[0].carga
    return subir([(fichero.nombre, BytesIO(contenido))], actor=actor, via=Carga.Via.REINTENTO)


def dar_por_atendido(fichero: Fichero, *, actor: Actor) -> None:
    """Take a refused file off the home page. It stays on record."""
    actor.exigir(permisos.BUZON, "dar un fichero por atendido")
    Fichero.objects.filter(pk=fichero.pk).update(pendiente=False)


def sin_leer() -> QuerySet[Carga]:
    return Carga.objects.filter(subidos__isnull=False).order_by("pk")


def rutas_de(carga: Carga) -> list[Path]:
    return list(_carpeta(carga.subidos).glob("*"))


def leer_pendientes() -> None:
    fallos = []
    for pk in list(sin_leer().values_list("pk", flat=True)):
        try:
            _leer(pk)
        except FalloDeLaMaquina as fallo:
            fallos.append(fallo)
    if fallos:
        raise fallos[0]


def _leer(pk: int) -> None:
    with cerrojo(CERROJOS[pk % len(CERROJOS)]) as tomado:
        carga = Carga.objects.filter(pk=pk, subidos__isnull=False).first() if tomado else None
        if carga is None:
            return
        informe: list[Resultado] = []

        def informar(resultado: Resultado) -> None:
            # Once the report is full, there is still room for what went wrong.
            cabe = MAX_INFORME if resultado.clase == resultados.ACEPTADA else 2 * MAX_INFORME
            if carga.simulada and len(informe) < cabe:
                informe.append(resultado)

        aplazados: list[str] = []
        origenes = _origenes(carga.subidos, None if carga.simulada else aplazados.append)
        Importacion(carga, recibido=carga.creada_en, informar=informar).importar(origenes)
        if aplazados:
            raise FalloDeLaMaquina(f"La carga {pk} se conserva, y cada ronda intentará terminarla. {aplazados[0]}")
        Carga.objects.filter(pk=pk).update(subidos=None, informe=[[r.fichero, r.clase, r.texto] for r in informe])
        shutil.rmtree(_carpeta(carga.subidos), ignore_errors=True)


def _carpeta(subidos: Any) -> Path:
    return Path(settings.DATOS, "subidas", subidos["carpeta"])


def _origenes(subidos: Any, al_aplazar: Callable[[str], None] | None) -> Iterator[Origen]:
    for numero, nombre in enumerate(subidos["nombres"]):
        piezas = archivos.piezas_de_ruta(_carpeta(subidos) / str(numero), nombre)
        yield Origen(nombre, piezas, f"{subidos['carpeta']}/{numero}", al_aplazar=al_aplazar, junto_hasta=inf)


def _guardar(carpeta: Path, contenidos: Sequence[IO[bytes]]) -> list[Path]:
    rutas = [carpeta / str(numero) for numero in range(len(contenidos))]
    try:
        carpeta.mkdir(0o700, parents=True)
        for ruta, contenido in zip(rutas, contenidos, strict=True):
            with ruta.open("wb") as destino:
                shutil.copyfileobj(contenido, destino)
        carpetas.sincronizar_varios(carpeta, [ruta.name for ruta in rutas])
    except OSError as error:
        shutil.rmtree(carpeta, ignore_errors=True)
        raise ErrorDeNegocio(f"No se ha importado nada. {causa_del_sistema(error)}") from None
    return rutas
