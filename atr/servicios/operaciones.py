"""The one door through which pages, admin and commands change a request."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.dispatch import Signal

from atr.flujos.suministro import falta_el_contrato
from atr.models import Estado, Nota
from atr.nucleo import permisos
from atr.nucleo.acciones import ANADIDAS, Accion, transiciones
from atr.nucleo.catalogo import de_oficio
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite, tramitar
from atr.servicios.reparto import puede_llevarla
from atr.servicios.visibilidad import exigir_que_la_vea
from maestras.campos_de_formulario import errores_de
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.herramientas.valores import texto_limpio
from maestras.models import Sector

MAX_NOTA = 4000
# What a command or a table gives in place of a CUPS.
SIN_PUNTO = "ninguno"
_LA_QUE_NOMBRA = ("repetida", "-secuencia", "pk")
# A receiver may refuse the step by raising. Arguments: `solicitud`, `accion`, `campos` and `t`.
actuando = Signal()


class PaginaAntigua(ErrorDeNegocio):
    """The request changed after the clerk saw it: a double click, or a colleague."""


class CamposErroneos(ErrorDeNegocio):
    def __init__(self, formulario: Any) -> None:
        super().__init__(errores_de(formulario))
        self.formulario = formulario


def con_identificador(identificador: str) -> QuerySet[Proceso]:
    """The requests under PROCESS/SENDER/REFERENCE, the one that it names first."""
    proceso, emisor, referencia = _partes(identificador)
    return Proceso.objects.filter(proceso=proceso, emisor=emisor, referencia=referencia).order_by(*_LA_QUE_NOMBRA)


def localizar_varias(identificadores: Iterable[str]) -> dict[str, tuple[int, str]]:
    """The id and the CUPS of the request that each one names, if it names any."""
    partes = {identificador: _partes(identificador) for identificador in identificadores}
    candidatas = Proceso.objects.filter(referencia__in=entre({referencia for _, _, referencia in partes.values()}))
    halladas: dict[tuple[str, ...], tuple[int, str]] = {}
    for *clave, pk, cups in candidatas.order_by(*_LA_QUE_NOMBRA).values_list(
        "proceso", "emisor", "referencia", "pk", "cups"
    ):
        halladas.setdefault(tuple(clave), (pk, cups))
    return {identificador: halladas[clave] for identificador, clave in partes.items() if clave in halladas}


def _partes(identificador: str) -> tuple[str, str, str]:
    proceso, _, resto = texto_limpio(identificador).upper().replace(" ", "").partition("/")
    emisor, _, referencia = resto.partition("/")
    return proceso, emisor.zfill(4), referencia


def localizar(identificador: str) -> Proceso:
    if solicitud := con_identificador(identificador).first():
        return solicitud
    raise no_existe(identificador)


def no_existe(identificador: str) -> ErrorDeNegocio:
    return ErrorDeNegocio(
        f"No existe la solicitud «{texto_limpio(identificador)}». "
        "Un identificador es PROCESO/EMISOR/REFERENCIA, como A1_42/1234/000000000007."
    )


def acciones_permitidas(solicitud: Proceso, actor: Actor) -> dict[str, Accion]:
    return {
        nombre: accion
        for nombre, accion in solicitud.acciones().items()
        if actor.puede(solicitud.permiso(nombre, accion))
    }


def ejecutar(pk: int, nombre: str, valores: Mapping[str, Any], *, actor: Actor, version: int | None = None) -> Proceso:
    """Run one action, whole or not at all. `version` is that of the request as the clerk saw it."""
    return tramitar(partial(ejecutar_en, pk, nombre, valores, version), actor)


def ejecutar_en(
    pk: int,
    nombre: str,
    valores: Mapping[str, Any],
    version: int | None,
    t: Tramite,
    antes: Callable[[Proceso, Tramite, Mapping[str, Any]], None] | None = None,
) -> Proceso:
    """The same, in a unit of work that the caller undoes if it fails. `antes` sees the fields, and may refuse."""
    solicitud = t.solicitud(pk)
    posible = solicitud.acciones().get(nombre)
    accion = posible or _declarada(solicitud, nombre)
    t.actor.exigir(solicitud.permiso(nombre, accion), f"«{accion.titulo}»")
    exigir_que_la_vea(t.actor, pk)
    if version is not None and version != solicitud.version:
        raise PaginaAntigua(
            f"La solicitud {solicitud} ha cambiado desde que abrió la página, y no se ha repetido nada. "
            "Revise su estado y su historial."
        )
    if posible is None:
        raise ErrorDeNegocio(
            f"No se puede «{accion.titulo}» en {solicitud}: {_impedimento(solicitud, nombre, accion)}.",
            codigo="no_es_posible",
        )
    campos = _leer_campos(t, solicitud, nombre, accion, valores)
    ejecutora = solicitud.ejecutora(t)
    if antes:
        antes(ejecutora, t, campos)
    actuando.send(None, solicitud=ejecutora, accion=nombre, campos=campos, t=t)
    ejecutora.intervenida = True
    dar = ANADIDAS[nombre].hacer if nombre in ANADIDAS else getattr(type(ejecutora), nombre)
    dar(ejecutora, t, **campos)
    return solicitud


def iniciar(
    proceso: str, cups: str, valores: Mapping[str, Any], *, actor: Actor, contrato: str | None = None
) -> Proceso:
    """Start on a point one of the processes that staff start. `contrato` is the id of the one that the clerk saw.

    With a blank CUPS, for a process that needs none, `valores` may name its `sector`.
    """
    return tramitar(partial(iniciar_en, proceso, cups, valores, contrato), actor)


def iniciar_en(proceso: str, cups: str, valores: Mapping[str, Any], contrato: str | None, t: Tramite) -> Proceso:
    if proceso not in de_oficio():
        propios = ", ".join(de_oficio())
        raise ErrorDeNegocio(f"«{proceso}» no es un proceso que inicie la distribuidora. Lo son: {propios}.")
    modelo, accion = de_oficio()[proceso]
    t.actor.exigir(accion.permiso, f"«{accion.titulo}»")
    if modelo.SIN_COMERCIALIZADOR:
        valores = dict(valores)
        sector = _sector_de(t, cups, texto_limpio(valores.pop("sector", "")).lower())
        solicitud = modelo.crear_de_oficio(t, None, cups, sector_propio=sector, intervenida=True)
    else:
        solicitud = _sobre_su_contrato(t, modelo, cups, contrato)
    solicitud.iniciar(t, **_leer_campos(t, solicitud, "iniciar", accion, valores))
    return solicitud


def _sector_de(t: Tramite, cups: str, pedido: str) -> str:
    propios = [sector for sector in Sector.values if t.distribuidora.codigo(sector)]
    if pedido and pedido not in propios:
        raise ErrorDeNegocio(f"El sector debe ser {' o '.join(propios)}.", campo="sector")
    posibles = [sector for sector in propios if pedido in ("", sector) and (not cups or t.punto(cups, sector))]
    if not posibles:
        cual = f"punto de {pedido}" if pedido else "punto"
        raise ErrorDeNegocio(
            f"No existe ningún {cual} con el CUPS {cups}. Si no tiene, escriba «{SIN_PUNTO}» en su lugar."
        )
    if len(posibles) > 1:
        raise ErrorDeNegocio("Sin un punto, indique si es de gas o de electricidad (sector).", campo="sector")
    return posibles[0]


def _sobre_su_contrato(t: Tramite, modelo: type[Proceso], cups: str, contrato: str | None) -> Proceso:
    if not cups:
        raise ErrorDeNegocio(f"{modelo.CODIGO} se inicia sobre un punto: indique su CUPS.")
    if (punto := t.punto(cups, modelo.SECTOR)) is None:
        raise ErrorDeNegocio(f"No existe ningún punto de {modelo.SECTOR} con el CUPS {cups}.")
    if causa := falta_el_contrato(punto):
        raise ErrorDeNegocio(causa, codigo="con_contrato")
    if punto.contrato is None or punto.contrato.comercializador_id is None:
        raise FaltaDato("No consta el comercializador del contrato en vigor (comercializador).")
    if contrato not in (None, str(punto.contrato.pk)):
        raise PaginaAntigua("El contrato del punto ha cambiado desde que abrió la página: revíselo antes.")
    return modelo.crear_de_oficio(t, t.agentes[punto.contrato.comercializador_id], cups, intervenida=True)


def asignar(pk: int, usuario: Any, *, actor: Actor, version: int | None = None) -> Proceso:
    """Give the request to a user, or to nobody. `version` is that of the request as the clerk saw it."""
    return tramitar(partial(asignar_en, pk, usuario, version), actor)


def asignar_en(pk: int, usuario: Any, version: int | None, t: Tramite) -> Proceso:
    t.actor.exigir(permisos.ORGANIZAR, "asignar solicitudes")
    solicitud = t.solicitud(pk)
    exigir_que_la_vea(t.actor, pk)
    if solicitud.asignada_id != (usuario.pk if usuario else None):
        if version is not None and version != solicitud.version:
            de_quien = f"está asignada a {solicitud.asignada}" if solicitud.asignada else "no está asignada a nadie"
            raise PaginaAntigua(
                f"La solicitud {solicitud} ha cambiado desde que abrió la página, y se deja como está: {de_quien}."
            )
        if usuario and not puede_llevarla(usuario, solicitud):
            causa = "su perfil no permite tramitarla" if usuario.is_active else "su usuario está desactivado"
            raise ErrorDeNegocio(f"No se puede asignar {solicitud} a {usuario}: {causa}.", codigo="no_puede_llevarla")
        solicitud.asignada = usuario
        t.anotar(solicitud, "asignar", "Asignada", f"A {usuario.get_username()}." if usuario else "A nadie.")
    return solicitud


def escribir_nota(pk: int, texto: str, *, actor: Actor) -> Nota:
    actor.exigir(permisos.ORGANIZAR, "escribir notas")
    exigir_que_la_vea(actor, pk)
    return Nota.objects.create(solicitud_id=pk, momento=reloj.ahora(), autor=actor.nombre, texto=texto_de_nota(texto))


def texto_de_nota(escrito: str) -> str:
    if not 0 < len(texto := texto_limpio(escrito)) <= MAX_NOTA:
        raise ErrorDeNegocio(f"La nota debe tener entre 1 y {MAX_NOTA} caracteres.")
    return texto


def _pasos(solicitud: Proceso, nombre: str) -> list[Any]:
    return [paso for paso in transiciones(type(solicitud)) if paso.name == nombre and paso.custom["accion"]]


def accion_de(solicitud: Proceso, nombre: str) -> Accion | None:
    """Whether or not it is possible now."""
    if nombre in ANADIDAS:
        return ANADIDAS[nombre].accion
    return next((paso.custom["accion"] for paso in _pasos(solicitud, nombre)), None)


def _declarada(solicitud: Proceso, nombre: str) -> Accion:
    if accion := accion_de(solicitud, nombre):
        return accion
    posibles = ", ".join(solicitud.acciones()) or "ninguna"
    raise ErrorDeNegocio(
        f"La solicitud {solicitud} no tiene la acción «{nombre}». Acciones posibles ahora: {posibles}."
    )


def _impedimento(solicitud: Proceso, nombre: str, accion: Accion) -> str:
    if nombre in ANADIDAS:
        return ANADIDAS[nombre].cuando.impedimento
    if causa := (accion.impedida_en or {}).get(solicitud.estado):
        return causa
    if solicitud.retenida_por_id and not nombre.endswith("_anulacion"):
        return f"está paralizada por el cambio {solicitud.retenida_por}"
    for paso in _pasos(solicitud, nombre):
        if paso.source == solicitud.estado:
            return str(next(condicion.impedimento for condicion in paso.conditions if not condicion(solicitud)))
    posibles = ", ".join(solicitud.acciones()) or "ninguna"
    estado = solicitud.get_final_display() or Estado(solicitud.estado).label
    return f"su estado es «{estado}». Acciones posibles ahora: {posibles}"


def _leer_campos(
    t: Tramite, solicitud: Proceso, nombre: str, accion: Accion, valores: Mapping[str, Any]
) -> dict[str, Any]:
    formulario = solicitud.formulario(nombre, accion)(valores, solicitud=solicitud, codigos=t.codigos)
    if sobran := [campo for campo, valor in valores.items() if not formulario.admite(campo) and valor != ""]:
        admitidos = ", ".join(formulario.fields) or "ninguno"
        raise ErrorDeNegocio(f"«{accion.titulo}» no admite {', '.join(sobran)}. Sus campos son: {admitidos}.")
    if not formulario.is_valid():
        raise CamposErroneos(formulario)
    return {campo: valor for campo, valor in formulario.cleaned_data.items() if valor not in (None, "")}
