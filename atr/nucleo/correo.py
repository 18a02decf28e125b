"""E-mail is queued in the caller's transaction and sent by the round, which retries with a back-off.

A round that is killed between the server's acceptance and its own note of it sends that message again.
"""

import smtplib
import ssl
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from email.utils import parseaddr

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.core.validators import EmailValidator
from django.db import transaction
from django.db.models import QuerySet

from atr.models import AvisoAlConsumidor, Correo
from atr.nucleo import averias, silencio
from atr.nucleo.cerrojos import cerrojo
from atr.nucleo.smtp import SinConfirmar
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio

AREA, CLAVE = "Correo", "correo"
VIGENCIA = timedelta(days=7)
# A slow server must not keep a worker from the mailbox.
SEGUNDOS_POR_RONDA = 60
POR_RONDA = 500
# So many put off in a row mean that the server wants no more for now.
MAX_APLAZADOS = 10
CIERRA_LA_CONEXION = 421
SIN_REMITENTE = "No sale ningún correo, porque falta una dirección de remitente válida (RELEVO_REMITENTE)."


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
    ahora = reloj.ahora()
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


def hay_remitente() -> bool:
    """An address that a consumer could answer. There is none by default."""
    try:
        EmailValidator(allowlist=[])(parseaddr(settings.DEFAULT_FROM_EMAIL)[1])
    except ValidationError:
        return False
    return True


def por_enviar() -> QuerySet[Correo]:
    """Those that a round would try now. One that has failed goes behind those that were waiting."""
    ahora = reloj.ahora()
    vigentes = sin_enviar().filter(caduca_en__gt=ahora, proximo_intento__lte=ahora).order_by("proximo_intento", "pk")
    return vigentes if averias.toca_intentar(CLAVE) else vigentes.none()


def dejar_al_personal(avisos: QuerySet[AvisoAlConsumidor]) -> None:
    """Withdraw their e-mails that have not gone."""
    while correos := list(avisos.filter(correo__in=sin_enviar()).values_list("correo", flat=True)[:POR_RONDA]):
        with transaction.atomic():
            AvisoAlConsumidor.objects.filter(correo__in=correos).update(correo=None)
            Correo.objects.filter(pk__in=correos).delete()


def enviar_pendientes() -> list[str]:
    """Return a sentence for each failure."""
    if not sin_enviar().filter(caduca_en__gt=reloj.ahora()).exists():
        averias.resolver(CLAVE)
        return []
    if silencio.en_silencio():
        return []
    with cerrojo(CLAVE) as tomado:
        if tomado and not hay_remitente():
            dejar_al_personal(AvisoAlConsumidor.objects.filter(atendido_en=None))
        if not (correos := list(por_enviar()[:POR_RONDA]) if tomado else []):
            return []
        return _enviar(correos) if hay_remitente() else [_averia(SIN_REMITENTE)]


def _enviar(correos: list[Correo]) -> list[str]:
    fallos: list[str] = []
    hasta, aplazados = time.monotonic() + SEGUNDOS_POR_RONDA, 0
    conexion = get_connection()
    try:
        for correo in correos:
            error = _entregar(correo, conexion)
            _anotar(correo, error)
            if error:
                fallos.append(f"No se pudo enviar un correo. {correo.error}")
            aplazados = aplazados + 1 if error and _es_pasajero(error) else 0
            if time.monotonic() > hasta or aplazados >= MAX_APLAZADOS:
                break
    except (OSError, ValueError) as error:
        # A server that has just taken some is setting the pace, and the next round goes on.
        if not any(correo.enviado_en for correo in correos):
            servidor = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
            return [*fallos, _averia(f"No se puede enviar correo por {servidor}. {_causa(error)}")]
    finally:
        _cerrar(conexion)
    averias.resolver(CLAVE)
    return fallos


def _entregar(correo: Correo, conexion: BaseEmailBackend) -> Exception | None:
    """Return this message's own failure. Raise the server's, which would be the same for the next."""
    nueva = conexion.open()
    try:
        EmailMessage(correo.asunto, correo.cuerpo, to=correo.destinatarios, connection=conexion).send()
    except (smtplib.SMTPException, ValueError) as error:
        if isinstance(error, smtplib.SMTPServerDisconnected) or CIERRA_LA_CONEXION in _codigos(error):
            _cerrar(conexion)
            # Servers limit the messages of one connection.
            if nueva is False and not isinstance(error, SinConfirmar):
                return _entregar(correo, conexion)
        if isinstance(error, smtplib.SMTPSenderRefused):
            raise
        return error
    return None


def _anotar(correo: Correo, error: Exception | None) -> None:
    ahora = reloj.ahora()
    correo.intentos += 1
    if error is None:
        correo.error, correo.enviado_en = "", ahora
    else:
        correo.error, correo.proximo_intento = _causa(error), averias.reintento(ahora, correo.intentos)
    if isinstance(error, SinConfirmar):
        # Each new try might reach the recipient too. Given up, it is shown to staff.
        correo.caduca_en = ahora
    campos = ("error", "intentos", "proximo_intento", "enviado_en", "caduca_en")
    Correo.objects.filter(pk=correo.pk).update(**{campo: getattr(correo, campo) for campo in campos})


def _cerrar(conexion: BaseEmailBackend) -> None:
    with suppress(OSError):
        conexion.close()


def _averia(texto: str) -> str:
    averias.anotar(CLAVE, area=AREA, texto=f"{texto} Relevo lo reintenta.")
    return texto


def _codigos(error: Exception) -> list[int]:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return sorted({codigo for codigo, _ in error.recipients.values()})
    return [error.smtp_code] if isinstance(error, smtplib.SMTPResponseException) else []


def _es_pasajero(error: Exception) -> bool:
    return isinstance(error, smtplib.SMTPServerDisconnected) or any(codigo < 500 for codigo in _codigos(error))


def _causa(error: Exception) -> str:
    """Only the code of the server's reply, whose text may quote an address."""
    match error:
        case smtplib.SMTPRecipientsRefused():
            return f"El servidor rechaza al destinatario (código {', '.join(map(str, _codigos(error)))})."
        case SinConfirmar():
            return "El servidor no confirmó si lo había recibido, y no se le envía otra vez."
        case smtplib.SMTPAuthenticationError():
            return "El servidor rechaza el usuario o la clave (RELEVO_SMTP_USUARIO, RELEVO_SMTP_CLAVE)."
        case smtplib.SMTPSenderRefused():
            return f"El servidor rechaza al remitente (RELEVO_REMITENTE, código {error.smtp_code})."
        case smtplib.SMTPResponseException():
            return f"El servidor lo rechaza (código {error.smtp_code})."
        case smtplib.SMTPNotSupportedError():
            return "El servidor no ofrece el cifrado (STARTTLS), o la identificación, que se le piden."
        case ssl.SSLCertVerificationError():
            return "Su certificado ha caducado, no es de ese nombre o no es de confianza (SSL_CERT_FILE)."
        case ssl.SSLError():
            return "No se ha podido cifrar la conexión."
        case ValueError():
            return "Una dirección o una clave no es válida."
    return "El servidor no contesta, o corta la conexión."
