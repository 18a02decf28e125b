"""Movements and the log of changes as earlier releases left them, taken through their migration."""

from datetime import date
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.contrib.admin.models import CHANGE, LogEntry
from django.db import connection, models

from atr.demo import datos
from maestras import auditoria
from maestras.models import Agente, Contador, Contrato, Movimiento, PuntoSuministro, ValorSustituido
from maestras.registro import sustituidos
from tests.installation import NEW, OLD
from tests.maestras.fabricas import importar_contenido, tabla

MIGRATION = "maestras.migrations.0013_movimientos_anteriores"


def upgrade():
    # The historical models have plain managers.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(type(Movimiento.objects.all()), "update", models.QuerySet.update)
        Movimiento.objects.update(de_solicitud=None)
        ValorSustituido.objects.all().delete()
        for operation in import_module(MIGRATION).Migration.operations:
            operation.code(apps, SimpleNamespace(connection=connection))


def refusal(**columns):
    row = {"cups": datos.cups(1), "sector": "gas", "estado": "en_servicio"} | columns
    return "".join(importar_contenido(tabla(row), simular=True)[1])


def log(model, key, changes, actor="ana"):
    auditoria.registrar_cambio(actor=actor, modelo=model, clave=key, operacion="modificación", cambios=changes)


def test_an_earlier_switch_gets_its_request_and_is_not_undone(relevo):
    code = "0999" + "7" * 20
    relevo.gas_points(1, codigo_contrato=code)
    relevo.receive(NEW.cambio(1, 1))
    relevo.act(switch := NEW.id("A1_42", 1), "activar", lectura=1200)
    Movimiento._base_manager.update(cambios={"uso": ["02", "01"], "producto X": [None, "01"]})
    upgrade()
    assert Movimiento.objects.get().de_solicitud == relevo.request(switch)
    for column, value in {"comercializador": OLD.codigo, "codigo_contrato": code, "uso": "02"}.items():
        assert f"«{column}»" in (cause := refusal(**{column: value})) and switch in cause
    assert not refusal(calle="Otra")


def test_what_the_admin_replaced_is_told_from_what_a_table_did(relevo, admin_user):
    relevo.gas_points(1)
    point, agent = relevo.point(1), Agente.objects.get(codigo=NEW.codigo, sector="gas")
    retired = Contador.objects.create(punto=point, numero="77", hasta=date(2020, 1, 1))
    log(PuntoSuministro, point.cups, {"calle": ["De la tabla", point.calle]})
    log(PuntoSuministro, point.cups, {"calle": ["Del admin", point.calle]}, actor="admin")
    log(Agente, str(agent), {"activo": [False, True]}, actor="admin")
    for row in (point, agent):
        LogEntry.objects.log_actions(admin_user.pk, [row], CHANGE)
    log(Contrato, point.cups, {"telefono": ["611111111", ""], "comercializador": [str(agent), "otro"]})
    log(Contador, point.cups, {"hasta": [None, str(retired.hasta)]})
    upgrade()
    assert not refusal(calle="De la tabla")
    replaced = {"calle": "Del admin", "telefono": "611111111", "comercializador": NEW.codigo, "contador_numero": "77"}
    for column, value in replaced.items():
        assert "en la administración" in refusal(**{column: value})
    assert sustituidos.buscar([sustituidos.huella(agent, "activo", False)])
