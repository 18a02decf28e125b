"""A compensation, from the closure that grants it to its payment."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from atr.models import Estado
from atr.nucleo.acciones import Accion, Condicion, anadir_accion, frases
from atr.nucleo.fechas import dia
from atr.nucleo.permisos import RECLAMACIONES
from atr.nucleo.proceso import Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from reclamaciones import formularios
from reclamaciones.cierre import PAGO_ADELANTADO, euros, exigir_dia_de_pago
from reclamaciones.flujo import EN_TRAMITE, Reclamacion
from reclamaciones.models import SIN_PAGAR, AccionPendiente, Resolucion

_COLUMNAS = {"id": 26, "cups": 24, "titular_documento": 18, "importe": 12, "iban": 28, "cierre": 12, "pagada": 18}
_COLUMNAS |= {"nombre": 32}


def compensaciones(*, pendientes: bool) -> QuerySet[Resolucion]:
    """In the order of their closures."""
    consulta = Resolucion.objects.filter(SIN_PAGAR) if pendientes else Resolucion.objects.filter(importe__gt=0)
    return consulta.select_related("solicitud").defer("solicitud__datos", "texto").order_by("pk")


def hoja_de_compensaciones(*, pendientes: bool) -> Hoja:
    filas = (
        (s.identificador, s.cups, una.documento, una.importe, una.iban, s.fecha_fin, pago, una.nombre)
        for una in compensaciones(pendientes=pendientes).iterator(500)
        for s, pago in [(una.solicitud, una.pagada_el or una.pago or None)]
    )
    return Hoja("Compensaciones", _COLUMNAS, filas)


def _esta_pagada(s: Any) -> bool | None:
    """None if it can have no payment. One in progress may be paid before it closes."""
    if not isinstance(s, Reclamacion):
        return None
    if s.estado in EN_TRAMITE:
        return s.ya_pagada
    una = getattr(s, "resolucion", None) if s.estado == Estado.CERRADA else None
    return bool(una.pago) if una and una.importe else None


@anadir_accion(
    "Pago anotado",
    Accion("Anotar el pago", RECLAMACIONES, formularios.AnotarPago, "Cuando la compensación ya se ha abonado."),
    si=Condicion(lambda s: _esta_pagada(s) is False, "no tiene ninguna compensación por pagar"),
)
def anotar_pago(s: Reclamacion, t: Tramite, *, fecha: date, importe: Decimal | None = None) -> str:
    exigir_dia_de_pago(s.caso, fecha, t.hoy, campo="fecha")
    if s.anulacion_id:
        raise ErrorDeNegocio("Tiene una anulación pendiente. Si la compensación ya se pagó, deniéguela antes.")
    if s.abierta:
        s.expediente = s.expediente | {PAGO_ADELANTADO: {"fecha": fecha.isoformat(), "importe": str(importe or "")}}
        hecha = s.completar_la_de(t, AccionPendiente.Tipo.PAGO)
        return frases(f"Abonados {euros(importe)} el {dia(fecha)}" if importe else f"Abonada el {dia(fecha)}", hecha)
    resolucion = s.resolucion
    assert resolucion.importe
    if importe not in (None, resolucion.importe):
        raise ErrorDeNegocio(f"La compensación es de {euros(resolucion.importe)}.", campo="importe")
    resolucion.pagada_el = fecha
    resolucion.save(update_fields=["pagada_el"])
    return f"Abonados {euros(resolucion.importe)} el {dia(fecha)}."


@anadir_accion(
    "Pago deshecho",
    Accion(
        "Deshacer el pago", RECLAMACIONES, formularios.DeshacerPago, "Si se anotó por error, o el banco lo devolvió."
    ),
    si=Condicion(lambda s: _esta_pagada(s) is True, "no tiene ningún pago anotado"),
)
def deshacer_pago(s: Reclamacion, t: Tramite, *, texto: str, iban: str = "") -> str:
    if s.abierta:
        if iban:
            raise ErrorDeNegocio("La reclamación sigue abierta: indique la cuenta al cerrarla.", campo="iban")
        s.expediente = {clave: valor for clave, valor in s.expediente.items() if clave != PAGO_ADELANTADO}
    else:
        una = s.resolucion
        una.pagada_el, una.pagada_sin_fecha, una.iban = None, False, iban or una.iban
        una.save(update_fields=["pagada_el", "pagada_sin_fecha", "iban"])
    return frases(texto, f"Se pagará en la cuenta {iban}" if iban else "")


@anadir_accion(
    "Cuenta corregida",
    Accion("Corregir la cuenta", RECLAMACIONES, formularios.CorregirIban, "Si ya se exportó, avise a quien paga."),
    si=Condicion(lambda s: _esta_pagada(s) is False and not s.abierta, "no se cerró con una compensación por pagar"),
)
def corregir_iban(s: Reclamacion, t: Tramite, *, iban: str, texto: str) -> str:
    s.resolucion.iban = iban
    s.resolucion.save(update_fields=["iban"])
    return frases(texto, f"Se pagará en la cuenta {iban}")
