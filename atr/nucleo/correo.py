"""E-mail is queued in the caller's transaction and sent by the round, which retries with a back-off.

A round that is killed between the server's acceptance and its own note of it sends that message again.
"""

import smtplib
import ssl
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db.models import QuerySet
from django.utils import timezone

from atr.models import Correo
from atr.nucleo import averias
from atr.nucleo.cerrojos import cerrojo
from maestras.herramientas.errores import ErrorDeNegocio

AREA, CLAVE = "Correo", "correo"
VIGENCIA = timedelta(days=7)
# A slow server must not keep a worker from the mailbox.
SEGUNDOS_POR_RONDA = 60
POR_RONDA = 500
# The fault of one message. Any other is the server's, and would be the same for the next.
_DEL_MENSAJE = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)


def encolar(
    asunto: str, cuerpo: str, destinatarios: Sequence[str], *, clave: str = "", vigencia: timedelta = VIGENCIA
) -> Correo:
    """The row tells later whether it went (`enviado_en`) or why not (`error`). After `vigencia` it is given up."""
    nuevo = redactar(asunto, cuerpo, destinatarios, clave=clave, vigencia=vigencia)
    nuevo.save()
    return nuevo


def redactar(
    asunto: str, cuerpo: str, destinatarios: Sequence[str], *, clave: str = "", vigencia: timedelta = VIGENCIA
) -> Correo:
    """A row that is queued once it is saved."""
    if not destinatarios:
        raise ErrorDeNegocio("El correo no tiene ningún destinatario.")
    ahora = timezone.now()
    return Correo(
        clave=clave,
        destinatarios=list(destinatarios),
        asunto=" ".join(asunto.split()),
        cuerpo=cuerpo,
        creado_en=ahora,
        proximo_intento=ahora,
        caduca_en=ahora + vigencia,
    )


def sin_enviar() -> QuerySet[Correo]:
    return Correo.objects.filter(enviado_en=None)


def por_enviar() -> QuerySet[Correo]:
    """Those that a round would try now."""
    ahora = timezone.now()
    vigentes = sin_enviar().filter(caduca_en__gt=ahora, proximo_intento__lte=ahora).order_by("pk")
    return vigentes if averias.toca_intentar(CLAVE) else vigentes.none()


def enviar_pendientes() -> list[str]:
    """Return a sentence for each failure."""
    if not sin_enviar().filter(caduca_en__gt=timezone.now()).exists():
        averias.resolver(CLAVE)
        return []
    with cerrojo(CLAVE) as tomado:
        correos = list(por_enviar()[:POR_RONDA]) if tomado else []
        return _enviar(correos) if correos else []


def _enviar(correos: list[Correo]) -> list[str]:
    fallos, hasta = [], time.monotonic() + SEGUNDOS_POR_RONDA
    conexion = get_connection()
    try:
        conexion.open()
        for correo in correos:
            if causa := _entregar(correo, conexion):
                fallos.append(f"No se pudo enviar un correo. {causa}")
            if time.monotonic() > hasta:
                break
    except (OSError, ValueError) as error:
        texto = f"No se puede enviar correo por {settings.EMAIL_HOST}:{settings.EMAIL_PORT}. {_causa(error)}"
        averias.anotar(CLAVE, area=AREA, texto=f"{texto} Relevo lo reintenta.")
        fallos.append(texto)
    else:
        averias.resolver(CLAVE)
    finally:
        with suppress(OSError):
            conexion.close()
    return fallos


def _entregar(correo: Correo, conexion: BaseEmailBackend) -> str:
    correo.intentos += 1
    try:
        EmailMessage(correo.asunto, correo.cuerpo, to=correo.destinatarios, connection=conexion).send()
    except _DEL_MENSAJE as error:
        correo.error, correo.proximo_intento = _causa(error), averias.reintento(timezone.now(), correo.intentos)
    else:
        correo.error, correo.enviado_en = "", timezone.now()
    Correo.objects.filter(pk=correo.pk).update(
        error=correo.error,
        intentos=correo.intentos,
        proximo_intento=correo.proximo_intento,
        enviado_en=correo.enviado_en,
    )
    return correo.error


def _causa(error: Exception) -> str:
    """Only the code of the server's reply, whose text may quote an address."""
    match error:
        case smtplib.SMTPRecipientsRefused():
            codigos = ", ".join(sorted({str(codigo) for codigo, _ in error.recipients.values()}))
            return f"El servidor rechaza al destinatario (código {codigos})."
        case smtplib.SMTPAuthenticationError():
            return "El servidor rechaza el usuario o la clave (RELEVO_SMTP_USUARIO, RELEVO_SMTP_CLAVE)."
        case smtplib.SMTPSenderRefused():
            return f"El servidor rechaza al remitente (RELEVO_REMITENTE, código {error.smtp_code})."
        case smtplib.SMTPResponseException():
            return f"El servidor lo rechaza (código {error.smtp_code})."
        case smtplib.SMTPNotSupportedError() | ssl.SSLError():
            return "El servidor no admite el cifrado o la identificación, o su certificado no es válido."
        case ValueError():
            return "Una dirección o una clave no es válida."
    return "El servidor no contesta, o corta la conexión."
