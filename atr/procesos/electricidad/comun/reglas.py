"""The checks that several electricity processes make. One that has nothing to look at is skipped."""

from datetime import date
from itertools import pairwise

from atr.flujos import agenda, reglas
from atr.flujos.activacion import Activable
from atr.nucleo.comprobaciones import Fallo, Regla, Veredicto, regla
from atr.nucleo.proceso import Proceso, Tramite
from atr.procesos.electricidad.comun import autoconsumo, certificado, tarifas, terminos
from atr.procesos.electricidad.comun.pedido import FIN_DEL_CONTRATO, PERIODICIDAD, pedido_de
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.valores import clave_de_busqueda, documento_valido, mismo_documento


def con_contrato(una: Regla) -> Regla:
    """The same check, for a point that is ours and has a contract in force."""
    return Regla(una.titulo, lambda s, t: una.evaluar(s, t) if s.punto and s.punto.contratado else None)


# The parties


@regla("El comercializador no está en la lista de faltos de garantías")
def emisor_con_garantias(s: Proceso, t: Tramite) -> Veredicto:
    return not s.comercializador.sin_garantias


@regla(reglas.contrato_en_vigor.titulo)
def contrato_en_vigor(s: Proceso, t: Tramite) -> Veredicto:
    return s.punto.contratado if s.punto else None


emisor_es_el_vigente = con_contrato(reglas.emisor_es_el_vigente)
emisor_no_es_el_vigente = con_contrato(reglas.emisor_no_es_el_vigente)


@regla("El NIF o NIE del cliente es válido")
def cliente_valido(s: Proceso, t: Tramite) -> Veredicto:
    return documento_valido(pedido_de(s).tipo_de_documento, pedido_de(s).documento)


def es_el_titular(s: Proceso) -> bool:
    if not s.contrato.titular_documento:
        raise FaltaDato("No consta el documento del titular del punto (titular_documento).")
    return mismo_documento(pedido_de(s).documento, s.contrato.titular_documento)


@con_contrato
@regla("El documento es el del titular")
def documento_del_titular(s: Proceso, t: Tramite) -> Veredicto:
    return None if pedido_de(s).cambia_de_titular or pedido_de(s).corrige_al_titular else es_el_titular(s)


# The terms


@regla("Un contrato temporal termina después de empezar, y en un año como mucho")
def temporal_con_fin(s: Activable, t: Tramite) -> Veredicto:
    pedido, vigente = pedido_de(s), terminos.contrato_de_partida(s)
    tipo, fin = pedido.contrato.get("TipoContratoATR"), pedido.fecha_finalizacion
    if fin is None:
        sigue_igual = vigente is not None and vigente.tipo_contrato == tipo
        return False if tipo in tarifas.CONTRATOS_TEMPORALES and not sigue_igual else None
    inicio = agenda.prever(s, t).fecha if s.punto else t.hoy
    return fin > inicio and (tipo not in tarifas.CONTRATOS_TEMPORALES or _en_un_ano(inicio, fin))


def _en_un_ano(inicio: date, fin: date) -> bool:
    return (fin.year - 1, fin.month, fin.day) <= (inicio.year, inicio.month, inicio.day)


@regla("Un suministro de socorro, duplicado o de reserva dice cuál es su CUPS principal")
def trae_el_cups_principal(s: Proceso, t: Tramite) -> Veredicto:
    contrato, vigente = pedido_de(s).contrato, terminos.contrato_de_partida(s)
    if (tipo := contrato.get("TipoContratoATR")) not in tarifas.CONTRATOS_COMPLEMENTARIOS:
        return None
    conocido = vigente.cups_principal if vigente and vigente.tipo_contrato in ("", tipo) else ""
    principal = contrato.get("CUPSPrincipal") or conocido
    return principal[:20].upper() not in ("", s.cups) or Fallo("CUPSPrincipal")


def _si_pide_condiciones(una: Regla) -> Regla:
    """Terms that are already in force are not judged again."""
    return Regla(una.titulo, lambda s, t: una.evaluar(s, t) if terminos.pide_condiciones(s) else None)


@_si_pide_condiciones
@regla("Las potencias no bajan de un periodo al siguiente")
def potencias_crecientes(s: Proceso, t: Tramite) -> Veredicto:
    if terminos.tarifa(s) == tarifas.TARIFA_20TD:
        return None
    return all(una <= otra for una, otra in pairwise(terminos.potencias(s)))


