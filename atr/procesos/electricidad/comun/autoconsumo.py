"""Self-consumption, from a request to the register and from there to step 05."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from atr.formatos.datos import Datos, todos
from atr.procesos.electricidad.comun.pedido import Columnas, Pedido
from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import FaltaDato
from maestras.models import Autoconsumo, Contrato

# Tables 113 and 133: the subsections of each type.
SIN_AUTOCONSUMO, BAJA_DEL_COLECTIVO = "00", "0C"
SUBSECCIONES = {"11": ("10", "11"), "12": ("20", "21"), SIN_AUTOCONSUMO: ("00",), BAJA_DEL_COLECTIVO: ("0C",)}
SOLO_COLECTIVA = "11"
# What step 05 needs of a generator and a request may not say: the action's field for each column.
AL_ACTIVAR = {"tecnologia": "tecnologia_generador", "esquema_medida": "esquema_medida"}

_DEL_CAU = {"cau": "CAU", "tipo": "TipoAutoconsumo", "subseccion": "TipoSubseccion", "colectivo": "Colectivo"}
_DEL_GENERADOR = {
    "cil": "CIL",
    "tecnologia": "TecGenerador",
    "combustible": "Combustible",
    "potencia": "PotInstaladaGen",
    "tipo_instalacion": "TipoInstalacion",
    "esquema_medida": "EsquemaMedida",
    "servicios_auxiliares": "SSAA",
    "unico_contrato": "UnicoContrato",
    "referencia_catastral": "RefCatastro",
}
_OTROS = ("UTM", "TitularRepresentanteGen")
_COLUMNAS = (*_DEL_CAU, *_DEL_GENERADOR, "otros_datos")
_OBLIGATORIAS = {
    "tecnologia": "la tecnología",
    "potencia": "la potencia instalada",
    "tipo_instalacion": "el tipo de instalación",
    "esquema_medida": "el esquema de medida",
}


def pedidos(pedido: Pedido) -> list[Datos]:
    return todos(pedido.contrato, "Autoconsumo/DatosCAU")


def son_coherentes(varios: Sequence[Datos]) -> bool:
    """Each has a subsection of its type, and a CAU that comes twice says the same."""
    modalidades = {(cau["CAU"], cau["TipoAutoconsumo"], cau["TipoSubseccion"]) for cau in varios}
    return len(modalidades) == len({cau["CAU"] for cau in varios}) and all(map(_es_coherente, varios))


def _es_coherente(cau: Datos) -> bool:
    subseccion = cau["TipoSubseccion"]
    colectivo = subseccion != SOLO_COLECTIVA or cau.get("Colectivo") == "S"
    return colectivo and subseccion in SUBSECCIONES.get(cau["TipoAutoconsumo"], (subseccion,))


def de_otro_punto(pedido: Pedido, vigente: Contrato | None, cups: str) -> list[str]:
    """The CAUs of the individual ones that it adds, and that do not start with the point's CUPS."""
    tiene = {uno.cau for uno in vigente.todos_los_autoconsumos if not uno.colectivo} if vigente else set()
    individuales = {uno.cau for uno in resultantes(pedido, vigente) if not uno.colectivo}
    return sorted(cau for cau in individuales - tiene if not cau.upper().startswith(cups))


def resultantes(pedido: Pedido, vigente: Contrato | None) -> list[Autoconsumo]:
    """New rows for how the contract will stand. What the request does not say of a generator stays."""
    actuales = [_columnas(uno) for uno in vigente.todos_los_autoconsumos] if vigente else []
    por_cau = _por_cau(actuales)
    reunidos: dict[str, Datos] = {}
    for cau in pedidos(pedido):
        antes = reunidos.get(cau["CAU"], {})
        reunidos[cau["CAU"]] = antes | cau | {"DatosInstGen": todos(antes, "DatosInstGen") + todos(cau, "DatosInstGen")}
    for cau in reunidos.values():
        if cau["TipoAutoconsumo"] not in (SIN_AUTOCONSUMO, BAJA_DEL_COLECTIVO):
            por_cau[cau["CAU"]] = _actualizados(cau, por_cau.get(cau["CAU"], []))
        elif por_cau.pop(cau["CAU"], None) is None and cau["TipoAutoconsumo"] == SIN_AUTOCONSUMO:
            por_cau.clear()
    return [nueva_fila(Autoconsumo, **columnas) for filas in por_cau.values() for columnas in filas]


def son_iguales(unos: Sequence[Autoconsumo], otros: Sequence[Autoconsumo]) -> bool:
    return _por_cau([_columnas(uno) for uno in unos]) == _por_cau([_columnas(otro) for otro in otros])


