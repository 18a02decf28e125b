"""What a channel can fail with. The texts are Relevo's own: none quotes a secret, or what a server said."""

from maestras.herramientas.errores import ErrorDeNegocio


class SinConexion(ErrorDeNegocio):
    """The session is over, and whether its last operation took effect is unknown."""


class Denegado(ErrorDeNegocio):
    """The server answered that it did not do it. The session goes on."""


class NoExiste(Denegado):
    pass
