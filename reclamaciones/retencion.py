"""A supply is not cut until whoever claims about its billing has been told the outcome (Ley 10/2025, art. 4.4)."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django.db.models import Exists, OuterRef, Subquery

from atr.models import AvisoAlConsumidor, Estado, Solicitud
from atr.nucleo import avisos_al_consumidor
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tramite import tramitar
from reclamaciones.flujo import Reclamacion
from reclamaciones.rd import RD

# The same type in both sectors.
DE_FACTURACION = "02"
_SIN_COMUNICAR: dict[str, Any] = {"proceso": RD.CODIGO, "estado": Estado.CERRADA.value, "fecha_notificacion": None}


def facturacion_reclamada(s: Proceso, t: Tramite) -> Iterator[tuple[str, str]]:
    for otra in (*t.en_curso(s), *t.buscar(cups=s.cups, **_SIN_COMUNICAR)):
        if isinstance(otra, Reclamacion) and otra.caso.clasificacion.tipo == DE_FACTURACION:
            cual = "está abierta la reclamación" if otra.abierta else "falta enviar la resolución de la reclamación"
            yield str(otra.pk), f"{cual} {otra}, sobre la facturación del punto."


def soltar_las_comunicadas(**aviso: Any) -> None:
    """A direct claim's outcome is its last notice. Once that has gone, it holds nothing."""
    ultimo = AvisoAlConsumidor.objects.filter(solicitud=OuterRef(OuterRef("pk"))).order_by("-pk").values("pk")[:1]
    enviado = avisos_al_consumidor.enviados().filter(pk=Subquery(ultimo))
    comunicadas = Solicitud.objects.filter(Exists(enviado), sector_propio__gt="", **_SIN_COMUNICAR)
    for pk in list(comunicadas.values_list("pk", flat=True)):
        tramitar(partial(_soltar, pk))


def _soltar(pk: int, t: Tramite) -> None:
    reclamacion: Any = t.solicitud(pk)
    reclamacion.fecha_notificacion = t.hoy
    reclamacion.avisar_a(t, t.en_curso(reclamacion))
