"""What follows when a table or the admin changes a reading that a request had sent."""

from collections.abc import Iterable

from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import copiar_fila
from maestras.models import Contador, Lectura, Movimiento, Via
from maestras.registro import escritor
from maestras.registro.lecturas import primer_contador
from maestras.registro.rectificacion import rectificar_lectura


def avisar_a_facturacion(tocadas: Iterable[Lectura], via: Via, autor: str) -> None:
    """`tocadas` were just added, changed or deleted. Call it last in their transaction, with their points locked."""
    borrador, origen = Borrador(), escritor.Origen.del_personal(via, autor)
    for tocada in tocadas:
        _rectificar(borrador, tocada, origen)
    escritor.guardar(borrador)


def _rectificar(borrador: Borrador, tocada: Lectura, origen: escritor.Origen) -> None:
    """The last recorded for a meter, day, type and magnitude is the one that stands."""
    todos = list(Contador.objects.filter(punto=tocada.punto_id).order_by("pk"))
    por_id = {None: primer_contador(todos)} | {uno.pk: uno for uno in todos}
    contador = por_id[tocada.contador_id]
    del_dia = {"punto": tocada.punto_id, "fecha": tocada.fecha}
    iguales = Lectura.objects.filter(**del_dia, tipo=tocada.tipo, magnitud=tocada.magnitud).order_by("pk")
    suyas = [una for una in iguales if por_id[una.contador_id] is contador]
    enviadas = [una for una in suyas if una.solicitud]
    # A reading names only the first request that carried it.
    otras = Movimiento.objects.filter(**del_dia, tipo_lectura=tocada.tipo, rectifica=None).order_by("pk")
    for solicitud in dict.fromkeys([*(una.solicitud for una in enviadas), *otras.values_list("solicitud", flat=True)]):
        for enviada in enviadas:
            if rectificar_lectura(borrador, copiar_fila(enviada, solicitud=solicitud), suyas[-1], contador, origen):
                break
