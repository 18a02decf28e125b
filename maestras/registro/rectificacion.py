"""Telling billing that a reading which it already had was wrong."""

from maestras.auditoria import anotable
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import copiar_fila
from maestras.models import Contador, Lectura, Movimiento
from maestras.models.medida import PRINCIPAL
from maestras.registro.escritor import Origen
from maestras.registro.fotos import Cambios
from maestras.registro.movimientos import columnas_de_lectura


def rectificar_lectura(
    borrador: Borrador, enviada: Lectura, correcta: Lectura, contador: Contador | None, origen: Origen
) -> Movimiento | None:
    """Add the movement that corrects the one which carried `enviada`, a reading of that meter.

    There is none if no movement carried it, or if billing already has these values.
    """
    if not enviada.solicitud or enviada.magnitud != Lectura.Magnitud.CONSUMO:
        return None
    if contador and contador.posicion != PRINCIPAL:
        return None
    if not (serie := _los_que_la_llevaron(enviada, contador)):
        return None
    original, ultimo = serie[0], serie[-1]
    sufijo = _sufijo(original, contador)
    if not (cambios := _diferencias(ultimo, correcta, sufijo)):
        return None
    # Nothing else changes: it finds the point as the original left it.
    correccion = copiar_fila(
        ultimo,
        estado_anterior=ultimo.estado,
        comercializador_anterior_id=ultimo.comercializador_id,
        titular_anterior=ultimo.titular_documento,
        contador_anterior=ultimo.contador,
        tipo_lectura=ultimo.tipo_lectura if sufijo else correcta.tipo,
        rectifica_id=original.pk,
        cambios=cambios,
        # They would be billed again.
        derechos=None,
        **columnas_de_lectura(correcta, sufijo),
        **origen._asdict(),
    )
    return borrador.anadir(correccion)


def _los_que_la_llevaron(enviada: Lectura, contador: Contador | None) -> list[Movimiento]:
    """The request's movement, and then its corrections. A cut has several, and a refusal sends a reading with none."""
    del_punto = Movimiento.objects.filter(punto=enviada.punto_id).order_by("pk")
    suyos = del_punto.filter(solicitud=enviada.solicitud, rectifica=None)
    for original in sorted(suyos, key=lambda movimiento: abs(movimiento.fecha - enviada.fecha)):
        serie = [original, *del_punto.filter(rectifica=original)]
        if not all(_diferencias(uno, enviada, _sufijo(original, contador)) for uno in serie):
            return serie
    return []


def _sufijo(movimiento: Movimiento, contador: Contador | None) -> str:
    return "_retirado" if contador and contador.numero == movimiento.contador_anterior != movimiento.contador else ""


def _diferencias(movimiento: Movimiento, lectura: Lectura, sufijo: str) -> Cambios:
    def por_columna(total: object, periodos: list[str | None]) -> dict[str, object]:
        columnas: dict[str, object] = {f"lectura{sufijo}_p{n}": valor for n, valor in enumerate(periodos, 1)}
        return columnas | {f"lectura{sufijo}": None if total is None else str(anotable(total))}

    nuevas = columnas_de_lectura(lectura, sufijo)
    antes, despues = por_columna(*(getattr(movimiento, campo) for campo in nuevas)), por_columna(*nuevas.values())
    return {c: [antes.get(c), despues.get(c)] for c in antes | despues if antes.get(c) != despues.get(c)}
