"""Django's SMTP backend, with TLS wherever the server offers it."""

import smtplib
from typing import Any

from django.core.mail.backends import smtp

# A server may look up the recipient, or scan the message, before it answers.
SEGUNDOS_POR_RESPUESTA = 60


class SinConfirmar(smtplib.SMTPServerDisconnected):
    """The server may have taken the message, and did not say."""


class _Conversacion(smtplib.SMTP):
    def data(self, msg: Any) -> tuple[int, bytes]:
        try:
            return super().data(msg)
        except smtplib.SMTPServerDisconnected as error:
            raise SinConfirmar from error


class _ConversacionCifrada(_Conversacion, smtplib.SMTP_SSL):
    pass


class Servidor(smtp.EmailBackend):
    """Django's uses STARTTLS always or never, and logs in either way. The certificate is checked as it does."""

    def __init__(self, **opciones: Any) -> None:
        super().__init__(**opciones)
        self._cuenta, self._exige_tls = (self.username, self.password), self.use_tls or bool(self.username)
        self.username, self.password, self.use_tls = "", "", False

    @property
    def connection_class(self) -> Any:
        return _ConversacionCifrada if self.use_ssl else _Conversacion

    def open(self) -> bool | None:
        if nueva := super().open():
            try:
                self._asegurar(self.connection)
            except BaseException:
                self._abandonar()
                raise
        return nueva

    def _asegurar(self, conexion: Any) -> None:
        conexion.ehlo_or_helo_if_needed()
        if not self.use_ssl and (self._exige_tls or conexion.has_extn("starttls")):
            # It raises if STARTTLS is not offered, is refused or fails.
            conexion.starttls(context=self.ssl_context)
        if all(self._cuenta):
            conexion.login(*self._cuenta)
        conexion.sock.settimeout(SEGUNDOS_POR_RESPUESTA)

    def _abandonar(self) -> None:
        """So that nothing can be sent down a connection that was not secured."""
        if self.connection:
            self.connection.close()
        self.connection = None
