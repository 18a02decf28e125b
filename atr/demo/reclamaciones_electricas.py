"""A retailer's R1 messages about the invented points of `datos`.

Keyword arguments add or replace blocks, by their names in the XSD; None removes one.
"""

from datetime import datetime
from typing import Any

from atr.demo import datos
from atr.demo.mensajes import HORA, Remitente, referencia
from atr.formatos.datos import Datos
from atr.formatos.escritura import escribir
from atr.formatos.sobres import cabecera_de_electricidad
from maestras.herramientas import reloj


def cliente(numero: int, **campos: Any) -> Datos:
    nombre, apellido1, apellido2 = datos.persona(numero)
    return {
        "IdCliente": {"TipoIdentificador": "NI", "Identificador": datos.nif(numero)},
        "Nombre": {"NombreDePila": nombre, "PrimerApellido": apellido1, "SegundoApellido": apellido2},
        "IndicadorTipoDireccion": "S",
    } | campos


def detalle(**campos: Any) -> Datos:
    """The blocks of a claim that carry these fields."""
    return {"VariablesDetalleReclamacion": {"VariableDetalleReclamacion": campos}}


def para_retipificar(**campos: Any) -> Datos:
    """The blocks of a step 04 that carry these fields."""
    nombre = "AportacionInformacionParaRetipificacion"
    return {f"Variables{nombre}": {f"Variable{nombre}": campos}}


def reclamacion(
    de: Remitente,
    ref: int,
    punto: int | None,
    *,
    tipo: str = "02",
    subtipo: str = "009",
    secuencia: str = "01",
    **bloques: Any,
) -> bytes:
    """By default, about a billed reading, with its minimum fields."""
    cuerpo = detalle(NumFacturaATR=f"FE{punto or 0:07d}") | {
        "Cliente": cliente(punto or 1),
        "TipoReclamante": "01",
        "Comentarios": "El cliente ve en su contador menos energía de la que se le ha facturado.",
    }
    solicitud = {"Tipo": tipo, "Subtipo": subtipo} | bloques.pop("DatosSolicitud", {})
    return _mensaje(
        de, "ReclamacionPeticion", "01", ref, punto, cuerpo | {"DatosSolicitud": solicitud} | bloques, secuencia
    )


def informacion(de: Remitente, ref: int, punto: int | None = None, **bloques: Any) -> bytes:
    fecha = {"FechaInformacion": de.dia or reloj.hoy()}
    cuerpo = {"DatosEnvioInformacion": fecha, "Comentarios": "Adjuntamos los datos."}
    return _mensaje(de, "EnvioInformacionReclamacion", "04", ref, punto, cuerpo | bloques)


def anulacion(de: Remitente, ref: int, punto: int | None = None, secuencia: str = "01") -> bytes:
    return _mensaje(de, "AnulacionSolicitudReclamacion", "08", ref, punto, {}, secuencia)


def _mensaje(
    de: Remitente, esquema: str, paso: str, ref: int, punto: int | None, cuerpo: Datos, secuencia: str = "01"
) -> bytes:
    cabecera = cabecera_de_electricidad(
        emisor=de.codigo,
        destinatario=de.destino,
        proceso="R1",
        paso=paso,
        ahora=datetime.combine(de.dia or reloj.hoy(), HORA),
        referencia=referencia(ref),
        secuencia=secuencia,
        cups="" if punto is None else f"{datos.cups(punto)}0F",
    )
    return escribir(esquema, cabecera, cuerpo)
