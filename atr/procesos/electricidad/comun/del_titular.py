"""The holder and the addresses, as the register has them, for the one message that tells them: T1's offer."""

from atr.formatos.datos import Datos
from atr.procesos.electricidad.comun.pedido import EN_LA_DIRECCION, EN_LA_VIA
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.telefonos import prefijo_y_numero
from maestras.herramientas.valores import tipo_de_documento
from maestras.models import Contrato, Direccion, Sector
from maestras.models.contratos import TELEFONOS, TELEFONOS_DE_CONTACTO
from maestras.tablas.direcciones import a_la_manera_de

PAIS = "España"
MAX_CONTACTO = 150
CIFRAS_DEL_MUNICIPIO = 5


def direccion(dada: Direccion) -> Datos:
    """With the street's fields both loose and in a block of their own: the XSD takes one form."""
    dada = a_la_manera_de(dada, Sector.ELECTRICIDAD)
    if 0 < len(dada.municipio) < CIFRAS_DEL_MUNICIPIO:
        raise FaltaDato(
            f"En electricidad, el municipio lleva delante su provincia, y «{dada.municipio}» no la tiene "
            "(municipio o titular_municipio)."
        )
    via = {campo: getattr(dada, columna) for columna, campo in EN_LA_VIA.items()}
    return (
        {campo: getattr(dada, columna) for columna, campo in EN_LA_DIRECCION.items()} | via | {"Via": via, "Pais": PAIS}
    )


def cliente(contrato: Contrato) -> Datos:
    nombre = {"RazonSocial": contrato.titular_apellido1}
    if contrato.titular_nombre:
        nombre = {
            "NombreDePila": contrato.titular_nombre,
            "PrimerApellido": contrato.titular_apellido1,
            "SegundoApellido": contrato.titular_apellido2,
        }
    if not contrato.titular_apellido1:
        raise FaltaDato("No consta el apellido o la razón social del titular (titular_apellido1).")
    domicilio = None
    if propio := contrato.domicilio:
        # The schema takes a street or a post box, not both.
        apartado = "" if propio.tipo_via and propio.calle and propio.numero else contrato.titular_apartado
        otros = {"Pais": contrato.titular_pais or PAIS, "ApartadoDeCorreos": apartado}
        domicilio = direccion(propio) | otros
    documento = contrato.titular_documento
    return {
        "IdCliente": {
            "TipoIdentificador": contrato.titular_tipo_documento or tipo_de_documento(documento, Sector.ELECTRICIDAD),
            "Identificador": documento,
            "TipoPersona": contrato.titular_tipo_persona,
        },
        "Nombre": nombre,
        "Telefono": _telefonos(contrato, TELEFONOS),
        "CorreoElectronico": contrato.correo,
        "IndicadorTipoDireccion": "F" if domicilio else "S",
        "Direccion": domicilio,
    }


def contacto(contrato: Contrato, recien_dados: list[Datos]) -> Datos:
    return {
        "PersonaDeContacto": (contrato.contacto_nombre or contrato.titular)[:MAX_CONTACTO],
        "Telefono": recien_dados or _telefonos(contrato, TELEFONOS_DE_CONTACTO) or _telefonos(contrato, TELEFONOS[:1]),
        "CorreoElectronico": contrato.contacto_correo,
    }


def _telefonos(contrato: Contrato, columnas: tuple[str, ...]) -> list[Datos]:
    partidos = [prefijo_y_numero(telefono) for columna in columnas if (telefono := getattr(contrato, columna))]
    return [{"PrefijoPais": prefijo, "Numero": numero} for prefijo, numero in partidos]
