"""The bodies of a retailer's electricity requests about the invented points of `datos`."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from atr.demo import datos
from atr.formatos.datos import VALOR, Datos

PASO_DE_ANULACION = {"A3": "06", "C1": "08", "C2": "08", "M1": "06", "B1": "03"}


def con_bloques(cuerpo: Datos, bloques: Mapping[str, Any]) -> Datos:
    """A dict is merged into the block of that name, and None removes the block."""
    return cuerpo | {
        nombre: cuerpo[nombre] | valor if cuerpo.get(nombre) and valor is not None else valor
        for nombre, valor in bloques.items()
    }


def cliente(persona: int) -> Datos:
    nombre, apellido1, apellido2 = datos.persona(persona)
    return {
        "IdCliente": {"TipoIdentificador": "NI", "Identificador": datos.nif(persona)},
        "Nombre": {"NombreDePila": nombre, "PrimerApellido": apellido1, "SegundoApellido": apellido2},
        "IndicadorTipoDireccion": "S",
    }


def contrato(persona: int, tarifa: str, potencias: Sequence[int]) -> Datos:
    nombre, apellido1, _ = datos.persona(persona)
    periodos = [{"@Periodo": periodo, VALOR: vatios} for periodo, vatios in enumerate(potencias, 1)]
    telefono = {"PrefijoPais": "34", "Numero": datos.telefono(persona)}
    return {
        "TipoContratoATR": "01",
        "CondicionesContractuales": {"TarifaATR": tarifa, "PotenciasContratadas": {"Potencia": periodos}},
        "Contacto": {"PersonaDeContacto": f"{nombre} {apellido1}", "Telefono": telefono},
    }


def alta(punto: int, tarifa: str, potencias: Sequence[int]) -> Datos:
    solicitud = {"CNAE": "9820", "IndActivacion": "A"}
    return {"DatosSolicitud": solicitud, "Contrato": contrato(punto, tarifa, potencias), "Cliente": cliente(punto)}


def cambio(persona: int) -> Datos:
    solicitud = {"IndActivacion": "A", "ContratacionIncondicionalPS": "S", "ContratacionIncondicionalBS": "S"}
    return {"DatosSolicitud": solicitud, "Cliente": cliente(persona)}


def modificacion(
    punto: int,
    clase: str,
    *,
    potencias: Sequence[int] = (),
    tarifa: str = "018",
    persona: int | None = None,
    **bloques: Any,
) -> Datos:
    """`clase` is its administrative kind, and `potencias` make it technical. A new holder is the next point's."""
    persona = persona or (punto + 1 if clase in ("T", "S") else punto)
    cuerpo = cambio(persona) | ({"Contrato": contrato(persona, tarifa, potencias)} if potencias else {})
    tipo = ("A" if potencias else "S") if clase else "N"
    cuerpo["DatosSolicitud"] |= {"TipoModificacion": tipo, "TipoSolicitudAdministrativa": clase}
    return con_bloques(cuerpo, bloques)


def baja(punto: int, motivo: str) -> Datos:
    contacto = contrato(punto, "", ())["Contacto"]
    return {"DatosSolicitud": {"IndActivacion": "A", "Motivo": motivo}, "Cliente": cliente(punto), "Contacto": contacto}


def respuesta_de_la_cor(hoy: date, motivos: Sequence[str]) -> Datos:
    causas = [
        {"Secuencial": numero, "CodigoMotivo": motivo, "Comentarios": "No procede."}
        for numero, motivo in enumerate(motivos, 1)
    ]
    return {"DatosAceptacion": {"FechaAceptacion": hoy}, "FechaRechazo": hoy, "Rechazo": causas}


def autolectura(dia: date | str, kwh: Sequence[int]) -> Datos:
    discriminacion = "9" if len(kwh) <= 3 else "A"
    lecturas = [
        {"Integrador": "AE", "TipoCodigoPeriodoDH": f"{discriminacion}{periodo}", "LecturaPropuesta": f"{valor:.2f}"}
        for periodo, valor in enumerate(kwh, 1)
    ]
    return {"FechaLectura": dia, "TipoDHEdM": discriminacion, "LecturaAportada": lecturas}
