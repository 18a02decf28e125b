from datetime import date

from django.utils import timezone

from atr.listados import partes
from atr.models import AvisoAlConsumidor, Visita


def listed(day):
    return sorted(map(str, partes.del_dia(date.fromisoformat(day), timezone.localdate())))


def visits():
    return [(visit.fecha.isoformat(), visit.resultado) for visit in Visita.objects.all()]


def told():
    return [notice.asunto for notice in AvisoAlConsumidor.objects.order_by("pk") if notice.asunto.startswith("Visita")]
