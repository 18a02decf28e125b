"""A supply point's page: its data, and its contracts, meters and requests on one timeline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Model
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from atr.nucleo.proceso import Proceso
from atr.templatetags.relevo import fecha
from atr.web.acceso import requiere
from maestras.models import Contador, Contrato, PuntoSuministro, Sector
from maestras.models.contratos import POTENCIAS
from maestras.registro.columnas import TABLAS, tabla_de
from maestras.tablas.calendario import Calendario
from maestras.tablas.codigos import Codigos

# Those that the heading and the address show.
_YA_MOSTRADOS = ("id", "cups", "sector", "estado", "provincia", "codigo_postal", "tipo_via", "calle", "numero")
_DEL_CONTRATO = ("titular_documento", "telefono", "codigo", "desde", "tarifa", *POTENCIAS, "cnae", "esencial")
_DEL_CONTADOR = ("numero", "modelo", "tipo", "propiedad", "presion", "desde")


@dataclass(frozen=True, slots=True)
class Hito:
    dia: date | None
    clase: str
    objeto: Any
    detalle: str = ""


def direccion(punto: PuntoSuministro, codigos: Codigos) -> str:
    via = codigos.etiqueta(f"tipo_via_{punto.sector}", punto.tipo_via).capitalize() or punto.tipo_via
    provincia = codigos.etiqueta("provincia", punto.provincia)
    partes = (f"{via} {punto.calle} {punto.numero}", f"{punto.codigo_postal} {provincia}")
    return ", ".join(filter(None, map(str.strip, partes)))


@requiere()
@require_safe
def punto(request: HttpRequest, cups: str) -> HttpResponse:
    """A CUPS that is not ours has a page too, if some request named it."""
    cups, codigos = cups[:20].upper().replace("\0", ""), Codigos()
    solicitudes = list(Proceso.objects.filter(cups=cups).select_related("agente").defer("datos").order_by("pk"))
    uno = PuntoSuministro.objects.filter(cups=cups).first()
    if not uno and not solicitudes:
        raise Http404
    contratos = list(uno.contratos.select_related("comercializador").order_by("pk")) if uno else []
    contadores = list(uno.contadores.order_by("pk")) if uno else []
    hitos = sorted(_hitos(solicitudes, contratos, contadores, codigos), key=lambda hito: hito.dia or date.min)
    contexto = {"cups": cups, "punto": uno, "hitos": hitos[::-1], "calendario": Calendario.cargar()}
    contexto |= _datos(uno, contratos, contadores, codigos) if uno else {}
    return render(request, "punto/pagina.html", contexto)


def _hitos(
    solicitudes: Sequence[Proceso], contratos: Sequence[Contrato], contadores: Sequence[Contador], codigos: Codigos
) -> Iterator[Hito]:
    """Within a day, in this order: a request comes before the contract that it starts."""
    for solicitud in solicitudes:
        rotulos = (solicitud.rotulo_de_tipo(codigos), solicitud.rotulo_de_motivo(codigos))
        yield Hito(solicitud.fecha_recepcion, "solicitud", solicitud, " → ".join(filter(None, rotulos)))
    for clase, filas in (("contrato", contratos), ("contador", contadores)):
        for fila in filas:
            if fila.desde or clase == "contrato":
                yield Hito(fila.desde, clase, fila)
            if fila.hasta:
                yield Hito(fila.hasta, f"fin-de-{clase}", fila)


def _datos(
    punto: PuntoSuministro, contratos: Sequence[Contrato], contadores: Sequence[Contador], codigos: Codigos
) -> dict[str, Any]:
    tablas = (tabla_de(columna, punto.sector) for columna in TABLAS)
    codigos.precargar(*tablas, "tipo_producto", "propiedad_aparato", f"tipo_via_{punto.sector}")
    contrato = next((uno for uno in contratos if uno.hasta is None), None)
    contador = next((uno for uno in contadores if uno.hasta is None), None)
    ocultos = (*_YA_MOSTRADOS, *(() if punto.sector == Sector.GAS else ("multicomercializador",)))
    propios = [campo.name for campo in punto._meta.concrete_fields if campo.name not in ocultos]
    return {
        "direccion": direccion(punto, codigos),
        "datos": _pares(punto, propios, punto, codigos),
        "contrato": contrato,
        "datos_del_contrato": _pares(contrato, (*_DEL_CONTRATO, "protegido"), punto, codigos) if contrato else [],
        "datos_del_contador": _pares(contador, _DEL_CONTADOR, punto, codigos) if contador else [],
        "productos": [
            (uno, codigos.rotulo("tipo_producto", uno.tipo), codigos.rotulo("peaje", uno.peaje))
            for uno in (contrato.productos.order_by("desde", "pk") if contrato else ())
        ],
    }


def _pares(fila: Model, nombres: Sequence[str], punto: PuntoSuministro, codigos: Codigos) -> list[tuple[str, str]]:
    """(name, value) for the facts that are known."""
    pares = []
    for nombre in nombres:
        if (valor := getattr(fila, nombre)) in (None, ""):
            continue
        if nombre == "propiedad":
            valor = codigos.rotulo("propiedad_contador" if punto.sector == Sector.GAS else "propiedad_aparato", valor)
        elif nombre in TABLAS:
            valor = codigos.rotulo(tabla_de(nombre, punto.sector), valor)
        campo: Any = fila._meta.get_field(nombre)
        pares.append((str(capfirst(campo.verbose_name)), _legible(valor)))
    return pares


def _legible(valor: object) -> str:
    if isinstance(valor, bool):
        return "Sí" if valor else "No"
    if isinstance(valor, Decimal):
        return format(valor.normalize(), "f").replace(".", ",")
    if isinstance(valor, int):
        return f"{valor:,}".replace(",", ".")
    return fecha(valor) if isinstance(valor, date) else str(valor)
