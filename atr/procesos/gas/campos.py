"""What becomes of each field of the gas messages that come in: see `atr.nucleo.inventario`."""

from collections.abc import Callable

from atr.formatos.datos import Datos, primero, todos
from atr.nucleo.inventario import NoSeAplica, inventariar
from atr.nucleo.proceso import Proceso
from atr.procesos.gas import a1_05
from atr.procesos.gas.comun import al_registro
from atr.procesos.gas.comun.operaciones import LECTURA_FACILITADA
from atr.procesos.gas.comun.pedido import pedido_de
from maestras.herramientas.valores import mismo_documento
from maestras.models import Contrato, Direccion

Si = Callable[[Proceso, Datos], bool]


def _contrato(s: Proceso) -> Contrato | None:
    return s.punto.contrato if s.punto else None


def _su_motivo_no_lo_cambia(*nombres: str) -> Si:
    """Those that A2 names to the retailer too."""
    return lambda s, datos: bool(_contrato(s)) and not set(nombres).isdisjoint(pedido_de(s).sin_aplicar(s.suministro))


def _otra_nacionalidad(s: Proceso, datos: Datos) -> bool:
    contrato = _contrato(s)
    if contrato is None or not mismo_documento(datos.get("documentnum", ""), contrato.titular_documento):
        return False
    return bool(al_registro.nacionalidad(datos, contrato) != datos["nationality"])


def _otro_titular_sin_su_motivo(s: Proceso, datos: Datos) -> bool:
    nuevo = primero(datos, "newowner/newclient/newdocumentnum")
    return not s.pedido.cambia_de_titular and not mismo_documento(nuevo, datos["documentnum"])


def _difiere_del_punto(s: Proceso, dada: Direccion) -> bool:
    return s.punto is not None and not s.punto.direccion.es_compatible_con(dada)


def _sigue_a_uno_desconocido(s: Proceso, datos: Datos) -> bool:
    contrato = _contrato(s)
    if contrato is None or not s.abierta:
        return False
    conocidos = {producto.codigo for producto in contrato.todos_los_productos}
    return not conocidos.issuperset(todos(datos, "productlist/product/productcode"))


def _otra_propiedad(s: Proceso, datos: Datos) -> bool:
    contador = s.punto.contador if s.punto else None
    return contador is not None and contador.propiedad not in ("", datos["counterproperty"])


def _campos_de_direccion(prefijo: str, sufijo: str = "") -> str:
    partes = ("province", "city", "zipcode", "streettype", "street", "streetnumber")
    return " ".join(prefijo + parte + sufijo for parte in partes)


# The free text and the documents are shown on the request's page.
_DE_TODAS = "comreferencenum reqdate reqhour cups extrainfo registerdoclist"
_DEL_CLIENTE = f"{_DE_TODAS} titulartype nationality documenttype documentnum"
_DEL_CAMBIO = f"{_DEL_CLIENTE} modeffectdate disconnectedserviceaccepted cnae protectedtype essentialtype"
_NUEVA_IDENTIDAD = (
    "newnationality newdocumenttype newdocumentnum newfirstname newfamilyname1 newfamilyname2 newtitulartype"
)
_NUEVO_DOMICILIO = _campos_de_direccion("new", "owner")

_FECHA = NoSeAplica(
    "reqtransferdate reqactivationdate reqcanceldate",
    "La fecha solicitada, porque el modo que pide no es el de fecha fija.",
    si=lambda s, datos: s.pedido.fecha.fecha is None,
)
_NACIONALIDAD = NoSeAplica(
    "nationality", "La nacionalidad del titular, porque en el registro consta otra.", si=_otra_nacionalidad
)
_SUBROGACION = NoSeAplica(
    "surrogacy", "La subrogación, porque un cambio de comercializador siempre abre otro contrato.", salvo=("N",)
)

