"""How many requests came, why they were rejected, and how long they took."""

from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import date, timedelta

from django.db.models import Q

from atr.flujos.cese import TRAS_EL_CORTE
from atr.informes.correcciones import correcciones
from atr.informes.definicion import Apartado, Criterio, registrar_informe, rotulo_de_proceso
from atr.informes.recuento import TODAS, Recuento
from atr.models import Estado
from atr.nucleo.catalogo import de_oficio, procesos
from maestras.models import Agente
from maestras.tablas.codigos import Codigos

RECHAZADAS = (Estado.RECHAZADA, Estado.RECHAZADA_EN_CAMPO)
MAX_DIAS_POR_DIA, MAX_DIAS_POR_SEMANA = 31, 190
_DESENLACES = {
    "Completadas": Q(abierta=False) & ~Q(estado__in=(*RECHAZADAS, Estado.ANULADA)),
    "En curso": Q(abierta=True),
    "Rechazadas": Q(estado__in=RECHAZADAS),
    "Anuladas": Q(estado=Estado.ANULADA),
}
_TONOS = dict(zip(_DESENLACES, ("bien", "curso", "mal", "neutra"), strict=True))


@registrar_informe("volumen", "Volumen")
def volumen(criterio: Criterio) -> list[Apartado]:
    columnas = _DESENLACES | {"Total": TODAS}
    # In the order of the photos' index, so a section needs the fields before its own.
    campos = ("proceso", "fecha_recepcion", "agente")[: {"procesos": 1, "fechas": 2}.get(criterio.apartado)]
    recuento = Recuento(criterio.fotos(), campos, columnas)
    unidad, inicio_de = _escala(criterio)
    tramo_de = {dia: max(inicio_de(dia), criterio.desde) for dia in criterio.dias()}
    agentes = {None: "Sin comercializador"} | {agente.pk: str(agente) for agente in Agente.objects.all()}

    def barras(clave: str, fila: str, campo: str, rotular: Callable[..., str]) -> Apartado:
        cifras = recuento.por([campo], rotular)
        filas, titulos = cifras.de_mas_a_menos(), (fila, *columnas)
        return Apartado(
            clave, f"Por {fila.lower()}", "", titulos, filas, _TONOS, total=cifras.total(), detras=cifras.detras
        )

    def en_el_tiempo() -> Apartado:
        fechas, vacia = recuento.por(["fecha_recepcion"], tramo_de.get), [0] * len(columnas)
        return Apartado(
            "fechas",
            f"Solicitudes por {unidad}",
            "Las solicitudes recibidas en el periodo, según cómo estaban al acabar el día del informe.",
            ("Día" if unidad == "día" else "Desde el", *columnas),
            [(dia, *fechas.filas.get(dia, vacia)) for dia in sorted({*tramo_de.values()}) if fechas.filas],
            _TONOS,
            "tiempo",
            detras=fechas.detras,
        )

    apartados: dict[str, Callable[[], Apartado]] = {
        "fechas": en_el_tiempo,
        "procesos": lambda: barras("procesos", "Proceso", "proceso", rotulo_de_proceso),
        "agentes": lambda: barras("agentes", "Comercializador", "agente", agentes.__getitem__),
    }
    return [*(dibujar() for clave, dibujar in apartados.items() if criterio.pide(clave)), *correcciones(criterio)]


def _escala(criterio: Criterio) -> tuple[str, Callable[[date], date]]:
    dias = (criterio.hasta - criterio.desde).days + 1
    if dias <= MAX_DIAS_POR_DIA:
        return "día", lambda dia: dia
    if dias <= MAX_DIAS_POR_SEMANA:
        return "semana", lambda dia: dia - timedelta(dia.weekday())
    return "mes", lambda dia: dia.replace(day=1)


@registrar_informe("rechazos", "Rechazos")
def rechazos(criterio: Criterio) -> list[Apartado]:
    codigos = Codigos()

    def rotular(proceso: str, propio: str, motivo: str) -> str:
        sector = propio or procesos()[proceso].SECTOR
        return f"{codigos.rotulo(f'rechazo_{sector}', motivo) or 'Sin motivo'} ({sector})"

    series = {"Al recibirla": "mal", "En campo": "aviso"}
    columnas = {titulo: Q(estado=estado) for titulo, estado in zip(series, RECHAZADAS, strict=True)} | {"Total": TODAS}
    campos = ("proceso", "sector_propio", "motivo")
    cifras = Recuento(criterio.fotos().filter(_DESENLACES["Rechazadas"]), campos, columnas).por(campos, rotular)
    return [
        Apartado(
            "motivos",
            "Rechazos por motivo",
            "Una solicitud de electricidad rechazada por varios motivos cuenta en el primero.",
            ("Motivo", *columnas),
            cifras.de_mas_a_menos(),
            series,
            total=cifras.total(),
            detras=cifras.detras,
        ),
        *correcciones(criterio),
    ]


@registrar_informe("tiempos", "Tiempo de activación")
def tiempos(criterio: Criterio) -> list[Apartado]:
    # One that staff start is recorded once it is done.
    cuales = criterio.recibidas(procesos().keys() - de_oficio().keys())
    activadas = criterio.fotos(cuales).filter(estado__in=(Estado.ACTIVADA, *TRAS_EL_CORTE), fecha_fin__isnull=False)
    recuento = Recuento(activadas, ("proceso", "fecha_recepcion", "fecha_fin"), {"Activadas": TODAS})
    demoras: dict[str, Counter[int]] = defaultdict(Counter)
    for proceso, recibida, activada, cuantas in recuento.grupos:
        demoras[proceso][(activada - recibida).days] += cuantas
    filas = [
        (
            rotulo_de_proceso(proceso),
            dias.total(),
            round(sum(demora * cuantas for demora, cuantas in dias.items()) / dias.total(), 1),
            _percentil(dias, 50),
            _percentil(dias, 90),
            max(dias),
        )
        for proceso, dias in sorted(demoras.items())
    ]
    medidas = dict.fromkeys(("Media", "La mitad en", "Nueve de cada diez en", "Máximo"), TODAS)
    detras = recuento.por(["proceso"], rotulo_de_proceso, derivadas=medidas).detras
    nota, columnas = "Días naturales desde la recepción hasta la fecha de activación.", ("Proceso", *detras.columnas)
    return [
        Apartado("dias", "Días hasta la activación", nota, columnas, filas, {"Media": "curso"}, detras=detras),
        *correcciones(criterio, cuales),
    ]


def _percentil(dias: Counter[int], tanto: int) -> int:
    vistas, total = 0, dias.total()
    for demora in sorted(dias):
        vistas += dias[demora]
        if 100 * vistas >= tanto * total:
            break
    return demora
