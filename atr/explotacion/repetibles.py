"""What a restored installation may send a second time, since the lost one went on working after the backup."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from django.utils import timezone

from atr.buzon import carpetas, entrada, salida, subidas
from atr.formatos.archivos import nombre_legible
from atr.listados import esperas
from atr.models import AvisoAlConsumidor, Solicitud
from atr.nucleo import correo, silencio
from atr.transporte.pendientes import Saliente


def lineas() -> list[str]:
    """Each one by name, under a heading that says what to do. None unless a restore awaits `reanudar`."""
    vigente = silencio.vigente()
    if not (vigente and vigente.restaurada_en):
        return []
    grupos = {
        "Ficheros de buzon/ que la instalación perdida pudo entregar ya. Borre los que entregó": _escritos(),
        "Lo que pudo enviar o responder ya, y «procesar» dejará en buzon/salida": _por_escribir(vigente.restaurada_en),
        "Correos a consumidores que pudo enviar ya, y que saldrán al reanudar": _correos(),
    }
    texto = []
    for titulo, grupo in grupos.items():
        if nombres := [f"  {nombre}" for nombre in grupo]:
            texto += [f"{titulo}:", *nombres]
    return texto


def _escritos() -> Iterator[str]:
    apartados, heredadas = esperas.retenidos(), silencio.retenidas()
    for ruta in (*apartados, *sorted(carpetas.ruta(carpetas.SALIDA).glob("*/*"))):
        saliente = Saliente.de(ruta.parent.name, ruta.name)
        ids = [mensaje.solicitud_id for mensaje in saliente.mensajes()] if saliente else []
        suyas = ", ".join(map(str, Solicitud.objects.filter(heredadas, pk__in=ids).order_by("pk")))
        if suyas or ruta.parent.parent.name == esperas.RETENIDOS:
            nombre = nombre_legible(str(ruta.relative_to(carpetas.ruta(""))))
            yield f"{nombre} ({suyas})" if suyas else nombre


def _por_escribir(restaurada_en: datetime) -> Iterator[str]:
    mensajes = salida.sin_enviar().filter(solicitud__in=Solicitud.objects.filter(silencio.retenidas()))
    for mensaje in mensajes.select_related("solicitud", "destinatario").defer("xml").order_by("pk").iterator():
        yield f"{mensaje.esquema} para {mensaje.destinatario.codigo} ({mensaje.solicitud})"
    subidos = (ruta for carga in subidas.sin_leer().filter(simulada=False) for ruta in subidas.rutas_de(carga))
    for ruta in sorted((*entrada.en_espera(), *subidos)):
        with suppress(FileNotFoundError):
            if ruta.lstat().st_mtime < restaurada_en.timestamp():
                yield f"la respuesta a {nombre_legible(str(ruta))}"


def _correos() -> Iterator[str]:
    avisos = AvisoAlConsumidor.objects.filter(
        solicitud__in=Solicitud.objects.filter(silencio.retenidas()),
        correo__in=correo.sin_enviar().filter(caduca_en__gt=timezone.now()),
    )
    for aviso in avisos.select_related("solicitud").order_by("pk").iterator():
        yield f"{aviso.asunto} ({aviso.solicitud})"