@regla("La tarifa corresponde a la tensión")
def tarifa_de_su_tension(s: Proceso, t: Tramite) -> Veredicto:
    """A voltage may be asked for with no terms, and must then fit those in force."""
    tarifa = terminos.tarifa(s)
    solo_la_tension = pedido_de(s).tension and terminos.contrato_de_partida(s) and tarifa
    if s.punto and (solo_la_tension or terminos.pide_condiciones(s)):
        return terminos.es_alta_tension(s) == tarifas.es_de_alta_tension(tarifa)
    return None


@_si_pide_condiciones
@regla("La tarifa corresponde a las potencias, y hay una por periodo")
def tarifa_de_sus_potencias(s: Proceso, t: Tramite) -> Veredicto:
    periodos = pedido_de(s).periodos
    seguidos = periodos == list(range(1, len(periodos) + 1))
    return seguidos and tarifas.admite(terminos.tarifa(s), terminos.potencias(s))


@_si_pide_condiciones
@regla("En 2.0TD, cada potencia es normalizada o múltiplo de 100 W")
def potencias_contratables(s: Proceso, t: Tramite) -> Veredicto:
    if terminos.tarifa(s) != tarifas.TARIFA_20TD:
        return None
    return all(map(tarifas.es_contratable, terminos.potencias(s)))


def _cabe_la_potencia(s: Proceso, *, alta_tension: bool) -> Veredicto:
    if s.punto is None or terminos.es_alta_tension(s) != alta_tension:
        return None
    return certificado.cabe_la_potencia(s)


@_si_pide_condiciones
@regla("En baja tensión, la potencia no supera la de su certificado, o la máxima del punto")
def potencia_en_baja(s: Proceso, t: Tramite) -> Veredicto:
    return _cabe_la_potencia(s, alta_tension=False)


@_si_pide_condiciones
@regla("En alta tensión, la potencia no supera la de su certificado, o la máxima del punto")
def potencia_en_alta(s: Proceso, t: Tramite) -> Veredicto:
    return _cabe_la_potencia(s, alta_tension=True)


@regla("La subsección del autoconsumo corresponde a su tipo")
def autoconsumo_coherente(s: Proceso, t: Tramite) -> Veredicto:
    pedidos = autoconsumo.pedidos(pedido_de(s))
    return autoconsumo.son_coherentes(pedidos) if pedidos else None


# What a C2 or an M1 changes


@regla("Un cambio administrativo dice de qué tipo es")
def trae_su_clase(s: Proceso, t: Tramite) -> Veredicto:
    return bool(pedido_de(s).clase_administrativa) if pedido_de(s).es_administrativa else None


@con_contrato
@regla("El nuevo titular no es el actual")
def otro_titular(s: Proceso, t: Tramite) -> Veredicto:
    return not es_el_titular(s) if pedido_de(s).cambia_de_titular else None


@con_contrato
@regla("Una corrección no cambia a la vez el documento y el nombre")
def corrige_una_sola_cosa(s: Proceso, t: Tramite) -> Veredicto:
    if not pedido_de(s).corrige_al_titular:
        return None
    if es_el_titular(s):
        return True
    # With another document, only the name tells a correction from somebody else.
    if not (nombre := clave_de_busqueda(s.contrato.titular)):
        raise FaltaDato("No consta el nombre del titular del punto (titular_nombre, titular_apellido1).")
    return nombre == clave_de_busqueda(" ".join(pedido_de(s).nombre))


@regla("Trae los datos del cambio que pide")
def trae_lo_que_cambia(s: Proceso, t: Tramite) -> Veredicto:
    pedido = pedido_de(s)
    if pedido.es_tecnica and not pedido.contrato:
        return Fallo("Contrato")
    if pedido.clase_administrativa == PERIODICIDAD and not pedido.periodicidad:
        return Fallo("PeriodicidadFacturacion")
    if pedido.clase_administrativa == FIN_DEL_CONTRATO and not pedido.fecha_finalizacion:
        return Fallo("FechaFinalizacion")
    return True


@con_contrato
@regla("La tensión que pide no es la que ya tiene el punto")
def otra_tension(s: Proceso, t: Tramite) -> Veredicto:
    return terminos.diferencias(s).tension if pedido_de(s).pide_otra_tension else None
