"""What a row says comes next. It goes by the request's own columns, and by a few queries for the whole page."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from atr.flujos.activacion import Activable
from atr.flujos.anulacion import Anulacion
from atr.flujos.campo import ConCampo
from atr.models import Espera, Estado, Incidencia
from atr.nucleo import permisos
from atr.nucleo.fechas import dia
from maestras.tablas.codigos import Codigos


class Atajo(str):
    """A next step that is one action, so that the row can open its form."""

    accion: str
    permiso: str

    @classmethod
    def a(cls, accion: str, texto: str, permiso: str = permisos.ACTIVAR) -> "Atajo":
        atajo = cls(texto)
        atajo.accion, atajo.permiso = accion, permiso
        return atajo


# An application with processes of its own may say it better: (the page's rows, today), to set `siguiente_paso`.
RESUELVEN: list[Callable[[Sequence[Any], date], None]] = []
_POR_ESTADO: dict[str, str] = {
    Estado.RECIBIDA: "Aceptar o rechazar",
    Estado.PARALIZADA: "Esperar al cambio que la paraliza",
    Estado.PENDIENTE_INFORMACION: "Esperar al comercializador",
    Estado.CORTADA: "Esperar el pago, o dar de baja",
    Estado.POR_RECONECTAR: Atajo.a("reconectar", "Reconectar"),
}


def anotar(solicitudes: Sequence[Any], hoy: date) -> None:
    """Give each its `siguiente_paso`, and its `incidencia` if one is open."""
    en_incidencia = [s.pk for s in solicitudes if s.estado == Estado.EN_INCIDENCIA]
    abiertas = {
        una.solicitud_id: una for una in Incidencia.objects.filter(solicitud__in=en_incidencia, terminada_el=None)
    }
    for s in solicitudes:
        s.incidencia = abiertas.get(s.pk)
        s.siguiente_paso = _siguiente(s, hoy)
    for resolver in RESUELVEN:
        resolver(solicitudes, hoy)


def _siguiente(s: Any, hoy: date) -> str:
    if not s.abierta:
        return "Enviar la activación" if s.vence else ""
    if isinstance(s, Anulacion):
        return "Aprobar o denegar"
    if s.anulacion_id:
        return "Resolver su anulación"
    if s.estado == Estado.PENDIENTE_INFORMACION and s.limite_espera and s.limite_espera < hoy:
        return "Cerrar, o seguir esperando"
    if s.estado in _POR_ESTADO:
        return _POR_ESTADO[s.estado]
    if not issubclass(type(s), Activable):
        return _visita(s, hoy) or "Resolver"
    if s.retenciones:
        return "Retenida: autorizar o esperar"
    if s.espera_a_id:
        return "Esperar al traspaso"
    if s.incidencia and s.incidencia.estado == Incidencia.Situacion.RESPONDIDA:
        return Atajo.a("cerrar_incidencia", "Cerrar la incidencia", permisos.CAMPO)
    return _visita(s, hoy) or ("Esperar al comercializador" if s.incidencia else _para_activarla(s, hoy))


def _visita(s: Any, hoy: date) -> str:
    if not s.fecha_visita:
        return ""
    return f"{'Visita el' if s.fecha_visita >= hoy else 'Anotar la visita del'} {dia(s.fecha_visita)}"


def _para_activarla(s: Activable, hoy: date) -> str:
    if s.visita_fallida:
        return Atajo.a("citar", "Volver a citar la visita")
    if s.estado == Estado.EN_CAMPO:
        return Atajo.a("activar", "Anotar el resultado")
    if s.intentar_el and not s.espera:
        return f"Se activa sola el {dia(max(s.intentar_el, hoy))}"
    por_naturaleza = isinstance(s, ConCampo) and not s.ACTIVA_SOLA and s.tipo not in s.TIPOS_SIN_VISITA
    desde = (
        f" desde el {dia(s.fecha_prevista)}"
        if s.fecha_prevista and s.fecha_prevista > hoy and not s.adelantable
        else ""
    )
    if por_naturaleza or s.espera in (Espera.CAMPO, Espera.RECONEXION):
        return Atajo.a("citar", f"Citar la visita{desde}")
    verbo = s.palabras.verbo or "Activar"
    return f"{verbo}{desde}" if desde else Atajo.a("activar", verbo)


def operacion(s: Any, codigos: Codigos) -> str:
    """What is asked, in words alone."""
    tipo = s.rotulo_de_tipo(codigos).removeprefix(f"{s.tipo} · ")
    if tipo.startswith(f"{s.titulo} "):
        return str(tipo)
    return f"{s.titulo}: {tipo}" if tipo else str(s.titulo)


def trabajos(s: Any, hoy: date) -> str:
    """Whether its work has begun, for whoever decides on its annulment."""
    if s.trabajos_iniciados:
        return "Trabajos iniciados"
    if s.fecha_visita:
        return f"Sin iniciar, con visita el {dia(s.fecha_visita)}"
    su_dia = s.abierta and s.fecha_prevista and s.fecha_prevista <= hoy
    if su_dia and isinstance(s, Activable) and s.quita_el_suministro:
        return "No consta que empezaran, pero ya es su día: pregunte a la cuadrilla"
    return "Trabajos sin iniciar"


def su_fecha(s: Any) -> str:
    return f"prevista el {dia(s.fecha_prevista)}" if s.fecha_prevista else f"recibida el {dia(s.fecha_recepcion)}"
