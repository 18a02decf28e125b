"""The values that requests and the admin have replaced in a point or an agent, which tell that a table is old."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from itertools import islice
from typing import Any

from django.db import models
from django.db.models import Max

from maestras.herramientas.en_bloque import entre, insertar, nueva_fila
from maestras.herramientas.huellas import huella_de_valor
from maestras.models import Agente, Autoconsumo, EstadoPunto, Lectura, PuntoSuministro, ValorSustituido
from maestras.models.puntos import CON_CONTRATO
from maestras.registro.fotos import Cambios, Foto, Sitio

# (column, value)
Valor = tuple[str, Any]
_POR_CONSULTA = 5000
# The same for every point, so that one indexed query finds them all.
_CON_LECTURAS_QUITADAS = huella_de_valor("lectura", 0, "quitada", None)


def huella(fila: models.Model, columna: str, valor: Any) -> int:
    return huella_de_valor(str(fila._meta.model_name), fila.pk, columna, valor)


def de_un_punto(diferencias: Mapping[Sitio, Cambios], antes: Foto, *, otro_contrato: bool) -> Iterator[Valor]:
    """Of the rows that a table can reach. A contract or a meter that was not there had no blanks to replace."""
    for sitio, cambios in diferencias.items():
        if sitio.cual != 1 or (sitio not in antes and sitio.modelo is not Autoconsumo):
            continue
        for columna, (valor, nuevo) in cambios.items():
            # No table can move a contract's start back into the one before.
            if not (otro_contrato and columna == "contrato_desde"):
                yield columna, valor
            # A cut stands even if the point was already without supply.
            otro_corte = columna == "estado" and EstadoPunto.EN_SERVICIO not in (valor, nuevo) and valor in CON_CONTRATO
            if otro_corte or (columna == "con_impago" and nuevo):
                yield "estado", EstadoPunto.EN_SERVICIO.value


def filas(fila: models.Model, valores: Iterable[Valor], fecha: date, solicitud: str = "") -> list[ValorSustituido]:
    """Not yet saved."""
    comunes = {"punto_id": fila.pk if isinstance(fila, PuntoSuministro) else None, "fecha": fecha}
    return [nueva_fila(ValorSustituido, huella=huella(fila, *uno), solicitud=solicitud, **comunes) for uno in valores]


def anotar(agente: Agente, diferencias: Cambios, fecha: date) -> None:
    """What the admin has replaced in an agent. Its code differs only when it is added or deleted."""
    if "codigo" not in diferencias:
        insertar(filas(agente, ((campo, antes) for campo, (antes, _) in diferencias.items()), fecha))


def _de_una_lectura(lectura: Lectura) -> Valor:
    return "lectura", f"{lectura.fecha} {lectura.tipo} {lectura.magnitud} {lectura.huella}"


def anotar_que_se_quita(lectura: Lectura, fecha: date) -> None:
    """One that the admin deletes or moves leaves no row that could remember it."""
    marca = nueva_fila(ValorSustituido, huella=_CON_LECTURAS_QUITADAS, punto_id=lectura.punto_id, fecha=fecha)
    insertar([marca, *filas(lectura.punto, [_de_una_lectura(lectura)], fecha)])


def con_lecturas_quitadas() -> set[int | None]:
    """The few points whose readings are worth looking up."""
    return set(ValorSustituido.objects.filter(huella=_CON_LECTURAS_QUITADAS).values_list("punto", flat=True))


def se_quito(punto: PuntoSuministro, lectura: Lectura) -> bool:
    return ValorSustituido.objects.filter(huella=huella(punto, *_de_una_lectura(lectura))).exists()


def buscar(huellas: Collection[int]) -> dict[int, ValorSustituido]:
    """Those that were replaced, each with the last time that it was."""
    hallados: dict[int, ValorSustituido] = {}
    pendientes = iter(huellas)
    while lote := list(islice(pendientes, _POR_CONSULTA)):
        ultimos = ValorSustituido.objects.filter(huella__in=entre(lote)).values("huella").annotate(ultimo=Max("pk"))
        hallados |= {uno.huella: uno for uno in ValorSustituido.objects.filter(pk__in=ultimos.values("ultimo"))}
    return hallados
