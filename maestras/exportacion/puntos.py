"""The register, in the columns that the import reads."""

from django.db import models

from maestras.exportacion.celdas import ancho, celda, exigir_que_quepan
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import PuntoSuministro
from maestras.registro.tabla_de_puntos import COLUMNAS, GRUPOS, filas_de


def hoja_de_puntos(formato: str) -> Hoja:
    puntos = PuntoSuministro.objects.all()
    if formato == "xlsx":
        exigir_que_quepan(puntos.count())
    de_texto = [
        columna
        for modelo, grupo in GRUPOS.items()
        for columna, campo in grupo.items()
        if isinstance(modelo._meta.get_field(campo), models.CharField | models.ForeignKey)
    ]
    filas = ([None if valor in (None, "") else celda(valor) for valor in fila] for fila in filas_de(puntos))
    return Hoja("Puntos", {columna: ancho(columna) for columna in COLUMNAS}, filas, de_texto, redondear=False)
