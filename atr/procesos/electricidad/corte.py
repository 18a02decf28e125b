"""A cut's life: the point is suspended, and then reconnected or, after two months, left with no contract."""

from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from atr.flujos import prioridad
from atr.flujos.cese import MESES_DE_CORTE, Cese
from atr.flujos.reconexion import cobrar_la_reconexion
from atr.models import Estado, Plazo
from atr.nucleo import formularios
from atr.nucleo.acciones import frases
from atr.nucleo.fechas import dia
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad import fin_del_contrato
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import EstadoPunto
from maestras.registro.aplicacion import Efecto

# RD 88/2026 art. 51.2.
PLAZO_DE_RECONEXION = timedelta(days=1)
AVISO_DE_CUADRILLA = (
    "La deuda se ha pagado cuando la cuadrilla ya tenía la orden de corte. Avísela: si ya ha cortado, debe reconectar."
)
AVISO_DE_DESFASE = "El punto ya no consta como suspendido por impago: corrija sus datos, o rechace el corte en campo."


class Reconectar(formularios.Activar):
    def adaptar(self) -> None:
        self.fields["fecha"].label = "Fecha de la reconexión"


def efecto(s: Cese, t: Tramite, fecha: date) -> Efecto:
    estado = {"con_impago": True} if s.suministro.cortado else {"estado": EstadoPunto.SUSPENDIDO_IMPAGO.value}
    return fin_del_contrato.efecto(s, fecha, **estado)


def revisar_avisos(s: Cese, t: Tramite) -> None:
    s.avisar_si(t, AVISO_DE_DESFASE, s.estado == Estado.CORTADA and not s.suministro.suspendido)


def exigir_que_haya_durado(s: Cese, t: Tramite, fecha: date) -> None:
    primero = (s.fecha_fin or t.hoy) + relativedelta(months=MESES_DE_CORTE)
    if fecha > t.hoy:
        raise ErrorDeNegocio(f"La fecha de la baja ({dia(fecha)}) no puede ser futura.")
    if fecha < primero:
        raise ErrorDeNegocio(f"El corte debe durar dos meses antes de la baja: se cumplen el {dia(primero)}.")
    if not s.suministro.suspendido:
        raise ErrorDeNegocio(AVISO_DE_DESFASE)


def anotar_el_pago(s: Cese, t: Tramite) -> None:
    """The debt that is paid is also that of any baja for non-payment in progress."""
    for otra in prioridad.concurrentes(t, s):
        if isinstance(otra, Cese) and otra.es_por_impago and not otra.solo_suspende:
            otra.pagada = True


def ordenar_la_reconexion(s: Cese, t: Tramite, desde: date) -> None:
    s.reconecta, s.aviso = True, ""
    s.fecha_prevista, s.fecha_comprometida = t.hoy, desde + PLAZO_DE_RECONEXION


def reconectar(s: Cese, t: Tramite, fecha: date) -> str:
    """Free of charge if the cut should not have been made."""
    punto, primero = s.suministro, s.fecha_fin or s.fecha_recepcion
    if not primero <= fecha <= t.hoy:
        raise ErrorDeNegocio(f"La reconexión ({dia(fecha)}) no puede ser futura, ni anterior al {dia(primero)}.")
    if not punto.suspendido:
        return "El punto no constaba como suspendido."
    estado = {"con_impago": False} if punto.cortado else {"estado": EstadoPunto.EN_SERVICIO.value}
    t.aplicar(s, Efecto(fecha=fecha, punto=estado))
    cargo = "Sin cargo" if s.motivo else cobrar_la_reconexion(t, s, fecha)
    return frases(f"El {dia(fecha)}", cargo, "Sigue cortado por la distribuidora" if punto.cortado else "")


def plazos(s: Cese) -> dict[Plazo, date]:
    if s.estado == Estado.POR_RECONECTAR and s.fecha_comprometida:
        return {Plazo.RECONEXION: s.fecha_comprometida}
    if s.estado in (Estado.CORTADA, Estado.ACTIVADA) and s.limite_notificacion and not s.fecha_notificacion:
        return {Plazo.NOTIFICACION: s.limite_notificacion}
    return {}
