"""Count the points that would make an answer wait, or an activation be refused, in one pass over the register."""

from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import reduce
from operator import add, or_
from typing import Any

from django.db import connection, transaction
from django.db.models import BigIntegerField, Case, Count, Exists, FilteredRelation, Max, Min, OuterRef, Q, When

from atr.nucleo.catalogo import procesos
from maestras.herramientas.en_bloque import buscar_por_indice
from maestras.models import Contador, EstadoPunto, PuntoSuministro, Sector
from maestras.models.contratos import DE_LA_VIA_DEL_TITULAR, DEL_LUGAR_DEL_TITULAR
from maestras.models.puntos import CON_CONTRATO

EJEMPLOS = 3
_EN_SERVICIO = (EstadoPunto.EN_SERVICIO, EstadoPunto.SUSPENDIDO_IMPAGO)
_CONTRATABLES = (EstadoPunto.CONTRATABLE, EstadoPunto.BAJA)
# For each set of points, what one may lack. In a condition, `vigente` is the point's contract in force.
Ambitos = dict[Q, dict[str, Q]]


@dataclass(frozen=True, slots=True)
class Carencia:
    texto: str
    puntos: int
    ejemplos: list[str]


def buscar() -> list[Carencia]:
    ambitos = _comunes()
    for modelo in procesos().values():
        suyas = {f"De {modelo.SECTOR}, sin {columna}": falta for columna, falta in modelo.puntos_incompletos().items()}
        ambitos.setdefault(Q(sector=modelo.SECTOR, estado__in=CON_CONTRATO), {}).update(suyas)
    return _contar({ambito: faltas for ambito, faltas in ambitos.items() if faltas})


def _contar(ambitos: Ambitos) -> list[Carencia]:
    """The points are grouped by a number that has a bit for each thing that they lack."""
    textos = [texto for faltas in ambitos.values() for texto in faltas]
    bits = {texto: 1 << posicion for posicion, texto in enumerate(textos)}
    mascara = _suma(
        (ambito, _suma((falta, bits[texto]) for texto, falta in faltas.items())) for ambito, faltas in ambitos.items()
    )
    puntos = PuntoSuministro.objects.annotate(vigente=FilteredRelation("contratos", condition=Q(contratos__hasta=None)))
    por_mascara = puntos.values(faltas=mascara).order_by()
    # In SQLite a transaction would hold up every writer.
    with transaction.atomic() if connection.vendor == "postgresql" else nullcontext():
        buscar_por_indice()
        grupos = list(por_mascara.annotate(cuantos=Count("*"), primero=Min("cups"), ultimo=Max("cups")))
    carencias = []
    for texto, bit in bits.items():
        if suyos := [grupo for grupo in grupos if grupo["faltas"] & bit]:
            ejemplos = sorted({grupo[extremo] for grupo in suyos for extremo in ("primero", "ultimo")})
            carencias.append(Carencia(texto, sum(grupo["cuantos"] for grupo in suyos), ejemplos[:EJEMPLOS]))
    return carencias


def _suma(casos: Iterable[tuple[Q, Any]]) -> Any:
    return reduce(add, (Case(When(si, then=valor), default=0, output_field=BigIntegerField()) for si, valor in casos))


def _comunes() -> Ambitos:
    contador = Contador.objects.filter(punto=OuterRef("pk"), hasta=None, presion__isnull=False)
    completo = contador.exclude(Q(numero="") | Q(modelo="") | Q(tipo="") | Q(propiedad=""))
    sin_titular = Q(vigente__comercializador=None) | Q(vigente__titular_documento="")
    sin_clasificar = Q(vigente__id=None) | Q(vigente__cnae="") | Q(vigente__esencial="") | Q(vigente__protegido="")
    return {
        Q(sector=Sector.GAS, estado__in=_EN_SERVICIO): {
            "Sin comercializador o titular_documento": sin_titular,
            "Sin cnae, esencial o protegido": sin_clasificar,
            "Sin todos los datos del contador": Q(~Exists(completo)),
            "Sin fecha_inspeccion o resultado_inspeccion": Q(fecha_inspeccion=None) | Q(resultado_inspeccion=""),
            "Sin telemedida o metodo_facturacion": Q(telemedida=None) | Q(metodo_facturacion=""),
        },
        Q(sector=Sector.GAS): {"Sin red": Q(red="") & Q(estado__in=(*_EN_SERVICIO, *_CONTRATABLES))},
        Q(sector=Sector.ELECTRICIDAD): {"Sin tension": Q(tension="") & Q(estado__in=_CONTRATABLES)},
        Q(vigente__id__isnull=False): {"Con medio domicilio del titular, para un traspaso": _medio_domicilio()},
    }


def _medio_domicilio() -> Q:
    lugar, via = (
        [Q((f"vigente__{columna}", "")) for columna in grupo]
        for grupo in (DEL_LUGAR_DEL_TITULAR, DE_LA_VIA_DEL_TITULAR)
    )
    sin_apartado = Q(vigente__titular_apartado="") | Q(sector=Sector.GAS)
    return ~Q(*lugar, *via) & (reduce(or_, lugar) | (reduce(or_, via) & sin_apartado))
