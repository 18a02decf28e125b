"""The one writer of a request's visits. It writes through `t.borrador`, so that a step can be taken back."""

from datetime import date, time
from typing import NamedTuple

from atr.flujos.campo import ConCampo
from atr.models import Visita
from atr.nucleo import avisos
from atr.nucleo.acciones import frases
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import Aviso
from atr.visitas import consumidor, reglas
from maestras.models import Sector

Resultado = Visita.Resultado
# What gas's `comunicar` can say of a visit. Electricity has no such message.
CONCERTADA, ANULADA, NUEVA_FECHA_PREVISTA = "050", "051", "060"
# The incidence for nobody being there.
AUSENTE = {Sector.GAS.value: "031", Sector.ELECTRICIDAD.value: "01"}
EN_FESTIVO = Aviso(
    "visita_en_festivo",
    lambda s: (
        f"El {dia(s.fecha_visita)}, día de su visita, ha pasado a ser festivo, y el consumidor ya está citado. "
        "Cítelo otro día, o ese mismo de nuevo si la cuadrilla va a ir."
    ),
)


class Cita(NamedTuple):
    fecha: date
    desde: time | None = None
    hasta: time | None = None


def cita_de(visita: Visita | None) -> Cita | None:
    return Cita(visita.fecha, visita.desde, visita.hasta) if visita else None


def concertar(s: Proceso, t: Tramite, cita: Cita, cuadrilla_id: int | None, *, a_peticion: bool = False) -> Visita:
    """In place of the pending one, if there is one. The consumer hears only of another day or time."""
    if (anterior := s.visita) and cita_de(anterior) == cita:
        visita = anterior
        t.borrador.editar(visita, cuadrilla_id=cuadrilla_id, a_peticion=a_peticion or visita.a_peticion)
    else:
        terminar(s, t, Resultado.CAMBIADA)
        visita = Visita(solicitud_id=s.pk, cuadrilla_id=cuadrilla_id, a_peticion=a_peticion, **cita._asdict())
        t.borrador.anadir(visita)
        consumidor.avisar_de_la_cita(s, t, visita, anterior)
    s.visita, s.fecha_visita, s.cuadrilla_id, s.visita_fallida = visita, cita.fecha, cuadrilla_id, False
    avisos.retirar(s, EN_FESTIVO.codigo)
    t.tabla(_sin_guardar)[s.pk] = s
    return visita


def terminar(s: Proceso, t: Tramite, resultado: Visita.Resultado, texto: str = "") -> None:
    if visita := s.visita:
        # A crew that went early went today.
        fecha = visita.fecha if resultado in (Resultado.CAMBIADA, Resultado.ANULADA) else min(visita.fecha, t.hoy)
        t.borrador.editar(visita, resultado=resultado.value, texto=texto, fecha=fecha)
        s.visita = s.fecha_visita = None
        avisos.retirar(s, EN_FESTIVO.codigo)
        t.tabla(_sin_guardar)[s.pk] = s


def fallar(s: Proceso, t: Tramite, resultado: Visita.Resultado, texto: str) -> None:
    """A crew may also have gone with nothing booked."""
    if s.visita is None:
        s.visita = t.borrador.anadir(Visita(solicitud_id=s.pk, fecha=t.hoy, cuadrilla_id=s.cuadrilla_id))
    visita = s.visita
    terminar(s, t, resultado, texto)
    consumidor.avisar_del_fallo(s, t, visita)


def anular(s: Proceso, t: Tramite, causa: str, *, ya_comunicada: bool = False) -> str:
    """Return its line for the history."""
    if (visita := s.visita) is None:
        return ""
    terminar(s, t, Resultado.ANULADA, causa)
    if visita.fecha >= t.hoy:
        consumidor.avisar_de_la_anulacion(s, t, visita)
        if s.abierta and not ya_comunicada:
            comunicar(s, t, ANULADA)
    return frases(f"Era el {visita}", causa)


def cerrar_el_aplazamiento(s: Proceso, t: Tramite) -> None:
    """Once the visit that the consumer asked for is gone."""
    if s.aplazada_hasta and isinstance(s, ConCampo) and not reglas.conserva_el_suministro(s, t):
        s.cerrar_incidencia(t)


def comunicar(s: Proceso, t: Tramite, motivo: str, fecha: date | None = None) -> None:
    """Tell the retailer, if there is a message for it and a request of theirs to quote."""
    if isinstance(s, ConCampo) and s.PASOS.comunicar and s.fichero_id:
        s.PASOS.comunicar(s, t, motivo, "", fecha)


def de_la_cuadrilla(t: Tramite, cuadrilla_id: int, fecha: date) -> int:
    """Its visits of that day, those of the same table's earlier rows included."""
    tocadas = t.tabla(_sin_guardar)
    del_dia = Visita.objects.filter(cuadrilla=cuadrilla_id, fecha=fecha)
    guardadas = del_dia.exclude(resultado__in=(Resultado.CAMBIADA, Resultado.ANULADA))
    nuevas = sum((s.cuadrilla_id, s.fecha_visita) == (cuadrilla_id, fecha) for s in tocadas.values())
    return guardadas.exclude(resultado="", solicitud__in=tocadas).count() + nuevas


def _sin_guardar() -> dict[int, Proceso]:
    """The requests whose visit this transaction has changed."""
    return {}
