"""How many requests finish with no clerk, and why the rest do not."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Q, QuerySet

from atr.informes.correcciones import correcciones
from atr.informes.definicion import Apartado, Criterio, registrar_informe, rotulo_de_proceso
from atr.informes.recuento import Recuento, porcentaje
from atr.listados import colas, paginacion
from atr.models import Espera, Estado, Solicitud

# The home page looks no further back, so that its cost does not grow with the history.
DIAS_EN_PORTADA, MAX_EN_PORTADA = 90, 1000
SIN_CAUSA = "El personal la revisó, o se adelantó"


@dataclass(frozen=True, slots=True)
class Causa:
    # One of Espera, or blank.
    clave: str
    a_mano: int
    esperan: int

    @property
    def titulo(self) -> str:
        return str(Espera(self.clave).label) if self.clave else SIN_CAUSA


@dataclass(frozen=True, slots=True)
class Balance:
    solas: int
    activadas: int
    # Those in progress that nothing holds back so far.
    en_camino: int
    # The commonest first.
    causas: list[Causa]

    @property
    def porcentaje(self) -> int:
        return 100 * self.solas // (self.activadas or 1)


def _activadas(consulta: QuerySet[Solicitud]) -> QuerySet[Solicitud]:
    return consulta.filter(estado=Estado.ACTIVADA, proceso__in=colas.procesos_sin_campo())


def _causas(a_mano: Counter[str], esperan: dict[str, int]) -> list[Causa]:
    return _en_orden(Causa(clave, a_mano[clave], esperan.get(clave, 0)) for clave in {*a_mano, *esperan})


def _en_orden(causas: Iterable[Causa]) -> list[Causa]:
    return sorted(causas, key=lambda causa: (-causa.a_mano - causa.esperan, causa.clave))


def _en_curso(consulta: QuerySet[Solicitud]) -> dict[str, int]:
    """By what they wait for. Blank is nothing."""
    suyas = consulta.filter(colas.VA_SOLA | colas.ESPERA_AL_PERSONAL)
    return dict(suyas.values_list("espera").annotate(Count("pk")))


def balance_reciente(hoy: date, sector: str = "") -> Balance:
    recientes = _activadas(
        Solicitud.objects.filter(colas.del_sector(sector), fecha_recepcion__gte=hoy - timedelta(DIAS_EN_PORTADA))
    )
    filas = list(paginacion.por_recepcion(recientes).values_list("intervenida", "espera")[:MAX_EN_PORTADA])
    a_mano, esperan = (
        Counter(espera for intervenida, espera in filas if intervenida),
        _en_curso(colas.pendientes(sector)),
    )
    en_camino = esperan.pop("", 0)
    return Balance(len(filas) - a_mano.total(), len(filas), en_camino, _causas(a_mano, esperan))


@registrar_informe("automaticas", "Sin intervención")
def automaticas(criterio: Criterio) -> list[Apartado]:
    activada = Q(estado=Estado.ACTIVADA, proceso__in=colas.procesos_sin_campo())
    solas, a_mano = activada & Q(intervenida=False), activada & Q(intervenida=True)
    casos = {"solas": solas, "a_mano": a_mano, "esperan": colas.ESPERA_AL_PERSONAL}
    fotos = criterio.fotos().filter(activada | colas.ESPERA_AL_PERSONAL)
    recuento = Recuento(fotos, ("proceso", "espera"), casos)
    partes, motivos = {"Solas": "bien", "Con el personal": "aviso"}, {"Ya activadas": "neutra", "Esperan": "aviso"}
    procesos = recuento.por(
        ["proceso"], rotulo_de_proceso, {"Solas": "solas", "Con el personal": "a_mano"}, {"% solas": activada}
    )
    esperas = {Causa(clave, 0, 0).titulo: clave for clave in ("", *Espera.values)}
    causas = recuento.por(
        ["espera"],
        lambda clave: Causa(clave, 0, 0).titulo,
        {"Ya activadas": "a_mano", "Esperan": "esperan"},
        {"Total": a_mano | colas.ESPERA_AL_PERSONAL},
    )
    en_orden = _en_orden(Causa(esperas[titulo], *cuentas) for titulo, cuentas in causas.filas.items())
    total = procesos.total()
    return [
        Apartado(
            "procesos",
            "Activadas sin que nadie las tocara",
            "De las recibidas en el periodo, en los procesos que pueden activarse solos.",
            ("Proceso", *partes, "% solas"),
            [_con_porcentaje(*fila) for fila in procesos.por_rotulo()],
            partes,
            "partes",
            total and _con_porcentaje(*total),
            detras=procesos.detras,
        ),
        Apartado(
            "causas",
            "Por qué hizo falta una persona",
            "Cada solicitud cuenta en su último motivo.",
            ("Motivo", *motivos, "Total"),
            [(causa.titulo, causa.a_mano, causa.esperan, causa.a_mano + causa.esperan) for causa in en_orden],
            motivos,
            esperas=[causa.clave for causa in en_orden],
            detras=causas.detras,
        ),
        *correcciones(criterio),
    ]


def _con_porcentaje(rotulo: str, solas: int, a_mano: int) -> tuple[Any, ...]:
    return rotulo, solas, a_mano, porcentaje(solas, solas + a_mano)
