"""Phones. A Spanish one is stored as its digits, and any other as `+33 612345678`."""

import re

from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.herramientas.valores import citar

ESPANA = "34"
_NACIONAL = re.compile("[0-9]{9}")
# phonenumbers would turn letters into keys, and drop an extension or a second number.
_SOLO_CIFRAS = re.compile(r"[0-9 .()+-]+")
# What an electricity message may carry, and so may have left in the register.
_DE_UN_MENSAJE = re.compile(r"(?:\+([0-9]{1,4}) )?([0-9]{6,12})")


def _analizar(texto: str) -> tuple[str, str] | None:
    if _NACIONAL.fullmatch(texto):
        return ESPANA, texto
    # Here, so that commands start without it.
    import phonenumbers

    try:
        leido = phonenumbers.parse(texto, "ES")
    except phonenumbers.NumberParseException:
        return None
    # By its length alone: new ranges are assigned faster than an installation is upgraded.
    completo = phonenumbers.is_possible_number_with_reason(leido) == phonenumbers.ValidationResult.IS_POSSIBLE
    numero = phonenumbers.national_significant_number(leido)
    if completo and _SOLO_CIFRAS.fullmatch(texto) and _DE_UN_MENSAJE.fullmatch(numero):
        return str(leido.country_code), numero
    return None


def telefono(texto: str) -> str:
    """A phone as typed, in the form in which it is stored."""
    if not (partes := _analizar(texto)):
        raise ErrorDeNegocio(
            f"{citar(texto)} no es un teléfono: escriba uno solo, de nueve cifras o con su prefijo (+33 612345678)."
        )
    prefijo, numero = partes
    return numero if prefijo == ESPANA else f"+{prefijo} {numero}"


def prefijo_y_numero(guardado: str) -> tuple[str, str]:
    """A stored phone, for a message. One that a retailer gave goes back as it came, however unlikely."""
    de_un_mensaje = _DE_UN_MENSAJE.fullmatch(guardado)
    if not (de_un_mensaje and de_un_mensaje[1]) and (partes := _analizar(guardado)):
        return partes
    if de_un_mensaje:
        return de_un_mensaje[1] or ESPANA, de_un_mensaje[2]
    raise FaltaDato(f"{citar(guardado)} no es un teléfono: corríjalo en el contrato (telefono…, contacto_telefono…).")
