"""Holders who left long ago, so that the page of personal data has someone to erase and someone on hold."""

from datetime import timedelta
from io import BytesIO

from atr.demo import datos
from atr.demo.mesa import AGENTES
from atr.nucleo.permisos import Actor
from atr.privacidad import custodias
from atr.servicios.llamadas import anotar_llamada
from maestras.herramientas import reloj
from maestras.importacion.puntos import importar_puntos
from maestras.models import Distribuidora, PuntoSuministro

ANOS_DE_CONSERVACION = 6
PUNTOS = range(9300, 9303)


def poner() -> None:
    Distribuidora.objects.update(anos_de_conservacion=ANOS_DE_CONSERVACION)
    entonces = reloj.ahora() - timedelta(days=365 * (ANOS_DE_CONSERVACION + 1))
    with reloj.puesto_en(entonces - timedelta(days=30)):
        _cargar(0)
        for punto in PuntoSuministro.objects.filter(cups__in=map(datos.cups, PUNTOS)):
            anotar_llamada(punto, "Avisa de que vende el piso. (Inventada)", actor=Actor.con_todo("contratacion"))
    with reloj.puesto_en(entonces):
        _cargar(50)
    custodias.poner(datos.nif(PUNTOS[0]), "Pleito por una factura. (Inventado)", actor=Actor.con_todo("supervision"))


def _cargar(salto: int) -> None:
    """Each point with the holder of the one `salto` further on."""
    filas = []
    for punto in PUNTOS:
        del_titular = datos.punto_de_gas(punto + salto, agente := next(iter(AGENTES)))
        suyas = {campo: valor for campo, valor in del_titular.items() if campo.startswith(("titular_", "telefono"))}
        filas.append(datos.punto_de_gas(punto, agente, **suyas, fecha_inspeccion="", resultado_inspeccion=""))
    tabla = BytesIO(datos.tabla(filas))
    importar_puntos(tabla, nombre="puntos.csv", actor="demo", hoy=reloj.hoy(), al_rechazar=print)
