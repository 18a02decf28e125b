"""What a job's sheet says of the work itself."""

from collections.abc import Iterator
from typing import Any

from atr.formatos import datos as formato
from atr.nucleo.fechas import dia
from maestras.models import EstadoPunto
from maestras.registro.presentacion import cantidad

_OBRAS: dict[str, str] = {EstadoPunto.SCR: "Conexión a la red (SCR)", EstadoPunto.GLP: "Paso de GLP a gas natural"}


def en_que_consiste(s: Any) -> Iterator[tuple[str, str]]:
    """(Heading, text)"""
    datos, punto = s.datos, s.punto
    if obras := _OBRAS.get(punto.estado):
        fin = punto.fecha_fin_infraestructura
        yield "Obras", f"{obras}, {f'con fin previsto el {dia(fin)}' if fin else 'sin fecha de fin'}"
    if datos.get("aptransind") == "S":
        cuantos = datos.get("aptransnumber")
        yield "Aparatos que transformar", cantidad(cuantos) if cuantos else "Sí, pero la solicitud no dice cuántos"
    elif obras and "aptransind" in datos:
        yield "Aparatos que transformar", "La solicitud no pide ninguno"
    if instalacion := ", ".join(_de_la_instalacion(datos)):
        yield "Instalación receptora", instalacion
    if descripcion := datos.get("description"):
        yield "Se pide", descripcion


def _de_la_instalacion(datos: Any) -> Iterator[str]:
    if instalador := datos.get("reig"):
        yield f"REIG {instalador}"
    if potencia := datos.get("designpower"):
        yield f"potencia de diseño {cantidad(potencia)}"
    if certificada := formato.fecha(datos.get("iricertificatedate")):
        yield f"certificado del {dia(certificada)}"
