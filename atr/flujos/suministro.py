"""What an activation changes in a supply point: its state, its contract and its meter."""

from datetime import date
from typing import Any

from atr.nucleo.fechas import dia
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente, Contador, Contrato, PuntoSuministro
from maestras.models.contratos import DEL_TITULAR

_HEREDADOS = (*DEL_TITULAR, "cnae", "esencial", "protegido")


def actualizar_punto(punto: PuntoSuministro, **campos: Any) -> None:
    """None leaves a field alone."""
    nuevos = {campo: valor for campo, valor in campos.items() if valor is not None}
    for campo, valor in nuevos.items():
        setattr(punto, campo, valor)
    punto.save(update_fields=list(nuevos))


def exigir_contrato(punto: PuntoSuministro) -> None:
    if not punto.contratado:
        raise ErrorDeNegocio(f"El punto ya no tiene un contrato en vigor: está «{punto.get_estado_display()}».")


def exigir_titular(contrato: Contrato, documento: str) -> None:
    """What was accepted for one holder is not carried out on another."""
    if documento and contrato.titular_documento != documento:
        raise ErrorDeNegocio("El titular del punto ha cambiado desde la aceptación: rechace la solicitud en campo.")


def exigir_punto_libre(punto: PuntoSuministro) -> None:
    if punto.contratado:
        raise ErrorDeNegocio("El punto ya tiene un contrato en vigor: el alta debe rechazarse en campo.")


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
