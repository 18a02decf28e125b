"""What the end of an electricity contract, or its cut, does and says: B1 and B2 share it."""

from dataclasses import replace
from datetime import date

from atr.formatos.datos import Datos
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad import del_registro
from atr.procesos.electricidad.del_registro import Activacion
from maestras.herramientas.errores import FaltaDato
from maestras.models import Contrato, EstadoPunto
from maestras.registro.aplicacion import Efecto


def efecto(s: Proceso, fecha: date, **del_punto: object) -> Efecto:
    """It also gives the contract a code if it has none, and the point the start that would be lost with it."""
    if (alta := s.suministro.fecha_alta_pm or s.contrato.desde) is None:
        raise FaltaDato("No consta desde cuándo existe el punto de medida (fecha_alta_pm o contrato_desde).")
    return Efecto(fecha=fecha, punto={"fecha_alta_pm": alta, **del_punto}, codigo_si_falta=s.codigo)


def efecto_de_baja(s: Proceso, t: Tramite, fecha: date) -> Efecto:
    return replace(efecto(s, fecha, estado=EstadoPunto.BAJA.value, con_impago=False), fin_del_contrato=True)


def aplicar(s: Proceso, t: Tramite, efecto: Efecto) -> Activacion:
    """For an activation in which no meter is touched."""
    contrato = s.contrato
    t.aplicar(s, efecto)
    return Activacion(s.identificador, s.suministro, t.distribuidora, efecto.fecha, contrato, contrato.tarifa)


def contrato_y_medida(hecha: Activacion, contrato: Contrato, movimiento: str) -> Datos:
    return {
        "Contrato": del_registro.identificacion(contrato),
        "PuntosDeMedida": del_registro.puntos_de_medida(hecha, contrato, movimiento),
    }
