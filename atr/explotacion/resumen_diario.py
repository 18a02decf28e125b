"""The optional daily e-mail of what has stopped, and what is due and overdue. It carries no personal data."""

from datetime import date, datetime, time

from django.db import transaction
from django.utils import timezone

from atr.listados import salud
from atr.models import Correo, Latido, Solicitud
from atr.nucleo import correo, silencio
from atr.nucleo.cerrojos import cerrojo
from atr.nucleo.fechas import dia
from maestras.herramientas import reloj
from maestras.models import Distribuidora

HORA = time(7)
MAX_POR_APARTADO = 100
CLAVE = "resumen"


def encolar_si_toca() -> None:
    """Once a day, from the first round after `HORA`. It replaces one that could not be sent."""
    distribuidora = Distribuidora.actual()
    destinatarios = distribuidora.correo_resumen.replace(",", " ").replace(";", " ").split()
    if not destinatarios:
        if (sobrante := Correo.objects.filter(clave=CLAVE)).exists():
            sobrante.delete()
        return
    ahora = reloj.ahora().astimezone(distribuidora.zona)
    desde = datetime.combine(ahora.date(), HORA, ahora.tzinfo)
    with cerrojo(Latido.RESUMEN) as tomado, timezone.override(distribuidora.zona):
        if not tomado or silencio.en_silencio():
            return
        if ahora >= desde and not Latido.objects.filter(nombre=Latido.RESUMEN, momento__gte=desde).exists():
            asunto, cuerpo = redactar(ahora.date())
            with transaction.atomic():
                Correo.objects.filter(clave=CLAVE).delete()
                correo.encolar(asunto, cuerpo, destinatarios, clave=CLAVE)
                Latido.objects.update_or_create(nombre=Latido.RESUMEN, defaults={"momento": ahora})
        elif (reintento := correo.por_enviar().filter(clave=CLAVE)).exists():
            # One that goes late tells how things stand now, the mail's own failure included.
            asunto, cuerpo = redactar(ahora.date())
            reintento.update(asunto=asunto, cuerpo=cuerpo, destinatarios=destinatarios)


def redactar(hoy: date) -> tuple[str, str]:
    """The subject and the body."""
    apartados = {
        "Vencidas": Solicitud.objects.filter(vence__lt=hoy),
        "Vencen hoy": Solicitud.objects.filter(vence=hoy),
    }
    totales = {titulo: consulta.count() for titulo, consulta in apartados.items()}
    lineas = []
    if problemas := salud.problemas():
        lineas += ["Problemas de funcionamiento:", *(f"  {uno.area}. {uno.texto}" for uno in problemas), ""]
    for titulo, consulta in apartados.items():
        lineas.append(f"{titulo}: {totales[titulo]}")
        for solicitud in consulta.order_by("vence", "pk")[:MAX_POR_APARTADO]:
            lineas.append(f"  {dia(solicitud.vence or hoy)}  {solicitud}  {solicitud.get_plazo_display()}")
        if totales[titulo] > MAX_POR_APARTADO:
            lineas.append(f"  … y {totales[titulo] - MAX_POR_APARTADO} más.")
        lineas.append("")
    asunto = f"Relevo, {dia(hoy)}: {totales['Vencidas']} vencidas y {totales['Vencen hoy']} para hoy"
    if problemas:
        asunto += f". Problemas de funcionamiento: {len(problemas)}"
    return asunto, "\n".join(lineas)
