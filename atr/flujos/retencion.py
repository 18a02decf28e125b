"""A cut, or a baja for non-payment, is held while there is reason to doubt it, unless a supervisor allows it.

A cause's key is its code and what it is about, such as `sin_locales:2027:28079`. A supervisor allows keys, so the
same cause in another year or town holds the request again.
"""

from collections.abc import Iterator
from datetime import date

from atr.flujos.activacion import TRAS_ACEPTAR, Activable
from atr.models import Estado
from atr.nucleo import avisos, decision, formularios, permisos, vigencia
from atr.nucleo.acciones import Accion, Condicion
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import Aviso
from atr.nucleo.vigencia import Causa, Retiene
from maestras.models.agentes import COMUNIDADES
from maestras.models.contratos import NO_ESENCIAL

# What other applications hold a cut for.
DE_RECLAMACIONES: list[Causa] = []


def _ano(s: Activable, t: Tramite) -> int:
    return max(s.fecha_prevista or t.hoy, t.hoy).year


def oficiales_estimados(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    ano, comunidad = _ano(s, t), t.calendario.lugar(s.suministro).comunidad
    if t.calendario.del_ano(ano).es_estimado(comunidad):
        yield f"{ano}:{comunidad}", f"los festivos oficiales de {ano} en {COMUNIDADES[comunidad]} son una estimación."


def sin_locales(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    ano, (comunidad, municipio) = _ano(s, t), t.calendario.lugar(s.suministro)
    tabla = t.calendario.del_ano(ano)
    # An official one that staff have typed as local says nothing about the town.
    if not tabla.locales(municipio) - tabla.de_la_comunidad(comunidad):
        donde = f"en el municipio {municipio}" if municipio else "para un punto sin municipio"
        yield f"{ano}:{municipio}", f"no consta ningún festivo local de {ano} {donde}."


def antigua_sin_revisar(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    if s.sin_revisar and decision.es_antigua(s, t):
        yield "", f"es del {dia(s.fecha_cabecera)}, y se aceptó sin revisarla porque llegó un cambio."


def sin_revisar(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    if s.sin_revisar and not decision.es_antigua(s, t):
        yield "", "esperaba su revisión, y se aceptó sin ella porque llegó un cambio."


def declarado_protegido(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    """Even in a request that was rejected, perhaps because of the cut itself, while this contract was in force."""
    desde = (s.punto and s.punto.contrato and s.punto.contrato.desde) or date.min
    rechazadas = t.buscar(cups=s.cups, agente_id=s.agente_id, estado=Estado.RECHAZADA.value)
    for otra in (*t.en_curso(s), *(una for una in rechazadas if una.fecha_recepcion >= desde)):
        if otra.agente_id == s.agente_id and (declara_esencial(otra) or otra.pedido.bono_social):
            yield str(otra.pk), f"en {otra}, su comercializador declara que es esencial o que tiene el bono social."


def declara_esencial(s: Proceso) -> bool:
    return s.pedido.esencial not in ("", *NO_ESENCIAL)


def facturacion_reclamada(s: Activable, t: Tramite) -> Iterator[tuple[str, str]]:
    for causa in DE_RECLAMACIONES:
        yield from causa(s, t)


# For the table of each process that may cut for non-payment.
CAUSAS = tuple(
    Retiene(causa, si=lambda s: s.es_por_impago)
    for causa in (
        oficiales_estimados,
        sin_locales,
        antigua_sin_revisar,
        sin_revisar,
        declarado_protegido,
        facturacion_reclamada,
    )
)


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
    if s.estado not in (*TRAS_ACEPTAR, Estado.PARALIZADA):
        return {}
    todas = vigencia.causas_de_retencion(s, t)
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
