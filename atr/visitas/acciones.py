"""What staff do with a visit: book or move it, cancel it, and record how it went."""

from collections.abc import Iterator
from datetime import date, time

from atr.flujos import agenda
from atr.flujos.campo import ConCampo
from atr.models import Cuadrilla, Espera, Estado, Visita
from atr.nucleo import permisos
from atr.nucleo.acciones import Accion, Condicion, anadir_accion, frases
from atr.nucleo.fechas import dia
from atr.nucleo.formularios import ConNota
from atr.nucleo.proceso import Proceso, Tramite
from atr.visitas import citas, formularios, reglas
from atr.visitas.citas import Cita
from maestras.herramientas.errores import ErrorDeNegocio

CITAR = Accion(
    "Citar",
    permisos.ACTIVAR,
    formularios.Citar,
    "No inicia los trabajos. Se avisa al consumidor, salvo en un corte por impago.",
)
ANULAR = Accion("Anular la visita", permisos.ACTIVAR, ConNota, "El trabajo vuelve a estar sin citar.")
ANOTAR = Accion(
    "Anotar la visita",
    permisos.CAMPO,
    formularios.AnotarVisita,
    "La que falla se cuenta, y el trabajo vuelve a estar sin citar. Se avisa al consumidor, salvo en un corte.",
)
SE_PUEDE_CITAR = Condicion(
    lambda s: s.anulacion_id is None and reglas.admite_visita(s),
    "no tiene ningún trabajo de campo por hacer, está paralizada o tiene una anulación pendiente",
)


@anadir_accion("Visita concertada", CITAR, si=SE_PUEDE_CITAR)
def citar(
    s: Proceso,
    t: Tramite,
    *,
    fecha: date,
    desde: time | None = None,
    hasta: time | None = None,
    cuadrilla: Cuadrilla | None = None,
    a_peticion: bool = False,
    confirmar: bool = False,
) -> str:
    cita, anterior = Cita(fecha, desde, hasta), s.visita
    a_peticion = a_peticion or s.aplazada_hasta == fecha
    _exigir_el_dia(s, t, fecha, a_peticion=a_peticion, confirmado=confirmar)
    sigue_aplazada = s.aplazada_hasta == fecha or (reglas.conserva_el_suministro(s, t) and not a_peticion)
    es_otra = cita != citas.cita_de(anterior)
    visita = citas.concertar(s, t, cita, cuadrilla.pk if cuadrilla else None, a_peticion=a_peticion)
    if s.aplazada_hasta and isinstance(s, ConCampo) and not sigue_aplazada:
        s.cerrar_incidencia(t)
    if a_peticion and isinstance(s, ConCampo) and _se_aplaza(s) and not s.aplazada_hasta:
        s.abrir_incidencia(t, motivo=s.FORMATO.por_aplazamiento, fecha=fecha)
    elif es_otra:
        citas.comunicar(s, t, citas.CONCERTADA, fecha)
    s.advertencias = list(_advertencias(s, t, fecha, cuadrilla))
    return frases(
        f"El {visita}",
        f"Cuadrilla: {cuadrilla}" if cuadrilla else "",
        "Lo pide el consumidor" if a_peticion else "",
        f"Era el {anterior}" if anterior and es_otra else "",
        *s.advertencias,
    )


def _se_aplaza(s: ConCampo) -> bool:
    """Whether it has an incidence with which to tell the retailer, and stop its clock."""
    return bool(s.PASOS.abrir_incidencia) and s.estado != Estado.POR_RECONECTAR


def _exigir_el_dia(s: Proceso, t: Tramite, fecha: date, *, a_peticion: bool, confirmado: bool) -> None:
    agenda.exigir_fecha_cercana(t, fecha, s.obras_hasta)
    reglas.exigir_dia_permitido(s, t, fecha)
    if a_peticion and s.estado == Estado.EN_INCIDENCIA and not s.aplazada_hasta:
        causa = "Tiene otra incidencia abierta: ciérrela antes de anotar el retraso que pide el consumidor."
        raise ErrorDeNegocio(causa, codigo="con_incidencia", campo="a_peticion")
    if not a_peticion:
        reglas.exigir_lo_debido_al_consumidor(s, t, fecha)
    if not (confirmado or fecha == s.fecha_visita):
        reglas.exigir_dia_habil(s, t, fecha)


def _advertencias(s: Proceso, t: Tramite, fecha: date, cuadrilla: Cuadrilla | None) -> Iterator[str]:
    caben = cuadrilla.visitas_al_dia if cuadrilla else None
    if cuadrilla and caben and (tiene := citas.de_la_cuadrilla(t, cuadrilla.pk, fecha)) > caben:
        yield f"La cuadrilla {cuadrilla.codigo} ya tenía el día completo: con esta son {tiene}, y hace {caben}."
    if s.estado == Estado.EN_INCIDENCIA:
        return
    # Closing a delay has just moved its limit.
    s.calcular_plazos(t)
    if (limite := reglas.limite(s)) and fecha > limite:
        yield f"La visita queda fuera de plazo: su límite es el {dia(limite)}."


@anadir_accion("Visita anulada", ANULAR, si=Condicion(lambda s: s.fecha_visita is not None, "no tiene ninguna visita"))
def anular_visita(s: Proceso, t: Tramite, *, texto: str = "") -> str:
    detalle = citas.anular(s, t, texto)
    citas.cerrar_el_aplazamiento(s, t)
    return detalle


def _va_alguien(s: Proceso) -> bool:
    if s.fecha_visita or not isinstance(s, ConCampo):
        return s.fecha_visita is not None
    de_campo = not s.ACTIVA_SOLA or s.espera in (Espera.CAMPO, Espera.RECONEXION)
    return de_campo and s.estado != Estado.EN_INCIDENCIA and SE_PUEDE_CITAR(s)


@anadir_accion("Visita anotada", ANOTAR, si=Condicion(_va_alguien, "no tiene ninguna visita por hacer"))
def anotar_visita(s: Proceso, t: Tramite, *, resultado: str, texto: str = "") -> str:
    desenlace = Visita.Resultado(resultado)
    if desenlace not in Visita.FALLIDAS:
        citas.terminar(s, t, desenlace, texto)
        s.cuadrilla_id = None
        return frases(desenlace.label, texto)
    if causa := reglas.por_que_no_pudo_fallar(s, t.hoy, desenlace):
        raise ErrorDeNegocio(causa)
    citas.fallar(s, t, desenlace, texto)
    s.visitas, s.visita_fallida = s.visitas + 1, True
    citas.cerrar_el_aplazamiento(s, t)
    return frases(desenlace.label, texto, f"Visitas fallidas: {s.visitas}")
