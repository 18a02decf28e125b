"""Giving the supply back after a cut, and the fee for it."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from atr.flujos import agenda
from atr.models import CargoReconexion, Estado
from atr.nucleo import avisos, formularios, permisos
from atr.nucleo.acciones import Accion, frases
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas import reloj
from maestras.models import DerechoReconexion, EstadoPunto
from maestras.registro.aplicacion import Efecto
from maestras.registro.movimientos import euros


class Reconectar(formularios.Activar):
    def adaptar(self) -> None:
        self.fields["fecha"].label = "Fecha de la reconexión"


RECONECTAR = Accion("Reconectar", permisos.ACTIVAR, Reconectar, "El punto vuelve a estar en servicio.", "principal")


# The order. `s` is a `Cese`.


def pendiente(s: Any, t: Tramite) -> Any:
    """The request that is to end its point's suspension, if there is one."""
    return next((otra for otra in t.en_curso(s) if _levanta_la_suspension(otra, t)), None)


def _levanta_la_suspension(s: Any, t: Tramite) -> bool:
    if s.estado == Estado.POR_RECONECTAR:
        return not _es_de_un_cierre(s, t)
    return bool(s.fecha_aceptacion and getattr(s, "acredita_el_pago", False))


def _es_de_un_cierre(s: Any, t: Any) -> bool:
    return s.vinculada_id is not None and not t.solicitud(s.vinculada_id).es_por_impago


def con_deuda(s: Proceso, t: Tramite) -> bool:
    """Whether its point is suspended for a debt that stands. One that only waits for its reconnection has none."""
    return s.suministro.suspendido and pendiente(s, t) is None


def es_gratuita(s: Any) -> bool:
    """Whether its cut should not have been made: staff rejected it, or recorded it on another request."""
    return bool(s.motivo or s.vinculada_id)


def ordenar(s: Any, t: Tramite, ordenada_el: date) -> None:
    s.reconecta, s.fecha_prevista, s.fecha_comprometida = True, t.hoy, ordenada_el + s.PLAZOS.reconectar
    avisos.retirar_todos(s)


def _sigue_sin_reconectar(s: Any, t: Tramite) -> bool:
    """A closure and a suspension each end by their own reconnection."""
    return bool(s.suministro.cortado if _es_de_un_cierre(s, t) else s.suministro.suspendido)


def sobra_tras(s: Any, t: Tramite, activada: Proceso) -> bool:
    """One that did not know of the cut has reconnected nothing, and so the order stands."""
    return not s.suministro.contratado or (activada.reconecta and not _sigue_sin_reconectar(s, t))


def _primer_dia(s: Any) -> tuple[date, str]:
    corte = (s.fecha_fin or s.fecha_minima or s.fecha_recepcion, "corte")
    if es_gratuita(s) or s.fecha_comprometida is None:
        return corte
    pago = (s.fecha_comprometida - s.PLAZOS.reconectar, "pago")
    return max(corte, pago) if s.fecha_fin else pago


def realizar(s: Any, t: Tramite, fecha: date | None) -> str:
    punto, fecha, (primero, que) = s.suministro, fecha or t.hoy, _primer_dia(s)
    if not primero <= fecha <= t.hoy:
        raise agenda.fecha_no_valida(
            f"La reconexión ({dia(fecha)}) no puede ser futura, ni anterior al {dia(primero)}, día del {que}."
        )
    cerrado = _es_de_un_cierre(s, t)
    if not _sigue_sin_reconectar(s, t):
        return f"El punto no constaba como {'cortado' if cerrado else 'suspendido'}."
    if cerrado and punto.suspendido:
        estado = EstadoPunto.SUSPENDIDO_IMPAGO
    else:
        estado = EstadoPunto.CORTADO if punto.cortado and not cerrado else EstadoPunto.EN_SERVICIO
    t.aplicar(s, Efecto(fecha=fecha, punto={"estado": estado.value, "con_impago": False}))
    cargo = "Sin cargo" if es_gratuita(s) else cobrar_la_reconexion(t, s, fecha)
    sigue = "Sigue cortado por la distribuidora" if punto.cortado else "Sigue suspendido" if punto.suspendido else ""
    return frases(f"El {dia(fecha)}", cargo, sigue)


# The fee


def cobrar_al_entrante(t: Tramite, cambio: Proceso, fecha: date) -> str:
    """A switch that reconnects its point pays for it, unless the reconnection was already due."""
    if debida := pendiente(cambio, t):
        return f"Punto reconectado, sin cargo a {cambio.agente}: ya lo pedía {debida}"
    return cobrar_la_reconexion(t, cambio, fecha)


def cobrar_la_reconexion(t: Tramite, solicitud: Proceso, fecha: date) -> str:
    """Record it against the request's retailer, and return its line for the history."""
    importe = _importe(t.tabla(_derechos), solicitud.SECTOR, fecha)
    t.borrador.anadir(CargoReconexion(solicitud_id=solicitud.pk, agente=solicitud.agente, fecha=fecha, importe=importe))
    cuanto = "sin importe en la tabla de derechos" if importe is None else euros(importe)
    return f"Punto reconectado, con cargo a {solicitud.agente} ({cuanto})"


def sin_importe() -> QuerySet[CargoReconexion]:
    return CargoReconexion.objects.filter(importe=None)


def valorar_las_pendientes(**senal: Any) -> list[date]:
    """Give its amount to each reconnection that was made before the table had one. Return their days, in order."""
    derechos, valoradas = _derechos(), []
    for pk, sector, fecha in list(sin_importe().order_by("fecha").values_list("pk", "agente__sector", "fecha")):
        if (importe := _importe(derechos, sector, fecha)) is not None:
            # Past its append-only manager: a blank is filled in, and no amount is ever replaced.
            CargoReconexion._base_manager.filter(pk=pk, importe=None).update(importe=importe, valorado_el=reloj.hoy())
            valoradas.append(fecha)
    return valoradas


def _importe(derechos: list[tuple[str, date, Decimal]], sector: str, fecha: date) -> Decimal | None:
    return next((importe for suyo, desde, importe in derechos if suyo in (sector, "") and desde <= fecha), None)


def _derechos() -> list[tuple[str, date, Decimal]]:
    """A sector's own come before those for both."""
    return list(DerechoReconexion.objects.order_by("-sector", "-desde").values_list("sector", "desde", "importe"))
