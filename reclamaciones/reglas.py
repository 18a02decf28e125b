"""The entries that both sectors' tables share: reception, checks, flags and limits."""

from datetime import date
from textwrap import shorten
from typing import Any

from atr.nucleo.comprobaciones import Fallo, Regla, Veredicto, regla
from atr.nucleo.tablas import aviso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.valores import mismo_documento
from maestras.models import Contrato
from reclamaciones import tablas
from reclamaciones.contenido import TITULAR
from reclamaciones.flujo import Reclamacion
from reclamaciones.models import Subtipo, clave_de

# What the shortest description leaves for the cause.
MAX_CAUSA = 220


def clasificar(s: Reclamacion, t: Tramite) -> None:
    """Note its subtype, and the person by whom the search box finds it."""
    planteamiento = s.pedido.planteamiento
    s.tipo = planteamiento.clasificacion.subtipo
    if persona := planteamiento.reclamante or planteamiento.cliente:
        s.nombrar(persona.documento, persona.nombre, *persona.apellidos)


def subtipo_pedido(s: Reclamacion, t: Tramite) -> Subtipo | None:
    """None unless it is of the type that came with it."""
    tipo, codigo = s.pedido.planteamiento.clasificacion
    subtipo = t.tabla(tablas.subtipos).get(clave_de(s.SECTOR, codigo))
    return subtipo if subtipo and subtipo.tipo.codigo == tipo else None


def subtipo_del_tipo(causa: str) -> Regla:
    """`causa` fills the gap of the sector's description, and may name `{tipo}` and `{subtipo}`."""

    def evaluar(s: Reclamacion, t: Tramite) -> Veredicto:
        return bool(subtipo_pedido(s, t)) or Fallo(causa.format(**s.pedido.planteamiento.clasificacion._asdict()))

    return Regla("El subtipo pertenece al tipo", evaluar)


def con_campos_minimos(causa: str) -> Regla:
    """`causa` names the missing `{campos}`."""

    def evaluar(s: Reclamacion, t: Tramite) -> Veredicto:
        if (subtipo := subtipo_pedido(s, t)) is None:
            return None
        faltan = ", ".join(s.caso.faltan_de(subtipo))
        return not faltan or Fallo(shorten(causa.format(campos=faltan), MAX_CAUSA, placeholder=" y otros"))

    return Regla("Trae los campos mínimos de su subtipo", evaluar)


@regla("No es igual a otra reclamación en curso")
def sin_duplicar(s: Reclamacion, t: Tramite) -> Veredicto:
    otras: list[Any] = t.abiertas_en(s.cups) if s.cups else t.en_curso_sin_punto(s)
    proceso, contenido = s.proceso, s.pedido.contenido
    # A point may have thousands, so the quick comparison goes first.
    parecidas = [una for una in otras if una.proceso == proceso and una.pedido.contenido == contenido and una is not s]
    # One that waits for review is no duplicate of those that came after it.
    caso = s.caso
    return not any((s._state.adding or otra.pk < s.pk) and caso.es_igual_a(otra) for otra in parecidas)


@aviso(
    "Se presenta en nombre del titular, pero trae un documento que no es el del titular del punto. "
    "Compruebe el CUPS y quién reclama antes de darle datos o abonarle nada."
)
def no_es_el_titular(s: Reclamacion, t: Tramite) -> bool:
    """It rejects nothing: that kind of claimant includes whoever uses the supply."""
    if s.pedido.planteamiento.clase_de_reclamante != TITULAR or not (contrato := ultimo_contrato(s)):
        return False
    titular = contrato.titular_documento
    dados = s.pedido.CAMPOS.valores("nif_cliente", [s.datos])
    if not titular or all(mismo_documento(dado, titular) for dado in dados):
        return False
    corregidos = s.pedido.CAMPOS.valores("nif_cliente", s.caso.aportado()[1:])
    return not (corregidos and mismo_documento(corregidos[-1], titular))


def ultimo_contrato(s: Reclamacion) -> Contrato | None:
    return (s.punto.contrato or next(reversed(s.punto.contratos_terminados), None)) if s.punto else None


def limite_de_los_ajustes(s: Reclamacion, t: Tramite) -> date:
    return t.calendario.sumar_habiles(s.fecha_recepcion, t.distribuidora.dias_de_reclamacion)


def limite_que_trae(s: Reclamacion, t: Tramite) -> date | None:
    return s.pedido.planteamiento.limite_legal
