class ErrorDeNegocio(Exception):
    """Something was refused. The text is a Spanish sentence for the user that names the cause."""


class FaltaDato(ErrorDeNegocio):
    """A check or a message needs a fact that nobody has given. It is never made up."""
