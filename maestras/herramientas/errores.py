import errno

_CAUSAS = {
    errno.ENOENT: "no existe",
    errno.EACCES: "no hay permiso",
    errno.EPERM: "no hay permiso",
    errno.EROFS: "el disco es de solo lectura",
    errno.ENOSPC: "el disco está lleno",
    errno.EDQUOT: "se ha agotado la cuota de disco",
    errno.EFBIG: "el fichero supera el tamaño que permite el sistema",
    errno.EMFILE: "hay demasiados ficheros abiertos",
    errno.ENFILE: "hay demasiados ficheros abiertos",
    errno.ENOMEM: "no hay memoria",
    errno.EIO: "el disco ha fallado",
    errno.EISDIR: "es una carpeta",
    errno.ENOTDIR: "no es una carpeta",
    errno.EEXIST: "ya existe y no es lo esperado",
    errno.EXDEV: "el buzón entero debe estar en un mismo sistema de ficheros",
}


class ErrorDeNegocio(Exception):
    """Something was refused. The text is a Spanish sentence for the user that names the cause.

    Code tells errors apart by `codigo`, the class's name unless one is given, and never by the text.
    `campo` is the field or column to blame, if there is one.
    """

    def __init__(self, texto: str, *, codigo: str = "", campo: str = "") -> None:
        super().__init__(texto)
        self.codigo = codigo or type(self).__name__
        self.campo = campo


class FaltaDato(ErrorDeNegocio):
    """A check or a message needs a fact that nobody has given. It is never made up."""


class FalloDeLaMaquina(ErrorDeNegocio):
    """The input may be fine: once the machine or the installation is mended, it can be read again."""


def es_de_la_maquina(error: Exception) -> bool:
    """Readers raise almost anything on damaged bytes, so it is the machine's faults that are listed."""
    if isinstance(error, OSError):
        # These two come of seeking to where a damaged archive points.
        return error.errno not in (errno.EINVAL, errno.EOVERFLOW)
    return isinstance(error, MemoryError | FalloDeLaMaquina)


def causa_de_la_maquina(error: Exception) -> str:
    if isinstance(error, OSError):
        return causa_del_sistema(error)
    return "Error del sistema: no hay memoria." if isinstance(error, MemoryError) else str(error)


def causa_del_sistema(error: OSError) -> str:
    causa = _CAUSAS.get(error.errno or 0) or error.strerror or str(error)
    return f"No se puede usar {error.filename}: {causa}." if error.filename else f"Error del sistema: {causa}."
