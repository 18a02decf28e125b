"""The electricity points on which a switch, a modification or a transfer would wait, by the column that they lack."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Length
from django.db.models.lookups import LessThan

from atr.procesos.electricidad import tarifas
from atr.procesos.electricidad.del_titular import CIFRAS_DEL_MUNICIPIO
from maestras.models import Autoconsumo, Contrato, Distribuidora, Lectura, PuntoSuministro, Sector
from maestras.models.contratos import POTENCIAS
from maestras.models.puntos import CON_CONTRATO


def carencias() -> dict[str, QuerySet[PuntoSuministro]]:
    puntos = PuntoSuministro.objects.filter(sector=Sector.ELECTRICIDAD, estado__in=CON_CONTRATO)
    contratos = Contrato.objects.filter(punto=OuterRef("pk"), hasta=None)

    def en_el_contrato(falta: Q) -> QuerySet[PuntoSuministro]:
        return puntos.filter(Exists(contratos.filter(falta)))

    con_titular = contratos.filter(comercializador__isnull=False).exclude(titular_documento="")
    reales = Lectura.objects.filter(punto=OuterRef("pk"), tipo=Lectura.Tipo.REAL, magnitud=Lectura.Magnitud.CONSUMO)
    de_seis_periodos = ~Q(tarifa__in=("", tarifas.TARIFA_20TD))
    sin_potencias = _alguna(POTENCIAS[:2], isnull=True) | (de_seis_periodos & _alguna(POTENCIAS, isnull=True))
    por_potencia = Q(tipo_punto_medida="") & Exists(contratos.filter(_alguna(POTENCIAS, gt=tarifas.TOPE_DE_20TD)))
    sin_valores_por_defecto = por_potencia | ~Q(tipo_punto_medida__in=("", tarifas.TIPO_5))
    return {
        "comercializador o titular_documento": puntos.filter(~Exists(con_titular)),
        "tarifa o tipo_contrato": en_el_contrato(Q(tarifa="") | Q(tipo_contrato="")),
        "todas sus potencias (potencia_p1…)": en_el_contrato(sin_potencias),
        "esencial o bono_social": en_el_contrato(Q(esencial="") | Q(bono_social=None)),
        "contrato_hasta, con un contrato temporal": en_el_contrato(
            Q(tipo_contrato__in=tarifas.CONTRATOS_TEMPORALES, fecha_finalizacion=None)
        ),
        "fecha_alta_pm ni contrato_desde": en_el_contrato(Q(desde=None)).filter(fecha_alta_pm=None),
        "tension": puntos.filter(tension=""),
        "telegestion o modo_lectura, sin ser de tipo 05": puntos.filter(
            sin_valores_por_defecto, Q(telegestion="") | Q(modo_lectura="")
        ),
        "telegestion, ni la de por defecto (preparar --telegestion)": (
            puntos.none() if Distribuidora.actual().telegestion else puntos.filter(telegestion="")
        ),
        "ninguna lectura real": puntos.filter(~Exists(reales)),
        "todos los datos del generador (autoconsumo_…)": puntos.filter(Exists(_generadores_incompletos())),
    }


def para_el_traspaso() -> dict[str, QuerySet[PuntoSuministro]]:
    """Only a transfer's offer tells who the holder is and where the point is."""
    puntos = PuntoSuministro.objects.filter(sector=Sector.ELECTRICIDAD, estado__in=CON_CONTRATO)
    contratos = Contrato.objects.filter(punto=OuterRef("pk"), hasta=None)
    sin_titular = Exists(contratos.filter(_alguna(("cnae", "titular_apellido1"), exact="")))
    sin_direccion = _alguna(("provincia", "codigo_postal", "calle", "numero"), exact="")
    sin_municipio = Q(LessThan(Length("municipio"), CIFRAS_DEL_MUNICIPIO))
    return {
        "cnae o titular_apellido1, para un traspaso a la COR": puntos.filter(sin_titular),
        "la dirección, con un municipio de 5 o 6 cifras, para un traspaso a la COR": puntos.filter(
            sin_direccion | sin_municipio
        ),
    }


def _alguna(columnas: tuple[str, ...], **condicion: object) -> Q:
    ((comparacion, valor),) = condicion.items()
    return Q(*((f"{columna}__{comparacion}", valor) for columna in columnas), _connector=Q.OR)


def _generadores_incompletos() -> QuerySet[Autoconsumo]:
    vacias = [Q(tecnologia=""), Q(potencia=None), Q(tipo_instalacion=""), Q(esquema_medida="")]
    filas = Autoconsumo.objects.filter(contrato__punto=OuterRef("pk"), contrato__hasta=None)
    return filas.filter(Q(*vacias, _connector=Q.OR)).exclude(*vacias, cil="")
