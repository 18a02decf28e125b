"""One form for each document, and each sector's own codes."""

import re
from datetime import timedelta
from itertools import pairwise

from django.db.models import Count
from django.utils import timezone
from stdnum.es import nif

LOTE = 500
_DNI_O_NIE = re.compile(r"(?:ES)?([XYZ]?)0{0,9}([0-9]{1,8})([A-Z])")
_SIN_LETRA_DE_CONTROL = ("03", "PS", "08", "OT")
_DOCUMENTOS = {"01": "NI", "03": "PS", "04": "NE", "07": "NV", "08": "OT"}
# Two of gas's codes do not say who owns the meter.
_PROPIEDADES = {"01": "1", "02": "1", "04": "2", "06": "2", "08": "2", "10": "2", "11": "", "12": ""}
_VIAS = {"C": "CL", "C/": "CL", "CALLE": "CL", "AVDA": "AV", "PLAZA": "PZ", "PASEO": "PE", "CTRA": "CR"}


def por_lotes(consulta):
    """`consulta` is a values_list that starts with the id."""
    ultimo = 0
    while filas := list(consulta.filter(pk__gt=ultimo).order_by("pk")[:LOTE]):
        ultimo = filas[-1][0]
        yield filas


def documento(texto, tipo=""):
    limpio = re.sub(r"[\s.\-_/]+", "", texto).upper()
    if tipo not in _SIN_LETRA_DE_CONTROL and (partes := _DNI_O_NIE.fullmatch(limpio)):
        entero = partes[1] + partes[2].zfill(8 - len(partes[1])) + partes[3]
        if len(entero) == 9 and nif.is_valid(entero):
            return entero
    return limpio


def mismo_documento(uno, otro):
    return documento(uno).removeprefix("ES").lstrip("0") == documento(otro).removeprefix("ES").lstrip("0")


def unificar_documentos(apps, schema_editor):
    solicitudes = apps.get_model("atr", "Solicitud").objects
    for filas in (apps.get_model("maestras", "Contrato").objects, solicitudes):
        consulta = filas.exclude(titular_documento="").values_list("pk", "titular_documento", "titular_tipo_documento")
        for lote in por_lotes(consulta):
            for pk, numero, tipo in lote:
                if len(numero) != 9 and (canonico := documento(numero, tipo)) != numero:
                    filas.filter(pk=pk).update(titular_documento=canonico)
    # This one is only for searching, which does not know the kind either.
    for lote in por_lotes(solicitudes.exclude(documento="").values_list("pk", "documento")):
        for pk, numero in lote:
            if len(numero) != 9 and (canonico := documento(numero)) != numero:
                solicitudes.filter(pk=pk).update(documento=canonico)


def usar_los_codigos_de_electricidad(apps, schema_editor):
    contratos = apps.get_model("maestras", "Contrato").objects.filter(punto__sector="electricidad")
    contadores = apps.get_model("maestras", "Contador").objects.filter(punto__sector="electricidad")
    puntos = apps.get_model("maestras", "PuntoSuministro").objects.filter(sector="electricidad")
    cambios = apps.get_model("maestras", "CambioMaestro")
    # The translation is not one to one, so the log keeps what each meter said.
    de_gas = contadores.filter(propiedad__in=_PROPIEDADES).values_list("pk", "punto__cups", "propiedad")
    for lote in por_lotes(de_gas):
        cambios.objects.bulk_create(
            cambios(
                momento=timezone.now(),
                actor="Relevo",
                tabla="contador",
                clave=cups,
                operacion="modificación",
                cambios={"propiedad": [propiedad, _PROPIEDADES[propiedad]]},
            )
            for _, cups, propiedad in lote
        )
    for filas, campo, traduccion in (
        (contratos, "titular_tipo_documento", _DOCUMENTOS),
        (contratos, "esencial", {"0": "00", "1": "01"}),
        (contadores, "propiedad", _PROPIEDADES),
        (puntos, "tipo_via", _VIAS),
    ):
        for antiguo, nuevo in traduccion.items():
            filas.filter(**{campo: antiguo}).update(**{campo: nuevo})


def dejar_un_producto_indefinido(apps, schema_editor):
    """A switch added its own beside the inherited one. Each ends the day before the next starts."""
    indefinidos = apps.get_model("maestras", "Producto").objects.filter(tipo="01", hasta=None)
    contratos = apps.get_model("maestras", "Contrato").objects
    repetidos = indefinidos.values("contrato").annotate(cuantos=Count("pk")).filter(cuantos__gt=1)
    for lote in por_lotes(contratos.values_list("pk")):
        for fila in list(repetidos.filter(contrato__gte=lote[0][0], contrato__lte=lote[-1][0])):
            suyos = list(indefinidos.filter(contrato=fila["contrato"]).order_by("pk").values_list("pk", "desde"))
            for (pk, _), (_, siguiente) in pairwise(suyos):
                indefinidos.filter(pk=pk).update(hasta=siguiente - timedelta(days=1))
