"""The register's facts under the names that gas messages give them. What is not known stays empty."""

from decimal import Decimal

from atr.formatos.datos import Datos
from atr.models import Solicitud
from maestras.herramientas.valores import nacionalidad_del_documento, tipo_de_documento
from maestras.models import Contador, Contrato, Direccion, PuntoSuministro, Sector
from maestras.tablas.direcciones import a_la_manera_de

# In the order of `Direccion`.
CAMPOS_DE_DIRECCION = (
    *("province", "city", "zipcode", "streettype", "street", "streetnumber"),
    *("portal", "staircase", "floor", "door"),
)
EN_EL_SUMINISTRO, EN_OTRA_DIRECCION = "S", "F"
LARGO_DE_ATRCODE = 24


def codigo_de_contrato(distribuidora: str, solicitud: str) -> str:
    return distribuidora + solicitud.zfill(LARGO_DE_ATRCODE - len(distribuidora))


def atrcode(contrato: Contrato | None) -> str | None:
    """An imported contract may have a code that no message can carry."""
    return contrato.codigo if contrato and len(contrato.codigo) == LARGO_DE_ATRCODE else None


def del_documento(contrato: Contrato | Solicitud) -> Datos:
    numero, tipo = contrato.titular_documento, contrato.titular_tipo_documento
    return {
        "nationality": contrato.titular_nacionalidad or nacionalidad_del_documento(numero, tipo),
        "documenttype": tipo or (tipo_de_documento(numero) if numero else None),
        "documentnum": numero,
    }


def del_titular(contrato: Contrato) -> Datos:
    return del_documento(contrato) | {
        "titulartype": contrato.titular_tipo_persona,
        "firstname": contrato.titular_nombre,
        "familyname1": contrato.titular_apellido1,
        "familyname2": contrato.titular_apellido2,
        "telephone": contrato.telefono,
        "telephone1": contrato.telefono,
        "telephone2": contrato.telefono2,
        "telephone3": contrato.telefono3,
        "fax": contrato.fax,
        "email": contrato.correo,
        "language": contrato.idioma,
        "regularaddress": contrato.vivienda_habitual,
    }


def del_domicilio(contrato: Contrato, punto: PuntoSuministro) -> Datos:
    """The holder's address, in both of the forms that messages have. With no other known, it is the supply's."""
    propio = contrato.domicilio
    return _en_campos(propio or punto.direccion, "owner") | {
        "typefiscaladdress": EN_OTRA_DIRECCION if propio else EN_EL_SUMINISTRO,
        "address": _en_bloque(propio) if propio else None,
    }


def de_la_clasificacion(contrato: Contrato) -> Datos:
    return {"cnae": contrato.cnae, "protectedtype": contrato.protegido, "essentialtype": contrato.esencial}


def del_contrato(contrato: Contrato) -> Datos:
    return de_la_clasificacion(contrato) | dict.fromkeys(("atr", "atrcode"), atrcode(contrato))


def de_la_direccion(punto: PuntoSuministro) -> Datos:
    return _en_campos(punto.direccion)


def del_acceso(punto: PuntoSuministro, **pedido: object) -> Datos:
    """What an acceptance says of the point. `pedido` has the columns that the request will change."""

    def columna(nombre: str) -> object:
        return getattr(punto, nombre) if pedido.get(nombre) is None else pedido[nombre]

    return {
        "tolltype": columna("peaje"),
        "finaltolltypegranted": columna("peaje"),
        "qdgranted": columna("caudal_diario"),
        "qhgranted": columna("caudal_horario"),
        "outgoingpressuregranted": columna("presion_salida"),
        "clientyearlyconsumption": columna("consumo_anual"),
        "netsituation": punto.red,
        "StatusPS": "1" if punto.con_suministro else "0",
    }


def del_punto(punto: PuntoSuministro) -> Datos:
    return del_acceso(punto) | {
        "addressPS": _en_bloque(punto.direccion),
        "gasusetype": punto.uso,
        "gasstationtype": punto.gasinera,
        "caecode": punto.cae,
        "telemetering": punto.telemedida,
        "factmethod": punto.metodo_facturacion,
        "finalqdgranted": punto.caudal_diario,
        "finalqhgranted": punto.caudal_horario,
        "finalclientyearlyconsumption": punto.consumo_anual,
        "lastinspectionsdate": punto.fecha_inspeccion,
        "lastinspectionsresult": punto.resultado_inspeccion,
        "enservicio": punto.con_suministro,
    }


def del_consumo(punto: PuntoSuministro) -> Datos:
    """Under the names that a request gives it."""
    return {
        "reqqd": punto.caudal_diario,
        "reqqh": punto.caudal_horario,
        "reqestimatedqa": punto.consumo_anual,
        "reqoutgoingpressure": punto.presion_salida,
    }


def del_contador(contador: Contador | None, lectura: Decimal | int | None) -> Datos:
    bloque: Datos = {"reallecture": None if lectura is None else int(lectura)}
    if contador:
        bloque |= {
            "countermodel": contador.modelo,
            "countertype": contador.tipo,
            "counternumber": contador.numero,
            "counterproperty": contador.propiedad,
            "counterpressure": contador.presion,
        }
    return bloque


def _en_campos(direccion: Direccion, sufijo: str = "") -> Datos:
    direccion = a_la_manera_de(direccion, Sector.GAS)
    return {campo + sufijo: valor for campo, valor in zip(CAMPOS_DE_DIRECCION, direccion, strict=False)}


def _en_bloque(direccion: Direccion) -> Datos:
    campos = _en_campos(direccion)
    return campos | {"street": campos}
