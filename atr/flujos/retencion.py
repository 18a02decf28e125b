"""A cut, or a baja for non-payment, is held while there is reason to doubt it, unless a supervisor allows it.

A cause's key is its code and what it is about, such as `sin_locales:2027:28079`. A supervisor allows keys, so the
same cause in another year or town holds the request again.
"""

from collections.abc import Callable, Iterator

from atr.flujos.activacion import TRAS_ACEPTAR, Activable
from atr.models import Estado
from atr.nucleo import avisos, decision, formularios, permisos
from atr.nucleo.acciones import Accion, Condicion
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Tramite
from atr.nucleo.tablas import Aviso
from maestras.models.agentes import COMUNIDADES
from maestras.models.contratos import NO_ESENCIAL

# A cause gives, for each time that it applies, what it is about and what staff are told.
Causa = Callable[[Activable, Tramite], Iterator[tuple[str, str]]]


def _ano(s: Activable, t: Tramite) -> int:
    return max(s.fecha_prevista or t.hoy, t.hoy).year


def _oficiales_estimados(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    ano, comunidad = _ano(s, t), t.calendario.lugar(s.suministro).comunidad
    if t.calendario.del_ano(ano).es_estimado(comunidad):
        yield f"{ano}:{comunidad}", f"los festivos oficiales de {ano} en {COMUNIDADES[comunidad]} son una estimación."


def _sin_locales(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    ano, (comunidad, municipio) = _ano(s, t), t.calendario.lugar(s.suministro)
    tabla = t.calendario.del_ano(ano)
    # An official one that staff have typed as local says nothing about the town.
    if not tabla.locales(municipio) - tabla.de_la_comunidad(comunidad):
        donde = f"en el municipio {municipio}" if municipio else "para un punto sin municipio"
        yield f"{ano}:{municipio}", f"no consta ningún festivo local de {ano} {donde}."


def _antigua_sin_revisar(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    if s.sin_revisar and decision.es_antigua(s, t):
        yield "", f"es del {dia(s.fecha_cabecera)}, y se aceptó sin revisarla porque llegó un cambio."


def _sin_revisar(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    if s.sin_revisar and not decision.es_antigua(s, t):
        yield "", "esperaba su revisión, y se aceptó sin ella porque llegó un cambio."


def _declarado_protegido(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    """The cut itself may be why that request was rejected."""
    rechazadas = t.buscar(cups=s.cups, agente_id=s.agente_id, estado=Estado.RECHAZADA.value)
    aceptadas = [otra for otra in t.en_curso(s) if otra.agente_id == s.agente_id and otra.fecha_aceptacion]
    for otra in (*aceptadas, *(una for una in rechazadas if una.pk > s.pk)):
        if otra.pedido.esencial not in ("", *NO_ESENCIAL) or otra.pedido.bono_social:
            yield str(otra.pk), f"en {otra}, su comercializador declara que es esencial o que tiene el bono social."


CAUSAS: dict[str, Causa] = {
    "oficiales_estimados": _oficiales_estimados,
    "sin_locales": _sin_locales,
    "antigua_sin_revisar": _antigua_sin_revisar,
    "sin_revisar": _sin_revisar,
    "declarado_protegido": _declarado_protegido,
}


class Autorizar(formularios.FormularioDeAccion):
    texto = formularios.campo_de_texto(etiqueta="Qué ha comprobado, para el historial", maximo=2000, required=True)


RETENIDA = Condicion(lambda s: bool(s.retenciones), "no está retenida")
AUTORIZAR = Accion(
    "Autorizar",
    permisos.AUTORIZAR,
    Autorizar,
    "Se podrá cortar a pesar de las causas que ahora la retienen. Otra distinta volverá a retenerla.",
    "principal",
)


def causas(s: Activable, t: Tramite) -> dict[str, str]:
    """Those that apply now and that nobody has allowed, by their keys. A reconnection is never held."""
    if not (s.es_por_impago and s.estado in (*TRAS_ACEPTAR, Estado.PARALIZADA)):
        return {}
    todas = {f"{codigo}:{sobre}": texto for codigo, causa in CAUSAS.items() for sobre, texto in causa(s, t)}
    return {clave: texto for clave, texto in todas.items() if clave not in s.autorizadas.split()}


def anotar(s: Activable, t: Tramite, vigentes: dict[str, str]) -> None:
    """Store the causes, for the lists, with a flag for each under its key."""
    avisos.retirar(s, *set(s.retenciones.split()) - vigentes.keys())
    s.retenciones = " ".join(vigentes)
    for clave, texto in vigentes.items():
        avisos.poner(s, t, Aviso(clave, f"Retenida: {texto}"))


def avisadas(s: Activable) -> dict[str, str]:
    return {clave: texto for clave, texto in avisos.de(s).items() if clave in s.retenciones.split()}


def explicar(s: Activable, t: Tramite) -> str | None:
    """Why it is held, if it is."""
    if not (vigentes := causas(s, t)):
        return None
    motivos, hasta = "; ".join(texto.removesuffix(".") for texto in vigentes.values()), s.en_partes_hasta
    consejo = f" Si ya se había cortado, indique qué día (fecha), hasta el {dia(hasta)}." if hasta else ""
    return f"Está retenida: {motivos}. Resuélvalo, o pida que Supervisión la autorice.{consejo}"
