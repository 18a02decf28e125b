import json
from argparse import ArgumentParser
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.utils import timezone

from atr.flujos.traspaso import SIN_MOTIVO
from atr.models import Evento, Solicitud
from atr.nucleo.fechas import dia
from atr.nucleo.inventario import sin_aplicar
from atr.nucleo.proceso import Proceso
from atr.privacidad.accesos.lector import anotar
from atr.servicios.operaciones import localizar
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import clave_de_cups, texto_limpio
from maestras.management.orden import Orden
from maestras.models import PuntoSuministro
from maestras.registro import vecinas


class Command(Orden):
    help = "Muestra una solicitud (PROCESO/EMISOR/REFERENCIA) o un punto de suministro (CUPS)."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("clave", metavar="ID|CUPS")
        parser.add_argument("--json", action="store_true", help="un objeto JSON, con las fechas en ISO")

    def ejecutar(self, **opciones: Any) -> None:
        clave = opciones["clave"]
        ficha = _de_solicitud(localizar(clave)) if "/" in clave else _de_punto(clave)
        if opciones["json"]:
            # Escaped to ASCII, it is the same valid JSON in any locale.
            self.stdout.write(json.dumps(ficha, cls=DjangoJSONEncoder))
            return
        for campo, valor in ficha.items():
            if valor:
                self.stdout.write(f"{campo}: {_legible(valor)}")


def _de_solicitud(solicitud: Proceso) -> dict[str, Any]:
    anotar(solicitudes=[solicitud.pk])
    return {
        "id": solicitud.identificador,
        "proceso": solicitud.proceso,
        "estado": solicitud.estado,
        "cups": solicitud.cups or None,
        "comercializador": solicitud.agente.codigo if solicitud.agente else None,
        "tipo": solicitud.tipo or None,
        "motivo": None if solicitud.motivo in ("", SIN_MOTIVO) else solicitud.motivo,
        "fecha_recepcion": solicitud.fecha_recepcion,
        "fecha_prevista": solicitud.fecha_prevista,
        "vence": solicitud.vence,
        "plazo": solicitud.plazo or None,
        "paralizada_por": solicitud.retenida_por and solicitud.retenida_por.identificador,
        "anulacion_pendiente": solicitud.anulacion and solicitud.anulacion.identificador,
        "avisos": solicitud.avisos,
        "sin_aplicar": sin_aplicar(solicitud, solicitud.seguimientos.all()),
        "acciones": list(solicitud.acciones()),
        "historial": [_de_evento(evento) for evento in solicitud.eventos.all()],
    }


def _de_evento(evento: Evento) -> str:
    partes = (f"{timezone.localtime(evento.momento):%d/%m/%Y %H:%M}", evento.actor, evento.titulo, evento.detalle)
    return " · ".join(filter(None, partes))


def _de_punto(texto: str) -> dict[str, Any]:
    punto = PuntoSuministro.objects.filter(cups=clave_de_cups(texto)).first()
    if punto is None:
        raise ErrorDeNegocio(f"No existe ningún punto de suministro con el CUPS «{texto_limpio(texto)}».")
    anotar(cups=[punto.cups])
    contrato = punto.contrato
    return {
        "cups": punto.cups,
        "sector": punto.sector,
        "estado": punto.estado,
        "comercializador": contrato.comercializador.codigo if contrato and contrato.comercializador else None,
        "titular_documento": (contrato and contrato.titular_documento) or None,
        "titular": (contrato and contrato.titular) or None,
        "contador_numero": (punto.contador and punto.contador.numero) or None,
        "peaje": punto.peaje or None,
        "tarifa": (contrato and contrato.tarifa) or None,
        "potencias": contrato.vatios if contrato else [],
        "ultima_lectura": _ultima_lectura(punto),
        "solicitudes": [str(solicitud) for solicitud in Solicitud.objects.filter(cups=punto.cups).order_by("pk")],
    }


def _ultima_lectura(punto: PuntoSuministro) -> dict[str, Any] | None:
    if not (ultima := vecinas.ultima(punto)):
        return None
    return {"fecha": ultima.fecha, "tipo": ultima.tipo, "valores": [_numero(valor) for valor in ultima.valores]}


def _numero(valor: Decimal | None) -> int | float | None:
    return None if valor is None else int(valor) if valor == int(valor) else float(valor)


def _legible(valor: Any) -> str:
    if isinstance(valor, dict):
        return " · ".join(map(_legible, valor.values()))
    if isinstance(valor, list) and not any(isinstance(elemento, str) for elemento in valor):
        return " / ".join("—" if cifra is None else str(cifra).replace(".", ",") for cifra in valor)
    if isinstance(valor, list):
        return "".join(f"\n  {elemento}" for elemento in valor)
    return dia(valor) if isinstance(valor, date) else str(valor)
