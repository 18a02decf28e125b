"""Invented fees, and the stories of what crews find in gas installations."""

from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from atr.demo import datos
from atr.demo.mesa import Caso, Mesa
from maestras.models import Defecto, Derecho, Sector
from maestras.models.derechos import ALTA

INSPECCION = "A10009"
MENOR, CRITICO = "X01", "X02"


def cargar_tablas(desde: date) -> None:
    Defecto.objects.create(codigo=MENOR, descripcion="Rejilla de ventilación tapada (inventado)")
    Defecto.objects.create(codigo=CRITICO, descripcion="Fuga en la llave de la cocina (inventado)", critico=True)
    de_gas = {"sector": Sector.GAS, "nivel": "1", "periodicidad": "01"}
    for trabajo, concepto, nombre, importe, resto in (
        (ALTA, "1910", "Derechos de alta", "90", de_gas | {"solo_nuevos": True}),
        (ALTA, "1601", "Derechos de enganche", "45.50", de_gas),
        (INSPECCION, "0015", "Inspección periódica", "40", de_gas),
        ("A10002", "1703", "Derechos de reconexión", "85", de_gas),
        (ALTA, "03", "Derechos de acceso", "20", {"sector": Sector.ELECTRICIDAD, "por_kw": True}),
        (ALTA, "04", "Derechos de enganche", "10", {"sector": Sector.ELECTRICIDAD}),
    ):
        que = {"trabajo": trabajo, "concepto": concepto, "descripcion": f"{nombre} (importe inventado)"}
        Derecho.objects.create(desde=desde, importe=Decimal(importe), **que, **resto)


def inspeccion(m: Mesa, *, resultado: str = "", defectos: str = "") -> Caso:
    """Of a point that is overdue. With no result, it is left for staff."""
    punto, vigente, _ = m.en_servicio(fecha_inspeccion=m.hoy - timedelta(weeks=265))
    yield m.enviar(vigente.actuacion(ref := m.referencia(), punto, INSPECCION))
    if resultado:
        yield m.prevista(solicitud := vigente.id("A1_44", ref))
        m.activar(solicitud, resultado_inspeccion=resultado, defectos=defectos)


def paso_desde_glp(m: Mesa, *, con_fuga: bool = False) -> Caso:
    (punto, nuevo), ref = m.libre(gas=True), m.referencia()
    m.cambiar_punto(datos.punto_de_gas(punto, estado="glp", fecha_fin_infraestructura=m.hoy))
    yield m.enviar(nuevo.alta_de_gas(ref, punto, aptransind="S", aptransnumber="2"))
    if con_fuga:
        yield m.prevista(solicitud := nuevo.id("A1_38", ref))
        m.hacer("campo", solicitud, "abrir_incidencia", motivo="909", defectos=f"{MENOR} {CRITICO}")


def inspecciones_vencidas(m: Mesa) -> Caso:
    for semanas in range(250, 290, 5):
        m.en_servicio(fecha_inspeccion=m.hoy - timedelta(weeks=semanas))
    yield m.hoy


# By the working days that are left.
ESCAPARATE = {
    30: (partial(inspeccion, resultado="02", defectos=MENOR), inspecciones_vencidas),
    20: (partial(inspeccion, resultado="01"),),
    14: (partial(inspeccion, resultado="04", defectos=CRITICO), partial(paso_desde_glp, con_fuga=True)),
    3: (inspeccion, paso_desde_glp),
}
