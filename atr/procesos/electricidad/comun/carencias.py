"""The electricity points on which a switch, a modification or a transfer would wait, by the column that they lack.

Each is a condition on a point that should have a contract, in which `vigente` is its contract in force.
"""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Length
from django.db.models.lookups import LessThan

from atr.procesos.electricidad.comun import tarifas
from atr.procesos.electricidad.comun.del_titular import CIFRAS_DEL_MUNICIPIO
from maestras.models import Autoconsumo, Distribuidora, Lectura
from maestras.models.contratos import POTENCIAS

_CON_CONTRATO = Q(vigente__id__isnull=False)
_POTENCIAS = tuple(f"vigente__{potencia}" for potencia in POTENCIAS)


def para_un_cambio() -> dict[str, Q]:
    reales = Lectura.objects.filter(punto=OuterRef("pk"), tipo=Lectura.Tipo.REAL, magnitud=Lectura.Magnitud.CONSUMO)
    de_seis_periodos = ~Q(vigente__tarifa__in=("", tarifas.TARIFA_20TD))
    sin_potencias = _alguna(_POTENCIAS[:2], isnull=True) | (de_seis_periodos & _alguna(_POTENCIAS, isnull=True))
    por_potencia = Q(tipo_punto_medida="") & _alguna(_POTENCIAS, gt=tarifas.TOPE_DE_20TD)
    sin_valores_por_defecto = por_potencia | ~Q(tipo_punto_medida__in=("", tarifas.TIPO_5))
    faltas = {
        "comercializador o titular_documento": Q(vigente__comercializador=None) | Q(vigente__titular_documento=""),
        "tarifa o tipo_contrato": Q(vigente__tarifa="") | Q(vigente__tipo_contrato=""),
        "todas sus potencias (potencia_p1…)": _CON_CONTRATO & sin_potencias,
        "esencial o bono_social": _CON_CONTRATO & (Q(vigente__esencial="") | Q(vigente__bono_social=None)),
        "contrato_hasta, con un contrato temporal": Q(
            vigente__tipo_contrato__in=tarifas.CONTRATOS_TEMPORALES, vigente__fecha_finalizacion=None
        ),
        "fecha_alta_pm ni contrato_desde": _CON_CONTRATO & Q(vigente__desde=None, fecha_alta_pm=None),
        "tension": Q(tension=""),
        "telegestion o modo_lectura, sin ser de tipo 05": (Q(telegestion="") | Q(modo_lectura=""))
        & sin_valores_por_defecto,
        "ninguna lectura real": Q(~Exists(reales)),
        "todos los datos del generador (autoconsumo_…)": Q(
            vigente__id__in=_generadores_incompletos().values("contrato")
        ),
    }
    if not Distribuidora.actual().telegestion:
        faltas["telegestion, ni la de por defecto (preparar --telegestion)"] = Q(telegestion="")
    return faltas


def para_el_traspaso() -> dict[str, Q]:
    """Only a transfer's offer tells who the holder is and where the point is."""
    sin_titular = _alguna(("vigente__cnae", "vigente__titular_apellido1"), exact="")
    sin_direccion = _alguna(("provincia", "codigo_postal", "calle", "numero"), exact="")
    sin_municipio = Q(LessThan(Length("municipio"), CIFRAS_DEL_MUNICIPIO))
    return {
        "cnae o titular_apellido1, para un traspaso a la COR": sin_titular,
        "la dirección, con un municipio de 5 o 6 cifras, para un traspaso a la COR": sin_direccion | sin_municipio,
    }


def _alguna(columnas: tuple[str, ...], **condicion: object) -> Q:
    ((comparacion, valor),) = condicion.items()
    return Q(*((f"{columna}__{comparacion}", valor) for columna in columnas), _connector=Q.OR)


def _generadores_incompletos() -> QuerySet[Autoconsumo]:
    vacias = [Q(tecnologia=""), Q(potencia=None), Q(tipo_instalacion=""), Q(esquema_medida="")]
    return Autoconsumo.objects.filter(Q(*vacias, _connector=Q.OR)).exclude(*vacias, cil="")
