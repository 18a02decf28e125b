"""One point's outstanding defects: those that a crew named, and those that its last inspection's result tells of."""

from collections.abc import Iterable
from datetime import date

from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import nueva_fila
from maestras.models import Defecto, Hallazgo, PuntoSuministro
from maestras.models.puntos import CON_DEFECTOS, DEFECTOS_CRITICOS, DEFECTOS_MENORES, SIN_DEFECTOS, SIN_INSPECCION

DE_LA_INSPECCION = ("fecha_inspeccion", "resultado_inspeccion")


def pendientes(punto: PuntoSuministro) -> list[Hallazgo]:
    """The inspection's come first, as a row that is not saved."""
    todos = punto.todos_los_hallazgos
    anotados = [uno for uno in todos if uno.resuelto_el is None]
    if punto.resultado_inspeccion not in CON_DEFECTOS or any(uno.de_la_ultima_inspeccion for uno in todos):
        return anotados
    de_la_inspeccion = Hallazgo(
        punto_id=punto.pk,
        descripcion=f"Inspección con defectos, de resultado {punto.resultado_inspeccion}",
        critico=punto.resultado_inspeccion in DEFECTOS_CRITICOS,
        fecha=punto.fecha_inspeccion,
        de_la_ultima_inspeccion=True,
    )
    return [de_la_inspeccion, *anotados]


def criticos(punto: PuntoSuministro) -> list[Hallazgo]:
    return [uno for uno in pendientes(punto) if uno.critico]


def borra_los_criticos(antes: str | None, despues: str | None) -> bool:
    """Whether that change of an inspection's result hides critical defects with no other inspection."""
    return antes in DEFECTOS_CRITICOS and (not despues or despues in SIN_INSPECCION)


def anotar(
    borrador: Borrador, punto: PuntoSuministro, defectos: Iterable[Defecto], fecha: date, solicitud: str
) -> None:
    """One that is found again while it is outstanding takes the place of the earlier finding."""
    for defecto in defectos:
        _resolver(
            borrador, [uno for uno in pendientes(punto) if uno.codigo == defecto.codigo], fecha, "Vuelve a hallarse"
        )
        como_es = {"codigo": defecto.codigo, "descripcion": defecto.descripcion, "critico": defecto.critico}
        _anadir(borrador, punto, nueva_fila(Hallazgo, punto_id=punto.pk, fecha=fecha, solicitud=solicitud, **como_es))


def tras_una_inspeccion(borrador: Borrador, punto: PuntoSuministro) -> None:
    """A correct one resolves all that had been found by its day, and one with minor defects the critical ones."""
    resultado, fecha = punto.resultado_inspeccion, punto.fecha_inspeccion
    for uno in punto.todos_los_hallazgos:
        borrador.editar(uno, de_la_ultima_inspeccion=False)
    if fecha and resultado in (*SIN_DEFECTOS, DEFECTOS_MENORES):
        anteriores = [uno for uno in pendientes(punto) if uno.codigo and (uno.fecha or fecha) <= fecha]
        superados = [uno for uno in anteriores if uno.critico or resultado in SIN_DEFECTOS]
        _resolver(borrador, superados, fecha, f"Inspección de resultado {resultado}")


def subsanar(borrador: Borrador, punto: PuntoSuministro, cuales: list[Hallazgo], fecha: date, como: str) -> None:
    """`cuales` are among its `pendientes`."""
    for uno in cuales:
        if uno.de_la_ultima_inspeccion:
            _anadir(borrador, punto, uno)
    _resolver(borrador, cuales, fecha, como)


def _anadir(borrador: Borrador, punto: PuntoSuministro, hallazgo: Hallazgo) -> None:
    borrador.editar(punto, todos_los_hallazgos=[*punto.todos_los_hallazgos, borrador.anadir(hallazgo)])


def _resolver(borrador: Borrador, cuales: list[Hallazgo], fecha: date, como: str) -> None:
    for uno in cuales:
        borrador.editar(uno, resuelto_el=fecha, resolucion=como)
