"""End the silence of a restored or moved installation."""

from collections.abc import Iterator

from django.utils import timezone

from atr.buzon import carpetas, salida
from atr.explotacion import repetibles
from atr.explotacion.instalacion import crear_la_carpeta
from atr.models import Canal, Estado, Silencio, Solicitud
from atr.nucleo import apertura, correo, lugar, silencio
from maestras.auditoria import registrar_cambio
from maestras.models import Distribuidora


def hay_que_emparejar(*, carpeta_nueva: bool) -> bool:
    """Whether the folder or the database has moved without the other. Raise if they have nothing to do with it."""
    fila = apertura.exigir_al_dia()
    if not fila.carpeta or (carpeta_nueva and not lugar.identificador_de_la_carpeta()):
        return True
    try:
        apertura.exigir()
    except lugar.CopiaAMedias:
        return True
    return False


def lo_que_se_suelta() -> Iterator[str]:
    """A line for each thing that the silence holds back."""
    hoy = timezone.localdate(timezone=Distribuidora.actual().zona)
    canales = Canal.objects.filter(activo=True, pk__in=silencio.canales_callados())
    if nombres := ", ".join(f"{canal} ({canal.usuario}@{canal.servidor})" for canal in canales):
        yield f"Canales que vuelven a recoger y a entregar: {nombres}."
    abiertas = Solicitud.objects.filter(silencio.retenidas(), abierta=True)
    en_salida, sin_escribir = len(list(carpetas.ruta(carpetas.SALIDA).glob("*/*"))), salida.sin_enviar().count()
    cifras = {
        "Ficheros en buzon/salida": en_salida,
        "Mensajes todavía sin escribir": sin_escribir,
        "Correos por enviar": correo.sin_enviar().filter(caduca_en__gt=timezone.now()).count(),
        "Solicitudes en curso que vuelven a avanzar solas": abiertas.count(),
    }
    yield from (f"{titulo}: {cuantos}." for titulo, cuantos in cifras.items() if cuantos)
    inminentes = {
        "toca activarla": abiertas.filter(intentar_el__lte=hoy),
        "caduca su incidencia": abiertas.filter(estado=Estado.EN_INCIDENCIA, limite_espera__lt=hoy),
    }
    for suerte, solicitudes in inminentes.items():
        for solicitud in solicitudes.order_by("pk").only("proceso", "emisor", "referencia", "cups").iterator():
            yield f"  {solicitud} ({solicitud.cups}): {suerte} en la próxima ronda."
    yield from repetibles.lineas()


def emparejar() -> None:
    crear_la_carpeta()
    lugar.emparejar()


def reanudar(*, actor: str) -> None:
    if Silencio.objects.all().delete()[0]:
        nombre = Distribuidora.actual().nombre
        cambios = {"en silencio": [True, False]}
        registrar_cambio(actor=actor, modelo=Distribuidora, clave=nombre, operacion="reanudar", cambios=cambios)
