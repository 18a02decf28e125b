"""What gas requests, and the messages sent for them, said."""

from atr.migrations._formato_1.activacion import entero, indicador, numero, primero, todos

_DIRECCION = {
    "provincia": "province",
    "municipio": "city",
    "codigo_postal": "zipcode",
    "tipo_via": "streettype",
    "calle": "street",
    "numero": "streetnumber",
    "portal": "portal",
    "escalera": "staircase",
    "piso": "floor",
    "puerta": "door",
}
_CONTACTOS = {
    "titular_tipo_persona": "titulartype",
    "telefono2": "telephone2",
    "telefono3": "telephone3",
    "fax": "fax",
    "correo": "email",
    "idioma": "language",
}
_TIPOS_DE_LECTURA = dict.fromkeys(["", *"1DEF"], "real") | dict.fromkeys("2GHI", "cliente")
_INDEFINIDO, _INSPECCION_CORRECTA = "01", "01"


def recuperar(a):
    if a.solicitud.proceso == "A1_38":
        _del_alta(a, a.solicitud.datos)
    elif a.solicitud.proceso == "A1_42":
        _del_cambio(a, a.solicitud.datos)
    if valor := a.enviado("reallecture"):
        codigo = a.enviado("readingtype")
        a.lectura = {"valor": numero(valor), "codigo": codigo, "tipo": _TIPOS_DE_LECTURA.get(codigo, "estimada")}
    a.movimiento["contador"] = a.enviado("counternumber")
    conocido = "" if "peaje" in a.cambiado_despues else a.punto.peaje
    a.movimiento.setdefault("peaje", a.enviado("tolltype") or conocido)


def _del_alta(a, datos):
    a.completar_la_direccion(_direccion(datos))
    producto = _del_producto(datos)
    a.al_punto(
        {
            "caudal_horario": entero(datos.get("reqqh")),
            "presion_salida": numero(datos.get("reqoutgoingpressure")),
            "gasinera": datos.get("gasstationtype"),
            "consumo_anual": None if "reqestimatedqa" in datos else producto.get("consumo_anual"),
            "caudal_diario": None if "reqqd" in datos else producto.get("caudal_diario"),
        }
    )
    ultima = a.punto.fecha_inspeccion
    if (ultima is None or ultima < a.fecha) and not {"fecha_inspeccion", "resultado_inspeccion"} & a.cambiado_despues:
        a.al_punto({"fecha_inspeccion": a.fecha, "resultado_inspeccion": _INSPECCION_CORRECTA})
    a.al_titular(datos["documentnum"], _contactos(datos) | a.domicilio(_direccion(datos, "owner")))


def _del_cambio(a, datos):
    if producto := _del_producto(datos):
        a.movimiento |= {"peaje": producto["peaje"], "cambios": a.al_punto(producto)}
    nuevo = datos.get("updatereason") == "01" and primero(datos, "newowner")
    if not nuevo:
        a.al_titular(datos["documentnum"], {"titular_tipo_persona": datos.get("titulartype")})
        return
    if del_punto := nuevo.get("addressPS"):
        a.completar_la_direccion(_direccion(del_punto | del_punto["street"]))
    propia = nuevo.get("address")
    columnas = _contactos(nuevo["newclient"] | nuevo, "new")
    columnas |= a.domicilio(_direccion(propia | propia["street"])) if propia else {}
    a.al_titular(nuevo["newclient"]["newdocumentnum"], columnas)


def _del_producto(datos):
    for pedido in todos(datos, "productlist", "product"):
        if pedido["producttype"] == _INDEFINIDO:
            return {
                "peaje": pedido["producttolltype"],
                "consumo_anual": entero(pedido.get("productqa")),
                "caudal_diario": numero(pedido.get("productqd")),
            }
    return {}


def _direccion(datos, sufijo=""):
    return {columna: datos.get(campo + sufijo, "") for columna, campo in _DIRECCION.items()}


def _contactos(datos, prefijo=""):
    columnas = {columna: datos.get(prefijo + campo) for columna, campo in _CONTACTOS.items()}
    return columnas | {"vivienda_habitual": indicador(datos.get(prefijo + "regularaddress"))}
