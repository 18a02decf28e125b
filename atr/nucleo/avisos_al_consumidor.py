"""Notices to consumers. The deciding transaction only queues them, so that no mail server can delay a message."""

from datetime import timedelta
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.db.models import Q, QuerySet

from atr.models import AvisoAlConsumidor, Remesa
from atr.nucleo import correo, permisos
from atr.nucleo.catalogo import procesos
from atr.nucleo.permisos import Actor, SinPermiso
from atr.nucleo.proceso import Proceso, Tramite
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models.direcciones import Direccion

# A switch takes a day. An e-mail that has not gone by then is left to staff.
VIGENCIA = timedelta(days=1)


class Destinatario(NamedTuple):
    nombre: str
    correo: str
    telefono: str
    direccion: Direccion
    apartado: str = ""
    pais: str = ""


def avisar(t: Tramite, solicitud: Proceso, destinatario: Destinatario, asunto: str, texto: str) -> None:
    partes = destinatario.direccion._asdict() | {"apartado": destinatario.apartado, "pais": destinatario.pais}
    aviso = nueva_fila(
        AvisoAlConsumidor,
        solicitud_id=solicitud.pk,
        creado_en=t.ahora,
        asunto=asunto,
        texto=texto,
        nombre=destinatario.nombre,
        telefono=destinatario.telefono,
        direccion={parte: valor for parte, valor in partes.items() if valor},
    )
    if _es_un_correo(destinatario.correo):
        cuerpo = "\n\n".join(
            filter(None, (destinatario.nombre and f"{destinatario.nombre}:", texto, t.distribuidora.nombre))
        )
        aviso.correo = t.borrador.anadir(correo.redactar(asunto, cuerpo, [destinatario.correo], vigencia=VIGENCIA))
    t.borrador.anadir(aviso)


def destinatario_de(s: Proceso) -> Destinatario:
    """The holder is reached where the register says, never where the retailer that wants the point does.

    Only a new holder, whom the register does not know yet, is reached where the request says.
    """
    punto, vigente = s.suministro, s.suministro.contrato
    if vigente is None or s.pedido.cambia_de_titular:
        datos = s.pedido.del_cliente(punto)
        nombre = " ".join(filter(None, (datos.get(f"titular_{c}") for c in ("nombre", "apellido1", "apellido2"))))
    else:
        nombre, datos = vigente.titular, vars(vigente)
    domicilio = Direccion(*(datos.get(f"titular_{campo}") or "" for campo in Direccion._fields))
    return Destinatario(
        nombre=nombre,
        correo=datos.get("correo") or "",
        telefono=datos.get("telefono") or "",
        direccion=domicilio if any(domicilio) else punto.direccion,
        apartado=datos.get("titular_apartado", ""),
        pais=datos.get("titular_pais", ""),
    )


def ultimo_destinatario(solicitud: Proceso) -> Destinatario | None:
    """Whoever last heard of this request."""
    aviso = AvisoAlConsumidor.objects.filter(solicitud_id=solicitud.pk).select_related("correo").order_by("pk").last()
    if aviso is None:
        return None
    partes, direccion = aviso.direccion, aviso.correo.destinatarios[0] if aviso.correo else ""
    return Destinatario(
        aviso.nombre, direccion, aviso.telefono, aviso.postal, partes.get("apartado", ""), partes.get("pais", "")
    )


def _es_un_correo(direccion: str) -> bool:
    if not direccion:
        return False
    try:
        validate_email(direccion)
    except ValidationError:
        return False
    return True


def por_enviar() -> QuerySet[AvisoAlConsumidor]:
    """Those that are left to staff, oldest first."""
    perdidos = correo.sin_enviar().values("pk")
    if correo.hay_remitente():
        perdidos = perdidos.filter(caduca_en__lte=reloj.ahora())
    return AvisoAlConsumidor.objects.filter(Q(correo=None) | Q(correo__in=perdidos), atendido_en=None).order_by("pk")


def enviados() -> QuerySet[AvisoAlConsumidor]:
    """By e-mail or by staff, newest first."""
    salidos = Q(atendido_en__isnull=False) | Q(correo__enviado_en__isnull=False)
    return AvisoAlConsumidor.objects.filter(salidos).order_by("-pk")


def preparar_remesa(actor: Actor) -> Remesa:
    """With all that are left to staff and in no other. None of them is e-mailed afterwards."""
    actor.exigir(permisos.EXPORTAR, "exportar los avisos")
    with transaction.atomic():
        remesa = Remesa.objects.create(creada_en=reloj.ahora(), actor=actor.nombre)
        if not por_enviar().filter(remesa=None).update(remesa=remesa):
            raise ErrorDeNegocio("No hay ningún aviso por enviar que no esté ya en una remesa.")
        correo.dejar_al_personal(remesa.avisos.all())
    return remesa


def dar_por_enviada(remesa: Remesa, actor: Actor) -> int:
    if not remesa.descargada:
        raise ErrorDeNegocio(f"Nadie ha descargado todavía la remesa {remesa.pk}: descárguela, y envíe sus avisos.")
    return dar_por_enviados(remesa.avisos.filter(atendido_en=None), actor)


def procesos_a_cargo_de(actor: Actor) -> list[str]:
    """Those whose notices they may mark as sent: whoever handles claims writes to claimants."""
    propios = {codigo: modelo.PERMISOS.get("aceptar", permisos.DECIDIR) for codigo, modelo in procesos().items()}
    return [codigo for codigo, permiso in propios.items() if actor.puede(permisos.DECIDIR) or actor.puede(permiso)]


def dar_por_enviados(avisos: QuerySet[AvisoAlConsumidor], actor: Actor) -> int:
    if not actor.puede(permisos.DECIDIR) and avisos.exclude(solicitud__proceso__in=procesos_a_cargo_de(actor)).exists():
        raise SinPermiso("Su perfil no permite dar por enviados esos avisos.")
    with transaction.atomic():
        correo.dejar_al_personal(avisos)
        return avisos.update(atendido_en=reloj.ahora(), atendido_por=actor.nombre)