inventariar(
    "A102",
    f"{_DEL_CAMBIO} readingvalue",
    _FECHA,
    _NACIONALIDAD,
    NoSeAplica(
        "reqqd reqestimatedqa",
        "El caudal o el consumo que declara, porque un cambio simple conserva los del punto.",
        si=_su_motivo_no_lo_cambia("reqqd", "reqestimatedqa"),
    ),
)
inventariar(
    "A141",
    f"{_DEL_CAMBIO} updatereason readingvalue",
    _FECHA,
    _NACIONALIDAD,
    _SUBROGACION,
    NoSeAplica("newreqqd", "El nuevo caudal, porque su motivo no lo cambia.", si=_su_motivo_no_lo_cambia("newreqqd")),
    NoSeAplica(
        f"{_NUEVA_IDENTIDAD} newregularaddress newtelephone1 newtelephone2 newemail newlanguage "
        f"{_NUEVO_DOMICILIO} newportal newstaircase newfloor newdoor",
        "Los datos del nuevo titular, porque su motivo no cambia de titular.",
        si=lambda s, datos: not s.pedido.cambia_de_titular,
    ),
)
inventariar(
    "A142",
    f"{_DEL_CAMBIO} updatereason reqtype producttype producttolltype productqd productqa",
    _FECHA,
    _NACIONALIDAD,
    _SUBROGACION,
    NoSeAplica(
        "newowner",
        "El nuevo titular, porque no trae el motivo de cambio de titular: el contrato seguiría a nombre del actual.",
        si=_otro_titular_sin_su_motivo,
        detiene=True,
    ),
    NoSeAplica(
        "newowner",
        "Los datos nuevos del titular, porque no trae el motivo de cambio de titular.",
        si=lambda s, datos: not (s.pedido.cambia_de_titular or _otro_titular_sin_su_motivo(s, datos)),
    ),
    NoSeAplica(
        "addressPS",
        "La dirección que da para el punto, porque en el registro consta otra.",
        si=lambda s, datos: _difiere_del_punto(s, pedido_de(s).direccion_del_punto),
    ),
    NoSeAplica(
        "productcode",
        "El producto al que debe seguir uno de los que pide, porque no consta en el contrato.",
        si=_sigue_a_uno_desconocido,
    ),
)
inventariar(
    "A105",
    f"{_DEL_CLIENTE} modeffectdate updatereason surrogacy readingvalue newregularaddress newtelephone newfax newemail "
    "newcnae newprotectedtype newessentialtype",
    _FECHA,
    _NACIONALIDAD,
    NoSeAplica("titularautonomo", "Que el titular es autónomo, porque el registro no lo guarda.", salvo=("N",)),
    *(
        NoSeAplica(campos, f"{nombre}, porque su motivo no pide ese cambio.", si=_su_motivo_no_lo_cambia(cambio))
        for cambio, nombre, campos in (
            (a1_05.TITULAR, "Los datos del nuevo titular", _NUEVA_IDENTIDAD),
            (
                a1_05.DOMICILIO,
                "El domicilio del titular",
                f"{_NUEVO_DOMICILIO} newportalowner newstaircaseowner newfloorowner newdoorowner",
            ),
            (a1_05.PEAJE, "El peaje", "newtolltype"),
            (a1_05.CAPACIDAD, "El caudal o el consumo", "newreqqd newreqestimatedqa"),
            (a1_05.CAE, "El código CAE", "newcaecode"),
            (a1_05.METODO, "El método de facturación", "newfactmethod"),
            (a1_05.GASINERA, "El tipo de gasinera", "gasstationtype"),
        )
    ),
)
inventariar(
    "A138",
    f"{_DEL_CLIENTE} firstname familyname1 familyname2 telephone1 telephone2 fax email language regularaddress "
    f"{_campos_de_direccion('', 'owner')} portalowner staircaseowner floorowner doorowner "
    "reqqd reqqh reqestimatedqa reqoutgoingpressure gasusetype tolltype telemetering factmethod gasstationtype "
    "cnae protectedtype essentialtype modeffectdate productlist",
    _FECHA,
    NoSeAplica(
        f"{_campos_de_direccion('')} portal staircase floor door",
        "La dirección que da para el punto, porque en el registro consta otra.",
        si=lambda s, datos: _difiere_del_punto(s, pedido_de(s).direccion_del_punto),
    ),
    NoSeAplica("counterproperty", "La propiedad del contador, porque el instalado tiene otra.", si=_otra_propiedad),
    NoSeAplica(
        "aptransind aptransnumber",
        "La transformación de aparatos: encárguela antes de la puesta en servicio.",
        si=lambda s, datos: datos["aptransind"] == "S",
        detiene=True,
    ),
    NoSeAplica(
        "reig designpower iricertificatedate terminstexist",
        "Los datos de la instalación receptora y de su certificado, que quedan solo en la solicitud.",
    ),
)
inventariar(
    "A104",
    f"{_DEL_CLIENTE} cancelreason modeffectdate contactphonenumber",
    _FECHA,
    NoSeAplica("cancelhour", "La hora de cierre, porque solo se prevé el día."),
)
inventariar(
    "A144",
    f"{_DE_TODAS} operationtype sourcetype description operationnum firstname lastname secondname "
    "prefixtel1 telephone1 prefixtel2 telephone2",
    NoSeAplica(
        "readingdate readingvalue",
        "La lectura, porque solo se guarda la de una actuación de lectura facilitada.",
        si=lambda s, datos: s.tipo != LECTURA_FACILITADA,
    ),
)
inventariar("A103", f"{_DEL_CLIENTE} annulmentreason comreferencenumanul")
inventariar("A146", f"{_DE_TODAS} annulmentreason comreferencenumdes operationtype claimtype claimsubtype")
inventariar("A1450", f"{_DE_TODAS} reqcode responsedate responsehour result resultreason")
# The contact is shown with the incidence.
inventariar("A2604 A2605 A2638 A2641 A2642 A2644", "reqcode cups comreferencenum stateincidence extrainfo contact")
