from decimal import Decimal
from importlib import import_module

from django.db import connection
from django.db.migrations import RunSQL

MIGRATION = "maestras.migrations.0017_correctores_y_caudal_exacto"


def test_a_flow_that_sqlite_had_rounded_up_fits_a_message_again(relevo):
    relevo.gas_points(1, 2, caudal_diario="82,5")
    with connection.cursor() as cursor:
        rounded = "UPDATE maestras_puntosuministro SET caudal_diario = '1000000000.0' WHERE id = %s"
        cursor.execute(rounded, [relevo.point(1).pk])
        for operation in import_module(MIGRATION).Migration.operations:
            if isinstance(operation, RunSQL):
                cursor.execute(operation.sql)
    assert [relevo.point(n).caudal_diario for n in (1, 2)] == [Decimal("999999999.9999999"), Decimal("82.5")]
