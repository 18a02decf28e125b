"""The checks that several electricity processes make. One that has nothing to look at is skipped."""

from datetime import date
from itertools import pairwise

from atr.flujos import reglas
from atr.nucleo.comprobaciones import Regla, Veredicto, regla
from atr.nucleo.proceso import Tramite
from atr.procesos.electricidad import autoconsumo, tarifas
from atr.procesos.electricidad.contratacion import Contratacion
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.valores import documento_valido, mismo_documento


def con_contrato(una: Regla) -> Regla:
    """The same check, for a point that is ours and has a contract in force."""
    return Regla(una.titulo, lambda s, t: una.evaluar(s, t) if s.punto and s.punto.contratado else None)


# The parties


@regla("El comercializador no está en la lista de faltos de garantías")
def emisor_con_garantias(s: Contratacion, t: Tramite) -> Veredicto:
    return not s.agente.sin_garantias


@regla(reglas.contrato_en_vigor.titulo)
def contrato_en_vigor(s: Contratacion, t: Tramite) -> Veredicto:
    return s.punto.contratado if s.punto else None


@regla("El NIF o NIE del cliente es válido")
def cliente_valido(s: Contratacion, t: Tramite) -> Veredicto:
    return documento_valido(s.pedido.tipo_de_documento, s.pedido.documento)


def es_el_titular(s: Contratacion) -> bool:
    if not s.contrato.titular_documento:
        raise FaltaDato("No consta el documento del titular del punto (titular_documento).")
    return mismo_documento(s.pedido.documento, s.contrato.titular_documento)


@con_contrato
@regla(reglas.documento_del_titular.titulo)
def documento_del_titular(s: Contratacion, t: Tramite) -> Veredicto:
    return None if s.pedido.cambia_de_titular or s.pedido.corrige_al_titular else es_el_titular(s)


# The terms


@regla("Un contrato temporal termina después de empezar, y en un año como mucho")
def temporal_con_fin(s: Contratacion, t: Tramite) -> Veredicto:
    tipo, fin, vigente = s.pedido.contrato.get("TipoContratoATR"), s.pedido.fecha_finalizacion, s.vigente
    if fin is None:
        sigue_igual = vigente is not None and vigente.tipo_contrato == tipo
        return False if tipo in tarifas.CONTRATOS_TEMPORALES and not sigue_igual else None
    inicio = s.prever(t).fecha if s.punto else t.hoy
    return fin > inicio and (tipo not in tarifas.CONTRATOS_TEMPORALES or _en_un_ano(inicio, fin))


def _en_un_ano(inicio: date, fin: date) -> bool:
    return (fin.year - 1, fin.month, fin.day) <= (inicio.year, inicio.month, inicio.day)


def _si_pide_condiciones(una: Regla) -> Regla:
    """Terms that are already in force are not judged again."""
    return Regla(una.titulo, lambda s, t: una.evaluar(s, t) if s.pide_condiciones else None)


@_si_pide_condiciones
@regla("Las potencias no bajan de un periodo al siguiente")
def potencias_crecientes(s: Contratacion, t: Tramite) -> Veredicto:
    return None if s.tarifa == tarifas.TARIFA_20TD else all(una <= otra for una, otra in pairwise(s.potencias))


@regla("La tarifa corresponde a la tensión")
def tarifa_de_su_tension(s: Contratacion, t: Tramite) -> Veredicto:
    """A voltage may be asked for with no terms, and must then fit those in force."""
    procede = s.punto and (s.pide_condiciones or (s.pedido.tension and s.vigente and s.tarifa))
    return s.es_alta_tension == tarifas.es_de_alta_tension(s.tarifa) if procede else None


@_si_pide_condiciones
@regla("La tarifa corresponde a las potencias, y hay una por periodo")
def tarifa_de_sus_potencias(s: Contratacion, t: Tramite) -> Veredicto:
    periodos = s.pedido.periodos
    return periodos == list(range(1, len(periodos) + 1)) and tarifas.admite(s.tarifa, s.potencias)


@_si_pide_condiciones
@regla("En 2.0TD, cada potencia es normalizada o múltiplo de 100 W")
def potencias_contratables(s: Contratacion, t: Tramite) -> Veredicto:
    return all(map(tarifas.es_contratable, s.potencias)) if s.tarifa == tarifas.TARIFA_20TD else None


def _cabe_la_potencia(s: Contratacion, *, alta_tension: bool) -> Veredicto:
    if s.punto is None or s.punto.potencia_maxima is None or s.es_alta_tension != alta_tension:
        return None
    return max(s.potencias) <= s.punto.potencia_maxima


@_si_pide_condiciones
@regla("En baja tensión, la potencia no supera la máxima del punto")
def potencia_en_baja(s: Contratacion, t: Tramite) -> Veredicto:
    return _cabe_la_potencia(s, alta_tension=False)


@_si_pide_condiciones
@regla("En alta tensión, la potencia no supera la máxima del punto")
def potencia_en_alta(s: Contratacion, t: Tramite) -> Veredicto:
    return _cabe_la_potencia(s, alta_tension=True)


@regla("La subsección del autoconsumo corresponde a su tipo")
def autoconsumo_coherente(s: Contratacion, t: Tramite) -> Veredicto:
    pedidos = autoconsumo.pedidos(s.pedido)
    return autoconsumo.son_coherentes(pedidos) if pedidos else None


DE_LAS_CONDICIONES = (
    ("08", temporal_con_fin),
    ("15", potencias_crecientes),
    ("17", tarifa_de_su_tension),
    ("52", tarifa_de_sus_potencias),
    ("D3", potencias_contratables),
    ("14", potencia_en_baja),
    ("A9", potencia_en_alta),
    ("H2", autoconsumo_coherente),
)
