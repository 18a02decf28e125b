"""The report of the fees that altas and work orders have charged."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q, QuerySet, TextField
from django.db.models.functions import Cast

from atr.informes import correcciones
from atr.informes.definicion import Apartado, Criterio, Detras, registrar_informe
from atr.nucleo.catalogo import procesos
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Agente, Movimiento
from maestras.registro.movimientos import cargos_de

_ANCHOS = {"Comercializador": 32, "Fecha": 12, "CUPS": 24, "Solicitud": 26, "Movimiento": 12}
_ANCHOS |= {"Concepto": 10, "Descripción": 40, "Importe (€)": 12}
_NOTA = "Por fecha del trabajo. La exportación los detalla. Van también en los movimientos: factúrelos una vez."


class _Cargos:
    """Those of a movement that the criterion takes, each as its retailer, concept, description and amount."""

    def __init__(self, criterio: Criterio) -> None:
        self._criterio = criterio
        self._agentes = {(uno.sector, uno.codigo): uno for uno in Agente.objects.all()}

    def de(self, proceso: str, texto: str) -> Iterator[tuple[str, str, str, Decimal]]:
        sector = procesos()[proceso].SECTOR
        for cargo in cargos_de(json.loads(texto)):
            agente = self._agentes[sector, cargo.a_cargo_de]
            if self._criterio.sector in ("", sector) and self._criterio.agente in (None, agente):
                yield str(agente), cargo.concepto, cargo.descripcion, Decimal(cargo.importe)


@registrar_informe("derechos", "Derechos por facturar")
def derechos(criterio: Criterio) -> list[Apartado]:
    periodo = (criterio.desde, min(criterio.hasta, criterio.al))
    todos = Movimiento.objects.filter(derechos__isnull=False, fecha__range=periodo)
    # Prices are regulated, so many movements charge the very same.
    todos = todos.annotate(texto=Cast("derechos", TextField()))
    todos = todos.filter(proceso=criterio.proceso) if criterio.proceso else todos
    a_tiempo, cargos = Q(momento__lte=criterio.fin_del_dia), _Cargos(criterio)
    cuentas: Counter[str] = Counter()
    importes: dict[str, Decimal] = defaultdict(Decimal)
    textos, elegidos = defaultdict(set), set()
    for proceso, texto, veces in todos.values_list("proceso", "texto").annotate(n=Count("pk", filter=a_tiempo)):
        for agente, concepto, descripcion, importe in cargos.de(proceso, texto):
            elegidos.add(texto)
            rotulo = f"{agente}: {concepto} · {descripcion}"
            cuentas[rotulo] += veces
            importes[rotulo] += veces * importe
            textos[rotulo].add(texto)
    filas = [(rotulo, veces, importes[rotulo]) for rotulo, veces in sorted(cuentas.items()) if veces]
    movimientos, columnas = todos.filter(a_tiempo), {"Cargos": Q(), "Importe (€)": Q()}
    de_cada_fila = {rotulo: Q(texto__in=suyos) for rotulo, suyos in textos.items()}
    despues = {"Con fecha de hasta ese día, pero anotado después": ~a_tiempo & Q(texto__in=elegidos)}
    return [
        Apartado(
            "derechos",
            "Derechos de altas y actuaciones",
            _NOTA,
            ("Comercializador y concepto", *columnas),
            filas,
            {"Cargos": "curso"},
            total=("Total", cuentas.total(), sum(importes.values())) if len(filas) > 1 else None,
            detalle=Hoja("Derechos", _ANCHOS, _detalle(movimientos, cargos)),
            detras=Detras(movimientos, de_cada_fila, columnas, "de_solicitud"),
        ),
        *correcciones.contar(criterio, Detras(todos, despues, {"Trabajos": Q()}, "de_solicitud")),
    ]


def _detalle(movimientos: QuerySet[Any], cargos: _Cargos) -> Iterator[Sequence[Any]]:
    filas = movimientos.order_by("fecha", "pk").values_list(
        "proceso", "texto", "fecha", "punto__cups", "solicitud", "pk"
    )
    for proceso, texto, *del_movimiento in filas.iterator(2000):
        for agente, *cargo in cargos.de(proceso, texto):
            yield agente, *del_movimiento, *cargo
