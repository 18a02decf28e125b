"""The optional daily e-mail of what is due and overdue. It carries no personal data."""

from datetime import date, datetime, time
from smtplib import SMTPException

from django.core.mail import send_mail
from django.utils import timezone

from atr.models import Latido, Solicitud
from atr.nucleo.cerrojos import cerrojo
from atr.nucleo.fechas import dia
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Distribuidora

HORA = time(7)
MAX_POR_APARTADO = 100


def enviar_si_toca() -> None:
    """Once a day, from the first round after `HORA`."""
    distribuidora = Distribuidora.actual()
    destinatarios = distribuidora.correo_resumen.replace(",", " ").replace(";", " ").split()
    ahora = timezone.localtime(timezone=distribuidora.zona)
    if not destinatarios or ahora.time() < HORA:
        return
    with cerrojo(Latido.RESUMEN) as tomado:
        desde = datetime.combine(ahora.date(), HORA, ahora.tzinfo)
        if not tomado or Latido.objects.filter(nombre=Latido.RESUMEN, momento__gte=desde).exists():
            return
        try:
            send_mail(*redactar(ahora.date()), None, destinatarios)
        except (SMTPException, OSError, ValueError) as error:
            raise ErrorDeNegocio(f"No se pudo enviar el resumen diario por correo: {error}") from None
        Latido.objects.update_or_create(nombre=Latido.RESUMEN, defaults={"momento": ahora})


def redactar(hoy: date) -> tuple[str, str]:
    """The subject and the body."""
    apartados = {
        "Vencidas": Solicitud.objects.filter(vence__lt=hoy),
        "Vencen hoy": Solicitud.objects.filter(vence=hoy),
    }
    totales = {titulo: consulta.count() for titulo, consulta in apartados.items()}
    lineas = []
    for titulo, consulta in apartados.items():
        lineas.append(f"{titulo}: {totales[titulo]}")
        for solicitud in consulta.order_by("vence", "pk")[:MAX_POR_APARTADO]:
            lineas.append(f"  {dia(solicitud.vence or hoy)}  {solicitud}  {solicitud.get_plazo_display()}")
        if totales[titulo] > MAX_POR_APARTADO:
            lineas.append(f"  … y {totales[titulo] - MAX_POR_APARTADO} más.")
        lineas.append("")
    return f"Relevo, {dia(hoy)}: {totales['Vencidas']} vencidas y {totales['Vencen hoy']} para hoy", "\n".join(lineas)
