"""The checks on what a C2 or an M1 changes."""

from atr.nucleo.comprobaciones import Fallo, Veredicto, regla
from atr.nucleo.proceso import Tramite
from atr.procesos.electricidad import reglas
from atr.procesos.electricidad.en_vigor import SobreUnContrato
from atr.procesos.electricidad.pedido import FIN_DEL_CONTRATO, PERIODICIDAD
from atr.procesos.electricidad.reglas import con_contrato
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.valores import clave_de_busqueda


@regla("Un cambio administrativo dice de qué tipo es")
def trae_su_clase(s: SobreUnContrato, t: Tramite) -> Veredicto:
    return bool(s.pedido.clase_administrativa) if s.pedido.es_administrativa else None


@con_contrato
@regla("El nuevo titular no es el actual")
def otro_titular(s: SobreUnContrato, t: Tramite) -> Veredicto:
    return not reglas.es_el_titular(s) if s.pedido.cambia_de_titular else None


@con_contrato
@regla("Una corrección no cambia a la vez el documento y el nombre")
def corrige_una_sola_cosa(s: SobreUnContrato, t: Tramite) -> Veredicto:
    if not s.pedido.corrige_al_titular:
        return None
    if reglas.es_el_titular(s):
        return True
    # With another document, only the name tells a correction from somebody else.
    if not (nombre := clave_de_busqueda(s.contrato.titular)):
        raise FaltaDato("No consta el nombre del titular del punto (titular_nombre, titular_apellido1).")
    return nombre == clave_de_busqueda(" ".join(s.pedido.nombre))


@regla("Trae los datos del cambio que pide")
def trae_lo_que_cambia(s: SobreUnContrato, t: Tramite) -> Veredicto:
    pedido = s.pedido
    if pedido.es_tecnica and not pedido.contrato:
        return Fallo("Contrato")
    if pedido.clase_administrativa == PERIODICIDAD and not pedido.periodicidad:
        return Fallo("PeriodicidadFacturacion")
    if pedido.clase_administrativa == FIN_DEL_CONTRATO and not pedido.fecha_finalizacion:
        return Fallo("FechaFinalizacion")
    return True


@con_contrato
@regla("La tensión que pide no es la que ya tiene el punto")
def otra_tension(s: SobreUnContrato, t: Tramite) -> Veredicto:
    return s.cambios.tension if s.pedido.pide_otra_tension else None


COMPROBACIONES = (
    ("56", trae_su_clase),
    ("55", otro_titular),
    ("G1", corrige_una_sola_cosa),
    ("85", trae_lo_que_cambia),
    *reglas.DE_LAS_CONDICIONES,
    ("D4", otra_tension),
)
