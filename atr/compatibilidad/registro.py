"""Functions that write straight to the register. Unlike `Tramite.aplicar`, they record no movement."""

from datetime import date
from typing import Any

from atr.formatos.datos import Datos
from atr.models import Solicitud
from atr.nucleo.fechas import dia
from atr.procesos.gas import del_registro, productos
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente, Contador, Contrato, Producto, PuntoSuministro
from maestras.models.contratos import DEL_TITULAR

REAL_ANALOGICA, REAL_TELEMEDIDA = "F", "D"
_HEREDADOS = (*DEL_TITULAR, "cnae", "esencial", "protegido")


def actualizar_punto(punto: PuntoSuministro, **campos: Any) -> None:
    """None leaves a field alone."""
    nuevos = {campo: valor for campo, valor in campos.items() if valor is not None}
    for campo, valor in nuevos.items():
        setattr(punto, campo, valor)
    punto.save(update_fields=list(nuevos))


def terminar_contrato(punto: PuntoSuministro, fecha: date) -> None:
    if (contrato := punto.contrato) is None:
        return
    if contrato.desde and fecha < contrato.desde:
        raise ErrorDeNegocio(f"La fecha no puede ser anterior al inicio del contrato en vigor ({dia(contrato.desde)}).")
    contrato.hasta = fecha
    contrato.save(update_fields=["hasta"])
    punto.contrato = None


def empezar_contrato(punto: PuntoSuministro, agente: Agente, fecha: date, codigo: str, **campos: Any) -> Contrato:
    terminar_contrato(punto, fecha)
    posterior = Contrato.objects.filter(punto=punto, hasta__gt=fecha).order_by("hasta").last()
    if posterior and posterior.hasta:
        raise ErrorDeNegocio(f"La fecha no puede ser anterior al fin del último contrato ({dia(posterior.hasta)}).")
    conocidos = {campo: valor for campo, valor in campos.items() if valor is not None}
    contrato = Contrato(punto=punto, comercializador=agente, codigo=codigo, desde=fecha, **conocidos)
    contrato.indexar()
    contrato.save()
    punto.contrato = contrato
    return contrato


def relevar_contrato(punto: PuntoSuministro, agente: Agente, fecha: date, codigo: str, **cambios: Any) -> Contrato:
    """Pass the contract to another retailer, with the holder and the products in force."""
    anterior = punto.contrato
    heredados = {campo: getattr(anterior, campo) for campo in _HEREDADOS} if anterior else {}
    heredados |= {campo: valor for campo, valor in cambios.items() if valor is not None}
    contrato = empezar_contrato(punto, agente, fecha, codigo, **heredados)
    for producto in anterior.productos.exclude(hasta__lt=fecha) if anterior else ():
        producto.pk, producto.contrato = None, contrato
        producto.save(force_insert=True)
    return contrato


def anotar_contador(punto: PuntoSuministro, fecha: date, **datos: Any) -> Contador | None:
    """Another number is a newly fitted meter, which inherits nothing. Otherwise the data completes the one in place."""
    actual = punto.contador
    if not datos:
        return actual
    if actual and actual.numero and datos.get("numero", actual.numero) != actual.numero:
        actual.hasta = fecha
        actual.save(update_fields=["hasta"])
        actual = None
    contador = actual or Contador(punto=punto, desde=fecha)
    for campo, valor in datos.items():
        setattr(contador, campo, valor)
    contador.save()
    punto.contador = contador
    return contador


def anotar_lectura(
    punto: PuntoSuministro, fecha: date, *, lectura: int | None = None, tipo_lectura: str = "", **campos: Any
) -> Datos:
    contador = anotar_contador(punto, fecha, **{campo.removeprefix("contador_"): v for campo, v in campos.items()})
    tipo_lectura = tipo_lectura or (REAL_TELEMEDIDA if punto.telemedida else REAL_ANALOGICA)
    return {"readingtype": tipo_lectura, "counterlist": {"counter": del_registro.del_contador(contador, lectura)}}


def contratar(solicitud: Solicitud, desde: date, contrato: Contrato) -> list[Producto]:
    """Add the requested products to the contract, and return all that it has."""
    for producto in productos.planear(solicitud, desde, contrato):
        producto.contrato = contrato
        producto.save()
    return list(contrato.productos.order_by("pk"))
