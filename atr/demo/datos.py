"""Invented master data. Nothing here describes a real company, person or address."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any, TextIO

from stdnum.es import cups as cups_es
from stdnum.es import dni

DISTRIBUIDORA = "0999"
_NOMBRES = ("Lucía", "Martín", "Aitana", "Íñigo", "Nuria", "Joaquín", "Uxía", "Ramón", "Noelia", "Adrià", "Inés")
_APELLIDOS = (
    "Ibáñez",
    "Soler",
    "Quintana",
    "Pardo",
    "Núñez",
    "Vidal",
    "Roldán",
    "Ferrer",
    "Castaño",
    "Arce",
    "Lago",
    "Mesa",
    "Beltrán",
)
_CALLES = ("del Ejemplo", "de la Muestra", "del Ensayo", "de la Maqueta", "del Simulacro", "del Boceto", "del Modelo")


def cups(numero: int) -> str:
    cuerpo = f"ES{DISTRIBUIDORA}{numero:012d}"
    return cuerpo + str(cups_es.calc_check_digits(cuerpo))


def nif(numero: int) -> str:
    """An invented document for the holder of point `numero`."""
    cifras = str(98_000_000 + numero % 2_000_000)
    return cifras + str(dni.calc_check_digit(cifras))


def persona(numero: int) -> tuple[str, str, str]:
    apellidos = len(_APELLIDOS)
    return _NOMBRES[numero % len(_NOMBRES)], _APELLIDOS[numero % apellidos], _APELLIDOS[numero // 7 % apellidos]


def telefono(numero: int) -> str:
    return f"600{numero % 1_000_000:06d}"


def contador(numero: int) -> dict[str, str]:
    return {
        "contador_modelo": "De membrana",
        "contador_tipo": "G4",
        "contador_numero": f"C{numero:08d}",
        "contador_propiedad": "02",
        "contador_presion": "0,022",
    }


def direccion(numero: int) -> dict[str, str]:
    return {
        "provincia": "28",
        "municipio": "0796",
        "codigo_postal": f"280{numero % 40 + 10}",
        "tipo_via": "CALLE",
        "calle": _CALLES[numero % len(_CALLES)],
        "numero": str(numero % 90 + 1),
    }


def punto_de_gas(numero: int, comercializador: str = "", /, **columnas: Any) -> dict[str, Any]:
    """A row for `importar_puntos`: in service with a retailer, and else free to contract."""
    fila: dict[str, Any] = {"cups": cups(numero), "sector": "gas", "estado": "contratable", **direccion(numero)}
    fila |= {"peaje": "R2", "consumo_anual": 8000, "uso": "01", "telemedida": "N", "metodo_facturacion": "2"}
    fila |= {"red": "RED-DEMO-01"}
    if comercializador:
        nombre, apellido1, apellido2 = persona(numero)
        fila |= contador(numero) | {
            "estado": "en_servicio",
            "comercializador": comercializador,
            "titular_documento": nif(numero),
            "titular_nombre": nombre,
            "titular_apellido1": apellido1,
            "titular_apellido2": apellido2,
            "telefono": telefono(numero),
            "cnae": "9820",
            "esencial": "0",
            "protegido": "1",
            "fecha_inspeccion": "2025-03-12",
            "resultado_inspeccion": "01",
        }
    return fila | columnas


def punto_electrico(numero: int, /, **columnas: Any) -> dict[str, Any]:
    fila = {"cups": cups(numero), "sector": "electricidad", "estado": "contratable", **direccion(numero)}
    return fila | {"tipo_via": "CL", "tension": "06", "potencia_maxima": 40_000, "telegestion": "01"} | columnas


def contador_electrico(numero: int) -> dict[str, Any]:
    del_modelo = {"contador_tipo": "CG", "contador_marca": "199", "contador_equipo": "L03", "contador_propiedad": "1"}
    propios = {"contador_numero": f"E{numero:08d}", "contador_precinto": f"P{numero % 10**7}"}
    return del_modelo | propios | {"contador_fabricacion": 2019}


def cliente_electrico(numero: int, comercializador: str, /, **columnas: Any) -> dict[str, Any]:
    """A household in service."""
    nombre, apellido1, apellido2 = persona(numero)
    fila = punto_electrico(numero, estado="en_servicio", comercializador=comercializador) | contador_electrico(numero)
    fila |= {"titular_documento": nif(numero), "titular_nombre": nombre, "telefono": telefono(numero)}
    fila |= {"titular_apellido1": apellido1, "titular_apellido2": apellido2, "cnae": "9820", "esencial": "00"}
    fila["municipio"] = "28079"
    fila |= {"codigo_contrato": f"77{numero:08d}", "contrato_desde": "2020-03-01", "tipo_contrato": "01"}
    return fila | {"bono_social": "N", "tarifa": "018", "potencia_p1": 4600, "potencia_p2": 4600} | columnas


def escribir_tabla(destino: TextIO, columnas: Iterable[str], filas: Iterable[Mapping[str, Any]]) -> None:
    escritor = csv.DictWriter(destino, list(columnas), delimiter=";")
    escritor.writeheader()
    escritor.writerows(filas)


def tabla(filas: list[dict[str, Any]]) -> bytes:
    texto = io.StringIO()
    escribir_tabla(texto, dict.fromkeys(columna for fila in filas for columna in fila), filas)
    return texto.getvalue().encode("utf-8-sig")
