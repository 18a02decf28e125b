"""The checks that several gas processes make, on reception and afterwards."""

from datetime import date

from atr.flujos import reconexion
from atr.nucleo.comprobaciones import Fallo, Veredicto, regla
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import aviso
from atr.procesos.gas.comun.pedido import pedido_de
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.valores import documento_valido, mismo_documento

MINIMOS_DEL_TITULAR = ("newdocumenttype", "newdocumentnum", "newfamilyname1")
_DEL_LUGAR = {"provincia": "la provincia", "municipio": "el municipio", "codigo_postal": "el código postal"}


def faltan(s: Proceso, campos: list[str]) -> Veredicto:
    """R61."""
    return not campos or Fallo(s.datos["updatereason"], ", ".join(campos))


@regla("El documento es el del titular")
def documento_del_titular(s: Proceso, t: Tramite) -> Veredicto:
    if not s.contrato.titular_documento:
        raise FaltaDato("No consta el documento del titular del punto (titular_documento).", campo="titular_documento")
    return mismo_documento(s.datos["documentnum"], s.contrato.titular_documento)


@regla(documento_del_titular.titulo)
def documento_del_titular_si_sigue(s: Proceso, t: Tramite) -> Veredicto:
    omitido = s.pedido.cambia_de_titular or "documentnum" not in s.datos
    return None if omitido else documento_del_titular.evaluar(s, t)


@regla("El cambio de titular trae al nuevo titular")
def trae_nuevo_titular(s: Proceso, t: Tramite) -> Veredicto:
    if not s.pedido.cambia_de_titular:
        return None
    nuevo = pedido_de(s).nuevo_titular
    return faltan(s, [campo for campo in MINIMOS_DEL_TITULAR if campo not in nuevo] if nuevo else ["newowner"])


@regla("El documento del nuevo titular es válido")
def nuevo_documento_valido(s: Proceso, t: Tramite) -> Veredicto:
    nuevo = pedido_de(s).nuevo_titular
    if "newdocumentnum" not in nuevo:
        return None
    return documento_valido(nuevo.get("newdocumenttype") or s.contrato.titular_tipo_documento, nuevo["newdocumentnum"])


@regla("El nuevo titular no es el actual")
def es_otro_titular(s: Proceso, t: Tramite) -> Veredicto:
    if not s.pedido.cambia_de_titular:
        return None
    distinto = not mismo_documento(pedido_de(s).nuevo_titular["newdocumentnum"], s.contrato.titular_documento)
    return distinto or Fallo(s.datos["updatereason"], "documentnum y newdocumentnum")


@regla("El punto tiene un solo comercializador")
def un_solo_comercializador(s: Proceso, t: Tramite) -> Veredicto:
    return not s.suministro.multicomercializador


@regla("El punto no está cortado por motivos técnicos")
def sin_corte_tecnico(s: Proceso, t: Tramite) -> Veredicto:
    return not s.suministro.cortado


@regla("Si no acepta impagos: el punto no está suspendido")
def sin_impago_o_asumido(s: Proceso, t: Tramite) -> Veredicto:
    return None if s.pedido.acepta_impagos else not reconexion.con_deuda(s, t)


def en_otro_lugar(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """For a request whose holder is new, so that no document tells that its CUPS is the right one."""
    distintas = s.punto.direccion.diferencias_con(pedido_de(s).direccion_del_punto) if s.punto else ()
    if not (partes := [_DEL_LUGAR[parte] for parte in distintas if parte in _DEL_LUGAR]):
        return None
    return (
        f"La dirección que da no es la del punto: difiere en {', '.join(partes)}. "
        "El CUPS puede estar equivocado: confírmelo con el comercializador."
    )


@aviso(
    "El suministro es esencial, y el nuevo titular no dice si lo sigue siendo. Al activarla se mantiene la protección: "
    "compruébelo con el comercializador y, si ya no lo es, cámbielo en los datos del punto."
)
def esencial_sin_declarar(s: Proceso, t: Tramite) -> bool:
    contrato = s.punto.contrato if s.punto and s.pedido.cambia_de_titular and not s.pedido.esencial else None
    return contrato is not None and contrato.es_esencial
