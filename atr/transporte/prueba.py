"""Try a channel, with no message involved."""

import secrets
from contextlib import suppress

from atr.models import Canal
from atr.nucleo import silencio
from atr.transporte import estado
from atr.transporte.errores import Denegado
from atr.transporte.pendientes import por_entregar
from maestras.herramientas.errores import ErrorDeNegocio


def probar(canal: Canal) -> str:
    """Say what was found, or raise with the cause. A success ends the channel's failure, and its back-off."""
    from atr.transporte import recogida, sftp, solapes

    if canal.pk in silencio.canales_callados():
        raise ErrorDeNegocio(f"El canal «{canal}» no se prueba. {estado.CALLADO}")
    try:
        with sftp.abrir(canal) as sesion:
            listado = [uno for uno in sesion.listar(canal.recoger) if uno.nombre not in (b".", b"..")]
            sesion.exigir_carpeta(canal.dejar)
            # Both names are temporary ones, so that no recipient takes it.
            nombres = [f".relevo-prueba-{secrets.token_hex(4)}.part".encode() for _ in range(2)]
            try:
                sesion.subir(canal.dejar, nombres[0], b"Prueba de Relevo. Se puede borrar.\n")
                sesion.renombrar(canal.dejar, *nombres)
            except Denegado:
                with suppress(Denegado):
                    sesion.borrar(canal.dejar, nombres[0])
                raise
            # Delivering never needs to delete.
            with suppress(Denegado):
                sesion.borrar(canal.dejar, nombres[1])
            if solape := solapes.buscar(sesion, canal):
                raise ErrorDeNegocio(solape)
    except ErrorDeNegocio as error:
        raise ErrorDeNegocio(f"El canal «{canal}» no funciona. {error}") from None
    estado.dar_por_reparado(canal)
    esperan = len(recogida.por_recoger(listado))
    otros = f" No se recogen (subcarpetas, enlaces, nombres ocultos o temporales): {len(listado) - esperan}."
    return (
        f"El canal «{canal}» funciona{'' if canal.activo else ', pero está en pausa'}. "
        f"Ficheros por recoger: {esperan}. Ficheros por entregar: {len(por_entregar(canal))}."
        f"{otros if len(listado) > esperan else ''}"
    )
