"""A subrogation takes effect when the last billing cycle closed (table 53), which is before it is carried out."""

from datetime import date, timedelta

from atr.flujos import agenda
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from atr.procesos.electricidad.comun import del_registro, terminos
from atr.procesos.electricidad.comun.pedido import SUBROGACION, pedido_de
from maestras.registro.posteriores import ultimo_cambio

# The longest cycle is of two months.
MAXIMO_HACIA_ATRAS = timedelta(days=62)


def es_retroactiva(s: Proceso, t: Tramite) -> bool:
    """Not one that sets the meter, nor one for a fixed date that is still to come."""
    pedido = pedido_de(s)
    if pedido.clase_administrativa != SUBROGACION or terminos.diferencias(s).tocan_la_medida:
        return False
    return (pedido.fecha.fecha or date.min) < t.hoy


def fecha_de_efecto(s: Proceso, t: Tramite) -> date | None:
    """The one that step 02 promises, if it is today or earlier."""
    if not es_retroactiva(s, t):
        return None
    inicio = s.pedido.fecha.fecha
    if inicio is None or inicio < s.fecha_recepcion:
        inicio = del_registro.ultima_lectura_real(s.suministro, t.hoy) + timedelta(days=1)
    efecto = max(inicio, ultimo_cambio(s.suministro, t.hoy - MAXIMO_HACIA_ATRAS))
    return efecto if efecto <= t.hoy else None


def exigir_su_fecha(s: Proceso, t: Tramite, fecha: date) -> None:
    """If the contract has changed since step 02, staff must give a later date than it promised."""
    if not (prometida := s.fecha_retroactiva):
        return
    if fecha < prometida:
        raise agenda.fecha_no_valida(f"No puede tener efecto antes del {dia(prometida)}, el día que se prometió.")
    if fecha < (cambio := ultimo_cambio(s.suministro, min(prometida, t.hoy - MAXIMO_HACIA_ATRAS))):
        raise agenda.fecha_no_valida(
            f"El punto o su contrato cambió el {dia(cambio)}, y la subrogación no puede tener efecto antes: "
            "actívela con ese día u otro posterior (fecha)."
        )
