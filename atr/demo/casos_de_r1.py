"""The demo's electricity claims."""

from datetime import timedelta
from functools import partial
from io import BytesIO

from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from atr.demo.mensajes import Remitente
from atr.demo.mesa import Caso, Mesa
from maestras.importacion.lecturas import importar_lecturas

MESES_LEIDOS = 6


def _con_lecturas(m: Mesa) -> tuple[int, Remitente]:
    """A household in service, and its retailer."""
    punto, vigente = m.libre(gas=False)
    m.cambiar_punto(datos.cliente_electrico(punto, vigente.codigo))
    filas = [
        {"cups": datos.cups(punto), "fecha": m.hoy - timedelta(days=30 * (MESES_LEIDOS - mes))}
        | {f"lectura_p{periodo}": 1000 * periodo + mes * (60 + 25 * periodo) for periodo in (1, 2, 3)}
        for mes in range(MESES_LEIDOS)
    ]
    importar_lecturas(BytesIO(datos.tabla(filas)), nombre="lecturas.csv", actor="demo", hoy=m.hoy, al_rechazar=print)
    return punto, vigente


def reclamacion_electrica(m: Mesa, *, curso: str = "directa") -> Caso:
    (punto, vigente), ref = _con_lecturas(m), m.referencia()
    solicitud = vigente.id("R1", ref)
    hacer = partial(m.hacer, "reclamaciones", solicitud)
    yield m.enviar(r1.reclamacion(vigente, ref, punto))
    m.asignar(solicitud, "reclamaciones")
    yield m.en(1)
    if curso == "anulada":
        yield m.enviar(r1.anulacion(vigente, ref, punto))
        m.hacer("supervision", solicitud, "aprobar_anulacion")
    elif curso == "directa":
        yield m.en(2, 4)
        foto = {"documento_url": f"https://example.org/lecturas/{ref}.jpg", "documento_tipo": "05"}
        hacer("cerrar", resultado="02", texto="Se facturó la lectura que envió el contador.", **foto)
    else:
        hacer("solicitar_retipificacion", subtipo="036", texto="Para refacturar hacen falta la lectura y su fecha.")
        yield m.en(2, 3)
        lectura = {"Integrador": "AE", "CodigoPeriodoDH": "91", "LecturaPropuesta": "0000001440.00"}
        aportado = r1.para_retipificar(FechaLectura=m.hoy, LecturasAportadas={"LecturaAportada": lectura})
        yield m.enviar(r1.informacion(vigente, ref, punto, **aportado))
        hacer("retipificar", subtipo="036")
        yield m.en(1, 2)
        hacer("cerrar", resultado="01", texto="Emitida la factura rectificativa.", importe="11,20")
