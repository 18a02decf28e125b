"""The answers to the two messages that annul a gas request."""

from collections.abc import Sequence

from atr.flujos.anulacion import Anulacion
from atr.formatos.datos import Datos
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.proceso import Tramite
from atr.procesos.gas.comun.mensajes import ACEPTADA, RECHAZADA, causa, resultado

_DEL_OBJETIVO = ("operationtype", "claimtype", "claimsubtype", "nationality", "documenttype", "documentnum")


def aprobacion(s: Anulacion, t: Tramite, texto: str) -> None:
    s.enviar(t, "A2", _del_objetivo(s, t), resultado(t, ACEPTADA), extrainfo=texto)


def denegacion(s: Anulacion, t: Tramite, motivos: Sequence[Motivo], texto: str) -> None:
    s.enviar(t, "A2", _del_objetivo(s, t), resultado(t, RECHAZADA), causa(s, t, motivos[0]), extrainfo=texto)


def _del_objetivo(s: Anulacion, t: Tramite) -> Datos:
    """What the annulment did not say of it."""
    if not s.vinculada_id:
        return {}
    objetivo = s.objetivo(t)
    suyos = {campo: objetivo.datos.get(campo) for campo in _DEL_OBJETIVO} | {"cups": objetivo.cups}
    return {campo: valor for campo, valor in suyos.items() if campo not in s.datos} | {"reqcodetoanul": objetivo.codigo}
