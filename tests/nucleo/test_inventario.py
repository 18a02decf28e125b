"""Each field of a message that comes in is used, or named to staff as not applied."""

import pytest

from atr.nucleo.catalogo import procesos
from atr.nucleo.inventario import INVENTARIOS, recorrer, rutas
from atr.nucleo.tablas import Entra

INBOUND = sorted({m.esquema for p in procesos().values() for m in p.MENSAJES.values() if isinstance(m, Entra)})


def names(schema):
    used, not_applied = INVENTARIOS.get(schema, ("", ()))
    return " ".join([used, *(entry.campos for entry in not_applied)])


@pytest.mark.parametrize("schema", INBOUND)
def test_every_field_that_can_come_in_is_accounted_for(schema):
    listed = tuple(f"{path}/" for path in rutas(schema, names(schema)))
    leaves = [path for path, field in recorrer(schema) if not field.hijos]
    assert [path for path in leaves if not f"{path}/".startswith(listed)] == []


def test_an_inventory_names_only_fields_that_exist():
    """Schemas may share a list, so a name need only be in one of those that have it."""
    listed = {name for schema in INVENTARIOS for name in names(schema).split()}
    found = {name for schema in INVENTARIOS for name in names(schema).split() if rutas(schema, name)}
    assert listed - found == set()
    assert set(INVENTARIOS) <= set(INBOUND)
