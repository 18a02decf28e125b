"""What a page of the admin saves in a point, as one change of the register's writer."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.db import models

from maestras import auditoria
from maestras.admin.base import guardado
from maestras.herramientas import reloj
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.valores import mismo_documento
from maestras.models import Contrato, Distribuidora, PuntoSuministro, Via
from maestras.registro import censo, indice
from maestras.registro.escritor import Escritor, Origen, guardar
from maestras.registro.fotos import VACIOS, Cambios, filas_en_vigor
from maestras.senales import avisar_de_los_cambios


@contextmanager
def un_movimiento(actor: str, pk: int, formsets: Sequence[Any], dada: date | None = None) -> Iterator[None]:
    """The block saves the forms of a point that is locked. `dada` is the day of effect, if staff typed one."""
    origen, borrador = Origen.del_personal(Via.ADMINISTRACION, actor), Borrador()
    hoy = origen.momento.astimezone(Distribuidora.actual().zona).date()
    antes = PuntoSuministro.objects.get(pk=pk)
    escritor = Escritor(borrador, antes, origen, hoy)
    tocadas = [form.instance for formset in formsets for form in formset.forms if form.has_changed()]
    vigentes = _vigentes(antes, hoy)
    pasadas = [(fila, fila.pk, guardado(fila)) for fila in tocadas if (type(fila), fila.pk) not in vigentes]
    yield
    escritor.releer()
    punto = escritor.punto
    fecha = min(dada or _fecha_de_efecto(antes, punto) or hoy, hoy)
    # An earlier contract that is reopened has its own.
    if antes.contrato and punto.contrato and punto.contrato.pk > antes.contrato.pk:
        escritor.heredar(antes.contrato, fecha)
        escritor.editar_contrato(_protecciones_sin_escribir(antes.contrato, punto.contrato))
    compartidas = ("peaje", "caudal_diario", "consumo_anual")
    escritor.igualar_productos({c: getattr(punto, c) for c in compartidas if getattr(punto, c) != getattr(antes, c)})
    vigentes, otros = _vigentes(punto, hoy), Cambios()
    for fila, id_anterior, valores in pasadas:
        if (type(fila), fila.pk) not in vigentes:
            cual = f"historial, {fila._meta.verbose_name} {id_anterior or fila.pk}"
            otros |= {f"{cual}: {campo}": par for campo, par in auditoria.diferencias(valores, guardado(fila)).items()}
    cambios = escritor.cerrar(fecha=fecha, otros=otros)
    guardar(borrador)
    avisar_de_los_cambios({punto.cups: cambios} if cambios else {}, actor)


def anotar_el_punto_nuevo(pk: int) -> None:
    """It is no movement, but the search and the census must know of it."""
    punto, borrador = PuntoSuministro.objects.get(pk=pk), Borrador()
    indice.indexar([pk])
    if punto.contrato:
        borrador.anadir(censo.de_un_punto_nuevo(punto, punto.contrato, reloj.hoy()))
    guardar(borrador)


def _protecciones_sin_escribir(anterior: Contrato, nuevo: Contrato) -> dict[str, Any]:
    """A new contract's form starts blank, and a blank takes no protection away. The bono social is the holder's."""
    campos = ["esencial", "protegido"]
    if nuevo.esencial in ("", anterior.esencial):
        campos.append("fecha_esencial")
    documentos = anterior.titular_documento, nuevo.titular_documento
    if not all(documentos) or mismo_documento(*documentos):
        campos.append("bono_social")
    return {campo: getattr(anterior, campo) for campo in campos if getattr(nuevo, campo) in VACIOS}


def _vigentes(punto: PuntoSuministro, hoy: date) -> set[tuple[type[models.Model], int]]:
    return {(type(fila), fila.pk) for _, fila in filas_en_vigor(punto, hoy)}


def _fecha_de_efecto(antes: PuntoSuministro, punto: PuntoSuministro) -> date | None:
    """A contract or a meter says when it started or ended. A cut or a reconnection does not."""
    if antes.estado != punto.estado and antes.contrato and punto.contrato:
        return None
    if punto.contrato != antes.contrato:
        if punto.contrato and punto.contrato.desde:
            return punto.contrato.desde
        return punto.contratos.values_list("hasta", flat=True).get(pk=antes.contrato.pk) if antes.contrato else None
    return punto.contador.desde if punto.contador and antes.contador not in (None, punto.contador) else None