def generadores(filas: Sequence[Autoconsumo]) -> list[Autoconsumo]:
    return [fila for fila in filas if not all(_vacio(getattr(fila, columna)) for columna in _DEL_GENERADOR)]


def campo_de(columna: str, numero: int) -> str:
    """The first generator's field also serves any other that lacks it."""
    return AL_ACTIVAR[columna] + (f"_{numero}" if numero > 1 else "")


def por_completar(filas: Sequence[Autoconsumo]) -> list[str]:
    """The action's fields that staff must fill in."""
    return [
        campo_de(columna, numero)
        for numero, generador in enumerate(generadores(filas), 1)
        for columna in AL_ACTIVAR
        if not getattr(generador, columna)
    ]


def completar(filas: Sequence[Autoconsumo], campos: Mapping[str, Any]) -> None:
    for numero, generador in enumerate(generadores(filas), 1):
        for columna, comun in AL_ACTIVAR.items():
            valor = campos.get(campo_de(columna, numero)) or getattr(generador, columna) or campos.get(comun, "")
            setattr(generador, columna, valor)


def bloque(contrato: Contrato) -> Datos | None:
    """`Autoconsumo`. The schema would let an incomplete generator be left out: it is refused instead."""
    if not (filas := contrato.todos_los_autoconsumos):
        return None
    con_generador = generadores(filas)
    if faltan := [falta for numero, uno in enumerate(con_generador, 1) for falta in _carencias(uno, numero)]:
        raise FaltaDato(f"Faltan datos del autoconsumo: {'; '.join(faltan)}.")
    por_cau: dict[str, Datos] = {}
    for fila in filas:
        cau = por_cau.setdefault(fila.cau, _campos(fila, _DEL_CAU) | {"DatosInstGen": []})
        if any(fila is uno for uno in con_generador):
            cau["DatosInstGen"].append(fila.otros_datos | _campos(fila, _DEL_GENERADOR))
    return {"DatosSuministro": {"TipoCUPS": contrato.tipo_cups}, "DatosCAU": list(por_cau.values())}


def _carencias(generador: Autoconsumo, numero: int) -> list[str]:
    return [
        f"{que} del generador {numero} (columna autoconsumo_{columna}"
        + (f", o {campo_de(columna, numero)} al activar)" if columna in AL_ACTIVAR else ")")
        for columna, que in _OBLIGATORIAS.items()
        if _vacio(getattr(generador, columna))
    ]


def _actualizados(cau: Datos, actuales: list[Columnas]) -> list[Columnas]:
    comunes = {"colectivo": actuales[0]["colectivo"] if actuales else None} | _leer(cau, _DEL_CAU)
    if not (dados := todos(cau, "DatosInstGen")):
        return [actual | comunes for actual in actuales or [{}]]
    filas = []
    for posicion, dado in enumerate(dados):
        actual = _el_mismo(dado, posicion, actuales, len(dados))
        otros = actual.get("otros_datos", {}) | {campo: dado[campo] for campo in _OTROS if campo in dado}
        filas.append(actual | comunes | _leer(dado, _DEL_GENERADOR) | {"otros_datos": otros})
    return filas


def _el_mismo(dado: Datos, posicion: int, actuales: list[Columnas], cuantos: int) -> Columnas:
    """By its CIL; without one to go by, by its place, as long as no generator comes or goes."""
    if por_cil := [actual for actual in actuales if actual["cil"] == dado.get("CIL")]:
        return por_cil[0]
    if cuantos == len(actuales) and not (actuales[posicion]["cil"] and "CIL" in dado):
        return actuales[posicion]
    return {}


def _leer(datos: Datos, campos: dict[str, str]) -> Columnas:
    columnas = {columna: datos[campo] for columna, campo in campos.items() if campo in datos}
    for columna in columnas.keys() & {"colectivo", "servicios_auxiliares", "unico_contrato"}:
        columnas[columna] = columnas[columna] == "S"
    return columnas | ({"potencia": Decimal(columnas["potencia"])} if "potencia" in columnas else {})


def _campos(fila: Autoconsumo, campos: dict[str, str]) -> Datos:
    return {campo: getattr(fila, columna) for columna, campo in campos.items()}


def _columnas(fila: Autoconsumo) -> Columnas:
    return {columna: getattr(fila, columna) for columna in _COLUMNAS}


def _por_cau(filas: list[Columnas]) -> dict[str, list[Columnas]]:
    agrupadas: dict[str, list[Columnas]] = {}
    for fila in filas:
        agrupadas.setdefault(fila["cau"], []).append(fila)
    return agrupadas


def _vacio(valor: object) -> bool:
    return valor is None or valor == ""
