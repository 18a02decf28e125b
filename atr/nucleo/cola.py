"""The django-q2 queue.

A task only says that there is work: what to do is in the database. So a task may run twice, or be
lost with its worker, and the next round puts it right.
"""

import logging
import time
from collections.abc import Iterator
from typing import Any

from django.core.signing import BadSignature
from django.utils import timezone
from django.utils.module_loading import import_string
from django_q.models import OrmQ
from django_q.signing import SignedPackage

from atr.nucleo import apertura
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Distribuidora

PUBLICAR = "atr.buzon.salida.publicar_pendientes"
LEER_SUBIDAS = "atr.buzon.subidas.leer_pendientes"
RONDA = "atr.explotacion.ronda.ronda_del_servidor"
bitacora = logging.getLogger(__name__)


def en_espera() -> Any:
    return OrmQ.objects.filter(lock__lte=timezone.now()).order_by("pk")


def pedir(tarea: str) -> None:
    """Queue a task in the current transaction, unless the same one is already waiting."""
    from django_q.tasks import async_task

    if not any(_es(_paquete(fila), tarea) for fila in en_espera()):
        async_task(f"{__name__}.{ejecutar.__name__}", tarea)


def ejecutar(tarea: str) -> Any:
    """What a worker runs. While it has been up, its share may have gone, or another machine have upgraded the data."""
    try:
        apertura.exigir()
    except ErrorDeNegocio as error:
        # In the template, since the log drops every text argument.
        bitacora.warning(f"No se atiende la cola de tareas. {error}")
        return None
    # A worker is neither a command nor a page, so nothing else gives it the local time.
    with timezone.override(Distribuidora.actual().zona):
        return import_string(tarea)()


def vaciar(hasta: float) -> Iterator[Any]:
    """Run the waiting tasks here, giving their results, until none is left or the monotonic clock says `hasta`.

    `qcluster --run-once` would neither drain the queue nor end by itself.
    """
    while time.monotonic() < hasta and (fila := en_espera().first()):
        paquete = _paquete(fila)
        # Whoever deletes the row runs the task. A round is what the caller is already doing.
        if OrmQ.objects.filter(pk=fila.pk, lock=fila.lock).delete()[0] and paquete and not _es(paquete, RONDA):
            funcion = paquete["func"]
            yield (funcion if callable(funcion) else import_string(funcion))(*paquete["args"], **paquete["kwargs"])


def _paquete(fila: Any) -> dict[str, Any]:
    """Empty if it was signed with another key: a worker would drop it too."""
    try:
        return dict(SignedPackage.loads(fila.payload))
    except BadSignature:
        return {}


def _es(paquete: dict[str, Any], tarea: str) -> bool:
    """Whether it was queued by `pedir`, or straight through django-q2."""
    return paquete.get("args") == (tarea,) or paquete.get("func") == tarea
