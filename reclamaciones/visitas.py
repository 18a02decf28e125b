"""A claim's visit is booked as any other, and goes hand in hand with a pending action."""

from typing import Any

from atr.models import Evento, Visita
from atr.nucleo.acciones import escuchar, frases
from atr.nucleo.avisos_al_consumidor import Destinatario
from atr.nucleo.proceso import Tramite
from atr.visitas import citas, reglas
from maestras.herramientas.valores import mismo_documento
from maestras.models.direcciones import Direccion
from reclamaciones.flujo import EN_TRAMITE, Reclamacion
from reclamaciones.models import AccionPendiente
from reclamaciones.rd import RD

VISITA = AccionPendiente.Tipo.VISITA


def _a_quien_avisar(s: Reclamacion) -> Destinatario | None:
    """Whoever claims. None is the holder, as the register has them."""
    if isinstance(s, RD):
        return s.caso.destinatario()
    cliente, contrato = s.caso.cliente(), s.suministro.contrato
    if cliente is None or (contrato and mismo_documento(cliente.documento, contrato.titular_documento)):
        return None
    return Destinatario(str(cliente), cliente.correo, cliente.telefono.partition(",")[0], Direccion())


reglas.OTRAS.append(reglas.OtraVisita(lambda s: isinstance(s, Reclamacion) and s.estado in EN_TRAMITE, _a_quien_avisar))


@escuchar
def tras_un_paso(s: Any, t: Tramite, evento: Evento) -> None:
    if not isinstance(s, Reclamacion):
        return
    if evento.accion == "citar":
        if suya := _pendiente(s):
            s.caso.acciones().filter(pk=suya.pk).update(fecha=s.fecha_visita)
        else:
            s.anotar_accion(t, texto="Visitar el punto.", tipo=VISITA.value, fecha=s.fecha_visita)
    elif evento.accion == "anotar_visita" and (evento.valores or {}).get("resultado") == Visita.Resultado.HECHA:
        evento.detalle = frases(evento.detalle, s.completar_la_de(t, VISITA))
    elif s.fecha_visita and evento.accion.endswith("_accion") and not _pendiente(s):
        if evento.accion == "completar_accion" and s.fecha_visita <= t.hoy:
            citas.terminar(s, t, Visita.Resultado.HECHA)
        else:
            t.anotar(s, "anular_visita", "Visita anulada", citas.anular(s, t, "Ya no hay ninguna pendiente."))


def _pendiente(s: Reclamacion) -> AccionPendiente | None:
    return next((una for una in s.caso.acciones_por_completar() if una.tipo == VISITA), None)
