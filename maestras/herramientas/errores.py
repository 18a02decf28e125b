import errno

_CAUSAS = {
    errno.ENOENT: "no existe",
    errno.EACCES: "no hay permiso",
    errno.EPERM: "no hay permiso",
    errno.EROFS: "el disco es de solo lectura",
    errno.ENOSPC: "el disco está lleno",
    errno.EDQUOT: "se ha agotado la cuota de disco",
    errno.EFBIG: "el fichero supera el tamaño que permite el sistema",
    errno.EISDIR: "es una carpeta",
    errno.ENOTDIR: "no es una carpeta",
    errno.EEXIST: "ya existe y no es lo esperado",
    errno.EXDEV: "el buzón entero debe estar en un mismo sistema de ficheros",
}


class ErrorDeNegocio(Exception):
    """Something was refused. The text is a Spanish sentence for the user that names the cause."""


class FaltaDato(ErrorDeNegocio):
    """A check or a message needs a fact that nobody has given. It is never made up."""


def causa_del_sistema(error: OSError) -> str:
    causa = _CAUSAS.get(error.errno or 0) or error.strerror or str(error)
    return f"No se puede usar {error.filename}: {causa}." if error.filename else f"Error del sistema: {causa}."
