"""The most power that an installation admits: the point's maximum, and the certificate that a request may bring."""

from datetime import date

from atr.formatos import datos as formato
from atr.formatos.datos import primero
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import Aviso, Revision
from atr.procesos.electricidad.comun import tarifas, terminos
from maestras.registro.potencias import MIN_VATIOS

# The block, its power and its last day, in low voltage and in high.
_CAMPOS = {
    False: ("DatosCie", "CIEPapel/PotenciaInstBT", "CIEPapel/FechaCaducidadCie"),
    True: ("DatosAPM", "PotenciaInstAT", "FechaCaducidadApm"),
}
# In `expediente`: the point's maximum when staff took the certificate for more.
_SUPERADA = "maxima_superada"


class Certificado:
    """That of the voltage which the request's tariff is for."""

    def __init__(self, s: Proceso) -> None:
        self.de_alta_tension = tarifas.es_de_alta_tension(terminos.tarifa(s))
        nombre, potencia, caducidad = _CAMPOS[self.de_alta_tension]
        bloque = primero(s.datos, f"DocTecnica/{nombre}")
        self.aportado = bloque is not None
        # An electronic one does not say its power, and a retailer that does not know it writes a zero.
        vatios = int(primero(bloque, potencia) or 0)
        self.potencia = vatios if vatios >= MIN_VATIOS else None
        fin = formato.fecha(primero(bloque, caducidad))
        self.caducado_el = fin if fin and fin < s.fecha_recepcion else None


def _supera_la_maxima(s: Proceso) -> bool:
    maxima = s.punto.potencia_maxima if s.punto else None
    return maxima is not None and max(terminos.potencias(s), default=0) > maxima and terminos.pide_condiciones(s)


def cabe_la_potencia(s: Proceso) -> bool | None:
    """In its own certificate, if it brings one, and else in the point's maximum."""
    if "DocTecnica" in s.datos and (propio := Certificado(s)).aportado:
        return None if propio.potencia is None else max(terminos.potencias(s)) <= propio.potencia
    return None if s.suministro.potencia_maxima is None else not _supera_la_maxima(s)


def _que_revisar(s: Proceso) -> str:
    propio = Certificado(s)
    causa = f"Pide más potencia que la máxima del punto, {s.suministro.potencia_maxima} W, y aporta un certificado"
    if propio.potencia is None:
        return f"{causa} que no dice la suya: consúltelo y, si la ampara, corrija la del punto antes de aceptarla."
    caducado = f", que caducó el {dia(propio.caducado_el)}" if propio.caducado_el else ""
    return f"{causa} de {propio.potencia} W{caducado}: si la acepta, esa será la máxima del punto al activarla."


POR_REVISAR = Revision(
    lambda s, t: "DocTecnica" in s.datos and _supera_la_maxima(s), Aviso("certificado", _que_revisar)
)


def anotar_si_amplia(s: Proceso, t: Tramite) -> None:
    if "DocTecnica" in s.datos and _supera_la_maxima(s) and Certificado(s).potencia:
        s.expediente = s.expediente | {_SUPERADA: s.suministro.potencia_maxima}


def potencia_admisible(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """A certificate that staff took covers the power, unless the maximum has been lowered since."""
    if not _supera_la_maxima(s):
        return None
    maxima = s.suministro.potencia_maxima
    if _SUPERADA in s.expediente and maxima >= s.expediente[_SUPERADA]:
        return None
    return (
        f"La potencia pedida, {max(terminos.potencias(s))} W, supera la máxima del punto, {maxima} W: corrija esta "
        f"(potencia_maxima), o rechace la solicitud en campo con {'A9' if Certificado(s).de_alta_tension else '14'}."
    )


def nueva_maxima(s: Proceso) -> int | None:
    """The certificate becomes the point's if staff took it for more, or if the point had none."""
    if "DocTecnica" not in s.datos or s.punto is None or not terminos.pide_condiciones(s):
        return None
    propio = Certificado(s)
    es_el_primero = s.punto.potencia_maxima is None and not propio.caducado_el
    return propio.potencia if es_el_primero or _supera_la_maxima(s) else None
