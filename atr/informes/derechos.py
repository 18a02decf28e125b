"""The report of the fees that altas and work orders have charged."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from atr.informes.definicion import Apartado, Criterio, registrar_informe
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Agente, Movimiento
from maestras.registro.movimientos import cargos_de

_ANCHOS = {"Comercializador": 32, "Fecha": 12, "CUPS": 24, "Solicitud": 26, "Movimiento": 12}
_ANCHOS |= {"Concepto": 10, "Descripción": 40, "Importe (€)": 12}


@registrar_informe("derechos", "Derechos por facturar")
def derechos(criterio: Criterio) -> list[Apartado]:
    detalle = _detalle(criterio)
    importes = defaultdict(list)
    for agente, *_, concepto, descripcion, importe in detalle:
        importes[f"{agente}: {concepto} · {descripcion}"].append(importe)
    filas = [(de_que, len(suyos), sum(suyos)) for de_que, suyos in sorted(importes.items())]
    total = ("Total", len(detalle), sum(fila[-1] for fila in filas)) if len(filas) > 1 else None
    nota = "Por fecha del trabajo. La exportación los detalla. Van también en los movimientos: factúrelos una vez."
    columnas, hoja = ("Comercializador y concepto", "Cargos", "Importe (€)"), Hoja("Derechos", _ANCHOS, detalle)
    titulo = "Derechos de altas y actuaciones"
    return [Apartado("derechos", titulo, nota, columnas, filas, {"Cargos": "curso"}, total=total, detalle=hoja)]


def _detalle(criterio: Criterio) -> list[tuple[Any, ...]]:
    movimientos = Movimiento.objects.filter(derechos__isnull=False, fecha__range=(criterio.desde, criterio.hasta))
    movimientos = movimientos.filter(proceso=criterio.proceso) if criterio.proceso else movimientos
    agentes = {(uno.sector, uno.codigo): uno for uno in Agente.objects.all()}
    columnas = ("derechos", "punto__sector", "fecha", "punto__cups", "solicitud", "pk")
    return [
        (str(agente), *del_movimiento, cargo.concepto, cargo.descripcion, Decimal(cargo.importe))
        for guardados, sector, *del_movimiento in movimientos.order_by("fecha", "pk").values_list(*columnas)
        for cargo in cargos_de(guardados)
        if criterio.sector in ("", sector) and criterio.agente in (None, agente := agentes[sector, cargo.a_cargo_de])
    ]
