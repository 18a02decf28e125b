"""A disconnection that was really made can always be recorded, whatever has become of its request."""

from datetime import date
from typing import Any

from atr.flujos import agenda, reconexion
from atr.flujos.cese import Cese
from atr.models import Estado
from atr.models.solicitud import MODELOS
from atr.nucleo import avisos, formularios, permisos
from atr.nucleo.acciones import Accion, Condicion, anadir_accion, frases
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Tramite, comercializador_vigente
from maestras.campos_de_formulario import CampoFecha
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import EstadoPunto
from maestras.registro.aplicacion import Efecto
from maestras.registro.posteriores import posteriores


class AnotarCorte(formularios.FormularioDeAccion):
    fecha = CampoFecha(label="Día en que se desconectó")
    texto = formularios.campo_de_texto(etiqueta="Qué ha pasado, para el historial", maximo=2000, required=True)


def _sin_anotar(s: Any) -> bool:
    return isinstance(s, Cese) and s.fecha_aceptacion is not None and s.desconecta and not s.consta_hecho


@anadir_accion(
    "Corte indebido anotado",
    Accion(
        "Anotar un corte indebido",
        permisos.ACTIVAR,
        AnotarCorte,
        "La cuadrilla desconectó el suministro, y no debía. El punto consta sin servicio, y se ordena reconectarlo "
        "sin cargo. No se envía ningún mensaje.",
    ),
    si=Condicion(_sin_anotar, "no es un corte, un cierre ni una baja que se aceptara y siga sin anotar"),
)
def anotar_corte(s: Cese, t: Tramite, *, fecha: date, texto: str) -> str:
    punto, primero = s.suministro, s.fecha_recepcion
    if not primero <= fecha <= t.hoy:
        raise agenda.fecha_no_valida(f"El corte ({dia(fecha)}) no puede ser futuro, ni anterior al {dia(primero)}.")
    if not punto.contratado:
        raise ErrorDeNegocio(f"El punto está «{punto.get_estado_display()}»: no hay suministro que reconectar.")
    if punto.cortado and not s.es_por_impago:
        raise ErrorDeNegocio("El punto ya consta como cortado por la distribuidora: lo reabre su propia reapertura.")
    abierta = reconexion.pendiente(s, t) if s.es_por_impago else None
    if abierta and punto.suspendido:
        raise ErrorDeNegocio(f"El corte ya consta, y su reconexión es {abierta}.")
    # A change of state that the register has had since stays before this one.
    estados = [uno.fecha for uno in posteriores(punto, fecha) if uno.estado != uno.estado_anterior]
    t.aplicar(s, Efecto(fecha=(desde := max([fecha, *estados])), punto=_sin_suministro(s)))
    if abierta is None:
        abierta = _abrir_la_reconexion(s, t)
    if abierta.estado == Estado.POR_RECONECTAR:
        abierta.vinculada_id, abierta.fecha_minima = s.pk, desde
        avisos.retirar_todos(abierta)
    for una in t.abiertas_en(s.cups):
        una.al_cambiar_el_punto(t)
    return frases(f"Se desconectó el {dia(fecha)}", texto, f"Lo reconecta {abierta}")


def _sin_suministro(s: Cese) -> dict[str, Any]:
    punto = s.suministro
    if s.es_por_impago and not punto.cortado:
        return {"estado": EstadoPunto.SUSPENDIDO_IMPAGO.value}
    return {"estado": EstadoPunto.CORTADO.value, "con_impago": s.es_por_impago or punto.suspendido}


def _abrir_la_reconexion(s: Cese, t: Tramite) -> Cese:
    modelo = MODELOS[s.RECONECTA_CON]
    campos = modelo.PASOS.de_una_reconexion(s.datos.get("CUPS", s.cups))
    nueva: Cese = modelo.crear_de_oficio(t, comercializador_vigente(s, t), s.cups, vinculada_id=s.pk, **campos)
    nueva.pedir_la_reconexion(t, t.hoy, f"Se desconectó por {s}, y no se debía.")
    return nueva
