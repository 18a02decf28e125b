"""The reconnection fees to bill."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum

from atr.informes import correcciones
from atr.informes.definicion import Apartado, Criterio, Detras, registrar_informe
from atr.models import CargoReconexion
from maestras.herramientas.hojas.escritor import Hoja

_ANCHOS = {"Comercializador": 32, "Fecha": 12, "CUPS": 24, "Solicitud": 26, "Importe (€)": 12}
_ANCHOS["Valorada después, el"] = 20
_NOTA = (
    "Por fecha de reconexión, a cargo del comercializador que la pide. Queda sin importe hasta que la tabla "
    "de derechos de reconexión tiene uno para ese día. La exportación las detalla una a una, y dice cuáles se "
    "valoraron después."
)


@registrar_informe("reconexiones", "Reconexiones por facturar")
def reconexiones(criterio: Criterio) -> list[Apartado]:
    todos = CargoReconexion.objects.filter(fecha__range=(criterio.desde, min(criterio.hasta, criterio.al)))
    todos = todos.filter(agente__sector=criterio.sector) if criterio.sector else todos
    todos = todos.filter(solicitud__proceso=criterio.proceso) if criterio.proceso else todos
    todos = todos.filter(agente=criterio.agente) if criterio.agente else todos
    anotado_despues, valorado_despues = Q(anotado_el__gt=criterio.al), Q(valorado_el__gt=criterio.al)
    cargos, con_importe = todos.exclude(anotado_despues), Q(importe__isnull=False) & ~valorado_despues
    columnas = {"Con importe": con_importe, "Sin importe": ~con_importe, "Importe (€)": con_importe}
    # A code may be an agent's in each sector.
    grupos = cargos.values_list("agente__codigo", "agente__nombre").order_by("agente__codigo", "agente__nombre")
    cuentas = grupos.annotate(
        con=Count("pk", filter=con_importe),
        sin=Count("pk", filter=~con_importe),
        euros=Sum("importe", filter=con_importe),
    )
    filas: list[tuple[Any, ...]] = []
    de_cada_fila = {}
    for codigo, nombre, con, sin, euros in cuentas:
        filas.append((f"{codigo} · {nombre}", con, sin, None if euros is None else euros.quantize(Decimal("0.01"))))
        de_cada_fila[filas[-1][0]] = Q(agente__codigo=codigo, agente__nombre=nombre)
    posteriores = {
        "Reconectada hasta ese día, pero anotada después": anotado_despues,
        "Valorada después": valorado_despues & ~anotado_despues,
    }
    return [
        Apartado(
            "cargos",
            "Derechos de reconexión",
            _NOTA,
            ("Comercializador", *columnas),
            filas,
            {"Con importe": "curso", "Sin importe": "aviso"},
            total=("Total", *(sum(fila[n] or 0 for fila in filas) for n in (1, 2, 3))) if len(filas) > 1 else None,
            detalle=Hoja("Reconexiones", _ANCHOS, _detalle(cargos, criterio)),
            detras=Detras(cargos, de_cada_fila, columnas),
        ),
        *correcciones.contar(criterio, Detras(todos, posteriores, {"Reconexiones": Q()})),
    ]


def _detalle(cargos: QuerySet[CargoReconexion], criterio: Criterio) -> Iterator[Sequence[Any]]:
    cargos = cargos.select_related("agente", "solicitud").defer("solicitud__datos")
    for cargo in cargos.order_by("agente__codigo", "fecha", "pk").iterator(500):
        aun_no = cargo.valorado_el and cargo.valorado_el > criterio.al
        valor = (None, None) if aun_no else (cargo.importe, cargo.valorado_el)
        yield str(cargo.agente), cargo.fecha, cargo.solicitud.cups, cargo.solicitud.identificador, *valor
