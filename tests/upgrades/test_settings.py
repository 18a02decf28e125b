"""What an upgrade does to an installation's settings and codes."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from maestras.auditoria import registrar_cambio
from maestras.models import Codigo, Distribuidora
from maestras.tablas.codigos import Codigos, cargar_codigos


@pytest.mark.parametrize(("chosen", "left"), [(False, ""), (True, "01")])
def test_an_upgrade_keeps_only_the_remote_management_that_somebody_chose(relevo, chosen, left):
    relevo.configure(telegestion="01", modo_lectura="4")
    if chosen:
        change = {"telegestion": ["03", "01"]}
        registrar_cambio(actor="ana", modelo=Distribuidora, clave="", operacion="modificación", cambios=change)
    migration = import_module("maestras.migrations.0012_ajustes_sin_suponer")
    migration.olvidar_lo_supuesto(apps, SimpleNamespace(connection=connection))
    assert Distribuidora.objects.values_list("telegestion", "modo_lectura").get() == (left, "1")


def test_a_process_that_is_new_to_an_installation_gets_its_codes_and_staffs_choices_stay(relevo):
    tables = ("rechazo_gas", "incidencia_gas", "comunicacion_gas")
    offered = {table: Codigos().opciones(table, "A1_05") for table in tables}
    rows = list(Codigo.objects.filter(tabla__in=tables))
    for row in rows:
        row.procesos = [one for one in row.procesos if one != "A1_05" and (one, row.codigo) != ("A1_42", "R70")]
    Codigo.objects.bulk_update(rows, ["procesos"])
    assert Codigos().opciones("rechazo_gas", "A1_05") == []
    cargar_codigos()
    assert all(offered.values()) and {table: Codigos().opciones(table, "A1_05") for table in tables} == offered
    assert "R70" not in dict(Codigos().opciones("rechazo_gas", "A1_42"))
