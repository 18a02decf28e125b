from contextlib import contextmanager
from functools import cache

import pytest
from django.db import connection, transaction

from atr.nucleo import apertura, lugar
from maestras import senales
from maestras.herramientas.en_bloque import insertar
from maestras.models import Agente, Codigo, Distribuidora
from maestras.tablas.codigos import cargar_codigos


@pytest.fixture
def distribuidora(db, settings, tmp_path_factory):
    settings.DATOS = tmp_path_factory.mktemp("datos")
    lugar.emparejar()
    apertura.sellar()
    return Distribuidora.objects.create(id=1, nombre="Distribuidora", codigo_gas="0999", comunidad="MD")


@cache
def _codigos():
    """Working them out takes ten times as long as inserting them."""
    with transaction.atomic():
        cargar_codigos()
        filas = list(Codigo.objects.order_by("pk").values("tabla", "codigo", "etiqueta", "procesos", "activo"))
        transaction.set_rollback(True)
    return filas


@pytest.fixture
def maestros(distribuidora):
    insertar([Codigo(**fila) for fila in _codigos()])
    for codigo, sector in (("0031", "gas"), ("0032", "gas"), ("0033", "electricidad")):
        Agente.objects.create(codigo=codigo, sector=sector, nombre=f"Agente {codigo}")


@contextmanager
def _escuchando(aviso):
    recibidos = []

    def receptor(signal, sender, **datos):
        assert connection.in_atomic_block
        recibidos.append(datos)

    aviso.connect(receptor)
    yield recibidos
    aviso.disconnect(receptor)


@pytest.fixture
def avisos_de_calendario():
    with _escuchando(senales.calendario_cambiado) as recibidos:
        yield recibidos


@pytest.fixture
def avisos_de_obras():
    with _escuchando(senales.fin_de_obras_cambiado) as recibidos:
        yield recibidos


@pytest.fixture
def avisos_de_puntos():
    with _escuchando(senales.puntos_cambiados) as recibidos:
        yield recibidos


@pytest.fixture
def avisos_de_ajustes():
    with _escuchando(senales.ajustes_cambiados) as recibidos:
        yield recibidos
