"""Staff record that defects were mended with no new inspection, as on an installer's certificate."""

from collections.abc import Collection
from datetime import date

from django.db import transaction

from maestras import auditoria
from maestras.herramientas import reloj
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Hallazgo, PuntoSuministro
from maestras.registro import hallazgos
from maestras.senales import puntos_cambiados

HAN_CAMBIADO = "Los defectos del punto han cambiado desde que abrió la página: revíselos."


def sena_de(hallazgo: Hallazgo) -> str:
    """What a form knows it by. A later finding of the same defect has another."""
    return str(hallazgo.pk or f"{hallazgo.fecha} {hallazgo.descripcion}")


@transaction.atomic
def subsanar(cups: str, senas: Collection[str], fecha: date | None, texto: str, *, actor: str) -> None:
    fecha = fecha or reloj.hoy()
    punto = PuntoSuministro.objects.select_for_update(no_key=True).get(cups=cups)
    cuales = [uno for uno in hallazgos.pendientes(punto) if sena_de(uno) in senas]
    if len(cuales) != len(set(senas)):
        raise ErrorDeNegocio(HAN_CAMBIADO)
    if fecha > reloj.hoy() or any(uno.fecha and fecha < uno.fecha for uno in cuales):
        raise ErrorDeNegocio("No puede ser futura, ni anterior al día en que se halló el defecto.", campo="fecha")
    borrador = Borrador()
    hallazgos.subsanar(borrador, punto, cuales, fecha, f"{texto} (anotado por {actor})")
    borrador.guardar()
    cambios = {str(uno): ["pendiente", f"subsanado el {fecha:%d/%m/%Y}: {texto}"] for uno in cuales}
    auditoria.registrar_cambio(
        actor=actor, modelo=PuntoSuministro, clave=cups, operacion="subsanación", cambios=cambios
    )
    puntos_cambiados.send(sender=None, cups=[cups], actor=actor)
