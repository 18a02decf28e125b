"""Who may lose the supply: B1's checks, and the guards that run again before anybody is disconnected."""

from atr.flujos import cese, prioridad
from atr.flujos import reglas as comunes
from atr.flujos.cese import Cese
from atr.formatos.datos import todos
from atr.models import Estado
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad import concurrencia, del_registro, reglas
from atr.procesos.electricidad.mensajes import COMPROBACIONES_DE_FECHA
from atr.procesos.electricidad.reglas import con_contrato
from maestras.herramientas.errores import ErrorDeNegocio

# Table 10.
CESE_DE_ACTIVIDAD, FIN_DE_CONTRATO, CORTE, POR_IMPAGO = "01", "02", "03", "04"
# Table 27.
POR_ESENCIAL, POR_POBREZA = "32", "83"
AVISO_DE_BONO = f"El titular tiene el bono social: compruebe que se le puede cortar, o recházela con {POR_POBREZA}."
AVISO_DE_PROTEGIDO = (
    "El suministro consta ahora como esencial o con bono social, y no puede quedar sin servicio por impago: "
    f"rechácela en campo con {POR_ESENCIAL} o con {POR_POBREZA}."
)


@regla("En una baja por cese, trae un teléfono de contacto")
def con_telefono(s: Cese, t: Tramite) -> Veredicto:
    telefonos = todos(s.datos, "Contacto/Telefono") + todos(s.datos, "Cliente/Telefono")
    return bool(telefonos) if s.tipo == CESE_DE_ACTIVIDAD else None


@con_contrato
@regla("Si es por impago, no lo impide la protección del bono social")
def no_es_vulnerable(s: Cese, t: Tramite) -> Veredicto:
    return not (del_registro.tiene_bono_social(s.contrato) and _rige_el_escudo(t)) if s.es_por_impago else None


@con_contrato
@regla("En un corte, el punto no está ya cortado")
def sin_cortar(s: Cese, t: Tramite) -> Veredicto:
    return s.suministro.con_suministro if s.solo_suspende else None


COMPROBACIONES = (
    ("70", comunes.emisor_activo),
    ("01", comunes.cups_conocido),
    ("02", reglas.contrato_en_vigor),
    ("11", con_contrato(comunes.emisor_es_el_vigente)),
    ("36", reglas.cliente_valido),
    ("03", reglas.documento_del_titular),
    *COMPROBACIONES_DE_FECHA,
    *concurrencia.comprobaciones("B1 01", "B1 02", "B1 03", "B1 04"),
    ("58", con_telefono),
    (POR_ESENCIAL, con_contrato(cese.no_es_esencial)),
    (POR_POBREZA, no_es_vulnerable),
    ("35", sin_cortar),
)


def _rige_el_escudo(t: Tramite) -> bool:
    return t.hoy <= t.distribuidora.fin_del_escudo_social


def _admitida_con_bono(s: Cese, t: Tramite) -> bool:
    return s.vulnerable and not _rige_el_escudo(t)


def afecta_a_un_vulnerable(s: Cese) -> bool:
    contrato = s.punto.contrato if s.punto else None
    return s.es_por_impago and bool(contrato and contrato.bono_social)


def revisar_avisos(s: Cese, t: Tramite) -> None:
    contrato = s.punto.contrato if s.punto else None
    con_bono = afecta_a_un_vulnerable(s) and not _admitida_con_bono(s, t)
    protegido = con_bono or (s.es_por_impago and bool(contrato and contrato.es_esencial))
    s.avisar_si(t, AVISO_DE_BONO, con_bono and not s.fecha_aceptacion)
    s.avisar_si(t, AVISO_DE_PROTEGIDO, protegido and bool(s.fecha_aceptacion) and s.estado != Estado.POR_RECONECTAR)


def exigir_que_se_pueda_cortar(s: Cese, t: Tramite) -> None:
    if del_registro.tiene_bono_social(s.contrato) and not _admitida_con_bono(s, t):
        raise ErrorDeNegocio(f"El titular tiene el bono social, y no se le puede cortar: rechácela con {POR_POBREZA}.")
    for otra in prioridad.concurrentes(t, s):
        if otra.estado == Estado.POR_RECONECTAR:
            raise ErrorDeNegocio(f"El punto tiene pendiente la reconexión de {otra}: anótela antes.")


def exigir_que_no_este_protegido(s: Cese) -> None:
    """For the baja of an energy contract that the COR has refused."""
    if cese.es_esencial(s) or del_registro.tiene_bono_social(s.contrato):
        raise ErrorDeNegocio("El suministro es esencial o tiene el bono social: ofrézcalo de nuevo a la COR.")
