"""A point's master data under the names that gas messages give it. What is not known stays empty."""

from datetime import date
from typing import Any

from atr.flujos.suministro import anotar_contador
from atr.formatos.datos import Datos
from atr.models import Solicitud
from maestras.herramientas.valores import tipo_de_documento
from maestras.models import Contrato, PuntoSuministro

REAL_ANALOGICA, REAL_TELEMEDIDA = "F", "D"


def codigo_de_contrato(distribuidora: str, solicitud: str) -> str:
    """An `atrcode`, which has 24 characters."""
    return distribuidora + solicitud.zfill(20)


def del_documento(contrato: Contrato | Solicitud) -> Datos:
    numero = contrato.titular_documento
    return {
        "nationality": contrato.titular_nacionalidad or "ES",
        "documenttype": contrato.titular_tipo_documento or (tipo_de_documento(numero) if numero else None),
        "documentnum": numero,
    }


def del_titular(contrato: Contrato) -> Datos:
    return del_documento(contrato) | {
        "firstname": contrato.titular_nombre,
        "familyname1": contrato.titular_apellido1,
        "familyname2": contrato.titular_apellido2,
        "telephone1": contrato.telefono,
    }


def del_contrato(contrato: Contrato) -> Datos:
    codigo = contrato.codigo if len(contrato.codigo) == 24 else None
    clasificacion = {"cnae": contrato.cnae, "protectedtype": contrato.protegido, "essentialtype": contrato.esencial}
    return clasificacion | {"atr": codigo, "atrcode": codigo}


def de_la_direccion(punto: PuntoSuministro) -> Datos:
    return {
        "province": punto.provincia,
        "city": punto.municipio,
        "zipcode": punto.codigo_postal,
        "streettype": punto.tipo_via,
        "street": punto.calle,
        "streetnumber": punto.numero,
    }


def del_punto(punto: PuntoSuministro) -> Datos:
    direccion = de_la_direccion(punto)
    return {
        "addressPS": direccion | {"street": direccion},
        "tolltype": punto.peaje,
        "gasusetype": punto.uso,
        "telemetering": punto.telemedida,
        "factmethod": punto.metodo_facturacion,
        "netsituation": punto.red,
        "finalqdgranted": punto.caudal_diario,
        "finalclientyearlyconsumption": punto.consumo_anual,
        "lastinspectionsdate": punto.fecha_inspeccion,
        "lastinspectionsresult": punto.resultado_inspeccion,
        "StatusPS": "0" if punto.suspendido else "1",
    }


def anotar_lectura(
    punto: PuntoSuministro, fecha: date, *, lectura: int | None = None, tipo_lectura: str = "", **campos: Any
) -> Datos:
    """Take the fields of `ActivarGas`: record the meter, and give it with its reading."""
    contador = anotar_contador(punto, fecha, **{campo.removeprefix("contador_"): v for campo, v in campos.items()})
    bloque: Datos = {"reallecture": lectura}
    if contador:
        bloque |= {
            "countermodel": contador.modelo,
            "countertype": contador.tipo,
            "counternumber": contador.numero,
            "counterproperty": contador.propiedad,
            "counterpressure": contador.presion,
        }
    tipo_lectura = tipo_lectura or (REAL_TELEMEDIDA if punto.telemedida else REAL_ANALOGICA)
    return {"readingtype": tipo_lectura, "counterlist": {"counter": bloque}}
