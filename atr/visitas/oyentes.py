"""A visit follows its request: the steps that book or end one, and whatever bars its work."""

from datetime import date

from atr.flujos.campo import ConCampo
from atr.models import Estado, Evento
from atr.nucleo import avisos
from atr.nucleo.acciones import escuchar, festivos_nuevos, vigilar
from atr.nucleo.proceso import Proceso, Tramite
from atr.visitas import citas, reglas
from atr.visitas.citas import Cita, Resultado
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.registro.frases import sin_nombres

_HECHA = (Estado.ACTIVADA, Estado.CORTADA)


@escuchar
def tras_un_paso(s: Proceso, t: Tramite, evento: Evento) -> None:
    if evento.accion in ("abrir_incidencia", "comunicar") and isinstance(s, ConCampo) and evento.valores:
        fecha = date.fromisoformat(evento.valores["fecha"]) if evento.valores.get("fecha") else None
        seguir = _tras_una_incidencia if evento.accion == "abrir_incidencia" else _tras_comunicar
        seguir(s, t, evento.valores["motivo"], fecha)
    elif evento.accion == "reconectar":
        _dar_por_hecha(s, t)
    else:
        revisar(s, t)


def _tras_una_incidencia(s: ConCampo, t: Tramite, motivo: str, fecha: date | None) -> None:
    if not s.aplazada_hasta:
        ausente, era_su_dia = motivo == citas.AUSENTE[s.SECTOR], (s.fecha_visita or date.max) <= t.hoy
        if era_su_dia or (ausente and not (s.visita_fallida or s.fecha_visita)):
            rotulo = t.codigos.rotulo(f"incidencia_{s.SECTOR}", motivo)
            citas.fallar(s, t, Resultado.AUSENTE if ausente else Resultado.IMPOSIBLE, rotulo)
        elif fecha is None:
            _anular(s, t, "Se ha abierto una incidencia.", ya_comunicada=True)
    s.visita_fallida = False
    if fecha:
        _concertar(s, t, fecha)


def _tras_comunicar(s: ConCampo, t: Tramite, motivo: str, fecha: date | None) -> None:
    if motivo == citas.ANULADA:
        _anular(s, t, "Se ha comunicado al comercializador.", ya_comunicada=True)
    # A new foreseen date moves a visit, but does not make one.
    elif fecha and (s.fecha_visita or motivo != citas.NUEVA_FECHA_PREVISTA):
        _concertar(s, t, fecha)
    if s.aplazada_hasta != s.fecha_visita and (fecha or motivo == citas.ANULADA):
        citas.cerrar_el_aplazamiento(s, t)


def _concertar(s: ConCampo, t: Tramite, fecha: date) -> None:
    """Its day may be for a look before the work itself, unless it takes the supply away."""
    if reglas.desconecta(s):
        reglas.exigir_dia_permitido(s, t, fecha)
    if reglas.admite_visita(s):
        reglas.exigir_lo_debido_al_consumidor(s, t, fecha)
        cita = citas.cita_de(s.visita) if fecha == s.fecha_visita else None
        cuadrilla_id = s.cuadrilla_id if s.cuadrilla and s.cuadrilla.activa else None
        citas.concertar(s, t, cita or Cita(fecha), cuadrilla_id, a_peticion=s.aplazada_hasta == fecha)


def _dar_por_hecha(s: Proceso, t: Tramite) -> None:
    citas.terminar(s, t, Resultado.HECHA)
    s.cuadrilla_id, s.visita_fallida = None, False


@vigilar
def revisar(s: Proceso, t: Tramite) -> None:
    """It costs a request with no visit nothing."""
    if not (s.fecha_visita or s.cuadrilla_id or s.visita_fallida):
        return
    if s.estado in _HECHA:
        _dar_por_hecha(s, t)
    elif s.fecha_visita and (causa := _por_que_no_se_va(s, t, s.fecha_visita)):
        _anular(s, t, causa)
    elif s.fecha_visita:
        _revisar_el_festivo(s, t, s.fecha_visita)


def _revisar_el_festivo(s: Proceso, t: Tramite, fecha: date) -> None:
    """The consumer already has that day, so only staff move it. A reconnection waits for no holiday."""
    if fecha not in t.tabla(festivos_nuevos) and not avisos.tiene(s, citas.EN_FESTIVO):
        return
    if s.reconecta or t.calendario.del_punto(s.suministro).es_habil(fecha):
        avisos.retirar(s, citas.EN_FESTIVO.codigo)
    elif fecha >= t.hoy:
        avisos.poner(s, t, citas.EN_FESTIVO)


def _por_que_no_se_va(s: Proceso, t: Tramite, fecha: date) -> str:
    if not reglas.admite_visita(s):
        return f"Ya no hay que ir: la solicitud está «{s.rotulo_de_estado()}»."
    if not (isinstance(s, ConCampo) and reglas.desconecta(s)):
        return ""
    try:
        if fecha >= t.hoy:
            reglas.exigir_dia_permitido(s, t, fecha)
        else:
            s.antes_de_salir(t)
    except ErrorDeNegocio as error:
        return sin_nombres(str(error))
    return ""


def _anular(s: Proceso, t: Tramite, causa: str, *, ya_comunicada: bool = False) -> None:
    if detalle := citas.anular(s, t, causa, ya_comunicada=ya_comunicada):
        t.anotar(s, "anular_visita", "Visita anulada", detalle)
